"""Weighted sums of the tracked metrics. Each gives a cost that adds over stages, and so a shortest-path bound."""

import math
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from optidrive.optimisers.compiled.lanes import LANES, aligned
from optidrive.optimisers.compiled.weighted_costs import BATCH, lower_by_key
from optidrive.relaxation.other_tangents import OtherTangent
from optidrive.relaxation.relaxation import Relaxation

_SLACK = 2e-6  # sums in single precision
_HUGE = 1e30
_NO_FIGURE = 1e25  # a greater score stands for a train that the metric has no model of
_CAPS = 64  # on a bottleneck metric, at the most
_PRICED_AGAIN = 5  # directions
_LEANINGS = np.array([[1, 1, 1], [1, 4, 1], [1, 0.3, 1]])
_OTHER_PRICES = (0.0, 2.5)  # times the tuned multipliers: better for boxes far from the best trains

Keyed = tuple[np.ndarray, np.ndarray]
"""A table of costs [key, weighted sum], and each item's key."""


class Multipliers(NamedTuple):
    """For some `directions` [direction, tracked metric], the multipliers [direction, surrogate constraint] that gave
    the best bound, `relative` to the `costs` of a good train."""

    directions: np.ndarray
    relative: np.ndarray
    costs: np.ndarray


class WeightedSums:
    """Scalarisations of the tracked metrics, one in each row of `weights`.

    Their `directions` are spread over the slopes that the local `upper_bounds` show; `fineness` is about their number.
    Most rows add Lagrange `multipliers` on the surrogate constraints to one of those. `ranking` numbers the rows
    that hold more than such a constraint.

    A bottleneck metric, which is the maximum over the stages, has row 0 to itself, joined by maximum. It enters
    the other rows as a cap: a stage above the cap costs infinity, and the row then says nothing of upper bounds
    above the cap.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        upper_bounds: np.ndarray,
        fineness: int,
        multipliers: Multipliers | None = None,
    ) -> None:
        tracked, self.upper_bounds, self.multipliers = relaxation.tracked, upper_bounds, multipliers
        bottlenecks = [i for i, metric in enumerate(tracked) if metric.largest]
        if len(bottlenecks) > 1:
            raise NotImplementedError("only one objective may be the largest over the stages")
        self.bottleneck = bottlenecks[0] if bottlenecks else None
        self.surrogates = [i for i, metric in enumerate(tracked) if metric.is_constraint]
        self._relaxation, identity = relaxation, np.eye(len(tracked))
        self.directions = self._directions(fineness)
        rows = [*self._with_multipliers(), *identity[self.surrogates]]
        caps = [np.inf] * len(rows)
        if self.bottleneck is not None:
            blocks = upper_bound_blocks(upper_bounds, _CAPS)
            tops = np.unique([upper_bounds[self.bottleneck, block].max() for block in blocks])
            tops = tops[np.isfinite(tops)][::-1]
            tops = tops[:: max(1, len(tops) * len(rows) // (3 * fineness))]
            caps = [np.inf, *caps, *np.repeat(tops, len(rows))]
            rows = [identity[self.bottleneck], *rows * (len(tops) + 1)]
        self.weights, self.caps = np.array(rows, np.float32), np.array(caps)
        self.ranking = np.flatnonzero(np.delete(self.weights, self.surrogates, axis=1).any(axis=1))
        self.width = LANES * math.ceil(len(rows) / LANES)  # of a table of costs; the spare sums are zero
        self.for_kernels = self._for_kernels()

    def _directions(self, fineness: int) -> np.ndarray:
        """[direction, tracked metric]: each metric alone, then fans between pairs. Each weighs its nearest tangent."""
        relaxation, identity = self._relaxation, np.eye(len(self.upper_bounds))
        adding = [i for i in range(len(relaxation.problem.metrics)) if i != self.bottleneck]
        fan = fineness if self.bottleneck is None and len(adding) == 2 else fineness // 3
        rows = [identity[adding]]
        for first, second in combinations(adding, 2):
            rows.append(
                identity[first] + np.outer(_slopes(self.upper_bounds[[first, second]], fan), identity[second])
            )
        if len(adding) == 3:
            rows.append(_between_three(self.upper_bounds[adding], fineness // 2) @ identity[adding])
        found = np.vstack(rows)
        if len(relaxation.trade_offs) > 1:
            shares = self._shares(found)[:, relaxation.tangent_metric]
            nearest = np.abs(1 / (1 + np.array(relaxation.trade_offs)) - shares[:, None]).argmin(axis=1)
            for i, metric in enumerate(relaxation.tracked):
                if isinstance(metric, OtherTangent):
                    own, moved = relaxation.stands_for[i], nearest == metric.number
                    found[moved, i], found[moved, own] = found[moved, own], 0
        return found

    def _shares(self, directions: np.ndarray) -> np.ndarray:
        """[direction, metric]: each one's share of the cost, where that is least on the front."""
        costs = directions[:, :, None] * np.clip(self.upper_bounds, 1 / _HUGE, _HUGE)
        touching = costs[np.arange(len(costs)), :, costs.sum(axis=1).argmin(axis=1)]
        touching = touching @ np.eye(len(self.upper_bounds))[self._relaxation.stands_for]
        return touching / touching.sum(axis=1, keepdims=True)

    def spread_directions(self, count: int) -> list[int]:
        """The numbers of about so many directions, each as unlike those before it as can be."""
        points = np.sqrt(self._shares(self.directions))
        chosen: list[int] = []
        distances = np.full(len(points), np.inf)
        while len(chosen) < count and distances.max(initial=0) > 1e-3:
            chosen.append(int(distances.argmax()))
            distances = np.minimum(distances, np.abs(points - points[chosen[-1]]).sum(axis=1))
        return chosen

    def direction_at(self, trade_off: float) -> np.ndarray:
        """The direction that comes nearest to one of `Relaxation.trade_offs`."""
        shares = self._shares(self.directions)[:, self._relaxation.tangent_metric]
        return self.directions[np.abs(1 / (1 + trade_off) - shares).argmin()]

    def least_at_front(self, direction: np.ndarray, otherwise: float) -> float:
        """The least cost of a local upper bound, if any is finite."""
        cost = (direction[direction > 0] @ self.upper_bounds[direction > 0]).min()
        return float(cost if 0 < cost < _NO_FIGURE else max(otherwise, 1 / _HUGE))

    def multipliers_for(self, directions: np.ndarray) -> np.ndarray:
        """[direction, surrogate constraint]: the relative multipliers of the nearest direction that was tuned."""
        if self.multipliers is None or not len(self.multipliers.directions):
            return np.zeros((len(directions), len(self.surrogates)))
        own, tuned = (np.sqrt(self._shares(rows)) for rows in (directions, self.multipliers.directions))
        return self.multipliers.relative[np.abs(own[:, None] - tuned).sum(axis=2).argmin(axis=1)]

    def _with_multipliers(self) -> list[np.ndarray]:
        """Each direction with its multipliers, and some again at other prices. The metrics alone come first."""
        directions, rows = self.directions, []
        alone = int((np.count_nonzero(directions, axis=1) == 1).sum())
        relative = self.multipliers_for(directions)
        again = self.spread_directions(_PRICED_AGAIN) if relative.any() else []
        usual = self.multipliers.costs[0] if self.multipliers and len(self.multipliers.costs) else 0.0
        for i, (direction, own) in enumerate(zip(directions, relative, strict=True)):
            priced = np.zeros(len(direction))
            if own.any():
                priced[self.surrogates] = own * self.least_at_front(direction, usual * (i == 0))
            prices = [1.0, *_OTHER_PRICES * (i in again)] if own.any() else [0.0]
            rows += [direction + price * priced for price in prices if price or i >= alone]
        return [*directions[:alone], *rows]

    def _for_kernels(self) -> tuple[np.ndarray, np.ndarray, int]:
        weights = aligned((self.weights.shape[1], BATCH * math.ceil(len(self) / BATCH)))
        caps = np.full(self.width, np.inf, np.float32)
        weights[:, : len(self)], caps[: len(self)] = self.weights.T, self.caps * (1 + _SLACK)
        return weights, caps, -1 if self.bottleneck is None else self.bottleneck

    def room(self) -> np.ndarray:
        """For a kernel to work out one item's costs."""
        return aligned(self.for_kernels[0].shape[1:])

    def __len__(self) -> int:
        return len(self.weights)

    def table(self, *keys: int) -> np.ndarray:
        """Costs [keys..., sum], all infinite."""
        return aligned((*keys, self.width), np.inf)

    def least_costs(self, scores: np.ndarray, keys: np.ndarray, count: int) -> np.ndarray:
        """[key, sum]: the least costs of the items with each key up to `count`, from scores [tracked metric, item]."""
        table = self.table(count)
        lower_by_key(*self.for_kernels, single(scores), indices(keys), self.room(), table)
        return table

    def costs(self, scores: np.ndarray, completion: Keyed) -> np.ndarray:
        """[item, sum] from scores [tracked metric, item], with the costs of the other stages."""
        own = self.least_costs(scores, np.arange(scores.shape[1]), scores.shape[1])
        others = completion[0].take(completion[1], axis=0)
        joined = own + others
        if self.bottleneck is not None:
            joined[:, 0] = np.maximum(own[:, 0], others[:, 0])
        return joined

    def thresholds(self, upper_bounds: np.ndarray) -> np.ndarray:
        """[row, upper bound]: the most that a train below that local upper bound can cost."""
        weights = self.weights.astype(float)
        finite = np.isfinite(upper_bounds)
        limits = weights @ np.where(finite, upper_bounds, 0) * (1 + _SLACK)
        limits[(weights > 0) @ ~finite] = np.inf
        if self.bottleneck is not None:
            limits[upper_bounds[self.bottleneck] > self.caps[:, None]] = np.inf
        return limits


