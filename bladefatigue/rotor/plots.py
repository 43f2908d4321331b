"""The sheet's plots as PNG files."""

import math
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bladefatigue.common.errors import InputError
from bladefatigue.common.files import replacing
from bladefatigue.common.layout import printable
from bladefatigue.rotor.sheet import SHOWN, Panel, Sheet

_FEW_COLOURS = ("#0072b2", "#d55e00", "#009e73")  # told apart by the colour-blind too
_BLACK_STYLES: dict[str, dict[str, Any]] = {
    "dashed": {"linestyle": "--", "linewidth": 1},
    "bold": {"linewidth": 2.2},
    "dots": {"linestyle": "", "marker": "o", "markerfacecolor": "white"},
}


def _draw(axes: Axes, panel: Panel) -> None:
    traces = [trace for trace in panel.traces if np.isfinite(trace.y).any()]
    coloured = sum(trace.style not in _BLACK_STYLES for trace in traces)
    colours = cycle(_FEW_COLOURS if coloured <= 3 else colormaps["viridis"](np.linspace(0, 0.88, coloured)))
    for trace in traces:
        if trace.style in _BLACK_STYLES:
            style = {"color": "black", **_BLACK_STYLES[trace.style]}
        else:
            style = {"color": next(colours), "marker": "o" if trace.style == "marked" else "", "markersize": 4}
        x, y = (
            np.asarray(values) * SHOWN.get(unit, 1.0) for values, (_, unit) in ((trace.x, panel.x), (trace.y, panel.y))
        )
        axes.plot(x, y, label=trace.label, **style)
    for set_label, (label, unit) in ((axes.set_xlabel, panel.x), (axes.set_ylabel, panel.y)):
        set_label(f"{label} [{unit}]" if unit else label)
    if traces and (lowest := min(np.nanmin(trace.y) for trace in traces)) >= 0:
        axes.set_ylim(0 if lowest or axes.dataLim.y1 else -1, 1.08 * axes.dataLim.y1 or 1)
    if panel.x[1] == "deg" and axes.dataLim.x1 == 360:
        axes.set_xticks(range(0, 361, 90))
    axes.grid(alpha=0.3)
    if any(trace.label for trace in traces):
        axes.legend(
            fontsize="small",
            ncols=min(len(traces), 5),
            loc="lower left",
            bbox_to_anchor=(0, 1),
            frameon=False,
            columnspacing=1,
            handlelength=1.5,
        )


def _figure(title: str, panels: Sequence[Panel]) -> Figure:
    columns = 2 if len(panels) <= 4 else 4
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(12, 0.4 + rows * (4 if columns == 2 else 3)), layout="constrained")
    figure.suptitle(printable(title), parse_math=False)
    for number, panel in enumerate(panels, 1):
        _draw(figure.add_subplot(rows, columns, number), panel)
    return figure


def write_plots(sheet: Sheet, folder: Path) -> list[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: this cannot be made a folder ({error.strerror}). Choose another path.") from None
    written = []
    for chapter in sheet.chapters.values():
        for name, panels in chapter.plots.items():
            written.append(folder / f"{name}.png")
            with replacing(written[-1]) as draft:
                _figure(f"{sheet.name}: {chapter.title.lower()}", panels).savefig(draft, dpi=110)
    return written
