"""Boxes, the nodes of the branch and bound: each is a group of options under a range of loads."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from optidrive.optimisers.arrays import batches
from optidrive.optimisers.branch_and_bound.partition import Partition, step_at
from optidrive.optimisers.branch_and_bound.weighted_sums import WeightedSums
from optidrive.optimisers.compiled.groups import split

CHUNK = 32768  # boxes rated in one call
_LARGE_ENTRY = 100_000  # boxes; larger ones are dear to copy, and hard to share between threads
_NOTHING = np.empty((0, 0), np.float32)


@dataclass(slots=True)
class Boxes:
    """Many boxes of one option set in one layer of the graph. The last axis of `keys`, `scores` and `log_loss` runs
    over the boxes.

    `keys` has these rows:
    - `shape`, `size`: a box's groups in the two trees of the `partition`, at the two `depths`.
    - `bucket`: the interval of ln(cumulative ratio before the stage) that sets its range of loads. It is `step`
      wide, by the `level`, and no group of shapes is wider.
    - `cell`: its row in the `completion`, the least cost of the other stages under each weighted sum.
    - `certainly_feasible`: 1 if every option in it passes its kind's checks, so its parts are not checked again.
    - `earlier_cell`: its row in some earlier completions, for whoever keeps those.

    `scores` are lower bounds, [tracked metric, box]. `log_loss` is the least and the greatest -ln(efficiency); it
    has no rows unless loads depend on it. Boxes share a cell if they have one bucket, and ratios in the same step;
    `cells` has those two numbers for each, unless the boxes only inherit their cells. `cell_costs` keeps the least
    costs in each cell, and the weighted sums that they are under.
    """

    partition: Partition
    level: int
    depths: tuple[int, int]
    keys: np.ndarray
    scores: np.ndarray
    log_loss: np.ndarray
    completion: np.ndarray
    cells: np.ndarray | None = None
    cell_costs: tuple[WeightedSums, np.ndarray] | None = None

    @classmethod
    def of(cls, partition: Partition, level: int, depths: tuple[int, int], *keys: np.ndarray) -> "Boxes":
        """New boxes, of which only the first three `keys` are known."""
        every, unknown = np.zeros((6, len(keys[0])), np.int32), np.empty((0, len(keys[0])), np.float32)
        every[:3] = keys
        return cls(partition, level, depths, every, unknown, unknown, _NOTHING)

    def __len__(self) -> int:
        return self.keys.shape[1]

    @property
    def shape(self) -> np.ndarray:
        return self.keys[0]

    @property
    def size(self) -> np.ndarray:
        return self.keys[1]

    @property
    def bucket(self) -> np.ndarray:
        return self.keys[2]

    @property
    def cell(self) -> np.ndarray:
        return self.keys[3]

    @property
    def certainly_feasible(self) -> np.ndarray:
        return self.keys[4]

    @property
    def earlier_cell(self) -> np.ndarray:
        return self.keys[5]

    @property
    def step(self) -> float:
        return step_at(self.level)

    @property
    def are_single(self) -> bool:
        """Whether each box holds one option."""
        return self.depths == (self.partition.shapes.single_depth, self.partition.sizes.single_depth)

    @property
    def log_ratio(self) -> np.ndarray:
        """ln(ratio) of each box's first shape."""
        return self.partition.log_ratios.take(self.partition.shapes.row_of(self.shape, self.depths[0]))

    @property
    def ratio_range(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and the greatest ln(ratio) in each box."""
        own = self.partition.shapes.column("ratio", self.shape, self.depths[0])
        return np.log(own.lo), np.log(own.hi)

    def with_columns(self, keys: np.ndarray, scores: np.ndarray, log_loss: np.ndarray) -> "Boxes":
        return Boxes(
            self.partition, self.level, self.depths, keys, scores, log_loss, self.completion, self.cells
        )

    def take(self, which: np.ndarray) -> "Boxes":
        """The boxes at these indices."""
        return self.with_columns(
            self.keys.take(which, 1), self.scores.take(which, 1), self.log_loss.take(which, 1)
        )

    def without(self, which: np.ndarray) -> "Boxes":
        """The boxes at all other indices."""
        others = np.ones(len(self), bool)
        others[which] = False
        return self.take(np.flatnonzero(others)) if len(which) else self

    @staticmethod
    def joined(parts: Sequence["Boxes"]) -> "Boxes":
        """Rated boxes of one partition, level and depth as one. Their cells must mean the same to be of use."""
        first, *others = [part for part in parts if len(part)] or parts[:1]
        if not others:
            return first
        columns = zip(*((part.keys, part.scores, part.log_loss) for part in (first, *others)), strict=True)
        joined = first.with_columns(*(np.concatenate(own, axis=1) for own in columns))
        if any(part.cells is not first.cells for part in others):
            joined.cells = None
        return joined

    def parts(
        self, depths: tuple[int, int] | None = None, *, deeper: bool = False, halves: bool = False
    ) -> Iterator["Boxes"]:
        """These boxes without their scores, in chunks: split to greater `depths`, or a level `deeper` into `halves`."""
        partition, depths, level = self.partition, depths or self.depths, self.level + deeper
        shapes = partition.shapes.children(self.shape, self.depths[0], depths[0])
        sizes = partition.sizes.children(self.size, self.depths[1], depths[1])
        counts, cells = shapes[1] * sizes[1] * (1 + halves), None if deeper else self.cells
        for batch in batches(counts, CHUNK):
            keys = np.empty((len(self.keys), counts[batch].sum()), np.int32)
            split(self.keys, batch.start, *shapes, *sizes, 1 + halves, keys)
            unknown = np.empty((0, keys.shape[1]), np.float32)
            yield Boxes(partition, level, depths, keys, unknown, unknown, self.completion, cells)


def merged(entries: Iterable[Boxes]) -> list[Boxes]:
    """Small entries of one option set, level and depth are joined. They need new completion bounds."""
    alike: dict[tuple[int, int, tuple[int, int]], list[Boxes]] = {}
    for boxes in sorted(filter(len, entries), key=len):
        alike.setdefault((boxes.partition.index, boxes.level, boxes.depths), []).append(boxes)
    return [
        Boxes.joined(alike[key][batch])
        for key in sorted(alike)
        for batch in batches(np.array([len(boxes) for boxes in alike[key]]), _LARGE_ENTRY)
    ]
