"""`stations: auto` against a scan every 0.1 m, on seeded random layups of the NREL 5 MW blade."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import REPOSITORY, print_table
from bladefatigue.analysis.assessor import Assessor, Trial
from bladefatigue.analysis.stations import choose_stations
from bladefatigue.common.units import YEAR, parse_quantity
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.execution.memory import Memory
from bladefatigue.execution.opening import open_workers
from bladefatigue.execution.store import RUN_MEMORY, Store
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.reading import read_job

LAST_GAUGE = 51.25  # m
STEP = 0.1  # m
# Each random layup's seed, the gauge out to which it is searched and scanned, and whether all three modes count.
LAYUPS = [(1, 16.107, False), (2, 16.107, False), (3, 16.107, False), (5, 16.107, True)]
LAYUPS += [(0, LAST_GAUGE, False), (4, LAST_GAUGE, True)]
# The thickness in mm about which each layer varies, at the root, at 10 m and at the tip.
_USUAL = {"outer skin": (3, 3, 2), "root build-up": (50, 2, 0.5), "spar cap": (10, 42, 8), "trailing edge": (2, 7, 1)}


def example_job(loads: str = "dlc12_wsp{wind}_s{seed}.outb") -> dict[str, Any]:
    """configs/nrel5mw_blade.yaml as a mapping."""
    job = read_yaml(REPOSITORY / "configs/nrel5mw_blade.yaml")[0]
    job["materials"] = read_yaml(REPOSITORY / "configs" / job["materials"])[0]["materials"]
    job["load_cases"]["dlc12"]["files"] = str(Path(REPOSITORY, "sample_loads/nrel5mw_span", loads))
    return dict(job)


def _random_table(random: np.random.Generator, usual: Sequence[float], length: float) -> dict[str, Any]:
    """Steps, straight lines or a smooth curve, up to 30 % off the usual thickness, with one notch 0.1 to 0.6 m long."""
    notch = random.uniform(0.05, 0.95) * length + np.array([0, 0.5, 1]) * random.uniform(0.11, 0.6)
    others = random.uniform(0, length, 10)
    spans = np.unique(np.round([0, *notch, *others[np.abs(others - notch[1]) > 0.4], 61.5], 2))
    thickness = np.interp(spans, (0, 10, 61.5), usual) * random.uniform(0.7, 1.3, len(spans))
    thickness[np.abs(spans - notch[1]).argmin()] *= random.uniform(0.5, 0.9)
    rows = {float(span): f"{value:.2f} mm" for span, value in zip(spans, thickness, strict=True)}
    return {str(random.choice(["steps", "linear", "smooth"])): rows}


def random_job(seed: int, length: float = LAST_GAUGE, all_modes: bool = False) -> dict[str, Any]:
    """The example with random thicknesses of its four main layers over the inner `length`, where its loads end."""
    job, random = example_job(), np.random.default_rng(seed)
    job["blade"]["element_size"] = "0.25 m"  # coarse, since a scan solves hundreds of sections
    gauges = job["load_outputs"]["gauges"]
    gauges[:] = [gauge for gauge in gauges if parse_quantity(gauge["span"], "length") <= length]
    for layer in job["blade"]["layup"]:
        if layer.get("name") in _USUAL:
            layer["thickness"] = _random_table(random, _USUAL[layer["name"]], length)
        if layer.get("name") == "trailing edge":
            layer["x_over_c"][0] = 0.87
    for material in (one for one in job["materials"].values() if "fatigue" in one and all_modes):
        material |= {"Yt": "100 MPa", "Yc": "200 MPa", "S": "60 MPa"}  # made up
        material["fatigue"] |= {mode: {"diagram": "shifted_goodman", "m": 10} for mode in ("transverse", "shear")}
    return job


def _trials(job: Job, sections: Sequence[SectionDefinition]) -> Iterator[Trial]:
    with open_workers() as workers:
        for start in range(0, len(sections), 16):  # each batch in a store of its own, to keep memory low
            assessor = Assessor(job, workers, Store(Memory(RUN_MEMORY)))
            found = assessor.try_sections(sections[start : start + 16], None, "Scanning")
            yield from (trial for trial in found if isinstance(trial, Trial))


def shortest_lives(job: Job, sections: Sequence[SectionDefinition]) -> dict[str, tuple[float, float]]:
    """Each material's shortest life in years in these sections, and its span."""
    lives: dict[str, tuple[float, float]] = {}
    for trial in _trials(job, sections):
        for group in (group for group in trial.structure.groups if not group.detail):
            damage = max(float(trial.damage[group.start : group.stop].max(initial=0)), 1e-300)
            found = (job.settings.design_life / YEAR / damage, trial.structure.span)
            lives[group.material] = min(lives.get(group.material, found), found)
    return lives


def with_auto_stations(job: Job) -> Job:
    with open_workers() as workers:
        return choose_stations(job, Assessor(job, workers, Store(Memory(RUN_MEMORY))))


def scan(job: Job, last: float) -> dict[str, tuple[float, float]]:
    assert job.blade is not None
    return shortest_lives(job, [job.blade.cut(round(span, 3)) for span in np.arange(0, last + 1e-6, STEP).tolist()])


def compare(seed: int, length: float, all_modes: bool) -> list[str]:
    job = with_auto_stations(read_job(random_job(seed, length, all_modes)))
    found, scanned = shortest_lives(job, list(job.sections.values())), scan(job, length)
    ratios = [f"{found[material][0] / scanned[material][0]:.2f}" for material in ("triax", "glass", "carbon", "db")]
    return [str(seed), f"0 to {length:.0f} m", "all" if all_modes else "fibre", str(len(job.sections)), *ratios]


def main() -> None:
    header = ["Seed", "Span", "Modes", "Stations", "Triax", "Glass", "Carbon", "Biax"]
    rows = [compare(*layup) for layup in LAYUPS]
    print_table("Shortest life by `stations: auto`, over that of a scan every 0.1 m", header, rows)
