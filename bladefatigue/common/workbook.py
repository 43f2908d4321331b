"""The cells of an Excel workbook (.xlsx) or of a DataFrame, as the text that a CSV file of them would hold."""

import io
import warnings
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.common import limits
from bladefatigue.common.delimited import Row, filled_row
from bladefatigue.common.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

ZIP_SIGNATURE = b"PK\3\4"
MOST_CELLS = 10_000_000


def _text(value: Any, percent: bool = False) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).replace("\u00a0", " ")
    if percent:  # the cell shows 97% and holds 0.97
        return f"{value * 100:.15g}%"
    return repr(value).removesuffix(".0")


def _sheet_rows(path: Path, values: Any, formulas: Any) -> list[Row]:
    """A formula that was never calculated has no value. It is kept as its text, so that it cannot pass for a blank."""
    rows, count = [], 0
    values.reset_dimensions()  # some programs store a wrong size
    formulas.reset_dimensions()
    for line, (cells, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        if (count := count + len(cells) + 1) > MOST_CELLS:
            raise InputError(f"{path}: the sheet '{values.title}' has over {MOST_CELLS} cells. Save the table alone.")
        texts = [
            _text(formula.value)
            if cell.value is None and cell.data_type == "n"
            else _text(cell.value, "%" in (cell.number_format or "").replace('"%"', "").replace("\\%", ""))
            for cell, formula in zip(cells, written, strict=True)
        ]
        if row := filled_row(texts):
            rows.append((line, row))
    return rows


def workbook_sheets(path: Path, data: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet that holds anything, by the sheet's name. `data` are the file's bytes."""
    import openpyxl

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > limits.TEXT_BYTES:
            raise InputError(f"{path}: the workbook unpacks to over {limits.TEXT_BYTES / 1e6:.0f} MB. Save less in it.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which are not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=calculated).worksheets
                for calculated in (True, False)
            )
            sheets = {one.title: _sheet_rows(path, one, other) for one, other in zip(values, formulas, strict=True)}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            f"{path}: this cannot be read as an Excel workbook ({str(error)[:100]}). Save the table as .xlsx or CSV."
        ) from None
    return {name: rows for name, rows in sheets.items() if rows}


def heading(label: Any) -> str:
    """A DataFrame's column label as text. A label of two levels is a name and its unit."""
    if not isinstance(label, tuple):
        return str(label).strip()
    name, unit = str(label[0]).strip(), str(label[-1]).strip().strip("[]()")
    return f"{name} [{unit}]" if len(label) > 1 and unit and not unit.startswith("Unnamed:") else name


def with_index(frame: "pd.DataFrame") -> "pd.DataFrame":
    """The frame with its index as a column, if that index has a name which no column has."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(level=named) if named else frame


def frame_rows(frame: "pd.DataFrame") -> tuple[list[str], list[Row]]:
    """The headings, and the rows that hold anything, counted from 0."""
    frame = with_index(frame)
    rows = []
    for number, (values, gaps) in enumerate(zip(frame.astype(object).to_numpy(), frame.isna().to_numpy(), strict=True)):
        plain = (value.item() if hasattr(value, "item") else value for value in values)
        if row := filled_row(["" if gap else _text(value) for value, gap in zip(plain, gaps, strict=True)]):
            rows.append((number, row))
    return [heading(label) for label in frame.columns], rows
