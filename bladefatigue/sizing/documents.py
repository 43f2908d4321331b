"""The data of the sized job, and of the copy of its windIO file."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bladefatigue.common import limits
from bladefatigue.common.errors import InputError
from bladefatigue.common.text import read_text
from bladefatigue.common.units import UNITS, parse_quantity
from bladefatigue.common.yamlfile import Keys, Place, parse_yaml, read_yaml
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.spanwise import key_named
from bladefatigue.sizing.layers import JobLayer, Profiles
from bladefatigue.sizing.profile import SAME, Profile
from bladefatigue.sizing.yaml_text import dumped, rewritten

_PATH_KEYS = {"materials", "windio", "airfoil", "file", "elastodyn", "model", "rotor", "table", "matrix"}
_PATTERN_KEYS = {"files", "path"}  # in a load case


def _changed(data: Any, keys: Keys, change: Callable[[Any], Any], opened: Callable[[Any], Any] = lambda x: x) -> Any:
    """A copy of `data` in which `change` has worked on what `keys` lead to. `opened` sees each value on the way."""
    data = opened(data)
    if not keys:
        return change(data)
    key = keys[0] if isinstance(data, list) or keys[0] in data else key_named(data, keys[0])
    copy = data.copy()
    copy[key] = _changed(data[key], keys[1:], change, opened)
    return copy


def sized_job(job: Job, profiles: Profiles) -> Any:
    """The job's data with the new thicknesses."""
    data = job.document.data
    for layer, new in profiles.items():
        if not layer.in_windio:
            data = _changed(data, (*layer.keys, "thickness"), lambda old: _thickness(old, layer, new))  # noqa: B023
    return data


def _thickness(written: Any, layer: JobLayer, new: Profile) -> Any:
    """In the unit of the old value. The rows of a table that stay keep their words."""
    rule = key_named(written, new.rule)
    rows = written[rule] if rule else {"0 m": written}
    sample = max(rows.values(), key=lambda value: parse_quantity(value, "length"))
    if not rule and len(new.spans) == 1:
        return _like(sample, new.values[0])
    old = dict(zip(layer.thickness.spans.tolist(), rows, strict=True))
    are_bare = all(key.replace(".", "").isdigit() for key in rows)
    table = {}
    for span, value in zip(new.spans.tolist(), new.values.tolist(), strict=True):
        key = old.get(span) or f"{span:.10g}{'' if are_bare else ' m'}"
        is_kept = span in old and abs(value - layer.thickness.at(span)) < SAME
        table[key] = rows[key] if is_kept else _like(sample, value)
    return {rule or new.rule: table}


def _like(sample: Any, thickness: float) -> float | str:
    if not isinstance(sample, str):
        return float(f"{thickness:.9g}")
    unit = next((unit for unit in ("cm", "in", " m") if sample.strip().endswith(unit)), "mm").strip()
    return f"{thickness / UNITS['length'][unit]:.9g} {unit}"


def moved_job(data: Any, job: Job, folder: Path, blade_file: Path | None = None) -> Any:
    """The data of a job that lies in `folder` and reads the same files, but for a new windIO `blade_file`."""
    place, inputs = job.document.place, {os.path.abspath(path) for path in job.inputs}

    def is_path(written: str, keys: Keys) -> bool:
        names = [key.lower() for key in keys if isinstance(key, str)]
        if names[0] == "load_cases" and len(names) > 2 and names[-1] in _PATTERN_KEYS:
            return True
        with suppress(InputError, OSError):
            path = place.path(written)
            is_read = os.path.abspath(path) in inputs and names[-1] not in ("name", "material")
            return ((is_read or names[-1] in _PATH_KEYS) and path.is_file()) or (names[-1] == "file" and path.is_dir())
        return False

    data = _moved(data, (), is_path, place.file.parent, folder)
    return _changed(data, ("blade", "windio"), lambda _: blade_file.as_posix()) if blade_file else data


