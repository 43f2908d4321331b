"""The input files of FAST 8 and OpenFAST: on each line a value, then its name, then a description."""

import math
import re
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.inputs import is_there
from bladefatigue.common.text import read_text
from bladefatigue.common.yamlfile import Place

_VALUE = r"""("[^"\n]*"|'[^'\n]*'|[-+\d.][-+\d.eEdD,; \t]{0,200}?|[^\s!#]+)"""
_TITLE = re.compile(r"\A\s*---.*\n.*")  # the rule at the top of a file, and the line of free text below it


def fortran_numbers(written: str) -> list[float]:
    """The numbers that a line starts with, up to the first word that is no finite number."""
    values = []
    for word in re.split(r"[\s,;]+", written.strip(" \t,;")):
        try:
            value = float(word.lower().replace("d", "e"))
        except ValueError:
            break
        if not math.isfinite(value):
            break
        values.append(value)
    return values


def name_pattern(name: str) -> str:
    """A regular expression for a setting's name. That for `BldFile(1)` also finds BldFile1 and BldFile_1."""
    return re.sub(r"\((\d)\)", r"(?:\\(\1\\)|_?\1)", name)


class FastInput:
    """One file. Settings are found by name, so that it does not matter which version's lines surround them."""

    def __init__(self, path: Path) -> None:
        self.path = path
        text = read_text(path).replace("\u00a0", " ")
        self._settings = _TITLE.sub("", text)
        self._all_lines = text.split("\n")
        self._kept = [n for n, line in enumerate(self._all_lines) if line.strip() and line.lstrip()[0] not in "!#%"]
        self.lines = [self._all_lines[n] for n in self._kept]  # without blank lines and comments

    def head(self, index: int) -> list[str]:
        """All lines of the file before that of this index in `lines`."""
        return self._all_lines[: self._kept[index]]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}: {message}")

    def match(self, name: str) -> re.Match[str] | None:
        """The line of a setting; group 1 is its value."""
        return re.search(rf"^[ \t]*{_VALUE}[ \t,]+{name_pattern(name)}(?=\s|$)", self._settings, re.I | re.M)

    def __contains__(self, name: str) -> bool:
        return self.match(name) is not None

    def word(self, name: str) -> str:
        if found := self.match(name):
            return found[1].strip("\"' \t")
        raise self.error(f"there is no line for {name}. Give the whole file, as the simulation read it.")

    def numbers(self, name: str, count: int) -> list[float]:
        """The first `count` numbers of a list."""
        return self._parsed(name, self.word(name), count, surplus=True)

    def number(self, name: str) -> float:
        return self._parsed(name, self.word(name), 1)[0]

    def optional(self, name: str) -> float | None:
        """None where the line is absent or says DEFAULT."""
        return self.number(name) if name in self and self.word(name).lower() != "default" else None

    def whole(self, name: str, low: int, high: int) -> int:
        return self.checked_whole(name, self.number(name), low, high)

    def checked_whole(self, name: str, value: float, low: int, high: int) -> int:
        if value != int(value) or not low <= value <= high:
            raise self.error(f"{name} is {value:g}. Write a whole number from {low} to {high}.")
        return int(value)

    def file(self, name: str) -> Path:
        """The file that a setting names. It may not exist."""
        return Place(self.path).path(self.word(name))

    def needed_file(self, name: str, purpose: str) -> Path:
        path = self.file(name)
        if not is_there(path):
            raise self.error(f"{name} names {path}, and there is no such file. It is needed for {purpose}.")
        return path

    def heading(self, *names: str) -> int:
        """The index in `lines` of the heading of the table that has these columns."""
        for index, line in enumerate(self.lines):
            if {name.lower() for name in names} <= set(re.split(r"[\s,;]+", line.lower())):
                return index
        raise self.error(f"there is no table with {' and '.join(names)}. Give the whole file.")

    def rows(self, first: int, count: int, width: int, what: str) -> Floats:
        """`count` rows of `width` numbers, from that index in `lines`."""
        lines = self.lines[first : first + count]
        if len(lines) < count:
            raise self.error(f"the file ends within {what}, which should have {count} rows. Give the whole file.")
        return np.array([self._parsed(f"row {n} of {what}", line, width) for n, line in enumerate(lines, 1)])

    def _parsed(self, name: str, written: str, count: int, surplus: bool = False) -> list[float]:
        values = fortran_numbers(written)
        if len(values) < count or (len(values) > count and not surplus):
            raise self.error(
                f"{name} reads '{written.strip()[:60]}'. Write {count} number(s) there, with decimal points."
            )
        return values[:count]

    def check_fractions(self, name: str, fractions: Floats) -> None:
        """Refuses stations that do not run from the root to the tip."""
        ends = abs(fractions[0]) < 1e-6 and (len(fractions) == 1 or abs(fractions[-1] - 1) < 1e-6)
        if not ends or np.any(np.diff(fractions) < 0):
            raise self.error(f"{name} does not rise from 0 to 1. Correct the table, and write decimal points.")
