"""From one record of loads to the damage at every point: the kernel's stages in their order."""

import math
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import entry_point, stage
from bladefatigue.counting.cycles import read_only
from bladefatigue.counting.stages import FEW, close_cycles, copy, find_turns, largest_magnitude, residue_pairs
from bladefatigue.fatigue.kernel.batch import (
    CONSTANTS,
    HISTORY,
    LARGEST,
    START,
    STOP,
    SUM,
    Batch,
    BatchArrays,
    PointResults,
)
from bladefatigue.fatigue.kernel.buffers import Workspace, new_workspace, usual_workspace
from bladefatigue.fatigue.kernel.groups import GROUP, find_bound, order_points
from bladefatigue.fatigue.kernel.histories import STRETCH, group_turns
from bladefatigue.fatigue.kernel.sums import COMPRESSION, TENSION, add_damage

_USUAL_RESIDUE = 1024  # turning points


class _PointOrder(NamedTuple):
    """Work arrays with an entry for each point. See `groups.order_points`."""

    scales: Floats
    order: Ints
    keys: Ints


def fast_damage(batch: Batch, histories: Floats, repeat: bool) -> PointResults | None:
    """The results at the batch's points, or None if a load or a unit stress is NaN or beyond `LARGEST`."""
    layout, samples = batch.arrays.layout, histories.shape[2]
    stretches = math.ceil(samples / STRETCH)

    def count(some: Batch, room: int, workspace: Workspace) -> PointResults | None:
        points = len(some.arrays.unit_stress)
        results = PointResults(*np.empty((4, points)))
        order = _PointOrder(np.empty(points), *np.empty((2, points), np.int64))
        return (
            results
            if _count_record(some.arrays, read_only(histories), repeat, room, workspace, order, results)
            else None
        )

    room = _USUAL_RESIDUE + 2 * FEW * stretches
    results = count(batch, room, usual_workspace(room))
    if results is None:
        return None
    # A point with a very long residue, as from a ring-down, is counted again alone, with room for the worst case.
    room = samples + 2 * stretches
    for point in np.flatnonzero(np.isnan(results.damage)):
        part = batch.parts[int(np.searchsorted(layout[:, STOP], point, side="right"))]
        alone = Batch([part._replace(unit_stress=batch.arrays.unit_stress[point, None])])
        recounted = count(alone, room, new_workspace(1, room))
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
    damage, compression, lowest, highest = results
    pairs, residue, last_pairs, work, sums = cycles
    samples, residue_count = histories.shape[2], 1.0 if repeat else 0.5
    for part in range(len(batch.layout)):
        layout = batch.layout[part]
        start, stop, loads = layout[START], layout[STOP], histories[layout[HISTORY]]
        unit_stress, scales, order = batch.unit_stress[start:stop], points.scales[start:stop], points.order[start:stop]
        diagram_sum, constants = layout[SUM], batch.constants[layout[CONSTANTS] :]
        if not _find_largest_loads(unit_stress, loads, largest_loads):
            return False
        order_points(unit_stress, loads, scales, order, points.keys[start:stop], sorting)

        for first in range(0, stop - start, GROUP):
            members = order[first : first + GROUP]
            find_bound(unit_stress, scales, members, largest_loads, bound)
            for member in range(len(members)):
                point = start + members[member]
                damage[point], compression[point], unclosed_counts[member] = 0.0, 0.0, 0
            for sample in range(0, samples, STRETCH):
                group_turns(unit_stress, members, bound, loads, sample, chunk, turns, turn_counts)
                for member in range(len(members)):
                    point, left = start + members[member], unclosed_counts[member]
                    count, filled = close_cycles(turns[member], turn_counts[member], pairs, FEW)
                    unclosed_counts[member] = left + count
                    if left + count > room:
                        damage[point] = math.nan
                        continue
                    left = copy(turns[member], count, unclosed[member], left)
                    sums[TENSION] = sums[COMPRESSION] = 0.0
                    if sample + STRETCH >= samples:
                        # The record ends. What the stretches left closes further cycles, and leaves the residue.
                        count = find_turns(unclosed[member], 0, left, residue)
                        count, more = close_cycles(residue, count, pairs[filled:], 0)
                        lowest[point], highest[point] = _extremes(residue, count)  # which no cycle ever takes out
                        last = residue_pairs(residue, count, repeat, unclosed[member], last_pairs)
                        add_damage(diagram_sum, (last_pairs, last, constants, work, sums))
                        sums[TENSION] *= residue_count
                        sums[COMPRESSION] *= residue_count
                        filled += more
                    add_damage(diagram_sum, (pairs, filled, constants, work, sums))
                    damage[point] += sums[TENSION]
                    compression[point] += sums[COMPRESSION]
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
def _extremes(values: Floats, count: int) -> tuple[float, float]:
    lowest = highest = values[0]
    for index in range(count):
        if values[index] < lowest:
            lowest = values[index]
        if values[index] > highest:
            highest = values[index]
    return lowest, highest
