"""A box: parallel shafts along z between two side walls, and perhaps a bevel pinion or a worm along x.

Shafts in line run from wall to wall, and the stages take two planes by turns, so that a third adds no width.
Where a wheel would cut a shaft, or the shafts are not in line, each stage has a plane of its own, and the
inner bearings stand in webs between the planes. A box with an idler is always built so.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox import proportions
from optidrive.drivetrain.gearbox.bearing_range import Bearings
from optidrive.drivetrain.gearbox.bodies import ALONG_X, ALONG_Z, Axis, Body, Frame, plate
from optidrive.drivetrain.gearbox.enclosures.base import (
    OUTWARD,
    Enclosure,
    Face,
    GearPlace,
    MountedStage,
    Run,
    ShaftRoom,
    boss_radius,
    input_shafts,
    overhung_run,
)
from optidrive.drivetrain.gearbox.idler_support import IDLER
from optidrive.drivetrain.gearbox.settings import Gearbox
from optidrive.drivetrain.gearbox.wheel_blank import Blank
from optidrive.interval import Real
from optidrive.stages.base import Traits
from optidrive.stages.checks import Category, Check, at_most

X, Y, Z = range(3)


class StageRoom(NamedTuple):
    """[mm] that a stage needs inside a box: its plane's width, and round each shaft the room along x and along y."""

    width: Real
    radii: tuple[Real, Real]
    heights: tuple[Real, Real]


class PlatePair(NamedTuple):
    """Two like plates [mm], one at each side of the box along the axis `across`."""

    part: str
    size: tuple[Real, Real, Real]
    thin: int
    across: int


def cross_end(traits: Traits) -> int | None:
    """The end of a stage whose shaft lies across the box: the worm's, or the bevel pinion's."""
    if not traits.angled:
        return None
    return 0 if traits.axes == "crossed" else traits.overhung.index(True)


def stage_room(
    traits: Traits, blanks: Sequence[Blank], bosses: Sequence[Real], gap: Real, wall: Real
) -> StageRoom:
    """Given the radius of the larger boss on each of its shafts. Takes intervals."""
    radii = [
        np.maximum(blank.body.diameter / 2 + gap, boss)
        for blank, boss in zip(blanks[:IDLER], bosses, strict=True)
    ]
    margin = proportions.BOSS_MARGIN * wall
    heights = np.maximum(radii[0], bosses[0] + margin), np.maximum(radii[1], bosses[1] + margin)
    if (cross := cross_end(traits)) is None:
        return StageRoom(
            reduce(np.maximum, (blank.length for blank in blanks)), (radii[0], radii[1]), heights
        )
    pinion, wheel = blanks[cross], blanks[1 - cross]
    across = np.maximum(pinion.body.diameter / 2, bosses[cross])
    if traits.axes == "crossed":
        radius = np.maximum(radii[1], pinion.length / 2 + gap)
        return StageRoom(np.maximum(wheel.length, 2 * across), (radius, radius), heights)
    radius = np.maximum(radii[1 - cross], _reach_from_apex(pinion, wheel) + gap)
    return StageRoom(
        np.maximum(_reach_from_apex(wheel, pinion), bosses[cross]) + across, (radius, radius), heights
    )


def idler_room(blank: Blank, boss: Real, gap: Real, wall: Real) -> tuple[Real, Real]:
    """[mm] round an idler's shaft, along x and along y, given the radius of its larger boss. Takes intervals."""
    radius = np.maximum(blank.body.diameter / 2 + gap, boss)
    return radius, np.maximum(radius, boss + proportions.BOSS_MARGIN * wall)


def _reach_from_apex(gear: Blank, mate: Blank) -> Real:
    """To the far end of a bevel gear's hub. Its back lies on the circle where the two outside cones meet."""
    return mate.body.diameter / 2 + np.maximum(gear.hub_length - gear.body.width, 0)


def casing(length: Real, height: Real, width: Real, wall: Real) -> dict[str, PlatePair]:
    """The plates round these inside sizes [mm]: walls, the bolted flange under the lid, and feet. Takes intervals."""
    flange, long, high = proportions.FLANGE * wall, length + 2 * wall, height + 2 * wall
    return {
        "side": PlatePair("wall", (long, high, wall), Z, Z),
        "end": PlatePair("wall", (wall, high, width), X, X),
        "lid": PlatePair("wall", (length, wall, width), Y, Y),
        "side flange": PlatePair("flange", (long + 2 * flange, flange, flange), Z, Z),
        "end flange": PlatePair("flange", (flange, flange, width + 2 * wall), X, X),
        "foot": PlatePair(
            "foot", (long, proportions.FOOT_HEIGHT * wall, proportions.FOOT_WIDTH * wall), Y, Z
        ),
    }


