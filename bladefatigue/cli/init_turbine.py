"""`init --blade --model --loads`: the text of a job for one's own turbine."""

import json
import os
import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bladefatigue.analysis.cross_checks_model import compare_length
from bladefatigue.common.errors import InputError, Note, Problems, warning
from bladefatigue.common.layout import printable
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.materials import resolve_materials
from bladefatigue.job.load_survey import Case, survey_loads
from bladefatigue.lifetime import WIND_CLASSES
from bladefatigue.loads import read_loads
from bladefatigue.loads.models import BladeModel, read_model
from bladefatigue.loads.models.advice import HeldOutputs, held_outputs
from bladefatigue.loads.overview import overview
from bladefatigue.section.formats.windio import WindioBlade, read_windio
from bladefatigue.section.formats.windio.turbine import Turbine, read_turbine

CHOOSE = "CHOOSE"  # no setting takes this word, so a job that still holds it is refused
_FOLDERS_UP = 4  # a file that is further from the job gets an absolute path
_SOFTEST_LAMINATE = 3e9  # Pa
_SEEDS = 6  # usual at each wind speed
_COMMENT_COLUMN = 36
_CASE_NAMES = {"production": "dlc12", "parked": "dlc64"}

_HEADING = f"""\
# Written by `bladefatigue init` from the blade, the load model and its load files.
# Replace each {CHOOSE}: the files cannot tell these values, and the job does not run until you have. Then:
#
#   bladefatigue check job.yaml     files, channels, weights and doubts, without counting
#   bladefatigue run job.yaml       the verdict for the whole blade; the results are stored in job.h5
#   bladefatigue report job.h5      one HTML page to review
#
# A quantity is a bare number in SI or a number with a unit. Paths are relative to this file.
"""
_FACTORS = """\
# The safety factors divide the strength for the mean stress, and for the amplitude. They depend on your standard, your
# tests and your manufacture. In place of `factors`, `gl`, `dnv` or `iec` works them out: see docs/materials.md.
# A material without `fatigue` carries load and is not assessed."""


@dataclass(frozen=True)
class Draft:
    text: str
    choices: tuple[str, ...]  # what the user has to decide, in words
    notes: tuple[Note, ...]


def _quoted(text: str) -> str:
    """As a YAML value. Only a plain name goes without quotes."""
    plain = re.fullmatch(r"[A-Za-z][\w-]*", text, re.A) and text.lower() not in ("true", "false", "null")
    return text if plain else json.dumps(text, ensure_ascii=not text.isprintable())


def _line(code: str, comment: str = "") -> str:
    return f"{code:<{_COMMENT_COLUMN - 2}}  # {' '.join(printable(comment).split())}" if comment else code


