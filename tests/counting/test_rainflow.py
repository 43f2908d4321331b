import itertools

import fatpack
import numpy as np
import pytest
import rainflow as rainflow_package
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue import InputError, rainflow, read_loads
from bladefatigue.counting import Counting
from bladefatigue.counting.fast import BLOCK
from tests.counting.signals import SHAPES, lengths_around, listed, signals, small_whole_numbers, tally

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
RESIDUES = ("half", "repeat")
COUNTERS = {
    "fast": rainflow,
    "plain": lambda signal, residue: rainflow(signal, residue, indices=True),
    "fatpack": lambda signal, residue: Counting("fatpack", residue).cycles(signal),
}
every_counter = pytest.mark.parametrize("count", COUNTERS.values(), ids=COUNTERS)


def ours(signal, residue="half"):
    cycles = rainflow(signal, residue)
    return tally(cycles.range, cycles.mean, cycles.count)


def by_rainflow_package(signal):
    """The package's three-point method of ASTM E1049."""
    rows = [row[:3] for row in rainflow_package.extract_cycles(signal)]
    return tally(*np.reshape(rows, (-1, 3)).T)


def reversals(signal):
    return np.array([value for _, value in rainflow_package.reversals(signal)])


def by_fatpack(signal, residue):
    """fatpack's counter on the rainflow package's turning points, which are not rounded.

    fatpack 0.7.8's own `concatenate_reversals` can drop a true turning point at the join, so it is not used.
    """
    pairs, left = fatpack.find_rainflow_cycles(reversals(signal))
    if residue == "repeat":
        rest, weight = fatpack.find_rainflow_cycles(reversals([*left, *left]))[0], 1.0
    else:
        rest, weight = np.column_stack([left[:-1], left[1:]]), 0.5
    both = np.vstack([pairs.reshape(-1, 2), rest])
    return tally(np.ptp(both, axis=1), both.mean(axis=1), [1.0] * len(pairs) + [weight] * len(rest))


@every_counter
def test_astm_e1049_example(count):
    table = [(3, -0.5, 0.5), (4, -1, 0.5), (4, 1, 1), (8, 1, 0.5), (9, 0.5, 0.5), (8, 0, 0.5), (6, 1, 0.5)]
    assert listed(count(ASTM, "half")) == sorted(table)
    assert listed(count(ASTM, "repeat")) == [(3, -0.5, 1), (4, 1, 1), (7, 0.5, 1), (9, 0.5, 1)]


@every_counter
@pytest.mark.parametrize("residue", RESIDUES)
def test_none_one_and_two_samples(count, residue):
    for nothing in ([], [7], [7, 7], [7] * 100):
        assert len(count(nothing, residue)) == 0
    for once in ([1, 4], [4, 1], [1, 1, 2, 2, 4, 4]):
        assert listed(count(once, residue)) == [(3, 2.5, 0.5 if residue == "half" else 1)]


@every_counter
@pytest.mark.parametrize("scale", [2.0**-1060, 2.0**-600, 2.0**600, 2.0**1020])
def test_extreme_magnitudes_scale_exactly(count, scale):
    expected = [(size * scale, mean * scale, n) for size, mean, n in listed(rainflow(ASTM))]
    assert listed(count(np.array(ASTM) * scale, "half")) == expected


@pytest.mark.parametrize("name", ["nrel5mw/dlc12_wsp13_s1", "nrel5mw/dlc64_wsp25_s1", "fullrate/dlc12_wsp13_s3"])
def test_sample_loads_equal_both_other_counters(repository, name):
    series = read_loads(repository / f"sample_loads/{name}.outb")
    for channel in ("RootMxb1", "RootMyb1", "Spn1FLzb1", "Spn1MLyb1"):
        signal = series[channel]
        assert ours(signal) == by_rainflow_package(signal.tolist())
        for residue in RESIDUES:
            assert ours(signal, residue) == by_fatpack(signal.tolist(), residue)


@settings(max_examples=300)
@given(st.one_of(small_whole_numbers, signals(lengths_around(BLOCK))))
def test_generated_signals_equal_both_other_counters(signal):
    assert ours(signal) == by_rainflow_package(signal.tolist())
    if len(set(signal)) > 1:
        assert ours(signal) == by_fatpack(signal.tolist(), "half")


@settings(max_examples=300)
@given(st.one_of(small_whole_numbers, signals(lengths_around(BLOCK, 2 * BLOCK))), st.sampled_from(RESIDUES))
def test_fast_equals_plain(signal, residue):
    assert listed(rainflow(signal, residue)) == listed(rainflow(signal, residue, indices=True))


@pytest.mark.parametrize("residue", RESIDUES)
def test_every_short_signal_of_three_levels(residue):
    for signal in itertools.product([0.0, 1.0, 2.0], repeat=7):
        fast, plain, second = (listed(count(signal, residue)) for count in COUNTERS.values())
        assert fast == plain == second, signal


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("residue", RESIDUES)
def test_long_signals_and_the_deepest_stacks(shape, residue):
    signal = SHAPES[shape](np.random.default_rng(1), 10 * BLOCK + 3)
    assert listed(rainflow(signal, residue)) == listed(rainflow(signal, residue, indices=True))


