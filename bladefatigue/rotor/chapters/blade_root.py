"""The range of bending stress in a blade's spar under weight, thrust and yaw: chapter 6 of the Arrakis module."""

import math

from bladefatigue.rotor.aerodynamics import blade_thrust, line_load, thrust_spread
from bladefatigue.rotor.chapters.steps import write_parts, write_rotor, write_shape, write_speeds, write_thrust
from bladefatigue.rotor.dynamics import peak_gyroscopic_moment
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.mass import GRAVITY, outboard
from bladefatigue.rotor.shapes import Shape
from bladefatigue.rotor.sheet import Chapter


def root_moments(rotor: Rotor, cut: float, wind: float, speed: float, yaw_rate: float) -> tuple[float, float, float]:
    """The moments of weight (amplitude), thrust, and yaw (amplitude).

    As in the module, the last is that of an even rod with the blade's mass, about the rotor axis. Where the blade's
    mass lies so far out that its true moment about the cut is larger, that one is taken.
    """
    blade = outboard(rotor, cut)
    even_rod = blade.mass * (rotor.radius**3 - cut**3) / (3 * (rotor.radius - cut))
    return (
        GRAVITY * (blade.first_moment - cut * blade.mass),
        blade_thrust(rotor, wind) * line_load(thrust_spread(rotor), cut)[1],
        peak_gyroscopic_moment(max(even_rod, blade.bending_inertia), speed, yaw_rate),
    )


def _worst_fibre(weight: float, thrust: float, gyroscopic: float) -> float:
    """The cosine of the angle from the shaft's direction to the fibre of a round bar with the largest range.

    At a cosine c the range is thrust c + 2 sqrt((gyroscopic c)² + weight² (1 - c²)).
    """
    excess = weight**2 - gyroscopic**2
    if excess <= 0:
        return 1.0
    return min(1.0, thrust * weight / math.sqrt(excess * (4 * excess + thrust**2)))


def root_stress_range(shape: Shape, weight: float, thrust: float, gyroscopic: float) -> float:
    """From the highest stress, with thrust, to the lowest, once the wind has dropped. A strip faces the wind."""
    section = shape.properties()
    if shape.kind == "strip":
        swing = math.hypot(gyroscopic / section.flap_modulus, weight / section.edge_modulus)
        return thrust / section.flap_modulus + 2 * swing
    cosine = _worst_fibre(weight, thrust, gyroscopic)
    return (
        thrust * cosine + 2 * math.hypot(gyroscopic * cosine, weight * math.sqrt(1 - cosine**2))
    ) / section.flap_modulus


def write_blade_root(chapter: Chapter, rotor: Rotor, cut: float, shape: Shape) -> float:
    """Writes and returns the nominal stress range ds_n."""
    write_rotor(chapter, rotor)
    chapter.given("Radius of the spot", "r", cut, "m")
    wind, speed, yaw_rate = write_speeds(chapter, rotor, "a spot with 'load: blade'")
    blade = write_parts(chapter, rotor, cut)
    weight, thrust, gyroscopic = root_moments(rotor, cut, wind, speed, yaw_rate)
    chapter.given("Mass outboard of the spot", "m_b", blade.mass, "kg")
    chapter.given("Radius of its centre", "r_c", blade.first_moment / blade.mass, "m")
    equation = f"M_w = m_b * {GRAVITY} * (r_c - r)"
    chapter.derive("Weight moment, blade horizontal", equation, weight, "Nm", "weight_moment")
    force = write_thrust(chapter, rotor, wind)
    chapter.given("Radius at which the thrust begins", "a", rotor.working_radius, "m")
    if cut <= rotor.working_radius:
        equation = "L = 2/3 * (R^3 - a^3) / (R^2 - a^2) - r"
    else:
        equation = "L = (2/3*R^3 - r*R^2 + r^3/3) / (R^2 - a^2)"
    chapter.derive("Lever of the thrust", equation, thrust / force, "m")
    chapter.derive("Thrust moment", "M_t = F * L", thrust, "Nm", "thrust_moment")
    chapter.given("Integral of s (s - r) dm over the blade", "I_r", blade.bending_inertia, "kg m2")
    equation = "M_g = 2 * omega * Omega * max(m_b/3 * (R^3 - r^3) / (R - r), I_r)"
    chapter.derive("Gyroscopic moment, blade vertical", equation, gyroscopic, "Nm", "gyroscopic_moment")
    section = write_shape(chapter, shape, bends=True)
    chapter.say("The stress goes from its highest, with thrust, to its lowest, when the wind has dropped.")
    if shape.kind == "strip":
        chapter.derive("Section modulus on edge", "W_e = h * b^2 / 6", section.edge_modulus, "mm3")
        equation = "ds_n = M_t/W + 2 * sqrt((M_g/W)^2 + (M_w/W_e)^2)"
    elif (cosine := _worst_fibre(weight, thrust, gyroscopic)) < 1:
        chapter.given("Worst fibre, from the shaft's direction", "gamma", math.degrees(math.acos(cosine)), "deg")
        equation = "ds_n = (M_t*cos(gamma) + 2 * sqrt((M_g*cos(gamma))^2 + (M_w*sin(gamma))^2)) / W"
    else:
        chapter.say("The worst fibre faces the wind. The weight does not bend it.")
        equation = "ds_n = (M_t + 2 * M_g) / W"
    return chapter.derive("Nominal stress range", equation, root_stress_range(shape, weight, thrust, gyroscopic), "MPa")
