"""Four-cornered cells to quadratic elements."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.section.geometry import Layer
from bladefatigue.section.mesh import Mesh, MeshLayer


@dataclass(frozen=True, eq=False)
class Cells:
    """Corners 0 and 3 lie on a cell's outer face, in the wall direction. Two equal corners make a triangle."""

    corners: Ints  # (n, 4), counter-clockwise
    layer: Ints  # (n,)
    along: Floats  # (n, 2): start and end along the wall


def column_cells(start: Ints, end: Ints, layer: Ints, along: Floats) -> Cells:
    """The cells of columns, but for those that are empty.

    `start` and `end` (columns, rows + 1) are the nodes on each column's two sides, from the outside in.
    """
    corners = np.stack([start[:, :-1], start[:, 1:], end[:, 1:], end[:, :-1]], -1)
    present = (corners != np.roll(corners, -1, axis=-1)).sum(axis=-1) >= 3
    column = np.nonzero(present)[0]
    ends = np.column_stack([along[column], along[column + 1]])
    return Cells(corners[present], np.broadcast_to(layer, present.shape)[present], ends)


def edge_keys(start: Ints, end: Ints) -> Ints:
    """One number for the edge between two nodes, whichever way it runs."""
    return (np.minimum(start, end) << 32) + np.maximum(start, end)


def quadratic_mesh(
    nodes: Floats, parts: list[Cells], layers: list[tuple[Layer, str]], curved: Ints, bulge: Floats
) -> Mesh:
    """Adds a node to the middle of every edge, moved by `bulge` on the edges whose keys are in `curved`."""
    corners = np.concatenate([part.corners for part in parts])
    present, layer = np.unique(np.concatenate([part.layer for part in parts]), return_inverse=True)
    direction = nodes[corners[:, 3]] - nodes[corners[:, 0]]
    repeated = corners == np.roll(corners, -1, axis=1)
    corners = np.take_along_axis(corners, np.argsort(repeated, axis=1, kind="stable"), axis=1)
    triangle = repeated.any(axis=1)
    corners[triangle, 3] = corners[triangle, 0]
    used = np.ones(corners.shape, dtype=bool)
    used[triangle, 3] = False

    keys, edge = np.unique(edge_keys(corners, np.roll(corners, -1, axis=1))[used], return_inverse=True)
    middles = (nodes[keys >> 32] + nodes[keys & 0xFFFFFFFF]) / 2
    _, in_keys, in_curved = np.intersect1d(keys, curved, return_indices=True)
    middles[in_keys] += bulge[in_curved]
    vertices, vertex = np.unique(corners[used], return_inverse=True)
    elements = np.full((len(corners), 9), -1)
    elements[:, :4][used], elements[:, 4:8][used] = vertex, len(vertices) + edge

    kept = [layers[index] for index in present]
    return Mesh(
        nodes=np.vstack([nodes[vertices], middles]),
        elements=elements,
        layer=layer,
        layers=tuple(MeshLayer(one.name, one.material, part, one.stress_concentration) for one, part in kept),
        fibre_angle=np.array([one.angle for one, _ in kept], dtype=float)[layer],
        plane_angle=np.degrees(np.arctan2(direction[:, 1], direction[:, 0])) % 360,
        along=np.concatenate([part.along for part in parts]),
    )
