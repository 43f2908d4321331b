"""Tasks that are mostly Python, such as meshing, run in copies of this process, since threads would wait for the GIL.

Only the command line does so, and only on Linux: copying a process that runs other people's threads is not safe.
"""

import gc
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, BinaryIO

_TICKET = 4  # bytes in a ticket: the number of a call, which the process that reads it then makes
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h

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


@contextmanager
def in_forks(calls: Sequence[Callable[[], Any]], cores: int, done: Callable[[int, Any], None]) -> Iterator[None]:
    """Copies of this process make the calls while the block runs. After it, `done` gets each number and result.

    This process counts for one of the cores: after the block, it joins in. A copy that meets an error, or is killed,
    simply ends. The caller must repeat any call that `done` did not get, and so meets the error itself.
    """
    from multiprocessing.connection import Pipe

    copies: dict[Any, int] = {}  # the process id at the other end of each connection
    try:
        with _tickets(len(calls)) as tickets:
            _keep_freed_memory()
            with suppress(OSError), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                while len(copies) < cores - 1 and (ticket := tickets.read(_TICKET)):
                    ours, theirs = Pipe()
                    if not (process := os.fork()):
                        _serve(calls, ticket, tickets, theirs, [ours, *copies])
                    theirs.close()
                    copies[ours] = process
            yield
            busy = list(copies)
            while (ticket := tickets.read(_TICKET)) or busy:
                if ticket:
                    done(int.from_bytes(ticket), calls[int.from_bytes(ticket)]())
                _receive(busy, done, 0 if ticket else None)
    finally:
        for connection, process in copies.items():
            connection.close()
            with suppress(OSError):
                os.kill(process, signal.SIGKILL)
        for process in copies.values():
            with suppress(OSError):
                os.waitpid(process, 0)


def _receive(busy: list[Any], done: Callable[[int, Any], None], seconds: float | None) -> None:
    """Gives `done` the results until none has come for so many seconds. The copies that end are taken from `busy`."""
    from multiprocessing.connection import wait

    while busy and (ready := wait(busy, seconds)):
        connection: Any = ready[0]
        try:
            number, result = connection.recv()
        except (EOFError, OSError):
            busy.remove(connection)
        else:
            done(number, result)


def _tickets(count: int) -> BinaryIO:
    """A pipe that holds the numbers of the calls, or as many as fit. Each can be read only once, by any process."""
    reading, writing = os.pipe()
    with open(writing, "wb", buffering=0) as pipe:
        os.set_blocking(writing, False)
        pipe.write(b"".join(number.to_bytes(_TICKET) for number in range(count)))
    return open(reading, "rb", buffering=0)


def _serve(
    calls: Sequence[Callable[[], Any]], ticket: bytes, tickets: BinaryIO, connection: Any, parents_ends: Sequence[Any]
) -> None:
    """The whole life of a copy. It ends soon after its parent does, since the connection then closes."""
    from concurrent.futures import ThreadPoolExecutor

    def send(message: tuple[int, Any]) -> None:
        try:
            connection.send(message)
        except BaseException:
            os._exit(0)

    try:
        for end in parents_ends:
            end.close()
        gc.freeze()  # a collection would touch every object of the parent, and so have its page copied
        with ThreadPoolExecutor(1) as sender:  # so that the work goes on while the parent is too busy to listen
            while ticket:
                number = int.from_bytes(ticket)
                sender.submit(send, (number, calls[number]()))
                ticket = tickets.read(_TICKET)
    finally:
        os._exit(0)  # without tidying up: the open files are the parent's


def _keep_freed_memory() -> None:
    """Freed arrays are used again, and not given back to the system: a new page costs more than most work on it."""
    import ctypes

    with suppress(AttributeError, OSError):  # another C library than glibc
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_TRIM_THRESHOLD, 128 << 20)
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
