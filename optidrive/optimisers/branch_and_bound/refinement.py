"""Splits the boxes of a branch that stand in the way of an aim: first their groups of options, then their buckets."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from optidrive.optimisers.branch_and_bound.boxes import Boxes, merged
from optidrive.optimisers.branch_and_bound.branch import Branch
from optidrive.optimisers.branch_and_bound.graph import Graph
from optidrive.optimisers.branch_and_bound.lower_bounds import LowerBounds
from optidrive.optimisers.branch_and_bound.partition import FINEST_LEVEL, SINGLE_LEVEL
from optidrive.optimisers.branch_and_bound.split_order import next_levels

_BRANCHING = 3.5  # groups are split about this many ways between prunings
_FEW = 4000  # so few parts are rated in one go
_SMALLER_BY = (6, 30)  # than the largest layer: a layer goes a level ahead for each
_RATINGS_A_BOX, _LEAST_RATINGS = 4, 300_000  # that a round may spend: for each box of the branch, and more
_RATINGS_A_SPLIT = 10  # as a rule
_PASS_PRICE, _LEAST_PASS_PRICE = 0.2, 10_000  # ratings that take as long as a pass: for each box, and more
_STILL_SHRINKING = 0.75  # the share of the urgent boxes that a pass leaves, at the most
_MOSTLY_URGENT = 0.7  # the share of an entry's boxes from which it is not worth dividing
_WORTH_KEEPING = 300_000  # urgent boxes at the most, for the heuristic to draw from
_LOSS_SPAN, _LEAST_LOSS_SPAN = 0.5, 0.02  # that a waiting box may have: a share of the aim, or so much
_SHORT_CUT_LEVEL, _FEW_OPTIONS = 2, 3000  # from that level on, so few options are made single at once


def refine(branch: Branch, aim: float, ratings: float) -> bool:
    """Split the boxes that stand in the way of an aim, and tighten the branch; whether none is left to split.

    It spends about so many `ratings` at the most.
    """
    branch.in_the_way = None
    if aim >= branch.gap_by_boxes:
        return True
    branch.keep_tight()
    gap, widest = branch.front.gap, max(_LOSS_SPAN * aim, _LEAST_LOSS_SPAN)
    while aim > gap and not branch.graph.is_empty and _has_wide_losses(branch.graph, widest):
        _Refinement(branch, gap).split_wide_losses(widest)
    return branch.graph.is_empty or _Refinement(branch, aim).run(ratings)


def _has_wide_losses(graph: Graph, widest: float) -> bool:
    layers = () if graph.relaxation.separable else graph.boxes[:-1]
    return any(len(_with_wide_losses(boxes, widest)) for layer in layers for boxes in layer)


def _with_wide_losses(boxes: Boxes, widest: float) -> np.ndarray:
    """Indices of the boxes that can be split, and whose log losses span more than this."""
    return np.flatnonzero((boxes.log_loss[1] - boxes.log_loss[0] > widest) & (boxes.level < SINGLE_LEVEL))


class _Refinement:
    """A box is `urgent` if it may be part of a train that beats the front by the aim. The others are `waiting`.

    Once the urgent boxes are bounded more closely, many that wait are pruned without being split. Some that could
    wait stay among the urgent, where sorting them out would cost more than it saves.
    """

    def __init__(self, branch: Branch, aim: float) -> None:
        graph = branch.graph
        self.branch, self.aim, self.is_final = branch, aim, aim == branch.front.gap
        self.at_aim, self.at_gap = branch.test(aim), branch.test()
        self.urgent = graph.with_boxes(graph.boxes)
        self.waiting: list[list[Boxes]] = [[] for _ in graph.layers]
        # By position, the completions in the whole graph, which alone may prune
        self._in_whole: list[np.ndarray] = []
        # Likewise the losses before a position. Where nothing waits, they narrow as the layers are split
        fresh = self.is_final or graph.relaxation.separable
        self._log_losses = [None if fresh else graph.log_loss_before(i) for i in range(len(graph.layers))]

    def run(self, ratings: float) -> bool:
        graph, urgent = self.branch.graph, self.urgent
        by_price = graph.relaxation.torques_are_known and not graph.is_single
        finest = FINEST_LEVEL if self.is_final and graph.is_single else SINGLE_LEVEL
        budget = min(_RATINGS_A_BOX * len(graph) + _LEAST_RATINGS, max(ratings, 1))
        graph.boxes = []  # so that memory holds no box twice
        if not self.is_final:
            self._set_aside()
            self._keep_completions()
            self._narrow()
        if by_price:
            self._split_by_price(budget)
        else:
            self._split_every_layer(finest)
        if urgent.is_empty:
            self.branch.gap_by_boxes = self.aim
        elif len(urgent) < _WORTH_KEEPING:
            self.branch.in_the_way = urgent
        graph.boxes = [merged([*own, *rest]) for own, rest in zip(urgent.boxes, self.waiting, strict=True)]
        self.branch.tighten(None if self.branch.is_large else self.at_gap.sums)
        if self.branch.is_large and not urgent.is_empty and not graph.is_empty:
            self.branch.prove_by_boxes()
        return urgent.is_empty or urgent.is_single

    def split_wide_losses(self, widest: float) -> None:
        """Take such boxes a level down. Even while they wait, they would loosen the loads on all after them."""
        graph = self.urgent
        for position in range(graph.last):
            chosen = [(boxes, _with_wide_losses(boxes, widest)) for boxes in graph.boxes[position]]
            graph.boxes[position] = [boxes.take(wide) for boxes, wide in chosen if len(wide)]
            self._split_layer(position, SINGLE_LEVEL, levels=1)
            graph.boxes[position] = merged(
                [*graph.boxes[position], *(boxes.without(wide) for boxes, wide in chosen)]
            )
        self.branch.graph.boxes = graph.boxes
        self.branch.tighten(self.at_gap.sums)

    def _split_every_layer(self, finest: int) -> None:
        """Once each. A layer's slack loosens the bounds on all others, so a small one and a slow stage go ahead."""
        graph = self.urgent
        sizes = [sum(map(len, layer)) for layer in graph.boxes]
        order = sorted(range(len(sizes)), key=sizes.__getitem__)
        for position in order:
            if graph.is_empty:
                return
            lead = sum(sizes[position] * factor < max(sizes) for factor in _SMALLER_BY)
            lead = max(lead, bool(graph.relaxation.problem.gearbox) and position == graph.slow_position)
            self._split_layer(position, finest, lead, levels=1)
            if position != order[-1]:
                self._narrow()

    def _split_by_price(self, budget: float) -> None:
        while budget > 0 and not self.urgent.is_empty and (levels := next_levels(self.urgent)):
            for position, level in levels.items():
                if not self.urgent.is_empty:
                    budget -= self._split_layer(position, level, most=budget / _RATINGS_A_SPLIT)
            budget -= _PASS_PRICE * len(self.urgent) + _LEAST_PASS_PRICE
            self._narrow()

    def _divided(self, boxes: Boxes) -> list[Boxes]:
        """The urgent ones, then any that are to wait."""
        chosen = self.at_aim.of_boxes(boxes)
        if len(chosen) == len(boxes):
            return [boxes]
        return [boxes.take(chosen)] if self.is_final else [boxes.take(chosen), boxes.without(chosen)]

    def _set_aside(self) -> None:
        def divided(boxes: Boxes) -> list[Boxes]:
            return [boxes] if self.at_aim.keeps_most_of(boxes, _MOSTLY_URGENT) else self._divided(boxes)

        layers = self.urgent.for_each(divided)
        for waiting, layer in zip(self.waiting, layers, strict=True):
            waiting += [boxes for parts in layer for boxes in parts[1:]]
        self.urgent.boxes = [[parts[0] for parts in layer if len(parts[0])] for layer in layers]

    def _keep_completions(self) -> None:
        for layer in self.urgent.boxes:
            tables, first = [self.at_gap.sums.table(0)], 0
            for i, boxes in enumerate(layer):
                layer[i] = replace(boxes, keys=boxes.keys.copy())
                layer[i].earlier_cell[:] = first + boxes.cell
                tables.append(boxes.completion)
                first += len(boxes.completion)
            self._in_whole.append(np.concatenate(tables))

    def _narrow(self) -> None:
        """Completions among the urgent boxes alone are closer, and so set more aside, again and again."""
        before = math.inf
        while not self.urgent.is_empty and len(self.urgent) < _STILL_SHRINKING * before:
            before = len(self.urgent)
            LowerBounds(self.urgent, self.at_aim.sums)
            self._set_aside()

    def _split_layer(
        self, position: int, finest: int, lead: int = 0, levels: int = FINEST_LEVEL, most: float = math.inf
    ) -> int:
        """Take its boxes so many `levels` down, but not past the `finest`, and their groups `lead` levels further.

        Entries are left out once `most` boxes are taken. Returns how many parts were rated. The layer then needs new
        completions.
        """
        entries = sorted(self.urgent.boxes[position], key=lambda boxes: (boxes.level, -len(boxes)))
        within = np.searchsorted(np.cumsum([len(boxes) for boxes in entries]), most) + 1
        coarse = [boxes for boxes in entries[:within] if boxes.level < finest]
        rater, counts = self.urgent.rater(position, self._log_losses[position]), []
        same_loads = position == 0 and self.urgent.relaxation.separable

        def promising(boxes: Boxes, among: np.ndarray) -> np.ndarray:
            if self.is_final:
                return self.at_gap.of_boxes(boxes, among)
            return self.at_gap.passes(
                boxes.scores, (self._in_whole[position], boxes.earlier_cell), among=among
            )

        def counted(chunk: Boxes) -> Boxes:
            counts.append(len(chunk))
            return chunk

        def rate(chunks: Iterable[Boxes]) -> Boxes:
            return rater(map(counted, chunks), promising)

        def with_smaller_groups(boxes: Boxes) -> Boxes:
            goal = _goal(boxes, boxes.level + 1 + lead)
            while len(boxes) and boxes.depths != goal:
                depths = _next_depths(boxes, goal)
                if _parts_per_group(boxes, depths) == 1:
                    boxes = replace(boxes, depths=depths)
                else:
                    boxes = rate(boxes.parts(depths))
            return boxes

        def split(boxes: Boxes) -> list[Boxes]:
            """Those that are still urgent, then any others."""
            last, others = min(finest, boxes.level + levels), []
            while len(boxes) and boxes.level < last:
                boxes, *waiting = self._divided(boxes)
                boxes = with_smaller_groups(boxes)
                if len(boxes) and not (same_loads or self.is_final):
                    boxes, *more = self._divided(boxes)
                    waiting += more
                if same_loads or not len(boxes):
                    boxes = replace(boxes, level=boxes.level + 1, cells=None)
                else:
                    boxes = rate(boxes.parts(deeper=True, halves=position > 0))
                others += waiting
            return [boxes, *others]

        parts = self.urgent.workers.threads.map(split, coarse)
        self.waiting[position] += [boxes for own in parts for boxes in own[1:]]
        self.urgent.boxes[position] = merged([*entries[len(coarse) :], *(own[0] for own in parts)])
        return sum(counts)


