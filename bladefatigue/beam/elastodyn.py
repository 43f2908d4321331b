"""ElastoDyn's blade file: mass, principal bending stiffness, the twist of the principal axes, and mode shapes."""

import numpy as np

from bladefatigue.beam.modes import ELASTODYN_POWERS, mode_shapes
from bladefatigue.beam.stations import Beam
from bladefatigue.beam.writing import BladeFile, Request, change, row, rule, setting
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, assumption, warning
from bladefatigue.loads.models.elastodyn import blade_table
from bladefatigue.loads.models.fast_input import FastInput

_DAMPED_MODES = {"BldFlDmp(1)": "first flap", "BldFlDmp(2)": "second flap", "BldEdDmp(1)": "first edge"}
_FACTORS = {
    "FlStTunr(1)": "the first flap mode's stiffness",
    "FlStTunr(2)": "the second flap mode's stiffness",
    "AdjBlMs": "the mass",
    "AdjFlSt": "the flapwise stiffness",
    "AdjEdSt": "the edgewise stiffness",
}
_COLUMNS = {"BlFract": "(-)", "StrcTwst": "(deg)", "BMassDen": "(kg/m)", "FlpStff": "(Nm^2)", "EdgStff": "(Nm^2)"}


def _new_head() -> list[str]:
    """The lines before the table's rows, as OpenFAST 5 reads them."""
    return [
        "------- ELASTODYN V1.00.* INDIVIDUAL BLADE INPUT FILE --------------------------",
        "",
        rule("BLADE PARAMETERS"),
        setting(0, "NBlInpSt", "Number of stations"),
        *(setting(0.0, name, f"Damping of the {mode} mode, in % of critical") for name, mode in _DAMPED_MODES.items()),
        rule("BLADE ADJUSTMENT FACTORS"),
        *(setting(1.0, name, f"Factor on {what}") for name, what in _FACTORS.items()),
        rule("DISTRIBUTED BLADE PROPERTIES"),
        *(" ".join(f"{word:>23}" for word in words) for words in (_COLUMNS, _COLUMNS.values())),
    ]


def _columns(beam: Beam) -> dict[str, Floats]:
    """By their names in lower case. Twist turns about -z, and the principal angle about +z."""
    properties = beam.properties
    twists = np.array([station.twist - station.principal_angle for station in beam.stations])
    values = (beam.spans / beam.length, twists, properties.mass, properties.flap_stiffness, properties.edge_stiffness)
    return {name.lower(): column for name, column in zip(_COLUMNS, values, strict=True)}


def _like(present: FastInput, ours: dict[str, Floats]) -> tuple[list[str], dict[str, Floats], list[Note]]:
    """The present file's head, and its columns, which are more before OpenFAST 5. Those that we lack are kept."""
    lines, theirs = present.head(present.heading("BlFract", "StrcTwst") + 2), blade_table(present)
    columns = {name: ours.get(name, np.interp(ours["blfract"], theirs["blfract"], theirs[name])) for name in theirs}
    notes = []
    if tuned := [name for name in _FACTORS if present.optional(name) not in (None, 1.0)]:
        text = f"{present.path.name} has {', '.join(tuned)} other than 1, to tune its own table. The new file has 1."
        notes.append(warning(text))
    for name in tuned:
        change(lines, name, 1.0)
    return lines, columns, notes


def _shapes(beam: Beam) -> list[str]:
    blade = beam.properties
    flap, edge = (mode_shapes(blade.spans, blade.mass, k) for k in (blade.flap_stiffness, blade.edge_stiffness))
    modes = zip(("BldFl1Sh", "BldFl2Sh", "BldEdgSh"), _DAMPED_MODES.values(), (*flap, edge[0]), strict=True)
    return [
        setting(row([coefficient]).strip(), f"{name}({power})", f"Coefficient of x^{power} in the {mode} mode")
        for name, mode, shape in modes
        for power, coefficient in zip(ELASTODYN_POWERS, shape, strict=True)
    ]


def elastodyn_file(beam: Beam, request: Request) -> BladeFile:
    lines, columns = _new_head(), _columns(beam)
    notes: list[Note] = []
    if request.like:
        lines, columns, notes = _like(FastInput(request.like), columns)
    lines[1] = request.title
    change(lines, "NBlInpSt", len(beam.stations))
    if request.damping is not None:
        for name in _DAMPED_MODES:
            change(lines, name, round(100 * request.damping, 12))
    elif request.like:
        notes.append(assumption(f"ElastoDyn's damping is that of {request.like.name}."))
    lines += [*map(row, np.column_stack(list(columns.values()))), rule("BLADE MODE SHAPES"), *_shapes(beam)]
    return BladeFile("\n".join(lines) + "\n", tuple(notes))
