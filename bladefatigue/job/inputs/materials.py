"""The job's `materials:` block: elastic constants, strengths, and the checks that each material gets."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from bladefatigue.common.errors import InputError, Note, Problems, assumption, suggest, warning
from bladefatigue.common.schema import Density, Model, NotNegative, Number, validate
from bladefatigue.common.units import shown
from bladefatigue.common.yamlfile import Place, read_yaml
from bladefatigue.fatigue import Criterion
from bladefatigue.job.inputs.criteria import (
    DiagramInput,
    FatigueInput,
    Settings,
    ShearInput,
    check_keys,
    resolve_diagram,
    resolve_factors,
)
from bladefatigue.job.inputs.strengths import Level, Modulus, Quantity, Strength
from bladefatigue.section.material import ORTHOTROPIC, Material, elastic_material

Mode = Literal["fibre", "transverse", "shear"]

_ISOTROPIC = ("E", "G", "nu")
STRENGTH_KEYS: dict[Mode, tuple[str, str]] = {"fibre": ("Xt", "Xc"), "transverse": ("Yt", "Yc"), "shear": ("S", "S")}
_ALL_STRENGTHS = ("Xt", "Xc", "Yt", "Yc", "S")
_COMPONENTS = (11, 22, 33, 12, 13, 23)
_LEAST_LAMINATE_STRAIN = 0.005  # at failure along the fibres
_GREATEST_STRAIN = 0.15
_ADHESIVE = re.compile("adhesive|glue", re.IGNORECASE)


class MaterialInput(Model):
    """Every key is optional here, since a blade file may supply it. `null` drops the blade file's value."""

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
    Xt: Strength | None = None
    Xc: Strength | None = None
    Yt: Strength | None = None
    Yc: Strength | None = None
    S: Strength | None = None
    fatigue: FatigueInput | None = None


@dataclass(frozen=True)
class Check:
    """One mode of a material. Each of `components` (indices into 11 22 33 12 13 23) is counted on its own."""

    mode: Mode
    components: tuple[int, ...]
    quantity: Quantity
    criterion: Criterion


@dataclass(frozen=True)
class JobMaterial:
    name: str
    elastic: Material
    checks: tuple[Check, ...]
    not_assessed: dict[str, str]  # the reason, by mode
    notes: tuple[Note, ...]
    settings: Settings  # flat and in SI, as stored with the result; the keys of a check start with "<mode>."


def resolve_materials(written: Any, place: Place, base: Mapping[str, Mapping[str, float]]) -> dict[str, JobMaterial]:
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
            given = validate(MaterialInput, written[typed_names[name]] if name in typed_names else {}, here)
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


