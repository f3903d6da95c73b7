"""Bounds boxes by interval arithmetic. The formulas that rate a stage are traced once, and then run compiled."""

import threading
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from optidrive.drivetrain.stage_rating import MAX_LOG_LOSS, StageRating
from optidrive.drivetrain.topology import StagePosition
from optidrive.interval import Interval, Real, interval
from optidrive.optimisers.branch_and_bound.boxes import Boxes
from optidrive.optimisers.branch_and_bound.partition import Partition
from optidrive.optimisers.compiled.program import Program
from optidrive.relaxation.relaxation import Relaxation
from optidrive.stages.checks import may_pass, must_pass
from optidrive.traced import Operation, Tables, Trace

Filter = Callable[[Boxes, np.ndarray], np.ndarray]
"""From scored boxes and the indices of some of them to the indices of those to keep."""


def keep_all(boxes: Boxes, among: np.ndarray) -> np.ndarray:
    return among


def load_rows(relaxation: Relaxation, count: int) -> np.ndarray:
    """Room for the loads on some boxes: rows for the least and the greatest of each argument of `Duty.load_on`.

    Those are the cumulative ratio, and where loads depend on them the log loss and the overall ratio.
    """
    return np.empty((2 if relaxation.separable else 6, count), np.float32)


class _TracedStage:
    """The rating of one option set at the positions of one role, on traced intervals."""

    def __init__(
        self, relaxation: Relaxation, partition: Partition, position: StagePosition, tables: Tables
    ) -> None:
        self._trace = Trace(tables)
        self._scores: dict[Hashable, Program] = {}
        ends = [
            self._trace.record(Operation.INPUT, True, row) for row in range(len(load_rows(relaxation, 0)))
        ]
        columns, loads = partition.traced_columns(self._trace), map(Interval, ends[::2], ends[1::2])
        self._stage = relaxation.problem.rate_stage(partition.options, columns, position, *loads)
        self.prefilter = Program(self._trace, [may_pass(relaxation.prefilters(self._stage), 1)])
        self._shared: dict[Hashable, Any] = {}
        self.scores(relaxation, position)
        checks = list(relaxation.dear_checks(partition.options, columns, self._stage.load))
        self.checks = Program(self._trace, [may_pass(checks, 1), must_pass(checks, 1)])
        self._trace.forget()

    def scores(self, relaxation: Relaxation, position: StagePosition) -> Program:
        """For `cheap_bounds`."""
        key = position, relaxation.bearing_on(self._stage._replace(position=position))
        if key not in self._scores:
            stage = relaxation.problem.moved(self._stage, position)
            self._scores[key] = Program(self._trace, cheap_bounds(relaxation, stage, 1, self._shared))
            if len(self._scores) > 1:
                self._trace.forget()
        return self._scores[key]


def cheap_bounds(
    relaxation: Relaxation, stage: StageRating, count: int, shared: dict[Hashable, Any] | None = None
) -> list[Real]:
    """Whether each of `count` intervals may pass the cheap checks, then its `scores` and `log_loss` as in `Boxes`."""
    unloaded, stage = stage, relaxation.under_output_force(stage)
    housing = relaxation.housing(stage, shared)
    found = [
        may_pass(relaxation.cheap_checks(stage, housing), count),
    ]
    found += [np.minimum(np.fmax(own, -1e30), 1e30) for own in relaxation.lower_bounds(stage, housing)]
    if not relaxation.separable:
        least, most = interval(unloaded.log_loss).lo, interval(stage.log_loss).hi
        found += [np.fmax(least, 0), np.fmin(most, MAX_LOG_LOSS)]
    return found


class Bounder:
    """Keeps the traces of one problem. Threads may share it."""

    def __init__(self) -> None:
        self._tables, self._lock = Tables(), threading.Lock()
        self._stages: dict[tuple[Partition, Hashable], _TracedStage] = {}

    def bound(
        self,
        relaxation: Relaxation,
        position: StagePosition,
        boxes: Boxes,
        loads: np.ndarray,
        among: np.ndarray,
        promising: Filter,
    ) -> tuple[Boxes, np.ndarray]:
        """Bound the boxes at the indices `among`, and drop those that cannot be part of a better train.

        `loads` are as in `load_rows`. Returns the boxes that are left, with their scores, and their indices. A box
        is dropped if all its options fail some check, or if `promising` leaves it out. The dear checks run last.
        """
        if len(among) == 0:
            return boxes.take(among), among
        partition, depths = boxes.partition, boxes.depths
        key = partition, relaxation.problem.role_at(partition.options, position)
        with self._lock:
            if key not in self._stages:
                self._stages[key] = _TracedStage(relaxation, partition, position, self._tables)
            stage = self._stages[key]
            scores = stage.scores(relaxation, position)
        inputs = (
            partition.shapes.ranges(boxes.shape, depths[0]),
            partition.sizes.ranges(boxes.size, depths[1]),
        )
        among = among.compress(stage.prefilter(*inputs, loads, among)[0])
        found, scored = scores(*inputs, loads, among), 1 + len(relaxation.tracked)
        boxes = boxes.with_columns(boxes.keys.take(among, axis=1), found[1:scored], found[scored:])
        alive = promising(boxes, np.flatnonzero(found[0]).astype(np.int32))
        possible = boxes.certainly_feasible.take(alive).astype(bool)
        if len(doubtful := alive.compress(~possible)):
            possible[~possible], boxes.certainly_feasible[doubtful] = stage.checks(
                *inputs, loads, among.take(doubtful)
            )
            alive = alive.compress(possible)
        return boxes.take(alive), among.take(alive)
