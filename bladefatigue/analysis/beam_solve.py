"""A whole blade solved along its span, for the beam of an aeroelastic model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bladefatigue.analysis.beam_estimate import LONGEST_GAP, estimate_blade
from bladefatigue.analysis.solve import solve_stiffness
from bladefatigue.beam.mass import MassDistribution
from bladefatigue.beam.stations import Beam, BeamStation, needed_stations
from bladefatigue.common.errors import InputError, Note, warning
from bladefatigue.job.inputs.whole_blade import Blade
from bladefatigue.loads.models.blade_model import Properties
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.mesher.sizing import default_element_size

_DENSE = 200  # intervals in which the blade is estimated, to choose the stations from
_COARSER = 2  # times the default element size: stiffness needs a far coarser mesh than stress does
_MASS_TOLERANCE = 0.03
_SHIFTS = (0.0, 0.002, 0.005, 0.01, 0.02)  # of the length, towards mid span, until a station can be solved


def _solved(blade: Blade, span: float, cut_at: float) -> tuple[BeamStation, tuple[Note, ...]]:
    section = blade.cut(cut_at)
    assert isinstance(section.shape, Geometry)
    outline = section.shape.outline
    size = section.element_size or _COARSER * default_element_size(outline)
    solution, notes = solve_stiffness(replace(section, element_size=size))
    half_chord = outline.leading_edge + outline.chord / 2
    return BeamStation(span, blade.axis(span)[0], section.twist, half_chord, solution), notes


def _station(blade: Blade, span: float, length: float) -> tuple[BeamStation | None, list[Note]]:
    """Where the section cannot be solved, as at a pointed tip, a near one stands in for it."""
    fault = ""
    for shift in _SHIFTS:
        cut_at = span + shift * length * (1 if span < length / 2 else -1)
        try:
            station, notes = _solved(blade, span, cut_at)
        except InputError as error:
            fault = fault or str(error)
            continue
        stands_in = warning(f"The section at {cut_at:.5g} m stands in for that at {span:.5g} m: {fault}")
        return station, [*(note for note in notes if note.kind == "doubt"), *([stands_in] if fault else [])]
    return None, [warning(f"The station at {span:.5g} m is left out: {fault}")]


def solve_beam(blade: Blade, fractions: Sequence[float] | None = None) -> tuple[Beam, list[Note]]:
    """At the root, the tip and the given fractions of the length; by default wherever the properties need a station."""
    dense = estimate_blade(blade) if fractions else estimate_blade(blade, _DENSE)
    length = dense.length
    if fractions:
        spans = np.unique([0.0, *fractions, 1.0]) * length
    else:
        spans = dense.properties.spans[needed_stations(dense.properties)]
    solved = [_station(blade, float(span), length) for span in spans]
    missing = [index for index, (station, _) in enumerate(solved) if station is None]
    kept = np.delete(spans, missing)
    for index in missing:
        inner, outer = kept[kept < spans[index]], kept[kept > spans[index]]
        if not (len(inner) and len(outer)) or outer[0] - inner[-1] > LONGEST_GAP * length:
            raise InputError(f"the blade's properties would have a gap. {solved[index][1][0].text}")
    beam = Beam(tuple(station for station, _ in solved if station))
    return beam, [*(note for _, notes in solved for note in notes), *_too_few(beam, dense.properties)]


def _too_few(beam: Beam, dense: Properties) -> list[Note]:
    written, whole = MassDistribution.of(beam.properties), MassDistribution.of(dense)
    gaps = written.mass / whole.mass - 1, written.first_moment / whole.first_moment - 1
    text = (
        f"Straight lines between these {len(beam.stations)} stations miss the blade's mass by {100 * gaps[0]:+.0f} % "
        f"and its first moment by {100 * gaps[1]:+.0f} %. Add stations, or leave their choice to the command."
    )
    return [warning(text)] if max(map(abs, gaps)) > _MASS_TOLERANCE else []
