"""What to relax in a study with no design, and why an allowed kind is not on the front."""

import re

import pytest

import optidrive
from optidrive.diagnosis import absent_kinds, what_if
from optidrive.diagnosis.scale_values import with_bounds
from optidrive.diagnosis.what_if import changed
from optidrive.optimisers.branch_and_bound import search as exact
from optidrive.study.loader import read_spec
from optidrive.study.to_problem import LastOptions, search_problem, with_cooler
from tests.support import brute_force, design_file, problem_of, small_space


def study_of(kind, changes):
    return applied(small_space(kind), changes)


def applied(study, changes):
    study = {key: dict(value) if isinstance(value, dict) else value for key, value in study.items()}
    for dotted, value in changes.items():
        table, _, key = dotted.rpartition(".")
        keys = study.setdefault(table, {}) if table else study
        keys[key] = value
        if value is None:
            del keys[key]
    return study


def exists(study):
    problem = problem_of(study)
    return bool(exact.search(with_cooler(problem) or problem, what_if.ANY_DESIGN).trains)


@pytest.mark.parametrize(
    ("kind", "changes", "keys"),
    [
        ("spur", {"limits.max_mass": "1 lb", "limits.max_diameter": 900}, [["limits.max_mass"]]),
        ("spur", {"limits.max_mass": "2 kg", "scope": "gearbox"}, [["limits.max_mass"]]),
        ("spur", {"limits.envelope": [90, 900, 90], "scope": "gearbox"}, [["limits.envelope"]]),
        (
            "spur",
            {"limits.direction": "same", "spur.idlers": False},
            [["layout.max_stages"], ["limits.direction"]],
        ),
        ("spur", {"limits.right_angle": True}, [["layout.kinds"], ["limits.right_angle"]]),
        ("spur", {"duty.ratio": 9, "duty.tolerance": "2 %"}, [["layout.max_stages"]]),
        ("bevel", {"limits.max_diameter": "1 in"}, [["limits.max_diameter"]]),
        ("worm", {"limits.min_efficiency": "97 %"}, [["limits.min_efficiency"]]),
        ("v_belt", {"duty.power": "300 kW"}, [["duty.power"]]),
        ("chain", {"limits.stage_centre_distance": {"1": 20}}, [["limits.stage_centre_distance"]]),
        (
            "helical",
            {"limits.max_mass": "0.1 kg", "limits.max_diameter": "2 in"},
            [["limits.max_diameter", "limits.max_mass"]],
        ),
        (
            "spur",
            {"duty.ratio": 3.14159, "duty.tolerance": 0, "layout.kinds": None, "layout.sequence": ["spur"]},
            [["duty.tolerance"]],
        ),
    ],
)
def test_each_mend_names_its_keys_and_gives_a_design(kind, changes, keys):
    study = study_of(kind, changes)
    result = optidrive.solve(study)
    assert (result.status, result.designs, result.stopped) == ("infeasible", [], None)
    of_kind = [mend for mend in result.loosen if all(key.startswith((kind, "application")) for key in mend)]
    assert sorted(sorted(mend) for mend in result.loosen if mend not in of_kind) == keys
    for mend in result.loosen:
        assert exists(applied(study, mend))
        assert any(all(key in reason for key in mend) for reason in result.reasons)
    assert not result.nearest_miss.passes


@pytest.mark.parametrize(
    ("kind", "power", "key", "value", "moved"),
    [
        ("spur", "3 kW", "max_cost", 5, True),
        ("spur", "3 kW", "centre_distance", 20, True),
        ("spur", "3 kW", "centre_distance", {"min": "30 in", "max": "40 in"}, True),
        ("spur", "3 kW", "coaxial", True, False),
        ("planetary", "12 kW", "cooling", "bath", True),
    ],
)
def test_a_limit_on_the_gearbox_is_named_with_a_value_that_works(kind, power, key, value, moved):
    study = study_of(kind, {"scope": "gearbox", "duty.power": power, f"limits.{key}": value})
    loosen = optidrive.solve(study).loosen
    (own,) = [mend for mend in loosen if list(mend) == [f"limits.{key}"]]
    assert (own[f"limits.{key}"] is not None) == moved
    assert all(exists(applied(study, mend)) for mend in loosen)


