"""Rates the whole trains that their bounds cannot rule out, and offers them to the front."""

import math
from functools import partial
from itertools import count

import numpy as np

from optidrive.optimisers.branch_and_bound.graph import Graph
from optidrive.optimisers.pareto import Front, non_dominated
from optidrive.relaxation.train_bounds import train_bounds

_AT_ONCE, _IN_A_THREAD = 6000, 3000  # trains; a gearbox takes some 50 kB while it is rated
_BOUNDED_IN_A_THREAD = 10_000  # trains
_MAX_PEELED, _FEW_TRAINS = 2, 100


def rate_trains(graph: Graph, front: Front, lower_bounds: np.ndarray, trains: np.ndarray) -> np.ndarray:
    """Returns the `lower_bounds` [tracked metric, train] of those that had to be rated.

    Those with the best bounds go first: they may dominate the others' bounds.
    """
    matter = front.unbeaten(lower_bounds)
    lower_bounds, trains, rated = lower_bounds[:, matter], trains[matter], [lower_bounds[:, :0]]
    if graph.relaxation.problem.gearbox and len(trains) > _FEW_TRAINS:
        lower_bounds, trains = _bounded_as_trains(graph, lower_bounds, trains)
    for peeled in count():
        matter = front.unbeaten(lower_bounds)
        lower_bounds, trains = lower_bounds[:, matter], trains[matter]
        if len(trains) == 0:
            break
        peel = peeled < _MAX_PEELED and len(trains) > _IN_A_THREAD
        best = non_dominated(front.closest(lower_bounds)) if peel else np.arange(min(len(trains), _AT_ONCE))
        _offer(graph, front, trains[best])
        rated.append(lower_bounds[:, best])
        lower_bounds, trains = np.delete(lower_bounds, best, axis=1), np.delete(trains, best, axis=0)
    return np.hstack(rated)


def _bounded_as_trains(
    graph: Graph, lower_bounds: np.ndarray, trains: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Those that may still pass, with closer bounds."""
    relaxation, (_, threads, tick) = graph.relaxation, graph.workers
    found = threads.map(partial(train_bounds, relaxation), _pieces(trains, _BOUNDED_IN_A_THREAD))
    closer, admitted = (np.hstack(own) for own in zip(*found, strict=True))
    lower_bounds = np.vstack([np.fmax(lower_bounds[: len(closer)], closer), lower_bounds[len(closer) :]])
    tick(0)
    return lower_bounds[:, admitted], trains[admitted]


def _offer(graph: Graph, front: Front, trains: np.ndarray) -> None:
    (_, threads, tick), pieces = graph.workers, _pieces(trains, _IN_A_THREAD)
    rate = partial(graph.relaxation.problem.evaluate, pause=lambda: tick(0))
    for piece, (scores, passing) in zip(pieces, threads.map(rate, pieces), strict=True):
        front.offer(scores[:, passing], piece[passing])
    tick(trains.shape[0] * trains.shape[1])


def _pieces(trains: np.ndarray, most: int) -> list[np.ndarray]:
    return np.array_split(trains, math.ceil(len(trains) / most))
