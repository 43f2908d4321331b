"""The notes on a job's input, each said once."""

from collections.abc import Iterable, Mapping, Sequence

from bladefatigue.analysis.file_checks import FileFindings, load_set_notes
from bladefatigue.analysis.zeroed import zeroed_load_doubts
from bladefatigue.common.errors import Note
from bladefatigue.common.layout import some
from bladefatigue.job.checked import Job
from bladefatigue.job.sources import Source
from bladefatigue.results.structure import Structure

_ORDER = ("doubt", "warning", "assumption")


def input_notes(
    job: Job, structures: Mapping[str, Structure], sources: Sequence[Source], findings: Sequence[FileFindings]
) -> list[Note]:
    """All that is known before any damage is: of the job, its sections and its load files."""
    by_section = {name: [*one.notes, *zeroed_load_doubts(one, job.stations[name])] for name, one in structures.items()}
    return [*job.notes, *section_notes(by_section), *load_set_notes(sources, findings)]


def section_notes(by_section: Mapping[str, Iterable[Note]]) -> list[Note]:
    """Each note once, opened with the sections for which it holds."""
    holders: dict[Note, list[str]] = {}
    for name, notes in by_section.items():
        for note in dict.fromkeys(notes):
            holders.setdefault(note, []).append(name)

    def whose(names: list[str]) -> str:
        if len(names) == 1:
            return f"Section {names[0]}"
        return "All sections" if len(names) == len(by_section) else f"Sections {some(names)}"

    return [note.reworded(f"{whose(names)}: {note.text}") for note, names in holders.items()]


def in_order(notes: Iterable[Note]) -> tuple[Note, ...]:
    """The doubts, then the warnings, then the assumptions."""
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: _ORDER.index(note.kind)))
