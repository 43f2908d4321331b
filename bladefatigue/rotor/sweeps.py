"""Gyroscopic moments and stress at one section of the blade, and how they follow the rotor's motion and design."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.rotor import dynamics
from bladefatigue.rotor.aerodynamics import inflow_angle, lift_times_chord, normal_wind
from bladefatigue.rotor.blocks import Yaw
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.mass import TYPICAL_RADIUS, Outboard, blade_angle, outboard, part_section, parts_at
from bladefatigue.rotor.matching import running_speed

AZIMUTHS = np.arange(0.0, 361.0, 3.0)  # degrees
_PHASES = np.radians(np.arange(0.0, 360.0, 5.0))  # of the yaw swing


@dataclass(frozen=True)
class Design:
    """What fixes the size and the shape of an optimum rotor."""

    radius: float
    wind: float  # along the shaft
    tip_speed_ratio: float
    blades: int

    @property
    def power(self) -> float:
        """The rule of thumb P = 0.2 D² V³, in SI."""
        return 0.2 * (2 * self.radius) ** 2 * self.wind**3

    def sized_for(self, power: float, wind: float) -> "Design":
        return replace(self, wind=wind, radius=self.radius * math.sqrt(power / self.power * (self.wind / wind) ** 3))

    def optimum(self) -> tuple[float, float]:
        """The inflow angle and Cl c in the outer part of the blade, which a straightened blade is made to fit."""
        inflow = float(inflow_angle(self.tip_speed_ratio * TYPICAL_RADIUS))
        return inflow, float(lift_times_chord(TYPICAL_RADIUS * self.radius, inflow, self.blades))


@dataclass(frozen=True)
class Case:
    """A section of the blade and the motion of the rotor."""

    design: Design
    blade: Outboard
    angle: float  # of the section's chord, in degrees
    carriers: tuple[tuple[float, float, bool], ...]  # of each part here: flapwise and edgewise modulus, and if round
    rotor_speed: float
    yaw_rate: float
    yaw_frequency: float

    def moments(self, azimuth: Floats, phase: Floats) -> Floats:
        """The edgewise, flapwise and twisting moment in the section's principal axes. Radians in."""
        yawing = dynamics.yaw_motion(self.yaw_rate, self.yaw_frequency, phase if self.yaw_frequency else 0 * phase)
        loads = dynamics.gyroscopic_loads(self.blade, azimuth, self.rotor_speed, *yawing)
        moments = dynamics.in_section_axes(loads, self.angle)[3:]
        return np.where(np.abs(moments) > 1e-12 * np.abs(moments).max(), moments, 0.0)  # without rounding noise

    def stress(self, moments: Floats) -> Floats:
        """The sum of both bending stresses' magnitudes, in the strongest part if it carried the moments alone."""
        edgewise, flapwise = np.abs(moments[:2])
        each = [
            (np.hypot if round_ else np.add)(flapwise / flap, edgewise / edge) for flap, edge, round_ in self.carriers
        ]
        return min(each, key=np.max) if each else np.full_like(flapwise, np.nan)

    def envelope(self) -> Floats:
        """(4, azimuths): the magnitudes of the three moments and the stress, each at its worst phase of the swing."""
        azimuth, phase = np.meshgrid(np.radians(AZIMUTHS), _PHASES, indexing="ij")
        moments = self.moments(azimuth.ravel(), phase.ravel())
        return np.vstack([np.abs(moments), self.stress(moments)]).reshape(4, *azimuth.shape).max(axis=2)

    def redesigned(self, design: Design) -> "Case":
        """The same blade made over for another design, at the same lift coefficient and angle of attack.

        It keeps its taper, its twist and its material, and every cross-section keeps its shape.
        """
        (old_inflow, old_chord), (inflow, chord) = self.design.optimum(), design.optimum()
        longer, wider, turned = design.radius / self.design.radius, chord / old_chord, inflow - old_inflow
        blade = Outboard(
            self.blade.cut * longer,
            self.blade.radii * longer,
            self.blade.masses * longer * wider**2,
            self.blade.chord_spread * wider**2,
            self.blade.thickness_spread * wider**2,
            self.blade.angles + turned,
        )
        carriers = tuple((flap * wider**3, edge * wider**3, round_) for flap, edge, round_ in self.carriers)
        speed = design.tip_speed_ratio * design.wind / design.radius
        return replace(
            self, design=design, blade=blade, angle=self.angle + turned, carriers=carriers, rotor_speed=speed
        )


def case_at(rotor: Rotor, radius: float, wind: float, yaw: Yaw) -> Case:
    speed, along_shaft = running_speed(rotor, wind), normal_wind(rotor, wind)
    carriers = []
    for part in parts_at(rotor, radius):
        if part.section and part.section.kind != "area":
            section = part_section(rotor, part, radius)
            carriers.append((section.flap_modulus, section.edge_modulus, part.section.kind == "round"))
    design = Design(rotor.radius, along_shaft, speed * rotor.radius / along_shaft, rotor.blades)
    blade, angle = outboard(rotor, radius), blade_angle(rotor, radius)
    return Case(design, blade, angle, tuple(carriers), speed, yaw.rate, dynamics.yaw_frequency(yaw))


@dataclass(frozen=True)
class Sweep:
    label: str
    unit: str
    values: Floats
    case: Callable[[float], Case]


def sweeps(rotor: Rotor, radius: float, wind: float, yaw: Yaw) -> dict[str, Sweep]:
    """One quantity at a time goes from a half to one and a half of the rotor's own."""
    base = case_at(rotor, radius, wind, yaw)
    design, factors = base.design, np.linspace(0.5, 1.5, 5)
    found = {}
    if amplitude := yaw.amplitude:
        found["yaw_amplitude_deg"] = Sweep(
            "Yaw amplitude",
            "deg",
            factors * amplitude,
            lambda value: replace(base, yaw_rate=yaw.rate * value / amplitude),
        )
    return found | {
        "yaw_rate": Sweep(
            "Highest yaw rate",
            "rad/s",
            factors * yaw.rate,
            lambda value: replace(base, yaw_rate=value, yaw_frequency=base.yaw_frequency * value / yaw.rate),
        ),
        "rotor_speed": Sweep(
            "Rotor speed", "rpm", factors * base.rotor_speed, lambda value: replace(base, rotor_speed=value)
        ),
        "radius": Sweep(
            "Radius of the section",
            "m",
            np.linspace(rotor.hub_radius, rotor.radius, 11)[:-1],
            lambda value: case_at(rotor, value, wind, yaw),
        ),
        "tip_speed_ratio": Sweep(
            "Design tip-speed ratio",
            "",
            factors * design.tip_speed_ratio,
            lambda value: base.redesigned(replace(design, tip_speed_ratio=value)),
        ),
        "power": Sweep(
            "Design power",
            "W",
            factors * design.power,
            lambda value: base.redesigned(design.sized_for(value, design.wind)),
        ),
        "design_wind": Sweep(
            "Design wind speed",
            "m/s",
            factors * design.wind,
            lambda value: base.redesigned(design.sized_for(design.power, value)),
        ),
        "blades": Sweep(
            "Number of blades",
            "",
            np.arange(5.0) + max(2, design.blades - 2),
            lambda value: base.redesigned(replace(design, blades=int(value))),
        ),
    }
