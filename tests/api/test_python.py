"""Jobs and results from Python, without files."""

import builtins
import io
import json
import pickle
import shutil
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import bladefatigue as bf
from bladefatigue.analysis import assessor, method
from bladefatigue.api.running import run_job
from bladefatigue.common.errors import doubt
from bladefatigue.execution.pool import no_progress
from bladefatigue.job.changes import changed, parse_change
from bladefatigue.job.document import open_document
from tests.jobs import AREA, DIAMETER, INERTIA, campaign, save, tube, tube_job, write_gusts

WALL = "sections.thin.layup.glass.thickness"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return bf.run(campaign(tmp_path_factory.mktemp("python")))


def as_mapping(folder):
    job = yaml.safe_load((folder / "job.yaml").read_text())
    job["load_cases"]["dlc12"]["files"] = [
        {"data": pd.read_csv(folder / f"w{wind}_s{seed}.csv"), "wind": np.int64(wind)}
        for wind in (5, 10, 15, 20)
        for seed in (0, 1)
    ]
    return job


def test_a_mapping_with_frames_gives_the_result_of_the_files_and_writes_nothing(stored, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = bf.run(as_mapping(stored.path.parent))
    pd.testing.assert_frame_equal(results.summary(), stored.summary(), rtol=1e-12)
    assert results.file_damage("thin") == pytest.approx(stored.file_damage("thin"), rel=1e-12)
    assert (results.path, results.verdict, list(tmp_path.iterdir())) == (None, stored.verdict, [])
    assert results.reweight(mean_speed=7).life_years == pytest.approx(stored.reweight(mean_speed=7).life_years)
    assert pickle.loads(pickle.dumps(results)).life_years == results.life_years
    written = bf.run(as_mapping(stored.path.parent), "out.h5")
    assert bf.open_results("out.h5").life_years == written.life_years == results.life_years


def test_an_edited_frame_is_counted_again(stored):
    job = as_mapping(stored.path.parent)
    before = bf.run(job)
    history = before.history("thin", 0, 7)
    job["load_cases"]["dlc12"]["files"][-1]["data"]["My [Nm]"] *= 1.5
    assert bf.run(job).life_years < before.life_years / 2
    assert before.history("thin", 0, 7).equals(history)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (WALL, "3 kg", r"^job \(sections\.thin\.layup\[0\]\.thickness\): the unit 'kg'"),
        ("materials.glass.Xtt", 1, r"\(materials\.glass\.Xtt\).*Did you mean 'Xt'"),
        ("wind.class", None, r"\(wind\): give exactly one"),
        ("load_cases.dlc12.files.1.data", pd.DataFrame({"x": [1.0]}), r"load_cases\.dlc12\.files\[0\]\.data"),
        ("name", {1, 2}, "found a set"),
        ("sections.thin.layup.glas.thickness", 1, "cannot be changed.*Did you mean 'glass'"),
        ("sections.thin.span.x", 1, "has no keys"),
    ],
)
def test_a_mistake_is_named_by_the_path_of_its_key(stored, key, value, message):
    with pytest.raises(bf.InputError, match=message):
        bf.run(as_mapping(stored.path.parent), changes={key: value})


def test_a_change_spares_the_job_and_whatever_shares_its_anchor(tmp_path):
    (tmp_path / "m.yaml").write_text("glass: {Xt: 1}")
    (tmp_path / "job.yaml").write_text(
        "Materials: m.yaml\nsections: {1.5 m: {layup: &a [{name: a.b, thickness: 1}]}, 1: {layup: *a}}"
    )
    document = open_document(tmp_path / "job.yaml")
    new = document.with_changes({"sections.1.5 m.layup.a.b.Thickness": 2, "materials.glass.Xt": 3}).data
    assert [one["layup"][0]["thickness"] for one in new["sections"].values()] == [2, 1]
    assert new["Materials"] == {"glass": {"Xt": 3}}
    assert document.data["sections"]["1.5 m"]["layup"][0]["thickness"] == 1
    assert parse_change("a.b = [1, 2 mm]") == ("a.b", [1, "2 mm"])
    with pytest.raises(bf.InputError, match="2 items are called 'x'"):
        changed([{"material": "x"}] * 2, "x.thickness", 1, document.place)


