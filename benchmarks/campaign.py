"""A generated campaign of 1,000 distinct files on the ten sections of the whole-blade example."""

import statistics
import struct
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import yaml

from benchmarks.common import REPOSITORY, hardware, print_table
from benchmarks.process import STAGE_HEADER, Measured, measure
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.fatigue import Criterion, Factors, ShiftedGoodman, point_damage

FILES = 1000


def _variant(original: bytes, seed: int) -> bytes:
    """An .outb file (id 4) whose channels are scaled by up to 10 % and whose samples start elsewhere in the record."""
    random = np.random.default_rng(seed)
    file_id, _, channels, steps = struct.unpack_from("<hhii", original)
    assert file_id == 4
    content = bytearray(original)
    scales = np.frombuffer(content, "<f4", channels, offset=28)
    scales *= random.uniform(0.9, 1.1, channels).astype("<f4")
    samples = np.frombuffer(content, "<i2", offset=len(content) - 2 * channels * steps).reshape(steps, channels)
    samples[:] = np.roll(samples, int(random.integers(steps)), axis=0)
    return bytes(content)


def write_campaign(folder: Path, count: int, dense: bool = False, auto: bool = False) -> Path:
    """The first `count` files of the campaign, if they are not there yet, and a job that runs them.

    The dense job has elements of 40 mm, and counts transverse and shear stress too, with made-up strengths.
    """
    originals = sorted((REPOSITORY / "sample_loads/nrel5mw_span").glob("*.outb"))
    files = []
    for seed in range(count):
        original = originals[seed % len(originals)]
        path = folder / f"{original.stem.rpartition('_')[0]}_s{seed}.outb"
        if not path.exists():
            path.write_bytes(_variant(original.read_bytes(), seed))
        files.append({"path": path.name, "wind": int(original.stem.split("_")[1].removeprefix("wsp"))})
    job = read_yaml(REPOSITORY / "configs/nrel5mw_blade.yaml")[0]
    job["materials"] = read_yaml(REPOSITORY / "configs" / job["materials"])[0]["materials"]
    job["load_cases"] = {"dlc12": {"kind": "production", "files": files}}
    if not auto:
        job["blade"]["stations"] = [0, *(gauge["span"] for gauge in job["load_outputs"]["gauges"])]
    if dense:
        job["blade"]["element_size"] = "40 mm"
        for material in (material for material in job["materials"].values() if "fatigue" in material):
            material |= {"Yt": "100 MPa", "Yc": "200 MPa", "S": "150 MPa"}
            material["fatigue"] |= {mode: {"diagram": "shifted_goodman", "m": 10} for mode in ("transverse", "shear")}
    path = folder / f"job{count}{'auto' * auto}.yaml"
    path.write_text(yaml.safe_dump(job, sort_keys=False))
    return path


def _ceiling() -> float:
    """What two threads gain on this machine when they do nothing but run the kernel: the median of five tries."""
    random = np.random.default_rng(0)
    unit_stress, loads = random.normal(size=(100_000, 6)), random.normal(size=(6, 6000)).cumsum(axis=1)
    criterion = Criterion(ShiftedGoodman(1e4, 1e4, 10), Factors(1, 1))

    def seconds(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            start = time.perf_counter()
            list(pool.map(lambda _: point_damage(unit_stress, loads, criterion), range(4)))
            return time.perf_counter() - start

    return statistics.median(seconds(1) / seconds(2) for _ in range(5))


def _fastest(runs: Iterable[Measured]) -> Measured:
    return min(runs, key=lambda run: run.seconds)


def main(dense: bool = False, rounds: int = 3) -> dict[str, float]:
    """The runs take turns, and the fastest of each counts, so that a busy spell of the machine decides no ratio."""
    print(f"\n## A {'dense ' * dense}campaign\n\n{hardware()}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tenth, whole, more = (write_campaign(folder, count, dense) for count in (FILES // 10, FILES, FILES + 12))
        measure(REPOSITORY / "configs/nrel5mw.yaml", folder / "first.h5", 2)  # compiles, if nothing has yet
        output = folder / "campaign.h5"

        def afresh(job: Path, workers: int) -> Measured:
            output.unlink(missing_ok=True)
            return measure(job, output, workers)

        turns = [(afresh(tenth, 1), afresh(whole, 1), afresh(whole, 2)) for _ in range(rounds)]
        added = measure(more, output, 2)
        searched = afresh(write_campaign(folder, FILES, dense, auto=True), 2) if not dense else added
    assert all(one.damage == two.damage for _, one, two in turns), "one worker and two give different results"
    small, one, two = map(_fastest, zip(*turns, strict=True))
    runs = {
        f"{FILES // 10} files, 1 worker": small,
        f"{FILES} files, 1 worker": one,
        f"{FILES} files, 2 workers": two,
        "12 seeds added, 2 workers": added,
    } | ({} if dense else {f"{FILES} files, `stations: auto`, 2 workers": searched})
    rows = [[name, *run.cells()] for name, run in runs.items()]
    print_table(f"{one.points} points by stage, in seconds", ["Run", *STAGE_HEADER], rows)
    counting = one.stages["Counting cycles"] / two.stages["Counting cycles"]
    print(f"\nTwo workers are {one.seconds / two.seconds:.2f} times as fast as one, and {counting:.2f} in counting.")
    print(f"Round by round: {', '.join(f'{one.seconds / two.seconds:.2f}' for _, one, two in turns)}.")
    print(f"The kernel alone, with nothing else to do, gains {_ceiling():.2f} times on this machine.")
    print(f"Ten times the files take {one.seconds / small.seconds:.1f} times the time", end=" ")
    print(f"and {one.peak_bytes / small.peak_bytes:.2f} times the memory.")
    ratios = {"Two workers over one, on the campaign": one.seconds / two.seconds}
    if not dense:
        ratios["The campaign's time with `stations: auto`, over that with ten listed"] = searched.seconds / two.seconds
    return ratios
