"""WISPER, and the cases of Castro et al. (2015)."""

import numpy as np
import pytest

import bladefatigue as bf
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.fatigue import Counting, Criterion, Factors, point_damage
from validation import castro, wisper


@pytest.mark.parametrize(
    ("name", "count", "total", "passes"),
    [("WISPER", 132_711, 1.635476e18, 29.83), ("WISPERX", 12_831, 1.604751e18, 60.83)],
)
def test_wisper_gives_the_separately_computed_sums_and_lives(shared, name, count, total, passes):
    levels = wisper.read_levels(shared, name)
    cycles = bf.rainflow(levels, "repeat")
    assert cycles.count.sum() == count
    assert cycles.count @ cycles.range**10 == pytest.approx(total, rel=1e-6)

    diagram = wisper.LAMINATES["MD2"].diagrams()["piecewise linear"]
    assert wisper.passes(diagram, wisper.spectrum(levels), 300) == pytest.approx(passes, rel=1e-3)
    loads = np.zeros((6, len(levels)))
    loads[2] = 300 * (levels - 25) / 39
    repeat = Counting(residue="repeat")
    damage, _ = point_damage(np.eye(6)[[2]], loads, Criterion(diagram, Factors(1, 1)), repeat)
    assert 1 / damage[0] == pytest.approx(passes, rel=2e-3)


@pytest.mark.parametrize(
    ("laminate", "name", "expected"),
    [("MD2", "WISPER", [2.1, 8.1, 32]), ("MD2", "WISPERX", [5.0, 12, 44]), ("UD2", "WISPER", [2.9, 17, 11])],
)
def test_predicted_over_tested_life_is_as_separately_computed(shared, laminate, name, expected):
    ratios = wisper.predicted_over_tested(laminate, name, wisper.spectrum(wisper.read_levels(shared, name)))
    assert [float(f"{np.exp(np.log(own).mean()):.2g}") for own in ratios.values()][:3] == expected


@pytest.mark.parametrize("name", ["cases1_2", "cases3_4", "case5"])
def test_each_case_has_the_examples_blade(repository, name):
    example, _ = read_yaml(repository / "configs" / "nrel5mw.yaml")
    assert read_yaml(castro.JOBS / f"{name}.yaml")[0]["sections"] == example["sections"]


def test_the_study_gives_the_lives_that_run_gives(tmp_path):
    job = castro.JOBS / "cases1_2.yaml"
    summary = bf.run(job, tmp_path / "results.h5", workers=1).summary().reset_index()
    lives = summary.set_index(["section", "material"])["life_years"]
    picked = castro.picked_lives(castro.Case(job), castro.solve_blade(job), "half", picks=2)
    assert picked[0] == pytest.approx([lives[column] for column in castro.COLUMNS], rel=1e-9)
    assert (picked[0] != picked[1]).all()


def test_the_papers_weights_cover_half_the_time_and_ours_all_but_the_tails():
    case = castro.Case(castro.JOBS / "cases3_4.yaml")
    share = 600 / case.load_set.service.design_life
    assert share * case.weights_without_bin_width().sum() == pytest.approx(0.48332, abs=2e-5)
    assert share * case.load_set.weights(np.full(12, 600.0)).sum() == pytest.approx(0.96413, abs=1e-5)
