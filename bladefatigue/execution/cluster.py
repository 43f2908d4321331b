"""The pool of a dask.distributed cluster, whose workers see the load files under the same paths."""

import pickle
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker
from distributed.client import FutureCancelledError

from bladefatigue.common.errors import InputError
from bladefatigue.execution.keys import software_key
from bladefatigue.execution.pool import Done, Shared, Task, one_blas_thread

T = TypeVar("T")
CONNECT_SECONDS = 10
TASKS_IN_FLIGHT = 4  # for each worker thread


class _Parcel(WorkerPlugin):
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
        parcel: Any = worker.plugins[self.name]
        if parcel.value is None:
            raise InputError(
                f"The worker at {worker.address} has other versions of bladefatigue or its libraries than this "
                "machine. Start the workers from the same environment."
            )
        return parcel.value[0]


class _Cluster:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.parcels: list[str] = []
        self.workers = self._threads()

    def _threads(self) -> int:
        return max(1, sum(self.client.nthreads().values()))

    def share(self, value: T) -> Shared[T]:
        self.parcels.append(f"bladefatigue-{uuid.uuid4().hex}")
        self.client.register_plugin(_Parcel(value), name=self.parcels[-1])
        return _OnWorker(self.parcels[-1])

    def compute(self, tasks: Iterable[Task], done: Done) -> None:
        waiting = enumerate(tasks)
        numbers: dict[Any, int] = {}
        running = as_completed(loop=self.client.loop)

        def top_up() -> None:
            self.workers = self._threads()
            while len(numbers) < TASKS_IN_FLIGHT * self.workers and (entry := next(waiting, None)):
                future = self.client.get(entry[1].graph, entry[1].key, sync=False)
                numbers[future.key] = entry[0]
                running.add(future)

        top_up()
        for future in running:
            done(numbers.pop(future.key), future.result())
            future.release()
            if len(numbers) <= TASKS_IN_FLIGHT * self.workers // 2:
                top_up()


@contextmanager
def open_cluster(address: str) -> Iterator[_Cluster]:
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No dask scheduler answers at {address} ({error}). Check the address, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        cluster = _Cluster(client)
        try:
            cluster.share(None)
            yield cluster
        except (KilledWorker, FutureCancelledError) as error:
            raise OSError(f"the cluster lost a task ({error}). Run the job again to resume") from None
        finally:
            for name in cluster.parcels:
                with suppress(Exception):  # the cluster may be gone, and the first error is the one to tell
                    client.unregister_worker_plugin(name)