def _moved(data: Any, keys: Keys, is_path: Callable[[str, Keys], bool], old: Path, new: Path) -> Any:
    if isinstance(data, dict):
        return {key: _moved(value, (*keys, key), is_path, old, new) for key, value in data.items()}
    if isinstance(data, list):
        return [_moved(item, (*keys, index), is_path, old, new) for index, item in enumerate(data)]
    return _moved_path(data, old, new) if isinstance(data, str) and is_path(data, keys) else data


def _moved_path(written: str, old: Path, new: Path) -> str:
    """A path or pattern that was written in the folder `old`, as the folder `new` needs it."""
    parts, start = written.replace("\\", "/").split("/"), old.resolve()
    if Path("/".join(parts)).expanduser().is_absolute() or start == new.resolve():
        return written
    while len(parts) > 1 and (parts[0] in (".", "..") or (start / parts[0]).resolve() in _down_to(new, start)):
        start = (start / parts.pop(0)).resolve()
    try:
        way = Path(os.path.relpath(start, new.resolve()))
    except ValueError:  # another drive
        way = start
    return "/".join([*[way.as_posix().rstrip("/")] * bool(way.parts), *parts])


def _down_to(folder: Path, start: Path) -> Iterable[Path]:
    """The folders below `start` on the way to `folder`."""
    return (one for one in (folder.resolve(), *folder.resolve().parents) if start in one.parents)


def as_text(text: str, data: Any) -> str:
    """The text of a file that was `text` and is to hold `data`."""
    return (
        rewritten(text, data)
        or f"# Written anew: the old file's comments and layout could not be kept.\n{dumped(data)}"
    )


@dataclass(frozen=True, eq=False)
class WindioFile:
    path: Path
    text: str
    data: Any
    length: float  # m, of the blade

    @classmethod
    def of(cls, job: Job) -> "WindioFile | None":
        blade = job.document.data.get(key_named(job.document.data, "blade"))
        if not (job.blade and job.blade.length and blade.get(key := key_named(blade, "windio"))):
            return None
        path = job.document.place.path(blade[key])
        text = read_text(path, limits.YAML_BYTES)
        return cls(path, text, parse_yaml(text, path)[0], job.blade.length)

    def sized(self, profiles: Profiles, folder: Path) -> str:
        """The text of a copy in `folder`. An included file that holds a changed layer is written into it."""
        data = _moved(self.data, (), _is_include, self.path.parent, folder)

        def opened(value: Any) -> Any:
            if not (isinstance(value, str) and _is_include(value, ())):
                return value
            path = Place(folder / "blade").path(value)
            return _moved(read_yaml(path)[0], (), _is_include, path.parent, folder)

        for layer, new in profiles.items():
            if layer.in_windio:
                data = _changed(data, layer.keys, lambda old: self._layer(old, layer, new, opened), opened)  # noqa: B023
        return as_text(self.text, data)

    def _layer(self, written: Any, layer: JobLayer, new: Profile, opened: Callable[[Any], Any]) -> Any:
        """Rows that stay keep their numbers as typed. `n_plies` follows `thickness` where the layer has both."""
        units = {key_named(written, "thickness"): 1.0, key_named(written, "n_plies"): layer.file_ply}
        tables = {key: opened(written[key]) for key, unit in units.items() if unit and written.get(key) is not None}
        read = next(iter(tables.values()))
        columns = [opened(read[key_named(read, name)]) for name in ("grid", "values")]
        typed = dict(zip(layer.thickness.spans.tolist(), zip(*columns, strict=True), strict=True))
        for key, table in tables.items():
            grid, values = [], []
            for span, thickness in zip(new.spans.tolist(), new.values.tolist(), strict=True):
                is_kept = table is read and span in typed and abs(thickness - layer.thickness.at(span)) < SAME
                grid.append(typed[span][0] if span in typed else round(span / self.length, 9))
                values.append(typed[span][1] if is_kept else float(f"{thickness / (units[key] or 1):.9g}"))
            written = written | {key: table | {key_named(table, "grid"): grid, key_named(table, "values"): values}}
        return written


def _is_include(written: str, keys: Keys) -> bool:
    return written.lower().endswith((".yaml", ".yml")) and keys[-1:] not in (("name",), ("description",))
