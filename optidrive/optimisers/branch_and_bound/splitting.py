"""Splits a branch into narrower ones, whose bounds are tighter."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from optidrive.optimisers.branch_and_bound.branch import Branch
from optidrive.optimisers.branch_and_bound.gearbox_branching import GearboxBranching
from optidrive.optimisers.branch_and_bound.graph import Graph
from optidrive.optimisers.branch_and_bound.partition import step_at

_WINDOW_STEPS = 2.0  # a window of the overall ratio is cut to so many buckets
FEW_BOXES = 3000  # a smaller branch is not worth splitting into subproblems
MANY_BOXES = 100_000  # a larger branch may be split by the kind of its slow stage
_KINDS_APART_LEVEL = 4  # but not before this level


def parts_of(branch: Branch, by_gearbox: GearboxBranching | None) -> list[Branch]:
    """Tightened branches that hold all its trains which may improve the front. It may be the only one."""
    is_new = branch.graph.level > branch.split_level
    branch.split_level = max(branch.graph.level, branch.split_level)
    parts = [
        branch if own is branch.graph else branch.with_graph(own) for own in _narrower(branch.graph, is_new)
    ]
    if by_gearbox:
        parts = [part for own in parts for part in by_gearbox.parts_of(own)]

    def bounded(part: Branch) -> list[Branch]:
        if part.graph.relaxation is not branch.graph.relaxation:  # a narrower window keeps the bounds true
            part.graph.rate_again()
        part.keep_tight()
        return [] if part.graph.is_empty else _by_slow_kind(part) if is_new else [part]

    return [part for own in branch.graph.workers.threads.map(bounded, parts) for part in own]


def _narrower(graph: Graph, is_new: bool) -> list[Graph]:
    """A large graph by narrower subproblems. Where loads depend on the overall ratio, also by parts of its window."""
    relaxations = graph.relaxation.split(graph.level + 1 if is_new and len(graph) > FEW_BOXES else 0)
    windows = [graph.window]
    if not graph.relaxation.torques_are_known:
        windows = _windows(graph.window, graph.level)
    elif not graph.relaxation.separable and graph.is_single:
        # Only the speeds follow it, and they matter less
        windows = _windows(graph.window, min(boxes.level for layer in graph.boxes for boxes in layer))
    if len(relaxations) == len(windows) == 1:
        return [graph]
    return [replace(graph, relaxation=part, window=window) for part in relaxations for window in windows]


def _windows(window: tuple[float, float], level: int) -> list[tuple[float, float]]:
    """Equal parts of a window, narrow enough for the boxes of the next level."""
    least, most = window
    parts = math.ceil((most - least) / (_WINDOW_STEPS * step_at(level + 1)))
    return list(pairwise(np.linspace(least, most, parts + 1).tolist())) if parts > 1 else [window]


def _by_slow_kind(branch: Branch) -> list[Branch]:
    """A branch for each kind of the slow stage, if that adds few boxes: one bound fits unlike kinds badly."""
    graph = branch.graph
    slow, parts = graph.slow_position, []
    sets = {boxes.partition.options.kind: boxes.partition.options for boxes in graph.boxes[slow]}
    alike = len({options.traits for options in sets.values()}) == 1
    if graph.level < _KINDS_APART_LEVEL or len(graph) < MANY_BOXES or alike:
        return [branch]
    for kind in sets:
        layers = list(graph.boxes)
        layers[slow] = [boxes for boxes in layers[slow] if boxes.partition.options.kind == kind]
        parts.append(branch.with_graph(graph.with_boxes(layers)))
        parts[-1].tighten()
    if sum(len(part.graph) for part in parts) > 1.1 * len(graph):
        return [branch]
    return [part for part in parts if not part.graph.is_empty]
