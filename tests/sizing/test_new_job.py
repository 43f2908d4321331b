"""The job that `size` writes."""

import json
import re
from pathlib import Path

import pytest

import bladefatigue as bf
from tests.jobs import save
from tests.manual.test_pages import run_page
from tests.sizing.tubes import MOMENT, exact_wall, least_reserves, material, write_sine

JOB = """\
# Two tubes, Größe 2 m
wind: {class: I}
Materials: data\\materials.yaml   # typed on Windows
sections:
  inner: &tube
    span: 0
    outline: {circle: 2 m}
    element_size: 0.2
    layup:
      - name: Wall   # all round
        material: glass
        Thickness: &wall 1.2 cm
    loads: {channels: {Fx: Fx, Fy: Fy, Fz: Fz, Mx: Mx, My: My, Mz: Mz}, frame: pitched}
  wider:
    <<: *tube
    outline: {circle: 3 m}   # lasts as it is
  other:
    <<: *tube
    outline: {circle: 3 m}
    layup: [{name: skin, material: glass, thickness: *wall}]
load_cases:
  sine: {kind: production, bin_limits: [0, 100], files: [{path: ./data/../data/s*.csv, wind: 10}]}
"""


@pytest.mark.parametrize("folder", ["job", "job/data", "elsewhere/deep"])
def test_it_runs_from_where_it_is_written_and_gives_what_was_printed(cli, tmp_path, folder):
    (data := tmp_path / "job" / "data").mkdir(parents=True)
    (tmp_path / folder).mkdir(parents=True, exist_ok=True)
    write_sine(data, Mx=MOMENT)
    save(data, {"glass": material()}, "materials.yaml")
    (job := data.parent / "job.yaml").write_text(JOB, encoding="utf-16", newline="\r\n")
    new = tmp_path / folder / "new.yaml"
    for _ in range(2):  # the second replaces the first
        done = cli("size", job, "--vary", "wall", "-o", new, "--json")
    printed, results = json.loads(done.out), bf.run(new)

    text = new.read_text(encoding="utf-8")
    assert re.findall("#.*", text) == re.findall("#.*", JOB)
    assert float(re.search(r"Thickness: &wall (.*) cm", text)[1]) == pytest.approx(100 * exact_wall(MOMENT), rel=0.01)
    assert [(one["section"], one["layer"]) for one in printed["changes"]] == [("inner", "Wall")]
    assert printed["after"]["life_years"] == results.life_years >= 20 > printed["before"]["life_years"]
    assert printed["verdict"] == results.verdict
    for name, reserve in least_reserves(results).items():
        assert printed["after"]["sections"][name]["reserve_factor"] == reserve
        assert (printed["before"]["sections"][name]["reserve_factor"] == reserve) == (name != "inner")


def test_the_manual(cli, repository, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands, names = run_page(repository / "docs" / "sizing.md", cli)
    assert commands == ["init", "size"] and names["sizing"].reached
    assert bf.run("demo/sized.yaml").verdict == "pass"
    old, new = (Path("demo", name).read_text(encoding="utf-8").splitlines() for name in ("job.yaml", "sized.yaml"))
    assert sum(first != second for first, second in zip(old, new, strict=True)) == 1