def _slopes(upper_bounds: np.ndarray, count: int) -> np.ndarray:
    """Weights of the second of two metrics against the first, spread over the ratios that the front shows."""
    first, second = upper_bounds[:, ((upper_bounds < _NO_FIGURE) & (upper_bounds > 0)).all(axis=0)]
    if len(first) == 0:
        return np.empty(0)
    rates = np.log(first / second)
    inner = np.linspace(rates.min() - 1, rates.max() + 2, max(count - 4, 1))
    return np.exp(np.concatenate([inner[0] - [2, 0.8], inner, inner[-1] + [0.8, 2]]))


def _between_three(upper_bounds: np.ndarray, count: int) -> np.ndarray:
    """Weights [direction, metric] that give three metrics like shares of the cost, at points spread over the front."""
    points = upper_bounds[:, ((upper_bounds < _NO_FIGURE) & (upper_bounds > 0)).all(axis=0)]
    if not (points.size and count):
        return np.empty((0, 3))
    scales = [1 / points[:, block].mean(axis=1) for block in upper_bound_blocks(points, count)]
    return np.array([scale / scale[0] * _LEANINGS[i % len(_LEANINGS)] for i, scale in enumerate(scales)])


def single(scores: np.ndarray) -> np.ndarray:
    """Those of boxes are finite as they come. An exact one that is not a number says nothing."""
    if scores.dtype != np.float32:
        scores = np.minimum(np.fmax(scores, -_HUGE), _HUGE)
    return np.ascontiguousarray(scores, np.float32)


