"""A section's `mesh:` (a VABS file or a BECAS folder) or `polygon:`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from bladefatigue.common.errors import InputError, Note, Problems, assumption, warning
from bladefatigue.common.layout import figure
from bladefatigue.common.schema import Length, Model, Number
from bladefatigue.common.units import UNITS, unit_factor
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.layup import Concentration, find_material
from bladefatigue.section.formats.foreign import read_mesh
from bladefatigue.section.formats.numbered import material_name
from bladefatigue.section.formats.placement import DIRECTIONS, Direction, placed
from bladefatigue.section.material import Material
from bladefatigue.section.mesh import Mesh, MeshLayer
from bladefatigue.section.polygon import mesh_polygon

_LARGEST_SECTION = 30.0  # m: several times the largest chord built
_MOST_CORNERS = 10_000


def _unit(name: str, kind: str) -> str:
    if not unit_factor(name, kind):
        raise ValueError(f"found '{name}'. Write one of {', '.join(UNITS[kind])}")
    return name


class MaterialUse(Model):
    """The job's material that a numbered material of the mesh is."""

    material: str
    stress_concentration: Concentration = 1.0

    @classmethod
    def shorthand(cls, written: object) -> object:
        return written if isinstance(written, dict) else {"material": written}


class MeshInput(Model):
    """Nothing has a default: the files state neither axes nor units, and a wrong guess gives a plausible life."""

    file: str
    x_axis: Direction
    y_axis: Direction
    origin: tuple[Number, Number]
    length_unit: Annotated[str, AfterValidator(partial(_unit, kind="length"))]
    modulus_unit: Annotated[str, AfterValidator(partial(_unit, kind="stress"))]
    materials: dict[str, MaterialUse]

    @model_validator(mode="after")
    def _square(self) -> Self:
        if np.dot(DIRECTIONS[self.x_axis], DIRECTIONS[self.y_axis]):
            raise ValueError("x_axis and y_axis are parallel. Point one to an edge and the other to a side")
        return self


Ring = Annotated[list[tuple[Length, Length]], Field(min_length=3, max_length=_MOST_CORNERS)]


class PolygonInput(Model):
    points: Ring
    holes: Annotated[tuple[Ring, ...], Field(max_length=100)] = ()
    material: str
    stress_concentration: Concentration = 1.0


def resolve_polygon(
    written: PolygonInput, element_size: float | None, materials: Mapping[str, Material], place: Place
) -> Mesh:
    material = find_material(written.material, materials, place.at("material"))
    layer = MeshLayer(material.name, material, stress_concentration=written.stress_concentration)
    _check_size(np.array(written.points), place, "Write the unit after each number, such as 25 mm.")
    try:
        return mesh_polygon(np.array(written.points), [np.array(hole) for hole in written.holes], layer, element_size)
    except InputError as error:
        raise place.error(str(error)) from None


def resolve_mesh(written: MeshInput, materials: Mapping[str, Material], place: Place) -> Mesh:
    """In the section frame and SI. The file gives the elastic constants; the job's materials give name and density."""
    path = place.at("file").path(written.file)
    try:
        mesh = read_mesh(path)
    except InputError as error:
        raise place.at("file").error(str(error)) from None
    length_unit = unit_factor(written.length_unit, "length") or 1.0
    mesh = placed(mesh, written.x_axis, written.y_axis, written.origin, length_unit)
    _check_size(mesh.nodes, place, "Check length_unit and origin.")
    layers, notes = _job_layers(mesh, written, materials, place)
    taken = (
        f"The mesh {path.name} has x to the {written.x_axis.replace('_', ' ')}, y to the "
        f"{written.y_axis.replace('_', ' ')} and the pitch axis at {written.origin[0]:g}, {written.origin[1]:g} "
        f"{written.length_unit}; its own elastic constants apply, in {written.modulus_unit}."
    )
    return replace(mesh, layers=layers, notes=(*mesh.notes, assumption(taken), *notes))


def _check_size(xy: np.ndarray, place: Place, cure: str) -> None:
    if (reach := np.abs(xy).max()) > _LARGEST_SECTION:
        raise place.error(
            f"the section reaches {figure(reach)} m from the pitch axis; the limit is {_LARGEST_SECTION:g} m. {cure}"
        )


def _job_layers(
    mesh: Mesh, written: MeshInput, materials: Mapping[str, Material], place: Place
) -> tuple[tuple[MeshLayer, ...], list[Note]]:
    problems = Problems()
    uses = {material_name(key.strip()): (key, use) for key, use in written.materials.items()}
    modulus_unit = unit_factor(written.modulus_unit, "stress") or 1.0
    layers, notes = [], []
    for layer in mesh.layers:
        with problems.gather():
            own = layer.material.scaled(modulus_unit)
            if own.name not in uses:
                raise place.at("materials").error(
                    f"the mesh's {own.name} (E1 = {figure(own.E1 / 1e9)} GPa) is not listed. "
                    "Add its number, with the name of the job's material that it is."
                )
            key, use = uses[own.name]
            named = find_material(use.material, materials, place.at("materials", key))
            notes += _compare(own, named, place.at("materials", key))
            material = replace(own, name=named.name, density=named.density, core=named.core)
            layers.append(replace(layer, material=material, stress_concentration=use.stress_concentration))
    problems.raise_any()
    return tuple(layers), list(dict.fromkeys(notes))


def _compare(own: Material, named: Material, place: Place) -> list[Note]:
    """The job's modulus is the only check on the unit and on the numbering."""
    gap = max(own.E1 / named.E1, named.E1 / own.E1)
    text = (
        f"The mesh's {own.name} has E1 = {figure(own.E1 / 1e9)} GPa, "
        f"but the job's '{named.name}' has {figure(named.E1 / 1e9)} GPa."
    )
    if gap > 2:
        raise place.error(f"{text} Check modulus_unit and the material's number.")
    return [warning(f"{text} The mesh's value is used.")] if gap > 1.05 else []
