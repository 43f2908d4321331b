"""The cases of Castro et al. (2015)."""

import numpy as np
import pytest

import bladefatigue as bf
from bladefatigue.common.yamlfile import read_yaml
from validation import castro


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
