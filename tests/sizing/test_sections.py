"""Sizing the sections that a job lists."""

import copy
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bladefatigue as bf
from bladefatigue import size
from tests.jobs import save, write_gusts, write_loads
from tests.sizing.tubes import (
    DIAMETER,
    MOMENT,
    STRENGTH,
    exact_wall,
    job_of,
    least_reserves,
    material,
    tube,
    tube_job,
    write_sine,
)


def thickness(sizing, layer=0, section="root"):
    return sizing.job["sections"][section]["layup"][layer]["thickness"]


@pytest.mark.parametrize(("wall", "reserve", "thin"), [(0.01, 1, False), (0.002, 1.3, False), (0.08, 1, True)])
def test_a_tube_meets_its_closed_form(tmp_path, wall, reserve, thin):
    """The wall of 2 mm breaks in the first cycle."""
    job = tube_job(tmp_path, wall)
    job["sections"]["root"]["element_size"] = 0.1  # so that a point lies within 0.1 % of the largest stress
    sizing = size(job, "wall", reserve=reserve, thin=thin)
    assert exact_wall(reserve * MOMENT) * 0.998 <= thickness(sizing) <= exact_wall(reserve * MOMENT) * 1.01
    assert reserve <= least_reserves(bf.run(sizing.job))["root"] <= 1.02 * reserve
    assert sizing.reached


def test_static_strength_governs_where_the_load_hardly_cycles(tmp_path):
    job, time = tube_job(tmp_path, 0.004), np.arange(161) / 8
    write_loads(tmp_path / "sine.csv", time, Mx=2e7 + np.cos(2 * np.pi * time))
    sizing = size(job, "wall")
    assert sizing.before.summary().static_failure.all()
    assert thickness(sizing) == pytest.approx(exact_wall(2e7, cycles=1), rel=0.012)
    assert not sizing.after.summary().static_failure.any()


def test_a_layer_is_not_thinned_unless_told(tmp_path):
    job = tube_job(tmp_path, 0.08)
    sizing = size(job, "wall")
    assert (thickness(sizing), sizing.reached, sizing.summary()["changes"]) == (0.08, True, [])
    assert "already" in str(sizing)


@pytest.mark.parametrize(("wall", "thin"), [(0.0105, False), (0.06, True)])
def test_the_fewest_whole_plies(tmp_path, wall, thin):
    """The ply is given in the layer, or in its material."""
    job = tube_job(tmp_path, wall)
    (job["materials"]["glass"] if thin else job["sections"]["root"]["layup"][0])["ply_thickness"] = "1.5 mm"
    sizing = size(job, "wall", thin=thin)
    assert thickness(sizing) == pytest.approx(0.0015 * np.ceil(exact_wall(MOMENT) / 0.0015))


def test_of_two_layers_the_one_with_more_stiffness_for_its_mass_is_taken(tmp_path):
    write_sine(tmp_path)
    layup = [{"material": name, "thickness": 0.005} for name in ("glass", "heavy")]
    job = job_of(tmp_path, sections={"root": tube(*layup)})
    job["materials"]["heavy"] = material(density=2500)
    sizing = size(job, ["glass", "heavy"])
    assert thickness(sizing, 1) == 0.005
    assert thickness(sizing, 0) + 0.005 == pytest.approx(exact_wall(MOMENT), rel=0.01)


def test_layers_that_trade_against_each_other_weigh_no_more_than_any_mix_on_a_grid(tmp_path):
    """Caps carry one moment and edge strips the other, and the worst point lies between them."""
    write_sine(tmp_path, Mx=2.4e6, My=3e6)
    strips = [{"name": "edges", "x_over_c": limits} for limits in ([0, 0.1], [0.9, 1])]
    layup = [{"name": "skin"}, {"name": "caps", "x_over_c": [0.3, 0.7]}, *strips]
    job = job_of(tmp_path, sections={"root": tube(*(one | {"material": "glass", "thickness": 0.008} for one in layup))})
    sizing = size(job, ["caps", "edges"])
    assert 1 <= least_reserves(sizing.after)["root"] <= 1.02
    added = np.diff([one.section_properties().mass_per_length.iloc[0] for one in (sizing.before, sizing.after)])[0]
    for factor in (0.8, 1.25):
        other = copy.deepcopy(job)
        other["sections"]["root"]["layup"][1]["thickness"] = factor * thickness(sizing, 1)
        rest = size(other, "edges")
        mass = rest.after.section_properties().mass_per_length.iloc[0]
        assert not rest.reached or mass - sizing.after.section_properties().mass_per_length.iloc[0] > -0.015 * added


def test_shear_is_sized_for_as_fibre_stress_is(tmp_path):
    job = tube_job(tmp_path, 0.01)
    write_sine(tmp_path, Mx=1e6, Mz=1e6)
    glass = job["materials"]["glass"]
    glass |= {"S": 60e6, "fatigue": glass["fatigue"] | {"shear": dict(glass["fatigue"])}}
    sizing = size(job, "wall")
    polar = 1e6 * DIAMETER / 2 / (60e6 * (20 * 365 * 86400) ** -0.1)
    assert sizing.after.summary()["mode"].tolist() == ["shear"]
    assert thickness(sizing) == pytest.approx((DIAMETER - (DIAMETER**4 - 32 * polar / np.pi) ** 0.25) / 2, rel=0.012)


