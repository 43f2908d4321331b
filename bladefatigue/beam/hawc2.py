"""HAWC2's structural file.

Its centres count from the half chord, with x to the leading edge and y to the suction side. Stiffness and radii of
gyration are about the elastic centre, in axes that are turned from those by `pitch`, about +z.
"""

import math

import numpy as np

from bladefatigue.beam.stations import Beam, BeamStation
from bladefatigue.beam.writing import BladeFile, Request, row
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, assumption
from bladefatigue.loads.frames import move_to_origin, turn
from bladefatigue.loads.models.blade_model import arc_lengths
from bladefatigue.loads.models.st_file import CLASSIC_COLUMNS, FULL_COLUMNS, TERMS, UPPER, read_st

_E_OVER_G = 2.6  # the classic form's E, G and areas count only in their products, so any ratio serves


def element_to_section(elastic_centre: Floats, pitch: float) -> Floats:
    """The 6×6 matrix A that takes loads in an element's axes to the section frame, so that K = A K_element Aᵀ.

    `elastic_centre` is in the section frame. `pitch` is in degrees.
    """
    loads = np.eye(6)
    for x in (0, 3):
        loads[x], loads[x + 1] = turn(loads[x], loads[x + 1], math.radians(pitch - 90))
    move_to_origin(loads, *elastic_centre)
    return loads


def _half_chord_distances(beam: Beam) -> Floats:
    """HAWC2's r, which runs along the half-chord line."""
    half_chords = np.array([station.half_chord for station in beam.stations])
    x, y = turn(0 * half_chords, half_chords, -np.radians([station.twist for station in beam.stations]))
    points = np.array([station.position for station in beam.stations]) + np.column_stack([x, y, 0 * x])
    return arc_lengths(points)


def st_values(station: BeamStation) -> dict[str, float]:
    """A station's values for both forms of the file, by their columns' names, but for r."""
    solution, pitch = station.solution, station.principal_angle
    to_element = np.linalg.inv(element_to_section(solution.tension_centre, pitch))
    stiffness, inertia = (to_element @ m @ to_element.T for m in (solution.stiffness, solution.mass_matrix))
    mass = solution.mass_per_length
    values = {
        "m": mass,
        "pitch": pitch,
        "ri_x": math.sqrt(inertia[3, 3] / mass),
        "ri_y": math.sqrt(inertia[4, 4] / mass),
    }
    for name, (x, y) in {"cg": solution.mass_centre, "sh": solution.shear_centre, "e": solution.tension_centre}.items():
        values |= {f"x_{name}": station.half_chord - y, f"y_{name}": x}
    return values | dict(zip(TERMS, stiffness[UPPER], strict=True)) | _classic(station, stiffness)


def _classic(station: BeamStation, stiffness: Floats) -> dict[str, float]:
    """The classic form has no coupling of bending or stretching with twist. Each stiffness is with those free."""
    solution, compliance = station.solution, np.linalg.inv(stiffness)
    shear = np.diag(compliance)[:2] - compliance[:2, 5] ** 2 / compliance[5, 5]  # under forces at the shear centre
    area = solution.mass_per_length / 1000  # any area serves likewise
    modulus = solution.axial_stiffness / area
    shear_modulus = modulus / _E_OVER_G
    return {
        "E": modulus,
        "G": shear_modulus,
        "A": area,
        "I_x": 1 / (compliance[3, 3] * modulus),
        "I_y": 1 / (compliance[4, 4] * modulus),
        "K": solution.torsional_stiffness / shear_modulus,
        "k_x": 1 / (shear[0] * shear_modulus * area),
        "k_y": 1 / (shear[1] * shear_modulus * area),
    }


def hawc2_file(beam: Beam, request: Request) -> BladeFile:
    """One set, with the full matrix unless the present file has the classic form."""
    classic = request.like is not None and "E" in read_st(request.like)
    names = CLASSIC_COLUMNS if classic else FULL_COLUMNS
    rows = [
        st_values(station) | {"r": r} for station, r in zip(beam.stations, _half_chord_distances(beam), strict=True)
    ]
    lines = [
        f"1 ; number of sets. {request.title}",
        "#1 ; set number",
        " ".join(f"{name:>23}" for name in names),
        f"$1 {len(rows)}",
        *(row(values[name] for name in names) for values in rows),
    ]
    text = (
        f"In the htc file, give the blade `set 1 1` and `FPM {0 if classic else 1}`. HAWC2's damping is set there too."
    )
    notes: list[Note] = [assumption(text)]
    if classic:
        text = "The HAWC2 file has the classic form, in which only products such as E A, E I and G K have a meaning."
        notes.append(assumption(f"{text} It leaves out any coupling of bending with twist."))
    return BladeFile("\n".join(lines) + "\n", tuple(notes))
