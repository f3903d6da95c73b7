"""What the search takes from one stage is never more than the whole train has, nor stricter than its checks."""

from dataclasses import replace

import numpy as np
import pytest

from optidrive.drivetrain.gearbox.heat import STILL_AIR
from optidrive.drivetrain.packaging import Packaging
from optidrive.drivetrain.problem import SET
from optidrive.drivetrain.topology import StagePosition, state_of
from optidrive.interval import Interval
from optidrive.optimisers.branch_and_bound.bounding import cheap_bounds
from optidrive.optimisers.branch_and_bound.search import search
from optidrive.relaxation.relaxation import Relaxation
from optidrive.relaxation.train_bounds import train_bounds
from optidrive.stages.option_table import length
from optidrive.stages.registry import ROTARY_KINDS
from tests.random_studies import mixed_study, random_study
from tests.stages.test_every_kind import assert_bounds_hold
from tests.support import assert_search_equals_brute_force, problem_of

FIGURES = {"objectives": ["mass", "efficiency", "envelope"], "limits": {"max_cost": 1e9}}
SPECTRUM = [
    {"share": 0.2, "torque": "130 %", "speed": "60 %"},
    {"share": 0.8, "torque": "30 %", "speed": "200 %"},
]
VARYING = {"spectrum": SPECTRUM, "peak_torque": "200 %"}
SLACK = 1 + 1e-9
TRAINS = 300

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
every_kind = pytest.mark.parametrize("kind", ROTARY_KINDS)


def boxed(*kinds, power, **duty):
    study = mixed_study(*kinds, power=power) | FIGURES
    return problem_of(study | {"duty": study["duty"] | duty})


def from_output(problem):
    duty, layout = replace(problem.duty, given="output_power"), replace(problem.topology, from_output=True)
    return replace(problem, duty=duty, topology=layout)


def random_trains(problem):
    """Of the longest length, of any ratio, and of one draw of option sets."""
    random, count, stages = np.random.default_rng(0), max(problem.topology.stage_counts), []
    for number in range(count):
        kinds = problem.topology.sequence.kinds_at(number, count)
        index = random.choice([i for i, options in enumerate(problem.sets) if options.kind in kinds])
        tables = problem.sets[index].shapes, problem.sets[index].sizes
        stages.append([np.full(TRAINS, index), *(random.integers(length(t), size=TRAINS) for t in tables)])
    return np.transpose(stages, (2, 0, 1))


def held_by(relaxation, stages, scores):
    """The trains that a relaxation keeps, with lower bounds that are not above their scores."""
    most = np.ones((len(relaxation.tracked), scores.shape[1]))  # the limit of each surrogate constraint
    most[: len(scores)] = scores
    most = most[relaxation.stands_for]
    bounds, held = np.zeros_like(most), np.ones(scores.shape[1], bool)
    for stage in stages:
        housing = relaxation.housing(stage)
        held &= relaxation.admits(stage, len(held), housing)
        least = relaxation.lower_bounds(stage, housing)
        for bound, metric, own in zip(bounds, relaxation.tracked, least, strict=True):
            bound[:] = np.maximum(bound, own) if metric.largest else bound + own
    return held & (bounds <= most * SLACK).all(axis=0)


def held_as_trains(relaxation, trains, scores):
    bounds, admitted = train_bounds(relaxation, trains)
    return admitted & (bounds <= scores * SLACK).all(axis=0)


def by_output_force(relaxation, sets):
    return [part for part, _ in relaxation.by_output_force(sets)] or [relaxation]


def assert_no_train_is_lost(problem, level=0):
    """However finely the search splits, some part keeps each passing train. Returns those trains."""
    trains = random_trains(problem)
    scores, passing = problem.evaluate(trains)
    trains, scores = trains[passing], scores[:, passing]
    assert len(trains) > 3
    sets, stages = [problem.sets[i] for i in trains[0, :, SET]], [s for _, s in problem.stages_of(trains)]
    state = state_of(options.traits for options in sets)
    whole = [
        part for own in Relaxation(problem).branches() for part in own.split(level) if part.accepts(state)
    ]
    housed = [part for own in whole for part, _ in own.by_housing([[options] for options in sets])]
    cooled = [part.tangent_at(trains[0]) for own in housed for part in own.by_cooling()]
    left = [[options] for options in sets]
    held = [part.tangent_at(trains[0]) for own in cooled for part in by_output_force(own, left)]
    for parts in (whole, housed, [part.tangent_at(*trains[-4:]) for part in housed], cooled, held):
        kept = [held_by(part, stages, scores) & held_as_trains(part, trains, scores) for part in parts]
        assert np.any(kept, axis=0).all()
    return trains


