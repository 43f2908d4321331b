import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from bladefatigue import InputError
from bladefatigue.fatigue import (
    Counting,
    Criterion,
    Curve,
    Factors,
    LinearGoodman,
    PiecewiseLinear,
    PlainCurve,
    ShiftedGoodman,
    gl_factors,
    plain_damage,
    point_damage,
)
from tests.fatigue.criteria import CRITERIA, MD2, NO_FACTORS

every_criterion = pytest.mark.parametrize("criterion", CRITERIA.values(), ids=CRITERIA)


def table_3(C3b=1.0, **changes):
    """The factors of Castro et al. 2015, Table 3."""
    return gl_factors(gamma_Ma=2.65, C2b=1.1, C3b=C3b, C4b=1.1, C5b=1.2, **changes)


GLASS = Criterion(ShiftedGoodman(793.05e6, 542.49e6, 10), table_3())


@pytest.mark.parametrize(
    ("tension", "compression", "m", "C3b", "mean", "amplitude", "cycles"),
    [
        (793.05, 542.49, 10, 1.0, 20, 50, 6.855527e7),
        (144, 213, 10, 1.2, -5, 10, 1.782749e8),
        (1546, 1047, 14, 1.0, -150, 100, 1.922661e7),
    ],
)
def test_equation_1_worked_numbers(tension, compression, m, C3b, mean, amplitude, cycles):
    criterion = Criterion(ShiftedGoodman(tension * 1e6, compression * 1e6, m), table_3(C3b))
    assert criterion.cycles_to_failure(amplitude * 1e6, mean * 1e6) == pytest.approx(cycles, rel=1e-6)
    loads = np.zeros((6, 3))
    loads[2] = mean - amplitude, mean + amplitude, mean - amplitude
    assert 1 / point_damage(np.full((1, 6), 1e6), loads, criterion)[0] == pytest.approx([cycles], rel=1e-6)


@given(st.floats(-200e6, 290e6), st.floats(1e3, 500e6))
def test_equation_1_as_printed(mean, amplitude):
    Xt, Xc = 793.05e6, 542.49e6
    printed = ((Xt + Xc - abs(2 * 2.65 * mean - Xt + Xc)) / (2 * 1.9602 * amplitude)) ** 10
    assert GLASS.cycles_to_failure(amplitude, mean) == pytest.approx(printed, rel=1e-11)


def test_gamma_m0_is_applied_to_the_amplitude():
    assert (table_3().amplitude, table_3(1.2).amplitude) == pytest.approx((1.9602, 2.35224))
    without = Criterion(GLASS.diagram, table_3(gamma_M0=1.0))
    assert without.cycles_to_failure(50e6, 20e6) / GLASS.cycles_to_failure(50e6, 20e6) == pytest.approx(20.1, abs=0.05)


def test_gamma_ma_from_its_parts():
    factors = gl_factors(C1a=1.35, C2a=1.1, C3a=1.2, C4a=1.1, C2b=1.1, C3b=1, C4b=1.1, C5b=1.2)
    assert factors.mean == pytest.approx(2.646, abs=5e-4)


def test_an_even_m_does_not_hide_a_static_failure():
    assert GLASS.cycles_to_failure(1e6, [300e6, 900e6, -205e6, -900e6]).tolist() == [0, 0, 0, 0]
    assert GLASS.amplitude_at(1e6, [300e6, -205e6]).tolist() == [0, 0]


def test_the_diagram_peaks_at_a_shifted_mean():
    means = np.linspace(-100e6, 100e6, 20001)
    best = means[np.argmax(GLASS.cycles_to_failure(50e6, means))]
    assert 2.65 * best == pytest.approx((793.05e6 - 542.49e6) / 2, rel=1e-3)


def test_strain_form_equals_stress_form():
    in_strain = Criterion(ShiftedGoodman(793.05e6 / 41.8e9, 542.49e6 / 41.8e9, 10), GLASS.factors)
    assert in_strain.cycles_to_failure(50e6 / 41.8e9, 20e6 / 41.8e9) == pytest.approx(6.855527e7, rel=1e-6)


