"""Why no design exists, in words."""

import json
import math
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from optidrive.deadline import OutOfTime, until
from optidrive.diagnosis.relax_defaults import with_unit
from optidrive.diagnosis.relax_limits import relaxations, shortfall
from optidrive.diagnosis.what_if import ConstraintRelaxation, Halted, Variants
from optidrive.drivetrain.problem import Problem
from optidrive.optimisers.encoding.rating import constraint_names, rate_trains
from optidrive.optimisers.encoding.variables import Encoding
from optidrive.optimisers.progress import Progress
from optidrive.results.application import other_applications_hint
from optidrive.results.failures import failures
from optidrive.results.from_trains import designs_of
from optidrive.results.rating_grounds import rating_grounds
from optidrive.results.types import Result, spec_of, unmet_checks
from optidrive.stages.option_table import Columns, length
from optidrive.stages.registry import KIND_NAMES
from optidrive.study.loader import StudySpec, kind_of
from optidrive.study.motors import least_power
from optidrive.study.positions import element_places
from optidrive.study.schema.study import LOAD_KEYS
from optidrive.study.stock import is_stocked
from optidrive.study.to_problem import allowed_kinds, placed_sets, stage_counts, stage_span

_SAMPLE = 2000  # random trains, of which the best shows what fails
_MAX_NAMED = 3  # failed checks in one sentence
_OF_LOAD_OR_SIZE = {
    *(f"duty.{key}" for key in LOAD_KEYS),
    *(f"limits.{key}" for key in ("max_mass", "max_diameter", "max_volume", "envelope")),
}
_UNFINISHED = {
    "time_limit": "The time limit ended the search for what to relax; raise search.time_limit for more.",
    "interrupted": "Ctrl-C ended the search for what to relax.",
}


def explained(
    result: Result, problem: Problem, deadline: float, progress: Callable[[Progress], None] | None = None
) -> Result:
    """An infeasible result with its reasons, what to relax, and the nearest miss.

    `progress` hears at once that there is no design, and of the first change that gives one.
    """
    study, found, finished = spec_of(result), [], False
    variants, tell = Variants(study, deadline), progress or (lambda _: None)
    try:
        tell(Progress(0.0, 0, activity="No design as asked. Finding what to change"))
        with suppress(Halted):
            for relaxation in relaxations(variants):
                found.append(relaxation)
                words = f"No design as asked. {_relaxation_words(study, found[0])} Finding other ways"
                tell(Progress(len(found) / (len(found) + 2), 0, activity=words))
            finished = True
    except KeyboardInterrupt:
        variants.stopped = "interrupted"
    except OutOfTime:
        variants.stopped = "time_limit"
    stopped = variants.stopped
    found.sort(key=lambda relaxation: (_changes_duty(relaxation), shortfall(relaxation.miss)))
    with until(math.inf):  # building the options again takes no longer than it did
        reasons = out_of_reach(study, problem)
    reasons += [_relaxation_words(study, relaxation) for relaxation in found]
    miss = next(
        (relaxation.miss for relaxation in found if relaxation.miss and unmet_checks(relaxation.miss)), None
    )
    miss = miss and replace(miss, passes=False)  # though it may break only advice
    reasons += _grounds(problem, found)
    if stopped and not any("application" in relaxation.changes for relaxation in found):
        reasons += other_applications_hint(study, allowed_kinds(study))
    if stopped:
        reasons.append(_UNFINISHED[stopped])
    elif not (found or finished):
        reasons.append("The search for what to relax ran out of work; relax the limits one at a time.")
    elif not found:
        reasons += _what_fails(problem)
        reasons.append(
            f"No design was found with looser limits, more stages, a wider duty.{problem.duty.band or 'tolerance'} "
            "or a lighter load either; allow other kinds, sizes or materials."
        )
    loosen = [relaxation.changes for relaxation in found]
    return replace(result, reasons=reasons, loosen=loosen, nearest_miss=miss, stopped=stopped)


def _changes_duty(relaxation: ConstraintRelaxation) -> bool:
    return any(key.startswith("duty.") for key in relaxation.changes)


def _grounds(problem: Problem, found: list[ConstraintRelaxation]) -> list[str]:
    """Where only the load or the user's limits can give way, the assumptions of the rating may be what differs."""
    for changes, miss in found:
        if miss and any(key in _OF_LOAD_OR_SIZE for key in changes):
            return rating_grounds(miss, problem.duty, or_tightest=True)
    return []


