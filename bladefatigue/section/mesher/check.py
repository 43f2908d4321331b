"""What must hold for any mesh, ours or another program's: one piece, no inverted element, no overlap."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, assumption
from bladefatigue.section.edges import Edges, element_edges
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.mesher.errors import MeshError, at
from bladefatigue.section.solver.elements import jacobians

_OVERLAP = 1e-7  # of the area: what rounded coordinates may leave along a slit
_OVERLAP_AT_JOINTS = 0.05  # of the area; meshes of the DTU 10 MW have up to 0.01


def check_mesh(mesh: Mesh, allow_joints: bool = False) -> list[Note]:
    """Raises MeshError with the layer and the position of the first fault.

    With `allow_joints`, three elements may share an edge and overlap a little there, which the note then says.
    """
    jacobian, areas = jacobians(mesh)
    inverted = ~(jacobian > 0).all(axis=1)
    if inverted.any():
        raise _fault(mesh, int(inverted.argmax()), "has an element that is inverted or has no area")
    edges = element_edges(mesh)
    _check_one_piece(mesh, edges)
    _check_joints(mesh, edges, allow_joints)
    area = float(areas.sum())
    return _accept_joints(mesh, edges, _overlaps(mesh, edges, area), area)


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


def _overlaps(mesh: Mesh, edges: Edges, area: float) -> list[tuple[shapely.Polygon, MeshError]]:
    """Each region that lies in more than one element, with its error.

    With no element inverted, the number of elements over a point is the number of turns of the boundary round it.
    """
    joints = np.flatnonzero(edges.doubled)
    once = joints[np.unique((edges.start[joints] << 32) + edges.end[joints], return_index=True)[1]]
    free = np.append(np.flatnonzero(edges.neighbour < 0), once)
    start, middle, end = mesh.nodes[edges.start[free]], edges.middle[free], mesh.nodes[edges.end[free]]
    segments = np.concatenate([np.stack([start, middle], 1), np.stack([middle, end], 1)])
    lines = shapely.node(shapely.line_merge(shapely.multilinestrings(segments)))
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    found = []
    for face in faces[shapely.area(faces) > _OVERLAP * area]:
        point = shapely.get_coordinates(shapely.point_on_surface(face))[0]
        ends = (segments - point) @ [1, 1j]
        turns = round(np.angle(ends[:, 1] / ends[:, 0]).sum() / (2 * np.pi))
        if turns not in (0, 1):
            nearest = free[np.hypot(*(middle - point).T).argmin()]
            found.append((face, _fault(mesh, int(edges.element[nearest]), "overlaps other material", point)))
    return found


def _check_joints(mesh: Mesh, edges: Edges, allowed: bool) -> None:
    """At a joint, two elements lie on one side of an edge and a third on the other. An element listed twice is none."""
    joint = np.flatnonzero(edges.doubled)
    corners = np.sort(mesh.elements[np.unique(edges.element[joint]), :4])
    sound = (edges.neighbour[joint] >= 0) & (allowed and len(np.unique(corners, axis=0)) == len(corners))
    if not sound.all():
        raise _fault(mesh, int(edges.element[joint[sound.argmin()]]), "overlaps another element")


def _accept_joints(
    mesh: Mesh, edges: Edges, overlaps: list[tuple[shapely.Polygon, MeshError]], area: float
) -> list[Note]:
    """A note on the overlaps, if all lie at joints and they are small. Otherwise raises the first one's error."""
    joint = np.flatnonzero(edges.doubled)
    ends = np.stack([mesh.nodes[edges.start], mesh.nodes[edges.end]], 1)
    longest = np.linalg.norm(np.diff(ends, axis=1), axis=2)[np.isin(edges.element, edges.element[joint])].max(initial=0)
    joints = shapely.multilinestrings(ends[joint])
    for face, error in overlaps:
        if not (len(joint) and face.distance(joints) <= longest):
            raise error
    share = sum(face.area for face, _ in overlaps) / area
    if share > _OVERLAP_AT_JOINTS:
        raise max(overlaps, key=lambda overlap: overlap[0].area)[1]
    if not len(joint):
        return []
    text = (
        f"Three elements share an edge in {len(joint) // 2} place(s), as where a web is joined to the mid-surface of a "
        f"shell. They overlap by {100 * share:.2g} % of the section's area, which counts twice in stiffness and mass. "
        "Each such joint is assessed as a singular corner."
    )
    return [assumption(text, "overlapping joints")]
