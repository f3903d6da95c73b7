"""The test of whether a lower bound can still improve the front.

A train improves the front only if it is below some local upper bound in every metric. Its cost under every
weighted sum is then below that upper bound's too, which is what the test looks for.
"""

import math

import numpy as np

from optidrive.optimisers.branch_and_bound.boxes import Boxes
from optidrive.optimisers.branch_and_bound.weighted_sums import (
    Keyed,
    WeightedSums,
    indices,
    single,
    upper_bound_blocks,
)
from optidrive.optimisers.compiled.weighted_costs import WORD, passing

_MANY, _SAMPLE = 2000, 100  # boxes
_BLOCKS = 128  # local upper bounds are tested in so many groups


class PruningTest:
    """Passes an item if, for some one block of local upper bounds, it is within the threshold of every weighted sum."""

    def __init__(self, sums: WeightedSums, upper_bounds: np.ndarray) -> None:
        self.sums = sums
        blocks = upper_bound_blocks(upper_bounds, _BLOCKS)
        thresholds = sums.thresholds(upper_bounds)[:, np.concatenate(blocks)]
        limits = np.maximum.reduceat(thresholds, np.cumsum([0, *map(len, blocks[:-1])]), axis=1).T
        self._limits = sums.table(len(blocks))
        self._limits[:, : len(sums)] = limits
        filled = self._limits[np.minimum(np.arange(WORD * math.ceil(len(blocks) / WORD)), len(blocks) - 1)]
        self._by_word = np.ascontiguousarray(
            filled[:, : len(sums)].reshape(-1, WORD, len(sums)).transpose(0, 2, 1)
        )
        self._nothing: Keyed = np.zeros((1, sums.width), np.float32), np.empty(0, np.int32)

    def passes(self, scores: np.ndarray, *completions: Keyed, among: np.ndarray | None = None) -> np.ndarray:
        """Indices of the items that pass, of all or of those `among` them, given their scores [tracked metric, item].

        Each of at most two completions adds the least cost of other stages. Where there are no such stages, which
        shows as an infinite first cost, the item fails.
        """
        among = np.arange(scores.shape[1], dtype=np.int32) if among is None else among
        first, second, *_ = *completions, self._nothing, self._nothing
        tables = first[0], indices(first[1]), second[0], indices(second[1])
        passed, row = np.empty_like(among), self.sums.room()
        count = passing(
            *self.sums.for_kernels, single(scores), among, *tables, self._limits, self._by_word, row, passed
        )
        return passed[:count]

    def of_boxes(self, boxes: Boxes, among: np.ndarray | None = None) -> np.ndarray:
        """The same for boxes, whose `completion` must be under these weighted sums."""
        return self.passes(boxes.scores, (boxes.completion, boxes.cell), among=among)

    def keeps_most_of(self, boxes: Boxes, share: float) -> bool:
        """Whether they are many, and a sample shows that at least this share of them pass."""
        if len(boxes) < _MANY:
            return False
        sample = np.arange(0, len(boxes), len(boxes) // _SAMPLE | 1, dtype=np.int32)
        return len(self.of_boxes(boxes, sample)) >= share * len(sample)

    def count_passing(self, costs: np.ndarray) -> int:
        """Of whole trains, given their costs [train, weighted sum]."""
        no_scores = np.zeros((self.sums.weights.shape[1], len(costs)), np.float32)
        return len(self.passes(no_scores, (costs, np.arange(len(costs)))))
