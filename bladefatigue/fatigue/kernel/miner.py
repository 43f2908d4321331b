"""The Palmgren-Miner sum over a list of cycles, eight at a time."""

import math
from functools import lru_cache
from typing import NamedTuple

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


class CycleLimits(NamedTuple):
    """The safety factors and static strengths of a criterion. A strength that is unknown is infinite."""

    amplitude_factor: float
    mean_factor: float
    unsigned_mean: float  # 1 or 0
    tension: float
    compression: float


class PackedCriterion(NamedTuple):
    """A criterion as compiled code takes it. Its diagram is the table of `sectors` or, if that is empty, the `law`."""

    limits: CycleLimits
    law: PowerLaw
    sectors: Floats


@lru_cache(maxsize=256)
def pack(criterion: Criterion) -> PackedCriterion:
    diagram, factors = criterion.diagram, criterion.factors
    strengths = diagram.tension or math.inf, diagram.compression or math.inf
    limits = CycleLimits(*map(float, (factors.amplitude, factors.mean, criterion.unsigned_mean, *strengths)))
    if isinstance(diagram, PiecewiseLinear):
        return PackedCriterion(limits, PowerLaw(0, 0, 0, 0, 0, 0), sector_table(diagram))
    assert isinstance(diagram, PowerLawDiagram)
    return PackedCriterion(limits, diagram.law, np.empty((0, 0)))


@stage
def miner_sum(pairs: Floats, filled: int, criterion: PackedCriterion, work: Floats, known: float) -> float:
    """The sum of 1/N over the cycles in `pairs`; infinite on static failure. `known` is damage from other cycles."""
    limits, law, sectors = criterion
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
def _factored(pairs: Floats, index: int, limits: CycleLimits) -> tuple[Lanes, Lanes, int]:
    """The factored amplitudes and means of eight cycles, and the bits of those whose mean reaches a strength."""
    amplitude_factor, mean_factor, unsigned, tension, compression = limits
    cycle_range, mean = load_pairs(pairs, index)
    mean = where(cycle_range > 0.0, (magnitude(mean) if unsigned else mean) * mean_factor, 0.0)
    return cycle_range * (0.5 * amplitude_factor), mean, (mean >= tension) | (spread(-compression) >= mean)


@inlined
def _ratio(pairs: Floats, index: int, limits: CycleLimits, law: PowerLaw) -> tuple[Lanes, int]:
    """Amplitude over allowed amplitude, and the bits of static failures.

    For a mean just short of a strength, rounding can leave `allowed` below zero; its magnitude is as good a value.
    """
    amplitude, mean, failing = _factored(pairs, index, limits)
    allowed = smaller(multiply_add(mean, -law.right_slope, law.right), multiply_add(mean, law.left_slope, law.left))
    return amplitude / magnitude(allowed), failing


@stage
def _power_law_sum(pairs: Floats, filled: int, limits: CycleLimits, law: PowerLaw) -> float:
    """`miner_sum` for a diagram whose life is a power of the amplitude."""
    m, m_below, cycles = law.m, law.m_below, law.cycles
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
