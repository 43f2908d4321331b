"""A job's document to a checked job. Every block is looked at, so that all mistakes are reported together."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from bladefatigue.common.errors import Note, Problems, assumption, suggest, warning
from bladefatigue.common.inputs import note_input, noting_inputs
from bladefatigue.common.schema import Model, validate
from bladefatigue.common.text import GUESSED_ENCODING, encoding_of
from bladefatigue.common.units import YEAR
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.checked import Job, used_materials
from bladefatigue.job.document import JobDocument, JobSource, open_document
from bladefatigue.job.inputs.load_cases import LoadCaseInput
from bladefatigue.job.inputs.load_outputs import Outputs, OutputsInput, resolve_outputs
from bladefatigue.job.inputs.load_points import LoadsInput, resolve_load_point
from bladefatigue.job.inputs.materials import JobMaterial, resolve_materials
from bladefatigue.job.inputs.sections import SectionDefinition, SectionInput, resolve_section
from bladefatigue.job.inputs.settings import JobInput, WindInput
from bladefatigue.job.loadset import LoadSet, resolve_load_set
from bladefatigue.job.sources import Station

if TYPE_CHECKING:
    from bladefatigue.job.inputs.whole_blade import Blade

M = TypeVar("M", bound=Model)
# Stands in for settings that could not be read, so that the other blocks are still checked. It is never run.
_UNREAD = JobInput(wind=WindInput.model_validate({"class": "I"}))


@dataclass(frozen=True)
class _LoadRequest:
    """A section's span and its `loads:`, known even where its layup has a mistake."""

    span: float
    twist: float
    loads: LoadsInput | None
    place: Place


@dataclass(frozen=True)
class JobLayup:
    """What a job says of the blade itself, which needs no wind and no load files."""

    materials: dict[str, JobMaterial]  # those that a section or the blade uses
    sections: dict[str, SectionDefinition]
    blade: "Blade | None"
    notes: tuple[Note, ...]


class _Reader:
    """Reads the blocks of one job, and adds each mistake to `problems`."""

    def __init__(self, document: JobDocument, problems: Problems) -> None:
        self.problems = problems
        self.data, self.place = document.data, document.place
        self.blocks = (
            {str(key).lower(): block for key, block in self.data.items()} if isinstance(self.data, dict) else {}
        )
        self.unknown = [key for key in self.blocks if key not in JobInput.model_fields]
        self.requests: dict[str, _LoadRequest] = {}
        if "radius" in self.blocks and "load_cases" not in self.blocks:
            raise self.place.error(
                "this is a rotor file, not a job. Use `bladefatigue rotor`, or name it in a job's load case."
            )
        if not self.blocks or (len(self.unknown) > 2 and not self.blocks.keys() & {"sections", "blade", "load_cases"}):
            raise self.place.error("this is no job file. `bladefatigue init FOLDER` writes one to start from.")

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

    def layup(self) -> JobLayup:
        inputs = self.entries("sections", SectionInput)
        for name, entry in inputs.items():
            self.requests[name] = _LoadRequest(entry.span, entry.twist, entry.loads, self.place.at("sections", name))
        materials: dict[str, JobMaterial] = {}
        sections: dict[str, SectionDefinition] = {}
        opened = blade = None
        with self.problems.gather():
            if self.blocks.get("blade") is not None:
                from bladefatigue.job.inputs.blade import BladeInput, open_blade  # slow to import

                here = self.place.at("blade")
                opened = open_blade(validate(BladeInput, self.blocks["blade"], here), here)
            written = self.blocks.get("materials")
            if opened or inputs or written:
                materials = resolve_materials(written, self.place.at("materials"), opened.materials if opened else {})
            elastic = {name: material.elastic for name, material in materials.items()}
            for name, entry in inputs.items():
                with self.problems.gather():
                    sections[name] = resolve_section(name, entry, elastic, self.requests[name].place)
            for definition, loads, place in opened.sections(elastic) if opened else []:
                if definition.name in self.requests:
                    raise place.error(f"there are two sections named '{definition.name}'. Rename one.")
                sections[definition.name] = definition
                if opened and opened.written.stations is not None:  # or else the section stands in for a search
                    self.requests[definition.name] = _LoadRequest(definition.span, definition.twist, loads, place)
            blade = opened.blade(elastic) if opened else None
        used = {material.name for material in used_materials(materials, sections.values())}
        used |= set(blade.material_names if blade and blade.auto else ())
        materials = {name: material for name, material in materials.items() if name in used}
        notes = (*(blade.notes if blade else ()), *(note for one in materials.values() for note in one.notes))
        return JobLayup(materials, sections, blade, notes)

    def stations(
        self, layup: JobLayup, load_set: LoadSet, from_files: bool
    ) -> tuple[Outputs | None, dict[str, Station]]:
        """The places at which the load files hold loads, and where each section takes its own."""
        stations = {}
        sample = next((source.path for source in load_set.sources if not source.is_rotor), None)
        with self.problems.gather():
            given = self.optional("load_outputs", OutputsInput)
            outputs = resolve_outputs(given, self.place.at("load_outputs"), sample)
            for name, one in self.requests.items():
                with self.problems.gather():
                    point = None
                    if from_files:
                        shape = layup.sections[name].shape if name in layup.sections else None
                        point = resolve_load_point(
                            one.loads, outputs, one.span, one.twist, one.place.at("loads"), shape
                        )
                    stations[name] = Station(one.span, one.twist, point)
            return outputs if from_files else None, stations
        return None, stations


