"""Output files that appear whole or not at all, and never take the place of an input."""

import errno
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bladefatigue.common.errors import InputError
from bladefatigue.common.inputs import noted_files

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


def check_output(path: Path, inputs: Iterable[Path] = (), results: bool = False) -> None:
    """Refuses an output that cannot be written, or that would replace an input under whatever name or link.

    The inputs are `inputs` and all files noted so far. Only `results` may replace an HDF5 file.
    """
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist. Create it, or choose another path.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: this is a folder or a device. Give the name of a file to write.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: the folder {path.parent} is not writable. Choose another path.")
    if not path.exists():
        return
    if not results and first_bytes(path, len(HDF5_SIGNATURE)) == HDF5_SIGNATURE:
        raise InputError(f"{path}: the output would replace the results or loads in this file. Choose another name.")
    if any(os.path.exists(one) and path.samefile(one) for one in (*inputs, *noted_files())):
        raise InputError(f"{path}: the output would replace an input of this command or its job. Choose another name.")


def first_bytes(path: Path, count: int) -> bytes:
    with path.open("rb") as file:
        return file.read(count)


@contextmanager
def replacing(path: Path, results: bool = False) -> Iterator[Path]:
    """A draft to write, which takes the place of `path` once the block has ended without error.

    The draft lies beside `path` and has the same suffix.
    """
    check_output(path, results=results)
    draft = path.parent / f".draft-{os.getpid()}-{path.name}"
    try:
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        raise OSError(
            f"{path} cannot be written: {error.strerror}. Free some space and run the command again"
        ) from None
    finally:
        draft.unlink(missing_ok=True)
