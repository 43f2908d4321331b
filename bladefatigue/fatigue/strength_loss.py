"""Strength loss: a damage rule in which cycles wear the strength down, until the largest peak breaks the ply.

After n of the N cycles that a peak S allows, the strength X has fallen to X − (X − S)·(n/N)^C. Each cycle thus adds
(X − S)^(1/C)/N to (X − strength left)^(1/C), whatever came before it. So a load that repeats, with the largest peak
S_top, breaks the ply when

    D = Σ (n/N)·[(1 − S/X) / (1 − S_top/X)]^(1/C)

reaches 1. Tension and compression wear their own strengths, and the larger D counts. S_top is known only when every
load file has been counted, so the sums are kept without their denominator until then.

Here a *peak* is S/X, with the safety factor of the static check. The last axis of an array is tension, compression.
"""

import math
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError

LEAST_EXPONENT = 0.05


@dataclass(frozen=True)
class StrengthLoss:
    """The exponent C of each side. 1 is a steady loss, and below 1 an early one. An infinite C is Miner's rule."""

    tension: float = math.inf
    compression: float = math.inf

    def __post_init__(self) -> None:
        if not (self.tension >= LEAST_EXPONENT and self.compression >= LEAST_EXPONENT):
            raise InputError(f"The exponent of strength loss must be {LEAST_EXPONENT:g} or more.")

    @property
    def powers(self) -> Floats:
        """1/C."""
        return 1 / np.array([self.tension, self.compression])

    def wear(self, peaks: Floats) -> Floats:
        """(1 − S/X)^(1/C): what a cycle's n/N is multiplied by in the sums. 0 on a side that it does not reach."""
        return np.where(peaks > 0, np.maximum(1 - peaks, 0.0) ** self.powers, 0.0)

    def damage_by_side(self, sums: Floats, largest_peaks: Floats) -> Floats:
        """D from the sums of wear·n/N. It is infinite where the largest peak reaches the strength."""
        with np.errstate(all="ignore"):
            damage = np.where(sums == 0, 0.0, sums / (1 - np.maximum(largest_peaks, 0.0)) ** self.powers)
        return np.where(largest_peaks >= 1, math.inf, damage)
