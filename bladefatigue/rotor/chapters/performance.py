"""Power and torque against speed, and the working points: chapter 5 of Kragten's KD 484 and KD 319."""

import math

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import warning
from bladefatigue.rotor import aerodynamics
from bladefatigue.rotor.blocks import Machine, Performance
from bladefatigue.rotor.chapters.steps import write_air
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.matching import electrical_power, machine_torque, working_point
from bladefatigue.rotor.sheet import Chapter, Column, Panel, Trace

_SPEED, _WIND = ("Rotor speed", "rpm"), ("Wind speed", "m/s")
_POINT_COLUMNS = [
    Column("tip_speed_ratio", "lambda", "", 2),
    Column("rotor_speed", "n", "rpm", 1),
    Column("torque", "Q", "Nm", 2),
    Column("power", "P", "W", 1),
]


def _curve(rotor: Rotor, performance: Performance, wind: float, ratios: Floats) -> tuple[Floats, Floats, Floats]:
    """Speed, torque and power at the tip-speed ratios."""
    speed = ratios * aerodynamics.normal_wind(rotor, wind) / rotor.radius
    torque = aerodynamics.torque_coefficient(performance, ratios) * aerodynamics.unit_torque(rotor, wind)
    return speed, torque, np.nan_to_num(torque * speed)


def _write_curves(chapter: Chapter, rotor: Rotor, performance: Performance, ratios: Floats) -> None:
    torque_coefficients = aerodynamics.torque_coefficient(performance, ratios)
    coefficients = np.nan_to_num(ratios * torque_coefficients), torque_coefficients
    rows = [
        (wind, aerodynamics.yaw_angle(rotor, wind), *point)
        for wind in performance.winds
        for point in zip(*coefficients, ratios, *_curve(rotor, performance, wind, ratios), strict=True)
    ]
    columns = [
        Column("wind", "V", "m/s", 1),
        Column("yaw_angle_deg", "delta", "deg", 1),
        Column("power_coefficient", "Cp", "", 3),
        Column("torque_coefficient", "Cq", "", 4),
    ]
    chapter.table("curves", columns + _POINT_COLUMNS, rows)


def _write_working_points(chapter: Chapter, rotor: Rotor, performance: Performance, machine: Machine) -> None:
    chapter.heading("Working points, where the rotor's torque equals the machine's")
    chapter.given("Machine speed over rotor speed", "i", machine.gear_ratio)
    chapter.given("Efficiency of the gearing", "eta", machine.gear_efficiency)
    rows = []
    for wind in performance.winds:
        point = working_point(rotor, performance, machine, wind)
        speed, torque = point.rotor_speed, float(machine_torque(machine, point.rotor_speed))
        ratio = speed * rotor.radius / aerodynamics.normal_wind(rotor, wind)
        rows.append((wind, point.state, ratio, speed, torque, speed * torque, float(electrical_power(machine, speed))))
        if point.state == "off the curve":
            chapter.notes.append(
                warning(
                    f"At {wind:g} m/s the curves of rotor and machine end before they meet. "
                    "Extend them, and check that the speeds have their unit."
                )
            )
    if all(state == "running" and torque == 0 for _, state, _, _, torque, _, _ in rows):
        text = "The machine takes no power in any of the winds. A bare speed is in rad/s: check the curve's units."
        chapter.notes.append(warning(text))
    first = [Column("wind", "V", "m/s", 1), Column("state", "State")]
    chapter.table("working_points", [*first, *_POINT_COLUMNS, Column("electrical_power", "P_el", "W", 1)], rows)


def _plot_curves(chapter: Chapter, rotor: Rotor, performance: Performance, ratios: Floats) -> None:
    fine = np.union1d(ratios, np.linspace(ratios[0], ratios[-1], 200))
    curves = {wind: _curve(rotor, performance, wind, fine) for wind in performance.winds}
    torques = [Trace(f"{wind:g} m/s", speed, torque) for wind, (speed, torque, _) in curves.items()]
    powers = [Trace(f"{wind:g} m/s", speed, power) for wind, (speed, _, power) in curves.items()]
    speed, torque, power = max(curves.values(), key=lambda curve: curve[0][-1])
    best, share = power.argmax(), np.linspace(0, 1.03, 50)
    torques.append(Trace("best power", share * speed[best], share**2 * torque[best], "dashed"))
    powers.append(Trace("best power", share * speed[best], share**3 * power[best], "dashed"))
    if machine := performance.machine:
        first, last = (point.speed / machine.gear_ratio for point in (machine.curve[0], machine.curve[-1]))
        speeds = np.linspace(min(first, speed[-1]), min(last, speed[-1]), 300)
        asked = np.where(speeds >= first, machine_torque(machine, speeds), np.nan)
        points = chapter.values["working_points"]
        met = {key: [point[key] for point in points] for key in points[0]}
        for traces, key, line in ((torques, "torque", asked), (powers, "power", asked * speeds)):
            traces += [
                Trace("machine", speeds, line, "bold"),
                Trace("working points", met["rotor_speed"], met[key], "dots"),
            ]
        outputs = [("at the rotor's shaft", "power"), ("electrical", "electrical_power")]
        chapter.plots["output"] = [
            Panel(_WIND, ("Power", "W"), [Trace(label, met["wind"], met[key], "marked") for label, key in outputs]),
            Panel(_WIND, _SPEED, [Trace("", met["wind"], met["rotor_speed"], "marked")]),
        ]
    coefficient = aerodynamics.torque_coefficient(performance, fine)
    winds = np.linspace(0, 1.5 * max(performance.winds), 200)
    angles = [aerodynamics.yaw_angle(rotor, wind) for wind in winds]
    chapter.plots["performance"] = [
        Panel(_SPEED, ("Power", "W"), powers),
        Panel(_SPEED, ("Torque", "Nm"), torques),
        Panel(
            ("Tip-speed ratio", ""),
            ("Coefficient", ""),
            [Trace("power", fine, fine * coefficient), Trace("torque", fine, coefficient)],
        ),
        Panel(_WIND, ("Yaw angle", "deg"), [Trace("", winds, angles)]),
    ]


def performance_chapter(rotor: Rotor, performance: Performance) -> Chapter:
    chapter = Chapter("Power and torque")
    chapter.given("Rotor radius", "R", rotor.radius, "m")
    write_air(chapter, rotor)
    chapter.heading("At each wind speed V, with the yaw angle delta from the safety system")
    radius, half_disc = rotor.radius, rotor.air_density / 2 * math.pi * rotor.radius**2
    for label, formula, factor, rest in (
        ("Speed in rpm", "n = 30/(pi*R)", 30 / (math.pi * radius), "lambda * V*cos(delta)"),
        ("Torque", "Q = rho/2 * pi*R^3", half_disc * radius, "Cq * (V*cos(delta))^2"),
        ("Power, with Cp = lambda * Cq", "P = rho/2 * pi*R^2", half_disc, "Cp * (V*cos(delta))^3"),
    ):
        chapter.rule(label, f"{formula} * {rest} = {factor:.5g} * {rest}")
    ratios = np.array([ratio for ratio, _ in aerodynamics.given_curve(performance)])
    _write_curves(chapter, rotor, performance, ratios)
    if performance.machine:
        _write_working_points(chapter, rotor, performance, performance.machine)
    _plot_curves(chapter, rotor, performance, ratios)
    return chapter
