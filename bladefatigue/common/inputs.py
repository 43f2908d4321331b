"""What a command has looked at on the disk. No output may replace it, and a rerun can tell whether it has changed."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Inputs:
    files: dict[Path, None] = field(default_factory=dict)  # read, or looked for in vain
    searches: dict[tuple[Path, str], list[str]] = field(default_factory=dict)  # folder and pattern: the names found

    def __iter__(self) -> Iterator[Path]:
        return iter(self.files)


_noting: ContextVar[tuple[Inputs, ...]] = ContextVar("inputs", default=())


@contextmanager
def noting_inputs(alone: bool = False) -> Iterator[Inputs]:
    """Collects what this thread looks at within the block. With `alone`, the blocks round it do not learn of that."""
    inputs = Inputs()
    token = _noting.set((inputs,) if alone else (*_noting.get(), inputs))
    try:
        yield inputs
    finally:
        _noting.reset(token)


def noted_files() -> list[Path]:
    return [path for inputs in _noting.get() for path in inputs.files]


def note_input(path: Path) -> None:
    for inputs in _noting.get():
        inputs.files[path] = None


def is_there(path: Path) -> bool:
    """Whether an optional input file exists. Use this in place of `is_file`, so that its absence is noted too."""
    note_input(path)
    return path.is_file()


def note_search(folder: Path, pattern: str) -> None:
    """Call this before looking through a folder for names that fit the regular expression `pattern`."""
    if noting := _noting.get():
        names = names_in(folder, pattern)
        for inputs in noting:
            inputs.searches.setdefault((folder, pattern), names)


def names_in(folder: Path, pattern: str) -> list[str]:
    """The names that fit in any letter case, but for hidden ones. A folder's name ends in a slash."""
    try:
        with os.scandir(folder) as entries:
            names = [entry.name + "/" * entry.is_dir() for entry in entries if not entry.name.startswith(".")]
    except (OSError, ValueError):
        return []
    return sorted(name for name in names if re.fullmatch(f"(?:{pattern})/?", name, re.IGNORECASE))
