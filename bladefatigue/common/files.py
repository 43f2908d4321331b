"""Output files that appear whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bladefatigue.common.errors import InputError

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def check_writable(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist. Create it, or choose another path.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: this is a folder or a device. Give the name of a file to write.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: the folder {path.parent} is not writable. Choose another path.")


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuses an output that cannot be written, or that would replace one of `inputs` or any HDF5 file."""
    check_writable(path)
    if not path.exists():
        return
    check_not_input(path, inputs)
    with path.open("rb") as file:
        if file.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE:
            raise InputError(f"{path}: this file holds results or loads, and would be lost. Choose another name.")


def check_not_input(path: Path, inputs: Iterable[Path]) -> None:
    """Refuses an output that is one of `inputs`, under whatever name or link."""
    if path.exists() and any(one.exists() and path.samefile(one) for one in inputs):
        raise InputError(f"{path}: this file is an input, and would be lost. Choose another name for the output.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which takes the place of `path` once the block has ended without error.

    The draft lies beside `path` and has the same suffix.
    """
    check_writable(path)
    draft = path.parent / f".draft-{os.getpid()}-{path.name}"
    try:
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
