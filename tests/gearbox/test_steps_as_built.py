"""Given the output's load, each step of a spectrum is rated in the gearbox as it is built."""

from pytest import approx

from tests.report_support import geared, rated, stage


def spectrum(slow):
    return [{"share": 0.5, "speed": "100 %"}, {"share": 0.5, "speed": slow}]


def checks_of(design):
    return {check.id: check for check in (*design.checks, *design.stages[0].checks)}


def test_the_motor_carries_the_friction_of_a_screws_thrust_in_every_step():
    duty = {"motor": "0.75 kW 4-pole 80", "force": "23 kN", "stroke": 300, "life": "500 h"}
    worm = stage("worm", teeth=[2, 21], module=5, worm_diameter=50)
    stages = [worm, stage("ball_screw", diameter=50, lead=10)]
    (design,) = rated(stages, "gearbox", duty=duty | {"spectrum": spectrum("30 %")}).designs
    checks = checks_of(design)
    assert checks["motor_power_in_step_1"].value == approx(checks["motor_power"].value, rel=1e-3)
    assert [name for name, check in checks.items() if check.fails] == ["motor_power_in_step_2"]


def test_a_shrunk_gear_bears_its_fit_in_a_step_that_loses_more(monkeypatch):
    worm = stage("worm", teeth=[1, 40], module=10, worm_diameter=100)
    stages = [geared("spiral_bevel", 16, 58, module=1.5, face_width=12), worm]
    duty = {"output_torque": "600 N*m", "input_speed": 2900, "spectrum": spectrum("10 %")}
    (design,) = rated(stages, "gearbox", duty=duty).designs
    assert [name for name, check in checks_of(design).items() if check.fails] == ["least_margin_in_step_2"]
    monkeypatch.setattr("optidrive.physics.machine_elements.joints.ROOT_NOTCH", 0.0)
    assert rated(stages, "gearbox", duty=duty).designs[0].passes
