"""The outer surface as a smooth closed curve with corners, addressed by arc length.

Arc length starts at the middle of the trailing edge and runs over the suction side, which is clockwise in (x, y).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.section.geometry import Outline
from bladefatigue.section.mesher.errors import MeshError, at

_SHORTEST_FLAT = 2e-4  # of the chord: a thinner trailing edge is closed to a point
_SHORTEST_SEGMENT = 1e-6  # of the chord
_SEGMENTS = 2000  # of the polyline that stands for the smooth curve, at least
_LEAST_CORNER = np.radians(10)
_TIGHT_BEND, _TIGHT_BEND_LENGTH = np.radians(15), 4e-4  # a turn within this share of the perimeter


@dataclass(frozen=True, eq=False)
class Contour:
    outline: Outline
    points: Floats  # (n, 2); the last repeats the first
    arc: Floats  # (n,)
    turn: Floats  # (n,) rad, positive where convex; the last is 0
    is_corner: Bools  # (n,)

    @property
    def length(self) -> float:
        return float(self.arc[-1])

    @cached_property
    def nose(self) -> int:
        """The index of the foremost point, or of the middle of a flat nose."""
        y = self.points[:, 1]
        foremost = np.flatnonzero(y <= y.min() + 1e-12 * self.length)
        return int(foremost[len(foremost) // 2])

    @property
    def tight_bends(self) -> Floats:
        """The arc lengths at which the outline turns so tightly that it is a corner to any wall."""
        turned, reach = np.cumsum(self.turn), _TIGHT_BEND_LENGTH * self.length / 2
        within = abs(np.interp(self.arc + reach, self.arc, turned) - np.interp(self.arc - reach, self.arc, turned))
        tight = np.flatnonzero(within > _TIGHT_BEND)
        bends = np.split(tight, np.flatnonzero(np.diff(tight) > 1) + 1)
        return np.array([self.arc[bend[abs(self.turn[bend]).argmax()]] for bend in bends if len(bend)])

    def point(self, arc: Floats) -> Floats:
        xy = np.interp(arc, self.arc, self._complex_points)
        return np.stack([xy.real, xy.imag], -1)

    @cached_property
    def _complex_points(self) -> np.ndarray:
        return self.points @ [1, 1j]

    @cached_property
    def _trees(self) -> tuple[KDTree, KDTree]:
        return KDTree(self.points[: self.nose + 1], 64), KDTree(self.points[self.nose :], 64)

    def nearest(self, xy: Floats, suction: bool) -> tuple[Floats, Floats]:
        """The distance from points to one side, and the arc length of the nearest point there."""
        first, last = (0, self.nose) if suction else (self.nose, len(self.arc) - 1)
        vertex = first + self._trees[not suction].query(xy)[1]
        segment = np.clip([vertex - 1, vertex], first, last - 1)
        start = self._complex_points[segment]
        step = self._complex_points[segment + 1] - start
        relative = (xy[..., 0] + 1j * xy[..., 1] - start) / step
        along = relative.real.clip(0, 1)
        distance = abs((relative - along) * step)
        arc = self.arc[segment] + along * (self.arc[segment + 1] - self.arc[segment])
        return distance.min(axis=0), np.where(distance[0] < distance[1], *arc)

    def depth(self, arc: Floats, ray: Floats, fraction: Floats | float = 1.0) -> Floats:
        """The depth below the surface at a fraction of rays that start at `arc`.

        It is the distance to the ray's own side. Towards the nose and the tail the other side counts more and more,
        so that the depth has no jump there.
        """
        xy, depth = self.point(arc) + (fraction * ray.T).T, np.full(len(arc), np.inf)
        for suction, handicap in zip((True, False), self._handicaps(arc, ray), strict=True):
            if (near := handicap < np.inf).any():
                depth[near] = np.minimum(depth[near], self.nearest(xy[near], suction)[0] * handicap[near])
        return depth

    def depth_at_end(self, arc: Floats, ray: Floats, distances: Floats) -> Floats:
        """The same at the ends of rays, whose `distances` (2, n) from the suction and the pressure side are known."""
        handicaps = self._handicaps(arc, ray)
        return np.asarray(np.multiply(distances, handicaps, out=handicaps, where=handicaps < np.inf).min(axis=0))

    def _handicaps(self, arc: Floats, ray: Floats) -> Floats:
        """(2, n): the factor on the distance to each side; infinite where that side does not count."""
        nose, length = self.arc[self.nose], np.hypot(*ray.T)
        from_end = np.min([arc, abs(arc - nose), self.length - arc], axis=0) / np.maximum(length, 1e-30)
        handicaps = np.where([arc <= nose, arc > nose], 1, 1 + (2 * from_end) ** 2)
        return np.where(handicaps < 20, handicaps, np.inf)

    def side(self, suction: bool) -> tuple[Floats, Floats]:
        """The y and the arc length of one side's points, from the nose aft. y never falls."""
        part = slice(self.nose, None, -1 if suction else 1)
        return np.maximum.accumulate(self.points[part, 1]), self.arc[part]

    def arc_at(self, x_over_c: float, suction: bool) -> float:
        """Where one side reaches a chord fraction. The fraction 1 is the middle of the trailing edge."""
        y, arc = self.side(suction)
        if x_over_c <= 0 or x_over_c >= 1:
            return float(arc[0 if x_over_c <= 0 else -1])
        return float(np.interp(self.outline.leading_edge + x_over_c * self.outline.chord, y, arc))

    def x_over_c(self, arc: Floats) -> Floats:
        return (self.point(arc)[..., 1] - self.outline.leading_edge) / self.outline.chord


