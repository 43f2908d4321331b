"""The reserve factor of each zone of a trial section.

A section's least reserve has a kink wherever its hot spot jumps to another place. That of one zone changes smoothly
with thickness, so the search for the least mass follows every zone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.loaded import LoadedSection, load_section
from bladefatigue.analysis.stations_probe import representative_files
from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import InputError
from bladefatigue.execution.keys import fingerprint
from bladefatigue.fatigue.reserve import ReserveSearch
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.results import ResultData
from bladefatigue.results.groups import assessed_groups
from bladefatigue.results.records import Section
from bladefatigue.results.structure import Group, Structure

STAGE = "Sizing"
_SECTORS = 12
_FEW_FILES = 12  # so many are all counted
_SECTIONS_AT_ONCE = 32  # the loads of a file are held for so many sections together
_AMPLE = 100.0  # times the asked reserve: more is not told apart
_FAR = 4.0  # times the least reserve: a first guess will do for a zone that has more
_CLOSE = 5e-4  # in the logarithm of the reserve: where damage jumps, the search ends this near
_USUAL_EXPONENT = 10.0  # of damage in the loads, for a first guess
_NEAR_STRENGTH = 0.6  # the file that exposes a section more than this is counted too
_FAR_PAST = 30.0  # lifetime damage
_HUGE = 1e100  # stands for infinite damage


class Zone(NamedTuple):
    """The points of one layer, in one mode, in one sector of a section."""

    material: str
    mode: str
    layer: str
    part: str
    sector: int  # counted from the middle of the suction side towards the trailing edge


Reserves = dict[Zone, float]


def least_reserve(section: Section) -> tuple[float, int]:
    """Of a full run's section: the least reserve, which static failure limits too, and the number of its group."""
    found = [(math.inf, 0)]
    for number, group in assessed_groups(section).items():
        exposure = float(section.exposure[group.start : group.stop].max())
        found.append(
            (min(section.hot_spots[number].reserve_factor, 1 / exposure if exposure > 0 else math.inf), number)
        )
    return min(found)


def section_reserves(results: ResultData) -> dict[str, float]:
    return {name: least_reserve(section)[0] for name, section in results.sections.items()}


def standing_files(results: ResultData, reserve: float) -> tuple[list[int], Floats]:
    """A few files that do the damage of all at the hot spots of these results, with weights to match."""
    weights = results.run.files.weight
    if len(weights) <= _FEW_FILES:
        return list(range(len(weights))), weights
    columns, most_exposed = [], set()
    for section in results.sections.values():
        groups = list(assessed_groups(section).values())
        points = [_nearest_the_limit(section.damage, group) for group in groups]
        points += [int(section.exposure.argmax())]
        with results.tables(section.name) as tables:
            damage, exposure = (tables[name][:, points] for name in ("file_damage", "file_exposure"))
        columns.append(weights[:, None] * np.minimum(damage[:, :-1], _HUGE))
        if exposure.max() * reserve > _NEAR_STRENGTH:
            most_exposed.add(int(exposure.max(axis=1).argmax()))
    damage = np.hstack(columns)
    damage = damage[:, damage.any(axis=0)]
    files, factors = representative_files(damage / damage.sum(axis=0)) if damage.size else ([], np.zeros(0))
    chosen = {file: 1e-9 * weights[file] for file in (int(weights.argmax()), *most_exposed)}
    chosen |= {file: factor * weights[file] for file, factor in zip(files, factors, strict=True)}
    return list(chosen), np.array(list(chosen.values()))


def _nearest_the_limit(damage: Floats, group: Group) -> int:
    """The point that is stressed most like the group's worst will be: that one, unless it fails by far."""
    own = damage[group.start : group.stop]
    return group.start + int(np.argmax(own) if own.max() < _FAR_PAST else np.argmin(np.abs(own - 1)))


@dataclass
class _ZoneSearch:
    zone: Zone
    group: int
    points: Ints  # those that may govern
    limit: float  # the multiplier at which one of them reaches a strength
    search: ReserveSearch


