"""The checks of one material: for each mode with a diagram, what is counted and by which criterion."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from bladefatigue.common.errors import InputError, Note, Problems, assumption, doubt, warning
from bladefatigue.common.yamlfile import Place
from bladefatigue.fatigue import Criterion, Curve
from bladefatigue.fatigue.fit import EXPONENTS
from bladefatigue.job.inputs.criteria import (
    CurveInput,
    DiagramInput,
    FatigueInput,
    ShearInput,
    check_keys,
    resolve_diagram,
)
from bladefatigue.job.inputs.safety_factors import FACTORS_TOPIC, Settings, resolve_factors
from bladefatigue.job.inputs.strengths import LEAST_BARE_STRESS, Level, Quantity
from bladefatigue.section.material import ORTHOTROPIC, Material

Mode = Literal["fibre", "transverse", "shear"]

STRENGTH_KEYS: dict[Mode, tuple[str, str]] = {"fibre": ("Xt", "Xc"), "transverse": ("Yt", "Yc"), "shear": ("S", "S")}
_COMPONENTS = (11, 22, 33, 12, 13, 23)
_FROM_FILE = "blade file's materials"

# Strength over modulus. In the SNL/MSU/DOE database, laminates with 0° fibres stay below 3.3 %, and those of
# carbon below 1.7 %.
_CARBON_MODULUS = 70e9  # Pa: no glass laminate is as stiff
_GLASS_STRAINS, _CARBON_STRAINS, _OTHER_STRAINS = (0.005, 0.05), (0.005, 0.025), (1e-4, 0.15)
_GLASS_M, _CARBON_M = 20.0, 40.0  # twice and more what one slope for a whole diagram can be


@dataclass(frozen=True)
class Check:
    """One mode of a material. Each of `components` (indices into 11 22 33 12 13 23) is counted on its own."""

    mode: Mode
    components: tuple[int, ...]
    quantity: Quantity
    criterion: Criterion


@dataclass(frozen=True)
class MaterialData:
    """What a material's checks are made from. Without `elastic`, only diagrams in stress can be resolved."""

    elastic: Material | None
    strengths: Mapping[str, Level]
    adhesive: bool = False
    from_file: Mapping[str, Any] = field(default_factory=dict)  # the blade file's values that the job leaves standing


class ResolvedCheck(NamedTuple):
    check: Check
    settings: Settings
    notes: list[Note]  # they do not name the material


def resolve_checks(fatigue: FatigueInput | None, data: MaterialData, place: Place) -> list[ResolvedCheck]:
    """A check for each mode that has a diagram in `fatigue`, which stands at `place`.

    What the modes share, such as their factors, draws its errors and notes only once.
    """
    resolved: list[ResolvedCheck] = []
    problems: dict[str, Place] = {}
    for mode, block in _blocks(fatigue, place).items():
        try:
            check, settings, notes = _check(mode, block, data)
        except InputError as error:
            for problem in error.problems:
                problems.setdefault(problem, place if mode == "fibre" else place.at(mode))
            continue
        said = [note for earlier in resolved for note in earlier.notes if note.topic == FACTORS_TOPIC]
        resolved.append(ResolvedCheck(check, settings, [note for note in notes if note not in said]))
    if problems:
        raise InputError(*(f"{where}: {problem}" for problem, where in problems.items()))
    return resolved


def _blocks(fatigue: FatigueInput | None, place: Place) -> dict[Mode, DiagramInput]:
    if fatigue is None:
        return {}
    blocks: dict[Mode, DiagramInput] = {}
    if fatigue.diagram or fatigue.diagram_keys or not (fatigue.transverse or fatigue.shear):
        blocks["fibre"] = fatigue
    elif fatigue.residual_stress is not None:
        raise place.at("residual_stress").error("it adds to the axial stress, which has no diagram here. Add one.")
    if fatigue.transverse:
        blocks["transverse"] = fatigue.transverse.within(fatigue)
    if fatigue.shear:
        blocks["shear"] = fatigue.shear.within(fatigue)
        if any(abs(curve.R) > 1 for curve in fatigue.shear.curves or []):
            raise place.at("shear", "curves").error(
                "the sign of a shear stress does not matter, so R lies from -1 to 1. Write 1/R for the others."
            )
    return blocks


