"""FAST and OpenFAST binary output (.outb), file ids 1 to 4, as WrBinFAST in OpenFAST's NWTC_IO.f90 writes it."""

import re
import struct
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from bladefatigue.common.delimited import bare_unit
from bladefatigue.common.errors import InputError
from bladefatigue.loads.formats.binary import read_by_sample
from bladefatigue.loads.source import (
    Channel,
    Columns,
    LoadFile,
    check_counts,
    check_length,
    check_values,
    damaged,
    label,
)
from bladefatigue.loads.stored import read_bytes, stored_size

WITH_TIME, UNPACKED, WITH_NAME_WIDTH = 1, 3, 4


def recognises(head: bytes) -> bool:
    return head[:2] in (b"\1\0", b"\2\0", b"\3\0", b"\4\0")


def files(path: Path) -> tuple[Path, ...]:
    return (path,)


@lru_cache(maxsize=16)
def _channels(labels: bytes, width: int) -> tuple[Channel, ...]:
    fields = [label(labels[start : start + width]) for start in range(0, len(labels), width)]
    count = len(fields) // 2
    return tuple(Channel(name, bare_unit(unit)) for name, unit in zip(fields[:count], fields[count:], strict=True))


def open_file(path: Path, head: bytes) -> LoadFile:
    size, position = stored_size(path), 0

    def take(count: int) -> bytes:
        nonlocal position
        start, position = position, position + count
        data = head[start:position] if position <= len(head) or size < position else read_bytes(path, count, start)
        if len(data) < count or count < 0:
            raise damaged(path, "it ends within its header")
        return data

    (file_id,) = struct.unpack("<h", take(2))
    (width,) = struct.unpack("<h", take(2)) if file_id == WITH_NAME_WIDTH else (10,)
    count, samples, *clock = struct.unpack("<iidd", take(24))
    check_counts(path, count, samples)
    if not 0 < width <= 200:
        raise damaged(path, f"its header gives names of {width} characters")
    packed = file_id != UNPACKED
    scales, offsets = np.frombuffer(take(8 * count * packed), "<f4").reshape(2, -1)
    description = label(take(struct.unpack("<i", take(4))[0]))
    channels = _channels(take(2 * (count + 1) * width), width)
    if "time" not in channels[0].name.lower():
        if not re.fullmatch(r"[\w ]+", channels[0].name, re.ASCII):
            raise damaged(path, "its first channel is not the time")
        raise InputError(
            f"{path}: this is no time series, since its first channel is '{channels[0].name}'. OpenFAST writes such a "
            "file for a map of steady states. Give the output of a simulation in time."
        )
    data_start = position + 4 * samples * (file_id == WITH_TIME)
    check_length(path, size, data_start + samples * count * (2 if packed else 8))  # surplus bytes do occur

    def read(columns: Sequence[int]) -> Columns:
        check_values(path, len(columns), samples)
        values = np.empty((len(columns), samples))
        stored = [column - 1 for column in columns[1:]]
        read_by_sample(path, data_start, "<i2" if packed else "<f8", count, stored, values[1:])
        with np.errstate(all="ignore"):
            if file_id == WITH_TIME:  # packed too coarsely to show the even steps
                read_by_sample(path, position, "<i4", 1, [0], values[:1])
                values[0] = (values[0] - clock[1]) / clock[0]
                time = np.linspace(values[0, 0], values[0, -1], samples)
            else:
                time = values[0] = clock[0] + clock[1] * np.arange(samples)
            if not packed:
                return Columns(time, values)
            scale = scales[stored].astype(float)
            values[1:] -= offsets[stored].astype(float)[:, None]
            values[1:] /= np.where(np.isfinite(scale) & (scale != 0), scale, np.nan)[:, None]
            resolution = np.abs([0, *(1 / scale)])
        return Columns(
            time, values, (), resolution, lambda *_: "its packing scale is not usable, as after NaN in the run"
        )

    return LoadFile(path, f"fast_binary_id{file_id}", channels, read, description)
