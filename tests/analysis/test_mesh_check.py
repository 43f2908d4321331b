"""The run confirms its hot spots on a finer mesh."""

import numpy as np
import pytest

import bladefatigue as bf
from tests.jobs import save, tube, tube_job, write_gusts, write_loads

TIME = np.arange(401) / 10


def mesh_doubts(results):
    return [doubt.text for doubt in results.doubts if doubt.kind == "mesh"]


def confirmation(results):
    return " ".join(text for text in results.assumptions if "finer mesh confirms" in text)


def bar(folder, element_size, torque, **changes):
    """A solid bar in torsion, whose peak shear a coarse mesh misses."""
    write_loads(folder / "w10_s0.csv", TIME, Mz=torque * np.sin(np.pi * TIME))
    fatigue = {"factors": {"mean": 1, "amplitude": 1}, "shear": {"diagram": "shifted_goodman", "m": 10}}
    points = [[-0.05, -0.05], [0.05, -0.05], [0.05, 0.05], [-0.05, 0.05]]
    section = {"span": 0, "polygon": {"material": "glass", "points": points}, "element_size": element_size}
    job = tube_job(
        materials={"glass": {"E": 30e9, "nu": 0.3, "density": 1900, "S": 50e6, "fatigue": fatigue}},
        sections={"bar": section | {"loads": tube()["loads"]}},
    )
    return bf.run(save(folder, job | changes))


def test_the_governing_section_and_those_near_the_design_life_are_confirmed_and_no_others(tmp_path):
    write_gusts(tmp_path / "w10_s0.csv", 1)
    sections = {"thick": tube(0.03), "near": tube(0.0152), "worst": tube(0.015)}
    life = bf.run(save(tmp_path, tube_job(sections=sections))).life_years
    results = bf.run(save(tmp_path, tube_job(sections=sections, design_life=f"{life / 1.5} years")))
    assert not mesh_doubts(results)
    assert "near" in confirmation(results)
    assert "worst" in confirmation(results)
    assert "thick" not in confirmation(results)


def test_a_coarse_mesh_is_a_doubt_that_tells_the_finer_life(tmp_path):
    coarse = bar(tmp_path, 0.1, 1000)
    (text,) = mesh_doubts(coarse)
    fine = bar(tmp_path, 0.005, 1000)
    assert not mesh_doubts(fine)
    told = float(text.partition("about ")[2].split()[0].replace(",", ""))
    assert fine.life_years < told < coarse.life_years / 1.5
    # Saint-Venant's square: 0.2082 of the side cubed is the torque per peak shear stress.
    assert fine.points("bar").static_exposure.max() == pytest.approx(1000 / 0.2082e-3 / 50e6, rel=0.005)


def test_a_pass_that_the_finer_mesh_turns_into_a_failure_is_a_doubt_however_small_the_change(tmp_path):
    write_loads(tmp_path / "w10_s0.csv", TIME, Mx=1e7 * np.sin(np.pi * TIME))

    def run(size, **changes):
        return bf.run(save(tmp_path, tube_job(sections={"root": tube() | {"element_size": size}}, **changes)))

    coarse, fine = run(0.25).life_years, run(0.125).life_years
    assert 1 < coarse / fine < 1.1
    results = run(0.25, design_life=f"{(coarse + fine) / 2} years")
    assert results.verdict != "fail"
    (text,) = mesh_doubts(results)
    assert "`element_size: 125 mm`" in text


def test_a_mesh_that_is_too_large_to_refine_is_a_doubt(tmp_path, monkeypatch):
    monkeypatch.setattr("bladefatigue.analysis.mesh_check._MOST_NODES", 100)
    (text,) = mesh_doubts(bar(tmp_path, 0.02, 1000))
    assert "too large to refine" in text
