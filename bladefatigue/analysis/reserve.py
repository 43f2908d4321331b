"""The review pass, once lifetime damage is known: reserve factors, and what a reviewer needs of each hot spot.

A rehearsal on the few files that matter most finds the points that may govern at the reserve factor, which need
not include the hot spot. Then those few points alone are counted in every file, at three multipliers near it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from bladefatigue.analysis.count import Targets
from bladefatigue.analysis.hot_spots import Found, describe, merge, worst_cycles
from bladefatigue.analysis.structure import Target
from bladefatigue.analysis.tally import Item, Tally
from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.execution.pool import Shared, Stages, task
from bladefatigue.fatigue import Criterion
from bladefatigue.fatigue.reserve import ReserveSearch
from bladefatigue.job.sources import Source
from bladefatigue.results.records import HotSpot

REHEARSAL_FILES = 3
CYCLE_FILES = 30  # a hot spot's cycles are drawn from its most damaging files
FILES_PER_TASK = 8
NEGLIGIBLE = 1e-6  # of the hot spot's damage; such a point cannot govern unless it nears a strength
PER_CLUSTER = (6, 3, 3)  # points taken from the best cluster of like stress histories, and from the next ones
ALIKE = 0.95  # cosine between two histories of one cluster


@dataclass(frozen=True, eq=False)
class Spot:
    """A group's hot spot, and the state of the search for its reserve factor."""

    section: str
    group: int
    point: int
    files: tuple[int, ...]  # the most damaging at the hot spot, worst first
    search: ReserveSearch = field(default_factory=ReserveSearch)
    candidates: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Rehearsal:
    """A group's points: their lifetime damage and exposure, and the part of that damage done by `files`."""

    spot: Spot
    files: list[tuple[Source, float]]  # with their weights
    damage: Floats
    exposure: Floats
    partial_damage: Floats


def _scaled(unit_response: Floats, multipliers: Floats) -> Floats:
    return (multipliers[:, None, None] * unit_response).reshape(-1, 6)


def _rehearse(targets: Shared[Targets], rehearsals: Sequence[Rehearsal]) -> list[Spot]:
    name = rehearsals[0].spot.section
    target = targets.get()[name]
    sources = {source for rehearsal in rehearsals for source, _ in rehearsal.files}
    loads = {source: source.read({name: target.station}, judge=False).loads for source in sources}
    spots = []
    for rehearsal in rehearsals:
        group, criterion = target.groups[rehearsal.spot.group], target.criteria[rehearsal.spot.group]
        unit_response = target.unit_response[group.start : group.stop]
        chosen, multiplier = _candidates(rehearsal, rehearsal.spot.point - group.start, unit_response, criterion, loads)
        candidates = tuple(group.start + int(point) for point in chosen)
        spots.append(replace(rehearsal.spot, candidates=candidates, search=ReserveSearch.near(multiplier)))
    return spots


