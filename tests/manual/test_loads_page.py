"""The examples in the page on loads work as printed."""

import re
import shlex

import pandas as pd
import pytest
import yaml

import bladefatigue as bf
from tests.jobs import tube, tube_job


@pytest.fixture
def blocks(repository, monkeypatch):
    monkeypatch.chdir(repository)
    page = (repository / "docs" / "loads.md").read_text(encoding="utf-8")
    return lambda language: re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


def test_inspect(blocks, cli):
    command, _, *shown = blocks("console")[0].splitlines()
    printed = [line.split() for line in cli(*shlex.split(command)[2:]).out.splitlines()]
    assert all(line.split() in printed for line in shown)


def test_a_section_finds_its_loads_by_its_span(blocks):
    section = tube() | {"span": 20, "twist": 10, "loads": None}
    results = bf.run(tube_job(sections={"a": section}, **yaml.safe_load(blocks("yaml")[0])))
    assert any("by a cubic" in text for text in results.assumptions)
    assert not any("linearly" in text for text in results.assumptions)


def test_python_and_measured_data(blocks):
    names = {}
    exec(blocks("python")[0], names)
    flap, edge = names["frame"]["RootMyb1 [kN-m]"], names["frame"]["RootMxb1 [kN-m]"]
    measured = pd.DataFrame({"time": names["series"].time, "edge 1": -edge, "flap 1 [kNm]": flap})
    named, known = yaml.safe_load(blocks("yaml")[1]), {"loads": {"at": "root", "zero": ["Fx", "Fy", "Fz", "Mz"]}}
    lives = [
        bf.run(
            tube_job(
                sections={"a": tube(0.06) | loads},
                load_cases={"dlc12": {"kind": "production", "files": {"data": frame, "wind": 13}}},
            )
        ).life_years
        for loads, frame in ((named, measured), (known, names["frame"]))
    ]
    assert lives[0] == pytest.approx(lives[1], rel=1e-9) and lives[0] > 0


def test_the_table_of_cases(blocks, repository, tmp_path):
    (tmp_path / "cases.csv").write_text(blocks("csv")[0].replace("sample_loads", f"{repository}/sample_loads"))
    cases = {"dlc12": {"kind": "production", "files": {"table": tmp_path / "cases.csv"}}}
    results = bf.run(tube_job(sections={"a": tube(0.06) | {"loads": "root"}}, load_cases=cases))
    assert list(results.run.files.weight) == pytest.approx([20 * 6 * hours for hours in (5000, 3000, 760)])
