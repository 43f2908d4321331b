"""Every choice that moves the answer, defaults included, as a flat list of names and values."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from bladefatigue.common.checksums import content_mark
from bladefatigue.common.units import YEAR
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.results.records import Setting
from bladefatigue.section.material import Material


def job_settings(checked: Job) -> tuple[Setting, ...]:
    job, service = checked.settings, checked.load_set.service
    countings = {source.case: source.counting for source in checked.load_set.sources}
    tree = {
        "design_life": f"{service.design_life / YEAR:.10g} years",
        "wind": service.climate,
        "availability": service.availability,
        "accept": job.accept,
        "load_factor": job.load_factor,
        "counting": {"counter": job.counting.counter, "classes": job.counting.classes},
        "sampling": job.sampling.resolve(),
        "materials": {name: material.settings for name, material in checked.materials.items()},
        "sections": {
            name: _section(one) | {"loads": checked.stations[name].point} for name, one in checked.sections.items()
        },
        "load_cases": {
            name: case.model_dump(exclude={"files"}) | {"residue": countings[name].residue}
            for name, case in checked.cases.items()
        },
    }
    return tuple(Setting(name, value) for name, value in _flat("", tree))


def _section(definition: SectionDefinition) -> dict[str, Any]:
    tree = _fields(definition, "name", "shape", "reference_stiffness")
    return tree | _fields(definition.shape, "square_steps")


def _fields(value: Any, *left_out: str) -> dict[str, Any]:
    shown = (field.name for field in fields(value) if field.compare and field.name not in ("notes", "place", *left_out))
    return {name: getattr(value, name) for name in shown}


def _flat(name: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, Material):
        yield name, value.name
    elif is_dataclass(value):
        yield from _flat(name, _fields(value, "name"))
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from _flat(f"{name}.{_text(key)}" if name else key, item)
    elif isinstance(value, list | tuple) and any(map(is_dataclass, value)):
        labels = [str(getattr(item, "name", number + 1)) for number, item in enumerate(value)]
        unique = [label if labels.count(label) == 1 else f"{label} ({n + 1})" for n, label in enumerate(labels)]
        if hasattr(value[0], "name"):
            yield name, ", ".join(labels)  # their order matters too
        yield from _flat(name, dict(zip(unique, value, strict=True)))
    elif value is not None and (text := _text(value)):
        yield name, text


def _text(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"{len(value)} rows, checksum {content_mark(value)}"
    if isinstance(value, list | tuple | set | frozenset):
        return ", ".join(map(_text, value if isinstance(value, list | tuple) else sorted(value)))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)
