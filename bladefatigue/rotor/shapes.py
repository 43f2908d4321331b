"""Plain cross-sections: a strip, a bar, a pipe, a solid airfoil or a bare area."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bladefatigue.common.schema import Fraction, Model
from bladefatigue.rotor.fields import Area, Size

Kind = Literal["strip", "round", "airfoil", "area"]

_KINDS: dict[frozenset[str], Kind] = {
    frozenset({"width", "thickness"}): "strip",
    frozenset({"diameter"}): "round",
    frozenset({"diameter", "wall"}): "round",
    frozenset({"thickness_ratio"}): "airfoil",
    frozenset({"area"}): "area",
}

# Integrals of the NACA four-digit thickness form without camber, for a chord and a thickness of 1.
_AIRFOIL_AREA = 0.6851
_AIRFOIL_FLAP_INERTIA = 0.03941
_AIRFOIL_EDGE_INERTIA = 0.03782
_AIRFOIL_CENTROID_TO_TRAILING_EDGE = 0.5796


@dataclass(frozen=True)
class Properties:
    """SI. Flapwise bending is about the chord line or the strip's width. What a bare area does not tell is NaN."""

    area: float
    flap_inertia: float = math.nan
    edge_inertia: float = math.nan
    flap_modulus: float = math.nan
    edge_modulus: float = math.nan


class Shape(Model):
    width: Size | None = None
    thickness: Size | None = None
    diameter: Size | None = None
    wall: Size | None = None
    thickness_ratio: Annotated[Fraction, Field(ge=0.01)] | None = None
    area: Area | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self._given() not in _KINDS:
            raise ValueError(
                "this is no known shape. Write width and thickness (a strip), diameter (a bar), diameter and wall "
                "(a pipe), thickness_ratio (a solid airfoil) or area"
            )
        if self.wall and self.diameter and self.wall > self.diameter / 2:
            raise ValueError("the wall is thicker than half the diameter. Check their units")
        return self

    def _given(self) -> frozenset[str]:
        return frozenset(key for key, value in self if value is not None)

    @property
    def kind(self) -> Kind:
        return _KINDS[self._given()]

    @property
    def bore(self) -> float:
        return self.diameter - 2 * self.wall if self.diameter and self.wall else 0.0

    @property
    def size(self) -> float:
        """The largest dimension that is written, in m."""
        return max(self.width or 0, self.thickness or 0, self.diameter or 0, math.sqrt(self.area or 0))

    def properties(self, chord: float = math.nan) -> Properties:
        """Only an airfoil needs the `chord`."""
        if self.width and self.thickness:
            area = self.width * self.thickness
            flap, edge = area * self.thickness**2 / 12, area * self.width**2 / 12
            return Properties(area, flap, edge, flap / (self.thickness / 2), edge / (self.width / 2))
        if self.diameter:
            inertia = math.pi / 64 * (self.diameter**4 - self.bore**4)
            modulus = inertia / (self.diameter / 2)
            return Properties(math.pi / 4 * (self.diameter**2 - self.bore**2), inertia, inertia, modulus, modulus)
        if self.thickness_ratio:
            thickness = self.thickness_ratio * chord
            flap, edge = _AIRFOIL_FLAP_INERTIA * chord * thickness**3, _AIRFOIL_EDGE_INERTIA * chord**3 * thickness
            reach = _AIRFOIL_CENTROID_TO_TRAILING_EDGE * chord
            return Properties(_AIRFOIL_AREA * chord * thickness, flap, edge, flap / (thickness / 2), edge / reach)
        return Properties(self.area or math.nan)
