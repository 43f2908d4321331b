"""Jobs whose damage rule is strength loss, where one file's peak weighs on the damage of all the others."""

import numpy as np
import pytest

import bladefatigue as bf
from bladefatigue.api.damage import damage
from bladefatigue.review.explain import all_spots
from tests.jobs import assert_identical, campaign, run, save, tube_job, write_gusts, write_loads

FACTORS = {"mean": 1.5, "amplitude": 2.0}
BOERSTRA = {"diagram": "boerstra", "amplitude": 300e6, "cycles": 1e3, "m": 10, "D": 1400e6}
BOERSTRA |= {"alpha_tension": 1.2, "alpha_compression": 1.5, "strength_loss": {"tension": 0.25}, "factors": FACTORS}
SHEAR = {"diagram": "shifted_goodman", "m": 10, "strength_loss": None}
GLASS = {"E": 30e9, "nu": 0.3, "density": 1900, "Xt": 700e6, "Xc": 500e6, "S": 60e6}
GLASS |= {"fatigue": BOERSTRA | {"shear": SHEAR, "residual_stress": 10e6}}
MATERIALS = {"glass": GLASS}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strength_loss")
    run(campaign(folder, seeds=1, materials=MATERIALS))
    return folder


def fibre_spot(results):
    return next(spot for spot in all_spots(results) if (spot.life.section, spot.life.mode) == ("thin", "fibre"))


def test_a_files_damage_takes_the_largest_peak_of_all_files(folder):
    results = bf.open_results(folder / "job.h5")
    point = fibre_spot(results).life.point
    histories = [results.history("thin", point, file).to_numpy() for file in range(4)]
    peaks = 1.5 * (np.array([history.max() for history in histories]) + 10e6) / 700e6
    alone = np.array([damage(history, GLASS) for history in histories])
    expected = alone * ((1 - peaks) / (1 - peaks.max())) ** 4
    assert expected[0] > 1.05 * alone[0]
    assert results.file_damage("thin", points=point) == pytest.approx(expected, rel=1e-4)
    assert results.sections["thin"].damage == pytest.approx(results.run.files.weight @ results.file_damage("thin"))


def test_a_new_seed_with_a_larger_peak_recounts_nothing_and_equals_a_fresh_run(tmp_path):
    job = campaign(tmp_path, seeds=1, materials=MATERIALS)
    before = run(job).results.file_damage("thin")[0]
    write_gusts(tmp_path / "w20_s1.csv", 7, 1.5)
    again = run(job)
    assert again.counted == 2  # the new file, at two sections
    assert (again.results.file_damage("thin")[0] >= before).all()
    assert (again.results.file_damage("thin")[0] > 1.2 * before).any()
    run(job, tmp_path / "fresh.h5")
    assert_identical(job.with_suffix(".h5"), tmp_path / "fresh.h5")


def test_reweighting_equals_a_run_at_that_site(folder):
    moved = bf.open_results(folder / "job.h5").reweight(wind_class="III")
    direct = bf.run(folder / "job.yaml", changes={"wind.class": "III"}, output=folder / "site.h5")
    assert moved.sections["thin"].damage == pytest.approx(direct.sections["thin"].damage, rel=1e-12)


def test_the_reserve_factor_takes_the_damage_to_one(folder):
    reserve = fibre_spot(bf.open_results(folder / "job.h5")).life.reserve_factor
    scaled = bf.run(folder / "job.yaml", changes={"load_factor": reserve}, output=folder / "scaled.h5")
    assert abs(reserve - 1) > 0.05
    assert fibre_spot(scaled).life.damage == pytest.approx(1, rel=5e-3)


def test_explain_adds_up_and_shows_the_weight(folder, cli):
    assert fibre_spot(bf.open_results(folder / "job.h5")).stored_share == pytest.approx(1, rel=3e-4)
    text = cli("explain", folder / "job.h5", "--section", "thin", "--mode", "fibre").out
    assert "Boerstra's diagram" in text and "residual 10 MPa" in text and "N with strength loss" in text


def test_a_peak_at_the_strength_is_laid_to_its_own_file(tmp_path):
    write_gusts(tmp_path / "w10_s0.csv", 1)
    write_loads(tmp_path / "w12_s0.csv", np.arange(100) / 10, My=np.where(np.arange(100) == 50, 4e7, 2e6), Mx=1e5)
    (spot, _) = all_spots(run(save(tmp_path, tube_job(materials=MATERIALS))).results)
    assert spot.life.static_failure and 0 < spot.life.reserve_factor < 1
    assert [np.isinf(file.damage) for file in spot.files] == [True, False]
    assert "w12_s0" in spot.files[0].file and "static failure" in " ".join(spot.worked)
