"""Reserve factors, and the cycles behind each hot spot. They are found once the lifetime damage is known.

A screening on the few files that matter most finds the points that may govern at the reserve factor, which need not
include the hot spot. Then those few points alone are counted in every file, at three multipliers near the factor.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.hot_spots import WorstCycles, describe, merge, worst_cycles
from bladefatigue.analysis.loaded import LoadedSection, LoadedSections
from bladefatigue.analysis.records import RecordReader
from bladefatigue.analysis.tally import DamageCounter, PointSet
from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.execution.pool import Shared, task
from bladefatigue.fatigue import Criterion
from bladefatigue.fatigue.reserve import ReserveSearch
from bladefatigue.job.sources import Source
from bladefatigue.lifetime import miner_sum
from bladefatigue.results.groups import worst_point
from bladefatigue.results.records import HotSpot, Section

SCREENING_FILES = 3
CYCLE_FILES = 30  # a hot spot's cycles are drawn from its most damaging files
FILES_PER_TASK = 8
MANY_FILES = 50  # reviewing more than these repays the start of other processes
NEGLIGIBLE = 1e-6  # of the hot spot's damage; such a point cannot govern unless it nears a strength
PER_CLUSTER = (6, 3, 3)  # points taken from the best cluster of like stress histories, and from the next ones
ALIKE = 0.95  # cosine between two histories of one cluster


@dataclass(frozen=True, eq=False)
class _Search:
    """A group's hot spot, and the state of the search for its reserve factor."""

    section: str
    group: int
    point: int
    files: tuple[int, ...]  # the most damaging at the hot spot, worst first
    peaks: Floats  # (2,): for strength loss, the largest at the hot spot
    search: ReserveSearch = field(default_factory=ReserveSearch)
    candidates: tuple[int, ...] = ()
    candidate_peaks: Floats = field(default_factory=lambda: np.empty((0, 2)))


@dataclass(frozen=True, eq=False)
class _Screening:
    """A group's points: their lifetime damage and exposure, and the part of that damage done by `files`."""

    spot: _Search
    files: list[tuple[Source, float]]  # with their weights
    damage: Floats
    exposure: Floats
    partial_damage: Floats
    peaks: Floats  # (points, 2): for strength loss, the largest in all files


def _scaled(section: str, unit_response: Floats, peaks: Floats, criterion: Criterion, multipliers: Floats) -> PointSet:
    """The points under each multiplier on the loads in turn."""
    responses = (multipliers[:, None, None] * unit_response).reshape(-1, 6)
    if not criterion.strength_loss:
        return PointSet(section, responses, criterion)
    scaled_peaks = np.concatenate([criterion.scaled_peaks(peaks, multiplier) for multiplier in multipliers])
    return PointSet(section, responses, criterion, scaled_peaks)


def _screen(reader: RecordReader, sections: Shared[LoadedSections], screenings: Sequence[_Screening]) -> list[_Search]:
    """The searches of one section's groups, each with its candidate points and a first guess at the factor."""
    name = screenings[0].spot.section
    section = sections.get()[name]
    sources = {source for screening in screenings for source, _ in screening.files}
    loads = {source: reader.read(source, {name: section.station}).loads for source in sources}
    spots = []
    for screening in screenings:
        group, criterion = section.groups[screening.spot.group], section.criteria[screening.spot.group]
        unit_response = section.unit_response[group.start : group.stop]
        chosen, multiplier = _candidates(screening, screening.spot.point - group.start, unit_response, criterion, loads)
        candidates = tuple(group.start + int(point) for point in chosen)
        search, peaks = ReserveSearch.near(multiplier), screening.peaks[chosen]
        spots.append(replace(screening.spot, search=search, candidates=candidates, candidate_peaks=peaks))
    return spots


