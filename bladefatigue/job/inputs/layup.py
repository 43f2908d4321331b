"""A section's `outline:`, `layup:`, `webs:` and bonds."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from bladefatigue.common.errors import InputError, Problems, suggest
from bladefatigue.common.schema import Angle, Fraction, Length, Model, NotNegative, Number, Positive, one_of
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.section.formats.airfoil import read_airfoil
from bladefatigue.section.geometry import Foot, Geometry, Layer, Outline, TrailingEdgeBond, Web
from bladefatigue.section.material import Material
from bladefatigue.section.outline import airfoil_outline, circle, cst_coordinates

Coefficients = Annotated[list[Number], Field(min_length=1, max_length=50)]
Concentration = Annotated[Number, Field(ge=1)]


class CstInput(Model):
    suction: Coefficients
    pressure: Coefficients
    trailing_edge: Fraction = 0.0


class OutlineInput(Model):
    circle: Positive[Length] | None = None
    airfoil: str | None = None
    cst: CstInput | None = None
    chord: Positive[Length] | None = None
    pitch_axis: Fraction | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        sizes = [key for key in ("chord", "pitch_axis") if getattr(self, key) is not None]
        if one_of(self, "circle", "airfoil", "cst") == "circle":
            if sizes:
                raise ValueError(f"a circle is centred on the pitch axis and has no {sizes[0]}. Remove the key")
        elif len(sizes) < 2:
            raise ValueError("an airfoil needs chord and pitch_axis (a fraction of the chord from the nose). Add them")
        return self


class PlyInput(Model):
    """A layer of a web. One of no thickness is left out."""

    name: str | None = None
    material: str
    thickness: NotNegative[Length]
    ply_thickness: Positive[Length] | None = None  # of one ply; only `size` reads it
    angle: Angle = 0.0
    stress_concentration: Concentration = 1.0


class LayerInput(PlyInput):
    x_over_c: tuple[Fraction, Fraction] | None = None
    side: Literal["suction", "pressure"] | None = None

    @field_validator("x_over_c")
    @classmethod
    def _rising(cls, limits: tuple[float, float] | None) -> tuple[float, float] | None:
        if limits and limits[0] >= limits[1]:
            raise ValueError(f"found {list(limits)}. Write where the layer starts, then a larger value where it ends")
        return limits


def _on_both_sides(written: Any) -> Any:
    if isinstance(written, list | tuple):
        return written
    fraction = parse_quantity(written, "fraction")
    if not 0 <= fraction <= 1:
        raise ValueError(f"found {shown(written)}. Write a fraction of the chord, at least 0 and at most 1")
    return fraction, fraction


class FeetInput(Model):
    """The flange and the bond line at both ends of a web. With no width there are none."""

    material: str  # the adhesive
    width: NotNegative[Length]
    thickness: NotNegative[Length]  # of the bond line
    towards: Literal["both", "leading_edge", "trailing_edge"] = "both"
    flange: PlyInput | None = None
    stress_concentration: Concentration = 1.0


class TrailingEdgeBondInput(Model):
    """With no length there is none."""

    material: str
    length: NotNegative[Length]
    thickness: NotNegative[Length] = 0.0
    stress_concentration: Concentration = 1.0


class BondsInput(Model):
    """The keys that say how the two sides of a section hold together."""

    trailing_edge_bond: TrailingEdgeBondInput | None = None
    touching_sides: Literal["joined", "apart"] | None = None


class WebInput(Model):
    name: str | None = None
    x_over_c: Annotated[tuple[Fraction, Fraction], BeforeValidator(_on_both_sides)]  # suction, pressure
    layup: Annotated[list[PlyInput], Field(min_length=1)]
    feet: FeetInput | None = None


def resolve_outline(written: OutlineInput, place: Place) -> Outline:
    if written.circle is not None:
        return circle(written.circle)
    assert written.chord is not None and written.pitch_axis is not None
    path = place.at("airfoil").path(written.airfoil or "")
    try:
        if cst := written.cst:
            coordinates = cst_coordinates(cst.suction, cst.pressure, cst.trailing_edge)
        else:
            coordinates = read_airfoil(path)
        return airfoil_outline(coordinates, written.chord, written.pitch_axis)
    except InputError as error:
        raise place.error(str(error)) from None


def find_material(name: str, materials: Mapping[str, Material], place: Place) -> Material:
    alike = [name] if name in materials else [known for known in materials if known.casefold() == name.casefold()]
    if len(alike) != 1:
        raise place.error(f"there is no material '{name}' under `materials`. {suggest(name, materials)}")
    return materials[alike[0]]


def resolve_geometry(
    outline: Outline,
    layup: Sequence[LayerInput],
    webs: Sequence[WebInput],
    materials: Mapping[str, Material],
    place: Place,
    bonds: BondsInput | None = None,
) -> Geometry:
    """`place` is that of the mapping that holds `layup`, `webs` and the keys of `bonds`."""
    bonds = bonds or BondsInput()
    problems = Problems()
    shell = _layers(layup, materials, place.at("layup"), problems)
    found: dict[str, Web] = {}
    for index, web in enumerate(webs):
        name = web.name or f"web {index + 1}"
        with problems.gather():
            if name in found or name == "shell":
                raise place.at("webs", index).error(f"the name '{name}' is taken. Give this web another.")
        layers = _layers(web.layup, materials, place.at("webs", index, "layup"), problems)
        with problems.gather():
            feet = resolve_feet(web.feet, materials, place.at("webs", index, "feet"))
            found[name] = Web(name, layers, web.x_over_c, feet=feet)
    with problems.gather():
        bond = resolve_trailing_edge_bond(bonds.trailing_edge_bond, materials, place.at("trailing_edge_bond"))
    problems.raise_any()
    if not shell:
        raise place.at("layup").error("no layer has any thickness. Give one a thickness above 0.")
    present = tuple(web for web in found.values() if web.layers)
    return Geometry(outline, shell, present, trailing_edge_bond=bond, touching_sides=bonds.touching_sides)


def resolve_feet(written: FeetInput | None, materials: Mapping[str, Material], place: Place) -> tuple[Foot, ...]:
    """A foot for each side, or none. `place` is that of `feet`."""
    if written is None:
        return ()
    adhesive = find_material(written.material, materials, place.at("material"))
    if written.width == 0:
        return ()
    if written.thickness == 0:
        raise place.at("thickness").error("a bond line needs a thickness above 0. For no feet, give a width of 0.")
    flange = None
    if ply := written.flange:
        material = find_material(ply.material, materials, place.at("flange", "material"))
        if ply.thickness == 0:
            raise place.at("flange", "thickness").error("a flange needs a thickness above 0. Give one.")
        flange = Layer(
            ply.name or "", material, ply.thickness, ply.angle, stress_concentration=ply.stress_concentration
        )
    return tuple(
        Foot(
            side,
            adhesive,
            written.thickness,
            written.width,
            None,
            written.towards,
            flange,
            written.stress_concentration,
        )
        for side in ("suction", "pressure")
    )


def resolve_trailing_edge_bond(
    written: TrailingEdgeBondInput | None, materials: Mapping[str, Material], place: Place
) -> TrailingEdgeBond | None:
    """`place` is that of `trailing_edge_bond`."""
    if written is None:
        return None
    adhesive = find_material(written.material, materials, place.at("material"))
    if written.length == 0:
        return None
    return TrailingEdgeBond(
        adhesive, written.length, thickness=written.thickness, stress_concentration=written.stress_concentration
    )


def _layers(
    layup: Sequence[PlyInput], materials: Mapping[str, Material], place: Place, problems: Problems
) -> tuple[Layer, ...]:
    """A layer with no name takes its material's, with its position in the list if that would not tell it apart."""
    names = [(layer.name or layer.material).casefold() for layer in layup]
    layers = []
    for index, layer in enumerate(layup):
        with problems.gather():
            material = find_material(layer.material, materials, place.at(index, "material"))
            position = f" (layer {index + 1})" if names.count(names[index]) > 1 else ""
            extent = {"x_over_c": layer.x_over_c, "side": layer.side} if isinstance(layer, LayerInput) else {}
            layers.append(
                Layer(
                    layer.name or material.name + position,
                    material,
                    layer.thickness,
                    layer.angle,
                    stress_concentration=layer.stress_concentration,
                    **extent,  # type: ignore[arg-type]
                )
            )
    return tuple(layer for layer in layers if layer.thickness > 0)
