"""The memory that the kernel works in. Most of it is there for the worst case, and is never touched."""

import math
import threading
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.lanes import SLACK, WIDTH
from bladefatigue.fatigue.kernel.groups import BOUND, BUCKETS, GROUP, SortingSpace
from bladefatigue.fatigue.kernel.histories import ROW, STRETCH
from bladefatigue.fatigue.kernel.screening import WORK_ROWS

_KEPT_ROOM = STRETCH // 2
_kept = threading.local()


class GroupSpace(NamedTuple):
    """Work arrays for one group of points. Where there are rows, each member of the group has one."""

    largest_loads: Floats  # the largest absolute value of each of the six loads
    bound: Floats  # see `groups.find_bound`
    chunk: Floats  # the samples at which a member may turn
    turns: Floats  # the turning points in the present stretch of the record
    turn_counts: Ints
    unclosed: Floats  # the turning points that the stretches so far have left unclosed
    unclosed_counts: Ints


class CycleSpace(NamedTuple):
    """Work arrays for the cycles of one point."""

    pairs: Floats  # the closed cycles, each as its two turning values
    residue: Floats  # the turning points that never close
    residue_pairs: Floats  # the cycles that the residue counts for
    work: Floats  # rows for the sum of damage
    sums: Floats  # see `sums.add_damage`


class Workspace(NamedTuple):
    sorting: SortingSpace
    group: GroupSpace
    cycles: CycleSpace


def usual_workspace(room: int) -> Workspace:
    """The workspace for whole groups. Each thread keeps one of 11 MB, which serves records of up to 1.8e6 samples."""
    if room > _KEPT_ROOM:
        return new_workspace(GROUP, room)
    if not hasattr(_kept, "workspace"):
        _kept.workspace = new_workspace(GROUP, _KEPT_ROOM)
    workspace: Workspace = _kept.workspace
    return workspace


def new_workspace(members: int, room: int) -> Workspace:
    """A workspace for `members` points at a time, each of which may leave `room` turning points unclosed."""
    rows = _aligned(3 + WORK_ROWS, STRETCH + 2 * room)
    return Workspace(
        SortingSpace(steps=np.empty(6), influence=np.empty(6), buckets=np.empty(BUCKETS + 1, np.int64)),
        GroupSpace(
            largest_loads=np.empty(6),
            bound=np.empty(BOUND),
            chunk=_aligned(1, 6 * ROW)[0],
            turns=_aligned(members, STRETCH),
            turn_counts=np.empty(members, np.int64),
            unclosed=_aligned(members, 2 * room),
            unclosed_counts=np.empty(members, np.int64),
        ),
        CycleSpace(residue=rows[0], residue_pairs=rows[1], pairs=rows[2], work=rows[3:], sums=np.empty(2)),
    )


def _aligned(rows: int, length: int) -> Floats:
    """An empty table whose rows start on cache lines, and have `SLACK` spare entries after `length`."""
    length = math.ceil(length / WIDTH) * WIDTH + SLACK
    memory = np.empty(rows * length + WIDTH)
    first = -memory.ctypes.data // memory.itemsize % WIDTH
    return memory[first : first + rows * length].reshape(rows, length)
