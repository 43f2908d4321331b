"""What every diagram's sum of damage shares: its call, the safety factors, and the damage rule.

A diagram's sum is an entry point of its own, compiled when a job first needs it:

    def diagram_sum(pairs, filled, constants, work, sums) -> None

`pairs` holds `filled` turning values, two to a cycle. `constants` holds the `CycleLimits` and then the diagram's own.
`work` has spare rows. The function adds to the two `sums` what `Criterion.sums` gives for those cycles.
"""

import math
from typing import NamedTuple

from numba import types

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import caller_by_address, inlined
from bladefatigue.counting.lanes import WIDTH, Lanes, larger, magnitude, spread, store, where
from bladefatigue.counting.stages import load_pairs
from bladefatigue.fatigue.kernel.powers import exp2, log2, rough_exp2, rough_log2

_ROW = types.float64[::1]
SUM_ARGUMENTS = _ROW, types.int64, _ROW, types.float64[:, ::1], _ROW

TENSION, COMPRESSION = 0, 1
"""The two sums. Miner's rule has only the first."""
MINER = -1.0
"""Stands for the powers of strength loss where the rule is Miner's."""

add_damage = caller_by_address(SUM_ARGUMENTS)
"""For compiled code: add_damage(address of a diagram's sum, its arguments)."""

_MOST_PRODUCTS = 16  # a whole power up to this is cheaper by multiplication than by a logarithm


class CycleLimits(NamedTuple):
    """A criterion without its diagram. A strength that is unknown is infinite."""

    amplitude_factor: float
    mean_factor: float
    unsigned_mean: float  # 1 or 0
    residual: float
    tension: float
    compression: float
    tension_power: float  # 1/C of strength loss, or MINER
    compression_power: float


LIMITS = len(CycleLimits._fields)
"""Where a diagram's own constants start."""


@inlined
def begin_sum(pairs: Floats, filled: int, c: Floats) -> CycleLimits:
    """Fills the last vectors of `pairs` with cycles of no range, and returns the limits among the constants."""
    for index in range(filled, filled + 4 * WIDTH, WIDTH):
        store(pairs, index, 0.0)
    return CycleLimits(c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7])


@inlined
def factored(pairs: Floats, index: int, limits: CycleLimits) -> tuple[Lanes, Lanes, int]:
    """The factored amplitudes and means of eight cycles, and the bits of those whose mean reaches a strength."""
    cycle_range, mean = load_pairs(pairs, index)
    mean = mean + limits.residual
    mean = where(cycle_range > 0.0, (magnitude(mean) if limits.unsigned_mean else mean) * limits.mean_factor, 0.0)
    failing = (mean >= limits.tension) | (spread(-limits.compression) >= mean)
    return cycle_range * (0.5 * limits.amplitude_factor), mean, failing


@inlined
def by_side(damage: Lanes, amplitude: Lanes, mean: Lanes, limits: CycleLimits, rough: bool) -> tuple[Lanes, Lanes]:
    """What eight cycles add to the two sums, from their 1/N and their factored amplitudes and means.

    With `rough`, the powers of strength loss come from the shorter series of `powers`, which are good to about 1e-7.
    """
    if limits.tension_power == MINER:
        return damage, spread(0.0)
    swing = amplitude * (limits.mean_factor / limits.amplitude_factor)
    above = (swing + mean) * (1 / limits.tension)
    below = (swing - mean) * (0.0 if limits.unsigned_mean else 1 / limits.compression)
    return _worn(damage, above, limits.tension_power, rough), _worn(damage, below, limits.compression_power, rough)


@inlined
def _worn(damage: Lanes, peak: Lanes, power: float, rough: bool) -> Lanes:
    """`damage` times `StrengthLoss.wear`. The strength left is kept above 0, so that infinite damage stays so."""
    left, reached = larger(1.0 - peak, 1e-15), peak > 0.0
    if power == math.floor(power) and power <= _MOST_PRODUCTS:
        for _ in range(int(power)):
            damage = damage * left
    elif reached:
        damage = damage * (rough_exp2(rough_log2(left) * power) if rough else exp2(log2(left) * power))
    return where(reached, damage, 0.0)
