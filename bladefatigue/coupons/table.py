"""A table of coupon tests, one row to a coupon."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption, warning
from bladefatigue.common.tables import Table, read_table
from bladefatigue.common.units import unit_factor
from bladefatigue.job.inputs.strengths import GREATEST_BARE_STRAIN, LEAST_BARE_STRESS, Quantity

SHOWN_UNIT = {"stress": (1e6, "MPa"), "strain": (0.01, "%")}

_CYCLES = ("cycles", "cycles to failure", "N", "Nf")
_RATIO = ("r", "r value", "r ratio", "stress ratio")
_RUNOUT = ("runout", "run out")
_LEVELS = {
    "max": ("max {}", "maximum {}", "{} max"),
    "min": ("min {}", "minimum {}", "{} min"),
    "peak": ("peak {}",),
    "amplitude": ("{} amplitude",),
}
_STATIC = ("static", "*")
_RAN_OUT = ("runout", "run out", "ro", "yes", "y", "true", "1", "x")
_FAILED = ("", "no", "n", "false", "0", "failed", "failure")
_SAME_RATIO = 0.02  # in min/max, or max/min where that is the smaller
_CONSISTENT = 0.05  # of the peak


@dataclass(frozen=True)
class Coupon:
    """A static test has no R, and its `peak` is negative in compression. Otherwise `peak` is the absolute value."""

    material: str
    layup: str
    R: float | None
    peak: float  # Pa, or strain
    cycles: float
    runout: bool


def ray_order(R: float) -> float:
    """Rises steadily from −3 in pure compression, through −1 at R = −1, to 1 in pure tension."""
    return R if abs(R) <= 1 else -2 - 1 / R


def _words(text: str) -> str:
    return " ".join(re.sub(r"[_\-()\[\].,/]", " ", text).casefold().split())


def _one(table: Table, found: list[str]) -> str | None:
    if len(found) > 1:
        raise InputError(f"{table.path}: the columns '{found[0]}' and '{found[1]}' mean the same. Remove one.")
    return found[0] if found else None


def _column(table: Table, names: tuple[str, ...]) -> str | None:
    return _one(table, [column for column in table.columns if _words(column) in names])


def _open(path: Path) -> tuple[Table, str]:
    """The table, and the name of its column of lives."""
    errors = []
    for name in _CYCLES:
        try:
            return read_table(path, [name]), name
        except InputError as error:
            errors.append(error)
    raise next((error for error in errors if "the header lacks" not in str(error)), errors[0])


def _level(table: Table, names: tuple[str, ...], quantity: Quantity) -> Floats | None:
    """A column of stresses or strains, in SI. Its unit is the rest of its name."""
    pattern = re.compile(rf"(?:{'|'.join(name.format(quantity) for name in names)})(?: (.*))?")
    column = _one(table, [column for column in table.columns if pattern.fullmatch(_words(column))])
    if column is None:
        return None
    unit = pattern.sub(r"\1", _words(column)).replace("pct", "%").replace("percent", "%").replace("n m", "n/m")
    values = table.numbers(column, blank_ok=True)
    factor = unit_factor(unit, quantity) if unit else 1.0
    largest = np.abs(np.nan_to_num(values)).max()
    doubtful = 0 < largest < LEAST_BARE_STRESS if quantity == "stress" else largest > GREATEST_BARE_STRAIN
    if factor is None or (doubtful and not unit):
        raise InputError(
            f"{table.path}: the unit of the column '{column}' is not known. End its name with the unit, "
            f"as in '{names[0].format(quantity)} [{SHOWN_UNIT[quantity][1]}]'."
        )
    return values * factor


def _levels(table: Table, quantity: Quantity) -> list[dict[str, float]]:
    """For each row, those of max, min, peak and amplitude that it gives."""
    columns = {key: values for key, names in _LEVELS.items() if (values := _level(table, names, quantity)) is not None}
    if not columns:
        other, unit = "strain" if quantity == "stress" else "stress", SHOWN_UNIT[quantity][1]
        raise InputError(
            f"{table.path}: no column gives the {quantity}. Name the columns 'max {quantity} [{unit}]' and "
            f"'min {quantity} [{unit}]', or one column 'peak {quantity} [{unit}]' or '{quantity} amplitude [{unit}]'. "
            f"For a table in {other}, add --quantity {other}."
        )
    rows = range(len(table.rows))
    return [{key: float(values[row]) for key, values in columns.items() if not np.isnan(values[row])} for row in rows]


def _ratios(table: Table) -> tuple[Floats, list[bool]]:
    """Each row's R, NaN where it has none, and whether the row is marked as a static test."""
    column = _column(table, _RATIO)
    if column is None:
        return np.full(len(table.rows), np.nan), [False] * len(table.rows)
    index = table.columns.index(column)
    static = [row[index].casefold() in _STATIC for row in table.rows]
    rows = (
        (*row[:index], "", *row[index + 1 :]) if marked else row for row, marked in zip(table.rows, static, strict=True)
    )
    try:
        return replace(table, rows=tuple(rows)).numbers(column, blank_ok=True), static
    except InputError as error:
        raise InputError(f"{error} For a strength test, write `static`.") from None


def _runouts(table: Table, column: str) -> list[bool]:
    cells = table.text(column)
    for line, cell in zip(table.lines, cells, strict=True):
        if _words(cell) not in _RAN_OUT + _FAILED:
            raise InputError(
                f"{table.path}, line {line}, column '{column}': '{cell[:40]}' is not understood. "
                "Write yes for a coupon that did not fail, and no or nothing for one that did."
            )
    return [_words(cell) in _RAN_OUT for cell in cells]


