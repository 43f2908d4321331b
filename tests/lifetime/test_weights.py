import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bladefatigue.common.errors import InputError
from bladefatigue.lifetime import (
    Histogram,
    LoadCase,
    Service,
    Simulation,
    Weibull,
    bin_shares,
    file_weights,
    miner_sum,
    seed_scatter,
    sort_into_bins,
    time_notes,
    uncovered,
)

LIFE = 20 * 365 * 86400
CLASS_I = Service(LIFE, Weibull(10.0))


def rayleigh(low, high, mean=10.0):
    return math.exp(-math.pi / 4 * (low / mean) ** 2) - math.exp(-math.pi / 4 * (high / mean) ** 2)


def binned(winds, yaws=None, first=0, name="dlc", kind="production", **settings):
    yaws = yaws or [None] * len(winds)
    runs = [Simulation(first + n, f"file{n}", *each) for n, each in enumerate(zip(winds, yaws, strict=True))]
    return sort_into_bins(LoadCase(name, kind, **settings), runs)


def test_class_i_bins_have_the_rayleigh_probabilities_and_are_not_rescaled():
    bins, notes = binned(range(3, 26, 2))
    expected = [
        0.08716,
        0.1282,
        0.14879,
        0.14898,
        0.13322,
        0.10821,
        0.08061,
        0.05541,
        0.03528,
        0.02087,
        0.01149,
        0.0059,
    ]
    assert bin_shares(bins, CLASS_I) == pytest.approx(expected, abs=6e-6)
    assert uncovered(bins, CLASS_I) == pytest.approx(1 - 0.96413, abs=1e-5)
    assert not notes
    cut, _ = binned(range(3, 26, 2), bin_limits=(3, 25))
    assert bin_shares(cut, CLASS_I).sum() == pytest.approx(0.92437, abs=1e-5)


@given(st.floats(4, 14), st.floats(1.2, 4))
def test_weibull_has_the_stated_mean_and_equals_scipy(mean, shape):
    distribution = stats.weibull_min(shape, scale=mean / stats.weibull_min(shape).mean())
    share = Weibull(mean, shape).share_between(np.array([5.0]), np.array([9.0]))
    assert share[0] == pytest.approx(distribution.cdf(9) - distribution.cdf(5), abs=1e-12)


@pytest.mark.parametrize(
    ("winds", "limits"),
    [([8], [7, 9]), ([0.5], [0, 1.5]), ([4, 6, 7], [3, 5, 6.5, 7.5]), ([1, 9], [0, 5, 13])],
)
def test_bins_reach_halfway(winds, limits):
    bins, _ = binned(winds)
    assert [one.low for one in bins] + [bins[-1].high] == limits


def test_files_of_a_bin_share_its_time_by_their_durations():
    bins, _ = binned([8, 8, 10], share=0.6)
    weights = file_weights(bins, np.array([600.0, 200.0, 300.0]), CLASS_I)
    assert weights == pytest.approx(0.6 * LIFE * np.array([rayleigh(7, 9) / 800] * 2 + [rayleigh(9, 11) / 300]))


def test_yaw_shares_divide_each_bin_and_350_is_minus_10():
    bins, _ = binned([8, 8, 8], [350, 0, 0], yaw_shares={-10: 0.25, 0: 0.75})
    weights = file_weights(bins, np.full(3, 600.0), CLASS_I)
    assert weights == pytest.approx(LIFE * rayleigh(7, 9) / 600 * np.array([0.25, 0.375, 0.375]))


def test_availability_idles_outside_the_operating_range():
    production, _ = binned([5, 15], bin_limits=(3, 25))
    parked, _ = binned([2, 20, 32], first=2, name="idle", kind="parked", bin_limits=(0, 4, 26, 40))
    service = Service(LIFE, Weibull(10.0), 0.9)
    expected = [
        0.9 * rayleigh(3, 10),
        0.9 * rayleigh(10, 25),
        rayleigh(0, 3) + 0.1 * rayleigh(3, 4),
        0.1 * rayleigh(4, 25) + rayleigh(25, 26),
        rayleigh(26, 40),
    ]
    assert bin_shares(production + parked, service) == pytest.approx(expected)
    assert uncovered(production + parked, service) == pytest.approx(rayleigh(40, 1000))


