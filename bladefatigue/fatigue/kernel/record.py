"""One record through all the stages."""

import math
from typing import Any

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import entry_point, stage
from bladefatigue.counting.cycles import read_only
from bladefatigue.counting.lanes import SLACK, WIDTH
from bladefatigue.counting.stages import FEW, close_cycles, copy, find_turns, residue_pairs
from bladefatigue.fatigue.criterion import Criterion
from bladefatigue.fatigue.kernel.groups import GROUP, NOISE, find_bound, order_points
from bladefatigue.fatigue.kernel.histories import ROW, group_turns
from bladefatigue.fatigue.kernel.miner import WORK_ROWS, Packed, miner_sum, pack

STRETCH = 16384
"""Samples counted at a time. What the stretches leave unclosed is joined and counted as a signal itself."""
_USUAL_RESIDUE = 1024


def fast_damage(
    unit_stress: Floats, loads: Floats, largest_loads: Floats, criterion: Criterion, repeat: bool
) -> Floats:
    """Rows of the points' damage, lowest stress and highest stress. Needs a point, two samples and finite stresses."""
    unit_stress, loads, packed = read_only(unit_stress), read_only(loads), pack(criterion)
    order, scales = order_points(unit_stress, loads)
    results = np.empty((3, len(order)))
    samples = loads.shape[1]
    stretches = math.ceil(samples / STRETCH)

    def count(points: Ints, room: int) -> None:
        buffers = _buffers(min(GROUP, len(points)), min(STRETCH, samples), room, packed[2].shape[1])
        _count_groups(unit_stress, scales, points, loads, largest_loads, packed, repeat, room, buffers, results)

    count(order, _USUAL_RESIDUE + 2 * FEW * stretches)
    for point in np.flatnonzero(np.isnan(results[0])):  # a long ring-down, say: alone, with room for the worst
        count(np.array([point], np.int64), samples + 2 * stretches)
    return results


def _buffers(members: int, stretch: int, room: int, sectors: int) -> tuple[Any, ...]:
    """All the memory that the kernel works in. Most of it is for the worst case, and is never touched."""
    bound, chunk = np.empty(NOISE + 1), _aligned(1, 6 * ROW)[0]
    turns, leftover = _aligned(members, stretch), _aligned(members, 2 * room)
    counts, left = np.empty((2, members), np.int64)
    rows = _aligned(2 + WORK_ROWS, max(stretch, 2 * room, sectors))
    residue, pairs, work = rows[0], rows[1], rows[2:]
    return bound, chunk, turns, counts, leftover, left, residue, pairs, work


def _aligned(rows: int, length: int) -> Floats:
    """Rows that have slack and start on cache lines."""
    length = math.ceil(length / WIDTH) * WIDTH + SLACK
    memory = np.empty(rows * length + WIDTH)
    first = -memory.ctypes.data // memory.itemsize % WIDTH
    return memory[first : first + rows * length].reshape(rows, length)


@entry_point
def _count_groups(
    unit_stress: Floats,
    scales: Floats,
    points: Ints,
    loads: Floats,
    largest_loads: Floats,
    packed: Packed,
    repeat: bool,
    room: int,
    buffers: tuple[Any, ...],
    results: Floats,
) -> None:
    """A point whose stretches leave more than `room` turning points unclosed gets a damage of NaN."""
    bound, chunk, turns, counts, leftover, left, residue, pairs, work = buffers
    damage, samples = results[0], loads.shape[1]
    for first in range(0, len(points), GROUP):
        members = points[first : first + GROUP]
        find_bound(unit_stress, scales, members, largest_loads, bound)
        for member, point in enumerate(members):
            damage[point], left[member] = 0.0, 0
        for start in range(0, samples, STRETCH):
            group_turns(unit_stress, members, bound, loads, start, min(start + STRETCH, samples), chunk, turns, counts)
            for member, point in enumerate(members):
                count, filled = close_cycles(turns[member], counts[member], pairs, FEW)
                damage[point] += miner_sum(pairs, filled, packed, work)
                if left[member] + count <= room:
                    copy(turns[member], count, leftover[member], left[member])
                left[member] += count
        for member, point in enumerate(members):
            if left[member] > room:
                damage[point] = math.nan
            else:
                rest, results[1, point], results[2, point] = _finish(
                    leftover[member], left[member], packed, repeat, residue, pairs, work
                )
                damage[point] += rest


@stage
def _finish(
    leftover: Floats, left: int, packed: Packed, repeat: bool, residue: Floats, pairs: Floats, work: Floats
) -> tuple[float, float, float]:
    """The damage of what the stretches left, and the lowest and highest stress, which no cycle ever takes away."""
    count, filled = close_cycles(residue, find_turns(leftover, 0, left, residue), pairs, 0)
    damage = miner_sum(pairs, filled, packed, work)
    lowest = highest = residue[0]
    for index in range(count):
        lowest, highest = min(lowest, residue[index]), max(highest, residue[index])
    filled = residue_pairs(residue, count, repeat, leftover, pairs)
    return damage + (1.0 if repeat else 0.5) * miner_sum(pairs, filled, packed, work), lowest, highest