def test_linear_goodman():
    criterion = Criterion(LinearGoodman(500, 400, Curve(-1, 600, 10)), NO_FACTORS)
    assert criterion.cycles_to_failure([60, 30, 15], [0, 250, -300]) == pytest.approx([1e10] * 3)


def test_plain_curve_and_its_knee():
    criterion = Criterion(PlainCurve(100, 1e6, 3, 8e6, 5), NO_FACTORS)
    for mean in (0, 1e9):
        assert criterion.cycles_to_failure([200, 100, 50, 25], mean) == pytest.approx([1.25e5, 1e6, 8e6, 32 * 8e6])
    assert np.isnan(criterion.exposure(-1.0, 1.0))


@pytest.mark.parametrize("curve", MD2.curves, ids=lambda curve: f"R={curve.R}")
def test_piecewise_gives_each_curve_on_its_own_ray(curve):
    peak = curve.A * 1e6 ** (-1 / curve.m)
    high, low = (peak, peak * curve.R) if abs(curve.R) <= 1 else (-peak / curve.R, -peak)
    assert Criterion(MD2, NO_FACTORS).cycles_to_failure((high - low) / 2, (high + low) / 2) == pytest.approx(
        1e6, rel=1e-10
    )


@given(st.floats(-300, 400), st.floats(5, 100))
def test_piecewise_equals_a_root_search_on_the_drawn_lines(mean, amplitude):
    def above_line(log_cycles):
        corners = [(-459.7, 0), (552.4, 0)]
        for curve in MD2.curves:
            peak = curve.A * 10 ** (-log_cycles / curve.m)
            high, low = (peak, peak * curve.R) if abs(curve.R) <= 1 else (-peak / curve.R, -peak)
            shrink = max(1, high / 552.4, -low / 459.7)
            corners.append(((high + low) / 2 / shrink, (high - low) / 2 / shrink))
        corners = np.array(sorted(corners, key=lambda corner: np.arctan2(corner[1], corner[0])))
        after = np.searchsorted(np.arctan2(corners[:, 1], corners[:, 0]), np.arctan2(amplitude, mean))
        (x0, y0), (x1, y1) = corners[after - 1 : after + 1]
        return (y1 - y0) * (mean - x0) - (x1 - x0) * (amplitude - y0)

    expected = 10 ** brentq(above_line, -3, 60, xtol=1e-13)
    assert Criterion(MD2, NO_FACTORS).cycles_to_failure(amplitude, mean) == pytest.approx(expected, rel=1e-9)


def test_piecewise_with_one_curve_is_linear_goodman_up_to_the_cap():
    curve = Curve(-1, 600, 9)
    piecewise, linear = (
        Criterion(d, NO_FACTORS) for d in (PiecewiseLinear(500, 400, (curve,)), LinearGoodman(500, 400, curve))
    )
    amplitudes, means = [399, 100, 20], [0, 200, -300]
    assert piecewise.cycles_to_failure(amplitudes, means) == pytest.approx(linear.cycles_to_failure(amplitudes, means))
    assert piecewise.cycles_to_failure(401, 0) == 0
    assert piecewise.amplitude_at([1, 10], 0) == pytest.approx([400, 400])


@pytest.mark.parametrize("damage", [point_damage, plain_damage])
@pytest.mark.parametrize(("name", "passes"), [("wisper", 29.83), ("wisperx", 60.83)])
def test_piecewise_wisper_check_values(shared, damage, name, passes):
    levels = np.loadtxt(shared / f"public/fatigue/{name}.txt")
    loads = np.zeros((6, len(levels)))
    loads[2] = 300 * (levels - 25) / 39
    found, _ = damage(np.ones((1, 6)), loads, Criterion(MD2, NO_FACTORS), Counting(residue="repeat"))
    assert 1 / found[0] == pytest.approx(passes, rel=1e-3)


