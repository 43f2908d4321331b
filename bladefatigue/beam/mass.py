"""Mass along the span, and its integrals."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.loads.models.blade_model import Properties

STEP_SIDE = 0.001  # m: how far to either side of a step in the layup a blade is cut
_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2  # on 0 to 1; exact for cubics


@dataclass(frozen=True, eq=False)
class MassDistribution:
    """Mass per length, linear between stations."""

    spans: Floats  # m, rising
    per_length: Floats  # kg/m

    @classmethod
    def of(cls, properties: Properties) -> "MassDistribution":
        return cls(properties.spans, properties.mass)

    def moment(self, order: int, span: float = 0.0) -> float:
        """∫ m(z) (z - span)^order dz from `span` to the tip: the mass outboard of it (0), or its moments (1, 2)."""
        edges = np.unique(np.maximum(self.spans, span))
        points = edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS
        values = np.interp(points, self.spans, self.per_length) * (points - span) ** order
        return float(np.diff(edges) @ values.mean(axis=1))

    @property
    def mass(self) -> float:
        """In kg."""
        return self.moment(0)

    @property
    def first_moment(self) -> float:
        """About the root, in kg m."""
        return self.moment(1)


def spans_along(first: float, last: float, intervals: int, steps: Iterable[float] = ()) -> Floats:
    """Even stations from `first` to `last`, and one on each side of every step in the layup."""
    steps = np.array([step for step in steps if first + 2 * STEP_SIDE < step < last - 2 * STEP_SIDE])
    even = np.linspace(first, last, intervals + 1)
    apart = np.abs(even[:, None] - steps).min(axis=1, initial=np.inf) > (last - first) / intervals / 4
    return np.unique(np.concatenate([[first, last], even[apart], steps - STEP_SIDE, steps + STEP_SIDE]))
