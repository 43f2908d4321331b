"""What the benchmarks share: the hardware line, timing and Markdown tables."""

import math
import os
import platform
import time
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent


def hardware() -> str:
    """One line on the machine and the software that a figure was measured with."""
    import llvmlite.binding as llvm

    features = llvm.get_host_cpu_features()
    vectors = next((f", {name}" for name in ("avx512f", "avx2", "neon") if features.get(name)), "")
    software = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba"))
    return (
        f"{_processor()} ({llvm.get_host_cpu_name()}{vectors}), {os.cpu_count()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {software}"
    )


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def best_time(work: Callable[[], object], repeats: int = 5, budget: float = 5.0) -> float:
    """The shortest of up to `repeats` timings of one call, in seconds. See `best_times`."""
    return best_times({"": work}, repeats, budget)[""]


def best_times(works: Mapping[str, Callable[[], object]], repeats: int = 5, budget: float = 5.0) -> dict[str, float]:
    """Each contender's shortest processor time for one call, in seconds, summed over all threads.

    Contenders take turns, so that a busy spell falls on all alike. One that has used `budget` seconds runs no more.
    """
    best = dict.fromkeys(works, math.inf)
    spent = dict.fromkeys(works, 0.0)
    for _ in range(repeats):
        for name, work in works.items():
            if spent[name] < budget:
                seconds, calls = _time(work)
                best[name] = min(best[name], seconds / calls)
                spent[name] += seconds
    return best


def _time(work: Callable[[], object]) -> tuple[float, int]:
    """Calls `work` often enough for the clock, whose step is 16 ms on Windows. Returns the seconds and the calls."""
    shortest = 0.3 if os.name == "nt" else 0.02
    start, calls, batch = time.process_time(), 0, 1
    while True:
        for _ in range(batch):
            work()
        calls = batch = calls + batch
        if (seconds := time.process_time() - start) >= shortest:
            return seconds, calls


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Prints a heading and a Markdown table. Format numbers first, with `bladefatigue.common.layout.figure`."""
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    lines = ("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells)
    print(f"\n### {title}\n", *lines, sep="\n", flush=True)
