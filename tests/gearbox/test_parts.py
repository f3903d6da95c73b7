"""Shafts, joints, bearings, heat and costs of built gearboxes, against values worked out step by step."""

import math
from dataclasses import asdict

import pytest
from pytest import approx

import optidrive
from optidrive.drivetrain.gearbox.assembly import Assembly
from optidrive.drivetrain.gearbox.shaft_statics import EndLoad
from optidrive.physics import shafts
from optidrive.results.design_problem import design_problem
from optidrive.study.loader import read_spec
from tests.gearbox.bodies_support import faults_of
from tests.gearbox.designs import (
    DUTY,
    HELICAL,
    SLOW_SPUR,
    SPUR,
    V_BELT,
    WORM,
    built,
    checked,
    gearbox,
    own_catalog,
)
from tests.guards.designs import DESIGNS

IDLING = [{"share": 0.02}, {"share": 0.98, "torque": "10 %"}]
FREE_ENDS = DUTY | {"input_radial_load": "0 N", "output_radial_load": "0 N"}
BEARING_COLUMNS = (
    "code,type,bore_mm,outside_mm,width_mm,dynamic_rating_kn,static_rating_kn,max_speed_rpm,mass_kg"
)


def radial_loads(shaft):
    return [bearing["radial_load_n"] for bearing in shaft["bearings"]]


def test_a_shaft_is_stressed_to_the_ellipse():
    diameter = shafts.diameter_for(200, 150e3, 70, 110)
    bending, torsion = 32 * 150e3 / (math.pi * diameter**3), 16 * 200e3 / (math.pi * diameter**3)
    assert (bending / 110) ** 2 + (torsion / 70) ** 2 == approx(1)
    assert shafts.torsion_diameter(200, 70) == approx(24.41, abs=0.005)


def test_the_bearings_of_a_helical_pinion():
    shaft = gearbox(HELICAL, duty=FREE_ENDS)["shafts"][0]
    torque, helix = 3000 / (1450 * math.pi / 30), math.radians(20)
    tangential = torque * 1000 / (20 * 2.5 / math.cos(helix) / 2)
    assert shaft["torque_nm"] == approx(torque)
    assert sum(bearing["axial_load_n"] for bearing in shaft["bearings"]) == approx(
        1.25 * tangential * math.tan(helix)
    )
    floating = min(shaft["bearings"], key=lambda bearing: bearing["axial_load_n"])
    exponent = 3 if floating["type"] == "ball" else 10 / 3
    turns = 1e6 * (floating["dynamic_rating_n"] / floating["radial_load_n"]) ** exponent
    assert floating["life_h"] == approx(turns / (60 * 1450))
    assert min(bearing["life_h"] for bearing in shaft["bearings"]) >= 20_000


def test_an_increaser_is_the_reducer_run_backwards():
    forwards = gearbox(SPUR, SLOW_SPUR)
    turned = [stage | {"teeth": stage["teeth"][::-1]} for stage in (SLOW_SPUR, SPUR)]
    backwards = gearbox(*turned, duty=DUTY | {"input_speed": forwards["shafts"][-1]["speed_rpm"]})
    assert backwards["envelope_mm"] == approx(forwards["envelope_mm"], rel=0.03)
    for one, other in zip(forwards["shafts"], backwards["shafts"][::-1], strict=True):
        assert radial_loads(one) == approx(radial_loads(other)[::-1], rel=0.05)


def test_a_duty_given_at_the_output_builds_the_same_gearbox():
    forwards = built(SPUR, SLOW_SPUR)
    backwards = built(
        SPUR, SLOW_SPUR, duty={"output_torque": f"{forwards.output_torque_nm} N*m", "input_speed": 1450}
    )
    assert backwards.input_power_w == approx(3000, rel=0.002)
    assert backwards.mass_kg == approx(forwards.mass_kg, rel=0.02)


def test_shafts_grow_to_the_safety_asked():
    for asked in (1.5, 4):
        design = built(gearbox={} if asked == 1.5 else {"min_shaft_safety": asked})
        limits = {check.limit for check in design.checks if check.id.endswith(("_fatigue", "_yield"))}
        assert design.passes and limits == {asked}
        assert all(min(s["safety_fatigue"], s["safety_yield"]) >= asked for s in design.gearbox["shafts"])


