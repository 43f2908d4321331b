"""Each diagram's prediction beside coupon tests under the WISPER and WISPERX load sequences.

The strengths and spectrum tests are short excerpts from, and the curves are least-squares fits to:
Nijssen, R.P.L., 'OptiDAT – fatigue of wind turbine materials database', regular updates via www.kc-wmc.nl.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from bladefatigue.common.arrays import Floats
from bladefatigue.common.layout import figure
from bladefatigue.counting import Cycles, rainflow
from bladefatigue.fatigue import (
    Criterion,
    Curve,
    Diagram,
    Factors,
    LinearGoodman,
    PiecewiseLinear,
    PlainCurve,
    ShiftedGoodman,
)
from validation.__main__ import SHARED

ZERO_LEVEL, TOP_LEVEL = 25, 64


@dataclass(frozen=True)
class Laminate:
    """Mean values in MPa."""

    tension: float
    compression: float
    curves: dict[float, tuple[float, float]]  # A and m, by R

    def diagrams(self) -> dict[str, Diagram]:
        curves = {R: Curve(R, A, m) for R, (A, m) in self.curves.items()}
        return {
            "piecewise linear": PiecewiseLinear(self.tension, self.compression, tuple(curves.values())),
            "linear Goodman": LinearGoodman(self.tension, self.compression, curves[-1]),
            "shifted Goodman, m = 10": ShiftedGoodman(self.tension, self.compression, 10),
            "plain curve of R = -1": PlainCurve(curves[-1].A, 1, curves[-1].m),
        }


# fmt: off
LAMINATES = {
    "MD2": Laminate(552.4, 459.7, {
        0.5: (861.7, 10.54), 0.1: (754.1, 10.13), -0.4: (870.8, 7.58), -1: (598.4, 8.42), -2.5: (703.8, 10.26),
        10: (475.8, 23.37), 2: (610.5, 29.69),
    }),
    "UD2": Laminate(828.2, 507.1, {0.1: (1288.0, 8.44), -1: (763.6, 9.29), 10: (1882.6, 6.92)}),
}
# Peak stress in MPa, and passes of the sequence to failure.
TESTS = {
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


def read_levels(shared: Path, name: str) -> Floats:
    return np.loadtxt(shared / "public" / "fatigue" / f"{name.lower()}.txt")


def spectrum(levels: Floats) -> Cycles:
    """The cycles of one pass of a repeated sequence at a peak stress of 1, with like cycles merged."""
    cycles = rainflow(levels - ZERO_LEVEL, "repeat")
    kinds, kind = np.unique([cycles.range, cycles.mean], axis=1, return_inverse=True)
    ranges, means = kinds / (TOP_LEVEL - ZERO_LEVEL)
    return Cycles(ranges, means, np.bincount(kind.ravel(), cycles.count))


def passes(diagram: Diagram, cycles: Cycles, peak: float) -> float:
    """Passes to failure by the Palmgren-Miner rule, with no safety factors."""
    lives = Criterion(diagram, Factors(1, 1)).cycles_to_failure(peak * cycles.range / 2, peak * cycles.mean)
    return float(1 / np.sum(cycles.count / lives))


def predicted_over_tested(laminate: str, sequence: str, cycles: Cycles) -> dict[str, Floats]:
    """By diagram, one ratio for each test."""
    return {
        name: np.array([passes(diagram, cycles, peak) / tested for peak, tested in TESTS[laminate, sequence]])
        for name, diagram in LAMINATES[laminate].diagrams().items()
    }


def main() -> None:
    if not (SHARED / "public").is_dir():
        return
    spectra = {name: spectrum(read_levels(SHARED, name)) for name in ("WISPER", "WISPERX")}
    rows = []
    for laminate, sequence in TESTS:
        ratios = predicted_over_tested(laminate, sequence, spectra[sequence])
        cells = (
            "{} ({} to {})".format(*(figure(x, 2) for x in (np.exp(np.log(own).mean()), own.min(), own.max())))
            for own in ratios.values()
        )
        rows.append([f"{laminate}, {sequence}", len(TESTS[laminate, sequence]), *cells])
    title = "Predicted over tested life under WISPER: geometric mean (least to greatest)"
    print_table(title, ["Laminate, sequence", "Tests", *ratios], rows)
    print("\nTests: Nijssen, R.P.L., 'OptiDAT – fatigue of wind turbine materials database', www.kc-wmc.nl.")
