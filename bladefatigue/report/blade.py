"""The whole blade in plan: its two sides, coloured by the shortest life through the wall.

Life is known at the stations alone, and may jump between them, so nothing is interpolated. A station's colours reach
halfway to its neighbour. Where that is far, or beyond the first and the last station, the blade stays blank.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.units import YEAR
from bladefatigue.report.chart import Areas, Axis, Box, Chart, Label, Line, Mark, Panel, border, ring
from bladefatigue.report.shades import SHADES, shade_legend, shade_numbers, worst_last
from bladefatigue.report.style import INK, MUTED, WIDTH, short, text_width
from bladefatigue.report.views import SectionView, worst_along_span
from bladefatigue.results import ResultData
from bladefatigue.results.places import chord_fractions, on_suction_side
from bladefatigue.results.records import Planform
from bladefatigue.results.wording import years
from bladefatigue.review.explain import Spot

STRIPS = 120  # across the chord
# How far a station's colours reach at most, over the drawn length. `stations: auto` reports the worst station of each
# tenth of the span, so its stations stand for more than listed ones do.
SEARCHED_REACH, LISTED_REACH, LEAST_REACH = 1 / 10, 1 / 30, 1 / 400
BESIDE_STEP = 1 / 1000  # a listed station this near a step in the layup says nothing of its other side
SIDES = ("Suction side", "Pressure side")
BLANK = "#f6f4f0"
_LEFT, _WIDTH, _HEIGHT = 0.65, WIDTH - 0.85, 1.5  # inches, of each side
_NAME_ROOM = 0.55  # inches, half of what the name of a side takes
_EDGE_POINTS = 4  # along each long edge of a patch, which follows the outline


@dataclass(frozen=True, eq=False)
class Outline:
    span: Floats
    edges: Floats  # (spans, 2): y of the leading and the trailing edge

    def y(self, span: Floats | float, chord_fraction: Floats | float) -> Floats:
        leading, trailing = (np.interp(span, self.span, edge) for edge in self.edges.T)
        return leading + chord_fraction * (trailing - leading)

    def along(self, spans: Floats, station: float, chord_fractions: Floats) -> Floats:
        """(fractions, spans): y of lines that start at a station. Like caps and webs, they keep close to the axis."""
        if not (self.edges[:, 0].max() < 0 < self.edges[:, 1].min()):
            return self.y(spans, chord_fractions[:, None])
        start = self.y(station, chord_fractions)[:, None]
        nearer_edge = (start > 0).astype(float)
        return start * self.y(spans, nearer_edge) / self.y(station, nearer_edge)


@dataclass(frozen=True, eq=False)
class Patches:
    """The stretches of one colour across one side of one station. Each is told by its worst element."""

    view: SectionView
    side: int
    polygons: Floats
    elements: Ints


@dataclass(frozen=True, eq=False)
class BladeMap:
    chart: Chart
    patches: list[Patches]  # the chart's tips count through their elements


def spans_a_blade(results: ResultData) -> bool:
    """Whether there is more to draw than one station."""
    return bool(results.run.planform) or len({one.structure.span for one in results.sections.values()}) > 1


def draw_blade(results: ResultData, views: Sequence[SectionView], heading: str = "") -> BladeMap:
    outline = _outline(results)
    stations = np.unique([view.section.structure.span for view in views])
    bands = _bands(stations, outline, results.run.planform)
    patches = [one for view in views for one in _patches(view, bands[view.section.structure.span], outline)]
    polygons = np.concatenate([one.polygons for one in patches])
    shades = np.concatenate([shade_numbers(one.view.field)[one.elements] for one in patches])
    sides = np.concatenate([np.full(len(one.elements), one.side) for one in patches])
    damage = np.nan_to_num(np.concatenate([one.view.field.damage[one.elements] for one in patches]))

    margin, low, high = 0.01 * np.ptp(outline.span), outline.edges.min(), outline.edges.max()
    across = Axis("Distance from the root (m)", outline.span[0] - margin, outline.span[-1] + margin)
    up = Axis("y (m)", high + 0.29 * (high - low), low - 0.06 * (high - low))
    blank = Areas(np.array([_around(outline.span, outline.y(outline.span, 0.0), outline.y(outline.span, 1.0))]), BLANK)
    edge = border(blank.polygons[0], MUTED, 0.7)
    lines = _station_lines(stations, outline, up)
    panels = []
    for side, name in enumerate(SIDES):
        marks: list[Mark] = [blank]
        for number in np.unique(shades[sides == side]):
            own = np.flatnonzero((sides == side) & (shades == number))
            own = own[np.argsort(damage[own], kind="stable")]
            marks.append(SHADES[number].areas(polygons[own], 0.9 if SHADES[number].fails else 0.3, own))
        box = Box(_LEFT, 0.5 + (1 - side) * (_HEIGHT + 0.5), _WIDTH, _HEIGHT)
        axis = across if side else Axis("", across.start, across.end)
        name_label = Label(across.end - _NAME_ROOM * np.ptp(outline.span) / _WIDTH, up.end, name, INK, 0.05, 10.5)
        panels.append(Panel(box, axis, up, [*marks, edge, *lines, name_label]))
    remark = "Between stations: the nearest one's colours"
    centre = across.end - text_width(remark) * np.ptp(outline.span) / _WIDTH / 2
    panels[-1].marks.append(Label(centre, up.start, remark, lift=-0.34))
    _mark_hot_spots(panels, worst_along_span(views, by_mode=False), outline)
    legend = shade_legend(set(shades.tolist()), results.run.lifetime.design_life / YEAR)
    legend += [("no station", blank), ("station", lines[-1])]
    return BladeMap(Chart(WIDTH, 2 * _HEIGHT + 1.22, panels, legend, heading), patches)


def _outline(results: ResultData) -> Outline:
    """The blade's own where it is stored, and otherwise straight lines between the sections."""
    planform = results.run.planform
    edges = {} if planform is None else dict(zip(planform.span.tolist(), planform.edges.tolist(), strict=True))
    for section in results.sections.values():
        span, y = section.structure.span, section.structure.mesh.nodes[:, 1]
        if planform is None or not planform.span[0] <= span <= planform.span[-1]:
            edges.setdefault(span, [y.min(), y.max()])
    if len(edges) == 1:
        [(span, (leading, trailing))] = edges.items()
        edges = {span + step * (trailing - leading): [leading, trailing] for step in (-1, 1)}
    return Outline(np.array(sorted(edges)), np.array([edges[span] for span in sorted(edges)]))


