"""Tables that people keep: CSV and TSV files, Excel workbooks and DataFrames, with units, percentages and any title."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.delimited import (
    DELIMITERS,
    HEADER_ROWS,
    NUMBER,
    Row,
    bare_unit,
    best_header,
    column_key,
    filled_row,
    name_and_unit,
    split_rows,
    units_joined,
)
from bladefatigue.common.errors import InputError, Note, doubt, suggest, warning
from bladefatigue.common.text import decode, read_whole
from bladefatigue.common.units import UNITS, unit_factor
from bladefatigue.common.workbook import ZIP_SIGNATURE, frame_rows, workbook_sheets

if TYPE_CHECKING:
    import pandas as pd

TableSource: TypeAlias = "Path | pd.DataFrame"

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER_AND_UNIT = re.compile(rf"(?P<number>{NUMBER.pattern})\s*(?P<unit>(?:[%°]|[^\W\d_])\S*)?")
_NO_UNIT = re.compile(r"[-–—1#]?|units?:?|text|name|string|file|yes/no|y/n|fraction|count|cycles", re.I)


def _number_and_unit(cell: str) -> tuple[str, str] | None:
    """The two parts of `8.5`, `97%` or `8.5 m/s`."""
    found = _NUMBER_AND_UNIT.fullmatch(cell.replace("−", "-"))
    return (found["number"], found["unit"] or "") if found else None


def _factor(given: str, wanted: str) -> float | None:
    """What takes a value from one unit to another. The empty unit is that of a plain number or a fraction."""
    given, wanted = ("" if _NO_UNIT.fullmatch(unit) else unit for unit in (given, wanted))
    if not given or given.casefold() == wanted.casefold():
        return 1.0
    for kind in UNITS:
        if (first := unit_factor(given, kind)) and (second := unit_factor(wanted, kind)):
            return first / second
    return None


@dataclass(frozen=True)
class Table:
    path: Path  # of a DataFrame, the name by which messages call it
    columns: tuple[str, ...]  # a unit from a row of units is part of the name, as in `wind [m/s]`
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]  # the line of each row in the file; in a DataFrame, its position from 0
    delimiter: str = ""  # of a text file
    is_frame: bool = False
    other_sheets: tuple[str, ...] = ()  # of a workbook: those that were not read

    @property
    def folder(self) -> Path:
        """The folder that paths in the table are relative to."""
        return Path() if self.is_frame else self.path.parent

    def where(self, row: int) -> str:
        """The table and the line of one of `rows`, for a message."""
        return f"{self.path}, {'row' if self.is_frame else 'line'} {self.lines[row]}"

    def find(self, name: str) -> int | None:
        """The index of a column, whatever its letter case and unit, and whether blanks or _ join its words."""
        key = column_key(name)
        found = [index for index, column in enumerate(self.columns) if column_key(column) == key] or [
            index for index, column in enumerate(self.columns) if column_key(name_and_unit(column)[0]) == key
        ]
        if len(found) > 1:
            found = [index for index in found if self.columns[index] == name]
            if len(found) != 1:
                raise InputError(f"{self.path}: more than one column is called '{name}'. Rename or remove one.")
        return found[0] if found else None

    def _index(self, name: str) -> int:
        index = self.find(name)
        if index is None:
            raise InputError(f"{self.path}: there is no column '{name}'. {suggest(name, filter(None, self.columns))}")
        return index

    def text(self, name: str) -> list[str]:
        index = self._index(name)
        return [row[index] for row in self.rows]

    def numbers(self, name: str, blank_ok: bool = False, unit: str = "") -> Floats:
        """A column of finite numbers in `unit`, converted from the unit that the cell or else the heading gives.

        Without a `unit` they are plain numbers, so `97%` is 0.97, unless `name` itself ends in a unit: they are then
        in that one. A blank cell is NaN if `blank_ok`.
        """
        index = self._index(name)
        wanted, of_column = unit or name_and_unit(name)[1], name_and_unit(self.columns[index])[1]
        values = np.full(len(self.rows), np.nan)
        for row, cell in enumerate(self.text(name)):
            if cell or not blank_ok:
                values[row] = self._number(cell, of_column, wanted, f"{self.where(row)}, column '{name}'")
        return values

    def _number(self, cell: str, column_unit: str, wanted: str, where: str) -> float:
        number, own_unit = _number_and_unit(cell) or ("nan", "")
        value = float(number.lower().replace(",", ".").replace("d", "e"))
        factor = _factor(own_unit or column_unit, wanted)
        if not math.isfinite(value) or (own_unit and factor is None):
            found = f"'{cell[:40]}' is not a number" if cell else "the cell is empty"
            if cell.startswith("="):
                raise InputError(f"{where}: the formula has no stored value. Open the workbook, and save it again.")
            raise InputError(f"{where}: {found}. Write a plain number, with no unit and no thousands separator.")
        if factor is None:
            cure = f"Give the values in {wanted}" if wanted else "Give plain numbers"
            raise InputError(f"{where}: the column's unit '{column_unit}' does not fit. {cure}.")
        if _THOUSANDS.fullmatch(number) and number[-4] != self._decimal_mark:
            raise InputError(
                f"{where}: '{cell}' is ambiguous, since its '{number[-4]}' may separate thousands. "
                "Save the table with decimal points and no thousands separator."
            )
        return value * factor

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark shown by the numbers that can be read one way only. None if they disagree."""
        parts = (_number_and_unit(cell) for row in self.rows for cell in row)
        cells = [part[0] for part in parts if part and part[1] in ("", "%")]
        marks = {mark for cell in cells if not _THOUSANDS.fullmatch(cell) for mark in ".," if mark in cell}
        if not marks:
            return "," if self.delimiter == ";" and any("," in cell for cell in cells) else "."
        return marks.pop() if len(marks) == 1 else None

    def unread(self, read: Iterable[str]) -> list[str]:
        """The columns other than `read` that hold anything. A column without a name that counts the rows is none."""
        used = {self.find(name) for name in read}
        counts = [[str(first + row) for row in range(len(self.rows))] for first in (0, 1)]
        return [
            column or f"column {index + 1}"
            for index, column in enumerate(self.columns)
            if index not in used and any(cells := [row[index] for row in self.rows]) and (column or cells not in counts)
        ]

    def unread_notes(self, read: Iterable[str], known: str, doubtful: str = "") -> list[Note]:
        """Names the columns and sheets that were not read. `known` lists the columns that can be read.

        A column in whose name the pattern `doubtful` is found may weight the rows, and is a doubt.
        """
        unread = self.unread(read)
        weights = [name for name in unread if doubtful and re.search(doubtful, column_key(name))]
        notes = []
        if weights:
            text = f"these columns are not read, though they may weight the rows: {', '.join(weights)}"
            notes.append(
                doubt("unread_column", f"{self.path}: {text}. Rename or remove them. Those known are {known}.")
            )
        if others := [name for name in unread if name not in weights]:
            text = f"these columns are not used: {', '.join(others)}. Those known are {known}."
            notes.append(warning(f"{self.path}: {text}"))
        if self.other_sheets:
            notes.append(warning(f"{self.path}: these sheets are not read: {', '.join(self.other_sheets)}."))
        return notes


