"""Foresees a proof that may stay open, so that the user need not wait for the time limit to learn of it."""

from optidrive.drivetrain.gearbox.stage_support import Construction, construction_of
from optidrive.drivetrain.problem import Problem
from optidrive.stages.option_table import length
from optidrive.stages.registry import LINEAR_KINDS

# Estimated from the benchmarks' duties and their like. They decide only whether the note is given.
_MANY_OPTIONS = 1_000_000
_MOST_LIKE_STAGES, _MOST_UNLIKE_STAGES = 4, 2
_RATIO_OF_TWO_STAGES = 26  # up to which two coaxial stages beat three
_REACHABLE_GAP = 0.2


def open_proof_note(problem: Problem, gap: float) -> str | None:
    """Why the search may end `bounded` at this gap, and what to change; None if it should end proven."""
    options = sum(length(own.shapes) * length(own.sizes) for own in problem.sets)
    if not problem.gearbox or gap >= _REACHABLE_GAP or options < _MANY_OPTIONS:
        return None
    counts = [len(problem.inside(count)) for count in problem.topology.stage_counts]
    traits = {own.traits for own in problem.sets if not own.traits.outside and own.traits.place != "fast"}
    pairs = all(construction_of(own, problem.gearbox.reducing) is Construction.PAIR for own in traits)
    epicyclic = all(own.axes == "coaxial" for own in traits)
    screw = any(own.kind in LINEAR_KINDS and own.traits.axes == "coaxial" for own in problem.sets)
    if (stages := max(counts)) > _MOST_UNLIKE_STAGES and not (pairs or epicyclic):
        why, mend = f"{stages} stages of unlike kinds", "allow fewer kinds or stages, or "
    elif stages > _MOST_LIKE_STAGES:
        why, mend = f"{stages} stages", "allow fewer stages, or "
    elif stages > 1 and screw:
        why, mend = "a screw's thrust on its bearings", ""
    elif stages > 1 and _may_swing(problem, counts):
        why, mend = "shafts out of line", ""
    else:
        return None
    return (
        f"a gearbox with {why} may stay unproven until the time limit; Ctrl-C keeps the best designs so far. "
        f'To end sooner, {mend}set search.gap = "{100 * _REACHABLE_GAP:g} %"'
    )


def _may_swing(problem: Problem, counts: list[int]) -> bool:
    """Whether the best trains of so many stages may have shafts swung aside, to meet the overall distance."""
    if not any(own.traits.offsets for own in problem.sets):
        return False
    if problem.packaging.coaxial:
        least, most = problem.duty.window
        return max(counts) > 2 and (min(counts) > 2 or max(most, 1 / least) > _RATIO_OF_TWO_STAGES)
    return problem.packaging.distance is not None
