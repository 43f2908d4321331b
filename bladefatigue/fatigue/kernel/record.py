"""One record through all the stages."""

import math

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import entry_point
from bladefatigue.counting.cycles import read_only
from bladefatigue.counting.lanes import SLACK, WIDTH
from bladefatigue.counting.stages import close_all, copy, find_turns, residue_pairs, thin
from bladefatigue.fatigue.criterion import Criterion
from bladefatigue.fatigue.kernel.groups import GROUP, group_points
from bladefatigue.fatigue.kernel.histories import ROW, group_turns
from bladefatigue.fatigue.kernel.miner import miner_sum, pack

STRETCH = 16384
"""Samples counted at a time. What a stretch leaves unclosed is kept, and all that is counted again at the end."""
_FEW = 32


def fast_damage(unit_stress: Floats, loads: Floats, criterion: Criterion, repeat: bool) -> Floats:
    """Rows of each point's damage, lowest stress and highest stress. Needs a point, two samples and finite stresses."""
    samples = loads.shape[1]
    stretches = math.ceil(samples / STRETCH)
    order, bounds = group_points(unit_stress, loads)
    results = np.empty((len(order), 3))
    results[order] = _run(unit_stress[order], bounds, loads, criterion, repeat, 1024 + 2 * _FEW * stretches)
    for place in np.flatnonzero(np.isnan(results[order, 0])):
        point, bound = order[place], bounds[place // GROUP]
        results[point] = _run(unit_stress[point, None], bound[None], loads, criterion, repeat, samples + 2 * stretches)
    return results.T.copy()


def _run(units: Floats, bounds: Floats, loads: Floats, criterion: Criterion, repeat: bool, room: int) -> Floats:
    """A point whose stretches leave more than `room` turning points unclosed gets a damage of NaN."""
    members, stretch = min(GROUP, len(units)), min(STRETCH, loads.shape[1])
    packed = pack(criterion)
    results = np.empty((len(units), 3))
    _count_groups(
        read_only(units),
        read_only(bounds),
        read_only(loads),
        packed,
        repeat,
        results,
        _aligned(6, ROW - SLACK).reshape(-1),
        _aligned(members, stretch),
        _aligned(members, 2 * room),
        _aligned(7, max(stretch, 2 * room, packed[2].shape[1])),
        np.empty((2, members), np.int64),
    )
    return results


def _aligned(rows: int, length: int) -> Floats:
    """Rows with slack that start on cache lines."""
    length = -(-length // WIDTH) * WIDTH + SLACK
    memory = np.empty(rows * length + WIDTH)
    first = -memory.ctypes.data // 8 % WIDTH
    return memory[first : first + rows * length].reshape(rows, length)


@entry_point
def _count_groups(
    units: Floats,
    bounds: Floats,
    loads: Floats,
    packed: tuple,
    repeat: bool,
    results: Floats,
    chunk: Floats,
    turns: Floats,
    leftover: Floats,
    work: Floats,
    lengths: Ints,
) -> None:
    counts, left = lengths[0], lengths[1]
    pairs, room = work[5], (leftover.shape[1] - SLACK) // 2
    for group in range(len(bounds)):
        members = units[group * GROUP : (group + 1) * GROUP]
        left[:] = 0
        for member in range(len(members)):
            results[group * GROUP + member, 0] = 0.0
        for start in range(0, loads.shape[1], STRETCH):
            group_turns(
                members, bounds[group], loads, start, min(start + STRETCH, loads.shape[1]), chunk, turns, counts
            )
            for member in range(len(members)):
                count, filled = thin(turns[member], counts[member], pairs, _FEW)
                results[group * GROUP + member, 0] += miner_sum(pairs, filled, packed, work)
                if left[member] + count <= room:
                    copy(turns[member], count, leftover[member], left[member])
                left[member] += count
        for member in range(len(members)):
            result = results[group * GROUP + member]
            if left[member] > room:
                result[0] = math.nan
                continue
            residue = work[6]
            count, filled = close_all(residue, find_turns(leftover[member], 0, left[member], residue), pairs)
            result[0] += miner_sum(pairs, filled, packed, work)
            result[1] = result[2] = residue[0]
            for index in range(count):
                result[1], result[2] = min(result[1], residue[index]), max(result[2], residue[index])
            filled = residue_pairs(residue, count, repeat, leftover[member], pairs)
            result[0] += (1.0 if repeat else 0.5) * miner_sum(pairs, filled, packed, work)
