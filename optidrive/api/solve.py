"""Runs a study."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from optidrive.api.every_design import Listing, every_design
from optidrive.api.motor_choice import MotorChoice
from optidrive.api.search_notes import NONE_YET, cooler_note
from optidrive.api.user_functions import Functions, UserFunctions
from optidrive.deadline import GRACE, OutOfTime, until
from optidrive.diagnosis.absent_kinds import absent_kinds
from optidrive.diagnosis.infeasibility import explained
from optidrive.diagnosis.open_proof import open_proof_note
from optidrive.diagnosis.what_if import changed
from optidrive.drivetrain.problem import Problem
from optidrive.inputs.errors import InputError
from optidrive.inputs.surprises import note
from optidrive.optimisers.alternatives import JointOutcome
from optidrive.optimisers.branch_and_bound.search import load_kernels, search
from optidrive.optimisers.progress import Progress
from optidrive.optimisers.threads import at_most_threads
from optidrive.results.application import other_applications_hint
from optidrive.results.assumptions import assumptions, merged_notes, space_searched
from optidrive.results.compromise import recommend, sizes_of
from optidrive.results.from_trains import designs_of
from optidrive.results.range_edges import with_range_edges
from optidrive.results.types import Design, Result, Status, spec_of
from optidrive.study.loader import Source, StudySpec, located, read_spec
from optidrive.study.stock import holds_back_unrated
from optidrive.study.to_problem import allowed_kinds, require_named_motor, search_problem, with_cooler

_UNPREPARED = (
    "The time limit passed while the options were being built; a design may exist. Raise search.time_limit, "
    "or allow fewer kinds, sizes or stock parts."
)


class _HalfTime(Exception):
    """A search without a cooler has used half of its time, and has no design."""


def solve(
    study: Source,
    *,
    objectives: Functions | None = None,
    constraints: Functions | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find the Pareto front of a study. Ctrl-C ends the search and returns the best so far.

    With `objectives` or `constraints` the search is a heuristic one, and proves nothing. A gearbox gets an oil
    cooler only if `limits.cooling` allows one, or if that is not set and no other design is found.

    Args:
        study: A TOML file's path, a dict of the same shape, or a `Study`.
        objectives: Your own functions of a `Design`, by name. They are minimised in place of the study's.
        constraints: Your own functions of a `Design`, by name. One is met if it gives True, or zero or less.
        progress: Called often with the `Progress` of the search, so keep it quick. It may raise
            `KeyboardInterrupt` to end the search with the best so far.

    Raises:
        InputError: For bad input. A study with no design is no error.
    """
    return solve_showing(study, progress, UserFunctions.checked(objectives, constraints))


def solve_showing(
    source: Source,
    progress: Callable[[Progress], None] | None,
    own: UserFunctions | None = None,
    started: float | None = None,
) -> Result:
    """`solve`, reporting progress. The time limit counts from `started`, a `time.monotonic()`, or from now."""
    started = time.monotonic() if started is None else started
    study = read_spec(source)
    with at_most_threads(study.tables.search.threads):
        return _solved(study, progress, own, started)


def _solved(
    study: StudySpec, progress: Callable[[Progress], None] | None, own: UserFunctions | None, started: float
) -> Result:
    if study.tables.duty.output_speeds and not own:
        from optidrive.api.speed_change import solve_speed_change

        return solve_speed_change(study, started + study.tables.search.seconds, progress)
    is_heuristic = bool(own or study.tables.search.method != "exact")
    if is_heuristic:
        _check_heuristic(study)
    if is_heuristic and study.tables.search.storage:
        from optidrive.api.solve_heuristic import as_stored

        study = as_stored(study, own)
    deadline = started + study.tables.search.seconds
    with until(deadline + GRACE):
        try:
            problem, before = search_problem(study), time.monotonic()
            if load_kernels(progress):  # compiling them is no part of the time limit
                deadline += time.monotonic() - before
        except KeyboardInterrupt:
            return Result("bounded", None, [], [], study, reasons=[NONE_YET], stopped="interrupted")
        except OutOfTime:
            return Result("bounded", None, [], [], study, reasons=[_UNPREPARED], stopped="time_limit")
    if not is_heuristic and (warning := open_proof_note(problem, study.tables.search.gap)):
        note(warning)
    cooled = with_cooler(problem)
    try:
        watch = _until_half_time(deadline, progress) if cooled else progress
        result = _searched(study, problem, deadline, watch, own)
    except _HalfTime:
        result = Result("bounded", None, [], [], study)
    if cooled and not (result.designs or result.stopped):
        result = _marked_as_cooled(_searched(study, cooled, deadline, progress, own), result.status)
    if result.status != "infeasible":
        return result
    if holds_back_unrated(study):
        return solve_showing(changed(study, {"search.unrated_stock": True}), progress, own, started)
    with until(deadline + GRACE):
        return explained(result, cooled or problem, deadline, progress)