@given(signals(st.integers(2, 300)))
def test_a_repeated_residue_gives_what_one_more_repetition_adds(signal):
    more, fewer = by_rainflow_package(signal.tolist() * 3), by_rainflow_package(signal.tolist() * 2)
    assert ours(signal, "repeat") == more - fewer


@given(signals(st.integers(2, 300)))
def test_invariants(signal):
    assert rainflow(signal).range.max(initial=0) == np.ptp(signal)
    assert ours(np.repeat(signal, 3)) == ours(signal) == ours(signal[::-1])
    assert ours(np.roll(signal, 5), "repeat") == ours(signal, "repeat")


@given(signals(st.integers(0, 300)), st.sampled_from(RESIDUES))
def test_indices_point_at_the_turning_points(signal, residue):
    cycles = rainflow(signal, residue, indices=True)
    assert np.array_equal(np.abs(signal[cycles.start] - signal[cycles.end]), cycles.range)
    assert np.array_equal((signal[cycles.start] + signal[cycles.end]) / 2, cycles.mean)
    assert residue == "repeat" or (cycles.start < cycles.end).all()


def test_a_plateau_turns_at_its_first_sample():
    cycles = rainflow([0, 0, 5, 5, 5, 1, 1], indices=True)
    assert (cycles.start.tolist(), cycles.end.tolist()) == ([0, 2], [2, 5])


@pytest.mark.parametrize(
    ("name", "cycles", "tenth_powers"), [("wisper", 132_711, 1.635476e18), ("wisperx", 12_831, 1.604751e18)]
)
def test_wisper_sums(shared, name, cycles, tenth_powers):
    counted = rainflow(np.loadtxt(shared / f"public/fatigue/{name}.txt"), "repeat")
    assert counted.count.sum() == cycles
    assert counted.count @ counted.range**10 == pytest.approx(tenth_powers, rel=1e-6)


def test_any_real_array_is_taken_and_left_unchanged():
    values = np.random.default_rng(0).integers(0, 200, 999)
    expected = listed(rainflow(values.astype(float)))
    strided = np.column_stack([values, values]).astype(float)[:, 1]
    unaligned = np.frombuffer(b"x" + values.astype(float).tobytes(), offset=1)
    for form in (values.tolist(), values.astype(np.uint8), values.astype(">f4"), strided, unaligned):
        assert listed(rainflow(form)) == expected
    own = values.astype(float)
    rainflow(own)
    assert own.flags.writeable and np.array_equal(own, values)


@every_counter
@pytest.mark.parametrize("value", [np.nan, -np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("index", [0, 13, BLOCK - 1, BLOCK, BLOCK + 20])
def test_a_sample_that_is_not_finite_is_named(count, value, index):
    signal = np.sin(np.arange(BLOCK + 21.0))
    signal[index] = value
    with pytest.raises(InputError, match=f"at index {index}\\."):
        count(signal, "half")


@pytest.mark.parametrize(
    ("signal", "message"),
    [
        (np.ones((4, 2)), "one dimension"),
        (3.0, "one dimension"),
        (["a", "b"], "real numbers"),
        ([1j, 2], "real numbers"),
        ([[1, 2], [3]], "real numbers"),
        ([1, None], "nan at index 1"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "masked"),
    ],
)
def test_what_is_no_signal_is_refused(signal, message):
    with pytest.raises(InputError, match=message):
        rainflow(signal)


def test_settings_are_checked():
    with pytest.raises(InputError, match="Did you mean 'repeat'"):
        rainflow(ASTM, "repeated")
    with pytest.raises(InputError, match="Did you mean 'fatpack'"):
        Counting("fatpak")
    with pytest.raises(InputError, match="Only fatpack"):
        Counting(classes=64)
    with pytest.raises(InputError, match="whole number"):
        Counting("fatpack", classes=1)


def test_classes_give_what_fatpack_gives_by_default(repository):
    for signal in (
        np.array(ASTM, float),
        read_loads(repository / "sample_loads/nrel5mw/dlc12_wsp13_s1.outb")["RootMyb1"],
    ):
        found = Counting("fatpack", "repeat", 64).cycles(signal).range
        assert np.sort(found) == pytest.approx(np.sort(fatpack.find_rainflow_ranges(signal)), rel=1e-9)


@pytest.mark.parametrize("scale", [1.0, 1e-200])
def test_classes_take_signals_that_fatpack_fails_on(scale):
    counting = Counting("fatpack", classes=64)
    assert len(counting.cycles(np.full(9, scale))) == 0
    assert counting.cycles(np.array([0, 0.5, 0.499, 1]) * scale).range.tolist() == [scale]
