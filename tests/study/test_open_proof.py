"""A search whose proof may stay open says so before it starts."""

import pytest

import optidrive
from optidrive.diagnosis.open_proof import open_proof_note
from tests.support import problem_of, small_space

DUTY = {"power": "3 kW", "input_speed": 1450, "ratio": 35}
SCREW = {"force": "4 kN", "linear_speed": "25 mm/s", "stroke": "600 mm", "input_speed": 1400}
COAXIAL = {"duty": DUTY, "layout": {"kinds": ["spur"]}, "limits": {"coaxial": True}}
FIVE_STAGES = {"duty": DUTY, "layout": {"kinds": ["spur"], "max_stages": 5}}


@pytest.mark.parametrize(
    ("study", "why"),
    [
        (FIVE_STAGES, "5 stages may"),
        ({"duty": DUTY, "layout": {"kinds": ["spur", "worm"]}}, "3 stages of unlike kinds"),
        ({"duty": SCREW, "layout": {"kinds": ["spur"]}}, "a screw's thrust"),
        (COAXIAL, "out of line"),
        (COAXIAL | {"duty": DUTY | {"input_speed": 40, "ratio": 1 / 35}}, "out of line"),
        (COAXIAL | {"duty": DUTY | {"ratio": 20}, "layout": {"sequence": ["spur"] * 3}}, "out of line"),
    ],
)
def test_the_note_names_the_cause_and_is_not_given_once_its_advice_is_taken(study, why):
    problem = problem_of(study)
    assert why in open_proof_note(problem, 0.02)
    assert open_proof_note(problem, 0.2) is None
    assert open_proof_note(problem_of(study | {"scope": "elements"}), 0.02) is None


@pytest.mark.parametrize(
    "study",
    [
        {"duty": DUTY, "layout": {"kinds": ["spur"], "max_stages": 4}},
        {"duty": DUTY, "layout": {"kinds": ["planetary"]}, "limits": {"coaxial": True}},
        COAXIAL | {"duty": DUTY | {"ratio": 16}},
        {"duty": DUTY, "layout": {"sequence": ["v_belt", "spur", "spur"]}},
        {"duty": DUTY, "layout": {"kinds": ["spur", "bevel"], "max_stages": 2}},
        {"duty": SCREW, "layout": {"sequence": ["spur", "spur", "rack"]}},
        small_space("spur") | {"scope": "gearbox", "layout": FIVE_STAGES["layout"]},
    ],
)
def test_a_study_that_should_end_proven_gets_none(study):
    assert open_proof_note(problem_of(study), 0.02) is None


def test_it_is_logged_before_the_search(caplog):
    def stop(state):
        if state.activity == "Searching":
            raise KeyboardInterrupt

    assert optidrive.solve(FIVE_STAGES, progress=stop).designs == []
    assert "note: a gearbox with 5 stages may stay unproven" in caplog.text
