"""Groups of points whose stresses rise and fall nearly together, and the bound that proves when none of them turns."""

import numpy as np

from bladefatigue.common.arrays import Floats, Ints

GROUP = 32
_ROUNDING = 1e-14  # over ten times the relative rounding error of two mixes and of the bound itself


def group_points(unit_stress: Floats, loads: Floats) -> tuple[Ints, Floats]:
    """An order in which each run of `GROUP` points is alike, and each run's bound. Both affect only the speed.

    Turning points do not change when a point's unit stresses are scaled by any number. So scaled, those of a group lie
    within centre ± radius, and over a load step d all stresses move as centre·d does if |centre·d| > radius·|d| + noise.
    A bound is the six of the centre, the six of the radius, and the noise.
    """
    stride = max(1, loads.shape[1] // 256)
    steps = np.abs(loads[:, 1::stride] - loads[:, :-1:stride]).mean(axis=1)
    moves = unit_stress * steps
    size = np.abs(moves).sum(axis=1, keepdims=True)
    size[size == 0] = 1.0
    second, first = np.argsort(np.abs(moves / size).sum(axis=0))[-2:]
    size[np.signbit(moves[:, first])] *= -1
    order = np.argsort(np.arctan2(moves[:, second] / size[:, 0], moves[:, first] / size[:, 0]))
    scaled = (unit_stress / size)[order]
    starts = np.arange(0, len(order), GROUP)
    low, high = np.minimum.reduceat(scaled, starts), np.maximum.reduceat(scaled, starts)
    largest = np.maximum(loads.max(axis=1), -loads.min(axis=1))
    noise = _ROUNDING * (np.maximum(high, -low) * largest).sum(axis=1)
    return order, np.column_stack([(high + low) / 2, (high - low) / 2, noise])