def _is_comment(cells: list[str], width: int) -> bool:
    """A full row that starts with #1 or #REF! is data. A code fence comes along when a table is copied from a page."""
    return cells[0].startswith(("# ", "```")) or (cells[0].startswith("#") and len(cells) < width)


def _with_units(table: Table) -> Table:
    """The table with its row of units, if it has one, moved into the columns' names.

    Such a row has no number, and words only in brackets or above numbers: it cannot be taken for a row of data.
    """
    if len(table.rows) < 2 or any(_number_and_unit(cell) for cell in table.rows[0] if cell != "1/min"):
        return table
    first, *rest = table.rows
    for index, cell in enumerate(first):
        is_unit = any(unit_factor(cell, kind) for kind in UNITS) or "/" in cell
        above_numbers = any(_number_and_unit(row[index]) for row in rest[:20])
        if not (cell != bare_unit(cell) or _NO_UNIT.fullmatch(cell) or (is_unit and above_numbers)):
            return table
    columns = (
        name if _NO_UNIT.fullmatch(unit) or name_and_unit(name)[1] == unit else f"{name} [{unit}]"
        for name, unit in zip(table.columns, map(bare_unit, first), strict=True)
    )
    return replace(table, columns=tuple(columns), rows=tuple(rest), lines=table.lines[1:])


