"""Opening a results file, and the public `Results`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

import h5py
import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, suggest
from bladefatigue.common.text import file_size
from bladefatigue.results import hdf
from bladefatigue.results.lives import life_frame
from bladefatigue.results.records import FORMAT, FORMAT_VERSION, Run, Section
from bladefatigue.review.compare import comparison_frame
from bladefatigue.review.reweight import reweighted
from bladefatigue.review.site import Site
from bladefatigue.review.site_table import site_frame

if TYPE_CHECKING:
    import pandas as pd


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
        with h5py.File(path, "r", locking=False) as file:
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


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """Stored results. Everything is in memory but the tables per file and point, which are read when asked for."""

    path: Path
    run: Run
    sections: dict[str, Section]

    def __repr__(self) -> str:
        return f"<Results of {self.run.name!r} in {self.path}: {', '.join(self.sections)}>"

    def __enter__(self) -> "Results":
        return self

    def __exit__(self, *error: object) -> None:
        """No file is held open."""

    def summary(self) -> "pd.DataFrame":
        """The life table: one row per section and material."""
        return life_frame(self)

    @property
    def warnings(self) -> list[str]:
        """Every warning of the run: input that may be wrong, and time that no load file covers."""
        return [note.text for note in self.run.notes if note.is_warning]

    def compare(self, other: "Results") -> "pd.DataFrame":
        """The life tables of these results (first) and `other` (second), side by side."""
        return comparison_frame(self, other)

    def reweight(
        self,
        *,
        wind_class: str | None = None,
        mean_speed: float | None = None,
        shape: float | None = None,
        histogram: str | os.PathLike[str] | None = None,
        availability: float | None = None,
        design_life_years: float | None = None,
    ) -> "Results":
        """The results at another site, without counting again. What is not given stays as the job has it.

        They have no reserve factors and no hot-spot cycles, which take a run. The file is not changed.
        """
        return reweighted(self, Site(wind_class, mean_speed, shape, histogram, availability, design_life_years))

    def reweight_sites(self, table: str | os.PathLike[str]) -> "pd.DataFrame":
        """The governing life at each site of a CSV table: one row per site."""
        return site_frame(self, table)

    def section(self, name: str) -> Section:
        if name not in self.sections:
            raise InputError(f"{self.path}: there is no section '{name}'. {suggest(name, self.sections)}")
        return self.sections[name]

    def file_damage(self, section: str, files: slice = slice(None), points: slice | int = slice(None)) -> Floats:
        """Unweighted damage[file, point] of a section, or a part of it."""
        with self.tables(section) as tables:
            return tables["file_damage"][files, points]

    @contextmanager
    def tables(self, section: str) -> Iterator[h5py.Group]:
        """The open group of a section, for `file_damage` and `file_exposure`."""
        name = self.section(section).name
        with reading(self.path) as file:
            if hdf.read_value(file, "created", str) != self.run.created:
                raise InputError(f"{self.path}: another run has replaced the file since it was opened. Open it again.")
            yield file[section_group(name)]


def open_results(path: str | os.PathLike[str]) -> Results:
    """Open a results file that `run` wrote. Raises InputError for any other file."""
    with reading(Path(path)) as file:
        sections = [hdf.read(group, Section) for group in file["sections"].values()]
        return Results(Path(path).absolute(), hdf.read(file, Run), {section.name: section for section in sections})
