"""Counting: each file is read once, and its cycles are counted at the points of every section that still lacks it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from bladefatigue.analysis.file_checks import examine_record
from bladefatigue.analysis.loaded import LoadedSection, LoadedSections
from bladefatigue.analysis.records import RecordReader
from bladefatigue.analysis.tally import DamageCounter, PointSet
from bladefatigue.execution.pool import Shared, Task, Workers, task
from bladefatigue.execution.store import Row, Store, pack
from bladefatigue.job.sources import Source
from bladefatigue.loads import Record

TASKS_PER_WORKER = 6  # with fewer files than this for each worker, a file's points are split between tasks


@lru_cache(maxsize=8)
def _counter(sections: tuple[tuple[str, LoadedSection], ...], part: int, parts: int) -> DamageCounter:
    """The counter for part number `part` of each group's points, when every group is cut into `parts` equal parts."""
    point_sets = []
    for name, section in sections:
        for group, criterion in zip(section.groups, section.criteria, strict=True):
            start, stop = (group.start + (group.stop - group.start) * n // parts for n in (part, part + 1))
            point_sets.append(PointSet(name, section.unit_response[start:stop], criterion))
    return DamageCounter(point_sets)


@dataclass(frozen=True)
class _FileCount:
    """The work on one file."""

    source: Source
    sections: Shared[LoadedSections]
    names: Sequence[str]  # of the sections at which it is to be counted
    reader: RecordReader
    findings_key: str | None  # under which to keep what the loads show at all sections; None if that is not wanted

    def read(self) -> Record:
        sections = self.sections.get()
        stations = {name: sections[name].station for name in (sections if self.findings_key else self.names)}
        return self.reader.read(self.source, stations, judge=bool(self.findings_key))

    def count(self, part: int, parts: int, record: Record) -> list[Row]:
        """A row for that part of each group of each section."""
        sections = tuple((name, self.sections.get()[name]) for name in self.names)
        return _counter(sections, part, parts).count(record.loads, self.source.counting)

    def join(self, record: Record, *parts: list[Row]) -> dict[str, bytes]:
        """What the store is to keep: each section's row, and the findings."""
        by_group = zip(*parts, strict=True)
        pieces = {}
        for section in (self.sections.get()[name] for name in self.names):
            pieces[section.key] = pack([row for rows in islice(by_group, len(section.groups)) for row in rows])
        if self.findings_key:
            pieces[self.findings_key] = examine_record(record, self.sections.get(), self.source.kind).as_text().encode()
        return pieces

    def count_file(self) -> dict[str, bytes]:
        record = self.read()
        return self.join(record, self.count(0, 1, record))

    def as_task(self, parts: int) -> Task:
        if parts == 1 or not self.names:
            return task(self.count_file)
        record = task(self.read)
        counted = [task(self.count, part, parts, after=[record]) for part in range(parts)]
        return task(self.join, after=[record, *counted])


def count_missing(
    workers: Workers,
    store: Store,
    sources: Sequence[Source],
    sections: LoadedSections,
    findings_key: str | None,
    stage: str,
) -> set[tuple[str, str]]:
    """Puts the rows and findings that the store lacks into it. Returns the file and section keys of the new rows."""
    distinct = {section.key: name for name, section in sections.items()}
    lacking = []
    for key, source in {source.key: source for source in sources}.items():
        names = [name for section_key, name in distinct.items() if not store.has_row(key, section_key)]
        unexamined = findings_key if findings_key and store.text(key, findings_key) is None else None
        if names or unexamined:
            lacking.append((source, names, unexamined))
    if lacking:
        shared, reader, threads = workers.pool.share(sections), RecordReader(store.memory), workers.pool.threads
        parts = min(threads, math.ceil(TASKS_PER_WORKER * threads / len(lacking)))
        tasks = (_FileCount(source, shared, names, reader, key).as_task(parts) for source, names, key in lacking)
        workers.run(stage, len(lacking), tasks, lambda number, pieces: store.put(lacking[number][0].key, pieces))
    return {(source.key, sections[name].key) for source, names, _ in lacking for name in names}
