"""A run: the analysis, wrapped in workers, the reuse of earlier work, and the results file."""

import os
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.check import JobCheck, check_job
from bladefatigue.analysis.method import Analysis, analyse, check_now
from bladefatigue.api.deferred import check_later, check_when_read
from bladefatigue.api.rerun import default_output, job_key
from bladefatigue.api.results import Results
from bladefatigue.common.errors import Problems
from bladefatigue.common.files import check_output, replacing
from bladefatigue.common.inputs import noting_inputs
from bladefatigue.common.paths import relative_path
from bladefatigue.execution.journal import open_journal
from bladefatigue.execution.memory import Memory
from bladefatigue.execution.opening import open_workers
from bladefatigue.execution.pool import Progress, no_progress
from bladefatigue.execution.snapshot import Checksums, Searches, checksums_as_read, take_snapshot
from bladefatigue.execution.store import PROCESS_MEMORY, RUN_MEMORY, Store, earlier_results, open_disk_store
from bladefatigue.job.checked import Job
from bladefatigue.job.document import JobDocument, JobSource, open_document
from bladefatigue.job.reading import draft_job, read_job
from bladefatigue.job.sources import Source
from bladefatigue.results import ResultData
from bladefatigue.results.records import KeptText, ReuseKeys
from bladefatigue.results.stored import stored_at
from bladefatigue.results.writing import write_results


@dataclass(frozen=True)
class Outcome:
    results: Results
    counted: int  # rows of the damage table, each one file at one section; the others were reused


def run(
    job: JobSource,
    output: str | os.PathLike[str] | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Run a job: the path of a job file, or a mapping like one. Bad input raises InputError.

    `changes` sets values by the path of their key, as in {"sections.root.layup.triax.thickness": "60 mm"}.

    The results are stored in `output`. Without one, those of a job file go beside it with the suffix `.h5`, and those
    of a mapping or of a job with `changes` stay in memory. Whatever an earlier run to the same output has counted is
    reused, and runs in memory reuse one another's work.

    The work runs on `workers` threads (all cores by default), or on the dask.distributed `scheduler` at that address.
    """
    document = _document(job, scheduler).with_changes(changes)
    if output is None and document.path and changes is None:
        output = default_output(document.path)
    return run_job(document, None if output is None else Path(output), workers, scheduler, no_progress).results


def _document(job: JobSource | JobDocument, scheduler: str | None) -> JobDocument:
    """A cluster's workers need paths that do not depend on the working folder."""
    document = open_document(job)
    return (
        replace(document, place=replace(document.place, file=document.place.file.absolute())) if scheduler else document
    )


def run_job(
    written: JobSource | JobDocument,
    output: Path | None,
    threads: int | None,
    scheduler: str | None,
    progress: Progress,
) -> Outcome:
    """Without an `output`, nothing is written."""
    started = time.time()
    with noting_inputs() as inputs:
        job = read_job(_document(written, scheduler))
    if output is None:
        with open_workers(threads, scheduler, progress) as workers:
            assessor = Assessor(job, workers, Store(PROCESS_MEMORY))
            analysis = analyse(job, assessor, check_now if scheduler else check_later)
            return _outcome(analysis, assessor, analysis.results.in_memory())
    check_output(output, job.inputs, results=True)
    loads = {source.path for source in job.load_set.sources} | {job.document.path}
    as_read = checksums_as_read((path for path in inputs if path not in loads), started)
    with open_journal(output) as journal, replacing(output, results=True) as draft, ExitStack() as stack:
        earlier, notes = earlier_results(output)
        job = replace(job, notes=(*notes, *job.notes))
        store = stack.enter_context(open_disk_store(journal, earlier))
        assessor = Assessor(job, stack.enter_context(open_workers(threads, scheduler, progress)), store)
        analysis = analyse(job, assessor, check_when_read)  # so the sections are written while the mesh is checked
        results = analysis.results
        run_record = replace(results.run, job_folder=relative_path(Path(results.run.job_folder), output.parent))
        progress("Writing results", 0, 1)
        snapshot = "" if as_read is None else _snapshot(job, assessor.sources, as_read, inputs.searches)
        write_results(draft, replace(results, run=run_record), lambda: _reuse_keys(analysis, assessor, snapshot))
        progress("Writing results", 1, 1)
    return _outcome(
        analysis, assessor, stored_at(output, replace(run_record, notes=tuple(run_record.notes)), results.sections)
    )


def check(written: JobSource | JobDocument, progress: Progress = no_progress) -> JobCheck:
    """Reads every file and solves every section. Raises one InputError with all the problems found."""
    problems = Problems()
    job = draft_job(written, problems)
    with open_workers(progress=progress) as workers:
        return check_job(job, Assessor(job, workers, Store(Memory(RUN_MEMORY))), problems)


def _reuse_keys(analysis: Analysis, assessor: Assessor, snapshot: str) -> ReuseKeys:
    return ReuseKeys(
        files=tuple(source.key for source in assessor.sources),
        sections=tuple(section.key for section in analysis.loaded.values()),
        texts=tuple(KeptText(*keys, text) for keys, text in sorted(assessor.store.texts.items())),
        snapshot=snapshot,
    )


def _snapshot(job: Job, sources: Sequence[Source], other_inputs: Checksums, searches: Searches) -> str:
    """Empty for a job from Python, whose DataFrames are on no disk."""
    contents = [source.content for source in sources if source.content and source.content.files]
    if job.document.path is None or len(contents) < len(sources):
        return ""
    checksums = {**other_inputs, **{content.files: content.checksum for content in contents}}
    return take_snapshot(job_key(job.document), job.document.place.file.parent, checksums, searches)


def _outcome(analysis: Analysis, assessor: Assessor, results: ResultData) -> Outcome:
    files, sections = {one.key for one in assessor.sources}, {one.key for one in analysis.loaded.values()}
    counted = sum(file in files and section in sections for file, section in assessor.counted)
    return Outcome(Results.of(results, analysis.job), counted)
