"""Speed, thrust and torque of the rotor in a steady wind, as in Kragten's reports KD 484 and KD 319. SI, degrees."""

import math

import numpy as np
from numpy.typing import ArrayLike

from bladefatigue.common.arrays import Floats
from bladefatigue.rotor.blocks import Performance
from bladefatigue.rotor.fields import Rows, interpolate
from bladefatigue.rotor.file import Rotor


def inflow_angle(local_speed_ratio: ArrayLike) -> Floats:
    """Of the optimum rotor with wake rotation: φ = 2/3 arctan(1 / λr). KD 484, formula 3."""
    return np.degrees(2 / 3 * np.arctan2(1, local_speed_ratio))


def lift_times_chord(radius: ArrayLike, inflow: ArrayLike, blades: int) -> Floats:
    """What the optimum rotor needs: Cl c = 8 π r (1 - cos φ) / B. KD 484, formula 4."""
    return 8 * np.pi * np.asarray(radius) * (1 - np.cos(np.radians(inflow))) / blades


def yaw_angle(rotor: Rotor, wind: float) -> float:
    """How far the safety system turns the rotor out of the wind. Past its last row, V cos δ stays as it is there."""
    if not rotor.safety_system:
        return 0.0
    last_wind, last_angle = rotor.safety_system[-1]
    if wind <= last_wind:
        return float(interpolate(rotor.safety_system, wind))
    return math.degrees(math.acos(last_wind * math.cos(math.radians(last_angle)) / wind))


def normal_wind(rotor: Rotor, wind: float) -> float:
    """V cos δ, the wind's component along the shaft."""
    return wind * math.cos(math.radians(yaw_angle(rotor, wind)))


def _disc_force(rotor: Rotor, wind: float) -> float:
    return rotor.air_density / 2 * normal_wind(rotor, wind) ** 2 * math.pi * rotor.radius**2


def blade_thrust(rotor: Rotor, wind: float) -> float:
    """Ct ½ρ (V cos δ)² πR² / B. KD 484, formula 12."""
    return rotor.thrust_coefficient * _disc_force(rotor, wind) / rotor.blades


def unit_torque(rotor: Rotor, wind: float) -> float:
    """The rotor's torque at a torque coefficient of 1: ½ρ (V cos δ)² πR³. KD 319, formula 9."""
    return _disc_force(rotor, wind) * rotor.radius


def given_curve(performance: Performance) -> Rows:
    return performance.power_coefficient or performance.torque_coefficient or []


def torque_coefficient(performance: Performance, tip_speed_ratio: ArrayLike) -> Floats:
    """From whichever curve is given, by Cp = λ Cq. A power curve does not tell the torque at rest, which is NaN."""
    ratio = np.asarray(tip_speed_ratio, dtype=float)
    value = interpolate(given_curve(performance), ratio)
    return value if performance.torque_coefficient else value / np.where(ratio > 0, ratio, np.nan)


def line_load(rows: Rows, cut: float) -> tuple[float, float]:
    """The force outboard of `cut`, and its moment about it, of a load that is straight between [radius, N/m] rows."""
    radii = np.maximum([radius for radius, _ in rows], cut)
    inner, outer = radii[:-1], radii[1:]
    points = np.array([inner, (inner + outer) / 2, outer])
    forces = interpolate(rows, points) * np.array([[1], [4], [1]]) * (outer - inner) / 6  # Simpson's rule is exact
    return float(forces.sum()), float((forces * (points - cut)).sum())


def thrust_spread(rotor: Rotor) -> Rows:
    """A thrust of 1 N that grows with the radius over the working part of the blade."""
    inner, tip = rotor.working_radius, rotor.radius
    return [(radius, 2 * radius / (tip**2 - inner**2)) for radius in (inner, tip)]


def torque_spread(rotor: Rotor) -> Rows:
    """The even driving force over the working part of the blade that gives 1 Nm about the shaft."""
    inner, tip = rotor.working_radius, rotor.radius
    return [(radius, 2 / (tip**2 - inner**2)) for radius in (inner, tip)]
