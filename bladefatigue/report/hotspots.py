"""The three figures of a hot spot: damage by bin, cycles on the constant-life diagram, and a stretch of history."""

import math
from dataclasses import replace
from itertools import cycle

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.layout import percent
from bladefatigue.report.chart import Areas, Axis, Box, Chart, Label, Line, Mark, Markers, Panel
from bladefatigue.report.style import INK, MUTED, SERIES, WIDTH, short, spaced, text_width
from bladefatigue.results.records import LOADS, Diagram
from bladefatigue.results.wording import SHOWN_UNITS
from bladefatigue.review.explain import Spot

HALF = WIDTH / 2
_HALF_BOX = Box(0.85, 0.5, HALF - 1.05, 1.8)  # of each of the two figures that stand side by side
_HISTORY_BOX = Box(0.85, 0.5, WIDTH - 1.05, 1.2)
MOST_CASES = 6  # further load cases are drawn as one
DRAWN_LOAD = 0.1  # a load is drawn in the history if it makes this much of the ranges
_LOAD_COLOURS = [SERIES[number] for number in (0, 5, 2, 4, 1, 3)]


def _chart(panel: Panel, legend: list[tuple[str, Mark]]) -> Chart:
    box = panel.box
    return Chart(box.left + box.width + 0.2, box.bottom + box.height, [panel], legend)


def _remark(panel: Panel, text: str, height: float = 0.5) -> None:
    panel.marks.append(Label((panel.x.start + panel.x.end) / 2, height * panel.y.end, text))


