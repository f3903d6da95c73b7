"""Enlarges whatever part of a shaft fails. Sizes only ever grow, so no bound on the first sizes is undercut."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from optidrive.drivetrain.gearbox.shaft import ShaftSizes, Size
from optidrive.drivetrain.gearbox.shaft_rating import ShaftRating
from optidrive.stages.checks import TIE

MAX_ROUNDS = 10  # what still fails after so many enlargements fails the design
_STEP = 1.04  # the least by which a size grows, so that a few rounds are enough
_MAX_GROWTH = 1.5  # in one round
_MESH_STEP = 1.08  # for teeth that fail by the shafts' tilt: it takes a quarter off a slope


class _Shafts(Protocol):
    """Gearboxes with shafts of given `sizes`. Their `plan` is what does not change with those."""

    @property
    def plan(self) -> Any: ...
    @property
    def sizes(self) -> Sequence[ShaftSizes]: ...
    @property
    def shafts(self) -> Sequence[ShaftRating]: ...


_Assembly = TypeVar("_Assembly", bound=_Shafts)


def grown_until_passing(
    first: _Assembly,
    build: Callable[[Any, list[ShaftSizes]], _Assembly],
    tilted: Callable[[_Assembly, np.ndarray], np.ndarray],
) -> _Assembly:
    """`build` takes a plan and sizes. `tilted` marks [shaft, gearbox] for `enlarged`, given some rows' assembly."""
    sizes = [ShaftSizes(*(np.array(figure) for figure in size)) for size in first.sizes]
    part, rows = first, np.arange(len(sizes[0].body))
    for _ in range(MAX_ROUNDS):
        grown = [enlarged(rating, own) for rating, own in zip(part.shafts, tilted(part, rows), strict=True)]
        moved = [np.vstack(old) != np.vstack(new) for old, new in zip(part.sizes, grown, strict=True)]
        if len(changed := np.flatnonzero(np.vstack(moved).any(axis=0))) == 0:
            break
        rows, grown = rows[changed], rows_of(grown, changed)
        for size, new in zip(sizes, grown, strict=True):
            for column, values in zip(size, new, strict=True):
                column[..., rows] = values
        part = build(rows_of(first.plan, rows), grown)
    return part if len(rows) == len(sizes[0].body) else build(first.plan, sizes)


def rows_of(value: Any, rows: np.ndarray) -> Any:
    """Some gearboxes of arrays that are nested in lists and tuples; the last axis runs over the gearboxes."""
    if isinstance(value, np.ndarray):
        return value[..., rows] if value.ndim else value
    if isinstance(value, list | tuple):
        parts = [rows_of(part, rows) for part in value]
        return value._make(parts) if hasattr(value, "_make") else type(value)(parts)
    return value


def enlarged(rating: ShaftRating, tilted: np.ndarray) -> ShaftSizes:
    """The sizes for the next round. `tilted` marks the shafts that must be stiffer for the sake of a mesh."""
    shaft, gearbox = rating.shaft, rating.gearbox
    needed = _needed_for_strength(rating)
    stiffer = np.where(tilted, _MESH_STEP, 0.0)
    for check in rating.stiffness_checks:
        excess = np.maximum(check.value / check.limit, check.limit / check.value) ** 0.25
        stiffer = np.maximum(stiffer, np.where(check.margin < -TIE, np.clip(excess, _STEP, _MAX_GROWTH), 0))

    now = shaft.diameters[shaft.bearing_stations[0] + 1 : shaft.bearing_stations[1] - 1]
    now = np.maximum(now[0], now[-1])
    wanted = np.maximum(needed[Size.BODY], stiffer * now)
    if shaft.inner:
        most = np.maximum(shaft.rooms[0], shaft.rooms[1])
    else:  # clear of the outer rings
        most = np.minimum(*((bearing.bore + bearing.outside) / 2 for bearing in shaft.bearings))
    body = np.where(now < most, np.minimum(gearbox.standard(wanted), most), 0) * (wanted > 0)
    seats = np.where(needed[: Size.JOURNAL] > 0, gearbox.standard(needed[: Size.JOURNAL]), 0)
    seats = np.maximum(seats, shaft.free_sizes.seats)

    # What is overhung bends with its journal, and a cartridge's shaft can grow only with its bearings
    journals = needed[Size.JOURNAL : Size.BODY]
    if not shaft.inner:
        journals = np.maximum(journals, (wanted > most) * _STEP * np.array([b.bore for b in shaft.bearings]))
    for side in (0, 1):
        if shaft.supports.beyond[side] and shaft.inner:
            journals[side] = np.maximum(journals[side], (stiffer > 0) * _STEP * shaft.bearings[side].bore)
    return ShaftSizes(_bearings(rating, seats, journals), seats, np.maximum(body, shaft.free_sizes.body))


def _needed_for_strength(rating: ShaftRating) -> np.ndarray:
    """[free size, shaft]: the diameter [mm] that each must have, or zero where it serves."""
    keys, shaft, sections = rating.gearbox.keys, rating.shaft, rating.strength.sections
    overload = keys.min_shaft_safety / np.minimum(rating.fatigue, rating.yielding)
    if keys.limits_nominal_stress:
        overload = np.maximum(overload, (rating.nominal_diameters / sections.diameter) ** 3)
    needed = np.zeros((len(Size) + 2, overload.shape[1]))
    section, row = np.nonzero(overload > 1)
    growth = np.clip(np.cbrt(overload[section, row]), _STEP, _MAX_GROWTH)
    drawn = np.vstack([sections.diameter[: -len(shaft.seats)], *(seat.diameter for seat in shaft.seats)])
    np.maximum.at(needed, (sections.size[section, row], row), drawn[section, row] * growth)
    for seat, joint in zip(shaft.seats, rating.strength.joints, strict=True):
        growth = np.clip(np.sqrt(joint.pressure / joint.allowed), _STEP, _MAX_GROWTH)
        needed[seat.size] = np.maximum(
            needed[seat.size], (joint.pressure > joint.allowed) * growth * seat.diameter
        )
    return needed


def _bearings(rating: ShaftRating, seats: np.ndarray, journals: np.ndarray) -> np.ndarray:
    """[side, shaft]: rows of bearings that serve with these seats and least journals."""
    catalog, rows = rating.gearbox.bearings, rating.shaft.free_sizes.rows
    duties = [
        duty._replace(min_bore=np.maximum(rating.strength.min_bore(side, seats), journals[side]))
        for side, duty in enumerate(rating.duties)
    ]
    serving = [catalog.range.serves(*own) for own in zip(rows, duties, rating.bearings, strict=True)]
    failing = np.flatnonzero(~(serving[0] & serving[1] & rating.paired))
    if len(failing) == 0:
        return rows
    own = [duty.of_shafts(failing) for duty in duties]
    rows = rows.copy()
    rows[:, failing] = catalog.selection.enlarged(rows[:, failing], own, rating.locating)
    return rows
