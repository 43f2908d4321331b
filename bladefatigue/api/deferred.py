"""Checks that wait until their notes are asked for, so that a loop which reads only lives does not pay for them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.notes import in_order
from bladefatigue.common.errors import Note
from bladefatigue.execution.opening import open_workers
from bladefatigue.results import ResultData


class _DeferredNotes(Sequence[Note]):
    """Stands for the tuple of a run's notes, which it works out when it is first read."""

    def __init__(self, find: Callable[[], tuple[Note, ...]]) -> None:
        self._find = find

    @cached_property
    def _notes(self) -> tuple[Note, ...]:
        return self._find()

    def __getitem__(self, index: Any) -> Any:
        return self._notes[index]

    def __iter__(self) -> Iterator[Note]:
        return iter(self._notes)

    def __len__(self) -> int:
        return len(self._notes)

    def __reduce__(self) -> tuple[type, tuple[tuple[Note, ...]]]:
        return tuple, (self._notes,)


def check_when_read(results: ResultData, assessor: Assessor, check: Callable[[], list[Note]]) -> ResultData:
    """The results, whose verdict, doubts and other notes run `check` the first time that any of them is read."""
    notes = _DeferredNotes(lambda: in_order([*results.run.notes, *check()]))
    return replace(results, run=replace(results.run, notes=cast(tuple[Note, ...], notes)))


def check_later(results: ResultData, assessor: Assessor, check: Callable[[], list[Note]]) -> ResultData:
    """The same for notes that may be read after the run's workers have ended."""
    threads = assessor.workers.pool.threads

    def on_new_workers() -> list[Note]:
        with open_workers(threads) as assessor.workers:
            return check()

    return check_when_read(results, assessor, on_new_workers)
