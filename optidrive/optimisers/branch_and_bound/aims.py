"""The aim of a round: a gap, wider than the one asked for, that it sets out to prove. Aims change only the speed."""

import math
from collections.abc import Sequence

import numpy as np

from optidrive.optimisers.branch_and_bound.branch import Branch
from optidrive.optimisers.branch_and_bound.partition import SINGLE_LEVEL

_USUAL, _AT_MOST = 0.5, 0.7  # an aim over the gap that is reached, both as ln(1 + gap)
_AS_GOOD_AS_GAP = 1.25  # gaps
_WIDEST_GAP = 4.0  # a wider one counts as this
_NEAR_GAP, _SMALLEST_AIM = 2.5, 0.01  # an aim within so many gaps, or below this, is the gap itself
_FEWEST_URGENT, _MANY_URGENT = 15_000, 300_000  # boxes
_URGENT_SHARE = 0.2  # of all boxes may be urgent, even if that is more than many
_SAMPLE, _HALVINGS = 1500, 6
_GREATEST_AIM = 5.0  # ln(1 + gap)


def next_aim(
    branches: Sequence[Branch], proven: float, last_aim: float, *, is_met: bool, hurry: bool
) -> float:
    """The last aim `is_met` if only single options stand in its way, whatever is `proven`."""
    gap, reached = branches[0].front.gap, math.log1p(min(proven, _WIDEST_GAP))
    if not is_met and last_aim < proven:
        return last_aim
    reached = min(reached, math.log1p(last_aim))
    aim = math.expm1(_USUAL * reached)
    aim = aim if aim > max(_NEAR_GAP * gap, _SMALLEST_AIM) else gap
    aim = min(_affordable(branches, aim, hurry), math.expm1(_AT_MOST * reached))
    return aim if aim > _AS_GOOD_AS_GAP * gap else gap


def _affordable(branches: Sequence[Branch], aim: float, hurry: bool) -> float:
    """The aim, or the nearest one at which neither too many boxes are urgent at once nor, in a `hurry`, too few.

    A sample of the boxes tells their count.
    """
    coarse = [[b for layer in own.graph.boxes for b in layer if b.level < SINGLE_LEVEL] for own in branches]
    count = sum(len(boxes) for entries in coarse for boxes in entries)
    fewest = _FEWEST_URGENT if hurry else _FEWEST_URGENT // 5
    if count <= fewest:
        return branches[0].front.gap
    most = max(_URGENT_SHARE * sum(len(branch.graph) for branch in branches), _MANY_URGENT)
    stride, samples = count // _SAMPLE + 1, []
    for branch, entries in zip(branches, coarse, strict=True):
        drawn = [
            boxes.take(np.arange(37 * i % stride, len(boxes), stride)) for i, boxes in enumerate(entries)
        ]
        if branch.bounds and any(map(len, drawn)):
            costs = [
                branch.bounds.sums.costs(boxes.scores, (boxes.completion, boxes.cell)) for boxes in drawn
            ]
            samples.append((branch, np.concatenate(costs)))

    def urgent(log_aim: float) -> int:
        tests = ((branch.test(math.expm1(log_aim)), costs) for branch, costs in samples)
        return stride * sum(test.count_passing(costs) for test, costs in tests)

    low = high = math.log1p(aim)
    if fewest * hurry <= (at_aim := urgent(low)) <= most:
        return aim
    least = math.log1p(branches[0].front.gap)
    low, high, wanted = (low, _GREATEST_AIM, most) if at_aim > most else (least, high, fewest)
    for _ in range(_HALVINGS):
        middle = math.sqrt(max(low, 1e-3) * high)
        low, high = (middle, high) if urgent(middle) >= wanted else (low, middle)
    return math.expm1(low) if low > least else branches[0].front.gap
