"""The blocks of a rotor file, each with the rules that hold within it. docs/rotor.md explains the keys."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from bladefatigue.common.errors import suggest
from bladefatigue.common.schema import (
    Angle,
    Density,
    Fraction,
    Model,
    NotNegative,
    Number,
    Positive,
    Stress,
    Time,
    one_of,
)
from bladefatigue.rotor.fields import (
    IN_ORDER,
    AngleProfile,
    AngularSpeed,
    ChordProfile,
    Degrees,
    Force,
    Mass,
    MassProfile,
    Moment,
    Power,
    Radius,
    Size,
    Strength,
    Wind,
)
from bladefatigue.rotor.shapes import Shape

BETZ_LIMIT = 16 / 27

# The upper ends of the bands in section 3.2 of the Arrakis module.
STRESS_RAISERS = {"notch": 3.0, "hole": 3.0, "weld": 4.0, "thread": 3.0}

TipSpeedRatio = Annotated[Number, Field(gt=0, le=30)]
Curve = Annotated[list[tuple[NotNegative[Number], NotNegative[Number]]], Field(min_length=2), IN_ORDER]


class Part(Model):
    """A piece of the blade that has mass."""

    between: tuple[Radius, Radius]
    mass: Mass | None = None
    centre: Radius | None = None
    mass_per_length: MassProfile | None = None
    density: Annotated[Density, Field(ge=10)] | None = None
    section: Shape | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        one_of(self, "mass", "mass_per_length", "density")
        inner, outer = self.between
        if inner >= outer:
            raise ValueError("'between' must rise. Write [inner radius, outer radius]")
        if self.density and not self.section:
            raise ValueError("a density needs a 'section'. Add it")
        if self.centre is not None and self.mass is None:
            raise ValueError("'centre' goes with 'mass' only. Remove it")
        if self.centre is not None and abs(self.centre - (inner + outer) / 2) > (outer - inner) / 6 + 1e-12:
            raise ValueError(
                "the centre lies outside the middle third of the part, which no straight taper gives. "
                "Measure it from the rotor axis, or split the part in two"
            )
        return self


class Blade(Model):
    length: Size | None = None
    effective_length: Size | None = None
    chord: ChordProfile | None = None
    angle: AngleProfile | None = None
    drag_coefficient: Positive[Number] = 2.0
    parts: dict[str, Part] = Field(default_factory=dict)


class Rated(Model):
    wind: Wind
    tip_speed_ratio: TipSpeedRatio | None = None
    rotor_speed: Positive[AngularSpeed] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        one_of(self, "tip_speed_ratio", "rotor_speed", optional=True)
        return self


class Yaw(Model):
    """Yawing at a steady `rate`, or to and fro by `amplitude` with `rate` as its peak."""

    rate: Annotated[AngularSpeed, Field(le=20)]
    amplitude: Annotated[Angle, Field(gt=0, le=180)] | None = None


class Station(Model):
    radius: Size
    lift_coefficient: Positive[Number] | None = None
    angle_of_attack: Degrees | None = None
    chart_reynolds: Positive[Number] | None = None
    built_lift_coefficient: Number | None = None
    built_drag_to_lift: Number | None = None


class Layout(Model):
    tip_speed_ratio: TipSpeedRatio
    wind: Wind
    ideal_power_coefficient: Annotated[Number, Field(gt=0, le=BETZ_LIMIT)] | None = None
    stations: Annotated[dict[str, Station], Field(min_length=1)]


class Start(Model):
    torque: Positive[Moment]
    lift_coefficient: Positive[Number] | None = None


class MachinePoint(Model):
    speed: AngularSpeed
    power: Power | None = None
    torque: Moment | None = None
    electrical_power: Power | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        one_of(self, "power", "torque")
        if (self.electrical_power or 0) > (self.power or (self.torque or 0) * self.speed):
            raise ValueError("the electrical power is above the power at the shaft. Check both, and the speed's unit")
        if self.power and not self.speed:
            raise ValueError("a shaft at rest takes no power. Give the curve in torque")
        return self


class Machine(Model):
    """The generator or pump that the rotor drives. Its curve is at its own shaft."""

    curve: Annotated[list[MachinePoint], Field(min_length=2)]
    gear_ratio: Positive[Number] = 1.0
    gear_efficiency: Positive[Fraction] = 1.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len({(point.power is None, point.electrical_power is None) for point in self.curve}) > 1:
            raise ValueError("the points of the curve differ in their keys. Give each the same ones")
        speeds = [point.speed for point in self.curve]
        if speeds != sorted(set(speeds)):
            raise ValueError("the speeds of the curve must rise from point to point. Check their order and units")
        return self


class Performance(Model):
    power_coefficient: Curve | None = None
    torque_coefficient: Curve | None = None
    winds: Annotated[list[Wind], Field(min_length=1, max_length=50)]
    machine: Machine | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        one_of(self, "power_coefficient", "torque_coefficient")
        if self.winds != sorted(set(self.winds)):
            raise ValueError("the winds must rise from one to the next. Check their order, and write decimal points")
        powers = self.power_coefficient or [(ratio, ratio * value) for ratio, value in self.torque_coefficient or []]
        for ratio, value in powers:
            if value > (BETZ_LIMIT if ratio else 0):
                raise ValueError(
                    f"a power coefficient of {value:.3g} at a tip-speed ratio of {ratio:g} is more than a rotor can "
                    "have. Write each row as [tip-speed ratio, coefficient]"
                )
        return self


class Connection(Model):
    section: Shape
    E: Strength
    flexible_to: Radius
    allowable_stress: Strength
    allowable_fatigue_stress: Strength
    gyroscopic: Literal["rigid", "flattened"] = "rigid"
    thrust_radius: Radius | None = None
    locked_thrust_radius: Radius | None = None


class Pump(Model):
    head: Size
    stroke: Size
    piston: Shape
    rising_main: Shape
    speed: AngularSpeed
    overshoot: Annotated[Number, Field(ge=1)] = 2.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(shape.kind not in ("round", "area") or shape.wall for shape in (self.piston, self.rising_main)):
            raise ValueError("the piston and the rising main take their inner diameter or their area. Write only that")
        return self


class Level(Model):
    """One level of a load spectrum."""

    stress_range: NotNegative[Stress] | None = None
    wind: Wind | None = None
    speed: AngularSpeed | None = None
    cycles: NotNegative[Number] | None = None
    time: NotNegative[Time] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        one_of(self, "stress_range", "wind", "speed")
        one_of(self, "cycles", "time")
        if self.stress_range is not None and self.time is not None:
            raise ValueError("a stress range has no speed that would turn a time into cycles. Give 'cycles'")
        if self.stress_range and self.stress_range < 1e3:
            raise ValueError(f"a stress range of {self.stress_range:g} Pa is next to none. Write its unit: 30 MPa")
        return self


class Spectrum(Model):
    """The S-N line passes through the admissible range at `reference_cycles`, with the exponent `m`."""

    reference_cycles: Positive[Number]
    m: Annotated[Number, Field(ge=1, le=50)]
    levels: Annotated[list[Level], Field(min_length=1)]


def _named_raiser(written: Any) -> Any:
    if not isinstance(written, str) or not written.isalpha():
        return written
    if written.lower() not in STRESS_RAISERS:
        raise ValueError(f"'{written}' is neither a number nor a known detail. {suggest(written, STRESS_RAISERS)}")
    return STRESS_RAISERS[written.lower()]


class Spot(Model):
    load: Literal["blade", "pump_rod"] | None = None
    force_range: Force | None = None
    moment_range: Positive[Moment] | None = None
    radius: Radius | None = None
    section: Shape
    detail: Literal["plain", "weld", "cut_thread", "notch", "rolled_thread"] | None = None
    admissible_range: Strength | None = None
    stress_raiser: Annotated[Number, Field(ge=1), BeforeValidator(_named_raiser)] = 1.0
    size_factor: Positive[Fraction] | None = None
    surface_factor: Positive[Fraction] | None = None
    spectrum: Spectrum | None = None

    @property
    def bends(self) -> bool:
        return self.load == "blade" or self.moment_range is not None

    @model_validator(mode="after")
    def _check(self) -> Self:
        one_of(self, "load", "force_range", "moment_range")
        one_of(self, "detail", "admissible_range")
        if self.radius is not None and self.load != "blade":
            raise ValueError("'radius' goes with 'load: blade' only. Remove it")
        if self.size_factor and not self.bends:
            raise ValueError("the size factor holds for bending, and this spot is in tension. Remove it")
        for level in self.spectrum.levels if self.spectrum else []:
            if (level.wind and self.load != "blade") or (level.speed is not None and self.load != "pump_rod"):
                raise ValueError(
                    "a level's 'wind' goes with 'load: blade', and its 'speed' with 'load: pump_rod'. "
                    "Otherwise give its 'stress_range'"
                )
        return self


class Gyroscopic(Model):
    radius: Radius
