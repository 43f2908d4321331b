"""The fatigue reserve factor: the multiplier on all loads at which the largest damage reaches 1.

Means grow with the loads as amplitudes do, so damage is no power of the multiplier and the factor is searched for.
"""

import math
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats

_STEP = 0.03  # in the logarithm of the multiplier
_SMALLEST_STEP = 1e-7
_STRAIGHT = 0.05  # a second difference of log damage below this makes a parabola good to about 0.1 % in damage
_LARGEST_JUMP = 3.0
_LIMIT = 70.0  # log multipliers beyond this count as 0 or unbounded
_FINE = np.linspace(-1, 1, 201)


@dataclass(frozen=True)
class ReserveSearch:
    """One round: count at the three `multipliers`, and give the damage to `advance`, until `factor` is known."""

    centre: float = 0.0
    step: float = _STEP
    low: float = -math.inf  # the root lies between these two
    high: float = math.inf
    factor: float | None = None

    @classmethod
    def near(cls, multiplier: float) -> "ReserveSearch":
        return cls(math.log(multiplier)) if 0 < multiplier < math.inf else cls(factor=multiplier)

    @property
    def multipliers(self) -> Floats:
        return np.exp(self.centre + self.step * np.array([-1.0, 0.0, 1.0]))

    def advance(self, damage: Floats) -> "ReserveSearch":
        """The next round, from damage[multiplier, point] at the points that may govern."""
        with np.errstate(divide="ignore"):
            logs = np.log(damage)
        worst, tried = logs.max(axis=1), np.log(self.multipliers)
        low = max([self.low, *tried[worst < 0]])
        high = min([self.high, *tried[worst >= 0]])
        if low > _LIMIT or high < -_LIMIT:
            return ReserveSearch(factor=math.inf if low > _LIMIT else 0.0)
        if high - low < _SMALLEST_STEP:  # damage jumps past 1 here, as at a static failure
            return ReserveSearch(factor=math.exp(low))
        smooth = bool(np.isfinite(worst).all() and worst[2] > worst[0])
        if smooth and worst[0] < 0 <= worst[2]:
            below, at, above = logs[:, np.isfinite(logs).all(axis=0) & (logs[2] >= 0)]
            bend = below - 2 * at + above
            if len(bend) and np.abs(bend).max() < _STRAIGHT:
                envelope = (at + np.outer(_FINE, above - below) / 2 + np.outer(_FINE**2, bend) / 2).max(axis=1)
                return ReserveSearch(factor=math.exp(self.centre + self.step * np.interp(0, envelope, _FINE)))
        if smooth:
            jump = -worst[1] * 2 * self.step / (worst[2] - worst[0])
            centre = self.centre + float(np.clip(jump, -_LARGEST_JUMP, _LARGEST_JUMP))
        else:
            centre = math.nan
        if not low < centre < high:
            centre = low + 1 if high == math.inf else high - 1 if low == -math.inf else (low + high) / 2
        return ReserveSearch(centre, min(_STEP, (high - low) / 4), low, high)
