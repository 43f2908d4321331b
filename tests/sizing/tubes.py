"""Tubes under a sine of bending moment, whose thinnest wall has a closed form."""

import numpy as np

from tests.jobs import write_loads

DIAMETER, STRENGTH, EXPONENT, LENGTH = 2.0, 500e6, 10, 20.0
CYCLES = 20 * 365 * 86400  # one a second
MOMENT = 4e6  # N m, the amplitude at the root
CHANNELS = {"channels": {name: name for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")}, "frame": "pitched"}


def exact_wall(moment, cycles=CYCLES):
    """The wall at which M D / 2 I is the amplitude that N = (strength / amplitude)^m allows."""
    inertia = moment * DIAMETER / 2 / (STRENGTH * cycles ** (-1 / EXPONENT))
    return (DIAMETER - (DIAMETER**4 - 64 * inertia / np.pi) ** 0.25) / 2


def material(**changes):
    fatigue = {"diagram": "shifted_goodman", "m": EXPONENT, "factors": {"mean": 1, "amplitude": 1}}
    return {"E": 30e9, "nu": 0.3, "density": 1900, "Xt": STRENGTH, "Xc": STRENGTH, "fatigue": fatigue} | changes


def write_sine(folder, **amplitudes):
    time = np.arange(161) / 8
    wave = np.cos(2 * np.pi * time)
    write_loads(
        folder / "sine.csv", time, **{name: size * wave for name, size in (amplitudes or {"Mx": MOMENT}).items()}
    )


def tube(*layup):
    return {"span": 0, "outline": {"circle": DIAMETER}, "layup": list(layup), "loads": CHANNELS, "element_size": 0.2}


def job_of(folder, **blocks):
    files = [{"path": str(folder / "sine.csv"), "wind": 10}]
    case = {"kind": "production", "files": files, "bin_limits": [0, 100]}
    return {"wind": {"class": "I"}, "materials": {"glass": material()}, "load_cases": {"sine": case}} | blocks


def tube_job(folder, wall=0.01, **layer):
    write_sine(folder)
    return job_of(folder, sections={"root": tube({"name": "wall", "material": "glass", "thickness": wall} | layer)})


def least_reserves(results):
    return results.summary().groupby("section").reserve_factor.min()
