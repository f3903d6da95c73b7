"""The `gearbox` of a design: its box, masses, heat and shafts. Its bodies are in `gearbox_bodies`."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from optidrive.drivetrain.built_gearbox import BuiltGearbox
from optidrive.drivetrain.gearbox.bearing_range import ESTIMATED
from optidrive.drivetrain.gearbox.bodies import GROUPS
from optidrive.drivetrain.gearbox.heat import COOLINGS, STILL_AIR, UNDER_FAN
from optidrive.drivetrain.gearbox.hub_joints import JOINTS, KEY, TWO_KEYS, interference_band
from optidrive.drivetrain.gearbox.shaft_rating import ShaftRating, seat_name
from optidrive.drivetrain.permitted_load import permitted_radial_load
from optidrive.drivetrain.shrunk_gears import Roots, safety_under_fit
from optidrive.drivetrain.speed_change.gearbox import ChangeGearbox
from optidrive.physics.machine_elements import rolling_bearings
from optidrive.results.gearbox_bodies import bodies_of
from optidrive.results.gearbox_types import GearboxFields
from optidrive.results.shaft_fits import bearing_fit, joint_fit
from optidrive.results.shaft_sections import lines_of, sections_of
from optidrive.stages.option_table import per_option


def gearbox_fields(gearbox: BuiltGearbox | ChangeGearbox, count: int) -> list[GearboxFields]:
    """For each of `count` trains."""
    settings, (low, high), layout = gearbox.settings, gearbox.corners, gearbox.assembly.layout
    walls = [enclosure.wall for enclosure in layout.enclosures if enclosure.housed]
    fields = {
        "envelope_mm": list(gearbox.context.packaging.oriented(gearbox.corners.sides)),
        "arrangement": settings.keys.arrangement,
        "housing": {
            "material": settings.keys.housing,
            "low_mm": list(low),
            "high_mm": list(high),
            "wall_mm": np.max(walls, axis=0) if walls else 0.0,
        },
        "masses_kg": {
            group: sum((b.mass for b in gearbox.bodies if b.group == group), 0.0) for group in GROUPS
        },
        "heat": _heat(gearbox),
        "shafts": [_shaft(gearbox, number) for number in range(len(layout.shafts))],
    }
    boxes = per_option(fields, count)
    for number, rating in enumerate(gearbox.assembly.shafts):
        _complete([box["shafts"][number] for box in boxes], rating)
    return [own | {"bodies": bodies} for own, bodies in zip(boxes, bodies_of(gearbox, count), strict=True)]


def _complete(shafts: list[Any], rating: ShaftRating) -> None:
    """Adds to one shaft of each gearbox its fits, its more heavily loaded bearing, and what varies along it."""
    for shaft, sections, lines in zip(shafts, sections_of(rating), lines_of(rating), strict=True):
        for bearing in shaft["bearings"]:
            bearing |= bearing_fit(bearing)
        for joint in shaft["joints"]:
            joint |= joint_fit(joint)
        needs = (bearing["dynamic_rating_needed_n"] for bearing in shaft["bearings"])
        first, second = (math.inf if need is None else need for need in needs)
        shaft |= {"bearing": dict(shaft["bearings"][second > first]), "sections": sections, "bending": lines}


def added_details(gearbox: BuiltGearbox, number: int) -> dict[str, Any]:
    """What the gearbox adds to the details of the stage of this number, counted from 0. Values are arrays."""
    if number not in gearbox.inside:
        return {}
    inside = gearbox.inside.index(number)
    support, tilt = gearbox.supports[inside], gearbox.assembly.tilts.get(inside)
    fields = support.planets.fields() if support.planets else {}
    if tilt:
        fields["shaft_tilt_um"] = (
            1000 * tilt.known * np.minimum(support.bodies[0].width, support.bodies[1].width)
        )
    if (own := support.lubrication.temperature) is not None:
        hotter = gearbox.stages[number].load.oil_temperature
        fields["rated_oil_temperature_c"] = own if hotter is None else np.maximum(own, hotter)
    if support.traits.axes == "crossed":
        fields["oil_temperature_c"] = gearbox.heat.oil_temperature
    return fields


def _heat(gearbox: BuiltGearbox | ChangeGearbox) -> dict[str, Any]:
    heat = gearbox.heat
    return {
        "loss_w": heat.loss,
        "shed_by_bath_w": heat.shed_by_bath,
        "shed_by_fan_w": heat.shed_by_fan,
        "cooling": np.array(COOLINGS)[heat.needed],
        "oil_temperature_c": heat.oil_temperature,
        "bath_temperature_c": heat.temperature_with(STILL_AIR),
        "fan_temperature_c": heat.temperature_with(UNDER_FAN),
        "ambient_temperature_c": heat.climate.ambient,
        "running_share": heat.climate.running_share,
        "area_m2": heat.area * 1e-6,
        "cooler_w": np.maximum(heat.mean_loss - heat.shed_by_fan, 0.0),
        "cooling_power_w": heat.power,
    }


def _shaft(gearbox: BuiltGearbox | ChangeGearbox, number: int) -> dict[str, Any]:
    rating = gearbox.assembly.shafts[number]
    strength, factors = rating.strength, rating.factors
    twisted = np.where(strength.sections.twisted, strength.sections.diameter, np.inf)
    fields = {
        "speed_rpm": strength.speed,
        "torque_nm": strength.torque,
        "bending_moment_nm": rating.statics.moments.under(rating.loads, 1.0).max(axis=0) / 1000,
        "diameter_mm": twisted.min(axis=0),
        "material": strength.steel_name,
        "safety_fatigue": rating.fatigue.min(axis=0),
        "safety_yield": rating.yielding.min(axis=0),
        "critical_speed_rpm": strength.critical_speed,
        "thrust_n": rating.statics.thrust,
        "tensile_strength_mpa": strength.steel.tensile,
        "yield_strength_mpa": strength.steel.yield_strength,
        "load_factors": {
            "fatigue": factors.fatigue(strength.speed),
            "highest": factors.highest,
            "peak": factors.peak,
            "bearing_life": factors.life,
        },
        "bearings": [_bearing(rating, side) for side in (0, 1)],
        "joints": list(_joints(rating, gearbox.roots)),
    }
    for end in (end for end in (0, 1) if rating.shaft.supports.free[end]):
        load = gearbox.assembly.plan.end_loads[end]
        fields |= {
            "radial_load_n": load.known,
            "rated_radial_load_n": load.radial,
            "axial_load_n": load.axial,
            "permitted_radial_load_n": gearbox.permitted_radial_load(end)
            if isinstance(gearbox, ChangeGearbox)
            else permitted_radial_load(gearbox, end),
        }
    return fields


def _bearing(rating: ShaftRating, side: int) -> dict[str, Any]:
    catalog, rows = rating.gearbox.bearings.range, rating.shaft.free_sizes.rows[side]
    sizes, needs, code = rating.shaft.bearings[side], rating.bearings[side], catalog.text("code", rows)
    kind, duty, stations = catalog.kind[rows], rating.duties[side], rating.shaft.stations
    reserve = rolling_bearings.life_reserve(kind, catalog.dynamic[rows], np.maximum(needs.dynamic, 1e-6))
    columns = (column[rows] for column in (catalog.static, catalog.f0, catalog.y, catalog.y2))
    loaded = kind, duty.radial, needs.axial, *columns
    radial_factor, axial_factor = rolling_bearings.load_factors(*loaded)
    equivalent = needs.dynamic / rolling_bearings.rating_needed(kind, 1.0, duty.revolutions)
    steady = (
        equivalent / rolling_bearings.equivalent_load(*loaded) if duty.steps else 1.0
    )  # over the greatest
    return {
        "name": code,
        "maker": catalog.text("maker", rows),
        "type": catalog.text("type", rows),
        "bore_mm": sizes.bore,
        "outside_mm": sizes.outside,
        "width_mm": sizes.width,
        "fillet_mm": catalog.fillet[rows],
        "load_offset_mm": catalog.load_offset[rows],
        "mass_kg": sizes.mass,
        "estimated": code == ESTIMATED,
        "position_mm": stations[rating.shaft.bearing_stations[side]] - stations[0],
        "takes_thrust": (kind == rolling_bearings.TAPER) | (side == rating.locating),
        "radial_load_n": duty.radial * steady,
        "axial_load_n": needs.axial * steady,
        "radial_factor": radial_factor,
        "axial_factor": axial_factor,
        "equivalent_load_n": equivalent,
        "life_exponent": rolling_bearings.LIFE_EXPONENT[kind],
        "static_load_n": needs.static_load,
        "dynamic_rating_n": catalog.dynamic[rows],
        "static_rating_n": catalog.static[rows],
        "dynamic_rating_needed_n": needs.dynamic,
        "static_rating_needed_n": needs.static,
        "life_h": rating.factors.bearing_hours * reserve,
        "life_needed_h": rating.factors.bearing_hours,
    }


def _joints(rating: ShaftRating, roots: Roots) -> Iterator[dict[str, Any]]:
    for seat, joint in zip(rating.shaft.seats, rating.strength.joints, strict=True):
        keyed = np.isin(joint.kind, (KEY, TWO_KEYS))
        body = seat.gear.blank.body if seat.gear else None
        yield {
            "part": seat_name(seat),
            "stage": seat.gear and seat.gear.stage.number,
            "type": np.array(JOINTS)[joint.kind],
            "diameter_mm": seat.diameter,
            "length_mm": seat.length,
            "pressure_mpa": joint.pressure,
            "allowed_pressure_mpa": np.where(joint.pressure > 0, joint.allowed, 0.0),
            "key_mm": [keyed * size for size in joint.key],
            "keyway_depths_mm": [keyed * depth for depth in joint.keyway_depths],
            "position_mm": rating.shaft.stations[seat.station] - rating.shaft.stations[0],
            "interference_um": list(interference_band(seat, joint)),
            "root_diameter_mm": body.root if body and body.has_external_teeth else 0.0,
            "safety_root": safety_under_fit(seat, joint, roots),
        }
