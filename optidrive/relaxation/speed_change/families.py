"""Splits the trains of a gearbox with several speeds into cases, within each of which the bounds add over stages.

A family has one layout, one make at each stage and one nominal ratio of its constant stage. It holds many frame
sizes, and each of those a case for each exact ratio. A case also lists options that belong to a smaller frame
size; its bounds need not hold for them, since they are in that one's case too.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.shaft_sizing import rows_of
from optidrive.drivetrain.speed_change.assembly import fit_checks
from optidrive.drivetrain.speed_change.first_sizes import LEAST_TILT, FirstSizing
from optidrive.drivetrain.speed_change.frame_size import FrameSize, Proportions, thrust_class
from optidrive.drivetrain.speed_change.problem import SpeedChange
from optidrive.relaxation.speed_change.bounds import Figures, FrameBounds, SizedFrames, plane_masses
from optidrive.relaxation.speed_change.options import (
    Layout,
    Listed,
    StageOptions,
    nominal_ratios,
    some_of,
    stage_options,
)
from optidrive.stages.checks import all_pass

_COUNT = len(Figures._fields)

Unbeaten = Callable[[np.ndarray], np.ndarray]
"""From lower bounds [metric, item], the indices of those that may improve the front."""


class Choices(NamedTuple):
    """The options of one stage in a case: [metric, option] and [set/shape/size, option], and their constant ratio.

    `needs` [2, option] says which need the case's whole plane, and its thrust. A train is of the case's frame size
    only if some option needs each.
    """

    bounds: np.ndarray
    picks: np.ndarray
    constant_ratio: np.ndarray
    needs: np.ndarray

    def some(self, rows: np.ndarray) -> "Choices":
        return Choices(*(own[..., rows] for own in self))


class _AtDistance:
    """The options of one stage at one centre distance. `planes` and `thrusts` are the least that each one needs."""

    def __init__(self, listed: Listed, planes: np.ndarray, thrusts: np.ndarray, thin: np.ndarray) -> None:
        self.listed, self.planes, self.thrusts, self._thin = listed, planes, thrusts, thin
        (driver, driven), zero = listed.bodies, 0 * planes
        own = *listed.losses, driver.tangential, driver.radial, driver.axial, *listed.speeds
        self.figures = np.array([zero + value for value in (*own, driver.diameter, driven.diameter)])
        self.passing: dict[float, np.ndarray] = {}  # by tilt: 1, 0, or NaN until it is rated
        order = np.lexsort((thrusts, planes))
        starts = np.flatnonzero(np.diff([planes[order], thrusts[order]], prepend=-1).any(axis=0))
        every = np.vstack([self.figures, thin[0], listed.scores, thin[1], planes, thrusts])
        self._classes = np.minimum.reduceat(every[:, order], starts, axis=1)  # of one plane and thrust
        self._least: dict[tuple[float, float], np.ndarray | None] = {}

    def within(self, plane: float, thrust: float) -> np.ndarray:
        return np.asarray((self.planes <= plane) & (self.thrusts <= thrust))

    def least(self, plane: float, thrust: float) -> np.ndarray | None:
        """Of each of the `Figures`, on the thinnest shafts, and then of each own score. None if no option fits."""
        if (plane, thrust) not in self._least:
            classes = self._classes[:, (self._classes[-2] <= plane) & (self._classes[-1] <= thrust)]
            every, slopes, planes = classes[:-5], classes[-5:-2], classes[-2]
            every[_COUNT - 3 : _COUNT] += slopes * (plane - planes)
            self._least[plane, thrust] = every.min(axis=1) if len(planes) else None
        return self._least[plane, thrust]

    def choices(self, frame: FrameSize) -> Choices:
        """All of them, with their own scores."""
        needs = np.array([self.planes == frame.plane, self.thrusts == frame.thrust])
        return Choices(self.listed.scores, self.listed.picks, self.listed.constant_ratio, needs)

    def thin_mass(self, rows: np.ndarray, plane: float) -> np.ndarray:
        """`Figures.mass` of some options on the thinnest shafts."""
        return np.asarray(self._thin[0, 1, rows] + self._thin[1, 1, rows] * (plane - self.planes[rows]))


class Family:
    """`frames` is [field of `FrameSize`, frame size]. `bounds` [metric, frame size] tighten as frames are `sized`."""

    def __init__(
        self,
        sizing: FirstSizing,
        stages: Sequence[StageOptions],
        lists: Sequence[Listed],
        ratio: float,
        nearer: bool,
    ) -> None:
        self._sizing, self._stages, self._ratio = sizing, stages, ratio
        self._problem, self._constant = stages[0].problem, stages[0].constant
        self.makes, self._line = tuple(stage.make for stage in stages), self._problem.line
        common = np.array(sorted(set.intersection(*(set(own.distance) for own in lists[self._constant :]))))
        self._lists = [
            self._by_distance(
                number, listed, common if number >= self._constant else np.unique(listed.distance)
            )
            for number, listed in enumerate(lists)
        ]
        found = list(self._frames(nearer))
        self.frames = np.array([frame for frame, _ in found]).reshape(-1, len(FrameSize._fields)).T
        metrics = self._line.metrics
        self._least = (
            np.array([least for _, least in found]).reshape(-1, len(stages), _COUNT + len(metrics)).T
        )
        own = self._least[_COUNT:].copy()
        for row, metric in zip(own, metrics, strict=True):
            if self._line.gearbox and metric.name == "mass":
                row[:] = Figures(*self._least[:_COUNT]).mass
        self.bounds = self._combined(own.transpose(1, 0, 2))
        self.is_sized = np.full(len(found), self._line.gearbox is None)
        self._sized: dict[int, tuple[SizedFrames, int]] = {}

    def _combined(self, by_stage: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        return np.array([m.combine(own[i] for own in by_stage) for i, m in enumerate(self._line.metrics)])

    def _by_distance(self, number: int, listed: Listed, distances: np.ndarray) -> dict[float, _AtDistance]:
        zero = 0 * listed.distance
        planes, thrusts, thin = zero, zero, np.zeros((2, 3, len(zero)))
        if self._line.gearbox:
            frame = FrameSize(listed.distance, zero + self._ratio, listed.distance, zero, zero)
            if number >= self._constant:
                planes = Proportions(self._problem, self.makes, frame).plane_for(listed.bodies[0].width)
            thrusts = thrust_class(listed.bodies[0])
            for wider in (0, 1):  # the masses are linear in the plane's width
                own = Proportions(self._problem, self.makes, frame._replace(plane=planes + wider))
                thinnest = own.torsion_diameters[own.shafts_of(number)]
                thin[wider] = plane_masses(own.blanks(number, listed.bodies), thinnest)
            thin[1] -= thin[0]
        groups = ((float(distance), np.flatnonzero(listed.distance == distance)) for distance in distances)
        return {
            distance: _AtDistance(some_of(listed, rows), planes[rows], thrusts[rows], thin[..., rows])
            for distance, rows in groups
        }

    def _at(self, frame: FrameSize) -> list[_AtDistance]:
        distances = [frame.constant_distance] * self._constant + [frame.distance] * len(self._problem.speeds)
        return [own[distance] for own, distance in zip(self._lists, distances, strict=True)]

    def _frames(self, nearer: bool) -> Iterator[tuple[FrameSize, list[np.ndarray | None]]]:
        for before, distance in product(self._lists[0] if self._constant else [0.0], self._lists[-1]):
            offsets = [np.array([own]) for own in (before, distance) if own]
            if (nearer and before > distance) or not all_pass(
                self._line.packaging.distance_checks(offsets), 1
            )[0]:
                continue
            frame = FrameSize(before, self._ratio, distance, 0.0, 0.0)
            lists = self._at(frame)
            planes = np.unique(np.hstack([own.planes for own in lists[self._constant :]]))
            for plane, thrust in product(planes, np.unique(np.hstack([own.thrusts for own in lists]))):
                least = [own.least(plane, thrust) for own in lists]
                if all(own is not None for own in least):
                    yield frame._replace(plane=plane, thrust=thrust), least

    def size(self, rows: np.ndarray) -> None:
        """Find the first sizes of some frame sizes. Those that do not serve even usual gears get infinite bounds."""
        assembly, first = self._sizing.built(self.makes, FrameSize(*self.frames[:, rows]))
        sound, sized = all_pass(assembly.checks(), len(rows)), SizedFrames.of(assembly, first)
        least = self._least[..., rows].transpose(1, 0, 2)
        stages = [Figures(*own[:_COUNT]) for own in least]
        scores = FrameBounds(assembly.proportions, sized, stages, stages).scores(list(least[:, _COUNT:]))
        self.bounds[:, rows], self.is_sized[rows] = np.where(sound, self._combined(scores), np.inf), True
        self._sized.update((row, (sized, place)) for place, row in enumerate(rows.tolist()))

    def _hopeful(self, row: int, own: _AtDistance, unbeaten: Unbeaten) -> np.ndarray:
        """The options that are unbeaten with what they add, on their own, to the bounds of their frame size."""
        frame = FrameSize(*self.frames[:, row])
        rows = np.flatnonzero(own.within(frame.plane, frame.thrust))
        scores = own.listed.scores[:, rows]
        for score, metric in zip(scores, self._line.metrics, strict=True):
            score[:] = (
                own.thin_mass(rows, frame.plane) if metric.name == "mass" else score * (not metric.largest)
            )
        return rows[unbeaten(self.bounds[:, [row]] + scores - scores.min(axis=1, keepdims=True))]

    def _standing(self, number: int, own: _AtDistance, rows: np.ndarray, tilt: float) -> np.ndarray:
        """Those of some options that pass under a least tilt [rad]."""
        if self.makes[number].corrected and tilt <= LEAST_TILT:  # as they were listed
            return rows
        known = own.passing.setdefault(tilt, np.full(len(own.planes), np.nan))
        if len(new := rows[np.isnan(known[rows])]):
            known[new] = self._stages[number].passing(
                own.listed.picks[:, new], own.listed.constant_ratio[new], tilt
            )
        return rows[known[rows] == 1]

    def choices(self, row: int, unbeaten: Unbeaten) -> list[Choices]:
        """The options of each stage in a frame size that is sized, at every exact ratio.

        Some that are not `unbeaten` are left out. The list is empty if a stage has none left.
        """
        frame = FrameSize(*self.frames[:, row].tolist())
        lists = self._at(frame)
        if not self._line.gearbox:
            return [own.choices(frame) for own in lists]
        every, place = self._sized[row]
        sized: SizedFrames = rows_of(every, np.array([place]))
        proportions = Proportions(self._problem, self.makes, FrameSize(*self.frames[:, [row]]))
        shafts, chosen, figures = [own.body for own in sized.first.shafts], [], []
        for number, own in enumerate(lists):
            if not len(rows := self._hopeful(row, own, unbeaten)):
                return []
            rows = self._standing(number, own, rows, float(sized.first.tilts[number, 0]))
            blanks = proportions.blanks(number, rows_of(own.listed.bodies, rows))
            fitting = all_pass(fit_checks(proportions, number, blanks, shafts, sized.bearings), len(rows))
            if not fitting.any():
                return []
            masses = np.broadcast_arrays(*plane_masses(blanks, shafts[proportions.shafts_of(number)]))
            figures.append(np.vstack([own.figures[:, rows], masses])[:, fitting])
            chosen.append(own.choices(frame).some(rows[fitting]))
        least = [Figures(*own.min(axis=1, keepdims=True)) for own in figures]
        bounds = FrameBounds(proportions, sized, [Figures(*own) for own in figures], least)
        scores = bounds.scores([own.bounds for own in chosen])
        found = [
            own._replace(bounds=score).some(np.isfinite(score[0]))
            for own, score in zip(chosen, scores, strict=True)
        ]
        return found if all(len(own.constant_ratio) for own in found) else []


def _materials(stage: StageOptions) -> frozenset[str]:
    return frozenset(gear.material for gear in stage.make.gears)


def families_of(problem: SpeedChange, layout: Layout, sizing: FirstSizing) -> Iterator[Family]:
    """All stages of a train are of the same one or two materials."""
    by_stage, constant = stage_options(problem, layout), layout.constant is not None
    for materials, nominal in product(dict.fromkeys(map(_materials, by_stage[-1])), nominal_ratios(constant)):
        ratios, found = np.array([nominal]), []
        for number, makes in enumerate(by_stage):
            lists = ((own, own.listed(ratios)) for own in makes if _materials(own) == materials)
            found.append([(own, listed) for own, listed in lists if listed])
            if not found[-1]:
                break
            if constant and number == 0:
                ratios = np.unique(np.hstack([listed.constant_ratio for _, listed in found[0]]))
        for stages in product(*found):
            yield Family(
                sizing, [own for own, _ in stages], [own for _, own in stages], nominal, layout.nearer
            )
