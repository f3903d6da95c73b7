"""A duty, its options and its rules: what an optimiser is given. Every rating starts here."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import chain

import numpy as np

from optidrive.catalog.tables import Catalogs
from optidrive.drivetrain.costs import Costs
from optidrive.drivetrain.duty import Duty
from optidrive.drivetrain.gearbox.settings import Gearbox
from optidrive.drivetrain.objectives.base import Objective
from optidrive.drivetrain.objectives.registry import OBJECTIVES
from optidrive.drivetrain.packaging import Packaging
from optidrive.drivetrain.rating_context import RatingContext, TrainRule
from optidrive.drivetrain.stage_rating import Neighbours, StageRating
from optidrive.drivetrain.topology import StagePosition, Topology
from optidrive.drivetrain.train_rating import TrainRating
from optidrive.interval import Real
from optidrive.stages.base import OptionSet
from optidrive.stages.checks import Check, all_pass
from optidrive.stages.option_table import Columns

SET, SHAPE, SIZE = range(3)
"""Trains are integer arrays [train, stage from the input, one of these]: an option set, and a row of each table."""


@dataclass(frozen=True)
class Problem:
    """What to design, from which options, and under which rules."""

    duty: Duty
    sets: Sequence[OptionSet]
    topology: Topology = field(default_factory=Topology)
    objectives: tuple[Objective, ...] = (OBJECTIVES["volume"], OBJECTIVES["efficiency"])
    limits: Mapping[str, float] = field(default_factory=dict)  # the worst value allowed, by objective
    centre_distances: Mapping[int, tuple[float, float]] = field(default_factory=dict)  # [mm], by stage from 0
    gearbox: Gearbox | None = None  # None if only the stages' own parts count
    packaging: Packaging = field(default_factory=Packaging)
    costs: Costs = field(default_factory=lambda: Costs(Catalogs()))
    train_rules: tuple[TrainRule, ...] = ()

    @cached_property
    def context(self) -> RatingContext:
        """What each rating gets to know. A limit on the largest value of any stage becomes a check on every stage."""
        limited = ((OBJECTIVES[name], limit) for name, limit in self.limits.items())
        return RatingContext(
            duty=self.duty,
            costs=self.costs,
            packaging=self.packaging,
            gearbox=self.gearbox,
            limits=self.limits,
            centre_distances=self.centre_distances,
            stage_rules=tuple(partial(_stage_limit, o, limit) for o, limit in limited if o.largest),
            train_rules=self.train_rules,
        )

    @cached_property
    def metrics(self) -> tuple[Objective, ...]:
        """What `evaluate` scores: the objectives, then the other metrics whose sum over the stages is limited."""
        limited = (OBJECTIVES[name] for name in self.limits)
        return (*self.objectives, *(o for o in limited if o not in self.objectives and not o.largest))

    @cached_property
    def score_limits(self) -> np.ndarray:
        """The greatest score allowed in each of the `metrics`; infinite where there is no limit."""
        most = {name: OBJECTIVES[name].to_score(limit) for name, limit in self.limits.items()}
        return np.array([most.get(metric.name, np.inf) for metric in self.metrics])

    @property
    def by_stage(self) -> bool:
        """Whether the stages' own scores and checks say all about a train, so that it needs no `TrainRating`."""
        return not (self.gearbox or self.packaging.distance or self.train_rules)

    @property
    def slowing(self) -> bool:
        """Whether `positions` run from the fast side to the slow."""
        return (self.duty.window[1] >= 1) != self.duty.from_output

    def positions(self, stages: int) -> list[StagePosition]:
        """The positions in a train of this many stages, from the end at which the load is given."""
        positions = [StagePosition(number, stages) for number in range(stages)]
        return positions[::-1] if self.duty.from_output else positions

    @cached_property
    def inside(self) -> Callable[[int], list[int]]:
        """For a count of stages, the numbers of those in the gearbox."""
        sequence = self.topology.sequence
        kinds = {options.kind for options in self.sets if not options.traits.outside}
        return cache(
            lambda count: [n for n in range(count) if not sequence or kinds & {*sequence.kinds_at(n, count)}]
        )

    def rate_stage(
        self,
        options: OptionSet,
        columns: Columns,
        position: StagePosition,
        cumulative_ratio: Real = 1.0,
        log_loss: Real = 0.0,
        overall_ratio: Real = None,
    ) -> StageRating:
        """Rate some options of a set, given by their `columns`, at one position. Values may be intervals.

        `cumulative_ratio` and `log_loss`, -ln(efficiency), are those of the stages between this one and the end
        at which the load is given. `log_loss` and the train's `overall_ratio` matter only if that is the output.
        """
        neighbours = Neighbours(cumulative_ratio, log_loss, None if position.number == 0 else overall_ratio)
        stage = StageRating.alone(self.context, options, columns, position, neighbours)
        if not self.gearbox or options.traits.outside:
            return stage
        return stage.in_gearbox(self._in_gearbox(position))

    def _in_gearbox(self, position: StagePosition) -> StagePosition:
        inside = self.inside(position.stages)
        return StagePosition(inside.index(position.number), len(inside))

    def role_at(self, options: OptionSet, position: StagePosition) -> Hashable:
        """All that `rate_stage` makes of a position: which ends of the train or of the gearbox it has."""
        at_input = self.duty.from_output and position.number == 0
        if not self.gearbox or options.traits.outside:
            return at_input
        number, count = self._in_gearbox(position)
        return at_input, number == 0, number == count - 1

    def moved(self, stage: StageRating, position: StagePosition) -> StageRating:
        """What `rate_stage` would give at another position of the same role."""
        support = copy(stage.support)
        if support:
            support.position = self._in_gearbox(position)
        return stage._replace(position=position, support=support)

    def stages_of(self, trains: np.ndarray) -> Iterator[tuple[np.ndarray, StageRating]]:
        """Rate the stages of trains of one length under their true loads, from the end where the load is given.

        Each item is the rows of the trains that have one option set at one position, and the rating of that
        stage.
        """
        count, stages, _ = trains.shape
        ratios = np.empty((stages, count))
        for number, rows, _, columns in self._batches(trains, range(stages)):
            ratios[number, rows] = columns.ratio
        overall, cumulative, log_loss = ratios.prod(axis=0), np.ones(count), np.zeros(count)
        order = [position.number for position in self.positions(stages)]
        for number, rows, options, columns in self._batches(trains, order):
            stage = self.rate_stage(
                options,
                columns,
                StagePosition(number, stages),
                cumulative[rows],
                log_loss[rows],
                overall[rows],
            )
            cumulative[rows] *= columns.ratio
            log_loss[rows] += stage.log_loss
            yield rows, stage

    def stages_of_alike(self, trains: np.ndarray) -> list[StageRating]:
        """As `stages_of`, for trains with the same option sets: one rating a stage, from the input."""
        return sorted((stage for _, stage in self.stages_of(trains)), key=lambda stage: stage.position)

    def stages_of_one(self, train: np.ndarray) -> list[StageRating]:
        """As `stages_of_alike`, for a train that may be asked about again."""
        if (key := train.astype(np.int64).tobytes()) not in self._rated_alone:
            self._rated_alone[key] = self.stages_of_alike(train[None])
        return self._rated_alone[key]

    @cached_property
    def _rated_alone(self) -> dict[bytes, list[StageRating]]:
        return {}

    def alike(self, trains: np.ndarray) -> Iterator[np.ndarray]:
        """Of trains of one length, the rows of each choice of option sets."""
        batch = np.ravel_multi_index(tuple(trains[:, :, SET].T), [len(self.sets)] * trains.shape[1])
        return (np.flatnonzero(batch == key) for key in np.unique(batch))

    def rate_batches(self, trains: np.ndarray) -> Iterator[tuple[np.ndarray, TrainRating]]:
        """Rate trains of one length. Each item is the rows of some that are built alike, and their rating.

        Gearboxes whose stages turn out not to nest come again with webs; the later item is the one that holds.
        """
        for rows in self.alike(trains):
            rating = self._rated(trains[rows], webs=False)
            if not rating.gearbox:
                yield rows, rating
                continue
            webs = rating.gearbox.first_assembly.needs_webs()
            if len(nested := np.flatnonzero(~webs)):
                rating = self._rated(trains[rows[nested]], webs=False) if webs.any() else rating
                assert rating.gearbox
                webs[nested] = rating.gearbox.assembly.needs_webs()
                yield rows[nested], rating
            if webs.any():
                yield rows[webs], self._rated(trains[rows[webs]], webs=True)

    def _rated(self, trains: np.ndarray, webs: bool) -> TrainRating:
        return TrainRating(trains, self.stages_of_alike(trains), webs)

    def rate_trains(self, trains: Sequence[np.ndarray]) -> Iterator[tuple[np.ndarray, TrainRating]]:
        """Rate trains of any lengths. Each item is the indices of those with the same sets, and their rating."""
        for count in sorted({len(train) for train in trains}):
            members = np.array([i for i, train in enumerate(trains) if len(train) == count])
            for rows, rating in self.rate_batches(np.stack([trains[i] for i in members])):
                yield members[rows], rating

    def evaluate(
        self, trains: np.ndarray, pause: Callable[[], None] = lambda: None
    ) -> tuple[np.ndarray, np.ndarray]:
        """The scores [metric, train] of trains of one length, and which pass every search filter and check.

        The ratio, the topology and `score_limits` are left to the caller. `pause` is called before each batch
        of trains with the same option sets, of which there may be thousands; it may raise to stop the work.
        """
        scores, passing = np.zeros((len(self.metrics), len(trains))), np.ones(len(trains), bool)
        if self.by_stage:
            for rows, stage in self.stages_of(trains):
                passing[rows] &= all_pass(
                    chain(stage.options.search_filters(stage.columns), stage.checks()), len(rows)
                )
                for row, metric in zip(scores, self.metrics, strict=True):
                    row[rows] = metric.combine([row[rows], metric.of_stage(stage)])
            return scores, passing
        for rows, rating in self.rate_batches(trains):
            pause()
            filters = (stage.options.search_filters(stage.columns) for stage in rating.stages)
            own = map(rating.stage_checks, range(len(rating.stages)))
            passing[rows] = all_pass(chain(*filters, *own, rating.checks()), len(rows))
            for row, metric in zip(scores, self.metrics, strict=True):
                row[rows] = metric.of_train(rating)
        return scores, passing

    def _batches(
        self, trains: np.ndarray, numbers: Sequence[int]
    ) -> Iterator[tuple[int, np.ndarray, OptionSet, Columns]]:
        """For each of these stage numbers and each option set there: the number, rows, set and columns."""
        for number in numbers:
            for index in np.unique(trains[:, number, SET]):
                rows = np.flatnonzero(trains[:, number, SET] == index)
                options = self.sets[index]
                yield (
                    number,
                    rows,
                    options,
                    options.pick(trains[rows, number, SHAPE], trains[rows, number, SIZE]),
                )


def _stage_limit(objective: Objective, limit: float, stage: StageRating) -> Check:
    return objective.limit_check(objective.of_stage(stage), limit)
