"""What the gearbox of a result rests on, and what its user must know first."""

from collections.abc import Iterator, Sequence

import numpy as np

from optidrive.drivetrain.built_gearbox import BuiltGearbox
from optidrive.drivetrain.gearbox.load_factors import END_ALLOWANCE
from optidrive.drivetrain.problem import Problem
from optidrive.drivetrain.speed_change.gearbox import ChangeGearbox
from optidrive.results.gearbox_estimates import catalog_notes, estimate_notes
from optidrive.results.gearbox_types import GearboxFields
from optidrive.stages.registry import LINEAR_KINDS


def gearbox_notes(problem: Problem, trains: Sequence[np.ndarray]) -> list[str]:
    """For a problem with a gearbox."""
    with np.errstate(all="ignore"):
        built = [rating.gearbox for _, rating in problem.rate_trains(trains) if rating.gearbox]
        return parts_notes(problem, built) + sorted({note for own in built for note in _of_stages(own)})


def parts_notes(problem: Problem, built: Sequence[BuiltGearbox | ChangeGearbox]) -> list[str]:
    """On the shafts, bearings and housing of these gearboxes."""
    assert problem.gearbox
    settings, keys = problem.gearbox, problem.gearbox.keys
    with np.errstate(all="ignore"):
        estimates = estimate_notes(built) + catalog_notes(built)
        rows = {row for gearbox in built for sizes in gearbox.assembly.sizes for row in np.unique(sizes.rows)}
    allowances = END_ALLOWANCE if settings.reducing else END_ALLOWANCE[::-1]
    ends = "; ".join(
        f"{name} {load:g} N" if load is not None else f"{name} {usual:g} sqrt(T) N allowed for (unverified)"
        for name, load, usual in zip(("input", "output"), settings.end_loads, allowances, strict=False)
    )
    notes = [
        f"Gearbox: shafts by DIN 743 (second-hand), least safety {keys.min_shaft_safety:g}, in both senses of "
        f"rotation; bearings for a basic life of {keys.bearing_life or problem.duty.life:g} h. Bearings and the "
        f"{keys.housing.replace('_', ' ')} housing are taken as rigid. Radial load on the shaft ends: {ends}.",
        *estimates,
    ]
    if keys.bearing_speed_factor > 1:
        notes.append(
            f"Shaft bearings may run at {keys.bearing_speed_factor:g} times their catalog speed, which needs a "
            "high-speed make and fed oil; confirm it with their maker."
        )
    if marks := {mark for row in rows for mark in settings.bearings.range.rows[row].marks.split("; ")} - {""}:
        maker = f" ({settings.maker})" if settings.maker else ""
        notes.append(f"Bearings{maker}: {'; '.join(sorted(marks))}. Confirm each in the maker's catalog.")
    return notes


def _of_stages(gearbox: BuiltGearbox) -> Iterator[str]:
    for number, stage in enumerate(gearbox.stages):
        kind = stage.options.kind
        if stage.support and stage.support.planets:
            yield from stage.support.planets.marks()
        elif kind in LINEAR_KINDS and number == gearbox.inside[-1] + 1:
            yield f"The {kind} sits on the output shaft, whose bearings carry its forces and lose power by them."
        elif not stage.support and gearbox.inside[0] < number < gearbox.inside[-1]:
            yield (
                f"The {kind} stands between two stages, which are laid out on one shaft without it. "
                "Two shafts, their further bearings and its room are needed, and are not counted or checked."
            )
        elif stage.support and not stage.support.housed and number in (gearbox.inside[0], gearbox.inside[-1]):
            yield (
                "A pulley or sprocket at the end of the train gets a shaft and bearings of its own, which stand for "
                "those of the motor or the machine, so that kinds are counted alike."
            )


def cooler_warning(gearbox: GearboxFields) -> str | None:
    """If the oil is too hot without a cooler."""
    heat = gearbox["heat"]
    if heat["cooling"] != "circulation" or heat["cooler_w"] is None:
        return None
    return (
        f"Needs an oil cooler that carries off {heat['cooler_w']:.3g} W. Without one the oil would reach "
        f"{heat['fan_temperature_c']:.0f} C under a fan, and {heat['bath_temperature_c']:.0f} C in still air."
    )
