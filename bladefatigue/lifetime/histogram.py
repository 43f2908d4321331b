"""A measured wind histogram from numbers or from a table, checked."""

from collections.abc import Sequence
from itertools import pairwise

from bladefatigue.common.errors import InputError, Note
from bladefatigue.common.tables import TableSource, read_table
from bladefatigue.lifetime.climate import Histogram

COLUMNS = ("low", "high", "share")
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


def histogram_from_table(source: TableSource, name: object = "the histogram") -> tuple[Histogram, list[Note]]:
    """From a table with the columns low and high (m/s), and share. Messages call a DataFrame by `name`."""
    table = read_table(source, COLUMNS, name)
    low, high = (table.numbers(column, unit="m/s").tolist() for column in ("low", "high"))
    for row in range(1, len(low)):
        if low[row] != high[row - 1]:
            raise InputError(
                f"{table.where(row)}: this bin starts at {low[row]:g} m/s and the one before ends at "
                f"{high[row - 1]:g} m/s. Make them meet."
            )
    histogram = checked_histogram([*low, high[-1]], table.numbers("share").tolist(), table.path)
    return histogram, table.unread_notes(COLUMNS, "low, high and share")
