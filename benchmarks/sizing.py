"""What sizing the example blade costs, in runs of its job."""

import subprocess
import sys
import tempfile

from benchmarks.common import REPOSITORY, hardware, print_table
from bladefatigue.common.layout import figure

JOB = REPOSITORY / "configs" / "nrel5mw_blade.yaml"
LAYERS = ("trailing edge", "spar cap")
# Each call has a process of its own, so that it reuses nothing. Start-up is not timed: a small job runs first.
SCRIPT = """
import time
import bladefatigue as bf
bf.run({warm_up!r}, {folder!r} + "/warm_up.h5", workers=1)
start = time.process_time()
results = bf.{call}
print(time.process_time() - start, results.verdict, results.summary().reserve_factor.min())
"""


def measure(call: str) -> tuple[float, str, float]:
    """Processor seconds, the verdict and the least reserve. In `call`, FOLDER stands for an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        script = SCRIPT.format(
            warm_up=str(REPOSITORY / "configs" / "nrel5mw.yaml"),
            folder=folder,
            call=call.replace("FOLDER", repr(folder)),
        )
        printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    seconds, verdict, reserve = printed.split()
    return float(seconds), verdict, float(reserve)


def main() -> None:
    run = measure(f"run({str(JOB)!r}, FOLDER + '/job.h5', workers=1)")
    size = measure(f"size({str(JOB)!r}, {LAYERS!r}, FOLDER + '/sized.yaml', workers=1).after")
    rows = [
        [name, figure(seconds), figure(seconds / run[0], 2), verdict, figure(reserve, 4)]
        for name, (seconds, verdict, reserve) in (("run", run), (f"size: {', '.join(LAYERS)}", size))
    ]
    print_table(f"Sizing {JOB.name}", ["Command", "Processor time, s", "In runs", "Verdict", "Least reserve"], rows)
    print(f"\n{hardware()}")
