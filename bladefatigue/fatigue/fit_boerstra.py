"""Boerstra's diagram from coupons at any R: the mean diagram, and a characteristic one that lies below it everywhere.

All coupons are fitted at once, by least squares of log10 N, or by maximum likelihood where there are run-outs. Coupons
at one or two R leave some of the six parameters free, so a weak pull holds each near a plain value.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.common.errors import InputError
from bladefatigue.fatigue.boerstra import Boerstra
from bladefatigue.fatigue.diagrams import cycle_of
from bladefatigue.fatigue.fit import EXPONENTS, check_failures, tolerance_factor

UNTESTED_ALPHA = 0.75
"""α in tension where no coupon has a tensile mean: just below the median of the public glass laminates.

That is from their constant-amplitude tests. A straight line to the strength (α = 1) gives most of those laminates
several times their tested life at R = 0.1.
"""

_ALPHAS = 0.2, 5.0
_LOG_CYCLES = 0.0, 8.0
_SLOPE_RATES = 0.01, 4.0  # of strength over D; below the first, the slope is taken as constant
_PULLS = np.array([0.0, 0.0, 0.3, 1.0, 1.0, 0.1])  # on the parameters of `diagram`, as residuals in log10 N
_OWN_SCATTER = 6  # an R with this many failures is given a tolerance bound of its own


@dataclass(frozen=True)
class BoerstraFit:
    mean: Boerstra
    characteristic: Boerstra
    scatter: float  # the standard deviation of log10 N about the mean diagram


def fit_boerstra(
    R: Floats,
    peak: Floats,
    cycles: Floats,
    runout: Bools,
    strengths: tuple[float, float],
    characteristic_strengths: tuple[float, float],
) -> BoerstraFit:
    """From each coupon's R, peak absolute value and life, and the strengths in tension and compression."""
    from scipy import optimize, special

    mean, amplitude = (peak[:, None] * np.array([cycle_of(one) for one in R])).T
    inside = (mean < 0.98 * strengths[0]) & (mean > -0.98 * strengths[1])  # the diagram gives the others no life
    R, mean, amplitude, life, runout = (values[inside] for values in (R, mean, amplitude, np.log10(cycles), runout))
    check_failures(np.log10(amplitude[~runout]))
    if np.ptp(life[~runout]) == 0:
        raise InputError("all coupons have the same life, which gives no slope")
    tension, compression = strengths

    def diagram(parameters: Floats) -> Boerstra:
        log_amplitude, log_m, rate, log_alpha_tension, log_alpha_compression, log_cycles = parameters.tolist()
        shape = math.exp(log_m), math.exp(log_alpha_tension), math.exp(log_alpha_compression)
        D = tension / rate if rate > 0 else None
        return Boerstra(*strengths, tension * math.exp(log_amplitude), 10**log_cycles, *shape, D)

    def residuals(parameters: Floats, scatter: float) -> Floats:
        """Their squares sum to the negative log likelihood, and a run-out's is 0 if it is far short of its life."""
        excess = life - _log_life(diagram(parameters), amplitude, mean)
        censored = scatter * np.sqrt(-2 * special.log_ndtr(-excess / scatter))
        return np.concatenate([np.where(runout, censored, excess), _PULLS * (parameters - plain)])

    alpha = 1.0 if (mean > 0.2 * amplitude).any() else UNTESTED_ALPHA
    plain = np.array([math.log(amplitude.max() / tension), math.log(10), 0.0, math.log(alpha), 0.0, 3.0])
    lower = [-8.0, math.log(EXPONENTS[0]), 0.0, *[math.log(_ALPHAS[0])] * 2, _LOG_CYCLES[0]]
    steepest = _SLOPE_RATES[1] * tension / max(tension, compression)
    upper = [3.0, math.log(EXPONENTS[1]), steepest, *[math.log(_ALPHAS[1])] * 2, _LOG_CYCLES[1]]
    failures = int((~runout).sum())
    freedom = max(1, failures - min(6, 2 * len(set(R[~runout].tolist()))))
    parameters, scatter = np.clip(plain + np.array([0, 0, 0.05, 0, 0, 0]), lower, upper), 0.3
    for _ in range(4 if runout.any() else 1):
        parameters = optimize.least_squares(residuals, parameters, bounds=(lower, upper), args=(scatter,)).x
        excess = life - _log_life(diagram(parameters), amplitude, mean)
        scatter = max(1e-3, math.sqrt(float(np.sum(excess[~runout] ** 2)) / freedom))
    if parameters[1] < math.log(1.01 * EXPONENTS[0]):
        raise InputError("life does not fall with the load as an S-N curve does")
    fitted = diagram(np.where((np.arange(6) == 2) & (parameters < _SLOPE_RATES[0]), 0.0, parameters))

    R, mean, amplitude, life = (values[~runout] for values in (R, mean, amplitude, life))
    pooled = tolerance_factor(2 * (failures - freedom) / failures, freedom) * scatter
    bound = _log_life(fitted, amplitude, mean) - pooled
    for ratio in set(R.tolist()):
        if (count := int((own := ratio == R).sum())) >= _OWN_SCATTER:
            excess = life[own] - _log_life(fitted, amplitude[own], mean[own])
            bound[own] += pooled + min(0.0, excess.mean()) - tolerance_factor(4 / count, count - 2) * excess.std(ddof=2)
    tension, compression = characteristic_strengths
    characteristic = replace(_lowered(fitted, amplitude, mean, bound), tension=tension, compression=compression)
    return BoerstraFit(fitted, characteristic, scatter)


def _log_life(diagram: Boerstra, amplitude: Floats, mean: Floats) -> Floats:
    margin = np.maximum(diagram.reference_amplitude(mean), 1e-300)
    return math.log10(diagram.cycles) + diagram.slope(mean) * np.log10(margin / amplitude)


def _lowered(diagram: Boerstra, amplitude: Floats, mean: Floats, bound: Floats) -> Boerstra:
    """The diagram lowered until log10 N is at most `bound` at every coupon.

    Only `cycles` and the two α fall, each of which shortens every life. So the result lies below the given diagram.
    """
    from scipy import optimize

    def lowered(steps: Floats) -> Boerstra:
        cycles, alpha_tension, alpha_compression = (10**-steps).tolist()
        return replace(
            diagram,
            cycles=diagram.cycles * cycles,
            alpha_tension=diagram.alpha_tension * alpha_tension,
            alpha_compression=diagram.alpha_compression * alpha_compression,
        )

    def residuals(steps: Floats) -> Floats:
        """Lying above the bound costs far more than lying below it."""
        above = _log_life(lowered(steps), amplitude, mean) - bound
        return np.concatenate([np.where(above > 0, 10 * above, above), 3 * steps[1:]])

    steps = optimize.least_squares(residuals, [0.5, 0.01, 0.01], bounds=(0.0, [30.0, 0.7, 0.7])).x
    steps[0] += max(0.0, float(np.max(_log_life(lowered(steps), amplitude, mean) - bound)))
    return lowered(steps)
