"""A whole blade's mass and bending stiffness along the span, estimated from its layup without meshing it."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.beam.estimate import estimate_section
from bladefatigue.beam.mass import MassDistribution, spans_along
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.job.inputs.whole_blade import Blade
from bladefatigue.loads.models.blade_model import Properties
from bladefatigue.section.geometry import Geometry

LONGEST_GAP = 0.1  # of the length: a stretch that cannot be cut is bridged up to this
_TIP_MASS = 0.2  # of the mean mass per length: a blade whose tables end on less than this has reached its tip


@dataclass(frozen=True, eq=False)
class BladeEstimate:
    properties: Properties  # from the root to the tip
    twists: Floats  # deg, at the same spans

    @property
    def length(self) -> float:
        return float(self.properties.spans[-1])


def estimate_blade(blade: Blade, intervals: int = 40) -> BladeEstimate:
    """At even stations, and on both sides of every step in the layup.

    Raises InputError, whose text is a clause, if the blade is not described from its root to its tip.
    """
    first, last = blade.reach
    length = blade.length or last
    if not np.isfinite(length):
        raise InputError("the blade's tip is not known. Give `length` in `blade`")
    rows, faults = [], []
    for span in spans_along(first, min(last, length), intervals, blade.steps):
        try:
            section = blade.cut(span)
            assert isinstance(section.shape, Geometry)
            rows.append([span, section.twist, *estimate_section(section.shape)])
        except InputError as error:
            faults.append(str(error))
    reached = np.array([0.0, *(row[0] for row in rows), length])
    if (gaps := np.diff(reached)).max() > LONGEST_GAP * length:
        start, end = reached[gaps.argmax() :][:2]
        cause = faults[0].splitlines()[0].rstrip(".") if faults else "Let its tables run from the root to the tip"
        raise InputError(f"the blade has no section from {start:.4g} to {end:.4g} m. {cause}")
    spans = np.unique(reached)
    twists, *values = (np.interp(spans, reached[1:-1], column) for column in np.array(rows).T[1:])
    properties = Properties(spans, *values)
    if blade.length is None and properties.mass[-1] > _TIP_MASS * MassDistribution.of(properties).mass / length:
        raise InputError(f"the blade's tables end at {last:.4g} m, which may not be its tip. Give `length` in `blade`")
    return BladeEstimate(properties, twists)
