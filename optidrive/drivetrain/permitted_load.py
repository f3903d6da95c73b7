"""The radial load that a built gearbox permits at the middle of a shaft's free end."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from optidrive.drivetrain.built_gearbox import BuiltGearbox
from optidrive.drivetrain.gearbox.mesh_tilt import pair_tilt
from optidrive.drivetrain.gearbox.shaft_rating import ShaftRating
from optidrive.drivetrain.gearbox.shaft_statics import UndirectedLoad
from optidrive.drivetrain.shrunk_gears import fits_are_borne
from optidrive.interval import Real
from optidrive.stages.checks import all_pass

_HALVINGS = 9  # of the range, which then ends within 0.2 % of the bearings' static rating


def permitted_radial_load(gearbox: BuiltGearbox, end: int) -> np.ndarray:
    """[N] in any direction, running, at the input (0) or the output (1). Found by bisection, and rounded down.

    Under it the shaft, its bearings and the teeth of the pair on that shaft all pass, with the service factor
    and any thrust that the study gives. It is zero where they do not pass under the load they were built for.
    """
    assembly = gearbox.assembly
    built, stage = assembly.shafts[-end], end * (len(gearbox.inside) - 1)
    rows = np.arange(len(built.shaft.free_sizes.body))

    def passes(loads: Sequence[UndirectedLoad]) -> np.ndarray:
        rating = ShaftRating(built.strength, built.statics, built.locating, loads)
        passing = all_pass(rating.checks(), len(rows))
        if stage in assembly.tilts:
            shafts = assembly.shafts[assembly.shafts_of(stage)]
            shafts[-end] = rating
            number = assembly.plan.stages[stage].number
            tilt = assembly.rated_tilt(stage, pair_tilt(number, shafts))
            passing &= gearbox.teeth_pass(gearbox.stages, stage, rows, tilt)
            passing &= fits_are_borne(shafts, number, partial(gearbox.roots, tilt=tilt))
        return np.asarray(passing)

    return greatest_end_load(built, end, assembly.plan.end_loads[end].radial, passes)


def greatest_end_load(
    built: ShaftRating, end: int, least: Real, passes: Callable[[Sequence[UndirectedLoad]], np.ndarray]
) -> np.ndarray:
    """[N] on a shaft's free end under which all `passes`; zero where not even the `least` [N] does."""
    free = next(i for i, seat in enumerate(built.statics.undirected) if seat.gear is None)

    def holds(force: np.ndarray) -> np.ndarray:
        return passes([UndirectedLoad(force) if i == free else load for i, load in enumerate(built.loads)])

    low = np.broadcast_to(least, len(built.shaft.free_sizes.body))
    high = np.maximum(built.gearbox.bearings.range.static[built.shaft.free_sizes.rows[end]], low)
    sound = holds(low)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        passing = holds(middle)
        low, high = np.where(passing, middle, low), np.where(passing, high, middle)
    return np.where(sound, low, 0.0)
