"""The job file to a checked plan. Every block is looked at, so that all mistakes are reported together."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from bladefatigue.common.errors import InputError, Note, Problems, assumption, suggest, warning
from bladefatigue.common.schema import Model, validate
from bladefatigue.common.text import GUESSED_ENCODING, encoding_of, read_text
from bladefatigue.common.units import YEAR
from bladefatigue.common.yamlfile import Place, read_yaml
from bladefatigue.job.inputs.load_cases import LoadCaseInput
from bladefatigue.job.inputs.load_points import LoadsInput, OutputsInput, resolve_load_point, resolve_outputs
from bladefatigue.job.inputs.materials import JobMaterial, resolve_materials
from bladefatigue.job.inputs.sections import SectionDefinition, SectionInput, resolve_section
from bladefatigue.job.inputs.settings import JobInput, WindInput
from bladefatigue.job.loadset import LoadSet, resolve_load_set
from bladefatigue.job.sources import Station
from bladefatigue.section.mesh import Mesh

M = TypeVar("M", bound=Model)
# Stands in for settings that could not be read, so that the other blocks are still checked. It is never run.
_UNREAD = JobInput(wind=WindInput.model_validate({"class": "I"}))


@dataclass(frozen=True)
class Job:
    path: Path
    text: str
    settings: JobInput
    cases: dict[str, LoadCaseInput]
    materials: dict[str, JobMaterial]  # those that a section uses
    sections: dict[str, SectionDefinition]
    stations: dict[str, Station]
    load_set: LoadSet
    notes: tuple[Note, ...]

    @property
    def name(self) -> str:
        return self.settings.name or self.path.stem


@dataclass(frozen=True)
class _Wanted:
    """A section's place along the blade and its `loads:`, known even where its layup has a mistake."""

    span: float
    twist: float
    loads: LoadsInput | None
    place: Place


class _JobFile:
    def __init__(self, path: Path, problems: Problems) -> None:
        self.problems = problems
        self.notes: list[Note] = []
        self.data, self.place = read_yaml(path)
        self.blocks = (
            {str(key).lower(): block for key, block in self.data.items()} if isinstance(self.data, dict) else {}
        )
        self.unknown = [key for key in self.blocks if key not in JobInput.model_fields]
        if "radius" in self.blocks and "load_cases" not in self.blocks:
            raise InputError(
                f"{path}: this is a rotor file, not a job. Use `bladefatigue rotor`, or name it in a job's load case."
            )
        if not self.blocks or (len(self.unknown) > 2 and not self.blocks.keys() & {"sections", "blade", "load_cases"}):
            raise InputError(f"{path}: this is no job file. `bladefatigue init FOLDER` writes one to start from.")

    def entries(self, block: str, kind: type[M]) -> dict[str, M]:
        written, entries = self.blocks.get(block), {}
        with self.problems.gather():
            for name, entry in validate(dict[str, Any], written or {}, self.place.at(block)).items():
                with self.problems.gather():
                    entries[name] = validate(kind, entry, self.place.at(block, name))
        return entries

    def optional(self, block: str, kind: type[M]) -> M | None:
        written = self.blocks.get(block)
        return None if written is None else validate(kind, written, self.place.at(block))

    def require(self, *blocks: str) -> None:
        misspelt = any(suggest(key, JobInput.model_fields).endswith(f"'{blocks[0]}'?") for key in self.unknown)
        if not any(self.blocks.get(block) for block in blocks) and not misspelt:
            names = " or ".join(f"`{block}`" for block in blocks)
            self.problems.found.append(f"{self.place}: the job has no {names}. Add at least one.")

    def structure(self) -> tuple[dict[str, JobMaterial], dict[str, SectionDefinition], dict[str, _Wanted]]:
        inputs = self.entries("sections", SectionInput)
        wanted = {
            name: _Wanted(entry.span, entry.twist, entry.loads, self.place.at("sections", name))
            for name, entry in inputs.items()
        }
        materials: dict[str, JobMaterial] = {}
        sections: dict[str, SectionDefinition] = {}
        with self.problems.gather():
            blade = None
            if self.blocks.get("blade") is not None:
                from bladefatigue.job.inputs.blade import BladeInput, open_blade  # slow to import

                here = self.place.at("blade")
                blade = open_blade(validate(BladeInput, self.blocks["blade"], here), here)
            self.notes += blade.notes if blade else []
            written = self.blocks.get("materials")
            if blade or inputs or written:
                materials = resolve_materials(written, self.place.at("materials"), blade.materials if blade else {})
            elastic = {name: material.elastic for name, material in materials.items()}
            for name, entry in inputs.items():
                with self.problems.gather():
                    sections[name] = resolve_section(name, entry, elastic, wanted[name].place)
            for definition, loads, place in blade.sections(elastic) if blade else []:
                if definition.name in wanted:
                    raise place.error(f"there are two sections named '{definition.name}'. Rename one.")
                sections[definition.name] = definition
                wanted[definition.name] = _Wanted(definition.span, definition.twist, loads, place)
        return materials, sections, wanted

    def stations(self, wanted: dict[str, _Wanted], from_files: bool) -> dict[str, Station]:
        stations = {}
        with self.problems.gather():
            outputs = resolve_outputs(self.optional("load_outputs", OutputsInput), self.place.at("load_outputs"))
            for name, one in wanted.items():
                with self.problems.gather():
                    place = one.place.at("loads")
                    point = resolve_load_point(one.loads, outputs, one.span, one.twist, place) if from_files else None
                    stations[name] = Station(one.span, one.twist, point)
        return stations


