"""What the page and the export say of the verdict, and of all that sets no life."""

import re
from dataclasses import replace
from html import unescape

import numpy as np
import pandas as pd
import pytest

import bladefatigue
from bladefatigue import InputError, report
from bladefatigue.report.shades import SHADES, shade_numbers
from bladefatigue.report.tables import TABLES
from bladefatigue.results.places import CORNER_ONLY, element_field
from bladefatigue.results.structure import Group
from bladefatigue.results.wording import NOT_EXAMINED, years
from tests.full_job import FORMULA, MARKUP
from tests.jobs import save, tube, tube_job, write_gusts
from tests.report.vtu import read_vtu

WINDS = (4, 8, 12, 16, 20, 24)


def written(results, folder):
    """The page as HTML and as plain text. Every table and figure must come out too."""
    report.write_page(results, folder / "page.html")
    for path in (path for path in report.export(results, folder / "out", figures="svg") if path.suffix == ".csv"):
        frame = report.table(results, path.stem)
        assert list(frame) == list(TABLES[path.stem].columns)
        assert pd.read_csv(path).shape == frame.shape
    for name in ("blade", "span", "section", "unrolled"):
        assert report.figure(results, name).axes
    page = (folder / "page.html").read_text(encoding="utf-8")
    text = re.sub(r"<(script|style)\b.*?</\1>|<[^>]*>", "", page, flags=re.DOTALL)
    return page, " ".join(unescape(text).split())


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    """Makes jobs as mappings: a tube that lasts, under files at the given wind speeds."""
    folder = tmp_path_factory.mktemp("loads")
    for wind in WINDS:
        write_gusts(folder / f"w{wind}.csv", wind, 0.5)

    def make(winds=WINDS, **changes):
        files = [{"path": str(folder / f"w{wind}.csv"), "wind": wind} for wind in winds]
        return tube_job(load_cases={"dlc12": {"kind": "production", "files": files}}) | changes

    return make


def test_a_pass_says_what_it_covers(job, tmp_path):
    results = bladefatigue.run(job())
    page, text = written(results, tmp_path)
    assert results.path is None and results.verdict == "pass"
    assert '<section id="verdict" class="pass">' in page and 'class="badge pass"' in page
    assert "fibre stress in glass" in text and "No doubt was found" in text
    assert "Mass per length" in text and "None" not in text
    np.testing.assert_array_equal(report.table(results, "sections").loc[0, "M11":], results.mass_matrix("root").ravel())


def test_nothing_in_an_incomplete_result_looks_like_a_pass(job, tmp_path):
    results = bladefatigue.run(job(WINDS[:2]))
    page, text = written(results, tmp_path)
    assert '<section id="verdict" class="incomplete">' in page and 'class="badge pass"' not in page
    assert "INCOMPLETE" in text and not re.search(r"\b(PASS|Pass)\b", text)
    assert all(words in text for doubt in results.doubts for words in (doubt.kind, *doubt.text.splitlines()))
    assert "INCOMPLETE" in report.figure(results, "blade").get_suptitle()
    [row] = pd.read_csv(tmp_path / "out" / "verdict.csv").itertuples()
    assert (row.verdict, row.open_doubts, row.accepted_doubts) == ("incomplete", len(results.doubts), 0)


def test_an_accepted_doubt_stands_with_its_reason(job, tmp_path):
    reason = FORMULA + MARKUP
    kinds = [doubt.kind for doubt in bladefatigue.run(job(WINDS[:2])).doubts]
    page, text = written(bladefatigue.run(job(WINDS[:2], accept=dict.fromkeys(kinds, reason))), tmp_path)
    assert "PASS" in text and "Open doubts" not in text and "No doubt was found" not in text
    assert text.count(f"The job's reason: {reason}") == len(kinds) > 0 and MARKUP not in page
    doubts = pd.read_csv(tmp_path / "out" / "doubts.csv")
    assert (set(doubts.kind), set(doubts.accepted)) == (set(kinds), {f"'{reason}"})


def test_results_of_format_1_say_that_they_were_not_examined(repository, tmp_path):
    _, text = written(bladefatigue.open_results(repository / "tests/results/stored/format1.h5"), tmp_path)
    assert NOT_EXAMINED in text and "No doubt was found" not in text and "Mass per length" not in text
    assert not pd.read_csv(tmp_path / "out" / "verdict.csv").examined_for_doubts[0]


