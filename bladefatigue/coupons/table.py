"""A table of coupon tests, one row to a coupon."""

import math
from dataclasses import dataclass, replace

from bladefatigue.common.errors import InputError, Note, suggest, warning
from bladefatigue.common.tables import Table
from bladefatigue.coupons.columns import Columns
from bladefatigue.job.inputs.strengths import Quantity

_MOST_SLIPS = 0.02  # so many of the rows may be faulty and are left out; more point to a fault of the whole table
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


def _lines(table: Table, rows: list[int]) -> str:
    """The table and some of its rows, for a message."""
    more = f" and {len(rows) - 8} more" if len(rows) > 8 else ""
    word = ("row" if table.is_frame else "line") + "s" * (len(rows) > 1)
    return f"{table.path}, {word} {', '.join(str(table.lines[row]) for row in rows[:8])}{more}"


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


def _choose(columns: Columns, key: str, wanted: str | None) -> None:
    """Keeps the rows of one material or layup: by its whole name, in any letter case, or else by a part of it."""
    if wanted is None:
        return
    cells = columns.names(key)
    names = [name for name in dict.fromkeys(cells) if name]
    fitting = [name for name in names if name.casefold() == wanted.casefold()]
    fitting = fitting or [name for name in names if wanted.casefold() in name.casefold()]
    if not fitting:
        raise InputError(f"{columns.table.path}: no coupon has the {key} '{wanted}'. {suggest(wanted, names)}")
    columns.keep([cell in fitting for cell in cells])


def _without_unnamed(columns: Columns) -> list[Note]:
    """Leaves out the odd row that names no material, where the others do."""
    names = columns.names("material")
    unnamed = [row for row, name in enumerate(names) if not name]
    if len(unnamed) in (0, len(names)):
        return []
    if len(unnamed) > _MOST_SLIPS * len(names):
        raise InputError(f"{columns.table.where(unnamed[0])}: the material is missing. Name it in every row.")
    note = warning(f"{_lines(columns.table, unnamed)}: left out for lack of a material.")
    columns.keep([bool(name) for name in names])
    return [note]


def read_coupons(
    table: Table, quantity: Quantity = "stress", material: str | None = None, layup: str | None = None
) -> tuple[list[Coupon], list[Note]]:
    """The coupons of the chosen materials and layups. Faults in the rows of others do not matter."""
    columns = Columns(table, quantity)
    notes = _without_unnamed(columns)
    _choose(columns, "material", material)
    _choose(columns, "layup", layup)
    table, lives, levels = columns.table, columns.lives().tolist(), columns.level_values()
    (ratios, marked_static), runouts = columns.ratios(), columns.runouts()
    materials, layups = columns.names("material"), columns.names("layup")

    coupons: list[Coupon] = []
    measured: dict[int, float] = {}  # the R of those coupons whose row gives none
    incomplete, at_odds, problems = [], [], []
    for row, (level, cycles, given) in enumerate(zip(levels, lives, ratios.tolist(), strict=True)):
        one_sided = math.isnan(given) and sum(value != 0 for value in level.values()) == 1
        static = marked_static[row] or ((one_sided or given == 1) and cycles <= 1)
        if not level or (math.isnan(cycles) and not static):
            incomplete.append(row)
            continue
        try:
            R, peak = _test(level, given, static, cycles, runouts[row])
        except InputError as error:
            problems.append(f"{table.where(row)}: {error}.")
            continue
        if R is not None and math.isnan(given):
            measured[len(coupons)] = R
        elif R is not None and not _agrees(level, R):
            at_odds.append(row)
        coupons.append(Coupon(materials[row], layups[row], R, peak, cycles, runouts[row]))
    if len(problems) > _MOST_SLIPS * len(levels):
        raise InputError(*problems[:10])
    notes += [warning(f"{problem} The row is left out.") for problem in problems]
    if not coupons:
        raise InputError(f"{table.path}: no row has both a {quantity} and a life. Fill in the table.")

    nominal = _nominal(list(measured.values()))
    for index, ratio in measured.items():
        coupons[index] = replace(coupons[index], R=nominal[ratio])
    if incomplete:
        notes.append(warning(f"{_lines(table, incomplete)}: left out for lack of a {quantity} or a life."))
    if at_odds:
        text = "the minimum over the maximum is not R. Took R, and the value that is the peak at that R."
        notes.append(warning(f"{_lines(table, at_odds)}: {text}"))
    return coupons, notes + columns.notes()
