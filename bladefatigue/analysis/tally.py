"""Points of several sections, counted over a record in one call of the kernel."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting import Counting
from bladefatigue.execution.store import Row
from bladefatigue.fatigue import Batch, Criterion, Part, batch_damage


class PointSet(NamedTuple):
    """Points of one section that share a diagram."""

    section: str
    unit_response: Floats
    criterion: Criterion
    largest_peaks: Floats | None = None  # for strength loss, if known: see `Criterion.finished`


class DamageCounter:
    """Counts all its points in one call, since threads that took the GIL for each set would mostly wait for it."""

    def __init__(self, point_sets: Sequence[PointSet]) -> None:
        self.point_sets = point_sets
        self.sections = list(dict.fromkeys(points.section for points in point_sets))
        self.batches: dict[tuple[int, ...], Batch] = {}  # by the number of blades of each section

    def count(self, loads: Mapping[str, Floats], counting: Counting) -> list[Row]:
        """Damage and exposure of each point set, from each section's loads (blades, 6, samples).

        With several blades the damage is their mean, and the exposure their largest. A set with strength loss whose
        largest peaks are not known stays unfinished, with two entries a point.
        """
        if not self.point_sets:
            return []
        histories = [loads[name] for name in self.sections]
        damage, exposure = batch_damage(self._batch(tuple(map(len, histories))), np.concatenate(histories), counting)
        rows, start = [], 0
        for points in self.point_sets:
            blades = len(loads[points.section])
            own = slice(start, start := start + blades * len(points.unit_response) * points.criterion.entries)
            if blades == 1:
                rows.append((damage[own], exposure[own]))
            else:
                by_blade = damage[own].reshape(blades, -1), exposure[own].reshape(blades, -1)
                rows.append((sum(by_blade[0][1:], by_blade[0][0]) / blades, by_blade[1].max(axis=0)))
            if points.largest_peaks is not None:
                rows[-1] = points.criterion.finished(*rows[-1], points.largest_peaks)
        return rows

    def _batch(self, blades: tuple[int, ...]) -> Batch:
        if blades not in self.batches:
            stops = np.cumsum(blades).tolist()
            histories = {
                name: range(stop - n, stop) for name, n, stop in zip(self.sections, blades, stops, strict=True)
            }
            self.batches[blades] = Batch(
                [
                    Part(points.unit_response, points.criterion, one)
                    for points in self.point_sets
                    for one in histories[points.section]
                ]
            )
        return self.batches[blades]
