"""A Chart as a matplotlib Figure. The page does without this module, whose import alone takes as long as a page."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path as FilePath
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator, NullLocator

from bladefatigue.report.chart import Areas, Chart, Label, Line, Mark, Markers, Panel
from bladefatigue.report.style import FONT_SIZE, HATCH, INK, MUTED, RULE

DOTS_PER_INCH = 200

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
    **dict.fromkeys(["text.color", "axes.labelcolor"], INK),
    **dict.fromkeys(["axes.edgecolor", "xtick.color", "ytick.color"], MUTED),
}


@contextmanager
def _styled() -> Iterator[None]:
    """Our style whatever the user's own settings, in which `$` is a character like any other."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def plot(chart: Chart) -> Figure:
    """Made without pyplot."""
    with _styled():
        figure = Figure(figsize=(chart.width, chart.whole_height), dpi=100)
        for panel in chart.panels:
            axes = _axes(figure, panel)
            for order, mark in enumerate(panel.marks):
                _add(axes, mark).set_zorder(1 + order / len(panel.marks))
        if chart.legend:
            _add_legend(figure, chart)
        if chart.heading:
            figure.suptitle(chart.heading, y=1 - 0.1 / chart.whole_height, size=10, weight="bold")
    return figure


def save_png(chart: Chart, path: FilePath) -> None:
    with _styled():
        plot(chart).savefig(path, format="png", dpi=DOTS_PER_INCH, pil_kwargs={"compress_level": 2})


def _axes(figure: Figure, panel: Panel) -> Axes:
    (across, up), box = figure.get_size_inches(), panel.box
    axes = figure.add_axes((box.left / across, box.bottom / up, box.width / across, box.height / up))
    axes.set(xlabel=panel.x.label, ylabel=panel.y.label, title=panel.title, yscale="log" if panel.y.log else "linear")
    for side, axis, intervals in zip((axes.xaxis, axes.yaxis), (panel.x, panel.y), box.tick_intervals, strict=True):
        side.set_minor_locator(NullLocator())
        if axis.ticks is None:
            side.set_major_locator(MaxNLocator(intervals, steps=[1, 2, 5, 10]))
        else:
            side.set_ticks(list(axis.ticks), list(axis.ticks.values()))
    axes.set(xlim=(panel.x.start, panel.x.end), ylim=(panel.y.start, panel.y.end))
    axes.xaxis.set_label_coords(0.5, -0.27 / box.height)
    if panel.look == "grid":
        axes.grid(True, axis="y")
        axes.tick_params(axis="y", left=False, pad=0)
    elif panel.look == "rows":
        axes.tick_params(axis="y", length=0, pad=9, labelcolor=INK)
        axes.spines["left"].set_visible(False)
    elif panel.look == "framed":
        axes.spines[:].set_visible(True)
    return axes


def _add(axes: Axes, mark: Mark) -> Artist:
    if isinstance(mark, Areas):
        paths = [Path.make_compound_path_from_polys(mark.polygons)]
        return axes.add_collection(PathCollection(paths, transform=axes.transData, **_fill(mark)), autolim=False)
    if isinstance(mark, Label):
        look: dict[str, Any] = {"ha": "center", "va": "center", "color": mark.colour, "size": mark.size}
        look |= {"bbox": {"fc": "white", "ec": "none", "pad": 0.5}} if mark.backed else {}
        place, lift = (mark.x, mark.y), (0, 72 * mark.lift)
        return axes.annotate(mark.text, place, lift, textcoords="offset points", annotation_clip=False, **look)
    return axes.add_line(_line(mark))


def _fill(mark: Areas) -> dict[str, Any]:
    if mark.hatched:
        return {"facecolor": mark.colour, "edgecolor": HATCH, "linewidth": 0, "hatch": "/////"}
    return {"facecolor": mark.colour, "edgecolor": mark.colour, "linewidth": mark.edge}


def _line(mark: Line | Markers) -> Line2D:
    line = Line2D(np.asarray(mark.x, float), np.asarray(mark.y, float), color=mark.colour)
    if isinstance(mark, Line):
        line.set(linewidth=mark.width, alpha=mark.opacity, linestyle="--" if mark.dashed else "-")
    else:
        inside = "none" if mark.width else mark.colour
        line.set(linestyle="", marker=mark.shape, markersize=mark.size, clip_on=False)
        line.set(markeredgewidth=mark.width, markerfacecolor=inside)
    return line


def _add_legend(figure: Figure, chart: Chart) -> None:
    marks = [mark for _, mark in chart.legend if not isinstance(mark, Label)]
    handles = [Patch(**_fill(mark)) if isinstance(mark, Areas) else _line(mark) for mark in marks]
    spacing: dict[str, Any] = {"handlelength": 1.3, "handletextpad": 0.5, "columnspacing": 1.2, "borderaxespad": 0.1}
    spacing["bbox_to_anchor"] = (0.5, 1 - chart.heading_height / chart.whole_height)
    blanks = ["-"] * len(handles)  # matplotlib would drop a name that starts with an underscore
    columns = len(chart.legend_columns)
    legend = figure.legend(handles, blanks, loc="upper center", ncols=columns, frameon=False, **spacing)
    for text, (label, _) in zip(legend.get_texts(), chart.legend, strict=True):
        text.set_text(label)
