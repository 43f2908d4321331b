"""From the axes of a load output to the section frame: z to the tip, x to the suction side, y to the trailing edge."""

import numpy as np

from bladefatigue.common.arrays import Floats

# HAWC2 has x to the leading edge and y to the suction side: its axis -> (our axis, sign).
HAWC2_AXES = {"x": ("y", -1), "y": ("x", 1), "z": ("z", 1)}

# An anticlockwise blade is a clockwise one mirrored in y. That reverses the force along y and the other two moments.
MIRROR = np.array([1, -1, 1, -1, 1, -1])


def turn(x: Floats, y: Floats, angle: float | Floats) -> tuple[Floats, Floats]:
    """A vector's components in axes that are turned by `angle` (rad) towards feather, which is about -z."""
    cos, sin = np.cos(angle), np.sin(angle)
    return x * cos - y * sin, x * sin + y * cos


def move_to_origin(loads: Floats, x: float, y: float) -> None:
    """Make loads (6, samples) that act at the point (x, y) act at the origin, in place: M += r × F."""
    loads[3] += y * loads[2]
    loads[4] -= x * loads[2]
    loads[5] += x * loads[1] - y * loads[0]
