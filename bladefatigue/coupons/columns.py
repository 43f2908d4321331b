"""The columns of a table of coupon tests, under the names that laboratories give them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption, warning
from bladefatigue.common.tables import Table, TableSource, read_table
from bladefatigue.common.units import unit_factor
from bladefatigue.job.inputs.strengths import GREATEST_BARE_STRAIN, LEAST_BARE_STRESS, Quantity

SHOWN_UNIT = {"stress": (1e6, "MPa"), "strain": (0.01, "%")}

_CYCLES = ("cycles", "cycles to failure", "number of cycles", "N", "Nf")
_RATIO = ("r", "r value", "r ratio", "stress ratio", "load ratio")
_RUNOUT = ("runout", "run out", "runouts", "run outs", "ran out", "censored", "suspended")
_FAILED = ("failed", "broken")  # the reverse of a column of run-outs
_LABELS = {"material": ("material",), "layup": ("layup", "lay up")}
_LEVELS = {
    "max": ("max {}", "maximum {}", "{} max"),
    "min": ("min {}", "minimum {}", "{} min"),
    "peak": ("peak {}",),
    "amplitude": ("{} amplitude",),
}
_STATIC = ("static", "*")
_YES, _NO = ("yes", "y", "true", "1", "1 0", "x"), ("no", "n", "false", "0", "0 0")
_RAN_OUT_WORDS, _FAILED_WORDS = ("runout", "run out", "ro"), ("", "failed", "failure")
_NO_VALUE = re.compile(r"[-–—]+|n/?a", re.IGNORECASE)
_HINTS_AT_RUNOUTS = re.compile(
    r"\b(run ?outs?|ran out|unbroken|no failure|not failed|did not fail|surviv\w+|censor\w+)\b"
)
_KNOWN = "material, layup, R, max stress, min stress, peak stress, stress amplitude, cycles and runout"


def _words(text: str) -> str:
    return " ".join(re.sub(r"[_\-()\[\].,/?]", " ", text).casefold().split())


def open_table(source: TableSource) -> Table:
    """The table under the header that names a column of lives."""
    errors = []
    for name in _CYCLES:
        try:
            return read_table(source, [name])
        except InputError as error:
            errors.append(error)
    raise next((error for error in errors if "the header lacks" not in str(error)), errors[0])


class Columns:
    """Finds the columns of one table, and gives their values. Rows that hold only a remark are left out."""

    def __init__(self, table: Table, quantity: Quantity) -> None:
        self.table, self.quantity = table, quantity
        self.life = next(name for name in _CYCLES if table.find(name) is not None)
        self.ratio, self.runout, self.failed = (self._named(names) for names in (_RATIO, _RUNOUT, _FAILED))
        self.labels = {key: self._named(names) for key, names in _LABELS.items()}
        self.levels = {key: found for key in _LEVELS if (found := self._level_column(key))}
        if not self.levels:
            other, unit = "strain" if quantity == "stress" else "stress", SHOWN_UNIT[quantity][1]
            raise InputError(
                f"{table.path}: no column gives the {quantity}. Name the columns 'max {quantity} [{unit}]' and "
                f"'min {quantity} [{unit}]', or one column 'peak {quantity} [{unit}]' or "
                f"'{quantity} amplitude [{unit}]'. For a table in {other}, add --quantity {other}."
            )
        numeric = [self.life, *filter(None, [self.ratio]), *(column for column, _ in self.levels.values())]
        for column in numeric:
            self.table = self._blanked(column, [bool(_NO_VALUE.fullmatch(cell)) for cell in table.text(column)])
        cells = zip(*(self.table.text(column) for column in numeric), strict=True)
        self.keep([any(re.match(r"[-+−<>.,\s]*\d", cell) for cell in row) for row in cells])

    def keep(self, rows: Sequence[bool]) -> None:
        """Leaves out the other rows."""
        kept = [number for number, wanted in enumerate(rows) if wanted]
        table = self.table
        self.table = replace(table, rows=tuple(table.rows[n] for n in kept), lines=tuple(table.lines[n] for n in kept))

    def _one(self, found: list[str]) -> str | None:
        if len(found) > 1:
            raise InputError(f"{self.table.path}: the columns '{found[0]}' and '{found[1]}' mean the same. Remove one.")
        return found[0] if found else None

    def _named(self, names: tuple[str, ...]) -> str | None:
        """The column with one of these names, whatever a bracket after it says, as in `Run out (y/n)`."""
        bare = {column: _words(re.sub(r"\s*[(\[].*", "", column)) for column in self.table.columns}
        return self._one([column for column in self.table.columns if _words(column) in names or bare[column] in names])

    def _level_column(self, key: str) -> tuple[str, str] | None:
        """A column of stresses or strains, and its unit, which is the rest of its name."""
        named = re.compile(rf"(?:{'|'.join(name.format(self.quantity) for name in _LEVELS[key])})(?: (.*))?")
        by_unit = re.compile(rf"(?:s|σ|sigma)? ?{key} (.+)")  # as in `Smax [MPa]` and `peak_mpa`
        units = {}
        for column in self.table.columns:
            words = _words(column).replace("% strain", "strain %")
            found = named.fullmatch(words)
            if found or (self.quantity == "stress" and (found := by_unit.fullmatch(words))):
                unit = (found[1] or "").replace("pct", "%").replace("percent", "%").replace("n m", "n/m")
                if found.re is named or unit_factor(unit, "stress"):
                    units[column] = unit
        chosen = self._one(list(units))
        return None if chosen is None else (chosen, units[chosen])

    def _blanked(self, column: str, rows: Sequence[bool]) -> Table:
        index = self.table.find(column)
        assert index is not None
        pairs = zip(self.table.rows, rows, strict=True)
        return replace(self.table, rows=tuple((*r[:index], "", *r[index + 1 :]) if blank else r for r, blank in pairs))

    def lives(self) -> Floats:
        return self.table.numbers(self.life, blank_ok=True)

    def level_values(self) -> list[dict[str, float]]:
        """For each row, those of max, min, peak and amplitude that it gives, in SI."""
        columns = {key: self._in_si(key) for key in self.levels}
        rows = range(len(self.table.rows))
        return [{key: float(one[row]) for key, one in columns.items() if not np.isnan(one[row])} for row in rows]

    def _in_si(self, key: str) -> Floats:
        (column, unit), quantity = self.levels[key], self.quantity
        factor = unit_factor(unit, quantity) if unit else 1.0
        if factor is not None:
            values = self.table.numbers(column, True, unit or ("Pa" if quantity == "stress" else ""))
            largest = np.abs(np.nan_to_num(values)).max(initial=0.0)
            if unit or not (
                0 < largest < LEAST_BARE_STRESS if quantity == "stress" else largest > GREATEST_BARE_STRAIN
            ):
                return values * factor
        raise InputError(
            f"{self.table.path}: the unit of the column '{column}' is not known. End its name with the unit, "
            f"as in '{_LEVELS[key][0].format(quantity)} [{SHOWN_UNIT[quantity][1]}]'."
        )

    def ratios(self) -> tuple[Floats, list[bool]]:
        """Each row's R, NaN where it has none, and whether the row is marked as a static test."""
        if self.ratio is None:
            return np.full(len(self.table.rows), np.nan), [False] * len(self.table.rows)
        static = [cell.casefold() in _STATIC for cell in self.table.text(self.ratio)]
        try:
            return self._blanked(self.ratio, static).numbers(self.ratio, blank_ok=True), static
        except InputError as error:
            raise InputError(f"{error} For a strength test, write `static`.") from None

    def runouts(self) -> list[bool]:
        column = self.runout or self.failed
        if column is None:
            return [False] * len(self.table.rows)
        ran_out, failed = (_YES, _NO) if self.runout else (_NO, _YES)
        cells = self.table.text(column)
        for row, cell in enumerate(cells):
            if _words(cell) not in (*_YES, *_NO, *_RAN_OUT_WORDS, *_FAILED_WORDS):
                raise InputError(
                    f"{self.table.where(row)}, column '{column}': '{cell[:40]}' is not understood. "
                    f"Write {ran_out[0]} for a coupon that did not fail, and {failed[0]} or nothing for one that did."
                )
        return [_words(cell) in ran_out + _RAN_OUT_WORDS for cell in cells]

    def names(self, key: str) -> list[str]:
        """Each row's material or layup. Spellings that differ only in letter case are one."""
        column = self.labels[key]
        cells = self.table.text(column) if column else [""] * len(self.table.rows)
        first: dict[str, str] = {}
        return [first.setdefault(cell.casefold(), cell) for cell in (unicodedata.normalize("NFKC", c) for c in cells)]

    def notes(self) -> list[Note]:
        """Names the columns that are not read, and says where they may mark run-outs."""
        table = self.table
        others = self.life, self.ratio, self.runout or self.failed, *self.labels.values()
        read = [*filter(None, others), *(column for column, _ in self.levels.values())]
        notes = table.unread_notes(read, _KNOWN.replace("stress", self.quantity))
        unread, counted_as_failed = set(table.unread(read)), [not ran_out for ran_out in self.runouts()]
        for index, column in enumerate(table.columns):
            texts = [row[index] for row, failed in zip(table.rows, counted_as_failed, strict=True) if failed]
            if column in unread and any(_HINTS_AT_RUNOUTS.search(_words(text)) for text in (column, *texts)):
                text = (
                    f"the column '{column}' seems to mark run-outs, but it is not read, so they count as failures and "
                    "bend the curves. Mark them with yes in a column 'runout'."
                )
                notes.append(warning(f"{table.path}: {text}"))
        if not (self.runout or self.failed):
            notes.append(assumption(f"{table.path} has no column 'runout', so every coupon counts as failed."))
        return notes
