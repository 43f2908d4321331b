"""The example's lives against an independent plane-sections calculation, and against a finer mesh."""

import numpy as np
import pytest

from validation.nrel5mw import REFERENCE_SPOTS, REFERENCE_YEARS, Study


@pytest.fixture(scope="module")
def study():
    return Study()


@pytest.fixture(scope="module")
def default(study):
    return study.lives(study.solved())


def test_lives_agree_with_the_independent_calculation(default):
    years, spots = default
    ratio = years / REFERENCE_YEARS
    assert ratio[0] == pytest.approx(1, abs=0.05)
    assert ((ratio > 0.5) & (ratio < 2)).all()
    assert years.argmin() == 1  # the trailing-edge glass
    assert np.hypot(*(spots - REFERENCE_SPOTS).T).max() < 0.06


def test_the_gaps_come_from_where_the_layers_end(study):
    """At the reference's own points only their rounding is left: 5 mm of 0.9 m is 6 % of life, 8 % for carbon."""
    years = study.lives_at_reference_spots(study.solved(model="plane_sections"))
    assert years == pytest.approx(REFERENCE_YEARS, rel=0.1)


def test_halving_the_element_size_moves_no_life_by_a_tenth(study, default):
    assert study.lives(study.solved(0.5))[0] == pytest.approx(default[0], rel=0.1)