def _table(blank: Table, header: list[str], body: list[Row], required: Sequence[str]) -> Table:
    """`blank` with these headings and rows, checked."""
    body = [
        (line, cells) for line, cells in body if cells != filled_row(header) and not _is_comment(cells, len(header))
    ]
    if blank.delimiter == " ":
        header = units_joined(header)
    elif not blank.delimiter:  # in a sheet, a remark beside the table cannot shift a value
        header = header + [""] * (max((len(cells) for _, cells in body), default=0) - len(header))
    table = replace(
        blank,
        columns=tuple(name.lstrip("# ") for name in header),
        rows=tuple((*cells, *[""] * (len(header) - len(cells))) for _, cells in body),
        lines=tuple(line for line, _ in body),
    )
    if missing := [name for name in required if table.find(name) is None]:
        raise InputError(
            f"{table.path}: the header lacks the column {' and '.join(map(repr, missing))}. "
            f"It names: {', '.join(header)[:200]}. Add or rename the column."
        )
    for line, cells in body:
        if len(cells) > len(header) or (table.delimiter == " " and len(cells) < len(header)):
            raise InputError(
                f"{table.path}, line {line}: the row has {len(cells)} cells and the header has {len(header)}. "
                "Write decimal points, and put quotes round text that holds the delimiter."
            )
    if not body:
        raise InputError(f"{table.path}: the table has no rows under its header. Check that it is the one you meant.")
    return _with_units(table)


def _no_table(path: Path) -> InputError:
    return InputError(f"{path}: the file holds no table. It needs a row of column names with values below.")


def _from_text(path: Path, text: str, required: Sequence[str]) -> Table:
    if "\x00" in text:
        raise InputError(f"{path}: this is not a text table. If it is a workbook, save it as .xlsx or CSV.")
    fits = {}
    for delimiter in DELIMITERS:
        try:
            if fit := best_header(list(islice(split_rows(text, delimiter), HEADER_ROWS)), required):
                fits[delimiter] = fit
        except csv.Error:
            continue
    if not fits:
        raise _no_table(path)
    delimiter = max(fits, key=lambda delimiter: (fits[delimiter][0], delimiter != " "))
    try:
        (_, header), *body = (row for row in split_rows(text, delimiter) if row[0] >= fits[delimiter][1])
    except csv.Error as error:
        raise InputError(f"{path}: the table cannot be read ({error}). Look for a quote that is not closed.") from None
    if delimiter != " ":  # a spreadsheet pads the header to the widest row, such as one with a remark beside the table
        written = next(csv.reader([text.split("\n")[fits[delimiter][1] - 1]], delimiter=delimiter))
        widest = min(len(written), max((len(cells) for _, cells in body), default=0))
        header += [""] * (widest - len(header))
    return _table(Table(path, (), (), (), delimiter), header, body, required)


def _from_workbook(path: Path, data: bytes, required: Sequence[str]) -> Table:
    """The first sheet that has the most of the `required` columns."""
    sheets = workbook_sheets(path, data)
    fits = {name: fit for name, rows in sheets.items() if (fit := best_header(rows, required))}
    if not fits:
        raise _no_table(path)
    sheet = max(fits, key=lambda name: fits[name][0][0])
    (_, header), *body = (row for row in sheets[sheet] if row[0] >= fits[sheet][1])
    others = tuple(name for name in sheets if name != sheet)
    return _table(Table(path, (), (), (), other_sheets=others), header, body, required)


def read_table(source: TableSource, required: Sequence[str] = (), name: object = "the DataFrame") -> Table:
    """A table under its header row, which must name the `required` columns. Rows that start with "# " are comments.

    `source` is a text file, an .xlsx workbook or a DataFrame. Messages call a DataFrame by `name`.
    """
    if not isinstance(source, Path):
        return _table(Table(Path(str(name)), (), (), (), is_frame=True), *frame_rows(source), required)
    data = read_whole(source)
    if data.startswith(ZIP_SIGNATURE):
        return _from_workbook(source, data, required)
    return _from_text(source, decode(data).replace("\u00a0", " "), required)
