"""When and where the search looks for better trains. A better front prunes more; nothing here can lose a train."""

import math
from collections.abc import Sequence

import numpy as np

from optidrive.drivetrain.problem import Problem
from optidrive.optimisers.branch_and_bound.branch import Branch
from optidrive.optimisers.branch_and_bound.candidates import (
    CandidateRater,
    candidates_in,
    extreme_candidates_in,
)
from optidrive.optimisers.branch_and_bound.graph import Workers
from optidrive.optimisers.branch_and_bound.neighbours import promising_neighbours
from optidrive.optimisers.branch_and_bound.partition import Partition
from optidrive.optimisers.pareto import Front

EARLY_ROUNDS = 3  # in which the front and the bounds are still rough
_SOME_GAIN = 0.01  # of the front
_PAUSE, _LONG_PAUSE = 2, 3  # rounds from one run to the next: after some gain, and after less
_NEAR_END = 0.1  # an aim below which a better front spares most boxes
_WIDE_ENOUGH, _LARGE_ENOUGH = 0.5, 50_000  # to sample a branch: its share of the widest gap, or its boxes
_ALWAYS_SAMPLED, _TURNS = 6, 4  # of many branches, those further down take turns
_BATCHES, _MORE_NEAR_END, _BRANCHES_A_BATCH = (1, 2, 3), 3, 5  # of exact ratings; the first are by round
_THIN_FRONT = 3  # designs
_FEW_STAGES = 3  # with more, the front's extreme is hard to find
_FORGOTTEN = 0.4  # each time, of how far the bounds were found to fall short
_VERY_LARGE, _LARGE_IF_LOOSE = 3_000_000, 400_000  # boxes; from then on a local search is worth its time
_PASSES, _LAST_PASSES = 4, 24  # of the local search at the most: in such a search, and when it must give up


class PrimalHeuristic:
    def __init__(
        self, problem: Problem, front: Front, partitions: Sequence[Partition], workers: Workers
    ) -> None:
        self.problem, self.front, self.partitions, self.threads = problem, front, partitions, workers.threads
        self.rater = CandidateRater(problem, front, workers.tick)
        self._last_round, self._pause, self._is_near_end = -1, 1, False

    def run(self, round: int, branches: Sequence[Branch], aim: float) -> None:
        """In these branches, given the last aim. In a pause, only where single options stood in its way."""
        if aim < _NEAR_END and not self._is_near_end:
            self._is_near_end, self._pause = True, 0
        if len(self.front) and round - self._last_round < self._pause:
            stuck = [own for own in branches if own.in_the_way and own.in_the_way.is_single]
            self.sample(stuck, round, len(stuck) + 1)
            return
        before, self._last_round = self.front.kept.scores, round
        chosen = _worth_sampling(branches, round)
        batches = _BATCHES[min(round, len(_BATCHES) - 1) if len(self.front) or not round else -1]
        self.rater.forget(1 if round <= EARLY_ROUNDS else _FORGOTTEN)
        self.sample(
            chosen, round, batches + len(chosen) // _BRANCHES_A_BATCH + _MORE_NEAR_END * self._is_near_end
        )
        large = _LARGE_IF_LOOSE if self.rater.bounds_are_loose else _VERY_LARGE
        if round >= EARLY_ROUNDS and sum(len(branch.graph) for branch in branches) > large:
            self._search_near_front(_PASSES)
        self._pause = 1 if not round else _PAUSE if self.front.gain_over(before) > _SOME_GAIN else _LONG_PAUSE

    def fill_first_front(self, branches: Sequence[Branch]) -> None:
        """After the first split. Against a front of one or two designs, most boxes would be split in vain."""
        if 0 < len(self.front) < _THIN_FRONT:
            self.sample(branches, seed=1, batches=_BATCHES[-1])

    def sample(self, branches: Sequence[Branch], seed: int, batches: int) -> None:
        """Offer the front the best candidates in these branches, in so many `batches` of exact ratings."""
        found = self.threads.map(lambda branch: candidates_in(branch, seed, self._is_near_end), branches)
        hard = [own for own in branches if own.is_large or len(own.graph.layers) > _FEW_STAGES]
        if self.problem.gearbox and len(self.front):
            found += self.threads.map(lambda branch: extreme_candidates_in(branch, seed), hard)
        self.rater.rate([own for part in found for own in part], batches)

    def run_last(self) -> None:
        """For a search that can prove no more."""
        self._search_near_front(_LAST_PASSES)

    def _search_near_front(self, most_passes: int) -> None:
        """Until a few passes in a row gain next to nothing."""
        random, idle = np.random.default_rng([self._last_round, most_passes]), 0
        for _ in range(most_passes if self.problem.gearbox and len(self.front) else 0):
            before = self.front.kept.scores
            for trains in promising_neighbours(self.problem, self.front, self.partitions, random):
                self.rater.offer(trains)
            idle = 0 if self.front.gain_over(before) > _SOME_GAIN / 2 else idle + 1
            if idle > most_passes // 8:
                return


def _worth_sampling(branches: Sequence[Branch], round: int) -> Sequence[Branch]:
    """Those that may improve the front most."""
    if len(branches) < 2:
        return branches
    gaps = [math.log1p(branch.gap()) for branch in branches]
    wide = _WIDE_ENOUGH * max((gap for gap in gaps if gap < math.inf), default=0)
    ranked = sorted(zip(gaps, branches, strict=True), key=lambda own: -own[0])
    chosen = [branch for gap, branch in ranked if gap >= wide or len(branch.graph) > _LARGE_ENOUGH]
    return chosen[:_ALWAYS_SAMPLED] + chosen[_ALWAYS_SAMPLED + round // 2 % _TURNS :: _TURNS]
