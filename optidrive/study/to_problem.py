"""From a study to the problem that a search or a check works on."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from optidrive.deadline import check_deadline
from optidrive.drivetrain.costs import Costs
from optidrive.drivetrain.duty import Duty
from optidrive.drivetrain.gearbox.settings import EndLoads, Gearbox
from optidrive.drivetrain.load_spectrum import UnderVaryingLoad
from optidrive.drivetrain.objectives.registry import OBJECTIVES
from optidrive.drivetrain.problem import Problem
from optidrive.drivetrain.spectrum_from_output import StepsAlone
from optidrive.drivetrain.stage_sequence import StageSequence
from optidrive.drivetrain.topology import MAX_STAGES, Topology
from optidrive.inputs.errors import InputError, Problems
from optidrive.stages.base import STEADY, OptionSet, RatioSpan
from optidrive.stages.linear import travel
from optidrive.stages.option_table import length
from optidrive.stages.registry import ELEMENT_KINDS, LINEAR_KINDS, ROTARY_KINDS
from optidrive.stock.fixed_position import Placed
from optidrive.study.fixed_values import fixed_sets
from optidrive.study.loader import StudySpec, in_table_of, kind_of, located
from optidrive.study.positions import check_line, element_places, line_of
from optidrive.study.stock import (
    is_stocked,
    stock_of,
    stocked_sets,
    within_stock,
)

DEFAULT_STAGES = 3
DEFAULT_STAGE_RATIO = 5.5  # estimated: what one gear pair gives well, to choose a number of stages
DEFAULT_TRAVEL = {"rack": 150.0, "lead_screw": 6.0, "ball_screw": 6.0}  # mm a turn
_ANY_RATIO = RatioSpan(0, math.inf)

OptionSource = Callable[[StudySpec, str, RatioSpan], list[OptionSet]]


def stage_counts(study: StudySpec) -> tuple[int, ...]:
    """Of the whole line, with its couplings, clutches and brakes. It has every stage with fixed values."""
    layout, counts, last = study.tables.layout, _counts_asked(study), max(study.tables.pin, default=0)
    if last > max(counts) and (layout.max_stages or layout.sequence or not line_of(study.tables).body):
        with located(study.path):
            raise InputError(f"pin.{last}: there is no stage past {max(counts)}; renumber it")
    return tuple(count for count in counts if count >= last) or (last,)


def _counts_asked(study: StudySpec) -> tuple[int, ...]:
    layout, duty, elements = study.tables.layout, study.tables.duty, element_places(study.tables)
    if layout.sequence or not line_of(study.tables).body:
        return (len(layout.sequence or ()) or elements + 1,)
    ratio = duty.duty().ratio or 1
    if duty.is_linear:
        ratio /= travel.ratio_of(min(DEFAULT_TRAVEL[kind] for kind in line_of(study.tables).tail[-1]))
    needed = math.ceil(abs(math.log(ratio)) / math.log(DEFAULT_STAGE_RATIO)) + duty.is_linear
    most = layout.max_stages or min(max(DEFAULT_STAGES, needed, layout.min_stages), MAX_STAGES - elements)
    return tuple(range(layout.min_stages + elements, most + elements + 1))


def allowed_kinds(study: StudySpec) -> list[str]:
    return line_of(study.tables).kinds


def option_sets(study: StudySpec, name: str, span: RatioSpan) -> list[OptionSet]:
    """A kind's well-formed options; with a stock list, those made of its parts."""
    stock = stock_of(study) if is_stocked(study, name) else None
    with located(study.path), in_table_of(study.written, name), np.errstate(all="ignore"):
        if stock:
            return list(stocked_sets(study, stock, name, span, {}, max(stage_counts(study))))
        sets = []
        for options in kind_of(study, name).options(span):
            check_deadline()
            sets += [options.well_formed()] if length(options.shapes) else []
        return [options for options in sets if length(options.shapes) and length(options.sizes)]


