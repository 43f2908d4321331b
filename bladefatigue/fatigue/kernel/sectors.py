"""The piecewise-linear diagram on the fast path. A sector is the wedge between two neighbouring rays.

A cycle p·(ray 1) + q·(ray 2) has the life N at which its usage p/S1(N) + q/S2(N) is 1; see `Rays`. Below, p and q are
taken over the rays' caps, so that the usage is p·max(1, r1·N^(1/m1)) + q·max(1, r2·N^(1/m2)) with r = cap/A.
"""

import math

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import entry_point, inlined, stage
from bladefatigue.counting.lanes import (
    WIDTH,
    Lanes,
    first_lanes,
    larger,
    load,
    multiply_add,
    pick,
    smaller,
    spread,
    store,
    where,
)
from bladefatigue.fatigue.kernel.powers import rough_exp2, rough_log2
from bladefatigue.fatigue.kernel.screening import AMPLITUDES, LOG_LIVES, MEANS, SPARE, keep_cycles, screened_sum
from bladefatigue.fatigue.piecewise import PiecewiseLinear

_LAST_STEP = 1e-2  # in log2 N; the error left is below a third of its square over m
_MOST_STEPS = 50  # three are usual
_LN2 = math.log(2)
_AXIS_M = 1e9  # an axis never weakens; any large slope keeps its terms finite

_ROWS = 11
# The rows of the table, which has a column for each sector. A cycle is past the sector if mean/amplitude < _END.
_END, _P_MEAN, _P_AMPLITUDE, _Q_MEAN, _Q_AMPLITUDE, _R1, _R2, _M1, _M2, _INVERSE_M1, _INVERSE_M2 = range(_ROWS)


def _sector_table(diagram: PiecewiseLinear) -> Floats:
    """The sectors' constants, in columns padded to a multiple of 16. The last sector and the padding never end."""
    rays = diagram.rays
    sectors = np.arange(len(rays.mean) - 1)
    one, zero = np.ones(len(sectors)), np.zeros(len(sectors))
    p_mean, q_mean = rays.split(sectors, zero, one)
    p_amplitude, q_amplitude = rays.split(sectors, one, zero)
    r, m = rays.cap / rays.A, np.where(np.isinf(rays.A), _AXIS_M, rays.m)
    end = np.append(rays.mean[1:-1] / rays.amplitude[1:-1], -np.inf)
    cap1, cap2 = rays.cap[:-1], rays.cap[1:]
    shares = p_mean / cap1, p_amplitude / cap1, q_mean / cap2, q_amplitude / cap2
    table = np.array([end, *shares, r[:-1], r[1:], m[:-1], m[1:], 1 / m[:-1], 1 / m[1:]])
    return table.take(np.minimum(np.arange(16 * math.ceil(len(sectors) / 16)), sectors[-1]), axis=1)


def sector_constants(diagram: PiecewiseLinear) -> Floats:
    """The number of columns of the table, and then its rows."""
    table = _sector_table(diagram)
    return np.append(table.shape[1], table)


@inlined
def _sector(amplitude: Lanes, mean: Lanes, table: Floats) -> Lanes:
    """The column of each cycle's sector: the number of sectors that it is past. The last one ends at -infinity."""
    sector, first, ratio = spread(0.0), 0, mean / amplitude
    while first == 0 or table[_END, first - 1] > -math.inf:
        for column in range(WIDTH):  # a fixed number at a time needs no branches
            sector = where(ratio < table[_END, first + column], sector + 1.0, sector)
        first += WIDTH
    return sector


@inlined
def _entry(table: Floats, row: int, sector: Lanes) -> Lanes:
    """table[row, sector], lane by lane. `pick` reaches 16 columns at a time."""
    start, column = row * table.shape[1], 16
    entry = pick(table, start, sector)
    while sector >= column:  # in any lane
        entry = where(sector >= column, pick(table, start + column, sector), entry)
        column += 16
    return entry


