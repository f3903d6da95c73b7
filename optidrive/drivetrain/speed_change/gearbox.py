"""The gearbox round trains with several speeds, and what it does to their stages: drag, tilt, and the oil's heat."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial, reduce

import numpy as np

from optidrive.drivetrain.costs import Costs
from optidrive.drivetrain.gearbox.bodies import Body
from optidrive.drivetrain.gearbox.enclosures.base import GearPlace, MountedStage
from optidrive.drivetrain.gearbox.envelope import Corners
from optidrive.drivetrain.gearbox.external_parts import cooling_bodies
from optidrive.drivetrain.gearbox.heat import Climate, HeatBalance
from optidrive.drivetrain.gearbox.mesh_tilt import PairTilt
from optidrive.drivetrain.gearbox.shaft_sizing import rows_of
from optidrive.drivetrain.gearbox.shaft_statics import UndirectedLoad
from optidrive.drivetrain.permitted_load import greatest_end_load
from optidrive.drivetrain.shrunk_gears import RootRating, fits_are_borne, overstressed, without_shrink_fits
from optidrive.drivetrain.speed_change.assembly import ChangeAssembly, ChangePlan, bearing_drag
from optidrive.drivetrain.speed_change.first_sizes import FirstSizing, rated_tilt
from optidrive.drivetrain.speed_change.frame_size import (
    FrameSize,
    Make,
    Proportions,
    nominal_ratio,
    rounded_distance,
    thrust_class,
)
from optidrive.drivetrain.speed_change.problem import SpeedChange, StageBatch
from optidrive.drivetrain.speed_change.shaft_rating import ChangeShaftRating
from optidrive.drivetrain.stage_rating import StageRating
from optidrive.interval import Real
from optidrive.stages.base import Losses, ShaftTilt
from optidrive.stages.checks import Category, Check, all_pass


def climate_of(problem: SpeedChange, makes: Sequence[Make]) -> Climate:
    assert problem.line.gearbox
    oils = [make.lubrication for make in makes]
    return Climate.of(problem.line.gearbox, oils, problem.line.packaging.cooling)


def worst_loss(engaged: Sequence[Real], idle: Sequence[Real], constant: bool) -> Real:
    """[W] in the speed that loses most, from what each stage loses while it is engaged and while it idles."""
    extra = (own - other for own, other in zip(engaged[constant:], idle[constant:], strict=True))
    return sum(engaged[:constant]) + sum(idle[constant:]) + reduce(np.maximum, extra)


def parts_cost(costs: Costs, counts: tuple[int, int], shafts: Real, bearings: Real, housing: Real) -> Real:
    """Of `counts` (shafts, clutches) and a housing. A clutch costs as a shaft does, and weighs [kg] with them."""
    return (
        costs.of("shaft", sum(counts), shafts)
        + costs.of("bearing", 2 * counts[0], bearings)
        + costs.of("housing", 1, housing)
    )


def _strength_checks(stage: StageRating) -> Iterator[Check]:
    checks = stage.options.checks(stage.columns, stage.load)
    return (check for check in checks if check.category is Category.STRENGTH)


def _roots(batch: StageBatch, gear: GearPlace) -> RootRating:
    found: RootRating = batch.gather(lambda stage: RootRating.of(stage, gear.end))
    return found


class ChangeGearbox:
    """`alone` are the stages of the `trains`, each rated on its own. All trains have the same `Make` at each stage."""

    def __init__(
        self, problem: SpeedChange, trains: np.ndarray, alone: Sequence[StageBatch], sizing: FirstSizing
    ) -> None:
        assert problem.line.gearbox
        self.problem, self.context, self.settings = problem, problem.line.context, problem.line.gearbox
        self._trains, self._alone = trains, alone
        self._ratios = [batch.gather(lambda stage: stage.columns.ratio) for batch in alone]
        self._bodies = [
            batch.gather(lambda s: s.options.shaft_interfaces(s.columns, s.load)) for batch in alone
        ]
        self.makes = tuple(Make.of(batch.parts[0][1]) for batch in alone)
        self.proportions = proportions = Proportions(problem, self.makes, self._frame_size())
        self.first = sizing.of(self.makes, proportions.frame)
        self.climate = climate_of(problem, self.makes)
        plan = ChangePlan(list(map(self._mounted, range(len(alone)))), proportions.end_loads)
        self.assembly = self._built(plan)

    def _built(self, plan: ChangePlan) -> ChangeAssembly:
        """Where a shrink fit turns out to overstress its gear, the gearbox is built again with another joint."""
        built = ChangeAssembly(self.proportions, plan, self.first.shafts).sized(self._too_tilted)
        gears = list(overstressed(built.shafts, partial(self._roots_on, built)))
        return self._built(plan._replace(stages=without_shrink_fits(plan.stages, gears))) if gears else built

    def _roots_on(self, assembly: ChangeAssembly, gear: GearPlace) -> RootRating:
        """In oil at its limit, since the heat balance needs the finished shafts."""
        stage = gear.stage.number - 1
        tilt = self.rated_tilt(stage, assembly.tilts[stage])
        return _roots(self._alone[stage].under(tilt=tilt, oil_temperature=self.climate.limit), gear)

    def roots(self, gear: GearPlace, tilt: ShaftTilt | None = None) -> RootRating:
        """Of a gear without its fit; by default under the tilt as built."""
        batch = self.stages[gear.stage.number - 1]
        return _roots(batch.under(tilt=tilt) if tilt else batch, gear)

    def _frame_size(self) -> FrameSize:
        distances = [
            rounded_distance(batch.gather(lambda s: s.size.centre_distance)) for batch in self._alone
        ]
        constant, zero = len(self._alone) > len(self.problem.speeds), np.zeros(len(self._trains))
        frame = FrameSize(
            distances[0] if constant else zero,
            nominal_ratio(self._ratios[0]) if constant else zero + 1,
            np.max(distances[constant:], axis=0),
            zero,
            np.max([thrust_class(driver) for driver, _ in self._bodies], axis=0),
        )
        widest = np.max([driver.width for driver, _ in self._bodies[constant:]], axis=0)
        return frame._replace(plane=Proportions(self.problem, self.makes, frame).plane_for(widest))

    def _mounted(self, number: int) -> MountedStage:
        load, lost = self._alone[number].gather(lambda stage: (stage.load, stage.own_losses.share))
        kept = np.maximum(1 - lost, 0.01)
        return self.proportions.mounted(number, self._bodies[number], load, self._ratios[number], kept)

    def rated_tilt(self, stage: int, tilt: PairTilt) -> ShaftTilt:
        """What the teeth of a stage, counted from 0, are rated for."""
        return rated_tilt(self.makes[stage], self.first.tilts[stage], tilt.directed, tilt.undirected)

    def _teeth_pass(self, stage: int, rows: np.ndarray, tilt: ShaftTilt) -> np.ndarray:
        constant = self.proportions.constant
        before = self._ratios[0][rows] if constant and stage else 1.0
        batch = self.problem.stage(self._trains[rows, stage], stage, constant, before)
        return batch.under(tilt=tilt).passing(_strength_checks)

    def _too_tilted(self, stage: int, rows: np.ndarray, tilt: ShaftTilt) -> np.ndarray:
        """Where the teeth fail, though they would pass under the least tilt."""
        make, first = self.makes[stage], self.first.tilts[stage, rows]
        found, built = np.asarray(tilt.left(make.corrected) > first), rated_tilt(make, first, *tilt[1:3])
        for tried, passes in ((built, False), (rated_tilt(make, first), True)):
            if len(some := np.flatnonzero(found)):
                found[some] = self._teeth_pass(stage, rows[some], rows_of(tried, some)) == passes
        return found

    @cached_property
    def _drags(self) -> list[Real]:
        bearings = self.assembly.layout.bearings
        return [
            bearing_drag(self.proportions, number, stage.bodies, stage.speeds, bearings)
            for number, stage in enumerate(self.assembly.plan.stages)
        ]

    def _balance(self, losses: Sequence[Losses]) -> HeatBalance:
        power = self.context.duty.amount
        engaged = [own.share * power + own.drag + drag for own, drag in zip(losses, self._drags, strict=True)]
        loss = worst_loss(engaged, [own.drag for own in losses], self.proportions.constant)
        return HeatBalance(self.climate, np.minimum(self.assembly.layout.box.area, self.first.area), loss)

    @cached_property
    def _cool(self) -> HeatBalance:
        return self._balance([batch.gather(lambda stage: stage.own_losses) for batch in self._alone])

    @cached_property
    def _in_oil(self) -> Sequence[StageBatch]:
        return [batch.under(oil_temperature=self._cool.rated_temperature) for batch in self._alone]

    @cached_property
    def heat(self) -> HeatBalance:
        """In the speed that loses most. Thinner oil is not credited with less loss."""
        hot = self._balance([b.gather(lambda s: s.options.losses(s.columns, s.load)) for b in self._in_oil])
        return HeatBalance(self.climate, hot.area, np.maximum(hot.loss, self._cool.loss))

    @cached_property
    def stages(self) -> list[StageBatch]:
        """With their tilt, oil and drag. The change pair that is engaged is charged for any fan or pump."""
        return [
            batch.under(tilt=self.rated_tilt(number, self.assembly.tilts[number])).charged(
                self._drags[number] + self.heat.power * self.proportions.is_pair(number)
            )
            for number, batch in enumerate(self._in_oil)
        ]

    @property
    def mass(self) -> Real:
        """[kg]."""
        return sum(body.mass for body in self.assembly.bodies) + self.heat.fan_mass + self.heat.cooler_mass

    @property
    def cost(self) -> Real:
        """Of all but the gears."""
        assembly, heat = self.assembly, self.heat
        clutches = [body.mass for body in assembly.bodies if body.part == "clutch"]
        return parts_cost(
            self.context.costs,
            (len(assembly.sizes), len(clutches)),
            assembly.mass_of("shafts") - assembly.mass_in_wheels + sum(clutches),
            assembly.mass_of("bearings"),
            assembly.mass_of("housing") + heat.fan_mass + heat.cooler_mass,
        )

    @cached_property
    def bodies(self) -> list[Body]:
        return [*self.assembly.bodies, *cooling_bodies(self.heat, *self.corners)]

    @cached_property
    def corners(self) -> Corners:
        return Corners.around(self.assembly.bodies)

    def permitted_radial_load(self, end: int) -> np.ndarray:
        """[N] at the input (0) or the output (1), under which that shaft and its gears pass in every speed."""
        assembly, rows = self.assembly, np.arange(len(self._trains))
        built = assembly.shafts[-end]

        def passes(loads: Sequence[UndirectedLoad]) -> np.ndarray:
            shafts = list(assembly.shafts)
            shafts[-end] = ChangeShaftRating(built.strength, built.worst, built.locating, loads)
            passing = all_pass(shafts[-end].checks(), len(rows))
            for stage in (seat.gear.stage.number - 1 for seat in built.shaft.seats if seat.gear):
                tilt = self.rated_tilt(stage, assembly.tilt_of(stage, shafts))
                passing &= self._in_oil[stage].under(tilt=tilt).passing(_strength_checks)
                passing &= fits_are_borne(shafts, stage + 1, partial(self.roots, tilt=tilt))
            return np.asarray(passing)

        return greatest_end_load(built, end, assembly.plan.end_loads[end].radial, passes)
