"""The points of the outline at which one column of elements ends and the next begins."""

from bisect import bisect, insort
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.section.mesher import sizing
from bladefatigue.section.mesher.survey import CLOSEST, Survey
from bladefatigue.section.mesher.wall import Wall

_TURN = np.radians(12)  # of the surface along one element, at the default size
_SMALLEST = 1 / 50  # of the element size, however tight the curve
_SAME = 1e-8  # of the perimeter


@dataclass(frozen=True, eq=False)
class Stations:
    arc: Floats  # rising from 0; the last column closes the ring
    joined: Bools  # shares its inner node with a station of the other side

    def nearest(self, arc: Floats) -> Ints:
        return np.interp(arc, self.arc, np.arange(len(self.arc))).round().astype(int)


def place_stations(
    wall: Wall, survey: Survey, feet: list[Floats], ends: Floats, bond_front: float, element_size: float, rows: Floats
) -> Stations:
    """`feet` holds the stations under each end of each web, which admit no others between them.

    Flanges and the trailing-edge bond need stations at their `ends`. Aft of the arc length `bond_front` on the suction
    side, and wherever the sides touch, the stations of the two sides face each other.
    """
    contour, spine, length = wall.contour, wall.spine, wall.contour.length
    joints = survey.joints
    if spine.on_suction(np.array(bond_front)):
        behind = joints[:, 0] <= bond_front + CLOSEST * length
        joints = np.vstack([(spine.suction[-1], joints[behind].max(initial=bond_front)), joints[~behind]])
    facing = spine.opposite(joints)[:, ::-1]
    under_webs = np.array([(foot.min(), foot.max()) for foot in feet]).reshape(-1, 2)

    def folded(arc: Floats) -> Floats:
        """Facing sides need the same stations, which are chosen on the suction side."""
        arc = arc[~_within(arc, under_webs)]
        return np.where(_within(arc, facing), spine.opposite(arc), arc)

    corners = contour.arc[contour.is_corner]
    openings = (joints[1:, 0] + joints[:-1, 1]) / 2
    fixed = np.concatenate([[0, length], joints.ravel(), facing.ravel(), *feet])
    required = _spaced([], fixed, _SAME * length)
    required = _spaced(required, folded(np.append(ends, corners)), 1e-6 * length)
    wished = np.concatenate([survey.kinks, openings, spine.opposite(openings)])
    edges = np.array(_spaced(required, folded(wished), CLOSEST * length))

    features = np.concatenate(
        [corners, survey.kinks, ends, *survey.joints, *spine.opposite(survey.joints), *under_webs]
    )
    count = _element_count(wall, survey, features, element_size)
    position = np.interp(edges, survey.arc, count)
    middles = (edges[1:] + edges[:-1]) / 2
    pieces = np.where(_within(middles, under_webs), 1, np.diff(position))
    sizing.check_count(float(sizing.whole(pieces) @ (wall.rays(middles).thickness > 0) @ rows), element_size)
    arc = np.interp(sizing.subdivided(position, pieces), count, survey.arc)

    slack = 2 * _SAME * length
    paired = np.clip(arc[_within(arc, joints, slack)], spine.suction[-1], spine.suction[0])
    free = arc[~_within(arc, joints, slack) & ~_within(arc, facing, slack)]
    arc = np.concatenate([paired, spine.opposite(paired), free])
    order = np.argsort(arc, kind="stable")
    order = order[np.diff(arc[order], append=length) > 0]  # a tip faces itself
    closed = np.concatenate([*[~wall.gap.is_open(spine.place(paired))] * 2, np.zeros(len(free), dtype=bool)])
    return Stations(arc[order], closed[order])


def _within(arc: Floats, stretches: Floats, slack: float = 0.0) -> Bools:
    inside = (arc[:, None] >= stretches[:, 0] - slack) & (arc[:, None] <= stretches[:, 1] + slack)
    return inside.sum(axis=1) > 0


def _spaced(kept: list[float], candidates: Floats, distance: float) -> list[float]:
    """`kept`, and those candidates that are at least `distance` from all that came before, in rising order."""
    kept = list(kept)
    for candidate in candidates.tolist():
        index = bisect(kept, candidate)
        if all(abs(candidate - other) >= distance for other in kept[max(index - 1, 0) : index + 1]):
            insort(kept, candidate)
    return kept


def _element_count(wall: Wall, survey: Survey, features: Floats, element_size: float) -> Floats:
    """The number of elements before each point of the survey. They are shorter at features and in tight curves."""
    contour, arc = wall.contour, survey.arc
    default = sizing.default_element_size(contour.outline)
    curvature = abs(contour.turn * ~contour.is_corner) / np.gradient(contour.arc)
    curved = np.maximum(_TURN / np.maximum(np.interp(arc, contour.arc, curvature), 1e-30), _SMALLEST * default)
    size = np.minimum(curved, default)
    at_feature = np.searchsorted(arc, features).clip(max=len(arc) - 1)
    size[at_feature] = np.minimum(size[at_feature], sizing.AT_FEATURE * default)
    thrice = np.concatenate([arc - contour.length, arc, arc + contour.length])
    size = sizing.graded(thrice, np.tile(size, 3))[len(arc) : 2 * len(arc)]
    size = np.minimum(size * element_size / default, 2 * np.minimum(curved, 3 * default))
    narrow = survey.rays.tight | (survey.rays.thickness.sum(axis=1) > 0.8 * survey.rays.reach)
    size = np.where(narrow, np.minimum(size, np.interp(wall.spine.opposite(arc), arc, size)), size)
    return sizing.element_count(arc, size)
