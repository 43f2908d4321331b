import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from bladefatigue.common.errors import InputError
from bladefatigue.fatigue.fit import fit_curve, fit_strength, tolerance_factor
from tests.analysis.test_closed_form_lives import cycles_survived, write_job

# m, A in MPa, coupons and the standard deviation of log10 N by R: a separate least-squares fit of the SNL/MSU/DOE data.
SEPARATE_FITS = {
    ("MD-QQ1-EP2-S", "(0)", 869, 690): {
        0.5: (8.23, 1212.4, 29, 0.38),
        0.1: (6.35, 1350.7, 33, 0.20),
        -0.5: (7.01, 1193.2, 28, 0.19),
        -1: (7.61, 863.7, 32, 0.30),
        -2: (15.94, 713.6, 23, 0.37),
        10: (21.19, 702.9, 17, 0.40),
    },
    ("MD-P2B", "(0)", 1546, 1047): {
        0.5: (89.64, 1450.4, 10, 0.88),
        0.1: (47.02, 1548.8, 19, 0.73),
        -0.5: (32.74, 1084.1, 8, 0.33),
        -1: (24.31, 1081.0, 18, 0.61),
        -2: (18.56, 1193.8, 20, 0.52),
        10: (58.79, 981.9, 13, 0.60),
    },
}
LEVELS = np.repeat([400.0, 300.0, 200.0], 2)
LIVES = (800 / LEVELS) ** 10 * np.tile([2, 0.5], 3)  # least squares gives A = 800 and m = 10
HEADER = "R,max stress [MPa],min stress [MPa],cycles,runout\n"
STATIC = "".join(f"static,{s},,1,\nstatic,,{200 - s},1,\n" for s in (790, 800, 810, 800))
SIMPLE = HEADER + STATIC + "".join(f"-1,{s},{-s},{n},no\n" for s, n in zip(LEVELS, LIVES, strict=True))


@pytest.fixture
def public(shared):
    return shared / "public" / "fatigue" / "snl_msu_doe_coupons.csv"


@pytest.fixture
def fit(cli, tmp_path):
    def call(text, *options):
        (tmp_path / "coupons.csv").write_text(text, encoding="utf-8")
        return cli("fit", tmp_path / "coupons.csv", *options)

    return call


def laminates(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)["laminates"]


@pytest.mark.parametrize("key", SEPARATE_FITS)
def test_without_runouts_the_public_coupons_give_the_separate_fits(cli, public, key):
    material, layup, tension, compression = key
    (found,) = laminates(cli("fit", public, "--material", material, "--layup", layup, "--runouts", "omit", "--json"))
    assert {
        c["R"]: (round(c["m"], 2), round(c["A_mean"] / 1e6, 1), c["failures"], round(c["log_life_deviation"], 2))
        for c in found["curves"]
    } == SEPARATE_FITS[key]
    assert [round(found[side]["mean"] / 1e6) for side in ("tension", "compression")] == [tension, compression]


def test_the_public_table_is_grouped_by_material_and_layup_and_its_odd_rows_are_named(cli, public):
    outcome = cli("fit", public, "--json")
    found = laminates(outcome)
    assert len(found) == 8
    cyclic = sum(curve["failures"] + curve["runouts"] for one in found for curve in one["curves"])
    static = sum(one[side]["coupons"] for one in found for side in ("tension", "compression") if one[side])
    assert cyclic + static == 791 - 1
    assert "line 391: left out" in outcome.err and "lines 447, 596" in outcome.err


@pytest.mark.parametrize(("count", "k"), [(5, 4.203), (10, 2.911), (20, 2.396), (50, 2.065)])
def test_the_tolerance_factor_is_the_tabulated_one_sided_95_95_factor(count, k):
    assert tolerance_factor(1 / count, count - 1) == pytest.approx(k, abs=6e-4)
    values = np.linspace(90, 110, count)
    assert fit_strength(values).characteristic == pytest.approx(100 - k * values.std(ddof=1), abs=0.01)


