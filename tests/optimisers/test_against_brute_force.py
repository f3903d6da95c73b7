"""On small seeded spaces the search equals brute force, and the gap that it states is true."""

import itertools
import math
import time

import numpy as np
import pytest

import optidrive
from optidrive.optimisers.branch_and_bound.search import search
from tests.random_studies import DUTIES, limited, random_study
from tests.support import assert_search_equals_brute_force, brute_force, problem_of, sizes_of, true_gap

FIGURES = ("volume", "mass", "efficiency", "diameter")
OBJECTIVES = [list(names) for count in (1, 2, 3) for names in itertools.combinations(FIGURES, count)]


@pytest.mark.parametrize(("rating", "way", "load"), DUTIES)
def test_every_duty(rating, way, load):
    assert assert_search_equals_brute_force(random_study(0, rating, way, load))


@pytest.mark.parametrize(("rating", "way", "load"), DUTIES[::5])
def test_three_stages(rating, way, load):
    assert assert_search_equals_brute_force(random_study(1, rating, way, load, stages=3))


@pytest.mark.parametrize(("seed", "objectives"), list(enumerate(OBJECTIVES)))
def test_every_choice_of_objectives(seed, objectives):
    study = random_study(seed, *DUTIES[7 * seed % len(DUTIES)])
    assert assert_search_equals_brute_force(study | {"objectives": objectives})


LIMITS = list(itertools.product((["mass"], ["efficiency", "volume"], ["diameter", "efficiency"]), FIGURES))


@pytest.mark.parametrize(("seed", "objectives", "figure"), [(n, *limit) for n, limit in enumerate(LIMITS)])
def test_a_limit_on_each_figure(seed, objectives, figure):
    free = random_study(seed, *DUTIES[3 * seed % len(DUTIES)]) | {"objectives": objectives}
    passing = assert_search_equals_brute_force(limited(free, figure))
    assert 0 < passing < len(brute_force(problem_of(free)))


@pytest.mark.parametrize("direction", ["same", "opposite"])
def test_a_direction(direction):
    study = random_study(2) | {"limits": {"direction": direction}}
    study["layout"]["kinds"] = ["spur", "internal"]
    teeth = {"pinion_teeth": [19], "max_teeth": 56, "profile_shifts": [0]}
    assert assert_search_equals_brute_force(
        study | {"spur": teeth, "internal": teeth | {"wheel_shifts": [-0.5]}}
    )


def test_a_limit_just_past_the_best_train_leaves_none():
    study = random_study(3)
    least = brute_force(problem_of(study))[:, 0].min()
    assert assert_search_equals_brute_force(study | {"limits": {"max_volume": f"{least * 1.000001} mm^3"}})
    result = optidrive.solve(study | {"limits": {"max_volume": f"{least * 0.999999} mm^3"}})
    assert (result.status, result.designs) == ("infeasible", [])


@pytest.mark.parametrize(("seed", "gap"), list(enumerate([0.005, 0.02, 0.1, 0.5] * 2)))
def test_the_gap_asked_for_is_kept(seed, gap):
    problem = problem_of(random_study(seed + 20, *DUTIES[11 * seed % len(DUTIES)]))
    feasible, outcome = brute_force(problem), search(problem, gap)
    assert len(feasible) and outcome.gap == gap and outcome.stopped is None
    assert true_gap(sizes_of(problem, outcome.trains), feasible) <= gap + 1e-9


def stopped_at(problem, report, why, monkeypatch):
    """The outcome when Ctrl-C comes, or the time runs out, at this report of progress."""
    reports = []

    def progress(state):
        reports.append(state)
        if why == "interrupted" and len(reports) == report:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: 100.0 * (len(reports) >= report))
        return search(problem, 0.0, 1 if why == "time_limit" else math.inf, progress), reports


@pytest.mark.parametrize("why", ["interrupted", "time_limit"])
@pytest.mark.parametrize(("rating", "way", "load"), [DUTIES[n] for n in (0, 7, 10, 13)])
def test_the_gap_of_a_stopped_search_is_true(rating, way, load, why, monkeypatch):
    problem = problem_of(random_study(4, rating, way, load))
    feasible, (_, reports) = brute_force(problem), stopped_at(problem, math.inf, why, monkeypatch)
    assert [state.done for state in reports] == sorted(state.done for state in reports)
    gaps = []
    for report in np.linspace(1, len(reports), 5).round():
        outcome, _ = stopped_at(problem, report, why, monkeypatch)
        assert outcome.stopped == why or outcome.gap == 0
        assert true_gap(sizes_of(problem, outcome.trains), feasible) <= outcome.gap + 1e-9
        gaps.append(outcome.gap)
    assert any(0 < gap < math.inf for gap in gaps)


def test_a_search_out_of_time_is_not_called_optimal(monkeypatch):
    study = random_study(5) | {"search": {"gap": 0, "time_limit": "0.01 s"}}
    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", itertools.count(0.0, 0.01).__next__)
        result = optidrive.solve(study)
    assert (result.status, result.stopped) == ("bounded", "time_limit")
    found = np.array([(design.volume_mm3, 1 - design.efficiency) for design in result.designs])
    assert true_gap(found, brute_force(problem_of(study))) <= result.gap


@pytest.mark.parametrize("scope", ["elements", "gearbox"])
@pytest.mark.parametrize("load", [{"output_power": "500 W"}, {"output_torque": "12 N*m"}])
@pytest.mark.parametrize("tolerance", ["3 %", "6 %"])
def test_a_window_that_reaches_beyond_the_stages_ratios(scope, load, tolerance):
    duty = load | {"input_speed": 1450, "ratio": 4, "tolerance": tolerance}
    teeth = {"pinion_teeth": [20, 21], "max_teeth": 40, "min_stage_ratio": 1.7, "modules": [1, 1.25, 1.5, 2]}
    layout = {"sequence": ["spur", "spur"]}
    problem = problem_of(
        {
            "scope": scope,
            "duty": duty,
            "layout": layout,
            "spur": teeth | {"profile_shifts": [0], "hunting_tooth": False, "width_factors": [8, 10, 12]},
        }
    )
    outcome = search(problem, 0.002)
    assert (
        outcome.trains and true_gap(sizes_of(problem, outcome.trains), brute_force(problem)) <= 0.002 + 1e-9
    )
