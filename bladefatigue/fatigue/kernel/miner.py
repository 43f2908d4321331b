"""The Palmgren-Miner sum over a list of cycles, eight at a time."""

import math
from functools import lru_cache

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import inlined, stage
from bladefatigue.counting.lanes import (
    WIDTH,
    Lanes,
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
from bladefatigue.fatigue.kernel.powers import exp2, log2, sum_of_powers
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
def miner_sum(pairs: Floats, filled: int, packed: Packed, work: Floats, known: float) -> float:
    """The sum of 1/N over the cycles in `pairs`; infinite on static failure. `known` is damage from other cycles."""
    limits, law, sectors = packed
    for index in range(filled, filled + 4 * WIDTH, WIDTH):
        store(pairs, index, 0.0)  # cycles of no range fill the last vectors
    if not len(sectors):
        return _power_law_sum(pairs, filled, limits, law)
    failed = 0
    for index in range(0, filled, 2 * WIDTH):
        amplitude, mean, failing = _factored(pairs, index, limits)
        store(work[0], index >> 1, amplitude)
        store(work[1], index >> 1, mean)
        failed |= failing
    return math.inf if failed else piecewise_sum(filled >> 1, sectors, work, known)


@inlined
def _factored(pairs: Floats, index: int, limits: tuple[float, ...]) -> tuple[Lanes, Lanes, int]:
    """The factored amplitudes and means of eight cycles, and the bits of those whose mean reaches a strength."""
    amplitude_factor, mean_factor, unsigned, tension, compression = limits
    cycle_range, mean = load_pairs(pairs, index)
    mean = where(cycle_range > 0.0, (magnitude(mean) if unsigned else mean) * mean_factor, 0.0)
    return cycle_range * (0.5 * amplitude_factor), mean, (mean >= tension) | (spread(-compression) >= mean)


@inlined
def _ratio(pairs: Floats, index: int, limits: tuple[float, ...], law: tuple[float, ...]) -> tuple[Lanes, int]:
    """Amplitude over allowed amplitude, and the bits of static failures.

    For a mean just short of a strength, rounding can leave `allowed` below zero; its magnitude is as good a value.
    """
    right, right_slope, left, left_slope = law[:4]
    amplitude, mean, failing = _factored(pairs, index, limits)
    allowed = smaller(multiply_add(mean, -right_slope, right), multiply_add(mean, left_slope, left))
    return amplitude / magnitude(allowed), failing


@stage
def _power_law_sum(pairs: Floats, filled: int, limits: tuple[float, ...], law: tuple[float, ...]) -> float:
    """See `PowerLaw`."""
    m, m_below, cycles = law[4:]
    damage, failed = spread(0.0), 0
    if m == m_below and m == math.floor(m) and m <= 1024:
        for index in range(0, filled, 4 * WIDTH):
            first, failing = _ratio(pairs, index, limits, law)
            second, also_failing = _ratio(pairs, index + 2 * WIDTH, limits, law)
            damage, failed = damage + sum_of_powers(first, second, int(m)), failed | failing | also_failing
    else:
        for index in range(0, filled, 2 * WIDTH):
            ratio, failing = _ratio(pairs, index, limits, law)
            damage = damage + where(ratio > 0.0, exp2(log2(ratio) * where(ratio < 1.0, m_below, m)), 0.0)
            failed |= failing
    return math.inf if failed else total(damage) / cycles