def box_area(length: Real, height: Real, width: Real, wall: Real) -> Real:
    """[mm2] outside the walls round these inside sizes [mm]. Takes intervals."""
    length, height, width = (side + 2 * wall for side in (length, height, width))
    return 2 * (length * height + width * (height + length))


class Box(Enclosure):
    """`steps` lead from each stage's input shaft to its output shaft, as x + iy."""

    def __init__(
        self,
        gearbox: Gearbox,
        stages: Sequence[MountedStage],
        bearings: Sequence[Sequence[Bearings]],
        steps: Sequence[Real],
        webs: bool,
    ) -> None:
        self._inputs = input_shafts(stages)
        super().__init__(gearbox, stages, [bearings[shaft] for shaft in self._inputs])
        self._idlers = {
            i: bearings[self._inputs[i] + 1] for i, stage in enumerate(stages) if stage.traits.idler
        }
        self.nested, self.steps = not webs or len(stages) == 1, steps
        self.rooms = [
            stage_room(stage.traits, stage.blanks, self.bosses[i : i + 2], self.gap, self.wall)
            for i, stage in enumerate(stages)
        ]
        self.centres = np.cumsum([0j * self.wall, *(step + 0j * self.wall for step in steps)], axis=0)
        self.crosses = [
            i + end for i, stage in enumerate(stages) if (end := cross_end(stage.traits)) is not None
        ]
        self._webs: list[Real] = []
        self.planes, self.width = (
            self._nested_planes(gearbox.reducing) if self.nested else self._planes_in_a_row()
        )
        self._find_inside()
        self.runs = [self._run(shaft) for shaft in range(len(stages) + 1)]
        self._find_outside()
        for i in reversed(self._idlers):
            self.runs.insert(i + 1, self._idler_run(i))

    def _nested_planes(self, reducing: bool) -> tuple[list[tuple[Real, Real]], Real]:
        """The slowest stage lies at the side where its outer shaft leaves. Each stage lies by the middle gap."""
        count, gap = len(self.stages), self.gap
        upper = [(count - 1 - i) % 2 == 0 if reducing else i % 2 == 1 for i in range(count)]
        widths = [
            np.max(own, axis=0) + gap
            if (own := [r.width for r, up in zip(self.rooms, upper, strict=True) if up == side])
            else 0.0
            for side in (False, True)
        ]
        planes = [
            (widths[0] + gap, widths[0] + gap + room.width) if up else (widths[0] - room.width, widths[0])
            for room, up in zip(self.rooms, upper, strict=True)
        ]
        return planes, widths[0] + gap + widths[1]

    def _planes_in_a_row(self) -> tuple[list[tuple[Real, Real]], Real]:
        planes, reached = [], 0 * self.gap
        for i, room in enumerate(self.rooms):
            if i:
                before, after = (
                    0.0 if shaft in self.crosses else self.bearings[shaft][side].width
                    for shaft, side in ((i - 1, 1), (i + 1, 0))
                )
                if i - 1 in self._idlers:
                    before = np.maximum(before, self._idlers[i - 1][1].width)
                if i in self._idlers:
                    after = np.maximum(after, self._idlers[i][0].width)
                self._webs.append(reached + before)
                reached = reached + before + self.wall + after
            planes.append((reached + self.gap, reached + self.gap + room.width))
            reached = planes[-1][1] + self.gap
        return planes, reached

    def _find_inside(self) -> None:
        xs, ys = [], []
        for i, room in enumerate(self.rooms):
            for end, centre in enumerate(self.centres[i : i + 2]):
                xs += [centre.real - room.radii[end], centre.real + room.radii[end]]
                ys += [centre.imag - room.heights[end], centre.imag + room.heights[end]]
        for i, bearings in self._idlers.items():
            radius, height = idler_room(
                self.stages[i].blanks[IDLER], boss_radius(bearings), self.gap, self.wall
            )
            centre = self._idler_centre(i)
            xs += [centre.real - radius, centre.real + radius]
            ys += [centre.imag - height, centre.imag + height]
        self.left, self.right, self.bottom, self.top = (
            np.min(xs, 0),
            np.max(xs, 0),
            np.min(ys, 0),
            np.max(ys, 0),
        )

    def _find_outside(self) -> None:
        foot, flange = ((1 + size) * self.wall for size in (proportions.FOOT_WIDTH, proportions.FLANGE))
        out = [[foot, foot], [flange, flange]]
        for shaft, run in enumerate(self.runs):
            for side in () if run.overhung else (0, 1):
                stands = out[shaft in self.crosses]
                stands[side] = np.maximum(stands[side], self.bearings[shaft][side].width + self.wall)
        for bearings in self._idlers.values():
            out[0] = [
                np.maximum(stand, own.width + self.wall) for stand, own in zip(out[0], bearings, strict=True)
            ]
        self.low = -out[0][0] + 1j * (self.left - out[1][0])
        self.high = self.width + out[0][1] + 1j * (self.right + out[1][1])

    def _run(self, shaft: int) -> Run:
        holds = [(i, end) for i, end in ((shaft - 1, 1), (shaft, 0)) if 0 <= i < len(self.stages)]
        if shaft in self.crosses:
            return self._cross_run(*holds[0])
        gears = [self._gear(*hold) for hold in holds]
        if len(gears) == 2 and np.all(gears[0].face > gears[1].face):
            gears.reverse()
        faces = self._faces(holds[0][0], holds[-1][0], self.bearings[shaft])
        centre = self.centres[shaft]
        return Run(Axis(1j * centre.real, centre.imag, ALONG_Z), gears, faces)

    def _faces(self, first: int, last: int, bearings: Sequence[Bearings]) -> tuple[Face, Face]:
        """Of a shaft through the planes of these stages. Its bearings stand in the side walls, or against webs."""
        upstream, downstream = Face(0 * self.width, "side 0"), Face(self.width, "side 1")
        if not self.nested and first > 0:
            upstream = Face(self._webs[first - 1] + self.wall + bearings[0].width, None)
        if not self.nested and last < len(self.stages) - 1:
            downstream = Face(self._webs[last] - bearings[1].width, None)
        return upstream, downstream

    def _idler_centre(self, i: int) -> Real:
        stage = self.stages[i]
        return self.centres[i] + self.steps[i] * (stage.idler_distances[0] / stage.offset)

    def _idler_run(self, i: int) -> Run:
        centre, faces = self._idler_centre(i), self._faces(i, i, self._idlers[i])
        return Run(Axis(1j * centre.real, centre.imag, ALONG_Z), [self._gear(i, IDLER)], faces)

    def _apex(self, i: int) -> Real:
        """The z of a bevel pinion's axis. Its wheel, and half of its cartridge, lie below that."""
        stage = self.stages[i]
        cross = stage.traits.overhung.index(True)
        wheel = _reach_from_apex(stage.blanks[1 - cross], stage.blanks[cross])
        return self.planes[i][0] + np.maximum(wheel, self.bosses[i + cross])

    def _gear(self, i: int, end: int) -> GearPlace:
        stage, plane = self.stages[i], self.planes[i]
        blank = stage.blanks[end]
        if stage.traits.axes == "intersecting":
            back = self._apex(i) - _reach_from_apex(blank, stage.blanks[1 - end])
            hub = back, back + blank.hub_length
            face = hub[1] - blank.body.width / 2
            mean_point = self._apex(i) - stage.bodies[1 - end].pitch_radius
            return GearPlace(stage, end, face, hub, plane, -OUTWARD[end] + 0j, -1, mean_point - face)
        middle, step = (plane[0] + plane[1]) / 2, self.steps[i]
        hub = middle - blank.hub_length / 2, middle + blank.hub_length / 2
        return GearPlace(stage, end, middle, hub, plane, (-1 if end == 1 else 1) * step / np.abs(step))

    def _cross_run(self, i: int, end: int) -> Run:
        stage, centre = self.stages[i], self.centres[i + end]
        blank, walls = stage.blanks[end], (self.left, self.right)
        if stage.traits.axes == "crossed":
            axis = Axis(sum(self.planes[i]) / 2 + 0j, centre.imag, ALONG_X)
            hub = centre.real - blank.hub_length / 2, centre.real + blank.hub_length / 2
            worm = GearPlace(stage, end, centre.real, hub, (self.left + self.gap, self.right - self.gap), -1j)
            return Run(axis, [worm], (Face(self.left, "end 0"), Face(self.right, "end 1")))
        out = OUTWARD[end]
        back = centre.real + out * _reach_from_apex(blank, stage.blanks[1 - end])
        toe = back - out * blank.hub_length
        hub = (toe, back) if end else (back, toe)
        pinion = GearPlace(stage, end, toe + out * blank.body.width / 2, hub, hub, 1 + 0j, out)
        face = Face(back + out * self.gap, f"end {end}", out * (walls[end] - back) - self.gap)
        return overhung_run(Axis(self._apex(i) + 0j, centre.imag, ALONG_X), pinion, face)

    @property
    def inside(self) -> tuple[Real, Real, Real]:
        """Length, height and width [mm]."""
        return self.right - self.left, self.top - self.bottom, self.width

    def walls(self, frame: Frame) -> dict[str, Body]:
        inside, wall = self.inside, self.wall
        middle = (self.left + self.right) / 2, (self.bottom + self.top) / 2, self.width / 2
        found = {}
        for name, (part, size, thin, across) in casing(*inside, wall).items():
            apart = (inside[across] + size[across]) / 2 + (0 if part == "wall" else wall)
            for side, out in enumerate(OUTWARD):
                centre = list(middle)
                centre[across] = middle[across] + out * apart
                if part != "wall":
                    centre[Y] = middle[Y] + OUTWARD[part == "flange"] * (inside[Y] / 2 + wall - size[Y] / 2)
                found[f"{name} {side}"] = plate(
                    part, frame, (centre[0], centre[1], centre[2]), size, thin, self.material
                )
        for i, start in enumerate(self._webs, 1):
            place = middle[X], middle[Y], start + wall / 2
            found[f"web {i}"] = plate("web", frame, place, (inside[X], inside[Y], wall), Z, self.material)
        return found

    @property
    def area(self) -> Real:
        return box_area(*self.inside, self.wall)

    def checks(self, shafts: Sequence[ShaftRoom]) -> Iterator[tuple[MountedStage, Check]]:
        for i, stage in enumerate(self.stages):
            if i in self._idlers:
                checks = idler_boss_checks(
                    self.bosses[i : i + 2], boss_radius(self._idlers[i]), stage.idler_distances
                )
                yield from ((stage, check) for check in checks)
            elif (cross := cross_end(stage.traits)) is None:
                yield stage, boss_check(self.bosses[i : i + 2], stage.offset)
            elif stage.traits.axes == "intersecting":
                toe = stage.blanks[1 - cross].body.diameter / 2 - stage.blanks[cross].body.width
                yield (
                    stage,
                    _clearance("pinion_clears_shaft", shafts[self._inputs[i + 1 - cross]].thickest / 2, toe),
                )
        yield from self.nesting_checks(shafts)

    def nesting_checks(self, shafts: Sequence[ShaftRoom]) -> Iterator[tuple[MountedStage, Check]]:
        """Each wheel clears the shaft beyond its own, and the gear that stands on that shaft in the same plane."""
        for i, stage in enumerate(self.stages if self.nested else ()):
            for end, name in enumerate(("driver", "driven")):
                beside, beyond = i + OUTWARD[end], i + 2 * OUTWARD[end]
                if not 0 <= beside < len(self.stages) or self.stages[beside].traits.angled:
                    continue
                other = shafts[beside + end].in_other_planes
                if 0 <= beyond < len(self.stages):
                    other = np.maximum(other, self.stages[beyond].blanks[1 - end].body.diameter)
                needed = (stage.blanks[end].body.diameter + other) / 2 + self.gap
                yield stage, _clearance(f"{name}_clears_next_shaft", needed, self.stages[beside].offset)


def boss_check(radii: Sequence[Real], centre_distance: Real) -> Check:
    """The bosses of a pair's two shafts stand side by side in a wall. Takes intervals."""
    return at_most(
        "bearing_clearance",
        radii[0] + radii[1],
        centre_distance,
        "mm",
        category=Category.GEOMETRY,
        sizing=True,
    )


def idler_boss_checks(radii: Sequence[Real], idler: Real, distances: Sequence[Real]) -> Iterator[Check]:
    """The same for the bosses of an idler's shaft and of each of its stage's other two."""
    for name, radius, distance in zip(("driver", "driven"), radii, distances, strict=True):
        yield boss_check((radius, idler), distance).of(name)


def _clearance(name: str, needed: Real, room: Real) -> Check:
    return at_most(name, needed, room, "mm", category=Category.GEOMETRY, scale=np.maximum(needed, 1e-9))
