"""`bladefatigue inspect MODEL`: the blade of an aeroelastic model, and where its load outputs lie."""

from pathlib import Path
from typing import Any

from bladefatigue.beam.mass import MassDistribution
from bladefatigue.cli.output import say_notes, show, show_json
from bladefatigue.common.layout import table
from bladefatigue.loads.models import BladeModel, read_model

_KINDS = ("gauge", "node", "position")
_CENTRES = {"axis": "the blade's axis", "half_chord": "the half chord", "elastic_centre": "the elastic centre"}


def _as_json(model: BladeModel) -> dict[str, Any]:
    places = {
        f"{kind}s": [{"number": o.number, "span": o.span, "twist": o.twist} for o in model.outputs if o.kind == kind]
        for kind in _KINDS
    }
    return {
        "code": model.code,
        "blade_length": model.length,
        "blade_mass": MassDistribution.of(model.properties).mass if model.properties else None,
        "hub_radius": model.hub_radius,
        "cone": model.cone,
        "tilt": model.tilt,
        **places,
        "files": [str(file) for file in model.files],
    }


def _heading(model: BladeModel) -> str:
    body = f" (body {model.body})" if model.body else ""
    mass = f", {MassDistribution.of(model.properties).mass:,.0f} kg" if model.properties else ""
    rotor = {"hub radius {:.4g} m": model.hub_radius, "cone {:.3g}° upwind": model.cone, "tilt {:.3g}°": model.tilt}
    known = ", ".join(words.format(value) for words, value in rotor.items() if value is not None)
    return f"{model.code} blade{body}: {model.length:.5g} m long{mass}{f'; {known}' if known else ''}"


def show_model(path: Path, as_json: bool) -> None:
    model = read_model(path)
    say_notes(model.notes)
    if as_json:
        show_json(_as_json(model))
        return
    show(f"{_heading(model)}\n")
    rows = [[f"{o.kind} {o.number:g}", f"{o.span:.3f}", f"{o.twist:.2f}", _CENTRES[o.centre]] for o in model.outputs]
    show(table(["output", "span, m", "twist, deg", "moments about"], rows))
    show("\nThe load files hold only the outputs that were switched on; `inspect` one to see which.")
    show(f"In a job: load_outputs: {{model: {path.as_posix()}}}")
    show("\nRead from\n" + "\n".join(f"  {file}" for file in model.files))
