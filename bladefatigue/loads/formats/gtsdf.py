"""The General Time Series Data Format of HAWC2 and DTU's Wind Energy Toolbox: blocks of samples in HDF5."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.files import first_bytes
from bladefatigue.common.text import file_size
from bladefatigue.loads.source import TIME, Channel, Columns, LoadFile, check_counts, check_values, damaged, label

SLAB_VALUES = 1 << 20
COMPRESSION = 1100  # the most that deflate can achieve
_BUILT_IN_FILTERS = {1, 2, 3, 32000}  # deflate, shuffle, checksum, lzf; any other would load a plug-in


def recognises(head: bytes) -> bool:
    return head.startswith(b"\x89HDF\r\n\x1a\n")


def files(path: Path) -> tuple[Path, ...]:
    return (path,)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    from bladefatigue.common.hdf5 import open_hdf5  # h5py is slow to import

    try:
        with open_hdf5(path) as file, np.errstate(all="ignore"):
            yield file
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, IndexError, AttributeError, OverflowError) as error:
        raise damaged(path, f"it cannot be read as GTSDF ({str(error)[:120]})") from None


def _member(path: Path, group: Any, name: str) -> Any:
    """A group or dataset that lies wholly in this file, or None."""
    import h5py

    link = group.get(name, getlink=True)
    if link is None:
        return None
    member = group[name] if isinstance(link, h5py.HardLink) else None
    if member is None or (isinstance(member, h5py.Dataset) and (member.is_virtual or member.external)):
        raise InputError(f"{path}: '{name}' points elsewhere, and such links are not followed. Store the data in it.")
    if isinstance(member, h5py.Dataset):
        properties = member.id.get_create_plist()
        filters = {properties.get_filter(index)[0] for index in range(properties.get_nfilters())}
        if filters - _BUILT_IN_FILTERS:
            raise InputError(f"{path}: '{name}' is compressed by a plug-in. Save it with gzip, or uncompressed.")
        stored = min(member.id.get_storage_size(), file_size(path))
        if member.dtype.hasobject:  # kept in a heap, on whose damage the HDF5 library can loop for ever
            raise InputError(
                f"{path}: '{name}' has entries of variable length. Save it with a fixed width, as HAWC2 does."
            )
        if member.nbytes > stored * (COMPRESSION if filters else 1):
            raise damaged(path, f"'{name}' promises {member.nbytes} bytes, but there are only {stored}")
    return member


def _texts(path: Path, file: Any, name: str, count: int) -> list[str]:
    if (member := _member(path, file, name)) is None:
        return [""] * count
    if member.shape != (count,) or member.dtype.itemsize * count > limits.TEXT_BYTES:
        raise damaged(path, f"'{name}' does not have one entry for each of the {count} channels")
    return [label(item) if isinstance(item, bytes) else str(item) for item in member[()].tolist()]


def _blocks(path: Path, file: Any) -> list[Any]:
    names = [name for name in file if isinstance(name, str) and re.fullmatch("block[0-9]{1,9}", name)]
    promised = int(np.ravel(file.attrs.get("no_blocks", len(names)))[0])
    if not names or len(names) < promised:
        raise damaged(path, f"it has {len(names)} of its {promised} blocks")
    return [_member(path, file, name) for name in sorted(names, key=lambda name: int(name[5:]))]


def _vector(path: Path, block: Any, name: str, default: Floats) -> Floats:
    if (member := _member(path, block, name)) is None:
        return default
    if member.size != default.size:
        raise damaged(path, f"'{name}' of {block.name} has {member.size} values in place of {default.size}")
    return np.ravel(member[()]).astype(float)


def _read_block(path: Path, block: Any, stored: list[int], out: Floats) -> Floats:
    """Fill `out` with the time and the stored columns. Gives one packed level of each, or 0."""
    data = block["data"]
    samples, count = data.shape
    step, start = (float(np.ravel(block.attrs.get(key, n))[0]) for key, n in (("time_step", 1), ("time_start", 0)))
    out[0] = start + step * _vector(path, block, "time", np.arange(samples, dtype=float))
    rows = max(1, SLAB_VALUES // count)
    for first in range(0, samples if stored else 0, rows):
        out[1:, first : first + rows] = data[first : first + rows].T[stored]
    if data.dtype.kind in "iu":
        out[1:][out[1:] == np.iinfo(data.dtype).max] = np.nan
    gains = _vector(path, block, "gains", np.ones(count))[stored]
    out[1:] *= gains[:, None]
    out[1:] += _vector(path, block, "offsets", np.zeros(count))[stored, None]
    return np.abs([0.0, *gains]) * (data.dtype.kind in "iu")


def open_file(path: Path, head: bytes) -> LoadFile:
    if not recognises(first_bytes(path, 8)):
        raise InputError(f"{path}: an HDF5 file cannot be read while it is gzipped. Unpack it.")
    with _opened(path) as file:
        # The attribute's text is not read, since it may lie in such a heap as _member avoids.
        if "type" not in file.attrs or not ("no_blocks" in file.attrs or "block0000" in file):
            raise InputError(f"{path}: this HDF5 file is not in HAWC2's GTSDF format. Give a load file.")
        shapes = [_member(path, block, "data").shape for block in _blocks(path, file)]
        count, lengths = shapes[0][1], [shape[0] for shape in shapes]
        if any(shape[1:] != (count,) for shape in shapes):
            raise damaged(path, "its blocks differ in their number of channels")
        check_counts(path, count, sum(lengths))
        texts = [_texts(path, file, f"attribute_{part}", count) for part in ("names", "units", "descriptions")]
    labels = enumerate(zip(*texts, strict=True), 2)
    channels = (TIME, *(Channel(name or f"channel {number}", unit, text) for number, (name, unit, text) in labels))

    def read(columns: Sequence[int]) -> Columns:
        check_values(path, len(columns), sum(lengths))
        values = np.empty((len(columns), sum(lengths)))
        with _opened(path) as file:
            parts = zip(_blocks(path, file), np.split(values, np.cumsum(lengths)[:-1], axis=1), strict=True)
            levels = [_read_block(path, block, [column - 1 for column in columns[1:]], part) for block, part in parts]
        return Columns(values[0], values, (), levels[-1])  # each block has its own, and the last is past a start-up

    return LoadFile(path, "gtsdf", channels, read)
