"""How far lifetime damage would move with other turbulence seeds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.lifetime.cases import Bin

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Scatter:
    """Damage lies between D / factor and D × factor. Only `share` of D comes from bins whose scatter is known."""

    factor: float
    share: float


def seed_scatter(bins: Sequence[Bin], weighted_damage: Floats, durations: Floats) -> Scatter:
    """The interval at one point, from the weighted damage of each file. The factor is NaN without repeated seeds.

    Bins are independent samples. A bin of n files has the variance n / (n - 1) Σ (d - expected)², each file being
    expected to bear its share of the bin's time. Student's t, with the Welch-Satterthwaite degrees of freedom, is
    applied to the logarithm of damage, since damage is positive and skewed.
    """
    total = float(weighted_damage.sum())
    repeated = [one for one in bins if len(one.files) > 1]
    if not repeated or not 0 < total < math.inf:
        return Scatter(math.nan, 0.0)
    variances, share = [], 0.0
    for one in repeated:
        parts = weighted_damage[list(one.files)] / total
        times = durations[list(one.files)] if one.by_climate else np.ones(len(parts))
        variances.append(len(parts) / (len(parts) - 1) * np.sum((parts - parts.sum() * times / times.sum()) ** 2))
        share += float(parts.sum())
    variance = float(sum(variances))
    if variance == 0:
        return Scatter(1.0, share)
    from scipy.special import stdtrit

    freedom = 1 / sum(
        (part / variance) ** 2 / (len(one.files) - 1) for part, one in zip(variances, repeated, strict=True)
    )
    return Scatter(math.exp(stdtrit(freedom, (1 + CONFIDENCE) / 2) * math.sqrt(variance)), share)
