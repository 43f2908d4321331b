"""The layers of a job whose thickness can be varied, and sections with other thicknesses."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bladefatigue.common.errors import InputError, Problems, suggest
from bladefatigue.common.units import parse_quantity
from bladefatigue.common.yamlfile import Keys, Place
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.spanwise import SpanTable, key_named, material_names, with_tables
from bladefatigue.job.inputs.windio_blade import WindioDescription
from bladefatigue.results.wording import layer_name
from bladefatigue.section.geometry import Geometry, Layer
from bladefatigue.sizing.profile import Profile, Rule

SHELL = "shell"


@dataclass(frozen=True, eq=False)
class JobLayer:
    """One layer as it is written: in one of the job's `sections`, or along its blade."""

    name: str
    part: str  # "shell", or the name of a web
    section: str | None  # None along the blade
    materials: tuple[str, ...]
    ply: float | None  # m
    thickness: Profile
    keys: Keys  # that lead to the layer in the job, or in the windIO file
    above: tuple[Profile, ...] | None  # the thickness of the layers before it in its list; None in a windIO file
    file_ply: float | None = None  # m: the ply that a windIO file's `n_plies` counts

    @property
    def label(self) -> str:
        return layer_name(self.name, self.part)

    @property
    def in_windio(self) -> bool:
        return self.above is None

    def found_in(self, section: SectionDefinition) -> list[Layer]:
        """This layer in a section of its own, or in a cut of its blade. windIO may split one at the nose."""
        assert isinstance(section.shape, Geometry)
        parts = {SHELL: section.shape.layers} | {web.name: web.layers for web in section.shape.webs}
        layers = parts.get(self.part, ())
        if self.above is None:
            return [layer for layer in layers if layer.name == self.name]
        if not layers or self.thickness.at(section.span) <= 0:
            return []
        return [layers[sum(bool(other.at(section.span) > 0) for other in self.above)]]


Profiles = Mapping[JobLayer, Profile]  # new thicknesses


def with_thickness(section: SectionDefinition, thickness: Mapping[JobLayer, float]) -> SectionDefinition:
    """The section with these layers so thick."""
    new = {id(own): value for layer, value in thickness.items() for own in layer.found_in(section)}

    def changed(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
        return tuple(replace(one, thickness=float(new[id(one)])) if id(one) in new else one for one in layers)

    shape = section.shape
    assert isinstance(shape, Geometry)
    webs = tuple(replace(web, layers=changed(web.layers)) for web in shape.webs)
    return replace(section, shape=replace(shape, layers=changed(shape.layers), webs=webs))


def job_layers(job: Job) -> list[JobLayer]:
    """All layers of the job's sections and of its blade. A mesh or a polygon has none."""
    data, place = job.document.data, job.document.place
    key = key_named(data, "sections")
    sections = data.get(key) or {}
    layers = [one for name, block in sections.items() for one in _written(block, place.at(key, name), str(name), None)]
    if job.blade and isinstance(job.blade.description, WindioDescription):
        layers += _windio(job.blade.description)
    elif job.blade:
        key = key_named(data, "blade")
        layers += _written(data[key], place.at(key), None, job.blade.length)
    return [layer if layer.ply else replace(layer, ply=_material_ply(layer, job)) for layer in layers]


def _material_ply(layer: JobLayer, job: Job) -> float | None:
    """The ply thickness of the layer's material. A layer that changes its material has one only if all agree."""
    known = {name.casefold(): material.ply_thickness for name, material in job.materials.items()}
    plies = {known.get(name.casefold(), layer.file_ply) for name in layer.materials}
    return plies.pop() if len(plies) == 1 else None


def named_layers(layers: Sequence[JobLayer], names: Sequence[str], job: Job) -> list[JobLayer]:
    """Those that go by one of `names`, in any letter case. `front face of fore web` picks that of one web."""
    if not layers:
        raise InputError(f"{job.label}: there is no layer to vary. That takes a `layup` that is a list of layers.")
    chosen, problems = set(), Problems()
    for name in names:
        wanted = " ".join(name.casefold().split())
        fitting = [layer for layer in layers if wanted in _names(layer)]
        if not fitting:
            made_of = dict.fromkeys(f"'{one.name}'" for one in layers if wanted in map(str.casefold, one.materials))
            cure = f"That is the material of {', '.join(made_of)}. Name the layers." if made_of else None
            cure = cure or suggest(name, dict.fromkeys(layer.name for layer in layers))
            problems.found.append(f"{job.label}: there is no layer '{name}' to vary. {cure}")
        chosen.update(fitting)
    problems.raise_any()
    return [layer for layer in layers if layer in chosen]


def _names(layer: JobLayer) -> set[str]:
    plain = re.sub(r" \(layer \d+\)$", "", layer.name)
    return {" ".join(name.casefold().split()) for name in (layer.name, layer.label, plain)}


def _written(block: Any, place: Place, section: str | None, length: float | None) -> Iterator[JobLayer]:
    """The layers of a section or a written blade. Those of a list that changes by `steps` as a whole are left out."""
    owners = [(SHELL, block, place)]
    webs = block.get(key := key_named(block, "webs"))
    for index, web in enumerate(webs if isinstance(webs, list) else ()):
        owners.append((str(web.get(key_named(web, "name")) or f"web {index + 1}"), web, place.at(key, index)))
    for part, owner, here in owners:
        layup = owner.get(key := key_named(owner, "layup"))
        if isinstance(layup, list) and all(key_named(layer, "thickness") for layer in layup):
            yield from _layup(layup, here.at(key), part, section, length)


def _layup(layup: list[Any], place: Place, part: str, section: str | None, length: float | None) -> Iterator[JobLayer]:
    read = [{str(key).lower(): value for key, value in one.items()} for one in with_tables(layup, place, length)]
    profiles = [_profile(layer["thickness"]) for layer in read]
    materials = [tuple(dict.fromkeys(material_names(layer))) for layer in read]
    plain = [str(layer.get("name") or own[0]) for layer, own in zip(read, materials, strict=True)]
    for index, layer in enumerate(read):
        is_twin = not layer.get("name") and [name.casefold() for name in plain].count(plain[index].casefold()) > 1
        ply = layer.get("ply_thickness")
        if isinstance(ply, SpanTable):
            raise ply.place.error("`size` takes one ply thickness for a layer. Write a single value.")
        yield JobLayer(
            plain[index] + f" (layer {index + 1})" * is_twin,
            part,
            section,
            materials[index],
            None if ply is None else parse_quantity(ply, "length"),
            profiles[index],
            place.at(index).keys,
            tuple(profiles[:index]),
        )


def _profile(thickness: Any) -> Profile:
    if not isinstance(thickness, SpanTable):
        return Profile.constant(parse_quantity(thickness, "length"))
    rule: Rule = thickness.rule  # type: ignore[assignment]
    return Profile(rule, thickness.spans, np.array(thickness.values, float))


def _windio(blade: WindioDescription) -> Iterator[JobLayer]:
    structure = blade.file.structure
    home = ("components", "blade", "internal_structure_2d_fem" if structure.version == 1 else "structure", "layers")
    for index, (layer, entry) in enumerate(zip(blade.layers(), structure.layers.values(), strict=True)):
        with suppress(InputError):  # a layer with a faulty table has no section either
            ply = layer.ply_thickness
            curve = entry["n_plies"].curve(ply) if ply and "thickness" not in entry else entry["thickness"].curve()
            thickness = Profile("smooth", blade.length * curve.grid, curve.values)
            keys = (*home, index)
            yield JobLayer(layer.name, layer.web or SHELL, None, layer.materials, None, thickness, keys, None, ply)
