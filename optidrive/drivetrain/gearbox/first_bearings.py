"""The two bearings that a shaft starts with, from rough loads. Looked up in tables, for arrays and intervals.

Ball bearings are preferred, since they lose least: one locates the shaft, and the other may be a cylindrical
roller bearing. Where no ball bearing of about the shaft's size can locate it, the shaft gets two tapered ones.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from optidrive.drivetrain.gearbox.bearing_range import BearingRange, Bearings
from optidrive.interval import STEP_SLACK, Interval, Real, interval, monotone
from optidrive.physics.machine_elements.rolling_bearings import BALL, CYLINDRICAL, SPHERICAL, TAPER
from optidrive.traced import look_up

_MIN_RATING, _RATING_STEP, _RATINGS = 50.0, 0.03, 500  # [N], and steps of its logarithm
_LOCATING, _FLOATING, _HEAVY = range(3)
_LARGER_BORE = (
    1.15  # a ball bearing may be this much larger than the shaft needs before a tapered one is taken
)
_SMALLEST_TAPER = 0.8  # of its rating: below that, a ball bearing of any bore is lighter
_TAPER_SPEED = 1.8e5  # bore x speed [mm rpm] that nearly every tapered bearing of a catalog allows
# Rough X, Y and static share of the ratings, for a first choice only: typical of the shipped catalog
_BALL_LOAD, _TAPER_LOAD, _INDUCED = (0.56, 1.6), (0.4, 1.6), 0.31
_BALL_STATIC, _ROLLER_STATIC = 1.6, 1.3


@monotone(+1, steps=True)
def stepped(value: Real, steps: np.ndarray, figures: np.ndarray) -> Real:
    """The rising figure of the first step that is not below the value, or else the last."""
    return look_up(figures, np.searchsorted(steps[:-1], value))


class FirstBearings:
    """Tables [role, bore, rating] of the lightest bearing that has at least that bore and dynamic rating."""

    def __init__(self, bearings: BearingRange) -> None:
        self._range, bore, kind = bearings, bearings.all.bore, bearings.kind
        self._bores = np.unique(bore)
        ratings = _MIN_RATING * np.exp(_RATING_STEP * np.arange(_RATINGS))
        # Later types serve only where earlier ones cannot
        roles = ([BALL], [SPHERICAL]), ([BALL, CYLINDRICAL], [SPHERICAL]), ([TAPER], [SPHERICAL, BALL])
        rows = np.full((len(roles), len(self._bores), _RATINGS), len(bore) - 1)
        for table, role in zip(rows, roles, strict=True):
            for kinds in role[::-1]:
                usable = np.isin(kind, kinds) & (bore >= self._bores[:, None])
                strongest_so_far = np.maximum.accumulate(usable * bearings.dynamic, axis=1)
                first = np.array([np.searchsorted(own, ratings) for own in strongest_so_far])
                np.copyto(table, first, where=first < len(bore))
        self._rows, self._per_role = rows.ravel(), rows[0].size

        near = (kind == BALL) & (bore <= _LARGER_BORE * self._bores[:, None])
        capacity = np.where(near, bearings.dynamic, 0).max(axis=1)
        lightest_taper = bearings.dynamic[kind == TAPER].min(initial=math.inf)
        strongest_ball = bearings.dynamic[kind == BALL].max(initial=0)
        self._ball_capacity = np.maximum(capacity, min(_SMALLEST_TAPER * lightest_taper, strongest_ball))
        self._least_arms = np.where(bore >= self._bores[:, None], bearings.all.friction_arm, np.inf).min(
            axis=1
        )

    def choose(
        self,
        bores: Sequence[Real],
        radials: Sequence[Real],
        thrust: Real,
        locating: int,
        life: tuple[Real, Real, float],
    ) -> tuple[list[Real], list[Bearings]]:
        """Row numbers (None for intervals) and figures of both bearings.

        Each has a least bore [mm] and a radial load [N]; bearing `locating` takes the `thrust` [N]. `life` holds
        the revolutions, the highest speed [rpm], and the peak load over these loads.
        """
        revolutions, speed, peak = life
        log_life = np.log(revolutions * 1e-6)
        of_ball = np.maximum(np.exp(log_life / 3), _BALL_STATIC * peak)
        of_roller = np.maximum(np.exp(log_life * 0.3), _ROLLER_STATIC * peak)
        light = list(radials)
        light[locating] = np.maximum(
            light[locating], _BALL_LOAD[0] * light[locating] + _BALL_LOAD[1] * thrust
        )
        light = [load * of_ball for load in light]
        capacity = stepped(np.maximum(*bores), self._bores, self._ball_capacity)
        balls = (light[locating] <= capacity) | (np.maximum(*bores) * speed > _TAPER_SPEED)
        rows: list[Real] = []
        figures = []
        for slot, (bore, radial) in enumerate(zip(bores, radials, strict=True)):
            axial = thrust + _INDUCED * radials[1 - slot]
            heavy = np.maximum(radial, _TAPER_LOAD[0] * radial + _TAPER_LOAD[1] * axial) * of_roller
            role = _LOCATING if slot == locating else _FLOATING
            if isinstance(heavy, Interval):
                rows.append(None)
                either = zip(
                    self._bounds(role, bore, light[slot]), self._bounds(_HEAVY, bore, heavy), strict=True
                )
                figures.append(Bearings(*(np.where(balls, ball, taper) for ball, taper in either)))
                continue
            cells = np.where(balls, self._cell(role, bore, light[slot]), self._cell(_HEAVY, bore, heavy))
            rows.append(look_up(self._rows, np.atleast_1d(cells)))
            figures.append(self._range.figures(rows[-1]))
        return rows, figures

    def least_friction_arm(self, bore: Real) -> Real:
        """[mm] of any bearing with at least this bore [mm]."""
        return stepped(bore, self._bores, self._least_arms)

    def _cell(self, role: int, bore: Real, rating: Real) -> Real:
        size = np.searchsorted(self._bores[:-1], bore)
        step = np.ceil(np.log(np.fmax(rating, _MIN_RATING) / _MIN_RATING) / _RATING_STEP)
        return role * self._per_role + size * _RATINGS + np.fmin(step, _RATINGS - 1)

    @cached_property
    def _extremes(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each figure and cell, its least at any greater need and its greatest at any lesser need.

        Both tables go on with the cells' own figures.
        """
        own = self._range.table[:, self._rows.reshape(-1, len(self._bores), _RATINGS)].astype(np.float32)
        least = np.minimum.accumulate(np.minimum.accumulate(own[..., ::-1, ::-1], 2), 3)[..., ::-1, ::-1]
        most = np.maximum.accumulate(np.maximum.accumulate(own, 2), 3)
        return [(np.append(lo, at), np.append(hi, at)) for lo, hi, at in zip(least, most, own, strict=True)]

    def _bounds(self, role: int, bore: Real, rating: Real) -> list[Real]:
        """The figures of whichever bearing of this role may be chosen within these ranges."""
        bore, rating, down, up = interval(bore), interval(rating), 1 - 10 * STEP_SLACK, 1 + 10 * STEP_SLACK
        low = self._cell(role, np.fmax(bore.lo * (1 - STEP_SLACK), 0), rating.lo * down)
        high = self._cell(role, bore.hi * (1 + STEP_SLACK), np.fmin(rating.hi * up, 1e30))
        # A bearing that is chosen for the least need and for the greatest is chosen for all between them
        own = (look_up(self._rows, low) == look_up(self._rows, high)) * len(self._rows)
        return [Interval(look_up(lo, low + own), look_up(hi, high + own), True) for lo, hi in self._extremes]
