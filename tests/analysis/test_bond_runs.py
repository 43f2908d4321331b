"""Sections with bonds, from the job to the verdict."""

import pytest

import bladefatigue as bf
from tests.jobs import save, tube, tube_job, write_gusts


def test_the_example_with_both_kinds_of_bond_passes_with_no_doubt(repository):
    results = bf.run(repository / "configs" / "nrel5mw_bonds.yaml")
    assert (results.verdict, results.doubts) == ("pass", [])
    points = results.points("max_chord").query("material == 'adhesive' and assessed")
    assert points.layer.nunique() == 5  # the trailing edge, and two feet on each of two webs
    assert set(points.query("mode == 'shear'").layer) == set(points.layer)
    assert points.loc[points.damage.idxmax(), ["mode", "layer"]].tolist() == ["fibre", "trailing-edge bond"]


@pytest.mark.parametrize("name", ["epoxy", "adhesive"])
@pytest.mark.parametrize("with_shear", [False, True])
def test_a_bond_without_an_axial_check_is_one_doubt_whatever_its_name(tmp_path, name, with_shear):
    write_gusts(tmp_path / "w10_s0.csv", 1)
    job = tube_job(sections={"root": tube() | {"trailing_edge_bond": {"material": name, "length": 0.1}}})
    job["materials"][name] = {"E": 4e9, "nu": 0.35, "density": 1100}
    if with_shear:
        fatigue = {"factors": {"mean": 1, "amplitude": 1}, "shear": {"diagram": "shifted_goodman", "m": 10}}
        job["materials"][name] |= {"S": 30e6, "fatigue": fatigue}
    assert [doubt.kind for doubt in bf.run(save(tmp_path, job)).doubts].count("adhesive_axial") == 1
