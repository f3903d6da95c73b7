"""A part of the search that is still open."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from optidrive.optimisers.branch_and_bound.boxes import Boxes
from optidrive.optimisers.branch_and_bound.graph import Graph
from optidrive.optimisers.branch_and_bound.lower_bounds import LowerBounds
from optidrive.optimisers.branch_and_bound.pruning import PruningTest
from optidrive.optimisers.branch_and_bound.weighted_sums import Multipliers, WeightedSums
from optidrive.optimisers.pareto import Archive, Front

_LARGE = 300_000  # boxes
_WIDEST = 1e6  # gap
_FINENESS = (8, 8, 8, 10, 10, 22, 36, 44)  # about how many weighted sums, by level


@dataclass
class Branch:
    """The trains of one length and subproblem that may still improve the `front`.

    `least_costs` holds some weighted sums, and a lower bound on the cost of these trains under each.
    """

    graph: Graph
    front: Front
    bounds: LowerBounds | None = None
    least_costs: tuple[WeightedSums, np.ndarray] | None = None
    gap_by_boxes: float = math.inf  # at which they are known not to improve the front
    multipliers: Multipliers | None = None
    elite: list[list[Boxes]] = field(default_factory=list)  # the best single options so far, by position
    extreme_elite: list[list[Boxes]] = field(default_factory=list)  # the same, in the first objective
    in_the_way: Graph | None = None  # the boxes for which it missed the last aim
    split_level: int = -1  # of the graph when the branch was last offered for splitting
    tangent_trains: list[int] | None = None  # the rated trains that were last tried as points of tangency
    _sums: tuple[Archive, int, WeightedSums] | None = None
    _test: tuple[Archive, PruningTest] | None = None

    def with_graph(self, graph: Graph) -> "Branch":
        """For some of its trains. They are to be tightened."""
        return replace(self, graph=graph, bounds=None, in_the_way=None)

    @property
    def is_large(self) -> bool:
        """Whether a pass over its boxes is dear."""
        return len(self.graph) > _LARGE

    @property
    def sums(self) -> WeightedSums:
        """Those that suit the present front, level and multipliers."""
        kept, fineness = self.front.kept, _FINENESS[min(self.graph.level, len(_FINENESS) - 1)]
        old = self._sums
        if not old or old[0] is not kept or old[1] < fineness or old[2].multipliers is not self.multipliers:
            upper_bounds = self.front.local_upper_bounds(self.front.gap)
            old = self._sums = (
                kept,
                fineness,
                WeightedSums(self.graph.relaxation, upper_bounds, fineness, self.multipliers),
            )
        return old[2]

    def test(self, gap: float | None = None) -> PruningTest:
        """Against the present front and by default its gap, under the sums of the completion bounds."""
        assert self.bounds
        kept, sums = self.front.kept, self.bounds.sums
        if gap is not None and gap != self.front.gap:
            return PruningTest(sums, self.front.local_upper_bounds(gap))
        if not self._test or self._test[0] is not kept or self._test[1].sums is not sums:
            self._test = kept, PruningTest(sums, self.front.local_upper_bounds(self.front.gap))
        return self._test[1]

    def tighten(self, sums: WeightedSums | None = None) -> None:
        """Work out the completion bounds again, by default under the present `sums`, and prune with them."""
        if not self.graph.is_empty:
            self.bounds = LowerBounds(self.graph, sums or self.sums)
            self.least_costs = self.bounds.sums, self.bounds.least_costs
            self.bounds.prune(self.test())

    def keep_tight(self) -> None:
        """Tighten, unless the completion bounds are under the present sums, or a large branch has any."""
        if not self.bounds or (not self.is_large and self.bounds.sums is not self.sums):
            self.tighten()

    @property
    def is_open(self) -> bool:
        """Whether these trains may still improve the front by its gap."""
        return bool(_still_open(self.front, [self], self.front.gap))

    def gap(self) -> float:
        """The least gap at which these trains cannot improve the front; infinite if there is none."""
        return proven_gap(self.front, [self])

    def prove_by_boxes(self) -> None:
        """Lower `gap_by_boxes` to where the smallest layer loses them all, which is sooner than `least_costs` show."""
        layer = min(self.graph.boxes, key=lambda own: sum(map(len, own)))
        low, high = self.front.gap, min(self.gap(), _WIDEST)
        while high > 1.04 * low + 1e-4:
            middle = math.sqrt(max(low, 1e-4) * high)
            test = self.test(middle)
            if left := [boxes.take(alive) for boxes in layer if len(alive := test.of_boxes(boxes))]:
                low, layer = middle, left
            else:
                high = self.gap_by_boxes = middle


def _still_open(front: Front, branches: Iterable[Branch], gap: float) -> list[Branch]:
    upper_bounds = front.local_upper_bounds(gap)

    def may_improve(sums: WeightedSums, costs: np.ndarray) -> bool:
        return bool((sums.thresholds(upper_bounds) >= costs[:, None]).all(axis=0).any())

    return [
        own
        for own in branches
        if gap < own.gap_by_boxes and (not own.least_costs or may_improve(*own.least_costs))
    ]


def proven_gap(front: Front, branches: Iterable[Branch]) -> float:
    """The least gap at which none of the branches can improve the front; infinite if there is none."""
    low, high = front.gap, _WIDEST
    if not (branches := _still_open(front, branches, low)):
        return low
    if _still_open(front, branches, high):
        return math.inf
    while high > 1.01 * low + 1e-6:
        middle = math.sqrt(max(low, 1e-7) * high)
        left = _still_open(front, branches, middle)
        low, high, branches = (middle, high, left) if left else (low, middle, branches)
    return high
