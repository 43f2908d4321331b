"""Corners at which elastic stress is unbounded, and the rule that gives them a stress that no mesh decides.

At a re-entrant corner, and where materials meet in a wedge, the computed stress grows as the elements shrink, while
its mean over a fixed distance converges. That mean is used, after the average-stress criterion for notched laminates.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import KDTree

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.section.edges import Edges, corner_angles
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.solver import Solution
from bladefatigue.section.solver.elasticity import ply_compliance

_STRAIGHT = np.radians(15)  # a face that bends less than this at a node has no corner there
_STEPS_TO_RIM = 8  # along an edge
_INSET = 1e-6  # of an element: a corner of zero Jacobian has no stress of its own


@dataclass(frozen=True, eq=False)
class Corners:
    edge: Ints  # for each corner of each ply, an edge of that ply that starts there
    local: Floats  # (n, 2): the corner in the coordinates of that edge's element
    singular: Floats  # (m, 2): x, y


def number_by_angle(number: Ints, fibre_angle: Floats) -> Ints:
    """A number for each distinct pair of an element's `number` and its fibre angle."""
    angles, angle = np.unique(fibre_angle, return_inverse=True)
    return np.unique(number * len(angles) + angle, return_inverse=True)[1]


def find_corners(mesh: Mesh, edges: Edges, ply: Ints) -> Corners:
    """`ply` numbers each element's layer and fibre angle."""
    angle = corner_angles(mesh, edges)

    def wedges(region: Ints) -> tuple[Ints, Bools, Floats]:
        """For each region at each node: its widest element's edge, whether it has a corner there, and its angle."""
        order = np.argsort(-angle, kind="stable")
        keys = (edges.start << 32) + region[edges.element]
        _, widest, wedge = np.unique(keys[order], return_index=True, return_inverse=True)
        total = np.bincount(wedge, angle[order]).astype(float)
        # A region that goes nearly all round a node has the tip of a crack there.
        enclosed = (edges.neighbour >= 0) & (region[edges.element] == region[edges.neighbour])
        on_face = np.bincount(wedge, ~enclosed[order]) > 0
        return order[widest], on_face & (abs(total - np.pi) > _STRAIGHT), total

    numbers: dict[object, int] = {}
    material = np.array([numbers.setdefault(layer.material, len(numbers)) for layer in mesh.layers])[mesh.layer]
    medium = number_by_angle(material, mesh.fibre_angle)
    edge, bent, total = wedges(medium)
    media = np.bincount(edges.start[edge])[edges.start[edge]]
    singular = np.unique(edges.start[edge[bent & ((media > 1) | (total > np.pi))]])
    singular = np.union1d(singular, np.append(edges.start[edges.doubled], edges.end[edges.doubled]))

    edge, bent, _ = wedges(ply)
    edge = edge[bent]
    centre = np.where(mesh.elements[edges.element[edge], 3:4] < 0, 1 / 3, 0)
    return Corners(
        edge, edges.local_start[edge] * (1 - _INSET) + centre * _INSET, np.vstack([mesh.nodes[singular], mesh.details])
    )


def corner_distance(corners: Floats, xy: Floats) -> Floats:
    """From each of the points (..., 2) to the nearest corner; infinite if there is none."""
    return np.asarray(KDTree(corners).query(xy)[0]) if len(corners) else np.full(xy.shape[:-1], np.inf)


def zone_rim(mesh: Mesh, edges: Edges, faces: Ints, corners: Floats, zone: float) -> tuple[Ints, Floats]:
    """Where the edges `faces` come to the distance `zone` from the corners: the edge, and its element's coordinates.

    Stress falls away from a corner, so the highest outside the zone is often on its rim, wherever elements end.
    """
    length = np.hypot(*(mesh.nodes[edges.end[faces]] - mesh.nodes[edges.start[faces]]).T)
    faces = faces[abs(corner_distance(corners, edges.middle[faces]) - zone) < 0.6 * length]
    start, middle, end = (xy[faces, None] for xy in (mesh.nodes[edges.start], edges.middle, mesh.nodes[edges.end]))
    t = np.linspace(0, 1, _STEPS_TO_RIM + 1)[:, None]
    beyond = corner_distance(corners, start + t * (end - start) + 2 * t * (1 - t) * (2 * middle - start - end)) - zone
    face, step = np.nonzero(np.diff(beyond > 0, axis=1))
    before, after = beyond[face, step], beyond[face, step + 1]
    along, edge = (step + before / (before - after))[:, None] / _STEPS_TO_RIM, faces[face]
    return edge, edges.local_start[edge] + along * (edges.local_end - edges.local_start)[edge]


