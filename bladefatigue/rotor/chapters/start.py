"""Starting torque and starting wind speed: formulas 6 and 7 of Kragten's KD 484 and KD 319."""

import math

from bladefatigue.rotor.aerodynamics import line_load
from bladefatigue.rotor.blocks import Start
from bladefatigue.rotor.chapters.steps import write_air, write_rotor
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.sheet import Chapter


def _write_estimate(chapter: Chapter, rotor: Rotor, lift_coefficient: float) -> float:
    chords = rotor.planform("the starting torque")
    length = rotor.need(rotor.blade.length, "blade.length", "the starting torque")
    _, area_moment = line_load(chords, 0.0)
    chapter.given("Blade length", "k", length, "m")
    label = "Chord" if len({chord for _, chord in chords}) == 1 else "Mean chord, weighted by radius"
    chapter.given(label, "c", area_moment / (length * (rotor.radius - length / 2)), "m")
    chapter.given("Lift coefficient of the blade at rest", "Cl", lift_coefficient)
    estimate = 0.75 * rotor.blades * lift_coefficient * area_moment / (math.pi * rotor.radius**3)
    equation = "Cq = 0.75 * B * (R - k/2) * Cl * c * k / (pi*R^3)"
    return chapter.derive("Torque coefficient at rest", equation, estimate, key="estimated_torque_coefficient")


def start_chapter(rotor: Rotor, start: Start) -> Chapter:
    chapter = Chapter("Starting")
    write_rotor(chapter, rotor)
    write_air(chapter, rotor)
    coefficient = _write_estimate(chapter, rotor, start.lift_coefficient) if start.lift_coefficient else None
    curve = rotor.performance.torque_coefficient if rotor.performance else None
    if curve and curve[0][0] == 0 and curve[0][1]:
        coefficient = chapter.given("The torque curve's value at rest, used", "Cq", curve[0][1])
    coefficient = rotor.need(coefficient, "start.lift_coefficient", "the starting torque")
    chapter.values["torque_coefficient"] = coefficient
    chapter.given("Torque that holds the shaft at rest", "Q_s", start.torque, "Nm")
    wind = math.sqrt(start.torque / (coefficient * rotor.air_density / 2 * math.pi * rotor.radius**3))
    chapter.derive("Starting wind speed", "V = sqrt(Q_s / (Cq * rho/2 * pi*R^3))", wind, "m/s", "wind")
    return chapter
