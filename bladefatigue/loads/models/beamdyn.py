"""BeamDyn's main input file, and the blade file that it names.

The outputs' places follow InitializeNodalLocations and BD_TrapezoidalPointWeight in OpenFAST's source.
"""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.polynomial import legendre

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import assumption
from bladefatigue.common.inputs import is_there
from bladefatigue.loads.models.blade_model import BladeModel, ModelOutput, Properties, arc_lengths, principal_bending
from bladefatigue.loads.models.elastodyn import gauge_outputs
from bladefatigue.loads.models.fast_input import FastInput, fortran_numbers

_GAUSSIAN, _TRAPEZOIDAL = 1, 2
_HIGHEST_FIT = 6  # the order of the polynomial that BeamDyn fits to a member's key points, at most
_AXIS_SAMPLES = 401  # per member, for its arc length


@dataclass(frozen=True, eq=False)
class BeamDynStations:
    """The stations of a blade file. Their axes and order are those of the section frame."""

    fractions: Floats  # of the blade's length
    stiffness: Floats  # (stations, 6, 6)
    mass: Floats  # (stations, 6, 6)
    first_line: int  # the index in the file's `lines` at which they start


def read_stations(file: FastInput) -> BeamDynStations:
    count = file.whole("station_total", 2, 100_000)
    # The lines before the stations differ between versions. A station is one number, then rows of six.
    widths = [len(fortran_numbers(line)) for line in file.lines]
    first = next((n for n in range(len(widths)) if widths[n : n + 4] == [1, 6, 6, 6]), None)
    if first is None:
        raise file.error(
            "no station is found: a fraction of the length, then 12 rows of 6 numbers with decimal points."
        )
    starts = {number: first + 13 * (number - 1) for number in range(1, count + 1)}
    fractions = np.array([file.rows(start, 1, 1, f"station {n}")[0, 0] for n, start in starts.items()])
    rows = np.array([file.rows(start + 1, 12, 6, f"the matrices of station {n}") for n, start in starts.items()])
    file.check_fractions("the stations' eta", fractions)
    stiffness, mass = rows[:, :6], rows[:, 6:]
    if np.any(mass[:, 0, 0] <= 0) or np.any(np.linalg.det(stiffness) == 0):
        raise file.error("a station has no mass, or a stiffness matrix that cannot be inverted. Correct it.")
    return BeamDynStations(fractions, stiffness, mass, first)


def _members(file: FastInput) -> list[Floats]:
    """Each member's key points, as rows of x, y, z and twist. Neighbours share one."""
    count, total = file.whole("member_total", 1, 1000), file.whole("kp_total", 2, 100_000)
    heading = file.heading("kp_xr", "kp_zr")
    sizes = file.rows(max(heading - count, 0), count, 2, "the list of members")[:, 1].astype(int)
    points = file.rows(heading + 2, total, 4, "the key points")
    if np.any(sizes < 2) or sizes.sum() - count + 1 != total:
        raise file.error(f"the members' key points do not add up to kp_total, which is {total}. Correct them.")
    if np.any(np.diff(points[:, 2]) <= 0):
        raise file.error("kp_zr does not rise from the root to the tip. Correct the key points.")
    return [points[first : last + 1] for first, last in pairwise([0, *np.cumsum(sizes - 1)])]


def _fitted_axis(points: Floats, order: int) -> Floats:
    """Rows of x, y, z and twist at even steps of z, on the least-squares polynomial through a member's two ends."""
    at = 2 * (points[:, 2] - points[0, 2]) / (points[-1, 2] - points[0, 2]) - 1
    samples = np.linspace(-1, 1, _AXIS_SAMPLES)
    degree = min(order, len(points) - 1, _HIGHEST_FIT)

    def straight(where: Floats) -> Floats:
        return np.asarray(points[0] + np.outer((where + 1) / 2, points[-1] - points[0]))

    def bows(where: Floats) -> Floats:
        return np.asarray((1 - where**2)[:, None] * legendre.legvander(where, degree - 2))

    if degree < 2:
        return straight(samples)
    return np.asarray(straight(samples) + bows(samples) @ np.linalg.lstsq(bows(at), points - straight(at))[0])


def _element_nodes(members: list[Floats], order: int) -> Floats:
    """The z of the Gauss-Lobatto nodes. A node that two members share counts once."""
    inner = (legendre.legroots(legendre.legder([0] * order + [1])) + 1) / 2
    shares = np.append(inner, 1.0)
    return np.concatenate([members[0][:1, 2], *(m[0, 2] + shares * (m[-1, 2] - m[0, 2]) for m in members)])


def _quadrature_points(file: FastInput, members: list[Floats], stations: BeamDynStations) -> Floats:
    """The z of the blade file's stations, with each interval cut into `refine` equal parts."""
    if len(members) > 1:
        raise file.error("trapezoidal quadrature takes one member only. Give the file that the simulation read.")
    refine = file.checked_whole("refine", file.optional("refine") or 1, 1, 1000)
    count = len(stations.fractions)
    fractions = np.interp(np.arange((count - 1) * refine + 1) / refine, np.arange(count), stations.fractions)
    return np.asarray(members[0][0, 2] + fractions * (members[0][-1, 2] - members[0][0, 2]))


def read_beamdyn(path: Path) -> BladeModel:
    """Outputs lie at the quadrature points if these are trapezoidal, and else at the elements' nodes."""
    file = FastInput(path)
    members, order = _members(file), file.whole("order_elem", 1, 100)
    trapezoidal = file.whole("quadrature", _GAUSSIAN, _TRAPEZOIDAL) == _TRAPEZOIDAL
    blade_path = file.needed_file("BldFile", "the places of the outputs") if trapezoidal else file.file("BldFile")
    stations = read_stations(FastInput(blade_path)) if is_there(blade_path) else None
    axis = np.concatenate([_fitted_axis(member, order)[min(n, 1) :] for n, member in enumerate(members)])
    spans, heights, twists = arc_lengths(axis[:, :3]), axis[:, 2], axis[:, 3]
    places = _quadrature_points(file, members, stations) if stations and trapezoidal else _element_nodes(members, order)
    nodes = [
        ModelOutput("node", number, float(np.interp(z, heights, spans)), float(np.interp(z, heights, twists)))
        for number, z in enumerate(places, 1)
    ]
    outputs = (*gauge_outputs(file, "NNodeOuts", "OutNd", nodes), *nodes)
    length = float(spans[-1])
    if stations is None:
        note = assumption(f"{blade_path} is absent, so the model's mass and stiffness are not known.")
        return BladeModel("BeamDyn", length, outputs, spans, twists, (path,), notes=(note,))
    flap, edge = principal_bending(stations.stiffness).T
    properties = Properties(stations.fractions * length, stations.mass[:, 0, 0], flap, edge)
    return BladeModel("BeamDyn", length, outputs, spans, twists, (path, blade_path), properties, blade_path)