def _static_peak(level: dict[str, float]) -> float:
    if "min" in level and level["min"] > level.get("max", 0):
        raise InputError("the minimum of this static test is positive. Write compression as a negative value")
    return max(level.values(), key=abs)


def _own_ratio(level: dict[str, float]) -> float:
    if not {"max", "min"} <= level.keys() or level["max"] == 0 or level["max"] <= level["min"]:
        raise InputError(
            "R cannot be told from this row. Give it in a column 'R' (or `static` there), or give a maximum "
            "that is not 0 and a minimum below it"
        )
    return level["min"] / level["max"]


def _peak(level: dict[str, float], R: float) -> float:
    if R == 1:
        raise InputError("R = 1 has no amplitude. Write `static` for a strength test")
    if "peak" in level:
        return abs(level["peak"])
    if (key := "max" if abs(R) <= 1 else "min") in level:
        return abs(level[key])
    if "amplitude" in level:
        return 2 * abs(level["amplitude"]) / (1 - (R if abs(R) <= 1 else 1 / R))
    if R == -1:
        return abs(level["min"])
    raise InputError(
        f"at R = {R:g} the peak of a cycle is its {key}imum, which this row lacks. Add it or, if the column holds "
        "the largest absolute value, start its name with 'peak'"
    )


def _agrees(level: dict[str, float], R: float) -> bool:
    if not {"max", "min"} <= level.keys():
        return True
    return abs(level["min"] - R * level["max"]) <= _CONSISTENT * max(1, abs(R)) * max(map(abs, level.values()))


def _nominal(ratios: list[float]) -> dict[float, float]:
    """Measured values of R that differ only by rounding, each mapped to the one that they stand for."""

    clusters: list[list[float]] = []
    for R in sorted(ratios, key=ray_order):
        if not clusters or ray_order(R) - ray_order(clusters[-1][0]) > _SAME_RATIO:
            clusters.append([])
        clusters[-1].append(R)
    return {R: float(f"{round(cluster[len(cluster) // 2], 3):.2g}") + 0.0 for cluster in clusters for R in cluster}


def _lines(lines: list[int]) -> str:
    more = f" and {len(lines) - 8} more" if len(lines) > 8 else ""
    return f"line{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines[:8]))}{more}"


def _test(level: dict[str, float], R: float, static: bool, cycles: float, runout: bool) -> tuple[float | None, float]:
    """One row's R and peak, as a `Coupon` holds them."""
    if static and (cycles > 1 or runout):
        raise InputError("a static test fails in its one cycle, but this row says otherwise. Correct it")
    if not static and math.isnan(R):
        R = _own_ratio(level)
    peak = _static_peak(level) if static else _peak(level, R)
    if not (1e-12 < abs(peak) < 1e15 and (static or 0 < cycles < 1e15)):
        raise InputError("the load or the life is 0, negative or beyond belief. Correct it")
    return None if static else R + 0.0, peak


def read_coupons(path: Path, quantity: Quantity = "stress") -> tuple[list[Coupon], list[Note]]:
    table, life_column = _open(path)
    lives, levels = table.numbers(life_column, blank_ok=True).tolist(), _levels(table, quantity)
    ratios, marked_static = _ratios(table)
    runout_column = _column(table, _RUNOUT)
    runouts = _runouts(table, runout_column) if runout_column else [False] * len(lives)
    materials, layups = (_labels(table, name) for name in ("material", "layup"))

    coupons: list[Coupon] = []
    measured: dict[int, float] = {}  # the R of those coupons whose row gives none
    incomplete, at_odds, problems = [], [], []
    for row, (line, level, cycles, given) in enumerate(zip(table.lines, levels, lives, ratios.tolist(), strict=True)):
        one_sided = math.isnan(given) and sum(value != 0 for value in level.values()) == 1
        static = marked_static[row] or ((one_sided or given == 1) and cycles <= 1)
        if not level or (math.isnan(cycles) and not static):
            incomplete.append(line)
            continue
        try:
            R, peak = _test(level, given, static, cycles, runouts[row])
        except InputError as error:
            problems.append(f"{path}, line {line}: {error}.")
            continue
        if R is not None and math.isnan(given):
            measured[len(coupons)] = R
        elif R is not None and not _agrees(level, R):
            at_odds.append(line)
        coupons.append(Coupon(materials[row], layups[row], R, peak, cycles, runouts[row]))
    if problems:
        raise InputError(*problems[:10])
    if not coupons:
        raise InputError(f"{path}: no row has both a {quantity} and a life. Fill in the table.")

    nominal = _nominal(list(measured.values()))
    for index, ratio in measured.items():
        coupons[index] = replace(coupons[index], R=nominal[ratio])
    notes = []
    if incomplete:
        notes.append(warning(f"{path}, {_lines(incomplete)}: left out for lack of a {quantity} or a life."))
    if at_odds:
        text = "the minimum over the maximum is not R. Took R, and the value that is the peak at that R."
        notes.append(warning(f"{path}, {_lines(at_odds)}: {text}"))
    if not runout_column:
        notes.append(assumption(f"{path} has no column 'runout', so every coupon counts as failed."))
    return coupons, notes


def _labels(table: Table, name: str) -> list[str]:
    """A column that sorts the coupons into groups. Spellings that differ only in letter case are one group."""
    if table.find(name) is None:
        return [""] * len(table.rows)
    cells = [unicodedata.normalize("NFKC", cell) for cell in table.text(name)]
    if name == "material" and any(cells) and not all(cells):
        line = table.lines[cells.index("")]
        raise InputError(f"{table.path}, line {line}: the material is missing. Name it in every row.")
    first: dict[str, str] = {}
    return [first.setdefault(cell.casefold(), cell) for cell in cells]
