"""The kinds of value in a rotor file: quantities with plausible bounds, tables, and values along the blade."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, BeforeValidator, Field

from bladefatigue.common.arrays import Floats
from bladefatigue.common.schema import quantity
from bladefatigue.common.units import parse_quantity

Rows = Sequence[tuple[float, float]]


def _strength(value: float) -> float:
    if value < 1e4:
        raise ValueError(f"{value:g} Pa is too small for a material. Write a positive value with its unit: 180 MPa")
    return value


Wind = Annotated[float, quantity("speed"), Field(ge=0.1, le=150)]
Radius = Annotated[float, quantity("length"), Field(ge=0)]
Size = Annotated[float, quantity("length"), Field(ge=1e-5)]
Degrees = Annotated[float, quantity("angle"), Field(ge=-90, le=90)]
AngularSpeed = Annotated[float, quantity("angular speed"), Field(ge=0)]
Area = Annotated[float, quantity("area"), Field(gt=0)]
Mass = Annotated[float, quantity("mass"), Field(gt=0)]
Force = Annotated[float, quantity("force"), Field(gt=0)]
Moment = Annotated[float, quantity("moment"), Field(ge=0)]
Power = Annotated[float, quantity("power"), Field(ge=0)]
Strength = Annotated[float, quantity("stress"), AfterValidator(_strength)]


def _in_order(rows: Rows) -> Rows:
    ordered = sorted(rows)
    if len({first for first, _ in ordered}) < len(ordered):
        raise ValueError("two rows start with the same value. Remove one")
    return ordered


def _constant_as_row(written: Any, kind: str) -> Any:
    return written if isinstance(written, list) else [[0.0, parse_quantity(written, kind)]]


def _none_negative(rows: Rows) -> Rows:
    if min(value for _, value in rows) < 0 or not any(value for _, value in rows):
        raise ValueError("found a negative value, or only zeros. Write values above 0")
    return rows


IN_ORDER = AfterValidator(_in_order)

# A profile is one value for the whole blade, or rows of [radius, value].
ChordProfile = Annotated[
    list[tuple[Radius, Size]],
    Field(min_length=1),
    BeforeValidator(partial(_constant_as_row, kind="length")),
    IN_ORDER,
]
AngleProfile = Annotated[
    list[tuple[Radius, Degrees]],
    Field(min_length=1),
    BeforeValidator(partial(_constant_as_row, kind="angle")),
    IN_ORDER,
]
MassProfile = Annotated[
    list[tuple[Radius, Annotated[float, quantity("mass per length")]]],
    Field(min_length=1),
    BeforeValidator(partial(_constant_as_row, kind="mass per length")),
    IN_ORDER,
    AfterValidator(_none_negative),
]


def interpolate(rows: Rows, at: ArrayLike) -> Floats:
    """Straight lines between the rows of a table. Beyond its ends the end values hold."""
    return np.asarray(np.interp(np.asarray(at, dtype=float), *np.transpose(rows)))
