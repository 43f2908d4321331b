"""Outer surfaces: a circle, a scaled airfoil, and airfoil coordinates from CST coefficients."""

from collections.abc import Sequence
from math import comb

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.section.geometry import Outline

_POINTS_PER_SIDE = 361
_MOST_COEFFICIENTS = 50


def circle(diameter: float) -> Outline:
    """A circle about the pitch axis."""
    angle = np.linspace(0, 2 * np.pi, 2 * _POINTS_PER_SIDE - 1)
    points = diameter / 2 * np.column_stack([np.sin(angle), np.cos(angle)])
    points[-1] = points[0]
    return Outline(points, -diameter / 2, diameter)


def airfoil_outline(xy_over_c: Floats, chord: float, pitch_axis: float) -> Outline:
    """An airfoil whose pitch axis lies on the chord line, the fraction `pitch_axis` of the chord behind the nose.

    `xy_over_c` runs from the trailing edge round the nose and back, either way; y is positive on the suction side.
    """
    along, across = selig_order(np.asarray(xy_over_c, dtype=float)).T
    return Outline(chord * np.column_stack([across, along - pitch_axis]), -pitch_axis * chord, chord)


def selig_order(xy_over_c: Floats) -> Floats:
    """The same loop with the suction side first, without repeated points and points on a flat trailing edge."""
    points = xy_over_c[np.append(True, np.diff(xy_over_c, axis=0).any(axis=1))]
    x, y = points.T
    if x @ np.roll(y, -1) < y @ np.roll(x, -1):
        points = points[::-1]
    along, across = points[-1] - points[0]
    if abs(along) > 2 * abs(across):  # no flat: the tip of the tail is listed only once
        points = np.vstack([points, points[:1]] if along < 0 else [points[-1:], points])
    forward = np.flatnonzero(points[:, 0] < points[:, 0].max() - 1e-9)
    return points[max(forward[0] - 1, 0) : forward[-1] + 2] if len(forward) else points


def cst_basis(x_over_c: Floats, count: int) -> Floats:
    """y/c per unit of each of `count` coefficients, (points, count): sqrt(x) (1 - x) times a Bernstein polynomial.

    This is Kulfan's class-shape transformation for a round nose and a pointed tail.
    """
    x, order, degree = x_over_c[:, None], np.arange(count), count - 1
    binomials = np.array([float(comb(degree, k)) for k in order])
    return np.sqrt(x) * (1 - x) * binomials * x**order * (1 - x) ** (degree - order)


def cst_coordinates(suction: Sequence[float], pressure: Sequence[float], trailing_edge: float = 0.0) -> Floats:
    """x/c and y/c in Selig order. `trailing_edge` is the thickness of the flat over the chord.

    Both lists of coefficients give y/c, so those of the pressure side are negative where it lies below the chord.
    """
    if not all(1 <= len(side) <= _MOST_COEFFICIENTS and np.isfinite(side).all() for side in (suction, pressure)):
        raise InputError(f"each side needs from 1 to {_MOST_COEFFICIENTS} finite CST coefficients.")
    x = (1 - np.cos(np.linspace(0, np.pi, _POINTS_PER_SIDE))) / 2
    upper = cst_basis(x, len(suction)) @ np.asarray(suction, dtype=float) + x * trailing_edge / 2
    lower = cst_basis(x, len(pressure)) @ np.asarray(pressure, dtype=float) - x * trailing_edge / 2
    if len(crossed := x[1:-1][upper[1:-1] <= lower[1:-1]]):
        raise InputError(
            f"the CST suction side is not above the pressure side from x/c = {crossed[0]:.3f} to {crossed[-1]:.3f}. "
            "Both lists give y/c, so the first pressure coefficient is negative; check the signs."
        )
    return np.column_stack([np.append(x[::-1], x[1:]), np.append(upper[::-1], lower[1:])])
