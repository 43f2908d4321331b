"""Strength of the elastic strip between hub and blade: chapter 8 of Kragten's KD 484, chapter 6 of KD 319."""

import math

from bladefatigue.common.errors import assumption, warning
from bladefatigue.rotor.aerodynamics import line_load, thrust_spread
from bladefatigue.rotor.blocks import Connection
from bladefatigue.rotor.chapters.steps import write_parts, write_rotor, write_shape, write_speeds, write_thrust
from bladefatigue.rotor.dynamics import peak_gyroscopic_moment
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.mass import TYPICAL_RADIUS, mass_per_length
from bladefatigue.rotor.shapes import Properties
from bladefatigue.rotor.sheet import Chapter

FLATTENED_FACTOR = 1.2  # in place of the rigid blade's 2: the reports' estimate for a flexible blade


def _write_lever_radius(
    chapter: Chapter, rotor: Rotor, key: str, given: float | None, equation: str, calculated: float
) -> float:
    """The radius at which the thrust acts: as `given` under `key`, or else as calculated."""
    if given is None:
        radius = chapter.derive("Radius at which the thrust acts", equation, calculated, "m")
    else:
        radius = chapter.given("Radius at which the thrust acts, given", equation.split(" = ")[0], given, "m")
    if radius <= rotor.hub_radius:
        raise rotor.place.at("connection", key).error(
            "the thrust must act outboard of 'hub_radius'. Correct one of them."
        )
    if radius < 0.99 * calculated:
        shortfall = 1 - (radius - rotor.hub_radius) / (calculated - rotor.hub_radius)
        chapter.notes.append(
            assumption(
                f"'connection.{key}' is {radius:g} m where the load's centre works out at {calculated:.4g} m, "
                f"which lowers the thrust moment by {100 * shortfall:.1f} %."
            )
        )
    return radius


def _write_relief(
    chapter: Chapter, rotor: Rotor, connection: Connection, section: Properties, thrust: float, lever: float
) -> float:
    """The share of the thrust moment that the strip carries. Centrifugal force on the coned blade carries the rest."""
    length = connection.flexible_to - rotor.hub_radius
    if not 0 < length < lever:
        raise rotor.place.at("connection", "flexible_to").error(
            "the flexible length must end between 'hub_radius' and the radius at which the thrust acts. "
            "Measure it from the rotor axis."
        )
    chapter.heading("Relief by the centrifugal moment")
    chapter.given("Radius at which the strip stops bending", "r3", connection.flexible_to, "m")
    chapter.given("Young's modulus", "E", connection.E, "GPa")
    equation = "I = W * h/2" if connection.section.kind == "strip" else "I = W * D/2"
    chapter.derive("Second moment of area", equation, section.flap_inertia, "mm4")
    elastic = math.degrees(thrust * length * (lever - length / 2) / (connection.E * section.flap_inertia))
    equation = "phi = 180/pi * F * (r3 - r2) * (r1 - (r2 + r3)/2) / (E * I)"
    chapter.derive("Cone angle if only the strip resisted", equation, elastic, "deg", "elastic_angle_deg")
    mass = mass_per_length(rotor, TYPICAL_RADIUS * rotor.radius)
    mass = rotor.need(mass, "blade.parts", f"the blade's mass per length at {TYPICAL_RADIUS} of the radius")
    chapter.given(f"Blade mass per length at {TYPICAL_RADIUS} R", "mu", mass, "kg/m")
    air = rotor.thrust_coefficient * rotor.air_density * math.pi * rotor.radius**2
    hinged = math.degrees(math.asin(min(1.0, air / (rotor.blades * mass * chapter.symbols["lambda"] ** 2))))
    equation = "eps = arcsin(min(1, Ct * rho * pi*R^2 / (B * mu * lambda^2)))"
    chapter.derive("Cone angle if the blade were hinged", equation, hinged, "deg", "hinged_angle_deg")
    share = chapter.derive("Share that the strip carries", "f = eps / (phi + eps)", hinged / (elastic + hinged))
    chapter.derive("Real cone angle", "eps_r = f * phi", share * elastic, "deg", "cone_angle_deg")
    return share


def _write_gyroscopic(
    chapter: Chapter, rotor: Rotor, connection: Connection, speed: float, yaw_rate: float
) -> tuple[float, float]:
    """The peak gyroscopic moment that is used, and that of a rigid blade."""
    chapter.heading("Gyroscopic moment")
    inertia = write_parts(chapter, rotor, 0.0).inertia
    chapter.given("Inertia of one blade", "I_b", inertia, "kg m2", "blade_inertia")
    rigid = moment = peak_gyroscopic_moment(inertia, speed, yaw_rate)
    chapter.derive("Peak moment, rigid blade", "M_g = 2 * I_b * omega * Omega", rigid, "Nm", "gyroscopic_moment")
    if connection.gyroscopic == "flattened":
        moment = rigid * FLATTENED_FACTOR / 2
        equation = f"M_g = {FLATTENED_FACTOR} * I_b * omega * Omega"
        chapter.derive("Peak moment, flattened estimate, used", equation, moment, "Nm", "gyroscopic_moment")
    return moment, rigid


