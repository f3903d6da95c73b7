"""Lower bounds on the gearbox for the trains of one subproblem, one stage at a time."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from optidrive.drivetrain.gearbox.first_housing import AREA_MARGIN, BoxPlace
from optidrive.drivetrain.gearbox.heat import BATH
from optidrive.drivetrain.gearbox.proportions import FLANGE
from optidrive.drivetrain.gearbox.stage_support import OUTPUT, Construction, EndForces, StageSupport
from optidrive.drivetrain.objectives.base import Objective
from optidrive.drivetrain.objectives.efficiency import Efficiency
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.interval import ROUNDING_SLACK, Interval, Real, interval
from optidrive.relaxation.cooling_bounds import Cooling
from optidrive.relaxation.gearbox_bounds import StageBounds
from optidrive.relaxation.gearbox_measures import MEASURES, GearboxMeasure, LossMeasure
from optidrive.relaxation.other_tangents import TRADE_OFFS
from optidrive.relaxation.shared_box import NOTHING, Extents, SharedBox, Tangent, tangents
from optidrive.relaxation.subproblems import Subproblem
from optidrive.relaxation.thrust_bounds import ThrustBearing
from optidrive.stages.checks import Category, Check, at_most

_ALONE = BoxPlace(0, 1, False)
_FAR = 1e5  # [mm]: more than any boss


@dataclass(frozen=True)
class BoxKnowledge:
    """By stage number: the place in a box, the rank taken to set that box's height, and the tangent terms.

    `area_terms` are those of the box's area. `cooling` is None if heat is not bounded, and `thrust` if no bearing is
    known to carry one. `radial_force` [N] is the least that a rack puts on the output shaft.
    """

    cooling: Cooling | None = None
    places: Mapping[int, BoxPlace] = field(default_factory=dict)
    thrust: ThrustBearing | None = None
    radial_force: float = 0.0
    tallest: Mapping[int, int] = field(default_factory=dict)
    terms: Mapping[tuple[Objective, int], tuple[Tangent, ...]] = field(default_factory=dict)
    area_terms: Mapping[int, Tangent] = field(default_factory=dict)

    @cached_property
    def bounds_area(self) -> bool:
        """Whether every stage has a term of an upper bound on the area."""
        known = (place.stages == 1 or number in self.area_terms for number, place in self.places.items())
        return bool(self.places) and all(known)

    @property
    def has_fan(self) -> bool:
        """A fan goes by no more area than `first_area`, so no box may then be taken as larger than that."""
        return self.cooling is not None and self.cooling.least > BATH

    @property
    def has_output_force(self) -> bool:
        return bool(self.thrust or self.radial_force)

    def least_drag(self, last: StageSupport) -> Real:
        """[W] of the bearings and seals of the gearbox's last stage, under the output's forces."""
        support, (first, given) = self.thrust.applied_to(last) if self.thrust else last, last.given_forces
        thrust = self.thrust.force if self.thrust else 0.0
        forces = first, EndForces(given.radial + self.radial_force, given.axial + thrust)
        return support.losses_on(support.first_sizes, forces).total

    def without_tangents(self, **changes: Any) -> "BoxKnowledge":
        return replace(self, tallest={}, terms={}, area_terms={}, **changes)

    def bearing_on(self, number: int, construction: Construction) -> Hashable:
        """All that `HousingBounds` reads of this for one stage."""
        whole = self.cooling, self.bounds_area, self.thrust, self.radial_force
        if construction in (Construction.DRUM, Construction.OPEN):
            return whole
        terms = tuple((metric, term) for (metric, own), term in self.terms.items() if own == number)
        own = self.places.get(number), self.tallest.get(number), self.area_terms.get(number)
        return whole, terms, own

    def tangent_at(
        self, trains: Sequence[Sequence[StageRating]], subproblem: Subproblem, metrics: Sequence[Objective]
    ) -> "BoxKnowledge":
        """With a tangent at each of some trains, given as their stages. The first one sets the area's too."""
        tallest: dict[int, int] = {}
        terms: dict[tuple[Objective, int], tuple[Tangent, ...]] = {}
        area_terms: dict[int, Tangent] = {}
        housings = (
            [HousingBounds(own, subproblem, self) for own in stages if own.support] for stages in trains
        )
        for boxed in (own for inside in housings for own in shared_boxes(inside)):
            extents, in_line = [_plain(own.extents) for own in boxed], [_plain(own.in_line) for own in boxed]
            if not np.isfinite([extents, in_line]).all():
                return self.without_tangents()
            slowest, numbers = boxed[0], [own.stage.position.number for own in boxed]
            assert slowest.place
            if numbers[0] not in tallest:
                # The slowest wheel is nearly always the largest, but not of two pairs on one centre distance
                tallest[numbers[0]] = (
                    int(np.argmax([own.height for own in extents])) if subproblem.paired else 0
                )
                area = tangents(attrgetter("area"), SharedBox(in_line, slowest.place.webs))
                area_terms |= zip(numbers, area, strict=True)
            box = SharedBox(extents, slowest.place.webs, tallest[numbers[0]])
            for metric in metrics:
                if measure := slowest.measure(metric):
                    for number, term in zip(numbers, tangents(measure.of_box, box), strict=True):
                        terms[metric, number] = (*terms.get((metric, number), ()), term)
        return replace(self, tallest=tallest, terms=terms, area_terms=area_terms)

    def gain_over(self, other: "BoxKnowledge", metric: Objective) -> float:
        """The most by which these tangents of a metric are above the other's, where they touch it.

        Each counts by the metric's share of its trade-off.
        """
        keys = [key for key in self.terms if key[0] == metric]
        if any(key not in other.terms for key in keys):
            return math.inf
        gains = [
            [
                new.constant - old.at(new.reference)
                for new, old in zip(self.terms[key], other.terms[key], strict=False)
            ]
            for key in keys
        ]
        totals = np.sum(gains, axis=0) if gains else [0.0]
        return float(max(gain / (1 + trade_off) for gain, trade_off in zip(totals, TRADE_OFFS, strict=False)))


