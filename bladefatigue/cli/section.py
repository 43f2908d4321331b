"""`bladefatigue section`: stiffness, mass, centres and a picture of the mesh."""

from __future__ import annotations

import argparse
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import say, say_notes, show, show_json
from bladefatigue.common.errors import InputError, Problems
from bladefatigue.common.files import check_writable
from bladefatigue.common.layout import figure, table
from bladefatigue.common.units import parse_quantity

if TYPE_CHECKING:
    from bladefatigue.job.inputs.sections import SectionDefinition
    from bladefatigue.section.solver import Solution

_LOADS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_DIAGONAL = (
    "K11, flapwise shear (N)",
    "K22, edgewise shear (N)",
    "K33, axial (N)",
    "K44, edgewise bending (N m2)",
    "K55, flapwise bending (N m2)",
    "K66, torsion (N m2)",
)


def _fraction(written: str) -> float:
    try:
        value = parse_quantity(written, "fraction")
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if not 0 <= value <= 1:
        raise argparse.ArgumentTypeError(f"found {written}. Write a fraction of the span, from 0 to 1")
    return value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", type=Path, metavar="SOURCE", help="a job, a windIO blade, a VABS file or a BECAS folder"
    )
    parser.add_argument(
        "--at",
        type=_fraction,
        action="append",
        metavar="FRACTION",
        help="a station of a windIO blade, as a fraction of the span; may be repeated (default: 0, 0.1, ... 0.9)",
    )
    parser.add_argument(
        "--model", choices=("warping", "plane_sections"), help="solve with this model (default: the job's, or warping)"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="PICTURE",
        help="a .png, .svg or .pdf to draw the meshes in (default: NAME-mesh.png in this folder; none with --json)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.analysis.solve import solve_stiffness
    from bladefatigue.job.section_source import read_source

    if arguments.output:
        _check_picture(arguments.output)
    definitions = read_source(arguments.source, arguments.at)
    solved = []
    problems = Problems()
    for definition in definitions:
        definition = replace(definition, model=arguments.model or definition.model)
        with problems.gather():
            solution, notes = solve_stiffness(definition)
            say_notes(notes)
            solved.append((definition, solution))
    if problems.found:
        raise InputError(*(f"{arguments.source}: {problem}" for problem in problems.found))

    if arguments.json:
        show_json({"sections": {definition.name: _fields(definition, solution) for definition, solution in solved}})
    else:
        show("\n\n".join(_describe(definition, solution) for definition, solution in solved))
    if arguments.output or not arguments.json:
        _draw(solved, arguments.output or Path(f"{arguments.source.resolve().stem}-mesh.png"), bool(arguments.output))


def _check_picture(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: the picture's name must end in .png, .svg or .pdf. Choose another.")
    check_writable(path)


def _draw(solved: list[tuple[SectionDefinition, Solution]], path: Path, asked_for: bool) -> None:
    from bladefatigue.section.picture import mesh_figure, save_figure

    drawing = mesh_figure({_title(definition): solution for definition, solution in solved}, solved[0][0].own_axes)
    try:
        save_figure(drawing, path)
    except InputError as error:
        if asked_for:
            raise
        say(f"warning: no picture was drawn. {error}")
    else:
        say(f"The mesh is drawn in {path}")


def _title(definition: SectionDefinition) -> str:
    return definition.name if definition.own_axes else f"{definition.name}, {definition.span:.4g} m from the root"


def _fields(definition: SectionDefinition, solution: Solution) -> dict[str, Any]:
    measured = ("stiffness", "mass_per_length", "tension_centre", "shear_centre", "mass_centre", "principal_angle")
    derived = ("principal_stiffness", "axial_stiffness", "torsional_stiffness")
    return {
        "span": definition.span,
        **{name: getattr(solution, name) for name in (*measured, *derived)},
        "elements": len(solution.mesh.elements),
        "model": definition.model,
        "stated_stiffness": definition.reference_stiffness,
        "stated_mass_per_length": definition.reference_mass,
    }


def _describe(definition: SectionDefinition, solution: Solution) -> str:
    own_axes = definition.own_axes
    frame = (
        "Stiffness about the origin, in the file's own axes and units:"
        if own_axes
        else "Stiffness about the pitch axis in N and m, with x to the suction side and y to the trailing edge:"
    )
    parts = [
        f"{_title(definition)}: {len(solution.mesh.elements)} elements, {definition.model.replace('_', ' ')} model",
        f"  {frame}\n{_matrix(solution)}",
        _properties(solution, own_axes),
    ]
    if definition.reference_stiffness is not None:
        parts.append(_beside_stated(definition, solution))
    return "\n\n".join(parts)


def _matrix(solution: Solution) -> str:
    """Terms that are round-off show as 0."""
    scale = solution.stiffness.diagonal() ** 0.5
    shown = solution.stiffness * (abs(solution.stiffness) > 1e-7 * scale[:, None] * scale)
    rows = [[load, *(figure(term, 4) for term in row)] for load, row in zip(_LOADS, shown, strict=True)]
    return table(["", *_LOADS], rows, indent="  ")


def _properties(solution: Solution, own_axes: bool) -> str:
    decimals = max(0, 4 - math.floor(math.log10(abs(solution.mesh.nodes).max())))
    rows = [
        ["Mass per length", figure(solution.mass_per_length, 4), "kg/m"],
        ["EA", figure(solution.axial_stiffness, 4), "N"],
        ["EI about the principal axis nearest x", figure(solution.principal_stiffness[0], 4), "N m2"],
        ["EI about the principal axis nearest y", figure(solution.principal_stiffness[1], 4), "N m2"],
        ["GJ", figure(solution.torsional_stiffness, 4), "N m2"],
        ["Principal axes, degrees from x towards y", f"{solution.principal_angle:z.2f}", ""],
    ]
    for name in ("tension_centre", "shear_centre", "mass_centre"):
        place = ", ".join(f"{value:z.{decimals}f}" for value in getattr(solution, name))
        rows.append([f"{name.replace('_', ' ').capitalize()} x, y", place.replace("nan", "-"), "m"])
    columns = 2 if own_axes else 3
    return table(["Property", "Value", "Unit"][:columns], [row[:columns] for row in rows], indent="  ")


def _beside_stated(definition: SectionDefinition, solution: Solution) -> str:
    assert definition.reference_stiffness is not None
    pairs = [
        ("Mass per length (kg/m)", solution.mass_per_length, definition.reference_mass),
        *zip(_DIAGONAL, solution.stiffness.diagonal(), definition.reference_stiffness.diagonal(), strict=True),
    ]
    rows = [
        [name, figure(ours, 4), figure(stated, 4), f"{100 * (ours / stated - 1):+z.1f} %"]
        for name, ours, stated in pairs
        if stated and stated > 0
    ]
    return table(["About the pitch axis", "From the layup", "Stated in the file", "Difference"], rows, indent="  ")
