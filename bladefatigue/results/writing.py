"""Writing a results file."""

from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np

from bladefatigue.common.hdf5 import writing_hdf5
from bladefatigue.results import hdf
from bladefatigue.results.data import ResultData
from bladefatigue.results.records import FORMAT, FORMAT_VERSION, ReuseKeys
from bladefatigue.results.stored import section_group
from bladefatigue.results.verdict import verdict_of

CHUNK_FILES, CHUNK_POINTS = 32, 256
COUNTED_TABLES = ("counted_damage", "counted_exposure")
"""Only in sections with strength loss, and only for reuse: the rows as counted, with two entries at such a point."""

_KINDS = {
    "file_damage": ("f8", "damage sum of one pass through the file"),
    "file_exposure": ("f4", "largest factored stress over strength"),
    "counted_damage": ("f8", "for reuse"),
    "counted_exposure": ("f4", "for reuse"),
}


def write_results(path: Path, results: ResultData, reuse: Callable[[], ReuseKeys]) -> None:
    """Write a new file. The tables are copied a few files at a time, so they need not fit in memory.

    The run's notes are read after the sections are written, and `reuse` is called last, since either may take work.
    """
    with writing_hdf5(path) as (file, check_written):
        file.attrs["format"] = np.bytes_(FORMAT)
        file.attrs["format_version"] = FORMAT_VERSION
        file.create_group("sections", track_order=True)
        for name, section in results.sections.items():
            group = file.create_group(section_group(name))
            hdf.write(group, section)
            with results.tables(name) as tables:
                written = {
                    key: _table(group, key, tables[key].shape, *kind) for key, kind in _KINDS.items() if key in tables
                }
                for start in range(0, len(results.run.files.path), CHUNK_FILES):
                    files = slice(start, start + CHUNK_FILES)
                    for key, table in written.items():
                        table[files] = tables[key][files, :]
                    check_written()
        hdf.write(file, results.run)
        hdf.write_value(file, "verdict", verdict_of(results), str)
        hdf.write(file.create_group("reuse"), reuse())


def _table(group: h5py.Group, name: str, shape: tuple[int, int], kind: str, units: str) -> h5py.Dataset:
    """Small chunks, each with a checksum, keep the reading of a row and of a column both cheap."""
    chunks = min(shape[0], CHUNK_FILES), min(shape[1], CHUNK_POINTS)
    table = group.create_dataset(name, shape, np.dtype(kind), chunks=chunks, fletcher32=True, rdcc_nbytes=1)
    table.attrs["units"] = units
    return table
