"""Which rules of thumb, default limits and searched ranges keep a study from having a design.

All are loosened at once. The design found then shows which of them mattered, and how far each must move.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from optidrive.catalog.applications import APPLICATIONS
from optidrive.catalog.gears import MODULES
from optidrive.diagnosis.scale_values import Bound
from optidrive.diagnosis.what_if import ConstraintRelaxation, Variants, rated
from optidrive.results.types import Design, Margin, unmet_checks
from optidrive.stages.registry import PAIR_KINDS, kind_class
from optidrive.study.loader import StudySpec, kind_of
from optidrive.study.stock import is_stocked
from optidrive.study.to_problem import allowed_kinds

# How far each key is loosened, by its name or as "kind.key": to about the most that is built. All are estimates.
# These take the value of the check that names them.
_LIMITS: dict[str, float] = {
    "max_pitch_speed": 100,
    "bevel.max_pitch_speed": 20,
    "max_spur_speed": 100,
    "max_resonance_ratio": 3,
    "max_sliding_speed": 30,
    "lead_screw.max_sliding_speed": 3,
    "max_rim_speed": 100,
    "max_dn": 150_000,
    "max_stage_ratio": 10,
    "max_width_ratio": 1.6,
    "min_contact_ratio": 1.05,
    "min_overlap_ratio": 0,
    "min_tip_thickness": 0.15,
    "min_planet_clearance": 0.1,
    "min_wrap_angle": 90,
    "timing_belt.min_wrap_angle": 60,
    "max_centres_in_pitches": 1000,
    "max_input_shaft_load": 9e5,
    "max_lead_angle": 45,
    "min_wheel_teeth": 14,
    "max_wheel_shift": 1,
    "max_cone_share": 0.4,
    "min_hub_ratio": 1.3,
    "min_capacity_used": 0.02,
    "max_pin_ratio": 0.4,
    "min_teeth_over_cutter": 2,
}
# These are not in the unit of their check, and keep the value given here.
_ALLOWANCES: dict[str, Any] = {
    "hunting_tooth": False,
    "cranked_link": True,
    "fast_small_pulley": True,
    "short_ring_teeth": True,
    "axial_assembly": True,
    "max_undercut": 0.2,
    "min_spare_width": 0.5,
    "min_crossed_centres": 10,
}
_FAST_BEARINGS = 2  # times the catalog's speeds
_DIGITS_SPARE = 1 + 1e-9  # makes a value be rounded outwards


class _Range(NamedTuple):
    """A key with whole numbers: how far it is widened, and the one that a stage's definition takes from it."""

    kinds: tuple[str, ...]
    key: str
    least: int
    most: int
    used: Callable[[Mapping[str, Any]], int]


_GEAR_PAIRS = (*PAIR_KINDS, "bevel", "spiral_bevel", "crossed_helical")
_RANGES = (
    _Range(_GEAR_PAIRS, "pinion_teeth", 10, 50, lambda stage: min(stage["teeth"])),
    _Range(_GEAR_PAIRS, "max_teeth", 200, 200, lambda stage: max(stage["teeth"])),
    _Range(("planetary",), "sun_teeth", 9, 50, lambda stage: stage["teeth"][0]),
    _Range(("planetary",), "planet_teeth", 9, 70, lambda stage: stage["teeth"][1]),
    _Range(("worm",), "wheel_teeth", 14, 120, lambda stage: stage["teeth"][1]),
    _Range(("chain",), "small_teeth", 11, 45, lambda stage: min(stage["teeth"])),
    _Range(("chain",), "large_teeth", 9, 150, lambda stage: max(stage["teeth"])),
    _Range(("v_belt",), "belts", 1, 16, lambda stage: stage["belts"]),
)
# Lists that narrow a search, with the stage key that takes a value from each.
_CHOICES = {
    "modules": "module",
    "width_factors": None,
    "profile_shifts": None,
    "helix_angles": None,
    "chains": "chain",
    "sections": "section",
    "profiles": "profile",
    "widths": "width",
    "diameters": None,
    "bores": "bore",
}