def draft_job(job: JobSource | JobDocument, problems: Problems, needs_sections: bool = True) -> Job:
    """The job as far as it can be read. It may be run only if nothing was added to `problems`."""
    with noting_inputs() as inputs:
        document = open_document(job)
        reader = _Reader(document, problems)
        settings, (service, climate_notes) = _UNREAD, _UNREAD.service(reader.place)
        with problems.gather():
            settings = validate(JobInput, reader.data, reader.place)
            service, climate_notes = settings.service(reader.place)
        if needs_sections:
            reader.require("sections", "blade")
        reader.require("load_cases")
        layup = reader.layup()
        cases = reader.entries("load_cases", LoadCaseInput)
        load_set = resolve_load_set(settings, service, cases, reader.place, problems)
        outputs, stations = reader.stations(layup, load_set, any(case.files is not None for case in cases.values()))
        for path in [document.path, *(source.path for source in load_set.sources)]:
            if isinstance(path, Path):
                note_input(path)
    notes = [
        *layup.notes,
        *climate_notes,
        *load_set.notes,
        *(outputs.notes if outputs else ()),
        *_encoding_notes(document.path),
    ]
    if "design_life" not in reader.blocks:
        notes.append(assumption(f"The job gives no `design_life`, so it is {settings.design_life / YEAR:g} years."))
    return Job(
        document=document,
        settings=settings,
        cases=cases,
        materials=layup.materials,
        sections=layup.sections,
        stations=stations,
        blade=layup.blade,
        outputs=outputs,
        load_set=load_set,
        notes=tuple(notes),
        inputs=tuple(inputs),
    )


def _encoding_notes(path: Path | None) -> list[Note]:
    if path and path.is_file() and encoding_of(path.read_bytes()) == GUESSED_ENCODING:
        return [warning(f"{path.name} was read as Windows-1252. If names look garbled, save it as UTF-8.")]
    return []


def read_job(job: JobSource | JobDocument, needs_sections: bool = True) -> Job:
    """The checked job. Raises one InputError with all its mistakes."""
    problems = Problems()
    checked = draft_job(job, problems, needs_sections)
    problems.raise_any()
    return checked


def read_layup(job: JobSource | JobDocument) -> JobLayup:
    """A job's materials, sections and blade alone."""
    problems = Problems()
    reader = _Reader(open_document(job), problems)
    with problems.gather():
        validate(JobInput, {"wind": _UNREAD.wind} | dict.fromkeys(reader.unknown), reader.place)
    reader.require("sections", "blade")
    layup = reader.layup()
    problems.raise_any()
    return layup


def read_sections(job: JobSource | JobDocument) -> list[SectionDefinition]:
    """A job's sections alone. The first also carries the notes on the blade and the materials."""
    layup = read_layup(job)
    first, *others = layup.sections.values()
    return [replace(first, notes=(*layup.notes, *first.notes)), *others]