def _bands(stations: Floats, outline: Outline, planform: Planform | None) -> dict[float, tuple[float, float]]:
    """From where to where each station's colours are drawn. Close stations overlap, and the worst lies on top."""
    length = float(np.ptp(outline.span))
    reach = SEARCHED_REACH if planform and planform.searched else LISTED_REACH
    halves = np.minimum(np.diff(stations) / 2, reach * length)
    past_step = stations[:, None] - (planform.steps if planform and not planform.searched else np.zeros(0))
    beside = np.abs(past_step) < BESIDE_STEP * length
    inward = np.where((beside & (past_step >= 0)).any(axis=1), 0.0, np.append(0.0, halves))
    outward = np.where((beside & (past_step < 0)).any(axis=1), 0.0, np.append(halves, 0.0))
    starts = np.maximum(stations - np.maximum(inward, LEAST_REACH * length), outline.span[0])
    ends = np.minimum(stations + np.maximum(outward, LEAST_REACH * length), outline.span[-1])
    return dict(zip(stations.tolist(), zip(starts.tolist(), ends.tolist(), strict=True), strict=True))


def _patches(view: SectionView, band: tuple[float, float], outline: Outline) -> Iterator[Patches]:
    shades, spans = shade_numbers(view.field), np.linspace(*band, _EDGE_POINTS)
    order, station = worst_last(view.field), view.section.structure.span
    for side, ranks in enumerate(_worst_by_strip(view, order)):
        cuts = np.flatnonzero(np.diff(np.where(ranks < 0, -1, shades[order[ranks]]), prepend=-2, append=-2))
        filled = ranks[cuts[:-1]] >= 0
        fore, aft = (outline.along(spans, station, ends[filled] / STRIPS) for ends in (cuts[:-1], cuts[1:]))
        worst = np.maximum.reduceat(ranks, cuts[:-1])[filled]
        yield Patches(view, side, _around(spans, fore, aft), order[worst])


