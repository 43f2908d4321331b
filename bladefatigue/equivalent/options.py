"""The numbers that a user may choose for damage-equivalent loads, and their ranges."""

from bladefatigue.common.errors import InputError
from bladefatigue.common.units import parse_quantity

USUAL_EXPONENT = 10.0

# The kind of quantity, the lowest and highest value, and whether it is a whole number.
_RANGES = {
    "directions": ("number", 1, 180, True),
    "classes": ("number", 1, 256, True),
    "m": ("number", 1, 100, False),
    "frequency": ("frequency", 1e-9, 1e6, False),
    "cycles": ("number", 1, 1e15, False),
    "start": ("time", -1e12, 1e12, False),
    "end": ("time", -1e12, 1e12, False),
}


def checked_option(name: str, given: object) -> float:
    """The value in SI, from a number or from text with a unit."""
    kind, low, high, whole = _RANGES[name]
    try:
        value = parse_quantity(given.tolist() if hasattr(given, "tolist") else given, kind)
    except ValueError as error:
        raise InputError(f"{name}: {error}.") from None
    if not low <= value <= high or (whole and value % 1):
        raise InputError(f"{name}: give a {'whole ' * whole}number from {low:g} to {high:g}, not {given}.")
    return int(value) if whole else value