def test_drags_that_together_pass_the_input_power_stall_the_gearbox():
    study = study_of("spur", {"scope": "gearbox", "layout.sequence": ["spur", "spur"], "layout.kinds": None})
    study = applied(study, {"duty.power": "0.3 W", "layout.max_stages": None, "objectives": ["efficiency"]})
    design = design_file(study, optidrive.solve(study).designs[0])
    weak = optidrive.check(applied(design, {"duty.power": "0.14 W"}))
    assert sum(1 - stage.efficiency for stage in weak.designs[0].stages) > 1
    assert [reason.split(" is ")[0] for reason in weak.reasons] == ["power left after drag"]


def test_where_no_mend_helps_the_failing_check_is_named():
    result = optidrive.solve(study_of("chain", {"scope": "gearbox", "duty.power": "0.001 W"}))
    assert not result.loosen and "stage efficiency" in result.reasons[0]


def test_a_loosened_limit_keeps_its_unit_and_is_the_least_that_serves():
    lightest = brute_force(problem_of(study_of("spur", {"objectives": ["mass"]}))).min()
    study = study_of("spur", {"limits.max_mass": "1 lb"})
    result = optidrive.solve(study)
    number, unit = result.loosen[0]["limits.max_mass"].split()
    assert unit == "lb" and lightest <= float(number) * 0.45359237 <= lightest * 1.006
    checked = optidrive.check(design_file(study, result.nearest_miss))
    assert [reason.split()[0] for reason in checked.reasons] == ["max_mass"]


def test_a_lighter_load_is_near_the_most_that_can_be_carried():
    (mend,) = optidrive.solve(study_of("v_belt", {"duty.power": "3000 kW"})).loosen
    assert not exists(study_of("v_belt", {"duty.power": f"{1.06 * float(mend['duty.power'][:-3])} kW"}))


def test_where_nothing_helps_that_is_said():
    result = optidrive.solve(study_of("worm", {"duty.ratio": 0.1}))
    assert (result.status, result.loosen, result.nearest_miss) == ("infeasible", [], None)
    assert "worm: It has no option" in result.reasons[0] and "allow other kinds" in result.reasons[1]


@pytest.mark.parametrize("why", ["time_limit", "interrupted"])
def test_a_mend_found_before_a_stop_is_kept(monkeypatch, why):
    monkeypatch.setattr(what_if, "search", lambda *a, **k: exact.search(*a, **k)._replace(stopped=why))
    study = study_of("chain", {"limits.stage_centre_distance": {"1": 20}})
    result = optidrive.solve(study)
    assert (result.status, result.stopped) == ("infeasible", why)
    assert exists(applied(study, *result.loosen)) and "ended the search" in result.reasons[-1]


def test_spent_work_does_not_claim_that_nothing_helps(monkeypatch):
    monkeypatch.setattr(what_if, "_RATINGS_IN_ALL", 0)
    (reason,) = optidrive.solve(study_of("spur", {"limits.max_mass": "1 lb"})).reasons
    assert "ran out of work" in reason


@pytest.mark.parametrize(
    ("written", "read", "name", "looser"),
    [
        ("3 in", 76.2, "max_diameter", "3.704 in"),
        (3, 3, "max_diameter", 3.704),
        ("90%", 0.9, "min_efficiency", "72.9%"),
        ("1,5 kg", 1.5, "max_mass", "1.852 kg"),
    ],
)
def test_a_bound_is_rounded_outwards_in_the_form_written(written, read, name, looser):
    assert with_bounds(written, read, name, "kg").relaxed(1.2345) == looser


def beside_spur(kind, changes=None):
    study = study_of("spur", {"layout.kinds": ["spur", kind], kind: small_space(kind)[kind]})
    return applied(study, changes or {})


