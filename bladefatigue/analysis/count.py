"""The main pass: each file is read once, and counted at the points of every section that still lacks it."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import islice

from bladefatigue.analysis.file_checks import Remarks, remark_on
from bladefatigue.analysis.structure import Target
from bladefatigue.analysis.tally import Item, Row, Tally
from bladefatigue.execution.pool import Shared, Stages, Task, task
from bladefatigue.execution.store import Store, pack
from bladefatigue.job.sources import Source
from bladefatigue.loads import Record

Targets = Mapping[str, Target]
Counted = tuple[str, dict[str, bytes]]  # the file's remarks, and its rows by section key

TASKS_PER_WORKER = 6  # with fewer files than this for each worker, a file's points are split between tasks


def read_for(source: Source, targets: Shared[Targets]) -> Record:
    return source.read({name: target.station for name, target in targets.get().items()})


@lru_cache(maxsize=8)
def _tally(targets: tuple[tuple[str, Target], ...], part: int, parts: int) -> Tally:
    """Of each group of these sections, one of `parts` equal stretches."""
    items = []
    for name, target in targets:
        for group, criterion in zip(target.groups, target.criteria, strict=True):
            start, stop = (group.start + (group.stop - group.start) * n // parts for n in (part, part + 1))
            items.append(Item(name, target.unit_response[start:stop], criterion))
    return Tally(items)


def _count_part(
    source: Source, targets: Shared[Targets], names: Sequence[str], part: int, parts: int, record: Record
) -> list[Row]:
    return _tally(tuple((name, targets.get()[name]) for name in names), part, parts).count(
        record.loads, source.counting
    )


def _join(source: Source, targets: Shared[Targets], names: Sequence[str], record: Record, *parts: list[Row]) -> Counted:
    by_group = zip(*parts, strict=True)
    packed = {}
    for target in (targets.get()[name] for name in names):
        packed[target.key] = pack([row for rows in islice(by_group, len(target.groups)) for row in rows])
    return remark_on(record, targets.get(), source.kind).as_text(), packed


def _count_file(source: Source, targets: Shared[Targets], names: Sequence[str]) -> Counted:
    record = read_for(source, targets)
    return _join(source, targets, names, record, _count_part(source, targets, names, 0, 1, record))


def _graph(source: Source, targets: Shared[Targets], names: Sequence[str], parts: int) -> Task:
    if parts == 1:
        return task(_count_file, source, targets, names)
    record = task(read_for, source, targets)
    counted = [task(_count_part, source, targets, names, part, parts, after=[record]) for part in range(parts)]
    return task(_join, source, targets, names, after=[record, *counted])


def count_missing(
    stages: Stages, store: Store, sources: Sequence[Source], targets: Targets, shared: Shared[Targets], job_key: str
) -> tuple[list[Remarks], int]:
    """Fills the store. Gives each file's remarks, and the number of rows (a file at a section) that were counted."""
    distinct = {target.key: name for name, target in targets.items()}
    work = []
    for key, source in {source.key: source for source in sources}.items():
        names = [name for section_key, name in distinct.items() if not store.has_row(key, section_key)]
        if names or store.remark(key, job_key) is None:
            work.append((key, source, names))

    def keep(number: int, counted: Counted) -> None:
        store.put(work[number][0], {job_key: counted[0].encode(), **counted[1]})

    workers = stages.pool.workers
    parts = min(workers, math.ceil(TASKS_PER_WORKER * workers / max(1, len(work))))
    stages.run("Counting cycles", len(work), (_graph(source, shared, names, parts) for _, source, names in work), keep)
    remarks = [Remarks.from_text(store.remark(source.key, job_key) or "") for source in sources]
    return remarks, sum(len(names) for _, _, names in work)
