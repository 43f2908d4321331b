"""The study of Castro et al. (2015) on our OpenFAST loads, and what each choice of method does to life."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common import REPOSITORY, print_table
from bladefatigue.analysis.loaded import load_section
from bladefatigue.analysis.structure import solve_structure
from bladefatigue.analysis.tally import DamageCounter, PointSet
from bladefatigue.common.arrays import Floats
from bladefatigue.common.layout import figure
from bladefatigue.common.units import YEAR
from bladefatigue.counting import Counting
from bladefatigue.fatigue import GAMMA_M0, Criterion, Factors
from bladefatigue.job.reading import read_job
from bladefatigue.lifetime import miner_sum
from bladefatigue.loads import Sampling, resample

JOBS = REPOSITORY / "configs" / "castro2015"
PICKS = 100
CLASSED_POINTS = 100  # of each material, the most damaged: fatpack counts one point at a time
RAYLEIGH_SCALE = 11.2827  # m/s, as the paper prints it

COLUMNS = {
    ("root", "triax"): "Root, triax",
    ("max_chord", "glass"): "10.25 m, glass",
    ("max_chord", "triax"): "Triax",
    ("max_chord", "db"): "DB",
    ("max_chord", "carbon"): "Carbon",
}
# Years: the root from the paper's Table 9, the others from its Table 10. Table 9's other column is the glass.
PAPER = {
    1: (8.2e8, 3.1, 2.5e2, 2.7e3, 1.4e5),
    2: (3.4e8, 0.63, 1.0e2, 3.6e3, 1.7e5),
    3: (1.5e8, 2.5, 2.4e2, 2.9e2, 4.6e4),
    4: (9.9e7, 4.9, 3.4e2, 5.0e1, 8.1e4),
    5: (1.6e8, 8.1, 5.7e2, 8.4e1, 1.4e5),
}

Part = tuple[str, Floats, Criterion]  # a column's section, unit stresses and criterion


def solve_blade(job: Path, model: str = "warping") -> list[Part]:
    plan = read_job(job)
    parts = {}
    for name, definition in plan.sections.items():
        structure = solve_structure(replace(definition, model=model), plan.materials, 1.0)
        target = load_section(structure, plan.stations[name], plan.materials)
        for group, criterion in zip(target.groups, target.criteria, strict=True):
            parts[name, group.material] = (name, target.unit_response[group.start : group.stop], criterion)
    return [parts[column] for column in COLUMNS]


class Case:
    """A job's loads, read once and then counted in several ways by the parts that `run` uses."""

    def __init__(self, job: Path) -> None:
        plan = read_job(job)
        self.load_set = plan.load_set
        self.sources = [replace(source, content=source.present_content()) for source in plan.load_set.sources]
        self.records = [replace(source, sampling=Sampling()).read(plan.stations) for source in self.sources]

    def damage(
        self,
        parts: Sequence[Part],
        sampling: Sampling | None = None,
        counting: Counting | None = None,
        weights: Floats | None = None,
    ) -> list[Floats]:
        """Lifetime damage at each part's points. What is not given is as the job says."""
        pairs = zip(self.sources, self.records, strict=True)
        records = [resample(record, sampling or source.sampling, source.checksum) for source, record in pairs]
        if weights is None:
            weights = self.load_set.weights(np.array([record.duration for record in records]))
        counting = counting or self.sources[0].counting
        tally = DamageCounter([PointSet(*part) for part in parts])
        by_file = [[damage for damage, _ in tally.count(record.loads, counting)] for record in records]
        return [miner_sum(weights, rows) for rows in zip(*by_file, strict=True)]

    def lives(self, damage: Sequence[Floats]) -> Floats:
        """Each part's shortest life, in years."""
        return self.load_set.service.design_life / YEAR / np.array([points.max() for points in damage])

    def weights_without_bin_width(self) -> Floats:
        """The paper's Eqs. 3 and 4 as printed: the Rayleigh density stands in for the bin's probability."""
        speed = np.array([source.wind for source in self.sources]) / RAYLEIGH_SCALE
        durations = np.array([record.duration for record in self.records])
        return self.load_set.service.design_life / durations * 2 / RAYLEIGH_SCALE * speed * np.exp(-(speed**2))


