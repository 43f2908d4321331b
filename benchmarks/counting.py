"""Rainflow counting alone, beside the other counters."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rustfatigue

from benchmarks.common import REPOSITORY, best_times, hardware, print_table
from benchmarks.peers import PEERS, Counted
from bladefatigue import rainflow, read_loads
from bladefatigue.common.arrays import Floats
from bladefatigue.common.layout import figure

SIZES = (10**4, 10**5, 10**6, 10**7)
MOMENTS = ("RootMyb1", "RootMxb1", "Spn1MLyb1", "Spn1MLxb1")
SUM_ONLY = "rust-fatigue DEL"
SLOW = 0.5  # s; a call that takes longer is timed only while it is checked


def _moments(paths: Iterable[Path]) -> Floats:
    """The bending moments of the files, end to end, without the first 100 s.

    Repeated samples are left out. They change no cycle, but rust-fatigue 0.1.9 misses a turning point on a plateau.
    """
    records = [read_loads(path, MOMENTS) for path in sorted(paths)]
    joined = np.concatenate([series[name][series.time >= 100] for series in records for name in MOMENTS])
    return joined[np.append(True, np.diff(joined) != 0)]


def _sums(cycles: Counted) -> Floats:
    """Sums that show a wrong small cycle, a wrong large cycle and a wrong mean."""
    ranges, means, counts = cycles
    return np.array([counts @ ranges, counts @ ranges**4, counts @ (ranges * means**2)])


def _row(signal: Floats) -> list[str]:
    ours = rainflow(signal)
    expected = _sums((ours.range, ours.mean, ours.count))
    works: dict[str, Callable[[], Any]] = {"ours": partial(rainflow, signal)}
    times = {}
    for name, peer in PEERS.items():
        work = partial(peer.count, signal.astype(peer.precision))
        start = time.process_time()
        result = work()
        times[name] = time.process_time() - start
        _check(name, _sums(peer.cycles(result)), expected, 1e-9 if peer.precision is np.float64 else 1e-5)
        del result
        if times[name] < SLOW:
            works[name] = work
    works[SUM_ONLY] = partial(rustfatigue.damage_equiv_load, signal, 4, 1)
    _check(SUM_ONLY, works[SUM_ONLY]() ** 4, expected[1], 1e-9)
    times |= best_times(works, budget=1.0)
    peers = [times[name] for name in (*PEERS, SUM_ONLY)]
    return [
        *(figure(seconds / len(signal) * 1e9) for seconds in (times["ours"], *peers)),
        figure(min(peers) / times["ours"]),
    ]


def _check(name: str, theirs: Floats, ours: Floats, tolerance: float) -> None:
    if not np.allclose(theirs, ours, rtol=tolerance, atol=0):
        raise SystemExit(f"{name} and bladefatigue disagree: {theirs} against {ours}.")


def main() -> None:
    folder = REPOSITORY / "sample_loads"
    signals = {
        "10 Hz loads": _moments(folder.glob("nrel5mw/*.outb")),
        "80 Hz loads": _moments(folder.glob("fullrate/*.outb")),
        "white noise": np.random.default_rng(0).standard_normal(max(SIZES)),
    }
    rows = [
        [name, f"1e{len(str(size)) - 1}", *_row(np.resize(signal, size))]
        for name, signal in signals.items()
        for size in SIZES
    ]
    header = ["Signal", "Samples", "bladefatigue", *PEERS, SUM_ONLY, "Fastest peer / ours"]
    print_table("Rainflow counting, ns per sample on one core", header, rows)
    print(
        "\nThe loads are the sample files' bending moments end to end, repeated to length. Every answer was checked. "
        "A peer is timed to its own kind of result. `pyLife loop` is numpy with pyLife's undocumented inner loop, "
        "typhoon counts in single precision, and `rust-fatigue DEL` returns one sum and no cycles."
        f"\n\n{hardware()}"
    )


if __name__ == "__main__":
    main()