def _write_verdict(chapter: Chapter, connection: Connection, steady: float, swing: float, rigid_swing: float) -> None:
    def allowable(amplitude: float) -> float:
        return connection.allowable_fatigue_stress if amplitude > steady else connection.allowable_stress

    chapter.heading("Check of the running rotor")
    highest = chapter.derive("Highest stress", "s_max = s_r + s_g", steady + swing, "MPa", "highest_stress")
    chapter.derive("Lowest stress", "s_min = s_r - s_g", steady - swing, "MPa", "lowest_stress")
    chapter.values["reverses"] = swing > steady
    if swing > steady:
        chapter.say("The stress reverses in every revolution, so it must meet the fatigue allowable.")
    else:
        chapter.say("The stress does not reverse, so by this method the fatigue allowable does not apply.")
    chapter.given("Allowable stress", "s_all", allowable(swing), "MPa", "allowable_stress")
    margin = chapter.derive("Safety margin", "S = s_all / s_max", allowable(swing) / highest, key="margin")
    if margin >= 1 and steady + rigid_swing > allowable(rigid_swing):
        chapter.notes.append(
            warning(
                "The connection passes only with the flattened gyroscopic moment, which is an estimate without a "
                f"derivation. A rigid blade gives {(steady + rigid_swing) / 1e6:.0f} MPa against "
                f"{allowable(rigid_swing) / 1e6:.0f} MPa."
            )
        )


def _write_locked(chapter: Chapter, rotor: Rotor, connection: Connection, modulus: float, thrust: float) -> None:
    chapter.heading("Locked rotor: the same thrust, spread evenly, without relief or gyroscopic moment")
    if not rotor.safety_system:
        chapter.notes.append(
            warning(
                "The check of the locked rotor counts on a safety system that holds the thrust at its rated value, "
                "and the file has no 'safety_system'. A storm can load the blade far more."
            )
        )
    length = chapter.given("Blade length", "k", rotor.radius - rotor.root_radius, "m")
    given, middle = connection.locked_thrust_radius, rotor.radius - length / 2
    radius = _write_lever_radius(chapter, rotor, "locked_thrust_radius", given, "r4 = R - k/2", middle)
    moment = chapter.derive("Thrust moment", "M_l = F * (r4 - r2)", thrust * (radius - rotor.hub_radius), "Nm")
    stress = chapter.derive("Stress", "s_l = M_l / W", moment / modulus, "MPa", "locked_stress")
    chapter.given("Allowable stress", "s_all", connection.allowable_stress, "MPa")
    chapter.derive("Safety margin", "S_l = s_all / s_l", connection.allowable_stress / stress, key="locked_margin")
    travel = rotor.radius * math.radians(chapter.symbols["phi"]) * stress / chapter.symbols["s_t"]
    equation = "u = R * phi*pi/180 * s_l / s_t"
    chapter.derive("Tip travel from the strip's bending", equation, travel, "m", "locked_tip_travel")


def connection_chapter(rotor: Rotor, connection: Connection) -> Chapter:
    chapter = Chapter("Blade connection")
    write_rotor(chapter, rotor)
    wind, speed, yaw_rate = write_speeds(chapter, rotor, "the check of the connection")
    chapter.heading("Thrust")
    thrust = write_thrust(chapter, rotor, wind)
    if connection.thrust_radius is None:
        chapter.given("Radius at which the thrust begins", "a", rotor.working_radius, "m")
    equation, centre = "r1 = 2/3 * (R^3 - a^3) / (R^2 - a^2)", line_load(thrust_spread(rotor), 0.0)[1]
    radius = _write_lever_radius(chapter, rotor, "thrust_radius", connection.thrust_radius, equation, centre)
    lever = radius - chapter.given("Radius of the hub's edge", "r2", rotor.hub_radius, "m")
    moment = chapter.derive(
        "Thrust moment at the hub's edge", "M_t = F * (r1 - r2)", thrust * lever, "Nm", "thrust_moment"
    )
    section = write_shape(chapter, connection.section, bends=True)
    modulus = section.flap_modulus
    unrelieved = chapter.derive("Stress from thrust", "s_t = M_t / W", moment / modulus, "MPa", "thrust_stress")
    share = _write_relief(chapter, rotor, connection, section, thrust, lever)
    steady = chapter.derive("Relieved stress", "s_r = f * s_t", share * unrelieved, "MPa", "relieved_stress")
    used, rigid = _write_gyroscopic(chapter, rotor, connection, speed, yaw_rate)
    swing = chapter.derive("Stress amplitude", "s_g = M_g / W", used / modulus, "MPa", "gyroscopic_stress_amplitude")
    _write_verdict(chapter, connection, steady, swing, rigid / modulus)
    _write_locked(chapter, rotor, connection, modulus, thrust)
    running, locked = chapter.values["margin"], chapter.values["locked_margin"]
    chapter.values["passes"] = min(running, locked) >= 1
    chapter.heading(
        f"The connection {'passes' if chapter.values['passes'] else 'FAILS'}: "
        f"margin {running:.2f} running and {locked:.2f} locked, where 1 is the least that passes."
    )
    return chapter
