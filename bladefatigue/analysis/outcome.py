"""The outcome of the stages, gathered into the records that a results file holds."""

import math
import os
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import lru_cache, partial
from typing import Any

import numpy as np

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.file_checks import FileFindings
from bladefatigue.analysis.loaded import LoadedSections
from bladefatigue.analysis.notes import in_order
from bladefatigue.analysis.settings import job_settings
from bladefatigue.analysis.strength_loss import has_strength_loss
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note
from bladefatigue.common.paths import relative_path
from bladefatigue.common.version import VERSION
from bladefatigue.execution.keys import library_versions
from bladefatigue.job.checked import Job
from bladefatigue.results import ResultData
from bladefatigue.results.data import TABLES, Tables
from bladefatigue.results.records import Files, Lifetime, Planform, Run, Section, Setting
from bladefatigue.results.service_notes import service_notes
from bladefatigue.results.writing import CHUNK_FILES, COUNTED_TABLES

PLANFORM_SPANS = 81


def assemble_results(
    job: Job,
    sections: Sequence[Section],
    loaded: LoadedSections,
    findings: Sequence[FileFindings],
    notes: Sequence[Note],
    assessor: Assessor,
) -> ResultData:
    """The results, with the notes on time and corners added. Their tables are read from the assessor's store."""
    by_name = {
        section.name: replace(section, loads=tuple(dict.fromkeys(one.taken[section.name] for one in findings)))
        for section in sections
    }
    results = ResultData(None, _run(job, findings, assessor), by_name, partial(_store_tables, assessor, loaded))
    return replace(results, run=replace(results.run, notes=in_order([*notes, *service_notes(results)])))


def _run(job: Job, findings: Sequence[FileFindings], assessor: Assessor) -> Run:
    def numbers(values: Iterable[float | None]) -> Floats:
        return np.array([math.nan if value is None else value for value in values], float)

    def settings(values: dict[str, str]) -> tuple[Setting, ...]:
        return tuple(Setting(name, value) for name, value in values.items())

    sources, document = assessor.sources, job.document
    files = Files(
        path=tuple(source.name for source in sources),
        checksum=tuple(source.checksum for source in sources),
        case=tuple(source.case for source in sources),
        seed=tuple(source.seed or "" for source in sources),
        wind=numbers(source.wind for source in sources),
        mean_wind=numbers(one.mean_wind for one in findings),
        yaw=numbers(source.yaw for source in sources),
        start=numbers(one.start for one in findings),
        duration=numbers(one.duration for one in findings),
        weight=assessor.weights,
    )
    folder, load_files = document.place.file.parent, {source.path for source in sources}
    others = (path for path in job.inputs if path not in load_files and path != document.path and path.is_file())
    return Run(
        name=job.name,
        created=datetime.now(UTC).isoformat(),
        software_version=VERSION,
        job_file=document.path.name if document.path else "",
        job_text=document.text,
        settings=job_settings(job),
        versions=settings(library_versions()),
        notes=(),
        lifetime=Lifetime.of(job.load_set.service, job.load_set.bins),
        files=files,
        examined=True,
        accepted=settings(job.settings.accept),
        changes=settings(document.change_texts),
        job_folder=os.path.abspath(folder),
        inputs=tuple(dict.fromkeys(relative_path(path, folder) for path in others)),
        planform=_planform(job),
    )


def _planform(job: Job) -> Planform | None:
    """None without a blade, or if its outline is faulty somewhere. A blade with no end ends at its last station."""
    if job.blade is None:
        return None
    first, last = job.blade.reach
    last = last if math.isfinite(last) else job.blade.length or max(one.span for one in job.sections.values())
    spans = np.linspace(first, last, PLANFORM_SPANS)
    try:
        edges, steps = job.blade.edges(spans), np.array(job.blade.steps, float)
        return Planform(job.blade.auto, spans, edges, steps) if first < last else None
    except InputError:
        return None


@dataclass(frozen=True)
class _StoreTable:
    """Damage or exposure by [file, point], read from the store a row at a time."""

    row: Any  # gives a file's damage and exposure
    which: int
    shape: tuple[int, int]

    def __getitem__(self, index: tuple[slice, Any]) -> Floats:
        files, points = index
        return np.array([self.row(number)[self.which][points] for number in range(self.shape[0])[files]])


def _store_tables(assessor: Assessor, loaded: LoadedSections, name: str) -> AbstractContextManager[Tables]:
    section, files = loaded[name], len(assessor.sources)
    peaks = assessor.largest_peaks(section)
    row = lru_cache(CHUNK_FILES)(lambda number: next(assessor.rows(section, [number], peaks)))
    tables = {table: _StoreTable(row, which, (files, len(peaks))) for which, table in enumerate(TABLES)}
    if has_strength_loss(section):
        counted = lru_cache(CHUNK_FILES)(lambda number: next(assessor.counted_rows(section, [number])))
        shape = files, len(counted(0)[0])
        tables |= {table: _StoreTable(counted, which, shape) for which, table in enumerate(COUNTED_TABLES)}
    return nullcontext(tables)
