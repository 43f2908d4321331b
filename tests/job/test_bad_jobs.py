"""Mistakes in a job are named with their place and their cure, and doubtful load sets get a warning."""

import copy
import json
import re
import shutil

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bladefatigue as bf
from bladefatigue.job.reading import read_job
from tests.jobs import campaign, save, tube_job, write_gusts, write_loads


def rewrite(job, *pairs):
    text = job.read_text()
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    job.write_text(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("design_life:", "desing_life:", r"line 13 \(desing_life\): unknown key.*'design_life'"),
        ("design_life: 20 years", "design_life: 20", "bare number is in seconds"),
        ("wind: {class: I}", "", "'wind' is missing"),
        ("{class: I}", "{class: I, mean_speed: 8}", "exactly one of"),
        ("{class: I}", "{histogram: {limits: [0, 10, 30], shares: [60, 40]}}", "at most 1"),
        ("{class: I}", "{histogram: {limits: [0, 10, 30], shares: [0.3, 0.4]}}", "add up to 0.7"),
        ("thickness: 57.34 mm", "thickness: 57,34 mm", "decimal point"),
        ("thickness: 57.34 mm", "thickness: 57.34 MPa", "unit 'MPa' does not fit"),
        ("material: triax, thickness: 57", "material: triaxe, thickness: 57", "Did you mean 'triax'"),
        ("    Xc: 700 MPa", "    #", "Xc"),
        ("kind: parked", "kind: idling", "'production', 'parked' or 'event'"),
        ("kind: parked", "kind: event", "needs `count_per_year`"),
        ("availability: 97 %", "availability: 97", "at most 1"),
        ("bin_limits: [3, 25]", "bin_limits: [3, 12, 15, 25]", "from 12 to 15 m/s has no file"),
        ("kind: production", "kind: production\n    share: 0.6", "takes the place of fixed shares"),
        ("design_life: 20 years", "design_life: 175200", "Write '175200 h'"),
        ("name: Starter", "accept: {load_sing: downwind}\nname: Starter", "Did you mean 'load_sign'"),
        ("name: Starter", "accept: {load_sign: true}\nname: Starter", "has no reason"),
        ("name: Starter", "accept: [load_sign]\nname: Starter", "with your reason"),
        ("name: Starter", "counting: {classes: 64}\nname: Starter", "Only fatpack"),
        ("loads/dlc64", "load/dlc64", "load/dlc64"),
        ("start: 100 s", "start: 800 s", r"dlc12_wsp\d\d_s1.outb.*start"),
        ("gauge: 1", "gauge: 2", "gauge 2"),
        ("load_cases:", "loadcases:", "Did you mean 'load_cases'"),
    ],
)
def test_bad_input_exits_2_and_leaves_earlier_results(demo, cli, example_results, old, new, message):
    shutil.copy(example_results, demo / "job.h5")
    rewrite(demo / "job.yaml", (old, new))
    done = cli("run", demo / "job.yaml")
    assert (done.status, done.out) == (2, "")
    assert re.search(message, done.err), done.err
    assert (demo / "job.h5").read_bytes() == example_results.read_bytes()


def test_check_lists_all_problems_at_once(demo, cli):
    rewrite(demo / "job.yaml", ("design_life", "desing_life"), ("E1: 114.5", "E_1: 114.5"), ("twist:", "twists:"))
    rewrite(demo / "job.yaml", ("kind: parked", "kind: idling"))
    for name in ("dlc12_wsp05_s1.outb", "dlc12_wsp23_s1.outb"):
        (demo / "loads" / name).write_bytes((demo / "loads" / name).read_bytes()[:5000])
    done = cli("check", demo / "job.yaml")
    errors = [line for line in done.err.splitlines() if line.startswith("error")]
    assert done.status == 2
    for word in ("desing_life", "E_1", "twists", "idling", "wsp05", "wsp23"):
        assert sum(word in error for error in errors) == 1, done.err
    assert len(errors) == 6


def test_a_section_without_fatigue_data_is_no_pass(tmp_path):
    job = tube_job()
    del job["materials"]["glass"]["fatigue"]
    write_gusts(tmp_path / "w10_s1.csv", 1)
    with pytest.raises(bf.InputError, match=r"job.yaml: section .* has nothing to assess"):
        bf.run(save(tmp_path, job))


def test_the_output_replaces_no_other_file(tmp_path, cli):
    job = campaign(tmp_path, 1)
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["data"] = [1]
    for name in ("job.yaml", "w5_s0.csv", "other.h5"):
        before = (tmp_path / name).read_bytes()
        assert cli("run", job, "-o", tmp_path / name).status == 2
        assert (tmp_path / name).read_bytes() == before
    for output in (tmp_path, tmp_path / "nowhere" / "r.h5"):
        assert cli("run", job, "-o", output).status == 2
    assert cli("run", job, "--workers", 0).status == 2


