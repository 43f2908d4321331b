"""Meshes drawn to scale and coloured by material, and the picture of a section that was refused."""

import math
import textwrap
import warnings
from collections.abc import Mapping
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.files import replacing
from bladefatigue.common.layout import printable
from bladefatigue.section.geometry import BOND_NAME, Geometry
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.mesher import MeshError
from bladefatigue.section.sketch import sketch
from bladefatigue.section.solver import Solution

# Okabe and Ito's colours, then some of Tol's: all can be told apart by the colour-blind.
_COLOURS = ("#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#0072B2", "#D55E00", "#F0E442", "#332288", "#882255")
_CORE_COLOURS = ("#D9D9D9", "#EFE3C2", "#C9D8C5")
_CENTRES = {"tension_centre": "x", "shear_centre": "s", "mass_centre": "o"}
_FAULT = "#D55E00"
_MOST_PIXELS = 3e7


def mesh_figure(solutions: Mapping[str, Solution], own_axes: bool) -> Figure:
    """A row for each section, by title: the whole with its centres, its right-hand end, and a web's foot if any.

    The chord lies across the page, unless `own_axes` says that the meshes are not in the section frame.
    """
    columns = math.ceil(len(solutions) / 12)
    rows = math.ceil(len(solutions) / columns)
    feet = {title: _first_foot(solution.mesh) for title, solution in solutions.items()}
    widths = [2.2, 1, 1] if any(foot is not None for foot in feet.values()) else [2.2, 1]
    figure = Figure(figsize=(3.75 * sum(widths) * columns, 4 * rows + 0.8), layout="constrained")
    grid = figure.add_gridspec(rows, len(widths) * columns, width_ratios=widths * columns)
    colours = _colours([solution.mesh for solution in solutions.values()])
    for index, (title, solution) in enumerate(solutions.items()):
        row, column = index % rows, len(widths) * (index // rows)
        whole, detail = figure.add_subplot(grid[row, column]), figure.add_subplot(grid[row, column + 1])
        nodes = _on_page(solution.mesh.nodes, own_axes)
        _draw_mesh(whole, solution.mesh, nodes, colours, edge_width=0)
        _draw_centres(whole, solution, own_axes)
        _frame(whole, title, own_axes)
        _draw_mesh(detail, solution.mesh, nodes, colours, edge_width=0.25)
        _frame(detail, "The dashed square" if own_axes else "The trailing edge", own_axes)
        size = 0.14 * np.ptp(nodes, axis=0).max()
        tail = nodes[nodes[:, 0] >= nodes[:, 0].max() - 1e-3 * size]
        _enlarge(whole, detail, tail[np.argmax(tail[:, 1])] - [0.45 * size, 0], size)
        if (foot := feet[title]) is not None:
            detail = figure.add_subplot(grid[row, column + 2])
            _draw_mesh(detail, solution.mesh, nodes, colours, edge_width=0.25)
            _frame(detail, "A web's foot", own_axes)
            _enlarge(
                whole,
                detail,
                (nodes[foot].min(axis=0) + nodes[foot].max(axis=0)) / 2,
                1.6 * np.ptp(nodes[foot], axis=0).max(),
            )
    marks, names = whole.get_legend_handles_labels()
    legend = figure.legend(
        [*(Patch(color=colour) for colour in colours.values()), *marks],
        [*(printable(name)[:30] for name in colours), *names],
        loc="outside upper center",
        ncols=6 * columns,
        frameon=False,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def refusal_figure(title: str, shape: Geometry | Mesh, error: MeshError, own_axes: bool) -> Figure:
    """The section's mesh or the sketch of its layup, with the place of the fault marked and enlarged."""
    figure = Figure(figsize=(12, 5.5), layout="constrained")
    whole, detail = figure.subplots(1, 2, width_ratios=[2.2, 1])
    figure.suptitle(textwrap.fill(printable(f"Refused: {error}")[:500], 150), fontsize=10, parse_math=False)
    nodes = _on_page(shape.nodes if isinstance(shape, Mesh) else shape.outline.points, own_axes)
    for axes in (whole, detail):
        if isinstance(shape, Mesh):
            _draw_mesh(axes, shape, nodes, _colours([shape]), edge_width=0.25)
        else:
            axes.fill(*nodes.T, facecolor="#EEEEEE", edgecolor="black", linewidth=1)
            for name, line in sketch(shape):
                colour, width = (_FAULT, 2) if name == error.layer else ("#0072B2", 0.7)
                axes.plot(*_on_page(line, own_axes).T, color=colour, linewidth=width)
    _frame(whole, title + (f": the fault is in '{error.layer}'" if error.layer else ""), own_axes)
    _frame(detail, "The dashed square", own_axes)
    if error.position is None:
        detail.remove()
        return figure
    place = _on_page(np.array(error.position), own_axes)
    for axes in (whole, detail):
        axes.plot(*place, "o", markersize=16, markerfacecolor="none", markeredgecolor=_FAULT, markeredgewidth=2)
    _enlarge(whole, detail, place, 0.14 * np.ptp(nodes, axis=0).max())
    return figure


def save_figure(figure: Figure, path: Path) -> None:
    with replacing(path) as draft, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(draft, dpi=min(150, math.sqrt(_MOST_PIXELS / figure.get_size_inches().prod())))


def _first_foot(mesh: Mesh) -> Ints | None:
    """The corner nodes of the first bond line under a web."""
    feet = [index for index, layer in enumerate(mesh.layers) if layer.bond and layer.name != BOND_NAME]
    return mesh.elements[mesh.layer == feet[0], :3].ravel() if feet else None


def _on_page(xy: Floats, own_axes: bool) -> Floats:
    return xy if own_axes else xy[..., ::-1]


def _colours(meshes: list[Mesh]) -> dict[str, str]:
    is_core = {layer.material.name: layer.material.core for mesh in meshes for layer in mesh.layers}
    solids, cores = cycle(_COLOURS), cycle(_CORE_COLOURS)
    return {name: next(cores if core else solids) for name, core in is_core.items()}


def _draw_mesh(axes: Axes, mesh: Mesh, nodes: Floats, colours: Mapping[str, str], edge_width: float) -> None:
    round_element = mesh.elements[:, [0, 4, 1, 5, 2, 6, 3, 7]]
    for slot in range(1, 8):
        round_element[:, slot] = np.where(
            round_element[:, slot] < 0, round_element[:, slot - 1], round_element[:, slot]
        )
    faces = to_rgba_array([colours[layer.material.name] for layer in mesh.layers])[mesh.layer]
    edges = 0.55 * faces + [0, 0, 0, 0.45] if edge_width else faces  # an edge of its own colour shows a thin ply
    outlines: Any = nodes[round_element]  # an array is many times faster than the sequence that the stubs ask for
    axes.add_collection(PolyCollection(outlines, facecolors=faces, edgecolors=edges, linewidths=edge_width or 0.15))
    axes.autoscale_view()


def _draw_centres(axes: Axes, solution: Solution, own_axes: bool) -> None:
    axes.plot(0, 0, "k+", markersize=14, label="origin" if own_axes else "pitch axis")
    for name, marker in _CENTRES.items():
        centre = _on_page(getattr(solution, name), own_axes)
        axes.plot(*centre, marker, color="black", markerfacecolor="none", label=name.replace("_", " "))
    arm = 0.1 * np.ptp(solution.mesh.nodes, axis=0).max() * np.exp(1j * math.radians(solution.principal_angle))
    cross = np.array([-1, 1, np.nan, -1j, 1j]) * arm
    ends = solution.tension_centre + np.column_stack([cross.real, cross.imag])
    axes.plot(*_on_page(ends, own_axes).T, "-.", color="#555555", linewidth=0.7, label="principal axes")


def _frame(axes: Axes, title: str, own_axes: bool) -> None:
    axes.set_aspect("equal")
    axes.set_title(printable(title)[:100], fontsize=10, parse_math=False)
    axes.set_xlabel("x, in the file's unit" if own_axes else "y, to the trailing edge (m)")
    axes.set_ylabel("y, in the file's unit" if own_axes else "x, to the suction side (m)")
    axes.locator_params(nbins=5)


def _enlarge(whole: Axes, detail: Axes, centre: Floats, size: float) -> None:
    left, bottom = centre - size / 2
    whole.add_patch(Rectangle((left, bottom), size, size, fill=False, linestyle="--", linewidth=0.7))
    whole.autoscale_view()
    detail.set(xlim=(left, left + size), ylim=(bottom, bottom + size))
