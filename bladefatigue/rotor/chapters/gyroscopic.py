"""Gyroscopic moments and stress in a yawing rotor's blade, round a revolution and over the sweeps."""

import math

import numpy as np

from bladefatigue.common.errors import assumption
from bladefatigue.rotor.blocks import Gyroscopic
from bladefatigue.rotor.chapters.steps import write_parts, write_rotor, write_speeds
from bladefatigue.rotor.dynamics import peak_gyroscopic_moment
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.mass import TYPICAL_RADIUS
from bladefatigue.rotor.sheet import Chapter, Column, Panel, Trace
from bladefatigue.rotor.sweeps import AZIMUTHS, Case, Sweep, case_at, sweeps

_COLUMNS = [
    Column("edgewise_moment", "Edgewise", "Nm"),
    Column("flapwise_moment", "Flapwise", "Nm"),
    Column("twisting_moment", "Twisting", "Nm"),
    Column("stress", "Stress", "MPa"),
]
_AZIMUTH = ("Azimuth from blade up", "deg")


def _write_revolution(chapter: Chapter, case: Case) -> list[Panel]:
    chapter.heading("Round a revolution, at the highest yaw rate. The azimuth psi is 0 with the blade up.")
    chapter.say("The moments are those of the angular-momentum theorem with the blade's whole inertia tensor.")
    chapter.say("For a slender blade, with Omega' for the yaw acceleration, they come down to:")
    chapter.rule("In the plane of rotation", "M_x = I_r * Omega^2 * sin(psi) * cos(psi)")
    chapter.rule("Out of that plane", "M_y = -I_r * (2 * omega * Omega * cos(psi) + Omega' * sin(psi))")
    chapter.rule("Edgewise", "M_e = M_x * cos(beta) - M_y * sin(beta)")
    chapter.rule("Flapwise", "M_f = M_x * sin(beta) + M_y * cos(beta)")
    chapter.rule("Stress", "s = |M_f| / W_f + |M_e| / W_e, or the resultant over W in a round section")
    moments = case.moments(np.radians(AZIMUTHS), np.zeros_like(AZIMUTHS))
    stress = case.stress(moments)
    rows = np.vstack([AZIMUTHS, moments, stress]).T[:-1:10]
    chapter.table("revolution", [Column("azimuth_deg", "psi", "deg", 0), *_COLUMNS], rows.tolist())
    names = [column.heading.lower() for column in _COLUMNS[:3]]
    stresses = [Trace("at the highest yaw rate", AZIMUTHS, stress)]
    if case.yaw_frequency:
        stresses.append(Trace("worst of a swing", AZIMUTHS, case.envelope()[3], "dashed"))
    return [
        Panel(
            _AZIMUTH, ("Moment", "Nm"), [Trace(name, AZIMUTHS, row) for name, row in zip(names, moments, strict=True)]
        ),
        Panel(_AZIMUTH, ("Stress", "MPa"), stresses),
    ]


def _write_sweep(chapter: Chapter, key: str, sweep: Sweep, shown: int) -> Panel:
    """Tabulates the peaks, and plots column `shown` of them."""
    peaks = np.array([sweep.case(value).envelope().max(axis=1) for value in sweep.values])
    first = Column("value", sweep.label, sweep.unit, 0 if key == "blades" else None)
    chapter.table(key, [first, *_COLUMNS], np.column_stack([sweep.values, peaks]).tolist())
    found = {"points": chapter.values.pop(key)}
    quantity = ("Peak stress", "MPa") if shown == 3 else ("Peak flapwise moment", "Nm")
    if key != "radius":
        exponent = math.log(peaks[-1, shown] / peaks[0, shown]) / math.log(sweep.values[-1] / sweep.values[0])
        found["exponent"] = exponent
        chapter.say(f"The {quantity[0].lower()} goes as the {sweep.label.lower()} to the power {exponent:.2f}.")
    chapter.values.setdefault("sweeps", {})[key] = found
    return Panel((sweep.label, sweep.unit), quantity, [Trace("", sweep.values, peaks[:, shown], "marked")])


def gyroscopic_chapter(rotor: Rotor, gyroscopic: Gyroscopic) -> Chapter:
    chapter, purpose = Chapter("Gyroscopic moments and stress"), "the gyroscopic moments"
    write_rotor(chapter, rotor)
    wind, speed, yaw_rate = write_speeds(chapter, rotor, purpose)
    yaw = rotor.need(rotor.yaw, "yaw", purpose)
    if not yaw_rate:
        raise rotor.place.at("yaw", "rate").error("without yaw there is no gyroscopic moment. Give a rate above 0.")
    case = case_at(rotor, gyroscopic.radius, wind, yaw)
    if yaw.amplitude:
        chapter.given("Yaw amplitude", "phi_0", yaw.amplitude, "deg")
        chapter.derive(
            "Angular frequency of the swing", "omega_1 = Omega / (phi_0*pi/180)", case.yaw_frequency, "rad/s"
        )
        chapter.derive("Highest yaw acceleration", "Omega' = Omega * omega_1", yaw_rate * case.yaw_frequency, "rad/s2")
    chapter.given("Radius of the section", "r", gyroscopic.radius, "m")
    chapter.given("Blade angle there", "beta", case.angle, "deg")
    if not rotor.blade.angle:
        chapter.notes.append(assumption("'blade.angle' is not given, so the chord lies in the plane of rotation."))
    blade = write_parts(chapter, rotor, gyroscopic.radius)
    chapter.given("Mass outboard of the section", "m", blade.mass, "kg")
    chapter.given("Radius of its centre", "r_c", blade.first_moment / blade.mass, "m")
    chapter.given("Its inertia about the shaft", "I", blade.inertia, "kg m2")
    chapter.derive("Inertia that bends the section", "I_r = I - r * m * r_c", blade.bending_inertia, "kg m2", "inertia")
    vertical = peak_gyroscopic_moment(blade.bending_inertia, speed, yaw_rate)
    chapter.derive("Moment with the blade vertical", "M = 2 * I_r * omega * Omega", vertical, "Nm", "vertical_moment")
    if case.carriers:
        flap, edge, _ = max(case.carriers)
        chapter.given("Flapwise section modulus", "W_f", flap, "mm3")
        chapter.given("Edgewise section modulus", "W_e", edge, "mm3")
    else:
        chapter.notes.append(
            assumption(
                f"No part has a section's shape at {gyroscopic.radius:g} m, so the gyroscopic stress is not given."
            )
        )
    chapter.plots["gyroscopic"] = _write_revolution(chapter, case)
    _, flapwise, _, stress = case.envelope().max(axis=1)
    chapter.given("Peak flapwise moment at any time", "M_f", flapwise, "Nm", "peak_flapwise_moment")
    chapter.values["peak_stress"] = stress
    if case.carriers:
        chapter.given("Peak stress at any time", "s", stress, "MPa")
    chapter.heading("Sweeps: the peaks over a revolution and a swing")
    chapter.say(
        "The yaw amplitude changes at the same frequency of the swing, and the yaw rate at the same amplitude. In the "
        "four design sweeps the blade is made over: its radius follows from P = 0.2 * D^2 * V^3, and all its "
        f"sections grow and turn as the optimum chord and inflow angle do at {TYPICAL_RADIUS} R."
    )
    chapter.plots["gyroscopic_sweeps"] = [
        _write_sweep(chapter, key, sweep, 3 if case.carriers else 1)
        for key, sweep in sweeps(rotor, gyroscopic.radius, wind, yaw).items()
    ]
    return chapter