class LastOptions:
    """Keeps each kind's last `option_sets`, for variants of one study that change something else."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[object, list[OptionSet]]] = {}

    def __call__(self, study: StudySpec, name: str, span: RatioSpan) -> list[OptionSet]:
        if is_stocked(study, name):
            return option_sets(study, name, span)
        settings = kind_of(study, name).settings
        made_from = settings, settings.model_fields_set, study.application, study.context, span
        if name not in self._kept or self._kept[name][0] != made_from:
            self._kept[name] = made_from, option_sets(study, name, span)
        return self._kept[name][1]


def problem_over(
    study: StudySpec, sets: Sequence[OptionSet], counts: tuple[int, ...], line: StageSequence
) -> Problem:
    keys, catalogs = study.tables, study.context.catalogs
    limits = study.application.applied_to(keys.limits, "limits") if keys.scope == "gearbox" else keys.limits
    layout = Topology(
        counts,
        line,
        keys.layout.placement == "usual" and not keys.layout.sequence,
        limits.direction,
        limits.right_angle,
        limits.self_locking,
        from_output=keys.duty.duty().from_output,
        distance="coaxial" if limits.coaxial else "range" if limits.centre_distance else None,
    )
    with located(study.path):
        if max(limits.stage_centre_distance, default=0) > max(counts):
            raise InputError(
                f"limits.stage_centre_distance: there is no stage past {max(counts)}; renumber it"
            )
    problem = Problem(
        _driven(study, sets),
        sets,
        layout,
        tuple(OBJECTIVES[name] for name in keys.objectives),
        limits.by_objective(),
        {number - 1: (span.min, span.max) for number, span in limits.stage_centre_distance.items()},
        _gearbox(study, sets) if keys.scope == "gearbox" else None,
        limits.space(),
        Costs(catalogs),
    )
    return problem if problem.duty.steady else _under_varying_load(problem)


def _driven(study: StudySpec, sets: Sequence[OptionSet]) -> Duty:
    """The duty, with the study's first motor if it has any."""
    duty = study.tables.duty.duty()
    return duty.driven_by(study.motors[0], _ratio_of(study, sets)) if study.motors else duty


def _under_varying_load(problem: Problem) -> Problem:
    """Its sets may be under a varying load already."""
    plain = [options.inner if isinstance(options, UnderVaryingLoad) else options for options in problem.sets]
    problem, duty, rules = replace(problem, sets=plain), problem.duty, problem.train_rules
    if duty.from_output and duty.spectrum != STEADY:
        rules += (StepsAlone(problem),)
    sets = [options if options.rates_spectrum else UnderVaryingLoad(options) for options in problem.sets]
    return replace(problem, sets=sets, train_rules=rules)


def with_duty(problem: Problem, duty: Duty) -> Problem:
    """The problem under another amount of the same load."""
    others = tuple(rule for rule in problem.train_rules if not isinstance(rule, StepsAlone))
    if duty.motor:  # its breakdown torque stays
        duty = replace(duty, peak=duty.peak * problem.duty.amount / duty.amount)
    problem = replace(problem, duty=duty, train_rules=others)
    return problem if duty.steady else _under_varying_load(problem)


def with_cooler(problem: Problem) -> Problem | None:
    """The problem with an oil cooler allowed; None if it has no housing, or if the study limits the cooling."""
    housed = [s for s in problem.sets if s.traits.place == "enclosed" and not s.traits.outside]
    if not (problem.gearbox and housed) or problem.packaging.cooling:
        return None
    said = [options.lubrication().cooling for options in housed]
    if "bath" in said or "fan" in said or all(said):
        return None
    return replace(problem, packaging=replace(problem.packaging, cooling="circulation"))


def _gearbox(study: StudySpec, sets: Sequence[OptionSet]) -> Gearbox:
    duty = study.tables.duty
    loads = EndLoads(duty.input_radial_load, duty.output_radial_load, duty.output_axial_load or 0.0)
    gearbox = Gearbox(
        study.tables.gearbox, study.context.catalogs, _reduces(study, sets), loads, duty.running_share
    )
    with located(study.path):
        gearbox.maker  # noqa: B018 (an unknown one is refused here, where its file can be named)
    return gearbox


def _ratio_of(study: StudySpec, sets: Sequence[OptionSet]) -> float:
    """A design that states no ratio has one set a stage."""
    return float(study.tables.duty.duty().ratio or math.prod(options.shapes["ratio"][0] for options in sets))


