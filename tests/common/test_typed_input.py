import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.csvout import write_csv
from bladefatigue.common.errors import InputError
from bladefatigue.common.files import replacing
from bladefatigue.common.layout import figure, table
from bladefatigue.common.units import parse_quantity
from bladefatigue.common.yamlfile import read_yaml


def read(tmp_path, content):
    path = tmp_path / "file.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_yaml(path)[0]


def test_values_follow_yaml_1_2(tmp_path):
    data = read(tmp_path, "a: 2e6\nb: no\nc: 010\nd: '3'\ne: 1:30\nf: 2026-01-01\n1.50: True\n")
    assert data == {"a": 2e6, "b": "no", "c": 10, "d": "3", "e": "1:30", "f": "2026-01-01", "1.50": True}


def test_aliases_and_merges(tmp_path):
    assert read(tmp_path, "a: &x {p: 1, q: 2}\nb: {<<: *x, q: 3}")["b"] == {"p": 1, "q": 3}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(tmp_path, encoding):
    assert read(tmp_path, "name: Brøndsted\r\nangle: 3°\r\n".encode(encoding)) == {"name": "Brøndsted", "angle": "3°"}


LAUGHS = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]\n" for n in range(1, 12)
)
CHAIN = "a0: &a0 [1]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 100))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a: 1\nb: 2\na: 3", "line 3.*'a' stands twice"),
        ("a:\n\tb: 1", "line 2.*not tabs"),
        ("a: " + "[" * 500, "nesting is deeper"),
        (LAUGHS, "aliases expanded"),
        (CHAIN, "nesting is deeper"),
        ("a: &x [*x]", "no anchor"),
        ("a: !!python/object/apply:print [1]", "Python tags are not read"),
        ("# nothing", "empty"),
        ("a: 1\n---\na: 2", "2 YAML documents"),
        (b"\x01\x02\x03", "not a text file"),
        (b"#" * 20_000_001, "limit"),
    ],
    ids=lambda value: str(value[:12]),
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"file\.yaml.*{message}"):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("written", "kind", "value"),
    [
        ("27.7 GPa", "stress", 27.7e9),
        ("700mpa", "stress", 7e8),
        ("5 N/mm²", "stress", 5e6),
        ("0.05 mm", "length", 5e-5),
        ("20 years", "time", 630_720_000),
        ("1 rad", "angle", 57.29577951),
        ("60 %", "fraction", 0.6),
        ("3 kN·m", "moment", 3000),
        (2e6, "stress", 2e6),
    ],
)
def test_quantities(written, kind, value):
    assert parse_quantity(written, kind) == pytest.approx(value)


@pytest.mark.parametrize("written", ["1,5 mm", "1 500", "3 MPa", "thick", True, None, float("nan"), "1e999", [1]])
def test_doubtful_lengths_are_refused(written):
    with pytest.raises(ValueError, match="Write"):
        parse_quantity(written, "length")


@given(st.floats(allow_nan=False, allow_infinity=False, min_value=-1e300, max_value=1e300))
def test_a_printed_figure_is_the_value_to_three_digits(value):
    assert float(figure(value)) == pytest.approx(value, rel=5.1e-3, abs=1e-320)


def test_a_table_holds_no_control_characters():
    assert "\x1b" not in table(["name"], [["\x1b[2Jred"]])


def test_formulas_stay_text_in_csv(tmp_path):
    write_csv(tmp_path / "t.csv", ["name", "x"], [["=1+1", -2.5], ["@sum", 1]])
    assert list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))[1:] == [["'=1+1", "-2.5"], ["'@sum", "1"]]


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(entry.name, entry.read_text()) for entry in tmp_path.iterdir()] == [("out.txt", "old")]
