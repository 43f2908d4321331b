"""A criterion as the kernel takes it. A new kind of diagram is one module with its sum, and one case here."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import address_of
from bladefatigue.fatigue.boerstra import Boerstra
from bladefatigue.fatigue.criterion import Criterion
from bladefatigue.fatigue.diagrams import PowerLawDiagram
from bladefatigue.fatigue.kernel.boerstra import boerstra_constants, boerstra_sum
from bladefatigue.fatigue.kernel.power_law import power_sum, whole_power_constants, whole_power_sum
from bladefatigue.fatigue.kernel.sectors import piecewise_sum, sector_constants
from bladefatigue.fatigue.kernel.sums import MINER, SUM_ARGUMENTS, CycleLimits
from bladefatigue.fatigue.piecewise import PiecewiseLinear


class PackedCriterion(NamedTuple):
    address: int  # of the diagram's compiled sum
    constants: Floats


@lru_cache(maxsize=256)
def pack(criterion: Criterion) -> PackedCriterion:
    """Compiles the diagram's sum if this process has not yet needed it."""
    diagram, factors, loss = criterion.diagram, criterion.factors, criterion.strength_loss
    limits = CycleLimits(
        factors.amplitude,
        factors.mean,
        criterion.unsigned_mean,
        criterion.residual,
        diagram.tension or math.inf,
        diagram.compression or math.inf,
        *(loss.powers if loss else (MINER, MINER)),
    )
    function, constants = _diagram_sum(criterion, limits)
    return PackedCriterion(address_of(function, SUM_ARGUMENTS), np.array([*limits, *constants], np.float64))


def _diagram_sum(criterion: Criterion, limits: CycleLimits) -> tuple[Any, Iterable[float]]:
    """The function that sums the diagram's damage, and the constants that it reads."""
    diagram = criterion.diagram
    if isinstance(diagram, PiecewiseLinear):
        return piecewise_sum, sector_constants(diagram)
    if isinstance(diagram, Boerstra):
        return boerstra_sum, boerstra_constants(diagram)
    assert isinstance(diagram, PowerLawDiagram)
    law = diagram.law
    if law.m == law.m_below == math.floor(law.m) and law.m <= 1024 and not criterion.strength_loss:
        return whole_power_sum, whole_power_constants(law, limits)
    return power_sum, law
