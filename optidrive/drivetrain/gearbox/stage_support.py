"""What one stage asks of the gearbox, whatever its neighbours; for arrays and for intervals.

Every shaft has an owner: the stage whose pinion it carries, which makes the larger force, or at the gearbox's
slow end the last stage. The owner gives the shaft its first sizes, as a designer does before the other wheels
are placed. `assembly` then rates the shaft as built and enlarges whatever fails.
"""

from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox import proportions
from optidrive.drivetrain.gearbox.bearing_losses import BearingLosses, friction_loss, running_losses
from optidrive.drivetrain.gearbox.bearing_range import Bearings
from optidrive.drivetrain.gearbox.idler_support import IdlerSupport
from optidrive.drivetrain.gearbox.load_factors import END_ALLOWANCE, LoadFactors
from optidrive.drivetrain.gearbox.planets import PlanetSet
from optidrive.drivetrain.gearbox.settings import Gearbox
from optidrive.drivetrain.gearbox.wheel_blank import Blank
from optidrive.drivetrain.topology import StagePosition
from optidrive.interval import Real
from optidrive.physics import rotation
from optidrive.stages.base import Load, OptionSet, ShaftTilt, Size, Traits
from optidrive.stages.checks import Check
from optidrive.stages.option_table import Columns

INPUT, OUTPUT = 0, 1
PINION_SHAFT = 1.5  # torsion diameters between the bearings: stiff enough for most meshes; estimated
OVERHUNG_LEVER = 1.25  # the two bearings of a cartridge stand this many levers of its free end apart
# Usual shares of a gear's force on the bearing at its own side and on the other. Estimated from built layouts.
_SHARES = {
    "alone": (0.5, 0.5),
    "fast end": (0.6, 0.55),
    "slow end": (0.35, 0.7),
    "between": (0.85, 0.6),
    "overhung": (1.5, 0.5),
}
# Bearings and housing are taken as rigid, so no mesh is rated as truer than these [rad]. Estimated: they are what
# shafts of usual proportions show at the slow end, beside the pinion of a slower stage, and overhung.
MIN_TILT, MIN_INNER_TILT, MIN_OVERHUNG_TILT = 1.5e-4, 2.5e-4, 4e-4
_TWO_PLANES = 1.7  # the room of two stages side by side over that of the slower; estimated likewise


class FirstSizes(NamedTuple):
    """Of one shaft [mm]. Pairs are (at the side of the owner's gear, at the other side).

    `seats` are the diameters under an overhung hub and of a free end, or zero. `body` is that between the bearings.
    """

    seats: tuple[Real, Real]
    body: Real
    rows: Sequence[Real]
    bearings: Sequence[Bearings]
    locating: int


class EndForces(NamedTuple):
    """[N] known to act on a shaft's free end."""

    radial: Real
    axial: Real


def locating_first(bearings: Sequence[Bearings], locating: int) -> tuple[Bearings, Bearings]:
    return bearings[locating], bearings[1 - locating]


def overhung_ends(traits: Traits) -> tuple[bool, bool]:
    """Whether a stage's driver and driven gear have both bearings on one side, as the gearbox builds them."""
    if traits.axes == "intersecting" and traits.shaft_angle == 90:
        return traits.overhung
    both = any(traits.overhung) or traits.axes in ("coaxial", "intersecting") or traits.place != "enclosed"
    return both, both


def is_worm(traits: Traits, end: int) -> bool:
    """Whether a gear is a worm, or the driver of crossed helical gears, which is mounted like one."""
    return traits.axes == "crossed" and end == INPUT


def tilts_with_its_shafts(traits: Traits) -> bool:
    return traits.axes == "parallel" and traits.place == "enclosed"


class Construction(Enum):
    """How a stage is housed."""

    PAIR = auto()  # in a box, which it shares with the pairs beside it
    BEVEL = auto()  # the same with the pairs on its slow side
    BOX = auto()  # in a box of its own
    DRUM = auto()
    OPEN = auto()


def construction_of(traits: Traits, reducing: bool) -> Construction:
    overhung = overhung_ends(traits)
    if traits.place != "enclosed":
        return Construction.OPEN
    if all(overhung):
        return Construction.DRUM
    if not traits.angled:
        return Construction.PAIR
    return Construction.BEVEL if overhung[not reducing] else Construction.BOX


def share_a_box(upstream: Construction, downstream: Construction, reducing: bool) -> bool:
    fast, slow = (upstream, downstream) if reducing else (downstream, upstream)
    return slow is Construction.PAIR and fast in (Construction.PAIR, Construction.BEVEL)


