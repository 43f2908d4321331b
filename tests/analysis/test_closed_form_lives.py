"""A tube under a sine load, from the job file to the life, for each diagram, quantity, mode and set of factors."""

import json
import math

import numpy as np
import pytest

import bladefatigue as bf
from bladefatigue.common.units import YEAR

OUTER, WALL = 0.5, 0.02
AREA = math.pi * (OUTER**2 - (OUTER - WALL) ** 2)
POLAR = math.pi / 2 * (OUTER**4 - (OUTER - WALL) ** 4)
BIN_SHARE = math.exp(-math.pi / 4 * 0.9**2) - math.exp(-math.pi / 4 * 1.1**2)  # 9 to 11 m/s in class I; 1 Hz

PLY = {"E1": "40 GPa", "E2": "10 GPa", "G12": "4 GPa", "nu12": 0.3, "density": 1900}
PLY |= {"Xt": "800 MPa", "Xc": "500 MPa", "Yt": "50 MPa", "Yc": "150 MPa", "S": "60 MPa"}
FACTORS = {"factors": {"mean": 1.5, "amplitude": 2}}
SHIFTED = {"diagram": "shifted_goodman", "m": 10}
CURVES = [{"R": -1, "A": "700 MPa", "m": 9}, {"R": 0, "A": "1100 MPa", "m": 9}]
LINEAR = {"diagram": "linear_goodman", "curves": CURVES[:1]}
PIECEWISE = {"diagram": "piecewise_linear", "curves": CURVES}
KNEED = {"diagram": "sn_curve", "amplitude": "100 MPa", "cycles": 1e6, "m": 3, "knee_cycles": 8e6, "m_after_knee": 5}
GL_B = {"C2b": 1.1, "C3b": 1.2, "C4b": 1.1, "C5b": 1.2}


