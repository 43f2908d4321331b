"""The whole process as a user meets it: start-up, and the two examples by stage."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks.common import REPOSITORY, hardware, print_table

STAGES = ("Solving sections", "Taking checksums", "Counting cycles", "Finding hot spots", "Reviewing hot spots")
STAGE_HEADER = ("Total, s", "Sections", "Checksums", "Counting", "Review", "Writing", "Start-up and sums", "Peak MB")


@dataclass(frozen=True)
class Measured:
    seconds: float  # on the wall clock, from starting Python to its end
    stages: dict[str, float]
    peak_bytes: int
    compiled: int  # functions that numba had to compile
    points: int
    damage: list[float]

    def cells(self) -> list[str]:
        solving, checksums, counting, finding, reviewing = (self.stages.get(stage, 0.0) for stage in STAGES)
        parts = [solving, checksums, counting, finding + reviewing, self.stages["Writing results"]]
        seconds = [self.seconds, *parts, self.seconds - sum(parts)]
        return [*(f"{value:.1f}" for value in seconds), f"{self.peak_bytes / 1e6:.0f}"]


def measure(job: Path, output: Path, workers: int) -> Measured:
    """Runs the job in a process of its own."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "benchmarks.process", str(job), str(output), str(workers)]
    done = subprocess.run(command, cwd=REPOSITORY, stdout=subprocess.PIPE, check=True)
    return Measured(time.perf_counter() - start, **json.loads(done.stdout))


def _peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # getrusage would count the memory of the process that started this one
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _run_and_tell(job: Path, output: Path, workers: int) -> None:
    from numba.core import event

    from bladefatigue.job.runner import run_job

    stages: dict[str, float] = {}

    def progress(stage: str, done: int, count: int) -> None:
        if done in (0, count):
            stages[stage] = stages.get(stage, 0.0) + time.perf_counter() * (1 if done else -1)

    with event.install_recorder("numba:compile") as compiles:
        results = run_job(job, output, workers, None, progress).results
    damage = [section.damage for section in results.sections.values()]
    facts = {"stages": stages, "peak_bytes": _peak_bytes(), "compiled": len(compiles.buffer) // 2}
    print(json.dumps(facts | {"points": sum(map(len, damage)), "damage": [float(row.sum()) for row in damage]}))


def _help_seconds() -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "bladefatigue", "--help"], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def main() -> None:
    print(f"\n## The whole process\n\n{hardware()}")
    rows, runs = [], []
    with tempfile.TemporaryDirectory() as folder:
        measure(REPOSITORY / "configs/nrel5mw.yaml", Path(folder, "first.h5"), 2)  # compiles, if nothing has yet
        for name in ("nrel5mw", "nrel5mw_blade"):
            for label, workers, output in (("1 worker", 1, "a"), ("2 workers", 2, "b"), ("again, unchanged", 2, "b")):
                runs.append(measure(REPOSITORY / f"configs/{name}.yaml", Path(folder, f"{name}-{output}.h5"), workers))
                rows.append([f"{name}, {label}", *runs[-1].cells()])
            assert runs[-1].damage == runs[-2].damage == runs[-3].damage, "the results differ"
    print_table("The examples by stage, in seconds", ["Run", *STAGE_HEADER], rows)
    print(f"\n`--help` takes {min(_help_seconds() for _ in range(5)):.3f} s.", end=" ")
    print(f"The runs after the first compiled {sum(run.compiled for run in runs)} functions.")


if __name__ == "__main__":
    _run_and_tell(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))
