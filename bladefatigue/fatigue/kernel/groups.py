"""Groups of points whose stresses rise and fall nearly together. How points are grouped affects only the speed."""

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import entry_point, stage

GROUP = 48
CENTRE, RADIUS, NOISE = 0, 6, 12
"""Where a bound keeps its two rows of six and its last number."""

_ROUNDING = 1e-13  # twenty times the relative rounding error of two mixes and of the bound itself
_UNDERFLOW = 1e-300


def order_points(unit_stress: Floats, loads: Floats) -> tuple[Ints, Floats]:
    """An order in which neighbours are alike, and for each point a signed scale that gives it steps of about 1."""
    keys, scales = np.empty((2, len(unit_stress)))
    _directions(unit_stress, loads, keys, scales, np.zeros((2, 6)))
    return np.argsort(keys), scales


@entry_point
def _directions(unit_stress: Floats, loads: Floats, keys: Floats, scales: Floats, sums: Floats) -> None:
    """A point's key grows with its angle in the plane of the two loads that move the stresses most."""
    steps, influence = sums[0], sums[1]
    for k in range(6):
        for sample in range(1, loads.shape[1], 1 + loads.shape[1] // 256):
            steps[k] += abs(loads[k, sample] - loads[k, sample - 1]) / 256
    for point in range(len(unit_stress)):
        size = _UNDERFLOW
        for k in range(6):
            size += abs(unit_stress[point, k]) * steps[k]
        scales[point] = 1 / size
        for k in range(6):
            influence[k] += abs(unit_stress[point, k]) * steps[k] * scales[point]
    first, second = 0, 1
    for k in range(1, 6):
        if influence[k] > influence[first]:
            first, second = k, first
        elif influence[k] > influence[second]:
            second = k
    for point in range(len(unit_stress)):
        x, y = unit_stress[point, first] * steps[first], unit_stress[point, second] * steps[second]
        sign = -1.0 if x < 0 else 1.0
        scales[point] *= sign
        keys[point] = sign * y / (abs(x) + abs(y))  # NaN, which sorts last, for a point that neither load moves


@stage
def find_bound(unit_stress: Floats, scales: Floats, members: Ints, largest_loads: Floats, bound: Floats) -> None:
    """Finds the box, centre ± radius, that holds the members' scaled unit stresses.

    A scale moves no turning point. So over a step d of the loads, all the scaled stresses move the way that centre·d
    does if |centre·d| > radius·|d| + noise. The noise makes that hold for the rounded stresses as well.
    """
    noise = 0.0
    for point in members:
        noise = max(noise, _UNDERFLOW * abs(scales[point]))
    for k in range(6):
        low, high = np.inf, -np.inf
        for point in members:
            scaled = unit_stress[point, k] * scales[point]
            low, high = min(low, scaled), max(high, scaled)
        bound[CENTRE + k], bound[RADIUS + k] = (high + low) / 2, (high - low) / 2
        noise += _ROUNDING * max(high, -low) * largest_loads[k]
    bound[NOISE] = noise
