"""A problem as branch and bound sees it: a sum over stages that meet only through the load they hand on."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from optidrive.drivetrain.centre_distance import COAXIAL
from optidrive.drivetrain.gearbox.first_housing import first_area
from optidrive.drivetrain.gearbox.heat import BATH
from optidrive.drivetrain.gearbox.stage_support import OUTPUT, construction_of
from optidrive.drivetrain.objectives.base import Objective
from optidrive.drivetrain.objectives.envelope import Envelope
from optidrive.drivetrain.problem import Problem
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.drivetrain.topology import StagePosition, TopologyState
from optidrive.interval import ROUNDING_SLACK, Interval, Real
from optidrive.relaxation.box_places import housings
from optidrive.relaxation.cooling_bounds import Cooling
from optidrive.relaxation.gearbox_measures import MEASURES
from optidrive.relaxation.housing_bounds import BoxKnowledge, HousingBounds
from optidrive.relaxation.other_tangents import TRADE_OFFS, OtherTangent
from optidrive.relaxation.subproblems import Subproblem, subproblems_of
from optidrive.relaxation.surrogate_constraints import SurrogateConstraint, surrogate_constraints
from optidrive.relaxation.thrust_bounds import least_output_forces, thrust_bearings
from optidrive.stages.base import Load, OptionSet
from optidrive.stages.checks import RESONANCE, Check, all_pass
from optidrive.stages.option_table import Columns

_MORE_AS_BUILT = 1.03  # loss, as a rule
Metric: TypeAlias = Objective | SurrogateConstraint | OtherTangent


@dataclass(frozen=True)
class Relaxation:
    """The trains of one `subproblem`, by default all, judged one stage at a time.

    The proof of a search rests on two promises about each feasible train of the subproblem. Every stage of it
    passes `checks`. And for each tracked metric, the stages' `lower_bounds` combine to no more than the train's
    score, or to no more than 1 for a surrogate constraint.
    """

    problem: Problem
    subproblem: Subproblem = field(default_factory=Subproblem)
    boxes: BoxKnowledge = field(default_factory=BoxKnowledge)

    # Branching

    def branches(self) -> list["Relaxation"]:
        """Relaxations with tighter bounds, which between them hold every train of the problem."""
        problem = self.problem
        traits = [options.traits for options in problem.sets]
        found = subproblems_of(problem.packaging, Envelope() in problem.metrics, traits)
        boxes = BoxKnowledge(Cooling.of(problem))
        return [replace(self, subproblem=subproblem, boxes=boxes) for subproblem in found]

    def split(self, level: int) -> list["Relaxation"]:
        """Narrower relaxations that make up this one, as fine as suits a level of the search."""
        parts = self.subproblem.split(level)
        return [self] if len(parts) == 1 else [replace(self, subproblem=part) for part in parts]

    def by_housing(self, sets: Sequence[Sequence[OptionSet]]) -> list[tuple["Relaxation", list[list[bool]]]]:
        """Relaxations that know which stages share a box, given the option sets left at each stage from the input.

        Each comes with which of those sets belong to it. There are none if that is known already.
        """
        gearbox = self.problem.gearbox
        if not gearbox or self.boxes.places:
            return []
        numbers = self.problem.inside(len(sets))[:: -1 if gearbox.reducing else 1]
        built = {
            n: [construction_of(options.traits, gearbox.reducing) for options in sets[n]] for n in numbers
        }
        found = []
        for housed in housings(list(built.values()), gearbox.needs_webs(self.problem.packaging.distance)):
            own = dict(zip(numbers, housed, strict=True))
            known = replace(self.boxes, places={number: stage.place for number, stage in own.items()})
            nested = any(stage.place.stages > 1 and not stage.place.webs for stage in housed)  # no idler is
            kept = [
                [
                    n not in own
                    or (built[n][i] in own[n].constructions and not (nested and options.traits.idler))
                    for i, options in enumerate(at)
                ]
                for n, at in enumerate(sets)
            ]
            found.append((replace(self, boxes=known), kept))
        return found

    def by_cooling(self) -> list["Relaxation"]:
        """One for each way to be cooled, which can count the fan and the cooler. Their tangents are to be made anew."""
        parts = self.boxes.cooling.split() if self.boxes.cooling else []
        if len(parts) < 2 or not self.boxes.places:
            return [self]
        return [replace(self, boxes=self.boxes.without_tangents(cooling=part)) for part in parts]

    def by_output_force(
        self, sets: Sequence[Sequence[OptionSet]]
    ) -> list[tuple["Relaxation", list[list[bool]]]]:
        """As `by_housing`: one for racks, and one for each type of bearing under a screw. They have no tangents yet."""
        if self.boxes.has_output_force:
            return []
        forces = {own: least_output_forces(self.problem, own, len(sets)) for own in dict.fromkeys(sets[-1])}
        if not all(map(any, forces.values())):
            return []
        parts = []
        for screws in (False, True):
            if alike := {own: least for own, least in forces.items() if (least.axial > 0) == screws}:
                radial, axial = map(min, zip(*alike.values(), strict=True))
                kept = [*([True] * len(at) for at in sets[:-1]), [own in alike for own in sets[-1]]]
                for thrust in thrust_bearings(self.problem, axial) if screws else [None]:
                    boxes = self.boxes.without_tangents(thrust=thrust, radial_force=radial)
                    parts.append((replace(self, boxes=boxes), kept))
        return parts

    def may_need_fan(self, train: np.ndarray) -> bool:
        """By its first sizes. Then `by_cooling` is worth its branches."""
        stages = self.problem.stages_of_one(train)
        housed = [stage for stage in stages if stage.support and stage.support.housed]
        if not housed or not (cooling := Cooling.of(self.problem)):
            return False
        loss = _MORE_AS_BUILT * sum(stage.loss * stage.load.power for stage in housed)
        area = first_area([stage.support for stage in stages if stage.support], webs=False)
        return bool(cooling._replace(most=BATH).excess(loss, area) > 0)

    @property
    def gains_by_housing(self) -> bool:
        """Whether the size of the housing matters to the problem."""
        measured = any(metric in MEASURES for metric in self.problem.metrics)
        return measured or bool(self.problem.packaging.envelope)

    @property
    def shares_box(self) -> bool:
        """Whether some stages are known to share a box."""
        return any(place.stages > 1 for place in self.boxes.places.values())

    @property
    def tangent_metric(self) -> int:
        """The objective that gains most by `tangent_at`."""
        return next((i for i, metric in enumerate(self.problem.objectives) if metric in MEASURES), 0)

    def houses(self, sets: Sequence[int]) -> bool:
        """Whether stages of these option sets, from the input, can share boxes as this relaxation's do."""
        plain = replace(self, boxes=BoxKnowledge())
        parts = plain.by_housing([[self.problem.sets[index]] for index in sets])
        return any(part.boxes.places == self.boxes.places for part, _ in parts)

    def tangent_at(self, *trains: np.ndarray) -> "Relaxation":
        """The same trains, with bounds that are closest near these: one for each tangent, or else the last again.

        Bounds of the two relaxations must not be mixed.
        """
        rated = [self.problem.stages_of_one(train) for train in trains]
        return replace(self, boxes=self.boxes.tangent_at(rated, self.subproblem, self.problem.metrics))

    def gain_over(self, other: "Relaxation") -> float:
        """The most by which the bound on `tangent_metric` is above the other's, at the points of tangency."""
        return self.boxes.gain_over(other.boxes, self.problem.objectives[self.tangent_metric])

    # Metrics

    @cached_property
    def trade_offs(self) -> tuple[float, ...]:
        """Those of `TRADE_OFFS` that get a tangent."""
        problem = self.problem
        several = len(problem.objectives) > 1 and max(problem.topology.stage_counts, default=1) > 1
        measured = problem.gearbox and any(metric in MEASURES for metric in problem.objectives)
        return TRADE_OFFS if several and measured else TRADE_OFFS[:1]

    @cached_property
    def tracked(self) -> tuple[Metric, ...]:
        """The problem's metrics, with its objectives first; then the surrogate constraints, and the other tangents."""
        measured = [metric for metric in self.problem.metrics if metric in MEASURES]
        others = (
            OtherTangent(metric, number) for number in range(1, len(self.trade_offs)) for metric in measured
        )
        return (*self.problem.metrics, *surrogate_constraints(self.problem), *others)

    @cached_property
    def stands_for(self) -> np.ndarray:
        """For each tracked metric its own index, but for another tangent that of the metric which it bounds."""
        index = self.problem.metrics.index
        return np.array(
            [index(m.metric) if isinstance(m, OtherTangent) else i for i, m in enumerate(self.tracked)]
        )

    @cached_property
    def score_limits(self) -> np.ndarray:
        """The greatest score that a train may have in each tracked metric."""
        limits = self.problem.score_limits
        return np.append(limits, np.ones(len(self.tracked) - len(limits)))[self.stands_for]

    def housing(self, stage: StageRating, shared: dict[Hashable, Any] | None = None) -> HousingBounds | None:
        """What the gearbox adds to a stage's bounds and checks; None for a stage outside any.

        What is alike in all relaxations is kept in `shared`, for the next one that is asked about this stage.
        """
        return HousingBounds(stage, self.subproblem, self.boxes, shared) if stage.support else None

    def under_output_force(self, stage: StageRating) -> StageRating:
        """The stage with the bearing friction of a screw's or rack's force, if it is known to carry one.

        The stages before it must then be bounded over the loads with and without that friction: it lessens the
        share that they lose, but their first sizes do not follow it.
        """
        if not (self.boxes.has_output_force and stage.support and stage.support.outer[OUTPUT]):
            return stage
        return stage.charged(self.boxes.least_drag(stage.support), stage.neighbours.log_loss)

    def bearing_on(self, stage: StageRating) -> Hashable:
        """Relaxations of one problem for which this is equal give the stage the same bounds and checks."""
        return self.subproblem, stage.support and self.boxes.bearing_on(
            stage.position.number, stage.support.construction
        )

    def lower_bounds(self, stage: StageRating, housing: HousingBounds | None) -> list[Real]:
        """By tracked metric, the least that a stage contributes to any train of the subproblem.

        They are numbers or arrays even for intervals, and then rounded down. One may be negative, where a box's
        share is moved from one stage to another.
        """
        found = []
        shares: dict[Objective, Real] = {}
        for metric in self.tracked:
            if isinstance(metric, SurrogateConstraint):
                own, moved = metric.share(stage, housing), 0.0
            else:
                objective, tangent = (
                    (metric.metric, metric.number) if isinstance(metric, OtherTangent) else (metric, 0)
                )
                if objective not in shares:
                    shares[objective] = housing.own_share(objective) if housing else objective.of_stage(stage)
                own, moved = shares[objective], housing.tangent_share(objective, tangent) if housing else 0.0
            if isinstance(own, Interval):  # an end that is not a number says nothing
                own = np.minimum(np.fmax(own.lo, -1e30 if metric.is_constraint else 0), 1e30)
                own = own - ROUNDING_SLACK * (np.abs(own) + np.abs(moved))
            found.append(own + moved)
        return found

    @property
    def separable(self) -> bool:
        """Whether the cumulative ratio alone sets a stage's load; if not, so do losses and the overall ratio."""
        return not self.problem.duty.from_output

    @property
    def torques_are_known(self) -> bool:
        """Whether the torques do not depend on the overall ratio, as they do where the output's power is given."""
        return self.problem.duty.given != "output_power"

    @property
    def is_exact(self) -> bool:
        """Whether the bounds and checks of single options are those of their train, so that it needs no rating."""
        return self.separable and self.problem.by_stage

    def stands_apart(self, options: OptionSet) -> bool:
        """Whether a stage of this set has exact bounds, and acts on the rest by its ratio and `end_forces` alone."""
        return options.traits.outside and self.separable and not self.problem.context.train_rules

    def end_forces(self, stage: StageRating) -> list[Real]:
        """[N] that such a stage puts on the shafts beside it."""
        bodies = stage.options.shaft_interfaces(stage.columns, stage.load)
        return [force for body in bodies for force in (body.tangential, body.radial, body.axial)]

    # Checks of a stage

    def prefilters(self, stage: StageRating) -> Iterator[Check]:
        """Quick checks that every option which passes `checks` passes too."""
        yield from stage.options.search_filters(stage.columns)
        yield from stage.options.prefilters(stage.columns, stage.load)

    def cheap_checks(self, stage: StageRating, housing: HousingBounds | None) -> Iterator[Check]:
        """The part of `checks` that is quick to work out."""
        yield from stage.options.search_filters(stage.columns)
        yield from stage.context_checks()
        if stage.options.traits.offsets:
            yield from self.subproblem.offset_checks(stage.offset)
        if housing:
            yield from housing.checks()

    def dear_checks(self, options: OptionSet, columns: Columns, load: Load) -> Iterable[Check]:
        """The rest of `checks`: the kind's own rating. It takes any subset of a stage's options, with their load."""
        checks = options.checks(columns, load)
        if self.separable or not self.problem.gearbox:
            return checks
        # The built gearbox may lose more, which raises this load. That stiffens the mesh, and can end a resonance.
        return (check for check in checks if not check.id.endswith(RESONANCE))

    def checks(self, stage: StageRating, housing: HousingBounds | None = None) -> Iterator[Check]:
        """All that can rule out an option of sound geometry before the other stages are known."""
        return chain(
            self.dear_checks(stage.options, stage.columns, stage.load),
            self.cheap_checks(stage, housing or self.housing(stage)),
        )

    def admits(self, stage: StageRating, count: int, housing: HousingBounds | None = None) -> np.ndarray:
        """Which of the `count` options of a stage pass `checks`."""
        return all_pass(self.checks(stage, housing), count)

    # The order of stages, as a finite automaton that starts from `TopologyState()`

    def next_state(
        self, before: TopologyState, options: OptionSet, position: StagePosition
    ) -> TopologyState | None:
        """The state once a stage of this set is added, or None if the topology does not let it stand there."""
        problem = self.problem
        after = problem.topology.step(before, options.kind, options.traits, position, problem.slowing)
        if after is None or self.subproblem.angled is None or after.turns:
            return after
        # The topology forgets angled stages unless a rule asks about them; this subproblem does.
        return after._replace(turns=min(before.then(options.traits).turns, 1))

    def accepts(self, train: TopologyState) -> bool:
        """Whether a train that ends in this state obeys the topology, and belongs to the subproblem."""
        return bool(all_pass(self.problem.topology.checks(train), 1)[0]) and self.subproblem.holds(train)

    # Pairing of offsets. A partial train carries an open offset [mm], which a later stage must match, or zero.

    @property
    def pairs_offsets(self) -> bool:
        """Whether the trains have two stages whose offsets must cancel."""
        return self.subproblem.paired

    def is_paired(self, options: OptionSet) -> bool:
        """Whether a stage of this set is one of those two."""
        return self.pairs_offsets and options.traits.offsets

    def offset(self, options: OptionSet, columns: Columns) -> Real:
        """The offset [mm] of some options of a set that `is_paired`."""
        return options.size(columns).centre_distance

    def may_follow(self, open_offset: np.ndarray, offset: np.ndarray) -> np.ndarray:
        """Whether a paired stage may follow a partial train. The tolerance is twice that of the exact check."""
        return np.asarray((open_offset == 0) | (np.abs(offset - open_offset) <= 2 * COAXIAL[1]))

    def left_open(self, open_offset: np.ndarray, offset: np.ndarray) -> np.ndarray:
        """The open offset after a paired stage: its own if it is the first of the two, or else zero."""
        return np.where(open_offset == 0, offset, 0)
