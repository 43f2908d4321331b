"""The job's `sections:`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, Problems
from bladefatigue.common.schema import Angle, Length, NotNegative, Positive, one_of
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.layup import (
    BondsInput,
    LayerInput,
    OutlineInput,
    WebInput,
    resolve_geometry,
    resolve_outline,
)
from bladefatigue.job.inputs.load_points import LoadsInput
from bladefatigue.job.inputs.meshes import MeshInput, PolygonInput, resolve_mesh, resolve_polygon
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.material import Material
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.outline import circle
from bladefatigue.section.solver import SectionModel


@dataclass(frozen=True, eq=False)
class SectionDefinition:
    """All that decides a section's stresses per unit load."""

    name: str
    span: float  # m from the root
    twist: float  # degrees
    shape: Geometry | Mesh
    element_size: float | None = None
    model: SectionModel = "warping"
    reference_stiffness: Floats | None = None  # (6, 6), as the blade's file states it
    notes: tuple[Note, ...] = ()
    reference_mass: float | None = None  # kg/m, likewise
    corner_radius: float | None = None

    @property
    def own_axes(self) -> bool:
        """A mesh file opened on its own has no span, and keeps its axes and units."""
        return math.isnan(self.span)

    @property
    def materials(self) -> list[Material]:
        """Every material of the section, those of flanges and bonds too."""
        if isinstance(self.shape, Geometry):
            return self.shape.materials
        return list(dict.fromkeys(layer.material for layer in self.shape.layers))

    @property
    def adhesives(self) -> list[Material]:
        """The materials of its trailing-edge bond and of the bond lines under its webs."""
        return self.shape.adhesives if isinstance(self.shape, Geometry) else []


class SectionInput(BondsInput):
    span: NotNegative[Length]
    twist: Angle = 0.0
    outline: OutlineInput | None = None
    layup: Annotated[list[LayerInput], Field(min_length=1)] | None = None
    webs: list[WebInput] | None = None
    mesh: MeshInput | None = None
    polygon: PolygonInput | None = None
    loads: LoadsInput | None = None
    element_size: Positive[Length] | None = None
    corner_radius: NotNegative[Length] | None = None
    model: SectionModel = "warping"

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        shape = one_of(self, "outline", "mesh", "polygon")
        if shape == "outline" and not self.layup:
            raise ValueError("the key 'layup' is missing. Add the layers, from the outside in")
        built = ("layup", "webs", *BondsInput.model_fields)
        unfit = {"outline": (), "polygon": built, "mesh": (*built, "element_size")}[shape]
        if extra := [key for key in unfit if getattr(self, key)]:
            raise ValueError(f"a section from a {shape} has no {extra[0]}. Remove the key")
        return self


def resolve_section(
    name: str, written: SectionInput, materials: Mapping[str, Material], place: Place
) -> SectionDefinition:
    shape: Geometry | Mesh
    if written.mesh:
        shape = resolve_mesh(written.mesh, materials, place.at("mesh"))
    elif written.polygon:
        shape = resolve_polygon(written.polygon, written.element_size, materials, place.at("polygon"))
    else:
        shape = _geometry(written, materials, place)
    return SectionDefinition(
        name,
        written.span,
        written.twist,
        shape,
        written.element_size,
        written.model,
        corner_radius=written.corner_radius,
    )


def _geometry(written: SectionInput, materials: Mapping[str, Material], place: Place) -> Geometry:
    assert written.outline and written.layup
    problems = Problems()
    outline = circle(1.0)  # so that the layup is checked even if the outline is refused
    with problems.gather():
        outline = resolve_outline(written.outline, place.at("outline"))
    with problems.gather():
        geometry = resolve_geometry(outline, written.layup, written.webs or [], materials, place, written)
    problems.raise_any()
    return geometry
