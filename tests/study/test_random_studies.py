"""Any valid study ends in designs that pass `check`, an explained "infeasible", or a clear refusal."""

import json
import math
import tomllib
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import optidrive
from optidrive.diagnosis import what_if
from optidrive.optimisers.branch_and_bound import limits
from optidrive.optimisers.branch_and_bound import search as exact
from optidrive.study.loader import read_spec
from optidrive.study.to_problem import search_problem, with_cooler
from tests.any_study import any_study
from tests.random_studies import mixed_study
from tests.support import small_space

SEEDS = [24, 25, 27, 28, *range(30, 33), *range(36, 40)]  # any seed will do; these are quick
FIGURES = ("ratio", "efficiency", "mass_kg", "volume_mm3", "diameter_mm", "cost")
MAY_BE_NULL = {
    "noise_db",
    "envelope_mm3",
    "gearbox",
    "stage",
    "shaft",
    "motor",
}  # without a housing; of a body that belongs to none; where the search chose no motor


def assert_finite(value, key=None):
    """JSON would hide a NaN as null."""
    if isinstance(value, dict | list):
        for inner, item in value.items() if isinstance(value, dict) else ((key, item) for item in value):
            assert_finite(item, inner)
    elif not isinstance(value, str):
        assert key in MAY_BE_NULL if value is None else math.isfinite(value), key


def assert_mends_work(study, result):
    assert result["reasons"]
    assert result["status"] == "infeasible" or "method" in study["search"]
    for mend in result["loosen"]:
        problem = search_problem(what_if.changed(read_spec(study), mend))
        assert exact.search(with_cooler(problem) or problem, what_if.ANY_DESIGN).trains


def assert_overload_is_mended(cli, design):
    key = next(key for key in design["duty"] if key.endswith(("power", "put_torque", "force")))
    number, unit = design["duty"][key].split()
    design["duty"][key] = f"{2 * float(number)} {unit}"
    result = json.loads(cli("check", design, "--json").out)
    if result["status"] == "fail":
        assert result["reasons"] and result["nearest_pass"]["load_share"] >= 0.49
        for change in result["nearest_pass"]["changes"] or ():
            stage = design["stage"][change["stage"] - 1]
            stage.pop(change["key"], None)
            stage |= {} if change["to"] is None else {change["key"]: change["to"]}
        assert cli("check", design, "--json").code == (0 if result["nearest_pass"]["changes"] else 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_study_ends_in_sound_designs_or_says_why_not(cli, monkeypatch, seed):
    monkeypatch.setattr(what_if, "_RATINGS_IN_ALL", 30_000)
    study = any_study(seed)
    run = cli("solve", study, "--json", "--out", "out")
    if run.code == 2:
        assert run.err.startswith("error: given.toml: ") and not run.out and not Path("out").exists()
        return
    result = json.loads(run.out)
    assert run.code == (0 if result["designs"] else 1) and not result["stopped"]
    if not result["designs"]:
        assert_mends_work(study, result)
        return
    assert_finite(result["designs"])
    for number in {1, len(result["designs"])}:
        checked = json.loads(cli("check", f"out/designs/{number}.toml", "--json").out)
        assert checked["status"] == "pass"
        for figure in FIGURES:
            assert checked["designs"][0][figure] == pytest.approx(result["designs"][number - 1][figure])
    if "catalogs" not in study:
        assert_overload_is_mended(cli, tomllib.loads(Path("out/designs/1.toml").read_text()))


@pytest.mark.parametrize("kind", ["spur", "worm", "v_belt", "chain"])
@pytest.mark.parametrize(("power", "speed"), [("1e-6 W", 1e6), ("1000 MW", 1e-6)])
def test_a_duty_at_the_end_of_every_range_fails_in_finite_figures(cli, kind, power, speed):
    study = small_space(kind)
    stages = [stage.definition for stage in optidrive.solve(study).designs[0].stages]
    run = cli("check", {"duty": {"power": power, "input_speed": speed}, "stage": stages}, "--json")
    (design,) = json.loads(run.out)["designs"]
    assert run.code == 1
    assert_finite([check["margin"] for part in (design, *design["stages"]) for check in part["checks"]])


def test_the_first_round_of_a_search_ends_soon_after_the_time_limit(monkeypatch):
    monkeypatch.setattr(limits, "FIRST_ROUND_GRACE", 0)
    result = optidrive.solve(small_space("spur") | {"search": {"time_limit": "1e-5 s"}})
    assert (result.status, result.stopped, result.designs) == ("bounded", "time_limit", [])
    assert "one may exist" in result.reasons[0]


def test_a_search_can_stop_between_the_batches_of_whole_trains():
    problem = search_problem(read_spec(mixed_study("spur", "helical")))
    trains = np.array([[(first, 0, 0), (second, 0, 0)] for first in (0, 1) for second in (0, 1)])
    pauses = []
    problem.evaluate(trains, lambda: pauses.append(None))
    assert len(pauses) == len(trains)


EVERY = {"min": 5, "max": 1000}
HUNDREDS = [1 + step / 100 for step in range(900)]
SHIFTS = [step / 1000 for step in range(900)]
VAST = {
    "spur": {"pinion_teeth": EVERY, "max_teeth": 1000, "profile_shifts": SHIFTS},
    "helical": {"pinion_teeth": EVERY, "max_teeth": 1000, "helix_angles": HUNDREDS},
    "internal": {"pinion_teeth": EVERY, "max_teeth": 1000, "profile_shifts": SHIFTS},
    "planetary": {"sun_teeth": EVERY, "planet_teeth": EVERY, "max_teeth": 1000, "helix_angles": HUNDREDS},
    "stepped_planetary": {"sun_teeth": EVERY, "planet_teeth": EVERY, "max_teeth": 1000},
    "wolfrom": {"sun_teeth": EVERY, "planet_teeth": EVERY, "max_teeth": 1000},
    "crossed_helical": {
        "pinion_teeth": EVERY,
        "max_teeth": 1000,
        "helix_angles": [30 + step for step in HUNDREDS],
    },
    "worm": {
        "modules": HUNDREDS,
        "diameter_quotients": [7 + step for step in HUNDREDS],
        "width_ratios": [0.3 + s / 2 for s in SHIFTS],
    },
    "v_belt": {"diameters": [100 * step for step in HUNDREDS], "lengths": [1000 * step for step in HUNDREDS]},
    "flat_belt": {
        "diameters": [100 * step for step in HUNDREDS],
        "lengths": [1000 * step for step in HUNDREDS],
    },
    "timing_belt": {"pulley_teeth": {"min": 10, "max": 1000}, "belt_teeth": {"min": 10, "max": 1000}},
}


@pytest.mark.parametrize("kind", VAST)
def test_too_many_options_are_refused_before_the_memory_is_taken(kind):
    duty = {"power": "1 kW", "input_speed": 1450, "ratio": 200}
    tracemalloc.start()
    try:
        with pytest.raises(optidrive.InputError, match=rf"{kind}\.\w+: .* over [\d,]+ "):
            optidrive.solve({"duty": duty, "layout": {"kinds": [kind]}, kind: VAST[kind]})
        assert tracemalloc.get_traced_memory()[1] < 300e6
    finally:
        tracemalloc.stop()
