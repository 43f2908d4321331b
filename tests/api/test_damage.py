"""The damage of one stress history, from Python."""

import math

import numpy as np
import pandas as pd
import pytest

from bladefatigue import InputError
from bladefatigue.api.damage import damage

FATIGUE = {"diagram": "shifted_goodman", "m": 10, "factors": {"mean": 1.5, "amplitude": 2}}
GLASS = {"Xt": "800 MPa", "Xc": 500e6, "fatigue": FATIGUE}
HISTORY = 1e6 * np.array([-80, 120] * 5 + [-80])  # five cycles about 20 MPa
EXPECTED = 5 * (2 * 100 / (500 + 1.5 * 20)) ** 10


@pytest.mark.parametrize("form", [np.array, list, pd.Series])
def test_a_history_in_any_form(form):
    found = damage(form(HISTORY), GLASS)
    assert type(found) is float and found == pytest.approx(EXPECTED, rel=1e-9)


def test_the_residue_rule():
    assert damage(HISTORY[:2], GLASS) == pytest.approx(EXPECTED / 10)
    assert damage(HISTORY[:2], GLASS, residue="repeat") == pytest.approx(EXPECTED / 5)


def test_a_whole_material_in_strain_one_in_shear_and_one_with_a_residual_stress():
    elastic = {"E1": "40 GPa", "E2": "10 GPa", "G12": "4 GPa", "nu12": 0.3, "density": 1900}
    assert damage(HISTORY, GLASS | elastic | {"fatigue": FATIGUE | {"quantity": "strain"}}) == pytest.approx(EXPECTED)
    assert damage(-HISTORY, {"S": "560 MPa", "fatigue": {"shear": FATIGUE}}) == pytest.approx(EXPECTED)
    assert damage(HISTORY - 8e6, GLASS | {"fatigue": FATIGUE | {"residual_stress": "8 MPa"}}) == pytest.approx(EXPECTED)


def test_no_cycles_do_no_damage_and_static_failure_is_infinite():
    assert damage([5e6, 5e6], GLASS) == 0
    assert damage([600e6, 601e6], GLASS) == math.inf


def test_a_history_in_mpa_is_warned_of():
    with pytest.warns(UserWarning, match="Is it in MPa"):
        damage(HISTORY / 1e6, GLASS)


@pytest.mark.parametrize(
    ("stress", "material", "words"),
    [
        (HISTORY, GLASS | {"fatigue": FATIGUE | {"m": "steep"}}, "material (fatigue.m)"),
        (HISTORY, GLASS | {"Xc": None}, "needs the strength Xc"),
        (HISTORY, GLASS | {"Xt": 800}, "material (Xt)"),
        (HISTORY, {"Xt": 8e8, "Xc": 5e8}, "'fatigue' is missing"),
        (HISTORY, GLASS | {"fatigue": FATIGUE | {"factors": None}}, "safety factors are missing"),
        (HISTORY, GLASS | {"fatigue": FATIGUE | {"quantity": "strain"}}, "material"),
        (HISTORY, "glass", "mapping"),
        ([1e6, math.nan], GLASS, "index 1"),
        ([], GLASS, "empty"),
        (np.ones((4, 2)), GLASS, "one dimension"),
    ],
)
def test_mistakes(stress, material, words):
    with pytest.raises(InputError) as caught:
        damage(stress, material)
    assert words in str(caught.value)
