"""How far the element size and the corner radius move the lives of the published windIO blades, in all three modes.

The blades carry the loads of the NREL 5 MW at the same share of the span, scaled with their length. Every laminate
gets strengths in proportion to its moduli, since the files' own are incomplete. So the lives are no blade's own, and
only their ratios are shown.
"""

from pathlib import Path
from typing import Any

import numpy as np

import bladefatigue as bf
from benchmarks.common import print_table
from bladefatigue.job.inputs.blade import windio_blade
from bladefatigue.job.inputs.whole_blade import Blade
from bladefatigue.results.groups import assessed_groups
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.mesher import default_element_size
from bladefatigue.section.points import default_corner_radius
from validation.files import shared_folder

SHARED = shared_folder()
GAUGES = {0.12: 3, 0.26: 5, 0.5: 7, 0.64: 8, 0.83: 9}  # by share of the span
WINDS = (7, 13, 19)
NREL_LENGTH = 61.5
MODES = ("fibre", "transverse", "shear")
SIZE_BOUNDS = {"fibre": 1.1, "transverse": 1.5, "shear": 1.5}
RADIUS_BOUND = 2.0

Damages = dict[tuple[float, str, str], float]  # by share of the span, material and mode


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


def damages(file: Path, blade: Blade, share: float, size: float = 1.0, radius: float = 1.0) -> Damages:
    """The largest damage of each material and mode at one station, with the default size and radius times these."""
    shape = blade.cut(share * blade.reach[1]).shape
    assert isinstance(shape, Geometry)
    loads = SHARED / "loads" / "nrel5mw_span"
    job = {
        "wind": {"class": "I"},
        "load_factor": (blade.reach[1] / NREL_LENGTH) ** 2,
        "materials": _materials(blade),
        "blade": {
            "windio": str(file),
            "stations": [{"span": f"{100 * share:g} %", "loads": {"gauge": GAUGES[share]}}],
            "element_size": size * default_element_size(shape.outline),
            "corner_radius": radius * default_corner_radius(shape.outline.points),
        },
        "load_cases": {
            "dlc12": {
                "kind": "production",
                "files": [{"path": str(loads / f"dlc12_wsp{wind:02}_s2.outb"), "wind": wind} for wind in WINDS],
            }
        },
    }
    (section,) = bf.run(job).sections.values()
    return {
        (share, group.material, group.mode): float(section.damage[group.start : group.stop].max())
        for group in assessed_groups(section).values()
    }


def _factors(one: Damages, other: Damages) -> Damages:
    """The factor between each pair of lives, whichever is the longer."""
    return {key: float(np.exp(abs(np.log(one[key] / other[key])))) for key in one}


def main() -> None:
    rows, beyond = [], []
    for file in sorted((SHARED / "public" / "blades").glob("wi*/*.yaml")):
        blade, name = windio_blade(file)[0], f"{file.parent.name}/{file.stem}"
        by_size: Damages = {}
        by_radius: Damages = {}
        for share in GAUGES:
            default = damages(file, blade, share)
            by_size |= _factors(default, damages(file, blade, share, size=0.5))
            half, double = (_factors(default, damages(file, blade, share, radius=times)) for times in (0.5, 2))
            by_radius |= {key: max(half[key], double[key]) for key in default}
        largest = [max(f for key, f in by.items() if key[2] == mode) for by in (by_size, by_radius) for mode in MODES]
        rows.append([name, len(by_size), *(f"{factor:.2f}" for factor in largest)])
        beyond += [
            [name, f"{100 * key[0]:g} %", *key[1:], f"{by_size[key]:.2f}", f"{by_radius[key]:.2f}"]
            for key in by_size
            if not (by_size[key] <= SIZE_BOUNDS[key[2]] and by_radius[key] <= RADIUS_BOUND)
        ]
    if rows:
        header = ["Blade", "Lives", *(f"{what}: {mode}" for what in ("Size", "Radius") for mode in MODES)]
        print_table("The largest factor on a life from half the size, and from half or twice the radius", header, rows)
    if beyond:
        print_table("Lives beyond the bounds", ["Blade", "Span", "Material", "Mode", "Size", "Radius"], beyond)
