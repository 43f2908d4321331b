"""Writing a results file."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from pathlib import Path

import h5py
import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.results import hdf
from bladefatigue.results.records import FORMAT, FORMAT_VERSION, Run, Section
from bladefatigue.results.stored import section_group

CHUNK_FILES, CHUNK_POINTS = 32, 256

Rows = Callable[[str], Iterable[tuple[Floats, Floats]]]


def write_results(path: Path, run: Run, sections: Sequence[Section], rows: Rows, reuse: dict[str, list[str]]) -> None:
    """Write a new file. `rows(section)` streams each file's damage and exposure, in order.

    `reuse` holds the content keys by which a later run recognises work that is done. In the HDF5 1.10 layout
    attributes and indices have checksums too, so that a damaged file is an error and never another number.
    """
    with path.open("w+b") as stream, h5py.File(stream, "w", libver=("v110", "v110")) as file:
        file.attrs["format"] = np.bytes_(FORMAT)
        file.attrs["format_version"] = FORMAT_VERSION
        hdf.write(file, run)
        file.create_group("sections", track_order=True)
        for section in sections:
            group = file.create_group(section_group(section.name))
            hdf.write(group, section)
            shape = (len(run.files.path), len(section.damage))
            damage = _table(group, "file_damage", shape, "f8", "Palmgren-Miner sum of one pass through the file")
            exposure = _table(group, "file_exposure", shape, "f4", "largest factored stress over strength")
            stream_of_rows = iter(rows(section.name))
            for start in range(0, shape[0], CHUNK_FILES):
                files = slice(start, start + CHUNK_FILES)
                damage[files], exposure[files] = map(np.array, zip(*islice(stream_of_rows, CHUNK_FILES), strict=True))
        keys = file.create_group("reuse")
        for name, texts in reuse.items():
            hdf.write_value(keys, name, texts, tuple[str, ...])


def _table(group: h5py.Group, name: str, shape: tuple[int, int], kind: str, units: str) -> h5py.Dataset:
    """Small chunks, each with a checksum, keep the reading of a row and of a column both cheap."""
    chunks = min(shape[0], CHUNK_FILES), min(shape[1], CHUNK_POINTS)
    table = group.create_dataset(name, shape, np.dtype(kind), chunks=chunks, fletcher32=True, rdcc_nbytes=1)
    table.attrs["units"] = units
    return table
