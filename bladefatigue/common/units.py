"""Quantities as people type them: a bare number in SI (angles in degrees), or a number and a unit."""

import math
import re

YEAR = 365 * 86400.0  # s

# The first unit of each kind is the one that a bare number has.
UNITS: dict[str, dict[str, float]] = {
    "number": {"": 1.0},
    "fraction": {"": 1.0, "%": 0.01},
    "strain": {"": 1.0, "%": 0.01, "microstrain": 1e-6},
    "length": {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "µm": 1e-6, "in": 0.0254, "ft": 0.3048},
    "area": {"m2": 1.0, "cm2": 1e-4, "mm2": 1e-6},
    "time": {"s": 1.0, "ms": 1e-3, "sec": 1.0, "seconds": 1.0, "min": 60.0, "minutes": 60.0, "h": 3600.0}
    | {"hours": 3600.0, "day": 86400.0, "days": 86400.0, "y": YEAR, "yr": YEAR, "year": YEAR, "years": YEAR},
    "angle": {"deg": 1.0, "°": 1.0, "degrees": 1.0, "rad": 180 / math.pi},
    "speed": {"m/s": 1.0, "km/h": 1 / 3.6},
    "angular speed": {
        "rad/s": 1.0,
        "rpm": math.pi / 30,
        "deg/s": math.pi / 180,
        "rev/s": 2 * math.pi,
        "rps": 2 * math.pi,
    },
    "frequency": {"Hz": 1.0},
    "mass": {"kg": 1.0, "g": 1e-3, "t": 1e3},
    "mass per length": {"kg/m": 1.0, "g/m": 1e-3},
    "density": {"kg/m3": 1.0, "g/cm3": 1e3},
    "force": {"N": 1.0, "kN": 1e3, "MN": 1e6},
    "moment": {"Nm": 1.0, "Nmm": 1e-3, "kNm": 1e3, "MNm": 1e6},
    "stress": {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "N/m2": 1.0, "N/mm2": 1e6}
    | {"psi": 6894.757293168, "ksi": 6894757.293168},
    "power": {"W": 1.0, "kW": 1e3, "MW": 1e6},
}

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?)\s*(.*)", re.DOTALL)
_SPELLING = str.maketrans({"²": "2", "³": "3", "⁴": "4", "μ": "µ"} | dict.fromkeys("^*·- "))


def unit_factor(unit: str, kind: str) -> float | None:
    """What a value in `unit` is multiplied by to reach the bare unit of its kind. Letter case does not matter."""
    wanted = unit.translate(_SPELLING)
    if wanted.startswith("mN"):  # milli, which must not pass for mega
        return None
    return {name.lower(): factor for name, factor in UNITS[kind].items()}.get(wanted.lower())


def parse_quantity(written: object, kind: str) -> float:
    """The value in SI (degrees for an angle). Raises ValueError with the cure."""
    names = ", ".join(name for name in UNITS[kind] if name)
    expected = f"a number, bare or with one of the units {names}" if names else "a number"
    if isinstance(written, int | float) and not isinstance(written, bool):
        value = float(written)
    elif isinstance(written, str) and (match := _QUANTITY.fullmatch(written.strip().replace("−", "-"))):
        number, unit = match.groups()
        if re.match(r"[,'’]?\d", unit):
            raise ValueError(f"'{written}' is ambiguous. Write a decimal point, and no thousands separator")
        factor = unit_factor(unit, kind) if unit else 1.0
        if factor is None:
            raise ValueError(f"the unit '{unit}' does not fit here. Write {expected}")
        value = float(number.lower().replace("d", "e")) * factor
    else:
        raise ValueError(f"found {shown(written)}. Write {expected}")
    if not math.isfinite(value):
        raise ValueError(f"'{written}' is not a finite number. Write {expected}")
    return value


def shown(value: object) -> str:
    """A typed value, as a message quotes it."""
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    return "nothing" if value is None else f"'{str(value)[:60]}'"
