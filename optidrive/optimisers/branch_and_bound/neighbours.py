"""Trains near those of the front, for searches whose bounds are too loose to point at the best trains.

Near one train, the exact scores differ about as the bounds do, however far below them those lie.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from optidrive.drivetrain.problem import SET, SHAPE, SIZE, Problem
from optidrive.optimisers.branch_and_bound.partition import SINGLE_LEVEL, Partition, Tree
from optidrive.optimisers.branch_and_bound.sampling import neighbour
from optidrive.optimisers.pareto import Front, shortlist
from optidrive.relaxation.relaxation import Relaxation

_CHOICES = 3  # of option sets, in one call
_DRAWS, _SHORTLIST = 40_000, 500  # trains
_WIDEST_STEP = 0.06  # of the gain that is expected: farther on, the bounds mislead again


def promising_neighbours(
    problem: Problem, front: Front, partitions: Sequence[Partition], random: np.random.Generator
) -> Iterator[np.ndarray]:
    """Batches of trains with the same option sets: those of the front's first train, and of some others."""
    scores, trains = front.kept
    choices, choice = np.unique(trains[:, :, SET], axis=0, return_inverse=True)
    drawn = [scores[0].argmin(), *random.permutation(len(trains))]
    for number in list(dict.fromkeys(choice.ravel()[drawn].tolist()))[:_CHOICES]:
        own, sets = choice.ravel() == number, choices[number][choices[number] >= 0]
        parents = trains[own, : len(sets)]
        children, parent = _mutated(problem, parents, [partitions[index] for index in sets], random)
        bounds, passing = _bounds(problem, parents[0], np.concatenate([parents, children]))
        expected = bounds[:, len(parents) :] * (scores[:, own] / bounds[:, : len(parents)])[:, parent]
        gains = np.where(passing[len(parents) :], front.gains(expected), -1)
        better = np.flatnonzero((gains > 0) & (gains < _WIDEST_STEP * random.random(len(gains))))
        if len(better):
            yield children[better[shortlist(expected[:, better], _SHORTLIST)[0]]]


def _mutated(
    problem: Problem, parents: np.ndarray, partitions: Sequence[Partition], random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Distinct trains that have the ratio, and the parent of each. About two stages of each are moved."""
    parent = random.integers(len(parents), size=_DRAWS)
    children, log_ratio = parents[parent], np.zeros(_DRAWS)

    def move(tree: Tree, rows: np.ndarray, levels: tuple[int, ...]) -> np.ndarray:
        places = np.empty(len(tree.rows), np.int64)
        places[tree.rows] = np.arange(len(places))
        return tree.rows[neighbour(tree, places[rows], levels, random)]

    for stage, partition in zip(children.transpose(1, 0, 2), partitions, strict=True):
        moved = random.random(_DRAWS) < 1.6 / len(partitions)
        stage[moved, SHAPE] = move(partition.shapes, stage[moved, SHAPE], (1, 2, 3, 4, SINGLE_LEVEL))
        stage[moved, SIZE] = move(partition.sizes, stage[moved, SIZE], (-1, 0, SINGLE_LEVEL))
        log_ratio += partition.log_ratios[stage[:, SHAPE]]
    least, most = np.log(problem.duty.window)
    fitting = np.flatnonzero((log_ratio >= least) & (log_ratio <= most))
    hashes = children[fitting].reshape(len(fitting), parents[0].size) @ random.integers(
        1 << 40, size=parents[0].size
    )
    distinct = fitting[np.unique(hashes, return_index=True)[1]]
    return children[distinct], parent[distinct]


def _bounds(problem: Problem, near: np.ndarray, trains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[objective, train] with the tangent at one train, and whether each stage passes on its own."""
    relaxation = Relaxation(problem)
    housed = relaxation.by_housing([[problem.sets[index]] for index in near[:, SET]])
    relaxation = housed[0][0].tangent_at(near) if housed else relaxation
    bounds, passing = np.zeros((len(problem.objectives), len(trains))), np.ones(len(trains), bool)
    for rows, stage in problem.stages_of(trains):
        housing = relaxation.housing(stage)
        passing[rows] &= relaxation.admits(stage, len(rows), housing)
        least = relaxation.lower_bounds(stage, housing)
        for row, objective, own in zip(bounds, problem.objectives, least, strict=False):
            row[rows] = objective.combine([row[rows], own])
    return bounds, passing