def test_doubtful_load_sets_are_named_by_check_and_by_run(tmp_path, cli):
    cases = {
        "dlc12": {"kind": "production", "files": "w{wind}_s{seed}.csv"},
        "again": {"kind": "parked", "files": "w{wind}_s1.csv"},
    }
    job = campaign(tmp_path, load_cases=cases)
    write_gusts(tmp_path / "w30_s0.csv", 1, scale=1000)
    write_gusts(tmp_path / "w5_s2.csv", 2, scale=1 / 1000)
    write_loads(tmp_path / "w10_s2.csv", np.arange(100) / 10, My=2e6 + 1e5 * np.sin(np.arange(100)))
    shutil.copy(tmp_path / "w15_s0.csv", tmp_path / "w15_s2.csv")
    for command in ("check", "run"):
        done = cli(command, job, "--json")
        warnings = "\n".join(json.loads(done.out)["warnings"])
        assert done.status == 0
        for pattern in (
            "no file between 20 and 30 m/s",
            r"w30_s0.csv: The strain.*factor of 1000",
            r"w5_s2.csv: The strain.*factor of 1000",
            r"w10_s2.csv \(9.9 s\): much shorter",
            r"w15_s0.csv, w15_s2.csv: these files are copies",
            r"w5_s1.csv.*matched twice",
            "counted twice",
        ):
            assert re.search(pattern, warnings) and re.search(pattern, done.err), pattern


def test_a_mean_wind_far_from_its_label_is_named(demo, cli):
    (demo / "loads/dlc12_wsp17_s1.outb").rename(demo / "loads/dlc12_wsp11_s2.outb")
    assert re.search(r"dlc12_wsp11_s2.outb \(mean 1\d.\d m/s, label 11", cli("check", demo / "job.yaml").err)


def test_a_plain_glob_takes_each_file_at_its_mean_wind(demo):
    labelled = read_job(demo / "job.yaml").load_set.bins
    rewrite(demo / "job.yaml", ("dlc12_wsp{wind}_s{seed}", "dlc12_*"))
    assert repr(read_job(demo / "job.yaml").load_set.bins) == repr(labelled)


def test_a_job_in_a_code_page_is_read_with_a_warning(demo):
    job = demo / "job.yaml"
    job.write_bytes(job.read_text().replace("Starter blade", "Flügel").encode("latin-1"))
    plan = read_job(job)
    assert plan.name == "Flügel"
    assert [note.kind for note in plan.notes if "save it as UTF-8" in note.text] == ["warning"]


def places(value, keys=()):
    yield keys
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield from places(value[key], (*keys, key))


FULL_JOB = tube_job(
    availability=0.9,
    load_factor=1.1,
    counting={"counter": "numba", "residue": "half"},
    sampling={"step": 0.1, "seed": 1},
    wind={"histogram": {"limits": [0, 10, 30], "shares": [0.5, 0.5]}},
    load_cases={
        "dlc12": {"kind": "production", "files": "w{wind}_s{seed}.csv", "start": 1, "end": 99, "bin_limits": [3, 25]},
        "stop": {"kind": "event", "files": [{"path": "w10_s1.csv", "wind": 10}], "count_per_year": {10: 5}},
    },
)
ODD_VALUES = [None, True, 0, -1, 1e300, 1e-300, float("nan"), "", "x", "1 mm", "/", [], [[]], [0, 0], {}, {"x": 1}]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    write_gusts(folder / "w10_s1.csv", 1)
    return folder


@settings(max_examples=200)
@given(st.sampled_from(list(places(FULL_JOB))[1:]), st.sampled_from(ODD_VALUES))
def test_any_odd_value_ends_in_a_result_or_our_own_error(folder, keys, value):
    job = parent = copy.deepcopy(FULL_JOB)
    for key in keys[:-1]:
        parent = parent[key]
    parent[keys[-1]] = value
    try:
        assert (bf.run(save(folder, job)).summary().life_years >= 0).all()
    except bf.InputError as error:
        assert error.problems


def with_weak_mode(demo, strengths, mode):
    """The starter job, with a triax that this mode governs."""
    block = f"      {mode}: {{diagram: shifted_goodman, m: 10}}\n      # or, for any"
    rewrite(demo / "job.yaml", ("    Xt: 700", f"{strengths}    Xt: 700"), ("      # or, for any", block))
    return demo / "job.yaml"


def test_plane_sections_warn_of_their_transverse_damage(demo, cli):
    job = with_weak_mode(demo, "    Yt: 50 MPa\n    Yc: 150 MPa\n", "transverse")
    rewrite(job, ("    span: 0 m\n", "    span: 0 m\n    model: plane_sections\n"))
    assert "Section root: Plane sections leave out" in cli("check", job).err
