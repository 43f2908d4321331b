"""The fast kernel against the plain statement of the method."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import rainflow as rainflow_package
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue import InputError, read_loads
from bladefatigue.fatigue import (
    Boerstra,
    Counting,
    Criterion,
    Curve,
    LinearGoodman,
    PiecewiseLinear,
    PlainCurve,
    ShiftedGoodman,
    plain_damage,
    point_damage,
)
from bladefatigue.fatigue.kernel import record
from bladefatigue.fatigue.kernel.groups import GROUP
from bladefatigue.fatigue.kernel.histories import CHUNK, STRETCH
from tests.counting.signals import SHAPES, lengths_around, signals, small_whole_numbers
from tests.fatigue.criteria import CRITERIA, FACTORS, NO_FACTORS

GOODMAN = CRITERIA["shifted Goodman"]
AXIAL = np.eye(6)[2:3]
every_criterion = pytest.mark.parametrize("criterion", CRITERIA.values(), ids=CRITERIA)
criteria = st.sampled_from(list(CRITERIA.values()))
countings = st.sampled_from([Counting(), Counting(residue="repeat")])
seeds = st.integers(0, 2**32)


def assert_equals_plain(unit_stress, loads, criterion, counting=None):
    arguments = unit_stress, loads, criterion, counting or Counting()
    (damage, exposure), (expected_damage, expected_exposure) = point_damage(*arguments), plain_damage(*arguments)
    tolerance = 2e-4 if isinstance(criterion.diagram, PiecewiseLinear | Boerstra) else 1e-9
    assert not np.isnan(damage).any()
    np.testing.assert_allclose(damage, expected_damage, rtol=tolerance, atol=1e-290)
    np.testing.assert_allclose(exposure, expected_exposure, rtol=1e-12, atol=1e-300)
    return damage


def axial(signal):
    loads = np.zeros((6, len(signal)))
    loads[2] = signal
    return loads


def ring(points, random):
    """Unit stresses (MPa per kN and kN·m) round a section, none of them zero."""
    angle = random.uniform(0, 2 * np.pi, points)
    unit_stress = random.normal(0, 1e-4, (points, 6))
    unit_stress[:, 2:5] += np.column_stack([np.full(points, 4e-3), 1e-2 * np.sin(angle), -7e-3 * np.cos(angle)])
    return unit_stress


def sample_loads(repository, name):
    series = read_loads(repository / f"sample_loads/{name}.outb")
    return np.array([series[f"Spn1{kind}L{axis}b1"] for kind in "FM" for axis in "xyz"])


@pytest.fixture(scope="module", params=["nrel5mw/dlc12_wsp13_s1", "nrel5mw/dlc64_wsp25_s1", "fullrate/dlc12_wsp13_s3"])
def real_loads(request, repository):
    return sample_loads(repository, request.param)


@every_criterion
def test_sample_loads(real_loads, criterion):
    damage = assert_equals_plain(ring(12, np.random.default_rng(0)), real_loads, criterion)
    assert ((damage > 0) & (damage < np.inf)).all()


def test_against_a_sum_that_shares_no_code(real_loads):
    unit_stress = ring(3, np.random.default_rng(1))
    expected = [
        sum(
            count * (1.2 * size / 2 / min(793.05 - 1.5 * mean, 542.49 + 1.5 * mean)) ** 10
            for size, mean, count, _, _ in rainflow_package.extract_cycles(stress.tolist())
        )
        for stress in unit_stress @ real_loads
    ]
    for counter in ("numba", "fatpack"):
        damage, _ = point_damage(unit_stress, real_loads, GOODMAN, Counting(counter))
        np.testing.assert_allclose(damage, expected, rtol=1e-9)


@settings(max_examples=300)
@given(st.one_of(small_whole_numbers, signals(lengths_around(CHUNK, 2 * CHUNK))), criteria, countings)
def test_generated_signals(signal, criterion, counting):
    scale = 100 / max(1, np.abs(signal).max(initial=0))
    assert_equals_plain(AXIAL * scale * np.array([[1], [-1], [0], [0.01]]), axial(signal), criterion, counting)


@given(signals(lengths_around(STRETCH, 2 * STRETCH)), countings)
def test_records_that_end_near_a_stretch(signal, counting):
    scale = 100 / max(1, np.abs(signal).max(initial=0))
    assert_equals_plain(AXIAL * scale * np.array([[1], [-1]]), axial(signal), CRITERIA["plain curve"], counting)


@given(seeds, lengths_around(CHUNK, 1500), st.integers(0, 2 * GROUP + 2), criteria, countings)
def test_generated_mixes(seed, samples, points, criterion, counting):
    random = np.random.default_rng(seed)
    loads = np.array([SHAPES[shape](random, samples) for shape in random.choice(list(SHAPES), 6)])
    loads *= 5000 / np.abs(loads).max(axis=1, keepdims=True, initial=1)
    assert_equals_plain(ring(points, random), loads, criterion, counting)


@every_criterion
@pytest.mark.parametrize("other_load", [0, 1, 5])
def test_three_loads_give_the_same_bits_alone_and_beside_a_point_with_more(real_loads, criterion, other_load):
    unit_stress = ring(9, np.random.default_rng(2)) * [0, 0, 1, 1, 1, 0]
    alone = assert_equals_plain(unit_stress[1:], real_loads, criterion)
    unit_stress[0, other_load] = 1e-2
    assert assert_equals_plain(unit_stress, real_loads, criterion)[1:].tolist() == alone.tolist()


@pytest.mark.parametrize("shape", ["ring-down", "build-up", "hourglass", "diamond", "constant amplitude"])
@pytest.mark.parametrize("residue", ["half", "repeat"])
def test_the_deepest_stacks_beside_ordinary_points(shape, residue):
    random, samples = np.random.default_rng(0), 2 * STRETCH + 77
    loads = axial(SHAPES[shape](random, samples) / samples * 100)
    loads[3] = random.normal(0, 20, samples)
    assert_equals_plain(np.eye(6)[[2, 3, 2, 0]], loads, CRITERIA["knee"], Counting(residue=residue))


@given(seeds, st.integers(1, 20), st.floats(0.01, 3), countings)
def test_generated_piecewise_diagrams(seed, curves, level, counting):
    random = np.random.default_rng(seed)
    ratios = np.tan(np.sort(random.choice(np.linspace(0.8, 3.9, 40), curves, replace=False)))
    slopes = np.exp(random.uniform(np.log(2), np.log(90), curves))
    diagram = PiecewiseLinear(500, 400, tuple(map(Curve, ratios, random.uniform(200, 1500, curves), slopes)))
    loads = axial(random.normal(0, 1, 400) * random.uniform(0, 1, 400) ** 3)
    loads[0] = 1
    unit_stress = 30 * level * AXIAL + np.linspace(-250, 300, 12)[:, None] * np.eye(6)[0]
    assert_equals_plain(unit_stress, loads, Criterion(diagram, FACTORS), counting)


@pytest.mark.parametrize("sectors", [7, 8, 9, 15, 16, 17, 32, 33])
def test_every_sector_is_found_where_the_table_just_fills_its_vectors(sectors):
    angles = np.linspace(0, np.pi, sectors + 1)[1:-1] + 0.01  # of the rays, from the tension axis
    ratios = (1 - np.tan(angles)) / (1 + np.tan(angles))
    curves = [Curve(R, 400 + 5 * number, 8 + number % 3) for number, R in enumerate(ratios)]
    diagram = PiecewiseLinear(500, 400, tuple(curves))
    assert len(diagram.rays.mean) == sectors + 1
    loads = axial(np.tile([1.0, -1.0], 30))
    loads[0] = 1
    at = np.linspace(0.01, np.pi - 0.01, 4 * sectors)[:, None]  # one point's cycles lie on each of these rays
    unit_stress = 100 * (np.sin(at) * AXIAL + np.cos(at) * np.eye(6)[0])
    assert (assert_equals_plain(unit_stress, loads, Criterion(diagram, NO_FACTORS)) > 0).all()


@given(st.floats(0.05, 120), st.floats(-12, 0.5))
def test_any_positive_m(m, log_level):
    loads = axial(np.random.default_rng(0).normal(0, 10**log_level / 8, 200))
    assert_equals_plain(AXIAL, loads, Criterion(ShiftedGoodman(1, 1.2, m), NO_FACTORS))


@every_criterion
@pytest.mark.parametrize("load_scale", [1e-250, 1e250])
def test_extreme_units_cancel(criterion, load_scale):
    random = np.random.default_rng(0)
    unit_stress, loads = ring(5, random), random.normal(0, 300, (6, 200)).cumsum(axis=1) / 3
    expected, _ = point_damage(unit_stress, loads, criterion)
    damage = assert_equals_plain(unit_stress / load_scale, loads * load_scale, criterion)
    np.testing.assert_allclose(damage, expected, rtol=1e-9)


@every_criterion
@pytest.mark.parametrize("level", [1e-290, 1e-200, 1e-20, 1e20, 1e200])
def test_extreme_stresses(criterion, level):
    assert_equals_plain(AXIAL, axial(np.tile([level, -level, level / 2, -level / 2], 20)), criterion)


@pytest.mark.parametrize(
    "criterion", [CRITERIA["shifted Goodman"], CRITERIA["piecewise"]], ids=["Goodman", "piecewise"]
)
def test_a_point_does_not_depend_on_the_others(real_loads, criterion):
    random = np.random.default_rng(2)
    unit_stress = ring(600, random)
    unit_stress[::50] = 0
    whole = np.array(point_damage(unit_stress, real_loads, criterion))
    for part in np.split(random.permutation(600), [1, 2, 9, 60, 300]):
        assert np.array_equal(point_damage(unit_stress[part], real_loads, criterion), whole[:, part])


@given(seeds, st.sampled_from([0, 1e-16, 1e-15, 1e-13, 1e-8]), st.sampled_from([1, 1e-318]))
def test_a_point_does_not_depend_on_the_others_where_rounding_makes_the_turns(seed, ripple, scale):
    random = np.random.default_rng(seed)
    loads = random.uniform(1, 2, (6, 1)) * (1 + ripple * np.sin(np.arange(900) * random.uniform(0, 0.2, (6, 1))))
    unit_stress = scale * random.normal(0, 1, 6) * (1 + 1e-3 * random.normal(0, 1, (8, 1)))
    criterion = Criterion(ShiftedGoodman(100 * scale, 100 * scale, 1), NO_FACTORS)
    alone = np.hstack([point_damage(unit[None], loads, criterion) for unit in unit_stress])
    with_strangers = np.vstack([unit_stress, scale * random.normal(0, 1, (8, 6))])
    assert np.array_equal(np.array(point_damage(with_strangers, loads, criterion))[:, :8], alone)


def test_threads_run_at_once_and_do_not_disturb_each_other(real_loads):
    assert record._count_record.targetoptions["nogil"]
    parts = [ring(100, np.random.default_rng(seed)) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda part: point_damage(part, real_loads, GOODMAN), parts))
    assert np.array_equal(together, [point_damage(part, real_loads, GOODMAN) for part in parts])


@pytest.mark.parametrize("name", ["shifted Goodman", "odd m", "fractional m", "linear Goodman", "knee", "piecewise"])
@pytest.mark.parametrize("counter", ["numba", "fatpack"])
def test_a_mean_at_the_strength_is_a_static_failure(name, counter):
    criterion = CRITERIA[name]
    strengths = np.array([criterion.diagram.tension, -criterion.diagram.compression])
    levels = np.outer([0.9, 1.0001, 3], strengths / 1.5).reshape(-1, 1)
    signal = np.concatenate([np.zeros(500), [1, 1 - 1e-6, 1], np.zeros(500)])
    damage, exposure = point_damage(levels * AXIAL, axial(signal), criterion, Counting(counter))
    assert np.isinf(damage).tolist() == [False, False, True, True, True, True]
    assert exposure == pytest.approx([0.9, 0.9, 1.0001, 1.0001, 3, 3])


@pytest.mark.parametrize(
    "diagram",
    [
        ShiftedGoodman(800, 500, 10),
        ShiftedGoodman(500, 800, 7),
        LinearGoodman(800, 500, Curve(-1, 600, 8)),
        PlainCurve(100, 2e6, 3),
        PlainCurve(100, 2e6, 3, tension=800, compression=500),
    ],
    ids=repr,
)
@pytest.mark.parametrize("unsigned_mean", [False, True])
@pytest.mark.parametrize("residual", [0.0, 120.0, -700.0])
def test_whole_slopes_at_every_mean_up_to_the_strengths_and_beyond(diagram, unsigned_mean, residual):
    criterion = Criterion(diagram, FACTORS, unsigned_mean=unsigned_mean, residual=residual)
    shares = [0.0, 0.5, *(1 - 10.0 ** -np.arange(1, 5.5, 0.5)), 1.001, 2.0]
    means = np.outer([800, -800, 500, -500], shares).ravel() / FACTORS.mean - residual
    loads = np.zeros((6, 300))
    loads[2], loads[3] = 1.0, np.random.default_rng(0).uniform(-1e-3, 1e-3, 300)
    unit_stress = np.zeros((len(means), 6))
    unit_stress[:, 2], unit_stress[:, 3] = means, 1.0
    damage = assert_equals_plain(unit_stress, loads, criterion)
    assert np.isinf(damage).any() == (diagram.tension is not None)


@every_criterion
def test_a_steady_load_has_no_cycles_and_its_exposure_tells(criterion):
    damage, exposure = point_damage(AXIAL, axial(np.full(100, 1e4)), criterion)
    assert damage[0] == (np.inf if criterion.strength_loss else 0)  # by that rule a peak at the strength breaks the ply
    assert exposure[0] > 1 if criterion.diagram.tension else np.isnan(exposure[0])


def test_any_layout_is_taken_and_left_unchanged(real_loads):
    unit_stress = ring(10, np.random.default_rng(0))
    expected = point_damage(unit_stress, real_loads, GOODMAN)
    frozen = real_loads.copy()
    frozen.flags.writeable = False
    for loads in (frozen, np.asfortranarray(real_loads), np.repeat(real_loads, 2, axis=1)[:, ::2]):
        assert np.array_equal(point_damage(np.asfortranarray(unit_stress), loads, GOODMAN), expected)
    assert np.array_equal(frozen, real_loads) and real_loads.flags.writeable


def test_memory_does_not_follow_points_times_samples():
    random = np.random.default_rng(0)
    unit_stress, loads = ring(100, random), random.normal(0, 1000, (6, 3_000_000))
    point_damage(unit_stress, loads[:, :10], GOODMAN)
    tracemalloc.start()
    damage, _ = point_damage(unit_stress, loads, GOODMAN)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < loads[0].nbytes
    assert damage[:1] == pytest.approx(plain_damage(unit_stress[:1], loads, GOODMAN)[0], rel=1e-9)


@pytest.mark.parametrize("damage", [point_damage, plain_damage])
@pytest.mark.parametrize("value", [np.nan, np.inf])
@pytest.mark.parametrize("index", [0, 40, -1])
def test_nothing_unknown_becomes_zero_damage(damage, value, index):
    unit_stress, loads = np.zeros((9, 6)), np.zeros((6, 43))
    for name, values in ("loads", loads), ("stresses per unit load", unit_stress):
        values.flat[index] = value
        with pytest.raises(InputError, match=f"The {name} hold NaN or infinity"):
            damage(unit_stress, loads, GOODMAN)
        values.flat[index] = 0


def test_wrong_shapes_and_overflow_are_refused():
    with pytest.raises(InputError, match=r"not \(1, 6\) and \(50, 6\)"):
        point_damage(AXIAL, np.zeros((50, 6)), GOODMAN)
    with pytest.raises(InputError, match="too large"):
        point_damage(AXIAL * 1e200, np.full((6, 9), 1e200), GOODMAN)
