"""Nothing is counted twice, nothing stale is used, and earlier results survive whatever happens to a run."""

import os
import subprocess
import sys

import h5py
import pytest
import yaml

import bladefatigue as bf
from bladefatigue.execution import keys as fingerprint
from bladefatigue.job import sources
from tests.jobs import assert_identical, campaign, run, save, tube, write_gusts

ROWS = 16  # eight files at two sections


@pytest.fixture
def job(tmp_path):
    return campaign(tmp_path)


def edit(job, change):
    data = yaml.safe_load(job.read_text())
    change(data)
    save(job.parent, data)


def assert_as_from_scratch(job):
    assert_identical(job.with_suffix(".h5"), run(job, job.with_name("scratch.h5")).results.path)


def test_one_worker_and_several_agree_to_the_last_bit(job, tmp_path):
    for workers in (1, 2, 5):  # five workers split each file's points between them
        run(job, tmp_path / f"{workers}.h5", workers)
        assert_identical(tmp_path / "1.h5", tmp_path / f"{workers}.h5")


def test_counting_reads_each_file_once_and_an_unchanged_job_reads_none(job, monkeypatch):
    read, reads, by_counting = sources.read_record, [], []
    monkeypatch.setattr(sources, "read_record", lambda path, *rest: reads.append(path) or read(path, *rest))
    run(
        job,
        workers=2,
        progress=lambda stage, done, count: stage == "Counting cycles" and by_counting.append(list(reads)),
    )
    assert sorted(by_counting[-1]) == sorted(job.parent.glob("*.csv"))
    reads.clear()
    assert (run(job).counted, reads) == (0, [])
    assert_as_from_scratch(job)


@pytest.mark.parametrize(
    ("change", "counted"),
    [
        (lambda data: data["sections"].update(thin=tube(0.016)), 8),
        (lambda data: data["sections"].update(third=tube(0.03)), 8),
        (lambda data: data["sections"].update(renamed=data["sections"].pop("thin")), 0),
        (lambda data: data["sections"].pop("root"), 0),
        (lambda data: data["sections"]["thin"].update(twist=20), 8),
        (lambda data: data["sections"]["thin"]["loads"].update(offset=[0, 0.1]), 8),
        (lambda data: data["sections"]["thin"]["loads"]["channels"].update(My={"name": "My", "sign": -1}), 8),
        (lambda data: data.update(wind={"mean_speed": 7}, design_life="25 years"), 0),
        (lambda data: data["materials"]["glass"].update(Xc=450e6), ROWS),
        (lambda data: data["materials"]["glass"]["fatigue"]["factors"].update(mean=1.6), ROWS),
        (lambda data: data["load_cases"]["dlc12"].update(start=10), ROWS),
        (lambda data: data.update(counting={"residue": "repeat"}), ROWS),
        (lambda data: data.update(sampling={"step": 0.2}), ROWS),
        (lambda data: data.update(load_factor=1.1), ROWS),
    ],
)
def test_a_changed_job_costs_only_its_part(job, change, counted):
    run(job)
    edit(job, change)
    assert run(job).counted == counted
    assert_as_from_scratch(job)


def test_files_are_recognised_by_content(job, tmp_path):
    run(job)
    write_gusts(tmp_path / "w5_s7.csv", 7)
    (tmp_path / "w10_s0.csv").rename(tmp_path / "w10_s9.csv")
    before = (tmp_path / "w15_s0.csv").stat()
    write_gusts(tmp_path / "w15_s0.csv", 8, 2.0)
    os.utime(tmp_path / "w15_s0.csv", ns=(before.st_atime_ns, before.st_mtime_ns))
    (tmp_path / "w20_s1.csv").unlink()
    assert run(job).counted == 4
    assert_as_from_scratch(job)


def test_other_software_reuses_nothing(job, monkeypatch):
    run(job)
    monkeypatch.setattr(fingerprint, "software_key", lambda: "a later release")
    assert run(job).counted == ROWS


def test_a_damaged_table_is_not_reused(job):
    output = run(job).results.path
    with h5py.File(output) as file:
        table = file["sections/root/file_damage"].id
        offset = table.get_chunk_info(table.get_num_chunks() - 1).byte_offset
    with output.open("r+b") as file:
        file.seek(offset + 40)
        file.write(b"\x55" * 8)
    again = run(job)
    assert again.counted == ROWS
    assert "could not be read" in again.results.run.notes[0].text


def test_a_file_that_changes_during_the_run_is_refused(job, tmp_path):
    def rewrite(stage, done, count):
        if (stage, done) == ("Counting cycles", 0):
            write_gusts(tmp_path / "w10_s0.csv", 99)

    with pytest.raises(bf.InputError, match=r"w10_s0\.csv: the file changed"):
        run(job, progress=rewrite)


def in_a_process(job, setup):
    script = "import os, pathlib, signal, sys\nfrom bladefatigue.api.running import run_job\n"
    script += f"job = pathlib.Path(sys.argv[1])\n{setup}"
    return subprocess.run([sys.executable, "-c", script, str(job)], capture_output=True, text=True)


