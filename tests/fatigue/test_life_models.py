"""Boerstra's diagram, strength loss and the schemes of safety factors, against values worked out by hand."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue import InputError
from bladefatigue.fatigue import Boerstra, Counting, Criterion, PlainCurve, StrengthLoss, plain_damage, point_damage
from bladefatigue.fatigue.schemes import DNV_LAMINATE, IEC_BOND, IEC_LAMINATE, product
from tests.fatigue.criteria import BOERSTRA, FACTORS, MD2, NO_FACTORS
from tests.fatigue.test_kernel import AXIAL, assert_equals_plain, axial

REPEAT = Counting(residue="repeat")


def passes(signal, criterion):
    fast, plain = (1 / damage(AXIAL, axial(signal), criterion, REPEAT)[0][0] for damage in (point_damage, plain_damage))
    assert fast == pytest.approx(plain, rel=2e-4)
    return plain


def cycles_by_stepping(one_pass, strengths, exponents):
    """The cycle at which the ply breaks. `one_pass` lists each cycle's minimum, maximum and N."""
    left, count = list(strengths), 0
    while True:
        for low, high, life in one_pass:
            count += 1
            for side, peak in enumerate((high, -low)):
                X, C = strengths[side], exponents[side]
                if peak > 0:
                    equivalent = life * ((X - left[side]) / (X - peak)) ** (1 / C)
                    left[side] = X - (X - peak) * ((equivalent + 1) / life) ** C
                    if left[side] <= peak:
                        return count


def test_boerstras_check_value():
    assert BOERSTRA.slope(np.array(100.0)) == pytest.approx(8.1873, abs=1e-4)
    assert Criterion(BOERSTRA, NO_FACTORS).cycles_to_failure(120, 100) == pytest.approx(228_674, abs=1)
    assert passes([-20, 220, -20], Criterion(BOERSTRA, NO_FACTORS)) == pytest.approx(228_674, abs=1)
    assert BOERSTRA.amplitude_at(np.array(228_674.0), np.array(100.0)) == pytest.approx(120, rel=1e-6)
    assert Criterion(BOERSTRA, NO_FACTORS).worked(120, 100, "stress")[-1].endswith("^8.18731 = 2.2867e5")


@given(st.integers(0, 2**32), st.floats(0.01, 3), st.sampled_from([None, StrengthLoss(0.25), StrengthLoss(0.7, 3)]))
def test_generated_boerstra_diagrams(seed, level, loss):
    random = np.random.default_rng(seed)
    shape = random.uniform(3, 40), *np.exp(random.uniform(-1.4, 1.4, 2)), random.choice([None, 200, 900])
    diagram = Boerstra(500, 400, random.uniform(100, 400), 10 ** random.uniform(0, 7), *shape)
    loads = axial(random.normal(0, 1, 400) * random.uniform(0, 1, 400) ** 3 + np.sin(np.arange(400) / 40))
    loads[0] = 1
    unit_stress = 30 * level * AXIAL + np.linspace(-250, 300, 12)[:, None] * np.eye(6)[0]
    assert_equals_plain(unit_stress, loads, Criterion(diagram, FACTORS, strength_loss=loss))


@pytest.mark.parametrize(
    ("C", "closed_form", "stepped"),
    [(math.inf, 50, None), (0.5, 24.615, 25_251), (1, 36.364, 36_370), (2, 43.05, 43_432)],
)
def test_the_check_values_of_strength_loss(C, closed_form, stepped):
    """X = 600. A pass is 10 cycles to 400 (N = 1e3) and 1000 to 250 (N = 1e5)."""
    curve = PlainCurve(200, 1e3, math.log(100) / math.log(1.6), tension=600, compression=600)
    signal = [0, 400] * 10 + [0, 250] * 1000
    assert passes(signal, Criterion(curve, NO_FACTORS, strength_loss=StrengthLoss(C, C))) == pytest.approx(
        closed_form, abs=1e-3
    )
    if stepped:
        one_pass = [(0, 400, 1e3)] * 10 + [(0, 250, 1e5)] * 1000
        assert cycles_by_stepping(one_pass, (600, 600), (C, C)) == pytest.approx(stepped, abs=1)


