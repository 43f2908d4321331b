"""The shell's nodes and cells: a column between each two stations, and rows for each layer."""

from dataclasses import dataclass, replace

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.section.mesher.cells import Cells, column_cells, edge_keys
from bladefatigue.section.mesher.stations import Stations
from bladefatigue.section.mesher.survey import Survey
from bladefatigue.section.mesher.wall import Rays, Wall

_REMNANT = 1e-3  # of the layer's thickness, or of the wall's if that is less: what is thinner ends there
_REMNANT_AT_END = 0.25
_POINTED = 0.25  # a solid column whose inner edge is shorter than this, relative to its outer edge, is a wedge


@dataclass(frozen=True, eq=False)
class Shell:
    nodes: Floats
    cells: Cells
    inner: Ints  # the node on the inner surface at each station
    joined: Bools  # at each station: whether that node is shared with the other side
    inner_bulge: Floats  # of the inner surface in each column


def build_shell(wall: Wall, survey: Survey, stations: Stations, rows: Ints) -> Shell:
    arc, length = stations.arc, wall.contour.length
    rays = wall.rays(arc)
    joined = stations.joined | (rays.full & wall.spine.in_fan(arc))
    thickness = _without_remnants(wall, survey, stations, rays)
    steps = np.pad(np.repeat(thickness / rows, rows, axis=1), ((0, 0), (1, 0)))
    depth = np.cumsum(steps, axis=1)

    # A row without thickness adds no node, and stations that reach the same place on the spine share its node.
    node = np.cumsum(steps > 0, axis=1) + steps.shape[1] * np.arange(len(arc))[:, None]
    nodes = np.zeros((node.size, 2))
    nodes[node] = wall.points(rays, depth, joined)
    place = wall.spine.place(arc)
    order = np.flatnonzero(joined)[np.argsort(place[joined], kind="stable")]
    new_place = np.diff(place[order], prepend=-np.inf) > 1e-13 * length
    merged = np.arange(node.size)
    merged[node[order, -1]] = node[order[new_place], -1][np.cumsum(new_place) - 1]
    node = merged[node]

    start, end = _column_sides(nodes, node, joined, abs(np.roll(place, -1) - place) <= 1e-13 * length)
    layer = np.tile(np.append(np.repeat(np.arange(len(rows)), rows), 0), (len(arc), 1))
    both = thickness + np.roll(thickness, -1, axis=0)
    layer[:, -1] = len(rows) - 1 - (both[:, ::-1] > 0).argmax(axis=1)
    along = np.append(arc, length)
    surface = wall.contour.point((along[1:] + along[:-1]) / 2)
    curved = edge_keys(start, end)
    bulge = _bulges(nodes[start], nodes[end], surface, curved[:, -1])
    inner_bulge = bulge[:, -1]
    # A cell that is cut in two gets a diagonal, which curves as the cell's faces do.
    curved = np.hstack([curved, edge_keys(start[:, 1:], end[:, :-1]), edge_keys(start[:, :-1], end[:, 1:])])
    bulge = np.hstack([bulge, *[(bulge[:, 1:] + bulge[:, :-1]) / 2] * 2])
    cells = column_cells(start, end, wall.layup.written_order[layer], along)
    cells = replace(cells, curved=curved.T.ravel(), bulge=bulge.swapaxes(0, 1).reshape(-1, 2))
    return Shell(nodes, cells, node[:, -1], joined, inner_bulge)


def _without_remnants(wall: Wall, survey: Survey, stations: Stations, rays: Rays) -> Floats:
    """The thicknesses at the stations. A layer whose end has no station of its own ends at the one next to it.

    Otherwise it would run on as a sliver for one more element, and its edge would depend on the mesh. The thickest
    layer takes up what is left over, so that the inner surface stays where the webs expect it.
    """
    length, whole = wall.contour.length, np.array([layer.thickness for layer in wall.layup.layers])
    scale = np.minimum(whole, rays.thickness.sum(axis=1, keepdims=True))
    ends_here = np.zeros(scale.shape, dtype=bool)
    np.logical_or.at(ends_here, stations.nearest(survey.kinks), wall.rays(survey.kinks).thickness <= 1e-6 * whole)
    least = scale * np.where(ends_here, _REMNANT_AT_END, _REMNANT)
    kept = np.where(rays.thickness > least, rays.thickness, 0)
    kept[np.arange(len(kept)), rays.thickness.argmax(axis=1)] += (rays.thickness - kept).sum(axis=1)
    return np.where(kept > 1e-10 * length, kept, 0)


def _column_sides(nodes: Floats, node: Ints, joined: Bools, same_place: Bools) -> tuple[Ints, Ints]:
    """The nodes on the two sides of each column, with a spare last row that is empty but in some wedges.

    A wedge, a column that comes to a point on the spine, would have cells with three corners on one ray. So its two
    sides arrive at the spine in the same row, and the side that is early waits at its last node before it.
    """
    start = np.column_stack([node, node[:, -1]])
    end, end_joined = np.roll(start, -1, axis=0), np.roll(joined, -1)
    start[same_place & end_joined & ~joined, -1] = end[same_place & end_joined & ~joined, -1]
    end[same_place & joined & ~end_joined, -1] = start[same_place & joined & ~end_joined, -1]
    outer, inner = (np.hypot(*(nodes[end[:, level]] - nodes[start[:, level]]).T) for level in (0, -1))
    arrivals = np.array([(side == side[:, -1:]).argmax(axis=1) for side in (start, end)])
    wedge = (inner < _POINTED * outer) & ((joined & end_joined) | (inner == 0)) & (arrivals.min(axis=0) > 0)
    level = np.arange(start.shape[1])
    for side, arrival in zip((start, end), arrivals, strict=True):
        waiting = wedge[:, None] & (level >= arrival[:, None]) & (level < arrivals.max(axis=0)[:, None])
        np.copyto(side, np.take_along_axis(side, arrival[:, None] - 1, axis=1), where=waiting)
    return start, end


def _bulges(start: Floats, end: Floats, surface: Floats, inner_edges: Ints) -> Floats:
    """Edges along the wall are concentric with the outer surface, whose middle in each column is `surface`.

    Where two columns share their inner edge, each gives way gradually to the mean of the two.
    """
    chords, middles = end - start, (start + end) / 2
    scale = np.vecdot(chords, chords[:, :1]) / np.vecdot(chords[:, :1], chords[:, :1])
    bulge = np.maximum(scale, 0)[..., None] * (surface - middles[:, 0])[:, None]
    _, edge, count = np.unique(inner_edges, return_inverse=True, return_counts=True)
    mean = np.stack([np.bincount(edge, column) for column in bulge[:, -1].T], -1)[edge] / count[edge, None]
    depth = np.linalg.norm(middles - middles[:, :1], axis=-1)
    return bulge + (depth / np.maximum(depth[:, -1:], 1e-300))[..., None] * (mean - bulge[:, -1])[:, None]
