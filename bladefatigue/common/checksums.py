"""Checksums, by which files and arrays are told apart."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from bladefatigue.common.text import file_size, unreadable


def checksum(paths: Iterable[Path]) -> str:
    """SHA-256 of the files' bytes, one file after another."""
    digest = hashlib.sha256()
    for path in paths:
        file_size(path)
        try:
            with path.open("rb") as file:
                while block := file.read(1 << 20):
                    digest.update(block)
        except OSError as error:
            raise unreadable(path, error) from None
    return digest.hexdigest()


def content_mark(array: np.ndarray) -> str:
    """A few letters that tell one array from another in a list of settings."""
    return hashlib.sha256(array.tobytes()).hexdigest()[:12]
