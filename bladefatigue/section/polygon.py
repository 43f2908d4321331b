"""An open or solid section of one material, from a polygon: quadratic triangles by Delaunay refinement."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.section.mesh import Mesh, MeshLayer
from bladefatigue.section.triangulation import refined_triangles, too_fine, triangle_sides

_USUAL_MOST_ELEMENTS = 6000


def mesh_polygon(points: Floats, holes: Sequence[Floats], layer: MeshLayer, element_size: float | None = None) -> Mesh:
    """Fibres run along z, and each element's ply plane follows the nearest edge, so that 12 is the surface shear."""
    polygon = _checked(points, holes)
    size = min(element_size or _default_size(polygon), polygon.length)
    if (2.4 * polygon.area / size + polygon.length) / size > limits.MESH_ELEMENTS:
        raise too_fine()
    edges = np.concatenate(
        [np.stack([xy[:-1], xy[1:]], 1) for xy in map(shapely.get_coordinates, shapely.get_rings(polygon))]
    )
    corners, triangles = refined_triangles(polygon, _divided(edges, size), _lattice(polygon, edges, size), size)

    ends, middle = np.unique(np.sort(triangle_sides(triangles).reshape(-1, 2)), axis=0, return_inverse=True)
    elements = np.full((len(triangles), 9), -1)
    elements[:, :3], elements[:, 4:7] = triangles, len(corners) + middle.reshape(-1, 3)
    nearest = shapely.STRtree(shapely.linestrings(edges)).nearest(shapely.points(corners[triangles].mean(axis=1)))
    x, y = (edges[nearest, 1] - edges[nearest, 0]).T
    return Mesh(
        nodes=np.concatenate([corners, corners[ends].mean(axis=1)]),
        elements=elements,
        layer=np.zeros(len(triangles), dtype=np.int64),
        layers=(layer,),
        fibre_angle=np.zeros(len(triangles)),
        plane_angle=np.degrees(np.arctan2(y, x)),
    )


def _checked(points: Floats, holes: Sequence[Floats]) -> shapely.Polygon:
    """Clockwise, so that the ply normal of each edge points out of the material."""
    polygon = shapely.Polygon(points, holes)
    if not polygon.is_valid:
        reason, _, place = shapely.is_valid_reason(polygon).rstrip("]").partition("[")
        raise InputError(
            f"the polygon is not a simple shape ({reason.lower()} at {place.replace(' ', ', ')}). "
            "List its corners in order round it, and keep holes inside it and apart."
        )
    polygon = shapely.orient_polygons(shapely.remove_repeated_points(polygon), exterior_cw=True)
    if polygon.area < 1e-18:
        raise InputError("the polygon has next to no area. Check its corners and their unit.")
    if shapely.minimum_clearance(polygon) < 1e-7 * polygon.length:
        x, y = shapely.get_coordinates(shapely.minimum_clearance_line(polygon))[0]
        raise InputError(f"the polygon all but touches itself at {x:.6g}, {y:.6g}. Move or remove a corner there.")
    shapely.prepare(polygon)
    return polygon


def _default_size(polygon: shapely.Polygon) -> float:
    """Three elements through a wall and sixteen across a solid, unless that makes very many."""
    wall = 2 * polygon.area / polygon.length
    wanted = min(wall / 3, math.sqrt(polygon.area) / 16)
    return max(wanted, math.sqrt(2.3 * polygon.area / _USUAL_MOST_ELEMENTS))


def _divided(edges: Floats, size: float) -> Floats:
    """Segments (n, 2 ends, 2) no longer than `size`."""
    chains = [np.linspace(start, end, math.ceil(math.dist(start, end) / size - 1e-9) + 1) for start, end in edges]
    return np.concatenate([np.stack([chain[:-1], chain[1:]], 1) for chain in chains])


def _lattice(polygon: shapely.Polygon, edges: Floats, size: float) -> Floats:
    """The inner points of equilateral triangles, in rows along the longest edge."""
    start, end = edges[np.argmax(np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1))]
    along = (end - start) / math.dist(start, end)
    axes = np.array([along, [-along[1], along[0]]])
    core = shapely.transform(polygon.buffer(-0.55 * size), lambda xy: (xy - start) @ axes.T)
    if core.is_empty:
        return np.empty((0, 2))
    left, bottom, right, top = core.bounds
    pitch = size * math.sqrt(3) / 2
    points = [np.empty((0, 2))]
    for row in range(math.ceil(bottom / pitch), math.floor(top / pitch) + 1):
        shift = row % 2 / 2
        for piece in shapely.get_parts(core & shapely.LineString([(left, row * pitch), (right, row * pitch)])):
            if not piece.is_empty:
                steps = np.arange(math.ceil(piece.bounds[0] / size - shift), piece.bounds[2] / size - shift)
                points.append(np.column_stack([(steps + shift) * size, np.full(len(steps), row * pitch)]))
    return np.concatenate(points) @ axes + start
