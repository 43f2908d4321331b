"""From a hot spot back to its wind bins, files, loads and cycles."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, suggest
from bladefatigue.common.layout import figure
from bladefatigue.lifetime import Bin, bin_shares
from bladefatigue.results.data import ResultData
from bladefatigue.results.groups import assessed_groups
from bladefatigue.results.lives import Life, mode_lives, weighted_damage
from bladefatigue.results.places import ZONES, zones
from bladefatigue.results.records import LOADS, PLY_COMPONENTS, HotSpot, Section
from bladefatigue.results.structure import Group
from bladefatigue.results.wording import layer_name


@dataclass(frozen=True)
class BinDamage:
    """What one bin does at a hot spot. An event has no wind (NaN), and yaw is NaN where it is not told apart."""

    case: str
    wind: float  # the mean of its files' labels
    wind_low: float
    wind_high: float
    yaw: float
    files: int
    time_share: float
    damage: float
    damage_share: float

    @property
    def label(self) -> str:
        wind = f"{self.wind_low:g} to {self.wind_high:g} m/s"
        if math.isnan(self.wind_low):  # an event, or files with hours of their own
            wind = f"{self.wind:g} m/s" if not math.isnan(self.wind) else "by hours" if self.time_share else "event"
        return wind if math.isnan(self.yaw) else f"{wind}, yaw {self.yaw:g}°"


@dataclass(frozen=True)
class FileDamage:
    file: str
    case: str
    weight: float  # occurrences in the design life
    damage_once: float
    damage: float
    damage_share: float


@dataclass(frozen=True)
class LoadPart:
    load: str
    unit_response: float  # per N or N m
    range_share: float  # of the most damaging cycles; NaN where none are stored


@dataclass(frozen=True)
class Cycle:
    file: str
    amplitude: float
    mean: float
    count: float
    allowed: float
    damage: float


def _shares_of(damage: Floats) -> Floats:
    """Each part's share of the sum. Unbounded parts share the whole equally, and nothing has no shares (NaN)."""
    parts = np.isinf(damage).astype(float) if np.isinf(damage).any() else damage
    return parts / parts.sum() if parts.any() else np.full(len(parts), np.nan)


def _pooled(bins: Sequence[Bin]) -> list[list[int]]:
    """The numbers of the bins that are shown as one: each on its own, but those of an event together."""
    pools: dict[object, list[int]] = {}
    for number, one in enumerate(bins):
        by_hours = (one.case, one.winds, str(one.yaw)) if one.hours_per_year is not None else number
        pools.setdefault(one.case if one.kind == "event" else by_hours, []).append(number)
    return list(pools.values())