def with_tight_room(problem, trains, cooling):
    """An envelope that a part of these trains just meet, and an oil temperature at which half of them need a fan."""
    built = [rating.gearbox for _, rating in problem.rate_batches(trains)]
    sides = np.hstack([gearbox.corners.sides for gearbox in built])
    rise = np.median(np.hstack([gearbox.heat.temperature_with(STILL_AIR) - 20 for gearbox in built]))
    oil = {"ambient_temperature": 20, "max_oil_temperature": 20 + max(rise, 0.01) / (1 + (cooling != "fan"))}
    gearbox = replace(problem.gearbox, keys=problem.gearbox.keys.model_copy(update=oil))
    room = Packaging(envelope=tuple(np.quantile(sides, 0.9, axis=1)), cooling=cooling)
    return replace(problem, gearbox=gearbox, packaging=room)


@every_kind
@pytest.mark.parametrize(
    ("kinds", "cooling"), [("{}", "fan"), ("{} spur", "circulation"), ("spur {} bevel", "fan")]
)
def test_bounds_of_single_options(kind, kinds, cooling):
    problem = boxed(
        *kinds.format(kind).split(), power="100 W" if "belt" in kind or "stepped" in kind else "10 W"
    )
    assert_no_train_is_lost(with_tight_room(problem, assert_no_train_is_lost(problem), cooling))


@pytest.mark.parametrize("kinds", ["helical spur helical", "bevel helical spur", "spur spur spur spur"])
@pytest.mark.parametrize("power", ["20 W", "1 kW"])
def test_bounds_of_a_shared_box(kinds, power):
    problem = boxed(*kinds.split(), power=power if kinds.count(" ") < 3 else "20 W")
    assert_no_train_is_lost(with_tight_room(problem, assert_no_train_is_lost(problem), "circulation"))


@pytest.mark.parametrize("kind", ["worm", "planetary", "timing_belt"])
def test_bounds_of_a_shared_box_after_another_enclosure(kind):
    assert_no_train_is_lost(boxed(kind, "helical", "spur", power="100 W" if "belt" in kind else "20 W"))


@pytest.mark.parametrize("kind", ["elastic_coupling", "fluid_coupling"])
def test_bounds_with_a_coupling_between_two_stages(kind):
    study = mixed_study("spur", "spur", power="300 W") | FIGURES
    assert_no_train_is_lost(problem_of(study | {"layout": {"sequence": ["spur", kind, "spur"]}}))


OUTPUTS = {
    "lead_screw": {"diameters": [20, 24]},
    "ball_screw": {"diameters": [20, 25]},
    "rack": {"modules": [0.5, 2], "pinion_teeth": [18], "width_factors": [12]},
}


def under_a_screw(*kinds, force, screw="lead_screw", **duty):
    study = mixed_study(*kinds, power="10 W") | FIGURES
    study["layout"] = {"sequence": [*kinds, screw]}
    study["duty"] = {"force": force, "linear_speed": "8 mm/s", "stroke": "100 mm", "input_speed": 900} | duty
    return problem_of(study | {screw: OUTPUTS[screw]})


@pytest.mark.parametrize("kinds", ["helical", "spur helical", "planetary", "internal", "worm", "chain"])
@pytest.mark.parametrize("varying", [False, True])
def test_bounds_under_a_screws_thrust(kinds, varying):
    problem = under_a_screw(*kinds.split(), force="1500 N", screw="ball_screw", **VARYING if varying else {})
    assert_no_train_is_lost(with_tight_room(problem, assert_no_train_is_lost(problem), "fan"))


def bounds_of_boxes(relaxation, trains):
    """[metric, train] as the search finds them: each stage over the losses that it is handed."""
    problem, totals, count = relaxation.problem, 0.0, len(trains)
    handed = np.zeros((2, count))
    for _, exact in problem.stages_of(trains):
        before, _, overall = exact.neighbours
        loads = before, Interval(*handed), overall
        stage = problem.rate_stage(exact.options, exact.columns, exact.position, *loads)
        found = np.array([np.broadcast_to(own, count) for own in cheap_bounds(relaxation, stage, count)])
        totals = totals + found[1 : 1 + len(problem.metrics)]
        handed = handed if relaxation.separable else handed + found[-2:]
    return totals


