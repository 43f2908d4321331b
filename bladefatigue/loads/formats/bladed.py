"""Bladed results: each group of variables is a text header (.%NN) and its data (.$NN)."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.inputs import note_search
from bladefatigue.common.text import decode, read_text
from bladefatigue.loads.formats.binary import read_by_sample
from bladefatigue.loads.formats.rows import Rows, text_bytes
from bladefatigue.loads.source import (
    TIME,
    Channel,
    Columns,
    LoadFile,
    check_counts,
    check_length,
    check_values,
    companion,
    damaged,
    number_or_nan,
)
from bladefatigue.loads.stored import stored_size

_UNITS = {"F": "N", "FL": "Nm", "L": "m", "T": "s", "A": "rad", "P": "W", "A/T": "rad/s", "L/T": "m/s", "N": "-"}
_UNITS |= {"M": "kg", "F/L": "N/m", "L/TT": "m/s^2", "A/TT": "rad/s^2"}
_TYPES = {"R*4": "<f4", "R*8": "<f8", "I*4": "<i4"}
_WORD = re.compile(r"'([^']*)'|(\S+)")


@dataclass(frozen=True)
class _Group:
    data: Path
    channels: tuple[Channel, ...]  # the variable varies fastest, then the station
    variables: int
    clock: tuple[int, float, float]  # samples, first time, step
    kind: str | None  # of the binary numbers; None for text


def recognises(head: bytes) -> bool:
    text = decode(head[:4096])
    return all(re.search(rf"^[ \t]*{key}[ \t]", text, re.M | re.I) for key in ("ACCESS", "NDIMENS"))


def is_project(path: Path) -> bool:
    """A project file stands for all the groups of its run. Its own content is not needed."""
    return path.suffix.lower() == ".$pj"


def _entries(path: Path) -> dict[str, list[str]]:
    """The words that follow each key where it first stands. Axes and statistics repeat keys."""
    entries: dict[str, list[str]] = {}
    for key, rest in re.findall(
        r"^[ \t]*([A-Za-z]+)[ \t]+(.*(?:\n[ \t]*[-'\d].*)*)", read_text(path).replace("\u00a0", " "), re.M
    ):
        if key.upper() not in entries:
            entries[key.upper()] = [(quoted or bare).strip() for quoted, bare in _WORD.findall(rest)]
    return entries


def _group(path: Path, entries: dict[str, list[str]]) -> _Group:
    def words(key: str, count: int) -> list[str]:
        if len(entries.get(key, ())) != count:
            raise damaged(path, f"its line {key} is missing or does not hold {count} value(s)")
        return entries[key]

    rank = words("NDIMENS", 1)[0]
    if rank not in ("2", "3") or not all(re.fullmatch("[0-9]{1,12}", word) for word in words("DIMENS", int(rank))):
        raise damaged(path, "its lines NDIMENS and DIMENS do not describe a time series")
    variables, *middle, samples = map(int, entries["DIMENS"])
    check_counts(path, variables * math.prod(middle), samples)
    stations = [""]
    if middle:
        axis, unit = " ".join(entries.get("AXISLAB", ())), "".join(entries.get("AXIUNIT", ()))
        if "AXIVAL" in entries:
            stations = [f"{axis} {number_or_nan(v):g} {_UNITS.get(unit, unit)}" for v in words("AXIVAL", middle[0])]
        else:
            stations = [f"{axis} number {number}" for number in range(1, middle[0] + 1)]
    named = list(zip(words("VARIAB", variables), words("VARUNIT", variables), strict=True))
    channels = tuple(
        Channel(name, _UNITS.get(unit.upper(), unit), f"{name}, {station}" if station else "")
        for station in stations
        for name, unit in named
    )
    first, step = (number_or_nan(words(key, 1)[0]) for key in ("MIN", "STEP"))
    if not (math.isfinite(first) and 0 < step < math.inf):
        raise damaged(path, "its lines MIN and STEP do not give a first time and a step")
    access, number_format = words("ACCESS", 1)[0].upper(), words("FORMAT", 1)[0].upper()
    if access not in ("D", "S") or number_format not in _TYPES:
        raise damaged(path, f"ACCESS {access[:20]} with FORMAT {number_format[:20]} is not a known kind of data")
    data = companion(path, f"{path.stem}.${path.suffix[2:]}")  # the name in the header is often stale
    kind = _TYPES[number_format] if access == "D" else None
    check_length(data, stored_size(data), len(channels) * samples * (np.dtype(kind).itemsize if kind else 1))
    return _Group(data, channels, variables, (samples, first, step), kind)


def _headers(path: Path) -> dict[Path, dict[str, list[str]]]:
    """A group's header, or those of a project's groups that hold blade loads, pitch, rotor motion or hub wind."""
    if not is_project(path):
        return {path: _entries(path)}
    pattern = re.compile(re.escape(path.stem) + r"\.%[0-9]+", re.I)
    note_search(path.parent, pattern.pattern)
    headers = {other: _entries(other) for other in sorted(path.parent.iterdir()) if pattern.fullmatch(other.name)}
    wanted = re.compile(r"blade \d ([fm][xyz] |pitch angle)|rotor (speed|azimuth)|(hub|nominal) wind speed", re.I)
    found = {other: keys for other, keys in headers.items() if any(map(wanted.match, keys.get("VARIAB", ())))}
    if not found:
        raise InputError(f"{path}: no header {path.stem}.%NN with blade loads lies beside it. Put the results there.")
    return found


def files(path: Path) -> tuple[Path, ...]:
    pairs = (file for header, entries in _headers(path).items() for file in (header, _group(header, entries).data))
    return tuple(dict.fromkeys((path, *pairs)))


def _read_group(group: _Group, columns: list[int], out: Floats) -> None:
    if group.kind:
        read_by_sample(group.data, 0, group.kind, len(group.channels), columns, out)
        return
    stations = len(group.channels) // group.variables
    variables = sorted({column % group.variables for column in columns})
    values, _, _ = Rows(group.data, text_bytes(group.data), 0, " ", group.variables, timed=False).read(variables)
    if values.shape[1] != stations * out.shape[1]:
        raise damaged(group.data, f"it has {values.shape[1]} rows, and its header promises {stations * out.shape[1]}")
    for row, column in zip(out, columns, strict=True):
        row[:] = values[variables.index(column % group.variables), column // group.variables :: stations]


def open_file(path: Path, head: bytes) -> LoadFile:
    groups = [_group(header, entries) for header, entries in _headers(path).items()]
    if len({group.clock for group in groups}) > 1:
        raise InputError(f"{path}: the run's groups differ in their times. Give the .%NN file of one group instead.")
    samples, first_time, step = groups[0].clock

    def read(columns: Sequence[int]) -> Columns:
        check_values(path, len(columns), samples)
        values = np.empty((len(columns), samples))
        with np.errstate(over="ignore"):
            values[0] = first_time + step * np.arange(samples)
        first_column, row = 1, 1
        for group in groups:
            if own := [c - first_column for c in columns if 0 <= c - first_column < len(group.channels)]:
                _read_group(group, own, values[row : row + len(own)])
            first_column, row = first_column + len(group.channels), row + len(own)
        return Columns(values[0], values)

    channels = (TIME, *(channel for group in groups for channel in group.channels))
    return LoadFile(path, "bladed_binary" if groups[0].kind else "bladed_ascii", channels, read)
