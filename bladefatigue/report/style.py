"""What the figures share. They are laid out in inches by hand, which is several times faster than a layout engine."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from bladefatigue.common.layout import printable

WIDTH = 9.9  # inches, of a figure across the page
FONT_SIZE = 9.0
LEGEND_ROW = 0.2  # inches
INK, MUTED, RULE = "#1d2733", "#566372", "#e3e7ec"

# Okabe and Ito's colours, then some of Tol's: the colour-blind can tell them apart.
SERIES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933", "#882255")

_STYLE = {
    "font.family": "DejaVu Sans",
    "font.size": FONT_SIZE,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.titlesize": FONT_SIZE,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "grid.color": RULE,
    "grid.linewidth": 0.6,
    "hatch.linewidth": 0.5,
    "path.simplify_threshold": 0.3,
    "svg.fonttype": "none",
    "svg.hashsalt": "bladefatigue",
    **dict.fromkeys(["text.color", "axes.labelcolor"], INK),
    **dict.fromkeys(["axes.edgecolor", "xtick.color", "ytick.color"], MUTED),
}


@contextmanager
def styled() -> Iterator[None]:
    """Our style whatever the user's own settings, in which `$` is a character like any other."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def short(name: str, length: int = 28) -> str:
    """A user's name as one line that fits a label."""
    line = " ".join(printable(name).split())
    return line if len(line) <= length else f"{line[: length - 1]}…"


@lru_cache(maxsize=1024)
def text_width(text: str) -> float:
    """In inches."""
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=FONT_SIZE), ismath=False)[0] / 72


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), dpi=100)


def add_axes(figure: Figure, box: Sequence[float], x_label: str = "", y_label: str = "") -> Axes:
    """Axes at (left, bottom, width, height) in inches, with few enough ticks for their size."""
    left, bottom, width, height = box
    across, up = figure.get_size_inches()
    axes = figure.add_axes((left / across, bottom / up, width / across, height / up), xlabel=x_label, ylabel=y_label)
    axes.xaxis.set_major_locator(MaxNLocator(min(9, max(4, int(width / 0.55))), steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(min(7, max(5, int(height / 0.25))), steps=[1, 2, 5, 10]))
    axes.xaxis.set_label_coords(0.5, -0.27 / height)
    return axes


def add_grid(axes: Axes) -> None:
    axes.grid(True, axis="y")
    axes.tick_params(axis="y", left=False, pad=0)


def _legend_columns(labels: Sequence[str], width: float) -> int:
    """The most columns that fit; entries run down each column in turn."""
    widths = [text_width(label) + 0.38 for label in labels]
    for rows in range(1, len(labels)):
        columns = -(-len(labels) // rows)
        size, longer = divmod(len(labels), columns)
        starts = [column * size + min(column, longer) for column in range(columns + 1)]
        if sum(max(widths[starts[n] : starts[n + 1]]) for n in range(columns)) <= width - 0.1:
            return columns
    return 1


def legend_height(labels: Sequence[str], width: float) -> float:
    return 0.12 + LEGEND_ROW * -(-len(labels) // _legend_columns(labels, width))


def add_legend(figure: Figure, entries: Sequence[tuple[str, Artist]]) -> None:
    """Along the top of the figure, where `legend_height` has been kept free."""
    labels = [label for label, _ in entries]
    spacing: Mapping[str, Any] = {"handlelength": 1.3, "handletextpad": 0.5, "columnspacing": 1.2, "borderaxespad": 0.1}
    legend = figure.legend(
        [handle for _, handle in entries],
        ["-"] * len(entries),  # matplotlib would drop a name that starts with an underscore
        loc="upper center",
        ncols=_legend_columns(labels, figure.get_figwidth()),
        frameon=False,
        **spacing,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)


def spaced(positions: Sequence[float], sizes: Sequence[float]) -> list[int]:
    """The indices of labels that do not touch, the earlier ones taking precedence."""
    kept: list[int] = []
    for index, (position, size) in enumerate(zip(positions, sizes, strict=True)):
        if all(abs(position - positions[other]) >= (size + sizes[other]) / 2 for other in kept):
            kept.append(index)
    return kept