@dataclass(frozen=True, eq=False)
class ReserveFinder:
    """Solves trial sections and counts them in `files`. It is most exact where a reserve is near the `asked` one."""

    assessor: Assessor
    files: list[int]
    weights: Floats
    asked: float

    def reserves(self, sections: Sequence[SectionDefinition]) -> list[Reserves | None]:
        """None for a section that is refused."""
        batches = (sections[start : start + _SECTIONS_AT_ONCE] for start in range(0, len(sections), _SECTIONS_AT_ONCE))
        return [found for batch in batches for found in self._batch(batch)]

    def _batch(self, sections: Sequence[SectionDefinition]) -> list[Reserves | None]:
        job, solved = self.assessor.job, {}
        for number, (section, structure) in enumerate(zip(sections, self.assessor.solve(sections, STAGE), strict=True)):
            if not isinstance(structure, InputError):
                solved[number] = structure, load_section(structure, job.station_of(section), job.materials)
        counted = self._count([_scaled(loaded, self.asked) for _, loaded in solved.values()])
        searches = {n: self._start(solved[n][0], *totals) for n, totals in zip(solved, counted, strict=True)}
        while waiting := {n: own for n in solved if (own := [one for one in searches[n] if one.search.factor is None])}:
            probes = [_probes(solved[number][1], own) for number, own in waiting.items()]
            for own, probe, (damage, _) in zip(waiting.values(), probes, self._count(probes), strict=True):
                for one, group in zip(own, probe.groups, strict=True):
                    one.search = _advanced(one, damage[group.start : group.stop].reshape(3, -1))
        found = {
            number: {one.zone: min(one.search.factor or 0.0, one.limit, _AMPLE * self.asked) for one in own}
            for number, own in searches.items()
        }
        return [found.get(number) for number in range(len(sections))]

    def _count(self, sections: Sequence[LoadedSection]) -> list[tuple[Floats, Floats]]:
        """The lifetime damage and the exposure at each point of each section."""
        self.assessor.count(sections, self.files, STAGE)
        totals = []
        for section in sections:
            damage, exposure = zip(*self.assessor.rows(section, self.files), strict=True)
            totals.append((self.weights @ np.minimum(damage, _HUGE), np.nan_to_num(exposure).max(axis=0).astype(float)))
        return totals

    def _start(self, structure: Structure, damage: Floats, exposure: Floats) -> list[_ZoneSearch]:
        """A search for each zone, from the damage and exposure under the asked multiple of the loads."""
        searches, guesses = [], []
        for zone, (group, points) in _zones(structure).items():
            by_damage = points[np.lexsort((-exposure[points], -damage[points]))[:2]]
            chosen = np.union1d(by_damage, points[[exposure[points].argmax()]])
            limit = self.asked / max(exposure[chosen].max(), 1 / _HUGE)
            guess = self.asked * np.clip(damage[chosen].max(), 1 / _HUGE, 1e10) ** (-1 / _USUAL_EXPONENT)
            guesses.append(0.5 * limit if limit < self.asked else min(guess, limit))
            searches.append(_ZoneSearch(zone, group, chosen, limit, ReserveSearch.near(guesses[-1])))
        for one, guess in zip(searches, guesses, strict=True):
            if guess > _FAR * max(self.asked, min(guesses)):
                one.search = ReserveSearch(factor=guess)
        return searches


def _zones(structure: Structure) -> dict[Zone, tuple[int, Ints]]:
    """The group and the points of each zone. Corner details set no life, and lie in none."""
    nodes, points = structure.mesh.nodes, structure.points
    x, y = ((points.xy - (nodes.max(axis=0) + nodes.min(axis=0)) / 2) / np.ptp(nodes, axis=0)).T
    sectors = np.round(_SECTORS * np.arctan2(y, x) / (2 * np.pi)).astype(int) % _SECTORS
    zones: dict[Zone, tuple[int, Ints]] = {}
    for number, group in enumerate(structure.groups):
        own = np.arange(group.start, group.stop)
        codes = _SECTORS * points.layer[own] + sectors[own]
        for code in () if group.detail else np.unique(codes).tolist():
            layer = structure.mesh.layers[code // _SECTORS]
            zone = Zone(group.material, group.mode, layer.name, layer.part, code % _SECTORS)
            zones[zone] = number, np.union1d(own[codes == code], zones[zone][1] if zone in zones else own[:0])
    return zones


def _scaled(section: LoadedSection, factor: float) -> LoadedSection:
    if factor == 1:
        return section
    return replace(section, key=fingerprint(section.key, factor), unit_response=factor * section.unit_response)


def _probes(section: LoadedSection, searches: Sequence[_ZoneSearch]) -> LoadedSection:
    """A group for each search: its points at each of its three multipliers."""
    rows = [np.kron(one.search.multipliers[:, None], section.unit_response[one.points]) for one in searches]
    stops = np.cumsum([len(own) for own in rows]).tolist()
    groups = tuple(
        replace(section.groups[one.group], start=stop - len(own), stop=stop)
        for one, own, stop in zip(searches, rows, stops, strict=True)
    )
    response, criteria = np.vstack(rows), tuple(section.criteria[one.group] for one in searches)
    key = fingerprint(section.key, response, stops)
    return replace(section, key=key, unit_response=response, groups=groups, criteria=criteria)


def _advanced(one: _ZoneSearch, damage: Floats) -> ReserveSearch:
    search = one.search.advance(np.where(damage > math.sqrt(_HUGE), np.inf, damage))
    if search.factor is None and (search.high - search.low < _CLOSE or search.low > math.log(one.limit) - _CLOSE):
        return ReserveSearch(factor=math.exp(search.low))
    return search
