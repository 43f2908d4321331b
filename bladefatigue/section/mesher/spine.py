"""The spine: a line down the middle of the section, at which every point of the outline aims.

Each place on the spine is tied to the nearest point of either side. Such segments are normal to the surface and
never cross, so layers stacked along them cannot overlap. A blunt nose or tail is a fan of segments to one end of the
spine, the centre of the largest circle that fits there; at a sharp one the spine runs into the tip.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.section.mesher.contour import Contour

_SHARP = np.radians(100)  # an end that turns more than this is a tip
_FAN_FIT = 0.95  # a fan's circle reaches this far towards the end, relative to the best circle
_SPREAD = 0.02  # a share of the chord-normal direction, which keeps two places from having the same nearest point
_NEAR_END = np.geomspace(2e-5, 0.1, 200, endpoint=False)
_SAMPLES = np.concatenate([[0], _NEAR_END, np.linspace(0.1, 0.9, 161), 1 - _NEAR_END[::-1], [1]])


@dataclass(frozen=True, eq=False)
class Spine:
    """Tables from the nose aft. A place on the spine is named by its y. A round section has a single place."""

    y: Floats
    x: Floats
    suction: Floats  # arc length of the point that is tied to the place
    pressure: Floats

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


def find_spine(contour: Contour) -> Spine:
    nose = contour.nose
    y = np.interp(_SAMPLES, [0, 1], contour.points[[nose, 0], 1])
    abreast = [np.interp(y, *contour.side(suction)) for suction in (True, False)]
    middle = np.column_stack([sum(contour.point(arc)[:, 0] for arc in abreast) / 2, y])
    middle[[0, -1]] = contour.points[[nose, 0]]

    halves = shapely.LineString(contour.points[: nose + 1]), shapely.LineString(contour.points[nose:])
    suction, pressure = (shapely.line_locate_point(half, shapely.points(middle)) for half in halves)
    pressure += contour.arc[nose]
    clearance = np.minimum(*(np.hypot(*(contour.point(arc) - middle).T) for arc in (suction, pressure)))
    first = 0 if contour.turn[nose] > _SHARP else _fan_centre(middle, clearance)
    last = len(y) - 1 - (0 if contour.turn[0] > _SHARP else _fan_centre(middle[::-1], clearance[::-1]))
    if last <= first:
        first = last = last + int(clearance[last : first + 1].argmax())

    kept = slice(first, last + 1)
    suction = (1 - _SPREAD) * np.minimum.accumulate(suction[kept]) + _SPREAD * abreast[0][kept]
    pressure = (1 - _SPREAD) * np.maximum.accumulate(pressure[kept]) + _SPREAD * abreast[1][kept]
    if first == 0:
        suction[0] = pressure[0] = contour.arc[nose]
    if last == len(y) - 1:
        suction[-1], pressure[-1] = 0, contour.length
    return Spine(y[kept], middle[kept, 0], suction, pressure)


def _fan_centre(middle: Floats, clearance: Floats) -> int:
    """The index of the last point, going in from an end, whose inscribed circle still nearly reaches that end."""
    reach = clearance[1:] / np.hypot(*(middle[1:] - middle[0]).T)
    best = np.maximum.accumulate(reach)
    return int(np.argmax((reach < _FAN_FIT * best) & (best >= min(0.3, best[-1]))))
