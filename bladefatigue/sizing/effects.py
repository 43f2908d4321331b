"""What sizing has changed: thickness, mass and stiffness, and whether the loads still hold."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from bladefatigue.beam.estimate import estimate_section
from bladefatigue.beam.mass import STEP_SIDE, MassDistribution, spans_along
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.whole_blade import Blade
from bladefatigue.loads.models.blade_model import principal_bending
from bladefatigue.section.geometry import Geometry
from bladefatigue.sizing.layers import JobLayer, Profiles, with_thickness
from bladefatigue.sizing.method import SizedJob
from bladefatigue.sizing.profile import SAME, Profile

# Beyond these shares the loads should be simulated again. They are rules of thumb. Gravity loads follow the mass
# moment, and 1 % of load is about 10 % of life. 5 % of stiffness moves a natural frequency by up to 2.5 %.
MASS_MOMENT_LIMIT, STIFFNESS_LIMIT = 0.01, 0.05
_INTERVALS = 60


class Pair(NamedTuple):
    before: float
    after: float

    @property
    def change(self) -> float:
        """As a share of the value before."""
        return self.after / self.before - 1 if self.before else 0.0


@dataclass(frozen=True)
class Change:
    """A layer in one section, or over one stretch of the blade. Lengths are in m."""

    layer: JobLayer
    first: float
    last: float
    span: float  # where the change is largest
    thickness: Pair  # there


@dataclass(frozen=True)
class SectionEffect:
    name: str
    mass_per_length: Pair  # kg/m
    flap_stiffness: Pair  # N m²
    edge_stiffness: Pair


@dataclass(frozen=True)
class BladeEffect:
    """Estimated from the layup, over the spans that the job describes."""

    first: float
    last: float
    is_whole: bool  # whether that is from the root to the tip
    mass: Pair  # kg
    first_moment: Pair  # kg m, about the root
    flap_stiffness: Pair  # N m², where it has moved most
    flap_span: float
    edge_stiffness: Pair
    edge_span: float


@dataclass(frozen=True)
class Effects:
    changes: list[Change]
    sections: list[SectionEffect]  # those of the job's `sections` that have changed
    blade: BladeEffect | None  # if it has changed

    @property
    def mass_change(self) -> float:
        """Of the blade's mass moment or, for single sections, of the mass per length. The largest in size."""
        pairs = [one.mass_per_length for one in self.sections] + ([self.blade.first_moment] if self.blade else [])
        return max((pair.change for pair in pairs), key=abs, default=0.0)

    @property
    def stiffness_change(self) -> float:
        parts: list[SectionEffect | BladeEffect] = [*self.sections, *([self.blade] if self.blade else [])]
        pairs = [pair for one in parts for pair in (one.flap_stiffness, one.edge_stiffness)]
        return max((pair.change for pair in pairs), key=abs, default=0.0)

    @property
    def simulate_again(self) -> bool:
        return abs(self.mass_change) > MASS_MOMENT_LIMIT or abs(self.stiffness_change) > STIFFNESS_LIMIT


def effects_of(sized: SizedJob) -> Effects:
    job, changes, sections = sized.before.job, [], []
    for layer, new in sized.profiles.items():
        if layer.section is not None:
            span = job.sections[layer.section].span
            changes.append(Change(layer, span, span, span, Pair(layer.thickness.values.item(), new.values.item())))
    for name in dict.fromkeys(str(change.layer.section) for change in changes):
        both = [run.results.sections[name].structure for run in (sized.before, sized.after)]
        columns = zip(*([one.mass_per_length, *principal_bending(one.stiffness).tolist()] for one in both), strict=True)
        sections.append(SectionEffect(name, *(Pair(*column) for column in columns)))
    along = {layer: new for layer, new in sized.profiles.items() if layer.section is None}
    if not (job.blade and along):
        return Effects(changes, sections, None)
    cuts = _cuts(job.blade, along, max(section.span for section in job.sections.values()))
    changes += [change for layer, new in along.items() for change in _stretches(layer, new, cuts)]
    return Effects(changes, sections, _blade_effect(job.blade, along, cuts))


def _cuts(blade: Blade, profiles: Profiles, outermost: float) -> list[SectionDefinition]:
    """The old blade at even spans, beside its steps, and at every row of the new tables."""
    first, last = blade.reach
    last = (
        last if math.isfinite(last) else max(outermost, *(new.spans[-1] + 2 * STEP_SIDE for new in profiles.values()))
    )
    steps = [*blade.steps, *(span for new in profiles.values() if new.rule == "steps" for span in new.spans)]
    rows = [span for new in profiles.values() if new.rule != "steps" for span in new.spans if first <= span <= last]
    cuts = []
    for span in np.union1d(spans_along(first, last, _INTERVALS, steps), rows).tolist():
        with suppress(InputError):
            cuts.append(blade.cut(span))
    return cuts


def _stretches(layer: JobLayer, new: Profile, cuts: list[SectionDefinition]) -> Iterator[Change]:
    """The stretches in which the layer has become thicker, or thinner."""
    spans = [cut.span for cut in cuts]
    before, after = layer.thickness.at(spans), new.at(spans)
    # New rows bend a smooth table a little beside them, which is not told as a change.
    at_rows = np.interp(spans, new.spans, new.values - layer.thickness.at(new.spans))
    meant = at_rows if new.rule == "smooth" else after - before
    signs = np.sign(meant) * (np.abs(meant) > SAME) * [bool(layer.found_in(cut)) for cut in cuts]
    for sign, run in groupby(range(len(spans)), signs.__getitem__):
        if sign:
            inside = list(run)
            size = np.abs(meant)[inside]
            peaks = np.array(inside)[size > size.max() - SAME]
            most = peaks[len(peaks) // 2]
            first, last = spans[max(inside[0] - 1, 0)], spans[min(inside[-1] + 1, len(spans) - 1)]
            thickness = Pair(float(before[most]), float(after[most]))
            yield Change(layer, round(first, 3), round(last, 3), round(spans[most], 3), thickness)


def _blade_effect(blade: Blade, profiles: Profiles, cuts: list[SectionDefinition]) -> BladeEffect:
    rows = []
    for cut in cuts:
        changed = with_thickness(cut, {layer: float(new.at(cut.span)) for layer, new in profiles.items()})
        assert isinstance(cut.shape, Geometry) and isinstance(changed.shape, Geometry)
        with suppress(InputError):
            old = estimate_section(cut.shape)
            is_same = (changed.shape.layers, changed.shape.webs) == (cut.shape.layers, cut.shape.webs)
            rows.append([cut.span, *old, *(old if is_same else estimate_section(changed.shape))])
    spans, *columns = np.array(rows).T
    masses = [MassDistribution(spans, columns[index]) for index in (0, 3)]

    def most_moved(before: Floats, after: Floats) -> tuple[Pair, float]:
        at = int(np.abs(after / before - 1).argmax())
        return Pair(float(before[at]), float(after[at])), float(spans[at])

    return BladeEffect(
        float(spans[0]),
        float(spans[-1]),
        bool(spans[-1] - spans[0] > 0.95 * (blade.length or blade.reach[1])),
        Pair(*(one.mass for one in masses)),
        Pair(*(one.first_moment for one in masses)),
        *most_moved(columns[1], columns[4]),
        *most_moved(columns[2], columns[5]),
    )