def averaged_near_corners(
    solution: Solution, ply: Ints, distance: Floats, radius: float, element: Ints, xy: Floats, stress: Floats
) -> tuple[Floats, Bools]:
    """The stress at the points, averaged for those whose `distance` from a corner is short, and which ones those are.

    The mean holds within `radius` of a corner and gives way to the point's own stress at twice that distance.
    The mean is over the point's own ply, with a weight that falls to 0 at `radius`. Axial strain is bounded at a
    corner and is greatest at a layer's outermost point, so each point keeps its own: the mean gets the uniaxial stress
    that makes up the difference. A hot spot of bending, such as the trailing edge, thus stays as high as it is.
    """
    if not (distance < 2 * radius).any():
        return stress, np.zeros(len(xy), dtype=bool)
    mesh = solution.mesh
    share = np.clip(2 - distance / radius, 0, 1)
    near = share > 0
    element, own = element[near], stress[near]
    candidates = np.flatnonzero(np.isin(ply, ply[element]))
    sample_element, sample_xy, area, sample_stress = _samples_near(solution, candidates, xy[near], radius)

    def tree(xy: Floats, element: Ints) -> KDTree:
        return KDTree(np.column_stack([xy, 2 * radius * ply[element]]))

    pairs = tree(xy[near], element).sparse_distance_matrix(
        tree(sample_xy, sample_element), radius, output_type="ndarray"
    )
    point, sample = pairs["i"], pairs["j"]
    # Where two sides are bonded, a ply meets itself with its axes reversed; the two shears must not cancel.
    alike = np.cos(np.radians(mesh.plane_angle[element[point]] - mesh.plane_angle[sample_element[sample]])).clip(min=0)
    weight = area[sample] * (1 - (pairs["v"] / radius) ** 2) * alike
    total = np.bincount(point, weight, len(own))[:, None, None]
    summed = coo_array((weight, (point, sample)), shape=(len(own), len(area))) @ sample_stress.reshape(-1, 36)
    mean = np.divide(summed.reshape(-1, 6, 6), total, out=own.copy(), where=total > 0)

    stress = stress.copy()
    stress[near] += share[near, None, None] * (with_own_axial_strain(mesh, element, own, mean) - own)
    return stress, near


def with_own_axial_strain(mesh: Mesh, element: Ints, own: Floats, mean: Floats) -> Floats:
    """The stress `mean`, plus the stress along the span that gives it the axial strain of the stress `own`."""
    cosine, sine = np.cos(np.radians(mesh.fibre_angle[element])), np.sin(np.radians(mesh.fibre_angle[element]))
    uniaxial = np.zeros((len(own), 6))
    uniaxial[:, 0], uniaxial[:, 1], uniaxial[:, 3] = cosine**2, sine**2, -sine * cosine
    axial_strain = np.einsum("ni,nij->nj", uniaxial, ply_compliance(mesh)[mesh.layer[element]])
    missing = np.einsum("nj,njk->nk", axial_strain, own - mean) / np.vecdot(axial_strain, uniaxial)[:, None]
    return np.asarray(mean + uniaxial[:, :, None] * missing[:, None])


def _samples_near(solution: Solution, element: Ints, xy: Floats, radius: float) -> tuple[Ints, Floats, Floats, Floats]:
    """`Solution.gauss_stress` in those of the elements that come within `radius` of `xy`."""
    corners = solution.mesh.elements[element, :4]
    vertices = solution.mesh.nodes[np.where(corners < 0, corners[:, :1], corners)]
    centre = vertices.mean(axis=1)
    extent = np.linalg.norm(vertices - centre[:, None], axis=2).max(axis=1)
    near = KDTree(xy).query(centre)[0] < radius + extent
    small = extent < radius / 5  # a fine mesh has many elements within the radius, and needs no more points
    rules = solution.gauss_stress(element[near & small], 1), solution.gauss_stress(element[near & ~small], 3)
    sample_element, sample_xy, area, stress = (np.concatenate(parts) for parts in zip(*rules, strict=True))
    return sample_element, sample_xy, area, stress
