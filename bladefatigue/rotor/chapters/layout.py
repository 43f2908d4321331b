"""The blade's geometry, station by station: chapter 3 of Kragten's KD 484 and KD 319."""

import math

import numpy as np

from bladefatigue.rotor.aerodynamics import inflow_angle, lift_times_chord
from bladefatigue.rotor.blocks import Layout, Station
from bladefatigue.rotor.chapters.steps import write_rotor
from bladefatigue.rotor.fields import interpolate
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.mass import blade_angle
from bladefatigue.rotor.sheet import Chapter, Column, Panel, Trace

AIR_VISCOSITY = 15e-6  # m2/s, kinematic
UNLOADED_OVER_DESIGN_RATIO = 1.6

_COLUMNS = [
    Column("name", "Station"),
    Column("radius", "r", "m", 3),
    Column("local_speed_ratio", "lambda_r", "", 3),
    Column("inflow_angle_deg", "phi", "deg", 1),
    Column("chord", "c", "m", 4),
    Column("lift_coefficient", "Cl", "", 2),
    Column("reynolds", "Re", "1e5", 2),
    Column("chart_reynolds", "Chart's Re", "1e5", 1),
    Column("angle_of_attack_deg", "alpha", "deg", 1),
    Column("blade_angle_deg", "beta", "deg", 1),
]
_BUILT_COLUMNS = [
    Column("name", "Station"),
    Column("blade_angle_deg", "beta", "deg", 1),
    Column("angle_of_attack_deg", "alpha", "deg", 1),
    Column("lift_coefficient", "Cl", "", 2),
    Column("drag_to_lift", "Cd/Cl", "", 3),
]


def _known(value: float | None) -> float:
    return math.nan if value is None else value


def _design(rotor: Rotor, layout: Layout, station: Station) -> tuple[float, ...]:
    ratio = layout.tip_speed_ratio * station.radius / rotor.radius
    inflow = float(inflow_angle(ratio))
    product = float(lift_times_chord(station.radius, inflow, rotor.blades))
    if station.lift_coefficient:
        chord = product / station.lift_coefficient
    else:
        chords = rotor.need(rotor.blade.chord, "blade.chord", "stations without a 'lift_coefficient'")
        chord = float(interpolate(chords, station.radius))
    reynolds = layout.wind * chord / AIR_VISCOSITY * math.sqrt(ratio**2 + 4 / 9)
    attack, chart = _known(station.angle_of_attack), _known(station.chart_reynolds)
    return station.radius, ratio, inflow, chord, product / chord, reynolds, chart, attack, inflow - attack


def _write_as_built(chapter: Chapter, rotor: Rotor, layout: Layout) -> None:
    rows = []
    for (name, station), designed in zip(layout.stations.items(), chapter.values["stations"], strict=True):
        angle = blade_angle(rotor, station.radius)
        charted = _known(station.built_lift_coefficient), _known(station.built_drag_to_lift)
        rows.append((name, angle, designed["inflow_angle_deg"] - angle, *charted))
    chapter.say("As built: beta is the blade's angle and alpha = phi - beta. Cl and Cd/Cl are read off the chart.")
    chapter.table("as_built", _BUILT_COLUMNS, rows)


def _write_best_point(chapter: Chapter, rotor: Rotor, layout: Layout, ideal: float) -> None:
    chapter.given("Power coefficient of a whole blade", "Cp_th", ideal)
    length = chapter.given("Effective blade length", "k", rotor.radius - rotor.working_radius, "m")
    best = ideal * (2 * rotor.radius * length - length**2) / rotor.radius**2
    ratio = layout.tip_speed_ratio
    chapter.derive("Highest power coefficient", "Cp = Cp_th * (2*R*k - k^2) / R^2", best, key="power_coefficient")
    chapter.derive("Torque coefficient there", "Cq = Cp / lambda_d", best / ratio, key="torque_coefficient")
    equation = f"lambda_u = {UNLOADED_OVER_DESIGN_RATIO} * lambda_d"
    unloaded = UNLOADED_OVER_DESIGN_RATIO * ratio
    chapter.derive("Tip-speed ratio without load", equation, unloaded, key="unloaded_tip_speed_ratio")


def _plot(chapter: Chapter) -> list[Panel]:
    order = np.argsort([station["radius"] for station in chapter.values["stations"]])

    def trace(label: str, key: str, table: str = "stations") -> Trace:
        radii = [chapter.values["stations"][index]["radius"] for index in order]
        return Trace(label, radii, [chapter.values[table][index][key] for index in order], "marked")

    angles = [trace("inflow", "inflow_angle_deg"), trace("blade, in theory", "blade_angle_deg")]
    lifts = [trace("needed", "lift_coefficient")]
    if "as_built" in chapter.values:
        angles.append(trace("blade, as built", "blade_angle_deg", "as_built"))
        lifts.append(trace("as built", "lift_coefficient", "as_built"))
    radius = ("Radius", "m")
    return [
        Panel(radius, ("Angle", "deg"), angles),
        Panel(radius, ("Lift coefficient", ""), lifts),
        Panel(radius, ("Chord", "m"), [trace("", "chord")]),
        Panel(radius, ("Reynolds number", "1e5"), [trace("", "reynolds")]),
    ]


def layout_chapter(rotor: Rotor, layout: Layout) -> Chapter:
    chapter = Chapter("Blade layout")
    write_rotor(chapter, rotor)
    chapter.given("Design tip-speed ratio", "lambda_d", layout.tip_speed_ratio)
    chapter.given("Wind speed for Reynolds numbers", "V", layout.wind, "m/s")
    chapter.given("Kinematic viscosity of air", "nu", AIR_VISCOSITY, "m2/s")
    chapter.heading("At each station")
    chapter.rule("Local speed ratio", "lambda_r = lambda_d * r / R")
    chapter.rule("Inflow angle", "phi = 2/3 * arctan(1 / lambda_r)")
    chapter.rule("Lift coefficient or chord", "Cl * c = 8*pi * r * (1 - cos(phi)) / B")
    chapter.rule("Reynolds number", "Re = V * c / nu * sqrt(lambda_r^2 + 4/9)")
    chapter.rule("Blade angle", "beta = phi - alpha, with alpha from the airfoil's chart")
    rows = [(name, *_design(rotor, layout, station)) for name, station in layout.stations.items()]
    chapter.table("stations", _COLUMNS, rows)
    if rotor.blade.angle:
        _write_as_built(chapter, rotor, layout)
    if layout.ideal_power_coefficient:
        _write_best_point(chapter, rotor, layout, layout.ideal_power_coefficient)
    chapter.plots["layout"] = _plot(chapter)
    return chapter
