"""A thousand sites from stored results, beside one run of the whole-blade example from scratch."""

import tempfile
from itertools import count
from pathlib import Path

import numpy as np

import bladefatigue
from benchmarks.common import REPOSITORY, best_times, hardware, print_table
from bladefatigue import report
from bladefatigue.common.csvout import write_csv
from bladefatigue.common.layout import figure

SITES = 1000
JOB = REPOSITORY / "configs" / "nrel5mw_blade.yaml"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, numbers = Path(name), count()
        stored = bladefatigue.run(JOB, folder / "stored.h5", workers=1)
        random = np.random.default_rng(0)
        sites = np.column_stack([random.uniform(*span, SITES) for span in ((6, 11), (1.6, 2.8), (0.9, 1))]).tolist()
        rows = [["as run", 10, 2, ""], *([f"site {number}", *site] for number, site in enumerate(sites[1:], 1))]
        write_csv(folder / "sites.csv", ["site", "mean_speed", "shape", "availability"], rows)

        lives = stored.reweight_sites(folder / "sites.csv").life_years
        error = abs(lives[0] / stored.summary().life_years.min() - 1)
        assert len(lives) == SITES and error < 1e-12, "the job's own site does not give the job's life"
        works = {
            "`run` from scratch": lambda: bladefatigue.run(JOB, folder / f"{next(numbers)}.h5", workers=1),
            f"`reweight`, {SITES} sites": lambda: bladefatigue.open_results(stored.path).reweight_sites(
                folder / "sites.csv"
            ),
            "`reweight`, one site": lambda: bladefatigue.open_results(stored.path).reweight(mean_speed=8).summary(),
            "`report`": lambda: report.write_page(bladefatigue.open_results(stored.path), folder / "page.html"),
        }
        seconds = best_times(works, repeats=3, budget=10)
        megabytes = (folder / "page.html").stat().st_size / 1e6
    points = sum(len(section.damage) for section in stored.sections.values())
    rerun = next(iter(seconds.values()))
    print_table(
        f"Review of the whole-blade example: {len(stored.run.files.path)} files, {points} points",
        ["Work", "Processor time, s", "Over that of a run"],
        [[work, figure(time), figure(time / rerun, 2)] for work, time in seconds.items()],
    )
    print(f"\nThe page has {megabytes:.1f} MB. The job's own site gives its life within {error:.0e}.\n{hardware()}")
