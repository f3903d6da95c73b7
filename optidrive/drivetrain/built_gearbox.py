"""The gearbox round some trains, and what it does to their stages: bearing losses, tilt, and the oil's heat."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial, reduce
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.assembly import Assembly
from optidrive.drivetrain.gearbox.bearing_losses import BearingLosses
from optidrive.drivetrain.gearbox.bodies import Body
from optidrive.drivetrain.gearbox.enclosures.base import GearPlace, MountedStage
from optidrive.drivetrain.gearbox.envelope import Corners
from optidrive.drivetrain.gearbox.external_parts import attachments, cooling_bodies
from optidrive.drivetrain.gearbox.first_housing import AREA_MARGIN, first_area
from optidrive.drivetrain.gearbox.heat import Climate, HeatBalance
from optidrive.drivetrain.gearbox.shaft_statics import EndLoad
from optidrive.drivetrain.gearbox.stage_support import EndForces, StageSupport
from optidrive.drivetrain.shrunk_gears import RootRating, overstressed, without_shrink_fits
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.interval import Real
from optidrive.stages.base import STEADY, LoadStep, Losses, ShaftTilt
from optidrive.stages.checks import Category, Check, all_pass

# Larger bearings lose more, which raises the load upstream, which may enlarge bearings there
_ROUNDS_FROM_OUTPUT = 3


class _Settled(NamedTuple):
    assembly: Assembly
    heat: HeatBalance
    stages: list[StageRating]


class BuiltGearbox:
    """`stages` are all those of the trains, each rated on its own; `inside` numbers those in the gearbox from 0."""

    def __init__(self, trains: np.ndarray, stages: Sequence[StageRating], webs: bool) -> None:
        self._trains, self._alone, self.context = trains, stages, stages[0].context
        self.inside = [number for number, stage in enumerate(stages) if stage.support]
        self.supports = [stage.support for stage in stages if stage.support]
        self.settings, distance = self.supports[0].gearbox, self.context.packaging.distance
        oils = [support.lubrication for support in self.supports]
        self.climate = Climate.of(self.settings, oils, self.context.packaging.cooling)
        webs = webs or self.settings.needs_webs(distance) or any(own.traits.idler for own in self.supports)
        mounted = [
            self._mounted(number, support) for number, support in zip(self.inside, self.supports, strict=True)
        ]
        self.first_assembly = Assembly.first(self.supports, mounted, self._end_loads(stages), distance, webs)

    def _mounted(self, number: int, support: StageSupport) -> MountedStage:
        """Every figure has one entry a train, or is a plain number."""
        stage, count = self._alone[number], len(self._trains)
        torques, speeds, (sizing,) = (
            tuple(np.broadcast_to(value, count) for value in values)
            for values in (support.torques, support.speeds, [support.sizing_torque])
        )
        room = support.planets.room if support.planets else None
        mounted = MountedStage(
            number + 1,
            support.traits,
            (support.blanks[0], support.blanks[1]),
            support.bodies,
            (torques[0], torques[1]),
            (speeds[0], speeds[1]),
            sizing,
            stage.offset,
            stage.size.mass,
            room,
        )
        return mounted.with_idler(support.idler) if support.idler else mounted

    def _end_loads(self, stages: Sequence[StageRating]) -> tuple[EndLoad, EndLoad]:
        """Each end is built for its `end_forces`, and for what it allows for."""
        first, last = (
            EndLoad(np.maximum(self.supports[-end].end_load(end), radial), radial, axial)
            for end, (radial, axial) in enumerate(end_forces(stages))
        )
        return first, last

    @cached_property
    def _settled(self) -> _Settled:
        return self._built(self.first_assembly)

    def _built(self, first: Assembly) -> _Settled:
        """Where a shrink fit turns out to overstress its gear, the gearbox is built again with another joint."""
        built = self._sized(first)
        if not (gears := list(overstressed(built.assembly.shafts, partial(_roots, built.stages)))):
            return built
        plan = first.plan._replace(stages=without_shrink_fits(first.plan.stages, gears))
        return self._built(Assembly(self.settings, plan, first.sizes))

    def _sized(self, assembly: Assembly) -> _Settled:
        stages = list(self._alone)
        from_output = self.context.duty.from_output
        assembly = self._under(stages, assembly) if from_output else assembly
        for _ in range(_ROUNDS_FROM_OUTPUT):
            assembly = assembly.sized(partial(self.teeth_pass, stages))
            before, (heat, stages) = stages, self._charged(assembly)
            torques = ((old.load.torque, new.load.torque) for old, new in zip(before, stages, strict=True))
            if not from_output or all(np.allclose(*pair, rtol=1e-13, atol=0) for pair in torques):
                break
            assembly = self._under(stages, assembly)
        for i in assembly.tilts:
            stage = stages[self.inside[i]]
            stages[self.inside[i]] = stage._replace(load=stage.load._replace(tilt=assembly.rated_tilt(i)))
        return _Settled(assembly, heat, stages)

    def _under(self, stages: Sequence[StageRating], assembly: Assembly) -> Assembly:
        """The same shafts under the loads of these stages."""
        mounted = []
        for old, first in zip(assembly.plan.stages, self.supports, strict=True):
            stage = stages[old.number - 1]
            rise = stage.load.torque / first.load.torque
            torques = first.torques[0] * rise, first.torques[1] * rise, *old.torques[2:]
            bodies = *stage.options.shaft_interfaces(stage.columns, stage.load), *old.bodies[2:]
            mounted.append(old._replace(bodies=bodies, torques=torques))
        return Assembly(
            self.settings,
            assembly.plan._replace(stages=mounted, end_loads=self._end_loads(stages)),
            assembly.sizes,
        )

    @property
    def assembly(self) -> Assembly:
        return self._settled.assembly

    @property
    def heat(self) -> HeatBalance:
        return self._settled.heat

    @property
    def stages(self) -> list[StageRating]:
        return self._settled.stages

    def roots(self, gear: GearPlace, tilt: ShaftTilt | None = None) -> RootRating:
        """Of a gear without its fit; by default under the tilt as built."""
        stage = self.stages[gear.stage.number - 1]
        return RootRating.of(stage._replace(load=stage.load._replace(tilt=tilt or stage.load.tilt)), gear.end)

    def teeth_pass(
        self, stages: Sequence[StageRating], inside: int, rows: np.ndarray, tilt: ShaftTilt
    ) -> np.ndarray:
        """Whether a stage of the gearbox passes its own checks in some trains, under a tilt."""
        stage, (_, shape, size) = stages[self.inside[inside]], self._trains[rows, self.inside[inside]].T
        load = stage.load.of_rows(rows)._replace(tilt=tilt)
        checks = stage.options.checks(stage.options.pick(shape, size), load)
        return np.asarray(
            all_pass((check for check in checks if check.category is Category.STRENGTH), len(rows))
        )

    def _charged(self, assembly: Assembly) -> tuple[HeatBalance, list[StageRating]]:
        """The stages with the losses of these bearings, of the oil at its temperature, and of any fan or pump."""
        bearings = {number: assembly.losses(i, self.supports[i]) for i, number in enumerate(self.inside)}
        drags = {number: losses.total for number, losses in bearings.items()}
        stages = with_drag(self._alone, drags)
        heat = self._balance(assembly, stages, bearings)
        hot = [_in_oil(stage, heat.rated_temperature) for stage in self._alone]
        if any(new is not old for new, old in zip(hot, self._alone, strict=True)):
            stages = with_drag(hot, drags)
            heat = self._balance(assembly, stages, bearings)
        if np.any(heat.power):
            stages = with_drag(hot, self._with_cooling(drags, heat.power))
        return heat, stages

    def drags_in(self, step: LoadStep) -> dict[int, Real]:
        """[W] by stage number, in a step of the spectrum. A fan's power goes with the cube of a higher speed."""
        drags = {
            number: self.assembly.losses(i, self.supports[i]).in_step(step)
            for i, number in enumerate(self.inside)
        }
        return self._with_cooling(drags, self.heat.power * max(step.speed, step.speed**3))

    def _with_cooling(self, drags: dict[int, Real], power: Real) -> dict[int, Real]:
        """The first stage in the housing is charged for the power [W] of fan and pump."""
        housed = (number for number, own in zip(self.inside, self.supports, strict=True) if own.housed)
        first = next(housed, self.inside[0])
        return drags | {first: drags[first] + power}

    def _balance(
        self, assembly: Assembly, stages: Sequence[StageRating], bearings: dict[int, BearingLosses]
    ) -> HeatBalance:
        """For the step of the spectrum that loses most inside the housing."""
        housed = [
            number for number, support in zip(self.inside, self.supports, strict=True) if support.housed
        ]
        spectrum = self.context.duty.spectrum
        if spectrum == STEADY:
            loss = sum(stages[number].loss * stages[number].load.power for number in housed)
        else:
            by_step = [0.0] * len(spectrum)
            for number in housed:
                stage = stages[number]
                for i, (step, load) in enumerate(zip(spectrum, stage.load.steps(), strict=True)):
                    own = stage.options.losses(stage.columns, load)
                    by_step[i] = (
                        by_step[i] + own.share * load.power + own.drag + bearings[number].in_step(step)
                    )
            loss = reduce(np.maximum, by_step)
        area = np.minimum(assembly.area, self._most_area)
        return HeatBalance(self.climate, area + np.zeros(len(self._trains)), loss)

    @cached_property
    def _most_area(self) -> Real:
        return AREA_MARGIN * first_area(self.supports, self.first_assembly.plan.webs)

    def heat_checks(self) -> Iterator[Check]:
        if any(support.housed for support in self.supports):
            yield from self.heat.checks()

    @property
    def mass(self) -> Real:
        """[kg] of all `bodies`, found without placing those outside the housing."""
        beside = sum(stage.size.mass for stage in self._alone if not stage.support)
        return (
            sum(body.mass for body in self.assembly.bodies)
            + self.heat.fan_mass
            + self.heat.cooler_mass
            + beside
        )

    @cached_property
    def bodies(self) -> list[Body]:
        """Every solid of the trains."""
        outside = [(number + 1, stage.size) for number, stage in enumerate(self._alone) if not stage.support]
        built = [*self.assembly.bodies, *cooling_bodies(self.heat, *self.corners)]
        return [*built, *attachments(self.assembly.layout, built, outside)]

    @cached_property
    def corners(self) -> Corners:
        return Corners.around(self.assembly.bodies)


