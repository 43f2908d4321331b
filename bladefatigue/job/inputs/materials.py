"""The job's `materials:` block: elastic constants, strengths, and the checks that each material gets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bladefatigue.common.errors import InputError, Note, Problems, doubt, suggest, warning
from bladefatigue.common.schema import Density, Length, Model, NotNegative, Number, Positive, validate
from bladefatigue.common.units import shown
from bladefatigue.common.yamlfile import Place, read_yaml
from bladefatigue.job.inputs.checks import STRENGTH_KEYS, Check, MaterialData, Mode, resolve_checks
from bladefatigue.job.inputs.criteria import FatigueInput
from bladefatigue.job.inputs.library import library_note, with_library
from bladefatigue.job.inputs.safety_factors import Settings
from bladefatigue.job.inputs.strengths import Level, Modulus, Strength
from bladefatigue.section.material import ORTHOTROPIC, Material, elastic_material

_ISOTROPIC = ("E", "G", "nu")
_ALL_STRENGTHS = ("Xt", "Xc", "Yt", "Yc", "S")
_ADHESIVE = re.compile("adhesive|glue", re.IGNORECASE)


class MaterialInput(Model):
    """Every key is optional here, since a blade file may supply it. `null` drops the blade file's value."""

    library: str | None = None
    source: str | None = None
    E: Modulus | None = None
    G: Modulus | None = None
    nu: Number | None = None
    E1: Modulus | None = None
    E2: Modulus | None = None
    E3: Modulus | None = None
    G12: Modulus | None = None
    G13: Modulus | None = None
    G23: Modulus | None = None
    nu12: Number | None = None
    nu13: Number | None = None
    nu23: Number | None = None
    density: NotNegative[Density] | None = None
    core: bool | None = None
    adhesive: bool | None = None
    ply_thickness: Positive[Length] | None = None
    Xt: Strength | None = None
    Xc: Strength | None = None
    Yt: Strength | None = None
    Yc: Strength | None = None
    S: Strength | None = None
    fatigue: FatigueInput | None = None


@dataclass(frozen=True)
class JobMaterial:
    name: str
    elastic: Material
    checks: tuple[Check, ...]
    not_assessed: dict[str, str]  # the reason, by mode
    notes: tuple[Note, ...]
    settings: Settings  # flat and in SI, as stored with the result; the keys of a check start with "<mode>."
    source: str = ""  # where its values come from
    adhesive: bool = False
    ply_thickness: float | None = None  # m


def resolve_materials(written: Any, place: Place, base: Mapping[str, Mapping[str, Any]]) -> dict[str, JobMaterial]:
    """`written` is the raw value of `materials:`, at `place`. It adds to and overrides `base`, a blade file's."""
    if isinstance(written, str):
        written, place = _read_file(written, place)
    written = {} if written is None else written
    if not isinstance(written, dict):
        raise place.error(f"found {shown(written)}. Write a mapping of names to materials, or the path of a file.")
    in_base = {name.casefold(): name for name in base}
    typed_names: dict[str, str] = {}
    problems = Problems()
    for typed in written:
        name = str(typed) if typed in base else in_base.get(str(typed).casefold(), str(typed))
        if name in typed_names:
            raise place.at(typed).error(f"the material '{name}' stands twice. Remove one.")
        typed_names[name] = typed
    materials = {}
    for name in dict.fromkeys([*base, *typed_names]):
        with problems.gather():
            here = place.at(typed_names[name]) if name in typed_names else place
            own = written[typed_names[name]] if name in typed_names else {}
            given = validate(MaterialInput, with_library(own, here, keeps_stiffness=name in base), here)
            if base and name not in base and given.E is None and given.E1 is None:
                raise here.error(
                    f"no layer of the blade file is of '{name}', and it has no elastic constants here. "
                    f"{suggest(name, base)}"
                )
            materials[name] = _resolve(name, given, base.get(name, {}), here)
    problems.raise_any()
    return materials


def _read_file(written: str, place: Place) -> tuple[Any, Place]:
    """The file holds the mapping itself or, as a job does, under the key `materials`."""
    path = place.path(written)
    if not path.is_file():
        raise place.error(f"there is no file {path}. Give the path of a materials file, relative to the job file.")
    data, inner = read_yaml(path)
    for key in data if isinstance(data, dict) else ():
        if str(key).lower() == "materials":
            data, inner = data[key], inner.at(key)
            break
    if not isinstance(data, dict):
        raise inner.error(f"found {shown(data)}. A materials file holds a mapping of names to materials.")
    return data, inner


def _inherited(given: MaterialInput, base: Mapping[str, Any]) -> dict[str, Any]:
    """The blade file's values that the job leaves standing. Constants of the other form replace all of the file's."""
    dropped = set(given.model_fields_set)
    for own, other in ((_ISOTROPIC, ORTHOTROPIC), (ORTHOTROPIC, _ISOTROPIC)):
        if any(getattr(given, key) is not None for key in own):
            dropped |= set(other)
    return {key: value for key, value in base.items() if key not in dropped}


