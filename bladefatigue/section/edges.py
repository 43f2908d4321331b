"""The edges of a mesh's elements, and which element lies beyond each."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.section.mesh import Mesh

_LOCAL_CORNERS = np.array([[(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)], [(0, 0), (1, 0), (0, 1), (0, 0), (0, 0)]])


@dataclass(frozen=True, eq=False)
class Edges:
    """One entry for each side of each element, running counter-clockwise round that element."""

    element: Ints
    start: Ints  # node
    end: Ints
    middle: Floats  # (n, 2): x, y
    neighbour: Ints  # the element beyond, or -1
    doubled: Bools  # another element lies on the same side of it, as at a joint of three
    local_start: Floats  # (n, 2): in the element's own coordinates
    local_end: Floats


def element_edges(mesh: Mesh) -> Edges:
    element, side = np.nonzero(mesh.elements[:, :4] >= 0)
    triangle = (mesh.elements[element, 3] < 0).astype(int)
    start, end = mesh.elements[element, side], mesh.elements[element, (side + 1) % (4 - triangle)]
    node = mesh.elements[element, 4 + side]
    middle = np.where(node[:, None] >= 0, mesh.nodes[node], (mesh.nodes[start] + mesh.nodes[end]) / 2)
    forward, backward = (start << 32) + end, (end << 32) + start
    order = np.argsort(forward)
    twin = order[np.searchsorted(forward, backward, sorter=order) % len(order)]
    neighbour = np.where(forward[twin] == backward, element[twin], -1)
    repeats = np.diff(forward[order]) == 0
    doubled = np.zeros(len(order), dtype=bool)
    doubled[order] = np.append(repeats, False) | np.append(False, repeats)
    local = _LOCAL_CORNERS.astype(float)
    return Edges(element, start, end, middle, neighbour, doubled, local[triangle, side], local[triangle, side + 1])


def corner_angles(mesh: Mesh, edges: Edges) -> Floats:
    """The element's inner angle (rad) at the start of each edge, between the tangents of its curved sides."""
    start, middle, end = (xy @ [1, 1j] for xy in (mesh.nodes[edges.start], edges.middle, mesh.nodes[edges.end]))
    leaving, back = 4 * middle - 3 * start - end, 4 * middle - 3 * end - start
    first = np.diff(edges.element, prepend=-1) > 0
    previous = np.arange(len(first)) - 1
    previous[first] = np.flatnonzero(np.roll(first, -1))
    return (np.angle(back[previous] * leaving.conj()) + np.pi / 2) % (2 * np.pi) - np.pi / 2
