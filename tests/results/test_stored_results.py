"""Results stored by a release open, whole, in every later one.

Each format version keeps one file in stored/, written by the release that brought the version in, with the summary
that it gave. They are never written again.
"""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bladefatigue as bf
from bladefatigue.results import hdf
from bladefatigue.results.records import FORMAT_VERSION
from bladefatigue.results.stored import section_group
from tests.jobs import campaign, contents

STORED = Path(__file__).parent / "stored"
VERSIONS = range(1, FORMAT_VERSION + 1)
CURRENT = STORED / f"format{FORMAT_VERSION}.h5"


def assert_holds(found, expected):
    """Later releases may add fields."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value)
    else:
        assert found == (pytest.approx(expected, rel=1e-9) if isinstance(expected, float) else expected)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_stored_file_gives_the_summary_that_it_gave(cli, version):
    done = cli("summary", STORED / f"format{version}.h5", "--json")
    assert_holds(json.loads(done.out), json.loads((STORED / f"format{version}.json").read_text(encoding="utf-8")))


@pytest.mark.parametrize("version", VERSIONS)
def test_a_stored_file_can_be_reviewed(cli, tmp_path, version):
    path = STORED / f"format{version}.h5"
    for words in (["report", path, "-o", tmp_path / "page.html"], ["explain", path], ["compare", path, CURRENT]):
        assert cli(*words).status == 0
    results = bf.open_results(path)
    for name, section in results.sections.items():
        assert section.damage == pytest.approx(results.run.files.weight @ results.file_damage(name), rel=1e-12)


@pytest.mark.parametrize("version", VERSIONS)
def test_opening_loses_nothing(tmp_path, version):
    path = STORED / f"format{version}.h5"
    results = bf.open_results(path)
    with h5py.File(tmp_path / "copy.h5", "w") as file:
        hdf.write(file, results.run)
        hdf.write_value(file, "verdict", results.verdict, str)
        for name, section in results.sections.items():
            hdf.write(file.create_group(section_group(name)), section)
    stored = {name: value for name, value in contents(path).items() if "/file_" not in name and "reuse/" not in name}
    copied = contents(tmp_path / "copy.h5")
    if version < FORMAT_VERSION:  # later formats add fields, and may word a dataset's `units` otherwise
        stored = {name: value for name, value in stored.items() if not name.endswith("@units")}
        copied = {name: copied.get(name) for name in stored}
    assert copied == stored


def test_results_of_format_1_hold_no_doubts_and_every_command_says_so(cli, tmp_path):
    path = STORED / "format1.h5"
    (tmp_path / "sites.csv").write_text("site,mean_speed\nA,8\n")
    for words in (
        ["summary", path],
        ["summary", path, "--json"],
        ["explain", path],
        ["compare", path, CURRENT],
        ["reweight", path, "--mean-speed", 8],
        ["reweight", path, "--sites", tmp_path / "sites.csv"],
        ["report", path, "-o", tmp_path / "page.html", "--export", tmp_path, "--figures", "none"],
    ):
        done = cli(*words)
        assert done.status == 0 and "format 1, which holds no doubts" in done.out + done.err, words
    assert "format 1" in (tmp_path / "page.html").read_text(encoding="utf-8")
    results = bf.open_results(path)
    name = next(iter(results.sections))
    assert results.doubts == [] and len(results.points(name)) == results.file_damage(name).shape[1]
    assert list(results.section_properties().index) == list(results.sections)
    with pytest.raises(bf.InputError, match="no mass matrix"):
        results.mass_matrix(name)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_run_may_replace_a_stored_file(tmp_path, cli, version):
    shutil.copy(STORED / f"format{version}.h5", tmp_path / "job.h5")
    assert cli("run", campaign(tmp_path, 1)).status == 0
    assert list(bf.open_results(tmp_path / "job.h5").sections) == ["root", "thin"]


@given(st.floats(0, 1, exclude_max=True), st.binary(min_size=1, max_size=16))
def test_a_corrupted_file_is_an_error_or_the_same_lives(tmp_path_factory, position, junk):
    content = bytearray(CURRENT.read_bytes())
    start = int(position * len(content))
    content[start : start + len(junk)] = junk
    path = tmp_path_factory.getbasetemp() / "corrupted.h5"
    path.write_bytes(content)
    try:
        lives = bf.open_results(path).summary()
    except bf.InputError as error:
        assert "corrupted.h5" in str(error)
    else:
        numbers = lives.select_dtypes(exclude=["object", "string"])
        assert numbers.equals(bf.open_results(CURRENT).summary()[numbers.columns])


def newer(path):
    shutil.copy(CURRENT, path)
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = FORMAT_VERSION + 1


def foreign(path):
    with h5py.File(path, "w") as file:
        file["data"] = np.arange(3)


def incomplete(path):
    shutil.copy(CURRENT, path)
    with h5py.File(path, "r+") as file:
        del file["files/weight"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (newer, "Install a newer bladefatigue"),
        (foreign, "does not hold bladefatigue results"),
        (incomplete, "cut short or damaged"),
        (lambda path: path.write_bytes(CURRENT.read_bytes()[:-1000]), "cut short or damaged"),
        (lambda path: path.write_text("name: a job"), "not an HDF5 results file"),
        (lambda path: None, "no such file"),
    ],
    ids=["newer", "foreign", "incomplete", "cut", "text", "missing"],
)
@pytest.mark.parametrize("command", ["summary", "report", "explain"])
def test_other_files_get_a_clear_error(cli, tmp_path, command, make, message):
    make(tmp_path / "some.h5")
    done = cli(command, tmp_path / "some.h5")
    assert (done.status, done.out) == (2, "")
    assert "some.h5" in done.err and message in done.err
