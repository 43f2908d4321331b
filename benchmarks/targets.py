"""Every speed that has a target, in one run: beside release 1, over the fastest peer, and on the campaign."""

import os
import subprocess
import sys

from benchmarks import campaign, release1
from benchmarks.common import REPOSITORY, print_table
from bladefatigue.common.layout import figure

AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi2,+popcnt"}
_OVER_PEER = (
    "from benchmarks.kernel import against_peers, example_work; print(against_peers(example_work('nrel5mw'))[-1])"
)


def over_fastest_peer(settings: dict[str, str]) -> float:
    """In a process of its own, since numba chooses its processor when it is imported."""
    command = [sys.executable, "-c", _OVER_PEER]
    return float(subprocess.check_output(command, cwd=REPOSITORY, env=os.environ | settings, text=True))


def main() -> None:
    ratios = release1.main()
    ratios["Loads to damage at 10 Hz, over the fastest peer"] = over_fastest_peer({})
    ratios["The same, compiled for AVX2"] = over_fastest_peer(AVX2)
    ratios |= campaign.main(rounds=2)
    print_table("All ratios", ["Work", "Times"], [[name, figure(ratio)] for name, ratio in ratios.items()])
