"""The headings of a table of loads, in a file or a DataFrame: its channels, and which of them is the time."""

import re
from collections.abc import Sequence

from bladefatigue.common.delimited import name_and_unit
from bladefatigue.common.errors import InputError, Note, assumption
from bladefatigue.loads.lookup import factor_of, find_channel
from bladefatigue.loads.point import NamedChannel
from bladefatigue.loads.source import Channel

# The names of a time column, the best first. A time stamp may be in any unit, and `t` may be a temperature.
_TIME_NAMES = [
    re.compile(pattern, re.I)
    for pattern in (
        r"time|time[ _]?(s|secs?|seconds)|(sim|simulation|elapsed)[ _]?time|zeit|tid|temps|tiempo",
        r"(time|t)[ _](?P<unit>s|ms|min)|(?-i:t)",
        r"time[ _]?stamp|date[ _/]?time|date|datum|time[ _]utc",
        r"t",
    )
]


def channel_of(heading: str) -> Channel:
    return Channel(*name_and_unit(heading))


def time_columns(channels: Sequence[Channel], stated: NamedChannel | None) -> list[int]:
    """The columns that may hold the time, the best first. Raises InputError if the `stated` one is not there."""
    if stated:
        return [find_channel(channels, stated.name)[0]]
    found = [column for name in _TIME_NAMES for column, one in enumerate(channels) if name.fullmatch(one.name)]
    in_seconds_first = sorted(found, key=lambda column: factor_of(channels[column].unit or "s", "time") is None)
    return list(dict.fromkeys(in_seconds_first))


def time_unit(channel: Channel, stated: NamedChannel | None) -> tuple[str, float, list[Note]]:
    """The unit of a time column of numbers, the seconds in it, and what was assumed. The error names no file."""
    in_name = _TIME_NAMES[1].fullmatch(channel.name)
    unit = (stated and stated.unit) or channel.unit or (in_name and in_name["unit"]) or ""
    if (seconds := factor_of(unit or "s", "time")) is None:
        raise InputError(
            f"the time has the unit '{unit}', which is unknown. Give it in s, or state its unit in the load case's "
            f"`files`, as in time_channel: {{name: {channel.name}, unit: s}}."
        )
    notes = [] if unit else [assumption(f"The column '{channel.name}' has no unit, and is taken as the time in s.")]
    return unit or "s", seconds, notes
