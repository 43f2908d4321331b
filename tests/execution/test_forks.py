"""The command line's processes give what threads give, and lose nothing when one of them dies."""

import os
import signal
import sys

import pytest

from bladefatigue.execution.forks import allowing_forks
from bladefatigue.execution.opening import open_workers
from tests.jobs import assert_identical, campaign, run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are copied only on Linux")


def in_forks(function, count=6):
    with allowing_forks(), open_workers(2) as workers:
        return workers.map("Stage", function, [(number,) for number in range(count)], mostly_python=True)


def test_the_command_gives_the_bits_of_one_thread(tmp_path, cli):
    job = campaign(tmp_path, seeds=5)
    assert cli("run", job, "--workers", 2).status == 0
    assert_identical(tmp_path / "job.h5", run(job, tmp_path / "thread.h5", 1).results.path)


def test_tasks_run_in_other_processes_that_end_with_the_stage():
    found = in_forks(lambda number: (number, os.getpid()))
    assert [number for number, _ in found] == list(range(6))
    processes = {process for _, process in found}
    assert len(processes) == 2 and not any(os.path.exists(f"/proc/{process}") for process in processes)


def test_the_work_of_killed_processes_is_done_here():
    parent = os.getpid()

    def square(number):
        if os.getpid() != parent and number in (1, 2):
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    assert in_forks(square) == [0, 1, 4, 9, 16, 25]


def test_an_error_in_a_process_is_raised_here():
    with pytest.raises(ZeroDivisionError):
        in_forks(lambda number: 1 / (number - 3))
