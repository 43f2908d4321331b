"""Progress on standard error: a bar at a terminal, and a few plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bladefatigue.cli.output import say

LOG_SECONDS = 30


@contextmanager
def showing_progress() -> Iterator[Callable[[str, int, int], None]]:
    """A function to call with the stage, the number of tasks done and the number in all (0 for a wait)."""
    if not sys.stderr.isatty():
        last, ended = time.monotonic(), set()

        def log(stage: str, done: int, count: int) -> None:
            nonlocal last
            if (done == count and stage not in ended) or time.monotonic() - last > LOG_SECONDS:
                say(f"{stage}: {done}/{count}" if count else f"{stage}.")
                ended.update([stage] * (done == count))
                last = time.monotonic()

        yield log
        return

    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TimeRemainingColumn

    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(elapsed_when_finished=True))
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False, refresh_per_second=4) as bars:
        stages: dict[str, TaskID] = {}

        def advance(stage: str, done: int, count: int) -> None:
            if stage not in stages:
                stages[stage] = bars.add_task(stage, total=count or None)
            bars.update(stages[stage], completed=done, total=count or None)

        yield advance
