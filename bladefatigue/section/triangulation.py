"""Well-shaped triangles in a polygon, by Delaunay refinement."""

import math

import numpy as np
import shapely

from bladefatigue.common import limits
from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.common.errors import InputError

_QUALITY_ROUNDS = 12
_MOST_ROUNDS = 40
_WORST_SHAPE = 1.5  # circumradius over shortest edge: a smallest angle of 19.5°


def too_fine() -> InputError:
    return InputError(
        f"the polygon needs more than the limit of {limits.MESH_ELEMENTS} elements. "
        "Raise element_size, or remove its finest details."
    )


def triangle_sides(triangles: Ints) -> Ints:
    return np.stack([triangles, np.roll(triangles, -1, axis=1)], -1)


def refined_triangles(polygon: shapely.Polygon, segments: Floats, inner: Floats, size: float) -> tuple[Floats, Ints]:
    """Ruppert's refinement, many points a round: halve the segments that the triangulation misses, then put a point at
    the circumcentre of each poor triangle or, if it would crowd a segment, halve that instead."""
    for attempt in range(_MOST_ROUNDS):
        boundary, ends = np.unique(segments.reshape(-1, 2), axis=0, return_inverse=True)
        points = np.concatenate([boundary, inner])
        if len(boundary) + 2 * len(inner) > limits.MESH_ELEMENTS:
            raise too_fine()
        triangles, halved = _delaunay(polygon, points, ends.reshape(-1, 2))
        if not halved.any():
            added, halved = _improvements(polygon, points[triangles], segments, size)
            if attempt >= _QUALITY_ROUNDS or not (len(added) or halved.any()):
                used, triangles = np.unique(triangles, return_inverse=True)
                return points[used], triangles.reshape(-1, 3)
            inner = np.concatenate([inner, added])
        start, middle, end = segments[halved, 0], segments[halved].mean(axis=1), segments[halved, 1]
        segments = np.concatenate([segments[~halved], np.stack([start, middle], 1), np.stack([middle, end], 1)])
    raise InputError("the polygon cannot be meshed. Widen its narrowest slit, or blunt its sharpest corner.")


def filled_ring(ring: Floats, size: float) -> tuple[Floats, Ints]:
    """Points to add inside a simple ring (n, 2), and counter-clockwise triangles that split none of its segments.

    The triangles number the ring's points first, then the added ones.
    """
    polygon = shapely.Polygon(ring)
    shapely.prepare(polygon)
    ends = np.column_stack([np.arange(len(ring)), np.roll(np.arange(len(ring)), -1)])
    points, best = ring, None
    for _ in range(_MOST_ROUNDS):
        triangles, missed = _delaunay(polygon, points, ends)
        if missed.any():
            break
        best = points[len(ring) :], triangles
        if not len(added := _improvements(polygon, points[triangles], ring[ends], size)[0]):
            break
        points = np.concatenate([points, added])
    return best or (ring[:0], _constrained(polygon, ring))


def _constrained(polygon: shapely.Polygon, ring: Floats) -> Ints:
    """Triangles between the ring's own points alone, which always keep its segments."""
    parts = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(polygon)))
    corners = shapely.get_coordinates(parts).reshape(-1, 4, 2)[:, :3]
    return np.asarray((corners[:, :, None] == ring).all(axis=3).argmax(axis=2))


def _delaunay(polygon: shapely.Polygon, points: Floats, ends: Ints) -> tuple[Ints, Bools]:
    """The Delaunay triangles inside the polygon, and which of the segments between `ends` they miss."""
    from scipy.spatial import Delaunay

    centre, reach = np.array(polygon.centroid.coords[0]), 2 * math.dist(polygon.bounds[:2], polygon.bounds[2:])
    frame = centre + reach * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])  # keeps straight edges off the hull
    points = np.concatenate([points, frame])
    triangles = Delaunay((points - centre) / reach).simplices.astype(np.int64)
    key = np.array([len(points), 1])
    missed = ~np.isin(np.sort(ends) @ key, np.sort(triangle_sides(triangles)) @ key)
    return triangles[shapely.contains_xy(polygon, *points[triangles].mean(axis=1).T)], missed


def _improvements(polygon: shapely.Polygon, triangles: Floats, segments: Floats, size: float) -> tuple[Floats, Bools]:
    """Points to add, and which segments to halve, for the triangles (n, 3, 2) that are too large or too thin."""
    from scipy.spatial import KDTree

    sides = triangles[:, 1:] - triangles[:, :1]
    offset = np.linalg.solve(sides, (sides**2).sum(axis=2, keepdims=True) / 2)[..., 0]
    radius = np.linalg.norm(offset, axis=1)
    shortest = np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2).min(axis=1)
    poor = (radius > 0.85 * size) | ((radius > _WORST_SHAPE * shortest) & (radius > size / 16))
    centres, radius = (triangles[:, 0] + offset)[poor], radius[poor]

    tree = KDTree(centres)
    crowding = tree.query_ball_point(segments.mean(axis=1), np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1) / 2)
    wanted = shapely.contains_xy(polygon, *centres.T)
    wanted[[index for near in crowding for index in near]] = False
    for index in np.argsort(-radius, kind="stable"):
        if wanted[index]:
            wanted[tree.query_ball_point(centres[index], 0.9 * radius[index])] = False
            wanted[index] = True
    return centres[wanted], np.array([bool(near) for near in crowding])
