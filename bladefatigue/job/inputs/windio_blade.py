"""A windIO file's blade, with what the job's `blade:` block adds to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import suggest
from bladefatigue.common.schema import validate
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.layup import BondsInput, FeetInput, resolve_feet, resolve_trailing_edge_bond
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.spanwise import at_span, key_named, kink_spans, material_names, step_spans, with_tables
from bladefatigue.job.inputs.whole_blade import BladeLayer
from bladefatigue.section.formats.windio import WindioBlade
from bladefatigue.section.geometry import Geometry, Layer, Web
from bladefatigue.section.material import Material


@dataclass(frozen=True, eq=False)
class WindioDescription:
    """A `BladeDescription`: it turns the file's fractions of the span into metres."""

    file: WindioBlade
    place: Place  # of the job's `blade:`
    stress_concentration: Mapping[str, float] = field(default_factory=dict)  # by layer name
    # The job's bonds, with their tables read. They take the place of the file's.
    bonds: Mapping[str, Any] = field(default_factory=dict)  # the keys of BondsInput
    feet: Mapping[str, tuple[Any, Place]] = field(default_factory=dict)  # the keys of FeetInput, by web

    @property
    def _added(self) -> list[Any]:
        return [dict(self.bonds), *(feet for feet, _ in self.feet.values())]

    @property
    def length(self) -> float:
        return self.file.shape.length

    @property
    def reach(self) -> tuple[float, float]:
        return 0.0, self.length

    def steps(self) -> list[float]:
        return [self.length * fraction for fraction in self.file.structure.steps()] + step_spans(self._added)

    def kinks(self) -> list[float]:
        fractions = (*self.file.structure.kinks(), *self.file.shape.chord.grid.tolist())
        return [self.length * fraction for fraction in fractions] + kink_spans(self._added)

    def material_names(self) -> list[str]:
        return [*self.file.materials, *material_names(self._added)]

    def layers(self) -> list[BladeLayer]:
        structure = self.file.structure
        return [
            BladeLayer(
                name,
                layer["web"].choice(structure.webs, "web") if "web" in layer else None,
                (structure.material(layer),),
                self.file.materials[structure.material(layer)].get("ply_thickness"),
                layer.place,
            )
            for name, layer in structure.layers.items()
        ]

    def axis(self, spans: Floats) -> Floats:
        return self.file.shape.axis.sample(spans / self.length)

    def edges(self, span: float) -> tuple[float, float]:
        leading_edge, chord = self.file.shape.chord_line(span / self.length)
        return leading_edge, leading_edge + chord

    def section(self, name: str, span: float, materials: Mapping[str, Material]) -> SectionDefinition:
        station = self.file.station(span / self.length, materials)
        return SectionDefinition(
            name,
            span,
            station.twist,
            self._with_job(station.geometry, span, materials),
            reference_stiffness=station.published_stiffness,
            reference_mass=station.published_mass,
            notes=station.notes,
        )

    def _with_job(self, geometry: Geometry, span: float, materials: Mapping[str, Material]) -> Geometry:
        """With the job's stress concentrations and bonds."""
        webs = tuple(self._web(web, span, materials) for web in geometry.webs)
        bonds = validate(BondsInput, {key: at_span(value, span) for key, value in self.bonds.items()}, self.place)
        if bonds.trailing_edge_bond:
            bond = resolve_trailing_edge_bond(bonds.trailing_edge_bond, materials, self.place.at("trailing_edge_bond"))
            geometry = replace(geometry, trailing_edge_bond=bond)
        layers = self._concentrated(geometry.layers)
        return replace(geometry, layers=layers, webs=webs, touching_sides=bonds.touching_sides)

    def _web(self, web: Web, span: float, materials: Mapping[str, Material]) -> Web:
        if web.name in self.feet:
            written, place = self.feet[web.name]
            web = replace(web, feet=resolve_feet(validate(FeetInput, at_span(written, span), place), materials, place))
        return replace(web, layers=self._concentrated(web.layers))

    def _concentrated(self, layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
        factors = self.stress_concentration
        return tuple(replace(layer, stress_concentration=factors.get(layer.name, 1.0)) for layer in layers)


def describe_windio(
    file: WindioBlade, factors: Mapping[str, float], bonds: Mapping[str, Any], web_feet: Any, place: Place
) -> WindioDescription:
    """`factors`, `bonds` and `web_feet` are as written in the job's `blade:`, which is at `place`."""
    for name in factors:
        _check_name(name, file.structure.layers, "layer", place.at("stress_concentration", name))
    length, here = file.shape.length, place.at("web_feet")
    read = with_tables(web_feet, here, length)
    if isinstance(read, dict) and not key_named(read, *FeetInput.model_fields):
        for name in read:
            _check_name(str(name), file.structure.webs, "web", here.at(name))
        feet = {str(name): (value, here.at(name)) for name, value in read.items()}
    else:
        feet = {} if read is None else dict.fromkeys(file.structure.webs, (read, here))
    return WindioDescription(file, place, factors, with_tables(dict(bonds), place, length), feet)


def _check_name(name: str, known: Mapping[str, Any], what: str, place: Place) -> None:
    if name not in known:
        raise place.error(f"the windIO file has no {what} '{name}'. {suggest(name, known)}")
