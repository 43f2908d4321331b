"""The stored settings, arranged for reading."""

import re
from collections.abc import Iterable

from bladefatigue.results import ResultData
from bladefatigue.results.groups import omissions_of
from bladefatigue.results.wording import SHOWN_UNITS

Settings = dict[str, str]

LONGEST_CELL = 24  # letters; a longer value, such as a source, stands under the table

_MODULUS = re.compile(r"E\d|G\d\d")
_LEVEL = re.compile(r"[XY][tc]|S|D|amplitude|residual_stress|A\(.*\)")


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
    for one in dict.fromkeys(one for section in results.sections.values() for one in omissions_of(section)):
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
    keys = dict.fromkeys(key for one in materials.values() for key, value in one.items() if not _is_remark(key, value))
    modes = list(dict.fromkeys(map(_mode, keys)))
    return {
        key.replace(".", ": ", 1): [_with_unit(settings, key) for settings in materials.values()]
        for key in sorted(keys, key=lambda key: modes.index(_mode(key)))
    }


def material_remarks(materials: dict[str, Settings]) -> dict[tuple[str, str], list[str]]:
    """The sources, and the factors that come with a reason: the materials that have each key and text."""
    modes: dict[tuple[str, str], dict[str, list[str]]] = {}
    for material, settings in materials.items():
        for key, value in settings.items():
            if _is_remark(key, value):
                name = key.removeprefix(f"{_mode(key)}.")
                modes.setdefault((name, value), {}).setdefault(material, []).append(_mode(key))
    return {
        remark: [f"{material} ({', '.join(its)})" if any(its) else material for material, its in found.items()]
        for remark, found in sorted(modes.items(), key=lambda item: item[0][0] != "source")
    }


def _is_remark(key: str, value: str) -> bool:
    return key.endswith("source") or len(value) > LONGEST_CELL


def _mode(key: str) -> str:
    return key.partition(".")[0] if "." in key else ""


def _with_unit(settings: Settings, key: str) -> str:
    if key not in settings:
        return "-"
    if _is_remark(key, settings[key]):
        return "see below"
    mode = _mode(key)
    if _MODULUS.fullmatch(key):
        scale, unit = 1e-9, "GPa"
    elif mode and _LEVEL.fullmatch(key.removeprefix(f"{mode}.")):
        scale, unit = SHOWN_UNITS[settings.get(f"{mode}.quantity", "stress")]
    else:
        scale, unit = 1.0, {"density": "kg/m³", "ply_thickness": "m"}.get(key, "")
    try:
        return f"{scale * float(settings[key]):.6g} {unit}".rstrip()
    except ValueError:
        return settings[key]
