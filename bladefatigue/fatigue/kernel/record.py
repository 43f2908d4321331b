"""One record through all the stages."""

import math
from typing import Any

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import entry_point, stage
from bladefatigue.counting.cycles import read_only
from bladefatigue.counting.stages import FEW, close_cycles, copy, find_turns, largest_magnitude, residue_pairs
from bladefatigue.fatigue.kernel.batch import HISTORY, SECTORS, START, STOP, Batch, unpack
from bladefatigue.fatigue.kernel.buffers import new_buffers, usual_buffers
from bladefatigue.fatigue.kernel.groups import GROUP, find_bound, order_points
from bladefatigue.fatigue.kernel.histories import STRETCH, group_turns
from bladefatigue.fatigue.kernel.miner import Packed, miner_sum

LARGEST = 1e300
"""Beyond this, a load or a stress might overflow on the way."""

_USUAL_RESIDUE = 1024


def fast_damage(batch: Batch, histories: Floats, repeat: bool) -> Floats | None:
    """Rows of the points' damage, lowest stress and highest stress; None if a value is NaN or beyond `LARGEST`."""
    layout, samples = batch.arrays[1], histories.shape[2]
    stretches, sectors = math.ceil(samples / STRETCH), int(layout[:, SECTORS].max())

    def count(some: Batch, room: int, buffers: tuple[Any, ...]) -> Floats | None:
        points = len(some.arrays[0])
        results, sorting = np.empty((3, points)), (np.empty(points), np.empty((2, points), np.int64))
        counted = _count_record(*some.arrays, read_only(histories), repeat, room, buffers, *sorting, results)
        return results if counted else None

    room = _USUAL_RESIDUE + 2 * FEW * stretches
    results = count(batch, room, usual_buffers(room, sectors))
    if results is not None:
        room = samples + 2 * stretches
        for point in np.flatnonzero(np.isnan(results[0])):  # a long ring-down, say: alone, with room for the worst
            part = batch.parts[int(np.searchsorted(layout[:, STOP], point, side="right"))]
            alone = Batch([part._replace(unit_stress=batch.arrays[0][point, None])])
            results[:, point, None] = count(alone, room, new_buffers(1, room, sectors))
    return results


@entry_point
def _count_record(
    unit_stress: Floats,
    layout: Ints,
    constants: Floats,
    tables: Floats,
    histories: Floats,
    repeat: bool,
    room: int,
    buffers: tuple[Any, ...],
    scales: Floats,
    order: Ints,
    results: Floats,
) -> bool:
    for part in range(len(layout)):
        start, stop, loads = layout[part, START], layout[part, STOP], histories[layout[part, HISTORY]]
        packed = unpack(layout[part], constants[part], tables)
        sorting = scales[start:stop], order[0, start:stop], order[1, start:stop]
        own = results[0, start:stop], results[1, start:stop], results[2, start:stop]
        if not _count_part(unit_stress[start:stop], loads, packed, repeat, room, buffers, sorting, own):
            return False
    return True


@stage
def _count_part(
    unit_stress: Floats,
    loads: Floats,
    packed: Packed,
    repeat: bool,
    room: int,
    buffers: tuple[Any, ...],
    sorting: tuple[Floats, Ints, Ints],
    results: tuple[Floats, Floats, Floats],
) -> bool:
    """A point whose stretches leave more than `room` turning points unclosed gets a damage of NaN."""
    scales, order, keys = sorting
    small, buckets, chunk, turns, counts, leftover, left, _, _, pairs, work = buffers
    largest_loads, bound, damage, samples = small[0], small[1], results[0], loads.shape[1]
    largest_unit = largest_magnitude(unit_stress, 0, unit_stress.size)
    for k in range(6):
        largest_loads[k] = largest_magnitude(loads, k * samples, (k + 1) * samples)
        if not (largest_loads[k] <= LARGEST and largest_loads[k] * largest_unit <= LARGEST):
            return False

    order_points(unit_stress, loads, scales, order, keys, buckets, small[2], small[3])
    for first in range(0, len(unit_stress), GROUP):
        members = order[first : first + GROUP]
        find_bound(unit_stress, scales, members, largest_loads, bound)
        for member, point in enumerate(members):
            damage[point], left[member] = 0.0, 0
        for start in range(0, samples, STRETCH):
            group_turns(unit_stress, members, bound, loads, start, chunk, turns, counts)
            for member, point in enumerate(members):
                count, filled = close_cycles(turns[member], counts[member], pairs, FEW)
                if left[member] + count <= room:
                    copy(turns[member], count, leftover[member], left[member])
                left[member] += count
                if left[member] > room:
                    damage[point] = math.nan
                elif start + STRETCH < samples:
                    damage[point] += miner_sum(pairs, filled, packed, work, 0.0)
                else:
                    rest, lowest, highest = _finish(leftover[member], left[member], filled, packed, repeat, buffers)
                    damage[point], results[1][point], results[2][point] = damage[point] + rest, lowest, highest
    return True


@stage
def _finish(
    leftover: Floats, left: int, filled: int, packed: Packed, repeat: bool, buffers: tuple[Any, ...]
) -> tuple[float, float, float]:
    """The damage of the last stretch's cycles, which wait in `pairs`, and of what all the stretches left.

    Also the lowest and the highest stress, which no cycle ever takes away.
    """
    residue, halves, pairs, work = buffers[-4:]
    count, more = close_cycles(residue, find_turns(leftover, 0, left, residue), pairs[filled:], 0)
    lowest = highest = residue[0]
    for index in range(count):
        lowest, highest = min(lowest, residue[index]), max(highest, residue[index])
    damage = miner_sum(halves, residue_pairs(residue, count, repeat, leftover, halves), packed, work, 0.0)
    damage *= 1.0 if repeat else 0.5
    return damage + miner_sum(pairs, filled + more, packed, work, damage), lowest, highest
