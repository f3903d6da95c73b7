"""What any gearbox with a given stage must weigh and measure on its account. Takes intervals.

Each figure follows from the stage's first sizes, which the built gearbox can only exceed, through the same formulas
that draw it. What is left out (collars, spacers, seals) is never negative.
"""

from collections.abc import Iterator
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox import proportions
from optidrive.drivetrain.gearbox.bearing_losses import friction_loss
from optidrive.drivetrain.gearbox.enclosures.base import boss_radius
from optidrive.drivetrain.gearbox.enclosures.box import boss_check, idler_boss_checks
from optidrive.drivetrain.gearbox.first_housing import BoxPlace, FirstHousing
from optidrive.drivetrain.gearbox.idler_support import IDLER
from optidrive.drivetrain.gearbox.proportions import ring_area
from optidrive.drivetrain.gearbox.shaft import GEAR_LEVER, LARGEST_SHOULDER, MIN_COLLAR
from optidrive.drivetrain.gearbox.shaft_rating import fit_check
from optidrive.drivetrain.gearbox.stage_support import (
    OVERHUNG_LEVER,
    PINION_SHAFT,
    Construction,
    FirstSizes,
    StageSupport,
    is_worm,
)
from optidrive.drivetrain.gearbox.wheel_blank import Blank
from optidrive.interval import Real
from optidrive.physics.rotation import mass_of, rim_force
from optidrive.physics.steel import STEEL_DENSITY
from optidrive.relaxation.shared_box import Extents
from optidrive.stages.checks import Category, Check, at_most

_ROUNDING = 0.97  # two stages find the torque on their common shaft apart, and may differ by their losses


class Masses(NamedTuple):
    """[kg]. The shaft inside a wheel counts with the wheel."""

    wheels: Real
    shafts: Real
    bearings: Real
    housing: Real


def _least_mass(blank: Blank) -> Real:
    """[kg]. A large sprocket's plates do not fill its width, so it gains more by its web than `Blank.mass` says.

    It has that web unless its hub reaches the rim, for which the seat under that hub must be nearly as large.
    """
    body = blank.body
    if body.form != "pulley" or body.density != STEEL_DENSITY:
        return blank.mass
    web, core = proportions.web_share(body.diameter) * body.width, ring_area(body.largest_bore)
    webbed = core * web + ring_area(blank.hub) * np.maximum(blank.hub_length - web, 0)
    centre = np.minimum(webbed, core * blank.hub_length / proportions.MIN_HUB_DIAMETER**2)
    rim = body.mass * np.maximum(1 - (body.largest_bore / (2 * body.pitch_radius)) ** 2, 0)
    large = (body.diameter > proportions.SOLID_UP_TO) & (blank.hub < body.largest_bore)
    return np.maximum(blank.mass, np.where(large, rim + mass_of(centre, STEEL_DENSITY), 0.0))


