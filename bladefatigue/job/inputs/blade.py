"""The job's `blade:`: a windIO file or a blade written along the span, and the stations at which it is cut."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, field_validator, model_validator

from bladefatigue.common.errors import InputError, Note, Problems, suggest, warning
from bladefatigue.common.schema import Length, Model, NotNegative, Positive
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.layup import Concentration
from bladefatigue.job.inputs.load_points import LoadsInput
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.whole_blade import Blade, BladeDescription
from bladefatigue.job.inputs.windio_blade import WindioDescription
from bladefatigue.job.inputs.written_blade import read_written_blade
from bladefatigue.section.formats.windio import is_windio, read_windio
from bladefatigue.section.material import Material
from bladefatigue.section.solver import SectionModel

__all__ = ["BladeInput", "OpenedBlade", "is_windio", "open_blade", "windio_blade", "windio_sections"]

_WRITTEN = ("twist", "layup", "webs")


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
    length: Positive[Length] | None = None  # of a written blade
    # These hold tables along the span, and are checked at each station.
    outline: Any = None
    twist: Any = None
    layup: Any = None
    webs: Any = None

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
        elif self.stress_concentration:
            raise ValueError("in a blade written in the job, stress_concentration belongs in the layer. Move it there")
        return self


@dataclass(frozen=True, eq=False)
class OpenedBlade:
    """The `blade:` block before the job's materials are known, since a windIO file supplies some of them."""

    written: BladeInput
    place: Place
    description: BladeDescription
    materials: Mapping[str, Mapping[str, Any]]  # the windIO file's, under the keys of a job's material block
    notes: tuple[Note, ...]  # on the blade as a whole

    def blade(self, materials: Mapping[str, Material]) -> Blade:
        written = self.written
        listed = tuple(station.name or str(station.span) for station in written.stations or ())
        auto = written.stations is None
        return Blade(
            self.description, materials, written.element_size, written.corner_radius, written.model, auto, listed
        )

    def sections(self, materials: Mapping[str, Material]) -> list[tuple[SectionDefinition, LoadsInput | None, Place]]:
        """Each listed station's section, its `loads` as written, and its place in the job.

        With `stations: auto` this is the blade's first section, which is always assessed. The analysis adds the rest.
        """
        blade = self.blade(materials)
        if self.written.stations is None:
            return [(blade.cut(blade.reach[0]), None, self.place.at("stations"))]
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


def _in_metres(span: Span, length: float | None, place: Place) -> float:
    if length is None:
        if span.relative:
            raise place.error("this blade has no `length` to take a share of. Give the span in m, or add that key.")
        return span.value
    metres = span.value * length if span.relative else span.value
    if metres > length * (1 + 1e-9):
        raise place.error(f"{span} is beyond the tip of this blade of {length:.5g} m. Measure from the root.")
    return metres


def open_blade(written: BladeInput, place: Place) -> OpenedBlade:
    if written.windio is None:
        rest = {key: value for key in _WRITTEN if (value := getattr(written, key)) is not None}
        description = read_written_blade(written.length, written.outline, rest, place)
        if written.stations is None and math.isinf(description.reach[1]):
            raise place.at("stations").error("`auto` must know where the blade ends. Add its `length`.")
        return OpenedBlade(written, place, description, {}, ())
    blade = read_windio(place.at("windio").path(written.windio))
    for name in written.stress_concentration or {}:
        if name not in blade.structure.layers:
            raise place.at("stress_concentration", name).error(
                f"the windIO file has no layer '{name}'. {suggest(name, blade.structure.layers)}"
            )
    notes = blade.notes
    spans = [station.span for station in written.stations or ()]
    if (
        not any(s.relative for s in spans)
        and 0 < max((s.value for s in spans), default=0) <= 1 < blade.shape.length / 5
    ):
        text = "every station lies within 1 m of the root. A bare span is in metres; write 30 % for a share."
        notes += (warning(f"{place.at('stations')}: {text}"),)
    return OpenedBlade(
        written, place, WindioDescription(blade, written.stress_concentration or {}), blade.materials, notes
    )


def windio_blade(path: Path) -> tuple[Blade, tuple[Note, ...]]:
    """A windIO file with no job: its blade in the file's own materials, and the notes on the file as a whole."""
    file = read_windio(path)
    materials, material_notes = file.elastic_materials()
    return Blade(WindioDescription(file, {}), materials), (*file.notes, *material_notes)


def windio_sections(path: Path, fractions: Iterable[float]) -> list[SectionDefinition]:
    """A windIO blade at fractions of its span, in the file's own materials. The first holds the notes on the file."""
    blade, notes = windio_blade(path)
    sections = []
    for fraction in dict.fromkeys(fractions):
        if not 0 <= fraction <= 1:
            raise InputError(f"{path}: {fraction:g} is not a fraction of the span. Give a value from 0 to 1.")
        sections.append(blade.cut(fraction * blade.reach[1], str(Span(fraction, True))))
    return [replace(s, notes=(*notes, *s.notes)) for s in sections[:1]] + sections[1:]