def draw_bins(spot: Spot) -> Chart:
    """Each wind speed's share of the lifetime damage, stacked by load case. Yaw errors are added up."""
    shares = spot.case_shares
    named = sorted(shares, key=lambda case: -shares[case])[: MOST_CASES - (len(shares) > MOST_CASES)]
    stacks = {f"{short(case, 18)}, {percent(shares[case])}": [case] for case in shares if case in named}
    stacks |= {"other cases": others} if (others := [case for case in shares if case not in named]) else {}
    winds = np.unique([one.wind for one in spot.bins])  # NaN, where a bin has no wind, sorts last and counts once
    slots = np.arange(len(winds)) + np.isnan(winds) * (len(winds) // 8)

    base = np.zeros(len(winds))
    legend: list[tuple[str, Mark]] = []
    for (label, cases), colour in zip(stacks.items(), cycle(SERIES)):
        own = [one for one in spot.bins if one.case in cases]
        heights = np.nan_to_num([100 * one.damage_share for one in own])
        top = base + np.bincount(np.searchsorted(winds, [one.wind for one in own]), heights, len(winds))
        bars = np.stack([slots[:, None] + [-0.4, 0.4, 0.4, -0.4], np.column_stack([base, base, top, top])], axis=-1)
        legend.append((label, Areas(bars[top > base], colour)))
        base = top
    total = spot.section.damage[spot.life.point]
    up = Axis(f"Share of the {'bins that fail' if math.isinf(total) else 'damage'} (%)", 0, 1.05 * base.max() or 100)
    panel = Panel(_HALF_BOX, _wind_axis(spot, winds, slots), up, [mark for _, mark in legend], look="grid")
    if not total:
        _remark(panel, "No cycle does any damage")
    return _chart(panel, legend)


def _wind_axis(spot: Spot, winds: Floats, slots: Floats) -> Axis:
    """With as many of the wind speeds as fit, from the right."""
    by_hours = any(math.isnan(one.wind) and one.time_share for one in spot.bins)
    labels = [f"{wind:.3g}" if not math.isnan(wind) else "not given" if by_hours else "events" for wind in winds]
    per_inch = (slots[-1] + 1.4) / _HALF_BOX.width
    room = max(text_width(label) for label in labels[:-1] or labels) + 0.09
    sizes = [per_inch * max(room, text_width(label) + 0.09) for label in labels]
    kept = [len(labels) - 1 - index for index in spaced(slots[::-1].tolist(), sizes[::-1])]
    return Axis("Wind speed of the bin (m/s)", -0.7, slots[-1] + 0.7, {slots[index]: labels[index] for index in kept})


def draw_cycles(spot: Spot) -> Chart:
    """The stored cycles as counted, among lines of constant life that hold the safety factors."""
    assert spot.stored
    cycles, quantity = spot.stored.cycles, spot.group.quantity
    scale, unit = SHOWN_UNITS[quantity]
    mean, amplitude = scale * cycles.mean, scale * cycles.amplitude
    across, up = f"Mean {quantity} ({unit})", f"{quantity.capitalize()} amplitude ({unit})"
    if not amplitude.any():
        panel = Panel(_HALF_BOX, Axis(across, -1, 1), Axis(up, 0, 1))
        _remark(panel, "No cycles")
        return _chart(panel, [])
    broken = cycles.allowed == 0
    heavy = broken if broken.any() else np.cumsum(cycles.damage) - cycles.damage < cycles.damage.sum() / 2
    part = float(cycles.damage[heavy].sum()) / (float(spot.section.damage[spot.life.point]) or math.nan)
    kinds = [
        ("other cycles", ~heavy, Markers([], [], SERIES[4], size=2)),
        (f"{100 * part:.0f} % of the damage", heavy & ~broken, Markers([], [], SERIES[5], size=4)),
        ("static failure", broken, Markers([], [], "black", size=5, width=1, shape="x")),
        ("worst", np.arange(len(mean)) == 0, Markers([], [], INK, size=10, width=1)),
    ]
    legend: list[tuple[str, Mark]] = [
        (label, replace(look, x=mean[chosen], y=amplitude[chosen])) for label, chosen, look in kinds if chosen.any()
    ]
    margin = 0.1 * np.ptp(mean) + 0.2 * amplitude.max()
    means = Axis(across, min(0.0, mean.min() - margin), max(0.0, mean.max() + margin))
    panel = Panel(_HALF_BOX, means, Axis(up, 0, 1.2 * amplitude.max()), [mark for _, mark in legend])
    return _chart(_with_life_lines(panel, spot.stored.diagram, scale, float(cycles.allowed.min())), legend)


def _with_life_lines(panel: Panel, diagram: Diagram, scale: float, fewest_cycles: float) -> Panel:
    """As many lines as can be named apart, from the one just above the cycles. Names go where the lines are high."""
    left, right, top = panel.x.start, panel.x.end, panel.y.end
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
    inside = np.flatnonzero((height > 0.08 * top) & (height < 0.96 * top))
    shown = inside[spaced(height[inside].tolist(), [0.125 * top] * len(inside))]
    names = [f"N = 1e{math.log10(cycles):.0f}" for cycles in diagram.cycles]
    marks: list[Mark] = [Line(means, lines[number], MUTED, 0.6) for number in shown]
    marks += [*panel.marks, *(Label(named_at, height[n], names[n], size=8, backed=True) for n in shown)]
    across = replace(panel.x, start=min(left, named_at - 0.7 * room), end=max(right, named_at + 0.7 * room))
    panel = replace(panel, x=across, y=replace(panel.y, end=top), marks=marks)
    if height[-1] >= 0.96 * top:
        _remark(panel, f"Every N is above 1e{math.log10(diagram.cycles[-1]):.0f}", 0.95)
    return panel


def draw_history(spot: Spot) -> Chart:
    """Unfactored, with the parts of the loads that make most of the ranges, if more than one does."""
    assert spot.stored
    history, shares = spot.stored.history, spot.stored.range_shares
    scale, unit = SHOWN_UNITS[spot.group.quantity]
    main = [load for load in np.argsort(-np.abs(shares))[:2] if abs(shares[load]) >= DRAWN_LOAD]
    folder = spot.results.run.files.path[history.file].rpartition("/")[0]
    name = spot.file_names[history.file].removeprefix(folder + "/")
    lines = {f"all loads, in {short(name, 50)}": Line(history.time, scale * history.parts.sum(axis=0), INK, 0.9)}
    for load in sorted(main) if len(main) > 1 else []:
        lines[f"from {LOADS[load]}"] = Line(history.time, scale * history.parts[load], _LOAD_COLOURS[load])
    values = np.array([line.y for line in lines.values()])
    margin = max(0.05 * np.ptp(values), 1e-3 * np.abs(values).max()) or 1.0
    up = Axis(f"{spot.group.quantity.capitalize()} ({unit})", values.min() - margin, values.max() + margin)
    time = Axis("Time (s)", history.time[0], history.time[-1])
    return _chart(Panel(_HISTORY_BOX, time, up, [*reversed(lines.values())], look="grid"), [*lines.items()])
