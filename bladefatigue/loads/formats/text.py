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
from bladefatigue.common.delimited import DELIMITERS, HEADER_ROWS, bare_unit, is_number, split_row, units_joined
from bladefatigue.common.errors import InputError, Note, assumption
from bladefatigue.common.text import marked_encoding
from bladefatigue.loads.formats.dates import is_stamp, seconds_from_first
from bladefatigue.loads.formats.headings import channel_of, time_columns, time_unit
from bladefatigue.loads.formats.rows import LINE, Rows, text_bytes
from bladefatigue.loads.lookup import factor_of, matches
from bladefatigue.loads.point import NamedChannel
from bladefatigue.loads.source import Channel, Columns, LoadFile, check_counts, damaged, label

TIME_ROUNDING = 0.00101  # s; FAST 6 and 7 print the time to three decimals
LINE_BYTES = 100 * limits.RECORD_CHANNELS
LOGGER_ROWS = 3  # a logger may put this many rows of words between its units and its numbers
_DATE_UNIT = re.compile(r"TS|UTC|.*(yy|hh).*", re.I)  # TS is the time stamp's unit in Campbell Scientific's TOA5


def recognises(head: bytes) -> bool:
    return marked_encoding(head) is not None or head[:200].count(0) < 4


def files(path: Path) -> tuple[Path, ...]:
    return (path,)


def _cells(line: bytes, delimiter: str) -> list[str]:
    """Each run of bytes beyond ASCII is decoded on its own, since one file can hold both UTF-8 and Latin-1."""
    text = re.sub("[\x80-\xff]+", lambda run: label(run[0].encode("latin-1")), line.decode("latin-1"))
    return split_row(text.lstrip("#%! "), delimiter)


def _names(line: bytes, delimiter: str) -> list[Channel]:
    cells = _cells(line, delimiter)
    return [channel_of(cell) for cell in (units_joined(cells) if delimiter == " " else cells)]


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


def _is_units(cells: list[str], time: int) -> bool:
    if factor_of(cells[time], "time") or cells[time].startswith(("(", "[")) or _DATE_UNIT.fullmatch(cells[time]):
        return True
    return not any(map(is_number, cells)) and any(
        cell == "-" or cell.startswith(("(", "[")) or factor_of(cell, "moment") for cell in cells
    )


@lru_cache(maxsize=64)
def _header(names: bytes, below: bytes, stated: NamedChannel | None) -> _Header | None:
    """None unless `names` has a time column and `below` holds units or numbers."""
    for delimiter in DELIMITERS:
        named = _names(names, delimiter)
        if len(named) < 2 or (stated and len(matches(named, stated.name)[0]) != 1):
            continue
        if not (times := time_columns(named, stated)) or any(is_stamp(one.name) for one in named):
            continue
        cells = _cells(below, delimiter)
        if delimiter == "\t" and len(cells) < 2:  # tabs between the names only
            delimiter, cells = " ", _cells(below, " ")
        if len(cells) <= (time := times[0]):
            continue
        if re.match(r"[-+.,]?\d", cells[time]) or (len(cells) == len(named) > 2 and all(map(is_number, cells[-2:]))):
            return _Header(delimiter, tuple(named), time, "data")
        one_each = len(cells) == len(named)  # between blanks, a missing unit would shift the rest
        if _is_units(cells, time) and (one_each or delimiter != " "):
            fast = one_each and time == 0 and cells[0].startswith("(")
            return _Header(delimiter, _with_units(named, cells), time, "FAST units" if fast else "units")
    return None


