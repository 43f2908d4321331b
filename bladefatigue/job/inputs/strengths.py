"""Strengths and S-N levels as people type them: a stress, or a strain."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BeforeValidator, PlainValidator

from bladefatigue.common.errors import InputError
from bladefatigue.common.units import parse_quantity

Quantity = Literal["stress", "strain"]

LEAST_BARE_MODULUS = 1e6  # Pa: steel typed in MPa is 2.1e5, and the softest core is 1e7
GREATEST_MODULUS = 2e12  # Pa: above diamond
LEAST_BARE_STRESS = 2e4  # Pa: above any strength typed in MPa
GREATEST_BARE_STRAIN = 0.1


@dataclass(frozen=True)
class Level:
    """A positive stress (Pa) or strain."""

    value: float
    quantity: Quantity = "stress"

    def __str__(self) -> str:
        return f"{self.value / 1e6:.4g} MPa" if self.quantity == "stress" else f"{self.value * 100:.4g} %"

    def strain(self, modulus: float) -> float:
        return self.value / modulus if self.quantity == "stress" else self.value

    def as_quantity(self, quantity: Quantity, modulus: float | None, name: str) -> float:
        """A stress becomes a strain through the modulus. The reverse would overstate the strength of a ductile ply.

        A diagram in stress needs no modulus.
        """
        if quantity == "stress" and self.quantity == "strain":
            raise InputError(
                f"{name} = {self} is a strain, but the diagram is in stress. "
                f"Give {name} with a unit such as MPa, or add `quantity: strain` to the diagram."
            )
        if modulus is None:
            return self.value
        if self.strain(modulus) >= 1 and name != "D":  # which is no stress that the ply has to bear
            raise InputError(
                f"{name} = {self} would be a strain of {self.strain(modulus):.0%} at a modulus of {Level(modulus)}. "
                "Check the units of both."
            )
        return self.value if quantity == "stress" else self.strain(modulus)


def _is_bare(written: object) -> bool:
    return not isinstance(written, str) or bool(re.fullmatch(r"[-+\d.eEdD\s]+", written))


def _level(written: object) -> Level:
    if isinstance(written, str) and written.strip().lower().endswith(("%", "strain")):
        level = Level(parse_quantity(written, "strain"), "strain")
    else:
        level = Level(parse_quantity(written, "stress"))
    if level.value <= 0:
        raise ValueError(f"found '{written}'. Write a value above 0, in compression too, or leave out what is unknown")
    if _is_bare(written) and level.value <= GREATEST_BARE_STRAIN:
        return Level(level.value, "strain")
    if _is_bare(written) and level.value < LEAST_BARE_STRESS:
        raise ValueError(f"a bare {written} means {written} Pa, which is too small. Add its unit, as in {written} MPa")
    return level


def _modulus(written: object) -> float:
    value = parse_quantity(written, "stress")
    if _is_bare(written) and 0 < value < LEAST_BARE_MODULUS:
        raise ValueError(
            f"a bare {written} means {written} Pa, which is too soft for a blade. Add its unit: GPa, MPa or, "
            "if you mean it, Pa"
        )
    if value > GREATEST_MODULUS:
        raise ValueError(f"'{written}' is stiffer than any material. Check its unit")
    return value


Strength = Annotated[Level, PlainValidator(_level)]
Modulus = Annotated[float, BeforeValidator(_modulus)]
