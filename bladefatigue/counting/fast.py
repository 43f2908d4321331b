"""The fast counter for one signal."""

from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import entry_point, stage
from bladefatigue.counting.cycles import Cycles, Residue, check_finite
from bladefatigue.counting.lanes import SLACK, WIDTH, append, first_lanes
from bladefatigue.counting.stages import (
    FEW,
    close_cycles,
    copy,
    find_turns,
    largest_magnitude,
    load_pairs,
    residue_pairs,
)

BLOCK = 2048
"""Samples counted at a time, so that they and their turning points stay in the first-level cache."""

_NOT_FINITE, _NO_ROOM = -1, -2


class _Workspace(NamedTuple):
    turns: Floats  # the turning points of the present block
    pairs: Floats  # its closed cycles, each as its two turning values
    unclosed: Floats  # the turning points that the blocks so far have left unclosed


def fast_rainflow(signal: Floats, residue: Residue) -> Cycles:
    """The cycles of a signal that `as_signal` has prepared."""
    # Sized for the worst case. The system backs only the part that is written, and the rest is given back below.
    ranges, means = np.empty(len(signal) + SLACK), np.empty(len(signal) + SLACK)
    blocks = len(signal) // BLOCK + 1
    for room in BLOCK + 2 * FEW * blocks, len(signal) + 2 * blocks:
        work = _Workspace(*np.empty((3, 2 * room + SLACK)))
        closed, found = _count(signal, residue == "repeat", ranges, means, room, work)
        if found != _NO_ROOM:
            break
    if found == _NOT_FINITE:
        check_finite(signal)
    ranges.resize(found, refcheck=False)
    means.resize(found, refcheck=False)
    count = np.empty(found)
    count[:closed], count[closed:] = 1.0, 0.5
    return Cycles(ranges, means, count)


@entry_point
def _count(signal: Floats, repeat: bool, ranges: Floats, means: Floats, room: int, work: _Workspace) -> tuple[int, int]:
    """Writes the cycles, and returns how many are whole and how many there are (or `_NOT_FINITE` or `_NO_ROOM`).

    Cycles that close within a block close in the whole signal too. What the blocks leave, at most `room` points, is
    counted as a signal itself.
    """
    turns, pairs, unclosed = work
    found = left = 0
    for start in range(0, len(signal), BLOCK):
        stop = min(start + BLOCK, len(signal))
        count = find_turns(signal, start, stop, turns)
        if not largest_magnitude(signal, start, stop) < np.inf:
            return 0, _NOT_FINITE
        count, filled = close_cycles(turns, count, pairs, FEW)
        if left + count > room:
            return 0, _NO_ROOM
        found = _append_cycles(pairs, filled, ranges, means, found)
        left = copy(turns, count, unclosed, left)
    if left == 0:
        return 0, 0
    count, filled = close_cycles(turns, find_turns(unclosed, 0, left, turns), pairs, 0)
    closed = _append_cycles(pairs, filled, ranges, means, found)
    found = _append_cycles(pairs, residue_pairs(turns, count, repeat, unclosed, pairs), ranges, means, closed)
    return found if repeat else closed, found


@stage
def _append_cycles(pairs: Floats, filled: int, ranges: Floats, means: Floats, found: int) -> int:
    """Appends the range and mean of each cycle in `pairs` that has a range. Returns the new number of cycles."""
    for index in range(0, filled, 2 * WIDTH):
        cycle_range, mean = load_pairs(pairs, index)
        real = (cycle_range > 0.0) & first_lanes((filled - index) >> 1)
        append(ranges, found, cycle_range, real)
        found = append(means, found, mean, real)
    return found