def test_the_yield_safety_of_an_end_that_is_only_twisted():
    """DIN 743 allows 1.2 Re / sqrt 3 in torsion; E295 has 295 MPa up to 32 mm."""
    document = DESIGNS["planetary"] | {"scope": "gearbox", "gearbox": {"shaft_steel": "E295"}}
    shaft = (
        optidrive.check(document | {"duty": FREE_ENDS | {"peak_torque": "200 %"}})
        .designs[0]
        .gearbox["shafts"][1]
    )
    stress = 16 * 2000 * shaft["torque_nm"] / (math.pi * shaft["diameter_mm"] ** 3)
    assert shaft["material"] == "E295"
    assert shaft["safety_yield"] == approx(1.2 * 295 / math.sqrt(3) / stress, rel=0.03)


def test_a_shaft_is_no_stronger_than_the_soft_pinion_cut_on_it():
    """The gear steel 42CrMo4 yields at 550 MPa, and thin bars of the shaft steel at 900."""
    pair, duty = SPUR | {"teeth": [14, 60], "module": 2}, DUTY | {"power": "1.5 kW"}
    soft, hard = (
        gearbox(pair | {"material": name}, duty=duty)["shafts"][0] for name in ("42CrMo4", "34CrNiMo6")
    )
    assert soft["material"] == "42CrMo4" and "cut on the shaft" in [joint["type"] for joint in soft["joints"]]
    assert soft["safety_yield"] / hard["safety_yield"] == approx(550 / 700)
    assert soft["safety_fatigue"] < 0.95 * hard["safety_fatigue"]


def test_a_key_by_hand():
    """Up to 12 mm its flank is 1.5 mm high, up to 17 mm 2 mm, up to 22 mm 2.5 mm, and then 3 mm."""
    shaft = gearbox(duty=DUTY | {"power": "1 kW"})["shafts"][1]
    joint = next(joint for joint in shaft["joints"] if joint["part"] == "driven")
    diameter, (width, _, length) = joint["diameter_mm"], joint["key_mm"]
    flank = 1.5 + 0.5 * sum(diameter > step for step in (12, 17, 22))
    assert joint["type"] == "key" and length <= joint["length_mm"]
    assert joint["pressure_mpa"] == approx(
        2000 * 1.25 * shaft["torque_nm"] / (diameter * flank * (length - width))
    )


def test_a_drive_of_megawatts_gets_estimated_bearings():
    stage = {"kind": "helical", "teeth": [25, 100], "module": 20, "face_width": 450, "helix_angle": 12}
    result = checked(stage, duty={"power": "4 MW", "input_speed": 500})
    assert result.status == "pass" and faults_of(asdict(result.designs[0])) == []
    assert any("ratings estimated" in note for note in result.assumptions)
    assert result.designs[0].gearbox["shafts"][1]["bearing"]["estimated"]


def test_a_spectrum_spares_the_bearings_of_gears():
    steady, varying = (gearbox(duty=FREE_ENDS | more)["shafts"][0] for more in ({}, {"spectrum": IDLING}))
    spared = (0.02 + 0.98 * 0.1 ** (10 / 3)) ** 0.3
    assert sum(radial_loads(varying)) == approx(spared * sum(radial_loads(steady)))


def test_a_short_overload_is_not_an_endless_one():
    steps = [{"share": 1e-7, "torque": "200 %"}, {"share": 1 - 1e-7}]
    short, endless = (
        gearbox(duty=DUTY | {"spectrum": own}) for own in (steps, [{"share": 1, "torque": "200 %"}])
    )
    assert short["masses_kg"]["bearings"] < endless["masses_kg"]["bearings"]
    assert short["masses_kg"]["shafts"] < endless["masses_kg"]["shafts"]


@pytest.mark.parametrize("name", ["v_belt", "timing_belt", "flat_belt"])
def test_a_belt_loads_its_bearings_while_it_idles(name):
    stage, duty = DESIGNS[name]["stage"][0], FREE_ENDS | DESIGNS[name]["duty"]
    steady, idling = (gearbox(stage, duty=duty | more)["shafts"][0] for more in ({}, {"spectrum": IDLING}))
    assert radial_loads(idling) == approx(radial_loads(steady), rel=0.03)


