"""The least bearings that an output shaft can have under a screw's thrust, which its first sizes know nothing of.

Each type of bearing is a subproblem, since the least figures of one type do not go with those of another.
"""

from collections.abc import Sequence
from copy import copy
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.bearing_range import BearingDuty, BearingRange, Bearings
from optidrive.drivetrain.gearbox.first_bearings import stepped
from optidrive.drivetrain.gearbox.load_factors import LoadFactors
from optidrive.drivetrain.gearbox.stage_support import OUTPUT, StageSupport
from optidrive.drivetrain.problem import Problem
from optidrive.interval import ROUNDING_SLACK, Real
from optidrive.physics import rotation
from optidrive.physics.machine_elements.rolling_bearings import TAKES_THRUST, TAPER, life_reserve
from optidrive.stages.base import OptionSet
from optidrive.stages.checks import Category, Check, at_most
from optidrive.stages.option_table import length

_MILLION = 1e6  # revolutions, for which a dynamic rating holds
_ENDLESS = 1e20  # revolutions; keeps a margin finite


class ThrustBearing(NamedTuple):
    """The bearing that locates the output shaft is of this `kind`, and carries a running `force` [N] at the least."""

    kind: int
    force: float

    def applied_to(self, last: StageSupport) -> StageSupport:
        """That of the gearbox's last stage, with the least sizes in place of the first ones."""
        support = copy(last)
        first, (lives, figures) = support.first_sizes[OUTPUT], self._least_by_life(support)
        least = [stepped(_revolutions(support), lives, own) for own in figures]
        bearings = [
            Bearings(*map(np.maximum, own, least)) if self.kind == TAPER or side == first.locating else own
            for side, own in enumerate(first.bearings)
        ]
        shoulder = support.gearbox.standard(np.maximum(bearings[0].shoulder, bearings[1].shoulder))
        grown = first._replace(bearings=bearings, body=np.maximum(first.body, shoulder))
        support.first_sizes = support.first_sizes | {OUTPUT: grown}
        return support

    def least_drag(self, last: StageSupport) -> Real:
        """[W] of the last stage's bearings and seals, under the thrust."""
        support, (first, output) = self.applied_to(last), last.given_forces
        forces = first, output._replace(axial=output.axial + self.force)
        return support.losses_on(support.first_sizes, forces).total

    def check(self, support: StageSupport) -> Check:
        longest = float(self._least_by_life(support)[0][-1])
        return at_most("thrust_bearing_life", _revolutions(support), longest, category=Category.STRENGTH)

    def _least_by_life(self, support: StageSupport) -> tuple[np.ndarray, np.ndarray]:
        return _least_by_life(support.gearbox.bearings.range, self, support.factors)


def _revolutions(support: StageSupport) -> Real:
    return rotation.revolutions(support.speeds[OUTPUT], support.factors.bearing_hours)


@lru_cache(16)
def _least_by_life(
    bearings: BearingRange, thrust: ThrustBearing, factors: LoadFactors
) -> tuple[np.ndarray, np.ndarray]:
    """Rising lives [revolutions] under the thrust alone, and [figure, life]: the least of any bearing that lasts."""
    rows = np.flatnonzero(bearings.kind == thrust.kind)
    duty = BearingDuty(
        0.0, thrust.force * factors.life, 0.0, thrust.force * factors.peak, _MILLION, 0.0, 0.0, 0.0
    )
    needed = bearings.rate(rows, duty, duty, 1.0, True)
    lives = _MILLION * life_reserve(thrust.kind, bearings.dynamic[rows], needed.dynamic)
    lives = np.clip(lives * (needed.static <= bearings.static[rows]), 1 / _ENDLESS, _ENDLESS)
    order = np.argsort(-lives)
    return lives[order][::-1], np.minimum.accumulate(bearings.table[:, rows[order]], axis=1)[:, ::-1]


def thrust_bearings(problem: Problem, sets: Sequence[Sequence[OptionSet]]) -> list[ThrustBearing]:
    """Given the option sets left at each stage from the input. It is empty unless the last surely has a thrust."""
    count, gearbox = len(sets), problem.gearbox
    if not (gearbox and problem.duty.from_output and problem.inside(count)[-1:] == [count - 2]):
        return []
    forces = []
    for options in dict.fromkeys(sets[-1]):
        shapes, sizes = np.indices((length(options.shapes), length(options.sizes))).reshape(2, -1)
        columns = options.pick(shapes, sizes)
        for ratio in problem.duty.window:
            load = problem.rate_stage(options, columns, problem.positions(count)[0], overall_ratio=ratio).load
            forces.append(float(np.min(options.shaft_interfaces(columns, load)[0].axial)))
    if not (force := float(np.min(forces)) * (1 - ROUNDING_SLACK)) > 0:
        return []
    kinds = np.unique(gearbox.bearings.range.kind).tolist()
    return [ThrustBearing(kind, force) for kind in kinds if TAKES_THRUST[kind]]