def _candidates(
    screening: _Screening,
    hot: int,
    unit_response: Floats,
    criterion: Criterion,
    loads: Mapping[Source, Mapping[str, Floats]],
) -> tuple[Ints, float]:
    """The points that may govern at the reserve factor, and an estimate of that factor."""
    damage = screening.damage
    with np.errstate(all="ignore"):
        whole_over_part = damage / screening.partial_damage
    known = np.isfinite(whole_over_part)
    whole_over_part[~known] = np.median(whole_over_part[known]) if known.any() else 1.0

    def estimate(points: Ints, multipliers: Floats) -> Floats:
        counter = DamageCounter(
            [_scaled(screening.spot.section, unit_response[points], screening.peaks[points], criterion, multipliers)]
        )
        parts = [weight * counter.count(loads[source], source.counting)[0][0] for source, weight in screening.files]
        return np.sum(parts, axis=0).reshape(len(multipliers), -1) * whole_over_part[points]

    chosen = np.unique([hot, np.argmax(damage)])
    if not damage.any():
        return chosen, math.inf
    multiplier = _solve(lambda multipliers: estimate(chosen, multipliers), 1.0)
    first = loads[screening.files[0][0]][screening.spot.section][0]
    for _ in range(4):
        if not 0 < multiplier < math.inf:
            break
        ranked_at = multiplier
        floor = NEGLIGIBLE * damage[np.isfinite(damage)].max(initial=0)
        points = np.flatnonzero((damage >= floor) | (screening.exposure * multiplier > 0.5))
        ranked = _best_of_clusters(
            estimate(points, np.array([multiplier]))[0], screening.exposure[points], unit_response[points], first
        )
        chosen = np.union1d(points[ranked], [hot, np.argmax(damage)])
        multiplier = _solve(lambda multipliers, points=chosen: estimate(points, multipliers), multiplier)  # type: ignore[misc]
        if abs(multiplier / ranked_at - 1) < 0.01:
            break
    return chosen, multiplier


def _solve(damage_at: Callable[[Floats], Floats], guess: float) -> float:
    search = ReserveSearch.near(guess)
    while search.factor is None:
        search = search.advance(damage_at(search.multipliers))
    return search.factor


def _best_of_clusters(damage: Floats, exposure: Floats, unit_response: Floats, loads: Floats) -> Ints:
    """The most damaged points, and the best of unlike places, which other files may yet put ahead."""
    products = loads @ loads.T
    sizes = np.sqrt(np.maximum(np.einsum("pi,ij,pj->p", unit_response, products, unit_response), 0))
    left = np.lexsort((-np.nan_to_num(exposure), -damage))
    chosen = []
    for count in PER_CLUSTER:
        if len(left):
            alike = unit_response[left] @ products @ unit_response[left[0]] >= ALIKE * sizes[left] * sizes[left[0]]
            alike[0] = True
            chosen.append(left[alike][:count])
            left = left[~alike & (damage[left] >= 0.05 * damage.max())]
    return np.concatenate(chosen)


@lru_cache(maxsize=2)
def _probes(sections: tuple[LoadedSection, ...], spots: tuple[_Search, ...]) -> DamageCounter:
    """Each spot's candidates at its three multipliers."""
    point_sets = []
    for section, spot in zip(sections, spots, strict=True):
        responses, criterion = section.unit_response[list(spot.candidates)], section.criteria[spot.group]
        point_sets.append(_scaled(spot.section, responses, spot.candidate_peaks, criterion, spot.search.multipliers))
    return DamageCounter(point_sets)


def _probe(
    reader: RecordReader,
    shared_sections: Shared[LoadedSections],
    shared_spots: Shared[tuple[_Search, ...]],
    files: Sequence[tuple[int, Source, float]],
) -> tuple[Floats, list[tuple[int, WorstCycles]]]:
    """What these files add to the damage of all probes, and their worst cycles at the spots that want them."""
    spots = shared_spots.get()
    sections = tuple(shared_sections.get()[spot.section] for spot in spots)
    stations = {spot.section: section.station for spot, section in zip(spots, sections, strict=True)}
    damage, found = np.zeros(3 * sum(len(spot.candidates) for spot in spots)), []
    for index, source, weight in files:
        record = reader.read(source, stations)
        if weight > 0:
            damage += weight * np.concatenate(
                [row for row, _ in _probes(sections, spots).count(record.loads, source.counting)]
            )
        for number, (spot, section) in enumerate(zip(spots, sections, strict=True)):
            if index in spot.files:
                history = (section.unit_response[spot.point], record.time, record.loads[spot.section])
                method = (section.criteria[spot.group], spot.peaks, source.counting)
                found.append((number, worst_cycles(*history, *method, index, weight, index == spot.files[0])))
    return damage, found


