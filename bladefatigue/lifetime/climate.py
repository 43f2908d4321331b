"""The distribution of the ten-minute mean wind speed at hub height. Speeds in m/s."""

import math
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats

# Annual mean speed, 0.2 Vref, of the IEC 61400-1 classes, as tabulated in WEIS.
WIND_CLASSES = {"I": 10.0, "II": 8.5, "III": 7.5}
MEAN_SPEEDS = (0.1, 100.0)  # the values that are accepted
SHAPES = (0.5, 20.0)


@dataclass(frozen=True)
class Weibull:
    """F(V) = 1 - exp(-(V / b)^k) with k the shape and b = mean / Γ(1 + 1/k). Shape 2 is Rayleigh."""

    mean_speed: float
    shape: float = 2.0

    def share_between(self, low: Floats, high: Floats) -> Floats:
        scale = self.mean_speed / math.gamma(1 + 1 / self.shape)
        return np.exp(-((low / scale) ** self.shape)) - np.exp(-((high / scale) ** self.shape))

    def __str__(self) -> str:
        kind = "Rayleigh" if self.shape == 2 else f"Weibull (shape {self.shape:g})"
        return f"{kind} wind with a mean of {self.mean_speed:g} m/s"


@dataclass(frozen=True)
class Histogram:
    """The share of time between each pair of limits, spread evenly within the pair."""

    limits: tuple[float, ...]
    shares: tuple[float, ...]

    def share_between(self, low: Floats, high: Floats) -> Floats:
        below = np.concatenate([[0.0], np.cumsum(self.shares)])
        return np.interp(high, self.limits, below) - np.interp(low, self.limits, below)

    def __str__(self) -> str:
        return f"a measured wind histogram from {self.limits[0]:g} to {self.limits[-1]:g} m/s"


Climate = Weibull | Histogram
