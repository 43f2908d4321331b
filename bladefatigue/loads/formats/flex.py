"""FLEX results (.int, .res), with the file `sensor` that names the channels."""

import math
import re
import struct
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.delimited import bare_unit
from bladefatigue.common.errors import InputError, doubt
from bladefatigue.common.text import marked_encoding, read_text
from bladefatigue.loads.formats.binary import read_by_channel, read_by_sample
from bladefatigue.loads.source import (
    TIME,
    Channel,
    Columns,
    LoadFile,
    beside,
    check_counts,
    check_length,
    check_values,
    companion,
    damaged,
    number_or_nan,
)
from bladefatigue.loads.stored import read_bytes, stored_size

COUNT_AT = 76
BY_SAMPLE, BY_CHANNEL = (0, 2), (3,)  # versions
_SENSOR = re.compile(r"([0-9]{1,9})\s+(\S+)\s+(\S+)\s+\S+\s+\S+\s+(\S+)\s+(\S+)\s*(.*)")


def recognises(head: bytes) -> bool:
    if len(head) < COUNT_AT + 8 or marked_encoding(head):
        return False
    count, first_sensor = struct.unpack_from("<ii", head, COUNT_AT)
    return 0 < count <= limits.RECORD_CHANNELS and 0 < first_sensor <= limits.RECORD_CHANNELS


def files(path: Path) -> tuple[Path, ...]:
    own = beside(path, f"{path.stem}.sensor") or beside(path, f"sensor_{path.stem}")
    return path, own or companion(path, "sensor")


def _sensors(path: Path) -> dict[int, tuple[Channel, bool]]:
    """Each sensor by its number: its channel, and whether it has a gain or an offset."""
    sensors = {}
    for line in read_text(path).split("\n"):
        if found := _SENSOR.fullmatch(line.strip()):
            number, gain, offset, unit, name, description = found.groups()
            calibrated = (number_or_nan(gain), number_or_nan(offset)) != (1, 0)
            sensors[int(number)] = Channel(name.rstrip("_"), bare_unit(unit), description), calibrated
    return sensors


def open_file(path: Path, head: bytes) -> LoadFile:
    (count,) = struct.unpack_from("<i", head, COUNT_AT)
    size, start = stored_size(path), 96 + 8 * count
    check_length(path, size, start)
    header = read_bytes(path, start)
    numbers = struct.unpack_from(f"<{count}i", header, 80)
    _, version, first_time, step = struct.unpack_from("<iiff", header, 80 + 4 * count)
    factors = struct.unpack_from(f"<{count}f", header, 96 + 4 * count)
    if version not in BY_SAMPLE + BY_CHANNEL:
        raise InputError(f"{path}: FLEX files of version {version} are not read. Write version 0, 2 or 3, or a table.")
    samples, surplus = divmod(size - start, 2 * count)
    if surplus:
        raise damaged(path, "it ends within a sample")
    if not (math.isfinite(first_time) and 0 < step < math.inf):
        raise damaged(path, "its header gives no first time and step")
    check_counts(path, count, samples)
    sensor_file = files(path)[1]
    sensors = _sensors(sensor_file)
    if missing := [number for number in numbers if number not in sensors]:
        raise InputError(
            f"{sensor_file}: there is no line for sensor {missing[0]} of {path.name}. Use that run's file."
        )

    def read(columns: Sequence[int]) -> Columns:
        check_values(path, len(columns), samples)
        values = np.empty((len(columns), samples))
        values[0] = first_time + step * np.arange(samples)
        stored = [column - 1 for column in columns[1:]]
        if version in BY_SAMPLE:
            read_by_sample(path, start, "<i2", count, stored, values[1:])
        else:
            read_by_channel(path, start, "<i2", stored, values[1:])
        with np.errstate(all="ignore"):
            values[1:] *= np.array([factors[index] for index in stored])[:, None]
        names = ", ".join(sensors[numbers[index]][0].name for index in stored if sensors[numbers[index]][1])
        text = f"The sensor file has a gain or an offset for {names}. The stored values are taken without them."
        notes = (doubt("load_channels", f"{text} Check that they are in the units named."),) if names else ()
        return Columns(values[0], values, notes, np.abs([0, *(factors[index] for index in stored)]))

    return LoadFile(path, "flex", (TIME, *(sensors[number][0] for number in numbers)), read)
