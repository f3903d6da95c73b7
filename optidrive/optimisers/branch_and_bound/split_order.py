"""Which boxes to split next: those whose splitting tightens the bounds most for its work. It changes only the speed.

A box's bounds fall short in proportion to its width, and to its layer's share of the objectives. A train through a
coarse box has that slack whatever its other boxes are, so within a layer the coarsest go first.
"""

import numpy as np

from optidrive.optimisers.branch_and_bound.graph import Graph
from optidrive.optimisers.branch_and_bound.partition import SINGLE_LEVEL

_FINEST_AHEAD = 8  # the level that single options may reach while others are not yet single
_PARTS_LEFT = 3  # of a box that is split, as a rule
_CALL = 300  # boxes that take as long to split as the call itself
_PRICE_A_LEVEL = 2.5
_NEARLY_CHEAPEST = 1.5
_STEP_SHARE, _LEAST_STEP = 0.1, 1500  # of the boxes, and so many more, are worth a new pass over the graph
_STRIDE = 16  # of the boxes that tell a layer's share


def next_levels(graph: Graph) -> dict[int, int]:
    """For some positions, the level to which their coarser boxes are to be split; none if all are single options."""
    choices = []
    for position, (layer, share) in enumerate(zip(graph.boxes, _shares(graph), strict=True)):
        work = 0
        for level in range(min(boxes.level for boxes in layer), _FINEST_AHEAD):
            work = _PARTS_LEFT * work + sum(len(boxes) for boxes in layer if boxes.level == level)
            choices.append(((work + _CALL) * _PRICE_A_LEVEL**level / share, work, position, level))
    if not any(level < SINGLE_LEVEL for *_, level in choices):
        return {}
    levels, total, enough = {}, 0, _STEP_SHARE * len(graph) + _LEAST_STEP
    for price, work, position, level in sorted(choices):
        if price > _NEARLY_CHEAPEST * min(choices)[0] and total + work > enough:
            break
        levels[position], total = level + 1, total + work
    return levels


def _shares(graph: Graph) -> np.ndarray:
    """Each layer's greatest share of any objective."""
    count = len(graph.relaxation.problem.objectives)
    samples = (np.hstack([boxes.scores[:count, ::_STRIDE] for boxes in layer]) for layer in graph.boxes)
    means = np.array([np.abs(scores).mean(axis=1, dtype=float) for scores in samples])
    return np.fmax(np.fmax.reduce(means / means.sum(axis=0), axis=1), 1e-3)
