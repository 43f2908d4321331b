"""Each life model beside coupon tests under load spectra and blocks, fitted to constant-amplitude and static tests."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import print_table
from bladefatigue.api.fit import fit
from bladefatigue.common.layout import figure
from bladefatigue.common.yamlfile import Place
from bladefatigue.coupons import FitOptions, fit_table
from bladefatigue.coupons.diagrams import BEST_LOSS
from bladefatigue.fatigue import Criterion, Factors, ShiftedGoodman, StrengthLoss, gl_factors
from bladefatigue.fatigue.diagrams import cycle_of
from bladefatigue.fatigue.fit_boerstra import UNTESTED_ALPHA
from bladefatigue.fatigue.schemes import DNV_LAMINATE, IEC_LAMINATE, product
from bladefatigue.job.inputs.materials import resolve_alone
from validation.files import shared_folder
from validation.spectrum_tests import Test, all_tests, coupons

Model = Mapping[str, Criterion]  # by laminate

EXPONENTS = (math.inf, 2, 1, 0.5, 1 / 3, 0.25, 0.2, 1 / 6)  # those tried for `best`
CARBON_STRENGTH = 1.5e9  # Pa: no glass laminate of the database is as strong
FEWER_RATIOS = ((0.1,), (-1,), (0.1, -1), (0.1, -1, 10))


def fitted(table: pd.DataFrame, diagram: str, values: str = "mean") -> Model:
    """What a job would make of the blocks that `fit` prints, without safety factors."""
    with warnings.catch_warnings(action="ignore"):
        materials = fit(table, diagram=diagram, values=values)
    for material in materials.values():
        material["fatigue"]["factors"] = {"mean": 1, "amplitude": 1}
    return {name: resolve_alone(one, Place.of_mapping(name))[0][0].criterion for name, one in materials.items()}


def changed(model: Model, **changes: Any) -> Model:
    return {name: replace(criterion, **changes) for name, criterion in model.items()}


def models(table: pd.DataFrame, values: str = "mean") -> dict[str, Model]:
    piecewise, boerstra = fitted(table, "piecewise_linear", values), fitted(table, "boerstra", values)
    shifted = {
        name: replace(one, diagram=ShiftedGoodman(one.diagram.tension, one.diagram.compression, 10))
        for name, one in piecewise.items()
    }
    return {
        "shifted Goodman, m = 10": shifted,
        "linear Goodman": fitted(table, "linear_goodman", values),
        "piecewise linear": piecewise,
        "Boerstra": boerstra,
        "piecewise, C = 1": changed(piecewise, strength_loss=StrengthLoss(1, 1)),
        "Boerstra, C = 1": changed(boerstra, strength_loss=StrengthLoss(1, 1)),
        "best": fitted(table, "best", values),
    }


def log_ratios(model: Model, tests: list[Test]) -> pd.Series:
    """log10 of predicted over tested life, for each test."""
    return -np.log10(pd.Series([test.damage(model[test.laminate]) for test in tests]))


def score(logs: pd.Series) -> tuple[float, float]:
    """The geometric mean of predicted over tested life, and the percentage of tests within a factor of 3."""
    return float(10 ** logs.mean()), float(100 * (logs.abs() <= math.log10(3)).mean())


def _cell(logs: pd.Series) -> str:
    mean, within = score(logs)
    return f"{figure(mean, 2)} ({within:.0f})"


def _groups(tests: list[Test]) -> dict[str, np.ndarray]:
    """The tests of each row of a table."""
    names, spectrum = np.array([test.group for test in tests]), np.array([test.is_spectrum for test in tests])
    rows = {str(name): names == name for name in dict.fromkeys(names[spectrum])} | {"**All spectra**": spectrum}
    return rows | {str(name): names == name for name in dict.fromkeys(names[~spectrum])} | {"**All**": names != ""}


def _print_scores(title: str, by_model: Mapping[str, pd.Series], tests: list[Test]) -> None:
    rows = [
        [name, chosen.sum(), *(_cell(logs[chosen]) for logs in by_model.values())]
        for name, chosen in _groups(tests).items()
    ]
    print_table(f"{title}: geometric mean (percentage within a factor of 3)", ["Tests", "Number", *by_model], rows)


def cross_validation(best: Model, tests: list[Test]) -> tuple[dict[str, float], pd.Series]:
    """Each laminate predicted with the C that suits the spectrum tests of the others best.

    Returns those C, and under "all" that of all laminates; and the log ratios of all tests. The two batches of DD16
    count as one laminate. A C is judged by the mean square of the log ratios, with every group weighing the same.
    """
    logs = pd.DataFrame({C: log_ratios(changed(best, strength_loss=StrengthLoss(C)), tests) for C in EXPONENTS})
    laminates, groups = np.array([[test.laminate.removesuffix("N"), test.group] for test in tests]).T
    spectrum = np.array([test.is_spectrum for test in tests])

    def chosen(among: np.ndarray) -> float:
        return float((logs[among] ** 2).groupby(groups[among]).mean().mean().idxmin())

    exponents = {str(name): chosen(spectrum & (laminates != name)) for name in dict.fromkeys(laminates)}
    held_out = pd.Series([logs.at[number, exponents[name]] for number, name in enumerate(laminates)])
    return exponents | {"all": chosen(spectrum)}, held_out


def tension_alphas(table: pd.DataFrame, sheets: Path) -> list[float]:
    """For each laminate with glass, the α that takes its curve at R = −1 to its coupons at R = 0.1."""
    sources = [table, *(sheets / f"{name}.tsv" for name in ("biax", "multidirectional", "uni"))]
    alphas = []
    for laminate in (one.laminate for source in sources for one in fit_table(source, FitOptions())[0]):
        curves = {fit.mean.R: fit.mean for fit in laminate.curves if fit.failures >= 6}
        if {-1, 0.1} <= curves.keys() and laminate.tension and laminate.tension.mean < CARBON_STRENGTH:
            peak, cycles = np.array([(c.peak, c.cycles) for c in laminate.coupons if c.R == 0.1 and not c.runout]).T
            mean, amplitude = np.multiply.outer(cycle_of(0.1), peak)
            used = 1 - amplitude / (curves[-1].A * cycles ** (-1 / curves[-1].m))
            alphas.append(float(np.median(np.log(used[used > 0]) / np.log(mean[used > 0] / laminate.tension.mean))))
    return alphas


def least_factors(curves: str) -> dict[str, Factors]:
    """The least that each scheme allows for an epoxy laminate whose diagram rests on such `curves`."""
    facts = {"manufacture": "validated", "curves": curves}
    tested = {"ageing": "tested", "temperature": "tested", "strain_model": "blade_test"}
    return {
        "no factors": Factors(1, 1),
        "IEC 61400-5": product(IEC_LAMINATE.partial_factors(facts | tested)),
        "DNV-ST-0376": product(DNV_LAMINATE.partial_factors(facts | {"resin": "epoxy"})),
        "GL 2010": gl_factors(C1a=1.35, C2a=1.1, C3a=1.1, C4a=1.0, C2b=1.1, C3b=1.0, C4b=1.0, C5b=1.0),
    }


def early_failures(model: Model, factors: Factors, tests: list[Test]) -> int:
    """The coupons that failed before the life that this model and these factors allow them."""
    factored = changed(model, factors=factors)
    return sum(test.damage(factored[test.laminate]) < 1 for test in tests)


def main() -> None:
    if not (shared_folder() / "public").is_dir():
        return
    table, tests = coupons(shared_folder()), all_tests(shared_folder())
    mean = models(table)
    exponents, held_out = cross_validation(mean["best"], tests)
    scores = {name: log_ratios(model, tests) for name, model in mean.items()}
    _print_scores("Predicted over tested life", scores | {"best, C from the others": held_out}, tests)
    listed = ", ".join(f"{name} {C:.3g}" for name, C in exponents.items())
    print(f"\n`best` has C = {BEST_LOSS.tension:g}. The C chosen with each laminate left out, and from all: {listed}.")
    alphas = tension_alphas(table, shared_folder() / "public/fatigue/snl_sheets")
    median = f"The median of {len(alphas)} laminates is {np.median(alphas):.2f}."
    print(f"Its α in tension, where untested, is {UNTESTED_ALPHA}. {median}")

    fewer = {
        "R = " + ", ".join(map(str, ratios)): log_ratios(
            fitted(table[table.R.isin(["static", *ratios])], "best"), tests
        )
        for ratios in FEWER_RATIOS
    }
    tension_only = table[(table.R != "static") | (table["peak stress [MPa]"] > 0)]
    _print_scores(
        "`best` from fewer coupons", fewer | {"no Xc": log_ratios(fitted(tension_only, "best"), tests)}, tests
    )

    rows = []
    for name, model in models(table, "characteristic").items():
        curves = {"shifted": "assumed_slope", "linear": "measured_slope"}.get(name.split()[0], "full_diagram")
        rows.append([name, *(early_failures(model, factors, tests) for factors in least_factors(curves).values())])
    title = f"Coupons of {len(tests)} that failed before their design life: characteristic values, the least factors"
    print_table(title, ["Model", *least_factors("full_diagram")], rows)
    print(
        "\nDD16: SNL/MSU/DOE Composite Material Fatigue Database v29.0. "
        "MD2 and UD2: Nijssen, R.P.L., 'OptiDAT – fatigue of wind turbine materials database', www.kc-wmc.nl."
    )