def trace(outline: Outline) -> Contour:
    """The smooth curve through the outline's points or, if that one crosses itself, the polygon."""
    vertices = _vertices(outline)
    lengths, turns = _segments(vertices)
    _check_no_spike(vertices, turns)
    kinks = _kinks(lengths, turns, outline.chord)
    corners = kinks & (abs(turns) > _LEAST_CORNER)
    for kept in (kinks, np.ones_like(kinks)):
        points, starts = _refined(vertices, lengths, turns, kept, corners)
        if shapely.is_simple(shapely.LinearRing(points)):
            break
    lengths, fine_turns = _segments(points)
    arc = np.append(0, np.cumsum(lengths))
    is_corner = np.zeros(len(arc), dtype=bool)
    is_corner[starts[corners]] = True
    return Contour(outline, np.vstack([points, points[:1]]), arc, np.append(fine_turns, 0), is_corner)


def _vertices(outline: Outline) -> Floats:
    """The distinct points of the polygon, starting at the middle of the trailing edge."""
    points, chord = np.asarray(outline.points, dtype=float), outline.chord
    if len(points) < 3 or not np.isfinite(points).all() or not 0 < chord < np.inf:
        raise MeshError("the outline needs at least 3 points, all finite, and a chord above 0. Check its coordinates.")
    tail = (points[0] + points[-1]) / 2
    flat = np.hypot(*(points[0] - points[-1])) >= _SHORTEST_FLAT * chord
    if not flat:  # points just beside the corners of a tiny flat would round the tip
        points = points[np.hypot(*(points - tail).T) > 10 * np.hypot(*(points[0] - tail))]
    loop = np.vstack([tail, points])
    apart = np.hypot(*np.diff(loop, axis=0, append=loop[:1]).T) > _SHORTEST_SEGMENT * chord
    loop = np.vstack([tail, loop[1:][apart[1:]]])
    loop = loop[np.append(True, np.hypot(*(loop[1:] - tail).T) > _SHORTEST_SEGMENT * chord)]
    if len(loop) < 3:
        raise MeshError("the outline encloses no area. Check its coordinates.")
    ring = shapely.LinearRing(loop)
    if not ring.is_simple:
        ends = shapely.get_coordinates(shapely.boundary(shapely.get_parts(shapely.node(ring))))
        where = ends[np.hypot(*(ends - tail).T).argmax()] if len(ends) else tail
        x_over_c = (where[1] - outline.leading_edge) / chord
        raise MeshError(
            f"the outline crosses or touches itself {at(where)} (x/c = {x_over_c:.4f})."
            " Correct its coordinates there, so that the suction side stays above the pressure side.",
            position=where,
        )
    if ring.is_ccw:
        raise MeshError("the outline runs over the pressure side first. Reverse the order of its points.")
    return loop


