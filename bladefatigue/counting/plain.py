"""Rainflow counting stated plainly. The fast counter is tested against this one.

The four-point rule with the residue as half cycles gives the ranges, means and counts of ASTM E1049's rainflow method.
"""

from dataclasses import replace

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import entry_point
from bladefatigue.counting.cycles import Cycles, Residue, cycles_between, read_only


def turning_points(signal: Floats) -> Ints:
    """Indices of the first sample, each peak and valley, and the last sample. A plateau counts as its first sample."""
    if len(signal) == 0:
        return np.empty(0, np.int64)
    distinct = np.flatnonzero(np.append(True, signal[1:] != signal[:-1]))
    values = signal[distinct]
    rising = values[1:] > values[:-1]
    turns = np.ones(len(distinct), bool)
    turns[1:-1] = rising[1:] != rising[:-1]
    return distinct[turns]


@entry_point
def four_point(signal: Floats, turns: Ints, start: Ints, end: Ints, stack: Ints) -> tuple[int, int]:
    """Of four successive turning points a, b, c, d, the pair b-c is a closed cycle when it lies within a-d.

    Writes each cycle's indices to `start` and `end`, and leaves the residue on `stack`. Returns how many of each.
    """
    closed = depth = 0
    for index in turns:
        d = signal[index]
        while depth >= 3:
            a, b, c = signal[stack[depth - 3]], signal[stack[depth - 2]], signal[stack[depth - 1]]
            if not ((a <= c and b <= d) if b > c else (a >= c and b >= d)):
                break
            start[closed], end[closed] = stack[depth - 2], stack[depth - 1]
            closed += 1
            depth -= 2
        stack[depth] = index
        depth += 1
    return closed, depth


def plain_rainflow(signal: Floats, residue: Residue) -> Cycles:
    """The cycles of a finite signal with their sample indices: those that close, in that order, then the residue's."""
    start, end, left = _close(signal, turning_points(signal))
    if residue == "repeat":
        twice = np.tile(left, 2)
        last_start, last_end, _ = _close(signal, twice[turning_points(signal[twice])])
        closed = len(start) + len(last_start)
    else:
        last_start, last_end = left[:-1], left[1:]
        closed = len(start)
    start, end = np.append(start, last_start), np.append(end, last_end)
    return replace(cycles_between(signal[start], signal[end], closed), start=start, end=end)


def _close(signal: Floats, turns: Ints) -> tuple[Ints, Ints, Ints]:
    """The sample indices at which the closed cycles start and end, and those of the residue."""
    start, end, stack = np.empty((3, len(turns)), np.int64)
    closed, depth = four_point(read_only(signal), turns, start, end, stack)
    return start[:closed], end[:closed], stack[:depth]
