"""Release 1 beside today's code, on release 1's own jobs. Needs the repository's history."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.common import REPOSITORY, hardware, print_table
from bladefatigue.common.layout import figure

COMMIT = "e2cc041"
ROUNDS = 3

# Both print the seconds of a step, after one that warms up, and the last step's life of the carbon.
_SWEEP = """
import time, numpy as np, yaml, bladefatigue as bf
{prepare}
def step(thickness):
    {step}
    return results.summary().query("material == 'carbon'").life_years.min()
step(0.029)
start = time.perf_counter()
lives = [step(thickness) for thickness in np.linspace(0.030, 0.049, 20).tolist()]
print((time.perf_counter() - start) / 20, lives[-1])
"""
_THROUGH_FILES = _SWEEP.format(
    prepare="job = yaml.safe_load(open('demo/job.yaml'))",
    step="job['sections']['max_chord']['layup'][3]['thickness'] = thickness; "
    "open('demo/step.yaml', 'w').write(yaml.safe_dump(job)); results = bf.run('demo/step.yaml')",
)
_IN_MEMORY = _SWEEP.format(
    prepare="",
    step="results = bf.run('demo/job.yaml', changes={'sections.max_chord.layup.spar cap.thickness': thickness})",
)


@dataclass(frozen=True)
class Contender:
    code: Path  # the folder that holds its package
    folder: Path  # where it works; holds release 1's jobs

    def python(self, *words: str, cache: str = "numba") -> str:
        """What a new Python process prints. Bytecode is cached, as after an installation."""
        settings = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
        settings |= {"PYTHONPATH": str(self.code), "NUMBA_CACHE_DIR": str(self.folder / cache)}
        settings |= {"PYTHONPYCACHEPREFIX": str(self.folder.parent / "bytecode")}
        done = subprocess.run([sys.executable, *words], cwd=self.folder, env=settings, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr)
        return done.stdout

    def seconds(self, command: str, cache: str = "numba") -> float:
        start = time.perf_counter()
        self.python("-m", "bladefatigue", *command.split(), cache=cache)
        return time.perf_counter() - start


@contextmanager
def contenders() -> Iterator[tuple[Contender, Contender]]:
    """Release 1 and today's code, each having run once."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=REPOSITORY, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"Release 1, commit {COMMIT}, is not in this clone. Fetch the whole history.")
    with tempfile.TemporaryDirectory() as name:
        release = Path(name, "release1")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(release, filter="data")
        both = Contender(release, Path(name, "then")), Contender(REPOSITORY, Path(name, "now"))
        for one in both:
            shutil.copytree(release / "bladefatigue/cli/starter", one.folder / "demo")
            for part in ("configs", "sample_loads"):
                shutil.copytree(release / part, one.folder / part)
            whole_blade(one)
            one.seconds("report blade.h5")
        yield both


def first_run(one: Contender) -> float:
    shutil.rmtree(one.folder / "empty", ignore_errors=True)
    (one.folder / "demo/job.h5").unlink(missing_ok=True)
    return one.seconds("run demo/job.yaml", cache="empty")


def whole_blade(one: Contender) -> float:
    (one.folder / "blade.h5").unlink(missing_ok=True)
    return one.seconds("run configs/nrel5mw_blade.yaml -o blade.h5")


def sweep_step(one: Contender) -> float:
    seconds, life = map(float, one.python("-c", _IN_MEMORY if one.code == REPOSITORY else _THROUGH_FILES).split())
    (one.folder / "life.txt").write_text(repr(life))
    lives = [float(path.read_text()) for path in one.folder.parent.glob("*/life.txt")]
    if max(lives) > 1.05 * min(lives):  # the meshes are not quite the same
        raise SystemExit(f"The two sweeps disagree on the carbon's life: {lives}")
    return seconds


WORK: dict[str, Callable[[Contender], float]] = {
    "A step of the sweep in Python": sweep_step,
    "First run of the starter, with an empty numba cache": first_run,
    "The whole-blade example, with all new checks on": whole_blade,
    "A rerun of it, with nothing to count": lambda one: one.seconds("run configs/nrel5mw_blade.yaml -o blade.h5"),
    "`report` of the whole blade": lambda one: one.seconds("report blade.h5"),
}


def main() -> dict[str, float]:
    """Returns how many times as fast today's code is. The two take turns, and the fastest of each counts."""
    print(f"\n## Beside release 1\n\n{hardware()}")
    times = {}
    with contenders() as both:
        for name, work in WORK.items():
            times[name] = list(map(min, zip(*([work(one) for one in both] for _ in range(ROUNDS)), strict=True)))
            print(name, *map(figure, times[name]), file=sys.stderr)
    rows = [[name, figure(then), figure(now), figure(then / now)] for name, (then, now) in times.items()]
    print_table("Seconds on the wall clock", ["Work", "Release 1", "Now", "Times as fast"], rows)
    return {name: then / now for name, (then, now) in times.items()}
