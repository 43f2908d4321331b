"""The pool of a dask.distributed cluster, whose workers see the load files under the same paths."""

import pickle
import sys
import time
import uuid
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker
from distributed.client import FutureCancelledError
from distributed.versions import VersionMismatchWarning

from bladefatigue.common.errors import InputError
from bladefatigue.execution.keys import software_key
from bladefatigue.execution.pool import Done, Progress, Shared, Task, one_blas_thread

T = TypeVar("T")
CONNECT_SECONDS = 10
TASKS_IN_FLIGHT = 4  # for each worker thread
WAITING_SECONDS = 0.5  # between two looks for workers

# What the scheduler and each worker are asked before any of our code is sent. It is an expression for `eval`, because
# a function could not be unpickled by a process with another Python or without this package.
_PYTHON_AND_PACKAGE = (
    "('%d.%d' % __import__('sys').version_info[:2], "
    "__import__('importlib.util').util.find_spec('bladefatigue') is not None)"
)


class _SharedValue(WorkerPlugin):
    """The scheduler hands a plugin once to every worker, also to one that joins late or is restarted."""

    def __init__(self, value: Any) -> None:
        self.key = software_key()
        self.packed = pickle.dumps(value)
        self.value: Any = None

    def setup(self, worker: Any) -> None:
        one_blas_thread()
        if self.key == software_key():
            self.value = [pickle.loads(self.packed)]


@dataclass(frozen=True)
class _OnWorker(Generic[T]):
    name: str

    def get(self) -> T:
        worker = get_worker()
        plugin: Any = worker.plugins[self.name]
        if plugin.value is None:
            raise InputError(
                f"The worker at {worker.address} has other versions of bladefatigue or its libraries than this "
                "machine. Start the workers from the same environment."
            )
        return plugin.value[0]


class _Cluster:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.plugins: list[str] = []
        self.threads = self._threads()

    def _threads(self) -> int:
        return max(1, sum(self.client.nthreads().values()))

    def share(self, value: T) -> Shared[T]:
        self.plugins.append(f"bladefatigue-{uuid.uuid4().hex}")
        self.client.register_plugin(_SharedValue(value), name=self.plugins[-1])
        return _OnWorker(self.plugins[-1])

    def compute(self, tasks: Iterable[Task], done: Done) -> None:
        waiting = enumerate(tasks)
        numbers: dict[Any, int] = {}
        running = as_completed(loop=self.client.loop)

        def top_up() -> None:
            self.threads = self._threads()
            while len(numbers) < TASKS_IN_FLIGHT * self.threads and (entry := next(waiting, None)):
                future = self.client.get(entry[1].graph, entry[1].key, sync=False)
                numbers[future.key] = entry[0]
                running.add(future)

        top_up()
        for future in running:
            done(numbers.pop(future.key), future.result())
            future.release()
            if len(numbers) <= TASKS_IN_FLIGHT * self.threads // 2:
                top_up()


def _check_installations(found: dict[str, tuple[str, bool]]) -> None:
    """`found` has the version of Python, and whether it has this package, by what a message calls each process."""
    here = f"{sys.version_info.major}.{sys.version_info.minor}"
    for process, (python, has_package) in found.items():
        if python != here or not has_package:
            fault = f"runs Python {python}, and this machine {here}" if python != here else "cannot import bladefatigue"
            raise InputError(
                f"{process} {fault}. Start the scheduler and all workers from an environment like this one."
            )


def _await_sound_cluster(client: Client, address: str, progress: Progress) -> None:
    _check_installations({f"The scheduler at {address}": client.run_on_scheduler(eval, _PYTHON_AND_PACKAGE)})
    if not client.nthreads():
        stage = f"Waiting for workers to join the scheduler at {address}"
        while not client.nthreads():
            progress(stage, 0, 0)
            time.sleep(WAITING_SECONDS)
    workers = client.run(eval, _PYTHON_AND_PACKAGE)
    _check_installations({f"The worker at {worker}": found for worker, found in workers.items()})


@contextmanager
def open_cluster(address: str, progress: Progress) -> Iterator[_Cluster]:
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):  # checked below, in our words
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No dask scheduler answers at {address} ({error}). Check the address, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        _await_sound_cluster(client, address, progress)
        cluster = _Cluster(client)
        try:
            cluster.share(None)
            yield cluster
        except (KilledWorker, FutureCancelledError) as error:
            raise OSError(f"the cluster lost a task ({error}). Run the job again to resume") from None
        finally:
            for name in cluster.plugins:
                with suppress(Exception):  # the cluster may be gone, and the first error is the one to tell
                    client.unregister_worker_plugin(name)