def shared_boxes(housings: Sequence["HousingBounds"]) -> Iterator[list["HousingBounds"]]:
    """Of the stages in a gearbox, those of each box that has several, from the slow end."""
    inside = sorted(housings, key=attrgetter("from_slow_end"))
    for first, slowest in enumerate(inside):
        if slowest.place and not slowest.place.rank and slowest.place.stages > 1:
            yield inside[first : first + slowest.place.stages]


def _plain(extents: Extents) -> Extents:
    return Extents(*(float(np.ravel(value)[0]) for value in extents))


class HousingBounds:
    """For a stage that stands in a gearbox."""

    def __init__(
        self,
        stage: StageRating,
        subproblem: Subproblem,
        known: BoxKnowledge,
        shared: dict[Hashable, Any] | None = None,
    ) -> None:
        assert stage.support
        self.thrust = known.thrust if stage.support.outer[OUTPUT] else None
        self.support = self.thrust.applied_to(stage.support) if self.thrust else stage.support
        self.stage, self.subproblem, self.known = stage, subproblem, known
        number, count = self.support.position
        self.from_slow_end = count - 1 - number if self.support.slow else number
        self.place = known.places.get(stage.position.number)
        if self.support.construction in (Construction.DRUM, Construction.OPEN):
            self.place = None
        elif self.place is None and (
            self.from_slow_end == 0 or self.support.construction is Construction.BOX
        ):
            self.place = _ALONE  # a box that it shares with faster stages is only larger
        # A rule on the overall distance may swing all offsets but the slowest, or stand them upright at an angle
        level = subproblem.flat or self.from_slow_end == (self.place.rank if self.place else 0)
        flat = not stage.context.packaging.distance or (subproblem.straight and level)
        self.bounds: StageBounds = ({} if shared is None else shared).setdefault(
            (flat, self.thrust), StageBounds(self.support, flat)
        )

    @cached_property
    def extents(self) -> Extents:
        in_line = not self.support.gearbox.needs_webs(self.stage.context.packaging.distance)
        place = self.place or _ALONE
        first = self.bounds.extents(place, in_line)
        if self.known.has_fan:
            return first
        return first._replace(width=first.width + self.bounds.bearings_at_webs(place))

    @cached_property
    def in_line(self) -> Extents:
        """The extents that set the area, as if all shafts stood in line."""
        length, height, width = self.bounds.sides(self.place or _ALONE)
        return self.extents._replace(length=length, height=height, width=width)

    def _alone(self, extents: Extents) -> SharedBox | None:
        """The box without its faster stages, if this is its slowest."""
        if self.place is None or self.place.rank:
            return None
        stages = [extents, *[NOTHING] * (self.place.stages - 1)]
        return SharedBox(stages, self.place.webs, self.known.tallest.get(self.stage.position.number, 0))

    @cached_property
    def box_alone(self) -> SharedBox | None:
        return self._alone(self.extents) if self.place else None

    @cached_property
    def excess_heat(self) -> Real | None:
        """[W]: the least that the stage adds to what its gearbox cannot shed without a cooler; None if unknown."""
        if not self.known.cooling or not self.known.bounds_area:
            return None
        if not self.support.housed:
            return 0.0
        area = self.bounds.drum_area
        if self.place and (box := self._alone(self.in_line)):
            area = box.area
        if self.place and (term := self.known.area_terms.get(self.stage.position.number)):
            area = area + term.most_at(self.in_line)
        loss = self.stage.loss * self.stage.load.power
        if isinstance(loss, Interval):
            loss, area = loss.lo * (1 - ROUNDING_SLACK), interval(area).hi * (1 + ROUNDING_SLACK)
        return np.fmax(self.known.cooling.excess(loss, AREA_MARGIN * area), -1e20)

    def measure(self, metric: Objective) -> GearboxMeasure | None:
        """None if the gearbox is not known to add to this metric."""
        # A fan goes by no more area than the first sizes have, which a thrust bearing exceeds
        context, cooling = self.stage.context, None if self.known.thrust else self.known.cooling
        kind = MEASURES.get(metric)
        if metric == Efficiency() and cooling and cooling.least > BATH and not context.duty.from_output:
            kind = LossMeasure
        return kind(context, self.subproblem.straight or self.subproblem.square, cooling) if kind else None

    def own_share(self, metric: Objective) -> Real:
        """The part of a bound that is never negative."""
        more = self._nested_loss if metric == Efficiency() else 0.0
        if not (measure := self.measure(metric)):
            return metric.of_stage(self.stage) + more
        own = measure.of_stage(self.stage, self.bounds) + more
        if self.place and self.place.stages > 1 and not self.place.webs:
            own = own + measure.of_shafts(self.bounds.nested_shafts(self.place.rank))
        return own + measure.of_box(self.box_alone) if self.box_alone else own

    @property
    def _nested_loss(self) -> Real:
        """Where the input's power is given, the log loss grows by no less than the loss."""
        duty, place = self.stage.context.duty, self.place
        if not place or place.webs or place.rank == place.stages - 1 or duty.from_output:
            return 0.0
        return self.bounds.friction_of_nested_wheel / duty.amount if self.support.gearbox.reducing else 0.0

    def tangent_share(self, metric: Objective, tangent: int) -> Real:
        """The rest, which may be negative. For intervals, its least value."""
        terms, measure = self.known.terms.get((metric, self.stage.position.number)), self.measure(metric)
        share = terms[min(tangent, len(terms) - 1)].at(self.extents) if terms else 0.0
        if measure and measure.per_excess and self.excess_heat is not None:
            return share + measure.per_excess * self.excess_heat
        return share

    @property
    def width(self) -> Real:
        """[mm] that the stage adds along the shafts, where they are all parallel."""
        if self.support.construction in (Construction.DRUM, Construction.OPEN):
            return self.bounds.outside()[2]
        if self.box_alone:
            return self.box_alone.outside[2]
        return self.extents.width if self.place else 0.0

    @property
    def length(self) -> Real:
        """[mm] that the stage adds to the length of the slowest box."""
        if self.place is None or self.place.rank != self.from_slow_end:
            return 0.0
        return self.extents.length + (0.0 if self.place.rank else 2 * (1 + FLANGE) * self.extents.wall)

    def nests(self, rank: int) -> bool:
        """Whether the stage is nested in the slowest box, which has a stage of this rank."""
        place = self.place
        return (
            place is not None and place.stages > rank and not place.webs and place.rank == self.from_slow_end
        )

    def boss_overlap(self, rank: int) -> Real:
        """[mm] that the stage adds to the overlap of the bosses on the two shafts of the pair of this rank."""
        boss = self.bounds.bosses[1 - self.support.slow]
        if self.from_slow_end != rank:
            return boss if self.from_slow_end == rank - 1 else 0.0
        return boss - self.bounds.offset if self.support.construction is Construction.PAIR else -_FAR

    def overlap(self, rank: int) -> Real:
        """[mm] that the stage adds to the overlap of the wheel of this rank with what is on the next shaft but one."""
        support, own = self.support, self.from_slow_end
        pinion, wheel = support.blanks[1 - support.slow], support.blanks[support.slow]
        if own == rank:
            return wheel.body.diameter / 2
        room = self.bounds.offset if own == rank - 1 else 0.0
        if own != max(rank - 2, 0):
            return -room
        other = (
            pinion.body.diameter
            if rank > 1
            else np.minimum(support.first_sizes[support.slow].body, wheel.room)
        )
        return other / 2 + self.bounds.gap - room

    def checks(self) -> Iterator[Check]:
        """What the stage must pass for any gearbox with it to pass, its envelope included."""
        yield from self.bounds.checks()
        if self.thrust:
            yield self.thrust.check(self.support)
        if not (envelope := self.stage.context.packaging.envelope):
            return
        if self.support.construction in (Construction.DRUM, Construction.OPEN):
            across, upright, along = self.bounds.outside()
        else:
            alone = StageBounds(
                self.support, self.bounds.flat and not (self.place and self.place.rank and self.place.webs)
            )
            across, upright, along = SharedBox([alone.extents(_ALONE)], False).inside
        length, width, height = envelope
        if self.subproblem.straight:
            sides = [
                (np.maximum(across, upright), max(length, height)),
                (np.minimum(across, upright), min(length, height)),
            ]
            sides.append((along, width))
        else:
            longest = max(envelope) if self.subproblem.square else math.hypot(*envelope)
            sides = [(side, longest) for side in (across, upright, along)]
        for side, most in sides:
            yield at_most("envelope", side, most, "mm", category=Category.LIMIT, sizing=True)
