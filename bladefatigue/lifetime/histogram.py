"""A measured wind histogram from numbers or from a table, checked."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from bladefatigue.common.errors import InputError
from bladefatigue.common.tables import read_table
from bladefatigue.lifetime.climate import Histogram

SLACK = 0.02  # how far rounded shares may miss a whole


def checked_histogram(limits: Sequence[float], shares: Sequence[float], where: object) -> Histogram:
    if len(limits) != len(shares) + 1 or any(high <= low for low, high in pairwise(limits)):
        raise InputError(f"{where}: {len(shares)} shares need {len(shares) + 1} limits, in rising order.")
    if min(shares) < 0 or min(limits) < 0 or abs(sum(shares) - 1) > SLACK:
        raise InputError(
            f"{where}: the shares add up to {sum(shares):g}. Give fractions of the time, none negative, "
            "that add up to 1, calms included."
        )
    return Histogram(tuple(limits), tuple(shares))


def read_histogram(path: Path) -> Histogram:
    """From a table with the columns low and high (m/s), and share."""
    table = read_table(path, required=("low", "high", "share"))
    low, high, shares = (table.numbers(name).tolist() for name in ("low", "high", "share"))
    if not shares:
        raise InputError(f"{path}: the table has no rows. Give one row for each wind bin.")
    for line, start, end_before in zip(table.lines[1:], low[1:], high, strict=False):
        if start != end_before:
            raise InputError(
                f"{path}, line {line}: this bin starts at {start:g} m/s and the one before ends at "
                f"{end_before:g} m/s. Make them meet."
            )
    return checked_histogram([*low, high[-1]], shares, path)
