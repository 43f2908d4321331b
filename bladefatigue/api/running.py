"""The plan run on dask, from the job file to the results file."""

import math
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from bladefatigue import __version__
from bladefatigue.analysis.check import all_notes, attempt_all, make_targets, solve_all
from bladefatigue.analysis.count import count_missing
from bladefatigue.analysis.file_checks import Remarks, corner_warnings
from bladefatigue.analysis.reserve import CYCLE_FILES, REHEARSAL_FILES, Rehearsal, Spot, review
from bladefatigue.analysis.settings import job_settings
from bladefatigue.analysis.structure import Target
from bladefatigue.analysis.tally import Row
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, Problems
from bladefatigue.common.files import check_output, replacing
from bladefatigue.execution.journal import open_journal
from bladefatigue.execution.keys import fingerprint, library_versions
from bladefatigue.execution.pool import Progress, Stages, open_pool
from bladefatigue.execution.store import Store, earlier_results, open_store
from bladefatigue.job.reading import Job, read_job
from bladefatigue.job.sources import Source
from bladefatigue.lifetime import miner_sum
from bladefatigue.results import Results, open_results
from bladefatigue.results.lives import worst_point
from bladefatigue.results.records import Files, Lifetime, Run, Section, Setting
from bladefatigue.results.structure import Structure
from bladefatigue.results.writing import write_results


@dataclass(frozen=True)
class Outcome:
    results: Results
    counted: int  # rows of the damage table, each one file at one section; the others were reused


