"""`bladefatigue run` in a process of its own, timed by stage."""

import io
import json
import os
import subprocess
import sys
import time
from contextlib import nullcontext, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import bladefatigue
from benchmarks.common import REPOSITORY

STAGES = ("Solving sections", "Taking checksums", "Counting cycles", "Finding hot spots", "Reviewing hot spots")
STAGE_HEADER = ("Total", "Sections", "Checksums", "Counting", "Review", "Writing", "Stolen", "Peak MB")


@dataclass(frozen=True)
class Measured:
    seconds: float  # on the wall clock, from starting Python to its end
    stolen: float  # seconds, over all cores, that the host of a virtual machine gave to others meanwhile
    stages: dict[str, float]  # with several workers, some overlap
    peak_bytes: int
    compiled: int  # functions that numba had to compile
    points: int
    damage: list[float]

    def cells(self) -> list[str]:
        solving, checksums, counting, finding, reviewing = (self.stages.get(stage, 0.0) for stage in STAGES)
        parts = [solving, checksums, counting, finding + reviewing, self.stages["Writing results"]]
        seconds = [self.seconds, *parts, self.stolen]
        return [*(f"{value:.1f}" for value in seconds), f"{self.peak_bytes / 1e6:.0f}"]


def measure(job: Path, output: Path, workers: int) -> Measured:
    """Runs `bladefatigue run` in a process of its own."""
    start, stolen_before = time.perf_counter(), _stolen_seconds()
    command = [sys.executable, "-m", "benchmarks.process", str(job), str(output), str(workers)]
    done = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True)
    seconds, stolen = time.perf_counter() - start, _stolen_seconds() - stolen_before
    if done.returncode:
        raise SystemExit(done.stderr)
    damage = [section.damage for section in bladefatigue.open_results(output).sections.values()]
    sums = [float(row.sum()) for row in damage]
    return Measured(seconds, stolen, **json.loads(done.stdout), points=sum(map(len, damage)), damage=sums)


def _stolen_seconds() -> float:
    """Since the machine started; 0 where the system does not say."""
    times = Path("/proc/stat")
    return int(times.read_text().split()[8]) / os.sysconf("SC_CLK_TCK") if times.exists() else 0.0


def _peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # getrusage would count the memory of the process that started this one
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _run_and_tell(job: str, output: str, workers: str) -> None:
    from numba.core import event

    from bladefatigue import cli
    from bladefatigue.cli import run

    stages: dict[str, float] = {}

    def progress(stage: str, done: int, count: int) -> None:
        if done in (0, count):
            stages[stage] = stages.get(stage, 0.0) + time.perf_counter() * (1 if done else -1)

    run.showing_progress = lambda: nullcontext(progress)
    with event.install_recorder("numba:compile") as compiles, redirect_stdout(io.StringIO()):
        status = cli.main(["run", job, "-o", output, "--workers", workers])
    print(json.dumps({"stages": stages, "peak_bytes": _peak_bytes(), "compiled": len(compiles.buffer) // 2}))
    sys.exit(status)


if __name__ == "__main__":
    _run_and_tell(*sys.argv[1:])
