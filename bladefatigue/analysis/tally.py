"""Points of several sections, counted over a record in one call of the kernel."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting import Counting
from bladefatigue.fatigue import Batch, Criterion, Part, batch_damage

Row = tuple[Floats, Floats]  # damage and exposure


class Item(NamedTuple):
    section: str
    unit_response: Floats
    criterion: Criterion


class Tally:
    """Threads that took the GIL for each section and material would spend much of their time handing it over."""

    def __init__(self, items: Sequence[Item]) -> None:
        self.items = items
        self.sections = list(dict.fromkeys(item.section for item in items))
        self.batches: dict[tuple[int, ...], Batch] = {}  # by the number of blades of each section

    def count(self, loads: Mapping[str, Floats], counting: Counting) -> list[Row]:
        """Each item's row, from loads of (blades, 6, samples) by section. Further blades are further samples."""
        if not self.items:
            return []
        histories = [loads[name] for name in self.sections]
        damage, exposure = batch_damage(self._batch(tuple(map(len, histories))), np.concatenate(histories), counting)
        rows, start = [], 0
        for item in self.items:
            blades = len(loads[item.section])
            own = slice(start, start := start + blades * len(item.unit_response))
            if blades == 1:
                rows.append((damage[own], exposure[own]))
            else:
                by_blade = damage[own].reshape(blades, -1), exposure[own].reshape(blades, -1)
                rows.append((sum(by_blade[0][1:], by_blade[0][0]) / blades, by_blade[1].max(axis=0)))
        return rows

    def _batch(self, blades: tuple[int, ...]) -> Batch:
        if blades not in self.batches:
            stops = np.cumsum(blades).tolist()
            histories = {
                name: range(stop - n, stop) for name, n, stop in zip(self.sections, blades, stops, strict=True)
            }
            self.batches[blades] = Batch(
                [
                    Part(item.unit_response, item.criterion, one)
                    for item in self.items
                    for one in histories[item.section]
                ]
            )
        return self.batches[blades]