def _find_header(path: Path, data: bytes, stated: NamedChannel | None) -> tuple[_Header, int, re.Match[bytes]]:
    """The header, the offset of its row of names, and the first row of numbers."""
    filled = (line for line in LINE.finditer(data) if line[0].strip(b' \t,;|"'))
    lines = [line for line in islice(filled, HEADER_ROWS) if line.end() - line.start() < LINE_BYTES]
    for index, (names, below) in enumerate(pairwise(lines)):
        if (stated or re.search(b"[tT]", names[0])) and (header := _header(names[0], below[0], stated)):
            following = lines[index + 1 + (header.below != "data") :][: LOGGER_ROWS + 1]
            break
    else:
        raise InputError(
            f"{path}: there is no row of names with a time column{f' {stated.name!r}' if stated else ''}, followed by "
            f"as many units or numbers, in the first {HEADER_ROWS} lines. If the file is whole and holds loads, call "
            "its time column 'time', or name it as `time_channel` in the load case's `files`. "
            "A HAWC2 or Bladed data file needs its header (.sel or .%NN) beside it."
        )
    if not following:
        raise damaged(path, "there are no rows of numbers")
    with_numbers = (line for line in following if any(map(is_number, _cells(line[0], header.delimiter))))
    return header, names.start(), next(with_numbers, following[0]) if header.below == "units" else following[0]


def _even(time: Floats) -> Floats:
    """Times that differ from even steps only by FAST's rounding, as those steps."""
    with np.errstate(all="ignore"):
        even = np.linspace(time[0], time[-1], len(time))
        return even if np.abs(time - even).max() <= TIME_ROUNDING else time


def _time_unit(path: Path, header: _Header, stated: NamedChannel | None, dated: bool) -> tuple[str, float, list[Note]]:
    """The unit of the time's values, the seconds in it, and what was assumed."""
    time = header.fields[header.time_field]
    notes = []
    if others := [header.fields[other].name for other in time_columns(header.fields, stated)[1:]]:
        notes.append(assumption(f"The column '{time.name}' is taken as the time, and not {' or '.join(others)}."))
    if dated:
        return "s", 1.0, [*notes, assumption(f"The dates or times of day in '{time.name}' count from the first row.")]
    try:
        unit, seconds, assumed = time_unit(time, stated)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return unit, seconds, [*notes, *assumed]


def open_file(path: Path, head: bytes, time_channel: NamedChannel | None = None) -> LoadFile:
    data = text_bytes(path)
    header, names_start, first = _find_header(path, data, time_channel)
    delimiter, found, time_field, second_row = header
    check_counts(path, len(found), 1)
    if delimiter == "\t" and b"\t" not in first[0] and all(map(is_number, _cells(first[0], " "))):
        delimiter = " "
    dated = any(map(is_stamp, _cells(first[0], delimiter)[time_field : time_field + 1]))
    fast = second_row == "FAST units" and not dated
    unit, seconds, time_notes = _time_unit(path, header, time_channel, dated)
    fields = [time_field, *(field for field, channel in enumerate(found) if channel.name and field != time_field)]
    channels = (found[time_field]._replace(unit=unit), *(found[field] for field in fields[1:]))
    rows = Rows(path, data, first.start(), delimiter, len(found), timed=not dated)

    def read_dates(starts: list[int]) -> Floats:
        time = seconds_from_first(rows.cell(start, time_field) for start in starts)
        if time is None or np.isnan(time).any():
            start = starts[0 if time is None else int(np.isnan(time).argmax())]
            raise InputError(
                f"{path}, line {rows.line(start)}: the time reads '{rows.cell(start, time_field)[:40]}'. Write it as "
                "in the first row, or delete the row."
            )
        return time

    def read(columns: Sequence[int]) -> Columns:
        values, starts, notes = rows.read([fields[column] for column in columns])
        if dated:
            values[0] = read_dates(starts.tolist())
        with np.errstate(over="ignore"):
            time = values[0] * seconds
        return Columns(
            _even(time) if fast else time,
            values,
            (*time_notes, *notes),
            explain=lambda column, sample: rows.explain(int(starts[sample]), fields[column]),
        )

    description = label(data[:names_start]) if fast else ""
    return LoadFile(path, "fast_text" if fast else "table", channels, read, description)
