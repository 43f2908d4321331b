"""Content keys, by which finished work is recognised. Anything that can move a result must enter its key."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from bladefatigue.common.checksums import checksum
from bladefatigue.common.yamlfile import Place

LIBRARIES = ("numpy", "scipy", "numba", "shapely", "fatpack", "h5py", "dask")


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        yield f"{value.dtype.str}{value.shape}".encode()
        yield value.tobytes()
    elif isinstance(value, Place):
        yield b"place"  # where a value stands in the job file is for messages only
    elif is_dataclass(value):
        yield from _pieces([type(value).__name__, *(getattr(value, field.name) for field in fields(value))])
    elif isinstance(value, Mapping):
        yield from _pieces(list(value.items()))
    elif isinstance(value, set | frozenset):
        yield from _pieces(sorted(value))
    elif isinstance(value, list | tuple):
        yield f"[{len(value)}".encode()
        for item in value:
            yield from _pieces(item)
    elif value is None or isinstance(value, str | int | float | np.generic | Path):
        yield f"{value!r},".encode()
    else:
        raise TypeError(f"no content key for a {type(value).__name__}")


def fingerprint(*values: Any) -> str:
    digest = hashlib.sha256(software_key().encode())
    for piece in _pieces(values):
        digest.update(piece)
    return digest.hexdigest()[:32]


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in LIBRARIES}


@cache
def software_key() -> str:
    """Of our source and the libraries' versions, so that a corrected formula never leaves an old number in use."""
    home = Path(__file__).parent.parent
    sources = [path for path in home.rglob("*.py") if path.relative_to(home).parts[0] not in ("cli", "report")]
    return checksum(sorted(sources, key=Path.as_posix)) + repr(library_versions())
