"""A section coloured by damage: to scale, and unrolled so that the thinnest ply has a row of its own."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.report.chart import Areas, Axis, Box, Chart, Label, Line, Mark, Panel, border, rectangle, ring
from bladefatigue.report.shades import SHADES, shade_legend, shade_numbers, worst_last
from bladefatigue.report.style import BOND, MUTED, WIDTH, short, spaced, text_width
from bladefatigue.report.views import SectionView
from bladefatigue.results.structure import SectionMesh

DETAIL = 0.09  # the side of the enlarged square, over the section's largest extent
DETAIL_SIDE = 2.15  # inches
ROW = 0.2  # inches, of a layer in the unrolled view
MOST_ROWS = 60  # more layers than this share the height, and not all are named
BOND_RIM = 1.6  # points, by which a bond's rim is wider than the edges of its elements
CRITICAL = 0.1  # damage above which no rim may cover an element


def _paint(view: SectionView, polygons: Floats, chosen: Ints, edge: float) -> list[Mark]:
    """The `chosen` among the polygons of all elements. A bond gets a rim, which covers nothing critical."""
    mesh, numbers, order = view.section.structure.mesh, shade_numbers(view.field), worst_last(view.field)
    order = order[np.isin(order, chosen)]
    in_bond = np.array([layer.bond for layer in mesh.layers])[mesh.layer]
    on_top = in_bond | np.array([shade.fails or shade.above >= CRITICAL for shade in SHADES])[numbers]

    def by_shade(elements: Ints) -> Iterator[Mark]:
        for number in np.unique(numbers[elements]):
            own = elements[numbers[elements] == number]
            yield SHADES[number].areas(polygons[own], edge, own)

    rim = [Areas(polygons[order[in_bond[order]]], BOND, edge + BOND_RIM)] if in_bond[order].any() else []
    return [*by_shade(order[~on_top[order]]), *rim, *by_shade(order[on_top[order]])]


def _legend(view: SectionView) -> list[tuple[str, Mark]]:
    has_bond = any(layer.bond for layer in view.section.structure.mesh.layers)
    rim: list[tuple[str, Mark]] = [("rim of a bond", Line([], [], BOND, 1.5))] if has_bond else []
    return shade_legend(set(shade_numbers(view.field).tolist())) + rim


def _outlines(mesh: SectionMesh) -> Floats:
    """(elements, 8, 2): corners and mid-sides in turn, with the chord across the page."""
    around = mesh.elements[:, [0, 4, 1, 5, 2, 6, 3, 7]]
    last_used = np.maximum.accumulate(np.where(around >= 0, np.arange(8), 0), axis=1)
    return mesh.nodes[np.take_along_axis(around, last_used, axis=1)][..., ::-1]


def _length_unit(mesh: SectionMesh) -> tuple[float, str]:
    return (1.0, "m") if np.ptp(mesh.nodes, axis=0).max() >= 1 else (1e3, "mm")


def draw_to_scale(view: SectionView) -> Chart:
    """The section, and beside it the surroundings of its hot spot if it has one."""
    mesh = view.section.structure.mesh
    scale, unit = _length_unit(mesh)
    polygons = scale * _outlines(mesh)
    low, high = polygons.min(axis=(0, 1)), polygons.max(axis=(0, 1))
    extent = float((high - low).max())
    size = high - low + 0.1 * extent
    box = Box(0.8, 0.5, 5.8, float(np.clip(5.8 * size[1] / size[0], DETAIL_SIDE, 2.7)))
    reach = np.array(box[2:]) * (size / box[2:]).max() / 2
    labels = (f"y, to the trailing edge ({unit})", f"x, to the suction side ({unit})")
    marks = _paint(view, polygons, np.arange(len(polygons)), edge=0.9)
    whole = Panel(box, *_axes(labels, (low + high) / 2, reach), marks, "To scale")
    if not (worst := view.worst):
        return Chart(WIDTH, 0.7 + box.height, [whole], _legend(view))

    centre, half = scale * np.array([worst.life.y, worst.life.x]), np.full(2, DETAIL * extent / 2)
    square = rectangle(centre[0] - half[0], centre[0] + half[0], centre[1] - half[1], centre[1] + half[1])
    marks.append(border(square, MUTED, 0.6, dashed=True))
    for spot in view.spots:
        marks += ring(scale * spot.life.y, scale * spot.life.x, spot is worst)
    others = " Small rings: those of other materials and modes." * (len(view.spots) > 1)
    near = np.flatnonzero(((polygons.min(axis=1) < centre + half) & (polygons.max(axis=1) > centre - half)).all(axis=1))
    detail = Panel(
        Box(7.5, 0.5 + box.height - DETAIL_SIDE, DETAIL_SIDE, DETAIL_SIDE),
        *_axes((f"y ({unit})", f"x ({unit})"), centre, half),
        [*_paint(view, polygons, near, edge=0.4), *ring(centre[0], centre[1], large=True)],
        "The dashed square",
        "framed",
    )
    whole = replace(whole, title=f"To scale. Large ring: the hot spot.{others}")
    return Chart(WIDTH, 0.7 + box.height, [whole, detail], _legend(view))


def _axes(labels: tuple[str, str], centre: Floats, reach: Floats) -> tuple[Axis, Axis]:
    across, up = (Axis(label, centre[n] - reach[n], centre[n] + reach[n]) for n, label in enumerate(labels))
    return across, up


def draw_unrolled(view: SectionView) -> Chart:
    """Position against layer: the shell, and below it the webs. A row shows the worst through its thickness."""
    mesh = view.section.structure.mesh
    used = np.unique(mesh.layer).tolist()
    shell = [number for number in used if mesh.layers[number].part == "shell"]
    parts = [layers for layers in (shell, [number for number in used if number not in shell]) if layers]
    names = {
        number: short(layer.name, 38) if number in shell else f"{short(layer.part, 14)}: {short(layer.name, 18)}"
        for number, layer in enumerate(mesh.layers)
    }
    left = 0.3 + max(text_width(names[number]) for number in used)
    heights = [ROW * min(len(layers), MOST_ROWS) for layers in parts]
    top = whole_height = sum(heights) + 0.55 * len(parts)
    panels = []
    for layers, height in zip(parts, heights, strict=True):
        label = "Position round the outer surface" if layers is shell else "Distance from the web's suction end"
        box = Box(left, top - height, WIDTH - left - 0.25, height)
        panels.append(_rows(view, {number: names[number] for number in layers}, box, label))
        top -= height + 0.55
    if shell:
        panels[0].marks.extend(_side_names(panels[0], mesh, np.flatnonzero(np.isin(mesh.layer, shell))))
    return Chart(WIDTH, whole_height + 0.2, panels, _legend(view))


def _rows(view: SectionView, names: dict[int, str], box: Box, label: str) -> Panel:
    """A row for each of the layers whose numbers `names` has."""
    structure, layers = view.section.structure, list(names)
    mesh, (scale, unit) = structure.mesh, _length_unit(structure.mesh)
    elements = np.flatnonzero(np.isin(mesh.layer, layers))
    along, rows = scale * np.sort(mesh.unrolled), np.searchsorted(layers, mesh.layer)
    polygons = np.stack([along[:, [0, 1, 1, 0]], rows[:, None] + [-0.4, -0.4, 0.4, 0.4]], axis=-1)
    marks = _paint(view, polygons, elements, edge=0.4)
    for spot in view.spots:
        if mesh.layer[element := structure.points.element[spot.life.point]] in layers:
            marks += ring(along[element].mean(), rows[element], spot is view.worst)
    across = Axis(f"{label} ({unit})", min(0.0, along[elements].min()), max(along[elements].max(), 1e-6))
    ticks: dict[float, str] = {row: names[layers[row]] for row in range(0, len(layers), -(-len(layers) // MOST_ROWS))}
    return Panel(box, across, Axis("", len(layers) - 0.5, -0.5, ticks), marks, look="rows")


def _side_names(panel: Panel, mesh: SectionMesh, elements: Ints) -> Iterator[Label]:
    x, y = mesh.nodes[mesh.elements[elements, :3]].mean(axis=1).T
    start, end = panel.x.start, panel.x.end
    along = _length_unit(mesh)[0] * mesh.unrolled[elements].mean(axis=1)
    places = [along[y.argmin()], along[x.argmax()], along[x.argmin()], start, end]
    labels = ["leading edge", "suction side", "pressure side", "trailing edge", "trailing edge"]
    sizes = np.array([text_width(label) + 0.05 for label in labels]) * (end - start) / panel.box.width
    centres = np.clip(places, start + sizes / 2, end - sizes / 2).tolist()
    return (Label(centres[n], panel.y.end, labels[n], lift=0.11) for n in spaced(centres, sizes.tolist()))
