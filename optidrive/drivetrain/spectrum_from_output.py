"""Where the load is given at the output, each step of a spectrum has its own losses to carry."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from optidrive.drivetrain.built_gearbox import with_drag
from optidrive.drivetrain.duty import Duty
from optidrive.drivetrain.problem import Problem
from optidrive.drivetrain.shrunk_gears import RootRating, fit_tensions
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.drivetrain.train_rating import TrainRating
from optidrive.stages.base import LoadStep
from optidrive.stages.checks import Category, Check, Severity, at_least


def _alone(duty: Duty, step: LoadStep) -> Duty:
    """One step of a spectrum as a steady duty, which lasts for its share of the life."""
    factor = step.torque if duty.given == "output_torque" else step.torque * step.speed
    speed, life = duty.input_speed * step.speed, duty.life * step.share
    alone = (LoadStep(1.0, 1.0, 1.0, duty.reversing),)
    return replace(duty, input_speed=speed, amount=duty.amount * factor, life=life, peak=1.0, spectrum=alone)


class StepsAlone:
    """A train rule: every stage passes each step as a duty of its own, for its share of the life."""

    def __init__(self, problem: Problem) -> None:
        duty = problem.duty
        self.steps = [(step, replace(problem, duty=_alone(duty, step))) for step in duty.spectrum]
        self.peak = None
        if duty.peak > max(step.torque for step in duty.spectrum):
            moment = LoadStep(1, duty.peak, max(step.speed for step in duty.spectrum))
            self.peak = moment, replace(problem, duty=_alone(duty, moment))

    def __call__(self, rating: TrainRating) -> Iterator[Check]:
        for number, (step, problem) in enumerate(self.steps, 1):
            stages = _stages_in(rating, step, problem)
            yield from _least_margins(f"in_step_{number}", f"in step {number}", rating, stages, at_peak=False)
            if motor := problem.duty.motor:
                check = motor.power_check(stages[0].load, problem.duty.input_speed)
                yield check._replace(id=f"{check.id}_in_step_{number}", name=f"{check.name} in step {number}")
        if self.peak:
            yield from _least_margins(
                "at_peak", "at the peak", rating, _stages_in(rating, *self.peak), at_peak=True
            )


def _stages_in(rating: TrainRating, step: LoadStep, alone: Problem) -> list[StageRating]:
    """Under the loads of one step, whose problem is `alone`, in the gearbox that is built for them all."""
    stages = alone.stages_of_alike(rating.trains)
    return with_drag(stages, rating.gearbox.drags_in(step)) if rating.gearbox else stages


def _least_margins(
    suffix: str, where: str, rating: TrainRating, stages: Sequence[StageRating], at_peak: bool
) -> Iterator[Check]:
    """The least margin of any stage's checks; that of their advice, if they have any, comes apart."""
    ones = np.ones(len(rating.trains))
    least: dict[Severity, np.ndarray] = {"failure": ones}
    shrunk = list(fit_tensions(rating.gearbox.assembly.shafts)) if rating.gearbox else []
    for number, stage in enumerate(stages, 1):
        rate = stage.options.peak_checks if at_peak else stage.options.checks
        checks = [] if at_peak and stage.options.rates_spectrum else list(rate(stage.columns, stage.load))
        for check in checks:
            for part in (check.required(), check) if check.severity == "advice" else (check,):
                least[part.severity] = np.minimum(least.get(part.severity, ones), part.margin)
        for gear, tension in shrunk:
            if gear.stage.number == number:
                roots = RootRating.of(stage, gear.end, checks).under(tension)
                least["failure"] = np.minimum(least["failure"], roots.margin)
    for severity, margins in least.items():
        check = at_least(
            f"least_margin_{suffix}",
            margins,
            0,
            category=Category.STRENGTH,
            name=f"least margin {where}, with its own losses",
            scale=1,
            severity=severity,
        )
        yield check.of("advice") if severity == "advice" else check
