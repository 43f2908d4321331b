"""A blade's solved sections from its root to its tip, and the choice of where to solve them."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.loads.models.blade_model import Properties
from bladefatigue.section.solver import Solution

TOLERANCE = 0.02  # of a straight line between stations, in mass and in each bending stiffness
MOST_STATIONS = 80
_ROUND = 1.05  # a section whose principal stiffnesses are closer than this has no principal axes worth the name


@dataclass(frozen=True, eq=False)
class BeamStation:
    """The solution is in the section frame: about the blade's axis, with y along the chord."""

    span: float  # m
    position: Floats  # x, y, z of the axis, in BeamDyn's root frame
    twist: float  # deg towards feather, of the chord
    half_chord: float  # m: the y of the chord's middle
    solution: Solution

    @property
    def principal_angle(self) -> float:
        """Degrees about +z from the chord's axes to the principal ones; 0 where the section is nearly round."""
        low, high = sorted(self.solution.principal_stiffness)
        return self.solution.principal_angle if high > _ROUND * low else 0.0


@dataclass(frozen=True, eq=False)
class Beam:
    stations: tuple[BeamStation, ...]  # the first at the root, the last at the tip

    @property
    def spans(self) -> Floats:
        return np.array([station.span for station in self.stations])

    @property
    def length(self) -> float:
        return self.stations[-1].span

    @property
    def properties(self) -> Properties:
        solutions = [station.solution for station in self.stations]
        edge, flap = np.array([solution.principal_stiffness for solution in solutions]).T
        return Properties(self.spans, np.array([solution.mass_per_length for solution in solutions]), flap, edge)


def needed_stations(dense: Properties) -> Ints:
    """The indices of the few stations between which straight lines give all the others within TOLERANCE.

    Eleven even ones are always among them. Then the station that is missed by most is added, again and again.
    """
    values = np.array([dense.mass, dense.flap_stiffness, dense.edge_stiffness])
    even = np.linspace(dense.spans[0], dense.spans[-1], 11)
    chosen = np.unique(np.abs(dense.spans[:, None] - even).argmin(axis=0))
    while len(chosen) < MOST_STATIONS:
        lines = np.array([np.interp(dense.spans, dense.spans[chosen], row[chosen]) for row in values])
        misses = np.abs(lines / values - 1).max(axis=0)
        if misses.max() <= TOLERANCE:
            break
        chosen = np.union1d(chosen, [misses.argmax()])
    return chosen
