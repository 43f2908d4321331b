"""Where finished work is kept and found again: on disk beside a results file, or in this process's memory.

A *row* is the damage and exposure that one file does at all points of one section. It is found by the keys of both.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, warning
from bladefatigue.common.hdf5 import open_hdf5
from bladefatigue.execution.journal import Journal
from bladefatigue.execution.memory import Memory
from bladefatigue.results import ResultData, hdf
from bladefatigue.results.data import TABLES
from bladefatigue.results.records import FORMAT_VERSION, ReuseKeys
from bladefatigue.results.stored import DamagedResults, check_tables, read_results, section_group
from bladefatigue.results.writing import CHUNK_FILES, COUNTED_TABLES

Row = tuple[Floats, Floats]  # damage and exposure

RUN_MEMORY = 128 << 20  # bytes of loads that a run to a file keeps, so that its later stages need not read them again
PROCESS_MEMORY = Memory(1 << 30)  # what runs without a file keep for one another


def pack(rows: Sequence[Row]) -> bytes:
    """Stretches of one row, joined as a store keeps them."""
    with np.errstate(over="ignore"):
        damage, exposure = [row[0].astype("<f8", copy=False) for row in rows], [row[1].astype("<f4") for row in rows]
    return b"".join(stretch.data for stretch in (*damage, *exposure))


def _unpack(data: bytes) -> Row:
    count = len(data) // 12
    return np.frombuffer(data, "<f8", count), np.frombuffer(data, "<f4", count, 8 * count)


class Store:
    """Work in memory. What this run has used is held until it ends, whatever `memory` forgets meanwhile."""

    def __init__(self, memory: Memory) -> None:
        self.memory = memory
        self.texts: dict[tuple[str, str], str] = {}  # those that this run has used
        self._held: dict[Any, Any] = {}

    def find(self, key: Any) -> Any:
        """A record that `keep` was given, such as a solved section; None if there is none."""
        if key not in self._held and (found := self.memory.get(key)) is not None:
            self._held[key] = found
        return self._held.get(key)

    def keep(self, key: Any, record: Any) -> None:
        self._held[key] = record
        self.memory.put(key, record)

    def put(self, file_key: str, pieces: Mapping[str, bytes]) -> None:
        """Packed rows by section key, and encoded texts by their keys. A text that is of no file has the key ""."""
        for key, data in pieces.items():
            self.keep((file_key, key), data)

    def has_row(self, file_key: str, section_key: str) -> bool:
        return self._piece(file_key, section_key) is not None

    def row(self, file_key: str, section_key: str) -> Row:
        """One that `has_row` has found, or that has been put since."""
        return _unpack(self.find((file_key, section_key)))

    def text(self, file_key: str, key: str) -> str | None:
        if (file_key, key) not in self.texts and (data := self._piece(file_key, key)) is not None:
            self.texts[file_key, key] = data.decode()
        return self.texts.get((file_key, key))

    def _piece(self, file_key: str, key: str) -> bytes | None:
        return self.find((file_key, key))


class DiskStore(Store):
    """Work in the journal of this run, and in the earlier results that it will replace. No table is held in memory."""

    def __init__(self, journal: Journal, earlier: ResultData | None, file: h5py.File | None) -> None:
        super().__init__(Memory(RUN_MEMORY))
        self._journal = journal
        self._row_numbers: dict[str, int] = {}
        self._tables: dict[str, tuple[h5py.Dataset, h5py.Dataset]] = {}
        self._earlier_texts: dict[tuple[str, str], str] = {}
        self._block_key = ("", 0)
        self._block: list[Floats] = []
        if earlier and file and file.attrs["format_version"] == FORMAT_VERSION:
            keys = hdf.read(file["reuse"], ReuseKeys)
            self._row_numbers = {key: number for number, key in enumerate(keys.files)}
            self._earlier_texts = {(one.file, one.key): one.text for one in keys.texts}
            for section, key in zip(earlier.sections.values(), keys.sections, strict=True):
                group = file[section_group(section.name)]
                damage, exposure = COUNTED_TABLES if COUNTED_TABLES[0] in group else TABLES
                self._tables[key] = group[damage], group[exposure]
                self._held |= {section.structure.key: section.structure, section.key: section.hot_spots}

    def put(self, file_key: str, pieces: Mapping[str, bytes]) -> None:
        self._journal.put(file_key, pieces)

    def has_row(self, file_key: str, section_key: str) -> bool:
        return self._in_results(file_key, section_key) or super().has_row(file_key, section_key)

    def row(self, file_key: str, section_key: str) -> Row:
        if self._in_results(file_key, section_key):
            block, row = divmod(self._row_numbers[file_key], CHUNK_FILES)
            if self._block_key != (section_key, block):
                files = slice(block * CHUNK_FILES, (block + 1) * CHUNK_FILES)
                self._block = [table[files] for table in self._tables[section_key]]
                self._block_key = section_key, block
            return self._block[0][row], self._block[1][row]
        if (data := self._journal.get(file_key, section_key, verify=False)) is None:
            raise OSError("counted damage could not be read back from the disk. Run the job again")
        return _unpack(data)

    def _piece(self, file_key: str, key: str) -> bytes | None:
        text = self._earlier_texts.get((file_key, key))
        return self._journal.get(file_key, key) if text is None else text.encode()

    def _in_results(self, file_key: str, section_key: str) -> bool:
        return file_key in self._row_numbers and section_key in self._tables


def earlier_results(output: Path) -> tuple[ResultData | None, list[Note]]:
    """The results that `output` holds, if they are whole. A file that is not ours to replace is an error."""
    if not output.exists() or not output.stat().st_size:
        return None, []
    try:
        results = read_results(output)
        check_tables(results)
        return results, []
    except InputError as error:
        if isinstance(error, DamagedResults) and output.suffix.lower() in (".h5", ".hdf5"):
            return None, [warning(f"The earlier {output.name} could not be read, so nothing was reused from it.")]
        raise InputError(
            f"{output}: the output would replace a file that holds no results of this version. "
            "Choose another output, or remove the file."
        ) from None


@contextmanager
def open_disk_store(journal: Journal, earlier: ResultData | None) -> Iterator[DiskStore]:
    with ExitStack() as stack:
        file = stack.enter_context(open_hdf5(earlier.path, rdcc_nbytes=0)) if earlier and earlier.path else None
        yield DiskStore(journal, earlier, file)