def campaign(random, stop):
    """Twelve coupons of A = 800, m = 10 and a scatter of 0.3, whose tests are stopped at `stop` cycles."""
    peak = np.repeat([450.0, 350.0, 270.0, 200.0], 3)
    cycles = (800 / peak) ** 10 * 10 ** random.normal(0, 0.3, len(peak))
    return peak, np.minimum(cycles, stop), cycles > stop


@pytest.mark.parametrize(("stop", "trials"), [(math.inf, 4000), (1e6, 600)])
def test_the_characteristic_curve_lies_below_the_true_fifth_percentile_in_95_of_100_campaigns(stop, trials):
    random = np.random.default_rng(1)
    ends = np.array([450.0, 200.0])
    fifth = (800 / ends) ** 10 * 10 ** (-1.6449 * 0.3)
    curves = (fit_curve(-1, *campaign(random, stop)).characteristic for _ in range(trials))
    confidence = np.mean([(curve.A / ends) ** curve.m <= fifth for curve in curves], axis=0).min()
    assert confidence == pytest.approx(0.95, abs=3 * math.sqrt(0.95 * 0.05 / trials))


@given(st.integers(0, 10**6))
def test_the_censored_fit_is_the_maximum_of_the_likelihood_written_with_scipy_stats(seed):
    peak, cycles, runout = campaign(np.random.default_rng(seed), 6e5)
    found = fit_curve(-1, peak, cycles, runout)

    def cost(values):
        z = (np.log10(cycles) - values[1] * np.log10(values[0] / peak)) / values[2]
        return -np.where(runout, stats.norm.logsf(z), stats.norm.logpdf(z) - np.log(values[2])).sum()

    best = np.array([found.mean.A, found.mean.m, found.scatter * math.sqrt(1 - 2 / found.failures)])
    assert optimize.approx_fprime(np.ones(3), lambda scale: cost(best * scale), 1e-8) == pytest.approx(0, abs=1e-3)


def test_censoring_removes_the_bias_of_leaving_runouts_out():
    random = np.random.default_rng(2)
    peak = random.uniform(150, 400, 4000)
    cycles = (800 / peak) ** 10 * 10 ** random.normal(0, 0.5, len(peak))
    runout = cycles > 1e6
    censored = fit_curve(-1, peak, np.minimum(cycles, 1e6), runout)
    assert (censored.mean.A, censored.mean.m, censored.scatter) == pytest.approx((800, 10, 0.5), rel=0.025)
    assert fit_curve(-1, peak[~runout], cycles[~runout], runout[~runout]).mean.m < 9


@given(st.lists(st.tuples(st.sampled_from([100, 200, 400]), st.integers(0, 7), st.booleans()), max_size=8, min_size=1))
def test_any_coupons_give_a_curve_or_a_reason(rows):
    peak, power, runout = np.array(rows, float).T
    try:
        found = fit_curve(0.1, peak, 10**power, runout > 0)
    except InputError as error:
        assert str(error)
    else:
        assert 0 < found.characteristic.A <= found.mean.A < math.inf


