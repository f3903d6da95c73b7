"""The estimated and unverified figures that built gearboxes rest on, each named only where it is used."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from optidrive.catalog.gearbox import KEYS, LIP_SEALS, SHAFT_ENDS, SHAFT_STEELS, SHAFTS
from optidrive.catalog.tables import Catalog
from optidrive.drivetrain.built_gearbox import BuiltGearbox
from optidrive.drivetrain.gearbox import heat, hub_joints
from optidrive.drivetrain.gearbox.shaft_rating import CRITICAL_SPEED_RESERVE, ShaftRating
from optidrive.drivetrain.gearbox.stage_support import MIN_INNER_TILT, MIN_OVERHUNG_TILT, MIN_TILT
from optidrive.drivetrain.speed_change.first_sizes import LEAST_TILT
from optidrive.drivetrain.speed_change.gearbox import ChangeGearbox
from optidrive.physics.machine_elements import din743, joints, rolling_bearings
from optidrive.stages.base import STEADY

_ESTIMATED, _UNVERIFIED = "Estimated", "Unverified"
_STANDARD_SIZES: tuple[Catalog[Any], ...] = (SHAFTS, SHAFT_ENDS, KEYS, LIP_SEALS)
_Figures = Iterator[tuple[str, str]]  # each with one of those two words


def estimate_notes(gearboxes: Sequence[BuiltGearbox | ChangeGearbox]) -> list[str]:
    """One sentence on what is estimated, and one on what is unverified."""
    named: dict[str, dict[str, None]] = {_ESTIMATED: {}, _UNVERIFIED: {}}
    for gearbox in gearboxes:
        of_shafts = (figure for rating in gearbox.assembly.shafts for figure in _of_shaft(rating))
        for mark, words in (*_of_whole(gearbox), *of_shafts):
            named[mark][words] = None
    return [f"{mark} in the gearbox: {'; '.join(words)}." for mark, words in named.items() if words]


def catalog_notes(gearboxes: Sequence[BuiltGearbox | ChangeGearbox]) -> list[str]:
    """The marks on the steels in use, and on the tables of standard sizes."""
    if not gearboxes:
        return []
    catalogs = gearboxes[0].settings.catalogs
    shafts = [rating for gearbox in gearboxes for rating in gearbox.assembly.shafts]
    steels = {name for rating in shafts for name in np.unique(rating.strength.steel_name)}
    marked = [(row.mark, row.name) for row in catalogs.rows(SHAFT_STEELS) if row.name in steels]
    for catalog in _STANDARD_SIZES:
        marked += [(row.mark, catalog.name) for row in catalogs.rows(catalog)]
    names: dict[str, dict[str, None]] = {}
    for mark, name in marked:
        names.setdefault(mark, {})[name] = None
    listed = "; ".join(f"{mark} ({', '.join(own)})" for mark, own in names.items() if mark)
    return [f"Marks in the catalogs of shafts and their parts: {listed}."] if listed else []


def _of_whole(gearbox: BuiltGearbox | ChangeGearbox) -> _Figures:
    cooling = gearbox.heat.cooling
    yield _ESTIMATED, "the proportions of housing, hubs, webs and shafts, and the mass of seals"
    yield _ESTIMATED, "the load at which bearing friction is reckoned"
    if isinstance(gearbox, ChangeGearbox):
        yield (
            _ESTIMATED,
            "the room, mass and cost of the dog clutches with their forks, and of the loose wheels' bores",
        )
        yield (
            _ESTIMATED,
            f"the least tilt that a pair is rated for, {1000 * LEAST_TILT:g} mrad after any correction",
        )
        yield _UNVERIFIED, "the S-N line and damage rule of DIN 743-4"
    elif gearbox.assembly.tilts:
        usual, inner, overhung = (1000 * tilt for tilt in (MIN_TILT, MIN_INNER_TILT, MIN_OVERHUNG_TILT))
        others = f"{inner:g} before the slowest stage, {overhung:g} if overhung"
        yield _ESTIMATED, f"the least tilt that a pair is rated for, {usual:g} mrad ({others})"
    yield _UNVERIFIED, "Reshetov's rule for the wall"
    if np.any(gearbox.heat.area):
        yield _ESTIMATED, f"heat transfer in still air, {heat.STILL_AIR:g} W/(m2 K)"
    if np.any(cooling != heat.BATH):
        yield _UNVERIFIED, f"heat transfer under a fan, {heat.UNDER_FAN:g} W/(m2 K)"
        yield _ESTIMATED, "the fan's size, mass and power"
    if np.any(cooling == heat.COOLER):
        yield _ESTIMATED, "the cooler's size, mass and power"


def _of_shaft(rating: ShaftRating) -> _Figures:
    yield _ESTIMATED, f"the shafts' fillets and roughness, Rz {din743.TURNED_ROUGHNESS:g}"
    yield _ESTIMATED, f"a critical speed of at least {CRITICAL_SPEED_RESERVE:g} times the highest speed"
    if rating.factors.spectrum != STEADY:
        yield _UNVERIFIED, "the S-N line and damage rule of DIN 743-4"
    if rating.factors.reversing:
        figures = (
            f"{hub_joints.REVERSING_KEY:g} of a key's pressure, slip safety {joints.REVERSING_SLIP_SAFETY:g}"
        )
        yield _UNVERIFIED, f"joints under reversing torque: {figures}"
        yield _ESTIMATED, f"{hub_joints.REVERSING_SPLINE:g} of a spline's pressure under reversing torque"
    types = rating.gearbox.bearings.range.kind[rating.shaft.free_sizes.rows]
    if np.any((types == rolling_bearings.BALL) & (rating.statics.thrust > 0)):
        yield _UNVERIFIED, f"the most thrust on a ball bearing, {rolling_bearings.MAX_BALL_THRUST:g} C0"
    if np.any(types == rolling_bearings.NEEDLE):
        yield _UNVERIFIED, "the slope that a needle bearing allows"
    for seat, joint in zip(rating.shaft.seats, rating.strength.joints, strict=True):
        yield from _of_joint(joint.kind)
        if gear := seat.gear:
            body = gear.blank.body
            if np.any(joint.kind != hub_joints.CUT):
                yield _ESTIMATED, "the strength of hubs, unless their material gives it"
            if body.has_external_teeth and np.any(joint.kind == hub_joints.SHRINK_FIT):
                yield _ESTIMATED, "what a shrink fit's tension takes from the strength of tooth roots"
            if body.steel and np.any(joint.kind == hub_joints.CUT):
                yield _ESTIMATED, "which shaft steel stands for that of a gear cut on its shaft"
            if body.form == "bevel":
                limit = np.max(body.max_deflection)
                yield _UNVERIFIED, f"the deflection allowed at a bevel gear, {limit:g} mm"


def _of_joint(kind: np.ndarray) -> _Figures:
    if np.isin(kind, (hub_joints.KEY, hub_joints.TWO_KEYS)).any():
        length = f"bearing length, at most {joints.LONGEST_KEY:g} diameters"
        yield _UNVERIFIED, f"a key's strength, {hub_joints.KEY_YIELD:g} MPa, and {length}"
    if np.isin(kind, (hub_joints.KEY, hub_joints.TWO_KEYS, hub_joints.SPLINE)).any():
        yield (
            _UNVERIFIED,
            f"that a key or spline may carry {hub_joints.RARE_PEAK:g} times as much in rare peaks",
        )
    if np.any(kind == hub_joints.SHRINK_FIT):
        figures = f"friction {joints.SHRINK_FIT_FRICTION:g} and slip safety {joints.SLIP_SAFETY:g}"
        yield _UNVERIFIED, f"shrink fits by DIN 7190, with {figures}; at its tightest a hub may yield in part"
        yield _ESTIMATED, "the safety of a shrunk hub against yield"
    if np.any(kind == hub_joints.SPLINE):
        yield _UNVERIFIED, "the proportions and flank pressure of splines"
        yield _ESTIMATED, "the pressure that a spline allows"
