"""A finer version of a mesh whose geometry is not known otherwise: one from a file, or of a polygon."""

from dataclasses import replace

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.solver.elements import samples_at

_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)], dtype=float)
_TRIANGLE = np.array([(0, 0), (1, 0), (0, 1)], dtype=float)


def refined(mesh: Mesh) -> Mesh:
    """Half the distance between nodes: linear elements become quadratic, and quadratic ones are cut in four."""
    split = bool((mesh.elements[:, 4:] >= 0).any())
    parent, slots, names, local = [], [], [], []
    for corners in (_SQUARE, _TRIANGLE):
        count = len(corners)
        of_kind = np.flatnonzero((mesh.elements[:, 3] >= 0) == (count == 4))
        for piece in _quarters(corners) if split else [corners]:
            nodes = np.vstack([piece, (piece + np.roll(piece, -1, axis=0)) / 2])
            # A node is named by the parent's corners that it lies between, and by its weight on each.
            weights = np.rint(16 * _corner_weights(nodes, count)).astype(np.int64)
            name = np.where(weights > 0, 32 * mesh.elements[of_kind, None, :count] + weights, -1)
            names.append(np.sort(np.pad(name, ((0, 0), (0, 0), (0, 4 - count)), constant_values=-1)).reshape(-1, 4))
            local.append(np.tile(nodes, (len(of_kind), 1)))
            slots.append(np.tile(np.isin(np.arange(9), [*range(count), *range(4, 4 + count)]), (len(of_kind), 1)))
            parent.append(of_kind)
    parents, used = np.concatenate(parent), np.concatenate(slots)
    _, first, number = np.unique(np.concatenate(names), axis=0, return_index=True, return_inverse=True)
    elements = np.full(used.shape, -1)
    elements[used] = number.ravel()
    return replace(
        mesh,
        nodes=samples_at(mesh, parents[np.nonzero(used)[0][first]], np.concatenate(local)[first]).xy[:, 0],
        elements=elements,
        layer=mesh.layer[parents],
        fibre_angle=mesh.fibre_angle[parents],
        plane_angle=mesh.plane_angle[parents],
        along=None,
    )


def _quarters(corners: Floats) -> list[Floats]:
    """The corners of the four like pieces of a square or a triangle."""
    pieces = [(corners + corner) / 2 for corner in corners]
    return pieces if len(corners) == 4 else [*pieces, (corners + np.roll(corners, -1, axis=0)) / 2]


def _corner_weights(local: Floats, corners: int) -> Floats:
    """(n, corners): the linear shape functions at local coordinates."""
    if corners == 4:
        return np.asarray(((1 + local[:, None] * _SQUARE) / 2).prod(axis=2))
    return np.column_stack([1 - local.sum(axis=1), local])
