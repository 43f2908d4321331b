"""Groups of points whose stresses rise and fall nearly together. How points are grouped affects only the speed."""

from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import stage

GROUP = 32
BUCKETS = 2048
CENTRE, RADIUS, NOISE, BOUND = 0, 6, 12, 13
"""A group's bound is one array: its centre (six numbers), its radius (six) and its noise start at these indices."""

_ROUNDING = 1e-13  # twenty times the relative rounding error of two mixes and of the bound itself
_UNDERFLOW = 1e-300


class SortingSpace(NamedTuple):
    """Work arrays of `order_points`."""

    steps: Floats  # the typical change of each load from one sample to the next
    influence: Floats  # how much each load moves the points' stresses
    buckets: Ints


@stage
def order_points(
    unit_stress: Floats, loads: Floats, scales: Floats, order: Ints, keys: Ints, space: SortingSpace
) -> None:
    """Writes an `order` of the points in which neighbours have like stress histories, and each point's scale.

    A scale is the signed factor that gives the point's stress steps of about 1. The order is by angle in the plane of
    the two loads that move the stresses most, and `keys` receives those angles as whole numbers.
    """
    steps, influence, buckets = space
    for k in range(6):
        steps[k] = influence[k] = 0.0
        for sample in range(1, loads.shape[1], 1 + loads.shape[1] // 128):
            steps[k] += abs(loads[k, sample] - loads[k, sample - 1]) / 128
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
        if x < 0:
            x, y, scales[point] = -x, -y, -scales[point]
        keys[point] = int((1 + y / (x + abs(y) + _UNDERFLOW)) / 2 * (BUCKETS - 1))
    _counting_sort(keys, buckets, order)


@stage
def _counting_sort(keys: Ints, starts: Ints, order: Ints) -> None:
    """Writes to `order` the points' numbers, sorted by their `keys`."""
    for bucket in range(len(starts)):
        starts[bucket] = 0
    for key in keys:
        starts[key + 1] += 1
    for bucket in range(1, len(starts)):
        starts[bucket] += starts[bucket - 1]
    for point, key in enumerate(keys):
        order[starts[key]] = point
        starts[key] += 1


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
        bound[CENTRE + k], bound[RADIUS + k] = high / 2 + low / 2, high / 2 - low / 2
        noise += _ROUNDING * max(high, -low) * largest_loads[k]
    bound[NOISE] = noise
