"""bladefatigue rotor: the sheet, its JSON, its plots and its messages."""

import json
import math
import re

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue import InputError
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.rotor import calculate, read_rotor, rotor_record
from bladefatigue.rotor.sheet import SHOWN
from tests.rotor.rotors import EXAMPLES, example, write

CALCULATOR = {
    "pi": math.pi,
    "sqrt": math.sqrt,
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "arcsin": lambda value: math.degrees(math.asin(value)),
}
SPECTRUM = {"reference_cycles": 1e7, "m": 5, "levels": [{"wind": 6, "time": "1 year"}]}
OTHER_SPOTS = {
    "strip": {"load": "blade", "section": {"width": 0.06, "thickness": 0.006}, "detail": "notch", "spectrum": SPECTRUM},
    "pipe": {"load": "blade", "radius": 0.6, "section": {"diameter": 0.03, "wall": 0.003}, "detail": "weld"},
    "shaft": {"moment_range": 90, "section": {"diameter": 0.025}, "admissible_range": 1e8},
    "bolt": {"force_range": 900, "section": {"diameter": 0.008}, "detail": "cut_thread"},
    "tie": {"force_range": 900, "section": {"width": 0.02, "thickness": 0.003}, "detail": "plain"},
}
OTHER_PATHS = {
    "spots": OTHER_SPOTS,
    "yaw__rate": 0.05,
    "connection__thrust_radius": None,
    "connection__section": {"diameter": 0.02, "wall": 0.002},
    "gyroscopic": {"radius": 0.2},
}


@pytest.mark.parametrize(("name", "changes"), [*((name, {}) for name in EXAMPLES), ("virya_2_8b4", OTHER_PATHS)])
def test_every_line_of_the_sheet_can_be_followed_on_a_calculator(cli, tmp_path, name, changes):
    sheet = cli("rotor", write(tmp_path, name, **changes)).out
    lines = re.findall(r"^ +(= .*) = (\S+) ?(.*)$", sheet, re.MULTILINE)
    assert len(lines) >= 5
    for numbers, result, unit in lines:
        typed = eval(numbers[2:].replace("^", "**"), CALCULATOR.copy())
        assert typed * SHOWN.get(unit, 1) == pytest.approx(float(result), rel=3e-3), numbers


def test_json_is_strict_and_in_si(cli):
    outcome = cli("rotor", example("virya_3b3"), "--json")
    found = json.loads(outcome.out, parse_constant=pytest.fail)
    assert list(found) == ["name", "layout", "start", "performance", "connection", "notes"]
    assert found["connection"]["highest_stress"] == pytest.approx(123e6, rel=0.01)
    assert found["layout"]["stations"][-1]["blade_angle_deg"] is None
    assert "locked_thrust_radius" in outcome.err


def test_plots(cli, tmp_path):
    layout = {"tip_speed_ratio": 6, "wind": 5, "stations": {"$\\bad$": {"radius": 1}}}
    path = write(tmp_path, "composite", name="$\\nomath$ \x1b[31m", layout=layout)
    outcome = cli("rotor", path, "--plots", tmp_path / "new" / "plots")
    files = sorted((tmp_path / "new" / "plots").iterdir())
    assert [file.stem for file in files] == ["gyroscopic", "gyroscopic_sweeps", "layout", "output", "performance"]
    assert all(file.read_bytes().startswith(b"\x89PNG") for file in files)
    assert outcome.status == 0 and "\x1b" not in outcome.out
    assert cli("rotor", path, "--plots", path).status == 2


