"""Index arithmetic that the searches share."""

from collections.abc import Iterator

import numpy as np


def spread(starts: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For ranges given by start and length: the range that each member belongs to, and the member."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - (np.cumsum(counts) - counts))[owner]


def batches(weights: np.ndarray, most: int) -> Iterator[slice]:
    """Runs of items that weigh about `most` together."""
    total = np.cumsum(weights)
    start = 0
    while start < len(total):
        before = total[start - 1] if start else 0
        stop = max(int(np.searchsorted(total, before + most, "right")), start + 1)
        yield slice(start, stop)
        start = stop


def in_turns(values: np.ndarray, count: int) -> np.ndarray:
    """The first `count` columns in order, when each row in turn picks the least that is left."""
    count = min(count, values.shape[1])
    depth = min(4 * count // len(values) + 1, count)
    while True:
        limits = np.partition(values, depth - 1, axis=1)[:, depth - 1]
        turns = np.full(values.shape[1], values.size)
        for number, (row, limit) in enumerate(zip(values, limits, strict=True)):
            least = np.flatnonzero(~(row > limit))
            least = least[row[least].argsort()[:depth]]
            turns[least] = np.minimum(turns[least], np.arange(len(least)) * len(values) + number)
        if len(picked := np.flatnonzero(turns < values.size)) >= count:
            return picked[turns[picked].argsort()[:count]]
        depth = min(3 * depth, count)