def _check(mode: Mode, block: DiagramInput, data: MaterialData) -> ResolvedCheck:
    block, notes = _with_file_curves(block, data) if mode == "fibre" else (block, [])
    keys = tuple(dict.fromkeys(STRENGTH_KEYS[mode]))
    missing = [key for key in keys if key not in data.strengths]
    problems = Problems()
    with problems.gather():
        check_keys(block)
    with problems.gather():
        safety = resolve_factors(block, data.adhesive, block.curve_count)
    if missing and (block.diagram != "sn_curve" or len(missing) < len(keys)):
        other_way = "remove the diagram to leave this mode unassessed"
        if mode == "fibre" and set(data.strengths) == {"S"}:
            other_way = "move the diagram under `fatigue.shear` to assess shear alone"
        problems.found.append(
            f"the {mode} diagram needs the strength {' and '.join(missing)}, which the material lacks. "
            f"Add it beside the elastic constants, or {other_way}."
        )
    problems.raise_any()

    quantity = block.quantity or "stress"
    components = _components(mode, block, data.elastic)
    modulus = _modulus(components, data.elastic, quantity)

    def convert(level: Level, name: str) -> float:
        return level.as_quantity(quantity, modulus, name)

    used = {} if missing else {key: convert(data.strengths[key], key) for key in keys}
    pair = (used[keys[0]], used[keys[-1]]) if used else None
    diagram, diagram_settings, diagram_notes = resolve_diagram(block, pair, convert)
    loss = block.strength_loss.resolve() if block.strength_loss else None
    residual = _residual(block, modulus if quantity == "strain" else None)
    criterion = Criterion(diagram, safety.factors, mode == "shear", loss, residual)
    if residual and criterion.exposure(0.0, 0.0) >= 1:
        raise InputError("the residual stress times the factor on the mean reaches the strength. Check its unit.")

    if modulus:
        notes += _plausibility_notes(mode, block, used, modulus, data)
    if from_file := [f"{key} = {data.strengths[key]}" for key in used if key in data.from_file]:
        notes.append(assumption(f"took {' and '.join(from_file)} from the blade file.", _FROM_FILE))
    if modulus and quantity == "strain" and any(data.strengths[key].quantity == "stress" for key in used):
        notes.append(assumption(f"stresses were turned into strains with the modulus {Level(modulus)}.", "strains"))
    if mode == "fibre" and data.adhesive and isinstance(block, FatigueInput) and block.residual_stress is None:
        text = "took no residual stress from cure. It shortens an adhesive's life: give `fatigue.residual_stress`."
        notes.append(assumption(text, "adhesives"))
    settings: Settings = {"diagram": str(block.diagram), "quantity": quantity}
    settings["components"] = " ".join(str(_COMPONENTS[index]) for index in components)
    settings |= used | diagram_settings | _rule_settings(block, residual) | safety.settings
    return ResolvedCheck(Check(mode, components, quantity, criterion), settings, notes + diagram_notes + safety.notes)


def _rule_settings(block: DiagramInput, residual: float) -> Settings:
    exponents = block.strength_loss.model_dump(exclude_none=True) if block.strength_loss else {}
    settings: Settings = {"damage_rule": "strength loss" if exponents else "Palmgren-Miner"}
    settings |= {f"strength_loss.{side}": exponent for side, exponent in exponents.items()}
    return settings | ({"residual_stress": residual} if residual else {})


def _residual(block: DiagramInput, modulus: float | None) -> float:
    """The residual stress or, with a modulus, the strain that goes with it."""
    stress = (block.residual_stress if isinstance(block, FatigueInput) else None) or 0.0
    if 0 < abs(stress) < LEAST_BARE_STRESS:
        raise InputError(f"a residual_stress of {stress:g} Pa is too small. Add its unit, as in {stress:g} MPa.")
    return stress / (modulus or 1.0)


