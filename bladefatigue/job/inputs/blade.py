"""The job's `blade:`: a windIO file or a blade written along the span, and the stations at which it is cut."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, field_validator, model_validator

from bladefatigue.common.errors import InputError, Note, Problems, warning
from bladefatigue.common.schema import Length, Model, NotNegative, Positive
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.layup import BondsInput, Concentration
from bladefatigue.job.inputs.load_points import LoadsInput
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.spanwise import NO_LENGTH, material_names
from bladefatigue.job.inputs.whole_blade import Blade, BladeDescription
from bladefatigue.job.inputs.windio_blade import WindioDescription, describe_windio
from bladefatigue.job.inputs.written_blade import read_written_blade
from bladefatigue.section.formats.windio import Placement, is_windio, read_windio
from bladefatigue.section.material import Material
from bladefatigue.section.solver import SectionModel

__all__ = ["BladeInput", "OpenedBlade", "at_fraction", "is_windio", "open_blade", "windio_blade"]

_WRITTEN = ("twist", "layup", "webs")
_FIRST_SECTION = "blade root"  # stands for `stations: auto` until the analysis has found them
_BONDS = tuple(BondsInput.model_fields)
# Keys for a windIO blade, each with what a written blade does in its place.
_WINDIO_ONLY = {
    "stress_concentration": "stress_concentration belongs in the layer. Move it there",
    "web_feet": "the feet belong in each web, under `feet`. Move them there",
    "placement": "there are no stored arcs to choose. Remove `placement`",
}


@dataclass(frozen=True)
class Span:
    """Metres from the root, or a fraction of the blade's length if written in per cent."""

    value: float
    relative: bool

    def __str__(self) -> str:
        return f"{100 * self.value:g} %" if self.relative else f"{self.value:g} m"


def _span(written: Any) -> Span:
    relative = isinstance(written, str) and written.rstrip().endswith("%")
    value = parse_quantity(written, "fraction" if relative else "length")
    if value < 0:
        raise ValueError(f"found {shown(written)}. Write a value of at least 0")
    return Span(value, relative)


class StationInput(Model):
    span: Annotated[Span, PlainValidator(_span)]
    name: str | None = None
    loads: LoadsInput | None = None
    element_size: Positive[Length] | None = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return written if isinstance(written, dict) else {"span": written}


class BladeInput(Model):
    stations: Annotated[list[StationInput], Field(min_length=1, max_length=1000)] | None  # None is `auto`
    element_size: Positive[Length] | None = None
    corner_radius: NotNegative[Length] | None = None
    model: SectionModel = "warping"
    windio: str | None = None
    stress_concentration: dict[str, Concentration] | None = None  # by the windIO file's layer names
    placement: Placement | None = None  # where the windIO file's rules and stored arcs disagree
    length: Positive[Length] | None = None  # of a written blade
    # These hold tables along the span, and are checked at each station.
    outline: Any = None
    twist: Any = None
    layup: Any = None
    webs: Any = None
    trailing_edge_bond: Any = None
    touching_sides: Any = None
    web_feet: Any = None  # for all webs of a windIO blade, or by web

    @field_validator("stations", mode="before")
    @classmethod
    def _auto_or_list(cls, written: Any) -> Any:
        if isinstance(written, list | tuple):
            return written
        if str(written).strip().lower() != "auto":
            raise ValueError(f"found {shown(written)}. Write auto, or a list of spans such as [0 m, 10 m]")
        return None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.windio is not None:
            if extra := [key for key in ("outline", "length", *_WRITTEN) if getattr(self, key) is not None]:
                raise ValueError(f"a blade from a windIO file takes its {extra[0]} from there. Remove the key")
        elif self.outline is None or self.layup is None:
            raise ValueError("the blade is missing. Give 'windio' with the path of a file, or 'outline' and 'layup'")
        elif extra := [key for key in _WINDIO_ONLY if getattr(self, key)]:
            raise ValueError(f"in a blade written in the job, {_WINDIO_ONLY[extra[0]]}")
        return self

    def given(self, *keys: str) -> dict[str, Any]:
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}