def _worst_by_strip(view: SectionView, order: Ints) -> Ints:
    """(sides, STRIPS): the place in `order` of the worst element in each strip of the chord, or -1.

    An element counts on each side on which it has a corner, so each half of a web shows on the side that it joins.
    """
    mesh = view.section.structure.mesh
    corners = mesh.nodes[np.where(mesh.elements[:, :4] < 0, mesh.elements[:, :1], mesh.elements[:, :4])][order]
    strips = STRIPS * chord_fractions(mesh, corners[..., 1])
    first = np.minimum(strips.min(axis=1), STRIPS - 1).astype(int)
    counts = np.maximum(np.ceil(strips.max(axis=1)).astype(int).clip(max=STRIPS) - first, 1)
    ranks = np.repeat(np.arange(len(order)), counts)  # one entry for each element and strip that it touches
    strip = first[ranks] + np.arange(len(ranks)) - (np.cumsum(counts) - counts)[ranks]
    suction, worst = on_suction_side(mesh, corners), np.full((len(SIDES), STRIPS), -1)
    for side, on_side in enumerate((suction, ~suction)):
        touches = np.count_nonzero(on_side, axis=1) > 0
        np.maximum.at(worst[side], strip[touches[ranks]], ranks[touches[ranks]])
    worst[:, [0, -1]] = worst[:, [0, -1]].max(axis=0)  # the edges belong to both sides
    return worst


def _around(spans: Floats, fore: Floats, aft: Floats) -> Floats:
    """Polygons (..., corners, 2) that go out along `fore` and back along `aft`."""
    y = np.concatenate([fore, aft[..., ::-1]], axis=-1)
    return np.stack(np.broadcast_arrays(np.concatenate([spans, spans[::-1]]), y), axis=-1)


def _station_lines(stations: Floats, outline: Outline, up: Axis) -> list[Line]:
    """Across the blade, unless they would hide it, and as ticks on the axis."""
    spans, gaps = np.repeat(stations, 3), np.full(len(stations), math.nan)
    chords = np.column_stack([outline.y(stations, 0.0), outline.y(stations, 1.0), gaps]).ravel()
    ticks = np.tile([up.start, up.start + 0.04 * (up.end - up.start), math.nan], len(stations))
    return [*[Line(spans, chords, INK, 0.5, 0.55)] * (len(stations) <= 40), Line(spans, ticks, INK, 0.9)]


def _mark_hot_spots(panels: Sequence[Panel], spots: Sequence[Spot], outline: Outline) -> None:
    """A ring on each, and its material and life beside the nearer edge. Earlier spots have the first choice of room."""
    taken: dict[tuple[int, bool], list[tuple[float, float]]] = {}
    for spot in spots:
        mesh, xy, span = spot.section.structure.mesh, np.array([spot.life.x, spot.life.y]), spot.life.span
        side, fraction = int(not on_suction_side(mesh, xy)), float(chord_fractions(mesh, xy[1]))
        panel, y, below = panels[side], float(outline.y(span, fraction)), fraction > 0.6
        life = "static failure" if spot.life.static_failure else f"{years(spot.life.life_years)} years"
        text, per_inch = f"{short(spot.group.material, 20)}: {life}", (panel.x.end - panel.x.start) / _WIDTH
        half = per_inch * (text_width(text) + 0.15) / 2
        row = taken.setdefault((side, below), [(panel.x.end - 2 * _NAME_ROOM * per_inch, panel.x.end)] * (not below))
        if (x := _free_place(span, half, row, panel.x)) is not None:
            row.append((x - half, x + half))
            edge = panel.y.start + (panel.y.end - panel.y.start) * 0.24 / _HEIGHT if below else panel.y.end
            panel.marks.append(Line([np.clip(span, x - 0.8 * half, x + 0.8 * half), span], [edge, y], INK, 0.6))
            panel.marks.append(Label(x, edge, text, INK, lift=-0.08 if below else 0.08))
        panel.marks.extend(ring(span, y, large=spot is spots[0]))


def _free_place(wanted: float, half: float, taken: Sequence[tuple[float, float]], axis: Axis) -> float | None:
    """The centre nearest to `wanted` at which a label of that half width touches no other."""
    walls = [(-math.inf, axis.start), *sorted(taken), (axis.end, math.inf)]
    gaps = [(before[1] + half, after[0] - half) for before, after in pairwise(walls)]
    places = [min(max(wanted, low), high) for low, high in gaps if low <= high]
    return min(places, key=lambda place: abs(place - wanted), default=None)
