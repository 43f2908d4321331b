"""Weight and inertial loads on a rigid blade that turns and yaws.

Blade axes: z along the blade to its tip, x downwind, y against the blade's motion. The rotor turns about +x, and the
azimuth is 0 with the blade up. Yaw is positive about the upward vertical, which passes through the rotor's centre.
Loads are (6, n) arrays of Fx, Fy, Fz, Mx, My, Mz in SI: what the blade outboard of a cut exerts on the rest.
"""

import math

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.loads import turn
from bladefatigue.rotor.blocks import Yaw
from bladefatigue.rotor.mass import GRAVITY, Outboard

_SHAFT, _SPAN = np.array([1.0, 0.0, 0.0]), np.array([0.0, 0.0, 1.0])


def _upward(azimuth: Floats) -> Floats:
    return np.column_stack([np.zeros_like(azimuth), np.sin(azimuth), np.cos(azimuth)])


def _at_cut(force: Floats, moment_about_centre: Floats, cut: float) -> Floats:
    return np.vstack([force.T, (moment_about_centre - np.cross(cut * _SPAN, force)).T])


def weight_loads(blade: Outboard, azimuth: Floats) -> Floats:
    gravity = -GRAVITY * _upward(azimuth)
    return _at_cut(blade.mass * gravity, np.cross(blade.first_moment * _SPAN, gravity), blade.cut)


def inertial_loads(
    blade: Outboard, azimuth: Floats, rotor_speed: float, yaw_rate: Floats, yaw_acceleration: Floats
) -> Floats:
    """Centrifugal and gyroscopic loads, from the theorems of linear and angular momentum.

    With the angular velocity w, the inertia tensor T about the rotor's centre and S the first moment of mass,
    the blade needs the moment T w' + w × T w and the force w' × S + w × (w × S). It exerts the opposite.
    """
    upward = _upward(azimuth)
    spin = rotor_speed * _SHAFT + yaw_rate[:, None] * upward
    spin_change = yaw_acceleration[:, None] * upward + rotor_speed * yaw_rate[:, None] * np.cross(upward, _SHAFT)
    tensor, first_moment = blade.tensor(), blade.first_moment * _SPAN
    moment = spin_change @ tensor + np.cross(spin, spin @ tensor)
    force = np.cross(spin_change, first_moment) + np.cross(spin, np.cross(spin, first_moment))
    return -_at_cut(force, moment, blade.cut)


def gyroscopic_loads(
    blade: Outboard, azimuth: Floats, rotor_speed: float, yaw_rate: Floats, yaw_acceleration: Floats
) -> Floats:
    """What yawing adds to the inertial loads."""
    still = np.zeros(1)
    centrifugal = inertial_loads(blade, still, rotor_speed, still, still)
    return inertial_loads(blade, azimuth, rotor_speed, yaw_rate, yaw_acceleration) - centrifugal


def peak_gyroscopic_moment(inertia: float, rotor_speed: float, yaw_rate: float) -> float:
    """2 I ω Ω: the flapwise moment of a slender, rigid blade when it is vertical."""
    return 2 * inertia * rotor_speed * yaw_rate


def yaw_frequency(yaw: Yaw) -> float:
    """The angular frequency of the yaw angle's swing, in rad/s. It is 0 for steady yaw."""
    return yaw.rate / math.radians(yaw.amplitude) if yaw.amplitude else 0.0


def yaw_motion(peak_rate: float, frequency: float, phase: Floats) -> tuple[Floats, Floats]:
    """The rate and the acceleration of a yaw angle that goes as sin(phase)."""
    return peak_rate * np.cos(phase), -peak_rate * frequency * np.sin(phase)


def in_section_axes(loads: Floats, angle_degrees: float) -> Floats:
    """Loads in axes whose y lies along a chord that is turned towards feather (leading edge upwind) by the angle."""
    angle = math.radians(angle_degrees)
    return np.array([*turn(loads[0], loads[1], angle), loads[2], *turn(loads[3], loads[4], angle), loads[5]])