@pytest.mark.parametrize("kinds", ["helical", "spur helical", "planetary", "worm spur"])
@pytest.mark.parametrize(("output", "force", "speed"), [("ball_screw", "3 kN", 8), ("rack", "300 N", 40)])
def test_the_bound_on_the_loss_counts_the_friction_of_the_outputs_force(kinds, output, force, speed):
    problem = under_a_screw(*kinds.split(), force=force, screw=output, linear_speed=f"{speed} mm/s")
    trains = random_trains(problem)
    scores, passing = problem.evaluate(trains)
    trains, scores, whole = trains[passing], scores[:, passing], Relaxation(problem).branches()[0]
    parts = by_output_force(whole, [[problem.sets[i]] for i in trains[0, :, SET]])
    bounds = np.array([bounds_of_boxes(part, trains)[:2] for part in parts])
    held = (bounds <= scores[:2] * SLACK).all(axis=1)
    assert len(trains) > 3 and held.any(axis=0).all()
    closest = np.where(held, bounds[:, 1], 0).max(axis=0)
    assert np.median((scores[1] - closest) / (scores[1] - bounds_of_boxes(whole, trains)[1])) < 0.9


@pytest.mark.parametrize("motor", [False, True])
def test_the_search_under_a_screws_thrust_equals_brute_force(motor):
    study = mixed_study("spur", power="10 W") | {"objectives": ["mass", "efficiency"]}
    duty = {"force": "3 kN", "linear_speed": "40 mm/s", "stroke": "100 mm", "tolerance": "10 %"}
    study["duty"] = duty | ({"motor": "iec", "motor_poles": 6} if motor else {"input_speed": 900})
    study |= {"layout": {"sequence": ["spur", "ball_screw"]}, "ball_screw": {"diameters": [20, 25]}}
    assert assert_search_equals_brute_force(study) > 10


def test_racks_and_screws_are_searched_apart_and_none_is_lost():
    study = mixed_study("spur", power="10 W") | {"objectives": ["mass", "efficiency"]} | OUTPUTS
    study["duty"] = {"force": "40 N", "linear_speed": "300 mm/s", "stroke": "100 mm", "input_speed": 900}
    study["duty"]["tolerance"], study["ball_screw"] = "40 %", {"diameters": [40, 50]}
    study["layout"] = {"kinds": ["spur", "rack", "ball_screw"], "min_stages": 2, "max_stages": 2}
    problem = problem_of(study)
    sets = [[own for own in problem.sets if own.traits.outside == last] for last in (False, True)]
    parts = Relaxation(problem).branches()[0].by_output_force(sets)
    for part, kept in parts:
        kinds = {own.kind for own, keep in zip(sets[1], kept[1], strict=True) if keep}
        assert kinds == {"ball_screw" if part.boxes.thrust else "rack"} and all(kept[0])
    racks = assert_search_equals_brute_force(study | {"layout": {"sequence": ["spur", "rack"]}})
    assert len(parts) == 4 and assert_search_equals_brute_force(study) > racks > 0


def shortfalls(problem, trains):
    """[objective, train]: exact scores over the bounds of the closest part that holds the train, less one."""
    found = []
    for train in trains:
        sets, stages = [[problem.sets[i]] for i in train[:, SET]], problem.stages_of_one(train)
        scores = problem.evaluate(train[None])[0]
        housed = [part for part, _ in Relaxation(problem).branches()[0].by_housing(sets)]
        parts = [part.tangent_at(train) for own in housed for part in by_output_force(own, sets)]
        bounds = [
            bounds_of_boxes(part, train[None])[:2, 0]
            for part in parts
            if held_by(part, stages, scores) and held_as_trains(part, train[None], scores)
        ]
        found.append(scores[:2, 0] / np.max(bounds, axis=0) - 1)
    return np.transpose(found)


@pytest.mark.parametrize(
    ("duty", "sequence", "most"),
    [
        ({"power": "5 kW", "ratio": 12}, ["helical", "helical"], (0.01, 0.004)),
        ({"power": "5 kW", "ratio": 20}, ["v_belt", "helical", "helical"], (0.015, 0.03)),
        (
            {"force": "4 kN", "linear_speed": "25 mm/s", "stroke": "600 mm"},
            ["helical", "helical", "ball_screw"],
            (0.05, 0.1),
        ),
    ],
)
def test_the_bounds_of_good_trains_are_true_and_close(duty, sequence, most):
    """Random trains lie far above their bounds, so only good ones show a bound that is a little too high."""
    teeth = {"profile_shifts": [0.25], "helix_angles": [15], "pinion_teeth": [19, 23, 29]}
    study = {"duty": duty | {"input_speed": 1450}, "layout": {"sequence": sequence}, "helical": teeth}
    problem = problem_of(study)
    found = shortfalls(problem, search(problem, 0.15).trains)
    assert found.shape[1] > 1 and (found > -1e-9).all() and (np.median(found, axis=1) < most).all()


