"""Damage-equivalent load ranges and Markov matrices, as NREL's MLife defines them. Loads may be in any one unit."""

import math
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.counting import Cycles


@dataclass(frozen=True)
class Goodman:
    """Moves each cycle to `fixed_mean` along a straight line that ends at the ultimate load, on either side."""

    ultimate: float
    fixed_mean: float = 0.0

    def ranges(self, cycles: Cycles) -> Floats:
        """range · (ultimate − |fixed mean|) / (ultimate − |mean|)."""
        largest = float(np.abs(cycles.mean).max(initial=0.0))
        if largest >= self.ultimate:
            raise InputError(f"a cycle's mean of {largest:.6g} reaches the ultimate load of {self.ultimate:.6g}.")
        return cycles.range * (self.ultimate - abs(self.fixed_mean)) / (self.ultimate - np.abs(cycles.mean))


def equivalent_range(ranges: Floats, counts: Floats, m: float, equivalent_count: float) -> float:
    """The range of which `equivalent_count` cycles do the same damage: (Σ n·range^m / equivalent count)^(1/m).

    Equivalent ranges with their own counts combine by the same formula.
    """
    ranges, counts = ranges[counts > 0], counts[counts > 0]
    largest = float(ranges.max(initial=0.0))  # divided out, so that no power overflows
    if largest == 0:
        return 0.0
    return largest * float(np.sum(counts * (ranges / largest) ** m) / equivalent_count) ** (1 / m)


def projected(first: Floats, second: Floats, degrees: float) -> Floats:
    """The moment about an axis turned from that of the first moment toward that of the second."""
    angle = math.radians(degrees)
    return round(math.cos(angle), 15) * first + round(math.sin(angle), 15) * second  # exact at 90°


def markov_matrix(cycles: Cycles, range_limits: Floats, mean_limits: Floats) -> Floats:
    """Counts by range (rows) and mean (columns). A class holds its lower limit, and the last class both."""
    return np.histogram2d(cycles.range, cycles.mean, (range_limits, mean_limits), weights=cycles.count)[0]
