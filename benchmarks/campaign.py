"""A generated campaign of 1,000 distinct files on the ten sections of the whole-blade example."""

import struct
import tempfile
from pathlib import Path

import numpy as np
import yaml

from benchmarks.common import REPOSITORY, hardware, print_table
from benchmarks.process import STAGE_HEADER, measure
from bladefatigue.common.yamlfile import read_yaml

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


def write_campaign(folder: Path, count: int) -> Path:
    """The first `count` files of the campaign, if they are not there yet, and a job that runs them."""
    originals = sorted((REPOSITORY / "sample_loads/nrel5mw_span").glob("*.outb"))
    files = []
    for seed in range(count):
        original = originals[seed % len(originals)]
        path = folder / f"{original.stem.rpartition('_')[0]}_s{seed}.outb"
        if not path.exists():
            path.write_bytes(_variant(original.read_bytes(), seed))
        files.append({"path": path.name, "wind": int(original.stem.split("_")[1].removeprefix("wsp"))})
    job = read_yaml(REPOSITORY / "configs/nrel5mw_blade.yaml")[0]
    if isinstance(job["materials"], str):
        job["materials"] = str(REPOSITORY / "configs" / job["materials"])
    job["load_cases"] = {"dlc12": {"kind": "production", "files": files}}
    path = folder / f"job{count}.yaml"
    path.write_text(yaml.safe_dump(job, sort_keys=False))
    return path


def main() -> None:
    print(f"\n## A campaign\n\n{hardware()}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tenth, whole, more = (write_campaign(folder, count) for count in (FILES // 10, FILES, FILES + 12))
        measure(REPOSITORY / "configs/nrel5mw.yaml", folder / "first.h5", 2)  # compiles, if nothing has yet
        small = measure(tenth, folder / "small.h5", 1)
        one = measure(whole, folder / "one.h5", 1)
        (folder / "one.h5").unlink()
        two = measure(whole, folder / "two.h5", 2)
        assert one.damage == two.damage, "one worker and two give different results"
        added = measure(more, folder / "two.h5", 2)
    runs = {
        f"{FILES // 10} files, 1 worker": small,
        f"{FILES} files, 1 worker": one,
        f"{FILES} files, 2 workers": two,
        "12 seeds added, 2 workers": added,
    }
    print_table("By stage, in seconds", ["Run", *STAGE_HEADER], [[name, *run.cells()] for name, run in runs.items()])
    print(
        f"\nTwo workers are {one.seconds / two.seconds:.2f} times as fast as one. Ten times the files take "
        f"{one.seconds / small.seconds:.1f} times the time and {one.peak_bytes / small.peak_bytes:.2f} times the memory."
    )
