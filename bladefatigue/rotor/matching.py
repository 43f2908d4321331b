"""How fast the rotor runs: at a stated tip-speed ratio, or where its torque meets that of the machine it drives."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bladefatigue.common.arrays import Floats
from bladefatigue.rotor.aerodynamics import given_curve, normal_wind, torque_coefficient, unit_torque
from bladefatigue.rotor.blocks import Machine, Performance
from bladefatigue.rotor.fields import interpolate
from bladefatigue.rotor.file import Rotor

HIGHEST_TIP_SPEED_RATIO = 30


@dataclass(frozen=True)
class WorkingPoint:
    """`stalled`: the machine asks more torque than the rotor has. `off the curve`: the curves end before they meet."""

    state: Literal["running", "stalled", "off the curve"]
    rotor_speed: float = np.nan


def machine_torque(machine: Machine, rotor_speed: ArrayLike) -> Floats:
    """What the machine asks of the rotor's shaft."""
    speed = machine.gear_ratio * np.asarray(rotor_speed, dtype=float)
    value = interpolate([(point.speed, point.power or point.torque or 0.0) for point in machine.curve], speed)
    torque = value if machine.curve[0].power is None else value / np.where(speed > 0, speed, np.nan)
    return torque * machine.gear_ratio / machine.gear_efficiency


def electrical_power(machine: Machine, rotor_speed: ArrayLike) -> Floats:
    """NaN where the curve gives none."""
    rows = [(p.speed, np.nan if p.electrical_power is None else p.electrical_power) for p in machine.curve]
    return interpolate(rows, machine.gear_ratio * np.asarray(rotor_speed))


def working_point(rotor: Rotor, performance: Performance, machine: Machine, wind: float) -> WorkingPoint:
    """The fastest speed at which the torques are equal and a faster rotor would slow down. KD 484, chapter 5."""
    speed_per_ratio = normal_wind(rotor, wind) / rotor.radius

    def surplus(speed: ArrayLike) -> Floats:
        coefficient = torque_coefficient(performance, np.asarray(speed) / speed_per_ratio)
        return coefficient * unit_torque(rotor, wind) - machine_torque(machine, speed)

    rotor_speeds = np.array([ratio * speed_per_ratio for ratio, _ in given_curve(performance)])
    machine_speeds = np.array([point.speed / machine.gear_ratio for point in machine.curve])
    idles_below = not (machine.curve[0].power or machine.curve[0].torque)
    lowest = max(rotor_speeds[0], 0.0 if idles_below else machine_speeds[0], 1e-9)
    highest = min(rotor_speeds[-1], machine_speeds[-1])
    if lowest >= highest:
        return WorkingPoint("off the curve")
    knots = np.concatenate([rotor_speeds, machine_speeds, np.linspace(lowest, highest, 500)])
    speeds = np.unique(knots.clip(lowest, highest))
    driving = np.flatnonzero(surplus(speeds) > 1e-12 * unit_torque(rotor, wind))
    if not driving.size:
        return WorkingPoint("stalled" if lowest <= max(rotor_speeds[0], 1e-9) else "off the curve")
    if driving[-1] == len(speeds) - 1:
        return WorkingPoint("off the curve")
    slow, fast = speeds[driving[-1] : driving[-1] + 2]
    for _ in range(50):
        middle = (slow + fast) / 2
        slow, fast = (middle, fast) if surplus(middle) > 0 else (slow, middle)
    return WorkingPoint("running", float(fast))


def stated_tip_speed_ratio(rotor: Rotor) -> float | None:
    if not rotor.rated or not rotor.rated.rotor_speed:
        return rotor.rated.tip_speed_ratio if rotor.rated else None
    ratio = rotor.rated.rotor_speed * rotor.radius / normal_wind(rotor, rotor.rated.wind)
    if ratio > HIGHEST_TIP_SPEED_RATIO:
        raise rotor.place.at("rated", "rotor_speed").error(
            f"this makes the tips {ratio:.0f} times as fast as the wind. A bare number is in rad/s: write its unit."
        )
    return ratio


def running_speed(rotor: Rotor, wind: float) -> float:
    """The rotor's speed in rad/s for its loads, and 0 where the machine stalls it. A stated speed comes first."""
    if ratio := stated_tip_speed_ratio(rotor):
        return ratio * normal_wind(rotor, wind) / rotor.radius
    if not rotor.performance or not rotor.performance.machine:
        raise rotor.place.at("rated").error(
            "nothing gives the rotor's speed. Add 'rated.tip_speed_ratio', 'rated.rotor_speed' "
            "or 'performance.machine'."
        )
    point = working_point(rotor, rotor.performance, rotor.performance.machine, wind)
    if point.state == "off the curve":
        raise rotor.place.at("performance", "machine").error(
            f"at a wind of {wind:g} m/s the curves of rotor and machine end before they meet, so the rotor's speed is "
            "unknown. Extend them, and check that the speeds have their unit."
        )
    return point.rotor_speed if point.state == "running" else 0.0
