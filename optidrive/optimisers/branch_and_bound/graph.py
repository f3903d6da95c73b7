"""The layered graph of the boxes that may still be part of a better train, and how they are bounded."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import NamedTuple, TypeVar

import numpy as np

from optidrive.optimisers.arrays import spread
from optidrive.optimisers.branch_and_bound.bounding import Bounder, Filter, keep_all, load_rows
from optidrive.optimisers.branch_and_bound.boxes import Boxes, merged
from optidrive.optimisers.branch_and_bound.partition import SINGLE_LEVEL, step_at
from optidrive.optimisers.branch_and_bound.topologies import Layer
from optidrive.optimisers.compiled.groups import EDGE, cumulative_ratios
from optidrive.optimisers.threads import Threads
from optidrive.relaxation.relaxation import Relaxation

WORTH_SHARING = 50_000  # boxes, between threads
_Done = TypeVar("_Done")
_LOSS_LEVEL = 3  # whose buckets hold the losses before a position; those change slowly with the ratio


class Workers(NamedTuple):
    """What all graphs of a search share. `tick` is called between pieces of work, from any of the `threads`, with
    the number of boxes rated; it may raise to stop the search."""

    bounder: Bounder
    threads: Threads
    tick: Callable[[int], None]


@dataclass
class Graph:
    """The trains of one length and subproblem. A train takes one box from each layer.

    A position is the index of a layer, counted from the end at which the load is given. `boxes[position]` has an
    entry or more for each option set and fineness. `window` is the range of ln(overall ratio).
    """

    relaxation: Relaxation
    layers: list[Layer]
    window: tuple[float, float]
    workers: Workers
    boxes: list[list[Boxes]] = field(default_factory=list)

    def __len__(self) -> int:
        return sum(len(boxes) for layer in self.boxes for boxes in layer)

    @property
    def bytes(self) -> int:
        return sum(
            own.keys.nbytes + own.scores.nbytes + own.log_loss.nbytes for layer in self.boxes for own in layer
        )

    def with_boxes(self, layers: Iterable[Iterable[Boxes]]) -> "Graph":
        return replace(self, boxes=[[boxes for boxes in layer if len(boxes)] for layer in layers])

    def for_each(self, work: Callable[[Boxes], _Done]) -> list[list[_Done]]:
        """What some work makes of each entry, by position. In a large graph, threads share it."""
        if len(self) < WORTH_SHARING:
            return [[work(boxes) for boxes in layer] for layer in self.boxes]
        done = iter(self.workers.threads.map(work, chain.from_iterable(self.boxes)))
        return [list(islice(done, len(layer))) for layer in self.boxes]

    @property
    def level(self) -> int:
        """That of its finest boxes."""
        return max((boxes.level for layer in self.boxes for boxes in layer), default=0)

    @property
    def last(self) -> int:
        return len(self.layers) - 1

    @property
    def slow_position(self) -> int:
        return self.last if self.relaxation.problem.slowing else 0

    @property
    def is_empty(self) -> bool:
        """Whether some layer has lost all its boxes, so that no train is left."""
        return not all(self.boxes)

    @property
    def is_single(self) -> bool:
        """Whether every box is a single option, under a narrow bucket."""
        return all(boxes.level >= SINGLE_LEVEL for layer in self.boxes for boxes in layer)

    def span(self, position: int) -> tuple[float, float]:
        """The range of ln(cumulative ratio) before a position, for trains that end in the window."""
        before, after = self.layers[:position], self.layers[position:]
        return (
            max(sum(layer.least for layer in before), self.window[0] - sum(layer.most for layer in after)),
            min(sum(layer.most for layer in before), self.window[1] - sum(layer.least for layer in after)),
        )

    def buckets(self, position: int, level: int) -> range:
        """The numbers of the buckets of a level that cover `span`."""
        if position == 0:
            return range(1)
        (least, most), step = self.span(position), step_at(level)
        return range(math.floor((least - EDGE) / step), math.floor((most + EDGE) / step) + 1)

    def add_root_boxes(self) -> None:
        """Fill the layers with the coarsest groups of options under every bucket."""
        for position, layer in enumerate(self.layers):
            roots = []
            for partition in layer.partitions:
                axes = (
                    range(partition.shapes.counts[0]),
                    range(partition.sizes.counts[0]),
                    self.buckets(position, 0),
                )
                keys = (axis.ravel() for axis in np.meshgrid(*axes, indexing="ij"))
                roots.append(Boxes.of(partition, 0, (0, 0), *keys))
            self.add_layer(roots)

    def add_layer(self, unrated: list[Boxes]) -> None:
        """Bound these boxes, and make those that may pass the next layer."""
        rate = self.rater(len(self.boxes))
        self.boxes.append(
            merged(
                self.workers.threads.map(lambda boxes: rate(boxes.parts(), keep_all), filter(len, unrated))
            )
        )

    def rate_again(self) -> None:
        """Bound every box anew, after the relaxation has changed."""
        layers, self.boxes = self.boxes, []
        for layer in layers:
            self.add_layer(layer)

    def rater(
        self, position: int, log_loss: np.ndarray | None = None
    ) -> Callable[[Iterable[Boxes], Filter], Boxes]:
        """A function from some chunks of like boxes at this position, and a filter, to what is left once bounded.

        `log_loss` is from `log_loss_before` of a graph that holds this one; by default, of this one.
        """
        relaxation, (bounder, threads, tick) = self.relaxation, self.workers
        spans, stage_position = (
            (*self.span(position), *self.span(position + 1)),
            self.layers[position].stage_position,
        )
        if log_loss is None and not relaxation.separable:
            log_loss = self.log_loss_before(position)

        def bounded(boxes: Boxes, keep: Filter) -> Boxes:
            own, buckets = boxes.ratio_range, self.buckets(position, boxes.level)
            alive, loads = np.empty(len(boxes), np.int32), load_rows(relaxation, len(boxes))
            count = cumulative_ratios(
                boxes.bucket, *own, boxes.step, *spans, buckets.start, buckets.stop, alive, loads
            )
            alive = alive[:count]
            if log_loss is not None:
                loads[2:4] = self._losses_on(position, boxes, log_loss)
                loads[4], loads[5] = np.exp(self.window)
                alive = alive[loads[2, alive] <= loads[3, alive]]
            tick(count)
            return bounder.bound(relaxation, stage_position, boxes, loads, alive, keep)[0]

        return lambda chunks, keep: Boxes.joined(threads.map(lambda boxes: bounded(boxes, keep), chunks))

    def _losses_on(self, position: int, boxes: Boxes, log_loss: np.ndarray) -> np.ndarray:
        """[least/greatest, box] from `log_loss_before`."""
        own, first = self.buckets(position, boxes.level), self.buckets(position, _LOSS_LEVEL).start
        if position == 0 or not (own and log_loss.size):  # the stages cannot reach this part of the window
            return np.zeros((2, 1), np.float32)
        finer, coarser = max(boxes.level - _LOSS_LEVEL, 0), max(_LOSS_LEVEL - boxes.level, 0)
        covered = (np.array(own)[:, None] >> finer << coarser) + np.arange(1 << coarser) - first
        lo, hi = log_loss.take(covered, axis=1, mode="clip")
        table = np.array([lo.min(axis=1), hi.max(axis=1)])
        return table.take(boxes.bucket - own.start, axis=1, mode="clip")

    def log_loss_before(self, position: int) -> np.ndarray:
        """[least/greatest, bucket]: the range of -ln(efficiency) of the stages before a position.

        In a bucket that no stages lead to, it runs from infinity down to minus infinity.
        """
        if position == 0:
            return np.zeros((2, 1), np.float32)
        before, buckets = self.log_loss_before(position - 1), self.buckets(position, _LOSS_LEVEL)
        lo, hi = np.full((2, len(buckets)), [[np.inf], [-np.inf]], np.float32)
        for boxes in self.boxes[position - 1]:
            (least, most), step = boxes.ratio_range, step_at(_LOSS_LEVEL)
            start, width = boxes.bucket * boxes.step, boxes.step if position > 1 else 0
            first = np.maximum(np.floor((start + least - EDGE) / step), buckets.start).astype(np.int64)
            final = np.minimum(np.floor((start + width + most + EDGE) / step), buckets.stop - 1)
            box, bucket = spread(first - buckets.start, np.maximum(final - first + 1, 0).astype(np.int64))
            after = self._losses_on(position - 1, boxes, before) + boxes.log_loss
            np.minimum.at(lo, bucket, after[0].take(box))
            np.maximum.at(hi, bucket, after[1].take(box))
        return np.array([lo, hi])
