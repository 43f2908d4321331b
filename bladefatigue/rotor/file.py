"""The rotor file as a whole, and the rules that hold between its blocks."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import Field, PrivateAttr

from bladefatigue.common.errors import InputError
from bladefatigue.common.schema import Angle, Density, Length, Model, Number, Whole, validate
from bladefatigue.common.yamlfile import Keys, Place, read_yaml
from bladefatigue.rotor import blocks
from bladefatigue.rotor.fields import IN_ORDER, Radius, Rows, Wind, interpolate
from bladefatigue.rotor.shapes import Kind, Shape

T = TypeVar("T")

YawCurve = Annotated[list[tuple[Wind, Annotated[Angle, Field(ge=0, lt=90)]]], Field(min_length=2), IN_ORDER]


class Rotor(Model):
    name: str | None = None
    radius: Annotated[Length, Field(ge=0.01, le=100)]
    blades: Annotated[Whole, Field(ge=1, le=200)]
    hub_radius: Radius = 0.0
    air_density: Annotated[Density, Field(ge=0.3, le=2)] = 1.2
    thrust_coefficient: Annotated[Number, Field(gt=0, le=2)] = 8 / 9
    blade: blocks.Blade = Field(default_factory=blocks.Blade)
    safety_system: YawCurve | None = None
    rated: blocks.Rated | None = None
    yaw: blocks.Yaw | None = None
    layout: blocks.Layout | None = None
    start: blocks.Start | None = None
    performance: blocks.Performance | None = None
    connection: blocks.Connection | None = None
    pump: blocks.Pump | None = None
    spots: dict[str, blocks.Spot] = Field(default_factory=dict)
    gyroscopic: blocks.Gyroscopic | None = None

    _place: Place = PrivateAttr()

    @property
    def place(self) -> Place:
        return self._place

    @property
    def root_radius(self) -> float:
        """Where the airfoil begins: at the rotor axis, unless the blade's length is given."""
        return self.radius - (self.blade.length or self.radius)

    @property
    def working_radius(self) -> float:
        """Where the part of the blade begins that takes thrust and gives torque."""
        return self.radius - self.blade.effective_length if self.blade.effective_length else self.root_radius

    def planform(self, purpose: str) -> Rows:
        """Rows of [radius, chord] from the blade's root to its tip."""
        chords = self.need(self.blade.chord, "blade.chord", purpose)
        radii = {self.root_radius, self.radius, *(radius for radius, _ in chords if radius > self.root_radius)}
        return [(radius, float(interpolate(chords, radius))) for radius in sorted(radii)]

    def need(self, value: T | None, key: str, purpose: str) -> T:
        """`value`, which stands under `key` (with dots) and which the file may lack."""
        if not value:
            raise self.place.error(f"'{key}' is missing, and is needed for {purpose}. Add it.")
        return value


def _radii(rotor: Rotor) -> Iterator[tuple[Keys, float | None]]:
    """Every length that cannot pass the tip."""
    blade = rotor.blade
    yield ("blade", "length"), blade.length
    yield ("blade", "effective_length"), blade.effective_length
    yield ("blade", "chord"), max(max(row) for row in blade.chord) if blade.chord else None
    yield ("blade", "angle"), blade.angle[-1][0] if blade.angle else None
    for name, part in blade.parts.items():
        yield ("blade", "parts", name, "between"), part.between[1]
        yield ("blade", "parts", name, "mass_per_length"), part.mass_per_length[-1][0] if part.mass_per_length else None
    for name, station in rotor.layout.stations.items() if rotor.layout else ():
        yield ("layout", "stations", name, "radius"), station.radius
    for key in ("flexible_to", "thrust_radius", "locked_thrust_radius"):
        yield ("connection", key), getattr(rotor.connection, key, None)
    yield ("pump", "stroke"), rotor.pump.stroke if rotor.pump else None
    for keys, shape, _ in _shapes(rotor):
        yield keys, shape.size


def _cuts(rotor: Rotor) -> Iterator[tuple[Keys, float | None]]:
    """Every radius that must have some blade outboard of it."""
    yield ("hub_radius",), rotor.hub_radius
    yield ("gyroscopic", "radius"), rotor.gyroscopic.radius if rotor.gyroscopic else None
    for name, spot in rotor.spots.items():
        yield ("spots", name, "radius"), spot.radius


def _shapes(rotor: Rotor) -> Iterator[tuple[Keys, Shape, tuple[Kind, ...]]]:
    """Every cross-section, with the kinds that fit its use."""
    for name, part in rotor.blade.parts.items():
        if part.section:
            yield ("blade", "parts", name, "section"), part.section, ("strip", "round", "airfoil", "area")
    if rotor.connection:
        yield ("connection", "section"), rotor.connection.section, ("strip", "round")
    if rotor.pump:
        yield ("pump", "piston"), rotor.pump.piston, ("round", "area")
        yield ("pump", "rising_main"), rotor.pump.rising_main, ("round", "area")
    for name, spot in rotor.spots.items():
        yield ("spots", name, "section"), spot.section, ("strip", "round") if spot.bends else ("strip", "round", "area")


def _conflicts(rotor: Rotor) -> Iterator[tuple[Keys, str]]:
    beyond = f"the rotor's radius of {rotor.radius:g} m. Check it: a number without a unit is in metres."
    for keys, length in _radii(rotor):
        if length and length > rotor.radius * (1 + 1e-9):
            yield keys, f"{length:g} m is more than {beyond}"
    for keys, length in _cuts(rotor):
        if length and length >= rotor.radius:
            yield keys, f"{length:g} m is not less than {beyond}"
    for keys, shape, kinds in _shapes(rotor):
        if shape.kind not in kinds:
            yield keys, "this shape does not fit here. Write width and thickness, or diameter (and wall, for a pipe)."
        elif shape.kind == "airfoil" and not rotor.blade.chord:
            yield keys, "an airfoil takes its size from 'blade.chord', which is missing. Add it."
    if rotor.working_radius < rotor.root_radius:
        yield ("blade", "effective_length"), "this is more than the blade's length. Correct one of them."
    if rotor.blade.parts and max(part.between[1] for part in rotor.blade.parts.values()) < 0.95 * rotor.radius:
        yield ("blade", "parts"), "no part reaches the tip. Measure 'between' from the rotor axis, and give every part."
    if rotor.safety_system and rotor.safety_system[0][1]:
        yield ("safety_system",), "the first row must be the wind at which the head starts to turn. Add [wind, 0]."


def read_rotor(path: Path) -> Rotor:
    data, place = read_yaml(path)
    if isinstance(data, dict) and "load_cases" in data:
        raise place.error("this is a job, not a rotor file. Give it to 'bladefatigue run', or name the rotor file.")
    rotor = validate(Rotor, data, place)
    rotor._place = place
    if problems := [f"{place.at(*keys)}: {text}" for keys, text in _conflicts(rotor)]:
        raise InputError(*problems)
    return rotor


def rotor_files(rotor: Rotor) -> tuple[Path, ...]:
    """Every file that the rotor's loads depend on."""
    return (rotor.place.file,)
