import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.common.tables import read_table


@pytest.fixture
def read(tmp_path):
    def call(text, required=("site", "mean speed"), encoding="utf-8"):
        (tmp_path / "sites.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "sites.csv", required)

    return call


@pytest.mark.parametrize("required", [(), ("site", "mean speed")])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize(
    "text",
    [
        "site,mean_speed\nRisø,8.5\nB,2e1\n",
        "SITE;Mean Speed\r\nRisø;8,5\r\n;\r\nB;20",
        "sep=;\nsite;mean_speed;;\nRisø;8,5;;\nB;2,0E+01;;\n",
        'Sites, as of May\n\n"site","mean_speed"\n"Risø","8,5"\n\n"B","20"\n',
        "Our sites\t\n\t\nmean_speed\tsite\n 8.5 \tRisø\n# moved\n+20.\tB\n",
        "# site  mean_speed\nRisø  8.5\nB  20\n",
        ",site,mean_speed\n0,Risø,8.5\n1,B,20\n",
    ],
)
def test_a_table_as_people_save_it(text, encoding, required, read):
    table = read(text, required, encoding)
    assert (table.text("Site"), table.numbers("mean speed").tolist()) == (["Risø", "B"], [8.5, 20])


def test_blank_cells_and_lines(read):
    table = read("title\nsite,mean speed\nA,\n\n#2,7\n#moved\n")
    assert table.lines == (3, 5)
    np.testing.assert_array_equal(table.numbers("mean speed", blank_ok=True), [np.nan, 7])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("site,speed\nA,1\n", "lacks the column 'mean speed'"),
        ("site,mean speed\n", "no rows"),
        ("", "no table"),
        ("site,mean speed\nA,8,5\n", "line 2: the row has 3 cells"),
        ("site,mean speed\nA,\n", "line 2.*empty"),
        ("site,mean speed\nA,nan\n", "'nan' is not a number"),
        ("site,mean speed\nA,1e999\n", "not a number"),
        ("site\tmean speed\nA\t1,250\n", "'1,250' is ambiguous"),
        ("site;mean speed\nA;1.250\nB;8,5\n", "'1.250' is ambiguous"),
        ("site,mean speed,Mean_Speed,mean speed\nA,1,2,3\n", "more than one column"),
        ("PK\3\4\0\0", "workbook"),
    ],
)
def test_a_bad_table_is_named(text, cause, read):
    with pytest.raises(InputError, match=rf"sites\.csv.*{cause}"):
        read(text).numbers("mean speed")


@given(
    st.lists(st.sampled_from(["a", "b", "1", ",", ";", "\t", " ", '"', "\n", "\n", ".", "#", "-", "e"]), max_size=30)
)
def test_any_text_gives_finite_numbers_or_our_own_error(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text("".join(pieces))
    try:
        table = read_table(path)
        assert np.isfinite(table.numbers(table.columns[0])).all()
    except InputError as error:
        assert "any.csv" in str(error)


@pytest.mark.parametrize(
    "text",
    [
        "site,speed,availability\n,m/s,%\nA,10,97\n",
        "site,speed,availability\n[-],[km/h],[-]\nA,36,0.97\n",
        "site;speed (km/h);availability\nA;36;97,0 %\n",
        "site speed [m/s] availability [%]\nA 10 97\n",
        "site,speed,availability,,\nA,10 m/s,97%,,a remark\n",
    ],
)
def test_units_and_percentages(text, read):
    table = read(text, ("site", "speed"))
    assert (table.text("site"), table.numbers("speed", unit="m/s")) == (["A"], pytest.approx([10]))
    assert table.numbers("availability") == pytest.approx([0.97])


def test_a_unit_is_never_passed_over(read):
    table = read("site,speed [knots],strain [%]\nA,10,1.2%\n", ("site",))
    assert table.numbers("strain [%]").tolist() == [1.2]
    for unit in ("", "m/s"):
        with pytest.raises(InputError, match="unit 'knots' does not fit"):
            table.numbers("speed", unit=unit)


def test_a_row_of_data_is_not_taken_for_units(read):
    assert read("site,mean speed\nA,-\nB,7\n").text("site") == ["A", "B"]


def test_columns_that_are_not_read_are_named(read):
    table = read(",site,mean speed,owner,hours,empty\n0,A,8,me,5,\n1,B,9,,6,\n")
    doubt, warning = table.unread_notes(["site", "mean speed"], "site and mean speed", "hour")
    assert (doubt.topic, "rows: hours." in doubt.text, "not used: owner." in warning.text) == (
        "unread_column",
        True,
        True,
    )


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Sites")
    for row in (
        ["Our sites"],
        [],
        ["Site", "Speed", "Availability", "Age"],
        [None, "m/s", "%"],
        [7, 1.234, 0.97, "=1+1"],
    ):
        sheet.append(row)
    sheet["C5"].number_format = "0%"
    book.save(tmp_path / "sites.xlsx")
    table = read_table(tmp_path / "sites.xlsx", ("site",))
    assert (table.text("site"), table.numbers("speed", unit="m/s").tolist()) == (["7"], [1.234])
    assert table.numbers("availability") == pytest.approx([0.97])
    assert "sheets are not read: Sheet" in table.unread_notes(table.columns, "")[0].text
    with pytest.raises(InputError, match="line 5, column 'age': the formula has no stored value"):
        table.numbers("age", blank_ok=True)


def test_a_workbook_that_excel_wrote(shared):
    table = read_table(shared / "public/loads/wetb/DLC_test.xlsx", ("Name", "Value"))
    assert dict(zip(table.text("name"), table.text("value"), strict=True))["Vout"] == "25"


def test_a_dataframe():
    frame = pd.DataFrame({"speed": [1.234, None], "note": ["x", "y"]}, index=pd.Index(["A", "B"], name="site"))
    table = read_table(frame, ("site",), "sites")
    np.testing.assert_array_equal(table.numbers("speed", blank_ok=True), [1.234, np.nan])
    with pytest.raises(InputError, match="sites, row 1, column 'speed': the cell is empty"):
        table.numbers("speed")
