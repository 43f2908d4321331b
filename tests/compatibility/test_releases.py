"""A program written against a release keeps working: nothing that a release offered is ever taken away."""

import json
from pathlib import Path

import pytest

import bladefatigue as bf
from bladefatigue import report
from tests.compatibility.interface import HERE, LOAD_FILE, describe

RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(HERE.glob("release*.json"))}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("interface")


@pytest.fixture(scope="module")
def today(folder):
    return describe(folder)


@pytest.mark.parametrize("release", RELEASES)
def test_every_flag_field_column_and_python_name_is_still_there(today, release):
    lists = RELEASES[release]["lists"]
    lost = {topic: set(names) - set(today["lists"].get(topic, ())) for topic, names in lists.items()}
    assert len(lists) > 50
    assert {topic: names for topic, names in lost.items() if names} == {}


@pytest.mark.parametrize("release", RELEASES)
def test_every_block_of_a_job_still_takes_its_keys(today, release):
    blocks = RELEASES[release]["blocks"]
    assert [keys for keys in blocks if not any(set(keys) <= set(now) for now in today["blocks"])] == []


def test_the_python_example_of_release_1_gives_its_lives(today, folder, monkeypatch):
    monkeypatch.chdir(folder)
    results = bf.run("demo/job.yaml")
    assert results.path == Path("demo/job.h5").absolute() and results.warnings == []
    glass = results.summary().set_index(["section", "material"]).loc["max_chord", "glass"]
    assert (glass.life_years, glass.reserve_factor) == pytest.approx((12.2, 0.954), rel=0.005)
    assert not glass.passes
    assert (results.compare(results.reweight(mean_speed=7.5)).life_ratio > 1).all()
    assert len(report.table(results, "bins")) == 6 * len(results.summary())
    for name in ("span", "section", "unrolled", "bins", "cycles", "history"):
        assert report.figure(results, name, section="max_chord").axes
    series = bf.read_loads(LOAD_FILE, ["RootMyb1"])
    assert bf.rainflow(series["RootMyb1"]).range.max() == series["RootMyb1"].max() - series["RootMyb1"].min()
