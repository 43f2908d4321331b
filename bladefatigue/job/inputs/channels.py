"""The keys by which a job chooses and names the channels of its load files."""

import re
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from bladefatigue.common.schema import Model
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.loads.lookup import factor_of
from bladefatigue.loads.point import COMPONENTS, Frame, NamedChannel

_USUAL_UNITS = {
    "force": "N, kN or MN",
    "moment": "Nm, kNm, MNm or Nmm",
    "angle": "deg or rad",
    "speed": "m/s or km/h",
    "time": "s, ms, min, h or days",
}


def _components(written: Any) -> tuple[str, ...]:
    names = written if isinstance(written, list | tuple) else re.split(r"[\s,]+", str(written).strip())
    for name in names:
        if str(name).capitalize() not in COMPONENTS:
            raise ValueError(f"{shown(name)} is not a load component. Choose from: {', '.join(COMPONENTS)}")
    found = tuple(name for name in COMPONENTS if name in {str(name).capitalize() for name in names})
    if len(found) == len(COMPONENTS):
        raise ValueError("all six components are taken as zero, which leaves no load. Keep one at least")
    return found


def _blades(written: Any) -> Any:
    if isinstance(written, str) and written.lower() == "all":
        return "all"
    numbers = written if isinstance(written, list | tuple) else [written]
    if not numbers or any(type(n) is not int or not 1 <= n <= 9 for n in numbers) or len(set(numbers)) < len(numbers):
        raise ValueError("write a blade's number, a list of different ones such as [1, 2], or 'all'")
    return tuple(numbers)


class ChannelInput(Model):
    name: str  # or its description or number
    unit: str | None = None
    sign: Literal[1, -1] = 1

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return written if isinstance(written, dict) else {"name": written}

    def named(self, kind: str, place: Place) -> NamedChannel:
        """`kind` is that of the channel's unit."""
        if self.unit is not None and factor_of(self.unit, kind) is None:
            raise place.at("unit").error(f"'{self.unit}' is not a known unit of {kind}. Write {_USUAL_UNITS[kind]}.")
        return NamedChannel(self.name, self.unit, self.sign)


class PitchInput(ChannelInput):
    def resolve(self, place: Place) -> NamedChannel | float:
        """A fixed angle in degrees, or a channel. A whole number from 1 without a unit is a channel's number."""
        if self.model_fields_set == {"name"} and not re.fullmatch("[1-9][0-9]*", self.name):
            with suppress(ValueError):
                return parse_quantity(self.name, "angle")
        return self.named("angle", place)


def _rotation(written: Any) -> Any:
    """Takes counterclockwise and anti-clockwise too."""
    return re.sub("^(anti|counter)[- ]?", "anti", written.lower()) if isinstance(written, str) else written


class ChannelChoice(Model):
    """What `load_outputs` may set for all sections, and a section's `loads` for itself."""

    frame: Frame | None = None
    blades: Annotated[tuple[int, ...] | Literal["all"], BeforeValidator(_blades)] | None = None
    zero: Annotated[tuple[str, ...], BeforeValidator(_components)] | None = None
    body: str | None = None
    pitch: PitchInput | None = None
    rotation: Annotated[Literal["clockwise", "anticlockwise"], BeforeValidator(_rotation)] | None = None
