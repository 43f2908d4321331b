"""Four-cornered cells to quadratic elements."""

from dataclasses import dataclass, field, replace

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.section.edges import corner_angles, element_edges
from bladefatigue.section.mesh import Mesh, MeshLayer
from bladefatigue.section.solver.elements import jacobians

_FLAT_CORNER = np.radians(172)  # a cell with a wider corner is cut in two there


@dataclass(frozen=True, eq=False)
class Cells:
    """Corners 0 and 3 lie on a cell's outer face, in the wall direction. Two equal corners make a triangle."""

    corners: Ints  # (n, 4), counter-clockwise
    layer: Ints  # (n,)
    along: Floats  # (n, 2): start and end along the wall
    curved: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))  # the keys of the edges that curve
    bulge: Floats = field(
        default_factory=lambda: np.empty((0, 2))
    )  # from the middle of such an edge's chord to its node
    plane_angle: float = np.nan  # degrees, for cells that do not follow a wall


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


def quadratic_mesh(nodes: Floats, parts: list[Cells], layers: list[tuple[MeshLayer, float]]) -> Mesh:
    """Adds a node to the middle of every edge. `layers` holds each layer with its fibre angle."""
    curved, bulge = np.concatenate([part.curved for part in parts]), np.concatenate([part.bulge for part in parts])
    cells = np.concatenate([part.corners for part in parts])
    corners, cell = _split_at_flat_corners(nodes, cells)
    repeated = corners == np.roll(corners, -1, axis=1)
    corners = np.take_along_axis(corners, np.argsort(repeated, axis=1, kind="stable"), axis=1)
    used = np.ones(corners.shape, dtype=bool)
    used[:, 3] = ~repeated.any(axis=1)
    corners = np.where(used, corners, corners[:, :1])

    keys, edge = np.unique(edge_keys(corners, np.roll(corners, -1, axis=1))[used], return_inverse=True)
    straight = (nodes[keys >> 32] + nodes[keys & 0xFFFFFFFF]) / 2
    middles = straight.copy()
    _, in_keys, in_curved = np.intersect1d(keys, curved, return_indices=True)
    middles[in_keys] += bulge[in_curved]
    vertices, vertex = np.unique(corners[used], return_inverse=True)
    elements = np.full((len(corners), 9), -1)
    elements[:, :4][used], elements[:, 4:8][used] = vertex, len(vertices) + edge

    present, layer = np.unique(np.concatenate([part.layer for part in parts])[cell], return_inverse=True)
    kept = [layers[index] for index in present]
    direction = nodes[cells[cell, 3]] - nodes[cells[cell, 0]]
    given_angle = np.concatenate([np.full(len(part.layer), part.plane_angle) for part in parts])[cell]
    mesh = Mesh(
        nodes=np.vstack([nodes[vertices], middles]),
        elements=elements,
        layer=layer,
        layers=tuple(one for one, _ in kept),
        fibre_angle=np.array([angle for _, angle in kept], dtype=float)[layer],
        plane_angle=np.where(np.isnan(given_angle), np.degrees(np.arctan2(*direction.T[::-1])) % 360, given_angle),
        along=np.concatenate([part.along for part in parts])[cell],
    )
    return _straightened(mesh, np.vstack([nodes[vertices], straight]))


def _split_at_flat_corners(nodes: Floats, corners: Ints) -> tuple[Ints, Ints]:
    """The cells, with two triangles for each that is not clearly convex, and the cell that each came from."""
    points = nodes[corners] @ [1, 1j]
    turn = (np.roll(points, 1, axis=1) - points) * (np.roll(points, -1, axis=1) - points).conj()
    angle = np.angle(turn) % (2 * np.pi)
    flat = np.flatnonzero((angle.max(axis=1) > _FLAT_CORNER) & (turn != 0).all(axis=1))
    from_flat = np.take_along_axis(corners[flat], (angle[flat].argmax(axis=1)[:, None] + np.arange(4)) % 4, axis=1)
    corners = np.vstack([corners, from_flat[:, [0, 2, 3, 3]]])
    corners[flat] = from_flat[:, [0, 1, 2, 2]]
    return corners, np.append(np.arange(len(points)), flat)


def _straightened(mesh: Mesh, straight: Floats) -> Mesh:
    """The mesh with straight edges on the slivers that a curved edge would fold."""
    while True:
        middles = mesh.elements[_folded(mesh), 4:8]
        middles = middles[middles >= 0]
        if (mesh.nodes[middles] == straight[middles]).all():
            return mesh
        nodes = mesh.nodes.copy()
        nodes[middles] = straight[middles]
        mesh = replace(mesh, nodes=nodes)


def _folded(mesh: Mesh) -> Bools:
    jacobian = jacobians(mesh)[0]
    folded = jacobian.min(axis=1) <= 0.05 * jacobian.max(axis=1)
    edges = element_edges(mesh)
    folded[edges.element[np.sin(corner_angles(mesh, edges)) <= 0]] = True
    return folded
