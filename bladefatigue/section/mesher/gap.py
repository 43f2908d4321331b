"""The gap that stays open between the two sides of a section whose touching sides are not joined."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.section.geometry import Geometry, TrailingEdgeBond
from bladefatigue.section.mesher.contour import Contour
from bladefatigue.section.mesher.layup import Layup
from bladefatigue.section.mesher.spine import Spine

_NARROWEST = 0.02  # of the local height
_WIDEST = 0.25  # of the local height: however thick a bond line is meant to be, the laminates keep the rest
_OPENING = 0.25  # the gap's width per distance from its end
_SOLID = 0.9  # an edge is solid as far as the height is below this share of the plies that run round it
_SOLID_IN_BOND = 0.25  # of a bond's length: the most of the trailing edge that stays solid laminate behind it


@dataclass(frozen=True)
class Gap:
    """It is open between two places on the spine, which are named by their y. By default there is none."""

    fore: float = np.inf
    aft: float = np.inf
    bond_front: float = np.inf  # roughly
    bond_thickness: float = 0.0

    def is_open(self, place: Floats) -> Bools:
        return self._from_end(place) > 1e-9

    def width(self, place: Floats, height: Floats) -> Floats:
        """The least distance between the two sides, at places where the section has that height."""
        if self.fore >= self.aft:
            return np.zeros_like(height)
        bond_line = self.bond_thickness - _OPENING * np.maximum(self.bond_front - place, 0)
        wanted = np.clip(bond_line, _NARROWEST * height, _WIDEST * height)
        return np.clip(_OPENING * self._from_end(place), 0, wanted)

    def _from_end(self, place: Floats) -> Floats:
        return np.minimum(place - self.fore, self.aft - place)


def find_gap(contour: Contour, spine: Spine, layup: Layup, geometry: Geometry) -> Gap:
    """The plies that run round the nose or the tail are one laminate, so the gap ends where they fill the section."""
    bond = geometry.trailing_edge_bond
    if geometry.joins_touching_sides and bond is None:
        return Gap()
    at_edges = layup.thickness(contour.arc[[contour.nose, 0]])
    plies = at_edges @ ~layup.is_core
    round_nose, round_tail = np.where(plies > 0, plies, at_edges.sum(axis=1))
    heights = spine.depths.sum(axis=0)
    fore = _solid_until(spine.y, heights, 2 * _SOLID * round_nose)
    aft = -_solid_until(-spine.y[::-1], heights[::-1], 2 * _SOLID * round_tail)
    if bond is None:
        return Gap(fore, aft)
    tail, length = float(contour.points[0, 1]), _bond_length(contour, bond)
    aft = max(aft, tail - _SOLID_IN_BOND * length)
    front_y = min(aft, tail - at_edges[1].sum()) - length
    front = float(spine.place(np.array([np.interp(front_y, *contour.side(side)) for side in (True, False)])).min())
    if geometry.joins_touching_sides:
        fore = max(fore, front - 0.1 * length)
    return Gap(fore, aft if aft < spine.y[-1] else np.inf, front, bond.thickness)


def _solid_until(y: Floats, heights: Floats, solid: float) -> float:
    """The y at which the height first passes `solid`: minus infinity if it starts above, infinity if it never does."""
    if not (heights > solid).any():
        return np.inf
    first = int((heights > solid).argmax())
    return float(np.interp(solid, heights[first - 1 : first + 1], y[first - 1 : first + 1])) if first else -np.inf


def _bond_length(contour: Contour, bond: TrailingEdgeBond) -> float:
    if bond.length is not None:
        return bond.length
    assert bond.suction and bond.pressure
    ends = contour.point(np.array([*bond.suction, *bond.pressure]) * contour.length)
    return float(contour.points[0, 1] - ends[:, 1].min())
