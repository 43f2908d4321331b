"""The damage table on disk: rows from the journal of this run, and from the results that it will replace."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import h5py
import numpy as np

from bladefatigue.analysis.tally import Row
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, warning
from bladefatigue.execution.journal import Journal
from bladefatigue.results import Results, hdf, open_results
from bladefatigue.results.stored import DamagedResults, section_group
from bladefatigue.results.writing import CHUNK_FILES


def pack(rows: Sequence[Row]) -> bytes:
    """Stretches of one file's row at one section, as the journal keeps them."""
    with np.errstate(over="ignore"):
        damage, exposure = [row[0].astype("<f8", copy=False) for row in rows], [row[1].astype("<f4") for row in rows]
    return b"".join(stretch.data for stretch in (*damage, *exposure))


def _unpack(data: bytes) -> Row:
    count = len(data) // 12
    return np.frombuffer(data, "<f8", count), np.frombuffer(data, "<f4", count, 8 * count)


def earlier_results(output: Path) -> tuple[Results | None, list[Note]]:
    """The results that `output` holds, if they are whole. A file that is not ours to replace is an error."""
    if not output.exists() or not output.stat().st_size:
        return None, []
    try:
        results = open_results(output)
        for name in results.sections:
            with results.tables(name) as tables:
                for table in (tables["file_damage"], tables["file_exposure"]):
                    for start in range(0, len(table), CHUNK_FILES):
                        table[start : start + CHUNK_FILES]  # HDF5 verifies each chunk's checksum as it reads
        return results, []
    except InputError as error:
        if isinstance(error, DamagedResults) and output.suffix.lower() in (".h5", ".hdf5"):
            return None, [warning(f"The earlier {output.name} could not be read, so nothing was reused from it.")]
        raise InputError(
            f"{output}: the output would replace a file that holds no results of this version. "
            "Choose another output, or remove the file."
        ) from None


class Store:
    def __init__(self, journal: Journal, earlier: Results | None, file: h5py.File | None) -> None:
        self.journal = journal
        self.rows: dict[str, int] = {}
        self.tables: dict[str, tuple[h5py.Dataset, h5py.Dataset]] = {}
        self.remarks: dict[tuple[str, str], str] = {}
        self.last_read = ("", 0)
        self.block: list[Floats] = []
        if earlier and file:
            keys = {name: hdf.read_value(file["reuse"], name, tuple[str, ...]) for name in file["reuse"]}
            self.rows = {key: number for number, key in enumerate(keys["files"])}
            for name, key in zip(earlier.sections, keys["sections"], strict=True):
                self.tables[key] = (
                    file[section_group(name)]["file_damage"],
                    file[section_group(name)]["file_exposure"],
                )
            self.remarks = {(f, keys["job"][0]): text for f, text in zip(keys["files"], keys["remarks"], strict=True)}

    def put(self, file_key: str, pieces: Mapping[str, bytes]) -> None:
        self.journal.put(file_key, pieces)

    def has_row(self, file_key: str, section_key: str) -> bool:
        return self._in_results(file_key, section_key) or self.journal.get(file_key, section_key) is not None

    def row(self, file_key: str, section_key: str) -> Row:
        """One that `has_row` has found, or that has been put since."""
        if self._in_results(file_key, section_key):
            block, row = divmod(self.rows[file_key], CHUNK_FILES)
            if self.last_read != (section_key, block):
                files = slice(block * CHUNK_FILES, (block + 1) * CHUNK_FILES)
                self.last_read, self.block = (section_key, block), [table[files] for table in self.tables[section_key]]
            return self.block[0][row], self.block[1][row]
        if (data := self.journal.get(file_key, section_key, verify=False)) is None:
            raise OSError("counted damage could not be read back from the disk. Run the job again")
        return _unpack(data)

    def remark(self, file_key: str, job_key: str) -> str | None:
        """What was noticed when the file was read for this very set of sections."""
        data = self.journal.get(file_key, job_key)
        return data.decode() if data else self.remarks.get((file_key, job_key))

    def _in_results(self, file_key: str, section_key: str) -> bool:
        return file_key in self.rows and section_key in self.tables


@contextmanager
def open_store(journal: Journal, earlier: Results | None) -> Iterator[Store]:
    with ExitStack() as stack:
        file = stack.enter_context(h5py.File(earlier.path, "r", locking=False, rdcc_nbytes=0)) if earlier else None
        yield Store(journal, earlier, file)
