"""Life along the span, by material."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from bladefatigue.common.units import YEAR
from bladefatigue.report.style import (
    INK,
    MUTED,
    RULE,
    SERIES,
    WIDTH,
    add_axes,
    add_grid,
    add_legend,
    legend_height,
    new_figure,
    short,
    spaced,
    text_width,
)
from bladefatigue.results import ResultData
from bladefatigue.results.lives import Life, all_lives

DECADES = 8  # shown above the design life, or above the shortest life if that is longer
EXTREME = 1e100  # years; the scale stays within this and its inverse
_MARKERS = "osD^vPX<>h"
_LEFT, _WIDTH, _HEIGHT = 1.15, WIDTH - 1.35, 2.7


@dataclass(frozen=True)
class _Scale:
    """Lives from 10^low to 10^high years. Static failure has a row below them, and longer lives one above."""

    low: int
    high: int
    step: int

    @classmethod
    def of(cls, lives: Sequence[Life], design_life: float) -> "_Scale":
        known = [years for life in lives for years in (life.life_years, life.life_low_years) if 0 < years < EXTREME]
        ceiling = max(design_life, min(known, default=0.0)) * 10.0**DECADES
        powers = np.log10([design_life, *(max(years, 1 / EXTREME) for years in known if years <= ceiling)])
        low, high = math.floor(powers.min() - 0.2), math.ceil(powers.max() + 0.1)
        step = math.ceil((high - low) / 9)
        return cls(low, high + (low - high) % step, step)

    @property
    def gap(self) -> float:
        return 10.0 ** ((self.high - self.low) / 8)

    def height(self, years: float) -> float:
        shortest, longest = 10.0**self.low, 10.0**self.high
        return shortest / self.gap if not years else longest * self.gap if years > longest else max(years, shortest)

    def ticks(self, lives: Sequence[Life]) -> dict[float, str]:
        powers = range(self.low, self.high + 1, self.step)
        ticks = {10.0**power: f"{10.0**power:g}" if -3 < power < 4 else f"1e{power}" for power in powers}
        beyond = (life.life_years for life in lives if not 0 < life.life_years <= 10.0**self.high)
        return ticks | {self.height(years): "longer" if years else "static failure" for years in beyond}


def draw_span(results: ResultData) -> Figure:
    lives = sorted(all_lives(results), key=lambda life: life.span)
    design_life = results.run.lifetime.design_life / YEAR
    scale = _Scale.of(lives, design_life)
    ticks = scale.ticks(lives)
    materials = list(dict.fromkeys(life.material for life in lives))
    labels = [*map(short, materials), f"design life, {design_life:.4g} years"]
    figure = new_figure(WIDTH, 0.75 + _HEIGHT + legend_height(labels, WIDTH))
    axes = add_axes(figure, (_LEFT, 0.5, _WIDTH, _HEIGHT), "Distance from the root (m)", "Life (years)")
    axes.set(yscale="log", ylim=(min(ticks) / scale.gap**0.4, max(ticks) * scale.gap**0.4))
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.yaxis.set_minor_locator(NullLocator())
    add_grid(axes)
    handles: list[Artist] = []
    for material, colour, marker in zip(materials, cycle(SERIES), cycle(_MARKERS)):
        own = [life for life in lives if life.material == material]
        heights = [scale.height(life.life_years) for life in own]
        handles.append(_draw_material(axes, own, heights, colour, marker))
    axes.axhspan(axes.get_ylim()[0], design_life, color="#fbeee6", linewidth=0, zorder=0)
    handles.append(axes.axhline(design_life, color=INK, linestyle="--", linewidth=1, zorder=1.8))
    _name_sections(axes, lives)
    add_legend(figure, list(zip(labels, handles, strict=True)))
    return figure


def _draw_material(axes: Axes, lives: Sequence[Life], heights: list[float], colour: str, marker: str) -> Line2D:
    """The lines only join the sections: nothing between them is assessed."""
    spans = [life.span for life in lives]
    axes.plot(spans, heights, color=colour, linewidth=0.9, alpha=0.6)
    for life, height in zip(lives, heights, strict=True):
        if height == life.life_years and not math.isnan(life.life_low_years):
            axes.vlines(life.span, life.life_low_years, life.life_high_years, color=colour, linewidth=2, alpha=0.6)
    return axes.plot(spans, heights, marker, color=colour, markersize=7, mfc="none", mew=1.5, zorder=3)[0]


def _name_sections(axes: Axes, lives: Sequence[Life]) -> None:
    """As many names as fit, those of the shortest lives first."""
    spans = {life.section: life.span for life in sorted(lives, key=lambda life: life.life_years)}
    first, last = min(spans.values()), max(spans.values())
    margin = 0.06 * (last - first) or 1.0
    axes.set_xlim(first - margin, last + margin)
    labels = [short(name, 16) for name in spans]
    sizes = [(text_width(label) + 0.1) / _WIDTH for label in labels]
    places = (np.array(list(spans.values())) - first + margin) / (last - first + 2 * margin)
    centres = np.minimum(places, 1.02 - np.array(sizes) / 2).tolist()
    for index in spaced(centres, sizes):
        axes.axvline(list(spans.values())[index], color=RULE, linewidth=0.6, zorder=0.5)
        axes.text(centres[index], 1.02, labels[index], transform=axes.transAxes, ha="center", color=MUTED)
