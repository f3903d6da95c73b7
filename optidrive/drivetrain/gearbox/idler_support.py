"""What an idler asks of the gearbox: a shaft of its own between two bearings, which carries no torque.

The tangential forces of its two meshes add, and their radial forces and thrusts cancel; the thrusts leave a couple.
Everything here takes intervals.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from optidrive.drivetrain.gearbox.bearing_losses import BearingLosses, friction_loss, running_losses
from optidrive.drivetrain.gearbox.bearing_range import Bearings
from optidrive.drivetrain.gearbox.load_factors import LoadFactors
from optidrive.drivetrain.gearbox.settings import Gearbox
from optidrive.drivetrain.gearbox.wheel_blank import Blank
from optidrive.interval import Real
from optidrive.physics import rotation
from optidrive.stages.base import Idler

IDLER = 2  # after INPUT and OUTPUT: its place among the gears of a mounted stage


class IdlerSupport:
    """Its shaft starts no thinner than the stage's pinion shaft, whose torsion diameter [mm] is `thinnest`."""

    def __init__(
        self, gearbox: Gearbox, idler: Idler, factors: LoadFactors, thinnest: Real, gap: Real
    ) -> None:
        self.gearbox, self.factors, (self.body, self.speed, self.distances) = gearbox, factors, idler
        self.blank = Blank.of(idler.body, thinnest, overhung=False, in_drum=False, fast=True, gap=gap)

    @cached_property
    def first_bearings(self) -> tuple[list[Real], list[Bearings]]:
        """Their row numbers and their figures."""
        factors, body, thinnest = self.factors, self.body, self.blank.torsion_diameter
        couple = 2 * body.axial * body.pitch_radius / (self.blank.length + 2 * thinnest)
        radial = np.hypot(body.tangential, couple) * factors.life
        revolutions = rotation.revolutions(self.speed, factors.bearing_hours)
        life = revolutions, self.speed * factors.top_speed, factors.peak / factors.life
        return self.gearbox.bearings.first.choose([thinnest] * 2, [radial] * 2, 0.0, 1, life)

    @property
    def first_body(self) -> Real:
        """[mm] of its shaft between the bearings."""
        first, second = self.first_bearings[1]
        return self.gearbox.standard(np.maximum(first.shoulder, second.shoulder))

    def losses(self, bearings: Sequence[Bearings], viscosity: float) -> BearingLosses:
        """Of these bearings, in oil of a viscosity [mm2/s]."""
        loaded = friction_loss(
            [own.friction_arm for own in bearings], 2 * self.body.tangential, 0.0, self.speed
        )
        return running_losses(bearings, [], self.speed, viscosity)._replace(loaded=loaded)