def _check_no_spike(loop: Floats, turns: Floats) -> None:
    """Only the nose and the tail may come to a point."""
    spike = abs(turns) > np.radians(160)
    spike[[0, loop[:, 1].argmin()]] = False
    if spike.any():
        where = loop[spike.argmax()]
        raise MeshError(
            f"the outline doubles back on itself {at(where)}. Correct or remove the point there; the list must start "
            "and end at the trailing edge.",
            position=where,
        )


def _segments(loop: Floats) -> tuple[Floats, Floats]:
    """The length of the segment that leaves each point, and the turn at that point."""
    steps = np.diff(loop, axis=0, append=loop[:1])
    headings = np.arctan2(steps[:, 1], steps[:, 0])
    turns = (np.roll(headings, 1) - headings + np.pi) % (2 * np.pi) - np.pi
    return np.hypot(*steps.T), turns


def _kinks(lengths: Floats, turns: Floats, chord: float) -> Bools:
    """The points that are meant as corners, not as samples of a smooth curve."""
    turn = abs(turns)
    longer, shorter = np.maximum(lengths, np.roll(lengths, 1)), np.minimum(lengths, np.roll(lengths, 1))
    sudden = (turn > np.radians(15)) & (turn > 5 * np.minimum(np.roll(turn, 1), np.roll(turn, -1)))
    after_straight = (turn > np.radians(2)) & (longer > 8 * shorter)
    return (turn > np.radians(75)) | sudden | after_straight | (turn * longer > 0.1 * chord)


def _refined(loop: Floats, lengths: Floats, turns: Floats, kinks: Bools, corners: Bools) -> tuple[Floats, Ints]:
    """Points on cubics whose tangents are those of the circle through each three points, and the loop's indices."""
    share = lengths / (lengths + np.roll(lengths, 1))
    leave, arrive = turns * share, np.roll(turns * (1 - share), -1)  # angles outside the segment at its two ends
    kink_after = np.roll(kinks, -1)
    leave, arrive = np.where(kinks, arrive * ~kink_after, leave), np.where(kink_after, leave * ~kinks, arrive)
    in_line = (abs(turns) < 1e-9) & ~kinks
    leave, arrive = np.where(in_line | np.roll(in_line, -1), 0, [leave, arrive])  # three points in line mean a flat
    pieces = np.ceil(np.maximum(lengths / lengths.sum() * _SEGMENTS, np.degrees(abs(leave) + abs(arrive)))).astype(int)
    pieces += pieces % 2 * (pieces > 1)  # so that the middle of a flat is a point
    starts = np.cumsum(pieces) - pieces
    position = np.interp(np.arange(pieces.sum()), np.append(starts, pieces.sum()), np.arange(len(loop) + 1))
    # Towards a corner the points crowd, so that the nearest point is always on the nearest segment.
    corner = np.flatnonzero(corners)[:, None]
    halvings = 0.5 ** np.arange(1, 8)
    crowd = np.hstack([corner + halvings / pieces[corner], corner - halvings / pieces[corner - 1]]) % len(loop)
    position = np.unique(np.append(position, crowd).round(12))
    segment, starts = position.astype(int), np.searchsorted(position, np.arange(len(loop)))
    t = position - segment
    rise = t * (1 - t) * (np.tan(leave)[segment] * (1 - t) + np.tan(arrive)[segment] * t)
    step = np.diff(loop, axis=0, append=loop[:1])[segment]
    return loop[segment] + t[:, None] * step + rise[:, None] * step[:, ::-1] * [-1, 1], starts
