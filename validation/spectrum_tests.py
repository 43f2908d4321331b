"""Coupons under spectrum and block loads, and the constant-amplitude and static tests of the same laminates.

DD16 and DD16N are from the SNL/MSU/DOE Composite Material Fatigue Database v29.0. For MD2 and UD2, the strengths and
spectrum tests are short excerpts from, and the curves are least-squares fits to:
Nijssen, R.P.L., 'OptiDAT – fatigue of wind turbine materials database', regular updates via www.kc-wmc.nl.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from bladefatigue.common.arrays import Floats
from bladefatigue.counting import rainflow
from bladefatigue.fatigue import Criterion
from bladefatigue.fatigue.diagrams import cycle_of

ZERO_LEVEL = 25  # of WISPER's 64
STATIC_VARIATION = 0.06  # assumed for MD2 and UD2, of which only the mean strengths are at hand

# fmt: off
# Xt and Xc, and by R the curve's A, m, coupons and standard deviation of log10 N; in MPa.
_OPTIDAT_CURVES = {
    "MD2": (552.4, 459.7, {
        0.5: (861.7, 10.54, 15, 0.38), 0.1: (754.1, 10.13, 28, 0.22), -0.4: (870.8, 7.58, 28, 0.45),
        -1: (598.4, 8.42, 22, 0.67), -2.5: (703.8, 10.26, 5, 0.82), 10: (475.8, 23.37, 33, 0.65),
        2: (610.5, 29.69, 6, 0.43),
    }),
    "UD2": (828.2, 507.1, {0.1: (1288.0, 8.44, 47, 0.32), -1: (763.6, 9.29, 146, 0.51), 10: (1882.6, 6.92, 40, 0.99)}),
}
# Peak stress in MPa, and passes of the sequence to failure.
_OPTIDAT_SPECTRA = {
    ("MD2", "WISPER"): [
        (248.9, 86.2), (262.7, 38.0), (267.2, 53.2), (280.9, 92.6), (282.8, 6.13), (284.5, 73.1), (286.4, 7.28),
        (322.1, 3.64), (325.0, 16.7), (330.0, 1.25), (334.7, 1.43), (354.6, 6.53), (355.0, 3.47), (355.1, 6.22),
        (356.2, 4.21),
    ],
    ("MD2", "WISPERX"): [
        (246.3, 225), (247.2, 251), (249.3, 163), (273.1, 19.3), (277.0, 21.4), (279.7, 17.2), (287.4, 12.4),
        (287.5, 11.0), (289.8, 9.30), (322.7, 4.99), (324.4, 5.36), (363.6, 2.45), (367.0, 1.30),
    ],
    ("UD2", "WISPER"): [
        (342.8, 65.9), (349.8, 42.0), (355.5, 86.4), (356.8, 83.1), (357.7, 69.1), (365.0, 36.0), (371.1, 30.5),
        (374.7, 25.0), (376.1, 24.0), (378.9, 46.6), (379.2, 60.1), (381.0, 30.1), (443.2, 11.3), (444.3, 11.0),
        (446.7, 10.9), (466.8, 8.16), (469.9, 2.82), (470.1, 3.86),
    ],
}
# fmt: on


@dataclass(frozen=True, eq=False)
class Test:
    """The cycles that one coupon bore until it failed, in Pa."""

    laminate: str
    group: str
    is_spectrum: bool
    amplitude: Floats
    mean: Floats
    count: Floats
    is_two_step: bool = False  # one block, and then another until failure

    def damage(self, criterion: Criterion) -> float:
        """At failure. Its inverse is predicted over tested life."""
        sums = np.array(criterion.sums(self.amplitude, self.mean, self.count))
        if criterion.strength_loss is None:
            return float(sums[0])
        peaks = criterion.peaks(self.mean - self.amplitude, self.mean + self.amplitude)
        top = (peaks[1:] if self.is_two_step else peaks).max(axis=0)  # the first of two steps does not return
        damage = float(criterion.strength_loss.damage_by_side(np.where(top > 0, sums, 0), top).max())
        if not self.is_two_step:
            return damage
        first = replace(self, amplitude=self.amplitude[:1], mean=self.mean[:1], count=self.count[:1], is_two_step=False)
        return max(damage, first.damage(criterion))


def coupons(shared: Path) -> pd.DataFrame:
    """The constant-amplitude and static tests of all four laminates, as a table for `fit`."""
    folder = shared / "public/fatigue/snl_variable_amplitude"
    constant, static = (pd.read_csv(folder / f"snl_{name}.csv") for name in ("constant", "static"))
    rows = [*constant[["material", "R", "peak_mpa", "cycles", "runout"]].itertuples(index=False)]
    rows += [(name, "static", value, 1, 0) for name, value in zip(static.material, static.strength_mpa, strict=True)]
    for name, (tension, compression, curves) in _OPTIDAT_CURVES.items():
        for strength in (tension, -compression):
            rows += [(name, "static", value, 1, 0) for value in strength * (1 + STATIC_VARIATION * _scatter(20, 1))]
        for R, (A, m, count, deviation) in curves.items():
            mean, amplitude = cycle_of(R)
            highest = min(
                A * 1e3 ** (-1 / m), 0.9 / max((mean + amplitude) / tension, (amplitude - mean) / compression)
            )
            peaks = np.geomspace(highest, A * 2e6 ** (-1 / m), count)
            lives = (A / peaks) ** m * 10 ** (deviation * _scatter(count, 2))
            rows += [(name, R, peak, life, 0) for peak, life in zip(peaks, lives, strict=True)]
    return pd.DataFrame(rows, columns=["material", "R", "peak stress [MPa]", "cycles", "runout"])


def _scatter(count: int, terms: int) -> Floats:
    """Residuals with a standard deviation of 1, which leave a fitted constant (1 term) or line (2 terms) as it is.

    With them, stand-ins for the coupons of MD2 and UD2 give back the known curve and scatter at each R.
    """
    steps, signs = np.arange(count), (-1.0) ** np.arange(count)
    residuals = signs - np.polyval(np.polyfit(steps, signs, terms - 1), steps)
    return residuals / residuals.std(ddof=terms)


def _one_pass(signal: Floats) -> Floats:
    """Rows of amplitude, mean and count of a repeated sequence with a peak of 1 MPa, with like cycles merged."""
    cycles = rainflow(signal / signal.max() * 1e6, "repeat")
    kinds, kind = np.unique(np.round([cycles.range / 2, cycles.mean]), axis=1, return_inverse=True)
    return np.vstack([kinds, np.bincount(kind.ravel(), cycles.count)])


def all_tests(shared: Path) -> list[Test]:
    """Without run-outs, lives under one pass, and coupons that failed in the first of two blocks."""
    folder, own = shared / "public/fatigue", shared / "public/fatigue/snl_variable_amplitude"
    passes = {
        name: _one_pass(np.loadtxt(folder / f"{name.lower()}.txt") - ZERO_LEVEL) for name in ("WISPER", "WISPERX")
    }
    passes |= {name: _one_pass(np.loadtxt(own / f"{name.lower()}.txt")) for name in ("Wispk", "WisxR01")}
    snl = pd.read_csv(own / "snl_spectrum.csv").query("scored == 1")
    spectra = [*snl[["material", "sequence", "peak_mpa", "passes"]].itertuples(index=False)]
    spectra += [(*key, *row) for key, rows in _OPTIDAT_SPECTRA.items() for row in rows]
    tests = [
        Test(name, f"{name}, {sequence}", True, *passes[sequence] * [[peak], [peak], [count]])
        for name, sequence, peak, count in spectra
    ]
    for row in pd.read_csv(own / "snl_blocks.csv").query("scored == 1").itertuples():
        mean, amplitude = np.transpose([cycle_of(row.R1), cycle_of(row.R2)]) * [row.peak1_mpa, row.peak2_mpa] * 1e6
        group = f"{row.material}, " + (f"blocks at R = {row.R1:g}" if row.kind == "repeated" else "two steps")
        count = np.array([row.cycles1, row.cycles2])
        tests.append(Test(row.material, group, False, amplitude, mean, count, row.kind == "two-step"))
    return tests
