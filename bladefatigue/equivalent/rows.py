"""Damage-equivalent loads as rows of a table."""

from typing import Any

from bladefatigue.common.arrays import Floats
from bladefatigue.equivalent.campaign import Equivalents

Row = dict[str, Any]


def rows_by_period(found: Equivalents) -> dict[str, list[Row]]:
    """The `short_term` rows of each file, and then the `lifetime` rows of a job or the `combined` rows of files."""
    short_term = []
    for index, source in enumerate(found.campaign.sources):
        record = {"file": source.name, "case": source.case or None, "wind": source.wind}
        record |= {"duration": float(found.durations[index]), "weight": float(found.weights[index])}
        short_term += [record | row for row in _rows(found, found.short_term[index], float(found.counts[index]))]
    overall = "combined" if found.campaign.design_life is None else "lifetime"
    return {"short_term": short_term, overall: _rows(found, found.overall, found.count)}


def one_table(periods: dict[str, list[Row]]) -> tuple[list[str], list[list[Any]]]:
    """The header and the rows of all periods together. None stands for what does not apply."""
    header = ["period", *periods["short_term"][0]]
    return header, [[period, *map(row.get, header[1:])] for period, rows in periods.items() for row in rows]


def _rows(found: Equivalents, ranges: Floats, count: float) -> list[Row]:
    return [
        {
            "signal": signal.name,
            "direction": signal.direction,
            "m": m,
            "range": value,
            "unit": signal.unit,
            "equivalent_count": count,
            "ultimate": signal.goodman and signal.goodman.ultimate,
            "fixed_mean": signal.goodman and signal.goodman.fixed_mean,
        }
        for signal, values in zip(found.signals, ranges.tolist(), strict=True)
        for m, value in zip(found.exponents, values, strict=True)
    ]
