"""The layup, the load model and the loads check each other."""

import json
import re

import numpy as np
import pytest
import yaml

from tests.loads.models import small_models as small
from tests.loads.writers import fast_channels, write_outb

SPEED, TWIST = 1.5, 10.0  # rad/s, deg
DIAMETER, WALL, E, DENSITY = 2.0, 0.02, 3e10, 1900
MASS = DENSITY * np.pi * (DIAMETER - WALL) * WALL
EI = E * np.pi / 64 * (DIAMETER**4 - (DIAMETER - 2 * WALL) ** 4)
GAUGES = (10, 30)  # m, those of the small ElastoDyn model
FATIGUE = {"diagram": "shifted_goodman", "m": 10, "factors": {"mean": 1.5, "amplitude": 2.0}}


def write_run(path, forces=1.0, moments=1.0, operating=("Azimuth", "RotSpeed")):
    """The loads of a uniform blade's own mass, and a steady thrust, in the axes of the rotor's plane."""
    time = np.arange(601) / 10
    angle = SPEED * time
    rotor = {"Azimuth": ("deg", np.degrees(angle) % 360), "RotSpeed": ("rpm", np.full(601, SPEED * 30 / np.pi))}
    channels = [(name, *rotor[name]) for name in operating]
    for span, pattern in ((0, "Root{load}{axis}b1"), (10, "B1N003{load}L{axis}NT"), (30, "B1N008{load}L{axis}NT")):
        rest = small.LENGTH - span
        centrifugal = MASS * SPEED**2 * ((small.HUB + small.LENGTH) ** 2 - (small.HUB + span) ** 2) / 2
        weight, thrust = 9.81 * MASS * rest, 2e3 * rest * (1 + 0.01 * np.sin(0.3 * time))
        force = np.array([thrust, -weight * np.sin(angle), centrifugal - weight * np.cos(angle)])
        moment = np.array([-force[1] * rest / 2, thrust * rest / 2, thrust / 10])
        channels += fast_channels(np.vstack([forces * force, moments * moment]) / 1000, pattern)
    write_outb(path, time, channels)


@pytest.fixture
def check(tmp_path, cli):
    """The notes of `check` on a uniform tube's job, each as (kind of doubt or None, text)."""

    def call(model=None, length=small.LENGTH, changes=(), **run):
        blade = small.elastodyn_blade(**{"mass": MASS, "flap": EI, "edge": EI} | (model or {}))
        small.write_openfast(tmp_path, blade=blade)
        write_run(tmp_path / "w8.outb", **run)
        shape = {"outline": {"circle": DIAMETER}, "layup": [{"material": "glass", "thickness": WALL}]}
        job = {
            "wind": {"class": "I"},
            "materials": {"glass": {"E": E, "nu": 0.3, "density": DENSITY, "Xt": 7e8, "Xc": 5e8, "fatigue": FATIGUE}},
            "blade": shape | {"stations": [0], "twist": TWIST, "element_size": 0.3, "length": length},
            "load_outputs": {"model": "model.fst"},
            "load_cases": {"dlc12": {"kind": "production", "files": "w{wind}.outb"}},
        }
        job |= changes(shape) if changes else {}
        (tmp_path / "job.yaml").write_text(yaml.safe_dump({key: value for key, value in job.items() if value}))
        return findings(cli, tmp_path / "job.yaml")

    return call


def findings(cli, path):
    """The mismatches by kind, and all that `check` prints."""
    outcome = cli("check", path, "--json")
    assert outcome.status == 0, outcome.err
    doubts = json.loads(outcome.out)["doubts"]
    return {one["kind"]: one["text"] for one in doubts if one["kind"].endswith("_mismatch")}, outcome.out


@pytest.mark.parametrize("operating", [("Azimuth", "RotSpeed"), ("Azimuth",), ("RotSpeed",)])
def test_the_loads_of_the_blades_own_mass_give_ratios_of_one(operating, check):
    doubts, said = check(operating=operating)
    assert doubts == {}
    sentence = re.search("the mean axial force is (.*) times the centrifugal .* moment is (.*?) times", said)
    ratios = [float(word) for group in sentence.groups() for word in group.split(" to ")]
    assert ratios == pytest.approx([1] * len(ratios), abs=0.005)
    assert "mass +0 %, first moment of mass +0 %, flapwise stiffness +0 %" in said


@pytest.mark.parametrize("run", [{"forces": 2}, {"forces": 0.5}, {"moments": 2}, {"moments": 0.5}, {"forces": -1}])
def test_loads_of_the_wrong_size_are_a_doubt(run, check):
    doubts, _ = check(**run)
    assert list(doubts) == ["load_mismatch"]
    assert "Check the units" in doubts["load_mismatch"]


