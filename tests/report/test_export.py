import csv
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import bladefatigue
from bladefatigue import InputError, report
from bladefatigue.report.shades import SHADES, shade_numbers
from bladefatigue.report.vtk import _cells
from bladefatigue.results.places import STATES, element_field
from tests.full_job import DOLLARS, FORMULA, MARKUP
from tests.jobs import AREA, save, tube_job, write_gusts
from tests.report.vtu import read_vtu


def test_the_files_are_the_tables_and_names_stay_text(cli, full, tmp_path):
    done = cli("report", full.path, "--export", tmp_path / "out", "--figures", "svg", "--json")
    written = json.loads(done.out)
    assert written["page"] is None
    assert set(map(Path, written["exported"])) == {path for path in tmp_path.rglob("*") if path.is_file()}
    assert len(written["exported"]) == 14 + 1 + 2 + 2 * 2 + 8 * 3
    for path in (tmp_path / "out").glob("*.csv"):
        frame = report.table(full, path.stem)
        numbers = frame.select_dtypes("number")
        read = pd.read_csv(path)
        assert list(read) == list(frame)
        np.testing.assert_allclose(read[list(numbers)].astype(float), numbers, rtol=1e-12)
        cells = [cell for row in csv.reader(path.read_text(encoding="utf-8").splitlines()) for cell in row]
        assert not any(cell.startswith("=") for cell in cells)
    summary = pd.read_csv(tmp_path / "out" / "summary.csv")
    assert (summary.section[0], summary.material[0]) == (f"'{FORMULA}", MARKUP)
    pd.testing.assert_frame_equal(report.table(full, "summary"), full.summary())
    labels = set(ElementTree.parse(tmp_path / "out" / "figures" / "span.svg").getroot().itertext())
    assert {DOLLARS, FORMULA} <= labels


def test_the_tables_agree_with_each_other(full):
    keys = ["section", "material", "mode"]
    damage = report.table(full, "hot_spots").set_index(keys).damage.sort_index()
    np.testing.assert_allclose(report.table(full, "bins").groupby(keys).damage.sum(), damage, rtol=1e-12)
    np.testing.assert_allclose(report.table(full, "points").groupby(keys).damage.max(), damage, rtol=1e-12)
    np.testing.assert_allclose(report.table(full, "cycles").groupby(keys).damage.sum(), damage, rtol=1e-3)


def test_the_vtk_cells_fill_a_tube_and_bear_its_damage(tmp_path):
    write_gusts(tmp_path / "w10_s1.csv", 1)
    job = tube_job()
    job["sections"]["far"] = job["sections"]["root"] | {"span": 7}
    results = bladefatigue.run(save(tmp_path, job))
    report.export(results, tmp_path / "out", figures=None)
    arrays = read_vtu(tmp_path / "out" / "damage.vtu")
    points, far = arrays["points"].reshape(-1, 3), arrays["section_number"] == 1
    assert set(arrays["types"]) <= {23, 28}
    cells = np.array(np.split(arrays["connectivity"], arrays["offsets"][:-1]))[far]
    x, y, z = np.moveaxis(points[cells[:, [0, 4, 1, 5, 2, 6, 3, 7]]], -1, 0)
    assert (x * np.roll(y, -1, 1) - y * np.roll(x, -1, 1)).sum() / 2 == pytest.approx(AREA, rel=1e-3)
    assert set(z.ravel()) == {7}
    worst, life = np.nanargmax(arrays["damage"][far]), results.summary().iloc[1]
    assert (arrays["damage"][far][worst], arrays["life_years"][far][worst]) == (life.damage, life.life_years)
    assert (x[worst].mean(), y[worst].mean()) == pytest.approx((life.x, life.y), abs=0.05)


def test_each_kind_of_element_gets_its_vtk_type():
    used = [(0, 1, 2), (0, 1, 2, 3), (0, 1, 2, 4, 5, 6), range(8), range(9), (0, 1, 2, 3, 4, 5, 6), (0, 1, 2, 4)]
    types, nodes = _cells(np.array([[slot if slot in slots else -1 for slot in range(9)] for slots in used]))
    assert types.tolist() == [5, 9, 22, 23, 28, 9, 5]
    assert (nodes >= 0).sum(axis=1).tolist() == [3, 4, 6, 8, 9, 4, 3]


def test_nothing_unknown_or_broken_has_a_safe_colour_or_zero_damage(broken, tmp_path):
    report.export(broken, tmp_path, figures=None)
    arrays = read_vtu(tmp_path / "damage.vtu")
    states = np.array(STATES)[arrays["state"]]
    assert {"not assessed", "static failure", "fails in fatigue"} <= set(states)
    assert np.isnan(arrays["damage"][states == "not assessed"]).all()
    assert (arrays["life_years"][states == "static failure"] == 0).all()
    assert (states[arrays["static_exposure"] >= 1] == "static failure").all()
    fields = [element_field(section, broken.run.lifetime.design_life) for section in broken.sections.values()]
    shades = np.concatenate([shade_numbers(field) for field in fields])
    assert [STATES[SHADES[number].state] for number in shades] == states.tolist()


@pytest.mark.parametrize("name", ["blade", "span", "section", "unrolled", "bins", "cycles", "history"])
def test_a_figure_is_an_object_with_units_on_its_axes(full, tmp_path, name):
    settings = dict(matplotlib.rcParams.copy())
    figure = report.figure(full, name, material=DOLLARS)
    assert isinstance(figure, Figure)
    assert dict(matplotlib.rcParams.copy()) == settings
    figure.savefig(tmp_path / "figure.png")  # `$` in a name would fail here, were it taken for mathematics
    for axes in figure.axes:
        assert axes.get_xlabel().endswith(")") or (name == "blade" and axes is figure.axes[0])
        assert axes.get_ylabel().endswith(")") or name == "unrolled"


def test_reweighted_results_export_all_but_cycles(full, tmp_path):
    reweighted = full.reweight(mean_speed=8)
    names = {path.name for path in report.export(reweighted, tmp_path, figures=None)}
    assert "bins.csv" in names
    assert "cycles.csv" not in names
    for ask in (report.table, report.figure):
        with pytest.raises(InputError, match="Reweighted results"):
            ask(reweighted, "cycles")
        with pytest.raises(InputError, match="Did you mean 'bins'"):
            ask(full, "bin")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "taken"], "must end in .html"),
        (["-o", "nowhere/page.html"], "does not exist"),
        (["--export", "taken"], "the folder cannot be made"),
        (["--figures", "svg"], "Give --export"),
    ],
)
def test_a_bad_output_is_refused(cli, full, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    Path("taken").write_text("kept")
    done = cli("report", full.path, *flags)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert Path("taken").read_text() == "kept"


def test_the_manuals_commands_run_and_it_names_all_that_is_exported(cli, repository, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (repository / "docs" / "report.md").read_text(encoding="utf-8")
    for command in re.findall(r"^bladefatigue ([^#\n]*)", manual, re.MULTILINE):
        assert cli(*command.split()).status == 0
    assert Path("demo/job.html").exists() and Path("out/figures/blade.png").exists()
    assert set(re.findall(r"`(\w+\.(?:csv|vtu))`", manual)) == {path.name for path in Path("out").glob("*.*")}
