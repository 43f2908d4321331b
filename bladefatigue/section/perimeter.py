"""Positions round an outline as fractions of its perimeter."""

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.geometry import Outline


class Perimeter:
    """The outline by arc fraction: 0 at the middle of the trailing edge, over the suction side, to 1."""

    def __init__(self, outline: Outline) -> None:
        middle = (outline.points[0] + outline.points[-1]) / 2
        self.points = np.vstack([middle, outline.points, middle])
        distance = np.r_[0, np.cumsum(np.hypot(*np.diff(self.points, axis=0).T))]
        self.length = float(distance[-1])
        self.arc = distance / self.length
        self.nose = float(self.arc[np.argmin(self.points[:, 1])])
        self.corner = float(self.arc[1])  # of a flat trailing edge, on the suction side

    def cut(self, offset: float, rotation: float) -> tuple[float, float] | None:
        """Where a plane meets the suction and the pressure side, or None if it misses the outline.

        The plane lies `offset` (m) aft of the reference axis. Its normal is turned from the chord towards the
        suction side by `rotation` (rad), which is minus the twist for a plane that is flat along the blade.
        """
        aft = self.points @ np.array([np.sin(rotation), np.cos(rotation)]) - offset
        before = np.flatnonzero((aft[:-1] > 0) != (aft[1:] > 0))
        if len(before) < 2:
            return None
        arcs = self.arc[before] + np.diff(self.arc)[before] * aft[before] / (aft[before] - aft[before + 1])
        return float(arcs[0]), float(arcs[-1])

    def point(self, arc: Floats) -> Floats:
        """(n, 2): x and y at arc fractions."""
        return np.column_stack([np.interp(arc, self.arc, column) for column in self.points.T])
