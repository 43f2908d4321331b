"""The section solver against ten published benchmarks.

A stiffness error is the largest |dKij| / sqrt(Kii Kjj). The papers' figures are as tabulated in the tests of GXBeam.jl
(commit 8541187) and the examples of PreVABS (f7e5ca8); the VABS files are those of sgio (366dcb1).
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.formats.foreign import read_mesh
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.solver import solve
from validation import section_meshes as meshes
from validation.files import shared_folder

SHARED = shared_folder()

BLASQUES = "Blasques 2012, BECAS manual (Risø-R-1785)"
CHEN = "Chen, Yu and Capellaro 2010, doi 10.1002/we.372"
YU_2005 = "Yu 2005, Generalized Timoshenko theory of VABS"

_FROM_VABS = np.ix_([1, 2, 0, 4, 5, 3], [1, 2, 0, 4, 5, 3])  # it orders Fz, Fx, Fy, Mz, Mx, My
_SOFT = meshes.isotropic(100, 0.2)
_FIBRE = meshes.orthotropic("fibre", [480, 120, 120, 60, 50, 60, 0.19, 0.26, 0.19])
_PIPE = meshes.orthotropic("pipe", [20.59e6, 1.42e6, 1.42e6, *[0.87e6] * 3, *[0.42] * 3])
_BOX = meshes.orthotropic("box", [20.59e6, 1.42e6, 1.42e6, 0.87e6, 0.87e6, 0.696e6, 0.3, 0.3, 0.34])


@dataclass(frozen=True)
class Benchmark:
    number: int
    case: str
    source: str
    tolerance: float
    error: Callable[[Path], float]  # given the folder of other people's files
    needs_files: bool = False


def matrix(diagonal: list[float], coupling: Mapping[int, float] | None = None) -> Floats:
    """A coupling term's key is its row and column, counted from 1."""
    stiffness = np.diag(np.array(diagonal, dtype=float))
    for key, value in (coupling or {}).items():
        stiffness[key // 10 - 1, key % 10 - 1] = stiffness[key % 10 - 1, key // 10 - 1] = value
    return stiffness


def difference(ours: Floats, published: Floats) -> float:
    """Over the terms that are published."""
    return float(np.nanmax(np.abs(ours - published) / np.sqrt(np.outer(np.diag(published), np.diag(published)))))


def about(stiffness: Floats, point: Floats) -> Floats:
    shift = np.eye(6)
    shift[3, 2], shift[4, 2], shift[5, 0], shift[5, 1] = -point[1], point[0], point[1], -point[0]
    return shift @ stiffness @ shift.T


def _against(published: Floats, mesh: Callable[[], Mesh]) -> Callable[[Path], float]:
    return lambda _: difference(solve(mesh()).stiffness, published)


def _file_against(published: Floats, name: str) -> Callable[[Path], float]:
    return lambda shared: difference(solve(read_mesh(shared / "public/blades" / name)).stiffness, published)


def _vabs_output(name: str) -> Callable[[Path], float]:
    def error(shared: Path) -> float:
        text = (shared / f"public/blades/vabs/{name}.K").read_text().split("Timoshenko Stiffness Matrix")[1]
        published = np.array(text.split("=\n")[1].split()[:36], dtype=float).reshape(6, 6)
        return _file_against(published[_FROM_VABS], f"vabs/{name}")(shared)

    return error


def _element_stresses(shared: Path) -> float:
    """Over the peak. The load, Fy = Mx = 1, is inferred by least squares: the file stored with it is another run's."""
    path = shared / "public/blades/vabs/cs_box_t_vabs41.sg"
    published = np.loadtxt(f"{path}.ELE", skiprows=1)[:, 19:25][:, [0, 3, 5, 1, 2, 4]]
    every = np.arange(len(published))
    _, stress, _ = solve(read_mesh(path)).recover(every, np.full((len(every), 2), 1 / 3))
    return float(np.abs(stress @ [0, 1, 0, 1, 0, 0] - published).max() / np.abs(published).max())


def _pipe_stresses(_: Path) -> float:
    """Through the middle of the top flat under Mx = -1000, over the value or 150 psi, whichever is larger."""
    along_z = [-223.3, -241.6, -259.8, -273.5, -291.7, -4416.6, -4690.1, -4968.1, -5241.6, -5519.6]
    along_x = [4.8, 68.7, 132.3, 195.8, 259.7, -102.0, -104.9, -107.9, -111.5, -114.1]
    rows = 20 * 8 + np.array([0, 1, 2, 3, 3, 4, 5, 6, 7, 7])
    local = np.column_stack([np.zeros(10), np.tile([-1, -1, -1, -1, 1], 2)])
    stress = -1000 * solve(meshes.pipe(_PIPE)).recover(rows, local)[1][:, :2, 3]
    stress[:5] = stress[:5, ::-1]  # the inner ply's fibres run along x
    published = np.column_stack([along_z, along_x])
    return float((np.abs(stress - published) / np.maximum(np.abs(published), 150)).max())


def mh104(shared: Path, square_steps: bool = True) -> Mesh:
    cases = json.loads((shared / "reference/section-benchmarks.json").read_text())["benchmarks"]
    return meshes.mh104(np.array(cases[9]["geometry"]["outline_over_c"]), square_steps)


def _mh104_about_shear_centre(shared: Path) -> float:
    """That the paper's matrix is about the shear centre is inferred from its coupling terms."""
    solution = solve(mh104(shared))
    return difference(about(solution.stiffness, solution.shear_centre), MH104_PAPER)


SQUARE_22 = matrix([0.7598, 0.4129, 3.435, 2.489e-3, 2.274e-3, 9.499e-4], {13: 0.7387, 46: -4.613e-4})
PIPE = matrix([1.0389e7, 784299, 329002, 686973, 1.88236e6, 5.38972e6], {14: 98287.8, 25: -8187.82, 36: -51854.1})
PIPE = PIPE[_FROM_VABS]
MH104_PAPER = matrix(
    [2.389e9, 4.334e8, 2.743e7, 2.167e7, 1.97e7, 4.406e8],
    {12: 1.524e6, 13: 6.734e6, 14: -3.382e7, 15: -2.627e7, 16: -4.736e8, 23: -3.741e6, 24: -2.935e5, 25: 1.527e7}
    | {26: 3.835e5, 34: -4.592e4, 35: -686.9, 36: -4.742e6, 45: -6.279e4, 46: 1.43e6, 56: 1.209e7},
)[_FROM_VABS]
# Its mesh has inward ply normals: the terms that fibre angles cause are given here for outward ones.
MH104_PREVABS = matrix(
    [2.40326e9, 4.32072e8, 2.86368e7, 2.23665e7, 2.14076e7, 4.79049e8],
    {12: 1.18893e6, 13: 8.22676e6, 14: -3.39525e7, 15: 6.93008e7, 16: -5.45162e8, 23: -2.77053e6, 24: -1.77671e7}
    | {25: 1.51052e7, 26: -817359, 34: 645496, 35: 281046, 36: -5.14194e6, 45: -2.00213e6, 46: 2.03448e6}
    | {56: -9.59664e6},
)[_FROM_VABS]

# fmt: off
BENCHMARKS = (
    Benchmark(1, "Isotropic square, 10 × 10 Q4", BLASQUES, 1e-4, _against(
        matrix([0.34899, 0.34899, 1, 8.3384e-4, 8.3384e-4, 5.9084e-4]),
        lambda: meshes.rectangle(0.1, 0.1, _SOFT))),
    Benchmark(1, "Isotropic square, 200 T6", "ANBA4 regression test (commit 9204862)", 3e-4, _against(
        matrix([0.311064401, 0.311064401, 1, 1 / 12, 1 / 12, 0.0528559454]),
        lambda: meshes.rectangle(1, 1, meshes.isotropic(1, 0.33), "T6"))),
    Benchmark(2, "Square of two materials", BLASQUES, 5e-3, _against(
        matrix([0.128, 0.192, 0.55, 4.59e-4, 4.59e-4, 2.77e-4], {26: -3.93e-3, 35: 0.0113}),
        lambda: meshes.two_material_square(_SOFT, meshes.isotropic(10, 0.2)))),
    Benchmark(3, "Orthotropic square at 0°", BLASQUES, 3e-4, _against(
        matrix([0.5039, 0.4201, 4.8, 4.001e-3, 4.001e-3, 7.737e-4]),
        lambda: meshes.rectangle(0.1, 0.1, _FIBRE))),
    Benchmark(3, "Orthotropic square at 22.5°", BLASQUES, 3e-4, _against(
        SQUARE_22, lambda: meshes.wound(meshes.rectangle(0.1, 0.1, _FIBRE), 22.5))),
    Benchmark(3, "The same from BECAS files", BLASQUES, 3e-4, _file_against(SQUARE_22, "becas/square_22p5"), True),
    Benchmark(3, "Orthotropic square at 90°", BLASQUES, 3e-4, _against(
        matrix([0.50202, 0.50406, 1.2, 1.0004e-3, 1.0002e-3, 8.5081e-4]),
        lambda: meshes.wound(meshes.rectangle(0.1, 0.1, _FIBRE), 90))),
    Benchmark(4, "Thin tube", BLASQUES, 3e-3, _against(
        matrix([0.1249, 0.1249, 0.5965, 2.697e-3, 2.697e-3, 2.248e-3]),
        lambda: meshes.tube(0.1, 0.01, _SOFT, (96, 2)))),
    # The paper's torsional stiffness, 3.519e8, is 2 % from the closed form, and is left out.
    Benchmark(4, "Thick tube, but for torsion", CHEN, 1e-3, _against(
        matrix([4.682e9, 4.682e9, 1.835e10, 4.587e8, 4.587e8, np.nan]),
        lambda: meshes.tube(0.3, 0.2, meshes.isotropic(73e9, 0.33), (64, 8)))),
    Benchmark(5, "Half tube", BLASQUES, 3e-3, _against(
        matrix([0.04964, 0.06244, 0.2982, 1.349e-3, 1.349e-3, 9.12e-4], {26: -7.529e-3, 35: 0.01805}),
        lambda: meshes.tube(0.1, 0.01, _SOFT, (48, 3), turn=0.5))),
    Benchmark(6, "Composite pipe", YU_2005, 3e-3, _against(PIPE, lambda: meshes.pipe(_PIPE))),
    Benchmark(6, "The same from a VABS file", YU_2005, 3e-3, _file_against(PIPE, "vabs/anisopipe.sg"), True),
    Benchmark(6, "The same from BECAS files", YU_2005, 3e-3, _file_against(PIPE, "becas/pipe"), True),
    Benchmark(6, "Its stresses, over the value or 150 psi", "Liu, MS thesis, Purdue: 3D finite elements, digitised",
        0.02, _pipe_stresses),
    # The source writes 15°, with the opposite sense of the angle.
    Benchmark(7, "Box, uniform layup", "Yu, Hodges and Ho 2012, Int. J. Eng. Sci. 59", 5e-3, _against(
        matrix([1.437e6, 90270, 39430, 16790, 66210, 172500], {14: 107400, 25: -52010, 36: -56350})[_FROM_VABS],
        lambda: meshes.box(_BOX, -15))),
    Benchmark(7, "Box, uniform layup, 1800 Q4", "VABS output box_cus_comp.sg.K", 1e-8,
        _vabs_output("box_cus_comp.sg"), True),
    Benchmark(8, "Box, asymmetric layup, 300 six-node quadrilaterals", "VABS output cas1.sg.K", 1e-8,
        _vabs_output("cas1.sg"), True),
    Benchmark(9, "Box at 4.5°, 2122 T3", "VABS output cs_box_t_vabs41.sg.K", 1e-8,
        _vabs_output("cs_box_t_vabs41.sg"), True),
    Benchmark(9, "Its ply stresses in every element, over the peak", "VABS output cs_box_t_vabs41.sg.ELE", 1e-5,
        _element_stresses, True),
    Benchmark(10, "MH 104 blade section, our mesh with square steps", CHEN, 0.05, _mh104_about_shear_centre, True),
    Benchmark(10, "The same about the origin", "VABS output of the PreVABS recovery example", 0.05,
        lambda shared: difference(solve(mh104(shared)).stiffness, MH104_PREVABS), True),
)
# fmt: on


def main() -> None:
    print("| Benchmark | Case | Source | Error | Tolerance | Holds |\n|---|---|---|---|---|---|")
    for benchmark in BENCHMARKS:
        if benchmark.needs_files and not (SHARED / "public").is_dir():
            shown, holds = "-", "not run: needs the published files"
        else:
            error = benchmark.error(SHARED)
            shown, holds = f"{error:.1e}", "yes" if error <= benchmark.tolerance else "NO"
        cells = (benchmark.number, benchmark.case, benchmark.source, shown, f"{benchmark.tolerance:.0e}", holds)
        print(f"| {' | '.join(map(str, cells))} |")
    if (SHARED / "public").is_dir():
        print(f"\n{_chamfered_mh104()}")


def _chamfered_mh104() -> str:
    ratios = solve(mh104(SHARED, square_steps=False)).stiffness.diagonal() / MH104_PREVABS.diagonal()
    gaps = ", ".join(f"K{term}{term} {100 * (ratio - 1):+.0f} %" for term, ratio in enumerate(ratios, start=1))
    return (
        "In benchmark 10 the webs and the inner halves of the caps hang on a very soft balsa ply, so joints matter. "
        "The rows above keep the segments' square steps (the balsa runs 4 mm past them, to keep those halves apart; "
        "any length from 2 to 16 mm gives the same errors within 0.002) and do not thin the balsa at the trailing "
        "edge. Meshed as a job's section is, with chamfers and thinning, "
        f"it differs from the PreVABS result by {gaps}."
    )