def test_a_belts_pull_takes_the_service_factor_once():
    design = built(V_BELT, duty=FREE_ENDS)
    far, near = radial_loads(design.gearbox["shafts"][0])
    assert near - far == approx(design.stages[0].details["shaft_load_n"][0], rel=0.03)


def test_planets_whirl_on_their_bearings_in_a_fast_light_step():
    stage = DESIGNS["planetary"]["stage"][0]
    step = built(stage, duty=DUTY | {"spectrum": [{"share": 1, "torque": "10 %", "speed": "800 %"}]})
    alone = built(stage, duty={"power": "2.4 kW", "input_speed": 8 * 1450})
    needs = [[c.value for c in d.stages[0].checks if c.id == "planet_bearing_rating"] for d in (step, alone)]
    assert len(needs[0]) == 1 and needs[0] == approx(needs[1])


def test_the_output_bearings_carry_a_screws_force():
    design = built(SPUR, DESIGNS["ball_screw"]["stage"][0], duty={"force": "800 N", "input_speed": 300})
    assert design.gearbox["shafts"][-1]["axial_load_n"] == approx(800)
    assert faults_of(asdict(design)) == []


@pytest.mark.parametrize("kind", ["ball_screw", "rack"])
def test_a_linear_outputs_force_causes_friction_in_the_output_bearings(kind):
    study = read_spec(
        {"duty": {"force": "800 N", "input_speed": 300}, "stage": [SPUR, DESIGNS[kind]["stage"][0]]}
    )
    problem, train = design_problem(study, study.tables.stage)
    box = [rating.gearbox for _, rating in problem.rate_trains([train])][-1]
    support, bearings = box.supports[0], box.assembly.layout.shafts[-1].bearings
    arms, mesh = [own.friction_arm for own in bearings], support.forces[1]
    arm, more = (arms[0] + arms[1]) / 2, 2 * box.assembly.plan.end_loads[1].known
    if kind == "ball_screw":
        arm, more = arms[box.assembly.plan.locating[-1]], 3.3 * 800 - mesh / 2
        assert arm == max(arms) > 1.2 * min(arms)
    free = box.assembly.plan._replace(end_loads=(EndLoad(0.0, 0.0, 0.0),) * 2)
    unloaded = Assembly(box.settings, free, box.assembly.sizes).losses(0, support)
    friction = arm * more / 1000 * support.speeds[1] * math.pi / 30
    assert more > 1600 and box.stages[0].drag - unloaded.total == approx(friction)


def test_the_heat_balance():
    design = built()
    heat, (length, width, height) = design.gearbox["heat"], design.gearbox["envelope_mm"]
    box = 2e-6 * (length * width + width * height + height * length)
    assert heat["loss_w"] == approx(3000 * (1 - design.efficiency))
    assert 0.5 * box < heat["area_m2"] < box
    assert (heat["shed_by_bath_w"], heat["shed_by_fan_w"]) == approx(
        [k * 70 * heat["area_m2"] for k in (15, 35)]
    )
    assert heat["oil_temperature_c"] == approx(20 + heat["loss_w"] / (15 * heat["area_m2"]))


@pytest.mark.parametrize(("share", "needed"), [(1.1, "bath"), (0.7, "fan"), (0.3, "circulation")])
@pytest.mark.parametrize("allowed", ["bath", "fan", "circulation"])
def test_the_cooling_needed_is_a_limit_if_asked(share, needed, allowed):
    limit = 20 + share * (gearbox()["heat"]["oil_temperature_c"] - 20)
    design = built(gearbox={"max_oil_temperature": f"{limit} degC"}, limits={"cooling": allowed})
    assert design.passes == (needed in ("bath", allowed) or allowed == "circulation")
    if design.passes:
        heat = design.gearbox["heat"]
        assert heat["cooling"] == needed and heat["oil_temperature_c"] <= limit + 1e-9
        assert (
            (design.gearbox["masses_kg"]["cooling"] > 0)
            == (heat["cooling_power_w"] > 0)
            == (needed != "bath")
        )
        assert faults_of(asdict(design)) == []


