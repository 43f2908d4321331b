"""Where stress is assessed: on the faces of every layer, each point with the stress of one layer alone."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import shapely

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.common.errors import InputError, Note, assumption
from bladefatigue.section.corners import (
    averaged_near_corners,
    corner_distance,
    find_corners,
    number_by_angle,
    with_own_axial_strain,
    zone_rim,
)
from bladefatigue.section.edges import Edges, element_edges
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.solver import Solution
from bladefatigue.section.solver.elasticity import ply_compliance

_CORNER_RADIUS = 0.005  # of the section's largest extent
_CORNER_ZONE = 0.01  # likewise: points nearer than this to a singular corner belong to that detail
_CURVED = np.radians(2)  # the turn along an element's edge


@dataclass(frozen=True, eq=False)
class Points:
    """Stress and strain are indexed [point, ply component 11 22 33 12 13 23, unit load Fx to Mz]."""

    xy: Floats  # (n, 2)
    element: Ints  # (n,)
    layer: Ints  # (n,): index into the mesh's layers
    stress: Floats  # (n, 6, 6), times the layer's stress concentration
    strain: Floats  # (n, 6, 6), likewise
    near_corner: Bools  # (n,): within twice `corner_radius` of a singular corner, where the stress is averaged
    detail: Bools  # (n,): in the zone round a singular corner, where shear and transverse stress set no life
    on_rim: Bools  # (n,): on the rim of such a zone; fibre stress has no peak there
    bond_mean: Bools  # (n,): the stress is the mean over a whole bond
    corner_radius: float
    notes: tuple[Note, ...]


def _extent(xy: Floats) -> float:
    return float(np.ptp(xy, axis=0).max())


def default_corner_radius(xy: Floats) -> float:
    """For a section with these nodes, or these points on its outline."""
    return _CORNER_RADIUS * _extent(xy)


def assessment_points(
    mesh: Mesh, solution: Solution, corner_radius: float | None = None, materials: Collection[str] | None = None
) -> Points:
    """Points on the faces of every layer: in the middle of each element edge, at each corner, and round the corners.

    Within `corner_radius` of a corner at which elastic stress is unbounded, the stress is averaged over that radius.
    It is 0.5 % of the section's largest extent by default; 0 leaves every stress as the elements give it. Each bond has
    one more point, with its mean stress. Given the names of `materials`, the faces of all others have no points.
    """
    radius = default_corner_radius(mesh.nodes) if corner_radius is None else corner_radius
    if not 0 <= radius < np.inf:
        raise InputError(f"corner_radius is {radius:g}. Give a length of 0 or more.")
    edges = element_edges(mesh)
    # A mesh from elsewhere may have one layer for a material, and tell its plies apart by their angle.
    ply = number_by_angle(mesh.layer, mesh.fibre_angle)
    faces = np.flatnonzero((edges.neighbour < 0) | (ply[edges.element] != ply[edges.neighbour]))
    corners, zone = find_corners(mesh, edges, ply), _CORNER_ZONE * _extent(mesh.nodes)
    rim_edge, rim_local = zone_rim(mesh, edges, faces, corners.singular, zone)

    element = edges.element[np.concatenate([faces, corners.edge, rim_edge])]
    local = np.vstack([(edges.local_start + edges.local_end)[faces] / 2, corners.local, rim_local])
    wanted = np.array([materials is None or one.material.name in materials for one in mesh.layers])
    order = np.lexsort([element, mesh.layer[element]])
    order = order[wanted[mesh.layer[element[order]]]]
    element, local, on_rim = element[order], local[order], order >= len(element) - len(rim_edge)
    xy, own, _ = solution.recover(element, local)
    in_middle = np.flatnonzero(order < len(faces))
    own[in_middle] = _without_ripple(solution, edges, faces[order[in_middle]], own[in_middle])
    distance = np.where(on_rim, np.inf, corner_distance(corners.singular, xy))
    # The three elements of a joint overlap, and have no stress of their own.
    distance[np.isin(element, [edges.element[edges.doubled], edges.neighbour[edges.doubled]])] = 0
    stress, near = averaged_near_corners(solution, ply, distance, radius, element, xy, own)
    compliance = ply_compliance(mesh)[mesh.layer[element]]
    strain, detail = compliance @ stress, distance < zone
    # A large corner_radius reaches beyond the zones. There it is for fibre stress alone.
    beyond = near & ~detail
    stress[beyond, 1:], strain[beyond, 1:] = own[beyond, 1:], (compliance[beyond] @ own[beyond])[:, 1:]

    bond_element, bond_xy, bond_stress = _bond_means(solution)
    layer, for_bonds = mesh.layer[np.append(element, bond_element)], (0, len(bond_element))
    concentration = np.array([one.stress_concentration for one in mesh.layers])[layer, None, None]
    return Points(
        xy=np.vstack([xy, bond_xy]),
        element=np.append(element, bond_element),
        layer=layer,
        stress=concentration * np.concatenate([stress, bond_stress]),
        strain=concentration * np.concatenate([strain, ply_compliance(mesh)[mesh.layer[bond_element]] @ bond_stress]),
        near_corner=np.pad(near, for_bonds),
        detail=np.pad(detail, for_bonds),
        on_rim=np.pad(on_rim, for_bonds),
        bond_mean=np.arange(len(layer)) >= len(element),
        corner_radius=radius,
        notes=_corner_notes(len(corners.singular), radius),
    )


def _without_ripple(solution: Solution, edges: Edges, edge: Ints, stress: Floats) -> Floats:
    """The stress in the middle of edges, taken on the curved ones from their two Gauss points.

    A thin curved element cannot bend without stretching a little. That false stress is zero at the Gauss points.
    """
    mesh = solution.mesh
    start, end = mesh.nodes[edges.start[edge]], mesh.nodes[edges.end[edge]]
    turn = 8 * np.hypot(*(edges.middle[edge] - (start + end) / 2).T) / np.hypot(*(end - start).T)
    curved = turn > _CURVED
    element, first, last = (array[edge[curved]] for array in (edges.element, edges.local_start, edges.local_end))
    gauss = np.vstack([(first + last + at * (last - first)) / 2 for at in (-(3**-0.5), 3**-0.5)])
    sides = np.split(solution.recover(np.tile(element, 2), gauss)[1], 2)
    mean = (sides[0] + sides[1]) / 2
    mean[:, 3:] = stress[curved, 3:]  # shear has no such ripple, and a mean would blunt its peak
    stress[curved] = with_own_axial_strain(mesh, element, stress[curved], mean)
    return stress


def _bond_means(solution: Solution) -> tuple[Ints, Floats, Floats]:
    """For each bond, an element and a position in its middle, and its mean stress (6, 6).

    The mean shear through a bond line is the shear flow over its width, which is what a lap-shear test measures.
    """
    mesh = solution.mesh
    bonds = [index for index, layer in enumerate(mesh.layers) if layer.bond]
    middle, position, mean = (
        np.zeros(len(bonds), dtype=np.int64),
        np.zeros((len(bonds), 2)),
        np.zeros((len(bonds), 6, 6)),
    )
    for row, index in enumerate(bonds):
        element, xy, area, stress = solution.gauss_stress(np.flatnonzero(mesh.layer == index), 2)
        nearest = np.hypot(*(xy - np.average(xy, axis=0, weights=area)).T).argmin()
        middle[row], position[row], mean[row] = element[nearest], xy[nearest], np.average(stress, axis=0, weights=area)
    return middle, position, mean


def _corner_notes(corners: int, radius: float) -> tuple[Note, ...]:
    if not corners:
        return ()
    where = "corners at which elastic stress is unbounded (web feet, layer edges, bond lines)"
    if radius == 0:
        return (assumption(f"With corner_radius 0, a life at one of the {where} depends on the element size."),)
    text = (
        f"Within corner_radius = {1e3 * radius:.3g} mm of the {where}, each layer's stress is averaged over that "
        "radius, keeping the point's own axial strain."
    )
    return (assumption(text, "corner radius"),)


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
