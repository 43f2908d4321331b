"""Lines that several chapters share."""

from bladefatigue.common.errors import warning
from bladefatigue.rotor.aerodynamics import blade_thrust, normal_wind, yaw_angle
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.mass import Outboard, outboard
from bladefatigue.rotor.matching import running_speed
from bladefatigue.rotor.shapes import Properties, Shape
from bladefatigue.rotor.sheet import Chapter, Column


def write_rotor(chapter: Chapter, rotor: Rotor) -> None:
    chapter.given("Rotor radius", "R", rotor.radius, "m")
    chapter.given("Number of blades", "B", rotor.blades)


def write_air(chapter: Chapter, rotor: Rotor) -> None:
    chapter.given("Air density", "rho", rotor.air_density, "kg/m3")


def write_speeds(chapter: Chapter, rotor: Rotor, purpose: str) -> tuple[float, float, float]:
    """Writes and returns the rated wind, the rotor's speed in it, and the yaw rate."""
    rated, yaw = rotor.need(rotor.rated, "rated", purpose), rotor.need(rotor.yaw, "yaw", purpose)
    chapter.given("Rated wind speed", "V", rated.wind, "m/s")
    chapter.given("Yaw angle from the safety system", "delta", yaw_angle(rotor, rated.wind), "deg")
    speed = running_speed(rotor, rated.wind)
    if not speed:
        raise rotor.place.at("rated").error(
            "the machine stalls the rotor in the rated wind. Check the machine's curve."
        )
    if rated.tip_speed_ratio:
        chapter.given("Tip-speed ratio", "lambda", rated.tip_speed_ratio)
        chapter.derive("Rotor speed", "omega = lambda * V*cos(delta) / R", speed, "rad/s", "rotor_speed")
    else:
        label = "Rotor speed" if rated.rotor_speed else "Rotor speed at the working point"
        chapter.given(label, "omega", speed, "rad/s", "rotor_speed")
        ratio = speed * rotor.radius / normal_wind(rotor, rated.wind)
        chapter.derive("Tip-speed ratio", "lambda = omega * R / (V*cos(delta))", ratio)
    chapter.given("Highest yaw rate", "Omega", yaw.rate, "rad/s")
    worst = max((wind for wind, _ in rotor.safety_system or []), key=lambda wind: normal_wind(rotor, wind), default=0.0)
    if normal_wind(rotor, worst) > 1.01 * normal_wind(rotor, rated.wind):
        chapter.notes.append(
            warning(
                f"The safety system lets more wind through the rotor at {worst:g} m/s than at the rated "
                f"{rated.wind:g} m/s, so the checks miss the highest load. Make that the rated wind."
            )
        )
    return rated.wind, speed, yaw.rate


def write_thrust(chapter: Chapter, rotor: Rotor, wind: float) -> float:
    write_air(chapter, rotor)
    chapter.given("Thrust coefficient", "Ct", rotor.thrust_coefficient)
    equation = "F = Ct * rho/2 * (V*cos(delta))^2 * pi*R^2 / B"
    return chapter.derive("Thrust on one blade", equation, blade_thrust(rotor, wind), "N", "thrust")


def write_parts(chapter: Chapter, rotor: Rotor, cut: float) -> Outboard:
    """Tabulates the parts outboard of `cut`, and returns them together."""
    whole = outboard(rotor, cut)
    if not whole.mass:
        raise rotor.place.at("blade", "parts").error(
            f"no mass lies outboard of {cut:g} m. Give the parts up to the tip."
        )
    pieces = [(name, outboard(rotor, cut, part)) for name, part in rotor.blade.parts.items()]
    rows = [
        (name, piece.mass, piece.first_moment / piece.mass, piece.inertia)
        for name, piece in ([*pieces, ("together", whole)] if len(pieces) > 1 else pieces)
        if piece.mass
    ]
    columns = [
        Column("part", f"Part outboard of {cut:g} m" if cut else "Part"),
        Column("mass", "Mass", "kg"),
        Column("centre", "Radius of its centre", "m", 3),
        Column("inertia", "Inertia about the shaft", "kg m2"),
    ]
    chapter.table(None, columns, rows)
    return whole


def write_shape(chapter: Chapter, shape: Shape, bends: bool) -> Properties:
    """Writes the dimensions, and from them the section modulus W if the section `bends`, or else its area A."""
    section = shape.properties()
    if shape.width and shape.thickness:
        chapter.given("Width of the strip", "b", shape.width, "mm")
        chapter.given("Thickness of the strip", "h", shape.thickness, "mm")
        modulus, area = "W = b * h^2 / 6", "A = b * h"
    elif shape.diameter:
        chapter.given("Outer diameter", "D", shape.diameter, "mm")
        chapter.given("Inner diameter", "d", shape.bore, "mm")
        modulus, area = "W = pi * (D^4 - d^4) / (32 * D)", "A = pi * (D^2 - d^2) / 4"
    else:
        chapter.given("Area of the section", "A", section.area, "mm2")
        return section
    if bends:
        chapter.derive("Section modulus", modulus, section.flap_modulus, "mm3", "section_modulus")
    else:
        chapter.derive("Area of the section", area, section.area, "mm2")
    return section
