"""Measured loads and DataFrames: dates, loggers' headers, the choice of the time, and compressed files."""

import gzip
import pickle
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.loads import LoadPoint, LoadTable, NamedChannel, read_loads, read_record, source_files
from bladefatigue.loads.formats.dates import seconds_from_first
from tests.loads import writers
from tests.loads.writers import blade_loads, fast_channels, hawc2_channels

TIME, _, LOADS = blade_loads(60)
ROOT = {"root": LoadPoint()}
STYLES = [
    "%Y-%m-%d %H:%M:%S.%f",
    "%Y-%m-%dT%H:%M:%S.%fZ",
    "%d.%m.%Y %H:%M:%S,%f",
    "%m/%d/%Y %I:%M:%S.%f %p",
    "%d %b %Y %H:%M:%S.%f",
    "%H:%M:%S.%f",
]


@given(st.dates(datetime(2001, 1, 1).date(), datetime(2040, 1, 1).date()), st.sampled_from(STYLES))
def test_dates_pass_any_midnight(day, style):
    first = datetime(day.year, day.month, day.day, 23, 59, 59)
    cells = [(first + timedelta(seconds=0.25 * step)).strftime(style) for step in range(9)]
    np.testing.assert_allclose(seconds_from_first(cells), 0.25 * np.arange(9))


def test_the_end_of_summer_time():
    assert seconds_from_first(["2020-10-25T02:59:59+02:00", "2020-10-25T02:00:00+01:00"]).tolist() == [0, 1]


@pytest.mark.parametrize(
    "text",
    [
        '"TOA5","T1"\n"TIMESTAMP","RECORD","flap"\n"TS","RN","kNm"\n"","","Smp"\n'
        '"2017-03-01 01:28:41",0,1\n"2017-03-01 01:28:41.5",1,2\n"2017-03-01 01:28:42",2,3\n',
        "Date;Time;flap [kNm]\n31.12.2020;23:59:59,5;1,0\n01.01.2021;00:00:00;2,0\n01.01.2021;00:00:00,5;3,0\n",
        "Date,01.03.2017\nTime,12:00:00\n\nTimestamp,Time,flap (kNm)\n42795.1,0,1\n42795.2,0.5,2\n42795.3,1,3\n",
        "T [degC],time_ms,flap [kNm]\n20,0,1\n20,500,2\n20,1000,3\n",
        "DateTime\tflap\n-\tkNm\n2017-03-01 01:28:41\t1\n2017-03-01 01:28:41.5\t2\n2017-03-01 01:28:42\t3\n",
    ],
)
def test_tables_as_loggers_write_them(text, tmp_path):
    (tmp_path / "log.dat").write_text(text)
    series = read_loads(tmp_path / "log.dat")
    assert (series.time.tolist(), series["flap"].tolist(), series.channels[-1].unit) == ([0, 0.5, 1], [1, 2, 3], "kNm")


def test_a_row_without_its_date_is_named(tmp_path):
    (tmp_path / "log.csv").write_text("time,flap\n2017-03-01 01:28:41,1\n2017-02-30 01:28:42,2\n")
    with pytest.raises(InputError, match=r"log\.csv, line 3: the time reads '2017-02-30"):
        read_loads(tmp_path / "log.csv")


def test_the_job_names_the_time_column(tmp_path):
    (tmp_path / "log.csv").write_text("flap,clock\n1,0\n2,20\n")
    assert read_record(tmp_path / "log.csv", {}, time_channel=NamedChannel("Clock", "ms")).duration == 0.02
    with pytest.raises(InputError, match="time_channel"):
        read_record(tmp_path / "log.csv", {})
    with pytest.raises(InputError, match="Remove `time_channel`"):
        read_record(
            writers.write_outb(tmp_path / "a.outb", TIME, fast_channels(LOADS)), {}, time_channel=NamedChannel("t")
        )


def test_columns_that_are_not_used_are_named(tmp_path):
    path = writers.write_table(tmp_path / "a.csv", TIME, [*fast_channels(LOADS), ("flap 2", "kNm", LOADS[4])])
    assert [note.text for note in read_record(path, ROOT).notes] == [
        "These columns of the load table are not used: flap 2."
    ]


