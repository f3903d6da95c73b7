"""Shrink fits against the formulas of DIN 7190, what they do to the teeth round them, and the warnings on them."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import optidrive
from optidrive.drivetrain.gearbox.hub_joints import SHRINK_FIT, Joint, interference_band
from optidrive.physics.machine_elements import joints
from optidrive.results.from_trains import designs_of
from optidrive.results.shaft_fits import joint_fit
from optidrive.results.shrink_fit_warnings import shrink_fit_warnings
from tests.gearbox.designs import DUTY
from tests.gearbox.test_lower_bounds import VARYING, random_trains
from tests.random_studies import mixed_study
from tests.report_support import geared, rated
from tests.speed_change.spaces import design as change_design
from tests.speed_change.spaces import pair
from tests.support import problem_of


@pytest.mark.parametrize("ratio", np.linspace(0.15, 0.75, 7))
def test_the_tightest_fit_is_at_the_first_limit_of_the_elastic_plastic_design(ratio):
    """Pressures are in units of Re / sqrt 3; `zone` is the yielded diameter over the bore."""
    zone = math.sqrt(joints.plastic_reserve(ratio, 1.2))
    pressure = 1 + 2 * math.log(zone) - (ratio * zone) ** 2
    used = (
        (zone**2 - 1) * ratio**2 / (1 - ratio**2) / 0.3,
        1.2 * pressure / min(-2 * math.log(ratio), 2),
        1.2 * zone**2 * (1 - ratio**2) / 2,  # the shaft, under a hub that stays elastic
    )
    assert 0.99 < max(used) <= 1 + 1e-9


def test_a_small_thin_hub_at_its_allowed_pressure_still_has_a_band():
    blank = SimpleNamespace(body=SimpleNamespace(density=7850), hub_on=lambda seat: 1.25 * seat)
    seat = SimpleNamespace(diameter=8.0, gear=SimpleNamespace(blank=blank))
    pressure = joints.greatest_fit_pressure(450, 0.8) / 1.2
    least, elastic, most = interference_band(seat, Joint(SHRINK_FIT, pressure, pressure, 8.0, (), ()))
    assert least < most == approx(elastic + joints.SMOOTHING)


def test_the_hoop_stress_is_that_of_a_thick_cylinder():
    interference = joints.fit_interference(100, 20, 0.5)
    assert joints.fit_hoop_stress(interference, 20, 40) == approx(2 * 100 * 20**2 / (40**2 - 20**2))


def test_a_sun_that_is_shrunk_on_warns_of_its_root_and_a_carrier_does_not():
    stages = [
        geared("spur", 29, 151, module=1.25, face_width=25),
        geared("planetary", 21, 48, 117, planets=3, module=2, face_width=16),
    ]
    (design,) = rated(stages, "gearbox", duty={"power": "3 kW", "input_speed": 1450}).designs
    sun, carrier = (j for s in design.gearbox["shafts"] for j in s["joints"] if j["type"] == "shrink fit")
    assert carrier["shaft_fit"] and not carrier["root_diameter_mm"]
    assert not sun["shaft_fit"]
    stress = 206 * sun["interference_um"][2] * sun["diameter_mm"] / (2 * (21 - 2.5)) ** 2
    (warning,) = (text for text in design.warnings if "shrink fit" in text)
    assert warning.startswith("Stage 2 driver") and f"up to {stress:.0f} MPa" in warning
    teeth = design.stages[1].details
    left = teeth["safety_root"][0] * (1 - stress / (2 * teeth["meshes"][0]["sigma_flim_mpa"][0]))
    assert sun["safety_root"] == approx(left) and carrier["safety_root"] == 0
    assert f"a safety of at least {left:.3g}" in warning


def test_a_root_under_a_hoop_stress_stays_on_the_haigh_line():
    strength, hoop, slope = 900, 120, joints.MEAN_STRESS_RATIO
    swing = strength * joints.fit_root_factor(hoop, strength)
    mean = swing / 2 + joints.ROOT_NOTCH * hoop
    assert swing / 2 + slope * mean == approx(strength / 2 * (1 + slope))


def toothed_joints(design):
    return [j for shaft in design.gearbox["shafts"] for j in shaft["joints"] if j["root_diameter_mm"]]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("kind", "power"), [("spiral_bevel", "1 kW"), ("bevel", "5 kW"), ("planetary", "5 kW"), ("spur", "5 kW")]
)
def test_no_gear_keeps_a_shrink_fit_that_its_roots_cannot_bear(kind, power, monkeypatch):
    problem = problem_of(mixed_study(kind, power=power))
    trains = list(random_trains(problem))
    designs = designs_of(problem, trains)
    monkeypatch.setattr("optidrive.drivetrain.built_gearbox.overstressed", lambda *_: ())
    changed = 0
    for design, unheeded in zip(designs, designs_of(problem, trains), strict=True):
        least = next(check.limit for check in design.stages[0].checks if check.id.endswith("_root"))
        if not any(check.fails for check in unheeded.stages[0].checks if check.id.endswith("_root")):
            assert all(j["safety_root"] >= least for j in toothed_joints(design) if j["type"] == "shrink fit")
        if any(0 < joint["safety_root"] < least for joint in toothed_joints(unheeded)):
            changed += toothed_joints(design) != toothed_joints(unheeded)
        else:
            assert (design.mass_kg, design.passes) == (approx(unheeded.mass_kg), unheeded.passes)
    assert changed


@pytest.mark.parametrize(
    "source",
    [
        {"duty": DUTY, "stage": [geared("spur", 50, 70, face_width=40)]},
        {"duty": DUTY, "stage": [geared("spur", 70, 50, face_width=40)], "gears": {"rating": "agma2101"}},
        {"duty": DUTY | VARYING, "stage": [geared("spur", 50, 45, 70, face_width=40)]},
        change_design([pair([60, 36], 24), pair([70, 26], 24)], (2408, 3890)),
    ],
)
def test_another_joint_takes_the_place_of_such_a_fit(source, monkeypatch):
    monkeypatch.setattr(joints, "KEY_PRESSURE_SHARE", 1e-3)
    (design,) = optidrive.check(source).designs
    shrunk = [joint for joint in toothed_joints(design) if joint["type"] == "shrink fit"]
    assert design.passes and shrunk
    for joint in shrunk:
        free = design.stages[joint["stage"] - 1].details["safety_root"][-(joint["part"] == "driven")]
        assert 0.8 * free < joint["safety_root"] < free
    monkeypatch.setattr(joints, "ROOT_NOTCH", 1e3)
    (design,) = optidrive.check(source).designs
    assert design.passes and "shrink fit" not in [joint["type"] for joint in toothed_joints(design)]


def test_teeth_without_a_root_safety_are_said_not_to_be_rated_for_the_fit(monkeypatch):
    monkeypatch.setattr(joints, "KEY_PRESSURE_SHARE", 1e-3)
    stage = geared("spur", 30, 34, module=2, face_width=40)
    (design,) = rated([stage], "gearbox", duty=DUTY, gears={"rating": "beam"}).designs
    assert any("which the teeth are not rated for" in text for text in design.warnings)


@pytest.mark.parametrize(
    ("diameter", "interference", "words"),
    [
        (50, [18, 59, 80], None),
        (12, [28, 30, 47.6], "within 28 to 47 um: match hub and shaft"),
        (600, [400, 900, 1200], "match hub and shaft"),
        (50, [0, 0, 0], "not of steel"),
    ],
)
def test_a_shrink_fit_that_no_iso_fit_makes_warns(diameter, interference, words):
    joint = {"type": "shrink fit", "stage": 1, "part": "driven", "diameter_mm": diameter, "pressure_mpa": 60}
    joint |= {"key_mm": [0, 0, 0], "interference_um": interference, "root_diameter_mm": 10 * diameter}
    warnings = list(shrink_fit_warnings({"shafts": [{"joints": [joint | joint_fit(joint)]}]}))
    assert [words in text for text in warnings] == [True] * bool(words)