class _Loosening(NamedTuple):
    """A key's loosest value, and the nearest one that admits a design; `_UNNEEDED` if the key does as it is."""

    loosest: Any
    admitting: Callable[[Design], Any]


_UNNEEDED: Any = object()


def relaxed_defaults(variants: Variants, *, own_ranges: bool) -> ConstraintRelaxation | None:
    """Few such keys that give the study a design. With `own_ranges`, the study's lists are widened too."""
    study = variants.study
    keys = dict(_loosenings(study, own_ranges))
    if own_ranges and keys.keys() == dict(_loosenings(study, False)).keys():
        return None
    designs = variants.trial_designs({key: way.loosest for key, way in keys.items()}) if keys else []
    changes, miss = _fewest_changes(study, keys, designs)
    for key in list(changes):
        if key in changes and len(changes) > 1:
            kept = {_name(other) for other in changes if other != key}  # in any kind: another may need less
            others = {other: way for other, way in keys.items() if _name(other) in kept and other != key}
            fewer = variants.quick_designs({other: way.loosest for other, way in others.items()})
            found = _fewest_changes(study, others, fewer)
            if 0 < len(found[0]) < len(changes):
                changes, miss = found
    if changes and not variants.confirms(changes):
        changes = {key: keys[key].loosest for key in changes}
        changes = changes if variants.confirms(changes) else {}
    return ConstraintRelaxation(changes, miss) if changes else None


def _name(dotted: str) -> str:
    return dotted.rpartition(".")[2]


def other_applications(variants: Variants) -> Iterator[ConstraintRelaxation]:
    """Each other application that gives the study a design; a study that follows none is left without."""
    study = variants.study
    if study.application.name and any(kind_class(kind).shared_table for kind in allowed_kinds(study)):
        for name in dict.fromkeys(row.application for row in study.context.catalogs.rows(APPLICATIONS)):
            if name != study.application.name and variants.quick_designs({"application": name}):
                yield ConstraintRelaxation({"application": name}, None)


def with_unit(key: str, value: Any) -> Any:
    """A value of a kind's settings, as a study writes it. Speeds and loads are rounded up."""
    if key.endswith("_speed"):
        return f"{math.ceil(round(value * 100, 6)) / 100:g} m/s"
    return f"{math.ceil(value)} N" if key.endswith("_load") else value


