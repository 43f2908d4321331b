"""Every format gives back what was written, whole or not at all."""

import shutil
import struct

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bladefatigue as bf
from bladefatigue.common.errors import InputError
from bladefatigue.loads import LoadPoint, Output, read_loads, read_record, source_files
from bladefatigue.loads.overview import overview
from tests.loads import writers
from tests.loads.writers import FORMATS, assert_same_loads, blade_loads, fast_channels, hawc2_channels

TIME, PITCH, LOADS = blade_loads(60)
ROOT = {"root": LoadPoint()}


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_root_loads(name, tmp_path):
    folder = tmp_path / "Essai n° 3 à Risø"
    folder.mkdir()
    path = FORMATS[name](folder, TIME, LOADS)
    record = read_record(path, ROOT, production=True)
    assert bf.read_loads(str(path)).format == name
    assert_same_loads(record.loads["root"][0], LOADS)
    np.testing.assert_allclose(record.time, TIME, atol=1e-3)
    assert record.duration == pytest.approx(5.9, rel=1e-6)
    assert record.loads["root"].flags.c_contiguous
    assert [note for note in record.notes if "taken to turn clockwise" not in note.text] == []
    assert set(source_files(path)) == set(folder.iterdir())


@pytest.mark.parametrize("name", ["fast_text", "fast_binary_id2", "table", "gtsdf", "flex", "hawc2_binary"])
def test_the_format_is_told_by_content(name, tmp_path):
    path = FORMATS[name](tmp_path, TIME, LOADS)
    assert read_loads(path.rename(path.with_suffix(".xyz"))).format == name


@pytest.mark.parametrize("name", FORMATS)
def test_chosen_channels_equal_those_of_a_whole_reading(name, tmp_path):
    path = FORMATS[name](tmp_path, TIME, LOADS)
    whole, part = read_loads(path), read_loads(path, [6, 3])
    np.testing.assert_array_equal(part.values, whole.values[[0, 2, 5]])
    np.testing.assert_array_equal(part[6], whole[6])
    with pytest.raises(InputError, match="was not read"):
        part[2]


def test_a_binary_file_of_many_blocks(tmp_path):
    time, _, loads = blade_loads(30_001)
    path = writers.write_outb(tmp_path / "long.outb", time, fast_channels(loads), 3)
    np.testing.assert_array_equal(read_loads(path, ["RootMyb1"])["rootmyb1"], loads[4])


def test_flex_by_channel_and_its_refusals(tmp_path):
    path = writers.write_flex(tmp_path / "run.res", TIME, hawc2_channels(LOADS), version=3)
    assert_same_loads(read_record(path, ROOT).loads["root"][0], LOADS)
    sensor = tmp_path / "sensor"
    sensor.write_text(sensor.read_text().replace("1.000", "2.000", 1))
    assert "gain" in read_loads(path).notes[0].text
    with pytest.raises(InputError, match="version 12"):
        read_loads(writers.write_flex(path, TIME, hawc2_channels(LOADS), version=12))


