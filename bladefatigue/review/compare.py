"""Two results side by side: lives, settings, load files, and where the damage moved."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from bladefatigue.results.data import ResultData
from bladefatigue.results.lives import Life, all_lives
from bladefatigue.results.places import ZONES, fails_statically, worst_points, zones
from bladefatigue.results.verdict import verdict_of
from bladefatigue.results.wording import layer_name
from bladefatigue.review.explain import Spot, all_spots, governing_spot

if TYPE_CHECKING:
    import pandas as pd

K = TypeVar("K")
V = TypeVar("V")
SAME = 1e-9  # relative; damage that differs by less has not moved


@dataclass(frozen=True)
class LifePair:
    """A material of a section in both results; None where one does not assess it."""

    section: str
    material: str
    first: Life | None
    second: Life | None

    @property
    def life_ratio(self) -> float:
        if not self.first or not self.second:
            return math.nan
        with np.errstate(all="ignore"):
            return float(np.divide(self.second.life_years, self.first.life_years))


@dataclass(frozen=True)
class Difference:
    """A setting, or the checksum of a load file; None where one result does not have it."""

    name: str
    first: str | None
    second: str | None


@dataclass(frozen=True)
class Move:
    """The damage of a bin or a place in both results: NaN where one does not have it, inf for static failure."""

    where: tuple[str, ...]
    first: float
    second: float


@dataclass(frozen=True)
class BinMoves:
    section: str
    material: str
    mode: str
    moves: list[Move]


def _paired(first: Mapping[K, V], second: Mapping[K, V]) -> Iterator[tuple[K, V | None, V | None]]:
    return ((key, first.get(key), second.get(key)) for key in {**first, **second})


def life_pairs(first: ResultData, second: ResultData) -> list[LifePair]:
    lives = [{(life.section, life.material): life for life in all_lives(results)} for results in (first, second)]
    pairs = [LifePair(*key, one, other) for key, one, other in _paired(*lives)]
    order = list({**first.sections, **second.sections})
    return sorted(pairs, key=lambda pair: order.index(pair.section))


def pair_row(pair: LifePair) -> dict[str, str | float | bool | None]:
    row: dict[str, str | float | bool | None] = {"section": pair.section, "material": pair.material}
    for name in ("life_years", "damage", "reserve_factor", "passes", "static_failure"):
        for side, life in (("first", pair.first), ("second", pair.second)):
            row[f"{name}_{side}"] = getattr(life, name) if life else None
    return row | {"life_ratio": pair.life_ratio}


def comparison_frame(first: ResultData, second: ResultData) -> "pd.DataFrame":
    import pandas as pd

    verdicts = {"verdict_first": verdict_of(first), "verdict_second": verdict_of(second)}
    return pd.DataFrame(pair_row(pair) | verdicts for pair in life_pairs(first, second))


def _differences(first: Mapping[str, str], second: Mapping[str, str]) -> list[Difference]:
    return [Difference(name, one, other) for name, one, other in _paired(first, second) if one != other]


def setting_differences(first: ResultData, second: ResultData) -> list[Difference]:
    def settings(results: ResultData) -> dict[str, str]:
        return {one.name: one.value for one in results.run.settings} | {"version": results.run.software_version}

    return _differences(settings(first), settings(second))


def file_differences(first: ResultData, second: ResultData) -> list[Difference]:
    """Load files are told by content, case and wind speed, so one that has only been moved or renamed is the same."""

    def contents(results: ResultData) -> dict[tuple[str, str, str], str]:
        files = results.run.files
        return dict(zip(zip(files.checksum, files.case, map(str, files.wind), strict=True), files.path, strict=True))

    def unmatched(own: Mapping[tuple[str, str, str], str], other: Mapping[tuple[str, str, str], str]) -> dict[str, str]:
        return {
            path: f"{case}{'' if wind == 'nan' else f' at {float(wind):g} m/s'}, checksum {checksum[:12]}"
            for (checksum, case, wind), path in own.items()
            if (checksum, case, wind) not in other
        }

    one, other = contents(first), contents(second)
    return _differences(unmatched(one, other), unmatched(other, one))


def _moves(first: Mapping[tuple[str, ...], float], second: Mapping[tuple[str, ...], float]) -> list[Move]:
    """The entries that differ, the largest change first."""
    moves = [
        Move(where, math.nan if one is None else one, math.nan if other is None else other)
        for where, one, other in _paired(first, second)
        if one is None or other is None or not math.isclose(one, other, rel_tol=SAME)
    ]
    return sorted(moves, key=lambda move: -abs(second.get(move.where, 0.0) - first.get(move.where, 0.0)))


def bin_moves(
    first: ResultData, second: ResultData, section: str | None, material: str | None, mode: str | None
) -> list[BinMoves]:
    """For what governs in either result, among what both assess and the names leave. Each is at its own hot spot."""
    spots = [
        {(spot.section.name, spot.group.material, spot.group.mode): spot for spot in all_spots(results)}
        for results in (first, second)
    ]
    if section or material or mode:
        for own in spots:
            governing_spot(list(own.values()), section, material, mode)  # refuses a name that this result lacks
    wanted = (section, material, mode)
    shared = [
        key for key in spots[0] if key in spots[1] and all(w in (None, k) for w, k in zip(wanted, key, strict=True))
    ]
    worst = [min(shared, key=lambda key: own[key].life.rank) for own in spots] if shared else []
    return [BinMoves(*key, _moves(*(_bin_damage(own[key]) for own in spots))) for key in dict.fromkeys(worst)]


def _bin_damage(spot: Spot) -> dict[tuple[str, ...], float]:
    return {(one.case, one.label): one.damage for one in spot.bins}


def place_moves(first: ResultData, second: ResultData) -> list[Move]:
    """The worst damage by section, layer and zone of the profile, so that the meshes need not be alike."""
    return _moves(_place_damage(first), _place_damage(second))


def _place_damage(results: ResultData) -> dict[tuple[str, ...], float]:
    damage: dict[tuple[str, ...], float] = {}
    for name, section in results.sections.items():
        mesh, points = section.structure.mesh, section.structure.points
        zone = zones(mesh, points.xy)
        values = np.where(fails_statically(section), math.inf, section.damage)
        for point in worst_points(section, points.layer * len(ZONES) + zone):
            layer = mesh.layers[points.layer[point]]
            where = (name, layer_name(layer.name, layer.part), ZONES[zone[point]])
            damage[where] = max(damage.get(where, 0.0), float(values[point]))
    return damage
