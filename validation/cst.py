"""A least-squares fit of CST coefficients to airfoil coordinates, which gave the outlines of the example jobs."""

import numpy as np
import shapely

from bladefatigue.common.arrays import Floats
from bladefatigue.section.outline import cst_basis, cst_coordinates


def fit_cst(xy_over_c: Floats, count: int) -> tuple[list[float], list[float], float]:
    """The arguments of `cst_coordinates`, with `count` coefficients a side, for coordinates in Selig order."""
    nose = int(xy_over_c[:, 0].argmin())
    trailing_edge = round(float(xy_over_c[0, 1] - xy_over_c[-1, 1]), 5)
    sides = []
    for points, sign in ((xy_over_c[: nose + 1], 1), (xy_over_c[nose:], -1)):
        x, y = np.clip(points[:, 0], 0, 1), points[:, 1]
        coefficients = np.linalg.lstsq(cst_basis(x, count), y - sign * x * trailing_edge / 2)[0]
        sides.append(coefficients.round(4).tolist())
    return sides[0], sides[1], trailing_edge


def cst_error(xy_over_c: Floats, suction: list[float], pressure: list[float], trailing_edge: float) -> float:
    """The largest distance, over the chord, from a given point to the CST shape."""
    shape = shapely.LineString(cst_coordinates(suction, pressure, trailing_edge))
    return float(shapely.distance(shape, shapely.points(xy_over_c)).max())
