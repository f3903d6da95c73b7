"""The steps of a trace that some results need, ready to run on many items."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from optidrive.optimisers.compiled.interpreter import BLOCK, run, schedule
from optidrive.optimisers.compiled.lanes import aligned
from optidrive.traced import Trace


class Rows(NamedTuple):
    """A table in one run of `values`, and for each item where its row `starts` there.

    A row has the least of each column, and the greatest from `greatest_at` on.
    """

    values: np.ndarray
    starts: np.ndarray
    greatest_at: int = 0


class Program:
    """`results` are traced values of the `trace`, or numbers."""

    def __init__(self, trace: Trace, results: Sequence[Any]) -> None:
        wanted = np.array([trace.traced(result).step for result in results], np.int32)
        steps, constants = (
            np.array(trace.steps, np.int32).reshape(-1, 4),
            np.array(trace.constants, np.float32),
        )
        code, own = np.empty((len(steps), 5), np.int32), np.empty_like(constants)
        self._results, self._tables = np.empty_like(wanted), trace.tables
        lines = schedule(
            steps, constants, wanted, code, own, self._results, np.zeros((3, len(steps)), np.int32)
        )
        self.code, self._constants = code[:lines].copy(), own[:lines].copy()
        self._registers = int(self.code[:, 4].max()) + 1

    def __call__(self, shapes: Rows, sizes: Rows, inputs: np.ndarray, items: np.ndarray) -> np.ndarray:
        """[result, item] for some `items`, which index the `starts` and the columns of `inputs`."""
        results = np.empty((len(self._results), len(items)), np.float32)
        registers = aligned((self._registers * BLOCK,))
        tables, scratch = self._tables.values, np.empty((3, BLOCK), np.int64)
        run(
            self.code,
            self._constants,
            self._results,
            tables,
            *shapes,
            *sizes,
            inputs,
            items,
            registers,
            scratch,
            results,
        )
        return results
