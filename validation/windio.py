"""Five published windIO files: every station meshed and solved, and two blades against their published stiffness."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from bladefatigue.analysis.solve import solve_stiffness
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.section_source import FailedStation, open_source
from bladefatigue.section.formats.windio import read_windio
from validation import windio_causes as causes

BLADES = Path(__file__).resolve().parents[2] / "shared" / "public" / "blades"
IEA_22, IEA_15 = "windio_v2/IEA-22-280-RWT.yaml", "windio_v2/IEA-15-240-RWT.yaml"
FILES = ("windio_v1/nrel5mw.yaml", "windio_v2/nrel5mw.yaml", "windio_v1/IEA-15-240-RWT.yaml", IEA_15, IEA_22)
STATIONS = [percent / 100 for percent in range(0, 99, 2)]
QUANTITIES = ("Mass", "EA", "Flapwise EI", "Edgewise EI", "GJ")
TARGETS = np.array([0.03, 0.03, 0.03, 0.05, 0.10])  # for the median difference on the IEA 22 MW blade


def properties(stiffness: Floats, mass: float) -> Floats:
    """The `QUANTITIES`, as the terms K33, K55, K44 and K66 about the reference axis."""
    return np.r_[mass, stiffness.diagonal()[[2, 4, 3, 5]]]


@dataclass(frozen=True)
class Solved:
    elements: int
    seconds: float
    difference: Floats | None  # of the `QUANTITIES`: ours over published, less 1


def solved(section: SectionDefinition) -> Solved:
    start = time.process_time()
    solution, _ = solve_stiffness(section)
    seconds, difference = time.process_time() - start, None
    if section.reference_stiffness is not None and section.reference_mass is not None:
        published = properties(section.reference_stiffness, section.reference_mass)
        difference = properties(solution.stiffness, solution.mass_per_length) / published - 1
    return Solved(len(solution.mesh.elements), seconds, difference)


def sweep(file: str, fractions: Iterable[float]) -> dict[float, Solved]:
    """The stations that mesh and solve. Any other is printed."""
    fractions, found = list(fractions), {}
    for fraction, section in zip(fractions, open_source(BLADES / file, fractions).sections, strict=True):
        try:
            if isinstance(section, FailedStation):
                raise InputError(section.error)
            found[fraction] = solved(section)
        except InputError as error:
            print(f"\nREFUSED {file}: {error}")
    return found


def percentages(values: Iterable[float], sign: str = "+") -> list[str]:
    return [f"{100 * value:{sign}z.1f}" for value in values]


def _compare(title: str, stations: Mapping[float, Solved], shown: Iterable[float]) -> None:
    differences = {at: s.difference for at, s in stations.items() if at <= 0.9 and s.difference is not None}
    sizes = np.abs(list(differences.values()))
    rows = [[f"{100 * at:g} %", *percentages(differences[at])] for at in shown if at in differences]
    rows.append([f"Median size, {len(sizes)} stations", *percentages(np.median(sizes, axis=0), "")])
    worst = [
        f"{100 * sizes[row, n]:.1f} at {100 * list(differences)[row]:g} %" for n, row in enumerate(sizes.argmax(0))
    ]
    print_table(f"{title}: difference in per cent", ["Span", *QUANTITIES], [*rows, ["Largest size", *worst]])


def _trace(title: str, file: str, fractions: Sequence[float], changes: Mapping[str, causes.Change]) -> None:
    """Each change is made on top of the one before."""
    blade, rows = read_windio(BLADES / file), []
    for fraction, section in zip(fractions, open_source(BLADES / file, fractions).sections, strict=True):
        rows.append([section.name, "As written", *percentages(solved(section).difference)])
        for name, change in changes.items():
            section = replace(section, shape=change(section.shape, blade, fraction))
            rows.append(["", name, *percentages(solved(section).difference)])
    print_table(f"{title}, outliers: difference in per cent", ["Span", "Section", *QUANTITIES], rows)


def main() -> None:
    if not BLADES.is_dir():
        print(f"The windIO tables need the files in {BLADES}, which is absent.")
        return
    sweeps = {file: sweep(file, STATIONS) for file in FILES}
    rows = [
        [
            file,
            f"{len(stations)} of {len(STATIONS)}",
            f"{min(s.elements for s in stations.values())} to {max(s.elements for s in stations.values())}",
            f"{np.median([s.seconds for s in stations.values()]):.1f}",
        ]
        for file, stations in sweeps.items()
    ]
    print_table("Stations from the root to 98 %", ["File", "Meshed and solved", "Elements", "Median seconds"], rows)
    _compare("IEA 22 MW against BECAS", sweeps[IEA_22], STATIONS[::5])
    _trace("IEA 22 MW", IEA_22, (0.06, 0.08, 0.1), {"Flat moved forward": causes.flat_at_dtus_corners})

    published = read_windio(BLADES / IEA_15).published
    assert published is not None
    fractions = [fraction for fraction in published.terms.grid.round(6).tolist() if fraction <= 0.9]
    _compare("IEA 15 MW against SONATA", sweep(IEA_15, fractions), STATIONS[::5])
    changes = {"Linear blend": causes.linear_blend, "and tapered ends": causes.tapered_ends}
    _trace("IEA 15 MW", IEA_15, (0.05, 0.5, 0.9), changes | {"and closed skins": causes.closed_skins})