@pytest.mark.parametrize("block", ["layout", "start", "performance", "connection"])
def test_each_block_works_without_the_others(cli, tmp_path, block):
    others = dict.fromkeys({"layout", "start", "performance", "connection"} - {block})
    found = json.loads(cli("rotor", write(tmp_path, "virya_3b3", **others), "--json").out)
    assert list(found) == ["name", block, "notes"]


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("virya_3b3", {"conection": {}}, "Did you mean 'connection'?"),
        ("virya_3b3", {"radius": 1500}, "(radius): found '1500'"),
        ("virya_3b3", {"blade__chord": 150}, "(blade.chord): 150 m is more than the rotor's radius"),
        ("virya_3b3", {"blade__chord": "150 kg"}, "(blade.chord): the unit 'kg' does not fit"),
        ("virya_3b3", {"blade__effective_length": 1.45}, "more than the blade's length"),
        ("virya_3b3", {"blade__parts__blade__between": [0, 1]}, "no part reaches the tip"),
        ("virya_3b3", {"connection__allowable_stress": 230}, "230 Pa is too small"),
        ("virya_3b3", {"connection__section": {"width": 0.1}}, "no known shape"),
        ("virya_3b3", {"connection__section": {"area": 1e-4}}, "does not fit here"),
        ("virya_3b3", {"connection__flexible_to": 0.02}, "flexible length must end"),
        ("virya_3b3", {"rated": {"wind": 9.5, "rotor_speed": 360}}, "A bare number is in rad/s"),
        ("virya_3b3", {"rated__rotor_speed": "360 rpm"}, "Keep one of them"),
        ("virya_3b3", {"yaw": None}, "'yaw' is missing"),
        ("virya_3b3", {"safety_system": [[7, 5], [9, 30]]}, "starts to turn"),
        ("virya_3b3", {"performance__power_coefficient": [[0.16, 3.5], [0.4, 6.5]]}, "more than a rotor can have"),
        ("virya_3b3", {"performance__winds": [7, 8, 9, 5]}, "write decimal points"),
        ("virya_3b3", {"start__lift_coefficient": None}, "'start.lift_coefficient' is missing"),
        ("windpump", {"pump": None}, "'pump' is missing"),
        ("windpump", {"pump__piston": {"diameter": 108}}, "(pump.piston): 108 m is more"),
        ("windpump", {"blade__parts__spar__centre": 0.5}, "middle third"),
        ("windpump", {"spots": None, "pump": None}, "nothing to calculate"),
        ("windpump", {"load_cases": {}}, "this is a job"),
        ("gyroscopic", {"yaw__rate": 0}, "without yaw"),
        ("gyroscopic", {"gyroscopic__radius": 3.162}, "not less than the rotor's radius"),
        ("gyroscopic", {"blade__chord": None}, "takes its size from 'blade.chord'"),
    ],
)
def test_bad_input_is_named(cli, tmp_path, name, changes, words):
    outcome = cli("rotor", write(tmp_path, name, **changes))
    assert (outcome.status, outcome.out) == (2, "")
    assert "rotor.yaml" in outcome.err and words in outcome.err


def keys_of(data, above=""):
    for key, value in data.items():
        yield above + key
        if isinstance(value, dict):
            yield from keys_of(value, f"{above}{key}__")


PLACES = [(name, key) for name in EXAMPLES for key in keys_of(read_yaml(example(name))[0])]
SLIPS = [None, 0, -1, 1e-6, 0.5, 1, 1e6, "text", "3 kg", [], [1, 2], [[1, 2]], [[0, 0], [1, 0]], {}, True]


@pytest.mark.filterwarnings("error")
@settings(max_examples=80)
@given(st.sampled_from(PLACES), st.sampled_from(SLIPS))
def test_any_slip_ends_in_a_result_or_our_own_error(tmp_path_factory, place, slip):
    path = write(tmp_path_factory.mktemp("slip"), place[0], **{place[1]: slip})
    try:
        rotor = read_rotor(path)
        assert calculate(rotor).text()
        assert math.isfinite(rotor_record(rotor, 8.0, {"root": (0.0, 0.0)}, False).loads["root"].sum())
    except InputError as error:
        assert all("rotor.yaml" in problem for problem in error.problems)


def test_the_manuals_snippets_work(cli, tmp_path, repository):
    manual = (repository / "docs" / "rotor.md").read_text(encoding="utf-8")
    shortest, spectrum, _ = (yaml.safe_load(text) for text in re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL))
    assert re.search(r"tie rod +26\.5 +30\.0 +- +1\.13 +passes", cli("rotor", write(tmp_path, shortest)).out)
    path = write(tmp_path, "windpump", **{"spots__pump rod coupling__spectrum": spectrum["spectrum"]})
    assert "FAILS" in cli("rotor", path).out
