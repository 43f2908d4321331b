"""A windIO file's blade, with what the job's `blade:` block adds to it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from bladefatigue.common.arrays import Floats
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.whole_blade import BladeLayer
from bladefatigue.section.formats.windio import WindioBlade
from bladefatigue.section.geometry import Geometry, Layer
from bladefatigue.section.material import Material


@dataclass(frozen=True, eq=False)
class WindioDescription:
    """A `BladeDescription`: it turns the file's fractions of the span into metres."""

    file: WindioBlade
    stress_concentration: Mapping[str, float]  # by layer name

    @property
    def length(self) -> float:
        return self.file.shape.length

    @property
    def reach(self) -> tuple[float, float]:
        return 0.0, self.length

    def steps(self) -> list[float]:
        return [self.length * fraction for fraction in self.file.structure.steps()]

    def kinks(self) -> list[float]:
        return [
            self.length * fraction for fraction in (*self.file.structure.kinks(), *self.file.shape.chord.grid.tolist())
        ]

    def layers(self) -> list[BladeLayer]:
        structure = self.file.structure
        return [
            BladeLayer(
                name,
                layer["web"].choice(structure.webs, "web") if "web" in layer else None,
                (structure.material(layer),),
                structure.ply_thickness(layer),
                layer.place,
            )
            for name, layer in structure.layers.items()
        ]

    def axis(self, spans: Floats) -> Floats:
        return self.file.shape.axis.sample(spans / self.length)

    def section(self, name: str, span: float, materials: Mapping[str, Material]) -> SectionDefinition:
        station = self.file.station(span / self.length, materials)
        return SectionDefinition(
            name,
            span,
            station.twist,
            self._concentrated(station.geometry),
            reference_stiffness=station.published_stiffness,
            reference_mass=station.published_mass,
            notes=station.notes,
        )

    def _concentrated(self, geometry: Geometry) -> Geometry:
        def scaled(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
            factors = self.stress_concentration
            return tuple(replace(layer, stress_concentration=factors.get(layer.name, 1.0)) for layer in layers)

        webs = tuple(replace(web, layers=scaled(web.layers)) for web in geometry.webs)
        return replace(geometry, layers=scaled(geometry.layers), webs=webs)