def _until_half_time(
    deadline: float, progress: Callable[[Progress], None] | None
) -> Callable[[Progress], None]:
    """Passes progress on. Raises `_HalfTime` if the search is past its first round, and another can still follow."""
    half_time = (time.monotonic() + deadline) / 2

    def watch(state: Progress) -> None:
        if progress:
            progress(state)
        if 0 < state.done < 1 and not state.designs and half_time < time.monotonic() < deadline:
            raise _HalfTime

    return watch


def _marked_as_cooled(result: Result, uncooled: Status) -> Result:
    """The result of a search that allowed a cooler, given the status of the search that allowed none.

    Its gap holds against every design, with a cooler or without. It is "optimal" only if a cooler is proven needed.
    """
    if not any(
        design.gearbox and design.gearbox["heat"]["cooling"] == "circulation" for design in result.designs
    ):
        return result
    if uncooled == "bounded" and result.status == "optimal":
        result = replace(result, status="bounded", stopped=result.stopped or "time_limit")
    return replace(
        result,
        assumptions=[result.assumptions[0], cooler_note(uncooled == "infeasible"), *result.assumptions[1:]],
        _study=changed(spec_of(result), {"limits.cooling": "circulation"}),
    )


def _searched(
    study: StudySpec,
    problem: Problem,
    deadline: float,
    progress: Callable[[Progress], None] | None,
    own: UserFunctions | None,
) -> Result:
    asked, choice = study.tables.search, MotorChoice(study, problem)
    if asked.method == "exact" and own is None:
        with until(deadline + GRACE):  # for building the options of further motors
            if study.motors:
                outcome = choice.search(deadline, progress)
            else:
                outcome = JointOutcome.of(search(problem, asked.gap, deadline - time.monotonic(), progress))
            lists = asked.keep == "all" and any(outcome.trains)
            listing = every_design(choice, outcome, deadline, progress) if lists else None
        return _listed_result(choice, listing) if listing else _exact_result(choice, outcome, deadline)

    from optidrive.api.solve_heuristic import HeuristicSearch

    heuristic, start = HeuristicSearch(study, problem, own, deadline), None
    if asked.warm_start or not heuristic.encoding.counts:
        left = deadline - time.monotonic()
        start = search(problem, asked.gap, min(left / 2, left), progress)
        if not start.trains and (start.gap <= asked.gap or not heuristic.encoding.counts):
            return _exact_result(choice, JointOutcome.of(start), deadline)
    return heuristic.result(start, progress)


def _check_heuristic(study: StudySpec) -> None:
    require_named_motor(study)
    if study.tables.search.keep == "all":
        with located(study.path):
            raise InputError("search.keep: only the exact search lists every design; remove it")


def _described(choice: MotorChoice, trains: Sequence[Sequence[np.ndarray]]) -> tuple[list[Design], list[str]]:
    """The designs of each setup's trains, the best in the first objective first, and their assumptions."""
    used = [(choice.setup(index), own) for index, own in enumerate(trains) if own] or [(choice.setup(0), [])]
    notes = [text for setup, own in used for text in assumptions(*setup, own)]
    designs = [design for setup, own in used for design in designs_of(setup.problem, own)]
    if designs and (len(used) > 1 or choice.study.tables.search.keep == "all"):
        designs = [designs[i] for i in np.lexsort(sizes_of(designs, choice.problem.objectives).T[::-1])]
    return designs, [
        space_searched(choice.study, choice.problem),
        *(merged_notes(notes) if used[1:] else notes),
    ]


def _listed_result(choice: MotorChoice, listing: Listing) -> Result:
    designs, notes = _described(choice, listing.trains)
    index, why = recommend(designs, choice.problem.objectives)
    status: Status = "bounded" if listing.stopped else "optimal"
    return Result(status, listing.gap, designs, notes, choice.study, index, why, stopped=listing.stopped)


def _exact_result(choice: MotorChoice, outcome: JointOutcome, deadline: float) -> Result:
    study, (designs, notes) = choice.study, _described(choice, outcome.trains)
    proven = outcome.gap <= study.tables.search.gap
    if not designs:
        if proven:
            return Result("infeasible", 0.0, [], notes, study)
        reasons = [NONE_YET, *other_applications_hint(study, allowed_kinds(study))]
        return Result("bounded", None, [], notes, study, reasons=reasons, stopped=outcome.stopped)
    gap = outcome.gap if math.isfinite(outcome.gap) else None
    status: Status = "optimal" if proven else "heuristic" if gap is None else "bounded"
    index, why = recommend(designs, choice.problem.objectives)
    result = with_range_edges(Result(status, gap, designs, notes, study, index, why, stopped=outcome.stopped))
    if outcome.stopped:
        return result
    host = max(range(len(choice)), key=lambda setup: len(outcome.trains[setup]))
    try:
        with until(deadline + GRACE):
            absent = absent_kinds(*choice.setup(host), outcome.trains[host], designs, outcome.ratings)
        return replace(result, absent_kinds=absent)
    except KeyboardInterrupt:
        return replace(result, stopped="interrupted")
