"""The part of `section` that is about the whole blade: its mass and frequencies, and the load models' blade files."""

import argparse
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bladefatigue.analysis.beam_estimate import estimate_blade
from bladefatigue.analysis.beam_solve import solve_beam
from bladefatigue.beam.beamdyn import beamdyn_file
from bladefatigue.beam.elastodyn import elastodyn_file
from bladefatigue.beam.hawc2 import hawc2_file
from bladefatigue.beam.mass import MassDistribution
from bladefatigue.beam.modes import first_frequencies
from bladefatigue.beam.stations import Beam
from bladefatigue.beam.writing import MARK, BladeFile, Request
from bladefatigue.cli.output import say, say_notes
from bladefatigue.common.errors import InputError, Note, warning
from bladefatigue.common.files import check_output, first_bytes, replacing
from bladefatigue.common.text import decode
from bladefatigue.job.inputs.whole_blade import Blade
from bladefatigue.job.reading import read_job
from bladefatigue.loads.models import BladeModel, blade_file_code, read_model
from bladefatigue.loads.models.blade_model import Properties

# By the name of the command's option: the code's name, and its writer.
WRITERS: dict[str, tuple[str, Callable[[Beam, Request], BladeFile]]] = {
    "beamdyn": ("BeamDyn", beamdyn_file),
    "elastodyn": ("ElastoDyn", elastodyn_file),
    "hawc2": ("HAWC2", hawc2_file),
}
_SAME_TWIST = 1.0  # deg
_SAME_LENGTH = 0.01


@dataclass(frozen=True)
class _Present:
    """The user's present blade file for one code, and its model where that was given."""

    file: Path
    model: BladeModel | None


def blade_fields(properties: Properties, estimated: bool) -> dict[str, Any]:
    mass, frequencies = MassDistribution.of(properties), first_frequencies(properties)
    return {
        "length": float(properties.spans[-1]),
        "mass": mass.mass,
        "first_moment": mass.first_moment,
        "flap_frequency": frequencies.flap,
        "edge_frequency": frequencies.edge,
        "estimated": estimated,
    }


def estimated_blade(blade: Blade) -> dict[str, Any] | None:
    """`blade_fields` without meshing. None, with the reason said, if the blade is not described from root to tip."""
    try:
        return blade_fields(estimate_blade(blade, intervals=100).properties, estimated=True)
    except InputError as error:
        say(f"The whole blade's mass and frequencies are left out, since {error}.")
        return None


def _present_files(paths: list[Path], wanted: list[str]) -> dict[str, _Present]:
    """By the code's name."""
    found = {}
    for path in paths:
        model = None if (code := blade_file_code(path)) else read_model(path)
        file = model.property_file if model else path
        code = model.code if model else code
        if file is None:
            raise InputError(f"{path}: this model's blade file is not found. Give that file itself as --like.")
        if code not in wanted:
            raise InputError(
                f"{path}: this blade is {code}'s, and no such file is asked for. Give --like the present "
                f"{' or '.join(wanted)} blade file, or give --damping."
            )
        found[str(code)] = _Present(file, model)
    return found


def _check_target(path: Path, source: Path) -> None:
    """Only a file that this command wrote is replaced. Any other may be a model's, and the only copy of it."""
    if path.exists():
        with suppress(InputError):
            read_job(source)  # which notes its load model's files as inputs
    check_output(path)
    if path.is_file() and (head := first_bytes(path, 1000)) and MARK not in decode(head):
        raise InputError(
            f"{path}: this file was not written by bladefatigue, and would be lost. Choose another name. If it is "
            "your present blade file, give it as --like to keep its damping."
        )


def _geometry_notes(beam: Beam, model: BladeModel) -> list[Note]:
    """The blade file holds no length, and only ElastoDyn's holds the twist."""
    name, notes = model.files[0].name, []
    if abs(model.length / beam.length - 1) > _SAME_LENGTH:
        text = f"The blade of {name} is {model.length:.5g} m long, and this one {beam.length:.5g} m."
        notes.append(warning(f"{text} The model would stretch the new file to its own length: correct its geometry."))
    shares = np.linspace(0.1, 0.9, 17)
    ours = np.interp(shares * beam.length, beam.spans, [station.twist for station in beam.stations])
    gap = np.abs(ours - [model.twist_at(share * model.length) for share in shares]).max()
    if model.code != "ElastoDyn" and gap > _SAME_TWIST:
        text = f"The twist of {name} differs from the chord's by up to {gap:.2g}°."
        notes.append(warning(f"{text} The new file is in the chord's axes, so give the model the chord's twist."))
    return notes


def write_blade_files(blade: Blade, targets: dict[str, Path], arguments: argparse.Namespace) -> dict[str, Any]:
    """Writes a file for each option in `targets`, and returns the `blade_fields` of what they hold."""
    present = _present_files(arguments.like or [], [WRITERS[option][0] for option in targets])
    if len({path.resolve() for path in targets.values()}) < len(targets):
        raise InputError("two blade files have the same name. Give each code a file of its own.")
    for path in targets.values():
        _check_target(path, arguments.source)
    try:
        beam, notes = solve_beam(blade, arguments.at)
    except InputError as error:
        raise InputError(f"{arguments.source}: no blade file is written, since {str(error).rstrip('.')}.") from None
    texts = {}
    for option, path in targets.items():
        code, writer = WRITERS[option]
        like = present.get(code)
        written = writer(beam, Request(arguments.source.name, arguments.damping, like.file if like else None))
        texts[path] = written.text
        notes += [*written.notes, *(_geometry_notes(beam, like.model) if like and like.model else [])]
        if code != "HAWC2" and like is None and arguments.damping is None:
            text = f"{path} has NO DAMPING, which a layup cannot tell. Give --damping, such as 0.5%, or --like"
            notes.append(warning(f"{text} with your present blade file."))
    for path, text in texts.items():
        with replacing(path) as draft:
            draft.write_text(text, encoding="utf-8")
    say_notes(notes)
    say(f"Wrote {', '.join(map(str, texts))}")
    return blade_fields(beam.properties, estimated=False) | {"stations": len(beam.stations)}
