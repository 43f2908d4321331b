"""The library of laminates: `library: NAME` in a material. Its values are fitted to public coupons."""

from functools import cache
from pathlib import Path
from typing import Any

from bladefatigue.common.errors import Note, doubt, suggest
from bladefatigue.common.units import parse_quantity
from bladefatigue.common.yamlfile import Place, read_yaml
from bladefatigue.job.inputs.criteria import DIAGRAM_KEYS
from bladefatigue.section.material import ORTHOTROPIC

LIBRARY_FILE = Path(__file__).with_name("library.yaml")

_STIFFNESS = ("E", "G", "nu", *ORTHOTROPIC)
_ALIKE = 1.2  # the ratio of moduli up to which a library laminate may stand in without remark


@cache
def library() -> dict[str, dict[str, Any]]:
    """Each laminate as a job would write it, but without safety factors."""
    entries: dict[str, dict[str, Any]] = read_yaml(LIBRARY_FILE)[0]
    return entries


def with_library(written: Any, place: Place, keeps_stiffness: bool) -> Any:
    """A material as written, with the values of its `library` laminate wherever it gives none.

    A blade file's material `keeps_stiffness`, and its density, since the blade was designed and loaded with them.
    """
    given = _by_lower_key(written)
    if given.get("library") is None:
        return written
    entry = library().get(str(given["library"]).casefold())
    if entry is None:
        raise place.at("library").error(
            f"the library has no '{given['library']}'. {suggest(str(given['library']), library())}"
        )
    dropped = {*_STIFFNESS, "density"} if keeps_stiffness else set()
    if ("e" in given and "E1" in entry) or ("e1" in given and "E" in entry):
        dropped |= set(_STIFFNESS)
    merged = _over({key: value for key, value in entry.items() if key not in dropped}, written)
    if given.get("source"):
        key = next(key for key in merged if str(key).lower() == "source")
        merged[key] = f"{str(given['source']).rstrip('.')}. Other values: {entry['source']}"
    return merged


def _by_lower_key(written: Any) -> dict[str, Any]:
    return {str(key).lower(): value for key, value in written.items()} if isinstance(written, dict) else {}


def _over(defaults: dict[str, Any], written: dict[Any, Any]) -> dict[Any, Any]:
    """`written` over `defaults`, also within the blocks of the modes. A block that names a diagram starts afresh."""
    given = _by_lower_key(written)
    replaced = (*DIAGRAM_KEYS, "strength_loss") if "diagram" in given else ()
    merged = {key: value for key, value in defaults.items() if key.lower() not in given and key not in replaced}
    for key, value in written.items():
        inner = defaults.get(str(key).lower()) if str(key).lower() in ("fatigue", "transverse", "shear") else None
        merged[key] = _over(inner, value) if inner and isinstance(value, dict) else value
    return merged


def library_note(name: str, laminate: str, modulus: float) -> Note:
    """The doubt that every material from the library carries. `modulus` is the E1 that the material has."""
    entry = library()[laminate.casefold()]
    own = parse_quantity(entry.get("E1") or entry["E"], "stress")
    unlike = ""
    if not 1 / _ALIKE < modulus / own < _ALIKE:
        unlike = f", and their modulus is {own / 1e9:.3g} GPa where this material has {modulus / 1e9:.3g}"
    return doubt(
        "library_material",
        f"material '{name}' takes its data from the library's {laminate}. These are no design values: they are of "
        f"other people's coupons{unlike}. For a design, fit tests of your own laminate with `bladefatigue fit`.",
    )
