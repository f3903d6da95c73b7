"""The compiled bounds are the plain ones: the same formulas and the same slack, so they round outwards alike."""

import os
import subprocess
import sys
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import optidrive
from optidrive.drivetrain.topology import StagePosition
from optidrive.interval import ROUNDING_SLACK, Interval
from optidrive.optimisers import threads
from optidrive.optimisers.branch_and_bound.bounding import Bounder, cheap_bounds, keep_all
from optidrive.optimisers.branch_and_bound.boxes import Boxes
from optidrive.optimisers.branch_and_bound.partition import Partition
from optidrive.optimisers.branch_and_bound.search import search
from optidrive.optimisers.compiled.program import Program, Rows
from optidrive.relaxation.relaxation import Relaxation
from optidrive.stages.checks import may_pass
from optidrive.stages.option_table import Columns
from optidrive.stages.registry import KIND_NAMES
from optidrive.traced import Operation, Tables, Trace, look_up
from tests.random_studies import mixed_study, random_study
from tests.support import problem_of, small_space

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
COUNT = 700  # no whole number of blocks
KNOTS = np.array([-3.0, 0.0, 1.0, 2.5, 40.0])
FORMULAS = {
    name: getattr(np, name)
    for name in "exp log log10 log1p expm1 sqrt cbrt floor ceil abs isnan sin cos tanh arctan arcsin arccos".split()  # noqa: SIM905
} | {
    "powers": lambda x: abs(x) ** 0.3 + x**2 + 2 ** np.clip(x, -9, 9),
    "extremes": lambda x: np.maximum(x, 1 / x) - np.minimum(x, 3) + np.minimum(x, x * x),
    "of numbers": lambda x: np.fmax(x, -2) + np.fmin(x, 5),
    "where": lambda x: np.where((x > 1) & ~(x >= 2.5) | (x == -3), x, -1),
    "left": lambda x: look_up(np.arange(6.0) ** 2, np.searchsorted(KNOTS, x)),
    "right": lambda x: np.searchsorted(KNOTS, x, "right"),
    "interp": lambda x: np.interp(np.fmax(x, -9), KNOTS, [4, 1, 2, 7, 3]),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_each_operation_is_numpys_to_a_few_roundings(name):
    random = np.random.default_rng(0)
    ends = [0, np.inf, -np.inf, np.nan, 1e-42, *KNOTS]
    values = np.concatenate([ends, random.uniform(-4, 4, COUNT), np.exp(random.uniform(-30, 4.4, COUNT))])
    values, trace = values.astype(np.float32), Trace(Tables())
    program = Program(trace, [FORMULAS[name](trace.record(Operation.INPUT, False))])
    none = Rows(np.zeros(1, np.float32), np.zeros(len(values), np.int32))
    (found,) = program(none, none, values[None], np.arange(len(values), dtype=np.int32))
    np.testing.assert_allclose(found, FORMULAS[name](values).astype(np.float32), rtol=4e-6, atol=1e-12)


def assert_compiled_equals_plain(relaxation, *places):
    random, bounder, compared = np.random.default_rng(1), Bounder(), 0
    partitions = [Partition(*own) for own in list(enumerate(relaxation.problem.sets))[:3]]
    for partition, place in product(partitions, places):
        options = partition.options
        trees = partition.shapes, partition.sizes
        for level in (1, 4, 6):
            depths = tuple(tree.depth_at(level) for tree in trees)
            groups = [
                random.integers(tree.counts[d], size=COUNT) for tree, d in zip(trees, depths, strict=True)
            ]
            least = np.array(
                [np.exp(random.uniform(0, 2, COUNT)), random.uniform(0, 0.1, COUNT), np.full(COUNT, 20)]
            )
            loads = np.stack([least, least * (1 + 0.64 / 2**level)], 1).reshape(6, -1).astype(np.float32)

            def column(name, trees=trees, groups=groups, depths=depths, options=options):
                side = name not in options.shapes
                return trees[side].column(name, groups[side], depths[side])

            stage = relaxation.problem.rate_stage(
                options, Columns(column), place, *map(Interval, loads[::2], loads[1::2])
            )
            passing, *plain = (np.broadcast_to(own, COUNT) for own in cheap_bounds(relaxation, stage, COUNT))
            passing = passing & may_pass([*relaxation.prefilters(stage), *relaxation.checks(stage)], COUNT)
            boxes, every = (
                Boxes.of(partition, level, depths, *groups, 0 * groups[0]),
                np.arange(COUNT, dtype=np.int32),
            )
            bounded, alive = bounder.bound(relaxation, place, boxes, loads, every, keep_all)
            assert np.isin(np.flatnonzero(passing), alive).all() and len(alive) <= 1.02 * passing.sum() + 1
            for own, expected in zip([*bounded.scores, *bounded.log_loss], plain, strict=True):
                scale = np.abs(expected[alive]) + np.median(np.abs(expected))
                assert (np.abs(own - expected[alive]) <= ROUNDING_SLACK / 5 * scale + 1e-6).all()
            compared += len(alive)
    assert compared > 50


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_every_kind(kind):
    assert_compiled_equals_plain(Relaxation(problem_of(small_space(kind))), StagePosition(1, 3))


@pytest.mark.parametrize("kind", ["helical", "planetary", "worm", "chain"])
@pytest.mark.parametrize("load", ["power", "output_power"])
def test_in_a_gearbox_under_a_spectrum(kind, load):
    study = mixed_study("spur", kind, power="10 W")
    study["duty"][load] = study["duty"].pop("power")
    study["duty"]["spectrum"] = [{"share": 0.2, "torque": "130 %"}, {"share": 0.8, "torque": "50 %"}]
    assert_compiled_equals_plain(Relaxation(problem_of(study)).branches()[0], StagePosition(1, 2))


@pytest.mark.parametrize("load", ["power", "output_power"])
def test_positions_that_share_a_trace_keep_their_own_rules(load):
    study = mixed_study("helical", power="10 W") | {"objectives": ["mass", "efficiency"]}
    study["duty"][load] = study["duty"].pop("power")
    study["layout"] = {"kinds": ["helical"], "max_stages": 4}
    study["limits"] = {"stage_centre_distance": {"2": {"min": 10, "max": 60}}}
    places = [StagePosition(number, count) for count in (4, 2) for number in range(count)]
    assert_compiled_equals_plain(Relaxation(problem_of(study)).branches()[0], *places)


def test_under_a_screws_thrust():
    duty = {"force": "1 kN", "linear_speed": "50 mm/s", "stroke": "100 mm", "input_speed": 900}
    problem = problem_of(
        mixed_study("spur", power="10 W") | {"duty": duty, "layout": {"sequence": ["spur", "ball_screw"]}}
    )
    parts = Relaxation(problem).branches()[0].by_output_force([problem.sets[:1], problem.sets[-1:]])
    assert len(parts) == 3
    for part, _ in parts:
        assert_compiled_equals_plain(
            replace(part, problem=replace(problem, sets=problem.sets[:1])), StagePosition(0, 2)
        )


@pytest.mark.parametrize("scope", ["elements", "gearbox"])
def test_the_result_does_not_depend_on_the_threads(scope, monkeypatch):
    monkeypatch.setattr("optidrive.optimisers.branch_and_bound.boxes.CHUNK", 300)
    problem, found = problem_of(random_study(1, "iso6336", stages=3) | {"scope": scope}), []
    for cores in (1, 4):
        monkeypatch.setattr(threads, "usable_cores", lambda cores=cores: cores)
        outcome = search(problem, 0.01)
        found.append(([train.tolist() for train in outcome.trains], *outcome[1:]))
    assert found[0] == found[1] and found[0][0]


def test_a_study_and_a_sweep_limit_the_threads(monkeypatch):
    counts, real = [], threads.Threads
    monkeypatch.setattr(threads, "usable_cores", lambda: 6)
    monkeypatch.setattr(threads, "Threads", lambda count: counts.append(count) or real(count))
    optidrive.solve(random_study(0))
    optidrive.solve(random_study(0) | {"search": {"threads": 2}})
    with threads.at_most_threads(1):
        optidrive.solve(random_study(0) | {"search": {"threads": 2}})
    assert counts == [6, 2, 1]


def test_a_caller_sees_the_front_grow_and_the_gap_fall():
    states = []
    result = optidrive.solve(random_study(1, "iso6336", stages=3), progress=states.append)
    gaps = [state.gap for state in states if state.gap is not None]
    assert gaps == sorted(gaps, reverse=True) and gaps[0] > result.gap
    assert states[0].front == [] and states[-1].designs == len(states[-1].front) > 0
    assert states[-1].front[0].keys() == {"volume_mm3", "efficiency"}


def run_python(code, **environment):
    return subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )


def test_a_check_loads_no_compiler():
    code = "import sys, optidrive; optidrive.check('studies/designs/helical-pair.toml'); print('numba' in sys.modules)"
    assert run_python(code).stdout == "False\n"


def test_a_kernel_works_and_is_announced_where_nothing_can_be_written():
    code = (
        "from optidrive.optimisers.compiled.jit import announcing, kernel\n"  # code from -c has no file to stand beside
        "with announcing(lambda: print('compiling')): print(kernel('i8(i8)')(lambda x: x + 1)(1))"
    )
    assert run_python(code).stdout == "compiling\n2\n"
