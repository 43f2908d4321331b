"""The fitted models against spectrum and block tests, and the library against its script."""

import numpy as np
import pytest

from bladefatigue.coupons.diagrams import BEST_LOSS
from bladefatigue.job.inputs.library import LIBRARY_FILE
from validation import library, wisper
from validation.spectrum_tests import all_tests, coupons


@pytest.fixture(scope="module")
def tests(shared):
    return all_tests(shared)


@pytest.fixture(scope="module")
def models(shared):
    return wisper.models(coupons(shared))


@pytest.mark.parametrize(
    ("group", "expected"),
    [
        ("DD16, Wispk", [119, 17, 2.5, 2.0]),
        ("MD2, WISPER", [32, 8.1, 2.1, 1.5]),
        ("MD2, WISPERX", [44, 12, 5.0, 3.8]),
        ("UD2, WISPER", [11, 17, 2.9, 2.3]),
        ("DD16, blocks at R = 10", [0.19, 2.9, 0.98, 0.87]),
    ],
)
def test_predicted_over_tested_life_is_as_separately_computed(models, tests, group, expected):
    names = "shifted Goodman, m = 10", "linear Goodman", "piecewise linear", "piecewise, C = 1"
    own = [test for test in tests if test.group == group]
    assert [wisper.score(wisper.log_ratios(models[name], own))[0] for name in names] == pytest.approx(
        expected, rel=0.04
    )


def test_best_predicts_most_spectrum_tests_also_with_its_constant_taken_from_other_laminates(models, tests):
    spectra = [test for test in tests if test.is_spectrum]
    exponents, held_out = wisper.cross_validation(models["best"], spectra)
    assert exponents["all"] == BEST_LOSS.tension
    for logs in (wisper.log_ratios(models["best"], spectra), held_out):
        mean, within = wisper.score(logs)
        assert within >= 75 and 0.67 < mean < 1.5


def test_the_library_is_what_its_script_fits(shared):
    def words(text):
        return [
            float(word) if word[0].isdigit() and word.replace(".", "", 1).isdigit() else word for word in text.split()
        ]

    for fitted, kept in zip(words(library.library_text(shared)), words(LIBRARY_FILE.read_text("utf-8")), strict=True):
        assert fitted == kept or np.isclose(fitted, kept, rtol=0.01)
