"""Solves a study, or checks a design, that has several output speeds."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from optidrive.api.search_notes import NONE_YET, cooler_note
from optidrive.deadline import GRACE, OutOfTime, until
from optidrive.diagnosis.speed_change import why_no_speed_change
from optidrive.diagnosis.what_if import changed
from optidrive.optimisers.progress import Progress
from optidrive.optimisers.speed_change.search import search
from optidrive.results.compromise import recommend
from optidrive.results.failures import failures, unrated_parts
from optidrive.results.range_edges import with_range_edges
from optidrive.results.rating_grounds import rating_grounds
from optidrive.results.speed_change import change_designs, change_ratings
from optidrive.results.speed_change_notes import change_assumptions, change_space_searched
from optidrive.results.types import Result, Status
from optidrive.study.loader import StudySpec
from optidrive.study.speed_change import WIDEST, SearchSpace, design_change, search_space
from optidrive.study.to_problem import with_cooler


def check_speed_change(study: StudySpec) -> Result:
    """`check` for a design with `output_speeds`. It seeks no repair."""
    problem, train = design_change(study)
    ratings = change_ratings(problem, [train])
    (design,), notes = change_designs(ratings), change_assumptions(study, problem, ratings)
    if design.passes:
        return Result("pass", 0.0, [design], notes, study, 0)
    if not failures(design):
        return Result("unrated", 0.0, [design], notes, study, 0, reasons=unrated_parts(design))
    notes = [*rating_grounds(design, problem.line.duty), *notes]
    return Result("fail", 0.0, [design], notes, study, 0, reasons=failures(design))


def solve_speed_change(
    study: StudySpec, deadline: float, progress: Callable[[Progress], None] | None
) -> Result:
    """`solve` for a study with `output_speeds`, until a `time.monotonic()`.

    If the usual centre distances hold no design, greater ones are tried.
    """
    result = _solved(study, WIDEST, deadline, progress)
    return _solved(study, WIDEST**2, deadline, progress) if result.status == "infeasible" else result


def _solved(
    study: StudySpec, widest: float, deadline: float, progress: Callable[[Progress], None] | None
) -> Result:
    """With a cooler only if nothing else is found, and the study does not limit the cooling."""
    try:
        with until(deadline + GRACE):
            space = search_space(study, widest)
    except (KeyboardInterrupt, OutOfTime) as stop:
        stopped = "time_limit" if isinstance(stop, OutOfTime) else "interrupted"
        return Result("bounded", None, [], [], study, reasons=[NONE_YET], stopped=stopped)
    cooled = with_cooler(space.problem.line)
    result = _searched(study, space, deadline, progress, hasty=cooled is not None)
    if not cooled or result.designs or result.stopped == "interrupted" or time.monotonic() > deadline:
        return result
    space = space._replace(problem=replace(space.problem, line=cooled))
    again = _searched(study, space, deadline, progress, hasty=False)
    if not any(d.gearbox and d.gearbox["heat"]["cooling"] == "circulation" for d in again.designs):
        return again
    if result.stopped and again.status == "optimal":  # a cooler is not proven to be needed
        again = replace(again, status="bounded", stopped=result.stopped)
    notes = [again.assumptions[0], cooler_note(result.status == "infeasible"), *again.assumptions[1:]]
    return replace(again, assumptions=notes, _study=changed(study, {"limits.cooling": "circulation"}))


def _searched(
    study: StudySpec,
    space: SearchSpace,
    deadline: float,
    progress: Callable[[Progress], None] | None,
    hasty: bool,
) -> Result:
    """A `hasty` search gives up if it has no design after half of its time."""
    problem, asked, left = space.problem, study.tables.search.gap, deadline - time.monotonic()
    outcome = search(problem, space.layouts, asked, left, progress, max(left / 2, 5.0) if hasty else math.inf)
    ratings = change_ratings(problem, outcome.trains)
    notes = [change_space_searched(space), *change_assumptions(study, problem, ratings)]
    proven, stopped = outcome.gap <= asked, outcome.stopped
    if not outcome.trains:
        if proven:
            return Result("infeasible", 0.0, [], notes, study, reasons=why_no_speed_change(study, space))
        return Result("bounded", None, [], notes, study, reasons=[NONE_YET], stopped=stopped)
    designs, gap = change_designs(ratings), outcome.gap if math.isfinite(outcome.gap) else None
    status: Status = "optimal" if proven else "heuristic" if gap is None else "bounded"
    index, why = recommend(designs, problem.line.objectives)
    return with_range_edges(Result(status, gap, designs, notes, study, index, why, stopped=stopped))
