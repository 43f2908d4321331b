"""Runs the stages of the method on workers, and skips whatever a store already holds."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass
from functools import cached_property
from importlib import import_module
from typing import Any, TypeVar

import numpy as np

from bladefatigue.analysis.count import count_missing
from bladefatigue.analysis.file_checks import FileFindings
from bladefatigue.analysis.loaded import LoadedSection, LoadedSections, load_section
from bladefatigue.analysis.records import RecordReader
from bladefatigue.analysis.strength_loss import finished_rows, largest_peaks
from bladefatigue.analysis.structure import solve_structure, structure_key
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, Problems
from bladefatigue.execution.keys import fingerprint
from bladefatigue.execution.pool import Done, Task, Workers, attempt, task
from bladefatigue.execution.store import Row, Store
from bladefatigue.fatigue import Batch, Part, batch_damage
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.materials import JobMaterial
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.sources import Source
from bladefatigue.lifetime import miner_sum
from bladefatigue.results.structure import Structure

T = TypeVar("T")

SOLVING = "Solving sections"


@dataclass(frozen=True, eq=False)
class Trial:
    """A section that was solved and counted on the way to a result, in some of the files or in all."""

    structure: Structure
    loaded: LoadedSection
    damage: Floats  # (points,): what those files do over the design life
    exposure: Floats  # (points,): the largest in those files


class Assessor:
    """Solves and counts any sections under one job's materials, load files and weights."""

    def __init__(self, job: Job, workers: Workers, store: Store) -> None:
        self.job, self.workers, self.store = job, workers, store
        self.reader = RecordReader(store.memory)
        self.counted: set[tuple[str, str]] = set()  # the file and section keys of the rows that were not reused
        self._findings: list[FileFindings] | None = None
        self._refusals: dict[str, InputError] = {}  # by the key of the section

    @cached_property
    def sources(self) -> list[Source]:
        """The job's records with their checksums and keys. A *file* is known by its index here."""
        problems = Problems()
        arguments = [(source,) for source in self.job.load_set.sources]
        sources = problems.sift(self.workers.try_all("Taking checksums", self.reader.identify, arguments))
        problems.raise_any()
        return sources

    @cached_property
    def weights(self) -> Floats:
        """The times that each file occurs in the design life. Reads the files' durations if nothing has yet."""
        findings = self._findings or self.count_all({}, "Reading load files")
        return self.job.load_set.weights(np.array([one.duration for one in findings]))

    def solve(self, sections: Sequence[SectionDefinition], stage: str) -> list[Structure | InputError]:
        """Each section solved, or the error with which it is refused."""
        self.workers.finish()
        keys, tasks, done = self._solving(sections)
        self.workers.run(stage, len(tasks), tasks, done, mostly_python=True)
        return [self._refusals.get(key) or self.store.find(key) for key in keys]

    def solve_ahead(self, sections: Sequence[SectionDefinition], stage: str) -> bool:
        """Where other processes can, they start on these sections for a later `solve`. Returns whether they have."""
        if not self.workers.can_fork:
            return False
        _, tasks, done = self._solving(sections)
        if tasks:
            self.workers.start(stage, tasks, done)
        return bool(tasks)

    def _solving(self, sections: Sequence[SectionDefinition]) -> tuple[list[str], list[Task], Done]:
        """The key of each section, the tasks for those not yet solved or refused, and what keeps their outcomes."""
        inputs = [(section, self.job.materials, self.job.settings.load_factor) for section in sections]
        keys = [structure_key(*each) for each in inputs]
        known = {key for key in keys if key in self._refusals or self.store.find(key) is not None}
        missing = {key: each for key, each in zip(keys, inputs, strict=True) if key not in known}
        if missing:
            import_module("bladefatigue.analysis.solve")  # once here, and not in each of the workers' processes

        def keep(number: int, outcome: Structure | InputError) -> None:
            if isinstance(outcome, InputError):
                self._refusals[list(missing)[number]] = outcome
            else:
                self.store.keep(outcome.key, outcome)

        return keys, [task(attempt, solve_structure, *each) for each in missing.values()], keep

    def solve_job(self, job: Job, problems: Problems | None = None) -> dict[str, Structure]:
        """The job's sections, solved. Refusals are raised together or, if `problems` is given, added to that."""
        outcomes = dict(zip(job.sections, self.solve(list(job.sections.values()), SOLVING), strict=True))
        refusals = Problems()
        refusals.sift(outcomes.values())
        named = [f"{job.label}: {problem}" for problem in refusals.found]
        if problems is not None:
            problems.found += named
        elif named:
            raise InputError(*named)
        return {name: one for name, one in outcomes.items() if isinstance(one, Structure)}

    def prepare_counting(self, materials: Iterable[JobMaterial]) -> None:
        """Takes the files' checksums, and loads or compiles the kernel by counting a record without loads."""
        with suppress(InputError):  # it is raised again in its turn
            parts = [Part(np.zeros((1, 6)), check.criterion) for material in materials for check in material.checks]
            if parts and any(source.counting.counter == "numba" for source in self.sources):
                batch_damage(Batch(parts), np.zeros((1, 6, 2)))

    def count_all(self, sections: LoadedSections, stage: str = "Counting cycles") -> list[FileFindings]:
        """Counts every file at every section. Returns what each file's loads show at these sections."""
        key = fingerprint([(name, section.key) for name, section in sections.items()])
        self.counted |= count_missing(self.workers, self.store, self.sources, sections, key, stage)
        self._findings = [FileFindings.from_text(self.store.text(one.key, key) or "") for one in self.sources]
        return self._findings

    def count(self, sections: Sequence[LoadedSection], files: Sequence[int] | None, stage: str) -> None:
        """Counts these files (all, if None) at these sections, without testing their loads for plausibility."""
        named = {str(number): section for number, section in enumerate(sections)}
        self.counted |= count_missing(self.workers, self.store, self._chosen(files), named, None, stage)

    def counted_rows(self, section: LoadedSection, files: Sequence[int] | None = None) -> Iterator[Row]:
        """What counting gave for each of these files. Only strength loss makes these differ from `rows`."""
        return (self.store.row(source.key, section.key) for source in self._chosen(files))

    def largest_peaks(self, section: LoadedSection, files: Sequence[int] | None = None) -> Floats:
        """For strength loss: the largest peaks (points, 2) in these files, once counted."""
        return largest_peaks(section, self.counted_rows(section, files))

    def rows(
        self, section: LoadedSection, files: Sequence[int] | None = None, peaks: Floats | None = None
    ) -> Iterator[Row]:
        """The unweighted damage and the exposure at all points, for each of these files in turn, once counted.

        Strength loss takes the largest `peaks` of these files, unless those of more files are given.
        """
        peaks = self.largest_peaks(section, files) if peaks is None else peaks
        return finished_rows(section, self.counted_rows(section, files), peaks)

    def total(self, section: LoadedSection, files: Sequence[int] | None = None) -> tuple[Floats, Floats]:
        """At each point: the damage that these files do over the design life, and their largest exposure."""
        exposure = np.zeros(len(section.unit_response))

        def damage_rows() -> Iterator[Floats]:
            for damage_row, exposure_row in self.rows(section, files):
                np.maximum(exposure, exposure_row, out=exposure)
                yield damage_row

        return miner_sum(self.weights if files is None else self.weights[list(files)], damage_rows()), exposure

    def try_sections(
        self, sections: Sequence[SectionDefinition], files: Sequence[int] | None, stage: str
    ) -> list[Trial | InputError]:
        """Each section solved and counted in these files, or the error with which it or its span is refused."""
        found: list[tuple[Structure, LoadedSection] | InputError] = []
        for section, structure in zip(sections, self.solve(sections, stage), strict=True):
            try:
                if isinstance(structure, InputError):
                    raise structure
                found.append((structure, load_section(structure, self.job.station_of(section), self.job.materials)))
            except InputError as error:
                found.append(error)
        self.count([one[1] for one in found if isinstance(one, tuple)], files, stage)
        return [Trial(*one, *self.total(one[1], files)) if isinstance(one, tuple) else one for one in found]

    def remember(self, inputs: Any, compute: Callable[[], T]) -> T:
        """`compute()`, or what it gave in an earlier run with the same `inputs`, load files and weights.

        The value must be plain JSON data, and `inputs` must hold everything else that it depends on.
        """
        key = fingerprint(inputs, [source.key for source in self.sources], self.weights)
        if self.store.text("", key) is None:
            self.store.put("", {key: json.dumps(compute()).encode()})
        return json.loads(self.store.text("", key) or "")

    def remember_notes(self, inputs: Any, compute: Callable[[], Sequence[Note]]) -> list[Note]:
        return [Note(*fields) for fields in self.remember(inputs, lambda: [astuple(note) for note in compute()])]

    def _chosen(self, files: Sequence[int] | None) -> list[Source]:
        return self.sources if files is None else [self.sources[number] for number in files]