def test_an_event_counts_by_occurrence_whatever_its_duration():
    bins, _ = binned([3, 3, 25], kind="event", count_per_year={3: 1000, 25: 50})
    assert file_weights(bins, np.array([60.0, 90.0, 30.0]), CLASS_I) == pytest.approx([10_000, 10_000, 1000])


def test_a_histogram_is_spread_evenly_within_its_own_bins():
    bins, _ = binned([4, 8])
    service = Service(LIFE, Histogram((0, 4, 8, 16), (0.2, 0.4, 0.4)))
    assert bin_shares(bins, service) == pytest.approx([0.1 + 0.2, 0.2 + 0.1])


def test_a_gap_is_named():
    _, notes = binned([3, 5, 9, 11, 13])
    assert [(note.kind, note.topic) for note in notes] == [("doubt", "missing_runs")]
    assert "between 5 and 9 m/s" in notes[0].text


@pytest.mark.parametrize(
    ("winds", "yaws", "settings", "message"),
    [
        ([3, 7], None, {"bin_limits": (2, 4, 6, 8)}, "from 4 to 6 m/s has no file"),
        ([3, 27], None, {"bin_limits": (2, 26)}, "27 m/s lie outside"),
        ([3, None], None, {}, "wind speed of file1"),
        ([3, 3, 5], [0, 10, 0], {"yaw_shares": {0: 0.5, 10: 0.5}}, "no file with a yaw error of 10"),
        ([3], [20], {"yaw_shares": {0: 1}}, "yaw error of 20"),
        ([3], None, {"kind": "event", "count_per_year": {3: 1, 25: 1}}, "25 m/s, which has no file"),
    ],
)
def test_time_without_a_file_is_an_error(winds, yaws, settings, message):
    with pytest.raises(InputError, match=message):
        binned(winds, yaws, **settings)


def test_time_counted_twice_is_named_and_hides_no_uncovered_time():
    bins = binned([8])[0] + binned([8], first=1, name="idle", kind="parked")[0]
    assert any("200 %" in note.text and note.kind == "warning" for note in time_notes(bins, CLASS_I))
    assert uncovered(bins, CLASS_I) == pytest.approx(1 - rayleigh(7, 9))


@given(st.lists(st.tuples(st.integers(1, 40), st.floats(1, 1000)), min_size=1, max_size=30))
def test_weighted_time_and_uncovered_time_make_the_design_life(files):
    winds, durations = zip(*files, strict=True)
    bins, _ = binned(winds)
    time = file_weights(bins, np.array(durations), CLASS_I) @ durations
    assert time / LIFE + uncovered(bins, CLASS_I) == pytest.approx(1)


def test_miner_sum_keeps_a_static_failure_unless_it_never_occurs():
    damage = np.array([[1.0, np.inf, 2.0], [np.inf, 1.0, 3.0]])
    assert miner_sum(np.array([2.0, 0.0]), damage).tolist() == [2.0, np.inf, 4.0]


def test_one_bin_scatters_as_the_t_interval_of_a_mean():
    damage = np.array([1.0, 1.2, 0.9, 1.1, 0.7, 1.3])
    scatter = seed_scatter(binned([8] * 6)[0], damage, np.full(6, 600.0))
    _, high = stats.t.interval(0.95, 5, damage.mean(), stats.sem(damage))
    assert math.log(scatter.factor) == pytest.approx(high / damage.mean() - 1)
    assert scatter.share == pytest.approx(1)


def test_the_interval_covers_the_true_damage_about_95_times_in_100():
    random = np.random.default_rng(1)
    bins, _ = binned(np.repeat([6, 10, 14, 18], 6).tolist())
    means = np.repeat([1.0, 4.0, 3.0, 2.0], 6)
    hits = 0
    for _ in range(1000):
        damage = means * random.lognormal(-0.125, 0.5, 24)
        factor = seed_scatter(bins, damage, np.full(24, 600.0)).factor
        hits += damage.sum() / factor <= means.sum() <= damage.sum() * factor
    assert 920 <= hits <= 975


def test_single_seeds_have_no_interval():
    assert math.isnan(seed_scatter(binned([4, 6])[0], np.ones(2), np.ones(2)).factor)
