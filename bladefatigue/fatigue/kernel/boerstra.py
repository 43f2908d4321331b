"""Boerstra's diagram on the fast path. See `fatigue.boerstra` for the formula, and `screening` for the two stages."""

import math
from typing import NamedTuple

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import entry_point, inlined, stage
from bladefatigue.counting.lanes import (
    WIDTH,
    Lanes,
    delayed,
    first_lanes,
    larger,
    load,
    magnitude,
    smaller,
    spread,
    store,
    where,
)
from bladefatigue.fatigue.boerstra import Boerstra
from bladefatigue.fatigue.kernel.powers import exp2, log2, rough_log2
from bladefatigue.fatigue.kernel.screening import AMPLITUDES, LOG_LIVES, MEANS, keep_cycles, screened_sum


class BoerstraConstants(NamedTuple):
    tension: float
    compression: float
    alpha_tension: float
    alpha_compression: float
    amplitude: float
    log_cycles: float  # to base 2
    m: float
    slope_rate: float  # the slope is m·2^(slope_rate·mean)


def boerstra_constants(d: Boerstra) -> BoerstraConstants:
    rate = -1 / (math.log(2) * d.D) if d.D else 0.0
    alphas = d.alpha_tension, d.alpha_compression
    return BoerstraConstants(d.tension, d.compression, *alphas, d.amplitude, math.log2(d.cycles), d.m, rate)


@inlined
def _named(c: Floats) -> BoerstraConstants:
    return BoerstraConstants(c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7])


@inlined
def _at_mean(mean: Lanes, diagram: BoerstraConstants) -> tuple[Lanes, Lanes]:
    """`Boerstra.reference_amplitude` and `Boerstra.slope`."""
    below = mean < 0.0
    share = magnitude(mean) * where(below, 1 / diagram.compression, 1 / diagram.tension)
    used = exp2(log2(share) * where(below, diagram.alpha_compression, diagram.alpha_tension))
    return larger(1.0 - used, 0.0) * diagram.amplitude, exp2(mean * diagram.slope_rate) * diagram.m


@stage
def _solve(start: int, stop: int, constants: Floats, work: Floats) -> bool:
    diagram = _named(constants)
    for index in range(0, stop - start, WIDTH):
        amplitude = load(work[AMPLITUDES], start + index)
        reference, slope = _at_mean(load(work[MEANS], start + index), diagram)
        real = first_lanes(stop - start - index) & (amplitude > 0.0)
        log_life = rough_log2(reference / amplitude) * slope + diagram.log_cycles
        store(work[LOG_LIVES], index, where(real, log_life, math.inf))
    return True


@stage
def _screen(count: int, life: float, constants: Floats, work: Floats) -> int:
    """Keeps the cycles above one amplitude, which outlasts `life` at every mean that the cycles have.

    The amplitude of a life is a product of two terms, and each of them is least at the lowest or the highest mean.
    """
    diagram, amplitudes, means = _named(constants), work[AMPLITUDES], work[MEANS]
    lowest = highest = spread(means[0])
    for index in range(0, count, WIDTH):
        mean = where(first_lanes(count - index), load(means, index), lowest)
        lowest, highest = smaller(lowest, mean), larger(highest, mean)
    for _ in range(WIDTH - 1):
        lowest, highest = smaller(lowest, delayed(lowest, lowest)), larger(highest, delayed(highest, highest))
    reference, slope = _at_mean(where(0x55, lowest, highest), diagram)  # the two ends, in neighbouring lanes
    decay = exp2((diagram.log_cycles - log2(spread(life))) / slope)
    harmless = smaller(reference, delayed(reference, reference)) * smaller(decay, delayed(decay, decay))
    return keep_cycles(count, amplitudes, harmless, work)


_sum = screened_sum(_solve, _screen)


@entry_point
def boerstra_sum(pairs: Floats, filled: int, constants: Floats, work: Floats, sums: Floats) -> None:
    _sum(pairs, filled, constants, work, sums)