def _what_fails(problem: Problem) -> list[str]:
    """The checks that fail in the best of some random trains with the ratio."""
    encoding = Encoding(problem, "free")
    if not encoding.counts:
        return []
    upper = np.array(encoding.upper) + encoding.integer
    points = np.random.default_rng(0).random((_SAMPLE, len(upper))) * upper
    best = []
    with np.errstate(all="ignore"):
        for _, trains in encoding.trains(np.where(encoding.integer, np.floor(points), points)):
            faults = np.maximum(rate_trains(encoding, trains)[1], 0)
            with_ratio = faults[:, constraint_names(encoding).index("ratio")] == 0
            best += list(trains[with_ratio][np.argsort(faults[with_ratio].sum(axis=1), kind="stable")[:1]])
    miss = min(designs_of(problem, best), key=shortfall, default=None)
    if miss is None or not unmet_checks(miss):
        return []
    missed = failures(miss, with_advice=True)[:_MAX_NAMED]
    keys = ", ".join(dict.fromkeys(check.key for check in unmet_checks(miss) if check.key))
    return [f"In the nearest train tried, {miss.layout}, {'; '.join(missed)}." + f" See {keys}." * bool(keys)]


def why_no_option(study: StudySpec, kind: str) -> str:
    """For a kind that gave a search nothing: the check that removed most of its shapes, if one did."""
    if study.tables.pin and len(study.tables.pin) == max(stage_counts(study)):
        return "Every stage has fixed values, and none of this kind's options has them."
    if is_stocked(study, kind):
        return "No parts in the stock list make one with a useful ratio and sound geometry."
    span = stage_span(study, placed_sets(study))
    removed: Counter[tuple[str, str]] = Counter()
    with np.errstate(all="ignore"):
        for options in kind_of(study, kind).options(span):
            if count := length(options.shapes):
                for check in options.geometry_checks(Columns.of(options.shapes)):
                    removed[check.name, check.key] += count - int(
                        np.broadcast_to(check.margin >= 0, count).sum()
                    )
    advice = f"widen the ranges in [{kind}]"
    if not any(removed.values()):
        return f"It has no option with a ratio from {span.least:.4g} to {span.most:.4g}; {advice}."
    (((name, key), _),) = removed.most_common(1)
    advice += f", or change {kind}.{key}" * bool(key)
    return f"All its options fail a check of geometry, most of them {name}; {advice}."


def out_of_reach(study: StudySpec, problem: Problem) -> list[str]:
    """The reasons that need no rating: a kind or a fixed stage with no option, or a ratio beyond reach."""
    offered = {options.kind for options in problem.sets}
    reasons = [
        f"{kind}: {why_no_option(study, kind)}" for kind in allowed_kinds(study) if kind not in offered
    ]
    reasons += [
        f"pin.{number}: no option has these values, a useful ratio and sound geometry; `optidrive check` on such a "
        "stage names what fails."
        for number in study.tables.pin
        if not any(
            options.stands_at((number - 1, max(problem.topology.stage_counts))) for options in problem.sets
        )
    ]
    reasons += _of_motor(study)
    if not offered or study.tables.duty.is_linear:
        return reasons
    duty, counts = problem.duty, problem.topology.stage_counts
    ratios = [options.shapes["ratio"] for options in problem.sets]
    least, most = min(ratio.min() for ratio in ratios), max(ratio.max() for ratio in ratios)
    if all(most**count < duty.window[0] or least**count > duty.window[1] for count in counts):
        stages = " or ".join(str(count - element_places(study.tables)) for count in counts)
        asked = "{:.5g} to {:.5g}".format(*duty.window) if duty.band else f"{duty.ratio:g}"
        reasons.append(
            f"Short of overshooting, a stage gives ratios from {least:.4g} to {most:.4g}, so {stages} "
            f"cannot make {asked}."
        )
    return reasons


def _of_motor(study: StudySpec) -> list[str]:
    if not study.motors:
        return []
    keys, motor = study.tables.duty, study.motors[0]
    if (needed := least_power(keys, motor)) > motor.power:
        which = "The strongest motor allowed" if keys.chooses_motor else "The motor"
        return [f"{which} has {motor.power:g} W, but the load takes {needed:.5g} W before any losses."]
    tried = f'No motor gives a design. What to relax was sought with the likeliest, "{motor.name}".'
    return [tried] * keys.chooses_motor


def _relaxation_words(study: StudySpec, relaxation: ConstraintRelaxation) -> str:
    changes = []
    for dotted, value in relaxation.changes.items():
        table, _, key = dotted.rpartition(".")
        before = (study.written.get(table, {}) if table else study.written).get(key)
        now = "" if before is None else f" (now {as_toml(before)})"
        if table in KIND_NAMES and before is None:
            now = _as_set(study, table, key)
        changes.append(f"without {dotted}" if value is None else f"with {dotted} = {as_toml(value)}{now}")
    return f"A design exists {' and '.join(changes)}."


def _as_set(study: StudySpec, kind: str, key: str) -> str:
    """The value of a key that a kind's own table leaves out, in brackets; nothing if it has no single one."""
    settings = kind_of(study, kind).settings
    value = getattr(settings, key)
    if isinstance(value, list) and len(value) > 2:
        value = {"min": min(value), "max": max(value)}
    return (
        ""
        if value is None
        else f" ({'now' if settings.gives(key) else 'by default'} {as_toml(with_unit(key, value))})"
    )


def as_toml(value: Any) -> str:
    """A value as it would stand in a study."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    return f"{value:.6g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False, default=str)
