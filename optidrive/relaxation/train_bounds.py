"""Bounds on whole trains: closer than their stages' sum, and far quicker than building their gearbox.

A stage alone takes the bearings of least friction on a shaft that its neighbour owns, and a range of the loads that
the output hands back to it. Of a shared box it has only a tangent. A train knows the first sizes of those bearings,
its loads, and its box.
"""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from optidrive.drivetrain.built_gearbox import with_drag
from optidrive.drivetrain.gearbox.enclosures.base import OUTWARD
from optidrive.drivetrain.objectives.efficiency import Efficiency
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.interval import Real
from optidrive.relaxation.housing_bounds import shared_parts
from optidrive.relaxation.relaxation import Relaxation
from optidrive.stages.checks import all_pass


def train_bounds(relaxation: Relaxation, trains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For trains of one length whose stages' boxes passed: lower bounds [metric, train], and which may pass."""
    problem, plain = relaxation.problem, replace(relaxation, boxes=replace(relaxation.boxes, terms={}))
    bounds, admitted = np.empty((len(problem.metrics), len(trains))), np.ones(len(trains), bool)
    for rows in problem.alike(trains):
        stages = sorted((stage for _, stage in problem.stages_of(trains[rows])), key=attrgetter("position"))
        housings, charged = (
            [plain.housing(stage) for stage in stages],
            with_drag(stages, _first_drags(stages)),
        )
        shares = [plain.lower_bounds(stage, housing) for stage, housing in zip(stages, housings, strict=True)]
        for i, metric in enumerate(problem.metrics):
            bound = metric.combine([own[i] for own in shares]) + shared_parts(
                [*filter(None, housings)], metric
            )
            if metric == Efficiency():
                bound = np.maximum(bound, sum(map(metric.of_stage, charged)))
            bounds[i, rows] = bound
        for stage in () if relaxation.separable else charged:
            checks = relaxation.dear_checks(stage.options, stage.columns, stage.load)
            admitted[rows] &= all_pass(checks, len(rows))
    return bounds, admitted


def _first_drags(stages: Sequence[StageRating]) -> dict[int, Real]:
    """[W] by stage number, with every shaft on its first bearings."""
    inside = [(number, stage.support) for number, stage in enumerate(stages) if stage.support]
    drags = {}
    for i, (number, support) in enumerate(inside):
        beside = ((end, inside[i + OUTWARD[end]][1]) for end in (0, 1) if end not in support.owned)
        others = {end: owner.first_sizes[1 - end] for end, owner in beside}
        drags[number] = support.losses_on(support.first_sizes | others).total
    return drags
