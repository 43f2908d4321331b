"""Where stress is assessed: on the faces of every layer, each point with the stress of one layer alone."""

from dataclasses import dataclass

import numpy as np
import shapely

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.common.errors import InputError, Note, assumption
from bladefatigue.section.corners import averaged_near_corners, find_corners
from bladefatigue.section.edges import element_edges
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.solver import Solution
from bladefatigue.section.solver.elasticity import ply_compliance

_CORNER_RADIUS = 0.005  # of the section's largest extent


@dataclass(frozen=True, eq=False)
class Points:
    """Stress and strain are indexed [point, ply component 11 22 33 12 13 23, unit load Fx to Mz]."""

    xy: Floats  # (n, 2)
    element: Ints  # (n,)
    layer: Ints  # (n,): index into the mesh's layers
    stress: Floats  # (n, 6, 6), times the layer's stress concentration
    strain: Floats  # (n, 6, 6), likewise
    near_corner: Bools  # (n,): within twice `corner_radius` of a singular corner, where the stress is averaged
    corner_radius: float
    notes: tuple[Note, ...]


def assessment_points(mesh: Mesh, solution: Solution, corner_radius: float | None = None) -> Points:
    """A point in the middle of every element edge on a layer's face, and one at every corner of a layer.

    Within `corner_radius` of a corner at which elastic stress is unbounded, the stress is averaged over that radius.
    It is 0.5 % of the section's largest extent by default; 0 leaves every stress as the elements give it.
    """
    radius = _CORNER_RADIUS * float(np.ptp(mesh.nodes, axis=0).max()) if corner_radius is None else corner_radius
    if not 0 <= radius < np.inf:
        raise InputError(f"corner_radius is {radius:g}. Give a length of 0 or more.")
    edges = element_edges(mesh)
    # A mesh from elsewhere may have one layer for a material, and tell its plies apart by their angle.
    ply = np.unique(np.column_stack([mesh.layer, mesh.fibre_angle]), axis=0, return_inverse=True)[1].ravel()
    on_face = (edges.neighbour < 0) | (ply[edges.element] != ply[edges.neighbour])
    corners = find_corners(mesh, edges, ply)

    element = np.append(edges.element[on_face], edges.element[corners.edge])
    local = np.vstack([(edges.local_start + edges.local_end)[on_face] / 2, corners.local])
    order = np.lexsort([element, mesh.layer[element]])
    element, layer = element[order], mesh.layer[element[order]]
    xy, stress, _ = solution.recover(element, local[order])
    stress, near = averaged_near_corners(solution, ply, corners.singular, radius, element, xy, stress)
    stress *= np.array([one.stress_concentration for one in mesh.layers])[layer, None, None]
    notes = _corner_notes(len(corners.singular), radius, near)
    return Points(xy, element, layer, stress, ply_compliance(mesh)[layer] @ stress, near, radius, notes)


def _corner_notes(corners: int, radius: float, near: Bools) -> tuple[Note, ...]:
    if not corners:
        return ()
    where = "corners at which elastic stress is unbounded (web feet, layer edges, bond lines)"
    if radius == 0:
        return (assumption(f"With corner_radius 0, a life at one of the {where} depends on the element size."),)
    return (
        assumption(
            f"Within corner_radius = {1e3 * radius:.3g} mm of the {where}, each layer's stress is averaged over that "
            f"radius, keeping the point's own axial strain. This concerns {near.sum()} of {len(near)} points."
        ),
    )


def unroll(mesh: Mesh) -> Floats:
    """(elements, 2): where each element starts and ends along its part.

    In the shell that is arc length along the outer surface, from the middle of the trailing edge over the suction
    side; in a web, the distance from its suction end. A mesh from elsewhere is projected onto its outer boundary,
    clockwise from the point of greatest y.
    """
    if mesh.along is not None:
        return mesh.along
    edges = element_edges(mesh)
    free = edges.neighbour < 0
    lines = shapely.multilinestrings(mesh.nodes[np.column_stack([edges.start[free], edges.end[free]])])
    faces = shapely.polygonize(shapely.get_parts(shapely.node(lines)))
    body = max(shapely.get_parts(shapely.union_all(shapely.get_parts(faces))), key=shapely.area)
    ring = shapely.get_coordinates(shapely.orient_polygons(body, exterior_cw=True).exterior)[:-1]
    ring = np.roll(ring, -ring[:, 1].argmax(), axis=0)
    boundary = shapely.LineString(np.vstack([ring, ring[:1]]))

    vertices = mesh.nodes[np.where(mesh.elements[:, :4] < 0, mesh.elements[:, :1], mesh.elements[:, :4])]
    centre = shapely.line_locate_point(boundary, shapely.points(vertices.mean(axis=1)))
    ahead, behind = (
        shapely.get_coordinates(
            shapely.line_interpolate_point(boundary, centre / boundary.length % 1 + step, normalized=True)
        )
        for step in (1e-6, -1e-6)
    )
    direction = (ahead - behind) / np.hypot(*(ahead - behind).T)[:, None]
    half = np.ptp(np.vecdot(vertices, direction[:, None]), axis=1) / 2
    return np.column_stack([centre - half, centre + half]).clip(0, boundary.length)