def _fewest_changes(
    study: StudySpec, keys: Mapping[str, _Loosening], designs: list[Design]
) -> tuple[dict[str, Any], Design | None]:
    """The changes that admit one of these designs, and that design under the study as it is."""
    found = []
    for miss in filter(None, (rated(study, design, {}) for design in designs[:: max(len(designs) // 4, 1)])):
        values = {key: way.admitting(miss) for key, way in keys.items()}
        found.append(({key: value for key, value in values.items() if value is not _UNNEEDED}, miss))
    return min(
        found,
        key=lambda pair: (len(pair[0]), -sum(check.margin for check in unmet_checks(pair[1]))),
        default=({}, None),
    )


def _loosenings(study: StudySpec, own_ranges: bool) -> Iterator[tuple[str, _Loosening]]:
    for kind in allowed_kinds(study):
        settings = kind_of(study, kind).settings
        ways = dict(_rules(kind, settings))
        if not own_ranges and "helical" in allowed_kinds(study) and not study.tables.layout.sequence:
            ways.pop("max_spur_speed", None)  # fast gears are better helical
        if not is_stocked(study, kind):
            ways |= dict(_ranges(study, kind, settings, own_ranges))
        yield from ((f"{kind}.{key}", way) for key, way in ways.items())
    if study.tables.scope == "gearbox" and study.tables.gearbox.bearing_speed_factor < _FAST_BEARINGS:
        yield "gearbox.bearing_speed_factor", _Loosening(_FAST_BEARINGS, _faster_bearings)


def _faster_bearings(design: Design) -> Any:
    too_fast = any(check.id.endswith("stream_bearing_speed") for check in unmet_checks(design))
    return _FAST_BEARINGS if too_fast else _UNNEEDED


def _rules(kind: str, settings: Any) -> Iterator[tuple[str, _Loosening]]:
    def broken(design: Design, key: str) -> list[Margin]:
        return [check for check in unmet_checks(design) if check.key == f"{kind}.{key}"]

    def limit(key: str, loosest: float) -> _Loosening:
        def admitting(design: Design) -> Any:
            values = [check.value for check in broken(design, key) if check.value is not None]
            if not values:
                return _UNNEEDED
            lower = key.startswith("min")
            value = min(values) if lower else max(values)
            if "teeth" in key:
                return int(value)
            rounded = Bound(None, value, None, lower).relaxed(_DIGITS_SPARE)
            return with_unit(key, max(rounded, loosest) if lower else min(rounded, loosest))

        return _Loosening(with_unit(key, loosest), admitting)

    def allowance(key: str, value: Any) -> _Loosening:
        return _Loosening(value, lambda design: value if broken(design, key) else _UNNEEDED)

    for key in type(settings).model_fields:
        now, loosest = getattr(settings, key), _LIMITS.get(f"{kind}.{key}", _LIMITS.get(key))
        if loosest is not None and _is_looser(key, loosest, now):
            yield key, limit(key, loosest)
        elif key in _ALLOWANCES and _is_looser(key, _ALLOWANCES[key], now):
            yield key, allowance(key, _ALLOWANCES[key])


def _is_looser(key: str, value: Any, now: Any) -> bool:
    if now is None or isinstance(value, bool):
        return bool(value != now)
    return bool(value < now if key.startswith("min") else value > now)


def _ranges(study: StudySpec, kind: str, settings: Any, own: bool) -> Iterator[tuple[str, _Loosening]]:
    def stages(design: Design) -> list[Mapping[str, Any]]:
        return [stage.definition for stage in design.stages if stage.kind == kind]

    def counts(wide: _Range) -> _Loosening:
        now = getattr(settings, wide.key)

        def spanning(values: list[int]) -> Any:
            return (
                max(now, *values)
                if isinstance(now, int)
                else {"min": min(*now, *values), "max": max(*now, *values)}
            )

        def admitting(design: Design) -> Any:
            used = [wide.used(stage) for stage in stages(design)]
            if any(check.key == f"{kind}.{wide.key}" for check in unmet_checks(design)):
                return {"min": min(used), "max": max(*now, *used)}
            listed = range(now + 1) if isinstance(now, int) else now
            return _UNNEEDED if all(count in listed for count in used) else spanning(used)

        return _Loosening(spanning([wide.least, wide.most]), admitting)

    def choices(loosest: Any, stage_key: str | None, listed: Any, *, extended: bool = False) -> _Loosening:
        def admitting(design: Design) -> Any:
            values = (stage.get(stage_key or "") for stage in stages(design))
            used = {item for value in values for item in (value if isinstance(value, list) else [value])}
            return _UNNEEDED if used <= set(listed) else sorted({*listed, *used}) if extended else loosest

        return _Loosening(loosest, admitting)

    for wide in _RANGES:
        if kind in wide.kinds and (own or not settings.gives(wide.key)):
            yield wide.key, counts(wide)
    for key, stage_key in _CHOICES.items():
        if own and key in study.written.get(kind, {}):
            yield key, choices(None, stage_key, getattr(settings, key))
    if kind == "chain" and (own or not settings.gives("strands")):
        yield "strands", choices([1, 2, 3, 4], "strands", settings.strands, extended=True)
    if hasattr(settings, "module_series") and not settings.modules:
        catalogs = study.context.catalogs
        if "fine" not in settings.module_series and MODULES.name not in catalogs.own:
            series = ["fine", *settings.module_series]
            yield "module_series", choices(series, "module", settings.allowed_modules(catalogs))
    elif (
        own
        and "modules" not in study.written.get(kind, {})
        and kind_class(kind).shared_table
        and settings.modules
    ):
        usual = settings.model_copy(update={"modules": None}).allowed_modules(study.context.catalogs)
        yield (
            "modules",
            choices(sorted({*usual, *settings.modules}), "module", settings.modules, extended=True),
        )