def _elastic(name: str, given: MaterialInput, inherited: dict[str, Any], place: Place) -> tuple[Material, list[Note]]:
    constants = {key: inherited.get(key, getattr(given, key)) for key in (*_ISOTROPIC, *ORTHOTROPIC)}
    density = inherited.get("density", given.density)
    if density is None:
        raise place.error("the key 'density' is missing. Add it.")
    cure = ""
    if inherited.keys() & constants.keys():
        cure = (
            f" These constants come from the blade file: override them in the job under `materials: {name}:`, "
            "where `null` drops the file's value."
        )
    try:
        material, notes = elastic_material(name, density, given.core, **constants)
    except InputError as error:
        raise InputError(*(f"{place}: {problem}{cure}" for problem in error.problems)) from None
    if 0 < density < 10 or density > 25_000:
        notes.append(warning(f"material '{name}': the density is {density:g} kg/m3. Check its unit.", "densities"))
    return material, notes


def _resolve(name: str, given: MaterialInput, base: Mapping[str, Any], place: Place) -> JobMaterial:
    inherited = _inherited(given, base)
    adhesive = bool(_ADHESIVE.search(name)) if given.adhesive is None else given.adhesive
    problems, elastic = Problems(), None
    with problems.gather():
        elastic, notes = _elastic(name, given, inherited, place)
    if elastic or not _needs_modulus(given):  # so that the faults of both kinds are named at once
        with problems.gather():
            data = MaterialData(elastic, _strengths(given, inherited), adhesive, inherited)
            resolved = resolve_checks(given.fatigue, data, place.at("fatigue"))
    problems.raise_any()
    assert elastic

    source = _source(given, base, inherited)
    settings: Settings = {"source": source} if source else {}
    settings |= {key: getattr(elastic, key) for key in (*ORTHOTROPIC, "density")}
    settings["core"] = "yes" if elastic.core else "no"
    for check, own_settings, own_notes in resolved:
        settings |= {f"{check.mode}.{key}": value for key, value in own_settings.items()}
        label = f"material '{name}'" if check.mode == "fibre" else f"material '{name}', {check.mode}"
        notes += [note.reworded(f"{label}: {note.text}") for note in own_notes]
    checks = tuple(one.check for one in resolved)
    modes = [check.mode for check in checks]
    if given.library:
        notes.append(library_note(name, given.library, elastic.E1))
    if adhesive and modes and "fibre" not in modes:
        text = (
            f"material '{name}' is an adhesive, but its axial stress is not assessed. That stress, not shear, sets "
            "the life of most bond lines. Give it Xt, Xc and a `fatigue.diagram`."
        )
        notes.append(doubt("adhesive_axial", text))
    if adhesive and modes and "shear" not in modes:
        text = f"material '{name}' is an adhesive but has no `fatigue.shear`. Add that block."
        notes.append(warning(text, "adhesives"))
    not_assessed = {str(mode): _reason(mode, given) for mode in STRENGTH_KEYS if mode not in modes}
    sentences = tuple(note.reworded(note.text[0].upper() + note.text[1:]) for note in notes)
    ply_thickness = inherited.get("ply_thickness", given.ply_thickness)
    return JobMaterial(name, elastic, checks, not_assessed, sentences, settings, source, adhesive, ply_thickness)


def resolve_alone(written: Any, place: Place) -> tuple[list[Check], Material | None, list[Note]]:
    """The checks of a material outside any job, which may lack the elastic constants and the density."""
    given = validate(MaterialInput, with_library(written, place, keeps_stiffness=False), place)
    if given.fatigue is None:
        raise place.error("the key 'fatigue' is missing. Add it, with a diagram and safety factors.")
    elastic = _elastic("material", given, {"density": 1e3}, place)[0] if _needs_modulus(given) else None
    data = MaterialData(elastic, _strengths(given, {}), bool(given.adhesive))
    resolved = resolve_checks(given.fatigue, data, place.at("fatigue"))
    return [one.check for one in resolved], elastic, [note for one in resolved for note in one.notes]


def _needs_modulus(given: MaterialInput) -> bool:
    blocks = (given.fatigue, given.fatigue.transverse, given.fatigue.shear) if given.fatigue else ()
    return any(block and block.quantity == "strain" for block in blocks)


def _strengths(given: MaterialInput, inherited: Mapping[str, Any]) -> dict[str, Level]:
    levels = {key: Level(inherited[key]) if key in inherited else getattr(given, key) for key in _ALL_STRENGTHS}
    return {key: level for key, level in levels.items() if level}


def _source(given: MaterialInput, base: Mapping[str, Any], inherited: Mapping[str, Any]) -> str:
    """The job's `source`, or else what the blade file says of itself, and which values the job has replaced."""
    if given.source or not base:
        return " ".join((given.source or "").split())
    source = f"The blade file: {' '.join(base['source'].split())}" if base.get("source") else "The blade file"
    replaced = [key for key in base if key not in inherited and key != "source"]
    return f"{source.rstrip('.')}. The job replaces {', '.join(replaced)}" if replaced else source


def _reason(mode: Mode, given: MaterialInput) -> str:
    if given.fatigue is None:
        return "no fatigue data"
    return "no `fatigue.diagram`" if mode == "fibre" else f"no `fatigue.{mode}` diagram"