@every_criterion
def test_amplitude_at_inverts_cycles_to_failure(criterion):
    """The lives are beyond the piecewise diagram's caps, along which one amplitude has many lives."""
    cycles, means = np.array([[1e4], [1e6], [1e9]]), np.linspace(-250, 250, 11)
    amplitudes = criterion.amplitude_at(cycles, means)
    assert criterion.cycles_to_failure(amplitudes, means) == pytest.approx(np.broadcast_to(cycles, (3, 11)), rel=1e-9)


@every_criterion
def test_no_amplitude_lasts_for_ever_and_nan_stays_nan(criterion):
    assert criterion.cycles_to_failure(0, 10) == np.inf
    assert np.isnan(criterion.cycles_to_failure([np.nan, 1], [1, np.nan])).all()
    assert pickle.loads(pickle.dumps(criterion)) == criterion


def test_the_sign_of_a_mean_shear_does_not_matter():
    criterion = CRITERIA["unsigned mean"]
    assert criterion.cycles_to_failure(20, -100) == criterion.cycles_to_failure(20, 100)
    assert criterion.exposure(-200, 100) == pytest.approx(1.5 * 200 / 500)


def test_worked_steps():
    assert GLASS.worked(50e6, 20e6, "stress") == [
        "factored amplitude = 1.9602 × 50 MPa = 98.01 MPa",
        "factored mean = 2.65 × 20 MPa = 53 MPa",
        "Shifted Goodman diagram: Xt = 793.05 MPa, Xc = 542.49 MPa, m = 10",
        "margin = min(Xt - mean, Xc + mean) = min(740.05 MPa, 595.49 MPa) = 595.49 MPa",
        "N = (margin / amplitude)^m = (595.49 MPa / 98.01 MPa)^10 = 6.8555e7",
    ]
    assert GLASS.worked(50e6, -300e6, "stress")[-1].endswith("542.49 MPa: static failure, N = 0")
    in_strain = Criterion(ShiftedGoodman(0.02, 0.01, 10), NO_FACTORS)
    assert in_strain.worked(0.001, 0, "strain")[-1].endswith("(1 % / 0.1 %)^10 = 1.0000e10")


@every_criterion
@pytest.mark.parametrize(("amplitude", "mean"), [(50, 20), (2, 200), (2, -200), (300, 40), (900, 0)])
def test_worked_steps_end_in_the_life(criterion, amplitude, mean):
    written = float(criterion.worked(amplitude, mean, "stress")[-1].rpartition("= ")[2])
    assert written == pytest.approx(criterion.cycles_to_failure(amplitude, mean), rel=1e-4)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ShiftedGoodman(700, -700, 10), "compression must be a finite number above zero"),
        (lambda: ShiftedGoodman(700, 700, np.nan), "m must be"),
        (lambda: Curve(1, 700, 10), "no amplitude"),
        (lambda: LinearGoodman(700, 700, Curve(0.1, 700, 10)), "at R = -1"),
        (lambda: PiecewiseLinear(700, 700, ()), "at least one"),
        (lambda: PiecewiseLinear(700, 700, (Curve(0.1, 700, 10), Curve(0.1, 800, 9))), "Two S-N curves have R = 0.1"),
        (lambda: PlainCurve(80, 2e6, 3, knee_cycles=5e6), "both knee_cycles and m_after_knee"),
        (lambda: PlainCurve(80, 2e6, 3, 1e6, 5), "beyond its knee"),
        (lambda: PlainCurve(80, 2e6, 3, tension=300), "or neither"),
        (lambda: Factors(0, 1), "factor on the mean"),
        (lambda: table_3(C1a=1.35), "already includes C1a"),
        (lambda: gl_factors(C1a=1.35, C2b=1, C3b=1, C4b=1, C5b=1), "missing: C2a, C3a, C4a"),
    ],
)
def test_bad_data_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
