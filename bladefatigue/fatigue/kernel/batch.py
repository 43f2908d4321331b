"""Many sets of points, laid out in flat arrays so that one call counts them all without the GIL."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.cycles import read_only
from bladefatigue.fatigue.criterion import Criterion

LARGEST = 1e300
"""Beyond this, a load or a stress might overflow on the way."""

START, STOP, HISTORY, SUM, CONSTANTS = range(5)
"""The columns of `BatchArrays.layout`: where a part's points start and stop, its history of loads, the address of its
diagram's sum, and where its constants start."""


class BatchArrays(NamedTuple):
    """A batch as compiled code takes it. `layout` has a row for each part. It serves in one process only."""

    unit_stress: Floats
    layout: Ints
    constants: Floats


class PointResults(NamedTuple):
    """Each point's two sums, as `Criterion.sums` gives them, and its lowest and highest stress."""

    damage: Floats
    compression: Floats
    lowest: Floats
    highest: Floats


class Part(NamedTuple):
    """Points (n, 6) that share a criterion and a history of loads, which is named by its index."""

    unit_stress: Floats
    criterion: Criterion
    history: int = 0


@dataclass(frozen=True, eq=False)
class Batch:
    """Make it once and use it for many records. Its points are those of its parts, one part after another."""

    parts: Sequence[Part]

    def __reduce__(self) -> tuple[type, tuple[Sequence[Part]]]:
        return Batch, (self.parts,)  # without `arrays`

    @cached_property
    def slices(self) -> list[slice]:
        """Each part's points."""
        stops = accumulate((len(part.unit_stress) for part in self.parts), initial=0)
        return [slice(start, stop) for start, stop in pairwise(stops)]

    @cached_property
    def arrays(self) -> BatchArrays:
        from bladefatigue.fatigue.kernel.packing import pack  # numba is slow to import

        packed = [pack(part.criterion) for part in self.parts]
        firsts = accumulate((len(one.constants) for one in packed), initial=0)
        layout = [
            (points.start, points.stop, part.history, one.address, first)
            for part, points, one, first in zip(self.parts, self.slices, packed, firsts, strict=False)
        ]
        return BatchArrays(
            read_only(np.concatenate([part.unit_stress for part in self.parts])),
            np.array(layout, np.int64),
            np.concatenate([one.constants for one in packed]),
        )

    @cached_property
    def static_limits(self) -> Floats:
        """`Criterion.static_limits` for each point, as four rows."""
        limits = np.array([part.criterion.static_limits for part in self.parts]).T
        return np.repeat(limits, [len(part.unit_stress) for part in self.parts], axis=1)
