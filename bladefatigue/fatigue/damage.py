"""From one record of section loads to the Palmgren-Miner damage at each point."""

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting import Counting
from bladefatigue.fatigue.criterion import Criterion

_EXACT = Counting()


def plain_damage(
    unit_stress: Floats, loads: Floats, criterion: Criterion, counting: Counting = _EXACT
) -> tuple[Floats, Floats]:
    """The method stated plainly: mix the loads, count the cycles, and sum count/N. See `point_damage`."""
    damage, lowest, highest = np.zeros((3, len(unit_stress)))
    for point, unit in enumerate(unit_stress):
        stress = (unit[:, None] * loads).sum(axis=0)
        cycles = counting.cycles(stress)
        with np.errstate(divide="ignore", over="ignore"):
            damage[point] = np.sum(cycles.count / criterion.cycles_to_failure(cycles.range / 2, cycles.mean))
        if len(stress):
            lowest[point], highest[point] = stress.min(), stress.max()
    return damage, criterion.exposure(lowest, highest)


def point_damage(
    unit_stress: Floats, loads: Floats, criterion: Criterion, counting: Counting = _EXACT
) -> tuple[Floats, Floats]:
    """Each point's damage and static exposure over one record, from `unit_stress` (points, 6) and `loads` (6, samples)."""
    return plain_damage(unit_stress, loads, criterion, counting)
