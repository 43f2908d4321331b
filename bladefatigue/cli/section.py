"""`bladefatigue section`: stiffness, mass, centres, a picture of the mesh, and the blade files of load models."""

from __future__ import annotations

import argparse
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import say, say_notes, show, show_json
from bladefatigue.common.errors import InputError, Note
from bladefatigue.common.files import check_output
from bladefatigue.common.layout import figure, table
from bladefatigue.common.units import parse_quantity

if TYPE_CHECKING:
    from bladefatigue.job.inputs.sections import SectionDefinition
    from bladefatigue.job.section_source import FailedStation, SectionSource
    from bladefatigue.section.solver import SectionModel, Solution

_LOADS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_DIAGONAL = (
    "K11, flapwise shear (N)",
    "K22, edgewise shear (N)",
    "K33, axial (N)",
    "K44, edgewise bending (N m2)",
    "K55, flapwise bending (N m2)",
    "K66, torsion (N m2)",
)
_OWN_TERMS = ("EA (N)", "EI, edgewise (N m2)", "EI, flapwise (N m2)", "GJ (N m2)")
_BLADE_FILES = {"beamdyn": "BeamDyn's blade file", "elastodyn": "ElastoDyn's blade file", "hawc2": "HAWC2's st file"}
_MOST_DAMPING = 0.1  # of critical; a blade has a tenth of this or less


def _share(written: str) -> float:
    try:
        return parse_quantity(written, "fraction")
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _fraction(written: str) -> float:
    if not 0 <= (value := _share(written)) <= 1:
        raise argparse.ArgumentTypeError(f"found {written}. Write a fraction of the span, from 0 to 1")
    return value


def _damping(written: str) -> float:
    if not 0 <= (value := _share(written)) < _MOST_DAMPING:
        raise argparse.ArgumentTypeError(f"found {written}. Write a small share of critical damping, as 0.5% or 0.005")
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
        help="a station of a whole blade, as a fraction of the span; may be repeated (default: 0, 0.1, ... 0.9)",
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
    beam = parser.add_argument_group("the whole blade's properties, for a load model")
    for option, code in _BLADE_FILES.items():
        beam.add_argument(f"--{option}", type=Path, metavar="FILE", help=f"write {code}")
    beam.add_argument(
        "--like",
        type=Path,
        action="append",
        metavar="PRESENT",
        help="your present blade file or model, whose damping and layout the new file keeps; once for each code",
    )
    beam.add_argument(
        "--damping", type=_damping, metavar="RATIO", help="of critical, in the first modes, such as 0.5%% or 0.005"
    )


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.job.section_source import open_source

    targets = {option: path for option in _BLADE_FILES if (path := getattr(arguments, option))}
    if not targets and (arguments.like or arguments.damping is not None):
        raise InputError("--like and --damping are for a blade file. Add --beamdyn, --elastodyn or --hawc2.")
    shows_sections = not targets or arguments.json or arguments.output
    source = open_source(arguments.source, arguments.at if shows_sections else None)
    if arguments.output:
        _check_picture(arguments.output)
    say_notes(source.notes)
    blade = _whole_blade(source, targets, arguments)
    solved, failed = _solve(source.sections if shows_sections else [], arguments.model)

    if arguments.json:
        fields = {definition.name: _fields(definition, solution) for definition, solution in solved}
        fields |= {station.name: {"span": station.span, "error": station.error} for station in failed}
        show_json({"sections": {one.name: fields[one.name] for one in source.sections}, "blade": blade})
    elif solved or blade:
        show("\n\n".join([*(_describe(*one) for one in solved), *([_describe_blade(blade)] if blade else [])]))
    if solved and (arguments.output or not arguments.json):
        _draw(solved, arguments.output or Path(f"{arguments.source.resolve().stem}-mesh.png"), bool(arguments.output))
    if failed:
        raise InputError(*dict.fromkeys(f"{arguments.source}: {station.error}" for station in failed))


def _whole_blade(
    source: SectionSource, targets: dict[str, Path], arguments: argparse.Namespace
) -> dict[str, Any] | None:
    """Its mass and frequencies, unless single stations are asked for. The blade files are written on the way."""
    if targets and source.blade is None:
        raise InputError(
            f"{arguments.source}: a blade file needs the whole blade. Give a windIO file, or a job with `blade:`."
        )
    if source.blade is None or (arguments.at and not targets):
        return None
    from bladefatigue.cli.section_beam import estimated_blade, write_blade_files

    blade = replace(source.blade, model=arguments.model or source.blade.model)
    return write_blade_files(blade, targets, arguments) if targets else estimated_blade(blade)


def _solve(
    sections: list[SectionDefinition | FailedStation], model: SectionModel | None
) -> tuple[list[tuple[SectionDefinition, Solution]], list[FailedStation]]:
    """One station that fails does not hide the others."""
    from bladefatigue.analysis.solve import solve_stiffness
    from bladefatigue.job.section_source import FailedStation

    solved, failed = [], []
    notes: list[Note] = []
    for section in sections:
        if isinstance(section, FailedStation):
            failed.append(section)
            continue
        definition = replace(section, model=model or section.model)
        try:
            solution, found = solve_stiffness(definition)
        except InputError as error:
            failed.append(FailedStation(section.name, section.span, str(error)))
        else:
            solved.append((definition, solution))
            notes += found
    say_notes(notes)
    return solved, failed


def _check_picture(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: the picture's name must end in .png, .svg or .pdf. Choose another.")
    check_output(path)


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
        "mass_matrix": solution.mass_matrix,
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


def _describe_blade(fields: dict[str, Any]) -> str:
    rows = [
        ["Length", figure(fields["length"], 5), "m"],
        ["Mass", f"{fields['mass']:.0f}" if fields["mass"] > 1000 else figure(fields["mass"], 4), "kg"],
        ["First moment of mass about the root", figure(fields["first_moment"], 4), "kg m"],
        ["First flapwise frequency, at rest", figure(fields["flap_frequency"], 3), "Hz"],
        ["First edgewise frequency, at rest", figure(fields["edge_frequency"], 3), "Hz"],
    ]
    how = "estimated from its layup" if fields["estimated"] else f"solved at {fields['stations']} stations"
    return f"The whole blade, {how}\n\n{table(['Property', 'Value', 'Unit'], rows, indent='  ')}"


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
    """A file that states a diagonal alone means each term about its own centre, not about the pitch axis."""
    from bladefatigue.analysis.stated_stiffness import own_stiffness

    matrix = definition.reference_stiffness
    assert matrix is not None
    if (matrix != 0).sum() == (matrix.diagonal() != 0).sum():
        about, terms = (
            "their own centres",
            zip(_OWN_TERMS, *map(own_stiffness, (solution.stiffness, matrix)), strict=True),
        )
    else:
        about, terms = "the pitch axis", zip(_DIAGONAL, solution.stiffness.diagonal(), matrix.diagonal(), strict=True)
    pairs = [("Mass per length (kg/m)", solution.mass_per_length, definition.reference_mass), *terms]
    rows = [
        [name, figure(ours, 4), figure(stated, 4), f"{100 * (ours / stated - 1):+z.1f} %"]
        for name, ours, stated in pairs
        if stated and stated > 0
    ]
    return table([f"About {about}", "From the layup", "Stated in the file", "Difference"], rows, indent="  ")
