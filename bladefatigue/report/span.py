"""Life along the span, by material."""

import math
from collections.abc import Sequence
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
from bladefatigue.results import Results
from bladefatigue.results.lives import Life, all_lives

DECADES = 8  # shown above the design life, or above the shortest life if that is longer
_MARKERS = "osD^vPX<>h"
_LEFT, _WIDTH, _HEIGHT = 1.15, WIDTH - 1.35, 2.7


def draw_span(results: Results) -> Figure:
    """Lives beyond the scale, and static failures, each have a named row of their own."""
    lives = sorted(all_lives(results), key=lambda life: life.span)
    design_life = results.run.lifetime.design_life / YEAR
    finite = [life.life_years for life in lives if 0 < life.life_years < math.inf]
    ceiling = max(design_life, min(finite, default=0.0)) * 10.0**DECADES
    shown = [design_life, *(life for life in finite if life <= ceiling)]
    shown += [life.life_low_years for life in lives if 0 < life.life_low_years <= ceiling]
    low, high = math.floor(math.log10(min(shown)) - 0.2), math.ceil(math.log10(max(shown)) + 0.1)
    step = math.ceil((high - low) / 9)
    high += (low - high) % step
    ticks = {
        10.0**power: f"{10.0**power:g}" if -3 < power < 4 else f"1e{power}" for power in range(low, high + 1, step)
    }
    gap = 10.0 ** ((high - low) / 8)
    bottom, top = 10.0**low / gap, 10.0**high * gap
    ticks |= {bottom: "static failure"} if any(life.life_years == 0 for life in lives) else {}
    ticks |= {top: "longer"} if any(life.life_years > 10.0**high for life in lives) else {}

    materials = list(dict.fromkeys(life.material for life in lives))
    labels = [*map(short, materials), f"design life, {design_life:.4g} years"]
    figure = new_figure(WIDTH, 0.75 + _HEIGHT + legend_height(labels, WIDTH))
    axes = add_axes(figure, (_LEFT, 0.5, _WIDTH, _HEIGHT), "Distance from the root (m)", "Life (years)")
    axes.set(yscale="log", ylim=(min(ticks) / gap**0.4, max(ticks) * gap**0.4))
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.yaxis.set_minor_locator(NullLocator())
    add_grid(axes)
    handles: list[Artist] = []
    for material, colour, marker in zip(materials, cycle(SERIES), cycle(_MARKERS)):
        own = [life for life in lives if life.material == material]
        heights = [
            bottom if not life.life_years else top if life.life_years > 10.0**high else life.life_years for life in own
        ]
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
