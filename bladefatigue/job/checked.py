"""A job that has been read and checked: all that the analysis needs, as plain data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from bladefatigue.common.errors import Note
from bladefatigue.job.document import JobDocument
from bladefatigue.job.inputs.load_cases import LoadCaseInput
from bladefatigue.job.inputs.load_outputs import Outputs
from bladefatigue.job.inputs.load_points import resolve_load_point
from bladefatigue.job.inputs.materials import JobMaterial
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.settings import JobInput
from bladefatigue.job.loadset import LoadSet
from bladefatigue.job.sources import Station

if TYPE_CHECKING:
    from bladefatigue.job.inputs.whole_blade import Blade


@dataclass(frozen=True, eq=False)
class Job:
    document: JobDocument
    settings: JobInput
    cases: dict[str, LoadCaseInput]
    materials: dict[str, JobMaterial]  # those that a section or the blade uses
    sections: dict[str, SectionDefinition]
    stations: dict[str, Station]  # where each section takes its loads
    blade: "Blade | None"
    outputs: Outputs | None  # None where all loads come from rotor files, which have them at any span
    load_set: LoadSet
    notes: tuple[Note, ...]
    inputs: tuple[Path, ...] = ()  # every file that was read for it, the load files too

    @property
    def name(self) -> str:
        return self.settings.name or self.document.place.file.stem

    @property
    def label(self) -> str:
        """What a message calls the job."""
        return str(self.document.place.file)

    def station_at(self, span: float, twist: float, shape: object = None) -> Station:
        """Where a section at this span takes its loads. Raises InputError if the load files hold none there."""
        place = self.document.place.at("blade", "stations")
        return Station(
            span, twist, resolve_load_point(None, self.outputs, span, twist, place, shape) if self.outputs else None
        )

    def station_of(self, section: SectionDefinition) -> Station:
        """That of the job's section of this name if it lies at the same span, and otherwise the one for its span."""
        own = self.stations.get(section.name)
        if own and (own.span, own.twist) == (section.span, section.twist):
            return own
        return self.station_at(section.span, section.twist, section.shape)

    def with_sections(self, sections: Iterable[SectionDefinition]) -> "Job":
        """The same job with these sections in place of its own."""
        by_name = {section.name: section for section in sections}
        return replace(self, sections=by_name, stations={name: self.station_of(one) for name, one in by_name.items()})


def used_materials(materials: Mapping[str, JobMaterial], sections: Iterable[SectionDefinition]) -> list[JobMaterial]:
    names = {material.name for section in sections for material in section.materials}
    return [material for name, material in materials.items() if name in names]
