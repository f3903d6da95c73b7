"""Candidates for the front: found in small graphs of single options, which are bred from round to round."""

from collections import deque
from collections.abc import Callable

import numpy as np

from optidrive.drivetrain.problem import SET, Problem
from optidrive.optimisers.branch_and_bound.branch import Branch
from optidrive.optimisers.branch_and_bound.labelling import WORTH_RATING, Labelling
from optidrive.optimisers.branch_and_bound.lower_bounds import LowerBounds, passing_part
from optidrive.optimisers.branch_and_bound.multipliers import tuned
from optidrive.optimisers.branch_and_bound.pruning import PruningTest
from optidrive.optimisers.branch_and_bound.sampling import offspring
from optidrive.optimisers.branch_and_bound.weighted_sums import WeightedSums
from optidrive.optimisers.pareto import Archive, Front, non_dominated, padded, shortlist

_SHORTLIST = 500  # trains that are rated at a time
_POPULATION = 1500, 5000  # the least and the most options that are drawn for a layer
_ELITE = 12  # one in so many of them is kept
_TUNED_ON = 4  # and one in so many takes part in tuning and labelling
_BOXES_A_GENERATION, _GENERATIONS = 40_000, 3
_NEAR_EXTREME, _EXTREME_SUMS = 1.02, 8  # times the front's least; and about how many sums serve there
_LOOKED_AT = 20_000  # boxes of an entry
_WORTH_EXPECTING = 0.15  # of the gap
_GREATEST_EXCESS, _FAILED_EXCESS = 1.3, 1.03
_RECENT = 8  # batches
_BUDGET = 10_000  # of the labelling pass

Candidates = list[tuple[np.ndarray, np.ndarray]]
"""Some lower bounds [tracked metric, train] and their trains."""


