"""The power that a shaft's bearings and seals lose, after Palmgren. Takes intervals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.bearing_range import Bearings
from optidrive.interval import Real
from optidrive.physics.machine_elements import rolling_bearings as rolling
from optidrive.physics.rotation import power
from optidrive.stages.base import LoadStep


class BearingLosses(NamedTuple):
    """[W] at the nominal load, by what each part of it grows with."""

    idling: Real
    seals: Real
    loaded: Real

    @property
    def total(self) -> Real:
        return self.idling + self.seals + self.loaded

    def plus(self, other: "BearingLosses") -> "BearingLosses":
        return BearingLosses(*(own + more for own, more in zip(self, other, strict=True)))

    def in_step(self, step: LoadStep) -> Real:
        """[W] in a step of the load spectrum."""
        return (self.idling * step.speed ** (2 / 3) + self.seals + self.loaded * step.torque) * step.speed


def friction_loss(arms: Sequence[Real], radial: Real, thrust: Real, speed: Real) -> Real:
    """[W] of two bearings of these friction arms [mm] that share a radial force [N]; the first takes the thrust."""
    locating = np.maximum(radial / 2, rolling.THRUST_FRICTION * thrust)
    return power((arms[0] * locating + arms[1] * radial / 2) * 1e-3, speed)


def running_losses(
    bearings: Sequence[Bearings], sealed: Sequence[Real], speed: Real, viscosity: float
) -> BearingLosses:
    """What two bearings, and seals of these diameters [mm], lose without load in oil of a viscosity [mm2/s]."""
    idling = rolling.idling_loss(bearings[0].idling + bearings[1].idling, 1.0, speed, viscosity)
    return BearingLosses(idling, sum((rolling.seal_loss(diameter, speed) for diameter in sealed), 0.0), 0.0)
