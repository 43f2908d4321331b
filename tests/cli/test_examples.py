"""The example and the starter job, as the README and the docs promise them."""

import json
import re
import shutil
import subprocess
import sys
import zipfile

import h5py
import numpy as np
import pytest
import yaml

import bladefatigue as bf
from bladefatigue.common.yamlfile import read_yaml
from tests.jobs import campaign, tube


def test_init_then_check_then_run(demo, cli):
    assert "The job can run." in cli("check", demo / "job.yaml").out
    assert sorted(path.name for path in demo.iterdir()) == ["job.yaml", "loads"]
    done = cli("run", demo / "job.yaml")
    assert done.status == 0
    assert "warning" not in done.err
    shutil.rmtree(demo / "loads")
    assert cli("summary", demo / "job.h5").out == done.out
    assert re.search(r"max_chord +glass .* (pass|FAIL) +fibre +trailing edge", done.out)


def test_init_replaces_nothing(demo, cli):
    (demo / "job.yaml").write_text("mine")
    assert cli("init", demo).status == 2
    assert cli("init", demo / "job.yaml").status == 2
    assert (demo / "job.yaml").read_text() == "mine"


def test_the_summary_has_its_fixed_fields(example_results, cli):
    sections = json.loads(cli("summary", example_results, "--json").out, parse_constant=pytest.fail)["sections"]
    frame = bf.open_results(example_results).summary().set_index(["section", "material"])
    assert list(sections) == ["root", "max_chord"]
    for name, section in sections.items():
        assert {"span", "points", "life_years", "damage", "static_failure"} <= set(section)
        assert {"x", "y", "material", "layer"} <= set(section["hot_spot"])
        assert section["life_years"] == min(one["life_years"] for one in section["materials"].values())
        for material, one in section["materials"].items():
            assert (one["life_years"], one["damage"]) == tuple(frame.loc[name, material][["life_years", "damage"]])
    assert {one["material"] for one in sections["root"]["not_assessed"]} >= {"gelcoat"}


def test_h5py_alone_reads_the_results(example_results):
    with h5py.File(example_results) as file:
        assert file.attrs["format_version"] == 2
        assert file["verdict"][()] == b"fail"
        assert len(file["files/checksum"]) == 29
        assert b"max_chord" in file["job_text"][()]
        for section in file["sections"].values():
            assert section["damage"][:] == pytest.approx(file["files/weight"][:] @ section["file_damage"][:], rel=1e-12)
        assert file["files/duration"].attrs["units"] == "s"


@pytest.mark.parametrize("row", range(5))
def test_the_example_at_each_reserve_factor_has_damage_1(repository, example_results, tmp_path, row):
    life = bf.open_results(example_results).summary().iloc[row]
    job = read_yaml(repository / "configs/nrel5mw.yaml")[0]
    job |= {"load_factor": float(life.reserve_factor), "sections": {life.section: job["sections"][life.section]}}
    for case in job["load_cases"].values():
        case["files"] = str(repository / "configs" / case["files"])
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(job))
    again = bf.run(tmp_path / "job.yaml").summary().set_index("material")
    assert again.damage[life.material] == pytest.approx(1, rel=0.005)


@pytest.mark.parametrize(
    ("job", "accepted"),
    [
        ("bladefatigue/cli/starter/job.yaml", []),
        ("configs/nrel5mw.yaml", []),
        ("configs/castro2015/cases1_2.yaml", ["thinned_loads"]),
        ("configs/castro2015/cases3_4.yaml", []),
        ("configs/castro2015/case5.yaml", []),
    ],
)
def test_with_more_material_an_example_passes(repository, job, accepted):
    changes = {"sections.max_chord.layup.trailing edge.thickness": "12 mm"}
    changes["sections.max_chord.layup.spar cap.thickness"] = "50 mm"
    results = bf.run(repository / job, changes=changes)
    assert (results.verdict, [doubt.kind for doubt in results.doubts], results.warnings) == ("pass", accepted, [])


def test_any_name_can_be_stored(tmp_path):
    names = ["a/b", "a%2Fb", ".", "..", "", "Flügel 10.25 m", "=1+1"]
    results = bf.run(campaign(tmp_path, 1, sections={name: tube() for name in names}))
    assert list(results.sections) == names
    assert all(np.array_equal(results.file_damage(name), results.file_damage(".")) for name in names)


def test_the_job_in_the_docs_runs(repository, demo):
    text = (repository / "docs/job-file.md").read_text(encoding="utf-8")
    (demo / "job.yaml").write_text(re.search(r"```yaml\n(.*?)```", text, re.DOTALL)[1])
    assert bf.run(demo / "job.yaml").summary().passes.tolist() == [True]


def test_the_wheel_holds_all_that_init_run_and_report_need(repository, tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    (wheel,) = WheelBuilder(str(repository)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    script = (
        "import sys; sys.path.insert(0, 'site')\n"
        "import bladefatigue.cli as cli\n"
        "assert 'site' in cli.__file__\n"
        "for words in ('init demo', 'run demo/job.yaml', 'report demo/job.h5 -o page.html'):\n"
        "    assert cli.main(words.split()) == 0"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "page.html").stat().st_size > 10_000
