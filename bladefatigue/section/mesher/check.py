"""What must hold for any mesh, ours or another program's: one piece, no inverted element, no overlap."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from bladefatigue.common.arrays import Floats
from bladefatigue.section.edges import Edges, element_edges
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.mesher.errors import MeshError, at
from bladefatigue.section.solver.elements import quadrature

_OVERLAP = 1e-7  # of the area: what rounded coordinates may leave along a slit


def check_mesh(mesh: Mesh) -> None:
    """Raises MeshError with the layer and the position of the first fault."""
    samples, areas = quadrature(mesh)
    inverted = ~(samples.jacobian > 0).all(axis=1)
    if inverted.any():
        raise _fault(mesh, int(inverted.argmax()), "has an element that is inverted or has no area")
    edges = element_edges(mesh)
    _check_one_piece(mesh, edges)
    _check_no_overlap(mesh, edges, float(areas.sum()))


def _fault(mesh: Mesh, element: int, problem: str, position: Floats | None = None) -> MeshError:
    name = mesh.layers[mesh.layer[element]].name
    position = mesh.nodes[mesh.elements[element, :3]].mean(axis=0) if position is None else position
    return MeshError(f"layer '{name}' {problem} {at(position)}.", name, position)


def _check_one_piece(mesh: Mesh, edges: Edges) -> None:
    """Elements that share no more than a corner do not hold together."""
    inside = edges.neighbour >= 0
    links = (np.ones(inside.sum()), (edges.element[inside], edges.neighbour[inside]))
    count, piece = connected_components(coo_array(links, shape=(len(mesh.elements),) * 2), directed=False)
    if count > 1:
        loose = int(np.argmax(piece == np.bincount(piece).argmin()))
        raise _fault(mesh, loose, f"is not joined to the rest of the mesh, which is in {count} pieces,")


def _check_no_overlap(mesh: Mesh, edges: Edges, area: float) -> None:
    """With no element inverted, the number of elements over a point is the number of turns of the boundary round it."""
    _, first, count = np.unique((edges.start << 32) + edges.end, return_index=True, return_counts=True)
    if (count > 1).any():
        raise _fault(mesh, int(edges.element[first[count.argmax()]]), "overlaps another element")
    free = np.flatnonzero(edges.neighbour < 0)
    start, middle, end = mesh.nodes[edges.start[free]], edges.middle[free], mesh.nodes[edges.end[free]]
    segments = np.concatenate([np.stack([start, middle], 1), np.stack([middle, end], 1)])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.node(shapely.multilinestrings(segments)))))
    for face in faces[shapely.area(faces) > _OVERLAP * area]:
        point = shapely.get_coordinates(shapely.point_on_surface(face))[0]
        ends = (segments - point) @ [1, 1j]
        turns = round(np.angle(ends[:, 1] / ends[:, 0]).sum() / (2 * np.pi))
        if turns not in (0, 1):
            nearest = free[np.hypot(*(middle - point).T).argmin()]
            raise _fault(mesh, int(edges.element[nearest]), "overlaps other material", point)
