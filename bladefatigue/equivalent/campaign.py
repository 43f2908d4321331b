"""Damage-equivalent loads and Markov matrices of a job's records, or of load files alone."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption, suggest, warning
from bladefatigue.common.layout import some
from bladefatigue.common.plain import is_frame
from bladefatigue.counting import Counting, Cycles, Residue, rainflow
from bladefatigue.equivalent.signals import Selection, Signal, same_unit, usable_channels
from bladefatigue.execution.pool import Workers, task
from bladefatigue.fatigue.equivalent import equivalent_range, markov_matrix
from bladefatigue.job.document import JobSource
from bladefatigue.job.reading import read_job
from bladefatigue.job.sources import Source, Station
from bladefatigue.lifetime import time_notes
from bladefatigue.loads import LoadTable, Record, Sampling

_REMOTE_ULTIMATE = 100  # times the largest load: the correction then does nothing, so a unit is likely wrong


@dataclass(frozen=True)
class Campaign:
    """Records, and what to count in them. Without a job there is no design life, and each record counts once."""

    sources: tuple[Source, ...]
    stations: dict[str, Station]
    selection: Selection
    weights: Callable[[Floats], Floats]  # the times that each record occurs, from the records' durations
    design_life: float | None
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class Equivalents:
    """Every value is a range, in its signal's unit."""

    campaign: Campaign
    signals: tuple[Signal, ...]
    exponents: tuple[float, ...]
    durations: Floats  # (records,), s
    weights: Floats  # (records,)
    counts: Floats  # (records,): the equivalent count of each short-term value
    short_term: Floats  # (records, signals, exponents)
    count: float  # the equivalent count of the overall values
    overall: Floats  # (signals, exponents)
    extents: Floats  # (signals, 3): the largest range, the lowest mean and the highest mean of any cycle
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class _Counted:
    signals: tuple[Signal, ...]
    duration: float
    ranges: Floats  # (signals, exponents): the equivalent range of one cycle
    extents: Floats
    notes: tuple[Note, ...]


def open_campaign(
    sources: Sequence[Any], selection: Selection, start: float | None, end: float | None, residue: Residue | None
) -> Campaign:
    """`sources` is one job, or else load files and DataFrames."""
    jobs = [one for one in sources if _is_job(one)]
    if not sources or residue not in (None, "half", "repeat"):
        raise InputError("Give a job or at least one load file, and a residue of 'half' or 'repeat'.")
    if not jobs:
        return _file_campaign(sources, selection, start, end, residue or "half")
    label = "The job" if isinstance(jobs[0], Mapping) else jobs[0]
    if len(sources) > 1:
        raise InputError(f"{label}: a job names its own load files. Give one job alone, or only load files.")
    for option, value in (("start", start), ("end", end), ("residue", residue)):
        if value is not None:
            raise InputError(f"{label}: --{option} is for load files. Set `{option}` in the job instead.")
    return _job_campaign(jobs[0], selection)


def _is_job(source: Any) -> bool:
    return isinstance(source, Mapping) or (not is_frame(source) and Path(source).suffix.lower() in (".yaml", ".yml"))


def _job_campaign(written: JobSource, selection: Selection) -> Campaign:
    """With nothing selected: every section of the job or, where it has none, every channel."""
    job = read_job(written, needs_sections=False)
    path, load_set = job.label, job.load_set
    notes = [*load_set.notes, *time_notes(load_set.bins, load_set.service)]
    for name in selection.sections:
        if name not in job.stations:
            raise InputError(f"{path}: there is no section '{name}'. {suggest(name, job.stations)}")
    if not (selection.needed_channels or selection.sections):
        selection = replace(selection, sections=tuple(job.stations))
    rotor = next((source for source in load_set.sources if source.is_rotor), None)
    if rotor and (selection.needed_channels or not selection.sections):
        raise InputError(
            f"{path}: the load case {rotor.case} comes from a rotor file, which has no channels. "
            "Give the job a section, and leave out --channel and --moments."
        )
    if job.settings.load_factor != 1:
        notes.append(assumption(f"The job's load factor of {job.settings.load_factor:g} is not applied."))
    stations = {name: job.stations[name] for name in selection.sections}
    life = load_set.service.design_life
    return _filled(Campaign(load_set.sources, stations, selection, load_set.weights, life, tuple(notes)))


def _file_campaign(
    given: Sequence[Any], selection: Selection, start: float | None, end: float | None, residue: Residue
) -> Campaign:
    """With nothing selected: every channel."""
    if selection.sections:
        raise InputError("--section needs a job file. For load files, name two channels with --moments.")
    settings = (start, end, Sampling(), Counting(residue=residue))
    paths = [LoadTable(f"DataFrame {n}", one) if is_frame(one) else Path(one) for n, one in enumerate(given)]
    sources = tuple(Source(path, str(path), "", "", None, None, None, *settings) for path in dict.fromkeys(paths))
    whole = [assumption("Each record counts from its first sample. --start leaves out a start-up transient.")]
    return _filled(Campaign(sources, {}, selection, np.ones_like, None, tuple(whole if start is None else ())))


def _filled(campaign: Campaign) -> Campaign:
    if campaign.selection.needed_channels or campaign.selection.sections:
        return campaign
    channels, notes = usable_channels(campaign.sources[0].path)
    return replace(campaign, selection=replace(campaign.selection, channels=channels), notes=(*campaign.notes, *notes))


