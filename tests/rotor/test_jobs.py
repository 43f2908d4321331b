"""From a rotor file to a life: a pipe and a strip against lives worked by hand, and the composite example."""

import json
import math

import numpy as np
import pytest
import yaml

from bladefatigue.rotor import read_rotor
from bladefatigue.rotor.mass import mass_per_length
from tests.rotor.rotors import example, write

STEEL = {
    "E": "210 GPa",
    "nu": 0.3,
    "density": 7850,
    "fatigue": {
        "diagram": "sn_curve",
        "amplitude": "40 MPa",
        "cycles": 2e6,
        "m": 5,
        "factors": {"mean": 1, "amplitude": 1},
    },
}
# The rod of 6 kg turns at 25 rad/s and yaws at 0.4 rad/s. These are amplitudes at the rotor axis.
GYROSCOPIC, WEIGHT = 2 * 8 * 25 * 0.4, 6 * 9.81


def life_by_hand(amplitude):
    """One cycle to a revolution, while a Rayleigh wind with a mean of 6 m/s blows between 9 and 11 m/s."""
    share = math.exp(-math.pi / 4 * (9 / 6) ** 2) - math.exp(-math.pi / 4 * (11 / 6) ** 2)
    return 2e6 * (40e6 / amplitude) ** 5 / (share * 365 * 86400 * 25 / (2 * math.pi))


def run(cli, folder, section):
    write(folder, yaw={"rate": 0.4})
    job = {
        "design_life": "20 years",
        "wind": {"mean_speed": 6},
        "materials": {"steel": STEEL},
        "sections": {"spar": {"span": 0, **section}},
        "load_cases": {"running": {"kind": "production", "rotor": "rotor.yaml", "winds": [10]}},
    }
    (folder / "job.yaml").write_text(yaml.safe_dump(job))
    outcome = cli("run", folder / "job.yaml", "-o", folder / "results.h5", "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)["sections"]["spar"]


def test_a_pipe(cli, tmp_path):
    found = run(cli, tmp_path, {"outline": {"circle": 0.05}, "layup": [{"material": "steel", "thickness": 0.004}]})
    modulus, area = math.pi * (0.05**4 - 0.042**4) / (32 * 0.05), math.pi * (0.05**2 - 0.042**2) / 4
    # With the blade up, yaw presses it upwind and so compresses the upwind fibre, as its weight does.
    assert found["life_years"] == pytest.approx(life_by_hand(GYROSCOPIC / modulus + WEIGHT / area), rel=0.02)
    assert found["hot_spot"]["x"] == pytest.approx(-0.025, rel=0.01)


def test_a_twisted_strip(cli, tmp_path):
    corners = np.array([[-0.01, -0.04], [0.01, -0.04], [0.01, 0.04], [-0.01, 0.04]])
    found = run(cli, tmp_path, {"twist": 30, "polygon": {"material": "steel", "points": corners.tolist()}})
    sine, cosine = 0.5, math.sqrt(0.75)
    across, along = corners[:, 0] / (0.08 * 0.02**3 / 12), corners[:, 1] / (0.02 * 0.08**3 / 12)
    # A force stretches the side that it points away from. The chord's trailing edge is turned downwind.
    blade_up = GYROSCOPIC * (across * cosine + along * sine) - WEIGHT / (0.08 * 0.02)
    blade_level = WEIGHT * 1.0 * (along * cosine - across * sine)
    amplitudes = np.hypot(blade_up, blade_level)
    assert found["life_years"] == pytest.approx(life_by_hand(amplitudes.max()), rel=0.02)
    assert [found["hot_spot"]["x"], found["hot_spot"]["y"]] == pytest.approx(corners[amplitudes.argmax()], abs=1e-3)


def test_the_composite_blade_runs_to_a_life_and_a_report(cli, tmp_path):
    outcome = cli("run", example("composite_job"), "-o", tmp_path / "small.h5", "--json")
    sections = json.loads(outcome.out)["sections"]
    assert 20 < sections["root tube"]["life_years"] < sections["shell"]["life_years"] < math.inf
    assert sections["root tube"]["hot_spot"]["x"] < -0.019  # upwind, where thrust and centrifugal force both pull
    assert [(one["kind"], bool(one["accepted"])) for one in json.loads(outcome.out)["doubts"]] == [
        ("idealised_loads", True)
    ]
    assert cli("report", tmp_path / "small.h5", "-o", tmp_path / "small.html").status == 0
    page = (tmp_path / "small.html").read_text(encoding="utf-8")
    assert "root tube" in page and "They leave out turbulence" in page


def test_the_composite_examples_two_files_describe_one_blade(cli):
    sections = json.loads(cli("section", example("composite_job"), "--json").out)["sections"]
    rotor = read_rotor(example("composite"))
    for section in sections.values():
        expected = mass_per_length(rotor, rotor.hub_radius + section["span"])
        assert section["mass_per_length"] == pytest.approx(expected, rel=0.05)
