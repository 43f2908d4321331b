"""Reading a results file."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import quote

import h5py
import numpy as np

from bladefatigue.common.errors import InputError
from bladefatigue.common.hdf5 import open_hdf5
from bladefatigue.common.inputs import note_input
from bladefatigue.common.text import file_size
from bladefatigue.results import hdf
from bladefatigue.results.data import ResultData, Tables
from bladefatigue.results.records import FORMAT, FORMAT_VERSION, Run, Section


class DamagedResults(InputError):
    """The file is no whole HDF5 file, so nothing can be had from it."""


def section_group(name: str) -> str:
    """Where a section is stored: under its own name, but for the characters that HDF5 gives a meaning."""
    escaped = "".join(quote(letter, safe="") if letter in "%/\0" else letter for letter in name)
    return f"sections/{escaped if escaped.strip('.') else '%2E' * len(escaped) or '%'}"


@contextmanager
def reading(path: Path) -> Iterator[h5py.File]:
    """The open file, once it is known to be ours. Failures while reading it become bad input."""
    file_size(path)
    try:
        with open_hdf5(path) as file:
            if not np.array_equal(file.attrs.get("format", b""), FORMAT.encode()):
                raise InputError(
                    f"{path}: this HDF5 file does not hold bladefatigue results. Give a file that `run` wrote."
                )
            if (version := int(file.attrs["format_version"])) > FORMAT_VERSION:
                raise InputError(
                    f"{path}: the file has format version {version}, and this bladefatigue reads up to "
                    f"{FORMAT_VERSION}. Install a newer bladefatigue."
                )
            yield file
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        if not h5py.is_hdf5(path):
            raise DamagedResults(f"{path}: this is not an HDF5 results file. Give a file that `run` wrote.") from None
        raise DamagedResults(
            f"{path}: the results file is cut short or damaged ({error}). Copy it again, or run the job again."
        ) from None


@contextmanager
def _stored_tables(path: Path, created: str, section: str) -> Iterator[Tables]:
    with reading(path) as file:
        if hdf.read_value(file, "created", str) != created:
            raise InputError(f"{path}: another run has replaced the file since it was opened. Open it again.")
        yield file[section_group(section)]


def stored_at(path: Path, run: Run, sections: dict[str, Section]) -> ResultData:
    """The results whose tables are in the file `path`. No file is held open."""
    return ResultData(path.absolute(), run, sections, partial(_stored_tables, path.absolute(), run.created))


def read_results(path: Path) -> ResultData:
    """The results in a file of any format version. Raises InputError for any other file."""
    with reading(path) as file:
        run, sections = hdf.read(file, Run), [hdf.read(group, Section) for group in file["sections"].values()]
    for name in (run.job_file, *run.files.path, *run.inputs):
        note_input(path.parent / run.job_folder / name)
    return stored_at(path, run, {section.name: section for section in sections})


def check_tables(results: ResultData) -> None:
    """Reads every table by file and point. HDF5 verifies each chunk's checksum, so damage raises DamagedResults."""
    assert results.path is not None
    with reading(results.path) as file:
        for name in results.sections:
            for table in file[section_group(name)].values():
                if isinstance(table, h5py.Dataset) and table.ndim == 2:
                    for start in range(0, len(table), table.chunks[0]):
                        table[start : start + table.chunks[0]]
