"""Dates and times of day, as loggers and spreadsheets write them, to seconds."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from itertools import chain

import numpy as np

from bladefatigue.common.arrays import Floats

DAY = 86400.0  # s

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_STAMP = re.compile(
    rf"(?:(?P<date>\d{{1,4}}(?:[-/.]\d{{1,2}}[-/.]|[- ](?:{'|'.join(_MONTHS)})[- ])\d{{1,4}})[ T_]+)?"
    r"(?P<hour>\d{1,2}):(?P<minute>[0-5]\d):(?P<second>[0-6]\d(?:[.,]\d+)?)"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|(?P<zone_hours>[-+]\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.I | re.ASCII,
)


def is_stamp(cell: str) -> bool:
    """Whether this is a time of day with seconds, with or without a date before it."""
    return _STAMP.fullmatch(cell) is not None


@lru_cache(maxsize=1024)
def _day(written: str, day_first: bool) -> float:
    """The number of the day, or NaN if there is no such date."""
    parts = re.split("[-/. ]", written.lower())
    if parts[1] in _MONTHS:
        parts[1], day_first = str(_MONTHS.index(parts[1]) + 1), True
    first, second, third = map(int, parts)
    year, month, day = (
        (first, second, third) if first > 31 else (third, second, first) if day_first else (third, first, second)
    )
    try:
        return date(year if year > 99 else 2000 + year, month, day).toordinal()
    except ValueError:
        return np.nan


def _time_of_day(stamp: re.Match[str] | None) -> float:
    if stamp is None:
        return np.nan
    hour = int(stamp["hour"]) % 12 + 12 * (stamp["half"].upper() == "PM") if stamp["half"] else int(stamp["hour"])
    zone = stamp["zone_hours"] or "+0"
    ahead = 60 * int(zone) + int(zone[0] + (stamp["zone_minutes"] or "0"))
    return 3600 * hour + 60 * (int(stamp["minute"]) - ahead) + float(stamp["second"].replace(",", "."))


def seconds_from_first(cells: Iterable[str]) -> Floats | None:
    """Seconds since the first cell, with NaN for a cell that is no date and time. None if the first cell is none.

    Of 01/02 and 02/01 the order is taken that makes the record shortest: the wrong one makes a month of midnight.
    Times without a date pass midnight where they fall back by over half a day.
    """
    rest = iter(cells)
    if not is_stamp(first := next(rest, "")):
        return None
    stamps = [_STAMP.fullmatch(cell) for cell in chain([first], rest)]
    seconds = np.array([_time_of_day(stamp) for stamp in stamps])
    dates = [stamp["date"] if stamp else None for stamp in stamps]
    if dates[0] is None:
        days = np.cumsum(np.diff(seconds, prepend=seconds[0]) < -DAY / 2)
    else:
        orders = (np.array([_day(one, day_first) if one else np.nan for one in dates]) for day_first in (True, False))
        days = min(orders, key=lambda days: (np.isnan(days).sum(), np.abs(np.nan_to_num(np.diff(days))).sum()))
    return np.round((days - days[0]) * DAY + seconds - seconds[0], 9)
