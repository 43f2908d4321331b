"""The layup, the load model and the loads check each other: all three must be those of one blade."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.beam_estimate import BladeEstimate, estimate_blade, rough_estimate
from bladefatigue.analysis.cross_checks_loads import Ratio, Ratios, load_ratios
from bladefatigue.analysis.cross_checks_model import compare_blade, compare_length, compare_sections
from bladefatigue.analysis.records import RecordReader
from bladefatigue.beam.mass import MassDistribution
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption, doubt
from bladefatigue.job.checked import Job
from bladefatigue.job.sources import Source, Station
from bladefatigue.loads import Record, Sampling
from bladefatigue.loads.models import BladeModel
from bladefatigue.results.structure import Structure

TOPIC = "loads and mass"
_OUTERMOST = 0.72  # of the length: beyond, the wind's share of both loads grows large
_MOST_OUTPUTS = 12
_CLOSE_LOOK = 60  # intervals along the blade, to confirm a mismatch
_BEST_WIND = 7.0  # m/s: the rotor turns steadily, and the blades are not pitched
_USUAL_HUB = 0.03  # of the blade's length, where no model gives the hub's radius
_EVEN = 1.25  # the largest ratio over the smallest, up to which a misfit counts as the same all along the span


@dataclass(frozen=True, eq=False)
class _Reference:
    """The blade whose mass the loads are compared with."""

    name: str  # "the layup" or "the load model's blade"
    mass: MassDistribution
    twist_spans: Floats
    twists: Floats  # deg
    hub_radius: float


def cross_checks(job: Job, structures: Mapping[str, Structure], assessor: Assessor) -> list[Note]:
    """A doubt for each mismatch; otherwise a note of what was compared, or of why nothing could be."""
    if job.blade is None:
        return _compare(job, structures, assessor, None, "the job has single sections and no `blade`")
    try:
        notes = _compare(job, structures, assessor, rough_estimate(job.blade, assessor.remember))
        if any(note.kind == "doubt" for note in notes):  # a few stations may have struck a heavy spot, such as a joint
            notes = _compare(job, structures, assessor, estimate_blade(job.blade, _CLOSE_LOOK, assessor.remember))
    except InputError as error:
        return _compare(job, structures, assessor, None, str(error))
    return notes


def _compare(
    job: Job, structures: Mapping[str, Structure], assessor: Assessor, layup: BladeEstimate | None, why_not: str = ""
) -> list[Note]:
    """`why_not` is a clause that says why there is no `layup`."""
    model = job.outputs.model if job.outputs else None
    notes = _against_model(job, structures, layup, model) if model else []
    production = [source for source in assessor.sources if source.kind == "production" and not source.is_rotor]
    if not production:
        return [*notes, _not_compared("the job has no load files of power production")] if job.outputs else notes
    if (reference := _reference(layup, model)) is None:
        return [*notes, _not_compared(why_not)]
    stations = _stations(job, reference)
    inputs = ("loads and mass", reference, stations, [(source.case, source.name, source.wind) for source in production])
    return notes + assessor.remember_notes(
        inputs, lambda: _against_loads(production, stations, reference, assessor.reader)
    )


def _against_model(
    job: Job, structures: Mapping[str, Structure], layup: BladeEstimate | None, model: BladeModel
) -> list[Note]:
    length = layup.length if layup else job.blade and job.blade.length
    notes = compare_length(length, model) if length else []
    if model.properties is None or notes:
        return notes
    return compare_blade(layup.properties, model) if layup else compare_sections(structures, model)


def _reference(layup: BladeEstimate | None, model: BladeModel | None) -> _Reference | None:
    if layup:
        name, properties = "the layup", layup.properties
        spans, twists = properties.spans, layup.twists
    elif model and model.properties:
        name, properties = "the load model's blade", model.properties
        spans, twists = model.axis_spans, model.axis_twists
    else:
        return None
    hub_radius = model.hub_radius if model and model.hub_radius is not None else _USUAL_HUB * properties.spans[-1]
    return _Reference(name, MassDistribution.of(properties), spans, twists, hub_radius)


def _not_compared(reason: str) -> Note:
    return assumption(f"The loads are not compared with the blade's own mass, since {reason}.", TOPIC)


def _stations(job: Job, reference: _Reference) -> dict[str, Station]:
    """The places whose loads come straight from one output: the job's own stations, and outputs along the span."""
    outermost = _OUTERMOST * reference.mass.spans[-1]
    spans = [output.span or 0.0 for output in job.outputs.by_span] if job.outputs else []
    spans = [span for span in spans if span <= outermost]
    found = {}
    for span in spans[:: -(-len(spans) // _MOST_OUTPUTS) or 1]:
        with suppress(InputError):
            found[f"output at {span:g} m"] = job.station_at(
                span, float(np.interp(span, reference.twist_spans, reference.twists))
            )
    for name, station in job.stations.items():
        if station.point and len(station.point.outputs) == 1 and 0 <= station.span <= outermost:
            found[name] = station
    return found


def _read(reader: RecordReader, source: Source, stations: Mapping[str, Station]) -> Record | None:
    """None for a file that lacks some of the stations. Any other fault is reported where the file is counted."""
    with suppress(InputError):
        return reader.read(reader.identify(replace(source, sampling=Sampling())), stations)
    return None


def _record_ratios(
    reader: RecordReader, source: Source, stations: Mapping[str, Station], reference: _Reference
) -> Ratios | None:
    """An output that the file lacks, such as the root, is left out."""
    if (record := _read(reader, source, stations)) is None:
        stations = {name: station for name, station in stations.items() if _read(reader, source, {name: station})}
        record = _read(reader, source, stations)
    return load_ratios(record, stations, reference.mass, reference.hub_radius) if record else None


def _sample(production: Sequence[Source]) -> list[Source]:
    """Of each load case: the record nearest the best wind, then the middle and the last one by wind."""
    chosen = []
    for case in dict.fromkeys(source.case for source in production):
        own = sorted((source for source in production if source.case == case), key=lambda source: source.wind or 0.0)
        best = min(range(len(own)), key=lambda index: abs((own[index].wind or 0.0) - _BEST_WIND))
        chosen += [own[index] for index in dict.fromkeys([best, len(own) // 2, len(own) - 1])]
    return chosen


def _against_loads(
    production: Sequence[Source], stations: Mapping[str, Station], reference: _Reference, reader: RecordReader
) -> list[Note]:
    found = [(source, _record_ratios(reader, source, stations, reference)) for source in _sample(production)]
    compared = [(source, ratios) for source, ratios in found if ratios and (ratios.centrifugal or ratios.weight)]
    if not compared:
        return [_not_compared("that needs Fz or Mx on the inner blade, and the azimuth or speed of a turning rotor")]
    first_misfits = {source.case: (source, ratios) for source, ratios in reversed(compared) if not ratios.fit}
    if first_misfits:
        return [_mismatch(source, ratios, reference) for source, ratios in reversed(first_misfits.values())]
    source, ratios = compared[0]
    return [assumption(f"The loads fit the mass of {reference.name}. In {source.name}, {_in_words(ratios)}.", TOPIC)]


def _range(ratios: list[Ratio]) -> str:
    low, high = (f"{pick(ratio.value for ratio in ratios):#.3g}".rstrip(".") for pick in (min, max))
    return low if low == high else f"{low} to {high}"


def _in_words(ratios: Ratios) -> str:
    parts = {
        "the mean axial force is {} times the centrifugal force of the mass outboard": ratios.centrifugal,
        "the once-a-revolution edgewise moment is {} times that of the weight outboard": ratios.weight,
    }
    return ", and ".join(words.format(_range(found)) for words, found in parts.items() if found)


def _mismatch(source: Source, ratios: Ratios, reference: _Reference) -> Note:
    misfits = [ratio for ratio in (*ratios.centrifugal, *ratios.weight) if not ratio.fits]
    worst = max(misfits, key=lambda ratio: abs(np.log(max(ratio.value, 1e-9))))
    sizes = [[abs(ratio.value) for ratio in found] for found in (ratios.centrifugal, ratios.weight) if found]
    if all(max(values) <= _EVEN * min(values) for values in sizes):
        cure = "Check the units of the loads and of the rotor speed, the layup's thicknesses and densities"
    else:
        cure = "The misfit changes along the blade, so check the spans of the outputs and stations"
    text = (
        f"The loads do not fit the mass of {reference.name}. In {source.name}, {_in_words(ratios)}; each should be "
        f"near 1, and the furthest is at {worst.span:.4g} m. {cure}, and that the files are this turbine's."
    )
    return doubt("load_mismatch", text)
