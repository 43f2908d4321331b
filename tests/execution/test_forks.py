"""The command line's processes give what threads give, and lose nothing when one of them dies."""

import os
import signal
import sys
import time

import psutil
import pytest

from bladefatigue.analysis import assessor
from bladefatigue.execution.forks import allowing_forks
from bladefatigue.execution.opening import open_workers
from bladefatigue.execution.pool import task
from tests.jobs import assert_identical, campaign, run, tube

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are copied only on Linux")


def in_forks(function, count=6):
    found = {}
    with allowing_forks(), open_workers(2) as workers:
        workers.run("Stage", count, [task(function, n) for n in range(count)], found.__setitem__, mostly_python=True)
    return [found[number] for number in range(count)]


def test_the_command_gives_the_bits_of_one_thread(tmp_path, cli):
    job = campaign(tmp_path, seeds=5)
    assert cli("run", job, "--workers", 2).status == 0
    assert_identical(tmp_path / "job.h5", run(job, tmp_path / "thread.h5", 1).results.path)


def test_tasks_are_shared_with_another_process_that_ends_with_the_stage():
    found = in_forks(lambda number: (number, os.getpid()))
    assert [number for number, _ in found] == list(range(6))
    (other,) = {process for _, process in found} - {os.getpid()}
    assert not os.path.exists(f"/proc/{other}")


def test_the_work_of_killed_processes_is_done_here():
    parent = os.getpid()

    def square(number):
        if os.getpid() != parent and number in (0, 2):
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    assert in_forks(square) == [0, 1, 4, 9, 16, 25]


def test_an_error_in_a_process_is_raised_here():
    with pytest.raises(ZeroDivisionError):
        in_forks(lambda number: 1 / number)


def test_processes_finish_large_results_while_this_one_is_busy(tmp_path):
    def mark(number):
        (tmp_path / str(number)).touch()
        return bytes(1_000_000)  # far more than a pipe holds

    found, tasks = {}, [task(mark, number) for number in range(8)]
    with allowing_forks(), open_workers(2) as workers:
        workers.start("Stage", tasks, found.__setitem__)
        deadline = time.monotonic() + 60
        while len(list(tmp_path.iterdir())) < 8 and time.monotonic() < deadline:
            time.sleep(0.01)
        assert len(list(tmp_path.iterdir())) == 8 and not found
        workers.finish()
        assert found == dict.fromkeys(range(8), bytes(1_000_000))


def test_an_error_here_ends_the_processes():
    before = set(psutil.Process().children())
    with pytest.raises(KeyError), allowing_forks(), open_workers(2) as workers:
        workers.start("Stage", [task(time.sleep, 600)], print)
        raise KeyError
    assert set(psutil.Process().children()) <= before


def test_more_tasks_than_a_pipe_has_room_for_all_run():
    assert in_forks(abs, 17_000) == list(range(17_000))


def test_sections_and_their_finer_meshes_are_solved_ahead_and_only_once(tmp_path, monkeypatch):
    solve = assessor.solve_structure

    def noting(*arguments):
        with open(tmp_path / "solved.txt", "a") as log:
            print(arguments[0].name, file=log)
        return solve(*arguments)

    monkeypatch.setattr(assessor, "solve_structure", noting)
    started = []
    with allowing_forks():
        run(campaign(tmp_path), workers=2, progress=lambda stage, done, _: done or started.append(stage))
    assert started.index("Checking the mesh") < started.index("Finding hot spots")
    solved = (tmp_path / "solved.txt").read_text().split()
    assert solved.count("thin") == 2 and solved.count("root") in (1, 2)


def test_a_section_that_is_refused_ahead_is_named_with_its_fault(tmp_path, cli):
    job = campaign(tmp_path, sections={"root": tube(), "fine": tube() | {"element_size": 1e-6}})
    outcome = cli("run", job, "--workers", 2)
    assert outcome.status == 2 and outcome.err.count("error:") == 1
    assert "section 'fine'" in outcome.err and "element_size" in outcome.err
