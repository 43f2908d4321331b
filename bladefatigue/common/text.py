"""The one place where bytes typed or saved by people become text."""

import codecs
import stat
from pathlib import Path

from bladefatigue.common import limits
from bladefatigue.common.errors import InputError
from bladefatigue.common.inputs import note_input

GUESSED_ENCODING = "cp1252"  # of text that is not Unicode; any other code page garbles names, but no number
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of unmarked UTF-16, give away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:200:2], head[1:200:2]
    if odd.count(0) > 0.8 * len(odd) > 0 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and odd and 0 not in odd:
        return "utf-16-be"
    return None


def encoding_of(data: bytes) -> str:
    if encoding := marked_encoding(data):
        return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return GUESSED_ENCODING
    return "utf-8"


def decode(data: bytes) -> str:
    """Text with LF line ends from UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252 (Latin-1)."""
    text = data.decode(encoding_of(data), errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def file_size(path: Path) -> int:
    """The size in bytes of an ordinary file. Anything else is bad input."""
    note_input(path)
    try:
        status = path.stat()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path}: this is a folder or a device, not a file. Give the path of a file.")
    return status.st_size


def unreadable(path: Path, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or error
    return InputError(f"{path}: the file cannot be read ({reason}). Check the path and its permissions.")


def read_text(path: Path, max_bytes: int = limits.TEXT_BYTES) -> str:
    return decode(read_whole(path, max_bytes))


def read_whole(path: Path, max_bytes: int = limits.TEXT_BYTES) -> bytes:
    size = file_size(path)
    if size > max_bytes:
        raise InputError(
            f"{path}: the file has {size / 1e6:.0f} MB and the limit for its kind is {max_bytes / 1e6:.0f} MB. "
            "Check that it is the file you meant."
        )
    try:
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