@dataclass(frozen=True, eq=False)
class Spot:
    """The worst point of one material in one mode in a section. Reweighted results have no `stored` cycles."""

    results: ResultData
    section: Section
    group: Group
    life: Life
    stored: HotSpot | None

    @property
    def component(self) -> str:
        return PLY_COMPONENTS[self.section.structure.points.component[self.life.point]]

    @property
    def zone(self) -> str:
        return ZONES[zones(self.section.structure.mesh, np.array([[self.life.x, self.life.y]]))[0]]

    @property
    def place(self) -> str:
        life, layer = self.life, layer_name(f"'{self.life.layer}'", self.life.part)
        zone = f"{'near' if self.zone.endswith('edge') else 'on'} the {self.zone}"
        return f"layer {layer} {zone}, at x = {life.x:z.3f} m, y = {life.y:z.3f} m"

    @cached_property
    def file_names(self) -> list[str]:
        """Each file's path, with the wind speed where one file gives several records, as a rotor file does."""
        files = self.results.run.files
        uses = Counter(files.path)
        return [
            f"{path} at {wind:g} m/s" if uses[path] > 1 and not math.isnan(wind) else path
            for path, wind in zip(files.path, files.wind.tolist(), strict=True)
        ]

    @cached_property
    def file_damage(self) -> Floats:
        """What each file adds to the lifetime damage."""
        return weighted_damage(self.results, self.section.name, self.life.point)

    @cached_property
    def files(self) -> list[FileDamage]:
        """The most damaging first."""
        files, damage = self.results.run.files, self.file_damage
        once = self.results.file_damage(self.section.name, points=self.life.point)
        numbers = (column.tolist() for column in (files.weight, once, damage, _shares_of(damage)))
        return sorted(map(FileDamage, self.file_names, files.case, *numbers), key=lambda one: -one.damage)

    @property
    def loads(self) -> list[LoadPart]:
        shares = self.stored.range_shares if self.stored else np.full(len(LOADS), np.nan)
        response = self.section.structure.points.unit_response[self.life.point]
        return list(map(LoadPart, LOADS, response.tolist(), shares.tolist()))

    def worst_cycles(self, number: int) -> list[Cycle]:
        if not self.stored:
            return []
        cycles = self.stored.cycles
        names = [self.file_names[file] for file in cycles.file[:number]]
        columns = (cycles.amplitude, cycles.mean, cycles.count, cycles.allowed, cycles.damage)
        return list(map(Cycle, names, *(column.tolist() for column in columns)))

    @cached_property
    def bins(self) -> list[BinDamage]:
        run = self.results.run
        bins, pools = run.lifetime.bins, _pooled(run.lifetime.bins)
        times = bin_shares(bins, run.lifetime.service)
        files = [[file for number in pool for file in bins[number].files] for pool in pools]
        damage = np.array([self.file_damage[members].sum() for members in files])
        rows = []
        for pool, members, part, share in zip(pools, files, damage.tolist(), _shares_of(damage).tolist(), strict=True):
            one, time = bins[pool[0]], float(times[pool].sum())
            wind = math.nan if one.kind == "event" else float(run.files.wind[members].mean())
            rows.append(BinDamage(one.case, wind, one.low, one.high, one.yaw, len(members), time, part, share))
        return rows

    @property
    def case_shares(self) -> dict[str, float]:
        cases = dict.fromkeys(one.case for one in self.bins)
        return {case: sum(one.damage_share for one in self.bins if one.case == case) for case in cases}

    @property
    def stored_share(self) -> float:
        """The part of the damage that the stored cycles do; NaN where that damage is 0 or unbounded."""
        total = float(self.section.damage[self.life.point])
        return float(self.stored.cycles.damage.sum()) / total if self.stored and 0 < total < math.inf else math.nan

    @property
    def static_remark(self) -> str:
        """Why the spot has no life, if it fails statically."""
        if not self.life.static_failure:
            return ""
        if not self.life.static_exposure >= 1:
            return f"A cycle in {self.files[0].file} lies outside the diagram. The life is therefore 0."
        with self.results.tables(self.section.name) as tables:
            name = self.file_names[int(np.nanargmax(tables["file_exposure"][:, self.life.point]))]
        return (
            f"The largest factored {self.group.quantity} is {figure(self.life.static_exposure)} times the strength, "
            f"in {name}. The life is therefore 0, whatever the cycles add up to."
        )

    @property
    def worked(self) -> list[str]:
        """The most damaging cycle, from its stress to its lifetime damage, to be checked by hand."""
        if not self.stored or not len(self.stored.cycles.file):
            return []
        cycles = self.stored.cycles
        weight, allowed = self.results.run.files.weight[cycles.file[0]], cycles.allowed[0]
        if not 0 < allowed < math.inf:
            return list(self.stored.worked)
        return [
            *self.stored.worked,
            f"damage = occurrences of the file × count / N = {figure(weight, 5)} × {cycles.count[0]:.5g} / "
            f"{figure(allowed, 5)} = {figure(cycles.damage[0], 4)}",
        ]


def all_spots(results: ResultData) -> list[Spot]:
    return [
        Spot(results, section, group, life, section.hot_spots[number] if section.hot_spots else None)
        for section in results.sections.values()
        for (number, group), life in zip(assessed_groups(section).items(), mode_lives(results, section), strict=True)
    ]


def governing_spot(
    spots: Sequence[Spot], section: str | None = None, material: str | None = None, mode: str | None = None
) -> Spot:
    """The spot with the shortest life, among those of the section, material and mode that are given."""
    if not spots:
        raise InputError("These results have no hot spot, since nothing could be assessed. `summary` says why.")
    where = spots[0].results.label
    for kind, wanted in (("section", section), ("material", material), ("mode", mode)):
        if wanted is None:
            continue
        names = dict.fromkeys(getattr(spot.life, kind) for spot in spots)
        if wanted not in names:
            raise InputError(f"{where}: no {kind} '{wanted}' is assessed. {suggest(wanted, names)}")
        spots = [spot for spot in spots if getattr(spot.life, kind) == wanted]
        where += f", {kind} {wanted}"
    return min(spots, key=lambda spot: spot.life.rank)