@pytest.mark.parametrize(
    ("header", "row", "R"),
    [
        ("R;Max. stress (N/mm2);Cycles", "0.1;{s};{n}", 0.1),
        ("max_stress_MPa,min_stress_MPa,N", "{s},{tenth},{n}", 0.1),
        ("max stress [MPa],min stress [MPa],cycles to failure", "-{tenth},-{s},{n}", 10),
        ("R-ratio,peak stress [MPa],cycles", "10,{s},{n}", 10),
        ("R,stress amplitude [MPa],cycles", "-2,{three_quarters},{n}", -2),
        ("R,max stress,cycles", "-1,{s}e6,{n}", -1),
    ],
)
def test_simple_tables_in_several_forms(fit, header, row, R):
    rows = [
        row.format(s=s, n=n, tenth=s / 10 + 0.1, three_quarters=0.75 * s) for s, n in zip(LEVELS, LIVES, strict=True)
    ]
    ((curve,),) = (one["curves"] for one in laminates(fit("\n".join([header, *rows]), "--json")))
    assert (curve["R"], curve["A_mean"], curve["m"]) == pytest.approx((R, 800e6, 10))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SIMPLE.replace(" [MPa]", ""), "End its name with the unit"),
        (SIMPLE.replace("[MPa]", "[kN]"), "End its name with the unit"),
        (SIMPLE.replace("cycles", "life"), "lacks the column 'cycles'"),
        (SIMPLE.replace("stress", "load"), "no column gives the stress"),
        (SIMPLE + "-1,100,-100,1e7,maybe\n", "line 16, column 'runout'"),
        (SIMPLE + "-1,100,-100,>1e7,\n", "line 16, column 'cycles'"),
        (SIMPLE + "-1,100,-100,0,\n", "line 16: the load or the life is 0"),
        (SIMPLE + "10,300,,1000,\n", "line 16: at R = 10 the peak of a cycle is its minimum"),
        (SIMPLE + "static,,600,1,\n", "negative value"),
        (SIMPLE + "static,600,,1000,\n", "one cycle"),
        (SIMPLE + "1,300,300,1000,\n", "no amplitude"),
        (HEADER + "-1,100,-100,1000,\n" * 4, "one level"),
        (HEADER + "-1,100,-100,10,\n-1,200,-200,100,\n-1,300,-300,1000,\n", "life does not fall"),
    ],
)
def test_bad_tables_name_the_file_and_the_cause(fit, text, words):
    outcome = fit(text)
    assert outcome.status == 2 and words in outcome.err and "coupons.csv" in outcome.err


def pasted(printed, name):
    """The printed block, with what its comments ask for."""
    block = printed[printed.index("materials:") :].replace(f"  {name}:", "  ply:")
    elastic = "E1: 40 GPa\n    E2: 10 GPa\n    G12: 4 GPa\n    nu12: 0\n    density: 1900"
    block = block.replace("# Add the elastic constants and the density.", elastic)
    return block.replace("# Add the safety factors: `gl` or `factors`.", "factors: {mean: 1, amplitude: 1}")


@pytest.mark.parametrize(
    ("mode", "load", "angle", "values"),
    [("fibre", "Fz", 0, "characteristic"), ("transverse", "Fz", 90, "mean"), ("shear", "Mz", 0, "mean")],
)
def test_the_block_pastes_into_a_job_and_gives_the_fitted_life(fit, tmp_path, mode, load, angle, values):
    (curve,) = laminates(fit(SIMPLE, "--json"))[0]["curves"]
    block = pasted(fit(SIMPLE, "--mode", mode, "--values", values).out, "laminate")
    expected = (curve[f"A_{values}"] / 150e6) ** 10
    assert cycles_survived(write_job(tmp_path, block, 150, 0, load, angle)) == (pytest.approx(expected, rel=5e-3), mode)


@pytest.mark.parametrize(("quantity", "level"), [("stress", 100e6), ("strain", 100e6 / 40e9)])
def test_a_public_block_pastes_into_a_job(cli, public, tmp_path, quantity, level):
    options = ("fit", public, "--material", "QQ1", "--layup", "(0)", "--quantity", quantity)
    curve = next(curve for curve in laminates(cli(*options, "--json"))[0]["curves"] if curve["R"] == -1)
    job = write_job(tmp_path, pasted(cli(*options).out, '"MD-QQ1-EP2-S [(±45)/(0)2]S"'), 100, 0)
    assert cycles_survived(job)[0] == pytest.approx((curve["A_characteristic"] / level) ** curve["m"], rel=5e-3)


def test_the_plot_keeps_a_name_with_markup_as_text(fit, tmp_path):
    named = "material," + SIMPLE.replace("\n", "\n$\\bad{ <b>$,").rpartition("\n")[0]
    assert fit(named, "--plot", tmp_path / "plot.svg").status == 0
    drawn = (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert "R = -1, m = 10" in drawn and "<b>" not in drawn
    assert fit(named, "--plot", tmp_path / "plot.txt").status == 2
