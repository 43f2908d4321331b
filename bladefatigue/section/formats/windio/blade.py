"""A windIO blade, read once and cut at any station."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, Problems
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.section.formats.windio.entry import Entry
from bladefatigue.section.formats.windio.layup import Layup, Structure, read_structure
from bladefatigue.section.formats.windio.materials import FATIGUE_KEYS, doubts, read_material
from bladefatigue.section.formats.windio.placement import Perimeter, Site
from bladefatigue.section.formats.windio.shape import Shape, read_shape, shapes_not_used
from bladefatigue.section.formats.windio.stiffness import Published, read_published
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.material import Material, elastic_material


@dataclass(frozen=True, eq=False)
class Station:
    geometry: Geometry
    twist: float  # degrees
    published_stiffness: Floats | None
    published_mass: float | None  # kg/m
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False)
class WindioBlade:
    shape: Shape
    structure: Structure
    published: Published | None
    materials: dict[str, dict[str, float]]  # those that layers use, under the keys of a job's material block
    notes: tuple[Note, ...]  # on the file as a whole

    def station(self, fraction: float, materials: Mapping[str, Material]) -> Station:
        """The section at a fraction of the length of the curved reference axis."""
        if self.shape.chord.at(fraction) < 1e-6:
            raise self.structure.entry.error("the blade has no chord at its tip. Choose a station further inboard.")
        outline, twist = self.shape.outline(fraction), self.shape.twist.at(fraction)
        layup = Layup(self.structure, Site(fraction, Perimeter(outline), twist), materials)
        geometry = Geometry(outline, layup.shell(), layup.webs())
        stiffness = self.published.stiffness(fraction, twist) if self.published else None
        mass = self.published.mass_per_length(fraction) if self.published else None
        return Station(geometry, twist, stiffness, mass, (*self.shape.notes(fraction), *layup.notes))

    def elastic_materials(self) -> tuple[dict[str, Material], list[Note]]:
        """The file's materials with no job to change them."""
        materials, notes = {}, []
        for name, values in self.materials.items():
            constants = {key: value for key, value in values.items() if key not in ("density", *FATIGUE_KEYS)}
            try:
                materials[name], remarks = elastic_material(name, values["density"], None, **constants)
            except InputError as error:
                raise self.structure.materials[name].error(str(error)) from None
            notes += remarks
        return materials, notes


def is_windio(data: Any) -> bool:
    """Whether the data of a YAML file are a windIO turbine rather than a job."""
    return isinstance(data, dict) and any(str(key).lower() in ("components", "windio_version") for key in data)


def _version(blade: Entry) -> int:
    if "outer_shape_bem" in blade:
        return 1
    if "outer_shape" in blade:
        return 2
    raise blade.error("the blade has neither 'outer_shape' (windIO 2) nor 'outer_shape_bem' (windIO 1). Add one.")


def read_windio(path: Path) -> WindioBlade:
    top = Entry(*read_yaml(path))
    if not is_windio(top.value):
        raise top.error("this is not a windIO turbine file: it has no 'components'. Check the path.")
    blade = top["components"]["blade"]
    version = _version(blade)
    shape, structure = read_shape(top, blade, version), read_structure(top, blade, version)
    materials, problems = {}, Problems()
    for layer in structure.layers.values():
        with problems.gather():
            name = structure.material(layer)
            materials[name] = read_material(structure.materials[name])
    problems.raise_any()
    notes = [*shapes_not_used(blade), *structure.not_modelled()]
    notes += [note for name, values in materials.items() for note in doubts(name, values)]
    return WindioBlade(shape, structure, read_published(blade), materials, tuple(notes))