def indices(keys: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(keys, np.int32)


def upper_bound_blocks(upper_bounds: np.ndarray, most: int) -> list[np.ndarray]:
    """Indices of at most `most` blocks of neighbouring local upper bounds, made by halving the widest block."""
    if upper_bounds.shape[1] <= most:
        return list(np.arange(upper_bounds.shape[1])[:, None])
    return _halved(np.log(np.clip(upper_bounds, 1 / _HUGE, _HUGE)).tobytes(), len(upper_bounds), most)


@lru_cache(16)
def _halved(logarithms: bytes, metrics: int, most: int) -> list[np.ndarray]:
    logs = np.frombuffer(logarithms).reshape(metrics, -1)
    blocks, widths = [np.arange(logs.shape[1])], [np.ptp(logs, axis=1)]
    widest = [widths[0].max()]
    while len(blocks) < most and max(widest) > 1e-9:
        i = widest.index(max(widest))
        block, axis = blocks.pop(i), widths.pop(i).argmax()
        widest.pop(i)
        values = logs[axis, block]
        low = values <= (values.min() + values.max()) / 2
        for half in (block[low], block[~low]):
            blocks.append(half)
            widths.append(np.ptp(logs[:, half], axis=1))
            widest.append(widths[-1].max())
    return blocks
