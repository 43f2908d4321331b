"""A section's definition to the rows that are counted: one per point and assessed ply component."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from bladefatigue.common.arrays import Ints
from bladefatigue.common.errors import InputError, Note, doubt
from bladefatigue.execution.keys import fingerprint
from bladefatigue.job.checked import used_materials
from bladefatigue.job.inputs.materials import JobMaterial
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.results.structure import Group, Layer, Omission, Points, SectionMesh, Structure

if TYPE_CHECKING:  # the solver is imported only when a section is solved
    from bladefatigue.section.points import Points as SectionPoints


def structure_key(definition: SectionDefinition, materials: Mapping[str, JobMaterial], load_factor: float) -> str:
    """Strengths and factors are left out, so that changing them meshes nothing again."""
    counted = [
        (one.name, [(check.mode, check.components, check.quantity) for check in one.checks], one.not_assessed)
        for one in used_materials(materials, [definition])
    ]
    return fingerprint(definition, counted, load_factor)


def solve_structure(
    definition: SectionDefinition, materials: Mapping[str, JobMaterial], load_factor: float
) -> Structure:
    from bladefatigue.analysis.solve import solve_section
    from bladefatigue.section.points import unroll

    solved = solve_section(definition, [name for name, material in materials.items() if material.checks])
    mesh, solution, points = solved.mesh, solved.solution, solved.points
    names = np.array([layer.material.name for layer in mesh.layers], dtype=object)
    present = [material for name, material in materials.items() if name in names[np.unique(mesh.layer)]]
    groups: list[Group] = []
    places, components, responses = [], [], []
    for material in present:
        chosen = np.flatnonzero(names[points.layer] == material.name)
        if material.checks and not len(chosen):
            raise InputError(
                f"section '{definition.name}' has no point at which to assess {material.name}. "
                "Give it a smaller `element_size`."
            )
        for check in material.checks:
            for detail, its in _places_by_group(points, chosen, check.mode).items():
                start = groups[-1].stop if groups else 0
                stop = start + len(check.components) * len(its)
                groups.append(Group(material.name, check.mode, check.quantity, start, stop, detail))
                for component in check.components:
                    places.append(its)
                    components.append(np.full(len(its), component))
                    responses.append((points.strain if check.quantity == "strain" else points.stress)[its, component])
    if not groups:
        raise InputError(
            f"section '{definition.name}' has nothing to assess. Give `fatigue` data to one of its materials at least: "
            f"{', '.join(material.name for material in present)}."
        )
    notes = [note.reworded(note.text.removeprefix(f"section '{definition.name}': ")) for note in solved.notes]
    if definition.model == "plane_sections" and any(group.mode == "transverse" for group in groups):
        text = "Plane sections leave out how plies restrain each other, so transverse damage is too low."
        notes.append(doubt("plane_sections", f"{text} Use `model: warping` for it."))
    notes += _unchecked_adhesives({layer.material.name for layer in mesh.layers if layer.bond}, present)
    place = np.concatenate(places)
    layers = tuple(Layer(layer.name, layer.material.name, layer.part, layer.bond) for layer in mesh.layers)
    return Structure(
        key=structure_key(definition, materials, load_factor),
        mesh=SectionMesh(
            layers, mesh.nodes, mesh.elements, mesh.layer, mesh.fibre_angle, mesh.plane_angle, unroll(mesh)
        ),
        points=Points(
            xy=points.xy[place],
            place=place,
            element=points.element[place],
            layer=points.layer[place],
            near_corner=points.near_corner[place],
            component=np.concatenate(components),
            unit_response=load_factor * np.concatenate(responses),
        ),
        groups=tuple(groups),
        not_assessed=tuple(Omission(m.name, mode, why) for m in present for mode, why in m.not_assessed.items()),
        notes=tuple(notes),
        span=definition.span,
        twist=definition.twist,
        mass_per_length=solution.mass_per_length,
        stiffness=solution.stiffness,
        tension_centre=np.asarray(solution.tension_centre, float),
        shear_centre=np.asarray(solution.shear_centre, float),
        mass_matrix=solution.mass_matrix,
    )


def _places_by_group(points: "SectionPoints", chosen: Ints, mode: str) -> dict[bool, Ints]:
    """The places of one material that set its life in a mode, under False, and those at corners, under True.

    Fibre stress follows the strain along the span, which is bounded, so all its places count. So do those of a
    material that lies wholly beside corners.
    """
    if mode == "fibre":
        return {False: chosen[~(points.on_rim | points.bond_mean)[chosen]]}
    detail = points.detail[chosen]
    return {False: chosen} if detail.all() or not detail.any() else {False: chosen[~detail], True: chosen[detail]}


def _unchecked_adhesives(bonds: set[str], materials: list[JobMaterial]) -> list[Note]:
    return [
        doubt(
            "adhesive_axial",
            f"material '{material.name}' is the adhesive of a bond, but is not assessed along the span, which is "
            "where most adhesives crack first. Give it Xt, Xc and a `fatigue` diagram.",
        )
        for material in materials
        if material.name in bonds and not any(check.mode == "fibre" for check in material.checks)
        if not (material.adhesive and material.checks)  # the material's own notes then hold this doubt
    ]
