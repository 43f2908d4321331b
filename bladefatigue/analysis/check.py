"""Everything short of counting. A run does the same, but reads the files as it counts them."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.cross_checks import cross_checks
from bladefatigue.analysis.file_checks import FileFindings, examine_record
from bladefatigue.analysis.loaded import LoadedSections, load_sections
from bladefatigue.analysis.notes import in_order, input_notes
from bladefatigue.analysis.records import RecordReader
from bladefatigue.analysis.stations import sample_stations
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, Problems
from bladefatigue.execution.pool import Shared
from bladefatigue.job.checked import Job
from bladefatigue.job.sources import Source, Station
from bladefatigue.lifetime import time_notes
from bladefatigue.results.structure import Structure


@dataclass(frozen=True)
class JobCheck:
    job: Job
    structures: dict[str, Structure]
    findings: list[FileFindings]
    weights: Floats
    notes: tuple[Note, ...]


def _examine(
    reader: RecordReader, source: Source, stations: dict[str, Station], sections: Shared[LoadedSections]
) -> tuple[Source, FileFindings]:
    source = reader.identify(source)
    return source, examine_record(reader.read(source, stations, judge=True), sections.get(), source.kind)


def check_job(job: Job, assessor: Assessor, problems: Problems) -> JobCheck:
    """Reads every file and solves every section. Raises one InputError with `problems` and all that it finds."""
    job = sample_stations(job, assessor)
    structures = assessor.solve_job(job, problems)
    loaded = assessor.workers.pool.share(load_sections(job, structures))
    arguments = [(assessor.reader, source, job.stations, loaded) for source in job.load_set.sources]
    examined = problems.sift(assessor.workers.try_all("Reading load files", _examine, arguments))
    problems.raise_any()
    findings = [one for _, one in examined]
    assessor.sources = [source for source, _ in examined]
    assessor.weights = job.load_set.weights(np.array([one.duration for one in findings]))
    notes = [
        *input_notes(job, structures, assessor.sources, findings),
        *cross_checks(job, structures, assessor),
        *time_notes(job.load_set.bins, job.load_set.service),
    ]
    return JobCheck(job, structures, findings, assessor.weights, in_order(notes))
