"""The sums of damage for diagrams whose life is a power of the amplitude. See `PowerLaw`, and `sums` for the call."""

import math

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import entry_point, inlined
from bladefatigue.counting.lanes import WIDTH, Lanes, magnitude, multiply_add, smaller, spread, total, where
from bladefatigue.fatigue.diagrams import PowerLaw
from bladefatigue.fatigue.kernel.powers import exp2, log2, sum_of_powers
from bladefatigue.fatigue.kernel.sums import COMPRESSION, LIMITS, TENSION, begin_sum, by_side, factored


@entry_point
def whole_power_sum(pairs: Floats, filled: int, constants: Floats, work: Floats, sums: Floats) -> None:
    """For Miner's rule with one whole m, by repeated squaring."""
    limits, own = begin_sum(pairs, filled, constants), constants[LIMITS:]
    law, damage, failed = _law(own), spread(0.0), 0
    for index in range(0, filled, 4 * WIDTH):
        amplitude, mean, failing = factored(pairs, index, limits)
        first = _ratio(amplitude, mean, law)
        amplitude, mean, also_failing = factored(pairs, index + 2 * WIDTH, limits)
        damage = damage + sum_of_powers(first, _ratio(amplitude, mean, law), int(law.m))
        failed |= failing | also_failing
    sums[TENSION] += math.inf if failed else total(damage) / law.cycles


@entry_point
def power_sum(pairs: Floats, filled: int, constants: Floats, work: Floats, sums: Floats) -> None:
    """For any slopes and either rule."""
    limits, own = begin_sum(pairs, filled, constants), constants[LIMITS:]
    law, tension, compression, failed = _law(own), spread(0.0), spread(0.0), 0
    for index in range(0, filled, 2 * WIDTH):
        amplitude, mean, failing = factored(pairs, index, limits)
        ratio = _ratio(amplitude, mean, law)
        damage = where(ratio > 0.0, exp2(log2(ratio) * where(ratio < 1.0, law.m_below, law.m)), 0.0)
        above, below = by_side(damage, amplitude, mean, limits)
        tension, compression, failed = tension + above, compression + below, failed | failing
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
