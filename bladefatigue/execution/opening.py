"""Choosing where a run's tasks go: to threads of this process, or to a cluster."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from bladefatigue.common.errors import InputError
from bladefatigue.execution.pool import Progress, Threads, Workers, no_progress, one_blas_thread, usable_cores


@contextmanager
def open_workers(
    workers: int | None = None, scheduler: str | None = None, progress: Progress = no_progress
) -> Iterator[Workers]:
    if workers is not None and not 1 <= workers <= 4096:
        raise InputError(f"The number of workers is {workers}. Give a number from 1 to 4096.")
    if workers is not None and scheduler:
        raise InputError("A cluster has its own workers. Give the number of workers or a scheduler, not both.")
    with one_blas_thread():
        if scheduler:
            from bladefatigue.execution.cluster import open_cluster  # slow to import

            with open_cluster(scheduler, progress) as cluster:
                yield Workers(cluster, progress, ExitStack())
        else:
            workers = workers or usable_cores()
            with ThreadPoolExecutor(workers) as executor, ExitStack() as started:
                yield Workers(Threads(workers, executor), progress, started)
