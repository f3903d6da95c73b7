"""A study with some keys changed, solved again within a bound on work."""

import copy
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

from optidrive.inputs.errors import InputError
from optidrive.optimisers.branch_and_bound.search import search
from optidrive.results.design_problem import design_problem
from optidrive.results.from_trains import designs_of
from optidrive.results.types import Design, stage_tables
from optidrive.study.loader import StudySpec, variant_of
from optidrive.study.to_problem import LastOptions, search_problem, with_cooler

Changes = Mapping[str, Any]
"""New values by dotted key, as a user would write them; None removes the key."""

ANY_DESIGN = 100.0  # a gap so wide that a search ends with its first designs
# Budgets, estimated to keep an explanation about as long as a search. They change no design's rating.
_RATINGS_EACH = 6_000_000  # for one variant
_RATINGS_TO_NARROW = 1_000_000  # for one step that tightens a known relaxation
_RATINGS_TO_TRY = 3_000_000  # for the variant with all rules of thumb and ranges loosened
_RATINGS_IN_ALL = 30_000_000


class ConstraintRelaxation(NamedTuple):
    """With these changes the study has designs. `miss` is one of them, rated under the study as it is."""

    changes: dict[str, Any]
    miss: Design | None


class Halted(Exception):
    """No more solving: the work or the time allowed is spent, or Ctrl-C was pressed."""


def changed(study: StudySpec, changes: Changes) -> StudySpec:
    """The study with these keys set or removed. Raises `InputError` if that is no valid study."""
    written = copy.deepcopy(study.written)
    for dotted, value in changes.items():
        table, _, key = dotted.rpartition(".")
        keys = written.setdefault(table, {}) if table else written
        keys.pop(key, None)
        if value is not None:
            keys[key] = value
    return variant_of(study, written)


def limits_for(study: StudySpec, design: Design) -> dict[str, Any]:
    """The limits as written, less those on stages that the design does not have."""
    limits = dict(study.written.get("limits", {}))
    if by_stage := limits.get("stage_centre_distance"):
        kept = {number: span for number, span in by_stage.items() if int(number) <= len(design.stages)}
        limits["stage_centre_distance"] = kept
    return limits


def rated(study: StudySpec, design: Design, changes: Changes, brief: bool = False) -> Design | None:
    """The design's stages under the changed study, with a cooler if it allows one; None if it cannot hold them."""
    try:
        study = changed(study, changes)
        study = changed(study, {"limits": limits_for(study, design)})
        problem, train = design_problem(study, stage_tables(design))
    except InputError:
        return None
    return designs_of(with_cooler(problem) or problem, [train], brief=brief)[0]


class Variants:
    """Solves variants of one study. Work is counted in ratings, so that equal input gives equal answers.

    `stopped` is "time_limit" or "interrupted" once a search has been; what that search found still counts.
    """

    def __init__(self, study: StudySpec, deadline: float) -> None:
        self.study, self.deadline, self.ratings_left = study, deadline, _RATINGS_IN_ALL
        self.stopped: str | None = None
        self._options = LastOptions()

    @property
    def spent(self) -> bool:
        return self.ratings_left <= 0 or self.stopped is not None

    def designs(self, changes: Changes, gap: float = ANY_DESIGN) -> list[Design]:
        """The designs found with these changes. An empty list proves nothing. Raises `Halted` once `spent`."""
        if self.spent:
            raise Halted
        return self._solved(changes, gap) or []

    def trial_designs(self, changes: Changes) -> list[Design]:
        """As `designs`, on a smaller budget: for a variant that has more options than the study."""
        if self.spent:
            raise Halted
        return self._solved(changes, ANY_DESIGN, _RATINGS_TO_TRY) or []

    def quick_designs(self, changes: Changes) -> list[Design]:
        """The designs found on a small budget, to tighten a known relaxation: a barely feasible study costs most."""
        return [] if self.spent else self._solved(changes, ANY_DESIGN, _RATINGS_TO_NARROW) or []

    def confirms(self, changes: Changes) -> bool:
        """For changes under which some design is known to pass: whether a search may find one too."""
        return self.stopped is not None or self._solved(changes, ANY_DESIGN) is not None

    def _solved(self, changes: Changes, gap: float, max_ratings: int = _RATINGS_EACH) -> list[Design] | None:
        """None if there surely is no design."""
        if time.monotonic() > self.deadline:
            self.stopped = "time_limit"
            return []
        try:
            problem = search_problem(changed(self.study, changes), self._options)
        except InputError:
            return None
        problem = with_cooler(problem) or problem  # as `solve` would, if nothing else served
        outcome = search(problem, gap, self.deadline - time.monotonic(), max_ratings=max_ratings)
        if outcome.stopped in ("time_limit", "interrupted"):
            self.stopped = outcome.stopped
        self.ratings_left -= outcome.ratings
        return designs_of(problem, outcome.trains) if outcome.trains or outcome.stopped else None