def draft_job(path: Path, problems: Problems, needs_sections: bool = True) -> Job:
    """The plan as far as it can be made. It may be run only if nothing was added to `problems`."""
    job = _JobFile(path, problems)
    settings, service = _UNREAD, _UNREAD.service(job.place)
    with problems.gather():
        settings = validate(JobInput, job.data, job.place)
        service = settings.service(job.place)
    if needs_sections:
        job.require("sections", "blade")
    job.require("load_cases")
    materials, sections, wanted = job.structure()
    cases = job.entries("load_cases", LoadCaseInput)
    stations = job.stations(wanted, any(case.files is not None for case in cases.values()))
    load_set = resolve_load_set(settings, service, cases, job.place, problems)
    notes = [*job.notes, *load_set.notes]
    materials = {material.name: material for material in used_materials(materials, sections.values())}
    notes += [note for material in materials.values() for note in material.notes]
    if encoding_of(path.read_bytes()) == GUESSED_ENCODING:
        notes.append(warning(f"{path.name} was read as Windows-1252. If names look garbled, save it as UTF-8."))
    if "design_life" not in job.blocks:
        notes.append(assumption(f"The job gives no `design_life`, so it is {settings.design_life / YEAR:g} years."))
    return Job(path, read_text(path), settings, cases, materials, sections, stations, load_set, tuple(notes))


def read_job(path: Path, needs_sections: bool = True) -> Job:
    problems = Problems()
    plan = draft_job(path, problems, needs_sections)
    problems.raise_any()
    return plan


def read_sections(path: Path) -> list[SectionDefinition]:
    """A job's sections alone, which need no wind and no load files. The first also carries the materials' notes."""
    problems = Problems()
    job = _JobFile(path, problems)
    with problems.gather():
        validate(JobInput, {"wind": _UNREAD.wind} | dict.fromkeys(job.unknown), job.place)
    job.require("sections", "blade")
    materials, sections, _ = job.structure()
    problems.raise_any()
    first, *others = sections.values()
    notes = (*job.notes, *(n for one in used_materials(materials, sections.values()) for n in one.notes), *first.notes)
    return [replace(first, notes=notes), *others]


def used_materials(materials: Mapping[str, JobMaterial], sections: Iterable[SectionDefinition]) -> list[JobMaterial]:
    names: set[str] = set()
    for shape in (definition.shape for definition in sections):
        names |= {layer.material.name for layer in shape.layers}
        names |= set() if isinstance(shape, Mesh) else {x.material.name for web in shape.webs for x in web.layers}
    return [material for name, material in materials.items() if name in names]