def test_set_on_the_command_line_is_stored_with_the_results(stored, tmp_path, cli):
    job = stored.path.with_suffix(".yaml")
    done = cli("run", job, "--set", f"{WALL}=18 mm", "-o", tmp_path / "set.h5")
    assert f'With {WALL} = "18 mm"' in done.out
    results, same = bf.open_results(tmp_path / "set.h5"), bf.run(job, changes={WALL: "18 mm"})
    assert results.life_years == same.life_years > 2 * bf.open_results(stored.path).life_years
    assert results.history("thin", 3, 0).equals(same.history("thin", 3, 0))
    assert cli("run", job, "--set", WALL).status == 2


def test_a_loop_solves_and_counts_only_the_changed_section_and_opens_no_load_file(tmp_path, monkeypatch):
    job = campaign(tmp_path, load_factor=1.0123)
    time.sleep(0.1)  # a file that was written this very moment is not trusted to stay as it is
    bf.run(job, changes={})
    opened, solved = [], []
    for module, name in ((builtins, "open"), (io, "open")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, real=real, **k: opened.append(str(a[0])) or real(*a, **k))
    solve = assessor.solve_structure
    monkeypatch.setattr(assessor, "solve_structure", lambda *a: solved.append(a[0].name) or solve(*a))
    outcome = run_job(open_document(job).with_changes({WALL: 0.0171}), None, None, None, no_progress)
    assert (set(solved), outcome.counted) == ({"thin"}, 8)
    assert str(job) in opened and not [name for name in opened if name.endswith(".csv")]
    write_gusts(tmp_path / "w20_s0.csv", 5, 1.3)
    assert bf.run(job, changes={WALL: 0.0171}).life_years < outcome.results.life_years


def test_the_mesh_is_checked_once_the_verdict_is_read(stored, monkeypatch):
    calls = []
    monkeypatch.setattr(method, "check_meshes", lambda *_: calls.append(1) or [doubt("mesh", "Too coarse.")])
    results = bf.run(stored.path.with_suffix(".yaml"), changes={WALL: 0.01987})
    assert results.summary().passes.all() and not calls
    assert (results.verdict, results.reweight(shape=2).verdict, calls) == ("incomplete", "incomplete", [1])
    assert pickle.loads(pickle.dumps(results)).doubts == [("mesh", "Too coarse.", None)]


def test_section_properties_meet_a_tubes_closed_form(stored):
    root = stored.section_properties().loc["root"]
    expected = [1900 * AREA, 30e9 * AREA, 30e9 * INERTIA, 30e9 * INERTIA, 30e9 / 2.6 * 2 * INERTIA]
    assert root[["mass_per_length", "EA", "EI_edge", "EI_flap", "GJ"]].tolist() == pytest.approx(expected, rel=1e-3)
    assert stored.stiffness("root")[2, 2] == pytest.approx(root.EA)
    assert stored.mass_matrix("root")[0, 0] == pytest.approx(root.mass_per_length)


def test_a_points_history_and_cycles_give_its_stored_damage(stored):
    results = bf.open_results(stored.path)
    points, files = results.points("root"), results.files()
    assert points.damage.to_numpy() == pytest.approx(files.weight.to_numpy() @ results.file_damage("root"))
    point = points.damage.idxmax()
    history, loads = results.history("root", point, "w15_s1.csv"), pd.read_csv(stored.path.parent / "w15_s1.csv")
    x, y = points.loc[point, ["x", "y"]]
    by_hand = loads["Fz [N]"] / AREA + (loads["Mx [Nm]"] * y - loads["My [Nm]"] * x) / INERTIA
    assert np.hypot(x, y) == pytest.approx(DIAMETER / 2, rel=1e-3)
    assert history.to_numpy() == pytest.approx(by_hand.to_numpy(), abs=2e-3 * by_hand.abs().max())
    assert (history.name, history.index[-1]) == ("stress", 120)
    cycles = results.cycles("root", point, 5).to_frame()
    allowed = ((700e6 + 500e6 - abs(2 * 1.5 * cycles["mean"] - 700e6 + 500e6)) / (2.0 * cycles["range"])) ** 10
    assert (cycles["count"] / allowed).sum() == pytest.approx(results.file_damage("root")[5, point], rel=1e-5)