def test_a_beaten_kind_is_given_its_true_lag():
    study = beside_spur("v_belt", {"objectives": ["mass"], "duty.ratio": 2.6})
    result, alone = optidrive.solve(study), optidrive.solve(applied(study, {"layout.kinds": ["v_belt"]}))
    assert list(result.absent_kinds) == ["v_belt"]
    said = re.search(r"has (\d+) % more mass than design 1", result.absent_kinds["v_belt"])
    assert int(said[1]) == round(100 * (alone.designs[0].mass_kg / result.designs[0].mass_kg - 1))


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        ("bevel", {"limits.right_angle": False}, "breaks the rule: shafts at an angle"),
        ("helical", {"helical.modules": [0.5]}, r"No train tried with it passes.*(pitting|root)"),
        ("helical", {"helical.min_contact_ratio": 2}, "check of geometry, most of them contact ratio"),
        ("helical", {"helical.max_teeth": 40}, "No train tried with it has the ratio"),
        ("worm", {}, "no option with a ratio from 1 to 3.3"),
    ],
)
def test_a_removed_kind_is_given_its_cause(kind, changes, words):
    assert re.search(words, optidrive.solve(beside_spur(kind, changes)).absent_kinds[kind])


def test_a_front_with_every_kind_needs_no_trial(monkeypatch):
    monkeypatch.delattr(absent_kinds, "_KindTrial")
    assert optidrive.solve(small_space("spur")).absent_kinds == {}


def test_a_variant_shares_the_catalogs_unless_it_names_other_files(tmp_path):
    for name in ("a", "b"):
        (tmp_path / f"{name}.csv").write_text(
            "name,part,teeth,module,width_mm,material\ng,gear,20,2,20,POM\n"
        )
    study = read_spec(study_of("spur", {}) | {"catalogs": {"stock": str(tmp_path / "a.csv")}})
    (tmp_path / "a.csv").unlink()
    assert changed(study, {"limits.max_mass": "1 kg"}).context.catalogs is study.context.catalogs
    other = changed(study, {"catalogs.stock": str(tmp_path / "b.csv")})
    assert other.context.catalogs.own == {"stock": tmp_path / "b.csv"}


@pytest.mark.parametrize(
    ("changes", "is_kept"),
    [
        ({"duty.power": "1 W"}, True),
        ({"layout.max_stages": 2}, True),
        ({"spur.max_teeth": 41}, False),
        ({"gears.pressure_angle": 25}, False),
        ({"duty.tolerance": "40 %"}, False),
        ({"limits.stage_centre_distance": {"1": 63}}, False),
    ],
)
def test_a_variant_keeps_the_options_only_if_they_are_the_same(changes, is_kept):
    study, last = read_spec(small_space("spur")), LastOptions()
    first, variant = search_problem(study, last).sets[0], changed(study, changes)
    kept, fresh = search_problem(variant, last).sets, search_problem(variant).sets
    assert (kept[0] is first) == is_kept
    assert [own.shapes["centres"].tolist() for own in kept] == [
        own.shapes["centres"].tolist() for own in fresh
    ]


@pytest.mark.parametrize("kinds", [["spur"], ["spur", "helical"]])
def test_spur_gears_are_advised_to_run_fast_only_without_helical_ones(kinds):
    teeth = {"pinion_teeth": [25], "max_teeth": 60, "modules": [2], "width_factors": [16]}
    duty = {"power": "5 kW", "input_speed": 11_000, "ratio": 2.04, "tolerance": "3 %"}
    study = {"scope": "elements", "duty": duty, "layout": {"kinds": kinds, "max_stages": 1}}
    tables = dict.fromkeys(kinds, teeth) | {"spur": teeth | {"max_spur_speed": "5 m/s"}}
    result = optidrive.solve(study | tables)
    advised = {key for changes in result.loosen for key in changes}
    assert f"{kinds[-1]}.max_pitch_speed" in advised
    assert ("spur.max_spur_speed" in advised) == (kinds == ["spur"])


def test_a_watcher_hears_that_there_is_no_design_and_then_what_to_change():
    states = []
    result = optidrive.solve(small_space("spur") | {"limits": {"max_mass": "1 g"}}, progress=states.append)
    said = [state.activity for state in states if state.activity != "Searching"]
    assert said[-2].startswith("No design") and result.reasons[0] in said[-1]


def test_a_watcher_can_end_the_search_for_what_to_change():
    def stop(state):
        if state.activity.startswith("No design"):
            raise KeyboardInterrupt

    result = optidrive.solve(small_space("spur") | {"limits": {"max_mass": "1 g"}}, progress=stop)
    assert (result.status, result.stopped) == ("infeasible", "interrupted")