@settings(max_examples=5)
@given(wall=st.floats(0.003, 0.03), reserve=st.floats(0.9, 1.6), strength=st.floats(0.3, 0.6), seed=st.integers(0, 99))
def test_a_full_run_confirms_the_reserve_under_gusts(tmp_path, wall, reserve, strength, seed):
    """With more files than the search counts, and mean loads, so that damage is no power of the load."""
    job = tube_job(tmp_path, wall)
    job["materials"]["glass"] |= {"Xt": 1.4 * strength * STRENGTH, "Xc": strength * STRENGTH}
    for number in range(14):
        write_gusts(tmp_path / f"w{4 + 3 * (number // 2)}_s{number % 2}.csv", seed + number, 1 + number / 20)
    job["load_cases"] = {"gusts": {"kind": "production", "files": str(tmp_path / "w{wind}_s{seed}.csv")}}
    sizing = size(job, "wall", reserve=reserve, thin=True)
    assert reserve <= least_reserves(bf.run(sizing.job))["root"] <= 1.02 * reserve


@pytest.fixture
def two_tubes(tmp_path):
    """Both fail, and only the first has the layer `wall`."""
    job = tube_job(tmp_path)
    job["materials"]["paint"] = {"E": 1e6, "nu": 0.3, "density": 1000}
    layup = [{"material": "paint", "thickness": 0.001}, {"name": "skin", "material": "glass", "thickness": 0.012}]
    job["sections"]["other"] = tube(*layup)
    return save(tmp_path, job)


def test_a_spot_that_the_layers_cannot_cure_is_named_with_those_that_could(cli, two_tubes, tmp_path):
    done = cli("size", two_tubes, "--vary", "wall", "-o", tmp_path / "new.yaml")
    assert done.status == 3
    assert "Not cured: glass in section other" in done.out and "    skin (" in done.out
    assert "NOT SIZED" in done.out and "FAIL" in done.out and "PASS" not in done.out
    assert least_reserves(bf.run(tmp_path / "new.yaml"))["root"] >= 1


def test_nothing_is_written_where_nothing_helps(cli, two_tubes, tmp_path):
    done = cli("size", two_tubes, "--vary", "paint", "-o", tmp_path / "new.yaml", "--json")
    found = json.loads(done.out)
    assert (done.status, found["reached"], found["verdict"], found["files"]) == (3, False, "fail", [])
    assert [cure["layers"] for cure in found["uncured"][0]["cures"]] == [["wall"]]
    assert not (tmp_path / "new.yaml").exists()


def test_a_material_that_can_be_cured_is_although_another_in_its_section_cannot(tmp_path):
    job = tube_job(tmp_path)
    job["materials"]["brittle"] = material(Xt=STRENGTH / 50, Xc=STRENGTH / 50)
    job["sections"]["root"]["layup"].append({"material": "brittle", "thickness": 0.001})
    sizing = size(job, "wall")
    assert thickness(sizing) + 0.001 == pytest.approx(exact_wall(MOMENT), rel=0.012)
    assert [one["material"] for one in sizing.summary()["uncured"]] == ["brittle"] and not sizing.reached


def test_an_open_doubt_stays_open(cli, tmp_path):
    job = tube_job(tmp_path) | {"design_life": "20 h"}
    job["sections"]["root"]["layup"][0]["thickness"] = 0.005
    done = cli("size", save(tmp_path, job), "--vary", "wall", "-o", tmp_path / "new.yaml", "--strict")
    assert done.status == 3 and "INCOMPLETE" in done.out and "design_life" in done.out
    assert bf.run(tmp_path / "new.yaml").verdict == "incomplete"


def test_a_job_with_a_dataframe_is_sized_in_memory(tmp_path):
    job = tube_job(tmp_path)
    job["load_cases"]["sine"]["files"] = [{"data": pd.read_csv(tmp_path / "sine.csv"), "wind": 10}]
    assert bf.run(size(job, "wall").job).life_years >= 20
    assert job["sections"]["root"]["layup"][0]["thickness"] == 0.01
    with pytest.raises(bf.InputError, match="DataFrame cannot be written"):
        size(job, "wall", tmp_path / "new.yaml")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--vary", "wal"], "Did you mean 'wall'?"),
        (["--vary", "glass"], "That is the material of 'wall'"),
        (["--vary", "wall", "--reserve", "0"], "The reserve is 0"),
        (["--vary", "wall", "--reserve", "nan"], "The reserve is nan"),
        (["--vary", "wall", "--taper", "0.01"], "The taper is 0.01"),
        (["--vary", "wall", "-o", "job.yaml"], "would replace an input"),
        (["--vary", "wall", "-o", "sine.csv"], "would replace an input"),
        (["--vary", "wall", "-o", "job.h5"], "End it in .yaml"),
        (["--vary", "wall", "-o", "absent/new.yaml"], "does not exist"),
    ],
)
def test_bad_requests_are_refused_and_change_nothing(cli, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, tube_job(tmp_path))
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = cli("size", "job.yaml", "-o", "new.yaml", *words)
    assert done.status == 2 and message in done.err
    assert files == {path: path.read_bytes() for path in tmp_path.iterdir()}