def write_job(folder, materials, amplitude, mean, load="Fz", angle=0, extra=""):
    """The stresses are in MPa: axial for Fz, and shear at the outer face for Mz."""
    time = np.arange(81) / 8
    stress = 1e6 * (mean + amplitude * np.cos(2 * np.pi * time))
    values = stress * (AREA if load == "Fz" else POLAR / OUTER)
    unit = "N" if load == "Fz" else "Nm"
    np.savetxt(folder / "sine.csv", np.c_[time, values], delimiter=",", header=f"Time [s],load [{unit}]", comments="")
    zero = [name for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz") if name != load]
    (folder / "job.yaml").write_text(
        f"""
design_life: 20 years
wind: {{class: I}}
{materials}
sections:
  tube:
    span: 0 m
    outline: {{circle: {2 * OUTER}}}
    layup: [{{material: ply, thickness: {WALL}, angle: {angle}}}]
    loads: {{channels: {{{load}: load}}, frame: twisted, zero: {zero}}}
load_cases:
  sine: {{kind: production, files: [{{path: sine.csv, wind: 10}}]}}
{extra}
""",
        encoding="utf-8",
    )
    return folder / "job.yaml"


def cycles_survived(job):
    (row,) = bf.run(job, workers=1).summary().reset_index().to_dict("records")
    return row["life_years"] * YEAR * BIN_SHARE, row["mode"]


def survive(folder, material, *arguments, **keywords):
    return cycles_survived(write_job(folder, f"materials: {json.dumps({'ply': material})}", *arguments, **keywords))


@pytest.mark.parametrize("quantity", ["stress", "strain"])
@pytest.mark.parametrize(
    ("diagram", "amplitude", "mean", "expected"),
    [
        (SHIFTED, 50, 200, ((800 - 300) / 100) ** 10),
        (SHIFTED, 50, -100, ((500 - 150) / 100) ** 10),
        (LINEAR, 50, 200, (700 * (1 - 300 / 800) / 100) ** 9),
        (LINEAR, 50, -100, (700 * (1 - 150 / 500) / 100) ** 9),
        # Mean 60 and amplitude 100 are a cycle of peak 120 at R = 0 and one of peak 40 at R = -1.
        (PIECEWISE, 50, 40, (120 / 1100 + 40 / 700) ** -9),
        (KNEED, 40, 100, 1e6 * (100 / 80) ** 3),
        (KNEED, 10, 100, 8e6 * (50 / 20) ** 5),
    ],
)
def test_each_diagram_in_stress_and_in_strain(tmp_path, quantity, diagram, amplitude, mean, expected):
    material = PLY | {"fatigue": diagram | FACTORS | {"quantity": quantity}}
    assert survive(tmp_path, material, amplitude, mean) == (pytest.approx(expected, rel=2e-3), "fibre")


def test_strengths_given_as_strains(tmp_path):
    material = PLY | {"Xt": "1.5 %", "Xc": "10000 microstrain", "fatigue": SHIFTED | FACTORS | {"quantity": "strain"}}
    assert survive(tmp_path, material, 40, 0)[0] == pytest.approx((0.01 / (2 * 0.001)) ** 10, rel=2e-3)


@pytest.mark.parametrize(
    ("gl", "on_mean", "on_amplitude"),
    [
        (GL_B | {"gamma_Ma": 2.65}, 2.65, 2.35224),
        (GL_B | {"C1a": 1.35, "C2a": 1.1, "C3a": 1.1, "C4a": 1.0}, 2.205225, 2.35224),
        (GL_B | {"gamma_Ma": 2.65, "gamma_M0": 1}, 2.65, 1.7424),
    ],
)
def test_gl_factors(tmp_path, gl, on_mean, on_amplitude):
    expected = ((500 - on_mean * 40) / (on_amplitude * 30)) ** 10
    assert survive(tmp_path, PLY | {"fatigue": SHIFTED | {"gl": gl}}, 30, -40)[0] == pytest.approx(expected, rel=2e-3)


def test_the_load_factor_scales_mean_and_amplitude(tmp_path):
    cycles, _ = survive(tmp_path, PLY | {"fatigue": SHIFTED | FACTORS}, 50, -100, extra="load_factor: 1.2")
    assert cycles == pytest.approx(((500 - 180) / 120) ** 10, rel=2e-3)


ALL_MODES = PLY | {"fatigue": SHIFTED | FACTORS | {"transverse": SHIFTED | {"m": 8}, "shear": SHIFTED | {"m": 12}}}


def test_a_hoop_wound_tube_fails_across_the_fibres(tmp_path):
    """With nu12 = 0 the wall does not contract, so the stress is uniform."""
    found = survive(tmp_path, ALL_MODES | {"nu12": 0}, 3, 8, angle=90)
    assert found == (pytest.approx(((50 - 12) / 6) ** 8, rel=2e-3), "transverse")


@pytest.mark.parametrize(("mean", "quantity"), [(10, "stress"), (-10, "stress"), (-10, "strain")])
def test_a_twisted_tube_fails_in_shear_whatever_the_sign_of_the_mean(tmp_path, mean, quantity):
    material = ALL_MODES | {"fatigue": ALL_MODES["fatigue"] | {"quantity": quantity}}
    assert survive(tmp_path, material, 5, mean, "Mz") == (pytest.approx(((60 - 15) / 10) ** 12, rel=5e-3), "shear")


def test_an_adhesive_is_assessed_in_shear_alone(tmp_path):
    adhesive = {"E": "4 GPa", "nu": 0.35, "density": 1100, "S": "20 MPa", "fatigue": {"shear": SHIFTED | FACTORS}}
    assert survive(tmp_path, adhesive, 2, 4, "Mz") == (pytest.approx(((20 - 6) / 4) ** 10, rel=5e-3), "shear")


def test_a_mean_beyond_the_strength_is_no_life_at_all(tmp_path):
    assert survive(tmp_path, PLY | {"fatigue": SHIFTED | FACTORS}, 1, -400)[0] == 0
