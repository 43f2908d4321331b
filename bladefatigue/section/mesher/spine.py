"""The spine: a line down the middle of the section, at which every point of the outline aims.

Each place on the spine is tied to the nearest point of either side. Such segments are normal to the surface and
never cross, so layers stacked along them cannot overlap. A blunt nose or tail is a fan of segments to one end of the
spine, the centre of the largest circle that fits there; at a sharp one the spine runs into the tip.
"""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.section.mesher.contour import Contour
from bladefatigue.section.mesher.layup import Layup

_SHARP = np.radians(100)  # an end that turns more than this is a tip
_SNUG_FAN = 0.95  # a fan's circle reaches this far towards the end, relative to the best circle
_LOOSE_FAN = 0.6
_SPREAD = 0.02  # a share of the chord-normal direction, which keeps two places from having the same nearest point
_PRECISION, _MOST_STEPS = 2**-15, 14  # of the spine's position, as a share of the height
_NEAR_END = np.geomspace(2e-5, 0.1, 170, endpoint=False)
_SAMPLES = np.concatenate([[0], _NEAR_END, np.linspace(0.1, 0.9, 121), 1 - _NEAR_END[::-1], [1]])


@dataclass(frozen=True, eq=False)
class Spine:
    """Tables from the nose aft. A place on the spine is named by its y. A round section has a single place."""

    y: Floats
    x: Floats
    suction: Floats  # arc length of the point that is tied to the place
    pressure: Floats
    depths: Floats  # (2, n): below the suction side and below the pressure side
    heights: Floats  # of the section, normal to the chord

    def reach(self, arc: Floats) -> Floats:
        """The depth of the place that a point is tied to."""
        return np.interp(
            arc, np.append(self.suction[::-1], self.pressure), np.append(self.depths[0, ::-1], self.depths[1])
        )

    def stretch(self, place: Floats) -> Floats:
        """Distance normal to the chord per unit of depth."""
        return np.interp(place, self.y, self.heights / np.maximum(self.depths.sum(axis=0), 1e-300))

    def place(self, arc: Floats) -> Floats:
        return np.interp(arc, np.append(self.suction[::-1], self.pressure), np.append(self.y[::-1], self.y))

    def point(self, place: Floats) -> Floats:
        return np.stack([np.interp(place, self.y, self.x), place], -1)

    def on_suction(self, arc: Floats) -> Bools:
        return (self.suction[-1] <= arc) & (arc <= self.suction[0]) & (len(self.y) > 1)

    def on_pressure(self, arc: Floats) -> Bools:
        return (self.pressure[0] <= arc) & (arc <= self.pressure[-1]) & (len(self.y) > 1)

    def in_fan(self, arc: Floats) -> Bools:
        return ~self.on_suction(arc) & ~self.on_pressure(arc)

    def opposite(self, arc: Floats) -> Floats:
        """The point of the other side that is tied to the same place; in a fan, the point itself."""
        across = np.where(self.on_pressure(arc), np.interp(arc, self.pressure, self.suction), arc)
        return np.where(self.on_suction(arc), np.interp(arc, self.suction[::-1], self.pressure[::-1]), across)


def find_spine(contour: Contour, layup: Layup) -> Spine:
    nose = contour.nose
    y = np.interp(_SAMPLES, [0, 1], contour.points[[nose, 0], 1])
    abreast = [np.interp(y, *contour.side(suction)) for suction in (True, False)]
    upper, lower = (contour.point(arc)[:, 0] for arc in abreast)
    middle = _deepest(contour, y, lower, upper)
    middle[[0, -1]] = contour.points[[nose, 0]]

    depths, (suction, pressure) = np.stack([contour.nearest(middle, suction) for suction in (True, False)], 1)
    clearance, wall = depths.min(axis=0), np.maximum(*(layup.thickness(arc).sum(axis=1) for arc in (suction, pressure)))
    first = 0 if contour.turn[nose] > _SHARP else _fan_centre(y, clearance, wall)
    last = len(y) - 1 - (0 if contour.turn[0] > _SHARP else _fan_centre(y[::-1], clearance[::-1], wall[::-1]))
    if last <= first:
        first = last = last + int(clearance[last : first + 1].argmax())

    kept = slice(first, last + 1)
    suction = (1 - _SPREAD) * np.minimum.accumulate(suction[kept]) + _SPREAD * abreast[0][kept]
    pressure = (1 - _SPREAD) * np.maximum.accumulate(pressure[kept]) + _SPREAD * abreast[1][kept]
    if first == 0:
        suction[0] = pressure[0] = contour.arc[nose]
    if last == len(y) - 1:
        suction[-1], pressure[-1] = 0, contour.length
    return Spine(y[kept], middle[kept, 0], suction, pressure, depths[:, kept], (upper - lower)[kept])


def _deepest(contour: Contour, y: Floats, lower: Floats, upper: Floats) -> Floats:
    """At each y, the point between x = lower and upper that is farthest from the surface.

    Where the two sides face each other it is equally far from both, and Newton's method finds it. Elsewhere it takes
    bisection.
    """
    x, tolerance = (lower + upper) / 2, _PRECISION * abs(upper - lower)
    lower, upper, left = lower.copy(), upper.copy(), np.arange(len(y))
    for _ in range(_MOST_STEPS):
        trial = np.column_stack([x[left], y[left]])
        distance, arc = np.stack([contour.nearest(trial, suction) for suction in (True, False)], 1)
        slope = (trial[:, 0] - contour.point(arc)[..., 0]) / np.maximum(distance, 1e-300)
        rise = np.where(distance[0] < distance[1], *slope) > 0
        lower[left[rise]], upper[left[~rise]] = x[left[rise]], x[left[~rise]]
        newton = x[left] + (distance[0] - distance[1]) / np.maximum(slope[1] - slope[0], 1e-300)
        usable = (slope[0] < 0) & (slope[1] > 0) & (lower[left] <= newton) & (newton <= upper[left])
        x[left] = np.where(usable, newton, (lower[left] + upper[left]) / 2)
        if not len(left := left[abs(x[left] - trial[:, 0]) > tolerance[left]]):
            break
    return np.column_stack([x, y])


def _fan_centre(y: Floats, clearance: Floats, wall: Floats) -> int:
    """The index of the point, going in from an end, from which the inscribed circles no longer reach that end.

    It lies deeper if that is all it takes to leave room for the wall.
    """
    fit = np.append(0, np.minimum(clearance[1:] / abs(y[1:] - y[0]), 1))
    snug, loose = (1 + int(np.flatnonzero(fit[:-1] >= share * fit.max())[-1]) for share in (_SNUG_FAN, _LOOSE_FAN))
    room = (clearance / np.maximum.accumulate(wall))[snug : loose + 1]
    return snug + (int(np.minimum(room, 2).argmax()) if room.max() > 1.2 else 0)
