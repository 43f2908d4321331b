"""A section coloured by damage: to scale, and unrolled so that the thinnest ply has a row of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.path import Path

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.report.shades import SHADES, shade_numbers
from bladefatigue.report.style import (
    INK,
    MUTED,
    WIDTH,
    add_axes,
    add_legend,
    legend_height,
    new_figure,
    short,
    spaced,
    text_width,
)
from bladefatigue.results.places import Field, element_field
from bladefatigue.results.structure import SectionMesh
from bladefatigue.review.explain import Spot, governing_spot

DETAIL = 0.09  # the side of the enlarged square, over the section's largest extent
DETAIL_SIDE = 2.15  # inches
ROW = 0.2  # inches, of a layer in the unrolled view
MOST_ROWS = 60  # more layers than this share the height, and not all are named
_HATCH_COLOUR = "#b4b4b4"


@dataclass(frozen=True, eq=False)
class View:
    """Elements as polygons in the data coordinates of one axes, the worst last."""

    axes: Axes
    elements: Ints
    polygons: Floats  # (elements, corners, 2)


@dataclass(frozen=True, eq=False)
class Drawing:
    figure: Figure
    views: Sequence[View] = ()


def _field(spots: Sequence[Spot]) -> Field:
    return element_field(spots[0].section, spots[0].results.run.lifetime.design_life)


def _paint(axes: Axes, field: Field, elements: Ints, polygons: Floats, edge_width: float) -> View:
    """One path for each colour. An edge of the same colour keeps a thin ply in sight."""
    numbers = shade_numbers(field)[elements]
    for number in np.unique(numbers):
        shade = SHADES[number]
        axes.add_collection(
            PathCollection(
                [Path.make_compound_path_from_polys(polygons[numbers == number])],
                facecolors=shade.colour,
                edgecolors=_HATCH_COLOUR if shade.hatch else shade.colour,
                linewidths=0 if shade.hatch else edge_width,
                hatch=shade.hatch or None,
                transform=axes.transData,
            ),
            autolim=False,
        )
    order = np.lexsort((np.nan_to_num(field.damage[elements]), numbers))
    return View(axes, elements[order], polygons[order])


def _ring(axes: Axes, x: float, y: float, governs: bool) -> None:
    """With a white rim, so that it shows on the darkest colours too."""
    size, width = (15, 1.6) if governs else (9, 0.8)
    for colour, rim in (("white", 1.4), (INK, 0.0)):
        axes.add_line(Line2D([x], [y], marker="o", ms=size, mew=width + rim, mfc="none", mec=colour, clip_on=False))


def _legend(field: Field) -> list[tuple[str, Artist]]:
    """Every colour of damage, and those of the other states that occur."""
    present = set(shade_numbers(field).tolist())
    entries: list[tuple[str, Artist]] = []
    for number in [*range(2, len(SHADES)), 0, 1]:
        shade = SHADES[number]
        if number in present or 2 <= number < len(SHADES) - 1:
            patch = Patch(facecolor=shade.colour, edgecolor=_HATCH_COLOUR, linewidth=0, hatch=shade.hatch or None)
            entries.append((shade.label, patch))
    return entries


def _outlines(mesh: SectionMesh) -> Floats:
    """(elements, 8, 2): corners and mid-sides in turn, with the chord across the page."""
    around = mesh.elements[:, [0, 4, 1, 5, 2, 6, 3, 7]]
    last_used = np.maximum.accumulate(np.where(around >= 0, np.arange(8), 0), axis=1)
    return mesh.nodes[np.take_along_axis(around, last_used, axis=1)][..., ::-1]


def _length_unit(mesh: SectionMesh) -> tuple[float, str]:
    return (1.0, "m") if np.ptp(mesh.nodes, axis=0).max() >= 1 else (1e3, "mm")


def draw_to_scale(spots: Sequence[Spot]) -> Drawing:
    """The section whose `spots` these are, and beside it the surroundings of its hot spot."""
    field, worst, mesh = _field(spots), governing_spot(spots), spots[0].section.structure.mesh
    scale, unit = _length_unit(mesh)
    polygons = scale * _outlines(mesh)
    low, high = polygons.min(axis=(0, 1)), polygons.max(axis=(0, 1))
    extent, entries = float((high - low).max()), _legend(field)
    size = high - low + 0.1 * extent
    width, height = 5.8, float(np.clip(5.8 * size[1] / size[0], DETAIL_SIDE, 2.7))
    figure = new_figure(WIDTH, 0.7 + height + legend_height([label for label, _ in entries], WIDTH))
    add_legend(figure, entries)

    labels = (f"y, to the trailing edge ({unit})", f"x, to the suction side ({unit})")
    whole = add_axes(figure, (0.8, 0.5, width, height), *labels)
    reach = np.array([width, height]) * (size / [width, height]).max() / 2
    others = " Small rings: those of other materials and modes." * (len(spots) > 1)
    whole.set(**_limits((low + high) / 2, reach), title=f"To scale. Large ring: the hot spot.{others}")
    views = [_paint(whole, field, np.arange(len(polygons)), polygons, edge_width=0.9)]
    for spot in spots:
        _ring(whole, scale * spot.life.y, scale * spot.life.x, spot is worst)

    centre, half = scale * np.array([worst.life.y, worst.life.x]), DETAIL * extent / 2
    whole.add_patch(Rectangle(centre - half, 2 * half, 2 * half, fill=False, ec=MUTED, linestyle="--", linewidth=0.6))
    detail = add_axes(figure, (7.5, 0.5 + height - DETAIL_SIDE, DETAIL_SIDE, DETAIL_SIDE), f"y ({unit})", f"x ({unit})")
    detail.set(**_limits(centre, np.array([half, half])), title="The dashed square")
    detail.spines[:].set_visible(True)
    near = np.flatnonzero(((polygons.min(axis=1) < centre + half) & (polygons.max(axis=1) > centre - half)).all(axis=1))
    views.append(_paint(detail, field, near, polygons[near], edge_width=0.4))
    _ring(detail, centre[0], centre[1], governs=True)
    return Drawing(figure, views)


def _limits(centre: Floats, reach: Floats) -> dict[str, tuple[float, float]]:
    return {name: (centre[n] - reach[n], centre[n] + reach[n]) for n, name in enumerate(("xlim", "ylim"))}


def draw_unrolled(spots: Sequence[Spot]) -> Drawing:
    """Position against layer: the shell, and below it the webs. A row shows the worst through its thickness."""
    field, mesh = _field(spots), spots[0].section.structure.mesh
    used = np.unique(mesh.layer).tolist()
    shell = [number for number in used if mesh.layers[number].part == "shell"]
    panels = [layers for layers in (shell, [number for number in used if number not in shell]) if layers]
    names = {
        number: short(layer.name) if number in shell else f"{short(layer.part, 14)}: {short(layer.name, 18)}"
        for number, layer in enumerate(mesh.layers)
    }
    left = 0.3 + max(text_width(names[number]) for number in used)
    heights = [ROW * min(len(layers), MOST_ROWS) for layers in panels]
    entries = _legend(field)
    top = sum(heights) + 0.55 * len(panels)
    figure = new_figure(WIDTH, top + 0.2 + legend_height([label for label, _ in entries], WIDTH))
    add_legend(figure, entries)
    views = []
    for layers, height in zip(panels, heights, strict=True):
        label = "Position round the outer surface" if layers is shell else "Distance from the web's suction end"
        axes = add_axes(figure, (left, top - height, WIDTH - left - 0.25, height), f"{label} ({_length_unit(mesh)[1]})")
        top -= height + 0.55
        views.append(_draw_rows(axes, field, spots, layers))
        named = range(0, len(layers), -(-len(layers) // MOST_ROWS))
        axes.set_yticks(named, [names[layers[row]] for row in named], color=INK)
        if layers is shell:
            _name_sides(axes, mesh, views[-1].elements, WIDTH - left - 0.25)
    return Drawing(figure, views)


def _draw_rows(axes: Axes, field: Field, spots: Sequence[Spot], layers: list[int]) -> View:
    structure, worst = spots[0].section.structure, governing_spot(spots)
    mesh, scale = structure.mesh, _length_unit(structure.mesh)[0]
    elements = np.flatnonzero(np.isin(mesh.layer, layers))
    along, rows = scale * np.sort(mesh.unrolled[elements]), np.searchsorted(layers, mesh.layer[elements])
    polygons = np.stack([along[:, [0, 1, 1, 0]], rows[:, None] + [-0.4, -0.4, 0.4, 0.4]], axis=-1)
    axes.set(xlim=(min(0.0, along.min()), max(along.max(), 1e-6)), ylim=(len(layers) - 0.5, -0.5))
    axes.tick_params(axis="y", length=0, pad=9)
    axes.spines["left"].set_visible(False)
    for spot in spots:
        element = structure.points.element[spot.life.point]
        if (layer := mesh.layer[element]) in layers:
            _ring(axes, scale * mesh.unrolled[element].mean(), layers.index(layer), spot is worst)
    return _paint(axes, field, elements, polygons, edge_width=0.4)


def _name_sides(axes: Axes, mesh: SectionMesh, elements: Ints, width: float) -> None:
    x, y = mesh.nodes[mesh.elements[elements, :3]].mean(axis=1).T
    start, end = axes.get_xlim()
    along = (_length_unit(mesh)[0] * mesh.unrolled[elements].mean(axis=1) - start) / (end - start)
    places = [along[y.argmin()], along[x.argmax()], along[x.argmin()], 0.0, 1.0]
    labels = ["leading edge", "suction side", "pressure side", "trailing edge", "trailing edge"]
    sizes = [(text_width(label) + 0.05) / width for label in labels]
    centres = [float(np.clip(place, size / 2, 1 - size / 2)) for place, size in zip(places, sizes, strict=True)]
    for index in spaced(centres, sizes):
        axes.annotate(
            labels[index], (centres[index], 1), (0, 4), "axes fraction", "offset points", ha="center", color=MUTED
        )
