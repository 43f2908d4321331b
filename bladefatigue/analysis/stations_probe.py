"""Cheap damage at any span of a job's blade: a few load files that stand for all, and sections with no mesh."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.optimize import nnls

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.loaded import LoadedSection, load_section
from bladefatigue.analysis.stations_search import Check, Damage
from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import InputError
from bladefatigue.execution.keys import fingerprint
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.whole_blade import Blade
from bladefatigue.results.structure import Group
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.thin_wall import rough_stress

STAGE = "Finding stations"
_SPANS_AT_ONCE = 32  # the loads of a file are held at so many spans together
_PILOT_SPANS = 6
_MOST_FILES = 40
_FILE_ERROR = 0.02  # within which the chosen files give the damage of all, at the pilot spans' worst points
_SEVEREST_FILES = 3
_HUGE = 1e100  # stands for infinite damage

# Mixes of Mx and My, and of Fx, Fy and Mz. The points that each stresses most stand for a material's others.
_ANGLES = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_BENDING = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_SHEARING = np.array([mix for mix in product((-1.0, 0.0, 1.0), repeat=3) if any(mix)])


def _outermost_points(response: Floats) -> Ints:
    """The indices of the rows of (points, 6) that some mix of loads stresses most."""
    chosen = [np.zeros(1, int)]
    for columns, mixes in (([3, 4], _BENDING), ([0, 1, 5], _SHEARING)):
        if (largest := np.abs(response[:, columns]).max(axis=0)).any():
            scaled = response[:, columns] / np.where(largest > 0, largest, 1)
            chosen.append((scaled @ mixes.T).argmax(axis=0))
    return np.unique(np.concatenate(chosen[1:] or chosen))


def load_decay(span: float, output: float, tip: float) -> Floats:
    """The six loads at `span` over those at an `output` further inboard, if the load per metre grows like the span.

    Real loads fall off towards the tip, so this is on the high side.
    """
    shear = (tip**2 - span**2) / (tip**2 - output**2)
    moment = (tip - span) ** 2 * (2 * tip + span) / ((tip - output) ** 2 * (2 * tip + output))
    return np.array([shear, shear, shear, moment, moment, shear])


def representative_files(shares: Floats, kept: Sequence[int] = ()) -> tuple[list[int], Floats]:
    """A few files, and a factor for each, with which they give the damage of all files at every point.

    `shares` is (files, points): each file's part of each point's damage. Those in `kept` have a factor of 1 at least.
    Others are added one at a time, each the one that best fits what is still missing, and the factors are found by
    non-negative least squares.
    """
    chosen, factors = list(kept), np.zeros(len(kept))
    missing = wanted = 1 - shares[chosen].sum(axis=0)
    size = np.linalg.norm(shares, axis=1)
    while np.abs(missing).max(initial=0) > _FILE_ERROR and len(chosen) < min(_MOST_FILES, len(shares)):
        # A file that does next to nothing must not stand for others, however well its pattern fits.
        fit = shares @ missing / np.maximum(size, 0.3 * size.mean())
        fit[chosen] = -np.inf
        chosen.append(int(fit.argmax()))
        factors = nnls(shares[chosen].T, wanted, maxiter=1000)[0]
        missing = wanted - factors @ shares[chosen]
    factors[: len(kept)] += 1
    return [file for file, factor in zip(chosen, factors, strict=True) if factor > 0], factors[factors > 0]


class Prober:
    """Gives `Search` its two models. Beyond `loaded`, the rough one extrapolates the loads towards `tip`."""

    def __init__(self, job: Job, blade: Blade, assessor: Assessor, loaded: float, tip: float) -> None:
        self.job, self.blade, self.assessor, self.loaded, self.tip = job, blade, assessor, loaded, tip
        self.crowded: set[float] = set()  # spans whose mesh may be refused
        self._cuts: dict[float, SectionDefinition | str] = {}
        self._rough: dict[float, LoadedSection | str] = {}
        self._files: list[int] = []
        self._weights = np.zeros(0)

    def cut(self, span: float) -> SectionDefinition | str:
        """The section, or why there is none."""
        if span not in self._cuts:
            try:
                self._cuts[span] = self.blade.cut(span)
            except InputError as error:
                self._cuts[span] = error.problems[0]
        return self._cuts[span]

    def choose_files(self, spans: Sequence[float]) -> None:
        """Counts all files at a few of these spans with the rough model, and finds those that stand for the rest."""
        usable = [
            one for span in spans if span <= self.loaded and isinstance(one := self._section(span), LoadedSection)
        ]
        # Each material is seen where it starts, however short it is.
        first_seen = {(g.material, g.mode): one for one in reversed(usable) for g in one.groups}
        even = [one for one in usable if one.groups][:: max(1, math.ceil(len(usable) / _PILOT_SPANS))]
        seen = {(group.material, group.mode) for one in even for group in one.groups}
        pilots = list(dict.fromkeys([*even, *(one for check, one in first_seen.items() if check not in seen)]))
        self.assessor.count(pilots, None, STAGE)
        weights = self.assessor.weights
        shares, severest = [np.zeros((len(weights), 0))], {int(weights.argmax()): 0.0}
        for pilot in pilots:
            damage, exposure = np.minimum(list(self.assessor.rows(pilot)), _HUGE).transpose(1, 0, 2)
            damage *= weights[:, None]
            total = damage.sum(axis=0)
            for group in pilot.groups:
                own = np.arange(group.start, group.stop)
                worst = own[total[own] > 0.2 * total[own].max()]
                shares.append(damage[:, worst] / total[worst])
                peaks = exposure[:, own].max(axis=1) * (weights > 0)
                file = int(peaks.argmax())
                severest[file] = max(severest.get(file, 0.0), float(peaks.max()))
        # A storm may do little damage at these spans, and yet break a weak stretch at once. It counts for itself.
        severe = sorted(severest, key=lambda file: -severest[file])[:_SEVEREST_FILES]
        self._files, factors = representative_files(np.hstack(shares), severe)
        self._weights = weights[self._files] * factors

    def rough_damage(self, spans: Sequence[float]) -> list[Damage | str]:
        return self._damage([self._section(span) for span in spans])

    def solved_damage(self, spans: Sequence[float]) -> list[Damage | str]:
        """At spans that the rough model has seen."""
        sections = [section for span in spans if isinstance(section := self.cut(span), SectionDefinition)]
        loaded: list[LoadedSection | str] = []
        for section, structure in zip(sections, self.assessor.solve(sections, STAGE), strict=True):
            if isinstance(structure, InputError):
                loaded.append(structure.problems[0])
            else:
                loaded.append(load_section(structure, self.job.station_of(section), self.job.materials))
        return self._damage(loaded)

    def _damage(self, sections: Sequence[LoadedSection | str]) -> list[Damage | str]:
        counted = [one for one in sections if isinstance(one, LoadedSection) and one.groups]
        for start in range(0, len(counted), _SPANS_AT_ONCE):
            self.assessor.count(counted[start : start + _SPANS_AT_ONCE], self._files, STAGE)
        return [one if isinstance(one, str) else self._worst(one) for one in sections]

    def _worst(self, section: LoadedSection) -> Mapping[Check, float]:
        if not section.groups:
            return {}
        damage = self._weights @ np.minimum([row for row, _ in self.assessor.rows(section, self._files)], _HUGE)
        groups = [group for group in section.groups if not group.detail and group.stop > group.start]
        return {(group.material, group.mode): float(damage[group.start : group.stop].max()) for group in groups}

    def _section(self, span: float) -> LoadedSection | str:
        """The rough model's points at a span, or why there are none."""
        if span not in self._rough:
            section = self.cut(span)
            try:
                self._rough[span] = section if isinstance(section, str) else self._rough_section(section)
            except InputError as error:
                self._rough[span] = error.problems[0]
        return self._rough[span]

    def _rough_section(self, section: SectionDefinition) -> LoadedSection:
        assert isinstance(section.shape, Geometry)
        rough = rough_stress(section.shape)
        self.crowded |= {section.span} if rough.is_crowded else set()
        scale = self.job.settings.load_factor * np.ones(6)
        if section.span > self.loaded:
            scale *= load_decay(section.span, self.loaded, self.tip)
        groups: list[Group] = []
        responses, criteria = [np.zeros((0, 6))], []
        for material, stress in rough.stress.items():
            for check in self.job.materials[material.name].checks:
                response = material.compliance @ stress if check.quantity == "strain" else stress
                response = response[:, check.components].reshape(-1, 6)
                responses.append(scale * response[_outermost_points(response)])
                start = groups[-1].stop if groups else 0
                groups.append(Group(material.name, check.mode, check.quantity, start, start + len(responses[-1])))
                criteria.append(check.criterion)
        station, response = (
            self.job.station_of(replace(section, span=min(section.span, self.loaded))),
            np.vstack(responses),
        )
        key = fingerprint(station, response, groups, criteria)
        return LoadedSection(key, station, response, tuple(groups), tuple(criteria), np.zeros((0, 6)))
