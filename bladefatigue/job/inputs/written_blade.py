"""A blade written in the job once along the span, in the words of a section."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Problems
from bladefatigue.common.schema import Angle, Fraction, Length, Model, Positive, one_of, validate
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.layup import (
    BondsInput,
    CstInput,
    LayerInput,
    OutlineInput,
    WebInput,
    resolve_geometry,
    resolve_outline,
)
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.spanwise import (
    SpanTable,
    at_span,
    key_named,
    kink_spans,
    material_names,
    read_table,
    step_spans,
    tables_in,
    with_tables,
)
from bladefatigue.job.inputs.whole_blade import BladeLayer
from bladefatigue.section.blend import at_chord_fractions
from bladefatigue.section.geometry import Outline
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


class CutInput(BondsInput):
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


@dataclass(frozen=True, eq=False)
class WrittenBlade:
    """The job's `blade:` block with its tables read. It is a `BladeDescription`."""

    length: float | None
    shapes: SpanTable | None  # the outline's `shape`
    outline: Any  # the outline's other keys
    rest: dict[str, Any]  # the keys of CutInput
    place: Place

    @property
    def reach(self) -> tuple[float, float]:
        tables = list(tables_in([self.shapes, self.outline, self.rest.get("twist")]))
        first = max((float(table.spans[0]) for table in tables), default=0.0)
        return first, min([self.length or np.inf, *(table.end for table in tables)])

    def steps(self) -> list[float]:
        return step_spans([self.shapes, self.outline, self.rest])

    def kinks(self) -> list[float]:
        return kink_spans([self.shapes, self.outline, self.rest])

    def material_names(self) -> list[str]:
        return material_names(self.rest)

    def layers(self) -> list[BladeLayer]:
        found = _layers(self.rest["layup"], None, self.place.at("layup"))
        for index, web in enumerate(_mappings(self.rest.get("webs"))):
            name = str(web.get(key_named(web, "name")) or f"web {index + 1}")
            found += _layers(web.get(key_named(web, "layup")), name, self.place.at("webs", index, "layup"))
        return found

    def axis(self, spans: Floats) -> Floats:
        return np.outer(spans, (0.0, 0.0, 1.0))

    def edges(self, span: float) -> tuple[float, float]:
        written, place = at_span(self.outline, span, hold=True), self.place.at("outline")
        size = validate(OutlineInput, written, place) if self.shapes is None else validate(SizeInput, written, place)
        chord = size.chord or getattr(size, "circle", 0.0)
        leading_edge = -chord * (0.5 if size.pitch_axis is None else size.pitch_axis)
        return leading_edge, leading_edge + chord

    def section(self, name: str, span: float, materials: Mapping[str, Material]) -> SectionDefinition:
        cut = validate(CutInput, {key: at_span(value, span) for key, value in self.rest.items()}, self.place)
        geometry = resolve_geometry(self._outline(span), cut.layup, cut.webs or [], materials, self.place, cut)
        return SectionDefinition(name, span, cut.twist, geometry)

    def _outline(self, span: float) -> Outline:
        written, place = at_span(self.outline, span), self.place.at("outline")
        if self.shapes is None:
            return resolve_outline(validate(OutlineInput, written, place), place)
        size = validate(SizeInput, written, place)
        return airfoil_outline(self.shapes.at(span), size.chord, size.pitch_axis)


def _mappings(data: Any) -> list[dict[Any, Any]]:
    """The items of a list of mappings. Anything else is refused when the blade is cut."""
    if isinstance(data, SpanTable):  # whole lists that change by steps
        return [item for row in data.values for item in _mappings(row)]
    return [item for item in data if isinstance(item, dict)] if isinstance(data, list) else []


def _layers(layup: Any, web: str | None, place: Place) -> list[BladeLayer]:
    """Named as in a section: a layer with no name takes its material's, with its number if two would be alike."""
    written = _mappings(layup)
    names = [layer.get(key_named(layer, "name")) for layer in written]
    used = [tuple(dict.fromkeys(material_names(layer))) or ("",) for layer in written]
    plain = [str(name or own[0]).casefold() for name, own in zip(names, used, strict=True)]
    layers = []
    for index, (name, own) in enumerate(zip(names, used, strict=True)):
        number = f" (layer {index + 1})" if plain.count(plain[index]) > 1 else ""
        layers.append(BladeLayer(str(name or own[0] + number), web, own, None, place.at(index)))
    return layers


def read_written_blade(length: float | None, outline: Any, rest: Mapping[str, Any], place: Place) -> WrittenBlade:
    """`rest` holds the keys of CutInput as written; `place` is the blade's."""
    problems, shapes = Problems(), None
    if key := key_named(outline, "shape"):
        with problems.gather():
            here = place.at("outline", key)
            if (shapes := read_table(outline[key], here, _unit_shape, length)) is None:
                raise here.error("write a table of shapes, such as {smooth: {0 m: circle, 9 m: {airfoil: FILE}}}.")
        outline = {other: value for other, value in outline.items() if other != key}
    with problems.gather():
        read = with_tables({"outline": outline, **rest}, place, length)
    problems.raise_any()
    return WrittenBlade(length, shapes, read.pop("outline"), read, place)