def run(
    job: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Run a job file and store its results, by default beside it with the suffix `.h5`.

    The work runs on `workers` threads (all cores by default), or on the dask.distributed `scheduler` at that address.
    Whatever an earlier or interrupted run to the same output has counted is reused. Bad input raises InputError.
    """
    return run_job(Path(job), None if output is None else Path(output), workers, scheduler, lambda *_: None).results


def default_output(job: Path) -> Path:
    return job.with_suffix(".h5")


def run_job(job: Path, output: Path | None, workers: int | None, scheduler: str | None, progress: Progress) -> Outcome:
    plan = read_job(job.absolute() if scheduler else job)
    output = output or default_output(job)
    check_output(output, results=True)
    if output.exists() and any(
        output.samefile(source.path) for source in plan.load_set.sources if source.path.exists()
    ):
        raise InputError(f"{output}: this is one of the job's load files. Choose another output.")
    with open_journal(output) as journal, replacing(output, results=True) as draft, ExitStack() as stack:
        earlier, notes = earlier_results(output)
        store = stack.enter_context(open_store(journal, earlier))
        stages = Stages(stack.enter_context(open_pool(workers, scheduler)), progress)
        counted = _compute(stages, plan, store, list(earlier.sections.values()) if earlier else [], notes, draft)
    return Outcome(open_results(output), counted)


@dataclass(frozen=True)
class _Table:
    """damage[file, point] of every section, streamed from the store."""

    store: Store
    targets: dict[str, Target]
    sources: list[Source]
    weights: Floats

    def rows(self, name: str) -> Iterator[Row]:
        return (self.store.row(source.key, self.targets[name].key) for source in self.sources)

    def section(self, name: str, structure: Structure, remarks: Sequence[Remarks]) -> Section:
        exposure = np.zeros(len(structure.points.layer))

        def damage_rows() -> Iterator[Floats]:
            for damage_row, exposure_row in self.rows(name):
                np.maximum(exposure, exposure_row, out=exposure)
                yield damage_row

        damage = miner_sum(self.weights, damage_rows())
        if np.isnan(damage).any():
            raise InputError(
                f"Section {name}: the damage is not a number. Check the magnitudes of loads and materials."
            )
        key = fingerprint(self.targets[name].key, [source.key for source in self.sources], self.weights)
        taken = tuple(dict.fromkeys(remark.taken[name] for remark in remarks))
        return Section(name, key, taken, structure, (), damage, exposure)

    def rehearsals(self, section: Section) -> list[Rehearsal]:
        groups = section.structure.groups
        points = [worst_point(section.damage, section.exposure, group) for group in groups]
        by_file = np.array([(damage[points], exposure[points]) for damage, exposure in self.rows(section.name)])
        rehearsals = []
        for number, (group, point) in enumerate(zip(groups, points, strict=True)):
            damage, exposure = by_file[:, :, number].T
            weighted = self.weights * np.where(self.weights > 0, damage, 0)
            order = np.lexsort((-np.nan_to_num(exposure), -self.weights.clip(max=1e-300), -weighted))
            # The most exposed file is the first to meet a strength as the loads grow.
            few = [n for n in dict.fromkeys([*order[:REHEARSAL_FILES], np.argmax(exposure)]) if self.weights[n] > 0]
            inside = slice(group.start, group.stop)
            rows = (self.store.row(self.sources[n].key, self.targets[section.name].key)[0][inside] for n in few)
            rehearsals.append(
                Rehearsal(
                    Spot(section.name, number, point, tuple(order[:CYCLE_FILES].tolist())),
                    [(self.sources[n], float(self.weights[n])) for n in few],
                    section.damage[inside],
                    section.exposure[inside],
                    miner_sum(self.weights[few], rows),
                )
            )
        return rehearsals


def _compute(stages: Stages, plan: Job, store: Store, earlier: list[Section], notes: list[Note], draft: Path) -> int:
    problems = Problems()
    structures = solve_all(stages, plan, [section.structure for section in earlier], problems)
    arguments = [(source,) for source in plan.load_set.sources]
    sources = [one for one in attempt_all(stages, "Taking checksums", Source.identified, arguments, problems) if one]
    problems.raise_any()

    targets = make_targets(plan, structures)
    shared = stages.pool.share(targets)
    job_key = fingerprint([(name, target.key) for name, target in targets.items()])
    remarks, counted = count_missing(stages, store, sources, targets, shared, job_key)

    weights = plan.load_set.weights(np.array([remark.duration for remark in remarks]))
    table = _Table(store, targets, sources, weights)
    sections = [table.section(name, structure, remarks) for name, structure in structures.items()]
    known = {section.key: section.hot_spots for section in earlier}
    rehearsals = {section.name: table.rehearsals(section) for section in sections if section.key not in known}
    reviewed = review(stages, targets, shared, rehearsals, sources, weights)
    sections = [replace(one, hot_spots=reviewed.get(one.name) or known[one.key]) for one in sections]

    stages.progress("Writing results", 0, 1)
    notes = [*notes, *corner_warnings(sections), *all_notes(plan, structures, sources, remarks)]
    run_record = _run_record(plan, sources, remarks, weights, tuple(notes))
    reuse = {
        "job": [job_key],
        "sections": [target.key for target in targets.values()],
        "files": [source.key for source in sources],
        "remarks": [remark.as_text() for remark in remarks],
    }
    write_results(draft, run_record, sections, table.rows, reuse)
    stages.progress("Writing results", 1, 1)
    return counted


def _run_record(
    plan: Job, sources: Sequence[Source], remarks: Sequence[Remarks], weights: Floats, notes: tuple[Note, ...]
) -> Run:
    def numbers(values: Iterator[float | None]) -> Floats:
        return np.array([math.nan if value is None else value for value in values], float)

    files = Files(
        path=tuple(source.name for source in sources),
        checksum=tuple(source.checksum for source in sources),
        case=tuple(source.case for source in sources),
        seed=tuple(source.seed or "" for source in sources),
        wind=numbers(source.wind for source in sources),
        mean_wind=numbers(remark.mean_wind for remark in remarks),
        yaw=numbers(source.yaw for source in sources),
        start=numbers(remark.start for remark in remarks),
        duration=numbers(remark.duration for remark in remarks),
        weight=weights,
    )
    return Run(
        name=plan.name,
        created=datetime.now(UTC).isoformat(),
        software_version=__version__,
        job_file=plan.path.name,
        job_text=plan.text,
        settings=job_settings(plan),
        versions=tuple(Setting(name, version) for name, version in library_versions().items()),
        notes=notes,
        lifetime=Lifetime.of(plan.load_set.service, plan.load_set.bins),
        files=files,
    )
