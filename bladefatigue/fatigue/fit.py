"""S-N curves and static strengths from coupon tests: the mean, and the value that 95 % survive at 95 % confidence.

Life is taken as log-normal about log10 N = m·(log10 A − log10 S), with the same scatter at every level S.
"""

import math
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.common.errors import InputError
from bladefatigue.fatigue.diagrams import Curve

SURVIVAL = 0.95
CONFIDENCE = 0.95
LEAST_COUPONS = 3
EXPONENTS = (1.0, 1000.0)  # the least and the greatest m of a usable curve
_LEAST_SPREAD = 1e-3  # of log10 S among the failures; less is one level, give or take rounding


@dataclass(frozen=True)
class CurveFit:
    mean: Curve
    characteristic: Curve
    scatter: float  # the standard deviation of log10 N
    m_error: float  # the standard error of m
    failures: int
    runouts: int


@dataclass(frozen=True)
class StrengthFit:
    """What too few tests, or too wide a scatter, leave unknown is NaN."""

    mean: float
    characteristic: float
    deviation: float
    coupons: int


def tolerance_factor(leverage: float, freedom: int) -> float:
    """The k for which estimate − k·s is a one-sided tolerance bound on a normal variable.

    `leverage` is the estimate's variance over the variable's: 1/n for a mean. s has `freedom` degrees of freedom.
    """
    from scipy import special

    root = math.sqrt(leverage)
    return root * float(special.nctdtrit(freedom, special.ndtri(SURVIVAL) / root, CONFIDENCE))


def fit_strength(values: Floats) -> StrengthFit:
    """From one or more static tests, taken as normally distributed."""
    count, mean = len(values), float(values.mean())
    if count < LEAST_COUPONS:
        return StrengthFit(mean, math.nan, math.nan, count)
    deviation = float(values.std(ddof=1))
    bound = mean - tolerance_factor(1 / count, count - 1) * deviation
    return StrengthFit(mean, bound if bound > 0 else math.nan, deviation, count)


def check_failures(log_levels: Floats) -> None:
    """Refuses failed coupons, given by log10 of their levels, that are too few or too alike to give a slope."""
    if len(log_levels) < LEAST_COUPONS:
        raise InputError(f"a curve needs {LEAST_COUPONS} failed coupons or more, and there are {len(log_levels)}")
    if np.ptp(log_levels) < _LEAST_SPREAD:
        raise InputError("the failed coupons were all tested at one level, which gives no slope")


def fit_curve(R: float, peak: Floats, cycles: Floats, runout: Bools) -> CurveFit:
    """The curve at one R from each coupon's peak absolute value and life. A run-out would have lasted longer.

    Without run-outs this is least squares of log N on log S; with them, maximum likelihood. The characteristic curve
    is the highest parallel line that keeps the tolerance bound at every level at which coupons failed. The bound is
    exact without run-outs. With them it counts only the failures as its sample.
    """
    failed = ~runout
    failures = int(failed.sum())
    check_failures(np.log10(peak[failed]))
    centre = float(np.log10(peak[failed]).mean())
    level, life = np.log10(peak) - centre, np.log10(cycles)
    spread = float(level[failed] @ level[failed])
    middle, slope = float(life[failed].mean()), float(level[failed] @ life[failed]) / spread
    residual = life - middle - slope * level
    deviation = math.sqrt(float(np.mean(residual[failed] ** 2)))
    if runout.any() and max(deviation, residual[runout].max()) > 1e-6:
        middle, slope, deviation = _censored(level, life, runout, (middle, slope, max(deviation, 0.05)))
    m = -slope
    if not EXPONENTS[0] <= m <= EXPONENTS[1]:
        raise InputError(f"life does not fall with the load as an S-N curve does (m = {m:.3g})")

    scatter = deviation * math.sqrt(failures / (failures - 2))
    leverage = 1 / failures + float(np.max(level[failed] ** 2)) / spread
    shift = tolerance_factor(leverage, failures - 2) * scatter
    mean, characteristic = (Curve(R, 10 ** (centre + log_life / m), m) for log_life in (middle, middle - shift))
    return CurveFit(mean, characteristic, scatter, scatter / math.sqrt(spread), failures, len(peak) - failures)


def _censored(level: Floats, life: Floats, runout: Bools, start: tuple[float, ...]) -> tuple[float, float, float]:
    """The intercept, slope and standard deviation of greatest likelihood."""
    from scipy import optimize, special

    scale = float(level[~runout].std())
    failures = np.count_nonzero(~runout)

    def cost(values: Floats) -> tuple[float, Floats]:
        middle, slope, log_deviation = values
        deviation = np.exp(log_deviation)
        z = (life - middle - slope * level / scale) / deviation
        log_density, log_survival = -0.5 * z**2 - 0.5 * math.log(2 * math.pi), special.log_ndtr(-z)
        pull = np.where(runout, np.exp(log_density - log_survival), z)  # −d(log likelihood)/dz
        gradient = [-pull.sum() / deviation, -(pull @ level) / scale / deviation, failures - pull @ z]
        return failures * log_deviation - np.where(runout, log_survival, log_density).sum(), np.array(gradient)

    with np.errstate(all="ignore"):
        first = [start[0], start[1] * scale, math.log(start[2])]
        found = optimize.minimize(cost, first, jac=True, method="BFGS", options={"gtol": 1e-9})
    deviation = float(np.exp(found.x[2]))
    if not np.abs(found.jac * [deviation, deviation, 1]).max() < 1e-4 * len(life):
        raise InputError("the fit with run-outs finds no best curve")
    return float(found.x[0]), float(found.x[1]) / scale, deviation
