"""No command writes over an input or over results, and a run copes with what a disk may do."""

import errno
import sqlite3
import subprocess
import sys

import h5py
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bladefatigue as bf
from bladefatigue.execution.journal import open_journal
from bladefatigue.execution.memory import Memory
from tests.jobs import campaign, run, save, tube_job, write_gusts

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits and locks")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A job that has been run, with a table of cases, a histogram, a materials file and a table of sites."""
    folder = tmp_path_factory.mktemp("inputs")
    for wind in (5, 15):
        write_gusts(folder / f"run{wind}.csv", wind)
    (folder / "files.csv").write_text("path,wind\nrun5.csv,5\nrun15.csv,15\n")
    (folder / "wind.csv").write_text("low,high,share\n0,10,0.6\n10,20,0.4\n")
    (folder / "sites.csv").write_text("site,availability\nA,0.9\n")
    save(folder, tube_job()["materials"], "materials.yaml")
    cases = {"dlc12": {"kind": "production", "files": {"table": "files.csv"}}}
    bf.run(save(folder, tube_job(wind={"histogram": "wind.csv"}, materials="materials.yaml", load_cases=cases)))
    (folder / "results.csv").write_bytes((folder / "job.h5").read_bytes())
    return folder


@pytest.mark.parametrize(
    "command",
    [
        "del --csv run15.csv run5.csv",  # what a shell makes of --csv run*.csv
        "del --markov run15.csv run5.csv",
        "del job.yaml --csv files.csv",
        "del job.yaml --csv wind.csv",
        "del job.yaml --csv materials.yaml",
        "del job.yaml --csv job.h5",
        "report job.h5 --export .",
        "report job.h5 -o job.h5",
        "reweight job.h5 --sites sites.csv -o sites.csv",
        "reweight job.h5 --sites sites.csv -o files.csv",
        "reweight job.h5 --sites sites.csv -o run5.csv",
        "reweight job.h5 --sites sites.csv -o results.csv",
        "run job.yaml -o files.csv",
        "run job.yaml -o materials.yaml",
        "size job.yaml --vary glass -o job.yaml",
        "size job.yaml --vary glass -o materials.yaml",
        "section job.yaml --beamdyn job.h5",
    ],
)
def test_no_output_replaces_an_input_or_results(folder, cli, monkeypatch, command):
    monkeypatch.chdir(folder)
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    assert cli(*command.split()).status == 2
    assert {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()} == before


def test_a_command_replaces_its_own_earlier_output(folder, cli, tmp_path):
    words = ["del", folder / "run5.csv", "--csv", tmp_path / "del.csv", "--markov", tmp_path / "markov.csv"]
    assert [cli(*words).status, cli(*words).status] == [0, 0]


@posix
@pytest.mark.parametrize("kilobytes", [200, 400])
def test_a_disk_that_fills_gives_one_message_and_leaves_no_draft(demo, kilobytes):
    full = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({1024 * kilobytes},) * 2)"
    script = f"import sys; from bladefatigue.cli import main; {full}; sys.exit(main(['run', 'job.yaml']))"
    done = subprocess.run([sys.executable, "-c", script], cwd=demo, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    (message,) = [line for line in done.stderr.splitlines() if not line.rstrip("0123456789/").endswith(": ")]
    assert message.startswith("error: job.h5") and "Free some space" in message
    assert {path.name for path in demo.iterdir()} <= {"job.yaml", "loads", "job.h5.resume"}


@pytest.fixture(scope="module")
def journal_bytes(tmp_path_factory):
    output = tmp_path_factory.mktemp("journal") / "job.h5"
    with pytest.raises(KeyboardInterrupt), open_journal(output) as journal:
        for file in range(20):
            journal.put(str(file), {"row": bytes([file]) * 3000})
        raise KeyboardInterrupt
    return output.with_name("job.h5.resume").read_bytes()


@settings(max_examples=300)
@given(st.integers(0, 7), st.integers(-200, 130), st.binary(min_size=1, max_size=8))
def test_a_damaged_journal_gives_the_right_bytes_or_none(tmp_path_factory, journal_bytes, page, offset, junk):
    output, content = tmp_path_factory.getbasetemp() / "damaged.h5", bytearray(journal_bytes)
    start = (16384 * page + offset) % (len(content) - len(junk))
    content[start : start + len(junk)] = junk
    output.with_name("damaged.h5.resume").write_bytes(content)
    with open_journal(output) as journal:
        assert all(journal.get(str(file), "row") in (None, bytes([file]) * 3000) for file in range(20))
        journal.put("new", {"row": b"work"})
        assert journal.get("new", "row") == b"work"


def test_another_programs_database_in_the_journals_place_is_discarded(tmp_path):
    with sqlite3.connect(tmp_path / "job.h5.resume") as database:
        database.execute("CREATE TABLE work (other)")
    database.close()
    assert run(campaign(tmp_path, 1)).counted == 8


@posix
def test_a_run_needs_no_file_locks(tmp_path, monkeypatch):
    import fcntl

    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    connect, addresses = sqlite3.connect, []
    monkeypatch.setattr(fcntl, "lockf", no_locks)
    monkeypatch.setattr(
        sqlite3, "connect", lambda address, **keys: addresses.append(address) or connect(address, **keys)
    )
    (tmp_path / "a ?#%20").mkdir()
    assert run(campaign(tmp_path / "a ?#%20", 1)).counted == 8
    assert addresses[0].endswith("nolock=1")


@pytest.mark.parametrize("mode", ["r", "r+"])
def test_results_open_while_h5py_has_them_open(tmp_path, mode):
    job = campaign(tmp_path, 1)
    life = bf.run(job).life_years
    with h5py.File(tmp_path / "job.h5", mode):
        assert bf.open_results(tmp_path / "job.h5").reweight(shape=2).life_years == pytest.approx(life)
        assert sys.platform == "win32" or run(job).counted == 0


def test_memory_forgets_what_was_used_longest_ago():
    memory = Memory(35_000)
    for key in "abc":
        memory.put(key, bytes(10_000))
    memory.get("a")
    memory.put("d", bytes(10_000))
    assert [key for key in "abcd" if memory.get(key)] == ["a", "c", "d"]
