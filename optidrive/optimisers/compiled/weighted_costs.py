"""Costs under many weighted sums at once: least costs, steps of shortest paths, and the pruning test.

A table of costs is [key, weighted sum], with a multiple of `LANES` sums. `weights` is [tracked metric, weighted sum],
filled up to a multiple of `BATCH` sums, and the `scores` [tracked metric, item] are finite. `costs` is room for a row
of `weights`. If `bottleneck` is the number of a metric and not -1, the first sum joins by maximum, and an item above a
sum's cap in that metric costs infinity.
"""

from typing import Any

import numpy as np
from numba import float32, uint64

from optidrive.optimisers.compiled.jit import inlined, kernel
from optidrive.optimisers.compiled.lanes import (
    LANES,
    above,
    greatest,
    infinite_if_above,
    least,
    load,
    plus,
    spread,
    store,
    times,
    times_plus,
    with_first,
)

WORD = 64  # blocks of local upper bounds that are tested together, as the bits of one integer
BATCH = 4 * LANES  # sums that are worked out side by side
_ARCS = "i4[:, ::1], f4[:, ::1], i4[:, ::1]"
_SUMS = "f4[:, ::1], f4[::1], i8"


@inlined
def _weigh(
    weights: np.ndarray, caps: np.ndarray, bottleneck: int, scores: np.ndarray, item: int, costs: np.ndarray
) -> None:
    """Fill `costs` with an item's under every sum."""
    for row in range(0, weights.shape[1], BATCH):
        a = b = c = d = spread(float32(0))
        for metric in range(len(weights)):
            score, at = spread(scores[uint64(metric), uint64(item)]), metric * weights.shape[1] + row
            a = times_plus(score, load(weights, at), a)
            b = times_plus(score, load(weights, at + LANES), b)
            c = times_plus(score, load(weights, at + 2 * LANES), c)
            d = times_plus(score, load(weights, at + 3 * LANES), d)
        store(costs, row, a)
        store(costs, row + LANES, b)
        store(costs, row + 2 * LANES, c)
        store(costs, row + 3 * LANES, d)
    for row in range(0, len(caps) if bottleneck >= 0 else 0, LANES):
        capped = infinite_if_above(spread(scores[bottleneck, item]), load(caps, row))
        store(costs, row, plus(load(costs, row), capped))


@kernel(f"void({_SUMS}, f4[:, ::1], i4[::1], f4[::1], f4[:, ::1])")
def lower_by_key(
    weights: np.ndarray,
    caps: np.ndarray,
    bottleneck: int,
    scores: np.ndarray,
    keys: np.ndarray,
    costs: np.ndarray,
    table: np.ndarray,
) -> None:
    """Lower each item's row of `table` to the item's costs."""
    for item in range(len(keys)):
        _weigh(weights, caps, bottleneck, scores, item, costs)
        for row in range(0, len(caps), LANES):
            at = keys[item] * len(caps) + row
            store(table, at, least(load(table, at), load(costs, row)))


@inlined
def _joined(first: Any, second: Any, by_maximum: bool) -> Any:
    """The costs of two parts of a train together. `by_maximum` holds for the first lane alone."""
    return with_first(plus(first, second), greatest(first, second)) if by_maximum else plus(first, second)


@inlined
def _least_in(table: np.ndarray, state: int, first: int, last: int, row: int) -> Any:
    """Over some buckets of a table [state, bucket, sum]. Those beyond its ends count as its spare ones."""
    _, buckets, rows = table.shape
    found = spread(float32(np.inf))
    for bucket in range(min(max(first, 0), buckets - 1), min(max(last, 0), buckets - 1) + 1):
        found = least(found, load(table, (state * buckets + bucket) * rows + row))
    return found


@inlined
def _lower_in(table: np.ndarray, state: int, first: int, last: int, row: int, costs: Any) -> None:
    _, buckets, rows = table.shape
    for bucket in range(min(max(first, 0), buckets - 1), min(max(last, 0), buckets - 1) + 1):
        at = (state * buckets + bucket) * rows + row
        store(table, at, least(load(table, at), costs))


@kernel(f"void({_ARCS}, f4[:, :, ::1], f4[:, :, ::1], i8)")
def lower_forwards(
    ends: np.ndarray,
    costs: np.ndarray,
    moves: np.ndarray,
    behind: np.ndarray,
    reached: np.ndarray,
    bottleneck: int,
) -> None:
    """Lower the costs `reached` after a layer to those `behind` it plus an arc's, both as [state, bucket, sum].

    An arc starts in the buckets from `ends[0]` to `ends[1]`, and ends in those from `ends[2]` to `ends[3]`. It can
    make each of the `moves` [move, state before/after].
    """
    for arc in range(len(costs)):
        for move in range(len(moves) if costs[arc, 0] < np.inf else 0):
            for row in range(0, costs.shape[1], LANES):
                before = _least_in(behind, moves[move, 0], ends[0, arc], ends[1, arc], row)
                total = _joined(before, load(costs, arc * costs.shape[1] + row), row == 0 <= bottleneck)
                _lower_in(reached, moves[move, 1], ends[2, arc], ends[3, arc], row, total)


