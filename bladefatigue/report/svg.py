"""A Chart as SVG, in whole thousandths of an inch from its top left corner."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.report.chart import Areas, Axis, Chart, Label, Line, Mark, Markers, Panel, column_width, rectangle
from bladefatigue.report.style import FONT_SIZE, HATCH, INK, LEGEND_ROW, MUTED, RULE, SWATCH, text_width

INCH = 1000
POINT = INCH / 72
_FARTHEST = 1e6  # what lies further outside a figure is drawn at this distance

# Each marker's outline, for a size of 2. NaN lifts the pen.
_SHAPES: dict[str, list[tuple[float, float]]] = {
    "s": [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)],
    "D": [(0, -1.4), (1.4, 0), (0, 1.4), (-1.4, 0), (0, -1.4)],
    "^": [(0, -1), (1, 1), (-1, 1), (0, -1)],
    "v": [(0, 1), (1, -1), (-1, -1), (0, 1)],
    "<": [(-1, 0), (1, 1), (1, -1), (-1, 0)],
    ">": [(1, 0), (-1, 1), (-1, -1), (1, 0)],
    "x": [(-1, -1), (1, 1), (math.nan, math.nan), (-1, 1), (1, -1)],
}


def svg_text(chart: Chart, key: str, description: str) -> str:
    """`key` is its id, and sets its other ids apart from those of other figures in the same page."""
    height = round(INCH * chart.whole_height)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" id="{key}" viewBox="0 0 {INCH * chart.width:.0f} {height}" '
        f'width="{chart.width:g}in" height="{height / INCH:g}in" role="img" aria-label="{escape(description)}" '
        f'font-family="DejaVu Sans, Arial, sans-serif" font-size="{FONT_SIZE * POINT:.0f}" text-anchor="middle" '
        f'fill="none" stroke-linejoin="round"><rect width="100%" height="100%" fill="white"/>'
    ]
    marks = [*(mark for _, mark in chart.legend), *(mark for panel in chart.panels for mark in panel.marks)]
    if hatched := next((mark for mark in marks if isinstance(mark, Areas) and mark.hatched), None):
        parts.append(
            f'<pattern id="{key}-hatch" width="50" height="50" patternUnits="userSpaceOnUse" '
            f'patternTransform="rotate(45)"><path d="M0 0h50v50H0z" fill="{hatched.colour}"/>'
            f'<path d="M25 0v50" stroke="{HATCH}" stroke-width="8"/></pattern>'
        )
    for number, panel in enumerate(chart.panels):
        parts += _panel(panel, height, key, f"{key}-clip-{number}")
    parts.append(_text(round(INCH * chart.width / 2), 170, chart.heading, INK, ' font-weight="bold" font-size="140"'))
    return "".join([*parts, *_legend(chart, key), "</svg>"])


@dataclass(frozen=True)
class _Frame:
    """Where a pair of axes lies in the figure."""

    x: Axis
    y: Axis
    left: int
    top: int
    right: int
    bottom: int

    def place(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """(..., 2)"""
        across = self.left + (self.right - self.left) * _fraction(self.x, x)
        down = self.bottom + (self.top - self.bottom) * _fraction(self.y, y)
        return np.rint(np.stack(np.broadcast_arrays(across, down), axis=-1)).clip(-_FARTHEST, _FARTHEST)


def _fraction(axis: Axis, values: ArrayLike) -> Floats:
    scaled = np.log10 if axis.log else np.asarray
    start, end = scaled([axis.start, axis.end])
    return (scaled(np.asarray(values, float)) - start) / (end - start)


def round_ticks(axis: Axis, intervals: int) -> dict[float, str]:
    """At multiples of 1, 2 or 5 times a power of ten, with at most that many intervals."""
    low, high = sorted((axis.start, axis.end))
    power = math.floor(math.log10((high - low) / intervals))
    multiple = next(one for one in (1, 2, 5, 10) if one * 10.0**power * intervals >= (high - low) * (1 - 1e-9))
    step, decimals = multiple * 10.0**power, max(0, -power - (multiple == 10))
    values = [step * number for number in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    form = f"z.{decimals}f" if decimals < 5 and max(-low, high) < 1e6 else "z.4g"
    return {value: f"{value:{form}}".replace("-", "−") for value in values}


def _panel(panel: Panel, height: int, key: str, clip: str) -> Iterator[str]:
    left, above, wide, high = (round(INCH * inches) for inches in panel.box)
    frame = _Frame(panel.x, panel.y, left, height - above - high, left + wide, height - above)
    across, up = (
        round_ticks(axis, intervals) if axis.ticks is None else axis.ticks
        for axis, intervals in zip((panel.x, panel.y), panel.box.tick_intervals, strict=True)
    )
    columns = frame.place(list(across), panel.y.start)[:, 0].astype(int).tolist()
    rows = frame.place(panel.x.start, list(up))[:, 1].astype(int).tolist()
    outline = f"M{left} {frame.top}h{wide}v{high}H{left}z"
    yield f'<g data-frame="{left} {frame.top} {frame.right} {frame.bottom}">'
    yield f'<clipPath id="{clip}"><path d="{outline}"/></clipPath>'
    if panel.look == "grid":
        yield _stroke("".join(f"M{left} {row}h{wide}" for row in rows), RULE, 0.6)
    for mark in panel.marks:
        yield _mark(mark, frame, key, f' clip-path="url(#{clip})"')

    lines = f"M{left} {frame.bottom}h{wide}" + "".join(f"M{column} {frame.bottom}v48" for column in columns)
    lines += outline if panel.look == "framed" else f"M{left} {frame.top}v{high}" * (panel.look != "rows")
    lines += "".join(f"M{left} {row}h-48" for row in rows if panel.look in ("plain", "framed"))
    yield _stroke(lines, MUTED, 0.6)
    yield from (_text(x, frame.bottom + 150, text, MUTED) for x, text in zip(columns, across.values(), strict=True))
    edge, colour = (left - 130, INK) if panel.look == "rows" else (left - 85, MUTED)
    yield from (_text(edge, y, text, colour, ' text-anchor="end"') for y, text in zip(rows, up.values(), strict=True))
    yield _text(left + wide // 2, frame.bottom + 340, panel.x.label, INK)
    x, y = max(85, edge - round(INCH * max(map(text_width, up.values()), default=0)) - 130), frame.top + high // 2
    yield _text(x, y, panel.y.label, INK, f' transform="rotate(-90 {x} {y})"')
    yield _text(left, frame.top - 130, panel.title, INK, ' text-anchor="start"') + "</g>"


def _legend(chart: Chart, key: str) -> Iterator[str]:
    columns = chart.legend_columns
    left = (chart.width - sum(map(column_width, columns))) / 2 + 0.08
    for entries in columns:
        for row, (label, mark) in enumerate(entries):
            x, y = round(INCH * left), round(INCH * (chart.heading_height + 0.14 + row * LEGEND_ROW))
            frame = _Frame(Axis("", 0, 1), Axis("", 0, 1), x, y - 45, x + round(INCH * SWATCH), y + 45)
            yield _mark(_sample(mark), frame, key, "")
            yield _text(frame.right + 65, y, label, INK, ' text-anchor="start"')
        left += column_width(entries)


def _sample(mark: Mark) -> Mark:
    """A mark of the same look in the unit square."""
    if isinstance(mark, Areas):
        return replace(mark, polygons=np.array([rectangle(0, 1, 0, 1)]), edge=0.0, tips=None)
    if isinstance(mark, Line):
        return replace(mark, x=[0, 1], y=[0.5, 0.5])
    return replace(mark, x=[0.5], y=[0.5]) if isinstance(mark, Markers) else mark


def _mark(mark: Mark, frame: _Frame, key: str, clip: str) -> str:
    if isinstance(mark, Areas):
        corners = frame.place(mark.polygons[..., 0], mark.polygons[..., 1]).astype(np.int64)
        fill = f"url(#{key}-hatch)" if mark.hatched else mark.colour
        edge = f' stroke="{mark.colour}" stroke-width="{mark.edge * POINT:.0f}"' * bool(mark.edge)
        tips = "" if mark.tips is None else f' data-tips="{" ".join(map(str, mark.tips.tolist()))}"'
        return f'<path d="{_paths(corners, "z")}" fill="{fill}"{edge}{clip}{tips}/>'
    places = frame.place(mark.x, mark.y)
    if isinstance(mark, Line):
        look = f' opacity="{mark.opacity:g}"' * (mark.opacity < 1) + ' stroke-dasharray="50 25"' * mark.dashed
        return _stroke(_polyline(places), mark.colour, mark.width, look + clip)
    if isinstance(mark, Markers):
        return _markers(mark, places)
    return _label(mark, int(places[0]), int(places[1] - INCH * mark.lift))


def _paths(corners: Ints, end: str) -> str:
    """(paths, corners, 2) as path data: each starts with M, and goes on in steps from corner to corner."""
    count, length = corners.shape[:2]
    form = "M%d %dl" + " ".join(["%d %d"] * (length - 1)) + end
    return (form * count) % tuple(np.diff(corners, axis=1, prepend=0).ravel().tolist())


def _polyline(places: Floats) -> str:
    pieces = np.split(places, np.flatnonzero(np.isnan(places).any(axis=1)))
    drawn = (piece[~np.isnan(piece).any(axis=1)].astype(np.int64) for piece in pieces)
    return "".join(_paths(piece[None], "") for piece in drawn if len(piece) > 1)


def _markers(mark: Markers, places: Floats) -> str:
    radius = mark.size * POINT / 2
    if not mark.width:  # a line without length shows its round ends
        apart = places[np.unique((places // 8) @ [1, 1 << 20], return_index=True)[1]].astype(np.int64)
        dots = ("M%d %dh0" * len(apart)) % tuple(apart.ravel().tolist())
        return _stroke(dots, mark.colour, mark.size, ' stroke-linecap="round"')
    if mark.shape == "o":
        look = f'r="{radius:.0f}" stroke="{mark.colour}" stroke-width="{mark.width * POINT:.0f}"'
        return "".join(f'<circle cx="{x:.0f}" cy="{y:.0f}" {look}/>' for x, y in places.tolist())
    outlines = places[:, None] + radius * np.array([*_SHAPES[mark.shape], (math.nan, math.nan)])
    return _stroke(_polyline(outlines.reshape(-1, 2)), mark.colour, mark.width, ' stroke-linecap="round"')


def _label(mark: Label, x: int, y: int) -> str:
    size = mark.size * POINT
    half = round(INCH * text_width(mark.text) * mark.size / FONT_SIZE / 2) + 10
    backing = f'<path d="M{x - half} {y - size / 2:.0f}h{2 * half}v{size:.0f}h{-2 * half}z" fill="white"/>'
    return backing * mark.backed + _text(x, y, mark.text, mark.colour, f' font-size="{size:.0f}"')


def _stroke(path: str, colour: str, width: float, attributes: str = "") -> str:
    return f'<path d="{path}" stroke="{colour}" stroke-width="{width * POINT:.0f}"{attributes}/>' if path else ""


def _text(x: int, y: int, text: str, colour: str, attributes: str = "") -> str:
    """`y` is the middle of the line."""
    return f'<text x="{x}" y="{y + 44}" fill="{colour}"{attributes}>{escape(text)}</text>' if text else ""
