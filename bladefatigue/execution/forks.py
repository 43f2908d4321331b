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

_TICKET = 4  # bytes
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

    The block has one of the cores until it ends. A copy that meets an error, or is killed, simply ends. The caller must
    repeat any call that `done` did not get, and so meets the error itself.
    """
    from multiprocessing.connection import Pipe, wait

    copies: dict[Any, int] = {}  # the process id at the other end of each connection

    def add_copy(tickets: BinaryIO) -> None:
        with suppress(OSError), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            if ticket := tickets.read(_TICKET):
                ours, theirs = Pipe()
                if not (process := os.fork()):
                    _serve(calls, ticket, tickets, theirs, [ours, *copies])
                theirs.close()
                copies[ours] = process

    try:
        with _tickets(len(calls)) as tickets:
            for _ in range(cores - 1):
                add_copy(tickets)
            yield
            add_copy(tickets)
        busy, unfinished = set(copies), len(calls)
        while busy and unfinished:
            ready: list[Any] = wait(list(busy))
            for connection in ready:
                try:
                    number, result = connection.recv()
                except (EOFError, OSError):
                    busy.remove(connection)
                else:
                    unfinished -= 1
                    done(number, result)
    finally:
        for connection, process in copies.items():
            connection.close()
            with suppress(OSError):
                os.kill(process, signal.SIGKILL)
        for process in copies.values():
            with suppress(OSError):
                os.waitpid(process, 0)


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
        _spare_memory_pages()
        with ThreadPoolExecutor(1) as sender:  # so that the work goes on while the parent is too busy to listen
            while ticket:
                number = int.from_bytes(ticket)
                sender.submit(send, (number, calls[number]()))
                ticket = tickets.read(_TICKET)
    finally:
        os._exit(0)  # without tidying up: the open files are the parent's


def _spare_memory_pages() -> None:
    """Each page that a copy touches for the first time costs it more than most work on that page."""
    import ctypes

    gc.freeze()  # a collection would touch every object of the parent
    with suppress(AttributeError, OSError):  # another C library than glibc
        mallopt = ctypes.CDLL(None).mallopt  # so that freed arrays are used again, and not given back to the system
        mallopt(_M_TRIM_THRESHOLD, 256 << 20)
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
