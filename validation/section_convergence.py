"""How far the element size and the corner radius move the lives of the published windIO blades, in all three modes.

The blades carry the loads of the NREL 5 MW at the same share of the span, scaled with their length. Every laminate
gets strengths in proportion to its moduli, since the files' own are incomplete. So the lives are no blade's own, and
only their ratios are shown.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import print_table
from bladefatigue.analysis.assessor import Assessor
from bladefatigue.common.errors import InputError
from bladefatigue.execution.memory import Memory
from bladefatigue.execution.opening import open_workers
from bladefatigue.execution.store import RUN_MEMORY, Store
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.blade import windio_blade
from bladefatigue.job.inputs.whole_blade import Blade
from bladefatigue.job.reading import read_job
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.mesher import default_element_size
from bladefatigue.section.points import default_corner_radius
from validation.files import shared_folder

GAUGES = {12: 3, 26: 5, 50: 7, 64: 8, 83: 9}  # by per cent of the span
WINDS = (7, 13, 19)
NREL_LENGTH = 61.5
MODES = ("fibre", "transverse", "shear")
SIZE_BOUNDS = {"fibre": 1.1, "transverse": 1.5, "shear": 1.5}
RADIUS_BOUND = 2.0

Damages = dict[tuple[str, str, str], float]  # by station, material and mode


def _materials(blade: Blade) -> dict[str, Any]:
    def curve(exponent: int) -> dict[str, Any]:
        return {"diagram": "shifted_goodman", "m": exponent}

    return {
        name: {
            "Xt": 0.02 * one.E1,
            "Xc": 0.015 * one.E1,
            "Yt": 0.005 * one.E2,
            "Yc": 0.015 * one.E2,
            "S": 0.02 * one.G12,
            "fatigue": curve(14 if one.E1 > 80e9 else 10)
            | {"factors": {"mean": 1, "amplitude": 1}, "transverse": curve(10), "shear": curve(10)},
        }
        for name, one in blade.materials.items()
        if name in blade.material_names and 5e9 < one.E1 < 190e9 and one.E2 > 2e9
    }


def _job(file: Path) -> Job:
    blade = windio_blade(file)[0]
    loads = shared_folder() / "loads" / "nrel5mw_span"
    files = [{"path": str(loads / f"dlc12_wsp{wind:02}_s2.outb"), "wind": wind} for wind in WINDS]
    stations = [{"span": f"{percent} %", "loads": {"gauge": gauge}} for percent, gauge in GAUGES.items()]
    return read_job(
        {
            "wind": {"class": "I"},
            "load_factor": (blade.reach[1] / NREL_LENGTH) ** 2,
            "materials": _materials(blade),
            "blade": {"windio": str(file), "stations": stations},
            "load_cases": {"dlc12": {"kind": "production", "files": files}},
        }
    )


def damages(job: Job, size: float = 1.0, radius: float = 1.0) -> Damages:
    """The largest damage away from corners, with the default element size and corner radius times these."""
    sections = []
    for section in job.sections.values():
        assert isinstance(section.shape, Geometry)
        outline = section.shape.outline
        sizes = size * default_element_size(outline), radius * default_corner_radius(outline.points)
        sections.append(replace(section, element_size=sizes[0], corner_radius=sizes[1]))
    with open_workers() as workers:
        trials = Assessor(job, workers, Store(Memory(RUN_MEMORY))).try_sections(sections, None, "Counting")
    found = {}
    for name, trial in zip(job.sections, trials, strict=True):
        if isinstance(trial, InputError):
            raise trial
        for group in (group for group in trial.structure.groups if not group.detail):
            found[name, group.material, group.mode] = float(trial.damage[group.start : group.stop].max())
    return found


def _factors(one: Damages, other: Damages) -> Damages:
    """The factor between each pair of lives, whichever is the longer."""
    return {key: float(np.exp(abs(np.log(one[key] / other[key])))) for key in one}


def main() -> None:
    rows, beyond = [], []
    for file in sorted((shared_folder() / "public" / "blades").glob("wi*/*.yaml")):
        job, name = _job(file), f"{file.parent.name}/{file.stem}"
        default = damages(job)
        by_size = _factors(default, damages(job, size=0.5))
        half, double = (_factors(default, damages(job, radius=times)) for times in (0.5, 2))
        by_radius = {key: max(half[key], double[key]) for key in default}
        largest = [max(f for key, f in by.items() if key[2] == mode) for by in (by_size, by_radius) for mode in MODES]
        rows.append([name, len(by_size), *(f"{factor:.2f}" for factor in largest)])
        beyond += [
            [name, *key, f"{by_size[key]:.2f}", f"{by_radius[key]:.2f}"]
            for key in by_size
            if not (by_size[key] <= SIZE_BOUNDS[key[2]] and by_radius[key] <= RADIUS_BOUND)
        ]
    if rows:
        header = ["Blade", "Lives", *(f"{what}: {mode}" for what in ("Size", "Radius") for mode in MODES)]
        print_table("The largest factor on a life from half the size, and from half or twice the radius", header, rows)
    if beyond:
        print_table("Lives beyond the bounds", ["Blade", "Span", "Material", "Mode", "Size", "Radius"], beyond)
