"""A windIO blade, read once and cut at any station."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, Problems
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.section.formats.windio.bonds import trailing_edge_bond
from bladefatigue.section.formats.windio.entry import Entry
from bladefatigue.section.formats.windio.layup import Layup
from bladefatigue.section.formats.windio.materials import FileMaterial, as_elastic, read_material
from bladefatigue.section.formats.windio.parts import Part
from bladefatigue.section.formats.windio.placement import Positions
from bladefatigue.section.formats.windio.shape import Shape, read_shape, shapes_not_used
from bladefatigue.section.formats.windio.stiffness import Published, read_published
from bladefatigue.section.formats.windio.stored_arcs import Placement, choose_sources
from bladefatigue.section.formats.windio.structure import Structure, read_structure
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.material import Material
from bladefatigue.section.perimeter import Perimeter


@dataclass(frozen=True, eq=False)
class Cut:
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
    file_materials: dict[str, FileMaterial]  # those that layers and bonds use
    as_stored: frozenset[tuple[Part, str]]  # the positions whose stored arcs count, and not their rules
    notes: tuple[Note, ...]  # on the file as a whole

    @property
    def materials(self) -> dict[str, dict[str, Any]]:
        """Under the keys of a job's material block."""
        return {name: material.values for name, material in self.file_materials.items()}

    def material_notes(self, materials: Mapping[str, Material]) -> list[Note]:
        """On the file's constants, as far as `materials` still have them."""
        own = self.file_materials.items()
        return [note for name, material in own if name in materials for note in material.notes(materials[name])]

    def station(self, fraction: float, materials: Mapping[str, Material]) -> Cut:
        """The section at a fraction of the length of the curved reference axis."""
        if self.shape.chord.at(fraction) < 1e-6:
            raise self.structure.entry.error("the blade has no chord at its tip. Choose a station further inboard.")
        outline, twist = self.shape.outline(fraction), self.shape.twist.at(fraction)
        positions = Positions(self.structure.parts, self.as_stored, fraction, Perimeter(outline), twist)
        layup = Layup(self.structure, positions, materials)
        bond = trailing_edge_bond(self.structure, positions, materials)
        geometry = Geometry(outline, layup.shell(), layup.webs(), trailing_edge_bond=bond)
        stiffness = self.published.stiffness(fraction, twist) if self.published else None
        mass = self.published.mass_per_length(fraction) if self.published else None
        return Cut(geometry, twist, stiffness, mass, (*self.shape.notes(fraction), *layup.notes))

    def elastic_materials(self) -> tuple[dict[str, Material], list[Note]]:
        """The file's materials with no job to change them. The error names all that cannot be solved."""
        materials, notes, faults = {}, [], []
        for name, values in self.materials.items():
            try:
                materials[name], remarks = as_elastic(name, values)
                notes += remarks
            except InputError as error:
                faults.append(f"{self.structure.materials[name].place}: {error} A job's `materials` can override it.")
        if faults:
            raise InputError(*faults)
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


def read_windio(path: Path, placement: Placement | None = None, adhesives: Iterable[str] = ()) -> WindioBlade:
    """`adhesives` are the materials of the bonds that a job adds. Those that the file has are read too."""
    top = Entry(*read_yaml(path))
    if not is_windio(top.value):
        raise top.error("this is not a windIO turbine file: it has no 'components'. Check the path.")
    blade = top["components"]["blade"]
    version = _version(blade)
    shape = read_shape(top, blade, version)
    structure = read_structure(top, blade, version, shape.twist)
    materials = _used_materials(structure, {name.casefold() for name in adhesives})
    as_stored, stale = choose_sources(structure.parts, structure.placed_parts(), shape, placement)
    notes = (*shape.scaling, *shapes_not_used(blade), *structure.not_modelled(), *stale)
    return WindioBlade(shape, structure, read_published(blade), materials, as_stored, notes)


def _used_materials(structure: Structure, added: set[str]) -> dict[str, FileMaterial]:
    problems, is_adhesive, materials = Problems(), {}, {}
    for entries, bonds in ((structure.layers.values(), False), (structure.bonds(), True)):
        for entry in entries:
            with problems.gather():
                is_adhesive[structure.material(entry)] = bonds
    is_adhesive |= {name: True for name in structure.materials if name.casefold() in added}
    for name, bonds in is_adhesive.items():
        with problems.gather():
            materials[name] = read_material(structure.materials[name], bonds)
    problems.raise_any()
    return materials
