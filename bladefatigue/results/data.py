"""The results of a run, wherever their tables are kept."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, suggest
from bladefatigue.results.records import Run, Section

TABLES = ("file_damage", "file_exposure")
Tables = Mapping[str, Any]  # TABLES by name; each has a `shape`, and is indexed [file, point] like an array


@dataclass(frozen=True, eq=False, repr=False)
class ResultData:
    """Everything is in memory but the tables by file and point, which may be large and are read when asked for."""

    path: Path | None  # of the results file, if there is one
    run: Run
    sections: dict[str, Section]
    open_tables: Callable[[str], AbstractContextManager[Tables]]  # takes a section's name

    @property
    def label(self) -> str:
        """What a message calls these results."""
        return str(self.path or f"The results of {self.run.name}")

    def section(self, name: str) -> Section:
        if name not in self.sections:
            raise InputError(f"{self.label}: there is no section '{name}'. {suggest(str(name), self.sections)}")
        return self.sections[name]

    def tables(self, section: str) -> AbstractContextManager[Tables]:
        return self.open_tables(self.section(section).name)

    def file_damage(self, section: str, files: slice = slice(None), points: slice | int = slice(None)) -> Floats:
        """Unweighted damage[file, point] of a section, or a part of it."""
        with self.tables(section) as tables:
            return tables["file_damage"][files, points]

    def in_memory(self) -> "ResultData":
        """The same results, with their tables read into arrays."""
        arrays = {}
        for name in self.sections:
            with self.tables(name) as tables:
                arrays[name] = {table: tables[table][:, :] for table in TABLES}
            for array in arrays[name].values():
                array.flags.writeable = False
        return replace(self, open_tables=_Arrays(arrays))


@dataclass(frozen=True)
class _Arrays:
    by_section: Mapping[str, Tables]

    def __call__(self, section: str) -> AbstractContextManager[Tables]:
        return nullcontext(self.by_section[section])
