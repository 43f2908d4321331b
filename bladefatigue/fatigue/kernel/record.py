"""From one record of loads to the damage at every point: the kernel's stages in their order."""

import math
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import entry_point, stage
from bladefatigue.counting.cycles import read_only
from bladefatigue.counting.stages import FEW, close_cycles, copy, find_turns, largest_magnitude, residue_pairs
from bladefatigue.fatigue.kernel.batch import HISTORY, SECTORS, START, STOP, Batch, BatchArrays, unpack
from bladefatigue.fatigue.kernel.buffers import CycleSpace, Workspace, new_workspace, usual_workspace
from bladefatigue.fatigue.kernel.groups import GROUP, find_bound, order_points
from bladefatigue.fatigue.kernel.histories import STRETCH, group_turns
from bladefatigue.fatigue.kernel.miner import PackedCriterion, miner_sum

LARGEST = 1e300
"""Beyond this, a load or a stress might overflow on the way."""

_USUAL_RESIDUE = 1024  # turning points


class PointResults(NamedTuple):
    """Each point's damage, and its lowest and highest stress."""

    damage: Floats
    lowest: Floats
    highest: Floats


class _PointOrder(NamedTuple):
    """Work arrays with an entry for each point. See `groups.order_points`."""

    scales: Floats
    order: Ints
    keys: Ints


def fast_damage(batch: Batch, histories: Floats, repeat: bool) -> PointResults | None:
    """The results at the batch's points, or None if a load or a unit stress is NaN or beyond `LARGEST`."""
    layout, samples = batch.arrays.layout, histories.shape[2]
    stretches, sectors = math.ceil(samples / STRETCH), int(layout[:, SECTORS].max())

    def count(some: Batch, room: int, workspace: Workspace) -> PointResults | None:
        points = len(some.arrays.unit_stress)
        results = PointResults(*np.empty((3, points)))
        order = _PointOrder(np.empty(points), *np.empty((2, points), np.int64))
        return (
            results
            if _count_record(some.arrays, read_only(histories), repeat, room, workspace, order, results)
            else None
        )

    room = _USUAL_RESIDUE + 2 * FEW * stretches
    results = count(batch, room, usual_workspace(room, sectors))
    if results is None:
        return None
    # A point with a very long residue, as from a ring-down, is counted again alone, with room for the worst case.
    room = samples + 2 * stretches
    for point in np.flatnonzero(np.isnan(results.damage)):
        part = batch.parts[int(np.searchsorted(layout[:, STOP], point, side="right"))]
        alone = Batch([part._replace(unit_stress=batch.arrays.unit_stress[point, None])])
        recounted = count(alone, room, new_workspace(1, room, sectors))
        assert recounted is not None
        for values, value in zip(results, recounted, strict=True):
            values[point] = value[0]
    return results


@entry_point
def _count_record(
    batch: BatchArrays,
    histories: Floats,
    repeat: bool,
    room: int,
    workspace: Workspace,
    points: _PointOrder,
    results: PointResults,
) -> bool:
    """Fills `results`, and returns False if the values cannot be computed with.

    A point whose stretches leave more than `room` turning points unclosed gets a damage of NaN.
    """
    sorting, group, cycles = workspace
    largest_loads, bound, chunk, turns, turn_counts, unclosed, unclosed_counts = group
    damage, lowest, highest = results
    samples = histories.shape[2]
    for part in range(len(batch.layout)):
        layout = batch.layout[part]
        start, stop, loads = layout[START], layout[STOP], histories[layout[HISTORY]]
        unit_stress, scales, order = batch.unit_stress[start:stop], points.scales[start:stop], points.order[start:stop]
        criterion = unpack(layout, batch.constants[part], batch.sector_tables)
        if not _find_largest_loads(unit_stress, loads, largest_loads):
            return False
        order_points(unit_stress, loads, scales, order, points.keys[start:stop], sorting)

        for first in range(0, stop - start, GROUP):
            members = order[first : first + GROUP]
            find_bound(unit_stress, scales, members, largest_loads, bound)
            for member in range(len(members)):
                damage[start + members[member]], unclosed_counts[member] = 0.0, 0
            for sample in range(0, samples, STRETCH):
                group_turns(unit_stress, members, bound, loads, sample, chunk, turns, turn_counts)
                for member in range(len(members)):
                    point, left = start + members[member], unclosed_counts[member]
                    count, filled = close_cycles(turns[member], turn_counts[member], cycles.pairs, FEW)
                    unclosed_counts[member] = left + count
                    if left + count > room:
                        damage[point] = math.nan
                        continue
                    left = copy(turns[member], count, unclosed[member], left)
                    if sample + STRETCH < samples:
                        damage[point] += miner_sum(cycles.pairs, filled, criterion, cycles.work, 0.0)
                    else:
                        rest, lowest[point], highest[point] = _finish(
                            unclosed[member], left, filled, criterion, repeat, cycles
                        )
                        damage[point] += rest
    return True


@stage
def _find_largest_loads(unit_stress: Floats, loads: Floats, largest_loads: Floats) -> bool:
    """Writes each load's largest absolute value. Returns False if a load or a stress is NaN or beyond `LARGEST`."""
    samples, largest_unit = loads.shape[1], largest_magnitude(unit_stress, 0, unit_stress.size)
    for k in range(6):
        largest_loads[k] = largest_magnitude(loads, k * samples, (k + 1) * samples)
        if not (largest_loads[k] <= LARGEST and largest_loads[k] * largest_unit <= LARGEST):
            return False
    return True


@stage
def _finish(
    unclosed: Floats, left: int, filled: int, criterion: PackedCriterion, repeat: bool, cycles: CycleSpace
) -> tuple[float, float, float]:
    """Ends a point's record. Returns the damage not yet added, and the point's lowest and highest stress.

    That damage is of the last stretch's cycles, which wait in `cycles.pairs`, and of the `left` turning points that
    all the stretches left unclosed. The extremes are always in the residue, since no cycle takes them out.
    """
    pairs, residue, last_pairs, work = cycles
    count, more = close_cycles(residue, find_turns(unclosed, 0, left, residue), pairs[filled:], 0)
    lowest = highest = residue[0]
    for index in range(count):
        lowest, highest = min(lowest, residue[index]), max(highest, residue[index])
    damage = miner_sum(last_pairs, residue_pairs(residue, count, repeat, unclosed, last_pairs), criterion, work, 0.0)
    damage *= 1.0 if repeat else 0.5
    return damage + miner_sum(pairs, filled + more, criterion, work, damage), lowest, highest
