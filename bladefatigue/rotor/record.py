"""The rotor as a source of load time series for a job."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, assumption, doubt, warning
from bladefatigue.loads import Record
from bladefatigue.rotor import aerodynamics, dynamics
from bladefatigue.rotor.blocks import BETZ_LIMIT, Yaw
from bladefatigue.rotor.fields import Rows
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.mass import blade_angle, outboard
from bladefatigue.rotor.matching import running_speed, stated_tip_speed_ratio

SAMPLES_PER_CYCLE = 72  # a sampled peak is within 0.1 % of the true one
FEWEST_CYCLES = 150  # so that the residue, counted as half cycles, hardly matters
MOST_CYCLES = 20_000

_IDEALISED = doubt(
    "idealised_loads",
    "Loads from a rotor file are idealised: weight, centrifugal, thrust, torque and gyroscopic loads on a rigid blade "
    "in a steady, uniform wind. They leave out turbulence and gusts, changes of wind and rotor speed, starts and "
    "stops, wind shear, tower shadow, the cyclic air load of a yawed rotor, imbalance, torque ripple, vibration, "
    "the rotor's offset from the yaw axis and the blade's bending. Most of these add damage, so the real life "
    "can be far shorter.",
)


def rotor_winds(rotor: Rotor) -> tuple[float, ...]:
    """The wind bins of a load case that names none: every m/s up to 25, or to the safety system's last row."""
    highest = max(25, math.ceil(rotor.safety_system[-1][0]) if rotor.safety_system else 0)
    return tuple(float(wind) for wind in range(1, highest + 1))


def _timing(rotor: Rotor, rotor_speed: float, yaw_frequency: float) -> tuple[Floats, float]:
    """Times that hold whole revolutions and whole yaw swings, and the slightly changed yaw frequency that does so."""
    fastest = max(rotor_speed, yaw_frequency) or 1.0
    cycles = float(FEWEST_CYCLES)
    if rotor_speed and yaw_frequency:
        slowest = min(rotor_speed, yaw_frequency)
        if fastest / slowest > MOST_CYCLES:
            raise rotor.place.at("yaw").error(
                f"a revolution and a swing of the head differ in length more than {MOST_CYCLES}-fold. "
                "Check the rate, or remove the amplitude for steady yaw."
            )
        slow_cycles = math.ceil(FEWEST_CYCLES * slowest / fastest)
        cycles = round(slow_cycles * fastest / slowest)
        while math.gcd(cycles, slow_cycles) > 1:  # or the blade would meet the same few phases of the swing
            cycles += 1
        revolutions, swings = (cycles, slow_cycles) if rotor_speed >= yaw_frequency else (slow_cycles, cycles)
        yaw_frequency = rotor_speed * swings / revolutions
        fastest = max(rotor_speed, yaw_frequency)
    return np.linspace(0, 2 * math.pi * cycles / fastest, int(cycles) * SAMPLES_PER_CYCLE + 1), yaw_frequency


def _scaled(rows: Rows, factor: float) -> Rows:
    return [(radius, factor * value) for radius, value in rows]


def _running_air_loads(rotor: Rotor, wind: float, rotor_speed: float) -> tuple[Rows, Rows]:
    """The thrust and the driving force along one blade, in N/m."""
    ratio = rotor_speed * rotor.radius / aerodynamics.normal_wind(rotor, wind)
    coefficient = BETZ_LIMIT / ratio
    if rotor.performance:
        curve = aerodynamics.given_curve(rotor.performance)
        if not curve[0][0] - 1e-9 <= ratio <= curve[-1][0] + 1e-9:
            raise rotor.place.at("rated").error(
                f"the tip-speed ratio of {ratio:.3g} lies outside the curve under 'performance'. Extend the curve."
            )
        coefficient = float(aerodynamics.torque_coefficient(rotor.performance, ratio))
    torque = coefficient * aerodynamics.unit_torque(rotor, wind) / rotor.blades
    thrust = aerodynamics.blade_thrust(rotor, wind)
    return _scaled(aerodynamics.thrust_spread(rotor), thrust), _scaled(aerodynamics.torque_spread(rotor), torque)


