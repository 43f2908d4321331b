"""Chosen columns of a matrix of numbers in a binary file, read a block at a time."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.text import unreadable
from bladefatigue.loads.source import damaged
from bladefatigue.loads.stored import open_stored

BLOCK_BYTES = 1 << 18  # small enough to be transposed within the cache


def read_by_sample(path: Path, start: int, kind: str, width: int, columns: Sequence[int], out: Floats) -> None:
    """Fill `out` (columns, samples) from a file that holds one sample of `width` channels after another."""
    samples, chosen = out.shape[1], np.array(columns, dtype=np.intp)
    rows = min(samples, max(16, BLOCK_BYTES // (width * np.dtype(kind).itemsize)))
    buffer = np.empty((rows, width), dtype=kind)
    try:
        with open_stored(path) as file, np.errstate(invalid="ignore"):
            file.seek(start)
            for first in range(0, samples, rows):
                block = buffer[: samples - first]
                if file.readinto(block.data) != block.nbytes:
                    raise damaged(path, "it ends before its last sample")
                out[:, first : first + rows] = block.T if len(chosen) == width else block.T[chosen]
    except OSError as error:
        raise unreadable(path, error) from None


def read_by_channel(path: Path, start: int, kind: str, columns: Sequence[int], out: Floats) -> None:
    """Fill `out` (columns, samples) from a file that holds one whole channel after another."""
    buffer = np.empty(out.shape[1], dtype=kind)
    try:
        with open_stored(path) as file:
            for row, column in zip(out, columns, strict=True):
                file.seek(start + column * buffer.nbytes)
                if file.readinto(buffer.data) != buffer.nbytes:
                    raise damaged(path, "it ends before its last channel")
                row[:] = buffer
    except OSError as error:
        raise unreadable(path, error) from None