def _reduces(study: StudySpec, sets: Sequence[OptionSet]) -> bool:
    return _ratio_of(study, sets) >= 1 or any(options.kind in LINEAR_KINDS for options in sets)


def require_one_speed(study: StudySpec) -> None:
    """For all that works on stages in a row."""
    if study.tables.duty.output_speeds:
        with located(study.path):
            raise InputError(
                "duty.output_speeds: several speeds work only in solve, check, export and sweep, without functions "
                "of your own; give one output_speed here"
            )


def search_problem(study: StudySpec, options_of: OptionSource = option_sets) -> Problem:
    """Every option of every allowed kind. In a reducer no stage increases, and the other way round."""
    require_one_speed(study)
    duty = study.tables.duty.duty()
    with located(study.path):
        if study.tables.stage:
            raise InputError("stage: this is a design; run `optidrive check` on it, or remove its stages")
        if duty.ratio is None and study.tables.duty.is_linear:
            raise InputError('duty.linear_speed: missing; add linear_speed = "50 mm/s"')
        if duty.ratio is None:
            raise InputError('duty.ratio: missing; add ratio = 40, or output_speed = "36 rpm"')
        check_line(study.tables)
    fixed = placed_sets(study)
    rotary = [name for name in allowed_kinds(study) if name in ROTARY_KINDS]
    free = _sets_of(study, rotary, stage_span(study, fixed), options_of)
    return within_stock(study, problem_over(study, free + fixed, stage_counts(study), line_of(study.tables)))


def require_named_motor(study: StudySpec) -> None:
    """For the optimisers that work on one problem."""
    if study.tables.duty.chooses_motor:
        with located(study.path):
            raise InputError(
                "duty.motor: only the exact search chooses a motor; name one for a heuristic, such as "
                f'motor = "{study.motors[0].name}"'
            )


def placed_sets(study: StudySpec) -> list[OptionSet]:
    """The options of the study's elements and linear outputs."""
    return _sets_of(study, [name for name in allowed_kinds(study) if name not in ROTARY_KINDS], _ANY_RATIO)


def _sets_of(
    study: StudySpec, names: Sequence[str], span: RatioSpan, options_of: OptionSource = option_sets
) -> list[OptionSet]:
    """The options of these kinds: those with a stage's fixed values at that stage, the usual ones elsewhere."""
    line, counts, fixed_values = line_of(study.tables), stage_counts(study), study.tables.pin
    kinds_at = {
        number: list(
            dict.fromkeys(k for count in counts if count > number for k in line.kinds_at(number, count))
        )
        for number in range(max(counts))
    }
    sets: list[OptionSet] = []
    problems = Problems()
    for name in names:
        free = [
            number for number, kinds in kinds_at.items() if name in kinds and number + 1 not in fixed_values
        ]
        with problems.collected():
            if not fixed_values:
                sets += options_of(study, name, span)
            elif free:
                sets += [Placed(options, free) for options in options_of(study, name, span)]
    for number in fixed_values:
        with problems.collected():
            found = fixed_sets(study, number, kinds_at[number - 1], names, span, max(counts))
            sets += [Placed(options, [number - 1]) for options in found]
    problems.raise_if_any()
    return sets


def stage_span(study: StudySpec, sets: Sequence[OptionSet]) -> RatioSpan:
    """The ratios left to a stage by the elements and linear outputs among these sets.

    Stages ahead of a linear output reduce, unless even its longest travel a turn is too slow.
    """
    least, most = study.tables.duty.duty().window
    line = line_of(study.tables)
    for kinds in (*line.head, *line.tail):
        slips = [s.shapes["ratio"].max() for s in sets if s.kind in kinds and s.kind in ELEMENT_KINDS]
        least /= max(slips, default=1)
    if outputs := [s.shapes["ratio"] for s in sets if s.kind in LINEAR_KINDS]:
        fastest, slowest = min(map(np.min, outputs)), max(map(np.max, outputs))
        least, most = least / (fastest if most >= fastest else slowest), most / fastest
    return RatioSpan(min(least, 1), max(most, 1))