def candidates_in(branch: Branch, seed: int, thorough: bool) -> Candidates:
    """Trains that may improve the front. The branch's `elite` is bred on, and its `multipliers` are tuned on it."""
    size, random, front = len(branch.graph), np.random.default_rng(seed), branch.front
    count, source = int(np.clip(size // 10, *_POPULATION)) * _effort(front), branch.in_the_way or branch.graph
    for generation in range(_GENERATIONS if thorough else min(1 + size // _BOXES_A_GENERATION, _GENERATIONS)):
        part = offspring(source, branch.elite, count, random, fresh=generation == 0)
        if part.is_empty:
            return []
        part = LowerBounds(part, branch.sums).elite(count // _TUNED_ON)
        if branch.sums.surrogates:
            branch.multipliers = tuned(part, branch.sums)
        bounds = LowerBounds(part, branch.sums)
        branch.elite = bounds.elite(count // _ELITE).boxes
    return _labelled(bounds, front, front.local_upper_bounds(WORTH_RATING * front.gap))


def extreme_candidates_in(branch: Branch, seed: int) -> Candidates:
    """Trains that may beat the front's best in the first objective, bred in the branch's `extreme_elite`.

    They stand at the edge of many checks at once, and a sample for the whole front seldom holds them.
    """
    front, random, count = branch.front, np.random.default_rng([seed, 1]), _POPULATION[1]
    upper_bounds = front.local_upper_bounds(WORTH_RATING * front.gap)
    upper_bounds = upper_bounds[:, upper_bounds[0] <= _NEAR_EXTREME * upper_bounds[0].min()]
    assert branch.bounds
    thinned = branch.graph.for_each(
        lambda boxes: boxes.take(np.arange(0, len(boxes), len(boxes) // _LOOKED_AT + 1))
    )
    source = passing_part(branch.graph.with_boxes(thinned), PruningTest(branch.bounds.sums, upper_bounds))
    if source.is_empty:
        return []
    sums = WeightedSums(source.relaxation, upper_bounds, _EXTREME_SUMS, branch.multipliers)
    for generation in range(_GENERATIONS):
        part = offspring(source, branch.extreme_elite, count, random, fresh=generation < _GENERATIONS - 1)
        if part.is_empty:
            return []
        bounds = LowerBounds(part, sums)
        branch.extreme_elite = bounds.elite(count // _ELITE).boxes
    return _labelled(LowerBounds(bounds.elite(count // _TUNED_ON), sums), front, upper_bounds)


def _labelled(bounds: LowerBounds, front: Front, upper_bounds: np.ndarray) -> Candidates:
    test = PruningTest(bounds.sums, upper_bounds)
    bounds.prune(test)
    if bounds.graph.is_empty:
        return []
    labelling = Labelling(bounds, front, lambda: test, _BUDGET * _effort(front), exhaustive=False)
    labelling.run()
    return labelling.candidates


class CandidateRater:
    """Offers a front the best candidates. It learns how far the bounds of each choice of option sets fall short."""

    def __init__(self, problem: Problem, front: Front, tick: Callable[[int], None]) -> None:
        self.problem, self.front, self.tick = problem, front, tick
        self.rated = front.kept  # the best of each batch that passed, on the front or not
        self._excess: dict[bytes, np.ndarray] = {}  # exact scores over their bounds, by objective
        self._shortfalls: deque[float] = deque(maxlen=_RECENT)

    @property
    def bounds_are_loose(self) -> bool:
        """Whether, in most of the last batches, even the closest bounds fell short by more than the gap."""
        return bool(self._shortfalls) and float(np.median(self._shortfalls)) > self.front.gap

    def forget(self, share: float) -> None:
        """Of what it has learnt, since bounds grow closer."""
        self._excess = {sets: excess ** (1 - share) for sets, excess in self._excess.items()}

    def rate(self, candidates: Candidates, batches: int) -> None:
        """A gearbox's rating costs much for each batch of trains with the same option sets, however small.

        So only the few `batches` that promise most are rated.
        """
        if not any(len(trains) for _, trains in candidates):
            return
        front, effort = self.front, _effort(self.front)
        bounds = front.closest(np.hstack([own for own, _ in candidates]))
        trains = np.concatenate([padded(own) for _, own in candidates])
        sets, batch = np.unique(trains[:, :, SET], axis=0, return_inverse=True)
        excess = np.array([self._excess.get(own.tobytes(), np.ones(len(bounds))) for own in sets])
        expected = bounds * excess[batch.ravel()].T
        chosen, ranks = shortlist(expected, _SHORTLIST * effort)
        batch, gains = batch.ravel()[chosen], np.clip(front.gains(expected[:, chosen]), 0, 1)
        worth = np.bincount(batch, (gains / (1 + ranks)) ** 2)
        best = np.argsort(-worth, kind="stable")[: batches * effort if self.problem.gearbox else None]
        for number in best:
            own = chosen[batch == number]
            own = own[front.gains(expected[:, own]) > _WORTH_EXPECTING * front.gap]
            if len(own):
                self._rate_batch(trains[own], bounds[:, own])

    def offer(self, trains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Rate trains with the same option sets; their scores [objective, train], and which pass."""
        scores, passing = self.problem.evaluate(trains, lambda: self.tick(0))
        self.front.offer(scores[:, passing], trains[passing])
        scores = scores[: len(self.front.objectives)]
        best = np.flatnonzero(passing)[non_dominated(scores[:, passing])]
        self.rated = Archive(
            np.hstack([self.rated.scores, scores[:, best]]),
            np.concatenate([self.rated.trains, padded(trains[best])]),
        )
        self.tick(trains.shape[0] * trains.shape[1])
        return scores, passing

    def _rate_batch(self, trains: np.ndarray, bounds: np.ndarray) -> None:
        sets = trains[0, :, SET]
        scores, passing = self.offer(trains[:, : np.count_nonzero(sets >= 0)])
        excess = np.fmin(np.fmax(scores / bounds, 1), _GREATEST_EXCESS)[:, passing]
        before = self._excess.get(sets.tobytes(), np.ones(len(bounds)))
        self._excess[sets.tobytes()] = excess.min(axis=1) if passing.any() else before * _FAILED_EXCESS
        self._shortfalls.append(float(excess.max(axis=0).min(initial=_GREATEST_EXCESS)) - 1)


def _effort(front: Front) -> int:
    """A front of three objectives has far more designs."""
    return max(len(front.objectives) - 1, 1)