def test_a_cooler_is_the_first_warning():
    design = built(gearbox={"max_oil_temperature": "25 degC"})
    assert design.passes and design.warnings[0].startswith("Needs an oil cooler")
    assert f"{design.gearbox['heat']['bath_temperature_c']:.0f} C in still air" in design.warnings[0]


def test_teeth_are_rated_no_cooler_than_the_oil():
    design = built(WORM, gearbox={"max_oil_temperature": "140 degC"})
    assert (
        70
        < design.gearbox["heat"]["oil_temperature_c"]
        <= design.stages[0].details["rated_oil_temperature_c"]
    )


def test_the_hottest_step_may_be_a_fast_light_one():
    steps = [{"share": 0.5, "torque": "20 %", "speed": "300 %"}, {"share": 0.5, "speed": "70 %"}]
    varying = gearbox(duty=DUTY | {"spectrum": steps})["heat"]["loss_w"]
    fast, strong = (
        gearbox(duty={"power": power, "input_speed": speed})["heat"]["loss_w"]
        for power, speed in (("1.8 kW", 4350), ("2.1 kW", 1015))
    )
    assert strong < fast < varying < 1.5 * fast  # its seals and bearings are those of the strong step


def test_own_bearings(tmp_path):
    rows = (
        "weak,ball,20,40,8,1,1,20000,0.05",
        "slow,ball,20,40,9,30,30,1000,0.06",
        "good,ball,20,47,14,30,30,9000,0.1",
    )
    box = gearbox(
        duty=DUTY | {"power": "2 kW"}, catalogs=own_catalog(tmp_path, "bearings", BEARING_COLUMNS, *rows)
    )
    assert [[bearing["name"] for bearing in shaft["bearings"]] for shaft in box["shafts"]] == [
        ["good"] * 2,
        ["slow"] * 2,
    ]
    box = gearbox(catalogs=own_catalog(tmp_path, "bearings", BEARING_COLUMNS, rows[0]))
    assert all(shaft["bearing"]["estimated"] for shaft in box["shafts"])


def test_a_wide_stock_gear_takes_room_and_has_mass(tmp_path):
    def design(width):
        rows = "A,gear,1,20,2.5,30,16MnCr5", f"B,gear,1,60,2.5,{width},16MnCr5"
        stock = own_catalog(tmp_path, "stock", "name,part,quantity,teeth,module,width_mm,material", *rows)
        return built(catalogs=stock)

    plain, bossed = design(30), design(60)
    assert faults_of(asdict(bossed)) == []
    assert bossed.gearbox["envelope_mm"][1] == approx(plain.gearbox["envelope_mm"][1] + 30, abs=3)
    assert bossed.gearbox["masses_kg"]["wheels"] > 1.5 * plain.gearbox["masses_kg"]["wheels"]


def test_own_costs(tmp_path):
    """Wheels are priced as solid blanks, so the shafts' lengths in them are not priced again."""
    rows = "item,each,per_kg", "stage,100,2", "shaft,7,3", "bearing,5,11", "housing,40,13"
    design = built(catalogs=own_catalog(tmp_path, "costs", *rows))
    steel, borne, cast = map(design.gearbox["masses_kg"].get, ("shafts", "bearings", "housing"))
    seats = [joint for shaft in design.gearbox["shafts"] for joint in shaft["joints"] if joint["stage"]]
    steel -= sum(7.85e-6 * math.pi / 4 * seat["diameter_mm"] ** 2 * seat["length_mm"] for seat in seats)
    by_mass = 2 * design.stages[0].mass_kg + 3 * steel + 11 * borne + 13 * cast
    assert design.cost == approx(100 + 2 * 7 + 4 * 5 + 40 + by_mass, rel=1e-4)
    with pytest.raises(optidrive.InputError, match='no row has the item "housing"'):
        checked(catalogs=own_catalog(tmp_path, "costs", *rows[:-1]))


def test_a_coupling_between_two_stages_is_marked():
    coupling = {"kind": "fluid_coupling", "bore": 25, "circuit_diameter": 500}
    for stages, marked in (((SPUR, coupling, SPUR), True), ((coupling, SPUR), False)):
        assert any("between two stages" in note for note in checked(*stages).assumptions) == marked
