"""The search along the span, on damage that is known everywhere."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue.analysis.stations_probe import load_decay, representative_files
from bladefatigue.analysis.stations_search import Search, first_spans

LENGTH, GLASS = 60.0, ("glass", "fibre")


def searched(exact, rough, steps=(), loaded=np.inf):
    def model(function):
        return lambda spans: [one if isinstance(one := function(span), str) else {GLASS: one} for span in spans]

    search = Search(model(rough), model(exact), steps, LENGTH, loaded)
    search.run(first_spans(0, LENGTH, steps, (), LENGTH), lambda span: False)
    return search


@settings(max_examples=40)
@given(seed=st.integers(0, 10**6))
def test_the_worst_span_is_found_though_the_rough_model_is_wrong(seed):
    random = np.random.default_rng(seed)
    steps = np.sort(random.uniform(1, 59, 12)).round(2)
    steps = np.unique([*steps, steps[3] + 0.03])  # a stretch of 3 cm
    levels, phases = random.normal(0, 1, len(steps) + 1), random.uniform(0, 7, 2)

    def exact(span):
        return np.exp(levels[np.searchsorted(steps, span)] + 2 * np.sin(span / 4 + phases[0]))

    search = searched(exact, lambda span: 3 * exact(span) * np.exp(0.3 * np.sin(span / 5 + phases[1])), tuple(steps))
    assert max(map(exact, search.stations())) > 0.95 * exact(np.arange(0.005, LENGTH, 0.01)).max()
    assert len(search.stations()) <= 19
    assert len(search.solved) <= 36


def test_a_refused_stretch_is_bounded_and_the_rest_is_assessed():
    def rough(span):
        return np.exp(-((span - 30) ** 2) / 50)

    search = searched(lambda span: "too thick" if 27 < span < 33.5 else rough(span), rough, loaded=50)
    refused, unloaded = search.gaps()
    assert (refused.first, refused.last, refused.reason) == (
        pytest.approx(27, abs=0.3),
        pytest.approx(33.5, abs=0.3),
        "too thick",
    )
    assert refused.estimate[GLASS] >= 1 > search.worst(GLASS) > 0.9 * rough(27)
    assert (unloaded.first, unloaded.last, unloaded.reason) == (50, 60, "")
    assert max(search.stations()) <= 50


def test_a_few_files_stand_for_all_and_a_rare_one_is_among_them():
    random = np.random.default_rng(0)
    damage = (random.lognormal(0, 0.15, (1000, 3)) @ random.dirichlet([1, 1, 1], 60).T) ** 12
    damage[777, :5] = damage.sum(axis=0)[:5]
    files, factors = representative_files(damage / damage.sum(axis=0), kept=[3])
    assert factors[files.index(3)] >= 1
    assert factors @ damage[files] == pytest.approx(damage.sum(axis=0), rel=0.02)
    assert 777 in files
    assert len(files) < 20


def test_loads_beyond_the_last_output_are_those_of_a_triangular_load():
    outboard = [np.linspace(span, 60, 2001) for span in (40, 55)]
    shear, moment = ([np.trapezoid(z * (z - z[0]) ** power, z) for z in outboard] for power in (0, 1))
    assert load_decay(55, 40, 60)[[0, 4]] == pytest.approx([shear[1] / shear[0], moment[1] / moment[0]], rel=1e-5)