def picked_lives(case: Case, parts: Sequence[Part], residue: str, picks: int = PICKS) -> Floats:
    """(picks, columns): the job with `seed` 0, 1, 2 and so on."""
    samplings = (replace(case.sources[0].sampling, seed=seed) for seed in range(picks))
    return np.array([case.lives(case.damage(parts, sampling, Counting(residue=residue))) for sampling in samplings])


def choices(production: Case, mixed: Case, parts: Sequence[Part]) -> tuple[Floats, dict[str, Floats]]:
    """The lives with every sample counted exactly in DLC 1.2, and those with one choice changed."""
    whole = Sampling()
    exact = production.damage(parts, whole)
    worst = [
        (section, stress[np.argsort(damage)[-CLASSED_POINTS:]], criterion)
        for (section, stress, criterion), damage in zip(parts, exact, strict=True)
    ]
    milder = [
        (section, stress, replace(one, factors=Factors(one.factors.mean, one.factors.amplitude / GAMMA_M0)))
        for section, stress, one in parts
    ]
    changed = {
        "30 points a revolution": production.damage(parts, Sampling(points_per_revolution=30)),
        "Residue repeated, not half cycles": production.damage(parts, whole, Counting(residue="repeat")),
        "fatpack, no classes": production.damage(worst, whole, Counting("fatpack")),
        "fatpack, 64 classes": production.damage(worst, whole, Counting("fatpack", classes=64)),
        "fatpack, 64 classes and residue repeated": production.damage(worst, whole, Counting("fatpack", "repeat", 64)),
        "40 % of the time parked": mixed.damage(parts, whole),
        "Weights without a bin width": production.damage(parts, whole, weights=production.weights_without_bin_width()),
        "No γM0 on the amplitude": production.damage(milder, whole),
        "Plane sections, no warping": production.damage(solve_blade(JOBS / "case5.yaml", "plane_sections"), whole),
    }
    return production.lives(exact), {name: production.lives(damage) for name, damage in changed.items()}


def _row(label: str, values: Sequence[float] | Floats, digits: int = 3) -> list[str]:
    return [label, *(figure(value, digits) for value in values)]


def main() -> None:
    parts = solve_blade(JOBS / "case5.yaml")
    revolution, production, mixed = (Case(JOBS / f"{name}.yaml") for name in ("cases1_2", "cases3_4", "case5"))
    rows = []
    for case, numbers, ours in (
        (revolution, (1, 2), "cases 1 and 2"),
        (production, (3, 4), "case 3"),
        (mixed, (5,), "case 5"),
    ):
        rows += [_row(f"Paper, case {n} ({'FAST' if n <= 3 else 'HAWC2'})", PAPER[n], 2) for n in numbers]
        rows.append(_row(f"**Ours, {ours}** (OpenFAST)", case.lives(case.damage(parts))))
    print_table("Life in years, beside Tables 9 and 10 of Castro et al. (2015)", ["", *COLUMNS.values()], rows)

    exact, changed = choices(production, mixed, parts)
    rows = [_row("Baseline, years", exact), *(_row(name, lives / exact) for name, lives in changed.items())]
    print_table("Life over the baseline's, with one choice changed", ["", *COLUMNS.values()], rows)

    rows = []
    for residue, label in (("half", "Half cycles"), ("repeat", "Repeated")):
        ratios = picked_lives(revolution, parts, residue) / exact
        for name, share in (("least", 0), ("5 %", 5), ("median", 50), ("95 %", 95), ("greatest", 100)):
            rows.append(_row(f"{label}: {name}", np.percentile(ratios, share, axis=0)))
    rows += [_row(f"Paper: case {n} over case 3", np.divide(PAPER[n], PAPER[3]), 2) for n in (1, 2)]
    title = f"Life from one revolution a file over the baseline's, in {PICKS} picks"
    print_table(title, ["Residue and rank", *COLUMNS.values()], rows)