def _with_file_curves(block: DiagramInput, data: MaterialData) -> tuple[DiagramInput, list[Note]]:
    """The block with the blade file's slope or S-N curves, where its diagram needs them and the job gives none."""
    m = data.from_file.get("m", 0)
    if block.diagram == "shifted_goodman" and block.m is None and m >= EXPONENTS[0]:
        notes = [assumption(f"took m = {m:g} from the blade file.", _FROM_FILE)]
        if m == 1:
            notes.append(warning("the blade file's m = 1 is what WISDEM writes for an unknown slope. Give `m`."))
        return block.model_copy(update={"m": m}), notes
    listed = [one for one in data.from_file.get("curves", ()) if EXPONENTS[0] < one[1] <= EXPONENTS[1]]
    strengths = [data.strengths.get(key) for key in STRENGTH_KEYS["fibre"]]
    if block.diagram not in ("linear_goodman", "piecewise_linear") or block.curves or not listed or None in strengths:
        return block, []
    curves, words = [], []
    for R, m, A in listed:
        level = Level(A) if A else _strength_on_ray(R, *strengths)  # type: ignore[arg-type]
        curves.append(CurveInput.model_construct(R=R, A=level, m=m))
        words.append(f"R = {R:g}, m = {m:g}, A = {level}{'' if A else ' (the static strength, as the file has no A)'}")
    text = (
        f"took these S-N curves from the blade file: {'; '.join(words)}. "
        "windIO does not say what S is in S = A·N^(-1/m); took it as the cycle's peak absolute stress."
    )
    return block.model_copy(update={"curves": curves}), [assumption(text, _FROM_FILE)]


def _strength_on_ray(R: float, tension: Level, compression: Level) -> Level:
    """The peak at which a cycle of this R reaches a static strength."""
    if tension.quantity != compression.quantity:
        raise InputError("Xt and Xc must both be stresses or both be strains, to stand in for the blade file's A.")
    mean, amplitude = Curve(R, 1.0, 1.0).direction
    return Level(1 / max((mean + amplitude) / tension.value, (amplitude - mean) / compression.value), tension.quantity)


def _is_isotropic(material: Material) -> bool:
    return material.E1 == material.E2 == material.E3 and material.G12 == material.G13 == material.G23


def _components(mode: Mode, block: DiagramInput, elastic: Material | None) -> tuple[int, ...]:
    """A laminate's S holds in its plane. An isotropic material, such as an adhesive, is as weak on every plane."""
    if not isinstance(block, ShearInput):
        return (0,) if mode == "fibre" else (1,)
    planes = block.planes or ((12, 13, 23) if elastic and _is_isotropic(elastic) else (12,))
    return tuple(sorted({_COMPONENTS.index(plane) for plane in planes}))


def _modulus(components: tuple[int, ...], elastic: Material | None, quantity: Quantity) -> float | None:
    if elastic is None:
        if quantity == "strain":
            raise InputError("a diagram in strain needs the elastic constants. Add them.")
        return None
    moduli = {getattr(elastic, ORTHOTROPIC[index]) for index in components}
    if quantity == "strain" and len(moduli) > 1:
        raise InputError("these planes differ in shear modulus, so one strain cannot serve. Write `quantity: stress`.")
    return float(max(moduli))


def _plausibility_notes(
    mode: Mode, block: DiagramInput, strengths: Mapping[str, float], modulus: float, data: MaterialData
) -> list[Note]:
    """Doubts about strengths and slopes that no material of this stiffness has."""
    assert data.elastic
    laminate = mode == "fibre" and not _is_isotropic(data.elastic) and not data.elastic.core
    carbon = modulus >= _CARBON_MODULUS
    least, greatest = (_CARBON_STRAINS if carbon else _GLASS_STRAINS) if laminate else _OTHER_STRAINS
    texts = []
    for key in strengths:
        level = data.strengths[key]
        if not least <= (strain := level.strain(modulus)) <= greatest:
            source = " from the blade file" if key in data.from_file else ""
            cure = "Override it in the job, or take a `library` laminate." if source else "Check it and its unit."
            texts.append(
                f"{key} = {level}{source} means failure at {strain:.2%} strain, which is unusually "
                f"{'low' if strain < least else 'high'} for this stiffness. {cure}"
            )
    if laminate and block.diagram == "shifted_goodman" and block.m and block.m > (_CARBON_M if carbon else _GLASS_M):
        texts.append(
            f"m = {block.m:g} is unusually high, and lengthens life by orders of magnitude. "
            f"About {14 if carbon else 10} is usual for this stiffness. Check it."
        )
    return [doubt("material_values", text) for text in texts]
