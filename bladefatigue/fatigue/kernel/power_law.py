"""The sums of damage for diagrams whose life is a power of the amplitude. See `PowerLaw`, and `sums` for the call."""

import math

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import entry_point, inlined
from bladefatigue.counting.lanes import (
    WIDTH,
    Lanes,
    load,
    magnitude,
    multiply_add,
    smaller,
    spread,
    store,
    total,
    where,
)
from bladefatigue.counting.stages import turning_values
from bladefatigue.fatigue.diagrams import PowerLaw
from bladefatigue.fatigue.kernel.powers import exp2, log2, sum_of_powers
from bladefatigue.fatigue.kernel.sums import COMPRESSION, LIMITS, TENSION, CycleLimits, begin_sum, by_side, factored

_NEAR_STRENGTH = 1e-3  # of the allowed amplitudes at mean 0: below this, rounding begins to matter
_LINES = len(PowerLaw._fields)  # where the four `_range_lines` start among the constants of `whole_power_sum`


def whole_power_constants(law: PowerLaw, limits: CycleLimits) -> tuple[float, ...]:
    return (*law, *_range_lines(law, limits))


def _range_lines(law: PowerLaw, limits: CycleLimits) -> tuple[float, ...]:
    """The law with the safety factors and the residual stress worked in; NaN if it does not tell of static failure.

    The range that is allowed is min(a + b·s, c + d·s), where s is the sum of a cycle's two turning values.
    """
    if (law.right_slope == 0 and limits.tension < math.inf) or (limits.unsigned_mean and law.left < law.right):
        return (math.nan,) * 4
    left, left_slope = (law.right, law.right_slope) if limits.unsigned_mean else (law.left, law.left_slope)
    scale, per_mean = 2 / limits.amplitude_factor, limits.mean_factor / limits.amplitude_factor
    b, d = -law.right_slope * per_mean, left_slope * per_mean
    return law.right * scale + 2 * b * limits.residual, b, left * scale + 2 * d * limits.residual, d


@entry_point
def whole_power_sum(pairs: Floats, filled: int, constants: Floats, work: Floats, sums: Floats) -> None:
    """For Miner's rule with one whole m, by repeated squaring. Near a strength, it sums again with care."""
    limits, own = begin_sum(pairs, filled, constants), constants[LIMITS:]
    law, lines = _law(own), (own[_LINES], own[_LINES + 1], own[_LINES + 2], own[_LINES + 3])
    damage, least, failed = spread(0.0), spread(math.inf), 0
    for index in range(0, filled, 4 * WIDTH):
        range1, allowed1 = _ranges(pairs, index, lines)
        range2, allowed2 = _ranges(pairs, index + 2 * WIDTH, lines)
        least = smaller(least, smaller(allowed1, allowed2))
        damage = damage + sum_of_powers(range1 / allowed1, range2 / allowed2, int(law.m))
    if math.isnan(total(damage)) or least < _NEAR_STRENGTH * (lines[0] + lines[2]):
        damage = spread(0.0)
        for index in range(0, filled, 2 * WIDTH):
            amplitude, mean, failing = factored(pairs, index, limits)
            damage = damage + sum_of_powers(_ratio(amplitude, mean, law), spread(0.0), int(law.m))
            failed |= failing
    sums[TENSION] += math.inf if failed else total(damage) / law.cycles


@inlined
def _ranges(pairs: Floats, index: int, lines: tuple[float, float, float, float]) -> tuple[Lanes, Lanes]:
    """The ranges of eight cycles, and those that `_range_lines` allow."""
    (first, second), (a, b, c, d) = turning_values(pairs, index), lines
    return magnitude(first - second), smaller(multiply_add(first + second, b, a), multiply_add(first + second, d, c))


@entry_point
def power_sum(pairs: Floats, filled: int, constants: Floats, work: Floats, sums: Floats) -> None:
    """For any slopes and either rule. Each step is a loop of its own, so that successive vectors overlap."""
    limits, own = begin_sum(pairs, filled, constants), constants[LIMITS:]
    law, tension, compression, failed = _law(own), spread(0.0), spread(0.0), 0
    count, amplitudes, means, values = filled >> 1, work[0], work[1], work[2]
    for index in range(0, count, WIDTH):
        amplitude, mean, failing = factored(pairs, 2 * index, limits)
        store(amplitudes, index, amplitude)
        store(means, index, mean)
        store(values, index, _ratio(amplitude, mean, law))
        failed |= failing
    for index in range(0, count, WIDTH):
        ratio = load(values, index)
        store(values, index, where(ratio > 0.0, log2(ratio) * where(ratio < 1.0, law.m_below, law.m), -math.inf))
    for index in range(0, count, WIDTH):
        damage = exp2(load(values, index))
        above, below = by_side(damage, load(amplitudes, index), load(means, index), limits, rough=False)
        tension, compression = tension + above, compression + below
    sums[TENSION] += math.inf if failed else total(tension) / law.cycles
    sums[COMPRESSION] += total(compression) / law.cycles


@inlined
def _law(c: Floats) -> PowerLaw:
    return PowerLaw(c[0], c[1], c[2], c[3], c[4], c[5], c[6])


@inlined
def _ratio(amplitude: Lanes, mean: Lanes, law: PowerLaw) -> Lanes:
    """Amplitude over allowed amplitude.

    For a mean just short of a strength, rounding can leave `allowed` below zero; its magnitude is as good a value.
    """
    allowed = smaller(multiply_add(mean, -law.right_slope, law.right), multiply_add(mean, law.left_slope, law.left))
    return amplitude / magnitude(allowed)