def test_a_bladed_project_joins_its_groups(tmp_path):
    for blade in (1, 2):
        writers.write_bladed(tmp_path / f"run.%4{blade}", TIME, blade * LOADS, blade=blade)
    wind = [[np.full(len(TIME), 9.0)]]
    writers.write_bladed_group(tmp_path / "run.%14", TIME, ["Hub wind speed magnitude"], ["L/T"], wind)
    writers.write_bladed_group(tmp_path / "run.%77", TIME[:9], ["Anything else"], ["N"], np.ones((1, 1, 9)))
    (project := tmp_path / "run.$PJ").write_text("<BladedProject/>")
    record = read_record(project, {"mid": LoadPoint((Output("position", 20),), blades=None)})
    assert_same_loads(record.loads["mid"], np.array([LOADS / 2, LOADS]))
    assert record.mean_wind == 9
    assert len(source_files(project)) == 7


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.97])
def test_a_cut_file_is_refused(name, share, tmp_path, cli):
    path = FORMATS[name](tmp_path, TIME, LOADS)
    largest = max(source_files(path), key=lambda file: (file.suffix in (".dat", ".int", ".$41"), file.stat().st_size))
    data = largest.read_bytes()
    largest.write_bytes(data[: int(share * len(data)) // 2 * 2 + (share > 0)])
    outcome = cli("inspect", path)
    assert outcome.status == 2
    assert "run." in outcome.err


@pytest.mark.parametrize(
    ("channels", "samples"), [(6, 99_000_000), (6, 2**31 - 1), (2**31 - 1, 6), (-1, 6), (99_999, 6)]
)
def test_a_header_that_promises_too_much_is_refused(channels, samples, tmp_path):
    path = FORMATS["fast_binary_id2"](tmp_path, TIME, LOADS)
    data = path.read_bytes()
    path.write_bytes(data[:2] + struct.pack("<ii", channels, samples) + data[10:])
    with pytest.raises(InputError, match=r"cut or damaged|limits are"):
        read_loads(path)


def test_gtsdf_that_promises_too_much_or_points_elsewhere_is_refused(tmp_path):
    path = FORMATS["gtsdf"](tmp_path, TIME, LOADS)
    other = shutil.copy(path, tmp_path / "other.hdf5")
    with h5py.File(path, "r+") as file:
        del file["block0001/data"]
        file.create_dataset("block0001/data", (90_000_000, 6), "f8", chunks=True)
    with pytest.raises(InputError, match="promises 4320000000 bytes"):
        read_loads(path)
    with h5py.File(path, "r+") as file:
        del file["block0001"]
        file["block0001"] = h5py.ExternalLink(str(other), "block0001")
    with pytest.raises(InputError, match="not followed"):
        read_loads(path)
    with h5py.File(path, "w") as file:
        file["anything"] = [1, 2]
    with pytest.raises(InputError, match="not in HAWC2's GTSDF"):
        read_loads(path)


def test_a_damaged_heap_on_which_hdf5_would_hang_is_not_touched(tmp_path):
    path = FORMATS["gtsdf"](tmp_path, TIME, LOADS)
    data = path.read_bytes()
    heap = data.index(b"GCOL") + 16
    path.write_bytes(data[:heap] + bytes(48) + data[heap + 48 :])
    assert_same_loads(read_record(path, ROOT).loads["root"][0], LOADS)


def test_what_is_no_load_file_is_named(tmp_path, cli):
    (tmp_path / "book.xlsx").write_bytes(b"PK\3\4" + bytes(300))
    (tmp_path / "modes.out").write_text("Results generated by BModes\n\nspan_loc flap disp\n0.0 0.0\n")
    for name, cause in {
        "book.xlsx": "workbook",
        "modes.out": "time column",
        "no": "no such",
        ".": "folder",
    }.items():
        outcome = cli("inspect", tmp_path / name)
        assert (outcome.status, cause in outcome.err) == (2, True)


PIECES = [b"\0", b"\xff\xff\xff\x7f", b"\n", b"\r", b"\t", b" ", b"*", b"-", b",", b";", b'"', b"{", b"9" * 30, b"e999"]
EDITS = st.tuples(
    st.sampled_from(["cut", "overwrite", "insert", "delete"]),
    st.integers(0, 1),
    st.one_of(st.integers(0, 130), st.integers(0, 1500), st.integers(0, 20_000)),
    st.one_of(st.sampled_from(PIECES), st.binary(min_size=1, max_size=8)),
)


def corrupt(files, edits):
    for kind, which, position, piece in edits:
        file = files[which % len(files)]
        data = file.read_bytes()
        at = position % (len(data) + 1)
        rest = {
            "cut": b"",
            "overwrite": piece + data[at + len(piece) :],
            "insert": piece + data[at:],
            "delete": data[at + len(piece) :],
        }
        file.write_bytes(data[:at] + rest[kind])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FORMATS)
def test_a_corrupt_file_ends_in_a_result_or_our_own_error(name, tmp_path):
    path = FORMATS[name](tmp_path, TIME[:24], LOADS[:, :24])
    clean = {file: file.read_bytes() for file in source_files(path)}

    @settings(max_examples=80)
    @given(st.lists(EDITS, min_size=1, max_size=3))
    def check(edits):
        for file, data in clean.items():
            file.write_bytes(data)
        corrupt(list(clean), edits)
        try:
            overview(read_loads(path))
            record = read_record(path, ROOT, production=True)
        except InputError as error:
            assert str(tmp_path) in str(error)
        else:
            assert np.isfinite(record.loads["root"]).all()
            assert 0 < record.duration < np.inf

    check()
