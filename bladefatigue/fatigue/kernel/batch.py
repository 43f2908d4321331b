"""Many sets of points, laid out in flat arrays so that one call counts them all without the GIL."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import stage
from bladefatigue.counting.cycles import read_only
from bladefatigue.fatigue.criterion import Criterion
from bladefatigue.fatigue.diagrams import PowerLaw
from bladefatigue.fatigue.kernel.miner import CycleLimits, PackedCriterion, pack

START, STOP, HISTORY, _TABLE, _TABLE_ROWS, SECTORS = range(6)
"""The columns of `BatchArrays.layout`: a part's points, its history of loads, and where its table of sectors lies."""


class BatchArrays(NamedTuple):
    """A batch as compiled code takes it. `layout` and `constants` have a row for each part."""

    unit_stress: Floats
    layout: Ints
    constants: Floats
    sector_tables: Floats


class Part(NamedTuple):
    """Points (n, 6) that share a criterion and a history of loads, which is named by its index."""

    unit_stress: Floats
    criterion: Criterion
    history: int = 0


@dataclass(frozen=True, eq=False)
class Batch:
    """Make it once and use it for many records. Its points are those of its parts, one part after another."""

    parts: Sequence[Part]

    @cached_property
    def arrays(self) -> BatchArrays:
        packs = [pack(part.criterion) for part in self.parts]
        layout, point, entry = [], 0, 0
        for part, (_, _, table) in zip(self.parts, packs, strict=True):
            layout.append((point, point + len(part.unit_stress), part.history, entry, *table.shape))
            point, entry = point + len(part.unit_stress), entry + table.size
        return BatchArrays(
            read_only(np.concatenate([part.unit_stress for part in self.parts])),
            np.array(layout, np.int64),
            np.array([(*limits, *law) for limits, law, _ in packs]),
            np.concatenate([table.ravel() for _, _, table in packs]),
        )

    @cached_property
    def static_limits(self) -> Floats:
        """`Criterion.static_limits` for each point, as three rows."""
        limits = np.array([part.criterion.static_limits for part in self.parts]).T
        return np.repeat(limits, [len(part.unit_stress) for part in self.parts], axis=1)


@stage
def unpack(layout: Ints, constants: Floats, tables: Floats) -> PackedCriterion:
    """One part's criterion, from its rows, as `pack` gave it."""
    c, first, rows, sectors = constants, layout[_TABLE], layout[_TABLE_ROWS], layout[SECTORS]
    table = tables[first : first + rows * sectors].reshape(rows, sectors)
    law = PowerLaw(c[5], c[6], c[7], c[8], c[9], c[10], c[11])
    return PackedCriterion(CycleLimits(c[0], c[1], c[2], c[3], c[4]), law, table)
