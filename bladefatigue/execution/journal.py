"""The file beside the output that keeps each piece of work as it ends, so that a killed run resumes.

It is an SQLite database, held exclusively for the whole run, which also keeps a second run off the same output.
"""

import glob
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from bladefatigue.common.errors import InputError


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
        return row[1] if row and (not verify or zlib.crc32(row[1]) == row[0]) else None

    def is_empty(self) -> bool:
        return self.database.execute("SELECT 1 FROM work LIMIT 1").fetchone() is None


def _connect(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(path, timeout=0.5, check_same_thread=False)
    try:
        database.executescript(
            "PRAGMA page_size = 16384; PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = OFF; BEGIN EXCLUSIVE; "
            "CREATE TABLE IF NOT EXISTS work (file, key, crc, data, PRIMARY KEY (file, key)); COMMIT;"
        )
        if database.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("damaged")
    except sqlite3.Error:
        database.close()
        raise
    return database


def _remove(path: Path) -> None:
    path.with_name(f"{path.name}-journal").unlink(missing_ok=True)  # SQLite's own, which a killed run leaves
    path.unlink()


@contextmanager
def open_journal(output: Path) -> Iterator[Journal]:
    """The journal of `output`. It is removed when the block ends well, and otherwise kept if it holds any work."""
    path = output.with_name(f"{output.name}.resume")
    try:
        try:
            database = _connect(path)
        except sqlite3.OperationalError:
            raise
        except sqlite3.DatabaseError:  # damaged, as by a power cut: the work is done again
            _remove(path)
            database = _connect(path)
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