def test_a_history_is_refused_where_it_could_be_wrong(tmp_path):
    (tmp_path / "a").mkdir()
    bf.run(campaign(tmp_path / "a", 1))
    shutil.move(tmp_path / "a", tmp_path / "b")
    results = bf.open_results(tmp_path / "b/job.h5")
    assert len(results.history("root", 0, 0)) == 1201
    for arguments, message in (((10**6, 0), "no point"), ((0, "w5.csv"), "w5_s0.csv"), ((0, 0, 2), "no blade 2")):
        with pytest.raises(bf.InputError, match=message):
            results.history("root", *arguments)
    write_gusts(tmp_path / "b/w5_s0.csv", 1)
    with pytest.raises(bf.InputError, match="has changed since the run"):
        results.history("root", 0, 0)


def test_reweighting_takes_frames_and_all_that_the_command_does(stored, tmp_path, cli):
    histogram = pd.DataFrame({"low": [0, 8], "high": [8, 22], "share": [0.4, 0.6]})
    histogram.to_csv(tmp_path / "wind.csv", index=False)
    data = json.loads(
        cli("reweight", stored.path, "--histogram", tmp_path / "wind.csv", "--years-in-service", 9, "--json").out
    )
    assert stored.reweight(histogram=histogram, years_in_service=9).remaining_years == data["remaining_years"]
    sites = stored.reweight_sites(pd.DataFrame({"site": ["a"], "mean_speed [m/s]": [8.0]}), availability=0.9)
    assert sites.life_years[0] == pytest.approx(stored.reweight(mean_speed=8, availability=0.9).life_years)
    job = as_mapping(stored.path.parent) | {"wind": {"histogram": histogram}}
    assert bf.run(job).life_years == pytest.approx(stored.reweight(histogram=histogram).life_years)


def test_equivalent_loads_of_a_frame_a_file_and_a_job(stored, tmp_path, cli):
    seconds = np.arange(4001) / 40
    sine = pd.DataFrame({"time [s]": seconds, "My [kNm]": 3 * np.cos(2 * np.pi * 2 * seconds)})
    table = bf.equivalent_loads(sine, channels="My", m=np.array([4, 10]))
    assert table[table.period == "combined"].range.tolist() == pytest.approx([6 * 2 ** (1 / 4), 6 * 2 ** (1 / 10)])
    job = stored.path.with_suffix(".yaml")
    cli("del", job, "--section", "root", "--cycles", "1e7", "--csv", tmp_path / "del.csv")
    with pytest.warns(UserWarning, match="No change over the record in Fx"):
        table = bf.equivalent_loads(as_mapping(job.parent), sections="root", cycles=1e7)
    assert table.range.tolist() == pytest.approx(pd.read_csv(tmp_path / "del.csv").range.tolist())
    with pytest.raises(bf.InputError, match="m: give a number from 1 to 100"):
        bf.equivalent_loads(job, m=0)


def test_results_show_well_and_offer_only_documented_names(full, repository):
    page = full._repr_html_()
    assert "<table" in page and full.verdict.upper() in page and "<img" not in page
    manual = (repository / "docs/python.md").read_text(encoding="utf-8")
    for name in [*dir(full), *bf.__all__]:
        assert f"`{name}`" in manual or f"`{name}(" in manual, name
    assert all(hasattr(full, name) for name in dir(full))
    assert (Path(bf.__file__).parent / "py.typed").exists()


def test_other_things_are_no_job(tmp_path):
    for job in (5, [1], {}):
        with pytest.raises(bf.InputError, match="job"):
            bf.run(job)
    with pytest.raises(bf.InputError, match="not a mapping"):
        bf.run(save(tmp_path, tube_job(sections={"a": tube()})), changes=["a=1"])