WRITERS = {
    "run.out": lambda path: writers.write_out(path, TIME, fast_channels(LOADS)),
    "run.outb": lambda path: writers.write_outb(path, TIME, fast_channels(LOADS)),
    "run.csv": lambda path: writers.write_table(path, TIME, fast_channels(LOADS)),
    "run.sel": lambda path: writers.write_sel(path, TIME, hawc2_channels(LOADS)),
    "run.%41": lambda path: writers.write_bladed(path, TIME, LOADS),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_frame_gives_the_loads_of_its_file(name, tmp_path):
    path = WRITERS[name](tmp_path / name)
    ours, theirs = (read_record(one, ROOT) for one in (LoadTable("data", read_loads(path).to_frame()), path))
    np.testing.assert_array_equal(ours.loads["root"], theirs.loads["root"])
    assert ours.duration == theirs.duration


@pytest.mark.parametrize("name", list(WRITERS)[:4])
def test_gzip(name, tmp_path):
    expected = read_loads(WRITERS[name](tmp_path / name)).values
    for path in list(tmp_path.iterdir()):
        path.with_name(f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes()))
        path.unlink()
    packed = tmp_path / f"{name}.gz"
    np.testing.assert_array_equal(read_loads(packed).values, expected)
    assert set(source_files(packed)) == set(tmp_path.iterdir())
    packed.write_bytes(packed.read_bytes()[:-30])
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_loads(packed)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n", "git lfs pull"),
        (b"\n\n<!DOCTYPE html>\n<html><time>1</time>", "web page"),
        (b"\xfd7zXZ\0\0", "Unpack it"),
    ],
)
def test_files_that_are_not_the_data(content, cause, tmp_path):
    (tmp_path / "run.outb").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_loads(tmp_path / "run.outb")


def test_a_gtsdf_file_that_h5py_has_open(tmp_path):
    import h5py

    path = writers.write_gtsdf(tmp_path / "run.hdf5", TIME, hawc2_channels(LOADS))
    with h5py.File(path):
        assert len(read_loads(path).time) == len(TIME)


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"flap [kNm]": [1, 2, 3], "t [ms]": [0, 500, 1000]}),
        pd.DataFrame({"flap_[kNm]": ["1", "2", "3"]}, index=pd.Index([0, 0.5, 1], name="Time_[s]")),
        pd.DataFrame({"flap (kNm)": [1, 2, 3]}, index=pd.date_range("2020-01-01", periods=3, freq="500ms", tz="UTC")),
        pd.DataFrame({"time": pd.to_timedelta([0, 0.5, 1], "s"), "flap [kNm]": pd.array([1, 2, 3], "Int64")}),
        pd.DataFrame({"time": ["10:00:00", "10:00:00.5", "10:00:01"], "flap [kNm]": [1, 2, 3]}),
        pd.DataFrame({("Time", "(s)"): [0, 0.5, 1], ("flap", "(kNm)"): [1, 2, 3]}),
    ],
)
def test_frames_as_people_hold_them(frame):
    series = read_loads(frame)
    assert (series.time.tolist(), series["flap"].tolist(), series.channels[1].unit) == ([0, 0.5, 1], [1, 2, 3], "kNm")


def test_a_load_table_is_a_copy_known_by_its_content():
    frame = pd.DataFrame({"time": [0.0, 1.0], "flap [kNm]": [1.0, 2.0]})
    table = LoadTable("a", frame)
    assert pickle.loads(pickle.dumps(table)) == table and LoadTable("b", frame).checksum == table.checksum
    assert LoadTable("a", frame.rename(columns={"flap [kNm]": "flap [Nm]"})).checksum != table.checksum
    frame.iloc[0, 1] = 5.0
    assert read_loads(table)["flap"].tolist() == [1, 2] and LoadTable("a", frame).checksum != table.checksum
    with pytest.raises(InputError, match="a: the DataFrame has no time column"):
        read_loads(LoadTable("a", frame.iloc[:, 1:]))
