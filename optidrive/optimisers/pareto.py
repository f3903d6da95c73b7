"""The Pareto front of the trains found so far, and the local upper bounds of the region that could improve it."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.objectives.base import Objective
from optidrive.drivetrain.topology import MAX_STAGES
from optidrive.stages.checks import TIE

SPACING = 0.25  # of the gap: a train this near a kept one, and no better than it, is not kept
_MAX_RANKS = 20
_KEPT_BITS = 36  # of a score's mantissa, when scores are compared


def _rounded(scores: np.ndarray) -> np.ndarray:
    """Scores without their last bits, so that sums which differ only by their order compare equal."""
    mantissa, exponent = np.frexp(scores)
    return np.ldexp(np.rint(mantissa * 2.0**_KEPT_BITS), exponent - _KEPT_BITS)


def non_dominated(scores: np.ndarray, groups: np.ndarray | None = None) -> np.ndarray:
    """Indices of the columns of [metric, item] that no other of their group dominates, sorted by group.

    Of equal columns, the first is kept. Without `groups`, all are in one.
    """
    scores = _rounded(scores)
    if groups is None:
        groups = np.zeros(scores.shape[1], np.int64)
    order = np.lexsort((*scores[::-1], groups))
    starts = np.diff(groups[order], prepend=groups[order[:1]] - 1) != 0
    if len(scores) == 1 or len(order) == 0:
        return order[starts]
    if len(scores) == 2:
        rank = np.unique(scores[1, order], return_inverse=True)[1]
        falling = rank - np.cumsum(starts) * len(order)  # every group lies below all before it
        return order[starts | (falling < np.roll(np.minimum.accumulate(falling), 1))]

    import moocore

    keep = np.ones(len(order), bool)
    points = np.ascontiguousarray(scores[:, order].T)
    edges = np.append(np.flatnonzero(starts), len(order))
    for i in np.flatnonzero(np.diff(edges) > 1):
        keep[edges[i] : edges[i + 1]] = moocore.is_nondominated(points[edges[i] : edges[i + 1]])
    return order[keep]


def shortlist(scores: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Indices of about `count` good columns, and their ranks: 0 for the non-dominated, 1 for those of the rest, ..."""
    if len(scores) == 1:
        best = np.argsort(scores[0], kind="stable")[:count]
        return best, np.arange(len(best))
    left, ranks = np.arange(scores.shape[1]), list[np.ndarray]()
    if len(scores) == 2:  # one sort serves every rank
        scores = _rounded(scores)
        left = np.lexsort(scores[::-1])
    while len(left) and len(ranks) < _MAX_RANKS and sum(map(len, ranks)) < count:
        best = _falling(scores[1, left]) if len(scores) == 2 else non_dominated(scores[:, left])
        ranks.append(left[best])
        left = np.delete(left, best)
    sizes = np.array([len(own) for own in ranks], np.int64)
    return np.concatenate([left[:0], *ranks]), np.repeat(np.arange(len(ranks)), sizes)


def _falling(values: np.ndarray) -> np.ndarray:
    """Indices of the values that are below all before them."""
    return np.flatnonzero(np.append(True, values[1:] < np.fmin.accumulate(values)[:-1]))


def local_upper_bounds(points: np.ndarray) -> np.ndarray:
    """The local upper bounds [objective, bound] of non-dominated points [objective, point], for 1 to 3 objectives.

    A new point is matched or dominated by none of the points if and only if it is strictly below some bound.
    """
    dimensions, count = points.shape
    if count == 0:
        return np.full((dimensions, 1), np.inf)
    if dimensions == 1:
        return points.copy()
    if dimensions == 2:
        first, second = points[:, np.argsort(points[0])]
        return np.array([np.append(first, np.inf), np.append(np.inf, second)])
    # Sweep up the third score. Upper bound i of the staircase so far is (xs[i + 1], ys[i]).
    xs, ys, upper_bounds = [-np.inf, np.inf], [np.inf, -np.inf], []
    for x, y, z in points[:, np.lexsort(points[[1, 0, 2]])].T.tolist():
        start = stop = bisect_left(xs, x)
        while ys[stop] >= y:
            stop += 1
        upper_bounds += [(xs[i + 1], ys[i], z) for i in range(start - 1, stop) if xs[i + 1] > x and ys[i] > y]
        xs[start:stop], ys[start:stop] = [x], [y]
    upper_bounds += [(xs[i + 1], ys[i], np.inf) for i in range(len(xs) - 1)]
    return np.array(upper_bounds).T


def padded(trains: np.ndarray) -> np.ndarray:
    """Trains of one length, filled up with -1 to the most stages."""
    return np.pad(trains, ((0, 0), (0, MAX_STAGES - trains.shape[1]), (0, 0)), constant_values=-1)


class Archive(NamedTuple):
    """Scores [objective, train], and the trains, padded with -1 to the most stages."""

    scores: np.ndarray
    trains: np.ndarray


