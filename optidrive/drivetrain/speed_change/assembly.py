"""Gearboxes with several speeds, exactly: shafts are laid out, rated in every speed and enlarged until they pass."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial, reduce
from typing import Any, NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.bearing_losses import friction_loss, running_losses
from optidrive.drivetrain.gearbox.bearing_range import Bearings
from optidrive.drivetrain.gearbox.bodies import Body
from optidrive.drivetrain.gearbox.enclosures.base import GearPlace, MountedStage
from optidrive.drivetrain.gearbox.enclosures.box import boss_check
from optidrive.drivetrain.gearbox.mesh_tilt import PairTilt, pair_tilt
from optidrive.drivetrain.gearbox.shaft import ShaftSizes
from optidrive.drivetrain.gearbox.shaft_rating import fit_check
from optidrive.drivetrain.gearbox.shaft_sizing import grown_until_passing
from optidrive.drivetrain.gearbox.shaft_statics import EndLoad, turnings
from optidrive.drivetrain.gearbox.wheel_blank import Blank
from optidrive.drivetrain.speed_change.frame_size import Proportions
from optidrive.drivetrain.speed_change.layout import ChangeLayout, Row, room_of
from optidrive.drivetrain.speed_change.shaft_rating import ChangeShaftRating, WorstStatics, strength_of
from optidrive.interval import Real
from optidrive.physics import rotation
from optidrive.physics.steel import STEEL_DENSITY
from optidrive.stages.base import ShaftInterface, ShaftTilt
from optidrive.stages.checks import Category, Check, at_most

_TILT_SHARE = 0.3  # a shaft that causes less of a mesh's tilt is not stiffened for it

TooTilted = Callable[[int, np.ndarray, ShaftTilt], np.ndarray]
"""Whether a stage, counted from 0, needs stiffer shafts in some rows, under the tilt that it has there."""


class ChangePlan(NamedTuple):
    """What does not change while shafts are sized. `end_loads` are those on the input and the output."""

    stages: list[MountedStage]
    end_loads: tuple[EndLoad, EndLoad]


def bearing_drag(
    proportions: Proportions,
    number: int,
    bodies: Sequence[ShaftInterface],
    speeds: Sequence[Real],
    bearings: Sequence[Sequence[Bearings]],
) -> Real:
    """[W] of the bearings and seals while stage `number`, from 0, is engaged; `bearings` are those of every shaft.

    The idling of the shaft between two stages counts with the change pair. Larger bearings lose no less.
    """
    oil, given, drag = proportions.makes[number].lubrication, proportions.gearbox.end_loads, 0.0
    for shaft, (body, speed) in enumerate(
        zip(bodies, speeds, strict=True), proportions.shafts_of(number).start
    ):
        own, radial, thrust, sealed = bearings[shaft], np.hypot(body.tangential, body.radial), body.axial, []
        if shaft == 0:
            radial, sealed = radial + 2 * (given.input_radial or 0.0), [own[0].bore]
        elif shaft == len(bearings) - 1:
            radial, sealed = radial + 2 * (given.output_radial or 0.0), [own[1].bore]
            thrust = thrust + given.output_axial
        owned = shaft == 0 or proportions.is_pair(number)
        drag = drag + friction_loss([bearing.friction_arm for bearing in own], radial, thrust * owned, speed)
        if owned:
            drag = drag + running_losses(own, sealed, speed, oil.viscosity).total
    return drag


def fit_checks(
    proportions: Proportions,
    number: int,
    blanks: Sequence[Blank],
    bodies: Sequence[Real],
    bearings: Sequence[Sequence[Bearings]],
) -> Iterator[Check]:
    """The gears of stage `number`, from 0, have room for shafts of these `bodies` [mm], and for bearings' shoulders.

    A gear that is cut on its shaft need only be as thick as the shoulder of a bearing beside it.
    """
    order, constant = proportions.problem.fastest_first, proportions.constant
    sides = [side for side in (0, 1) if number - constant == order[-side] and (side or not constant)]
    for end, blank in enumerate(blanks):
        shaft = proportions.shafts_of(number).start + end
        shoulders = [bearing.shoulder for bearing in bearings[shaft]]
        near = [shoulders[side] for side in sides] if proportions.is_pair(number) else shoulders
        needed = np.where(
            blank.cut, reduce(np.maximum, near, 0.0), reduce(np.maximum, shoulders, bodies[shaft])
        )
        yield fit_check(end, needed, np.maximum(room_of(blank, shaft == len(bearings) - 1), 1e-3))


class ChangeAssembly:
    """Gearboxes with shafts of given sizes. Of `proportions` it reads only what all of them have alike."""

    def __init__(self, proportions: Proportions, plan: ChangePlan, sizes: list[ShaftSizes]) -> None:
        self.proportions, self.plan, self.sizes = proportions, plan, sizes
        problem, constant = proportions.problem, proportions.constant
        row = Row([plan.stages[constant + speed] for speed in problem.fastest_first])
        distance = problem.line.packaging.distance
        self.layout = ChangeLayout(proportions.gearbox, plan.stages[:constant], row, sizes, distance)
        senses = turnings(self.layout.stages)
        self.turnings = {number + 1: senses[min(number, constant)] for number in range(len(plan.stages))}

    @cached_property
    def shafts(self) -> list[ChangeShaftRating]:
        """Each is located by its upstream bearing, which lies farthest from the slowest pair."""
        proportions, loads, found = self.proportions, self.plan.end_loads, []
        speeds = enumerate(proportions.problem.speeds, 1 + proportions.constant)
        shares = {number: speed.share for number, speed in speeds}
        for number, shaft in enumerate(self.layout.plain_shafts):
            end_load = {0: loads[0], len(self.sizes) - 1: loads[1]}.get(number)
            strength = strength_of(proportions.gearbox, shaft, proportions.factors)
            found.append(ChangeShaftRating(strength, WorstStatics(shaft, self.turnings, end_load, shares), 0))
        return found

    def tilt_of(self, stage: int, shafts: Sequence[ChangeShaftRating]) -> PairTilt:
        """Of a stage, counted from 0, on these shafts of the whole gearbox.

        That of a constant stage changes with the speed: a lead correction can cancel only the middle of its range.
        """
        own = shafts[self.proportions.shafts_of(stage)]
        engaged = [stage + 1] if self.proportions.is_pair(stage) else own[1].by_speed
        tilts = [pair_tilt(stage + 1, [rating.in_speed(number) for rating in own]) for number in engaged]
        low, high = (end([tilt.signed for tilt in tilts], axis=0) for end in (np.min, np.max))
        return tilts[0]._replace(
            directed=np.abs(high + low).max(axis=0) / 2,
            undirected=tilts[0].undirected + (high - low).max(axis=0) / 2,
            known=np.max([tilt.known for tilt in tilts], axis=0),
        )

    @cached_property
    def tilts(self) -> list[PairTilt]:
        return [self.tilt_of(stage, self.shafts) for stage in range(len(self.plan.stages))]

    def sized(self, too_tilted: TooTilted) -> "ChangeAssembly":
        """With every size raised until its checks pass, or it can grow no more."""
        build = partial(ChangeAssembly, self.proportions)
        return grown_until_passing(self, build, lambda part, rows: part._to_stiffen(too_tilted, rows))

    def _to_stiffen(self, too_tilted: TooTilted, rows: np.ndarray) -> np.ndarray:
        """[shaft, gearbox]."""
        found, proportions = np.zeros((len(self.sizes), len(rows)), bool), self.proportions
        for stage, (tilt, make) in enumerate(zip(self.tilts, proportions.makes, strict=True)):
            whole = ShaftTilt(0.0, tilt.directed, tilt.undirected)
            if not (wanted := too_tilted(stage, rows, whole)).any():
                continue
            for shaft, rating in enumerate(self.shafts):
                for seat in (s for s in rating.shaft.seats if s.gear and s.gear.stage.number == stage + 1):
                    statics = (
                        rating.in_speed(stage + 1).statics if proportions.is_pair(stage) else rating.worst
                    )
                    slope, service = statics.slope(seat.station), rating.factors.service
                    others = slope._replace(directed=0.0).under(rating.loads, service)
                    own = ShaftTilt(0.0, slope.directed * service, others).left(make.corrected)
                    found[shaft] |= wanted & (own > _TILT_SHARE * whole.left(make.corrected))
        return found

    def stage_checks(self, stage: int) -> Iterator[Check]:
        """That the gears of a stage, counted from 0, fit their shafts."""
        bodies, blanks = [shaft.body for shaft in self.layout.plain_shafts], self.plan.stages[stage].blanks
        return fit_checks(self.proportions, stage, blanks, bodies, self.layout.bearings)

    def checks(self) -> Iterator[Check]:
        """Of the shafts, and of the room between them."""
        layout = self.layout
        for count, rating in enumerate(self.shafts, 1):
            yield from (check.of(f"shaft {count}") for check in rating.checks())
        for count, stage in enumerate(layout.stages):
            yield boss_check(layout.box.bosses[count : count + 2], stage.offset).of(f"shaft {count + 2}")
        needed = (layout.clutch_diameter + layout.plain_shafts[-2].body) / 2 + layout.box.gap
        yield at_most("clutch_clearance", needed, layout.stages[-1].offset, "mm", category=Category.GEOMETRY)

    @cached_property
    def bodies(self) -> list[Body]:
        steels = [rating.strength.steel_name for rating in self.shafts]
        fields = [[self._gear_fields(seat.gear) for seat in shaft.seats] for shaft in self.layout.shafts]
        return [*self.layout.turning(steels, fields), *self.layout.clutches(), *self.layout.housing]

    def _gear_fields(self, gear: GearPlace | None) -> dict[str, Any]:
        if gear is None:
            return {}
        fields = {"pitch_diameter_mm": 2 * gear.blank.body.pitch_radius}
        if np.all(gear.blank.body.helical):
            fields["hand"] = self.turnings[gear.stage.number].hand(gear.end, False)
        return fields

    def mass_of(self, group: str) -> Real:
        """[kg] of one group of bodies."""
        return sum(body.mass for body in self.bodies if body.group == group)

    @property
    def mass_in_wheels(self) -> Real:
        """[kg] of the shafts' lengths under hubs and teeth."""
        seats = (seat for shaft in self.layout.shafts for seat in shaft.seats)
        volumes = (rotation.disc_volume(s.diameter, s.gear.blank.hub_length) for s in seats if s.gear)
        return rotation.mass_of(sum(volumes), STEEL_DENSITY)