def _cycles(histories: Floats, counting: Counting) -> Cycles:
    """Further blades are further samples, so their counts are averaged."""
    fast = counting.counter == "numba"
    parts = [rainflow(history, counting.residue) if fast else counting.cycles(history) for history in histories]
    ranges, means, counts = np.concatenate([(part.range, part.mean, part.count) for part in parts], axis=1)
    return Cycles(ranges, means, counts / len(parts))


def _read(campaign: Campaign, source: Source) -> Record:
    return source.read(campaign.stations, campaign.selection.needed_channels)


def _count(campaign: Campaign, source: Source, exponents: Sequence[float]) -> _Counted:
    record = _read(campaign, source)
    signals, equivalents, extents = [], [], []
    for signal, histories in campaign.selection.histories(record):
        cycles = _cycles(histories, source.counting)
        try:
            ranges = signal.goodman.ranges(cycles) if signal.goodman else cycles.range
        except InputError as error:
            raise InputError(
                f"{source.path}: in {signal}, {error} Check --ultimate: a bare number is in '{signal.unit}'."
            ) from None
        signals.append(signal)
        equivalents.append([equivalent_range(ranges, cycles.count, m, 1.0) for m in exponents])
        means = cycles.mean
        extents.append([cycles.range.max(initial=0.0), means.min(initial=np.inf), means.max(initial=-np.inf)])
    return _Counted(tuple(signals), record.duration, np.array(equivalents), np.array(extents), record.notes)


def equivalent_loads(
    workers: Workers, campaign: Campaign, exponents: Sequence[float], frequency: float, count: float | None = None
) -> Equivalents:
    """A record's equivalent count is `frequency` × its duration. The overall one is `count`, or else their sum."""
    records = workers.map("Counting cycles", _count, [(campaign, source, exponents) for source in campaign.sources])
    signals = records[0].signals
    for source, record in zip(campaign.sources, records, strict=True):
        for signal, own in zip(signals, record.signals, strict=True):
            if not same_unit(signal.unit, own.unit):
                raise InputError(
                    f"{source.path}: {signal.name} is in '{own.unit}' here and in '{signal.unit}' in "
                    f"{campaign.sources[0].path}. Give files with the same units."
                )
    durations = np.array([record.duration for record in records])
    weights, counts = campaign.weights(durations), frequency * durations
    count = count or float(weights @ counts)
    single = np.array([record.ranges for record in records])
    overall = [
        [equivalent_range(single[:, index, column], weights, m, count) for column, m in enumerate(exponents)]
        for index in range(len(signals))
    ]
    short_term = single / counts[:, None, None] ** (1 / np.array(exponents))
    largest, lowest, highest = np.array([record.extents for record in records]).T
    extents = np.column_stack([largest.max(axis=1), lowest.min(axis=1), highest.max(axis=1)])
    notes = (*campaign.notes, *_record_notes(campaign.sources, records), *_ultimate_notes(signals, extents))
    return Equivalents(
        campaign,
        signals,
        tuple(exponents),
        durations,
        weights,
        counts,
        short_term,
        count,
        np.array(overall),
        extents,
        notes,
    )


def _record_notes(sources: Sequence[Source], records: Sequence[_Counted]) -> list[Note]:
    names: dict[Note, list[str]] = {}
    for source, record in zip(sources, records, strict=True):
        for note in record.notes:
            names.setdefault(note, []).append(source.name)
    return [
        note if len(files) == len(sources) else note.reworded(f"{some(files, 'files')}: {note.text}")
        for note, files in names.items()
    ]


def _ultimate_notes(signals: Sequence[Signal], extents: Floats) -> list[Note]:
    return [
        warning(
            f"The ultimate load of {signal.name} is over {_REMOTE_ULTIMATE} times its cycles' ranges and means, so "
            f"the Goodman correction does next to nothing. A bare number is in '{signal.unit}'."
        )
        for signal, extent in zip(signals, extents, strict=True)
        if signal.goodman and signal.goodman.ultimate > _REMOTE_ULTIMATE * np.abs(extent).max()
    ]


def _class_limits(extent: Floats, classes: int) -> tuple[Floats, Floats]:
    largest, lowest, highest = extent if extent[0] > 0 else (1.0, 0.0, 0.0)
    margin = largest / 2 if highest - lowest < 1e-9 * largest else 0.0  # all cycles share one mean
    return np.linspace(0, largest, classes + 1), np.linspace(lowest - margin, highest + margin, classes + 1)


def _matrices(campaign: Campaign, source: Source, limits: list[tuple[Floats, Floats]]) -> Floats:
    histories = (values for _, values in campaign.selection.histories(_read(campaign, source)))
    pairs = zip(histories, limits, strict=True)
    return np.array([markov_matrix(_cycles(values, source.counting), *own) for values, own in pairs])


def markov_cells(workers: Workers, found: Equivalents, classes: int) -> Iterator[tuple[Signal, tuple[float, ...]]]:
    """Each cell that holds cycles: the limits of its range and of its mean, and its weighted count.

    The classes must be known before cycles are sorted into them, so the files are read a second time.
    """
    campaign = found.campaign
    limits = [_class_limits(extent, classes) for extent in found.extents]
    total = np.zeros((len(limits), classes, classes))

    def add(number: int, matrices: Floats) -> None:
        np.add(total, found.weights[number] * matrices, out=total)

    tasks = (task(_matrices, campaign, source, limits) for source in campaign.sources)
    workers.run("Filling Markov matrices", len(campaign.sources), tasks, add)
    for signal, (ranges, means), matrix in zip(found.signals, limits, total, strict=True):
        for row, column in np.argwhere(matrix):
            yield signal, tuple(map(float, (*ranges[row : row + 2], *means[column : column + 2], matrix[row, column])))
