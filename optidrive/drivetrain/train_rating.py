"""The exact rating of whole trains, with what no one stage can decide: shafts, bearings, envelope and heat."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from optidrive.drivetrain.built_gearbox import BuiltGearbox
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.interval import Real
from optidrive.stages.checks import Category, Check, at_least


class TrainRating:
    """Many trains with the same option sets. Values are arrays with an entry for each train.

    `trains` is [train, stage, set/shape/size], and the stages, each rated on its own, run from the input. With
    `webs`, pairs of gears that share a box are not nested.
    """

    def __init__(self, trains: np.ndarray, stages: Sequence[StageRating], webs: bool = False) -> None:
        self.trains, self.context, self._alone = trains, stages[0].context, stages
        self.gearbox = BuiltGearbox(trains, stages, webs) if any(stage.support for stage in stages) else None

    @property
    def stages(self) -> Sequence[StageRating]:
        """With the losses, tilt and oil of the gearbox as it is built."""
        return self.gearbox.stages if self.gearbox else self._alone

    def stage_checks(self, number: int) -> Iterator[Check]:
        """Every check of one stage that needs its size or its load, with its fit on the shafts as sized."""
        yield from self.stages[number].checks()
        if self.gearbox:
            yield from self.gearbox.assembly.stage_checks.get(number + 1, ())

    @cached_property
    def _power_left(self) -> Real:
        """The power [W] at the output. Each stage is rated for the full input, but all drags must come out of it."""
        left = self.context.duty.amount
        for stage in self.stages:
            left = left * (1 - stage.losses.share) - stage.losses.drag
        return left

    def checks(self) -> Iterator[Check]:
        """The checks that belong to no one stage, but for the topology, the ratio and the limits on metrics."""
        packaging, duty = self.context.packaging, self.context.duty
        yield from packaging.distance_checks(
            [np.broadcast_to(s.offset, len(self.trains)) for s in self.stages]
        )
        if self.gearbox:
            yield from self.gearbox.assembly.shaft_checks()
            if len(self.stages) > 1 and not duty.from_output:
                left = self._power_left
                yield at_least(
                    "power_left_after_drag", left, 0, "W", category=Category.LIMIT, scale=duty.amount
                )
            if packaging.envelope:
                yield from packaging.envelope_checks(self.gearbox.corners.sides)
            yield from self.gearbox.heat_checks()
        for rule in self.context.train_rules:
            yield from rule(self)