@pytest.mark.parametrize(("stage", "done", "left"), [("Counting cycles", 3, ROWS - 6), ("Writing results", 1, 0)])
def test_a_killed_run_resumes_to_the_same_bits(job, stage, done, left):
    kill = "os.kill(os.getpid(), getattr(signal, 'SIGKILL', 9))"
    killed = in_a_process(
        job, f"run_job(job, job.with_suffix('.h5'), 1, None, lambda *at: at[:2] == {(stage, done)} and {kill})"
    )
    assert killed.returncode not in (0, 1), killed.stderr
    assert not job.with_suffix(".h5").exists()
    assert run(job).counted == left
    assert {path.name for path in job.parent.iterdir() if path.suffix != ".csv"} == {"job.h5", "job.yaml"}
    assert_as_from_scratch(job)


def test_ctrl_c_leaves_the_earlier_results_whole_and_keeps_the_work(job):
    earlier = run(job).results.path.read_bytes()
    edit(job, lambda data: data.update(load_factor=2))

    def interrupt(stage, done, count):
        if (stage, done) == ("Counting cycles", 4):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(job, workers=1, progress=interrupt)
    assert job.with_suffix(".h5").read_bytes() == earlier
    assert run(job).counted == ROWS - 8


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
@pytest.mark.parametrize("share", [0.05, 0.5, 0.999])
def test_a_full_disk_leaves_the_earlier_results_whole(job, share):
    earlier = run(job).results.path.read_bytes()
    edit(job, lambda data: data.update(load_factor=1.01))
    limit = int(share * len(earlier))
    full = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))"
    done = in_a_process(job, f"from bladefatigue.cli import main\n{full}\nsys.exit(main(['run', str(job)]))")
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
    assert job.with_suffix(".h5").read_bytes() == earlier
    assert not list(job.parent.glob(".draft*"))
    run(job)
    assert_as_from_scratch(job)


def test_a_second_run_on_one_output_is_turned_away(job):
    second = []

    def intrude(stage, done, count):
        if (stage, done) == ("Counting cycles", 2):
            second.append(
                subprocess.run([sys.executable, "-m", "bladefatigue", "run", job], capture_output=True, text=True)
            )

    run(job, workers=1, progress=intrude)
    assert second[0].returncode == 2
    assert "another run is writing" in second[0].stderr
    assert_as_from_scratch(job)


def test_a_garbled_journal_is_started_afresh(job):
    job.with_name("job.h5.resume").write_bytes(b"not a database" * 1000)
    assert run(job).counted == ROWS


def test_results_notice_that_their_file_was_replaced(job):
    first = bf.run(job)
    bf.run(job)
    with pytest.raises(bf.InputError, match="another run has replaced"):
        first.file_damage("root")


def rerun(cli, job):
    """The rows that the command counted, and whether it took the short cut of opening the stored results."""
    done = cli("run", job)
    return int(done.err.partition("Counted ")[2].split()[0]), "Writing results" not in done.err


def test_the_command_opens_unchanged_results_and_notices_any_change_of_input(job, tmp_path, cli):
    materials = yaml.safe_load(job.read_text())["materials"]
    save(tmp_path, materials, "materials.yaml")
    edit(job, lambda data: data.update(materials="materials.yaml"))
    assert [rerun(cli, job), rerun(cli, job)] == [(ROWS, False), (0, True)]
    (tmp_path / "job.html").write_text("no input")
    assert rerun(cli, job) == (0, True)

    write_gusts(tmp_path / "w5_s7.csv", 7)
    assert [rerun(cli, job), rerun(cli, job)] == [(2, False), (0, True)]
    before = (tmp_path / "w5_s7.csv").stat()
    write_gusts(tmp_path / "w5_s7.csv", 8)
    os.utime(tmp_path / "w5_s7.csv", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert rerun(cli, job) == (2, False)
    (tmp_path / "w5_s7.csv").unlink()
    assert rerun(cli, job) == (0, False)
    materials["glass"]["Xc"] = 450e6
    save(tmp_path, materials, "materials.yaml")
    assert rerun(cli, job) == (ROWS, False)
    edit(job, lambda data: data.update(design_life="30 years"))
    assert rerun(cli, job) == (0, False)
    assert "With wind.class" in cli("run", job, "--set", "wind.class=II").out
    assert [rerun(cli, job), rerun(cli, job)] == [(0, False), (0, True)]
    assert_as_from_scratch(job)


def test_an_input_that_is_edited_during_a_run_is_read_again_by_the_next(job, tmp_path, cli):
    materials = yaml.safe_load(job.read_text())["materials"]
    save(tmp_path, materials, "materials.yaml")
    edit(job, lambda data: data.update(materials="materials.yaml"))
    materials["glass"]["Xc"] = 450e6
    run(job, progress=lambda *_: save(tmp_path, materials, "materials.yaml"))
    assert rerun(cli, job) == (ROWS, False)


def test_a_rerun_with_nothing_to_do_imports_no_numerical_library_but_numpy(job):
    run(job)
    check = "assert not {'numba', 'pydantic', 'dask', 'pandas'} & set(sys.modules)"
    script = f"import sys; from bladefatigue.cli import main; main(['run', sys.argv[1]]); {check}"
    done = subprocess.run([sys.executable, "-c", script, job], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
