"""HAWC2 results as a .sel header and a .dat file, in text or binary."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.text import decode
from bladefatigue.loads.formats.binary import read_by_channel
from bladefatigue.loads.formats.rows import Rows, text_bytes
from bladefatigue.loads.source import (
    Channel,
    Columns,
    LoadFile,
    check_counts,
    check_values,
    companion,
    damaged,
    number_or_nan,
)
from bladefatigue.loads.stored import plain_name, read_bytes, stored_size

_CAPTIONS = re.compile(r"^[ \t]*Scans[ \t]+Channels[ \t]+Time.*\n", re.I | re.M)
_COUNTS = re.compile(r"\s*([0-9]{1,12})\s+([0-9]{1,12})\s+(\S+)\s+(ASCII|BINARY)\s+Channel.*\n", re.I)


def recognises(head: bytes) -> bool:
    return _CAPTIONS.search(decode(head[:4096])) is not None


def files(path: Path) -> tuple[Path, ...]:
    return path, companion(path, f"{plain_name(path).stem}.dat")  # the name in the header is often stale


@lru_cache(maxsize=16)
def _channels(lines: tuple[str, ...]) -> tuple[Channel, ...] | None:
    """Fixed columns: number, name, unit, description. None if the lines are not numbered 1, 2, 3, ..."""
    channels = []
    for number, line in enumerate(lines, 1):
        if not (found := re.match(rf"\s*{number}\s+", line)):
            return None
        # The columns are counted from the name, so that a line keeps its meaning when its indent is lost.
        rest = line[found.end() :] if len(found[0]) < 12 else line[12:]
        channels.append(Channel(rest[:31].strip(), rest[31:42].strip(), rest[42:].strip()))
    return tuple(channels)


def _even_time(packed: Floats, level: float, step: float) -> Floats | None:
    """The time is packed into 16 bits, so it jitters and repeats. Only its last value is exact.

    The header's step is used if it fits the packed values, and otherwise their own.
    """
    for time in (packed[-1] - step * np.arange(len(packed))[::-1], np.linspace(packed[0], packed[-1], len(packed))):
        if np.abs(time - packed).max() <= 2 * level + 2 * abs(time[-1] - time[0]) / len(time) + 1e-3:
            return time
    return None


def open_file(path: Path, head: bytes) -> LoadFile:
    text = decode(read_bytes(path, limits.TEXT_BYTES))
    captions = _CAPTIONS.search(text)
    if not (counts := captions and _COUNTS.match(text, captions.end())):
        raise damaged(path, "the line with scans, channels, time and format is not readable")
    samples, count, duration = int(counts[1]), int(counts[2]), number_or_nan(counts[3])
    check_counts(path, count, samples)
    lines = [line for line in text[counts.end() :].split("\n") if line.strip()]
    channels = _channels(tuple(lines[:count]))
    if channels is None or len(channels) < count:
        raise damaged(path, f"it does not list its {count} channels in order")
    if not 0 < duration < math.inf:
        raise damaged(path, f"it gives the duration '{counts[3][:20]}'")
    if channels[0].name.lower() != "time":
        raise InputError(f"{path}: the first channel is '{channels[0].name}'. Put `general time` first in the output.")
    data = files(path)[1]

    def read_text_data(columns: Sequence[int]) -> Columns:
        rows = Rows(data, text_bytes(data), 0, " ", count)
        values, starts, notes = rows.read(columns)
        if len(starts) != samples:
            raise damaged(data, f"it has {len(starts)} rows, and {path.name} promises {samples}")
        return Columns(values[0], values, tuple(notes), None, lambda column, at: rows.explain(int(starts[at]), column))

    if counts[4].upper() == "ASCII":
        return LoadFile(path, "hawc2_ascii", channels, read_text_data)

    after = next((n + 1 for n in range(count, len(lines)) if "scale factors" in lines[n].lower()), len(lines))
    factors = [line.strip() for line in lines[after : after + count]]
    if len(factors) < count or (count > 1 and not text[-1].isspace() and len(factors[-1]) < len(factors[-2])):
        raise damaged(path, f"it lacks some of its {count} scale factors")
    if (size := stored_size(data)) != 2 * count * samples:
        raise damaged(data, f"it has {size} bytes, and {path.name} promises {2 * count * samples}")

    def read_binary_data(columns: Sequence[int]) -> Columns:
        check_values(path, len(columns), samples)
        values = np.empty((len(columns), samples))
        read_by_channel(data, 0, "<i2", columns, values)
        scale = np.array([number_or_nan(factors[column]) for column in columns])
        with np.errstate(all="ignore"):
            values *= np.where(scale == 0, np.nan, scale)[:, None]
            time = _even_time(values[0], abs(scale[0]), duration / samples)
        if time is None:
            raise damaged(data, "its time channel does not rise in even steps")
        return Columns(
            time, values, (), np.abs(scale), lambda column, _: f"its scale factor reads '{factors[column][:20]}'"
        )

    return LoadFile(path, "hawc2_binary", channels, read_binary_data)
