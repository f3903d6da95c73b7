"""The loop of the exact search: each round looks for better trains, then splits and prunes the boxes."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optidrive.drivetrain.problem import Problem
from optidrive.optimisers.branch_and_bound.aims import next_aim
from optidrive.optimisers.branch_and_bound.bounding import Bounder
from optidrive.optimisers.branch_and_bound.branch import Branch, proven_gap
from optidrive.optimisers.branch_and_bound.gearbox_branching import GearboxBranching, needs_cooling
from optidrive.optimisers.branch_and_bound.graph import Graph, Workers
from optidrive.optimisers.branch_and_bound.labelling import Labelling
from optidrive.optimisers.branch_and_bound.limits import Limits, Stop, Stopped
from optidrive.optimisers.branch_and_bound.partition import FINEST_LEVEL, Partition
from optidrive.optimisers.branch_and_bound.primal_heuristic import EARLY_ROUNDS, PrimalHeuristic
from optidrive.optimisers.branch_and_bound.refinement import refine
from optidrive.optimisers.branch_and_bound.splitting import parts_of
from optidrive.optimisers.branch_and_bound.topologies import layers_of
from optidrive.optimisers.pareto import Archive, Front
from optidrive.optimisers.progress import Progress, points_of
from optidrive.optimisers.threads import Threads
from optidrive.relaxation.relaxation import Relaxation

MAX_BYTES = 800 << 20  # of all boxes; near it the search stops for memory
_BYTES_A_RATING, _FULL = 50, 0.85  # as a rule; and the share of them from which a round gains little
_GROWTH = 2.5  # of the boxes, in a round that splits them all
_AIM_OF_GAP = 0.3  # such a round gets about as far as one that aims at this share of the gap before it
_MANY_SETS, _PREVIEWS = 12, 2  # option sets; and tries at a first front from a few of them
_FRESH = 0.5  # [s] for which the gap that was last shown will do
_REUSED_BYTES = 30 << 20  # just under the 32 MiB to which glibc will raise its mmap threshold


def _raise_mmap_threshold() -> None:
    """Make malloc reuse the memory of freed arrays, instead of asking the kernel for fresh pages each time.

    glibc maps and unmaps every block above a threshold, which it raises to the size of the largest such block
    freed so far (mallopt(3), M_MMAP_THRESHOLD). The pages of this block are never touched. Elsewhere it does nothing.
    """
    np.empty(_REUSED_BYTES, np.uint8)


class Rounds:
    """One search. The arguments are those of `search.search`."""

    def __init__(
        self,
        problem: Problem,
        gap: float,
        deadline: float,
        progress: Callable[[Progress], None] | None,
        max_ratings: float,
        known: np.ndarray | None,
        pool: Threads,
    ) -> None:
        self.problem, self.gap, self.progress = problem, gap, progress
        self.relaxation = Relaxation(problem)
        self.front = Front(
            problem.objectives, self.relaxation.score_limits, gap, known, self.relaxation.stands_for
        )
        self.limits = Limits(deadline, max_ratings, self._report)
        self.workers = Workers(Bounder(), pool, self.limits.tick)
        self.partitions: list[Partition] = []
        self.heuristic = PrimalHeuristic(problem, self.front, self.partitions, self.workers)
        self.branches: list[Branch] | None = None
        self.round, self.hot, self._aim_is_met = 0, False, True
        self.aim = self._last_aim = math.inf  # the gap that this round works towards
        self._gap_before = math.inf  # proven in an earlier round; new tangents or sums may loosen some bounds
        self._shown: tuple[Archive, float, Progress] | None = None

    def run(self) -> tuple[list[np.ndarray], float, Stop | None, int]:
        """The fields of an `Outcome`."""
        stopped: Stop | None = None
        try:
            self._search()
        except Stopped as stop:
            stopped = stop.why
        except KeyboardInterrupt:
            stopped = "interrupted"
        finally:
            self.limits.close()
            self.workers.threads.close()
        scores, trains = self.front.kept
        found = [train[train[:, 0] >= 0] for train in trains[np.lexsort(scores[::-1])]]
        return found, self._proven_gap(), stopped, self.limits.ratings

    def _proven_gap(self) -> float:
        if self.branches is None:
            return math.inf
        return min(proven_gap(self.front, self.branches), self._gap_before)

    def _report(self) -> None:
        """The gap takes some work, so a state is used again while the front stays and it is fresh."""
        if not self.progress:
            return
        kept, now = self.front.kept, time.monotonic()
        if self._shown is None or self._shown[0] is not kept or now > self._shown[1] + _FRESH:
            gap = self._proven_gap() if len(self.front) else math.inf
            if self._shown and self._shown[2].gap is not None:
                gap = min(gap, self._shown[2].gap)
            points = points_of(self.problem.objectives, kept.scores)
            self._shown = kept, now, Progress(0.0, len(points), gap if gap < math.inf else None, points)
        self.progress(replace(self._shown[2], done=self.round / (self.round + 5)))

    def _search(self) -> None:
        _raise_mmap_threshold()
        self._plant()
        while self.branches:
            self.limits.check_work()
            aim = self.aim if self.relaxation.torques_are_known else _AIM_OF_GAP * self._gap_before
            self.heuristic.run(self.round, [own for own in self.branches if not self._can_finish(own)], aim)
            self.limits.grace = 0
            self._try_to_finish()
            self._split()
            if not self.round:
                self.heuristic.fill_first_front(self.branches)
            self._next_round()
            self._refine()

    def _plant(self) -> None:
        """Many option sets take seconds to trace, so a first front comes from a few of them."""
        partitions, previews = self.partitions, _PREVIEWS * (len(self.problem.sets) > _MANY_SETS)
        for index, options in enumerate(self.problem.sets):
            self.limits.tick()
            partitions.append(Partition(index, options))
            few = partitions[:2] + partitions[2:][-1:]
            if index and previews and not len(self.front) and (roots := self._roots(few)):
                self.heuristic.sample(roots, seed=0, batches=1)
                previews -= 1
        self.branches = self._roots(partitions)

    def _roots(self, partitions: list[Partition]) -> list[Branch]:
        window = math.log(self.problem.duty.window[0]), math.log(self.problem.duty.window[1])
        roots = [
            Branch(Graph(part, layers, window, self.workers), self.front)
            for stages in self.problem.topology.stage_counts
            for part in self.relaxation.branches()
            if (layers := layers_of(part, partitions, stages))
        ]

        def plant(branch: Branch) -> None:
            branch.graph.add_root_boxes()
            branch.tighten()

        self.workers.threads.map(plant, roots)
        return [branch for branch in roots if not branch.graph.is_empty]

    def _for_each(self, work: Callable[[Branch], list[Branch]]) -> None:
        """Replace each branch by those that `work` makes of it, side by side. The front stays as it is meanwhile."""
        done = self.workers.threads.map(work, sorted(self.branches or (), key=lambda own: -len(own.graph)))
        self.branches = [branch for parts in done for branch in parts if not branch.graph.is_empty]

    def _split(self) -> None:
        self.branches = [branch for branch in self.branches or () if branch.is_open]
        if self.branches:
            self.limits.check_work(sum(len(branch.graph) for branch in self.branches))
        self._gap_before = self._proven_gap() if self.problem.gearbox else self._gap_before
        by_gearbox = None
        if self.problem.gearbox:
            if not self.hot and 0 < self.round <= EARLY_ROUNDS:
                self.hot = needs_cooling(self.relaxation, self.front)
            by_gearbox = GearboxBranching(self.hot, self.round, self.heuristic.rater.rated)
        self._for_each(lambda branch: parts_of(branch, by_gearbox))

    def _next_round(self) -> None:
        assert self.branches is not None
        self.round += 1
        self._gap_before = self._proven_gap()
        self.aim = self.gap
        # Where each part of the ratio's window is a branch, all would hold the same waiting boxes
        if self.relaxation.torques_are_known and self.branches and (len(self.front) or self.front.known.size):
            self.aim = self._last_aim = next_aim(
                self.branches,
                self._gap_before,
                self._last_aim,
                is_met=self._aim_is_met,
                hurry=self.round > EARLY_ROUNDS,
            )
        if (1 if self.relaxation.torques_are_known else _GROWTH) * self._bytes > _FULL * MAX_BYTES:
            self.heuristic.run_last()
            raise Stopped("memory")

    @property
    def _bytes(self) -> int:
        return sum(branch.graph.bytes for branch in self.branches or ())

    def _refine(self) -> None:
        """Each branch may spend its share of the ratings and the memory that are left."""
        in_all, met = self._bytes, []
        left = min(self.limits.max_ratings - self.limits.ratings, (MAX_BYTES - in_all) / _BYTES_A_RATING)

        def refined(branch: Branch) -> list[Branch]:
            met.append(refine(branch, self.aim, left * branch.graph.bytes / in_all))
            return [branch]

        self._for_each(refined)
        self._aim_is_met = all(met)

    def _can_finish(self, branch: Branch) -> bool:
        return self.aim == self.gap and branch.graph.is_single

    def _try_to_finish(self) -> None:
        """Try to close the branches of single options by labelling, within budgets that end unlimited."""
        assert self.branches is not None
        for branch in filter(self._can_finish, self.branches):
            branch.keep_tight()
            budgets: list[float] = [50_000, max(4 * len(branch.graph), 200_000)]
            if all(boxes.level == FINEST_LEVEL for layer in branch.graph.boxes for boxes in layer):
                budgets.append(np.inf)
            prune_dominated = True
            while budgets and branch.bounds and not branch.graph.is_empty:
                labelling = Labelling(
                    branch.bounds, self.front, branch.test, budgets[0], prune_dominated=prune_dominated
                )
                labelling.run()
                if labelling.complete and labelling.settled:
                    branch.graph.boxes = [[]]  # proven to hold nothing better
                elif labelling.complete:
                    prune_dominated = False
                else:
                    budgets.pop(0)
                branch.tighten(branch.bounds.sums)
                self.limits.check_work()
        self.branches = [branch for branch in self.branches if not branch.graph.is_empty]