def _comment(text: str, indent: str = "") -> str:
    return textwrap.fill(printable(text), 118, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")


class _Writer:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.choices: list[str] = []
        self.notes: list[Note] = []

    def choose(self, what: str) -> str:
        self.choices.append(what)
        return CHOOSE

    def path(self, absolute: Path | str) -> str:
        try:
            relative = Path(os.path.relpath(absolute, self.folder))
        except ValueError:  # on another drive
            relative = Path(absolute)
        ups = relative.parts.count("..")
        near = ups <= _FOLDERS_UP and ups < len(self.folder.parents)
        return json.dumps((relative if near else Path(absolute)).as_posix(), ensure_ascii=False)

    def service(self, turbine: Turbine, cases: Sequence[Case]) -> Iterator[str]:
        if turbine.name:
            yield f"name: {_quoted(turbine.name)}"
        if turbine.lifetime:
            yield _line(f"design_life: {turbine.lifetime:g} years", "the blade file's lifetime")
        else:
            yield _line(f"design_life: {self.choose('the design life')}", "such as 25 years")
        site = "for a site, write {mean_speed: 8.5, shape: 2.2}"
        if turbine.wind_class in WIND_CLASSES:
            yield _line(f"wind: {{class: {turbine.wind_class}}}", f"the blade file's turbine class; {site}")
        else:
            yield _line(f"wind: {{class: {self.choose('the wind class')}}}", f"I, II or III; {site}")
        if len(cases) > 1:
            share = self.choose("the availability")
            yield _line(f"availability: {share}", "the share of time in production, such as 97 %; the rest is parked")

    def materials(self, blade: WindioBlade) -> Iterator[str]:
        laminates = {name: values for name, values in blade.materials.items() if _is_laminate(values)}
        yield _FACTORS
        yield "materials:"
        for name, values in laminates.items():
            strengths = ", ".join(f"{key} {values[key] / 1e6:.4g} MPa" for key in ("Xt", "Xc") if key in values)
            yield _line(f"  {_quoted(name)}:", strengths and f"the blade file has {strengths}; override them here")
            for note in _material_doubts(name, values):
                self.notes.append(note)
                yield _comment(note.text, "    ")
            for key, kind in (("Xt", "tension"), ("Xc", "compression")):
                if key not in values:
                    yield _line(f"    {key}: {self.choose(f'{key} of {name}')}", f"strength in {kind}, with its unit")
            yield "    fatigue:"
            yield "      diagram: shifted_goodman"
            if values.get("m", 0) > 1:
                yield _line(f"      m: {values['m']:g}", "the blade file's S-N exponent")
            else:
                exponent = self.choose(f"m of {name}")
                yield _line(f"      m: {exponent}", "the S-N exponent; 10 is usual for glass, 14 for carbon")
            yield f"      factors: {{mean: {CHOOSE}, amplitude: {CHOOSE}}}"
        self.choose(f"the safety factors of {', '.join(laminates)}" if laminates else "the materials to assess")
        if others := [name for name in blade.materials if name not in laminates]:
            yield _comment(f"Not assessed: {', '.join(others)}. Give one `fatigue` here to assess it.", "  ")

    def blade(self, path: Path, blade: WindioBlade) -> Iterator[str]:
        yield "blade:"
        yield _line(f"  windio: {self.path(path.resolve())}", f"{blade.shape.length:.5g} m long")
        yield _line("  stations: auto", "seeks each material's shortest life along the span")

    def outputs(self, path: Path, model: BladeModel, held: HeldOutputs) -> Iterator[str]:
        reach = f"; all six loads at {len(held.spans)} places, to {held.spans[-1]:.4g} m" if held.spans[1:] else ""
        yield "load_outputs:"
        yield _line(f"  model: {self.path(path.resolve())}", f"{model.code}, {model.length:.5g} m long{reach}")
        yield from (_comment(sentence, "  ") for sentence in held.advice)

    def case(self, case: Case, turbine: Turbine) -> Iterator[str]:
        yield f"  {_CASE_NAMES[case.kind]}:"
        yield _line(f"    kind: {case.kind}", _runs_in_words(case))
        if len(mixed := case.design_load_cases) > 1:
            text = (
                f"These files are named as DLC {' and '.join(mixed)}, but all count as seeds of one {case.kind} case."
            )
            self.notes.append(warning(f"{text} Leave out those that are no fatigue case, and give events their own."))
            yield _comment(self.notes[-1].text, "    ")
        yield from self._files(case)
        if case.settled_from is not None:
            yield _line(f"    start: {case.settled_from:g} s", "the files begin here, after the start-up")
        elif case.surplus_until is not None:
            yield _line(f"    start: {case.surplus_until:g} s", "leaves out the start-up, and keeps the last 600 s")
        else:
            yield _line("    # start: 60 s", "the start-up is counted, unless you say when it has died out")
        if case.kind == "production":
            yield self._limits(case, turbine)

    def _files(self, case: Case) -> Iterator[str]:
        if case.pattern and case.winds_in_names:
            yield f"    files: {self.path(case.pattern)}"
        elif case.pattern and case.winds:
            entry = f"{{path: {self.path(case.pattern)}, wind: mean}}"
            yield _line(f"    files: {entry}", "each file's own mean wind, to a whole m/s")
        else:
            yield "    files:"
            winds = [f"{wind:g}" for wind in case.winds] or [self.choose("each file's wind speed")] * len(case.runs)
            for run, wind in zip(case.runs, winds, strict=True):
                yield f"      - {{path: {self.path(run.path)}, wind: {wind}}}"

    def _limits(self, case: Case, turbine: Turbine) -> str:
        if turbine.cut_in is None or turbine.cut_out is None:
            both = self.choose("the cut-in and cut-out wind speeds")
            return _line(f"    bin_limits: [{both}, {both}]", "cut-in and cut-out, in m/s")
        low, high = min((turbine.cut_in, *case.winds)), max((turbine.cut_out, *case.winds))
        comment = f"the blade file's cut-in and cut-out are {turbine.cut_in:g} and {turbine.cut_out:g} m/s"
        return _line(f"    bin_limits: [{low:g}, {high:g}]", comment)


def _is_laminate(values: Mapping[str, Any]) -> bool:
    """Fibres make a material's shear modulus other than an isotropic one's. Any with an S-N exponent counts too."""
    has_fibres = "E1" in values and abs(values["E1"] / (2 * values["G12"]) - 1 - values["nu12"]) > 0.1
    return bool(values.get("E1", values.get("E", 0)) > _SOFTEST_LAMINATE and (has_fibres or values.get("m", 0) > 1))


def _material_doubts(name: str, values: Mapping[str, Any]) -> list[Note]:
    """Those that a run would have about the blade file's own values, whatever factors are chosen."""
    fatigue = {"diagram": "shifted_goodman", "m": 10, "factors": {"mean": 2, "amplitude": 2}}
    try:
        material = resolve_materials({name: {"fatigue": fatigue}}, Place.of_mapping("blade"), {name: values})[name]
    except InputError:  # a strength is lacking, and is marked; any other fault is reported by the job
        return []
    return [note for note in material.notes if note.kind == "doubt"]


def _runs_in_words(case: Case) -> str:
    files = f"{len(case.runs)} file{'s' * (len(case.runs) > 1)}"
    if not case.winds:
        return files
    low, high = min(case.winds), max(case.winds)
    return f"{files} at {low:g}{f' to {high:g}' if high > low else ''} m/s"


def _seed_notes(cases: Sequence[Case]) -> Iterator[Note]:
    if cases[0].kind != "production":
        yield warning("The rotor stands or idles in every file. Add simulations of power production (DLC 1.2).")
    elif cases[0].winds and (fewest := min(Counter(cases[0].winds).values())) < _SEEDS:
        seeds = f"{fewest} seed{'s' * (fewest > 1)}"
        yield warning(f"A wind speed has only {seeds}. That will do to try things; for design, run {_SEEDS} or more.")


def draft_turbine_job(folder: Path, blade_path: Path, model_path: Path, loads: Sequence[str]) -> Draft:
    """For a job file in `folder`. The faults of all three inputs are reported together."""
    problems = Problems()
    with problems.gather():
        blade, turbine = read_windio(blade_path), read_turbine(blade_path)
    with problems.gather():
        model = read_model(model_path)
    with problems.gather():
        cases = survey_loads(loads)
    problems.raise_any()
    held = held_outputs(model, overview(read_loads(cases[0].runs[0].path)))
    writer = _Writer(folder)
    blocks = [
        writer.service(turbine, cases),
        writer.materials(blade),
        writer.blade(blade_path, blade),
        writer.outputs(model_path, model, held),
        ["load_cases:", *(line for case in cases for line in writer.case(case, turbine))],
    ]
    text = "\n".join([_HEADING, *("\n".join(block) + "\n" for block in blocks)])
    notes = [*compare_length(blade.shape.length, model), *writer.notes, *map(warning, held.advice), *_seed_notes(cases)]
    return Draft(text, tuple(dict.fromkeys(writer.choices)), tuple(notes))
