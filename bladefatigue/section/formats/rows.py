"""Rows of numbers in a free-format mesh file, with their line numbers for messages."""

import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import InputError
from bladefatigue.common.text import read_text

_LINE_CHARACTERS = 10_000
_COMMENT = re.compile(r"[!#%]")
_COMMA_IN_NUMBER = re.compile(r"\d,\d")
_OTHER_SEPARATOR = re.compile(r"[\d.](\s+|\s*;\s*)[-+.\d]")
_PLAIN = str.maketrans({",": " ", ";": " ", '"': " ", "d": "e", "D": "e", "−": "-", "_": "?"})


@dataclass(frozen=True, eq=False)
class Block:
    """Rows of one kind, such as "node"."""

    path: Path
    kind: str
    values: Floats  # (rows, columns)
    lines: Ints

    def error(self, row: int | np.integer, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {message}")

    def labels(self, columns: int | slice) -> Ints:
        """Columns that number things. Writers often print them as reals."""
        values = self.values[:, columns]
        if (bad := np.argwhere((values != np.rint(values)) | (np.abs(values) > 1e15))).size:
            raise self.error(
                bad[0, 0], f"{values[tuple(bad[0])]:g} should be a whole number in this {self.kind} row. Correct it."
            )
        return values.astype(np.int64)

    def find(self, wanted: Ints, user: "Block") -> Ints:
        """The row whose first column holds each number that the rows of `user` want."""
        labels = self.labels(0)
        order = np.argsort(labels, kind="stable")
        if (twice := np.flatnonzero(np.diff(labels[order]) == 0)).size:
            row = order[twice[0] + 1]
            raise self.error(row, f"{self.kind} {labels[row]} stands twice. Remove or renumber one.")
        found = order[np.minimum(np.searchsorted(labels[order], wanted), len(order) - 1)]
        if (absent := np.argwhere(labels[found] != wanted)).size:
            raise user.error(
                absent[0, 0],
                f"there is no {self.kind} {wanted[tuple(absent[0])]} in {self.path.name}. Add it, or correct this row.",
            )
        return found


class Rows:
    """Reads as Fortran does: values stand between blanks or commas, and words after them are a comment."""

    def __init__(self, path: Path, file_kind: str) -> None:
        self.path = path
        self.file_kind = file_kind
        self.line = 0
        self._rows = self._parse(read_text(path))

    def __iter__(self) -> Iterator[list[float]]:
        return self._rows

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {message}")

    def _parse(self, text: str) -> Iterator[list[float]]:
        for self.line, written in enumerate(io.StringIO(text), start=1):
            content = _COMMENT.split(written, 1)[0]
            if len(content) > _LINE_CHARACTERS or "\0" in content:
                raise self.error(f"this is not a row of numbers. Check that it is {self.file_kind}.")
            if "," in content and _COMMA_IN_NUMBER.search(content) and _OTHER_SEPARATOR.search(content):
                raise self.error("a number has a comma in it. Write decimal points, and no thousands separators.")
            words = content.translate(_PLAIN).split()
            if values := self._numbers(words):
                yield values
            elif words:
                raise self.error(
                    f"found '{content.strip()[:40]}' where {self.file_kind} has numbers. "
                    "Check that it is the file you meant; start a comment with '!'."
                )

    def _numbers(self, words: list[str]) -> list[float]:
        values = []
        for word in words:
            try:
                values.append(float(word))
            except ValueError:
                break
        if not math.isfinite(sum(values)):
            raise self.error("a value is not a finite number. Correct it.")
        return values

    def take(self, what: str, fewest: int, most: int | None = None) -> list[float]:
        """The next row, which must hold `fewest` values, or up to `most`."""
        row = next(self._rows, None)
        if row is None:
            raise InputError(f"{self.path}: the file ends before {what}. It may be cut short: export it again.")
        self._check_length(row, what, fewest, most or fewest)
        return row

    def _check_length(self, row: list[float], what: str, fewest: int, most: int) -> None:
        if not fewest <= len(row) <= most:
            expected = fewest if fewest == most else f"{fewest} to {most}"
            raise self.error(
                f"found {len(row)} number(s) where {self.file_kind} has {expected}, for {what}. Correct this row, "
                "and check that none is missing above."
            )

    def block(self, kind: str, count: int, fewest: int, most: int | None = None) -> Block:
        """The next `count` rows, with zeros for the values that a short row leaves out."""
        rows, lines = [], []
        for index in range(count):
            rows.append(self.take(f"{kind} row {index + 1} of {count}", fewest, most))
            lines.append(self.line)
        return self._as_block(kind, rows, lines, most or fewest)

    def rest(self, kind: str, limit: int, fewest: int, most: int | None = None) -> Block:
        """All the rows that are left: at least one, and no more than `limit`, each as long as the first."""
        rows: list[list[float]] = []
        lines = []
        for row in self:
            self._check_length(row, f"each {kind}", *([len(rows[0])] * 2 if rows else [fewest, most or fewest]))
            rows.append(row)
            lines.append(self.line)
            if len(rows) > limit:
                raise self.error(f"the file passes the limit of {limit} {kind} rows. Use a coarser mesh.")
        if not rows:
            raise InputError(f"{self.path}: the file is empty. Export it again.")
        return self._as_block(kind, rows, lines, most or fewest)

    def _as_block(self, kind: str, rows: list[list[float]], lines: list[int], columns: int) -> Block:
        values = np.array([row + [0.0] * (columns - len(row)) for row in rows])
        return Block(self.path, kind, values, np.array(lines))
