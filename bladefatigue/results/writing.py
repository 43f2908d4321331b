"""Writing a results file."""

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


def write_results(path: Path, results: ResultData, reuse: ReuseKeys) -> None:
    """Write a new file. The tables are copied a few files at a time, so they need not fit in memory."""
    with writing_hdf5(path) as (file, check_written):
        file.attrs["format"] = np.bytes_(FORMAT)
        file.attrs["format_version"] = FORMAT_VERSION
        hdf.write(file, results.run)
        hdf.write_value(file, "verdict", verdict_of(results), str)
        file.create_group("sections", track_order=True)
        for name, section in results.sections.items():
            group = file.create_group(section_group(name))
            hdf.write(group, section)
            shape = (len(results.run.files.path), len(section.damage))
            damage = _table(group, "file_damage", shape, "f8", "Palmgren-Miner sum of one pass through the file")
            exposure = _table(group, "file_exposure", shape, "f4", "largest factored stress over strength")
            with results.tables(name) as tables:
                for start in range(0, shape[0], CHUNK_FILES):
                    files = slice(start, start + CHUNK_FILES)
                    damage[files], exposure[files] = tables["file_damage"][files, :], tables["file_exposure"][files, :]
                    check_written()
        hdf.write(file.create_group("reuse"), reuse)


def _table(group: h5py.Group, name: str, shape: tuple[int, int], kind: str, units: str) -> h5py.Dataset:
    """Small chunks, each with a checksum, keep the reading of a row and of a column both cheap."""
    chunks = min(shape[0], CHUNK_FILES), min(shape[1], CHUNK_POINTS)
    table = group.create_dataset(name, shape, np.dtype(kind), chunks=chunks, fletcher32=True, rdcc_nbytes=1)
    table.attrs["units"] = units
    return table
