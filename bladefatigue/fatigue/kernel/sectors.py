"""The piecewise-linear diagram on the fast path. A sector is the wedge between two neighbouring rays."""

import math

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import stage
from bladefatigue.counting.lanes import (
    WIDTH,
    append,
    first_lanes,
    larger,
    load,
    multiply_add,
    smaller,
    spread,
    store,
    total,
    where,
)
from bladefatigue.fatigue.kernel.powers import exp2, log2
from bladefatigue.fatigue.piecewise import Rays

NEGLIGIBLE = 1e-6
"""The cycles that are not solved for do less than this share of the damage, all together."""

_LAST_STEP = 1e-3
_LN2 = math.log(2)

# The rows of the table, whose column i describes ray i and the sector that follows it.
_MEAN, _AMPLITUDE, _A, _M, _CAP, _P_MEAN, _P_AMPLITUDE, _Q_MEAN, _Q_AMPLITUDE, _RAYS = range(10)


def sector_table(rays: Rays) -> Floats:
    """The rays, with the coefficients that split a cycle between two of them as `Rays.split` does."""
    count = len(rays.mean)
    table = np.ones((10, count + WIDTH))
    table[:5, :count] = rays
    mean, amplitude = rays.mean, rays.amplitude
    cross = mean[:-1] * amplitude[1:] - amplitude[:-1] * mean[1:]
    table[5:9, : count - 1] = np.array([amplitude[1:], -mean[1:], -amplitude[:-1], mean[:-1]]) / cross
    return table


@stage
def piecewise_sum(count: int, table: Floats, work: Floats) -> float:
    """The sum of 1/N over the cycles whose amplitudes and means are the first two rows of `work`."""
    if count == 0:
        return 0.0
    last = max(count - 1 - WIDTH // 2, 0) // WIDTH * WIDTH
    damage = _solve_cycles(last, count, table, work)
    if last:
        kept = _screen(last, count / (NEGLIGIBLE * damage), table, work)
        damage += _solve_cycles(0, kept, table, work)
    return damage


@stage
def _screen(count: int, life: float, table: Floats, work: Floats) -> int:
    """Keeps the cycles on or beyond the line of this life. Returns how many."""
    amplitudes, means, inverse, along_mean, along_amplitude = work[0], work[1], work[2], work[3], work[4]
    sectors = table.shape[1] - WIDTH - 1
    log_life = log2(spread(life))
    for ray in range(0, sectors + 1, WIDTH):
        curve = exp2(smaller(log_life / load(table[_M], ray), 1000.0)) / load(table[_A], ray)
        store(inverse, ray, larger(curve, 1.0 / load(table[_CAP], ray)))
    for ray in range(sectors):
        along_mean[ray] = table[_P_MEAN, ray] * inverse[ray] + table[_Q_MEAN, ray] * inverse[ray + 1]
        along_amplitude[ray] = table[_P_AMPLITUDE, ray] * inverse[ray] + table[_Q_AMPLITUDE, ray] * inverse[ray + 1]
    kept = 0
    for index in range(0, count, WIDTH):
        amplitude, mean = load(amplitudes, index), load(means, index)
        usage = multiply_add(mean, along_mean[0], amplitude * along_amplitude[0])
        for ray in range(1, sectors):
            beyond = amplitude * table[_MEAN, ray] > mean * table[_AMPLITUDE, ray]
            usage = where(beyond, multiply_add(mean, along_mean[ray], amplitude * along_amplitude[ray]), usage)
        matters = ~(usage < 1.0)
        append(amplitudes, kept, amplitude, matters)
        kept = append(means, kept, mean, matters)
    return kept


@stage
def _solve_cycles(start: int, stop: int, table: Floats, work: Floats) -> float:
    amplitudes, means, ps, qs = work[0], work[1], work[2], work[3]
    damage = 0.0
    for ray in range(table.shape[1] - WIDTH - 1):
        p_mean, p_amplitude = table[_P_MEAN, ray], table[_P_AMPLITUDE, ray]
        q_mean, q_amplitude = table[_Q_MEAN, ray], table[_Q_AMPLITUDE, ray]
        found = 0
        for index in range(start, stop, WIDTH):
            amplitude, mean = load(amplitudes, index), load(means, index)
            inside = (amplitude * table[_MEAN, ray] > mean * table[_AMPLITUDE, ray]) & first_lanes(stop - index)
            inside &= ~(amplitude * table[_MEAN, ray + 1] > mean * table[_AMPLITUDE, ray + 1])
            if inside:
                append(ps, found, multiply_add(mean, p_mean, amplitude * p_amplitude), inside)
                found = append(qs, found, multiply_add(mean, q_mean, amplitude * q_amplitude), inside)
        if found:
            damage += _solve_sector(ps, qs, found, table, ray, work[4])
    return damage


@stage
def _solve_sector(ps: Floats, qs: Floats, count: int, table: Floats, ray: int, lives: Floats) -> float:
    A1, m1, cap1 = table[_A, ray], table[_M, ray], table[_CAP, ray]
    A2, m2, cap2 = table[_A, ray + 1], table[_M, ray + 1], table[_CAP, ray + 1]
    store(ps, count, ps[0])
    store(qs, count, qs[0])
    failed = 0
    for index in range(0, count, WIDTH):
        p, q = larger(load(ps, index), 0.0), larger(load(qs, index), 0.0)
        p_room, q_room = multiply_add(q, -1 / cap2, 1.0), multiply_add(p, -1 / cap1, 1.0)
        failed |= p * (1 / cap1) >= p_room
        life = spread(math.inf)
        if math.isfinite(A1):
            life = m1 * log2(A1 * p_room / p)
        if math.isfinite(A2):
            life = smaller(life, m2 * log2(A2 * q_room / q))
        store(lives, index, life)
    if failed:
        return math.inf
    moving = math.isfinite(A1) and math.isfinite(A2)
    while moving:
        moving = False
        for index in range(0, count, WIDTH):
            life = load(lives, index)
            first = load(ps, index) * (1 / A1) * exp2(life * (1 / m1))
            second = load(qs, index) * (1 / A2) * exp2(life * (1 / m2))
            usage = first + second
            slope = multiply_add(first, _LN2 / 2 / m1, second * (_LN2 / 2 / m2))
            step = larger(usage * (usage - 1.0) / ((usage + 1.0) * slope), 0.0)
            store(lives, index, life - step)
            moving |= (step > _LAST_STEP) != 0
    damage = spread(0.0)
    for index in range(0, count, WIDTH):
        damage = damage + where(first_lanes(count - index), exp2(0.0 - load(lives, index)), 0.0)
    return total(damage)
