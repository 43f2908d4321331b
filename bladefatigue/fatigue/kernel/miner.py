"""The Palmgren-Miner sum over a list of cycles, eight at a time."""

import math
from functools import lru_cache

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import stage
from bladefatigue.counting.lanes import (
    WIDTH,
    load,
    magnitude,
    multiply_add,
    smaller,
    spread,
    store,
    total,
    where,
)
from bladefatigue.counting.stages import load_pairs
from bladefatigue.fatigue.criterion import Criterion
from bladefatigue.fatigue.diagrams import PowerLaw, PowerLawDiagram
from bladefatigue.fatigue.kernel.powers import exp2, log2, whole_power
from bladefatigue.fatigue.kernel.sectors import piecewise_sum, sector_table
from bladefatigue.fatigue.piecewise import PiecewiseLinear

WORK_ROWS = 7
"""The rows of `work`: factored amplitudes, factored means, and five for `piecewise_sum`."""

Packed = tuple[tuple[float, ...], tuple[float, ...], Floats]


@lru_cache(maxsize=256)
def pack(criterion: Criterion) -> Packed:
    """A criterion as the kernel takes it: its factors and strengths, then a power law or else a table of sectors."""
    diagram, factors = criterion.diagram, criterion.factors
    strengths = diagram.tension or math.inf, diagram.compression or math.inf
    limits = tuple(map(float, (factors.amplitude, factors.mean, criterion.unsigned_mean, *strengths)))
    if isinstance(diagram, PiecewiseLinear):
        return limits, (0.0,) * len(PowerLaw._fields), sector_table(diagram)
    assert isinstance(diagram, PowerLawDiagram)
    return limits, tuple(map(float, diagram.law)), np.empty((0, 0))


@stage
def miner_sum(pairs: Floats, filled: int, packed: Packed, work: Floats) -> float:
    """The sum of 1/N over the cycles in `pairs`; infinite on static failure."""
    (amplitude_factor, mean_factor, unsigned, tension, compression), law, sectors = packed
    amplitudes, means = work[0], work[1]
    failed = 0
    for index in range(0, filled, 2 * WIDTH):
        cycle_range, mean, real = load_pairs(pairs, index, filled)
        mean = where(real, (magnitude(mean) if unsigned else mean) * mean_factor, 0.0)
        failed |= (mean >= tension) | (spread(-compression) >= mean)
        store(amplitudes, index >> 1, where(real, cycle_range * (0.5 * amplitude_factor), 0.0))
        store(means, index >> 1, mean)
    if failed:
        return math.inf
    if len(sectors):
        return piecewise_sum(filled >> 1, sectors, work)
    return _power_law_sum(amplitudes, means, filled >> 1, law)


@stage
def _power_law_sum(amplitudes: Floats, means: Floats, count: int, law: tuple[float, ...]) -> float:
    """See `PowerLaw`. The last vector is padded with cycles of no amplitude.

    For a mean just short of a strength, rounding can leave `allowed` below zero; its magnitude is as good a value.
    """
    right, right_slope, left, left_slope, m, m_below, cycles = law
    whole = int(m) if m == m_below and m == math.floor(m) and m <= 1024 else 0
    damage = spread(0.0)
    for index in range(0, count, WIDTH):
        mean = load(means, index)
        allowed = smaller(multiply_add(mean, -right_slope, right), multiply_add(mean, left_slope, left))
        ratio = load(amplitudes, index) / magnitude(allowed)
        if whole:
            damage = damage + whole_power(ratio, whole)
        else:
            damage = damage + where(ratio > 0.0, exp2(log2(ratio) * where(ratio < 1.0, m_below, m)), 0.0)
    return total(damage) / cycles