@stage
def _screen(count: int, life: float, constants: Floats, work: Floats) -> int:
    """Keeps the cycles that may not outlast `life`: a test against one straight line per sector. Returns how many."""
    table = constants[1 : 1 + _ROWS * int(constants[0])].reshape(_ROWS, -1)
    amplitudes, means, usages, columns = work[AMPLITUDES], work[MEANS], work[SPARE + 2], table.shape[1]
    per_mean, per_amplitude = work[SPARE : SPARE + 1, :columns], work[SPARE + 1 : SPARE + 2, :columns]
    log_life = rough_log2(spread(life))
    for column in range(0, columns, WIDTH):
        first = larger(load(table[_R1], column) * rough_exp2(log_life * load(table[_INVERSE_M1], column)), 1.0)
        second = larger(load(table[_R2], column) * rough_exp2(log_life * load(table[_INVERSE_M2], column)), 1.0)
        store(per_mean, column, load(table[_P_MEAN], column) * first + load(table[_Q_MEAN], column) * second)
        store(
            per_amplitude,
            column,
            load(table[_P_AMPLITUDE], column) * first + load(table[_Q_AMPLITUDE], column) * second,
        )
    for index in range(0, count, WIDTH):
        amplitude, mean = load(amplitudes, index), load(means, index)
        sector = _sector(amplitude, mean, table)
        usage = multiply_add(mean, _entry(per_mean, 0, sector), amplitude * _entry(per_amplitude, 0, sector))
        store(usages, index, usage)
    return keep_cycles(count, usages, spread(1.0), work)


@stage
def _solve(start: int, stop: int, constants: Floats, work: Floats) -> bool:
    """Finds the lives of some of the cycles. Each step is a loop of its own, so that successive vectors overlap."""
    table, log_lives = constants[1 : 1 + _ROWS * int(constants[0])].reshape(_ROWS, -1), work[LOG_LIVES]
    firsts, seconds, inverse_m1, inverse_m2 = work[SPARE], work[SPARE + 1], work[SPARE + 2], work[SPARE + 3]
    count, failed = stop - start, 0

    # With either ray held at its cap, log2 N has a closed form. The true life is at most the smaller of the two.
    for index in range(0, count, WIDTH):
        amplitude, mean = load(work[AMPLITUDES], start + index), load(work[MEANS], start + index)
        real = first_lanes(count - index) & (amplitude > 0.0)
        sector = _sector(amplitude, mean, table)
        p = multiply_add(mean, _entry(table, _P_MEAN, sector), amplitude * _entry(table, _P_AMPLITUDE, sector))
        q = multiply_add(mean, _entry(table, _Q_MEAN, sector), amplitude * _entry(table, _Q_AMPLITUDE, sector))
        p, q = where(real, larger(p, 0.0), 0.0), where(real, larger(q, 0.0), 0.0)
        failed |= p + q >= 1.0
        first, second = p * _entry(table, _R1, sector), q * _entry(table, _R2, sector)
        by_first = _entry(table, _M1, sector) * rough_log2((1.0 - q) / first)
        by_second = _entry(table, _M2, sector) * rough_log2((1.0 - p) / second)
        store(log_lives, index, where(real, smaller(by_first, by_second), math.inf))
        store(firsts, index, first)
        store(seconds, index, second)
        store(inverse_m1, index, _entry(table, _INVERSE_M1, sector))
        store(inverse_m2, index, _entry(table, _INVERSE_M2, sector))
    if failed:
        return False

    # Newton's method on ln(usage) with neither ray capped, which is convex in log N and so is approached from above.
    # A life that a cap has set is below that root, and stays. ln u is taken as 3(u² − 1)/(u² + 4u + 1), a little less.
    for _ in range(_MOST_STEPS):
        moving = 0
        for index in range(0, count, WIDTH):
            log_life, k1, k2 = load(log_lives, index), load(inverse_m1, index), load(inverse_m2, index)
            first, second = (
                load(firsts, index) * rough_exp2(log_life * k1),
                load(seconds, index) * rough_exp2(log_life * k2),
            )
            usage, slope = first + second, multiply_add(first, k1, second * k2)
            above = multiply_add(usage, usage, -1.0) * (usage * (3 / _LN2))
            step = larger(above / (multiply_add(usage, usage + 4.0, 1.0) * slope), 0.0)
            store(log_lives, index, log_life - step)
            moving |= step > _LAST_STEP
        if not moving:
            break
    return True


_sum = screened_sum(_solve, _screen)


@entry_point
def piecewise_sum(pairs: Floats, filled: int, constants: Floats, work: Floats, sums: Floats) -> None:
    _sum(pairs, filled, constants, work, sums)
