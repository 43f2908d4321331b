"""What a windIO file says of the turbine's site and service."""

from dataclasses import dataclass
from pathlib import Path

from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.section.formats.windio.entry import Entry


@dataclass(frozen=True)
class Turbine:
    """What the file leaves out, or gives as zero, is None."""

    name: str | None
    wind_class: str | None  # of IEC 61400-1, in capitals
    lifetime: float | None  # years
    cut_in: float | None  # m/s
    cut_out: float | None


def read_turbine(path: Path) -> Turbine:
    top = Entry(*read_yaml(path))

    def number(*places: tuple[str, ...]) -> float | None:
        return next((entry.number() or None for keys in places if (entry := top.find(*keys))), None)

    name, wind_class = top.find("name"), top.find("assembly", "turbine_class")
    return Turbine(
        " ".join(name.text().split()) if name else None,
        wind_class.text().upper() if wind_class else None,
        number(("assembly", "lifetime")),
        number(("assembly", "cut_in_wind_speed"), ("control", "supervisory", "Vin")),
        number(("assembly", "cut_out_wind_speed"), ("control", "supervisory", "Vout")),
    )
