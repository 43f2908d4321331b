"""Tasks as dask graphs, and the pool of threads that runs them in this process."""

import os
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Generic, Protocol, TypeVar

from threadpoolctl import threadpool_limits

from bladefatigue.common.errors import InputError
from bladefatigue.execution.forks import forks_allowed, in_forks

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
Done = Callable[[int, Any], None]  # the task's number and its result
Progress = Callable[[str, int, int], None]  # the stage, tasks done and tasks in all

TASKS_PER_BATCH = 64  # for each worker; dask holds one batch's graph at a time
TASKS_AHEAD = 2  # for each worker: with its next task queued, it never sleeps until the scheduler's thread wakes


@dataclass(frozen=True)
class Task:
    """A dask graph, and the key of its result."""

    key: str
    graph: dict[str, Any]


class Shared(Protocol[T_co]):
    """A value that tasks use, and that each worker receives once."""

    def get(self) -> T_co: ...


class Pool(Protocol):
    threads: int

    def share(self, value: T) -> Shared[T]: ...

    def compute(self, tasks: Iterable[Task], done: Done) -> None:
        """Calls `done` for one task at a time as each ends, in any order, and then lets its result go."""


def task(function: Callable[..., Any], *arguments: Any, after: Sequence[Task] = ()) -> Task:
    """function(*arguments, *results of `after`). The arguments are hidden from dask, which would search them."""
    key = f"{function.__name__.strip('_')}-{uuid.uuid4().hex}"
    graph = {name: step for earlier in after for name, step in earlier.graph.items()}
    return Task(key, graph | {key: (partial(function, *arguments), *(earlier.key for earlier in after))})


@dataclass(frozen=True)
class Workers:
    """Runs the tasks of one stage at a time on a pool, and tells of their progress."""

    pool: Pool
    progress: Progress
    started: ExitStack  # the stages that other processes are working on

    @property
    def can_fork(self) -> bool:
        return isinstance(self.pool, Threads) and self.pool.threads > 1 and forks_allowed()

    def run(self, stage: str, count: int, tasks: Iterable[Task], done: Done, mostly_python: bool = False) -> None:
        """Tasks that are `mostly_python` may run in other processes. They must stand alone, and change nothing here."""
        if mostly_python and count > 1 and self.can_fork:
            with self._running(stage, list(tasks), done):
                pass
        elif count:
            self.pool.compute(tasks, self._telling(stage, count, done))

    def start(self, stage: str, tasks: Sequence[Task], done: Done) -> None:
        """Where this process `can_fork`, others run the tasks while it goes on. `done` gets the results at `finish`."""
        self.started.enter_context(self._running(stage, tasks, done))

    def finish(self) -> None:
        """Waits for all that was started."""
        self.started.close()

    @contextmanager
    def _running(self, stage: str, tasks: Sequence[Task], done: Done) -> Iterator[None]:
        left, told = set(range(len(tasks))), self._telling(stage, len(tasks), done)

        def finish(number: int, result: Any) -> None:
            left.remove(number)
            told(number, result)

        with in_forks([one.graph[one.key][0] for one in tasks], self.pool.threads, finish):
            yield
        numbers = sorted(left)
        self.pool.compute((tasks[number] for number in numbers), lambda n, result: finish(numbers[n], result))

    def _telling(self, stage: str, count: int, done: Done) -> Done:
        """Announces the stage, and returns a `done` that also tells of its progress."""
        finished = 0

        def counted(number: int, result: Any) -> None:
            nonlocal finished
            done(number, result)
            finished += 1
            self.progress(stage, finished, count)

        self.progress(stage, 0, count)
        return counted

    def map(self, stage: str, function: Callable[..., T], arguments: list[tuple[Any, ...]]) -> list[T]:
        results: dict[int, T] = {}
        self.run(stage, len(arguments), (task(function, *each) for each in arguments), results.__setitem__)
        return [results[number] for number in range(len(arguments))]

    def try_all(self, stage: str, function: Callable[..., T], arguments: list[tuple[Any, ...]]) -> list[T | InputError]:
        """Like `map`, but a task that meets bad input gives its error, and the others go on."""
        return self.map(stage, attempt, [(function, *each) for each in arguments])


def attempt(function: Callable[..., T], *arguments: Any) -> T | InputError:
    """What the function returns, or its error if it meets bad input."""
    try:
        return function(*arguments)
    except InputError as error:
        return error


def no_progress(stage: str, done: int, count: int) -> None:
    """The `Progress` of a run that prints nothing."""


@dataclass(frozen=True)
class _Here(Generic[T]):
    value: T

    def get(self) -> T:
        return self.value


class Threads:
    """dask's local scheduler on threads. The kernel releases the GIL, so threads use every core."""

    def __init__(self, threads: int, executor: ThreadPoolExecutor) -> None:
        self.threads = threads
        self.executor = executor

    def share(self, value: T) -> Shared[T]:
        return _Here(value)

    def compute(self, tasks: Iterable[Task], done: Done) -> None:
        from dask.local import get_async  # slow to import

        lock, stopped = threading.Lock(), threading.Event()

        @contextmanager
        def stopping_on_error() -> Iterator[None]:
            """After an error or Ctrl-C, the tasks that are queued do not start."""
            try:
                yield
            except BaseException:
                stopped.set()
                raise

        def deliver(number: int, function: Callable[..., Any], *arguments: Any) -> None:
            if not stopped.is_set():
                with stopping_on_error():
                    result = function(*arguments)
                    with lock:
                        done(number, result)

        numbered = enumerate(tasks)
        while batch := list(islice(numbered, TASKS_PER_BATCH * self.threads)):
            graph: dict[str, Any] = {}
            for number, one in batch:
                function, *inputs = one.graph[one.key]
                graph |= one.graph | {one.key: (partial(deliver, number, function), *inputs)}
            keys = [one.key for _, one in batch]
            with stopping_on_error():
                get_async(self.executor.submit, TASKS_AHEAD * self.threads, graph, keys, chunksize=1)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def one_blas_thread() -> threadpool_limits:
    """Keeps results the same on any number of cores, and leaves the cores to the workers."""
    import scipy.linalg  # noqa: F401  (loads scipy's own BLAS, so that the limit reaches it)

    return threadpool_limits(1)
