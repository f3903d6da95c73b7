"""What only a large search does, on spaces small enough for brute force: boxes wait, and the local search runs."""

import numpy as np
import pytest

from optidrive.optimisers.branch_and_bound import (
    aims,
    boxes,
    branch,
    candidates,
    exact_rating,
    graph,
    neighbours,
    primal_heuristic,
    pruning,
    refinement,
    rounds,
)
from optidrive.optimisers.branch_and_bound.search import search
from tests.random_studies import DUTIES, random_study
from tests.support import brute_force, problem_of, sizes_of, true_gap

OBJECTIVES = [["mass", "efficiency"], ["diameter", "efficiency"], ["volume"], ["mass", "efficiency", "cost"]]


@pytest.fixture(params=[False, True], ids=["small", "large"])
def waiting(request, monkeypatch):
    """The counts of boxes that waited, round by round."""
    for name in ("_LEAST_RATINGS", "_FEW_OPTIONS"):
        monkeypatch.setattr(refinement, name, 0)
    monkeypatch.setattr(aims, "_FEWEST_URGENT", 0)
    monkeypatch.setattr(aims, "_MANY_URGENT", 30)
    if request.param:  # passes then go by samples, entries stay apart, and threads share them
        monkeypatch.setattr(branch, "_LARGE", 0)
        monkeypatch.setattr(pruning, "_MANY", 4)
        monkeypatch.setattr(pruning, "_SAMPLE", 3)
        monkeypatch.setattr(boxes, "_LARGE_ENTRY", 150)
        monkeypatch.setattr(graph, "WORTH_SHARING", 0)
        monkeypatch.setattr(exact_rating, "_FEW_TRAINS", 0)
    counts, run = [], refinement._Refinement.run

    def counted(self, *given):
        done = run(self, *given)
        counts.append(sum(len(own) for layer in self.waiting for own in layer))
        return done

    monkeypatch.setattr(refinement._Refinement, "run", counted)
    return counts


def without_heuristic(monkeypatch, after):
    """A poor front leaves the better trains to the proof."""
    found = candidates.candidates_in
    monkeypatch.setattr(
        primal_heuristic, "candidates_in", lambda *given: [] if given[1] > after else found(*given)
    )
    monkeypatch.setattr(primal_heuristic, "extreme_candidates_in", lambda *given: [])


@pytest.mark.parametrize(("seed", "objectives"), list(enumerate(OBJECTIVES)))
@pytest.mark.parametrize("gap", [0, 0.03])
def test_no_train_is_lost_while_boxes_wait(seed, objectives, gap, waiting, monkeypatch):
    monkeypatch.setattr(candidates, "_SHORTLIST", 1)
    monkeypatch.setattr(candidates, "_POPULATION", (60, 60))
    without_heuristic(monkeypatch, 1)
    problem = problem_of(random_study(seed, "iso6336", stages=3) | {"objectives": objectives})
    outcome = search(problem, gap)
    assert (outcome.gap, outcome.stopped) == (gap, None) and any(waiting)
    assert true_gap(sizes_of(problem, outcome.trains), brute_force(problem)) <= gap + 1e-9


@pytest.mark.parametrize("scope", ["elements", "gearbox"])
def test_no_train_is_lost_while_boxes_wait_under_an_output_torque(scope, waiting, monkeypatch):
    monkeypatch.setattr(refinement, "_LEAST_LOSS_SPAN", 1e-4)
    monkeypatch.setattr(refinement, "_LOSS_SPAN", 0.01)
    without_heuristic(monkeypatch, 0)
    problem = problem_of(random_study(4, "iso6336", "output_torque") | {"scope": scope})
    outcome = search(problem, 0.002)
    assert outcome.stopped is None and any(waiting)
    assert true_gap(sizes_of(problem, outcome.trains), brute_force(problem)) <= 0.002 + 1e-9


@pytest.mark.parametrize("scope", ["elements", "gearbox"])
def test_the_gap_is_true_after_every_round(scope, waiting, monkeypatch):
    monkeypatch.setattr(primal_heuristic, "_VERY_LARGE", 0)
    monkeypatch.setattr(neighbours, "_DRAWS", 300)
    problem, states = problem_of(random_study(4, *DUTIES[0]) | {"scope": scope}), []
    outcome, feasible = search(problem, 0.01, progress=states.append), brute_force(problem)
    stated = {state.gap: state.front for state in states if state.gap}
    assert len(stated) > 2 and outcome.gap == 0.01 and any(waiting)
    for gap, front in stated.items():
        sizes = [[o.gap_measure(o.to_score(point[o.field])) for o in problem.objectives] for point in front]
        assert true_gap(np.array(sizes), feasible) <= gap + 1e-9


def test_a_search_that_stops_for_memory_first_improves_its_front(monkeypatch):
    monkeypatch.setattr(rounds, "MAX_BYTES", 0)
    monkeypatch.setattr(neighbours, "_DRAWS", 2000)
    duty = {"power": "2 kW", "input_speed": 1450, "ratio": 12}
    teeth = {"profile_shifts": [0.2], "pinion_teeth": {"min": 18, "max": 26}}
    study = {"objectives": ["mass"], "duty": duty, "layout": {"sequence": ["spur", "spur"]}, "spur": teeth}
    problem, masses = problem_of(study), []
    for passes in (0, 8):
        monkeypatch.setattr(primal_heuristic, "_LAST_PASSES", passes)
        outcome = search(problem, 0.0)
        masses.append(sizes_of(problem, outcome.trains).min())
        assert outcome.stopped == "memory" and problem.evaluate(np.array(outcome.trains))[1].all()
    assert masses[1] < masses[0]


def test_a_round_keeps_near_the_memory_that_is_left(monkeypatch):
    held, refine = [], rounds.Rounds._refine

    def watched(self):
        refine(self)
        held.append(self._bytes)

    monkeypatch.setattr(rounds.Rounds, "_refine", watched)
    monkeypatch.setattr(rounds, "MAX_BYTES", 3 << 20)
    monkeypatch.setattr(boxes, "_LARGE_ENTRY", 500)
    study = {"scope": "elements", "duty": {"power": "1 kW", "input_speed": 1450, "ratio": 150}}
    outcome = search(problem_of(study | {"layout": {"sequence": ["helical"] * 4}}), 0.0)
    assert outcome.stopped == "memory" and 0.8 < max(held) / rounds.MAX_BYTES < 1.3
