"""A figure as plain data, laid out in inches.

Each figure is described once, as a Chart. `svg.py` writes it for the page, and `plotting.py` draws it with matplotlib,
which takes some fifty times as long: a page has over a hundred figures.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.report.style import FONT_SIZE, INK, LEGEND_ROW, MUTED, SWATCH, text_width


@dataclass(frozen=True, eq=False)
class Line:
    """NaN breaks the line."""

    x: ArrayLike
    y: ArrayLike
    colour: str = INK
    width: float = 0.8  # points, like all widths and sizes
    opacity: float = 1.0
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Markers:
    """Open shapes, or filled dots if `width` is 0. `shape` is matplotlib's letter for it."""

    x: ArrayLike
    y: ArrayLike
    colour: str = INK
    size: float = 7.0
    width: float = 0.0
    shape: str = "o"


@dataclass(frozen=True, eq=False)
class Areas:
    """Polygons of one colour. An edge of that colour keeps the thinnest in sight."""

    polygons: Floats  # (polygons, corners, 2)
    colour: str
    edge: float = 0.0
    hatched: bool = False
    tips: Ints | None = None  # for each polygon, the number of what the page tells when it is pointed at


@dataclass(frozen=True)
class Label:
    """Centred on (x, y), and then raised by `lift` inches."""

    x: float
    y: float
    text: str
    colour: str = MUTED
    lift: float = 0.0
    size: float = FONT_SIZE
    backed: bool = False  # by a white box, which hides the lines behind it


Mark = Line | Markers | Areas | Label


@dataclass(frozen=True)
class Axis:
    """From `start` at the left or the bottom to `end`. Round ticks are chosen unless they are given."""

    label: str
    start: float
    end: float
    ticks: dict[float, str] | None = None
    log: bool = False


class Box(NamedTuple):
    left: float
    bottom: float
    width: float
    height: float

    @property
    def tick_intervals(self) -> tuple[int, int]:
        """The most that fit, across and up."""
        return min(9, max(4, int(self.width / 0.55))), min(7, max(5, int(self.height / 0.25)))


@dataclass(frozen=True, eq=False)
class Panel:
    """One pair of axes. Later marks lie on top. With `rows`, the vertical axis is a list of names and has no line."""

    box: Box
    x: Axis
    y: Axis
    marks: list[Mark] = field(default_factory=list)
    title: str = ""
    look: Literal["plain", "grid", "framed", "rows"] = "plain"


@dataclass(frozen=True, eq=False)
class Chart:
    """The legend stands above `height`, in as many rows as it needs. Each entry has a mark that shows its look."""

    width: float
    height: float
    panels: list[Panel]
    legend: list[tuple[str, Mark]]
    heading: str = ""  # above the legend

    @property
    def legend_columns(self) -> list[list[tuple[str, Mark]]]:
        """The most columns that fit; entries run down each in turn."""
        count = len(self.legend)
        for rows in range(1, count):
            across = -(-count // rows)
            size, longer = divmod(count, across)
            starts = [column * size + min(column, longer) for column in range(across + 1)]
            columns = [self.legend[starts[n] : starts[n + 1]] for n in range(across)]
            if sum(map(column_width, columns)) <= self.width - 0.1:
                return columns
        return [self.legend] if count else []

    @property
    def heading_height(self) -> float:
        return 0.32 if self.heading else 0.0

    @property
    def whole_height(self) -> float:
        return self.height + 0.12 + self.heading_height + LEGEND_ROW * max(map(len, self.legend_columns), default=1)


def column_width(entries: list[tuple[str, Mark]]) -> float:
    return max(text_width(label) for label, _ in entries) + SWATCH + 0.22


def rectangle(left: float, right: float, bottom: float, top: float) -> list[tuple[float, float]]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def border(polygon: ArrayLike, colour: str, width: float, dashed: bool = False) -> Line:
    x, y = np.transpose(polygon)
    return Line(np.append(x, x[0]), np.append(y, y[0]), colour, width, dashed=dashed)


def ring(x: float, y: float, large: bool) -> list[Mark]:
    """The mark of a hot spot. A white rim makes it show on the darkest colours too."""
    size, width = (15, 1.6) if large else (9, 0.8)
    return [Markers([x], [y], "white", size, width + 1.4), Markers([x], [y], INK, size, width)]
