"""The load formats, told apart by content.

A format is a module with `recognises(head)`, `files(path)` and `open_file(path, head)`, and an entry in FORMATS.
"""

import re
from pathlib import Path
from types import ModuleType

from bladefatigue.common.errors import InputError
from bladefatigue.loads.formats import bladed, fast_binary, flex, gtsdf, hawc2, text
from bladefatigue.loads.formats.data_frame import LoadTable, open_table
from bladefatigue.loads.point import NamedChannel
from bladefatigue.loads.source import LoadFile, beside
from bladefatigue.loads.stored import plain_name, read_bytes

FORMATS = (gtsdf, fast_binary, flex, hawc2, bladed, text)
HEAD_BYTES = 16384

# Files that are often taken for load files, by their first bytes.
_MISTAKEN = {
    rb"version https://git-lfs": "this is a Git LFS pointer, not the data. Fetch that with `git lfs pull`",
    rb"PK\x03\x04": "this is a zip archive or a workbook. Unpack it, or save the sheet as CSV",
    rb"BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf": "this file is compressed, and not with gzip. Unpack it",
    rb"(?i)\s*<(!doctype html|html)": "this is a web page, not the data. Download the raw file",
}


def header_of(path: Path) -> Path | None:
    """The header that goes with a data file. Such data are bare numbers, so only the name can tell."""
    path = plain_name(path)
    if path.suffix.lower() == ".dat":
        return beside(path, f"{path.stem}.sel")
    if path.suffix.startswith(".$") and path.suffix[2:].isdigit():
        return beside(path, f"{path.stem}.%{path.suffix[2:]}")
    return None


def _identify(path: Path) -> tuple[ModuleType, Path, bytes]:
    head = read_bytes(path, HEAD_BYTES)
    if header := header_of(path):
        path, head = header, read_bytes(header, HEAD_BYTES)
    if not head:
        raise InputError(f"{path}: the file is empty. Check that the simulation ran, and copy the file again.")
    for start, cause in _MISTAKEN.items():
        if re.match(start, head):
            raise InputError(f"{path}: {cause}.")
    if bladed.is_project(path):
        return bladed, path, head
    for module in FORMATS:
        if module.recognises(head):
            return module, path, head
    raise InputError(
        f"{path}: this is not a load file of a known format. Give FAST output (.out, .outb), a HAWC2 .sel or GTSDF "
        "file, a FLEX file, a Bladed header (.%NN) or project (.$PJ), or a table saved as CSV."
    )


def open_file(path: Path | LoadTable, time_channel: NamedChannel | None = None) -> LoadFile:
    """`time_channel` is the time column of a table, where its name or its unit does not tell."""
    if isinstance(path, LoadTable):
        return open_table(path, time_channel)
    module, path, head = _identify(path)
    if time_channel is None:
        return module.open_file(path, head)
    if module is not text:
        raise InputError(
            f"{path}: this format says itself what the time is. Remove `time_channel`, which is for tables."
        )
    return text.open_file(path, head, time_channel)


def source_files(path: Path | LoadTable) -> tuple[Path, ...]:
    """Every file whose bytes the record depends on, the header first."""
    if isinstance(path, LoadTable):
        return ()
    module, path, _ = _identify(path)
    return module.files(path)