def _candidates(
    rehearsal: Rehearsal,
    hot: int,
    unit_response: Floats,
    criterion: Criterion,
    loads: Mapping[Source, Mapping[str, Floats]],
) -> tuple[Ints, float]:
    """The points that may govern at the reserve factor, and an estimate of that factor."""
    damage = rehearsal.damage
    with np.errstate(all="ignore"):
        whole_over_part = damage / rehearsal.partial_damage
    known = np.isfinite(whole_over_part)
    whole_over_part[~known] = np.median(whole_over_part[known]) if known.any() else 1.0

    def estimate(points: Ints, multipliers: Floats) -> Floats:
        tally = Tally([Item(rehearsal.spot.section, _scaled(unit_response[points], multipliers), criterion)])
        parts = [weight * tally.count(loads[source], source.counting)[0][0] for source, weight in rehearsal.files]
        return np.sum(parts, axis=0).reshape(len(multipliers), -1) * whole_over_part[points]

    chosen = np.unique([hot, np.argmax(damage)])
    if not damage.any():
        return chosen, math.inf
    multiplier = _solve(lambda multipliers: estimate(chosen, multipliers), 1.0)
    first = loads[rehearsal.files[0][0]][rehearsal.spot.section][0]
    for _ in range(4):
        if not 0 < multiplier < math.inf:
            break
        ranked_at = multiplier
        floor = NEGLIGIBLE * damage[np.isfinite(damage)].max(initial=0)
        points = np.flatnonzero((damage >= floor) | (rehearsal.exposure * multiplier > 0.5))
        ranked = _best_of_clusters(
            estimate(points, np.array([multiplier]))[0], rehearsal.exposure[points], unit_response[points], first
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
def _probes(targets: tuple[Target, ...], spots: tuple[Spot, ...]) -> Tally:
    """Each spot's candidates at its three multipliers."""
    scaled = (
        _scaled(t.unit_response[list(s.candidates)], s.search.multipliers) for t, s in zip(targets, spots, strict=True)
    )
    return Tally(
        [Item(s.section, rows, t.criteria[s.group]) for t, s, rows in zip(targets, spots, scaled, strict=True)]
    )


def _probe(
    shared_targets: Shared[Targets], shared_spots: Shared[tuple[Spot, ...]], files: Sequence[tuple[int, Source, float]]
) -> tuple[Floats, list[tuple[int, Found]]]:
    """What these files add to the damage of all probes, and their worst cycles at the spots that want them."""
    spots = shared_spots.get()
    targets = tuple(shared_targets.get()[spot.section] for spot in spots)
    stations = {spot.section: target.station for spot, target in zip(spots, targets, strict=True)}
    damage, found = np.zeros(3 * sum(len(spot.candidates) for spot in spots)), []
    for index, source, weight in files:
        record = source.read(stations, judge=False)
        if weight > 0:
            damage += weight * np.concatenate(
                [row for row, _ in _probes(targets, spots).count(record.loads, source.counting)]
            )
        for number, (spot, target) in enumerate(zip(spots, targets, strict=True)):
            if index in spot.files:
                history = (target.unit_response[spot.point], record.time, record.loads[spot.section])
                method = (target.criteria[spot.group], source.counting)
                found.append((number, worst_cycles(*history, *method, index, weight, index == spot.files[0])))
    return damage, found


def _round(
    stages: Stages, targets: Shared[Targets], spots: list[Spot], sources: Sequence[Source], weights: Floats
) -> tuple[list[Floats], list[list[Found]]]:
    """One pass over the files: damage[multiplier, candidate] and the worst cycles of each spot."""
    files = list(zip(range(len(sources)), sources, weights.tolist(), strict=True))
    batches = [files[start : start + FILES_PER_TASK] for start in range(0, len(files), FILES_PER_TASK)]
    found: list[list[Found]] = [[] for _ in spots]
    parts: dict[int, Floats] = {}

    def add(batch: int, result: tuple[Floats, list[tuple[int, Found]]]) -> None:
        parts[batch] = result[0]
        for number, more in result[1]:
            found[number].append(more)
            if len(found[number]) > 8:
                found[number] = [merge(found[number])]

    shared = stages.pool.share(tuple(spots))
    stages.run("Reviewing hot spots", len(batches), (task(_probe, targets, shared, batch) for batch in batches), add)
    total = np.sum([parts[batch] for batch in sorted(parts)], axis=0)  # in one order, whichever task ended first
    stops = np.cumsum([3 * len(spot.candidates) for spot in spots])
    return [damage.reshape(3, -1) for damage in np.split(total, stops[:-1])], found


def review(
    stages: Stages,
    targets: Targets,
    shared: Shared[Targets],
    rehearsals: Mapping[str, Sequence[Rehearsal]],
    sources: Sequence[Source],
    weights: Floats,
) -> dict[str, tuple[HotSpot, ...]]:
    """The hot spots of the sections in `rehearsals`."""
    if not rehearsals:
        return {}
    rehearsed = stages.map("Finding hot spots", _rehearse, [(shared, each) for each in rehearsals.values()])
    spots = [spot for section in rehearsed for spot in section]
    damage, found = _round(stages, shared, spots, sources, weights)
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
            damage, _ = _round(stages, shared, list(searching.values()), sources, weights)
    hot_spots: dict[str, tuple[HotSpot, ...]] = dict.fromkeys(rehearsals, ())
    for number, spot in enumerate(spots):
        target = targets[spot.section]
        quantity = target.groups[spot.group].quantity
        described = describe(spot.point, factors[number], merge(found[number]), target.criteria[spot.group], quantity)
        hot_spots[spot.section] += (described,)
    return hot_spots
