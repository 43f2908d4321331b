"""The bytes of a load file, whether it is stored as it is or compressed with gzip."""

import gzip
import io
import zlib
from functools import lru_cache
from pathlib import Path

from bladefatigue.common import limits
from bladefatigue.common.errors import InputError
from bladefatigue.common.text import file_size, unreadable
from bladefatigue.loads.source import damaged

GZIP_SIGNATURE = b"\x1f\x8b\x08"
CHUNK_BYTES = 1 << 24


def plain_name(path: Path) -> Path:
    """The path without any .gz at its end."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


@lru_cache(maxsize=2)
def _unzipped(path: Path, stamp: tuple[int, int]) -> bytes:
    """Kept while the file's header and then its values are read. `stamp` tells a file that has changed."""
    data = io.BytesIO()
    try:
        with gzip.open(path) as file:
            while data.write(file.read(CHUNK_BYTES)):
                if data.tell() > limits.LOAD_TEXT_BYTES:
                    raise InputError(f"{path}: it unpacks to over {limits.LOAD_TEXT_BYTES / 1e9:g} GB. Split it.")
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise damaged(path, f"it cannot be unpacked ({error})") from None
    return data.getvalue()


def open_stored(path: Path) -> io.BufferedIOBase:
    """The file's content, open for reading."""
    size = file_size(path)
    try:
        file = path.open("rb")
        if not file.peek(len(GZIP_SIGNATURE)).startswith(GZIP_SIGNATURE):
            return file
        file.close()
        return io.BytesIO(_unzipped(path.absolute(), (size, path.stat().st_mtime_ns)))
    except OSError as error:
        raise unreadable(path, error) from None


def stored_size(path: Path) -> int:
    """The size of the file's content, in bytes."""
    with open_stored(path) as file:
        return file.seek(0, io.SEEK_END)


def read_bytes(path: Path, count: int, start: int = 0) -> bytes:
    """Up to `count` bytes of the file's content."""
    try:
        with open_stored(path) as file:
            left = file.seek(0, io.SEEK_END) - start
            file.seek(start)
            return file.read(max(0, min(count, left)))
    except OSError as error:
        raise unreadable(path, error) from None
