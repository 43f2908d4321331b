"""Text with a row of names: FAST and OpenFAST output (.out), and plain tables."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice, pairwise
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats
from bladefatigue.common.delimited import DELIMITERS, HEADER_ROWS, bare_unit, is_number, split_row
from bladefatigue.common.errors import InputError
from bladefatigue.common.text import marked_encoding
from bladefatigue.loads.formats.rows import LINE, Rows, text_bytes
from bladefatigue.loads.lookup import factor_of
from bladefatigue.loads.source import Channel, Columns, LoadFile, check_counts, damaged, label

TIME_ROUNDING = 0.00101  # s; FAST 6 and 7 print the time to three decimals
LINE_BYTES = 100 * limits.RECORD_CHANNELS
_TIME = re.compile(r"t|time|time[ _]?(?:s|sec|stamp)|(?:sim|simulation|elapsed)[ _]?time|zeit|tid|temps|tiempo", re.I)
_NAME_AND_UNIT = re.compile(r"(.*?\S)[ _]?(\([^()]*\)|\[[^\[\]]*\])")


def recognises(head: bytes) -> bool:
    return marked_encoding(head) is not None or head[:200].count(0) < 4


def files(path: Path) -> tuple[Path, ...]:
    return (path,)


def _cells(line: bytes, delimiter: str) -> list[str]:
    """Each run of bytes beyond ASCII is decoded on its own, since one file can hold both UTF-8 and Latin-1."""
    text = re.sub("[\x80-\xff]+", lambda run: label(run[0].encode("latin-1")), line.decode("latin-1"))
    return split_row(text.lstrip("#%! "), delimiter)


def _channel(cell: str) -> Channel:
    found = _NAME_AND_UNIT.fullmatch(cell) if len(cell) < 500 else None
    return Channel(found[1].rstrip("_ "), bare_unit(found[2])) if found else Channel(cell, "")


def _names(line: bytes, delimiter: str) -> list[Channel]:
    cells = _cells(line, delimiter)
    if delimiter == " ":  # a unit in brackets belongs to the name before it
        for index in range(len(cells) - 1, 0, -1):
            if cells[index].startswith(("(", "[")):
                cells[index - 1] += cells.pop(index)
    return [_channel(cell) for cell in cells]


class _Header(NamedTuple):
    delimiter: str
    fields: tuple[Channel, ...]
    time_field: int
    below: Literal["FAST units", "units", "data"]  # what the row under the names holds


def _with_units(named: list[Channel], units: list[str]) -> tuple[Channel, ...]:
    """With a unit in the row below, what a name has in brackets is part of the name."""
    channels = list(named)
    for index, (channel, unit) in enumerate(zip(named, map(bare_unit, units), strict=False)):
        if unit and not (channel.unit and unit == "-"):
            channels[index] = Channel(
                f"{channel.name}({channel.unit})" if channel.unit not in ("", unit) else channel.name, unit
            )
    return tuple(channels)


@lru_cache(maxsize=64)
def _header(names: bytes, below: bytes) -> _Header | None:
    """None unless `names` has a time column and `below` holds units or numbers."""
    for delimiter in DELIMITERS:
        named = _names(names, delimiter)
        times = [index for index, channel in enumerate(named) if _TIME.fullmatch(channel.name)]
        if len(named) < 2 or not times:
            continue
        time = next((index for index in times if len(named[index].name) > 1), times[0])  # 'time' before 'T'
        cells = _cells(below, delimiter)
        if delimiter == "\t" and len(cells) < 2:  # tabs between the names only
            delimiter, cells = " ", _cells(below, " ")
        if len(cells) <= time:
            continue
        if re.match(r"[-+.,]?\d", cells[time]) or (len(cells) == len(named) > 2 and all(map(is_number, cells[-2:]))):
            return _Header(delimiter, tuple(named), time, "data")
        one_each = len(cells) == len(named)  # between blanks, a missing unit would shift the rest
        if (factor_of(cells[time], "time") or cells[time].startswith(("(", "["))) and (one_each or delimiter != " "):
            fast = one_each and time == 0 and cells[0].startswith("(")
            return _Header(delimiter, _with_units(named, cells), time, "FAST units" if fast else "units")
    return None


def _even(time: Floats) -> Floats:
    """Times that differ from even steps only by FAST's rounding, as those steps."""
    with np.errstate(all="ignore"):
        even = np.linspace(time[0], time[-1], len(time))
        return even if np.abs(time - even).max() <= TIME_ROUNDING else time


def open_file(path: Path, head: bytes) -> LoadFile:
    data = text_bytes(path)
    filled = (line for line in LINE.finditer(data) if line[0].strip(b' \t,;|"'))
    lines = [line for line in islice(filled, HEADER_ROWS) if line.end() - line.start() < LINE_BYTES]
    for index, (names, below) in enumerate(pairwise(lines)):
        if re.search(b"[tT]", names[0]) and (header := _header(names[0], below[0])):
            following = lines[index + 2 : index + 3]
            break
    else:
        raise InputError(
            f"{path}: there is no row of names with a time column, followed by as many units or numbers, in the first "
            f"{HEADER_ROWS} lines. If the file is whole and holds loads, call its time column 'time'. "
            "A HAWC2 or Bladed data file needs its header (.sel or .%NN) beside it."
        )
    delimiter, found, time_field, second_row = header
    fast = second_row == "FAST units"
    check_counts(path, len(found), 1)
    if second_row != "data" and not following:
        raise damaged(path, "there are no rows of numbers")
    first = below if second_row == "data" else following[0]
    if delimiter == "\t" and b"\t" not in first[0] and all(map(is_number, _cells(first[0], " "))):
        delimiter = " "
    fields = [time_field, *(field for field, channel in enumerate(found) if channel.name and field != time_field)]
    channels = (found[time_field]._replace(unit=found[time_field].unit or "s"), *(found[f] for f in fields[1:]))
    if (seconds := factor_of(channels[0].unit, "time")) is None:
        raise InputError(f"{path}: the time has the unit '{channels[0].unit}', which is unknown. Give it in s.")
    rows = Rows(path, data, first.start(), delimiter, len(found))

    def read(columns: Sequence[int]) -> Columns:
        values, starts, notes = rows.read([fields[column] for column in columns])
        with np.errstate(over="ignore"):
            time = values[0] * seconds
        return Columns(
            _even(time) if fast else time,
            values,
            tuple(notes),
            lambda column, sample: rows.explain(int(starts[sample]), fields[column]),
        )

    return LoadFile(path, "fast_text" if fast else "table", channels, read)
