"""Text as FAST writes it and as people save it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.loads import LoadPoint, read_loads, read_record
from tests.loads.writers import assert_same_loads, blade_loads, fast_channels, write_out, write_table

TIME, PITCH, LOADS = blade_loads(40)
CHANNELS = [*fast_channels(LOADS, units=("kN", "kN·m")), ("Spare", "kW", PITCH)]
ROOT = {"root": LoadPoint()}


def with_cell(text, line, field, cell):
    lines = text.split("\n")
    cells = lines[line - 1].split("\t")
    cells[field] = cell
    lines[line - 1] = "\t".join(cells)
    return "\n".join(lines)


def quoted(text):
    return "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in text.splitlines()) + "\n"


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "upper": lambda text: text.upper().encode(),
    "lower": lambda text: text.lower().encode(),
    "semicolons": lambda text: text.replace(",", ";").replace("\t", ";").replace(".", ",").encode(),
    "tabs and decimal commas": lambda text: text.replace(",", "\t").replace(".", ",").encode(),
    "blanks": lambda text: text.replace(",", "  ").replace("\t", " ").encode(),
    "quoted": lambda text: quoted(text.replace("\t", ",")).encode(),
    "title": lambda text: ("Time series, exported 2020\nBlade 7,,,\n\n" + text).encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n").encode(),
    "empty cells": lambda text: text.replace("\t", ",").replace("\n", ",,\n,,,,,,,,,\n").encode(),
    "footer": lambda text: (text + "\nThis output file was closed on 19-Oct-2018.\n").encode(),
    "comment": lambda text: (text + "# checked\n").encode(),
    "minus sign": lambda text: text.replace("-", "−").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("write", [write_out, write_table])
@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_same_loads(form, write, tmp_path):
    path = write(tmp_path / "run.txt", TIME, CHANNELS)
    clean = read_record(path, ROOT)
    path.write_bytes(SAVED[form](path.read_text(encoding="utf-8")))
    record = read_record(path, ROOT)
    np.testing.assert_array_equal(record.loads["root"], clean.loads["root"])
    np.testing.assert_array_equal(record.time, clean.time)


@pytest.mark.parametrize(
    "text",
    [
        "Mx [kNm],Time [ms]\n2e6,0\n-3.5,500\n",
        "t,Mx\ns,kNm\n0,2e6\n0.5,-3.5\n",
        "# time Mx (kNm)\n0 2D+06\n.5 -3.5\n",
        ",Time_[s],Mx_[kNm]\n0,0.0,2000000\n1,0.5,-3.5\n",
        'time,Mx (kNm)\n0,2000000\n"0,5","-3,5"\n',
        'time;remark;Mx [kNm]\n0;calm;2E6\n0,5;"gust; strong";-3,5\n',
    ],
)
def test_layouts_of_tables(text, tmp_path):
    (path := tmp_path / "table.csv").write_text(text)
    series = read_loads(path, ["mx"])
    assert (series.time.tolist(), series["Mx"].tolist(), series.channels[1].unit) == ([0, 0.5], [2e6, -3.5], "kNm")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time\tMx\n0\t1,234\n1\t2,500\n", "line 2.*ambiguous"),
        ("time;Mx\n0,5;1.234\n1,5;2.500\n", "ambiguous"),
        ("time;Mx\n0;1.234,5\n1;2\n", "line 2 holds '1.234,5'"),
        ("time,Mx\n0,1,5\n1,2,5\n", "line 2.*3 values"),
        ("time,Mx,My\n0,1,2\n1,2\n2,3,4\n", "line 3.*2 values"),
        ("time,Mx\n0,1\n1,\n2,3\n", "line 3 has an empty cell"),
        ("time,Mx\n0,1\n1,2\n0,3\n", "goes back"),
        ("time,Mx\n0,1\ntime,Mx\n1,2\n", "line 3: the time reads 'time'"),
        ("time,Mx\n2020-01-01 10:00,1\n2020-01-01 10:01,2\n", "line 2: the time reads"),
        ("time [fortnights],Mx\n0,1\n1,2\n", "fortnights"),
        ("time,Mx\n0,1\n#N/A,5\n2,3\n", "line 3: the time reads '#N/A'"),
        ("time a Mx\n(s) (kNm)\n0 1 2\n1 2 3\n", "as many units"),
        ("time,Mx,My\nNaN,1,2\n1,2,3\n", "line 2: the time reads 'NaN'"),
        ("time,Mx\n0,1\n", "lasts no time"),
        ("time,Mx,Mx\n0,1,1\n1,2,3\n", "both called Mx"),
    ],
)
def test_an_ambiguous_table_is_refused_with_the_cause(text, cause, tmp_path):
    (path := tmp_path / "table.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_record(path, {}, channels=["Mx"])


@given(
    st.lists(st.floats(-1e300, 1e300).filter(lambda v: v == 0 or abs(v) > 1e-300), min_size=2, max_size=20),
    st.sampled_from(["{!r}", "{:.3E}", "{:+.20e}", "{:.6f}", "{:g}"]),
)
def test_numbers_are_read_as_python_reads_them(tmp_path_factory, values, form):
    cells = [form.format(value) for value in values]
    path = tmp_path_factory.getbasetemp() / "numbers.csv"
    path.write_text("time,x\n" + "".join(f"{n},{cell}\n" for n, cell in enumerate(cells)))
    np.testing.assert_allclose(read_loads(path)["x"], [float(cell) for cell in cells], rtol=5e-16, atol=0)


def test_fortran_exponent_without_a_letter(tmp_path):
    path = write_out(tmp_path / "run.out", TIME, CHANNELS)
    path.write_text(with_cell(path.read_text("utf-8"), 9, 1, "-1.234-105"), "utf-8")
    assert read_loads(path)["RootFxb1"][0] == pytest.approx(-1.234e-105, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("*" * 10, "asterisks"), ("NaN", "'NaN'"), ("-Infinity", "Infinity"), ("1.0E+999", "E.999"), ("9.9E+37", "e.37")],
)
def test_damage_stops_only_a_job_that_uses_it(cell, cause, tmp_path):
    path = write_out(tmp_path / "run.out", TIME, CHANNELS)
    clean = path.read_text("utf-8")
    path.write_text(with_cell(clean, 12, 7, cell), "utf-8")
    assert_same_loads(read_record(path, ROOT).loads["root"][0], LOADS)
    path.write_text(with_cell(clean, 12, 5, cell), "utf-8")
    with pytest.raises(InputError, match=rf"run\.out: the channel RootMyb1 .* at 100\.3 s: .*{cause}"):
        read_record(path, ROOT)
    assert_same_loads(read_record(path, ROOT, start=101).loads["root"][0], LOADS[:, 10:])


def test_asterisks_for_the_time(tmp_path):
    path = write_out(tmp_path / "run.out", TIME, CHANNELS)
    path.write_text(with_cell(path.read_text("utf-8"), 48, 0, "*" * 8), "utf-8")
    with pytest.raises(InputError, match=r"line 48: the time reads '\*"):
        read_loads(path)


@pytest.mark.parametrize("lost", range(2, 10))
def test_a_file_cut_within_its_last_number(lost, tmp_path):
    path = write_out(tmp_path / "run.out", TIME, CHANNELS)
    path.write_bytes(path.read_bytes()[:-lost])
    record = read_record(path, ROOT)
    assert_same_loads(record.loads["root"][0], LOADS)
    assert "may have stopped early" in record.notes[0].text
    with pytest.raises(InputError, match=r"Spare .* cut within"):
        read_record(path, ROOT, channels=["Spare"])


def test_both_encodings_in_one_header(tmp_path):
    path = write_out(tmp_path / "run.out", TIME, CHANNELS)
    path.write_bytes(path.read_bytes().replace(b"\xc2\xb7", b"\xb7", 1))
    assert [channel.unit for channel in read_loads(path).channels[4:7]] == ["kN·m"] * 3
