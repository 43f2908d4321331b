"""The report writes over nothing but its own earlier output."""

import shutil

import pytest

import bladefatigue
from bladefatigue import InputError, report
from tests.jobs import save, tube_job, write_gusts


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def run_with(folder, table, loads):
    write_gusts(folder / loads, 1)
    (folder / table).write_text(f"path,wind\n{loads},10\n")
    return save(folder, tube_job(load_cases={"all": {"kind": "production", "files": {"table": table}}}))


@pytest.mark.parametrize(("table", "loads"), [("files.csv", "run.csv"), ("cases.csv", "points.csv")])
def test_an_export_into_the_jobs_folder_is_refused_before_anything_is_written(cli, tmp_path, table, loads):
    results = bladefatigue.run(run_with(tmp_path, table, loads))
    before = contents(tmp_path)
    done = cli("report", results.path, "--export", tmp_path, "-o", tmp_path / "page.html")
    assert done.status == 2 and "would replace an input" in done.err
    for one in (results, bladefatigue.open_results(results.path), results.reweight(mean_speed=8)):
        with pytest.raises(InputError, match="would replace an input"):
            report.export(one, tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("text", ["path,wind\na.csv,10\n", "path\na.csv\n", "\n\nSite A\n", '"' + "x" * 200_000])
def test_a_table_that_the_results_do_not_name_is_kept_too(repository, tmp_path, text, encoding):
    shutil.copy(repository / "tests/results/stored/format1.h5", tmp_path)
    (tmp_path / "files.csv").write_text(text, encoding=encoding)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"files\.csv.*no table of an earlier export"):
        report.export(bladefatigue.open_results(tmp_path / "format1.h5"), tmp_path)
    assert contents(tmp_path) == before


def test_an_earlier_export_is_replaced_also_one_of_release_1(repository, tmp_path):
    results = bladefatigue.open_results(repository / "tests/results/stored/format1.h5")
    report.export(results, tmp_path, figures=None)
    before = contents(tmp_path)
    (tmp_path / "notes.csv").write_text("kind,text\r\nwarning,old\r\n", encoding="utf-8-sig")
    (tmp_path / "layers.csv").write_text("section_number,layer_number,section,layer,part,material\n")
    report.export(results, tmp_path, figures=None)
    assert contents(tmp_path) == before


def test_a_page_does_not_replace_an_input(tmp_path):
    results = bladefatigue.run(run_with(tmp_path, "cases.csv", "run.csv"))
    (tmp_path / "page.html").hardlink_to(tmp_path / "cases.csv")
    with pytest.raises(InputError, match="would replace an input"):
        report.write_page(results, tmp_path / "page.html")
