"""A bounded memory of finished work, by content key."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

ENTRY_BYTES = 500  # what an entry is taken to cost beside its arrays


class Memory:
    """Holds up to `capacity` bytes, and forgets first what was used longest ago. Threads may share it."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._size = 0
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type, tuple[int]]:
        """The content stays in this process: a cluster's worker starts with an empty memory."""
        return Memory, (self.capacity,)

    def get(self, key: Hashable) -> Any:
        """None if nothing is held under the key."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Any) -> None:
        size = ENTRY_BYTES + _bytes_in(value)
        with self._lock:
            self._size += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = (value, size)
            while self._size > self.capacity:
                self._size -= self._entries.popitem(last=False)[1][1]


def _bytes_in(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return value.base.nbytes if isinstance(value.base, np.ndarray) else value.nbytes  # a view keeps its base alive
    if isinstance(value, bytes | str):
        return len(value)
    if is_dataclass(value):
        return sum(_bytes_in(getattr(value, field.name)) for field in fields(value))
    if isinstance(value, dict):
        return sum(map(_bytes_in, value.values()))
    return sum(map(_bytes_in, value)) if isinstance(value, tuple | list) else 0
