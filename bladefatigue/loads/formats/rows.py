"""Rows of numbers in a text file: FAST text, tables, and the text data of HAWC2 and Bladed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.delimited import is_number, split_row
from bladefatigue.common.errors import InputError, Note, assumption, warning
from bladefatigue.common.text import decode, marked_encoding
from bladefatigue.loads.source import check_counts, check_values, damaged, label
from bladefatigue.loads.stored import read_bytes, stored_size

FOOTER_LINES = 20
LINE = re.compile(rb"[^\r\n]+")
_LINE_END = re.compile(rb"[\r\n]")
_LOOKALIKES = {"−": "-", "\u00a0": " ", "\u202f": " "}


def text_bytes(path: Path) -> bytes:
    """A text file's bytes in UTF-8 or Latin-1, so that digits, signs and delimiters are single bytes."""
    if (size := stored_size(path)) > limits.LOAD_TEXT_BYTES:
        raise InputError(f"{path}: the limit for a text load file is {limits.LOAD_TEXT_BYTES / 1e9:g} GB. Split it.")
    data = read_bytes(path, size)
    if marked_encoding(data):
        data = decode(data).encode(errors="replace")
    for lookalike, plain in _LOOKALIKES.items():
        if lookalike.encode()[:1] in data:
            data = data.replace(lookalike.encode(), plain.encode())
    return data.rstrip(b"\x1a")


@dataclass(frozen=True)
class Rows:
    """The body of a text file."""

    path: Path
    data: bytes
    start: int  # offset of the first row
    delimiter: str
    width: int  # fields in a row
    timed: bool = True  # the first field that is asked for is the time, which every row must have

    def line(self, offset: int) -> int:
        return 1 + self.data.count(b"\n" if b"\n" in self.data else b"\r", 0, offset)

    def _cells(self, offset: int) -> list[str]:
        found = LINE.match(self.data, offset)
        return split_row(label(found[0]), self.delimiter) if found else []

    def _open_ended(self, offset: int) -> bool:
        return _LINE_END.search(self.data, offset) is None

    def cell(self, offset: int, field: int) -> str:
        cells = self._cells(offset)
        return cells[field] if field < len(cells) else ""

    def explain(self, offset: int, field: int) -> str:
        """Why a field of the row at `offset` is not a finite number."""
        cell, line = self.cell(offset, field)[:40], self.line(offset)
        if not cell:
            return f"line {line} has an empty cell"
        if set(cell) == {"*"}:
            return f"line {line} holds asterisks, since the value did not fit the output format"
        if self._open_ended(offset) and re.fullmatch(r"[-+\d.eE]+", cell):
            return f"the file is cut within the value '{cell}' on line {line}"
        return f"line {line} holds '{cell}', which is not a plain finite number"

    def _check_rest(self, stop: int, key: int) -> None:
        """What follows the last row may be a few lines of words, and nothing else."""
        rest = [found.start() for found in islice(LINE.finditer(self.data, stop), 1000)]
        rest = [offset for offset in rest if self._cells(offset)]
        words = [
            offset
            for offset in rest
            if re.match(r"(?!nan\b|inf)[^\W\d]|[(\[`]|# |[-=_]{3}", next(filter(None, self._cells(offset))), re.I)
            and not is_number(self.cell(offset, key))
        ]
        if len(words) == len(rest) <= FOOTER_LINES:
            return
        count, where = len(self._cells(stop)), f"{self.path}, line {self.line(stop)}"
        if len(rest) == 1 and count < self.width:
            raise InputError(
                f"{where}: the file is cut: its last row has {count} of {self.width} values. Copy it again or repeat "
                "the run. To use the record as far as it goes, delete that row."
            )
        if count > self.width or (count < self.width and (not self.timed or is_number(self.cell(stop, key)))):
            hint = " Decimal commas need another delimiter than the comma." * (
                count > self.width and self.delimiter == ","
            )
            raise InputError(f"{where}: the row has {count} values, and there must be {self.width}. Correct it.{hint}")
        raise InputError(
            f"{where}: the time reads '{self.cell(stop, key)[:40]}', which is "
            "not a number. Give each row its time as a plain number, or delete the row."
        )

    def _check_marks(self, point: int, comma: int, sure_comma: int) -> None:
        if comma >= 0 and (point >= 0 or (sure_comma < 0 and self.delimiter != ";")):
            value = re.match(rb"[-+\d.,eE]+", self.data[comma : comma + 40])
            other = f", and line {self.line(point)} has a point" if point >= 0 else ""
            raise InputError(
                f"{self.path}, line {self.line(comma)}: the comma in '{label(value[0]) if value else ''}' is "
                f"ambiguous{other}. Save the file with one kind of decimal mark and no thousands separator."
            )

    def _last_is_whole(self, starts: Ints) -> bool | None:
        """Whether a last value with no line end is as long as those above it. None if their lengths vary."""
        last, *above = (self.cell(offset, self.width - 1).lstrip("+-") for offset in starts[:-22:-1].tolist())
        tails = {len(cell) - mark.start() if (mark := re.search("[.,]", cell)) else 0 for cell in above}
        if len(above) < 3 or len(tails) > 1 or tails == {0}:
            return None
        mark = re.search("[.,]", last)
        if mark and len(last) - mark.start() >= min(tails):
            return True
        # A spreadsheet drops trailing zeros, so only a fixed Fortran format proves a cut.
        return False if all(re.search(r"[eEdD][-+]\d\d", cell) for cell in above) else None

    def read(self, fields: Sequence[int]) -> tuple[Floats, Ints, list[Note]]:
        """The values (fields, rows), and each row's offset."""
        from bladefatigue.loads.formats.scan import scan  # numba is slow to import

        data = self.data
        line_ends = data.count(b"\n") + (data.count(b"\r") - data.count(b"\r\n") if b"\r" in data else 0)
        most = min(line_ends, len(data) // self.width) + 2
        check_counts(self.path, self.width, most)
        check_values(self.path, len(fields), most)
        slots, marks = np.full(self.width, -1), np.full(3, -1)
        slots[list(fields)] = range(len(fields))
        values, starts = np.empty((len(fields), most)), np.empty(most, dtype=np.int64)
        count, stop = scan(
            np.frombuffer(data, np.uint8), self.start, ord(self.delimiter), slots, self.timed, values, starts, marks
        )
        self._check_rest(stop, fields[0])
        if count == 0:
            raise damaged(self.path, "there are no rows of numbers")
        self._check_marks(*marks.tolist())
        values, starts, notes = values[:, :count], starts[:count], []
        if self._open_ended(int(starts[-1])):
            whole = self._last_is_whole(starts)
            if whole is False:
                notes.append(warning("The file is cut within its last value, so the run may have stopped early."))
                if slots[-1] >= 0:
                    values[slots[-1], -1] = np.nan
            elif whole is None and slots[-1] >= 0:
                notes.append(assumption("The last row has no line end. Its last value is taken to be whole."))
        return values, starts, notes
