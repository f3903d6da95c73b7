"""Gears that are shrunk on their shafts. The fit's tension takes from the strength of their tooth roots."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.enclosures.base import GearPlace, MountedStage
from optidrive.drivetrain.gearbox.hub_joints import SHRINK_FIT, Joint, root_tension
from optidrive.drivetrain.gearbox.shaft import Seat
from optidrive.drivetrain.gearbox.shaft_rating import ShaftRating
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.interval import Real
from optidrive.physics.machine_elements.joints import fit_root_factor
from optidrive.stages.checks import TIE, Check, part_id


class RootRating(NamedTuple):
    """Of a gear's tooth roots: the running safety, the least margin with any peak, and sigma_FE [MPa].

    All are infinite where the gear's method gives its roots no safety of their own.
    """

    safety: Real = math.inf
    margin: Real = math.inf
    strength: Real = math.inf

    @classmethod
    def of(cls, stage: StageRating, end: int, checks: Iterable[Check] | None = None) -> "RootRating":
        """Of the stage's driver (0), driven gear (1) or idler (2), without any fit; by default from all its checks."""
        if not (roots := stage.options.tooth_roots(end)):
            return cls()
        ids = [part_id(name, "root") for name in roots.names]
        checks = stage.options.checks(stage.columns, stage.load) if checks is None else checks
        own = [check for check in checks if check.id.removesuffix("_at_peak") in ids]
        if not own:
            return cls()
        safety = reduce(np.minimum, (check.value for check in own if check.id in ids))
        return cls(safety, reduce(np.minimum, (check.margin for check in own)), roots.strength)

    def under(self, tension: Real) -> "RootRating":
        """With a steady tension [MPa] round the root circle."""
        factor = fit_root_factor(tension, self.strength)
        return self._replace(safety=self.safety * factor, margin=(1 + self.margin) * factor - 1)


Roots = Callable[[GearPlace], RootRating]


def _shrunk_gear(seat: Seat, joint: Joint) -> GearPlace | None:
    """The seat's gear, if it has external teeth and is shrunk on in any gearbox."""
    toothed = seat.gear and seat.gear.blank.body.has_external_teeth
    return seat.gear if toothed and np.any(joint.kind == SHRINK_FIT) else None


def safety_under_fit(seat: Seat, joint: Joint, roots: Roots) -> Real:
    """The running safety of the roots of a gear that is shrunk on; zero for other joints, and where none is rated."""
    if not (gear := _shrunk_gear(seat, joint)):
        return 0.0
    safety = roots(gear).under(root_tension(seat, joint)).safety
    return np.where((joint.kind == SHRINK_FIT) & np.isfinite(safety), safety, 0.0)


def fit_tensions(shafts: Iterable[ShaftRating]) -> Iterator[tuple[GearPlace, Real]]:
    """Each gear that is shrunk on in some gearbox, and the tension [MPa] round its root circle."""
    for rating in shafts:
        for seat, joint in zip(rating.shaft.seats, rating.strength.joints, strict=True):
            if gear := _shrunk_gear(seat, joint):
                yield gear, root_tension(seat, joint)


def overstressed(shafts: Iterable[ShaftRating], roots: Roots) -> Iterator[tuple[GearPlace, np.ndarray]]:
    """Each gear whose roots would pass but for its shrink fit, and in which gearboxes."""
    for gear, tension in fit_tensions(shafts):
        free = roots(gear)
        if np.any(failing := (free.margin >= -TIE) & (free.under(tension).margin < -TIE)):
            yield gear, failing


def fits_are_borne(shafts: Iterable[ShaftRating], number: int, roots: Roots) -> Real:
    """In which gearboxes no gear of the stage of this number is `overstressed`."""
    return ~np.any(
        [rows for gear, rows in overstressed(shafts, roots) if gear.stage.number == number], axis=0
    )


def without_shrink_fits(
    stages: Sequence[MountedStage], gears: Iterable[tuple[GearPlace, np.ndarray]]
) -> list[MountedStage]:
    """The stages, with these gears taking another joint in some gearboxes."""
    blanks = {stage.number: list(stage.blanks) for stage in stages}
    for gear, barred in gears:
        own = blanks[gear.stage.number]
        own[gear.end] = own[gear.end]._replace(may_be_shrunk=own[gear.end].may_be_shrunk & ~barred)
    return [stage._replace(blanks=tuple(blanks[stage.number])) for stage in stages]
