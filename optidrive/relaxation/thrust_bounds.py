"""The least force of a screw or rack on an output shaft, and the least bearings that can carry a screw's thrust.

First sizes know nothing of them. Each type of bearing is a subproblem, since the least figures of one type do not go
with those of another.
"""

from copy import copy
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.bearing_range import BearingDuty, BearingRange, Bearings
from optidrive.drivetrain.gearbox.first_bearings import stepped
from optidrive.drivetrain.gearbox.load_factors import LoadFactors
from optidrive.drivetrain.gearbox.stage_support import OUTPUT, EndForces, StageSupport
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


def least_output_forces(problem: Problem, options: OptionSet, stages: int) -> EndForces:
    """What a last stage of this set puts on the gearbox's output; none unless it stands outside, as a screw does."""
    if not (problem.gearbox and problem.duty.from_output and problem.inside(stages)[-1:] == [stages - 2]):
        return EndForces(0.0, 0.0)
    shapes, sizes = np.indices((length(options.shapes), length(options.sizes))).reshape(2, -1)
    columns, forces = options.pick(shapes, sizes), []
    for ratio in problem.duty.window:
        load = problem.rate_stage(options, columns, problem.positions(stages)[0], overall_ratio=ratio).load
        body = options.shaft_interfaces(columns, load)[0]
        forces.append((np.min(np.hypot(body.tangential, body.radial)), np.min(body.axial)))
    return EndForces(*(np.fmax(np.min(forces, axis=0), 0) * (1 - ROUNDING_SLACK)).tolist())


def thrust_bearings(problem: Problem, force: float) -> list[ThrustBearing]:
    """One of each type in the catalog that can take a thrust."""
    assert problem.gearbox
    kinds = np.unique(problem.gearbox.bearings.range.kind).tolist()
    return [ThrustBearing(kind, force) for kind in kinds if TAKES_THRUST[kind]]