@pytest.mark.parametrize("others", [{}, {"loaded": tube() | {"span": 5}}])
def test_a_section_whose_loads_were_zeroed_has_no_life_anywhere(job, tmp_path, others):
    bare = {"channels": {"Fx": "Fx", "Fy": "Fy", "Mz": "Mz"}, "zero": ["Fz", "Mx", "My"], "frame": "pitched"}
    results = bladefatigue.run(job(sections={"bare": tube() | {"loads": bare}} | others))
    _, text = written(results, tmp_path)
    assert "INCOMPLETE" in text and "Section bare Not assessed" in text
    assert ("nothing could be assessed" in text) == (not others)
    points = report.table(results, "points").query("section == 'bare'")
    assert len(points) and not points.assessed.any() and points[["life_years", "damage"]].isna().all(axis=None)
    assert ("bare", "glass", "fibre") in set(
        report.table(results, "not_assessed").set_index(["section", "material", "mode"]).index
    )
    arrays = read_vtu(tmp_path / "out" / "damage.vtu")
    assert set(arrays["state"][arrays["section_number"] == 0]) == {3}
    assert report.figure(results, "section", section="bare").axes
    with pytest.raises(InputError, match="assessed"):
        report.figure(results, "bins", section="bare")


def test_files_weighted_by_hours_and_reweighted(tmp_path):
    for number in range(2):
        write_gusts(tmp_path / f"run{number}.csv", number, 0.5)
    (tmp_path / "cases.csv").write_text("path,hours\nrun0.csv,4000\nrun1.csv,4700\n")
    results = bladefatigue.run(
        save(tmp_path, tube_job(load_cases={"all": {"kind": "production", "files": {"table": "cases.csv"}}}))
    )
    for one in (results, results.reweight(design_life_years=30)):
        assert years(one.life_years) in written(one, tmp_path)[1]
        assert [label.get_text() for label in report.figure(one, "bins").axes[0].get_xticklabels()] == ["not given"]


def test_a_corner_is_shown_beside_the_life_and_fails_nothing(job, tmp_path):
    results = bladefatigue.run(job()).reweight(mean_speed=10)
    section = results.sections["root"]
    [group], points = section.structure.groups, section.structure.points
    split = group.stop // 2
    groups = (replace(group, stop=split), Group("glass", "fibre", "stress", split, group.stop, detail=True))
    damage, exposure = section.damage.copy(), section.exposure.copy()
    damage[split:], exposure[-1] = 40.0, 2.0
    section = replace(section, structure=replace(section.structure, groups=groups), damage=damage, exposure=exposure)
    results = replace(results, sections={"root": section})

    page, text = written(results, tmp_path)
    assert "At corners (years)" in text and not re.search(r'class="(badge )?(fail|static)"', page)
    field = element_field(section, results.run.lifetime.design_life)
    assert not any(SHADES[number].fails for number in shade_numbers(field))
    assert set(field.state[np.setdiff1d(points.element[split:], points.element[:split])]) <= {CORNER_ONLY}
    table = report.table(results, "points")
    assert table.damage.max() < 1 and not table.static_failure.any() and not table.assessed[split:].any()
    assert set(table.corner_life_years[split:]) == {0.5, 0.0} and table.corner_life_years[:split].isna().all()
    arrays = read_vtu(tmp_path / "out" / "damage.vtu")
    assert np.nanmax(arrays["damage"]) < 1 and np.nanmax(arrays["static_exposure"]) < 1
    assert set(arrays["corner_life_years"][points.element[split:]]) == {0.5, 0.0}


def test_sources_factors_and_the_damage_rule_are_given(job, tmp_path):
    diagram = {"diagram": "boerstra", "amplitude": "300 MPa", "cycles": 1e3, "m": 10, "D": "1400 MPa"}
    diagram |= {"alpha_tension": 1.2, "alpha_compression": 1.5, "strength_loss": {"tension": 0.25}}
    diagram |= {"dnv": {"resin": "epoxy", "manufacture": "tolerances", "curves": "full_diagram"}}
    glass = tube_job()["materials"]["glass"] | {"fatigue": diagram, "source": MARKUP}
    results = bladefatigue.run(job(materials={"glass": glass}))
    _, text = written(results, tmp_path)
    assert f"source{MARKUP}" in text and "1400 MPa" in text and "strength loss" in text
    settings = {one.name: one.value for one in results.run.settings}
    assert "DNV-ST-0376" in settings["materials.glass.fibre.factor_source"]
    assert all(value in text for name, value in settings.items() if re.search("source|gamma", name))


def test_bonds_have_a_rim_in_both_drawings(repository, tmp_path):
    results = bladefatigue.run(repository / "configs" / "nrel5mw_bonds.yaml", workers=1)
    page, text = written(results, tmp_path)
    assert text.count("rim of a bond") == 2 and "trailing-edge bond" in text
    mesh = results.sections["max_chord"].structure.mesh
    in_bonds = sum(mesh.layers[number].bond for number in mesh.layer)
    rims = [path.count("M") for path in re.findall(r'<path d="([^"]*)" fill="#a3249c"', page)]
    assert rims[0] == rims[-1] == in_bonds > 0
    assert report.table(results, "layers").bond.sum() == 5