def _round(
    assessor: Assessor, sections: Shared[LoadedSections], spots: list[_Search]
) -> tuple[list[Floats], list[list[WorstCycles]]]:
    """One pass over the files: damage[multiplier, candidate] and the worst cycles of each spot."""
    workers, sources, weights = assessor.workers, assessor.sources, assessor.weights
    files = list(zip(range(len(sources)), sources, weights.tolist(), strict=True))
    batches = [files[start : start + FILES_PER_TASK] for start in range(0, len(files), FILES_PER_TASK)]
    found: list[list[WorstCycles]] = [[] for _ in spots]
    parts: dict[int, Floats] = {}

    def add(batch: int, result: tuple[Floats, list[tuple[int, WorstCycles]]]) -> None:
        parts[batch] = result[0]
        for number, more in result[1]:
            found[number].append(more)
            if len(found[number]) > 8:
                found[number] = [merge(found[number])]

    shared = workers.pool.share(tuple(spots))
    tasks = (task(_probe, assessor.reader, sections, shared, batch) for batch in batches)
    workers.run("Reviewing hot spots", len(batches), tasks, add, mostly_python=len(files) > MANY_FILES)
    total = np.sum([parts[batch] for batch in sorted(parts)], axis=0)  # in one order, whichever task ended first
    stops = np.cumsum([3 * len(spot.candidates) for spot in spots])
    return [damage.reshape(3, -1) for damage in np.split(total, stops[:-1])], found


def with_hot_spots(sections: Sequence[Section], loaded: LoadedSections, assessor: Assessor) -> list[Section]:
    """The sections, each with a hot spot for every group."""
    store = assessor.store
    new = {section.key: section for section in sections if store.find(section.key) is None}
    if new:
        screenings = {one.name: _screenings(one, loaded[one.name], assessor) for one in new.values()}
        found = _find_hot_spots(assessor, {name: loaded[name] for name in screenings}, screenings)
        for key, section in new.items():
            store.keep(key, found[section.name])
    return [replace(section, hot_spots=store.find(section.key)) for section in sections]


def _screenings(section: Section, loaded: LoadedSection, assessor: Assessor) -> list[_Screening]:
    groups, weights, peaks = section.structure.groups, assessor.weights, assessor.largest_peaks(loaded)
    points = [worst_point(section.damage, section.exposure, group) for group in groups]
    by_file = np.array([(damage[points], exposure[points]) for damage, exposure in assessor.rows(loaded, None, peaks)])
    screenings = []
    for number, (group, point) in enumerate(zip(groups, points, strict=True)):
        damage, exposure = by_file[:, :, number].T
        weighted = weights * np.where(weights > 0, damage, 0)
        order = np.lexsort((-np.nan_to_num(exposure), -weights.clip(max=1e-300), -weighted))
        # The most exposed file is the first to meet a strength as the loads grow.
        few = [int(n) for n in dict.fromkeys([*order[:SCREENING_FILES], np.argmax(exposure)]) if weights[n] > 0]
        inside = slice(group.start, group.stop)
        screenings.append(
            _Screening(
                _Search(section.name, number, point, tuple(order[:CYCLE_FILES].tolist()), peaks[point]),
                [(assessor.sources[n], float(weights[n])) for n in few],
                section.damage[inside],
                section.exposure[inside],
                miner_sum(weights[few], (row[inside] for row, _ in assessor.rows(loaded, few, peaks))),
                peaks[inside],
            )
        )
    return screenings


def _find_hot_spots(
    assessor: Assessor, sections: LoadedSections, screenings: Mapping[str, Sequence[_Screening]]
) -> dict[str, tuple[HotSpot, ...]]:
    shared = assessor.workers.pool.share(sections)
    arguments = [(assessor.reader, shared, each) for each in screenings.values()]
    screened = assessor.workers.map("Finding hot spots", _screen, arguments)
    spots = [spot for section in screened for spot in section]
    damage, found = _round(assessor, shared, spots)
    searching = dict(enumerate(spots))
    factors: dict[int, float] = {}
    while searching:
        for (number, spot), tried in zip(list(searching.items()), damage, strict=True):
            search = spot.search if spot.search.factor is not None else spot.search.advance(tried)
            searching[number] = replace(spot, search=search, files=())
            if search.factor is not None:
                factors[number] = search.factor
                del searching[number]
        if searching:
            damage, _ = _round(assessor, shared, list(searching.values()))
    hot_spots: dict[str, tuple[HotSpot, ...]] = dict.fromkeys(screenings, ())
    for number, spot in enumerate(spots):
        section = sections[spot.section]
        quantity = section.groups[spot.group].quantity
        criterion = section.criteria[spot.group]
        described = describe(spot.point, factors[number], merge(found[number]), criterion, spot.peaks, quantity)
        hot_spots[spot.section] += (described,)
    return hot_spots
