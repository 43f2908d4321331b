"""The blade files that `section` writes for the IEA 22 MW, beside its published BeamDyn and HAWC2 files."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from bladefatigue.analysis.beam_solve import solve_beam
from bladefatigue.beam.beamdyn import beamdyn_file
from bladefatigue.beam.hawc2 import element_to_section, hawc2_file
from bladefatigue.beam.writing import Request
from bladefatigue.common.arrays import Floats
from bladefatigue.common.layout import figure
from bladefatigue.job.inputs.blade import windio_blade
from bladefatigue.loads.models.beamdyn import read_stations
from bladefatigue.loads.models.fast_input import FastInput
from bladefatigue.loads.models.st_file import read_st, stiffness_matrices
from validation.files import shared_folder

PUBLIC = shared_folder() / "public"
BLADE = PUBLIC / "blades/windio_v2/IEA-22-280-RWT.yaml"
BEAMDYN = PUBLIC / "models/iea22_openfast/IEA-22-280-RWT/IEA-22-280-RWT_BeamDyn_Blade.dat"
HAWC2 = PUBLIC / "models/iea22_hawc2/data/IEA-22MW_blade1_st.dat"
FRACTIONS = [tenth / 10 for tenth in range(1, 10)]
_STIFFNESS_TERMS = ("11", "22", "33", "44", "55", "66", "12", "16", "26", "34", "35", "45")  # the others are zero
_MASS_TERMS = ("11", "44", "55", "66", "16", "26", "45")
_HAS_A_SIGN = 0.01  # of its scale: a smaller term is too near zero for its sign to tell anything


@dataclass(frozen=True, eq=False)
class Term:
    """One term at each station compared."""

    name: str
    ours: Floats
    published: Floats
    scale: Floats  # for a matrix term ij, the root of the published ii times jj; for a centre, the radius of gyration

    @property
    def differences(self) -> Floats:
        return np.asarray(np.abs(self.ours - self.published) / self.scale)

    @property
    def signs(self) -> tuple[int, int]:
        """At how many stations the signs agree, and at how many the published term has one."""
        clear = np.abs(self.published) > _HAS_A_SIGN * self.scale
        return int(np.sum(clear & (self.ours * self.published > 0))), int(clear.sum())


def _at(fractions: Floats, stations: Floats, values: Floats) -> Floats:
    return np.apply_along_axis(lambda column: np.interp(fractions, stations / stations[-1], column), 0, values)


def _matrix_terms(letter: str, names: tuple[str, ...], ours: Floats, published: Floats) -> Iterator[Term]:
    for name in names:
        i, j = (int(digit) - 1 for digit in name)
        yield Term(letter + name, ours[:, i, j], published[:, i, j], np.sqrt(published[:, i, i] * published[:, j, j]))


def _beamdyn_terms(written: Path) -> list[Term]:
    ours, published = (read_stations(FastInput(path)) for path in (written, BEAMDYN))
    inner = ours.fractions[1:-1]
    stiffness, mass = (_at(inner, published.fractions, matrices) for matrices in (published.stiffness, published.mass))
    return [
        *_matrix_terms("K", _STIFFNESS_TERMS, ours.stiffness[1:-1], stiffness),
        *_matrix_terms("M", _MASS_TERMS, ours.mass[1:-1], mass),
    ]


def _hawc2_terms(written: Path) -> list[Term]:
    """The published file names the principal axes the other way round, so its rows are turned by a right angle."""
    ours, table = read_st(written), read_st(HAWC2)
    quarters = np.round(table["pitch"] / 90)
    turns = np.array([element_to_section(np.zeros(2), 90 + 90 * quarter) for quarter in quarters])
    matrices = turns @ stiffness_matrices(table) @ turns.mT
    swapped = quarters % 2 == 1
    table |= {
        "pitch": table["pitch"] - 90 * quarters,
        "ri_x": np.where(swapped, table["ri_y"], table["ri_x"]),
        "ri_y": np.where(swapped, table["ri_x"], table["ri_y"]),
    }
    inner = ours["r"][1:-1] / ours["r"][-1]
    published = {name: _at(inner, table["r"], column) for name, column in table.items()}
    scales = {name: published[name] for name in ("m", "ri_x", "ri_y")}
    scales |= dict.fromkeys(("x_cg", "y_cg", "x_e", "y_e"), published["ri_y"])
    scales["pitch"] = np.full(len(inner), np.degrees(1.0))
    coupled = tuple(name for name in _STIFFNESS_TERMS if name not in ("34", "35", "45"))  # zero in principal axes
    return [
        *(Term(name, ours[name][1:-1], published[name], scale) for name, scale in scales.items()),
        *_matrix_terms("K", coupled, stiffness_matrices(ours)[1:-1], _at(inner, table["r"], matrices)),
    ]


def compared(fractions: list[float]) -> dict[str, list[Term]]:
    """The terms of both files as they are read back, at these fractions of the span."""
    beam, _ = solve_beam(windio_blade(BLADE)[0], fractions)
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "beamdyn.dat"), Path(folder, "hawc2.st")
        for path, writer in zip(paths, (beamdyn_file, hawc2_file), strict=True):
            path.write_text(writer(beam, Request(BLADE.name)).text)
        return {"BeamDyn": _beamdyn_terms(paths[0]), "HAWC2": _hawc2_terms(paths[1])}


def main() -> None:
    if not BLADE.exists():
        return
    middle = FRACTIONS.index(0.5)
    for code, terms in compared(FRACTIONS).items():
        rows = [
            [
                term.name,
                *(figure(values[middle], 3) for values in (term.ours, term.published)),
                *(f"{100 * pick(term.differences):.1f} %" for pick in (np.median, np.max)),
                "{} of {}".format(*term.signs),
            ]
            for term in terms
        ]
        header = ["Term", "Ours, mid span", "Published", "Median difference", "Largest", "Signs agree"]
        print_table(f"IEA 22 MW: the {code} file from 10 to 90 % of the span", header, rows)
