"""The memory that the kernel works in. Most of it is for the worst case, and is never touched."""

import math
import threading
from typing import Any

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.lanes import SLACK, WIDTH
from bladefatigue.fatigue.kernel.groups import BOUND, BUCKETS, GROUP
from bladefatigue.fatigue.kernel.histories import ROW, STRETCH
from bladefatigue.fatigue.kernel.miner import WORK_ROWS

_KEPT_ROOM = STRETCH // 2
_kept = threading.local()


def usual_buffers(room: int, sectors: int) -> tuple[Any, ...]:
    """Buffers for a whole group. Each thread keeps one set of 11 MB, for records of up to 1.8e6 samples."""
    if max(room, sectors) > _KEPT_ROOM:
        return new_buffers(GROUP, room, sectors)
    if not hasattr(_kept, "buffers"):
        _kept.buffers = new_buffers(GROUP, _KEPT_ROOM, _KEPT_ROOM)
    return _kept.buffers


def new_buffers(members: int, room: int, sectors: int) -> tuple[Any, ...]:
    """Buffers for so many points at a time, each of which may leave `room` turning points unclosed."""
    small, buckets, chunk = np.empty((4, BOUND)), np.empty(BUCKETS + 1, np.int64), _aligned(1, 6 * ROW)[0]
    turns, leftover = _aligned(members, STRETCH), _aligned(members, 2 * room)
    counts, left = np.empty((2, members), np.int64)
    rows = _aligned(3 + WORK_ROWS, max(STRETCH + 2 * room, sectors))
    residue, halves, pairs, work = rows[0], rows[1], rows[2], rows[3:]
    return small, buckets, chunk, turns, counts, leftover, left, residue, halves, pairs, work


def _aligned(rows: int, length: int) -> Floats:
    """Rows that have slack and start on cache lines."""
    length = math.ceil(length / WIDTH) * WIDTH + SLACK
    memory = np.empty(rows * length + WIDTH)
    first = -memory.ctypes.data // memory.itemsize % WIDTH
    return memory[first : first + rows * length].reshape(rows, length)
