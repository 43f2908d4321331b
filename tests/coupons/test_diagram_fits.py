"""`fit --diagram`, from the coupons to a block that gives lives."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue import InputError
from bladefatigue.api.fit import fit
from bladefatigue.common.yamlfile import Place
from bladefatigue.coupons.diagrams import DIAGRAMS
from bladefatigue.fatigue import Boerstra
from bladefatigue.fatigue.diagrams import cycle_of
from bladefatigue.fatigue.fit_boerstra import fit_boerstra
from bladefatigue.job.inputs.materials import resolve_alone

TRUE = Boerstra(600, 450, 260, 1e3, 10, 1.2, 1.6, D=900)
STRENGTHS = 600, 450
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def simulated(ratios, random, each=12, scatter=0.25):
    """R, peak and life of coupons of the true diagram that last 1e3 to 1e7 cycles."""
    R, peaks = np.repeat(ratios, each), np.geomspace(50, 590, 2000)
    chosen = []
    for ratio, wanted in zip(R, random.uniform(3, 7, len(R)), strict=True):
        mean, amplitude = np.multiply.outer(cycle_of(ratio), peaks)
        lives = TRUE.cycles_to_failure(amplitude, mean)
        index = np.argmax(lives < 10**wanted) if lives[-1] < 10**wanted else -1
        chosen.append((peaks[index], lives[index]))
    peak, cycles = np.transpose(chosen)
    return R, peak, cycles * 10 ** random.normal(0, scatter, len(R))


def table(ratios, each=12, strengths=(600, -450), seed=0):
    R, peak, cycles = simulated(ratios, np.random.default_rng(seed), each)
    static = [("static", strength * share, 1) for strength in strengths for share in np.linspace(0.95, 1.05, 6)]
    return pd.DataFrame([*zip(R, peak, cycles, strict=True), *static], columns=["R", "peak stress [MPa]", "cycles"])


def criterion_of(material):
    material["fatigue"]["factors"] = {"mean": 1, "amplitude": 1}
    (check,), _, notes = resolve_alone(material, Place.of_mapping("material"))
    assert not [note for note in notes if note.is_warning]
    return check.criterion


def true_lives(R, peak):
    mean, amplitude = (peak[:, None] * [cycle_of(one) for one in R]).T
    return amplitude, mean, TRUE.cycles_to_failure(amplitude, mean)


def test_boerstras_fit_recovers_a_known_diagram_despite_runouts():
    R, peak, cycles = simulated([0.5, 0.1, -1, -2.5, 10], np.random.default_rng(0), each=200, scatter=0.4)
    found = fit_boerstra(R, peak, np.minimum(cycles, 1e6), cycles > 1e6, STRENGTHS, STRENGTHS)
    amplitude, mean, lives = true_lives(R, peak)
    assert np.abs(np.log10(found.mean.cycles_to_failure(amplitude, mean) / lives)).max() < 0.2
    assert found.scatter == pytest.approx(0.4, rel=0.15)


def test_the_characteristic_diagram_keeps_its_confidence_at_each_ratio_and_lies_below_the_mean_everywhere():
    random, kept = np.random.default_rng(1), []
    means, amplitudes = np.meshgrid(np.linspace(-400, 540, 20), np.geomspace(5, 300, 20))
    for _ in range(30):
        R, peak, cycles = simulated([0.1, -1, 10], random)
        found = fit_boerstra(R, peak, cycles, np.zeros(len(R), bool), STRENGTHS, (550, 410))
        amplitude, mean, lives = true_lives(R, peak)
        below = found.characteristic.cycles_to_failure(amplitude, mean) <= lives * 10 ** (-1.645 * 0.25)
        kept += below.reshape(3, -1).all(axis=1).tolist()
        lower, upper = (one.cycles_to_failure(amplitudes, means) for one in (found.characteristic, found.mean))
        assert (lower < upper).all()
    assert np.mean(kept) >= 0.95


@pytest.mark.parametrize(
    ("ratios", "each", "diagram"),
    [
        ([0.1], 12, "boerstra"),
        ([-1], 12, "boerstra"),
        ([10], 12, "boerstra"),
        ([0.1, -1], 12, "boerstra"),
        ([0.7, 0.5, 0.1, -0.5], 12, "boerstra"),
        (np.linspace(-1, 0.5, 30).round(2), 1, "boerstra"),  # no two coupons share an R
        ([0.1, -1, 10], 12, "piecewise_linear"),
    ],
)
def test_best_copes_with_any_ratios_and_gives_back_the_tested_lives(ratios, each, diagram):
    coupons = table(ratios, each)
    material = fit(coupons, diagram="best", values="mean")["laminate"]
    assert material["fatigue"]["diagram"] == diagram and material["fatigue"]["strength_loss"] == {"tension": 0.25}
    cyclic = coupons[coupons.R != "static"]
    amplitude, mean, lives = true_lives(cyclic.R.to_numpy(float), cyclic["peak stress [MPa]"].to_numpy())
    errors = np.log10(criterion_of(material).cycles_to_failure(amplitude * 1e6, mean * 1e6) / lives)
    assert abs(np.median(errors)) < 0.15


@pytest.mark.parametrize("diagram", DIAGRAMS)
@pytest.mark.parametrize("ratios", [[0.1], [0.1, -1, 10]])
def test_every_diagram_gives_a_block_without_a_compressive_strength_and_says_so(diagram, ratios):
    lives = {}
    for values in ("mean", "characteristic"):
        with pytest.warns(UserWarning, match="Xc is assumed"):
            material = fit(table(ratios, strengths=[600]), diagram=diagram, values=values)["laminate"]
        assert "Xc is assumed" in material["source"]
        material["fatigue"]["factors"] = {"mean": 1, "amplitude": 1}
        (check,), _, _ = resolve_alone(material, Place.of_mapping("material"))
        lives[values] = check.criterion.cycles_to_failure(100e6, 120e6)
    assert 0 < lives["characteristic"] < lives["mean"] < np.inf


def test_without_a_tensile_strength_the_block_asks_for_it(cli, tmp_path):
    table([0.1], strengths=[]).to_csv(tmp_path / "coupons.csv", index=False)
    outcome = cli("fit", tmp_path / "coupons.csv", "--diagram", "best")
    assert outcome.status == 0 and "# Add Xt" in outcome.out and "needs static tests in tension" in outcome.err


@pytest.mark.parametrize(("mode", "keys"), [("transverse", {"Yt", "Yc"}), ("shear", {"S"})])
def test_other_modes(mode, keys):
    material = fit(table([0.1, -1]), diagram="best", mode=mode)["laminate"]
    assert keys <= set(material) and criterion_of(material).unsigned_mean == (mode == "shear")


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([0.1, -1, 10, 0.9]), st.sampled_from([50, 200, 400, 900]), st.integers(0, 8), st.booleans()
        ),
        min_size=1,
        max_size=9,
    ),
    st.sampled_from(DIAGRAMS),
)
def test_any_coupons_give_a_block_or_a_reason(rows, diagram):
    rows = [(R, peak, 10**power, ran_out) for R, peak, power, ran_out in rows]
    rows += [("static", strength, 1, False) for strength in (590, 600, 610)]
    try:
        material = fit(pd.DataFrame(rows, columns=["R", "peak [MPa]", "N", "runout"]), diagram=diagram)
    except InputError as error:
        assert str(error)
    else:
        assert "nan" not in json.dumps(material) and "inf" not in json.dumps(material)


@pytest.mark.parametrize(("sheet", "least"), [("biax", 4), ("multidirectional", 15), ("uni", 15)])
def test_the_snl_sheets_are_read_as_they_are_saved(cli, shared, sheet, least):
    outcome = cli(
        "fit", shared / f"public/fatigue/snl_sheets/{sheet}.tsv", "--diagram", "best", "--values", "mean", "--json"
    )
    assert outcome.status == 0, outcome.err
    materials = [next(iter(yaml.safe_load(one["block"]).values())) for one in json.loads(outcome.out)["laminates"]]
    whole = [one for one in materials if "fatigue" in one and "Xt" in one]
    for material in whole:
        material["fatigue"]["factors"] = {"mean": 1, "amplitude": 1}
        assert resolve_alone(material, Place.of_mapping("material"))[0]
    assert len(whole) >= least


def test_a_sheet_gives_the_curves_of_the_tidied_table(cli, shared):
    found = []
    for name in ("snl_sheets/multidirectional.tsv", "snl_msu_doe_coupons.csv"):
        outcome = cli("fit", shared / "public/fatigue" / name, "--material", "MD-QQ1-EP2-S", "--json")
        found.append(json.loads(outcome.out)["laminates"])
    assert len(found[0]) == 2 and found[0] == found[1]