def test_the_check_values_of_two_steps():
    """With C = 1, the order matters in a test that is run once. Loads that repeat get the worse of the two orders."""
    curve = PlainCurve(200, 1e3, math.log(100) / math.log(1.6), tension=600, compression=600)
    high, low = [(0, 400, 1e3)], [(0, 250, 1e5)]
    assert cycles_by_stepping(high * 500 + low * 10**5, (600, 600), (1, 1)) == pytest.approx(500 + 71_429, abs=1)
    assert cycles_by_stepping(low * 50_000 + high * 500, (600, 600), (1, 1)) == pytest.approx(50_000 + 125, abs=1)
    criterion = Criterion(curve, NO_FACTORS, strength_loss=StrengthLoss(1, 1))
    for signal in [0, 250] * 50_000 + [0, 400] * 125, [0, 400] * 125 + [0, 250] * 50_000:
        assert passes(signal, criterion) == pytest.approx(1, rel=1e-9)


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.sampled_from([0.25, 0.5, 1, 2.6]), st.sampled_from([0.5, 1, 17]))
def test_strength_loss_equals_stepping_cycle_by_cycle(seed, tension, compression):
    random = np.random.default_rng(seed)
    criterion = Criterion(MD2, NO_FACTORS, strength_loss=StrengthLoss(tension, compression))
    signal = random.normal(random.uniform(-1, 1), 1, 40)
    signal *= 250 / np.abs(signal).max()
    while (expected := passes(signal, criterion)) > 1500:
        signal *= 1.05
    cycles = REPEAT.cycles(signal)
    lives = criterion.cycles_to_failure(cycles.range / 2, cycles.mean)
    one_pass = random.permutation(np.c_[cycles.mean - cycles.range / 2, cycles.mean + cycles.range / 2, lives])
    stepped = cycles_by_stepping(one_pass.tolist(), (MD2.tension, MD2.compression), (tension, compression))
    assert stepped / len(cycles) == pytest.approx(expected, abs=1.001)


@pytest.mark.parametrize(("name", "expected"), [("wisper", (22.33, 16.60)), ("wisperx", (47.30, 36.55))])
def test_passes_of_wisper_with_strength_loss(shared, name, expected):
    signal = (np.loadtxt(shared / "public/fatigue" / f"{name}.txt") - 25) * 300 / 39
    criteria = (Criterion(MD2, NO_FACTORS, strength_loss=StrengthLoss(C, C)) for C in (1, 0.5))
    found = [1 / point_damage(AXIAL, axial(signal), criterion, REPEAT)[0][0] for criterion in criteria]
    assert found == pytest.approx(expected, abs=0.01)


def test_strength_loss_needs_strengths():
    with pytest.raises(InputError, match="static strengths"):
        Criterion(PlainCurve(80, 2e6, 3), NO_FACTORS, strength_loss=StrengthLoss(1))


IEC = {"ageing": "untested", "temperature": "untested", "manufacture": "tolerances"}
DNV = {"resin": "epoxy", "curves": "assumed_slope"}


@pytest.mark.parametrize(
    ("scheme", "facts", "mean", "amplitude"),
    [
        (DNV_LAMINATE, DNV | {"manufacture": "tolerances"}, 1.882, 1.960),  # as for glass in NuMAD's example
        (DNV_LAMINATE, DNV | {"manufacture": "validated"}, 1.711, 1.782),  # and for carbon
        (DNV_LAMINATE, {"resin": "Polyester", "manufacture": "nominal", "curves": "full diagram"}, 2.409, 2.022),
        (IEC_LAMINATE, IEC | {"strain_model": "unverified", "curves": "assumed_slope"}, 2.091, 2.091),
        (IEC_LAMINATE, IEC | {"strain_model": "blade_test", "curves": "assumed_slope"}, 1.742, 1.742),
        (IEC_LAMINATE, IEC | {"strain_model": "blade_test", "curves": "measured_slope"}, 1.742, 1.597),
        (IEC_BOND, IEC | {"bond_model": "fe_stress"}, 2.265, 1.888),
    ],
)
def test_the_products_of_the_schemes(scheme, facts, mean, amplitude):
    factors = product(scheme.partial_factors(facts))
    assert (factors.mean, factors.amplitude) == pytest.approx((mean, amplitude), abs=5e-4)


@pytest.mark.parametrize("scheme", [DNV_LAMINATE, IEC_LAMINATE, IEC_BOND])
def test_no_choice_has_a_default(scheme):
    with pytest.raises(InputError) as caught:
        scheme.partial_factors({})
    for problem, (key, (_, options)) in zip(caught.value.problems, scheme.choices.items(), strict=True):
        assert f"`{key}`" in problem and all(option in problem for option in options)
