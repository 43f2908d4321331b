"""The job's `blade:`: a windIO file or a blade written along the span, and the stations at which it is cut."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from bladefatigue.common.errors import InputError, Note, Problems, suggest, warning
from bladefatigue.common.schema import Length, Model, NotNegative, Positive
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.layup import Concentration
from bladefatigue.job.inputs.load_points import LoadsInput
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.written_blade import cut_written_blade
from bladefatigue.section.formats.windio import WindioBlade, is_windio, read_windio
from bladefatigue.section.geometry import Geometry, Layer
from bladefatigue.section.material import Material
from bladefatigue.section.solver import SectionModel

__all__ = ["BladeInput", "OpenedBlade", "is_windio", "open_blade", "windio_sections"]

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
    stations: Annotated[list[StationInput], Field(min_length=1, max_length=1000)]
    element_size: Positive[Length] | None = None
    corner_radius: NotNegative[Length] | None = None
    model: SectionModel = "warping"
    windio: str | None = None
    stress_concentration: dict[str, Concentration] | None = None  # by the windIO file's layer names
    # These hold tables along the span, and are checked at each station.
    outline: Any = None
    twist: Any = None
    layup: Any = None
    webs: Any = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.windio is not None:
            if extra := [key for key in ("outline", *_WRITTEN) if getattr(self, key) is not None]:
                raise ValueError(f"a blade from a windIO file takes its {extra[0]} from there. Remove the key")
        elif self.outline is None or self.layup is None:
            raise ValueError("the blade is missing. Give 'windio' with the path of a file, or 'outline' and 'layup'")
        elif self.stress_concentration:
            raise ValueError("in a blade written in the job, stress_concentration belongs in the layer. Move it there")
        return self


@dataclass(frozen=True, eq=False)
class OpenedBlade:
    written: BladeInput
    place: Place
    windio: WindioBlade | None
    materials: dict[str, dict[str, float]]  # the windIO file's, under the keys of a job's material block
    notes: tuple[Note, ...]  # on the blade as a whole

    def sections(self, materials: Mapping[str, Material]) -> list[tuple[SectionDefinition, LoadsInput | None, Place]]:
        """Each station's section, its `loads` as written, and its place in the job."""
        found: dict[str, tuple[SectionDefinition, LoadsInput | None, Place]] = {}
        problems = Problems()
        for index, station in enumerate(self.written.stations):
            place, name = self.place.at("stations", index), station.name or str(station.span)
            with problems.gather():
                if name in found:
                    raise place.error(f"there are two stations called '{name}'. Remove one, or give it another name.")
                definition = replace(
                    self._cut(name, station.span, materials, place),
                    element_size=station.element_size or self.written.element_size,
                    corner_radius=self.written.corner_radius,
                    model=self.written.model,
                )
                found[name] = (definition, station.loads, place)
        problems.raise_any()
        return list(found.values())

    def _cut(self, name: str, span: Span, materials: Mapping[str, Material], place: Place) -> SectionDefinition:
        if self.windio is None:
            if span.relative:
                raise place.error("a blade written in the job has no length to take a share of. Give the span in m.")
            rest = {key: value for key in _WRITTEN if (value := getattr(self.written, key)) is not None}
            geometry, twist = cut_written_blade(self.written.outline, rest, span.value, materials, self.place)
            return SectionDefinition(name, span.value, twist, geometry)
        length = self.windio.shape.length
        fraction = span.value if span.relative else span.value / length
        if fraction > 1 + 1e-9:
            raise place.error(f"{span} is beyond the tip of this blade of {length:.5g} m. Measure from the root.")
        definition = _windio_section(name, self.windio, fraction, materials, self.written.stress_concentration or {})
        return definition if span.relative else replace(definition, span=span.value)


def _concentrated(geometry: Geometry, factors: Mapping[str, float]) -> Geometry:
    def scaled(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
        return tuple(replace(layer, stress_concentration=factors.get(layer.name, 1.0)) for layer in layers)

    webs = tuple(replace(web, layers=scaled(web.layers)) for web in geometry.webs)
    return Geometry(geometry.outline, scaled(geometry.layers), webs)


def _windio_section(
    name: str, blade: WindioBlade, fraction: float, materials: Mapping[str, Material], factors: Mapping[str, float]
) -> SectionDefinition:
    station = blade.station(fraction, materials)
    return SectionDefinition(
        name,
        fraction * blade.shape.length,
        station.twist,
        _concentrated(station.geometry, factors),
        reference_stiffness=station.published_stiffness,
        reference_mass=station.published_mass,
        notes=station.notes,
    )


def open_blade(written: BladeInput, place: Place) -> OpenedBlade:
    if written.windio is None:
        return OpenedBlade(written, place, None, {}, ())
    blade = read_windio(place.at("windio").path(written.windio))
    for name in written.stress_concentration or {}:
        if name not in blade.structure.layers:
            raise place.at("stress_concentration", name).error(
                f"the windIO file has no layer '{name}'. {suggest(name, blade.structure.layers)}"
            )
    notes = blade.notes
    spans = [station.span for station in written.stations]
    if not any(span.relative for span in spans) and 0 < max(span.value for span in spans) <= 1 < blade.shape.length / 5:
        text = "every station lies within 1 m of the root. A bare span is in metres; write 30 % for a share."
        notes += (warning(f"{place.at('stations')}: {text}"),)
    return OpenedBlade(written, place, blade, blade.materials, notes)


def windio_sections(path: Path, fractions: Iterable[float]) -> list[SectionDefinition]:
    """A windIO blade at fractions of its span, in the file's own materials. The first holds the notes on the file."""
    blade = read_windio(path)
    materials, material_notes = blade.elastic_materials()
    sections = []
    for fraction in dict.fromkeys(fractions):
        if not 0 <= fraction <= 1:
            raise InputError(f"{path}: {fraction:g} is not a fraction of the span. Give a value from 0 to 1.")
        sections.append(_windio_section(str(Span(fraction, True)), blade, fraction, materials, {}))
    return [replace(s, notes=(*blade.notes, *material_notes, *s.notes)) for s in sections[:1]] + sections[1:]
