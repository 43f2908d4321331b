"""CSV and TSV tables as people save them: any delimiter, a title above the header, empty rows, decimal commas."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, suggest
from bladefatigue.common.text import read_text

DELIMITERS = ("\t", ";", ",", "|", " ")  # the last stands for any run of blanks
HEADER_ROWS = 200  # a header is looked for this far down

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WORD = re.compile(r'^#\s+\S+|"[^"]*"|\([^()]*\)(?!\S)|\[[^\[\]]*\](?!\S)|\S+')

Row = tuple[int, list[str]]  # the line in the file, and the cells


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.replace("−", "-")) is not None


def split_row(line: str, delimiter: str) -> list[str]:
    """The cells of one line. A line that cannot be split has none."""
    try:
        return next(_split_rows(line, delimiter), (0, []))[1]
    except csv.Error:
        return []


def _split_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold anything, with their cells stripped and without empty cells at the end."""
    lines = io.StringIO(text)
    if delimiter == " ":
        rows: Iterator[Row] = ((n, [w.strip('"') for w in _WORD.findall(line)]) for n, line in enumerate(lines, 1))
    else:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        rows = ((reader.line_num, cells) for cells in reader)
    for line, written in rows:
        cells = [cell.strip() for cell in written]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells


def _key(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name).strip("# ").casefold()


@dataclass(frozen=True)
class Table:
    path: Path
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]  # the line of each row in the file
    delimiter: str

    def find(self, name: str) -> int | None:
        """The index of a column, whatever its letter case and whether its words are joined by blanks or underscores."""
        found = [index for index, column in enumerate(self.columns) if _key(column) == _key(name)]
        if len(found) > 1:
            found = [index for index in found if self.columns[index] == name]
            if len(found) != 1:
                raise InputError(f"{self.path}: more than one column is called '{name}'. Rename or remove one.")
        return found[0] if found else None

    def text(self, name: str) -> list[str]:
        index = self.find(name)
        if index is None:
            raise InputError(f"{self.path}: there is no column '{name}'. {suggest(name, filter(None, self.columns))}")
        return [row[index] for row in self.rows]

    def numbers(self, name: str, blank_ok: bool = False) -> Floats:
        """A column of finite numbers. A blank cell is NaN if `blank_ok`."""
        values = np.full(len(self.rows), np.nan)
        for index, cell in enumerate(self.text(name)):
            if cell or not blank_ok:
                values[index] = self._number(cell, f"{self.path}, line {self.lines[index]}, column '{name}'")
        return values

    def _number(self, cell: str, where: str) -> float:
        plain = cell.replace("−", "-")
        value = float(plain.lower().replace(",", ".").replace("d", "e")) if is_number(plain) else math.nan
        if not math.isfinite(value):
            found = f"'{cell[:40]}' is not a number" if cell else "the cell is empty"
            raise InputError(f"{where}: {found}. Write a plain number, with no unit and no thousands separator.")
        if _THOUSANDS.fullmatch(plain) and plain[-4] != self._decimal_mark:
            raise InputError(
                f"{where}: '{cell}' is ambiguous, since its '{plain[-4]}' may separate thousands. "
                "Save the table with decimal points and no thousands separator."
            )
        return value

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark shown by the numbers that can be read one way only. None if they disagree."""
        cells = [cell.replace("−", "-") for row in self.rows for cell in row if is_number(cell)]
        marks = {mark for cell in cells if not _THOUSANDS.fullmatch(cell) for mark in ".," if mark in cell}
        if not marks:
            return "," if self.delimiter == ";" and any("," in cell for cell in cells) else "."
        return marks.pop() if len(marks) == 1 else None


def _is_comment(cells: list[str], width: int) -> bool:
    """A full row that starts with #1 or #REF! is data."""
    return cells[0].startswith("# ") or (cells[0].startswith("#") and len(cells) < width)


def _header(text: str, delimiter: str, required: Sequence[str]) -> tuple[tuple[float, ...], int] | None:
    """How well the best header row fits with this delimiter, and its line."""
    rows: list[Row] = []
    try:
        rows.extend(islice(_split_rows(text, delimiter), HEADER_ROWS))
    except csv.Error:
        return None
    wanted, best = {_key(name) for name in required}, None
    for index, (line, cells) in enumerate(rows):
        if is_number(next(filter(None, cells))):
            continue
        below = [row for _, row in rows[index + 1 : index + 21] if not row[0].startswith("#")]
        fits = bool(below) and sum(len(row) <= len(cells) for row in below) > 0.8 * len(below)
        numeric = bool(below) and any(map(is_number, below[0]))
        named = len(wanted & set(map(_key, cells)))
        score = (named, not any(map(is_number, cells)), fits and numeric, fits, len(cells) > 1, delimiter != " ")
        if best is None or score > best[0]:
            best = (score, line)
    return best


def read_table(path: Path, required: Sequence[str] = ()) -> Table:
    """A table under its header row, which must name the `required` columns. Rows that start with "# " are comments."""
    text = read_text(path).replace("\u00a0", " ")
    if "\x00" in text:
        raise InputError(f"{path}: this is not a text table. If it is a workbook, save the sheet as CSV.")
    fits = {delimiter: fit for delimiter in DELIMITERS if (fit := _header(text, delimiter, required))}
    if not fits:
        raise InputError(f"{path}: the file holds no table. It needs a row of column names with values below.")
    delimiter = max(fits, key=lambda delimiter: fits[delimiter][0])
    try:
        (_, header), *body = (row for row in _split_rows(text, delimiter) if row[0] >= fits[delimiter][1])
    except csv.Error as error:
        raise InputError(f"{path}: the table cannot be read ({error}). Look for a quote that is not closed.") from None
    body = [(line, cells) for line, cells in body if cells != header and not _is_comment(cells, len(header))]
    rows = tuple((*cells, *[""] * (len(header) - len(cells))) for _, cells in body)
    table = Table(path, tuple(name.lstrip("# ") for name in header), rows, tuple(line for line, _ in body), delimiter)
    if missing := [name for name in required if table.find(name) is None]:
        raise InputError(
            f"{path}: the header lacks the column {' and '.join(map(repr, missing))}. "
            f"Line {fits[delimiter][1]} names: {', '.join(header)[:200]}. Add or rename the column."
        )
    for line, cells in body:
        if len(cells) > len(header) or (delimiter == " " and len(cells) < len(header)):
            raise InputError(
                f"{path}, line {line}: the row has {len(cells)} cells and the header has {len(header)}. "
                "Write decimal points, and put quotes round text that holds the delimiter."
            )
    if not body:
        raise InputError(f"{path}: the table has no rows under its header. Check that it is the file you meant.")
    return table
