"""`init --blade --model --loads`."""

import shutil

import pytest
import yaml

from tests.analysis.test_cross_checks import write_run
from tests.loads.models import small_models as small
from tests.section import small_windio


@pytest.fixture
def init(tmp_path, cli, monkeypatch):
    """Runs `init` in a folder that holds a small blade and its model. Returns the outcome and the job's data."""
    monkeypatch.chdir(tmp_path)
    small.write_openfast(tmp_path)

    def call(*loads, model="model.fst", **turbine):
        small_windio.save(small_windio.version_2() | turbine, tmp_path)
        outcome = cli("init", "study", "--blade", "blade.yaml", "--model", model, "--loads", *loads)
        job = tmp_path / "study/job.yaml"
        return outcome, yaml.safe_load(job.read_text(encoding="utf-8")) if job.exists() else None

    return call


def copy_samples(repository, folder, names):
    folder.mkdir()
    for old, new in names.items():
        shutil.copyfile(repository / "sample_loads/nrel5mw" / f"{old}.outb", folder / f"{new}.outb")


def test_what_the_files_do_not_know_must_be_chosen(init, tmp_path, cli):
    write_run(tmp_path / "w8.outb")
    outcome, job = init("w{wind}.outb")
    assert (job["design_life"], job["wind"]) == ("CHOOSE", {"class": "CHOOSE"})
    assert job["load_cases"] == {
        "dlc12": {"kind": "production", "files": "../w{wind}.outb", "bin_limits": ["CHOOSE"] * 2}
    }
    assert list(job["materials"]) == ["glass"]
    assert "the cut-in and cut-out wind speeds" in outcome.out
    refusal = cli("run", "study/job.yaml")
    assert refusal.status == 2
    assert all(key in refusal.err for key in ("design_life", "wind.class", "bin_limits", "factors.mean"))
    assert "is already there" in init("w{wind}.outb")[0].err


def test_winds_seeds_start_and_parked_runs_are_found(init, repository, tmp_path):
    names = ("dlc12_wsp05_s1", "dlc12_wsp13_s1", "dlc64_wsp07_s1", "dlc64_wsp31_s1")
    copy_samples(repository, tmp_path / "my runs", {name: name for name in names})
    assembly = {"turbine_class": "ii", "lifetime": 30, "cut_in_wind_speed": 4, "cut_out_wind_speed": 14}
    _, job = init("my runs", assembly=assembly, name='A "new" blade: #1')
    assert (job["name"], job["design_life"], job["wind"]) == ('A "new" blade: #1', "30 years", {"class": "II"})
    assert job["availability"] == "CHOOSE"
    files = "../my runs/dlc%d_wsp{wind}_s{seed}.outb"
    assert job["load_cases"] == {
        "dlc12": {"kind": "production", "files": files % 12, "start": "100 s", "bin_limits": [4, 14]},
        "dlc64": {"kind": "parked", "files": files % 64, "start": "100 s"},
    }


def test_names_without_the_wind_give_way_to_the_mean_wind(init, repository, tmp_path):
    copy_samples(repository, tmp_path / "runs", {"dlc12_wsp05_s1": "case_0", "dlc12_wsp13_s1": "case_1"})
    assert init("runs/*.outb")[1]["load_cases"]["dlc12"]["files"] == {"path": "../runs/*.outb", "wind": "mean"}
    shutil.rmtree(tmp_path / "study")
    files = init("runs/case_0.outb", "runs/case_1.outb")[1]["load_cases"]["dlc12"]["files"]
    assert files == [{"path": "../runs/case_0.outb", "wind": 5}, {"path": "../runs/case_1.outb", "wind": 13}]


def test_two_design_load_cases_in_one_pattern_are_named(init, repository, tmp_path):
    copy_samples(repository, tmp_path / "runs", {"dlc12_wsp05_s1": "DLC1.2_5", "dlc12_wsp13_s1": "DLC3.1_13"})
    assert "named as DLC 1.2 and 3.1" in init("runs")[0].err


def test_lacking_channels_are_named_with_their_cure(init, repository, tmp_path):
    copy_samples(repository, tmp_path / "runs", {"dlc12_wsp05_s1": "w5"})
    assert "No output between 10 and 40 m has all six loads" in init("runs")[0].err
    assert "list FLx, FLy" in (tmp_path / "study/job.yaml").read_text().replace("\n  # ", " ")
    shutil.rmtree(tmp_path / "study")
    assert "are ElastoDyn's, but the model's blade is BeamDyn's" in init("runs", model="bd.dat")[0].err


def test_all_faults_are_named_and_nothing_is_written(init, tmp_path, cli):
    outcome, job = init("absent*.outb", model="blade.yaml")
    assert (outcome.status, job) == (2, None)
    assert all(cause in outcome.err for cause in ("no file matches", "known aeroelastic code"))
    assert "Add --model and --loads" in cli("init", "study", "--blade", "blade.yaml").err
    assert not (tmp_path / "study").exists()
