"""Text with a row of names: FAST and OpenFAST output (.out), and plain tables."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.tables import DELIMITERS, HEADER_ROWS, is_number, split_row
from bladefatigue.common.text import marked_encoding
from bladefatigue.loads.formats.rows import LINE, Rows, text_bytes
from bladefatigue.loads.lookup import factor_of
from bladefatigue.loads.source import Channel, Columns, LoadFile, bare_unit, check_counts, damaged, label

TIME_ROUNDING = 0.00101  # s; FAST 6 and 7 print the time to three decimals
_TIME = re.compile(r"t|time|time[ _]?(?:s|sec|stamp)|(?:sim|simulation|elapsed)[ _]?time|zeit|tid|temps|tiempo", re.I)
_NAME_AND_UNIT = re.compile(r"(.*?\S)[ _]?(\([^()]*\)|\[[^\[\]]*\])")


def recognises(head: bytes) -> bool:
    return marked_encoding(head) is not None or b"\0" not in head[:200]


def files(path: Path) -> tuple[Path, ...]:
    return (path,)


def _cells(line: bytes, delimiter: str) -> list[str]:
    """Decoded field by field, since one file can hold both UTF-8 and Latin-1."""
    text = "".join(piece if piece.isascii() else label(piece.encode("latin-1")) for piece in _pieces(line))
    return split_row(text.lstrip("#%! "), delimiter)


def _pieces(line: bytes) -> list[str]:
    return re.split("([\x80-\xff]+)", line.decode("latin-1"))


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


@lru_cache(maxsize=256)
def _header(names: bytes, below: bytes) -> tuple[str, tuple[Channel, ...], int, bool | None] | None:
    """If `names` is the row of names: the delimiter, each field's channel, the time's field, and whether `below` is
    a row of FAST's units (True), of other units (False) or of data (None)."""
    for delimiter in DELIMITERS:
        channels = _names(names, delimiter)
        times = [index for index, channel in enumerate(channels) if _TIME.fullmatch(channel.name)]
        if len(channels) < 2 or not times:
            continue
        time = next((index for index in times if len(channels[index].name) > 1), times[0])
        cells = _cells(below, delimiter)
        if delimiter == "\t" and len(cells) < 2:  # tabs between the names only
            delimiter, cells = " ", _cells(below, " ")
        if len(cells) <= time:
            continue
        if re.match(r"[-+.,]?\d", cells[time]):
            return delimiter, tuple(channels), time, None
        if factor_of(bare_unit(cells[time]), "time") or (cells[time].startswith(("(", "[")) and len(cells) > 1):
            units = [*map(bare_unit, cells), *[""] * len(channels)]
            whole = [
                Channel(c.name, c.unit) if not unit else Channel(f"{c.name}({c.unit})" if c.unit else c.name, unit)
                for c, unit in zip(channels, units, strict=False)
            ]
            return delimiter, tuple(whole), time, time == 0 and cells[0][0] == "(" and len(cells) == len(channels)
    return None


def _even(time: Floats) -> Floats:
    """Times that differ from even steps only by FAST's rounding, as those steps."""
    with np.errstate(all="ignore"):
        even = np.linspace(time[0], time[-1], len(time))
        return even if np.abs(time - even).max() <= TIME_ROUNDING else time


def open_file(path: Path, head: bytes) -> LoadFile:
    data = text_bytes(path)
    filled = (line for line in LINE.finditer(data) if line[0].strip(b' \t,;|"'))
    lines = list(islice(filled, HEADER_ROWS))
    for index, (names, below) in enumerate(zip(lines, lines[1:], strict=False)):
        if re.search(b"[tT]", names[0]) and (header := _header(names[0], below[0])):
            following = lines[index + 2 : index + 3]
            break
    else:
        raise InputError(
            f"{path}: there is no row of names with a time column, followed by units or numbers, in the first "
            f"{HEADER_ROWS} lines. If the file is whole and holds loads, call its time column 'time'. "
            "A HAWC2 or Bladed data file needs its header (.sel or .%NN) beside it."
        )
    delimiter, found, time_field, fast = header
    check_counts(path, len(found), 1)
    if fast is not None and not following:
        raise damaged(path, "there are no rows of numbers")
    first = below if fast is None else following[0]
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
