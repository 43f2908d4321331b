"""Airfoils on common points, so that the shapes between them can be blended point by point."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from bladefatigue.common.arrays import Floats

SIDE_POINTS = 201
_FACE_DEPTH = 0.002  # of the chord: points this near the aft end may lie on the face of a flat trailing edge
_CORNER = np.radians(30)


def _suction_side_first(xy: Floats) -> Floats:
    following = np.roll(xy, -1, axis=0)
    twice_area = np.sum(xy[:, 0] * following[:, 1] - following[:, 0] * xy[:, 1])
    return xy if twice_area > 0 else xy[::-1]


def _from_corner(xy: Floats) -> Floats:
    """The points from the corner of a flat trailing edge on, where the list starts on the flat itself."""
    on_face = int(np.argmax(xy[:, 0] < xy[:, 0].max() - _FACE_DEPTH))
    steps = np.diff(xy[: on_face + 1], axis=0) @ np.array([1, 1j])
    corners = np.flatnonzero(np.abs(np.angle(steps[1:] / steps[:-1])) > _CORNER)
    return xy[corners[-1] + 1 :] if len(corners) else xy


def on_common_points(xy_over_c: Floats) -> Floats:
    """An airfoil, listed in either sense from its trailing edge, at fixed fractions of each side's length.

    The result is in Selig order. Fractions of arc, not of chord, keep the blend of a circle and a flatback in shape
    (windIO 2 turbine schema, `outer_shape.surface`).
    """
    distinct = np.r_[True, np.hypot(*np.diff(xy_over_c, axis=0).T) > 1e-9]
    xy = _from_corner(_from_corner(_suction_side_first(xy_over_c[distinct]))[::-1])[::-1]
    arc = np.r_[0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T))]
    nose = arc[xy[:, 0] == xy[:, 0].min()].mean()
    from_nose = 1 - np.cos(np.linspace(0, np.pi / 2, SIDE_POINTS))
    wanted = np.r_[nose * (1 - from_nose[::-1]), nose + (arc[-1] - nose) * from_nose[1:]]
    points: Floats = PchipInterpolator(arc, xy)(wanted)
    points[[0, -1]] = xy[[0, -1]]
    return points