@kernel(f"void({_ARCS}, f4[:, :, ::1], f4[:, :, ::1], f4[:, :, ::1], f4[:, ::1], i8)")
def lower_backwards(
    ends: np.ndarray,
    costs: np.ndarray,
    moves: np.ndarray,
    behind: np.ndarray,
    onward: np.ndarray,
    ahead: np.ndarray,
    completion: np.ndarray,
    bottleneck: int,
) -> None:
    """Lower the costs `ahead` of a layer to an arc's plus those `onward` from it, and each arc's `completion` to
    those `behind` plus those `onward`. The arcs are as for `lower_forwards`."""
    for arc in range(len(costs)):
        for move in range(len(moves) if costs[arc, 0] < np.inf else 0):
            for row in range(0, costs.shape[1], LANES):
                at, by_maximum = arc * costs.shape[1] + row, row == 0 <= bottleneck
                before = _least_in(behind, moves[move, 0], ends[0, arc], ends[1, arc], row)
                after = _least_in(onward, moves[move, 1], ends[2, arc], ends[3, arc], row)
                total = _joined(load(costs, at), after, by_maximum)
                _lower_in(ahead, moves[move, 0], ends[0, arc], ends[1, arc], row, total)
                store(completion, at, least(load(completion, at), _joined(before, after, by_maximum)))


@kernel(
    f"i8({_SUMS}, f4[:, ::1], i4[::1], f4[:, ::1], i4[::1], f4[:, ::1], i4[::1], f4[:, ::1], f4[:, :, ::1], "
    "f4[::1], i4[::1])"
)
def passing(
    weights: np.ndarray,
    caps: np.ndarray,
    bottleneck: int,
    scores: np.ndarray,
    items: np.ndarray,
    first: np.ndarray,
    first_keys: np.ndarray,
    second: np.ndarray,
    second_keys: np.ndarray,
    limits: np.ndarray,
    by_word: np.ndarray,
    costs: np.ndarray,
    passed: np.ndarray,
) -> int:
    """List in `passed` the `items` that are within all `limits` [block, sum] of some block, and return their count.

    An item's rows of the tables `first` and `second` are added, where these have keys; it fails if a row's first
    cost is infinite. `by_word` has the limits again as [word, sum, block of that word].
    """
    rows, count, likely = len(caps), 0, 0
    for item in items:
        a = first_keys[item] if len(first_keys) else 0
        b = second_keys[item] if len(second_keys) else 0
        if not (first[a, 0] < np.inf and second[b, 0] < np.inf):
            continue
        _weigh(weights, caps, bottleneck, scores, item, costs)
        for row in range(0, rows, LANES):
            others = plus(load(first, a * rows + row), load(second, b * rows + row))
            store(costs, row, plus(load(costs, row), others))
        if bottleneck >= 0:
            costs[0] = max(scores[bottleneck, item], first[a, 0], second[b, 0])
        beyond = 0
        for row in range(0, rows, LANES):  # neighbours tend to pass at the same block
            beyond |= above(load(costs, row), load(limits, likely * rows + row))
        for word in range(len(by_word) if beyond else 0):
            closed = 0
            for place in range(by_word.shape[1]):
                at, cost = (word * by_word.shape[1] + place) * WORD, spread(costs[place])
                for lane in range(0, WORD, LANES):
                    closed |= above(cost, load(by_word, at + lane)) << lane
                if place & 3 == 3 and closed == -1:
                    break
            if closed != -1:
                likely, beyond = word * WORD, 0
                while closed & 1:
                    likely, closed = likely + 1, closed >> 1
                likely = min(likely, len(limits) - 1)
                break
        passed[count] = item
        count += beyond == 0
    return count


@kernel("void(f4[:, ::1], i4[::1], f4[:, ::1], f4[:, ::1])")
def greatest_products(costs: np.ndarray, rows: np.ndarray, factors: np.ndarray, found: np.ndarray) -> None:
    """`found[item, lane]` is the greatest `costs[item, row] * factors[row, lane]` of these `rows` that is a number."""
    for item in range(len(costs)):
        most = spread(float32(-np.inf))
        for row in rows:
            most = greatest(most, times(spread(costs[item, row]), load(factors, row * LANES)))
        store(found, item * LANES, most)
