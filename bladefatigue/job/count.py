"""The main pass: each file is read once, and counted at the points of every section that still lacks it."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from dask.delayed import Delayed

from bladefatigue.common.arrays import Floats
from bladefatigue.counting import Counting
from bladefatigue.fatigue import Criterion, point_damage
from bladefatigue.job.plausibility import Remarks, remark_on
from bladefatigue.job.pool import Shared, Stages, task
from bladefatigue.job.sources import Source
from bladefatigue.job.store import Row, Store, pack
from bladefatigue.job.structure import Target
from bladefatigue.loads import Record

Targets = Mapping[str, Target]
Counted = tuple[str, dict[str, bytes]]  # the file's remarks, and its rows by section key

TASKS_PER_WORKER = 6  # with fewer files than this for each worker, a file's points are split between tasks


def record_damage(unit_response: Floats, loads: Floats, criterion: Criterion, counting: Counting) -> Row:
    """Damage and exposure over one record of (blades, 6, samples). Further blades are further samples."""
    rows = [point_damage(unit_response, blade, criterion, counting) for blade in loads]
    if len(rows) == 1:
        return rows[0]
    return np.sum([damage for damage, _ in rows], axis=0) / len(rows), np.max(
        [exposure for _, exposure in rows], axis=0
    )


def read_for(source: Source, targets: Shared[Targets]) -> Record:
    return source.read({name: target.station for name, target in targets.get().items()})


def _count_part(
    source: Source, targets: Shared[Targets], names: Sequence[str], part: int, parts: int, record: Record
) -> dict[str, list[Row]]:
    """Of each group of the named sections, one of `parts` equal stretches."""
    rows: dict[str, list[Row]] = {name: [] for name in names}
    for name in names:
        target = targets.get()[name]
        for group, criterion in zip(target.groups, target.criteria, strict=True):
            cuts = [group.start + (group.stop - group.start) * n // parts for n in range(parts + 1)]
            unit_response = target.unit_response[slice(*list(pairwise(cuts))[part])]
            rows[name].append(record_damage(unit_response, record.loads[name], criterion, source.counting))
    return rows


def _join(source: Source, targets: Shared[Targets], record: Record, *parts: dict[str, list[Row]]) -> Counted:
    packed = {}
    for name in parts[0]:
        target = targets.get()[name]
        damage, exposure = zip(*(part[name][n] for n in range(len(target.groups)) for part in parts), strict=True)
        packed[target.key] = pack(np.concatenate(damage), np.concatenate(exposure))
    return remark_on(record, targets.get(), source.kind).as_text(), packed


def _count_file(source: Source, targets: Shared[Targets], names: Sequence[str]) -> Counted:
    record = read_for(source, targets)
    return _join(source, targets, record, _count_part(source, targets, names, 0, 1, record))


def _graph(source: Source, targets: Shared[Targets], names: Sequence[str], parts: int) -> Delayed:
    if parts == 1:
        return task(_count_file, source, targets, names)
    record = task(read_for, source, targets)
    counted = [task(_count_part, source, targets, names, part, parts, after=[record]) for part in range(parts)]
    return task(_join, source, targets, after=[record, *counted])


def count_missing(
    stages: Stages, store: Store, sources: Sequence[Source], targets: Targets, shared: Shared[Targets], job_key: str
) -> tuple[list[Remarks], int]:
    """Fills the store. Gives each file's remarks, and the number of rows (a file at a section) that were counted."""
    distinct = {target.key: name for name, target in targets.items()}
    keys = [source.key() for source in sources]
    work = []
    for key, source in dict(zip(keys, sources, strict=True)).items():
        names = [name for section_key, name in distinct.items() if not store.has_row(key, section_key)]
        if names or store.remark(key, job_key) is None:
            work.append((key, source, names))

    def keep(number: int, counted: Counted) -> None:
        store.put(work[number][0], {job_key: counted[0].encode(), **counted[1]})

    workers = stages.pool.workers
    parts = min(workers, math.ceil(TASKS_PER_WORKER * workers / max(1, len(work))))
    stages.run("Counting cycles", len(work), (_graph(source, shared, names, parts) for _, source, names in work), keep)
    remarks = [Remarks.from_text(store.remark(key, job_key) or "") for key in keys]
    return remarks, sum(len(names) for _, _, names in work)