@contextmanager
def _placed(place: Place, cure: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{place}: {problem}{cure}" for problem in error.problems)) from None


def _inherited(given: MaterialInput, base: Mapping[str, float]) -> dict[str, float]:
    """The blade file's values that the job leaves standing. Constants of the other form replace all of the file's."""
    dropped = set(given.model_fields_set)
    for own, other in ((_ISOTROPIC, ORTHOTROPIC), (ORTHOTROPIC, _ISOTROPIC)):
        if any(getattr(given, key) is not None for key in own):
            dropped |= set(other)
    return {key: value for key, value in base.items() if key not in dropped}


def _elastic(name: str, given: MaterialInput, inherited: dict[str, float], place: Place) -> tuple[Material, list[Note]]:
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
    with _placed(place, cure):
        material, notes = elastic_material(name, density, given.core, **constants)
    if 0 < density < 10 or density > 25_000:
        notes.append(warning(f"material '{name}': the density is {density:g} kg/m3. Check its unit."))
    return material, notes


def _resolve(name: str, given: MaterialInput, base: Mapping[str, float], place: Place) -> JobMaterial:
    inherited = _inherited(given, base)
    elastic, notes = _elastic(name, given, inherited, place)
    levels = {key: Level(inherited[key]) if key in inherited else getattr(given, key) for key in _ALL_STRENGTHS}
    strengths = {key: level for key, level in levels.items() if level}
    settings: Settings = {key: getattr(elastic, key) for key in (*ORTHOTROPIC, "density")}
    settings["core"] = "yes" if elastic.core else "no"

    blocks = _blocks(given.fatigue, place.at("fatigue"))
    checks = []
    problems = Problems()
    for mode, block in blocks.items():
        here = place.at("fatigue") if mode == "fibre" else place.at("fatigue", mode)
        with problems.gather(), _placed(here):
            check, own_settings, own_notes = _check(mode, block, elastic, strengths, inherited)
            checks.append(check)
            settings |= {f"{mode}.{key}": value for key, value in own_settings.items()}
            label = f"material '{name}'" if mode == "fibre" else f"material '{name}', {mode}"
            notes += [note.reworded(f"{label}: {note.text}") for note in own_notes]
    problems.raise_any()
    if blocks and "shear" not in blocks and _ADHESIVE.search(name):
        notes.append(warning(f"material '{name}' looks like an adhesive but has no `fatigue.shear`. Add that block."))
    not_assessed = {str(mode): _reason(mode, given) for mode in STRENGTH_KEYS if mode not in blocks}
    sentences = tuple(note.reworded(note.text[0].upper() + note.text[1:]) for note in notes)
    return JobMaterial(name, elastic, tuple(checks), not_assessed, sentences, settings)


def _blocks(fatigue: FatigueInput | None, place: Place) -> dict[Mode, DiagramInput]:
    if fatigue is None:
        return {}
    blocks: dict[Mode, DiagramInput] = {}
    if fatigue.diagram or fatigue.diagram_keys or not (fatigue.transverse or fatigue.shear):
        blocks["fibre"] = fatigue
    if fatigue.transverse:
        blocks["transverse"] = fatigue.transverse.within(fatigue)
    if fatigue.shear:
        blocks["shear"] = fatigue.shear.within(fatigue)
        if any(abs(curve.R) > 1 for curve in fatigue.shear.curves or []):
            raise place.at("shear", "curves").error(
                "the sign of a shear stress does not matter, so R lies from -1 to 1. Write 1/R for the others."
            )
    return blocks


def _reason(mode: Mode, given: MaterialInput) -> str:
    if given.fatigue is None:
        return "no fatigue data"
    return "no `fatigue.diagram`" if mode == "fibre" else f"no `fatigue.{mode}` diagram"


def _check(
    mode: Mode, block: DiagramInput, elastic: Material, strengths: dict[str, Level], inherited: dict[str, float]
) -> tuple[Check, Settings, list[Note]]:
    notes = []
    if mode == "fibre" and block.diagram == "shifted_goodman" and block.m is None and inherited.get("m", 0) >= 1:
        block = block.model_copy(update={"m": inherited["m"]})
        notes.append(assumption(f"took m = {block.m:g} from the blade file."))
    keys = tuple(dict.fromkeys(STRENGTH_KEYS[mode]))
    missing = [key for key in keys if key not in strengths]
    problems = Problems()
    with problems.gather():
        check_keys(block)
    with problems.gather():
        factors, factor_settings, factor_notes = resolve_factors(block)
    if missing and (block.diagram != "sn_curve" or len(missing) < len(keys)):
        other_way = "remove the diagram to leave this mode unassessed"
        if mode == "fibre" and set(strengths) == {"S"}:
            other_way = "move the diagram under `fatigue.shear` to assess shear alone"
        problems.found.append(
            f"the {mode} diagram needs the strength {' and '.join(missing)}, which the material lacks. "
            f"Add it beside the elastic constants, or {other_way}."
        )
    problems.raise_any()

    quantity = block.quantity or "stress"
    components = _components(mode, block, elastic)
    modulus = _modulus(components, elastic, quantity)

    def convert(level: Level, name: str) -> float:
        return level.as_quantity(quantity, modulus, name)

    used = {} if missing else {key: convert(strengths[key], key) for key in keys}
    pair = (used[keys[0]], used[keys[-1]]) if used else None
    diagram, diagram_settings, diagram_notes = resolve_diagram(block, pair, convert)
    laminate = mode == "fibre" and not _is_isotropic(elastic) and not elastic.core
    for key in used:
        notes += _strength_notes(key, strengths[key], modulus, laminate, key in inherited)
    if from_file := [f"{key} = {strengths[key]}" for key in used if key in inherited]:
        notes.append(assumption(f"took {' and '.join(from_file)} from the blade file."))
    if quantity == "strain" and any(strengths[key].quantity == "stress" for key in used):
        notes.append(assumption(f"stresses were turned into strains with the modulus {Level(modulus)}."))
    settings: Settings = {"diagram": str(block.diagram), "quantity": quantity}
    settings["components"] = " ".join(str(_COMPONENTS[index]) for index in components)
    check = Check(mode, components, quantity, Criterion(diagram, factors, unsigned_mean=mode == "shear"))
    return check, {**settings, **used, **diagram_settings, **factor_settings}, notes + diagram_notes + factor_notes


def _is_isotropic(material: Material) -> bool:
    return material.E1 == material.E2 == material.E3 and material.G12 == material.G13 == material.G23


def _components(mode: Mode, block: DiagramInput, elastic: Material) -> tuple[int, ...]:
    """A laminate's S holds in its plane. An isotropic material, such as an adhesive, is as weak on every plane."""
    if not isinstance(block, ShearInput):
        return (0,) if mode == "fibre" else (1,)
    planes = block.planes or ((12, 13, 23) if _is_isotropic(elastic) else (12,))
    return tuple(sorted({_COMPONENTS.index(plane) for plane in planes}))


def _modulus(components: tuple[int, ...], elastic: Material, quantity: Quantity) -> float:
    moduli = {getattr(elastic, ORTHOTROPIC[index]) for index in components}
    if quantity == "strain" and len(moduli) > 1:
        raise InputError("these planes differ in shear modulus, so one strain cannot serve. Write `quantity: stress`.")
    return float(max(moduli))


def _strength_notes(key: str, level: Level, modulus: float, laminate: bool, from_file: bool) -> list[Note]:
    strain = level.strain(modulus)
    least = _LEAST_LAMINATE_STRAIN if laminate else 1e-4
    if least <= strain <= _GREATEST_STRAIN:
        return []
    source, cure = (" from the blade file", "Override it in the job.") if from_file else ("", "Check it and its unit.")
    size = "low" if strain < least else "high"
    return [warning(f"{key} = {level}{source} means failure at {strain:.2%} strain, which is unusually {size}. {cure}")]
