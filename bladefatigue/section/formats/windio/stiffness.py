"""The stiffness and mass that a windIO file states along the span."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.formats.windio.entry import Curve, Entry

_UPPER = np.triu_indices(6)


@dataclass(frozen=True, eq=False)
class Published:
    terms: Curve  # the 21 of the upper triangle, by rows
    mass: Curve | None  # kg/m
    twist: Curve | None  # degrees, of the matrix's axes where the file gives them their own

    def mass_per_length(self, fraction: float) -> float | None:
        return self.mass.at(fraction) if self.mass and self.mass.covers(fraction) else None

    def stiffness(self, fraction: float, chord_twist: float) -> Floats | None:
        """The 6×6 matrix in the section frame, or None where the file has none."""
        if not self.terms.covers(fraction):
            return None
        matrix = np.zeros((6, 6))
        matrix[_UPPER] = matrix.T[_UPPER] = self.terms.sample(fraction)
        if self.twist is None:
            return matrix
        angle = np.radians(chord_twist - self.twist.at(fraction))  # twist turns about -z
        cos, sin = np.cos(angle), np.sin(angle)
        turn = np.kron(np.eye(2), [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        return np.asarray(turn @ matrix @ turn.T)


def _rows(entry: Entry) -> Curve:
    grid, rows = entry.grid(), entry["values"].items()
    if len(rows) != len(grid):
        raise entry.error(f"there are {len(rows)} rows for {len(grid)} grid points. Give one for each.")
    return Curve(grid, np.array([row.numbers(len(_UPPER[0])) for row in rows]))


def _version_1(six_by_six: Entry) -> Published | None:
    if "stiff_matrix" not in six_by_six:
        return None
    inertia = _rows(six_by_six["inertia_matrix"]) if "inertia_matrix" in six_by_six else None
    return Published(
        _rows(six_by_six["stiff_matrix"]),
        Curve(inertia.grid, inertia.values[:, 0]) if inertia else None,
        six_by_six["twist"].curve(np.degrees(1.0)) if "twist" in six_by_six else None,
    )


def _version_2(properties: Entry) -> Published | None:
    if "stiffness_matrix" not in properties:
        return None
    matrix = properties["stiffness_matrix"]
    grid = matrix.grid()
    keys = [f"K{row + 1}{column + 1}" for row, column in zip(*_UPPER, strict=True)]
    terms = [matrix[key].numbers(len(grid)) if key in matrix else np.zeros(len(grid)) for key in keys]
    mass = None
    if entry := properties.find("inertia_matrix", "mass"):
        mass_grid = properties["inertia_matrix"].grid()
        mass = Curve(mass_grid, entry.numbers(len(mass_grid)))
    return Published(Curve(grid, np.column_stack(terms)), mass, None)


def read_published(blade: Entry) -> Published | None:
    if entry := blade.find("elastic_properties_mb", "six_x_six"):
        return _version_1(entry)
    entry = blade.find("structure", "elastic_properties") or blade.find("elastic_properties")
    return _version_2(entry) if entry else None
