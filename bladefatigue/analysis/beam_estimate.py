"""A whole blade's mass and bending stiffness along the span, estimated from its layup without meshing it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefatigue.beam.mass import MassDistribution, spans_along
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.loads.models.blade_model import Properties
from bladefatigue.section.geometry import Geometry

if TYPE_CHECKING:
    from bladefatigue.job.inputs.whole_blade import Blade

Remember = Callable[[Any, Callable[[], Any]], Any]  # an Assessor's `remember`, by which work is reused

LONGEST_GAP = 0.1  # of the length: a stretch that cannot be cut is bridged up to this
_FEW_STATIONS = 0.995 * np.linspace(0, 1, 21) ** 1.6  # closer at the root, where the layup changes fast
_TIP_MASS = 0.2  # of the mean mass per length: a blade whose tables end on less than this has reached its tip


@dataclass(frozen=True, eq=False)
class BladeEstimate:
    properties: Properties  # from the root to the tip
    twists: Floats  # deg, at the same spans

    @property
    def length(self) -> float:
        return float(self.properties.spans[-1])


def _cuts(blade: Blade, spans: Floats) -> list[SectionDefinition | str]:
    """Each section, or why there is none."""
    cuts: list[SectionDefinition | str] = []
    for span in spans.tolist():
        try:
            cuts.append(blade.cut(span))
        except InputError as error:
            cuts.append(str(error))
    return cuts


def _row(cut: SectionDefinition | str) -> list[float] | str:
    """Span, twist, mass, flapwise and edgewise stiffness; or why these are not known."""
    from bladefatigue.beam.estimate import estimate_section  # the mesher is slow to import

    if isinstance(cut, str):
        return cut
    assert isinstance(cut.shape, Geometry)
    try:
        return [cut.span, cut.twist, *estimate_section(cut.shape)]
    except InputError as error:
        return str(error)


def _extent(blade: Blade) -> tuple[float, float]:
    """The first and the last span at which to cut."""
    first, last = blade.reach
    if not np.isfinite(last := min(last, blade.length or last)):
        raise InputError("the blade's tip is not known. Give `length` in `blade`")
    return first, last


def _rows(blade: Blade, spans: Floats, remember: Remember) -> list[list[float] | str]:
    cuts = _cuts(blade, spans)
    return list(remember(("estimate", cuts), lambda: [_row(cut) for cut in cuts]))


def estimate_blade(blade: Blade, intervals: int = 30, remember: Remember = lambda _, work: work()) -> BladeEstimate:
    """At even stations, and on both sides of every step in the layup.

    Raises InputError, whose text is a clause, if the blade is not described from its root to its tip.
    """
    return _joined(blade, _rows(blade, spans_along(*_extent(blade), intervals, blade.steps), remember))


def rough_estimate(blade: Blade, remember: Remember) -> BladeEstimate:
    """The same from a few stations, which give the mass of published blades within 3 %."""
    first, last = _extent(blade)
    found = _rows(blade, first + (last - first) * _FEW_STATIONS, remember)
    if any(isinstance(row, str) for row in found):
        return estimate_blade(blade, remember=remember)
    return _joined(blade, found)


def _joined(blade: Blade, found: list[list[float] | str]) -> BladeEstimate:
    last = _extent(blade)[1]
    length = blade.length or last
    rows, faults = [row for row in found if isinstance(row, list)], [row for row in found if isinstance(row, str)]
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
