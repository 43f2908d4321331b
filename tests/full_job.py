"""A small job that has one of everything, under names that would do harm if they were taken for more than text."""

import numpy as np

import bladefatigue
from tests.jobs import save, tube, tube_job, write_gusts, write_loads

MARKUP = '<img src=x onerror="document.title=1"></script>&amp;'
FORMULA = "=SUM(A1:A9)"
DOLLARS = "_$\\frac{$ & $x$"
WINDS = (5, 10, 15, 20)


def write_files(folder, storm=1.0):
    for wind in WINDS:
        for seed, yaw in enumerate((-8, -8, 8)):
            write_gusts(folder / f"w{wind}_y{yaw}_s{seed}.csv", 100 * wind + seed, 0.5 + wind / 50)
    for wind, scale in ((6, 0.2), (18, 0.6), (30, storm)):
        write_gusts(folder / f"idle{wind}.csv", wind, scale)
    write_gusts(folder / "stop.csv", 1, 1.2)


def full_job(production=0.6, parked=0.3, **changes):
    factors = {"mean": 1.5, "amplitude": 2.0}
    modes = {mode: {"diagram": "shifted_goodman", "m": 12} for mode in ("transverse", "shear")}
    ply = {"E1": 40e9, "E2": 12e9, "G12": 5e9, "nu12": 0.3, "density": 1900, "Xt": 800e6, "Xc": 600e6}
    curve = {"diagram": "sn_curve", "amplitude": "0.9 %", "cycles": 1e3, "m": 9, "quantity": "strain"}
    materials = {
        MARKUP: ply
        | {"Yt": 60e6, "Yc": 150e6, "S": 70e6}
        | {"fatigue": {"diagram": "shifted_goodman", "m": 10, "factors": factors, **modes}},
        DOLLARS: {"E": 20e9, "nu": 0.3, "density": 1800, "fatigue": curve | {"factors": factors}},
        "paint": {"E": 3e9, "nu": 0.3, "density": 1200},
    }

    def section(span, wall):
        layup = [
            {"material": "paint", "thickness": 0.0005},
            {"name": FORMULA, "material": MARKUP, "thickness": wall, "angle": 3},
            {"name": DOLLARS, "material": DOLLARS, "thickness": 0.001, "x_over_c": [0.3, 0.6]},
        ]
        return tube() | {"span": span, "layup": layup, "element_size": 0.2}

    cases = {
        FORMULA: {"kind": "production", "files": "w{wind}_y{yaw}_s{seed}.csv", "yaw_shares": {-8: 0.7, 8: 0.3}},
        DOLLARS: {"kind": "parked", "files": "idle{wind}.csv"},
        "stop": {"kind": "event", "files": "stop.csv", "count_per_year": 50},
    }
    cases[FORMULA]["share"], cases[DOLLARS]["share"] = production, parked
    sections = {FORMULA: section(0, 0.03), f"../{MARKUP}": section(4, 0.02)}
    return tube_job(name=MARKUP, materials=materials, sections=sections, load_cases=cases) | changes


def run_full(folder, name="job", **changes):
    return bladefatigue.run(save(folder, full_job(**changes), f"{name}.yaml"), workers=1)


def run_strip(folder, flapwise):
    """A solid strip of 10 by 40 mm under one load file."""
    write_loads(folder / "w10_s1.csv", np.arange(len(flapwise)) / 10, Fz=100.0, My=flapwise)
    polygon = {"material": "glass", "points": [[0, 0], ["10 mm", 0], ["10 mm", "40 mm"], [0, "40 mm"]]}
    job = tube_job(sections={"strip": {"span": 0, "polygon": polygon, "loads": tube()["loads"]}})
    return bladefatigue.run(save(folder, job), workers=1)
