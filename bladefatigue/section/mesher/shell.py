"""The shell's nodes and cells: a column between each two stations, and rows for each layer."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.section.mesher.cells import Cells, edge_keys, grid_cells
from bladefatigue.section.mesher.stations import Stations
from bladefatigue.section.mesher.wall import Wall

_REMNANT = 1e-3  # of the layer's thickness, or of the wall's if that is less: what is thinner ends there


@dataclass(frozen=True, eq=False)
class Shell:
    nodes: Floats
    cells: Cells
    inner: Ints  # the node on the inner surface at each station
    curved: Ints  # keys of the edges that run along the wall
    bulge: Floats  # from the middle of each such edge's chord to its mid-side node


def build_shell(wall: Wall, stations: Stations, rows: Ints) -> Shell:
    arc, length = stations.arc, wall.contour.length
    rays = wall.rays(arc)
    joined = stations.joined | (rays.full & wall.spine.in_fan(arc))
    layer_thickness = np.array([layer.thickness for layer in wall.layup.layers])
    least = _REMNANT * np.minimum(layer_thickness, rays.thickness.sum(axis=1, keepdims=True))
    thickness = np.where(rays.thickness > np.maximum(least, 1e-10 * length), rays.thickness, 0)
    steps = np.pad(np.repeat(thickness / rows, rows, axis=1), ((0, 0), (1, 0)))
    depth = np.cumsum(steps, axis=1)
    points = rays.points(depth, joined)

    # A row without thickness adds no node, and stations that reach the same place on the spine share its node.
    node = np.cumsum(steps > 0, axis=1) + steps.shape[1] * np.arange(len(arc))[:, None]
    nodes = np.zeros((node.size, 2))
    nodes[node] = points
    place = wall.spine.place(arc)
    order = np.flatnonzero(joined)[np.argsort(place[joined], kind="stable")]
    new_place = np.diff(place[order], prepend=-np.inf) > 1e-13 * length
    merged = np.arange(node.size)
    merged[node[order, -1]] = node[order[new_place], -1][np.cumsum(new_place) - 1]
    node = merged[node]

    ring = np.vstack([node, node[:1]])
    curved = edge_keys(ring[:-1], ring[1:])
    surface = wall.contour.point((arc + np.append(arc[1:], length)) / 2)
    bulge = _bulges(nodes[ring], surface, curved[:, -1], depth)
    cells = grid_cells(ring, np.repeat(np.arange(len(rows)), rows), np.append(arc, length))
    return Shell(nodes, cells, node[:, -1], curved.ravel(), bulge.reshape(-1, 2))


def _bulges(points: Floats, surface: Floats, inner_edges: Ints, depth: Floats) -> Floats:
    """Edges along the wall are concentric with the outer surface, whose middle in each column is `surface`.

    Where two columns share their inner edge, each gives way gradually to the mean of the two.
    """
    chords = np.diff(points, axis=0)
    outer = surface - (points[1:, 0] + points[:-1, 0]) / 2
    scale = np.vecdot(chords, chords[:, :1]) / np.vecdot(chords[:, :1], chords[:, :1])
    bulge = np.maximum(scale, 0)[..., None] * outer[:, None]
    _, edge, count = np.unique(inner_edges, return_inverse=True, return_counts=True)
    mean = np.stack([np.bincount(edge, column) for column in bulge[:, -1].T], -1)[edge] / count[edge, None]
    middle_depth = depth + np.roll(depth, -1, axis=0)
    share = middle_depth / np.maximum(middle_depth[:, -1:], 1e-300)
    return bulge + share[..., None] * (mean - bulge[:, -1])[:, None]
