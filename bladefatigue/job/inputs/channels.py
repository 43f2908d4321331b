"""A channel of a load file that a job names itself."""

from typing import Any, Literal

from bladefatigue.common.schema import Model
from bladefatigue.common.yamlfile import Place
from bladefatigue.loads.lookup import factor_of
from bladefatigue.loads.point import NamedChannel

_USUAL_UNITS = {
    "force": "N, kN or MN",
    "moment": "Nm, kNm, MNm or Nmm",
    "angle": "deg or rad",
    "speed": "m/s or km/h",
    "time": "s, ms, min, h or days",
}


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
