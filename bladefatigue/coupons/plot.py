"""Coupons and their fitted curves, one panel to a laminate."""

import math
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from bladefatigue.common.errors import InputError
from bladefatigue.common.files import replacing
from bladefatigue.common.layout import printable
from bladefatigue.coupons.columns import SHOWN_UNIT
from bladefatigue.coupons.diagrams import FittedDiagram
from bladefatigue.coupons.fitting import FittedLaminate
from bladefatigue.coupons.table import ray_order
from bladefatigue.fatigue import Boerstra
from bladefatigue.fatigue.diagrams import cycle_of
from bladefatigue.job.inputs.strengths import Quantity

FORMATS = (".png", ".svg", ".pdf")
MOST_PANELS = 24
# Okabe and Ito's colours, which the colour-blind can tell apart; the markers differ too.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "osDPXvph"


def save_plot(laminates: Sequence[FittedLaminate], quantity: Quantity, path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path}: the plot's name must end in {', '.join(FORMATS)}. Rename it.")
    if len(laminates) > MOST_PANELS:
        raise InputError(f"{path}: a plot holds {MOST_PANELS} laminates at most. Pick some with --material or --layup.")
    columns = min(len(laminates), 2)
    rows = math.ceil(len(laminates) / columns)
    with rc_context({"font.size": 9}):
        figure = Figure(figsize=(8.5 if columns == 1 else 14, 4.6 * rows + 0.4), layout="constrained")
        for index, laminate in enumerate(laminates, 1):
            _panel(figure.add_subplot(rows, columns, index), laminate, quantity)
        key = [
            Line2D([], [], color="0.3", label="mean"),
            Line2D([], [], color="0.3", linestyle="--", label="95 % survival, 95 % confidence"),
            Line2D([], [], color="0.3", linestyle="", marker="o", label="failure"),
            Line2D([], [], color="0.3", linestyle="", marker=">", markerfacecolor="none", label="run-out"),
        ]
        if any(_boerstra(one.diagram) for one in laminates):
            key.append(Line2D([], [], color="0.3", linestyle=":", label="the block's Boerstra diagram"))
        figure.legend(handles=key, loc="outside lower center", ncols=len(key), frameon=False)
        with replacing(path) as draft:
            figure.savefig(draft, dpi=130)


def _boerstra(fitted: FittedDiagram) -> Boerstra | None:
    """The block's diagram if it is Boerstra's, which does not follow the curves exactly."""
    if fitted.name != "boerstra" or not fitted.parameters or math.isnan(fitted.tension + fitted.compression):
        return None
    return Boerstra(fitted.tension, fitted.compression, **fitted.parameters)  # type: ignore[arg-type]


def _panel(axes: Axes, fitted: FittedLaminate, quantity: Quantity) -> None:
    (scale, unit), laminate, diagram = SHOWN_UNIT[quantity], fitted.laminate, _boerstra(fitted.diagram)
    fits = {fit.mean.R: fit for fit in laminate.curves}
    ratios = sorted({coupon.R for coupon in laminate.coupons if coupon.R is not None}, key=ray_order, reverse=True)
    for R, colour, marker in zip(ratios, cycle(_COLOURS), cycle(_MARKERS)):
        tests = np.array([(one.cycles, one.peak / scale, one.runout) for one in laminate.coupons if one.R == R])
        ran_out = tests[:, 2] > 0
        label = f"R = {R:g}, " + (f"m = {fits[R].mean.m:.3g}" if R in fits else "no curve")
        axes.plot(*tests[~ran_out, :2].T, marker, color=colour, markersize=4, label=label)
        axes.plot(*tests[ran_out, :2].T, ">", color=colour, markerfacecolor="none", markersize=8)
        if R in fits:
            lives = np.array([tests[:, 0].min() / 2, tests[:, 0].max() * 2])
            for curve, style in ((fits[R].mean, "-"), (fits[R].characteristic, "--")):
                axes.plot(lives, curve.A * lives ** (-1 / curve.m) / scale, style, color=colour, linewidth=1)
        if diagram:
            peaks = np.geomspace(0.9 * tests[:, 1].min(), 1.05 * tests[:, 1].max(), 30)
            mean, amplitude = np.multiply.outer(cycle_of(R), peaks * scale)
            lives = diagram.cycles_to_failure(amplitude, mean)
            axes.plot(lives[lives >= 1], peaks[lives >= 1], ":", color=colour, linewidth=1.4)
    for sign, side, marker in ((1, "tension", "+"), (-1, "compression", "x")):
        if strengths := [sign * one.peak / scale for one in laminate.coupons if one.R is None and sign * one.peak > 0]:
            axes.plot(np.ones(len(strengths)), strengths, marker, color="0.45", markersize=5, label=f"static {side}")
    axes.set(xscale="log", yscale="log", xlabel="Cycles N", ylabel=f"Peak absolute {quantity} S ({unit})")
    axes.set_title(printable(laminate.name)[:80], parse_math=False)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 4, 5, 7)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(color="0.9")
    if laminate.coupons:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
