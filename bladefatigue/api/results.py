"""The public `Results`. docs/python.md describes every name in `PUBLIC`."""

import html
import operator
import os
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, suggest
from bladefatigue.results import ResultData, read_results, wording
from bladefatigue.results.lives import all_lives, life_frame, shortest_life
from bladefatigue.results.verdict import Doubt, Verdict, doubts_of, verdict_of, warnings_of
from bladefatigue.review import frames
from bladefatigue.review.compare import comparison_frame
from bladefatigue.review.reweight import remaining_years, reweighted
from bladefatigue.review.site import GivenTable, Site
from bladefatigue.review.site_table import site_frame

if TYPE_CHECKING:
    import pandas as pd

    from bladefatigue.analysis.history import PointHistory
    from bladefatigue.counting import Cycles
    from bladefatigue.job.checked import Job

PUBLIC = (
    *("verdict", "doubts", "warnings", "assumptions", "life_years", "remaining_years", "summary", "path"),
    *("section_properties", "stiffness", "mass_matrix", "points", "files", "file_damage", "history", "cycles"),
    *("compare", "reweight", "reweight_sites"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Results(ResultData):
    """The results of a job. `run` and `open_results` give them."""

    _jobs: "list[Job]" = field(default_factory=list)  # their job, once it is known
    _years_in_service: float = 0.0

    @classmethod
    def of(cls, data: ResultData, *job: "Job", years_in_service: float | None = None) -> "Results":
        stored = {one.name: getattr(data, one.name) for one in fields(ResultData)}
        return cls(**stored, _jobs=list(job), _years_in_service=years_in_service or 0.0)

    @property
    def verdict(self) -> Verdict:
        """`fail` if an assessed point does not last; else `incomplete` if a doubt is open; else `pass`."""
        return verdict_of(self)

    @property
    def doubts(self) -> list[Doubt]:
        """What could make the true life much shorter, by `kind`. `accepted` is the job's reason, or None."""
        return doubts_of(self)

    @property
    def warnings(self) -> list[str]:
        """The text of every warning and of every open doubt."""
        return [note.text for note in warnings_of(self)]

    @property
    def assumptions(self) -> list[str]:
        """What was taken where the job is silent."""
        return [note.text for note in self.run.notes if note.kind == "assumption"]

    @property
    def life_years(self) -> float:
        """The shortest life of any assessed point; NaN if nothing is assessed."""
        return shortest_life(self)

    @property
    def remaining_years(self) -> float:
        """That life, less the `years_in_service` that `reweight` was given."""
        return remaining_years(self.life_years, self._years_in_service)

    def summary(self) -> "pd.DataFrame":
        """The life table: one row for each section and material."""
        return life_frame(self)

    def section_properties(self) -> "pd.DataFrame":
        """One row for each section, by name: span, twist, mass per length and stiffness, in SI and degrees."""
        return frames.section_frame(self)

    def stiffness(self, section: str) -> Floats:
        """The 6×6 stiffness matrix about the section's origin, ordered Fx, Fy, Fz, Mx, My, Mz."""
        return self.section(section).structure.stiffness.copy()

    def mass_matrix(self, section: str) -> Floats:
        """The 6×6 mass matrix per length, in the axes of `stiffness`."""
        if (matrix := self.section(section).structure.mass_matrix) is None:
            raise InputError(f"{self.label}: results of format 1 hold no mass matrix. Run the job again.")
        return matrix.copy()

    def points(self, section: str) -> "pd.DataFrame":
        """One row for each point of a section, by its number: where it lies, its lifetime damage and its life."""
        return frames.point_frame(self, self.section(section))

    def files(self) -> "pd.DataFrame":
        """One row for each load file, by its number. `weight` is how often it occurs in the design life."""
        return frames.file_frame(self)

    def history(self, section: str, point: int, file: int | str, blade: int = 1) -> "pd.Series":
        """The stress (Pa) or strain at a point through a whole file, by time in s. No safety factor is applied.

        `file` is its number or its path in `files()`. `blade` counts from 1 among the blades that the job takes.
        """
        import pandas as pd

        found, values = self._history(section, point, file, blade)
        return pd.Series(values, pd.Index(found.time, name="time"), name=found.quantity, copy=True)

    def cycles(self, section: str, point: int, file: int | str, blade: int = 1) -> "Cycles":
        """The cycles of that history, counted as the job counts them."""
        found, values = self._history(section, point, file, blade)
        return found.counting.cycles(values)

    def compare(self, other: "Results") -> "pd.DataFrame":
        """The life tables of these results (first) and `other` (second), side by side."""
        return comparison_frame(self, other)

    def reweight(
        self,
        *,
        wind_class: str | None = None,
        mean_speed: float | None = None,
        shape: float | None = None,
        histogram: "GivenTable | None" = None,
        availability: float | None = None,
        design_life_years: float | None = None,
        years_in_service: float | None = None,
    ) -> "Results":
        """The results at another site, without counting again. What is not given stays as the job has it.

        They have no reserve factors and no hot-spot cycles, which take a run. No file is changed.
        """
        site = Site(wind_class, mean_speed, shape, histogram, availability, design_life_years, years_in_service)
        return Results.of(reweighted(self, site), *self._jobs, years_in_service=years_in_service)

    def reweight_sites(self, table: "GivenTable", **common: Any) -> "pd.DataFrame":
        """The governing life at each site of a table. The keywords of `reweight` hold where the table is blank."""
        return site_frame(self, table, Site(**common))

    def _history(self, section: str, point: int, file: int | str, blade: int) -> "tuple[PointHistory, Floats]":
        from bladefatigue.analysis.history import point_history, stored_job  # slow to import

        record, paths = self.section(section), self.run.files.path
        if isinstance(file, str | os.PathLike):
            name = Path(file).as_posix()
            if paths.count(name) != 1:
                advice = "Give its number in files()." if name in paths else suggest(name, paths)
                raise InputError(f"{self.label}: '{name}' is not the path of one record. {advice}")
            file = paths.index(name)
        numbers = self._number("point", point, 0, len(record.damage)), self._number("file", file, 0, len(paths))
        if not self._jobs:
            self._jobs.append(stored_job(self))
        found = point_history(self._jobs[0], self, record, *numbers)
        return found, found.values[self._number("blade", blade, 1, len(found.values)) - 1]

    def _number(self, what: str, given: int, first: int, count: int) -> int:
        if not first <= (number := operator.index(given)) < first + count:
            raise InputError(f"{self.label}: there is no {what} {number}. Give {first} to {first + count - 1}.")
        return number

    def __dir__(self) -> list[str]:
        return list(PUBLIC)

    def __repr__(self) -> str:
        return f"<Results of {self.run.name!r}. {wording.verdict_sentence(self, all_lives(self))}>"

    def _repr_html_(self) -> str:
        """What a notebook shows: the verdict, the doubts and the life table."""
        columns = ["section", "material", "life_years", "damage", "reserve_factor", "passes", "mode", "layer"]
        doubts = "".join(f"<li>{html.escape(' '.join(wording.doubt_lines(doubt)))}</li>" for doubt in self.doubts)
        sentence = html.escape(wording.verdict_sentence(self, all_lives(self)))
        table = (
            self.summary()
            .sort_values("life_years")[columns]
            .to_html(index=False, max_rows=20, float_format="{:.3g}".format)
        )
        return f"<p><b>{html.escape(self.run.name)}</b><br>{sentence}</p><ul>{doubts}</ul>{table}"

    def __enter__(self) -> "Results":
        return self

    def __exit__(self, *error: object) -> None:
        """No file is held open."""


def open_results(path: str | os.PathLike[str]) -> Results:
    """Open a results file that `run` wrote. Raises InputError for any other file."""
    return Results.of(read_results(Path(path)))
