"""The mass of the blade outboard of a radius."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.rotor.blocks import Part
from bladefatigue.rotor.fields import interpolate
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.shapes import Properties

GRAVITY = 9.81  # m/s2
TYPICAL_RADIUS = 0.75  # of R. An even blade with the mass per length found here has the inertia of a straight taper.

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True, eq=False)
class Outboard:
    """The blade beyond the radius `cut`, as slices whose centres of mass lie on the blade's axis. SI."""

    cut: float
    radii: Floats
    masses: Floats
    chord_spread: Floats  # each slice's mean square distance from the axis, along the chord
    thickness_spread: Floats  # and across it
    angles: Floats  # degrees, from the plane of rotation to the chord

    @property
    def mass(self) -> float:
        return float(self.masses.sum())

    @property
    def first_moment(self) -> float:
        """The integral of s dm, with s measured from the rotor axis."""
        return float(self.masses @ self.radii)

    @property
    def inertia(self) -> float:
        """The integral of s² dm."""
        return float(self.masses @ self.radii**2)

    @property
    def bending_inertia(self) -> float:
        """The integral of s (s - cut) dm: accelerations grow from the rotor axis, but levers from the cut."""
        return self.inertia - self.cut * self.first_moment

    def tensor(self) -> Floats:
        """The inertia tensor about the rotor's centre, in blade axes."""
        sine, cosine = np.sin(np.radians(self.angles)), np.cos(np.radians(self.angles))
        along, across = np.array([sine, cosine, 0 * sine]), np.array([cosine, -sine, 0 * sine])
        second = (along * self.masses * self.chord_spread) @ along.T
        second += (across * self.masses * self.thickness_spread) @ across.T
        second[2, 2] = self.inertia
        return np.trace(second) * np.eye(3) - second


def blade_angle(rotor: Rotor, radius: float) -> float:
    return float(interpolate(rotor.blade.angle, radius)) if rotor.blade.angle else 0.0


def part_section(rotor: Rotor, part: Part, radius: float) -> Properties:
    if part.section is None:
        return Properties(np.nan)
    return part.section.properties(float(interpolate(rotor.blade.chord, radius)) if rotor.blade.chord else np.nan)


def _mass_per_length(rotor: Rotor, part: Part, radius: float) -> float:
    if part.mass_per_length:
        return float(interpolate(part.mass_per_length, radius))
    if part.mass:  # the straight taper that has this mass and this centre
        length, middle = part.between[1] - part.between[0], sum(part.between) / 2
        shift = 0.0 if part.centre is None else part.centre - middle
        return part.mass / length * (1 + 12 * shift * (radius - middle) / length**2)
    return (part.density or np.nan) * part_section(rotor, part, radius).area


def parts_at(rotor: Rotor, radius: float) -> list[Part]:
    return [part for part in rotor.blade.parts.values() if part.between[0] <= radius <= part.between[1]]


def mass_per_length(rotor: Rotor, radius: float) -> float:
    return sum(_mass_per_length(rotor, part, radius) for part in parts_at(rotor, radius))


def outboard(rotor: Rotor, cut: float, only: Part | None = None) -> Outboard:
    """Gauss points between the kinks of every profile, so that mass and its moments are exact."""
    parts = rotor.need(rotor.blade.parts, "blade.parts", "the blade's mass")
    slices = []
    for part in [only] if only else parts.values():
        inner, outer = max(part.between[0], cut), part.between[1]
        profiles = (rotor.blade.chord, rotor.blade.angle, part.mass_per_length)
        kinks = {inner, outer, *(radius for rows in profiles for radius, _ in rows or [])}
        for start, end in pairwise(sorted(radius for radius in kinks if inner <= radius <= outer)):
            for node, weight in zip(_NODES, _WEIGHTS, strict=True):
                radius = start + (end - start) * (node + 1) / 2
                mass = _mass_per_length(rotor, part, radius) * (end - start) * weight / 2
                section = part_section(rotor, part, radius)
                spreads = np.nan_to_num([section.edge_inertia / section.area, section.flap_inertia / section.area])
                slices.append((radius, mass, *spreads, blade_angle(rotor, radius)))
    return Outboard(cut, *np.reshape(slices, (-1, 5)).T)
