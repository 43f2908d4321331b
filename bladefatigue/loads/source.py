"""What every format's reader gives: a header, and a way to read chosen columns."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note
from bladefatigue.common.inputs import is_there, note_search


class Channel(NamedTuple):
    name: str
    unit: str  # as in the file, without brackets
    description: str = ""


TIME = Channel("Time", "s")


def _not_a_number(column: int, sample: int) -> str:
    return "the file holds NaN or infinity"


@dataclass(frozen=True)
class Columns:
    """The columns that were asked for. A value that the file does not give is NaN."""

    time: Floats  # s, without the jitter of rounding or packing
    values: Floats  # (columns, samples), in the file's units
    notes: tuple[Note, ...] = ()
    resolution: Floats | None = None  # of each column, where values are packed into whole numbers: one level
    explain: Callable[[int, int], str] = _not_a_number  # why a file's column is not finite at a sample


@dataclass(frozen=True)
class LoadFile:
    """A file whose header has been read. Column 0 is time, also where the format stores none."""

    path: Path | str  # of a DataFrame, its name
    format: str
    channels: tuple[Channel, ...]
    read: Callable[[Sequence[int]], Columns]  # takes column numbers in rising order from 0, each once
    description: str = ""  # FAST's own account of the run, which names its version


def damaged(path: Path | str, what: str) -> InputError:
    return InputError(f"{path}: {what}. The file is cut or damaged: copy it again, or repeat the simulation.")


def check_counts(path: Path | str, channels: int, samples: int) -> None:
    """Refuse a header's counts before anything is sized by them."""
    if channels < 1 or samples < 1:
        raise damaged(path, f"it gives {channels} channels and {samples} samples")
    if channels > limits.RECORD_CHANNELS or samples > limits.RECORD_SAMPLES:
        raise InputError(
            f"{path}: it gives {channels} channels and {samples} samples, and the limits are {limits.RECORD_CHANNELS} "
            f"and {limits.RECORD_SAMPLES}. If the file is not damaged, split it."
        )


def check_values(path: Path, columns: int, samples: int) -> None:
    if columns * samples > limits.RECORD_VALUES:
        raise InputError(
            f"{path}: {columns} channels of {samples} samples pass the limit of {limits.RECORD_VALUES} values read "
            "at once. Read fewer channels, or split the file."
        )


def check_length(path: Path, size: int, promised: int) -> None:
    if size < promised:
        raise damaged(path, f"its header promises {promised} bytes, but there are only {size}")


def label(raw: bytes) -> str:
    """One field of a header. Each is decoded on its own, since one file can hold both UTF-8 and Latin-1."""
    try:
        return raw.decode("utf-8").strip(" \t\r\n\0")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace").strip(" \t\r\n\0")


def number_or_nan(text: str) -> float:
    try:
        return float(text.lower().replace("d", "e").replace(",", "."))
    except ValueError:
        return math.nan


def beside(path: Path, name: str) -> Path | None:
    """The file of this name, in any letter case or gzipped, in the folder of `path`."""
    try:
        if is_there(path.parent / name):
            return path.parent / name
        note_search(path.parent, rf"{re.escape(name)}(\.gz)?")
        names = (name.casefold(), f"{name.casefold()}.gz")
        return min((other for other in path.parent.iterdir() if other.name.casefold() in names), default=None)
    except (OSError, ValueError):
        return None


def companion(path: Path, name: str) -> Path:
    """The other half of a format that has two files."""
    if found := beside(path, name):
        return found
    raise InputError(
        f"{path}: this format needs the file '{name}' in the same folder, and it is missing. Put it there."
    )
