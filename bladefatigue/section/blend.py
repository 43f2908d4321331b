"""Airfoils on common points, so that the shapes between them can be blended point by point."""

from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from bladefatigue.common.arrays import Floats
from bladefatigue.section.outline import selig_order

_SIDE_POINTS = 361
_FACE_DEPTH = 0.002  # of the chord: points this near the aft end may lie on the face of a flat trailing edge
_FACE_CORNER = np.radians(30)
_CORNER = np.radians(60)  # a coarsely listed nose turns by less


def _turns(xy: Floats) -> Floats:
    """The change of direction at each point but the two ends, in radians."""
    heading = np.unwrap(np.arctan2(*np.diff(xy, axis=0).T))
    return np.abs(np.diff(heading))


def _from_corner(xy: Floats) -> Floats:
    """The points from the corner of a flat trailing edge on, where the list starts on a nearly upright flat."""
    on_face = int(np.argmax(xy[:, 0] < xy[:, 0].max() - _FACE_DEPTH))
    corners = np.flatnonzero(_turns(xy[: on_face + 1]) > _FACE_CORNER)
    return xy[corners[-1] + 1 :] if len(corners) else xy


def _corner_to_corner(xy_over_c: Floats) -> Floats:
    return _from_corner(_from_corner(selig_order(xy_over_c.round(12)))[::-1])[::-1]


def at_arc_fractions(xy_over_c: Floats) -> Floats:
    """An airfoil, listed in either sense from its trailing edge, at fixed fractions of each side's length.

    The result is in Selig order, on a spline through the given points that keeps sharp corners. Fractions of arc,
    not of chord, keep the blend of a circle and a flatback in shape (windIO 2 schema, `outer_shape.surface`).
    """
    xy = _corner_to_corner(xy_over_c)
    arc = np.r_[0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T))]
    nose = arc[xy[:, 0] == xy[:, 0].min()].mean()
    from_nose = 1 - np.cos(np.linspace(0, np.pi / 2, _SIDE_POINTS))
    wanted = np.r_[nose * (1 - from_nose[::-1]), nose + (arc[-1] - nose) * from_nose[1:]]
    points = np.empty((len(wanted), 2))
    for first, last in pairwise([0, *np.flatnonzero(_turns(xy) > _CORNER) + 1, len(xy) - 1]):
        onward = wanted >= arc[first]
        points[onward] = CubicSpline(arc[first : last + 1], xy[first : last + 1])(wanted[onward])
    points[[0, -1]] = xy[[0, -1]]
    return points


def at_chord_fractions(xy_over_c: Floats) -> Floats:
    """The same airfoil at fixed fractions of its chord, where a blend keeps the round tail of a circle."""
    xy, wanted = _corner_to_corner(xy_over_c), np.linspace(0, np.pi, _SIDE_POINTS)
    nose, sides = int(xy[:, 0].argmin()), []
    for x, y in (xy[nose::-1].T, xy[nose:].T):
        # Against this angle, y is smooth even at a round nose or tail.
        angle = np.arccos(np.clip(1 - 2 * (x - x[0]) / (x[-1] - x[0]), -1, 1))
        onward = np.r_[True, np.diff(np.maximum.accumulate(angle)) > 0]
        along = x[0] + (x[-1] - x[0]) * (1 - np.cos(wanted)) / 2
        sides.append(np.column_stack([along, CubicSpline(angle[onward], y[onward])(wanted)]))
    points = np.vstack([sides[0][::-1], sides[1][1:]])
    points[[0, -1]] = xy[[0, -1]]
    return points


def blend(grid: Floats, shapes: Floats, at: float) -> Floats:
    """The shape at a value of `grid`: a mix of its two neighbours whose thickness follows PCHIP.

    All points share one weight. PCHIP point by point switches its slope limits from one point to the next, which
    leaves kinks in the outline.
    """
    at = float(np.clip(at, grid[0], grid[-1]))
    outer = max(int(np.searchsorted(grid, at)), 1)
    thickness = np.ptp(shapes[:, :, 1], axis=1)
    if abs(change := thickness[outer] - thickness[outer - 1]) > 1e-6:
        weight = (PchipInterpolator(grid, thickness)(at) - thickness[outer - 1]) / change
    else:
        weight = (at - grid[outer - 1]) / (grid[outer] - grid[outer - 1])
    return np.asarray((1 - weight) * shapes[outer - 1] + weight * shapes[outer])
