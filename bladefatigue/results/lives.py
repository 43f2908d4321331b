"""From damage to life: the rows of the life table."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import TYPE_CHECKING

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.units import YEAR
from bladefatigue.lifetime import seed_scatter, uncovered
from bladefatigue.results.data import ResultData
from bladefatigue.results.groups import assessed_groups, corner_groups, lasts, worst_point
from bladefatigue.results.records import Section

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Life:
    """The worst point of a material in a section. Unknown values are NaN and unbounded ones inf."""

    section: str
    span: float
    material: str
    life_years: float
    damage: float
    passes: bool
    static_failure: bool
    static_exposure: float
    reserve_factor: float
    life_low_years: float
    life_high_years: float
    scatter_share: float
    mode: str
    layer: str
    part: str
    x: float
    y: float
    point: int
    corner_life_years: float  # the shortest beside a singular corner, which is no part of `life_years`

    @property
    def rank(self) -> tuple[float, float, float]:
        """Sorts the worst first: by life, then static failures by their exposure, then by damage."""
        return self.life_years, -self.static_exposure if self.static_exposure >= 1 else 0.0, -self.damage


def life_years(damage: Floats, exposure: Floats, design_life: float) -> Floats:
    """Design life over damage, and 0 where the factored stress reaches a strength."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.where(exposure >= 1, 0.0, design_life / YEAR / damage)


def mode_lives(results: ResultData, section: Section) -> list[Life]:
    """One life for each of the section's assessed groups."""
    structure, run = section.structure, results.run
    years = life_years(section.damage, section.exposure, run.lifetime.design_life)
    repeated = any(len(one.files) > 1 for one in run.lifetime.bins)
    corners = {(one.material, one.mode): years[one.start : one.stop].min() for one in corner_groups(section).values()}
    lives = []
    for number, group in assessed_groups(section).items():
        point, inside = worst_point(section.damage, section.exposure, group), slice(group.start, group.stop)
        layer = structure.mesh.layers[structure.points.layer[point]]
        by_file = weighted_damage(results, section.name, point) if repeated else np.zeros(0)
        scatter = seed_scatter(run.lifetime.bins, by_file, run.files.duration)
        life, damage = float(years[point]), float(section.damage[inside].max())
        exposure = float(section.exposure[inside].max())
        lives.append(
            Life(
                section=section.name,
                span=structure.span,
                material=group.material,
                life_years=life,
                damage=damage,
                passes=lasts(section, group),
                static_failure=exposure >= 1 or damage == math.inf,
                static_exposure=exposure,
                reserve_factor=section.hot_spots[number].reserve_factor if section.hot_spots else math.nan,
                life_low_years=life / scatter.factor,
                life_high_years=life * scatter.factor,
                scatter_share=scatter.share,
                mode=group.mode,
                layer=layer.name,
                part=layer.part,
                x=float(structure.points.xy[point, 0]),
                y=float(structure.points.xy[point, 1]),
                point=point,
                corner_life_years=float(corners.get((group.material, group.mode), math.nan)),
            )
        )
    return lives


def weighted_damage(results: ResultData, section: str, point: int) -> Floats:
    """What each file adds to the lifetime damage of one point."""
    weight = results.run.files.weight
    return weight * np.where(weight > 0, results.file_damage(section, points=point), 0.0)


def governing(lives: Sequence[Life]) -> Life:
    """The shortest life, with the largest damage and exposure and the smallest reserve factor of them all."""
    return replace(
        min(lives, key=lambda life: life.rank),
        damage=max(life.damage for life in lives),
        static_exposure=float(np.fmax.reduce([life.static_exposure for life in lives])),
        reserve_factor=float(np.min([life.reserve_factor for life in lives])),
        corner_life_years=float(np.fmin.reduce([life.corner_life_years for life in lives])),
    )


def material_lives(results: ResultData, section: Section) -> list[Life]:
    """One life for each assessed material, in its governing mode."""
    lives = mode_lives(results, section)
    materials = dict.fromkeys(life.material for life in lives)
    return [governing([life for life in lives if life.material == material]) for material in materials]


def all_lives(results: ResultData) -> list[Life]:
    return [life for section in results.sections.values() for life in material_lives(results, section)]


def shortest_life(results: ResultData) -> float:
    """In years; NaN if nothing is assessed."""
    return min((life.life_years for life in all_lives(results)), default=math.nan)


def uncovered_share(results: ResultData) -> float:
    return uncovered(results.run.lifetime.bins, results.run.lifetime.service)


def life_frame(results: ResultData) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame([asdict(life) for life in all_lives(results)], columns=[one.name for one in fields(Life)])