class StageSupport:
    """Some options under a load. `position` counts only the stages in the gearbox; `loss_share` is their own."""

    def __init__(
        self,
        gearbox: Gearbox,
        options: OptionSet,
        columns: Columns,
        position: StagePosition,
        load: Load,
        size: Size,
        loss_share: Real,
    ) -> None:
        self.gearbox, self.options, self.columns, self.position, self.load = (
            gearbox,
            options,
            columns,
            position,
            load,
        )
        self.traits, self.size = options.traits, size
        self.housed = self.traits.place == "enclosed"
        self.outer = position.number == 0, position.number == position.stages - 1
        self.slow = int(gearbox.reducing)
        self.owned = [end for end in (INPUT, OUTPUT) if end != self.slow or self.outer[end]]
        self.overhung, self.construction = (
            overhung_ends(self.traits),
            construction_of(self.traits, gearbox.reducing),
        )
        self.factors = LoadFactors.of(load, gearbox.keys.bearing_life)
        self.lubrication = options.lubrication()
        self.bodies = options.shaft_interfaces(columns, load)
        self.speeds = load.speed, load.speed / columns.ratio
        self.torques = load.torque, load.torque * columns.ratio * np.maximum(1 - loss_share, 0.01)
        self.sizing_torque = np.maximum(*self.torques) * self.factors.sizing
        self.gap = proportions.running_gap(self.sizing_torque)

    @cached_property
    def blanks(self) -> list[Blank]:
        in_drum = self.traits.axes == "coaxial"
        diameters = (self.gearbox.torsion_diameter(torque * self.factors.sizing) for torque in self.torques)
        return [
            Blank.of(self.bodies[end], diameter, self.overhung[end], in_drum, end != self.slow, self.gap)
            for end, diameter in enumerate(diameters)
        ]

    @cached_property
    def planets(self) -> PlanetSet | None:
        if self.traits.axes != "coaxial":
            return None
        return PlanetSet(self.gearbox, self.options, self.columns, self.load)

    @cached_property
    def idler(self) -> IdlerSupport | None:
        idler = self.options.idler(self.columns, self.load)
        thinnest = self.blanks[1 - self.slow].torsion_diameter if idler else 0.0
        return idler and IdlerSupport(self.gearbox, idler, self.factors, thinnest, self.gap)

    def shares_box_with(self, other: "StageSupport") -> bool:
        """Whether this stage and a neighbour stand in one box."""
        pair = sorted((self, other), key=lambda support: support.position.number)
        return share_a_box(pair[0].construction, pair[1].construction, self.gearbox.reducing)

    @property
    def least_tilt(self) -> ShaftTilt:
        """What the stage's teeth are rated for, however stiff its shafts."""
        if not tilts_with_its_shafts(self.traits):
            return self.planets.tilt if self.planets else ShaftTilt()
        usual = MIN_TILT if self.outer[self.slow] else MIN_INNER_TILT
        return ShaftTilt(least=MIN_OVERHUNG_TILT if any(self.overhung) else usual)

    def checks(self, load: Load) -> Iterator[Check]:
        """Those of the gearbox that need no other stage, under the stage's final load."""
        if self.planets:
            yield from self.planets.checks(load)

    def given_load(self, end: int) -> tuple[float | None, float]:
        """The radial and axial force [N] that the study puts on an outer shaft."""
        given = self.gearbox.end_loads
        return (given.output_radial, given.output_axial) if end else (given.input_radial, 0.0)

    @property
    def given_forces(self) -> list[EndForces]:
        """Those that the study puts on the gearbox's input and output."""
        return [EndForces(radial or 0.0, axial) for radial, axial in map(self.given_load, (INPUT, OUTPUT))]

    def end_load(self, end: int) -> Real:
        """The radial force [N] that an outer shaft is built for."""
        given = self.given_load(end)[0]
        return END_ALLOWANCE[end == self.slow] * np.sqrt(self.torques[end]) if given is None else given

    @cached_property
    def forces(self) -> list[Real]:
        """[N] across each shaft, running."""
        return [np.hypot(body.tangential, body.radial) for body in self.bodies]

    @cached_property
    def first_sizes(self) -> dict[int, FirstSizes]:
        """By end, of the shafts that the stage owns."""
        return {end: self._first_sizes(end) for end in self.owned}

    def first_seat(self, end: int) -> Real:
        """The diameter [mm] under an overhung hub."""
        blank, factor = self.blanks[end], self.factors.sizing
        moment = self.forces[end] * blank.length * (0.5 if blank.body.steady else factor / 2)
        return self.gearbox.standard(self.gearbox.nominal_diameter(self.torques[end] * factor, moment))

    def _first_sizes(self, end: int) -> FirstSizes:
        gearbox, factors, blank = self.gearbox, self.factors, self.blanks[end]
        body, torque, thinnest = blank.body, self.torques[end] * factors.sizing, blank.torsion_diameter
        force = self.forces[end] / (factors.life if body.steady else 1)
        seats: list[Real] = [0.0, 0.0]
        bores, thrust = [thinnest, thinnest], body.axial
        span = blank.length * (1 if blank.overhung or self.position.stages == 1 else _TWO_PLANES) + thinnest
        couple = body.axial * body.pitch_radius / span
        radials = [share * force + couple for share in _SHARES[self._layout(end)]]
        if blank.overhung:
            seat = self.first_seat(end)
            bores[0] = gearbox.step_above(seat)
            if blank.cut is not False:  # the bearing passes over the teeth
                bores[0] = np.where(blank.cut, np.maximum(body.diameter, thinnest), bores[0])
            seats[0] = seat
        if self.outer[end]:
            outside = self.end_load(end)
            moment = outside * gearbox.end_length(thinnest) * (factors.sizing / 2)
            seats[1] = gearbox.standard(gearbox.nominal_diameter(torque, moment))
            bores[1], thrust = gearbox.step_above(seats[1]), thrust + self.given_load(end)[1]
            lever = (
                1 / OVERHUNG_LEVER
                if blank.overhung
                else (gearbox.end_length(seats[1]) + seats[1]) / (2 * span)
            )
            radials = [radials[0] + outside * lever, radials[1] + outside * (1 + lever)]
        locating = int(not self.outer[end] or (blank.overhung and not blank.in_drum))
        speed = self.speeds[end]
        life = (
            rotation.revolutions(speed, factors.bearing_hours),
            speed * factors.top_speed,
            factors.peak / factors.life,
        )
        loads = [radial * factors.life for radial in radials]
        rows, bearings = gearbox.bearings.first.choose(bores, loads, thrust * factors.life, locating, life)
        between = np.maximum(bearings[0].shoulder, bearings[1].shoulder)
        if end != self.slow and not blank.overhung:
            between = np.maximum(between, PINION_SHAFT * thinnest)
        return FirstSizes((seats[0], seats[1]), gearbox.standard(between), rows, bearings, locating)

    def _layout(self, end: int) -> str:
        if self.overhung[end]:
            return "overhung"
        if not self.outer[end]:
            return "between"
        if self.position.stages == 1 or self.traits.axes == "crossed":
            return "alone"
        return "slow end" if end == self.slow else "fast end"

    def losses(
        self,
        fitted: Sequence[Sequence[Bearings] | None],
        sealed: Sequence[Sequence[Real]],
        end_forces: Sequence[EndForces],
    ) -> BearingLosses:
        """Of bearings and seals, with these bearings on its two shafts and seals of these diameters [mm] on each.

        The stage is charged for its own forces on both shafts, and for the idling and seals of those that it owns.
        A shaft's locating bearing comes first. One whose bearings are None has those of least friction that it could
        have. `end_forces` are those on the gearbox's input and output.
        """
        total = BearingLosses(0.0, 0.0, self.planets.drag if self.planets else 0.0)
        for end, bearings in enumerate(fitted):
            speed, body = self.speeds[end], self.bodies[end]
            radial, thrust = self.forces[end] * (2 if self.overhung[end] else 1), body.axial
            if bearings is None:
                arms = [self.gearbox.bearings.first.least_friction_arm(self.blanks[end].torsion_diameter)] * 2
            else:
                arms = [own.friction_arm for own in bearings]
            if self.outer[end]:
                radial, thrust = radial + 2 * end_forces[end].radial, thrust + end_forces[end].axial
            # The thrust of a wheel opposes that of the next pinion, which is the larger
            loaded = friction_loss(arms, radial, thrust if end in self.owned else 0.0, speed)
            total = total._replace(loaded=total.loaded + loaded)
            if bearings is not None and end in self.owned:
                total = total.plus(running_losses(bearings, sealed[end], speed, self.lubrication.viscosity))
        return total

    @cached_property
    def first_losses(self) -> BearingLosses:
        """With the first sizes and the `given_forces`. Larger ones lose no less."""
        return self.losses_on(self.first_sizes, self.given_forces)

    def losses_on(self, known: Mapping[int, FirstSizes], end_forces: Sequence[EndForces]) -> BearingLosses:
        """With these sizes of the shafts at some ends."""
        first = [known.get(end) for end in (INPUT, OUTPUT)]
        sealed = [
            [sizes.bearings[1].bore] if sizes and self.outer[end] and self.traits.oiled else []
            for end, sizes in enumerate(first)
        ]
        fitted = [sizes and locating_first(sizes.bearings, sizes.locating) for sizes in first]
        losses = self.losses(fitted, sealed, end_forces)
        if self.idler:
            return losses.plus(self.idler.losses(self.idler.first_bearings[1], self.lubrication.viscosity))
        return losses
