"""The part of a problem that the rating of a stage or of a train needs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from optidrive.drivetrain.costs import Costs
from optidrive.drivetrain.duty import Duty
from optidrive.drivetrain.gearbox.settings import Gearbox
from optidrive.drivetrain.packaging import Packaging
from optidrive.stages.checks import Check

StageRule = Callable[[Any], Check]
"""A further check on each stage, from its `StageRating`."""

TrainRule = Callable[[Any], Iterable[Check]]
"""Further checks on whole trains, from their `TrainRating`."""


@dataclass(frozen=True)
class RatingContext:
    """The duty and the rules under which stages and trains are rated. It holds no options."""

    duty: Duty
    costs: Costs
    packaging: Packaging
    gearbox: Gearbox | None  # None if only the stages' own parts count
    limits: Mapping[str, float]  # the worst value allowed, by the objective's name
    centre_distances: Mapping[int, tuple[float, float]]  # ranges [mm], by stage number from 0
    stage_rules: tuple[StageRule, ...]
    train_rules: tuple[TrainRule, ...]