@pytest.mark.parametrize(
    ("ratio", "stages", "more"),
    [
        (30, 3, {}),
        (30, 3, {"limits": {"coaxial": True}}),
        (60, 4, {"gearbox": {"arrangement": "folded"}}),
        (1 / 8, 3, {"gearbox": {"arrangement": "folded"}}),
    ],
)
def test_a_whole_train_is_bounded_closely_however_its_shafts_stand(ratio, stages, more):
    teeth = {"profile_shifts": [0.25], "helix_angles": [15], "pinion_teeth": [19, 23, 29]}
    duty = {"power": "3 kW", "input_speed": 1450 * min(ratio, 1), "ratio": ratio}
    problem = problem_of(
        {"duty": duty, "layout": {"sequence": ["helical"] * stages}, "helical": teeth} | more
    )
    trains = np.array(search(problem, 0.5).trains)
    scores, sets = problem.evaluate(trains)[0], [[problem.sets[i]] for i in trains[0, :, SET]]
    state = state_of(options.traits for (options,) in sets)
    whole = next(part for part in Relaxation(problem).branches() if part.accepts(state))
    masses = np.array([train_bounds(part, trains)[0][0] for part, _ in whole.by_housing(sets)])
    closest = np.where(masses <= scores[0], masses, 0).max(axis=0)
    assert closest.all() and np.median(scores[0] / closest) < 1.04


@every_kind
def test_bounds_under_a_spectrum_given_at_the_output(kind):
    assert_no_train_is_lost(from_output(boxed("helical", kind, power="10 W", **VARYING)))


@pytest.mark.parametrize("rating", ["beam", "iso6336"])
def test_bounds_of_an_increaser_in_narrow_subproblems(rating):
    study = random_study(2, rating, "increaser") | {"scope": "gearbox"} | FIGURES
    assert_no_train_is_lost(problem_of(study), level=3)


@pytest.mark.parametrize("distance", [{"min": 5, "max": 60}, 150, {"min": 200, "max": 400}])
def test_bounds_with_an_overall_distance(distance):
    study = mixed_study("spur", "helical", "spur", power="10 W") | FIGURES
    assert_no_train_is_lost(problem_of(study | {"limits": {"centre_distance": distance}}))


@pytest.mark.parametrize("more", [{}, {"objectives": ["diameter", "mass"]}])
def test_bounds_of_a_folded_box(more):
    study = mixed_study("spur", "helical", "spur", power="100 W") | FIGURES | more
    assert_no_train_is_lost(problem_of(study | {"gearbox": {"arrangement": "folded"}}))


def test_bounds_where_the_shafts_of_a_catalog_end(tmp_path):
    path = tmp_path / "shafts.csv"
    path.write_text("diameter_mm\n10\n15\n20\n25\n30\n35.5\n")
    study = mixed_study("spur", power="3 kW") | {"catalogs": {"shafts": str(path)}}
    assert_no_train_is_lost(problem_of(study))


def test_bounds_when_every_step_is_slower_than_the_nominal():
    slow = [{"share": 1, "speed": "1 %"}]
    assert_no_train_is_lost(boxed("spur", power="300 kW", input_speed=145_000, spectrum=slow))


@every_kind
@pytest.mark.parametrize("varying", [False, True])
def test_bounds_of_intervals(kind, varying):
    problem = boxed(kind, power="10 W", **(VARYING | {"input_speed": 200} if varying else {}))
    problem = replace(problem, packaging=Packaging(envelope=(900, 300, 600), cooling="fan"))
    line = problem.topology.sequence._replace(head=(), body=(kind,))
    problem = replace(problem, sets=problem.sets[:1], topology=replace(problem.topology, sequence=line))
    branches = Relaxation(from_output(problem) if varying else problem).branches()
    position = StagePosition(1, 3) if varying else StagePosition(0, 1)
    housed, _ = branches[problem.sets[0].traits.angled].by_housing([problem.sets] * position.stages)[0]
    assert_bounds_hold(housed.by_cooling()[-1], 1, position)


@pytest.mark.parametrize("number", range(3))
@pytest.mark.parametrize("webs", [False, True])
def test_bounds_of_intervals_in_a_shared_box(number, webs):
    problem = boxed("helical", "helical", "helical", power="20 W")
    problem = replace(problem, packaging=Packaging(cooling="circulation"))
    housed, _ = Relaxation(problem).branches()[0].by_housing([problem.sets[:1]] * 3)[webs]
    for part in housed.by_cooling()[1:]:
        assert_bounds_hold(part.tangent_at(random_trains(problem)[0]), 1, StagePosition(number, 3))