def _goal(boxes: Boxes, level: int) -> tuple[int, int]:
    shapes, sizes = boxes.partition.shapes, boxes.partition.sizes
    if level >= _SHORT_CUT_LEVEL and len(boxes) <= _FEW_OPTIONS and _options_in(boxes) <= _FEW_OPTIONS:
        level = SINGLE_LEVEL
    return max(shapes.depth_at(level), boxes.depths[0]), max(sizes.depth_at(level), boxes.depths[1])


def _options_in(boxes: Boxes) -> int:
    shapes, sizes = (
        boxes.partition.shapes.starts(boxes.depths[0]),
        boxes.partition.sizes.starts(boxes.depths[1]),
    )
    counts = (shapes[boxes.shape + 1] - shapes[boxes.shape]).astype(np.int64)
    return int(counts @ (sizes[boxes.size + 1] - sizes[boxes.size]))


def _parts_per_group(boxes: Boxes, depths: tuple[int, int]) -> float:
    shapes, sizes = boxes.partition.shapes.counts, boxes.partition.sizes.counts
    return float(shapes[depths[0]] / shapes[boxes.depths[0]] * sizes[depths[1]] / sizes[boxes.depths[1]])


def _next_depths(boxes: Boxes, goal: tuple[int, int]) -> tuple[int, int]:
    """The depths of the next split on the way to `goal`: sizes first, then shapes, in a worthwhile step."""
    shape, size = boxes.depths
    while (shape, size) != goal:
        branching = _parts_per_group(boxes, (shape, size))
        if branching >= _BRANCHING and branching * len(boxes) >= _FEW:
            break
        shape, size = (shape, size + 1) if size < goal[1] else (shape + 1, size)
    nearly_there = _parts_per_group(boxes, goal) < 1.5 * _parts_per_group(boxes, (shape, size))
    return goal if nearly_there else (shape, size)