@pytest.mark.parametrize(
    ("model", "named"),
    [
        ({"mass": 0.85 * MASS}, "mass +18 %"),
        ({"flap": 2 * EI}, "flapwise stiffness -50 %"),
        ({"edge": EI / 2}, "+100 %"),
    ],
)
def test_a_model_of_another_blade_is_a_doubt(model, named, check):
    doubts, _ = check(model)
    assert list(doubts) == ["model_mismatch"]
    assert named in doubts["model_mismatch"]


def test_a_batch_of_files_from_another_model_is_a_doubt(check, tmp_path):
    write_run(tmp_path / "w20.outb", forces=0.6, moments=0.6)
    assert "In w20.outb" in check()[0]["load_mismatch"]


def test_a_model_of_another_length_is_a_doubt(check):
    assert "42 m long" in check(length=42)[0]["model_mismatch"]


def test_single_sections_and_their_loads_are_compared_with_the_model(check):
    def sections(shape):
        return {"blade": None, "sections": {"inner": shape | {"span": 10, "element_size": 0.3}}}

    doubts, said = check(changes=sections)
    assert (doubts, "fit the mass of the load model's blade" in said) == ({}, True)
    assert set(check({"mass": 3 * MASS}, changes=sections)[0]) == {"model_mismatch", "load_mismatch"}


def test_a_check_that_cannot_be_made_says_why(check):
    doubts, said = check(operating=(), forces=2)
    assert (doubts, "the azimuth or speed of a turning rotor" in said) == ({}, True)
    assert "Give `length`" in check(length=None, changes=lambda _: {"load_outputs": None})[1]


@pytest.fixture
def nrel(repository, tmp_path):
    """The example blade at its root, under one load file, as a mapping to change."""
    job = yaml.safe_load((repository / "configs/nrel5mw_blade.yaml").read_text())
    job["materials"] = str(repository / "configs/nrel5mw.yaml")
    job["blade"]["stations"] = [0]
    files = str(repository / "sample_loads/nrel5mw_span/dlc12_wsp{wind}_s2.outb").replace("{wind}", "11")
    job["load_cases"] = {"dlc12": {"kind": "production", "files": {"path": files, "wind": 11}}}
    return job


def mismatches(cli, tmp_path, job):
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(job, sort_keys=False))
    return findings(cli, tmp_path / "job.yaml")[0]


@pytest.mark.parametrize("factor", [1, 2 / 3, 4 / 3])
def test_gauges_a_third_off_their_spans_are_a_doubt(factor, nrel, tmp_path, cli):
    for gauge in nrel["load_outputs"]["gauges"]:
        gauge["span"] = factor * float(gauge["span"].split()[0])
    doubts = mismatches(cli, tmp_path, nrel)
    assert list(doubts) == ["load_mismatch"] * (factor != 1)
    assert factor == 1 or "check the spans" in doubts["load_mismatch"]


def test_the_iea_15_mw_loads_fit_their_own_blade_and_no_other(nrel, shared, tmp_path, cli):
    run = shared / "loads/iea15/dlc12_wsp25_s1"
    nrel["load_outputs"] = {"model": f"{run}.fst"}
    nrel["load_cases"]["dlc12"]["files"] = {"path": f"{run}.outb", "wind": 25}
    assert set(mismatches(cli, tmp_path, nrel)) == {"model_mismatch", "load_mismatch"}
    own = {"windio": str(shared / "public/blades/windio_v2/IEA-15-240-RWT.yaml"), "stations": [0]}
    assert mismatches(cli, tmp_path, nrel | {"blade": own, "materials": {"glass_triax": {"fatigue": FATIGUE}}}) == {}


def test_the_example_blade_passes_for_jonkmans(nrel, shared, tmp_path, cli):
    gauges = "9   NBlGages\n1, 2, 3, 4, 6, 8, 11, 14, 18   BldGagNd\n"
    blade = shared / "public/blades/nrel5mw/NRELOffshrBsline5MW_Blade.dat"
    (tmp_path / "ed.dat").write_text(f'63   TipRad\n1.5   HubRad\n21   BldNodes\n"{blade}"   BldFile(1)\n{gauges}')
    assert mismatches(cli, tmp_path, nrel | {"load_outputs": {"model": "ed.dat"}}) == {}
    assert re.search(r"flapwise stiffness \+[67]\d %", findings(cli, tmp_path / "job.yaml")[1])
