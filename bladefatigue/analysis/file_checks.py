"""What is noticed about each record, and the warnings that come from comparing it with its sections and its set."""

import json
import math
import statistics
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.analysis.structure import Target
from bladefatigue.common.errors import Note, warning
from bladefatigue.job.loadset import some_files
from bladefatigue.job.sources import Source
from bladefatigue.loads import Record
from bladefatigue.results.lives import worst_point
from bladefatigue.results.records import Section

# A blade in production peaks at 0.02 to 0.5 % strain, so a factor of 1000 either way passes these.
STRAIN_TOO_HIGH = 0.02
STRAIN_TOO_LOW = 5e-6
SHORT_RUN = 0.7  # of the load case's usual duration
WIND_MISMATCH = (1.0, 0.15)  # m/s and share of the label: a mean wind further off than both is named


@dataclass(frozen=True)
class Remarks:
    start: float
    duration: float
    mean_wind: float
    taken: dict[str, str]
    notes: tuple[Note, ...]

    def as_text(self) -> str:
        notes = [(note.kind, note.text, note.topic) for note in self.notes]
        return json.dumps([self.start, self.duration, self.mean_wind, self.taken, notes])

    @classmethod
    def from_text(cls, text: str) -> "Remarks":
        start, duration, mean_wind, taken, notes = json.loads(text)
        taken = {sys.intern(name): sys.intern(how) for name, how in taken.items()}  # alike in thousands of files
        return cls(start, duration, mean_wind, taken, tuple(Note(k, sys.intern(t), o) for k, t, o in notes))


def remark_on(record: Record, targets: Mapping[str, Target], kind: str) -> Remarks:
    notes = list(record.notes)
    for name, target in targets.items():
        peak = float(np.abs(target.unit_strain @ record.loads[name]).max())
        if peak > STRAIN_TOO_HIGH:
            finding = f"passes {100 * STRAIN_TOO_HIGH:g} %, more than a laminate bears"
        elif peak < STRAIN_TOO_LOW and kind == "production":
            finding = f"stays below {1e6 * STRAIN_TOO_LOW:g} microstrain in production"
        else:
            continue
        cure = "Look for a factor of 1000 in the units of the loads, the moduli or the thicknesses."
        notes.append(warning(f"The strain in section {name} {finding}. {cure}"))
    mean_wind = math.nan if record.mean_wind is None else record.mean_wind
    return Remarks(float(record.time[0]), record.duration, mean_wind, dict(record.taken), tuple(notes))


def set_notes(sources: Sequence[Source], remarks: Sequence[Remarks]) -> list[Note]:
    """Each note of the files once, with the files that it concerns, and what only the whole set shows."""
    concerned: dict[Note, list[Source]] = {}
    for source, remark in zip(sources, remarks, strict=True):
        for note in dict.fromkeys(remark.notes):
            concerned.setdefault(note, []).append(source)
    notes = [
        note if len(some) == len(sources) and note.kind == "assumption" else _naming(some, note)
        for note, some in concerned.items()
    ]
    files = [(source, remark) for source, remark in zip(sources, remarks, strict=True) if not source.is_rotor]
    return [*notes, *_short_runs(files), *_wrong_winds(files), *_copies([source for source, _ in files])]


def corner_warnings(sections: Sequence[Section]) -> list[Note]:
    """Fibre stress at a corner follows the bounded axial strain. Transverse and shear stress there do not."""
    places: dict[str, list[str]] = {}
    for section in sections:
        groups = section.structure.groups
        points = {group: worst_point(section.damage, section.exposure, group) for group in groups}
        for material in dict.fromkeys(group.material for group in groups):
            worst = max(
                (group for group in groups if group.material == material), key=lambda g: section.damage[points[g]]
            )
            if worst.mode != "fibre" and section.structure.points.near_corner[points[worst]]:
                places.setdefault(f"The life of {material} is set by {worst.mode} stress", []).append(section.name)
    cure = "so it depends on the mesh. Run again with half the `element_size`, and with another `corner_radius`."
    return [warning(f"{what} at a corner in section {', '.join(names)}, {cure}") for what, names in places.items()]


def _naming(sources: list[Source], note: Note) -> Note:
    return note.reworded(f"{some_files(list(dict.fromkeys(source.name for source in sources)))}: {note.text}")


def _short_runs(files: list[tuple[Source, Remarks]]) -> list[Note]:
    notes = []
    for case in dict.fromkeys(s.case for s, _ in files if s.kind != "event" and not s.sampling.revolution):
        durations = {source.name: remark.duration for source, remark in files if source.case == case}
        usual = statistics.median_high(durations.values())
        if short := [f"{name} ({length:.4g} s)" for name, length in durations.items() if length < SHORT_RUN * usual]:
            text = f"much shorter than the {usual:.4g} s of the other runs of load case {case}"
            notes.append(warning(f"{some_files(short)}: {text}. Check that the simulation ran to its end."))
    return notes


def _wrong_winds(files: list[tuple[Source, Remarks]]) -> list[Note]:
    names = [
        f"{source.name} (mean {remark.mean_wind:.1f} m/s, label {source.wind:g} m/s)"
        for source, remark in files
        if source.wind is not None
        and source.kind != "event"
        and abs(remark.mean_wind - source.wind) > max(WIND_MISMATCH[0], WIND_MISMATCH[1] * source.wind)
    ]
    text = "the mean wind is far from the label, and the label chooses the bin. Check the file's name or its entry."
    return [warning(f"{some_files(names)}: {text}")] if names else []


def _copies(sources: list[Source]) -> list[Note]:
    alike: dict[tuple[object, ...], dict[str, None]] = {}
    for source in sources:
        alike.setdefault((source.checksum, source.start, source.end), {})[source.name] = None
    text = "these files are copies of one another, not separate simulations. Check that this is meant."
    return [warning(f"{some_files(list(names))}: {text}") for names in alike.values() if len(names) > 1]