def _roots(stages: Sequence[StageRating], gear: GearPlace) -> RootRating:
    return RootRating.of(stages[gear.stage.number - 1], gear.end)


def end_forces(stages: Sequence[StageRating]) -> list[EndForces]:
    """On a gearbox's input and output: what the study gives, and the forces of a rack, screw or coupling there."""
    inside = [(number, stage.support) for number, stage in enumerate(stages) if stage.support]
    found = inside[0][1].given_forces
    for end, number in enumerate((inside[0][0] - 1, inside[-1][0] + 1)):
        if 0 <= number < len(stages):
            beside, (radial, axial) = stages[number], found[end]
            body = beside.options.shaft_interfaces(beside.columns, beside.load)[1 - end]
            found[end] = EndForces(radial + np.hypot(body.tangential, body.radial), axial + body.axial)
    return found


def with_drag(stages: Sequence[StageRating], drags: dict[int, Real]) -> list[StageRating]:
    """Each stage with this drag [W] in place of that of its first sizes."""
    found, log_loss = list(stages), 0.0
    for number in range(len(found))[:: -1 if stages[0].context.duty.from_output else 1]:
        found[number] = found[number].charged(drags.get(number, 0.0), log_loss)
        log_loss = log_loss + found[number].log_loss
    return found


def _in_oil(stage: StageRating, temperature: np.ndarray) -> StageRating:
    """The stage rated in oil of at least a temperature [C]. Thinner oil is not credited with less loss."""
    own = stage.support and stage.support.lubrication.temperature
    if own is None or not np.any(temperature > own):
        return stage
    load = stage.load._replace(oil_temperature=temperature)
    cool, hot = stage.own_losses, stage.options.losses(stage.columns, load)
    worse = ((hot.share - cool.share) * load.power + hot.drag > cool.drag) & (temperature > own)
    return stage._replace(load=load, own_losses=Losses(*map(np.where, (worse, worse), hot, cool)))
