"""The shafts and bearings that a frame size starts with: those that serve gears of usual proportions.

The gearbox as it is built only enlarges them, and no pair is rated for less tilt than they give.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.enclosures.box import box_area
from optidrive.drivetrain.gearbox.proportions import HUB_LENGTH
from optidrive.drivetrain.gearbox.shaft import ShaftSizes
from optidrive.drivetrain.gearbox.shaft_sizing import rows_of
from optidrive.drivetrain.gearbox.stage_support import PINION_SHAFT
from optidrive.drivetrain.speed_change.assembly import ChangeAssembly, ChangePlan
from optidrive.drivetrain.speed_change.frame_size import USUAL_TIP, FrameSize, Make, Proportions
from optidrive.drivetrain.speed_change.problem import SpeedChange
from optidrive.drivetrain.speed_change.shaft_rating import ChangeShaftRating
from optidrive.interval import Real
from optidrive.stages.base import CORRECTED_SHARE, ShaftTilt

LEAST_TILT = 3e-4  # [rad] after any lead correction, which first sizes aim at; estimated, for long shafts
_TILT_STEP = 1.15  # the tilt on the first sizes is rounded up in such steps


class FirstSizes(NamedTuple):
    """Of some gearboxes: each shaft's sizes, each stage's tilt [rad], and the most area [mm2] that sheds heat."""

    shafts: list[ShaftSizes]
    tilts: np.ndarray
    area: np.ndarray


def rated_tilt(make: Make, first: Real, directed: Real = 0.0, undirected: Real = 0.0) -> ShaftTilt:
    """What a stage's teeth are rated for: the tilt [rad] of its shafts, but no less than that on the `first` sizes.

    Without a lead correction that one counts as directed, since a light load is rated for more of such a tilt.
    """
    if make.corrected:
        return ShaftTilt(np.maximum(first, LEAST_TILT) / CORRECTED_SHARE, directed, undirected)
    raised = np.maximum(directed, first)
    return ShaftTilt(LEAST_TILT, raised, np.maximum(directed + undirected - raised, 0))


def _thinnest(proportions: Proportions, plan: ChangePlan) -> Iterator[ShaftSizes]:
    """Shafts for the torque alone, on the lightest bearings that fit."""
    gearbox, factor, last = proportions.gearbox, proportions.factors.sizing, len(proportions.torques) - 1
    for number, (torque, thinnest) in enumerate(
        zip(proportions.torques, proportions.torsion_diameters, strict=True)
    ):
        seats = np.zeros((2, len(thinnest)))
        for end in (end for end in (0, 1) if number == end * last):
            moment = plan.end_loads[end].radial * gearbox.end_length(thinnest) * (factor / 2)
            seats[end] = gearbox.standard(gearbox.nominal_diameter(torque * factor, moment))
        bores, unloaded = np.maximum(gearbox.step_above(seats), thinnest), 0 * thinnest
        rows, _ = gearbox.bearings.first.choose(list(bores), [unloaded] * 2, unloaded, 0, (1.0, 1.0, 1.0))
        body = gearbox.standard(thinnest * (1 if number == last else PINION_SHAFT))
        gears = (stage.blanks[number - proportions.shafts_of(i).start] for i, stage in enumerate(plan.stages)
                 if number in range(last + 1)[proportions.shafts_of(i)])  # fmt: skip
        rooms = [np.where(blank.cut, np.inf, blank.room) for blank in gears]
        yield ShaftSizes(np.array(rows), seats, np.maximum(np.min([body, *rooms], axis=0), thinnest))


def _on_usual_bearings(rating: ChangeShaftRating) -> ShaftSizes:
    """The same shaft on the types of bearing that any gearbox starts with, for its mean loads."""
    turns, factors = np.array([step.revolutions for step in rating.duties[0].steps]), rating.factors

    def mean(loads: Sequence[Real]) -> Real:
        return np.cbrt((np.array(loads) ** 3 * turns).sum(axis=0) / turns.sum(axis=0))

    radials = [mean([step.radial for step in duty.steps]) for duty in rating.duties]
    thrust, bores = (
        mean([step.thrust for step in rating.duties[0].steps]),
        [own.min_bore for own in rating.duties],
    )
    life = turns.sum(axis=0), rating.duties[0].top_speed, factors.peak / factors.life
    rows, _ = rating.gearbox.bearings.first.choose(bores, radials, thrust, rating.locating, life)
    return rating.shaft.free_sizes._replace(rows=np.array(rows))


def _shedding_area(assembly: ChangeAssembly) -> Real:
    """[mm2] of a box round the pitch circles, with a constant stage as narrow as its hub. Few real ones have less."""
    box, width = assembly.layout.box, assembly.layout.box.width
    if assembly.proportions.constant:
        hub = HUB_LENGTH * assembly.proportions.torsion_diameters[1]
        width = width - box.rooms[0].width + hub
    return box_area((box.right - box.left) / USUAL_TIP, (box.top - box.bottom) / USUAL_TIP, width, box.wall)


def _too_tilted(makes: Sequence[Make], stage: int, _: np.ndarray, tilt: ShaftTilt) -> np.ndarray:
    return np.asarray(tilt.left(makes[stage].corrected) > LEAST_TILT)


class FirstSizing:
    """Finds first sizes, and keeps them."""

    def __init__(self, problem: SpeedChange) -> None:
        self._problem = problem
        self._known: dict[tuple[Make, ...], dict[tuple[float, ...], tuple[FirstSizes, int]]] = {}

    def built(self, makes: tuple[Make, ...], frames: FrameSize) -> tuple[ChangeAssembly, FirstSizes]:
        """Gearboxes of these frame sizes with gears of usual proportions, and the first sizes that they give."""
        proportions = Proportions(self._problem, makes, frames)
        plan = ChangePlan(
            [proportions.stand_in(number) for number in range(len(makes))], proportions.end_loads
        )
        assembly = ChangeAssembly(proportions, plan, list(_thinnest(proportions, plan)))
        assembly = ChangeAssembly(proportions, plan, list(map(_on_usual_bearings, assembly.shafts)))
        assembly = assembly.sized(partial(_too_tilted, makes))
        left = [
            np.fmax(
                ShaftTilt(0.0, tilt.directed, tilt.undirected).left(make.corrected) / LEAST_TILT,
                1 if make.corrected else 0.1,
            )
            for tilt, make in zip(assembly.tilts, makes, strict=True)
        ]
        steps = np.ceil(np.log(left) / np.log(_TILT_STEP))
        shafts = [
            sizes._replace(body=shaft.body)
            for sizes, shaft in zip(assembly.sizes, assembly.layout.plain_shafts, strict=True)
        ]
        sizes = FirstSizes(shafts, LEAST_TILT * _TILT_STEP**steps, _shedding_area(assembly))
        self._known.setdefault(makes, {}).update((key, (sizes, row)) for row, key in enumerate(_keys(frames)))
        return assembly, sizes

    def of(self, makes: tuple[Make, ...], frames: FrameSize) -> FirstSizes:
        """Of gearboxes of these frame sizes, which may repeat."""
        distinct, back = np.unique(np.array(frames), axis=1, return_inverse=True)
        known, keys = self._known.setdefault(makes, {}), _keys(FrameSize(*distinct))
        if new := [i for i, key in enumerate(keys) if key not in known]:
            self.built(makes, FrameSize(*distinct[:, new]))
        each = [rows_of(sizes, np.array([row])) for sizes, row in map(known.__getitem__, keys)]
        shafts = [
            ShaftSizes(*map(np.hstack, zip(*own, strict=True)))
            for own in zip(*(sizes.shafts for sizes in each), strict=True)
        ]
        tilts, areas = np.hstack([sizes.tilts for sizes in each]), np.hstack([sizes.area for sizes in each])
        found: FirstSizes = rows_of(FirstSizes(shafts, tilts, areas), back.ravel())
        return found


def _keys(frames: FrameSize) -> list[tuple[float, ...]]:
    return list(map(tuple, np.array(frames).T.tolist()))
