"""A section's definition to its mesh, its stiffness and the points to assess."""

import tempfile
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from bladefatigue.analysis.stated_stiffness import stiffness_mismatch
from bladefatigue.common.errors import InputError, Note, assumption
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.mesher import MeshError, check_mesh, mesh_section
from bladefatigue.section.points import Points, assessment_points
from bladefatigue.section.solver import Solution, solve

_PLANE_SECTIONS = (
    "With plane sections, plies do not restrain each other: those along the span get no transverse stress, "
    "and those at an angle are too soft."
)


@dataclass(frozen=True, eq=False)
class SolvedSection:
    definition: SectionDefinition
    mesh: Mesh
    solution: Solution
    points: Points
    notes: tuple[Note, ...]  # the definition's, the mesh's and the points' too


def solve_section(definition: SectionDefinition, materials: Collection[str] | None = None) -> SolvedSection:
    """With points in the `materials` that are named, or in all."""
    solution, notes = solve_stiffness(definition)
    points = assessment_points(solution.mesh, solution, definition.corner_radius, materials)
    return SolvedSection(definition, solution.mesh, solution, points, notes + _named(definition, *points.notes))


def solve_stiffness(definition: SectionDefinition) -> tuple[Solution, tuple[Note, ...]]:
    """As far as the stiffness. A section that is refused is drawn, and the error says where the picture is."""
    shape = definition.shape
    try:
        if isinstance(shape, Geometry):
            mesh = mesh_section(shape, definition.element_size)
        else:
            mesh = replace(shape, notes=(*shape.notes, *check_mesh(shape, allow_joints=True)))
        solution = solve(mesh, definition.model)
    except MeshError as error:
        raise InputError(f"{_station(definition)}: {error}{_draw(definition, error)}") from None
    except InputError as error:
        raise InputError(f"{_station(definition)}: {error}") from None
    notes = [*definition.notes, *mesh.notes, *stiffness_mismatch(solution.stiffness, definition.reference_stiffness)]
    if definition.model == "plane_sections":
        notes.append(assumption(_PLANE_SECTIONS))
    return solution, _named(definition, *notes)


def _named(definition: SectionDefinition, *notes: Note) -> tuple[Note, ...]:
    """A note on a material holds for every section, and stays as it is."""
    prefix = f"section '{definition.name}': "
    return tuple(
        note if note.text.lower().startswith("material '") else note.reworded(prefix + note.text) for note in notes
    )


def _station(definition: SectionDefinition) -> str:
    return f"section '{definition.name}'" + ("" if definition.own_axes else f" at {definition.span:.4g} m")


def _draw(definition: SectionDefinition, error: MeshError) -> str:
    from bladefatigue.section.picture import refusal_figure, save_figure

    try:
        path = Path(tempfile.mkdtemp(prefix="bladefatigue-")) / "refused-section.png"
        save_figure(refusal_figure(_station(definition), definition.shape, error, definition.own_axes), path)
    except OSError as failure:
        return f" No picture of it could be written ({failure.strerror})."
    return f" See the picture {path}"
