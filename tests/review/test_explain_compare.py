import json
import math
import shutil
from dataclasses import replace

import numpy as np
import pytest

import bladefatigue
from bladefatigue.results.places import ZONES, zones
from bladefatigue.results.wording import finding
from bladefatigue.review.explain import all_spots, governing_spot
from tests.full_job import DOLLARS, FORMULA, MARKUP
from tests.jobs import INERTIA, save, tube, tube_job, write_gusts, write_loads


def test_a_tube_under_a_square_wave_is_explained_as_by_hand(cli, tmp_path):
    """Fifty cycles of 4 ± 2 MN m in 100 s, in the one bin from 9 to 11 m/s."""
    write_loads(tmp_path / "w10_s1.csv", np.arange(101.0), My=4e6 + 2e6 * (-1) ** np.arange(101))
    results = bladefatigue.run(save(tmp_path, tube_job()))
    data = json.loads(cli("explain", results.path, "--json").out)

    amplitude = 2e6 * 1.0 / INERTIA
    allowed = ((500e6 - 1.5 * 2 * amplitude) / (2.0 * amplitude)) ** 10
    time_share = math.exp(-math.pi / 4 * 0.9**2) - math.exp(-math.pi / 4 * 1.1**2)
    [one_bin], [file], cycle = data["bins"], data["files"], data["cycles"][0]
    assert data["hot_spot"]["x"] == pytest.approx(1.0, rel=1e-3)  # My compresses the suction side
    assert one_bin["time_share"] == pytest.approx(time_share)
    assert file["weight"] == pytest.approx(20 * 365 * 86400 * time_share / 100)
    assert (cycle["amplitude"], cycle["mean"]) == pytest.approx((amplitude, -2 * amplitude), rel=1e-3)
    assert cycle["allowed"] == pytest.approx(allowed, rel=0.01)
    assert file["damage"] == one_bin["damage"] == pytest.approx(file["weight"] * 50 / cycle["allowed"])
    assert [load["range_share"] for load in data["loads"]] == pytest.approx([0, 0, 0, 0, 1, 0])
    assert data["loads"][4]["unit_response"] == pytest.approx(-1.0 / INERTIA, rel=1e-3)

    product, printed = cli("explain", results.path).out.splitlines()[-1].split(" = ")[-2:]
    weight, count, cycles = map(float, product.split()[::2])
    assert weight * count / cycles == pytest.approx(float(printed), rel=1e-3)
    assert float(printed) == pytest.approx(cycle["damage"], rel=1e-3)


def test_bins_and_files_add_up_to_the_chosen_hot_spot(cli, full):
    flags = ["--section", FORMULA, "--material", MARKUP, "--mode", "shear", "--top", 99]
    data = json.loads(cli("explain", full.path, *flags, "--json").out)
    spot = data["hot_spot"]
    assert (spot["section"], spot["material"], spot["mode"], spot["component"]) == (FORMULA, MARKUP, "shear", "12")
    for rows in (data["bins"], data["files"]):
        assert sum(row["damage"] for row in rows) == pytest.approx(spot["damage"], rel=1e-12, abs=0)
        assert sum(row["damage_share"] for row in rows) == pytest.approx(1)
    text = cli("explain", full.path, "--material", DOLLARS, "--top", 99).out
    assert all(words in text for words in ("Amplitude, %", "yaw -8°", "event", "95 % interval"))


def test_static_failure_is_traced_to_its_file(cli, broken):
    text = cli("explain", broken.path).out
    assert "STATIC FAILURE" in text
    assert "times the strength, in idle30.csv" in text
    assert json.loads(cli("explain", broken.path, "--json").out)["hot_spot"]["damage"] is None


def test_a_cycle_outside_the_diagram_is_not_put_down_to_the_largest_stress(broken):
    sections = {name: replace(one, exposure=0.5 * one.exposure) for name, one in broken.sections.items()}
    spot = governing_spot(all_spots(replace(broken, sections=sections)))
    assert spot.static_remark.startswith("A cycle in idle30.csv lies outside the diagram")
    assert finding([spot.life]).endswith("breaks in a single factored cycle")


@pytest.mark.parametrize("command", ["explain", "compare"])
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--section", "max_cord"], "Did you mean 'max_chord'?"),
        (["--material", "foam"], "no material 'foam' is assessed"),
        (["--section", "root", "--material", "carbon"], "section root: no material 'carbon'"),
        (["--top", "0"], "Give 1 or more"),
    ],
)
def test_a_wrong_choice_is_refused(cli, example_results, command, flags, message):
    done = cli(command, *[example_results] * (1 + (command == "compare")), *flags)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_a_result_does_not_differ_from_itself(cli, broken):
    data = json.loads(cli("compare", broken.path, broken.path, "--json").out)
    assert data["settings"] == data["files"] == data["places"] == data["bins"][0]["moves"] == []
    assert "no damage moved" in cli("compare", broken.path, broken.path).out


def test_compare_finds_what_was_changed(cli, tmp_path):
    for wind in (5, 10, 15):
        write_gusts(tmp_path / f"w{wind}_s1.csv", wind)
    first = bladefatigue.run(save(tmp_path, tube_job(sections={"root": tube(), "old": tube()}), "first.yaml"))
    write_gusts(tmp_path / "w15_s1.csv", 15, scale=1.3)
    shutil.move(tmp_path / "w5_s1.csv", tmp_path / "w5_s9.csv")
    second = bladefatigue.run(save(tmp_path, tube_job(design_life="25 years"), "second.yaml"))

    data = json.loads(cli("compare", first.path, second.path, "--json").out)
    assert data["settings"][0] == {"name": "design_life", "first": "20 years", "second": "25 years"}
    assert all(one["name"].startswith("sections.old.") and not one["second"] for one in data["settings"][1:])
    assert [file["name"] for file in data["files"]] == ["w15_s1.csv"]
    assert data["bins"][0]["moves"][0]["where"] == ["dlc12", "12.5 to 17.5 m/s"]
    assert max(place["second"] or 0 for place in data["places"]) == second.summary().damage[0]
    frame = first.compare(second)
    assert frame.life_ratio[0] == data["lives"][0]["life_ratio"]
    assert frame.life_ratio[0] == second.summary().life_years[0] / first.summary().life_years[0] < 0.5
    assert math.isnan(frame.life_years_second[1])
    assert "-> not assessed" in cli("compare", first.path, second.path).out


def test_results_with_nothing_in_common_can_be_compared(cli, full, example_results):
    done = cli("compare", full.path, example_results)
    assert done.status == 0
    assert "not assessed -> FAIL" in done.out
    assert "warning (first):" in done.err


def test_the_sides_of_a_cambered_profile_are_told_apart(example_results):
    mesh = bladefatigue.open_results(example_results).sections["max_chord"].structure.mesh
    skin = np.flatnonzero(mesh.layer == 0)
    round_the_skin = skin[np.argsort(mesh.unrolled[skin, 0])]
    found = zones(mesh, mesh.nodes[mesh.elements[round_the_skin, 0]])
    in_turn = [ZONES[zone] for zone in found[np.diff(found, prepend=-1) != 0]]
    assert in_turn == ["trailing edge", "suction side", "leading edge", "pressure side", "trailing edge"]
