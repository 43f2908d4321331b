"""Tasks that are mostly Python, such as meshing, run in copies of this process, since threads would wait for the GIL.

Only the command line does so, and only on Linux: copying a process that runs other people's threads is not safe.
"""

import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

_allowed: ContextVar[bool] = ContextVar("forks allowed", default=False)


@contextmanager
def allowing_forks() -> Iterator[None]:
    token = _allowed.set(sys.platform == "linux")
    try:
        yield
    finally:
        _allowed.reset(token)


def forks_allowed() -> bool:
    return _allowed.get()


def run_in_forks(calls: Sequence[Callable[[], Any]], processes: int, done: Callable[[int, Any], None]) -> list[int]:
    """Gives `done` each call's number and result. Returns the numbers of the calls that were not finished.

    A copy that meets an error, or is killed, simply ends. The caller repeats that call, and so meets the error itself.
    """
    from multiprocessing.connection import Pipe, wait

    waiting, unfinished = iter(range(len(calls))), set(range(len(calls)))
    copies: dict[Any, int] = {}  # the process id at the other end of each connection
    busy: set[Any] = set()

    def hand_out(connection: Any) -> None:
        if (number := next(waiting, None)) is not None:
            with suppress(OSError):
                connection.send(number)
                busy.add(connection)

    try:
        with suppress(OSError), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            for _ in range(min(processes, len(calls))):
                ours, theirs = Pipe()
                if not (process := os.fork()):
                    _serve(calls, theirs, [ours, *copies])
                theirs.close()
                copies[ours] = process
        for connection in copies:
            hand_out(connection)
        while busy:
            ready: list[Any] = wait(list(busy))
            for connection in ready:
                busy.remove(connection)
                try:
                    number, result = connection.recv()
                except (EOFError, OSError):
                    continue
                hand_out(connection)
                unfinished.remove(number)
                done(number, result)
    finally:
        for connection, process in copies.items():
            connection.close()
            with suppress(OSError):
                os.kill(process, signal.SIGKILL)
                os.waitpid(process, 0)
    return sorted(unfinished)


def _serve(calls: Sequence[Callable[[], Any]], connection: Any, parents_ends: Sequence[Any]) -> None:
    """The whole life of a copy. It ends when its parent does, since the connection then closes."""
    try:
        for end in parents_ends:
            end.close()
        while True:
            number = connection.recv()
            connection.send((number, calls[number]()))
    finally:
        os._exit(0)  # without tidying up: the open files are the parent's
