"""A blade written in the job once along the span, in the words of a section."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from bladefatigue.common.arrays import Floats
from bladefatigue.common.schema import Angle, Fraction, Length, Model, Positive, one_of, validate
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.layup import (
    CstInput,
    LayerInput,
    OutlineInput,
    WebInput,
    resolve_geometry,
    resolve_outline,
)
from bladefatigue.job.inputs.spanwise import as_table, at_span
from bladefatigue.section.blend import at_chord_fractions
from bladefatigue.section.geometry import Geometry, Outline
from bladefatigue.section.material import Material
from bladefatigue.section.outline import airfoil_outline, circle


class ShapeInput(Model):
    """A row of the `shape` table other than the word `circle`."""

    airfoil: str | None = None
    cst: CstInput | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        one_of(self, "airfoil", "cst")
        return self


class SizeInput(Model):
    """What stands beside the `shape` table."""

    chord: Positive[Length]
    pitch_axis: Fraction


class CutInput(Model):
    """The blade at one station, apart from its outline."""

    twist: Angle = 0.0
    layup: Annotated[list[LayerInput], Field(min_length=1)]
    webs: list[WebInput] | None = None


def _unit_shape(row: Any, place: Place) -> Floats:
    """x/c and y/c on the points that all shapes share."""
    if isinstance(row, dict) and not any(str(key).lower() == "circle" for key in row):
        shape = validate(ShapeInput, row, place)
        outline = resolve_outline(OutlineInput(airfoil=shape.airfoil, cst=shape.cst, chord=1, pitch_axis=0), place)
    elif isinstance(row, str) and row.lower() == "circle":
        outline = circle(1.0)
    else:
        raise place.error("write the bare word circle (the chord is its diameter), {airfoil: FILE} or {cst: ...}.")
    return at_chord_fractions(outline.points[:, ::-1] - (outline.leading_edge, 0))


def _outline(written: Any, span: float, place: Place) -> Outline:
    key = next((key for key in written if str(key).lower() == "shape"), None) if isinstance(written, dict) else None
    if key is None:
        return resolve_outline(validate(OutlineInput, at_span(written, span, place), place), place)
    table = as_table(written[key], place.at(key))
    if table is None:
        raise place.at(key).error("write a table of shapes, such as {smooth: {0 m: circle, 9 m: {airfoil: FILE}}}.")
    beside = {other: value for other, value in written.items() if other != key}
    size = validate(SizeInput, at_span(beside, span, place), place)
    return airfoil_outline(np.array(table.at(span, _unit_shape)), size.chord, size.pitch_axis)


def cut_written_blade(
    outline: Any, rest: Mapping[str, Any], span: float, materials: Mapping[str, Material], place: Place
) -> tuple[Geometry, float]:
    """The section and its twist in degrees. `rest` holds twist, layup and webs as written; `place` is the blade's."""
    cut = validate(CutInput, {key: at_span(value, span, place.at(key)) for key, value in rest.items()}, place)
    shape = _outline(outline, span, place.at("outline"))
    return resolve_geometry(shape, cut.layup, cut.webs or [], materials, place), cut.twist
