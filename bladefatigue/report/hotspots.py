"""The three figures of a hot spot: damage by bin, cycles on the constant-life diagram, and a stretch of history."""

import math
from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from bladefatigue.common.arrays import Floats
from bladefatigue.report.style import (
    INK,
    MUTED,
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
from bladefatigue.results.records import LOADS, Diagram
from bladefatigue.results.wording import SHOWN_UNITS, percent
from bladefatigue.review.explain import Spot

HALF = WIDTH / 2
LEFT = 0.85  # inches, for the ticks and the name of the vertical axis
HEIGHT = 1.8  # inches, of the axes of the two figures that stand side by side
MOST_CASES = 6  # further load cases are drawn as one
DRAWN_LOAD = 0.1  # a load is drawn in the history if it makes this much of the ranges
_LOAD_COLOURS = [SERIES[number] for number in (0, 5, 2, 4, 1, 3)]


class Sheets:
    """Figures of one axes. Taking one again wipes it and keeps its ticks, which are half the cost of a new figure."""

    def __init__(self) -> None:
        self._made: dict[tuple[str, float], tuple[Figure, Axes]] = {}

    def take(self, name: str, width: float, height: float, legend: Sequence[str] = ("one row",)) -> tuple[Figure, Axes]:
        whole_height = 0.5 + height + legend_height(legend, width)
        if (name, whole_height) not in self._made:
            figure = new_figure(width, whole_height)
            self._made[name, whole_height] = figure, add_axes(figure, (LEFT, 0.5, width - LEFT - 0.2, height))
        figure, axes = self._made[name, whole_height]
        for artist in (*figure.legends, *axes.lines, *axes.collections, *axes.texts):
            artist.remove()
        axes.relim()
        return figure, axes


def draw_bins(spot: Spot, sheets: Sheets) -> Figure:
    """Each wind speed's share of the lifetime damage, stacked by load case. Yaw errors are added up."""
    shares = spot.case_shares
    named = sorted(shares, key=lambda case: -shares[case])[: MOST_CASES - (len(shares) > MOST_CASES)]
    stacks = {f"{short(case, 18)}, {percent(shares[case])}": [case] for case in shares if case in named}
    stacks |= {"other cases": others} if (others := [case for case in shares if case not in named]) else {}
    winds = np.unique([one.wind for one in spot.bins])  # events have NaN, which sorts last and counts once
    slots = np.arange(len(winds)) + np.isnan(winds) * (len(winds) // 8)

    figure, axes = sheets.take("bins", HALF, HEIGHT, list(stacks))
    axes.set(xlabel="Wind speed of the bin (m/s)", ylabel="Share of the damage (%)")
    base = np.zeros(len(winds))
    entries: list[tuple[str, Artist]] = []
    for (label, cases), colour in zip(stacks.items(), cycle(SERIES)):
        own = [one for one in spot.bins if one.case in cases]
        heights = np.nan_to_num([100 * one.damage_share for one in own])
        top = base + np.bincount(np.searchsorted(winds, [one.wind for one in own]), heights, len(winds))
        bars = np.stack([slots[:, None] + [-0.4, 0.4, 0.4, -0.4], np.column_stack([base, base, top, top])], axis=-1)
        axes.add_collection(PolyCollection(list(bars[top > base]), facecolors=colour, linewidths=0), autolim=False)
        entries.append((label, Patch(color=colour)))
        base = top
    axes.set(xlim=(-0.7, slots[-1] + 0.7), ylim=(0, 1.05 * base.max() or 100))
    add_grid(axes)
    labels = ["events" if math.isnan(wind) else f"{wind:.3g}" for wind in winds]
    per_inch = (slots[-1] + 1.4) / (HALF - LEFT - 0.2)
    room = max(text_width(label) for label in labels[:-1] or labels) + 0.09
    sizes = [per_inch * max(room, text_width(label) + 0.09) for label in labels]
    kept = [len(labels) - 1 - index for index in spaced(slots[::-1].tolist(), sizes[::-1])]
    axes.set_xticks(slots[kept], [labels[index] for index in kept])
    if math.isinf(total := spot.section.damage[spot.life.point]):
        axes.set_ylabel("Share of the bins that fail (%)")
    elif not total:
        _remark(axes, "No cycle does any damage")
    add_legend(figure, entries)
    return figure


def _remark(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", color=MUTED)


def draw_cycles(spot: Spot, sheets: Sheets) -> Figure:
    """The stored cycles as counted, among lines of constant life that hold the safety factors."""
    assert spot.stored
    cycles, quantity = spot.stored.cycles, spot.group.quantity
    scale, unit = SHOWN_UNITS[quantity]
    mean, amplitude = scale * cycles.mean, scale * cycles.amplitude
    figure, axes = sheets.take("cycles", HALF, HEIGHT)
    axes.set(xlabel=f"Mean {quantity} ({unit})", ylabel=f"{quantity.capitalize()} amplitude ({unit})")
    if not amplitude.any():
        axes.set(xlim=(-1, 1), ylim=(0, 1))
        _remark(axes, "No cycles")
        return figure
    top, margin = 1.2 * amplitude.max(), 0.1 * np.ptp(mean) + 0.2 * amplitude.max()
    axes.set(xlim=(min(0.0, mean.min() - margin), max(0.0, mean.max() + margin)), ylim=(0, top))
    broken = cycles.allowed == 0
    heavy = broken if broken.any() else np.cumsum(cycles.damage) - cycles.damage < cycles.damage.sum() / 2
    part = float(cycles.damage[heavy].sum()) / (float(spot.section.damage[spot.life.point]) or math.nan)
    kinds = [
        ("other cycles", ~heavy, {"marker": ".", "ms": 4, "color": SERIES[4], "mew": 0}),
        (f"{100 * part:.0f} % of the damage", heavy & ~broken, {"marker": "o", "ms": 4, "color": SERIES[5], "mew": 0}),
        ("static failure", broken, {"marker": "x", "ms": 5, "color": "black"}),
        ("worst", np.arange(len(mean)) == 0, {"marker": "o", "ms": 10, "mfc": "none", "mec": INK}),
    ]
    entries: list[tuple[str, Artist]] = [
        (label, axes.plot(mean[chosen], amplitude[chosen], linestyle="", **look)[0])  # type: ignore[arg-type]
        for label, chosen, look in kinds
        if chosen.any()
    ]
    _draw_life_lines(axes, spot.stored.diagram, scale, float(cycles.allowed.min()))
    add_legend(figure, entries)
    return figure


def _draw_life_lines(axes: Axes, diagram: Diagram, scale: float, fewest_cycles: float) -> None:
    """As many lines as can be named apart, from the one just above the cycles. Names go where the lines are high."""
    (left, right), top = axes.get_xlim(), axes.get_ylim()[1]
    means, lines = scale * diagram.mean, scale * diagram.amplitude

    def heights(mean: float) -> Floats:
        return np.array([np.interp(mean, means, line, left=0, right=0) for line in lines])

    room = 0.2 * (right - left)
    at_side = max((left - room / 2, right + room / 2), key=lambda mean: heights(mean)[0])
    at_peak = float(np.clip(means[lines[0].argmax()], left + room, right - room))
    named_at = at_side if heights(at_side)[0] > 0.5 * heights(at_peak)[0] else at_peak
    height = heights(named_at)
    first = max(0, int(np.searchsorted(diagram.cycles, fewest_cycles, side="right")) - 1)
    top = float(np.clip(1.08 * height[first], top, 1.6 * top))
    axes.set(xlim=(min(left, named_at - 0.7 * room), max(right, named_at + 0.7 * room)), ylim=(0, top))
    inside = np.flatnonzero((height > 0.08 * top) & (height < 0.96 * top))
    for number in inside[spaced(height[inside].tolist(), [0.125 * top] * len(inside))]:
        axes.plot(means, lines[number], color=MUTED, linewidth=0.6, zorder=1)
        label = f"N = 1e{math.log10(diagram.cycles[number]):.0f}"
        backing = {"fc": "white", "ec": "none", "pad": 0.5}
        axes.text(named_at, height[number], label, ha="center", va="center", color=MUTED, size=8, bbox=backing)
    if height[-1] >= 0.96 * top:
        remark = f"Every N is above 1e{math.log10(diagram.cycles[-1]):.0f}"
        axes.text(0.03, 0.93, remark, transform=axes.transAxes, color=MUTED)


def draw_history(spot: Spot, sheets: Sheets) -> Figure:
    """Unfactored, with the parts of the loads that make most of the ranges, if more than one does."""
    assert spot.stored
    history, shares = spot.stored.history, spot.stored.range_shares
    scale, unit = SHOWN_UNITS[spot.group.quantity]
    main = [load for load in np.argsort(-np.abs(shares))[:2] if abs(shares[load]) >= DRAWN_LOAD]
    figure, axes = sheets.take("history", WIDTH, 1.2)
    axes.set(xlabel="Time (s)", ylabel=f"{spot.group.quantity.capitalize()} ({unit})")
    total = axes.plot(history.time, scale * history.parts.sum(axis=0), color=INK, linewidth=0.9, zorder=3)[0]
    folder = spot.results.run.files.path[history.file].rpartition("/")[0]
    name = spot.file_names[history.file].removeprefix(folder + "/")
    entries: list[tuple[str, Artist]] = [(f"all loads, in {short(name, 50)}", total)]
    for load in sorted(main) if len(main) > 1 else []:
        part = axes.plot(history.time, scale * history.parts[load], color=_LOAD_COLOURS[load], linewidth=0.8)[0]
        entries.append((f"from {LOADS[load]}", part))
    axes.margins(x=0)
    add_grid(axes)
    add_legend(figure, entries)
    return figure