def _standing_thrust(rotor: Rotor, wind: float) -> Rows:
    """The drag of the blade square to the wind, in N/m, up to the thrust that the safety system holds."""
    pressure = rotor.blade.drag_coefficient * rotor.air_density / 2 * wind**2
    drag = _scaled(rotor.planform("the wind's force on a rotor at rest"), pressure)
    if not rotor.safety_system or not wind:
        return drag
    most = aerodynamics.blade_thrust(rotor, rotor.safety_system[-1][0])
    return _scaled(drag, min(1.0, most / aerodynamics.line_load(drag, 0.0)[0]))


def _notes(rotor: Rotor, yaw: Yaw, parked: bool, turning: bool) -> Iterator[Note]:
    yield _IDEALISED
    if yaw.rate:
        motion = f"swings by ±{yaw.amplitude:g}° at up to" if yaw.amplitude else "yaws steadily at"
        yield assumption(f"The rotor's head {motion} {yaw.rate:.3g} rad/s, all the time and in every wind.")
    if not turning:
        if not parked:
            yield assumption("In winds in which the machine stalls the rotor, the rotor is taken to be at rest.")
        yield assumption(
            f"A rotor at rest has its blade horizontal, with a drag coefficient of {rotor.blade.drag_coefficient:g}. "
            "The wind on it is steady, so its buffeting adds no damage."
        )
        return
    ratio = stated_tip_speed_ratio(rotor)
    speed = f"a tip-speed ratio of {ratio:.3g}" if ratio else "its working point with the machine"
    yield assumption(
        f"The rotor runs at {speed} in every wind, with a thrust coefficient of {rotor.thrust_coefficient:.3g}."
    )
    if not rotor.performance:
        yield assumption("The rotor file has no 'performance' curve, so the torque is that of Betz's limit.")
    if not rotor.safety_system:
        yield warning("The rotor file has no 'safety_system', so the rotor faces the wind and speeds up without limit.")


def rotor_record(rotor: Rotor, wind: float, sections: Mapping[str, tuple[float, float]], parked: bool) -> Record:
    """One blade's loads at each section, given as (span from the hub radius in m, twist in degrees).

    The record holds whole periods: its last sample repeats its first.
    """
    yaw = rotor.need(rotor.yaw, "yaw", "the gyroscopic loads (write 'yaw: {rate: 0}' for a head that is fixed)")
    rotor_speed = 0.0 if parked or not wind else running_speed(rotor, wind)
    time, frequency = _timing(rotor, rotor_speed, dynamics.yaw_frequency(yaw))
    azimuth = rotor_speed * time if rotor_speed else np.full_like(time, math.pi / 2)
    yawing = dynamics.yaw_motion(yaw.rate, frequency, frequency * time)
    if rotor_speed:
        thrust, driving = _running_air_loads(rotor, wind, rotor_speed)
    else:
        thrust = _standing_thrust(rotor, wind)
        driving = _scaled(thrust, 0.0)
    loads, taken, notes = {}, {}, list(_notes(rotor, yaw, parked, bool(rotor_speed)))
    for name, (span, twist) in sections.items():
        cut = rotor.hub_radius + span
        if not 0 <= cut < rotor.radius:
            raise rotor.place.error(
                f"the section '{name}' at a span of {span:g} m is not on the blade. A span is measured from "
                f"'hub_radius', so the tip is at {rotor.radius - rotor.hub_radius:g} m. Correct the span."
            )
        blade = outboard(rotor, cut)
        downwind, flapwise = aerodynamics.line_load(thrust, cut)
        forward, edgewise = aerodynamics.line_load(driving, cut)
        total = dynamics.weight_loads(blade, azimuth) + dynamics.inertial_loads(blade, azimuth, rotor_speed, *yawing)
        total += np.array([downwind, -forward, 0.0, edgewise, flapwise, 0.0])[:, None]
        loads[name] = dynamics.in_section_axes(total, twist)[None]
        taken[name] = f"idealised rotor loads at {cut:g} m from the rotor axis, turned by a twist of {twist:g}°"
        if rotor.blade.angle and cut >= rotor.root_radius and abs(twist - blade_angle(rotor, cut)) > 2:
            notes.append(
                warning(
                    f"The section '{name}' has a twist of {twist:g}°, but the rotor file's blade angle there is "
                    f"{blade_angle(rotor, cut):.3g}°. The loads are turned by the section's twist."
                )
            )
    return Record(
        time=time,
        duration=float(time[-1]),
        loads=loads,
        channels={},
        mean_wind=wind,
        azimuth=azimuth % (2 * math.pi),
        rotor_speed=np.full_like(time, rotor_speed),
        taken=taken,
        notes=tuple(notes),
    )
