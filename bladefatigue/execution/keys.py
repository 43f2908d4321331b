"""Content keys, by which finished work is recognised. Anything that can move a result must enter its key."""

import hashlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from bladefatigue.common.checksums import checksum
from bladefatigue.common.yamlfile import Place

LIBRARIES = ("numpy", "scipy", "numba", "shapely", "fatpack", "h5py", "dask")


_PLAIN = (str, int, float, bool, type(None))


def _describe(value: Any, words: list[str]) -> None:
    """Adds to `words` a description that no other value has."""
    if type(value) in _PLAIN:
        words.append(repr(value))
    elif isinstance(value, list | tuple):
        words.append(f"[{len(value)}")
        for item in value:
            _describe(item, words)
    elif isinstance(value, np.ndarray):
        words.append(f"{value.dtype.str}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}")
    elif isinstance(value, Place):
        words.append("place")  # where a value stands in the job file is for messages only
    elif is_dataclass(value):
        _describe([type(value).__name__, *(getattr(value, field.name) for field in fields(value))], words)
    elif isinstance(value, Mapping):
        _describe(list(value.items()), words)
    elif isinstance(value, set | frozenset):
        _describe(sorted(value), words)
    elif isinstance(value, str | int | float | np.generic | Path):
        words.append(repr(value))
    else:
        raise TypeError(f"no content key for a {type(value).__name__}")


def fingerprint(*values: Any) -> str:
    words = [software_key()]
    _describe(values, words)
    return hashlib.sha256(",".join(words).encode()).hexdigest()[:32]


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in LIBRARIES}


@cache
def software_key() -> str:
    """Of our source and the libraries' versions, so that a corrected formula never leaves an old number in use."""
    home = Path(__file__).parent.parent
    sources = [
        path
        for path in (*home.rglob("*.py"), *home.glob("job/**/*.yaml"))
        if path.relative_to(home).parts[0] not in ("cli", "report")
    ]
    return checksum(sorted(sources, key=Path.as_posix)) + repr(library_versions())
