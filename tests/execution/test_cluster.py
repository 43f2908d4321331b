"""The same job on a real dask.distributed cluster of processes on 127.0.0.1."""

import os
import signal
import socket

import pytest
from distributed import Client, LocalCluster

from bladefatigue.execution import cluster as cluster_module
from tests.jobs import assert_identical, campaign, run


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard": False}, **settings) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize("seeds", [1, 5])  # with one seed, each file's points are split between the workers
def test_a_cluster_gives_the_same_bits(client, tmp_path, cli, seeds):
    job = campaign(tmp_path, seeds)
    done = cli("run", job, "--scheduler", client.scheduler.address)
    assert done.status == 0, done.err
    assert_identical(tmp_path / "job.h5", run(job, tmp_path / "here.h5", 1).results.path)
    left = client.run(lambda dask_worker: [name for name in dask_worker.plugins if "bladefatigue" in name])
    assert list(left.values()) == [[], []]


def test_bad_input_on_a_worker_exits_2(client, tmp_path, cli):
    job = campaign(tmp_path)
    (tmp_path / "w10_s1.csv").write_text("Time [s],Mx [Nm]\n0,1\n1,2\n")
    done = cli("run", job, "--scheduler", client.scheduler.address)
    assert done.status == 2
    assert "w10_s1.csv" in done.err


def test_a_worker_killed_midway_changes_nothing(client, tmp_path):
    job = campaign(tmp_path, seeds=10)
    processes = list(client.run(os.getpid).values())

    def kill_one(stage, done, count):
        if (stage, done) == ("Counting cycles", 10):
            os.kill(processes[0], getattr(signal, "SIGKILL", 9))

    run(job, scheduler=client.scheduler.address, progress=kill_one)
    client.wait_for_workers(2, timeout=120)
    assert processes[0] not in client.run(os.getpid).values()
    assert_identical(tmp_path / "job.h5", run(job, tmp_path / "here.h5", 1).results.path)


def test_an_address_without_a_scheduler_exits_2(tmp_path, cli, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        done = cli("run", campaign(tmp_path, 1), "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert done.status == 2
    assert "No dask scheduler answers" in done.err


@pytest.mark.parametrize(
    ("answer", "message"), [("('3.9', True)", "runs Python 3.9"), ("('%d.%d' % PYTHON, False)", "cannot import")]
)
@pytest.mark.parametrize("process", ["scheduler", "worker"])
def test_another_installation_gets_one_message_at_the_start(
    client, tmp_path, cli, monkeypatch, process, answer, message
):
    is_faulty = f"(__import__('os').getpid() == {os.getpid()}) == {process == 'scheduler'}"
    answer = answer.replace("PYTHON", "__import__('sys').version_info[:2]")
    probe = f"{answer} if {is_faulty} else {cluster_module._PYTHON_AND_PACKAGE}"
    monkeypatch.setattr(cluster_module, "_PYTHON_AND_PACKAGE", probe)
    done = cli("run", campaign(tmp_path, 1), "--scheduler", client.scheduler.address)
    (line,) = done.err.splitlines()
    assert done.status == 2 and line.startswith(f"error: The {process} at") and message in line


def test_a_run_says_that_it_waits_for_workers(tmp_path):
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    stages = []
    with LocalCluster(n_workers=0, threads_per_worker=1, scheduler_kwargs={"dashboard": False}, **settings) as cluster:

        def start_a_worker(stage, done, count):
            if not stages:
                cluster.scale(1)
            stages.append(stage)

        assert run(campaign(tmp_path, 1), scheduler=cluster.scheduler_address, progress=start_a_worker).counted == 8
    assert stages[0].startswith("Waiting for workers")
