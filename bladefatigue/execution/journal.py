"""The file beside the output that keeps each piece of work as it ends, so that a killed run resumes.

It is an SQLite database, held exclusively for the whole run, which also keeps a second run off the same output. On
a file system without locks it does without, and so without that guard.
"""

import glob
import sqlite3
import sys
import tempfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from bladefatigue.common.errors import InputError

_TABLE = "CREATE TABLE work (file, key, crc, data, PRIMARY KEY (file, key))"
# SQLite's primary result codes for which the journal's content is not to blame
_NOT_DAMAGE = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)


class Journal:
    """Bytes under a file's key and a section's key."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database

    def put(self, file_key: str, pieces: Mapping[str, bytes]) -> None:
        with self.database:
            rows = [(file_key, key, zlib.crc32(data), data) for key, data in pieces.items()]
            self.database.executemany("INSERT OR REPLACE INTO work VALUES (?, ?, ?, ?)", rows)

    def get(self, file_key: str, key: str, verify: bool = True) -> bytes | None:
        """None if the bytes are missing or damaged. Those that this run has written or verified need no check."""
        row = self.database.execute("SELECT crc, data FROM work WHERE file = ? AND key = ?", (file_key, key)).fetchone()
        return row[1] if row and isinstance(row[1], bytes) and (not verify or zlib.crc32(row[1]) == row[0]) else None

    def is_empty(self) -> bool:
        return self.database.execute("SELECT 1 FROM work LIMIT 1").fetchone() is None


def _has_locks(folder: Path) -> bool:
    """Some network and cluster file systems are mounted without them."""
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            fcntl.lockf(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _connect(path: Path) -> sqlite3.Connection | None:
    """The database, made if need be. None if it is damaged, as by a power cut."""
    address = path.absolute().as_uri() + "?nolock=1" if not _has_locks(path.parent) else None
    database = sqlite3.connect(address or path, timeout=0.5, check_same_thread=False, uri=bool(address))
    try:
        database.executescript(
            "PRAGMA page_size = 16384; PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = OFF; BEGIN EXCLUSIVE; "
            f"{_TABLE.replace('TABLE', 'TABLE IF NOT EXISTS')}; COMMIT;"
        )
        tables = database.execute("SELECT sql FROM sqlite_master WHERE type = 'table'").fetchall()
        if tables == [(_TABLE,)] and database.execute("PRAGMA integrity_check").fetchone() == ("ok",):
            return database
    except (sqlite3.Error, UnicodeDecodeError, MemoryError) as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in _NOT_DAMAGE:
            database.close()
            raise
    database.close()
    return None


def _remove(path: Path) -> None:
    path.with_name(f"{path.name}-journal").unlink(missing_ok=True)  # SQLite's own, which a killed run leaves
    path.unlink()


def journal_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.resume")


@contextmanager
def open_journal(output: Path) -> Iterator[Journal]:
    """The journal of `output`. It is removed when the block ends well, and otherwise kept if it holds any work."""
    path = journal_path(output)
    try:
        if (database := _connect(path)) is None:
            _remove(path)  # its work is done again
            database = _connect(path)
        if database is None:
            raise OSError(f"{path} cannot be read back after writing. Choose an output on another disk")
    except sqlite3.OperationalError as error:
        if "locked" in str(error):
            raise InputError(
                f"{output}: another run is writing this file. Wait for it, or choose another output."
            ) from None
        raise OSError(f"{path} cannot be written: {error}") from None
    journal, spent = Journal(database), False
    try:
        for draft in output.parent.glob(f".draft-*-{glob.escape(output.name)}"):  # left by a killed run
            if draft.name.split("-", 2)[2] == output.name:
                draft.unlink(missing_ok=True)
        yield journal
        spent = True
    except sqlite3.Error as error:
        raise OSError(f"{path} cannot be written: {error}. Free some space and run again to resume") from None
    finally:
        with suppress(sqlite3.Error):
            spent = spent or journal.is_empty()
        database.close()
        if spent:
            with suppress(OSError):
                _remove(path)
