"""The stored settings, arranged for reading."""

import re
from collections.abc import Iterable

from bladefatigue.results import ResultData
from bladefatigue.results.wording import SHOWN_UNITS

Settings = dict[str, str]

_MODULUS = re.compile(r"E\d|G\d\d")
_LEVEL = re.compile(r"[XY][tc]|S|amplitude|A\(.*\)")


def split_settings(results: ResultData) -> tuple[Settings, dict[str, Settings], dict[str, Settings]]:
    """Those of the whole job, those of each material, and those of each section."""
    job = {one.name: one.value for one in results.run.settings}
    materials = [layer.material for section in results.sections.values() for layer in section.structure.mesh.layers]
    return job, _take(job, "materials", materials), _take(job, "sections", results.sections)


def _take(settings: Settings, block: str, names: Iterable[str]) -> dict[str, Settings]:
    """Moves each name's settings out. Long names go first, since a name may itself hold a dot."""
    taken: dict[str, Settings] = {name: {} for name in names}
    for name in sorted(taken, key=len, reverse=True):
        prefix = f"{block}.{name}."
        taken[name] = {key.removeprefix(prefix): settings.pop(key) for key in list(settings) if key.startswith(prefix)}
    return taken


def omitted_modes(results: ResultData) -> dict[tuple[str, str], list[str]]:
    """The modes that are not assessed, by material and reason."""
    modes: dict[tuple[str, str], list[str]] = {}
    for one in dict.fromkeys(one for section in results.sections.values() for one in section.structure.not_assessed):
        modes.setdefault((one.material, one.reason), []).append(one.mode)
    return modes


def by_parent(settings: Settings) -> dict[str, str]:
    """A line for each thing that has settings: "layers.skin" has "material: triax; thickness: 0.003"."""
    lines: dict[str, list[str]] = {}
    for name, value in settings.items():
        parent, key = match.groups() if (match := re.fullmatch(r"(.*)\.([A-Za-z_]\w*)", name)) else (name, "")
        lines.setdefault(parent, []).append(f"{key}: {value}" if key else value)
    return {parent: "; ".join(parts) for parent, parts in lines.items()}


def material_rows(materials: dict[str, Settings]) -> dict[str, list[str]]:
    """Each constant, strength and factor, with its value in each material."""
    keys = dict.fromkeys(key for settings in materials.values() for key in settings)
    modes = list(dict.fromkeys(map(_mode, keys)))
    return {
        key.replace(".", ": ", 1): [_with_unit(settings, key) for settings in materials.values()]
        for key in sorted(keys, key=lambda key: modes.index(_mode(key)))
    }


def _mode(key: str) -> str:
    return key.partition(".")[0] if "." in key else ""


def _with_unit(settings: Settings, key: str) -> str:
    if key not in settings:
        return "-"
    mode = _mode(key)
    if _MODULUS.fullmatch(key):
        scale, unit = 1e-9, "GPa"
    elif mode and _LEVEL.fullmatch(key.removeprefix(f"{mode}.")):
        scale, unit = SHOWN_UNITS[settings.get(f"{mode}.quantity", "stress")]
    else:
        scale, unit = 1.0, "kg/m³" * (key == "density")
    try:
        return f"{scale * float(settings[key]):.6g} {unit}".rstrip()
    except ValueError:
        return settings[key]
