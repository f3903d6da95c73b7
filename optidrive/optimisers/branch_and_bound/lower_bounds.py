"""Completion bounds: the least that the other stages must add to a box, under each weighted sum.

They are shortest paths over the buckets, found by one pass of dynamic programming in each direction. The tables have
the buckets of the graph's finest level; a coarser box starts and ends in any of those that its own buckets hold.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optidrive.optimisers.branch_and_bound.boxes import Boxes
from optidrive.optimisers.branch_and_bound.graph import WORTH_SHARING, Graph
from optidrive.optimisers.branch_and_bound.partition import step_at
from optidrive.optimisers.branch_and_bound.pruning import PruningTest
from optidrive.optimisers.branch_and_bound.weighted_sums import WeightedSums, upper_bound_blocks
from optidrive.optimisers.compiled.groups import number_pairs
from optidrive.optimisers.compiled.lanes import LANES
from optidrive.optimisers.compiled.weighted_costs import greatest_products, lower_backwards, lower_forwards

_NEARLY_ALL = 0.85  # of an entry's boxes: if so many pass, the others are not worth looking for
_TARGETS = 12
_OVERLAP = 3  # about so many targets pick the same box


class _Arcs(NamedTuple):
    """For each cell of some boxes, the first and the last bucket in which it may start and end, and its least costs."""

    ends: np.ndarray
    costs: np.ndarray
    moves: np.ndarray


class LowerBounds:
    """The completion bounds of one graph. A cost is a weighted sum of scores.

    `ahead[position]` is the least cost from that position to the end of the train, as [state of the topology,
    bucket, weighted sum], with a spare bucket at each end. Making the bounds gives all boxes of the graph their
    cells and their `completion`.
    """

    def __init__(self, graph: Graph, sums: WeightedSums) -> None:
        self.graph, self.sums, self._level = graph, sums, graph.level
        positions, bottleneck = range(len(graph.layers)), sums.for_kernels[-1]
        buckets = [graph.buckets(position, self._level) for position in positions]
        self._first_bucket = [own.start - 1 for own in buckets]
        behind, self.ahead = (
            [sums.table(layer.states, len(own) + 2) for layer, own in zip(graph.layers, buckets, strict=True)]
            for _ in range(2)
        )
        entries = [(position, boxes) for position in positions for boxes in graph.boxes[position]]
        new = sum(len(boxes) for _, boxes in entries if not self._knows(boxes))
        each = graph.workers.threads.map if new >= WORTH_SHARING else map
        found = list(each(lambda entry: self._arcs(*entry), entries))
        behind[0][:, 1] = 0
        for (position, _), (_, arcs) in zip(entries, found, strict=True):
            if position < graph.last:
                lower_forwards(*arcs, behind[position], behind[position + 1], bottleneck)
        onward = [*self.ahead[1:], np.zeros((1, 1, sums.width), np.float32)]
        layers: list[list[Boxes]] = [[] for _ in positions]
        for (position, _), (boxes, arcs) in zip(entries[::-1], found[::-1], strict=True):
            completion = sums.table(len(arcs.costs))
            lower_backwards(
                *arcs, behind[position], onward[position], self.ahead[position], completion, bottleneck
            )
            layers[position].insert(0, replace(boxes, completion=completion))
        graph.boxes = layers
        graph.workers.tick(0)

    def _knows(self, boxes: Boxes) -> bool:
        return boxes.cells is not None and boxes.cell_costs is not None and boxes.cell_costs[0] is self.sums

    def _arcs(self, position: int, boxes: Boxes) -> tuple[Boxes, _Arcs]:
        """The boxes with their cells, and the arcs of those."""
        graph, finer = self.graph, self._level - boxes.level
        if not self._knows(boxes):
            boxes = _with_cells(boxes, position < graph.last) if boxes.cells is None else boxes
            assert boxes.cells is not None
            costs = self.sums.least_costs(boxes.scores, boxes.cell, boxes.cells.shape[1])
            boxes = replace(boxes, cell_costs=(self.sums, costs))
        assert boxes.cells is not None and boxes.cell_costs
        bucket, own = boxes.cells
        ends = np.zeros((4, len(bucket)), np.int32)
        if position:
            ends[0], ends[1] = bucket << finer, ((bucket + 1) << finer) - 1
        ends[:2] -= self._first_bucket[position]
        if position < graph.last:
            ends[2], ends[3] = (bucket + own) << finer, ((bucket + own + 1 + (position > 0)) << finer) - 1
            ends[2:] -= self._first_bucket[position + 1]
        return boxes, _Arcs(ends, boxes.cell_costs[1], graph.layers[position].moves[boxes.partition.index])

    @property
    def least_costs(self) -> np.ndarray:
        """For each weighted sum, a lower bound on the cost of every train in the graph."""
        return self.ahead[0][0, 1, : len(self.sums)]

    def key_ahead(self, position: int, state: np.ndarray, log_ratio: np.ndarray) -> np.ndarray:
        """The keys into `table_ahead` of partial trains that have reached a position."""
        count = self.ahead[position].shape[1]
        bucket = np.floor(log_ratio / step_at(self._level)).astype(np.int64) - self._first_bucket[position]
        return state * count + np.clip(bucket, 0, count - 1)

    def table_ahead(self, position: int) -> np.ndarray:
        """The least cost from a position to the end of the train, as [key, weighted sum]."""
        return self.ahead[position].reshape(-1, self.sums.width)

    def prune(self, pruning_test: PruningTest) -> None:
        """Drop from the graph the boxes that cannot improve the front."""
        self.graph.boxes = passing_part(self.graph, pruning_test).boxes

    def best_train(self, direction: np.ndarray) -> np.ndarray:
        """[stage from the input, set/shape/size]: in each layer, the single option that is best in one direction."""
        weights = np.delete(self.sums.weights - direction, self.sums.surrogates, axis=1)
        row = np.abs(weights).sum(axis=1).argmin()
        picks = []
        for layer in self.graph.boxes:
            found = []
            for boxes in layer:
                costs, trees = self._costs_through(boxes)[:, row], boxes.partition
                best = costs.argmin()
                shape, size = trees.shapes.rows[boxes.shape[best]], trees.sizes.rows[boxes.size[best]]
                found.append((costs[best], trees.index, shape, size))
            picks.append(min(found)[1:])
        return np.array(picks[:: 1 if self.graph.relaxation.separable else -1], np.int64)

    def _costs_through(self, boxes: Boxes) -> np.ndarray:
        """[box, weighted sum]: the least cost of a train through each box."""
        return self.sums.costs(boxes.scores, (boxes.completion, boxes.cell))

    def elite(self, count: int) -> Graph:
        """A graph of about the `count` most promising boxes of each layer."""
        layers = []
        for layer in self.graph.boxes:
            regrets = np.hstack([self.regrets(self._costs_through(boxes)) for boxes in layer])
            each = min(_OVERLAP * count // len(regrets), count, regrets.shape[1] - 1)
            best = np.zeros(regrets.shape[1], bool)
            best[np.argpartition(regrets, each, axis=1)[:, : each + 1]] = True
            chosen = np.split(best, np.cumsum([len(boxes) for boxes in layer])[:-1])
            layers.append(
                [
                    boxes.take(np.flatnonzero(own))
                    for boxes, own in zip(layer, chosen, strict=True)
                    if own.any()
                ]
            )
        return replace(self.graph, boxes=layers)

    @cached_property
    def _targets(self) -> np.ndarray:
        """[target, weighted sum]: the thresholds of some local upper bounds, spread over the front.

        Of each block of neighbours, it is the one that the graph's trains may get farthest below.
        """
        upper_bounds = self.sums.upper_bounds
        limits = self.sums.thresholds(upper_bounds)
        need = np.fmax.reduce((self.least_costs[:, None] / limits)[self.sums.ranking], axis=0)
        reachable = np.flatnonzero((need > 0) & (need < 1))
        blocks = upper_bound_blocks(upper_bounds[:, reachable], _TARGETS) if len(reachable) else []
        return limits.T[[reachable[block[need[reachable[block]].argmin()]] for block in blocks]].astype(
            np.float32
        )

    def regrets(self, costs: np.ndarray) -> np.ndarray:
        """How promising some trains are, as [target, train], from costs [train, weighted sum]. Less is better.

        The first target is the least cost under any weighted sum. That misses the non-convex parts of a front,
        so the others are local upper bounds. Regrets only order the work; the proof does not rest on them.
        """
        rows, targets = self.sums.ranking.astype(np.int32), self._targets
        factors, found = (
            np.zeros((len(self.sums), LANES), np.float32),
            np.empty((len(costs), LANES), np.float32),
        )
        factors[:, 0], factors[:, 1 : 1 + len(targets)] = -1 / self.least_costs, 1 / targets.T
        greatest_products(costs, rows, factors, found)
        found[:, 0] *= -1
        return np.ascontiguousarray(found.T[: 1 + len(targets)])


def passing_part(graph: Graph, pruning_test: PruningTest) -> Graph:
    """A graph of the boxes that pass a test under their last completion bounds, and of a few that fail it."""

    def kept(boxes: Boxes) -> Boxes:
        if pruning_test.keeps_most_of(boxes, _NEARLY_ALL):
            return boxes
        alive = pruning_test.of_boxes(boxes)
        return boxes if len(alive) == len(boxes) else boxes.take(alive)

    graph.workers.tick(0)
    return graph.with_boxes(graph.for_each(kept))


def _with_cells(boxes: Boxes, by_ratio: bool) -> Boxes:
    own = (
        np.floor(boxes.log_ratio / boxes.step).astype(np.int32)
        if by_ratio
        else np.zeros(len(boxes), np.int32)
    )
    keys, pairs = boxes.keys.copy(), np.empty((2, len(boxes)), np.int32)  # other graphs may share these boxes
    numbered = replace(boxes, keys=keys)
    slots = np.full(2 << len(boxes).bit_length(), -1, np.int32)
    numbered.cells = pairs[:, : number_pairs(boxes.bucket, own, slots, numbered.cell, pairs)].copy()
    return numbered