@dataclass(frozen=True, eq=False)
class OpenedBlade:
    """The `blade:` block before the job's materials are known, since a windIO file supplies some of them."""

    written: BladeInput
    place: Place
    description: BladeDescription
    materials: Mapping[str, Mapping[str, Any]]  # the windIO file's, under the keys of a job's material block
    notes: tuple[Note, ...]  # on the blade as a whole. `Blade.notes` has these, and those on its materials

    def blade(self, materials: Mapping[str, Material]) -> Blade:
        written = self.written
        listed = tuple(station.name or str(station.span) for station in written.stations or ())
        if written.stations is None:
            listed = (_FIRST_SECTION,)
        notes = self.notes
        if isinstance(self.description, WindioDescription):
            notes += tuple(self.description.file.material_notes(materials))
        settings = (written.element_size, written.corner_radius, written.model)
        return Blade(self.description, materials, *settings, written.stations is None, listed, notes)

    def sections(self, materials: Mapping[str, Material]) -> list[tuple[SectionDefinition, LoadsInput | None, Place]]:
        """Each listed station's section, its `loads` as written, and its place in the job.

        With `stations: auto` this is one section, which shows any mistake in the layup. The analysis replaces it.
        """
        blade = self.blade(materials)
        if self.written.stations is None:
            return [(_first_section(blade), None, self.place.at("stations"))]
        found: dict[str, tuple[SectionDefinition, LoadsInput | None, Place]] = {}
        problems = Problems()
        for index, (name, station) in enumerate(zip(blade.listed, self.written.stations, strict=True)):
            place = self.place.at("stations", index)
            with problems.gather():
                if name in found:
                    raise place.error(f"there are two stations called '{name}'. Remove one, or give it another name.")
                section = blade.cut(_in_metres(station.span, blade.length, place), name)
                section = replace(section, element_size=station.element_size or blade.element_size)
                found[name] = (section, station.loads, place)
        problems.raise_any()
        return list(found.values())


def _first_section(blade: Blade) -> SectionDefinition:
    """At the root or, if that alone cannot be cut, a little further out."""
    first, last = blade.reach
    try:
        return blade.cut(first, _FIRST_SECTION)
    except InputError as error:
        with suppress(InputError):
            return blade.cut(first + (last - first) / 10, _FIRST_SECTION)
        raise error from None


def _in_metres(span: Span, length: float | None, place: Place) -> float:
    if length is None:
        if span.relative:
            raise place.error(NO_LENGTH)
        return span.value
    metres = span.value * length if span.relative else span.value
    if metres > length * (1 + 1e-9):
        raise place.error(f"{span} is beyond the tip of this blade of {length:.5g} m. Measure from the root.")
    return metres


def open_blade(written: BladeInput, place: Place) -> OpenedBlade:
    if written.windio is None:
        description = read_written_blade(written.length, written.outline, written.given(*_WRITTEN, *_BONDS), place)
        if written.stations is None and math.isinf(description.reach[1]):
            raise place.at("stations").error("`auto` must know where the blade ends. Add its `length`.")
        return OpenedBlade(written, place, description, {}, ())
    adhesives = material_names(written.given("trailing_edge_bond", "web_feet"))
    file = read_windio(place.at("windio").path(written.windio), written.placement, adhesives)
    windio = describe_windio(file, written.stress_concentration or {}, written.given(*_BONDS), written.web_feet, place)
    notes = file.notes
    spans = [station.span for station in written.stations or ()]
    if spans and not any(s.relative for s in spans) and 0 < max(s.value for s in spans) <= 1 < windio.length / 5:
        text = "every station lies within 1 m of the root. A bare span is in metres; write 30 % for a share."
        notes += (warning(f"{place.at('stations')}: {text}"),)
    return OpenedBlade(written, place, windio, file.materials, notes)


def windio_blade(path: Path) -> tuple[Blade, tuple[Note, ...]]:
    """A windIO file with no job: its blade in the file's own materials, and the notes on the file as a whole."""
    file = read_windio(path)
    materials, material_notes = file.elastic_materials()
    notes = (*file.notes, *file.material_notes(materials), *material_notes)
    return Blade(WindioDescription(file, Place(path)), materials, notes=notes), notes


def at_fraction(blade: Blade, fraction: float, path: Path) -> tuple[float, str]:
    """The span in m and the name of the station at a fraction of the blade in `path`."""
    if not 0 <= fraction <= 1:
        raise InputError(f"{path}: {fraction:g} is not a fraction of the span. Give a value from 0 to 1.")
    return fraction * blade.reach[1], str(Span(fraction, True))
