"""The load formats, told apart by content.

A format is a module with `recognises(path, head)`, `files(path)` and `open_file(path, head)`, and a line in FORMATS.
"""

from pathlib import Path
from types import ModuleType

from bladefatigue.common.errors import InputError
from bladefatigue.loads.formats import fast_binary
from bladefatigue.loads.source import LoadFile, read_bytes

FORMATS = (fast_binary,)
HEAD_BYTES = 16384


def _identify(path: Path) -> tuple[ModuleType, Path, bytes]:
    head = read_bytes(path, HEAD_BYTES)
    for module in FORMATS:
        if module.recognises(path, head):
            return module, path, head
    raise InputError(f"{path}: this is not a load file of a known format.")


def open_file(path: Path) -> LoadFile:
    module, path, head = _identify(path)
    return module.open_file(path, head)


def source_files(path: Path) -> tuple[Path, ...]:
    """Every file whose bytes the record depends on, the header first."""
    module, path, _ = _identify(path)
    return module.files(path)
