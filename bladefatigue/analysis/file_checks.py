"""What each load record shows, and the notes that come from comparing it with its sections and its load case."""

import json
import math
import statistics
import sys
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from bladefatigue.analysis.loaded import LoadedSections
from bladefatigue.common.errors import Note, doubt, warning
from bladefatigue.common.layout import some
from bladefatigue.job.sources import Source
from bladefatigue.loads import Record
from bladefatigue.loads.sampling import IDLING_SPEED

# A blade in production peaks at 0.02 to 0.5 % strain, so a factor of 1000 either way passes these.
STRAIN_TOO_HIGH = 0.02
STRAIN_TOO_LOW = 5e-6
SHORT_RUN = 0.7  # of the load case's usual duration
SHORTEST_RECORD = 30.0  # s; production records that are all shorter lack the slow, large cycles of turbulence
WIND_MISMATCH = (1.0, 0.15)  # m/s and share of the label: a mean wind further off than both is named
SURE_PRODUCTION = 6.0  # m/s; in less wind a turbine that is ready to produce may still idle


@dataclass(frozen=True)
class FileFindings:
    start: float  # s
    duration: float  # s
    mean_wind: float  # m/s; NaN where the file does not tell
    rotor_speed: float  # rad/s, the mean of its size; NaN likewise
    taken: dict[str, str]  # for each section, the channels and their frame
    notes: tuple[Note, ...]  # these do not name the file

    def as_text(self) -> str:
        numbers = self.start, self.duration, self.mean_wind, self.rotor_speed
        return json.dumps([*numbers, self.taken, [astuple(note) for note in self.notes]])

    @classmethod
    def from_text(cls, text: str) -> "FileFindings":
        start, duration, mean_wind, rotor_speed, taken, notes = json.loads(text)
        taken = {sys.intern(name): sys.intern(how) for name, how in taken.items()}  # alike in thousands of files
        notes = tuple(Note(kind, sys.intern(words), topic) for kind, words, topic in notes)
        return cls(start, duration, mean_wind, rotor_speed, taken, notes)


_Files = list[tuple[Source, FileFindings]]


def examine_record(record: Record, sections: LoadedSections, kind: str) -> FileFindings:
    """`kind` is that of the record's load case."""
    peaks = {name: float(np.abs(one.unit_strain @ record.loads[name]).max()) for name, one in sections.items()}
    cure = "Look for a factor of 1000 in the units of the loads, the moduli or the thicknesses."
    notes = list(record.notes)
    if high := [name for name, peak in peaks.items() if peak > STRAIN_TOO_HIGH]:
        finding = f"passes {100 * STRAIN_TOO_HIGH:g} %, more than a laminate bears"
        notes.append(warning(f"The strain in section {some(high)} {finding}. {cure}", "strain"))
    if kind == "production" and (low := [name for name, peak in peaks.items() if peak < STRAIN_TOO_LOW]):
        finding = f"stays below {1e6 * STRAIN_TOO_LOW:g} microstrain in production"
        notes.append(doubt("load_level", f"The strain in section {some(low)} {finding}. {cure}"))
    return FileFindings(
        start=float(record.time[0]),
        duration=record.duration,
        mean_wind=math.nan if record.mean_wind is None else record.mean_wind,
        rotor_speed=math.nan if record.rotor_speed is None else float(np.abs(record.rotor_speed).mean()),
        taken=dict(record.taken),
        notes=tuple(notes),
    )


def load_set_notes(sources: Sequence[Source], findings: Sequence[FileFindings]) -> list[Note]:
    """Each note of the files once, with the files that it concerns, and what only the whole set shows."""
    concerned: dict[Note, list[Source]] = {}
    for source, found in zip(sources, findings, strict=True):
        for note in dict.fromkeys(found.notes):
            concerned.setdefault(note, []).append(source)
    notes = [
        note if len(holders) == len(sources) and note.kind == "assumption" else _naming(holders, note)
        for note, holders in concerned.items()
    ]
    files = [(source, found) for source, found in zip(sources, findings, strict=True) if not source.is_rotor]
    return [*notes, *_short_runs(files), *_wrong_winds(files), *_standing_rotors(files), *_copies(files)]


def _naming(sources: list[Source], note: Note) -> Note:
    return note.reworded(f"{some(list(dict.fromkeys(source.name for source in sources)), 'files')}: {note.text}")


def _short_runs(files: _Files) -> list[Note]:
    notes = []
    for case, kind in {s.case: s.kind for s, _ in files if s.kind != "event" and not s.sampling.revolution}.items():
        durations = {source.name: found.duration for source, found in files if source.case == case}
        usual = statistics.median_high(durations.values())
        if short := [f"{name} ({length:.4g} s)" for name, length in durations.items() if length < SHORT_RUN * usual]:
            text = (
                f"{some(short, 'files')}: much shorter than the {usual:.4g} s of the other runs of load case {case}. "
                "Check that the simulation ran to its end."
            )
            notes.append(doubt("missing_runs", text) if kind == "production" else warning(text))
        elif kind == "production" and usual < SHORTEST_RECORD:
            text = f"The runs of load case {case} last only {usual:.3g} s, too short for the large cycles of turbulence"
            notes.append(
                doubt("missing_runs", f"{text}. Check `start`, `end` and the unit of time, or run for longer.")
            )
    return notes


def _wrong_winds(files: _Files) -> list[Note]:
    names = [
        f"{source.name} (mean {found.mean_wind:.1f} m/s, label {source.wind:g} m/s)"
        for source, found in files
        if source.wind is not None
        and source.kind != "event"
        and abs(found.mean_wind - source.wind) > max(WIND_MISMATCH[0], WIND_MISMATCH[1] * source.wind)
    ]
    text = "the mean wind is far from the label, and the label chooses the bin. Check the file's name or its entry."
    return [doubt("wind_label", f"{some(names, 'files')}: {text}")] if names else []


def _standing_rotors(files: _Files) -> list[Note]:
    names = [
        source.name
        for source, found in files
        if source.kind == "production" and (source.wind or 0.0) >= SURE_PRODUCTION and found.rotor_speed < IDLING_SPEED
    ]
    text = "the rotor stands or idles, yet the file counts as production. Move it to a load case of `kind: parked`."
    return [doubt("mixed_runs", f"{some(names, 'files')}: {text}")] if names else []


def _copies(files: _Files) -> list[Note]:
    alike: dict[tuple[object, ...], dict[str, None]] = {}
    for source, _ in files:
        alike.setdefault((source.checksum, source.start, source.end), {})[source.name] = None
    text = "these files are copies of one another, not separate simulations. Check that this is meant."
    return [warning(f"{some(list(names), 'files')}: {text}", "copies") for names in alike.values() if len(names) > 1]
