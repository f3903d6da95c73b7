"""Bounds on whole trains: closer than their stages' sum, and far quicker than building their gearbox.

A stage alone takes the bearings of least friction on a shaft that its neighbour owns, a range of the loads that the
output hands back to it, and a tangent of the box that it shares. A train knows the first sizes of those bearings, its
loads, and its box.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from optidrive.drivetrain.built_gearbox import BuiltGearbox, end_forces, with_drag
from optidrive.drivetrain.gearbox.enclosures.base import OUTWARD
from optidrive.drivetrain.gearbox.enclosures.box import Box
from optidrive.drivetrain.objectives.efficiency import Efficiency
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.interval import Real
from optidrive.relaxation.housing_bounds import HousingBounds, shared_boxes
from optidrive.relaxation.relaxation import Relaxation
from optidrive.relaxation.shared_box import SharedBox
from optidrive.relaxation.thrust_bounds import ThrustBearing
from optidrive.stages.checks import all_pass


def train_bounds(relaxation: Relaxation, trains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For trains of one length whose stages' boxes passed: lower bounds [metric, train], and which may pass."""
    problem, without_tangents = (
        relaxation.problem,
        replace(relaxation, boxes=replace(relaxation.boxes, terms={})),
    )
    bounds, admitted = np.empty((len(problem.metrics), len(trains))), np.ones(len(trains), bool)
    for rows in problem.alike(trains):
        stages = problem.stages_of_alike(trains[rows])
        charged = with_drag(stages, _first_drags(stages, relaxation.boxes.thrust))
        for i, bound in enumerate(_with_whole_boxes(without_tangents, trains[rows], stages)):
            is_loss = problem.metrics[i] == Efficiency()
            bounds[i, rows] = (
                np.maximum(bound, sum(map(Efficiency().of_stage, charged))) if is_loss else bound
            )
        checks = [*problem.packaging.distance_checks([np.broadcast_to(s.offset, len(rows)) for s in stages])]
        for stage in () if relaxation.separable else charged:
            checks += relaxation.dear_checks(stage.options, stage.columns, stage.load)
        admitted[rows] = all_pass(checks, len(rows))
    return bounds, admitted


def _with_whole_boxes(
    relaxation: Relaxation, trains: np.ndarray, stages: Sequence[StageRating]
) -> Iterator[Real]:
    """For each metric, the stages' own bounds, with each shared box in place of that of its slowest stage alone."""
    housings = [relaxation.housing(stage) for stage in stages]
    shares = [relaxation.lower_bounds(*own) for own in zip(stages, housings, strict=True)]
    boxes = [(own[0], _box_of(own, trains, stages)) for own in shared_boxes([*filter(None, housings)])]
    for i, metric in enumerate(relaxation.problem.metrics):
        bound = metric.combine(own[i] for own in shares)
        for slowest, box in boxes:
            if slowest.box_alone and (measure := slowest.measure(metric)):
                bound = bound + measure.of_box(box) - measure.of_box(slowest.box_alone)
        yield bound


def _box_of(boxed: Sequence[HousingBounds], trains: np.ndarray, stages: Sequence[StageRating]) -> SharedBox:
    """With webs its shafts may stand out of line, so it is laid out on the first sizes."""
    slowest = boxed[0]
    assert slowest.box_alone
    box = slowest.box_alone._replace(stages=[own.extents for own in boxed])
    if not box.webs or slowest.known.has_fan:
        return box
    enclosures = BuiltGearbox(trains, stages, webs=True).first_assembly.layout.enclosures
    laid_out = {stage.number: own for own in enclosures if isinstance(own, Box) for stage in own.stages}
    return box.with_inside(*laid_out[slowest.stage.position.number + 1].inside)


def _first_drags(stages: Sequence[StageRating], thrust: ThrustBearing | None) -> dict[int, Real]:
    """[W] by stage number, with every shaft on its first bearings, or on the least that carry the `thrust`."""
    inside = [(number, stage.support) for number, stage in enumerate(stages) if stage.support]
    if thrust:
        inside[-1] = inside[-1][0], thrust.applied_to(inside[-1][1])
    drags, forces = {}, end_forces(stages)
    for i, (number, support) in enumerate(inside):
        beside = ((end, inside[i + OUTWARD[end]][1]) for end in (0, 1) if end not in support.owned)
        others = {end: owner.first_sizes[1 - end] for end, owner in beside}
        drags[number] = support.losses_on(support.first_sizes | others, forces).total
    return drags