class Front:
    """The best trains found so far. A train that was once kept stays matched or dominated by one that is kept.

    `score_limits` has the greatest score allowed for each tracked metric; the `objectives` are the first of
    those. The scores `known` from elsewhere, [objective, design], prune as the front's own do. Several
    tracked metrics may bound the same one: `stands_for` has its index for each.
    """

    def __init__(
        self,
        objectives: Sequence[Objective],
        score_limits: np.ndarray,
        gap: float,
        known: np.ndarray | None = None,
        stands_for: np.ndarray | None = None,
    ) -> None:
        self.stands_for = np.arange(len(score_limits)) if stands_for is None else stands_for
        self.known = np.empty((len(objectives), 0)) if known is None else known
        self.objectives, self.score_limits, self.gap = objectives, score_limits, gap
        self.kept = Archive(np.empty((len(objectives), 0)), np.empty((0, MAX_STAGES, 3), np.int64))

    def __len__(self) -> int:
        return len(self.kept.trains)

    def offer(self, scores: np.ndarray, trains: np.ndarray) -> None:
        """Consider trains of one length that pass their checks. `scores` is [metric, train], the objectives first."""
        within = (scores <= self.score_limits[: len(scores), None] * (1 + TIE)).all(axis=0)
        if not within.any():
            return
        old, known = self.kept, len(self)
        scores = np.hstack([old.scores, scores[: len(old.scores), within]])
        best = non_dominated(scores)
        if self.gap > 0:
            best = self._spaced(scores, best, known)
        if best.max() < known:
            return
        fresh = trains[np.flatnonzero(within)[best[best >= known] - known]]
        order = np.concatenate([best[best < known], best[best >= known]])
        self.kept = Archive(scores[:, order], np.concatenate([old.trains[best[best < known]], padded(fresh)]))

    def _spaced(self, scores: np.ndarray, best: np.ndarray, known: int) -> np.ndarray:
        """Thin out the non-dominated columns `best`, of which those below `known` are kept already.

        Those stay, with the best in each objective and one that dominates each displaced train. Others stay
        only if no kept train is near.
        """
        rounded = _rounded(scores)
        points = rounded[:, best]
        keep = best < known
        keep[points.argmin(axis=1)] = True
        for beaten in np.setdiff1d(np.arange(known), best):
            heirs = (points <= rounded[:, beaten, None]).all(axis=0)
            if not (heirs & keep).any():
                keep[np.flatnonzero(heirs)[np.log(points[:, heirs] + 1e-300).sum(axis=0).argmin()]] = True
        reach = self._improved(points, 1 + SPACING * self.gap)
        for i in np.flatnonzero(~keep):
            keep[i] = not (reach[:, keep] <= points[:, i, None]).all(axis=0).any()
        return best[keep]

    @property
    def _to_beat(self) -> np.ndarray:
        if not self.known.size:
            return self.kept.scores
        scores = np.hstack([self.kept.scores, self.known])
        return scores[:, non_dominated(scores)]

    def _improved(self, scores: np.ndarray, factor: float) -> np.ndarray:
        return np.array([o.improved(row, factor) for o, row in zip(self.objectives, scores, strict=True)])

    def gain_over(self, earlier: np.ndarray) -> float:
        """The gap of an earlier front's scores [objective, train] to this one."""
        return float(self._gains(earlier, self.kept.scores).max(initial=0)) if len(self) else np.inf

    def gains(self, scores: np.ndarray) -> np.ndarray:
        """The gap that each of some scores [objective, train] would open to the front; negative if it is dominated."""
        return self._gains(self._to_beat, scores)

    def _gains(self, front: np.ndarray, scores: np.ndarray) -> np.ndarray:
        factors = [
            o.gap_measure(old)[:, None] / np.fmax(o.gap_measure(new), 1e-300)
            for o, old, new in zip(self.objectives, front, scores, strict=True)
        ]
        return np.asarray(np.max(factors, axis=0).min(axis=0, initial=np.inf) - 1)

    def closest(self, lower_bounds: np.ndarray) -> np.ndarray:
        """[objective, train]: the greatest of the lower bounds [tracked metric, train] on each."""
        return np.array([lower_bounds[self.stands_for == i].max(axis=0) for i in range(len(self.objectives))])

    def unbeaten(self, lower_bounds: np.ndarray, gap: float | None = None) -> np.ndarray:
        """Indices of the trains that may improve the front by a gap, by default its own.

        `lower_bounds` is [tracked metric, train].
        """
        within = np.flatnonzero((lower_bounds <= self.score_limits[:, None] * (1 + TIE)).all(axis=0))
        reach = self._improved(
            self._to_beat, (1 + (self.gap if gap is None else gap)) * (1 + 2.0 ** (2 - _KEPT_BITS))
        )
        scores = self.closest(lower_bounds[:, within])
        if len(reach) == 2:
            first, second = reach[:, np.argsort(reach[0])]
            return within[scores[1] < np.append(np.inf, second)[np.searchsorted(first, scores[0], "right")]]
        for point in reach.T:
            below = (scores < point[:, None]).any(axis=0)
            within, scores = within[below], scores[:, below]
        return within

    def local_upper_bounds(self, gap: float) -> np.ndarray:
        """[tracked metric, bound]: a train improves the front by `gap` only if it is below one in every metric."""
        score_limits = self.score_limits
        upper_bounds = local_upper_bounds(self._improved(self._to_beat, 1 + gap))
        unbounded = np.full((len(score_limits) - len(upper_bounds), upper_bounds.shape[1]), np.inf)
        return np.minimum(np.vstack([upper_bounds, unbounded])[self.stands_for], score_limits[:, None])
