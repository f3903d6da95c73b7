"""Whole gearboxes, exactly: shafts are laid out, rated and enlarged until they pass."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.bearing_losses import BearingLosses
from optidrive.drivetrain.gearbox.bodies import Body
from optidrive.drivetrain.gearbox.enclosures.base import Enclosure, MountedStage, ShaftRoom, input_shafts
from optidrive.drivetrain.gearbox.enclosures.box import Box
from optidrive.drivetrain.gearbox.idler_support import IDLER
from optidrive.drivetrain.gearbox.layout import Layout, shaft_steps
from optidrive.drivetrain.gearbox.load_factors import LoadFactors
from optidrive.drivetrain.gearbox.mesh_tilt import PairTilt, pair_tilt
from optidrive.drivetrain.gearbox.settings import Gearbox
from optidrive.drivetrain.gearbox.shaft import ShaftSizes
from optidrive.drivetrain.gearbox.shaft_rating import ShaftRating, ShaftStrength
from optidrive.drivetrain.gearbox.shaft_sizing import grown_until_passing, rows_of
from optidrive.drivetrain.gearbox.shaft_statics import EndLoad, ShaftStatics, turnings
from optidrive.drivetrain.gearbox.stage_support import (
    EndForces,
    StageSupport,
    locating_first,
    tilts_with_its_shafts,
)
from optidrive.interval import Real
from optidrive.physics import rotation
from optidrive.physics.steel import STEEL_DENSITY
from optidrive.stages.base import CORRECTED_SHARE, ShaftTilt
from optidrive.stages.checks import TIE, Check

_TILT_SHARE = 0.25  # a shaft that causes less of a mesh's tilt is not stiffened for it

TeethPass = Callable[[int, np.ndarray, ShaftTilt], np.ndarray]
"""Whether the teeth of a stage in the gearbox, counted from 0, pass in some rows under a tilt."""


class Plan(NamedTuple):
    """What does not change while shafts are sized. `end_loads` are those on the input and the output."""

    stages: list[MountedStage]
    steps: list[Real]
    end_loads: tuple[EndLoad, EndLoad]
    locating: list[int]
    factors: LoadFactors
    webs: bool
    least_tilts: list[float]


class Assembly:
    """Gearboxes of like stages with shafts of given sizes, and their rating. Shafts count from 0 at the input."""

    def __init__(self, gearbox: Gearbox, plan: Plan, sizes: list[ShaftSizes]) -> None:
        self.gearbox, self.plan, self.sizes = gearbox, plan, sizes
        self.layout = Layout(gearbox, plan.stages, plan.steps, sizes, plan.webs)
        self.inputs = input_shafts(plan.stages)
        self.turnings = dict(zip((stage.number for stage in plan.stages), turnings(plan.stages), strict=True))

    @classmethod
    def first(
        cls,
        supports: Sequence[StageSupport],
        stages: list[MountedStage],
        end_loads: tuple[EndLoad, EndLoad],
        distance: tuple[float, float] | None,
        webs: bool,
    ) -> "Assembly":
        """With the first sizes that the stages give their shafts. `distance` is the overall one asked [mm]."""
        gearbox, count, sizes, locating = supports[0].gearbox, len(stages[0].speeds[1]), [], []
        for shaft in range(len(stages) + 1):
            holds = ((i, shaft - i) for i in (shaft - 1, shaft) if 0 <= i < len(stages))
            owner, end = next((i, end) for i, end in holds if end in supports[i].owned)
            first = supports[owner].first_sizes[end]
            order = slice(None, None, -1 if _own_gear_is_downstream(supports, owner, end, webs) else 1)
            rows, seats = (
                np.array([np.broadcast_to(own, count) for own in pair])[order]
                for pair in (first.rows, first.seats)
            )
            sizes.append(ShaftSizes(rows, seats, np.broadcast_to(first.body, count)))
            locating.append([0, 1][order][first.locating])
        for i, support in enumerate(supports):
            for end in (end for end in (0, 1) if end not in support.owned and support.overhung[end]):
                sizes[i + end].seats[1 - end] = support.first_seat(end)
        for i, idler in reversed([(i, own.idler) for i, own in enumerate(supports) if own.idler]):
            rows = np.array([np.broadcast_to(own, count) for own in idler.first_bearings[0]])
            sizes.insert(
                i + 1, ShaftSizes(rows, np.zeros((2, count)), np.broadcast_to(idler.first_body, count))
            )
            locating.insert(i + 1, 1)
        tilts = [support.least_tilt.least for support in supports]
        steps = shaft_steps(gearbox, stages, distance)
        return cls(gearbox, Plan(stages, steps, end_loads, locating, supports[0].factors, webs, tilts), sizes)

    @cached_property
    def shafts(self) -> list[ShaftRating]:
        plan, last, found = self.plan, len(self.sizes) - 1, []
        for number, shaft in enumerate(self.layout.shafts):
            statics = ShaftStatics(
                shaft, self.turnings, {0: plan.end_loads[0], last: plan.end_loads[1]}.get(number)
            )
            found.append(
                ShaftRating(ShaftStrength(self.gearbox, shaft, plan.factors), statics, plan.locating[number])
            )
        return found

    def shafts_of(self, stage: int) -> slice:
        """Those of the stage at this place in the gearbox: its input, any idler's, and its output."""
        return slice(self.inputs[stage], self.inputs[stage + 1] + 1)

    @cached_property
    def tilts(self) -> dict[int, PairTilt]:
        """Of the pairs of cylindrical gears, by their place in the gearbox."""
        pairs = (
            (i, stage) for i, stage in enumerate(self.plan.stages) if tilts_with_its_shafts(stage.traits)
        )
        return {i: pair_tilt(stage.number, self.shafts[self.shafts_of(i)]) for i, stage in pairs}

    def rated_tilt(self, stage: int, tilt: PairTilt | None = None) -> ShaftTilt:
        """What a pair's teeth are rated for, by default on the shafts as they are loaded."""
        tilt = tilt or self.tilts[stage]
        return ShaftTilt(self.plan.least_tilts[stage])._replace(
            directed=tilt.directed, undirected=tilt.undirected
        )

    def needs_webs(self) -> np.ndarray:
        """The gearboxes in which a wheel would cut a shaft if the stages were nested."""
        clashing = np.zeros(len(self.sizes[0].body), bool)
        for box, shafts in self._enclosures():
            for _, check in box.nesting_checks(shafts) if isinstance(box, Box) else ():
                clashing |= check.margin < -TIE
        return clashing

    def sized(self, teeth_pass: TeethPass) -> "Assembly":
        """With every size raised until its checks pass, or it can grow no more."""
        return grown_until_passing(
            self, partial(Assembly, self.gearbox), lambda part, rows: part._tilted(teeth_pass, rows)
        )

    def _tilted(self, teeth_pass: TeethPass, rows: np.ndarray) -> np.ndarray:
        """[shaft, gearbox]: those that tilt a mesh so far that its teeth fail, though they would pass without."""
        tilted = np.zeros((len(self.sizes), len(rows)), bool)
        for stage, tilt in self.tilts.items():
            rated = self.rated_tilt(stage)
            doubtful = np.flatnonzero(tilt.directed + tilt.undirected > rated.least * CORRECTED_SHARE)
            failing = (
                doubtful[~teeth_pass(stage, rows[doubtful], rows_of(rated, doubtful))]
                if len(doubtful)
                else doubtful
            )
            if len(failing):
                failing = failing[teeth_pass(stage, rows[failing], ShaftTilt(least=rated.least))]
                for shaft, share in enumerate(tilt.shares, self.inputs[stage]):
                    tilted[shaft, failing] |= (share + tilt.undirected > _TILT_SHARE * tilt.directed)[failing]
        return tilted

    def _enclosures(self) -> Iterator[tuple[Enclosure, list[ShaftRoom]]]:
        """Each with its shafts."""
        rooms = [ShaftRoom(shaft.thickest, shaft.in_other_planes) for shaft in self.layout.shafts]
        for enclosure, first in zip(self.layout.enclosures, self.layout.first_shafts, strict=True):
            yield enclosure, rooms[first : first + len(enclosure.runs)]

    @cached_property
    def stage_checks(self) -> dict[int, list[Check]]:
        """Of fit and room, by stage number."""
        found: dict[int, list[Check]] = {stage.number: [] for stage in self.plan.stages}
        for rating in self.shafts:
            for number, check in rating.fit_checks():
                found[number].append(check)
        for enclosure, shafts in self._enclosures():
            for stage, check in enclosure.checks(shafts):
                found[stage.number].append(check)
        return found

    def shaft_checks(self) -> Iterator[Check]:
        """An id counts the gearbox's shafts. A name has the number of the stage that the shaft leads into."""
        stages = self.plan.stages
        numbers = shaft_names(
            [stage.number for stage in stages], [stage.number for stage in stages if stage.traits.idler]
        )
        for count, (number, rating) in enumerate(zip(numbers, self.shafts, strict=True), 1):
            for check in rating.checks():
                yield check._replace(id=f"shaft_{count}_{check.id}", name=f"shaft {number} {check.name}")

    def losses(self, stage: int, support: StageSupport) -> BearingLosses:
        """Of the bearings and seals that a stage is charged for."""
        first, *idlers, last = self.layout.shafts[self.shafts_of(stage)]
        shafts = first, last
        sealed = [
            [b.bore for b, seal in zip(s.bearings, s.supports.sealed, strict=True) if seal] for s in shafts
        ]
        end_forces = [EndForces(load.known, load.axial) for load in self.plan.end_loads]
        locating = self.plan.locating[self.shafts_of(stage)]
        fitted = locating_first(first.bearings, locating[0]), locating_first(last.bearings, locating[-1])
        losses = support.losses(fitted, sealed, end_forces)
        if support.idler:
            return losses.plus(support.idler.losses(idlers[0].bearings, support.lubrication.viscosity))
        return losses

    @property
    def area(self) -> Real:
        """[mm2] of housing that sheds heat."""
        return sum(enclosure.area for enclosure in self.layout.enclosures)

    @cached_property
    def bodies(self) -> list[Body]:
        steels = [rating.strength.steel_name for rating in self.shafts]
        fields = [[self._gear_fields(seat.gear) for seat in shaft.seats] for shaft in self.layout.shafts]
        return [*self.layout.turning(steels, fields), *self.layout.housing]

    def mass_of(self, group: str) -> Real:
        """[kg] of one group of bodies."""
        return sum(body.mass for body in self.bodies if body.group == group)

    @property
    def mass_in_wheels(self) -> Real:
        """[kg] of the shafts' lengths under hubs and teeth."""
        seats = (seat for shaft in self.layout.shafts for seat in shaft.seats if seat.gear)
        return rotation.mass_of(
            sum(rotation.disc_volume(seat.diameter, seat.length) for seat in seats), STEEL_DENSITY
        )

    def _gear_fields(self, gear: Any) -> dict[str, Any]:
        if gear is None:
            return {}
        body, traits = gear.blank.body, gear.stage.traits
        fields = {"pitch_diameter_mm": 2 * body.pitch_radius}
        if body.hand:
            fields["hand"] = body.hand
        elif body.helical:
            fields["hand"] = self.turnings[gear.stage.number].hand(
                gear.end, traits.angled or not (traits.reverses or gear.end == IDLER)
            )
        return fields


def shaft_names(stages: Sequence[int], with_idler: Collection[int | None]) -> list[int | str]:
    """Of the shafts of stages with these numbers. Shaft n leads into stage n, whose idler has shaft "n idler"."""
    names: list[int | str] = []
    for number in stages:
        names += [number, f"{number} idler"] if number in with_idler else [number]
    return [*names, stages[-1] + 1]


def _own_gear_is_downstream(supports: Sequence[StageSupport], owner: int, end: int, webs: bool) -> bool:
    """Whether the gear of a shaft's owner lies at the shaft's downstream side."""
    support, mate = supports[owner], owner + 2 * end - 1
    if webs or not 0 <= mate < len(supports) or not support.shares_box_with(supports[mate]):
        return end == 0
    slower = supports[owner + 1 :] if end == 0 else supports[:owner][::-1]
    beside = [support, *slower]
    boxed = next((i for i in range(len(slower)) if not beside[i].shares_box_with(beside[i + 1])), len(slower))
    return (boxed % 2 == 0) == (end == 0)
