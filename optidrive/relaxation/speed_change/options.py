"""The options of each stage of a gearbox with several speeds that pass on their own, each rated exactly."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from optidrive.deadline import check_deadline
from optidrive.drivetrain.gearbox.shaft_sizing import rows_of
from optidrive.drivetrain.speed_change.first_sizes import rated_tilt
from optidrive.drivetrain.speed_change.frame_size import (
    CONSTANT_RATIOS,
    Make,
    nominal_ratio,
    rounded_distance,
)
from optidrive.drivetrain.speed_change.problem import SpeedChange, StageBatch
from optidrive.drivetrain.speed_change.scores import stage_score
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.stages.base import Losses, RatioSpan, ShaftInterface
from optidrive.stages.checks import Check, all_pass
from optidrive.stages.option_table import length


class Source(NamedTuple):
    """Where a stage's options come from: indices of option sets, and the least and greatest centre distance [mm]."""

    sets: Sequence[int]
    distances: tuple[float, float]


class Layout(NamedTuple):
    """Trains with or without a constant stage. Its centre distance is `nearer` than the change pairs', or equal."""

    constant: Source | None
    pairs: Source
    nearer: bool = True


class Listed(NamedTuple):
    """Options of one stage under their loads; the last axis runs over them.

    `picks` is [set/shape/size, option]. `constant_ratio` is that of the trains' constant stage, or 1: an option is
    listed once for each ratio with which it gives its speed. `scores` are its own in each metric of the problem.
    """

    picks: np.ndarray
    constant_ratio: np.ndarray
    distance: np.ndarray
    bodies: tuple[ShaftInterface, ShaftInterface]
    speeds: tuple[np.ndarray, np.ndarray]
    losses: Losses
    scores: np.ndarray


def _cheap_checks(stage: StageRating) -> Iterator[Check]:
    return chain(
        stage.options.search_filters(stage.columns), stage.options.prefilters(stage.columns, stage.load)
    )


class StageOptions:
    """Of stage `number`, from 0, in trains with or without a `constant` stage. All its `sets` are of one `make`."""

    def __init__(
        self,
        problem: SpeedChange,
        number: int,
        constant: bool,
        make: Make,
        sets: Sequence[int],
        source: Source,
    ) -> None:
        self.problem, self.number, self.constant, self.make = problem, number, constant, make
        self._sets, self._distances, self._is_pair = sets, source.distances, number >= constant

    def _batch(self, picks: np.ndarray, ratios: np.ndarray, tilt: float) -> StageBatch:
        batch = self.problem.stage(picks.T, self.number, self.constant, ratios if self._is_pair else 1.0)
        return batch.under(tilt=rated_tilt(self.make, tilt)) if self.problem.line.gearbox else batch

    def passing(self, picks: np.ndarray, ratios: np.ndarray, tilt: float) -> np.ndarray:
        """Which options pass their own checks; in a gearbox, one whose first sizes give this `tilt` [rad]."""
        return self._batch(picks, ratios, tilt).passing()

    def _tried(self, ratios: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for index in self._sets:
            options = self.problem.line.sets[index]
            own = options.shapes["ratio"]
            if self._is_pair:
                window = RatioSpan(*self.problem.window(self.number - self.constant))
                shapes, before = np.nonzero(window.holds(own[:, None] * ratios))
            else:
                shapes, before = np.nonzero(nominal_ratio(own)[:, None] == ratios)
            count = length(options.sizes)
            shapes, before, sizes = (
                shapes.repeat(count),
                before.repeat(count),
                np.tile(np.arange(count), len(shapes)),
            )
            columns = options.pick(shapes, sizes)
            within = RatioSpan(*self._distances).holds(
                rounded_distance(options.size(columns).centre_distance)
            )
            kept = np.flatnonzero(within & all_pass(options.search_filters(columns), len(shapes)))
            picks = np.array([np.full(len(kept), index), shapes[kept], sizes[kept]])
            yield picks, ratios[before[kept]] if self._is_pair else own[shapes[kept]]

    def listed(self, ratios: np.ndarray) -> Listed | None:
        """Those that pass after constant stages of these ratios; of a constant stage, those of these nominal ratios."""
        check_deadline()
        picks, ratios = map(np.hstack, zip(*self._tried(ratios), strict=True))
        for checks in (_cheap_checks, StageRating.checks):
            if len(ratios):
                kept = self._batch(picks, ratios, 0.0).passing(checks)
                picks, ratios = picks[:, kept], ratios[kept]
        if not len(ratios):
            return None
        batch, share = self._batch(picks, ratios, 0.0), self.problem.shares(self.constant)[self.number]
        return Listed(
            picks,
            ratios,
            rounded_distance(batch.gather(lambda s: s.size.centre_distance)),
            batch.gather(lambda s: s.options.shaft_interfaces(s.columns, s.load)),
            batch.gather(lambda s: (s.load.speed, s.load.speed / s.columns.ratio)),
            batch.gather(lambda s: s.own_losses),
            np.array([batch.gather(partial(stage_score, m, share)) for m in self.problem.line.metrics]),
        )


def stage_options(problem: SpeedChange, layout: Layout) -> list[list[StageOptions]]:
    """For each stage from the input, its options of each make."""
    constant, found = layout.constant is not None, []
    for number, source in enumerate(
        [*filter(None, [layout.constant]), *[layout.pairs] * len(problem.speeds)]
    ):
        by_make: dict[Make, list[int]] = {}
        for index in source.sets:
            ((_, stage),) = problem.stage(np.array([[index, 0, 0]]), number, constant).parts
            by_make.setdefault(Make.of(stage), []).append(index)
        found.append([StageOptions(problem, number, constant, *own, source) for own in by_make.items()])
    return found


def nominal_ratios(constant: bool) -> tuple[float, ...]:
    return CONSTANT_RATIOS if constant else (1.0,)


def some_of(listed: Listed, rows: np.ndarray) -> Listed:
    found: Listed = rows_of(listed, rows)
    return found