class StageBounds(FirstHousing):
    """`flat` says that the stage's two shafts surely lie side by side, and not one above the other or aslant."""

    def __init__(self, support: StageSupport, flat: bool) -> None:
        super().__init__(support)
        self.flat = flat

    @property
    def drum_area(self) -> Real:
        """[mm2]; none for a stage in a box or in the open."""
        return self.drum.area(self.wall) if self.support.construction is Construction.DRUM else 0.0

    def _beside(self, end: int) -> Real:
        """[kg/mm] of a shaft beside the stage's gear. Another stage's shaft is taken to carry that one's pinion."""
        blank, first = self.support.blanks[end], self.support.first_sizes.get(end)
        diameter = first.body if first else _ROUNDING * PINION_SHAFT * blank.torsion_diameter
        return mass_of(ring_area(np.minimum(diameter, blank.room)), STEEL_DENSITY)

    def nested_shafts(self, rank: int) -> Real:
        """[kg] to add to `masses` for a stage of this rank in a box without webs.

        Its wheel's shaft runs on to the wall. From the third stage on, the plane is a slower stage's, so the
        shafts' lengths in it belong to `SharedBox.passing_shafts`, and what its own plane would take is given back.
        """
        support, slow = self.support, self.support.slow
        if rank < 2:
            return self._beside(slow) * (self._free_length(slow) + self.gap) if rank else 0.0
        back = self._beside(slow) * support.blanks[slow].length
        return (
            -back
            if support.overhung[1 - slow]
            else -back - self._beside(1 - slow) * (self.room.width + self.gap)
        )

    @cached_property
    def friction_of_nested_wheel(self) -> Real:
        """[W] that a faster stage's wheel, nested beside this pair's pinion, loses beyond what its own stage counts.

        That stage takes the bearings of least friction. Its wheel clears this pair's slow shaft, which bounds its
        radius, and so its force from below.
        """
        support, fast = self.support, 1 - self.support.slow
        own, other = support.first_sizes[fast].bearings
        least = self.gearbox.bearings.first.least_friction_arm(support.blanks[fast].torsion_diameter)
        arm = np.maximum((own.friction_arm + other.friction_arm) / 2 - least, 0)
        largest = np.maximum(2 * self.offset - support.blanks[support.slow].torsion_diameter, self.offset)
        return friction_loss((arm, arm), rim_force(support.torques[fast], largest), 0.0, support.speeds[fast])

    @cached_property
    def masses(self) -> Masses:
        """All but the walls of a box, and the lengths of shaft that pass other stages."""
        support, density = self.support, self.gearbox.housing.density
        wheels = _least_mass(support.blanks[0]) + _least_mass(support.blanks[1])
        steel, bearings, housing = 0.0, 0.0, 0.0
        if support.planets:
            wheels = wheels + support.planets.room.mass
        elif not support.housed:
            wheels = wheels + np.maximum(
                support.size.mass - support.bodies[0].mass - support.bodies[1].mass, 0
            )
        for end, first in support.first_sizes.items():
            shaft, cast = self._shaft_volumes(end, first)
            steel, housing = steel + mass_of(shaft, STEEL_DENSITY), housing + mass_of(cast, density)
            bearings = bearings + first.bearings[0].mass + first.bearings[1].mass
            if not support.overhung[end]:
                steel = steel + self._beside(end) * (self._free_length(end) + 2 * self.gap)
        if idler := support.idler:
            pair, beside = idler.first_bearings[1], np.minimum(idler.first_body, idler.blank.room)
            free = np.maximum(self.room.width - idler.blank.length, 0) + 2 * self.gap
            shaft = ring_area(beside) * free + sum(ring_area(own.bore) * own.width for own in pair)
            cast = sum(proportions.boss_area(own.outside) * own.width for own in pair)
            steel, housing = steel + mass_of(shaft, STEEL_DENSITY), housing + mass_of(cast, density)
            wheels, bearings = wheels + idler.blank.mass, bearings + pair[0].mass + pair[1].mass
        if support.construction is Construction.DRUM:
            housing = housing + mass_of(self.drum.wall_volume(self.wall), density)
        return Masses(wheels, steel, bearings, housing)

    def _free_length(self, end: int) -> Real:
        """[mm] of a shaft within its gear's plane that the gear does not cover."""
        worm = is_worm(self.support.traits, end)
        plane = 2 * (self.room.radii[1] - self.gap) if worm else self.room.width
        return np.maximum(plane - self.support.blanks[end].length, 0)

    def _shaft_volumes(self, end: int, first: FirstSizes) -> tuple[Real, Real]:
        """[mm3] of steel in journals and free end, and of housing round the bearings."""
        support, (own, other) = self.support, first.bearings
        steel = ring_area(own.bore) * own.width + ring_area(other.bore) * other.width
        cartridge = support.overhung[end] and support.outer[end]
        outsides = [np.maximum(own.outside, other.outside)] * 2 if cartridge else [own.outside, other.outside]
        tubes = [proportions.boss_area(outside) for outside in outsides]
        cast = tubes[0] * own.width + tubes[1] * other.width
        if not support.outer[end]:
            return steel, cast
        seal = self.gearbox.seal(other.bore)[1] if support.traits.oiled else 0.0
        if support.traits.oiled:
            cast = cast + proportions.boss_area(self.gearbox.seal(other.bore)[0]) * seal
        free = self.gearbox.end_length(first.seats[1])
        steel = steel + ring_area(first.seats[1]) * free + ring_area(other.bore) * seal
        if cartridge:
            blank, half = support.blanks[end], (own.width + other.width) / 2
            spacing = OVERHUNG_LEVER * (self.wall + seal + (other.width + free) / 2)
            if not blank.in_drum:
                spacing = np.maximum(spacing, GEAR_LEVER * (self.gap + (own.width + blank.body.width) / 2))
            between = np.maximum(spacing - half, MIN_COLLAR * np.maximum(own.bore, other.bore))
            steel = steel + ring_area(first.body) * between + ring_area(own.bore) * self.gap
            cast = cast + tubes[0] * between
            if not support.housed:  # else the covers only make up for the opening in the wall
                steel = steel + (ring_area(own.bore) + ring_area(other.bore)) * self.wall
                cast = cast + 2 * tubes[0] * self.wall
        return steel, cast

    def extents(self, place: BoxPlace, in_line: bool = True) -> Extents:
        """What the stage adds to a box in which it has this place, and whose shafts may be known to stand `in_line`."""
        support, room, slow = self.support, self.room, self.support.slow
        rank, count, webs = place
        (length, height, width), outer = self.sides(place, self.flat, in_line), self.through_ends
        ends = [1 - slow] if rank == count - 1 and not support.overhung[1 - slow] else outer
        passing = self._beside(ends[0]) if ends and count > 1 and not webs else 0.0
        stand = (1 + proportions.FOOT_WIDTH) * self.wall
        stands = [stand, stand]
        if slow in outer and not is_worm(support.traits, slow):
            stands = [
                np.maximum(stand, bearing.width + self.wall) for bearing in support.first_sizes[slow].bearings
            ]
        if webs and count > 1:
            stands[0] = stand
        beside = 0.0
        if rank > 1 and not webs:
            beside = sum(self._beside(end) for end in (0, 1) if not support.overhung[end])
        return Extents(
            length, height, width, room.width + self.gap, self.wall, passing, beside, stands[0] + stands[1]
        )

    def bearings_at_webs(self, place: BoxPlace) -> Real:
        """[mm] of width beyond `extents`. Where a pinion's shaft ends at a web, its bearing stands between planes."""
        support, fast = self.support, 1 - self.support.slow
        if not place.webs or support.overhung[fast]:
            return 0.0
        own, other = support.first_sizes[fast].bearings
        slower = own.width if place.rank and not support.outer[fast] else 0.0
        return slower + (other.width if place.rank + 2 < place.stages else 0.0)

    def outside(self) -> tuple[Real, Real, Real]:
        """[mm] of a drum or an open drive: across its output shaft, upright, and along that shaft."""
        support = self.support
        if support.construction is Construction.OPEN:
            diameters = [body.diameter for body in support.bodies]
            largest = np.maximum(*diameters)
            across = (
                np.maximum(self.offset + (diameters[0] + diameters[1]) / 2, largest) if self.flat else largest
            )
            return across, largest, np.maximum(support.blanks[0].length, support.blanks[1].length)
        across = self.drum.diameter + 2 * (1 + proportions.FLANGE) * self.wall
        long = self.drum.length + 2 * self.wall
        return (across, long, across) if support.traits.angled else (across, across, long)

    def checks(self) -> Iterator[Check]:
        """What every gearbox with this stage must pass."""
        support = self.support
        for end, blank in enumerate(support.blanks):
            if blank.overhung:
                yield fit_check(
                    end, support.first_seat(end), np.where(blank.cut, np.inf, blank.body.largest_bore)
                )
            elif is_worm(support.traits, end):
                room = np.where(blank.cut, LARGEST_SHOULDER, blank.room)
                yield fit_check(end, blank.torsion_diameter, room)
            elif first := support.first_sizes.get(end):
                beside = first.bearings[: 1 + support.outer[end]]
                yield fit_check(end, reduce(np.maximum, (own.shoulder for own in beside)), blank.room)
            else:
                yield fit_check(end, blank.torsion_diameter, blank.room)
            largest = float(self.gearbox.diameters[-1])
            yield at_most("shaft_diameter", blank.torsion_diameter, largest, "mm", category=Category.GEOMETRY)
        if idler := support.idler:
            pair = idler.first_bearings[1]
            yield fit_check(IDLER, np.maximum(pair[0].shoulder, pair[1].shoulder), idler.blank.room)
            yield from idler_boss_checks(self.bosses, boss_radius(pair), idler.distances)
        elif support.construction is Construction.PAIR:
            yield boss_check(self.bosses, self.offset)
