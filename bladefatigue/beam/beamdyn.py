"""BeamDyn's blade file. Its axes and their order are those of the section frame, so the matrices go in as they are."""

import math

import numpy as np

from bladefatigue.beam.modes import first_frequencies, torsion_frequency
from bladefatigue.beam.stations import Beam, BeamStation
from bladefatigue.beam.writing import BladeFile, Request, change, row, rule, setting
from bladefatigue.common.errors import Note, assumption, warning
from bladefatigue.loads.models.beamdyn import read_stations
from bladefatigue.loads.models.fast_input import FastInput, fortran_numbers

_UNDAMPED, _STIFFNESS_DAMPING = 0, 1  # values of damp_type


def _coefficients(beam: Beam, damping: float) -> list[float]:
    """mu1 to mu6 in s. Damping in proportion to stiffness gives a mode of the frequency f the ratio mu π f."""
    bending = first_frequencies(beam.properties)
    polar = np.array([station.solution.mass_matrix[5, 5] for station in beam.stations])
    stiffness = np.array([station.solution.torsional_stiffness for station in beam.stations])
    flap, edge, torsion = (
        damping / (math.pi * frequency)
        for frequency in (bending.flap, bending.edge, torsion_frequency(beam.spans, polar, stiffness))
    )
    return [flap, edge, torsion, edge, flap, torsion]


def _new_head() -> list[str]:
    """The lines before the stations, as OpenFAST 5 reads them."""
    return [
        "------- BEAMDYN V1.00.* INDIVIDUAL BLADE INPUT FILE --------------------------",
        "",
        rule("BLADE PARAMETERS"),
        setting(0, "station_total", "Number of stations"),
        setting(_UNDAMPED, "damp_type", "0: no damping; 1: in proportion to stiffness; 2: modal"),
        rule("DAMPING COEFFICIENT"),
        " ".join(f"{f'mu{n}':>23}" for n in range(1, 7)),
        " ".join([f"{'(s)':>23}"] * 6),
        row([0.0] * 6),
        rule("MODAL DAMPING"),
        setting(1, "n_modes", "Number of modal damping ratios, for damp_type 2"),
        setting(0.0, "zeta", "Modal damping ratios"),
        rule("DISTRIBUTED PROPERTIES"),
    ]


def _head(beam: Beam, request: Request) -> tuple[list[str], list[Note]]:
    lines, notes = _new_head(), []
    if request.like:
        present = FastInput(request.like)
        stations = read_stations(present)
        lines = present.head(stations.first_line)
        if len(stations.fractions) != len(beam.stations):
            text = (
                f"The new BeamDyn file has {len(beam.stations)} stations, and {request.like.name} has "
                f"{len(stations.fractions)}. With trapezoidal quadrature that moves the nodes: check OutNd and refine."
            )
            notes.append(warning(text))
    lines[1] = request.title
    change(lines, "station_total", len(beam.stations))
    if request.damping is not None:
        change(lines, "damp_type", _STIFFNESS_DAMPING)
        coefficients = next(n for n, line in enumerate(lines) if n > 1 and len(fortran_numbers(line)) == 6)
        lines[coefficients] = row(_coefficients(beam, request.damping))
    elif request.like:
        notes.append(assumption(f"BeamDyn's damping is that of {request.like.name}."))
    return lines, notes


def _station(station: BeamStation, length: float) -> list[str]:
    stiffness, mass = ((m + m.T) / 2 for m in (station.solution.stiffness, station.solution.mass_matrix))
    mass[5, 5] = mass[3, 3] + mass[4, 4]  # BeamDyn stops unless this holds within 0.001 kg m
    return [row([station.span / length]), *map(row, stiffness), "", *map(row, mass), ""]


def beamdyn_file(beam: Beam, request: Request) -> BladeFile:
    """It fits a main file whose key points lie on the blade's axis, with the chord's twist as `initial_twist`."""
    lines, notes = _head(beam, request)
    lines += [line for station in beam.stations for line in _station(station, beam.length)]
    return BladeFile("\n".join(lines) + "\n", tuple(notes))
