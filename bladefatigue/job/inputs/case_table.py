"""A table of cases: one row for each load file, with its wind, yaw and seed, and the time that it stands for."""

from collections import Counter

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.delimited import name_and_unit
from bladefatigue.common.errors import InputError, Note, Problems, assumption, doubt
from bladefatigue.common.tables import Table, TableSource, read_table
from bladefatigue.common.units import YEAR
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.case_file import CaseFile

YEAR_HOURS = YEAR / 3600
SLACK = 1.02  # how far rounded hours or shares may pass the whole
HOURS_TOPIC = "hours of the files"
KNOWN = "path, wind, yaw, seed, and one of hours_per_year, hours_per_life and probability"

# The names of a column that weights the files, with what it holds.
_WEIGHTS = (
    dict.fromkeys(("hours_per_year", "hours/year", "annual_hours", "h/year"), "year")
    | dict.fromkeys(("hours_per_life", "lifetime_hours", "life_hours"), "life")
    | {"hours": "hours"}
    | dict.fromkeys(("probability", "prob", "share"), "probability")
)
_HOUR_UNITS = {"": "hours", "-": "hours", "h": "hours", "hours": "hours", "h/life": "life"}
_HOUR_UNITS |= {f"{hour}/{year}": "year" for hour in ("h", "hours") for year in ("a", "y", "yr", "year")}
_MAY_WEIGHT = r"hour|\bhrs?\b|prob|weight|share|dist\b|occur|freq|count|fraction|percent|%|events|(per|/) ?(year|life)"


def _shared_by_bin(values: Floats, winds: list[float | None]) -> Floats | None:
    """Each value divided among the files at its wind speed. None unless all those files have the same value."""
    files = Counter(winds)
    if None in files or len(set(zip(winds, values.tolist(), strict=True))) > len(files):
        return None
    return values / np.array([files[wind] for wind in winds])


def _readings(table: Table, name: str, life_years: float) -> tuple[Floats, list[tuple[float, str]]]:
    """The column's values and the ways to read them, the likeliest first: hours in a year for each 1, and words."""
    heading = table.columns[table.find(name) or 0]
    unit, meaning = name_and_unit(heading)[1], _WEIGHTS[name]
    if meaning == "probability":
        is_percent = unit == "%" or any("%" in cell for cell in table.text(name))
        percent = [] if is_percent else [(YEAR_HOURS / 100, "percentage of all time")]
        return table.numbers(name), [(YEAR_HOURS, "share of all time"), *percent]
    if (stated := _HOUR_UNITS.get(unit.lower().replace(" ", ""))) is None:
        raise InputError(f"{table.path}: the column '{heading}' has an unknown unit. Give hours, as h/year or h/life.")
    yearly, lifelong = (1.0, "hours in a year"), (1 / life_years, f"hours in the design life of {life_years:g} years")
    readings = {"year": [yearly], "life": [lifelong], "hours": [yearly, lifelong]}
    return table.numbers(heading), readings[stated if meaning == "hours" else meaning]


def _hours(table: Table, name: str, winds: list[float | None], life_years: float) -> tuple[Floats, Note]:
    """Each file's hours in a year, by the first reading of the column in which they all fit into a year.

    Of the readings that fit, that one gives the most hours, and so the shortest life.
    """
    values, readings = _readings(table, name, life_years)
    if values.min() < 0:
        raise InputError(f"{table.where(int(values.argmin()))}, column '{name}': write a value of at least 0.")
    divided = _shared_by_bin(values, winds)
    for factor, words in readings:
        for own, whose in ((values, "each file's {}"), (divided, "each wind speed's {}, which its files share")):
            if own is not None and (total := factor * own.sum()) <= SLACK * YEAR_HOURS:
                return factor * own, assumption(
                    f"{table.path}: the column '{name}' is taken as {whose.format(words)}, in place of the wind "
                    f"climate. The files then stand for {total:.4g} h of a year's {YEAR_HOURS:.0f}.",
                    HOURS_TOPIC,
                )
    factor, words = readings[0]
    return factor * values, doubt(
        "unread_column",
        f"{table.path}: the column '{name}' is taken as each file's {words}, but the files then stand for "
        f"{factor * values.sum() / YEAR_HOURS:.3g} years in each year. Give each file its own part of the time.",
    )


def _labels(table: Table, name: str, unit: str) -> list[float | None]:
    if table.find(name) is not None:
        return list(table.numbers(name, unit=unit).tolist())
    if near := [column for column in table.columns if column.lower().startswith(name)]:
        raise InputError(f"{table.path}: the column '{near[0]}' is not read. Call it '{name}', with values in {unit}.")
    return [None] * len(table.rows)


def files_of_table(source: TableSource, place: Place, life_years: float) -> tuple[list[CaseFile], list[Note]]:
    """The table's files. `place` is that of `table`; the paths in a DataFrame are relative to the job."""
    table = read_table(source, ("path",), place)
    winds, yaws = _labels(table, "wind", "m/s"), _labels(table, "yaw", "deg")
    seeds = [""] * len(table.rows) if table.find("seed") is None else table.text("seed")
    weight = next((name for name in _WEIGHTS if table.find(name) is not None and any(table.text(name))), None)
    notes = table.unread_notes(("path", "wind", "yaw", "seed", weight or "path"), KNOWN, _MAY_WEIGHT)
    hours: list[float | None] = [None] * len(table.rows)
    if weight:
        try:
            yearly, note = _hours(table, weight, winds, life_years)
            hours = list(yearly.tolist())
        except InputError as error:
            note = doubt("unread_column", f"{error} Until then the column is not read, and the wind climate holds.")
        notes.insert(0, note)
    files, problems = [], Problems()
    for row, (written, wind) in enumerate(zip(table.text("path"), winds, strict=True)):
        with problems.gather():
            if not (file := (place if table.is_frame else Place(table.path)).path(written)).is_file():
                origin = "job" if table.is_frame else "table"
                raise InputError(
                    f"{table.where(row)}: there is no file '{written}'. Paths are relative to the {origin}."
                )
            if wind is not None and wind < 0:
                raise InputError(f"{table.where(row)}: the wind speed is {wind:g}. Write one of at least 0.")
            files.append(CaseFile(file, wind, yaws[row], seeds[row] or None, hours[row]))
    problems.raise_any()
    return files, notes
