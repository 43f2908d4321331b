"""From a change at some spans to a table that can be built."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.sizing.profile import Course, Profile

LENGTH, SLOPE, SIDE = 30.0, 0.01, 0.01
FINE = np.linspace(0, LENGTH, 6001)


@st.composite
def cases(draw, rule):
    """An old table, and additions at spans that avoid its rows."""
    rows = np.array([0, *sorted(draw(st.sets(st.integers(1, 14), max_size=5))), 15]) * 2.0
    plies = draw(st.lists(st.integers(1, 20), min_size=len(rows), max_size=len(rows)))
    spans = np.array([0, *sorted(draw(st.sets(st.integers(0, 58).map(lambda n: n / 2 + 0.25), min_size=1))), LENGTH])
    added = draw(st.lists(st.just(0.0) | st.floats(1e-4, 0.01), min_size=len(spans), max_size=len(spans)).filter(any))
    ply = draw(st.sampled_from([None, 0.0005]))
    course = Course(Profile(rule, rows, 0.0005 * np.array(plies)), ((0, LENGTH),), np.zeros(0), ply, SLOPE, 1e-4)
    return course, Profile("linear", spans, np.array(added))


def check_common(course, change, new):
    old = course.old
    spans, added = change.spans[change.values > 0], change.values[change.values > 0]
    assert np.all(new.at(spans) >= old.at(spans) + added - 2e-8)
    assert np.all(new.at(FINE) >= old.at(FINE) * 0.998 - 1e-5)
    assert np.all(new.at(FINE) <= old.at(FINE).max() + change.values.max() + 0.001)
    if course.ply:
        changed = new.values[np.abs(new.values - old.at(new.spans)) > 1e-8]
        assert changed / course.ply == pytest.approx(np.round(changed / course.ply))


@given(cases("steps"), st.booleans())
def test_a_staircase_covers_the_need_and_makes_no_step_taller(case, exact):
    course, change = case
    new = course.staircase(change, course.old.spans[1:-1].tolist(), SIDE, exact)
    check_common(course, change, new)
    reach = 40  # 0.2 m
    old_rise = np.abs(np.diff(course.old.at(FINE)))
    allowed = np.convolve(old_rise, np.ones(reach), "valid") + SLOPE * 0.2 + 2 * (course.ply or 0.001)
    assert np.all(np.abs(new.at(FINE)[reach:] - new.at(FINE)[:-reach]) <= allowed + 1e-8)


@pytest.mark.parametrize("rule", ["linear", "smooth"])
@given(data=st.data())
def test_a_curve_covers_the_need_and_keeps_the_slope(rule, data):
    course, change = data.draw(cases(rule))
    new = course.curve(change, SIDE)
    check_common(course, change, new)
    allowed = np.abs(np.diff(course.old.at(new.spans))) + SLOPE * np.diff(new.spans) + (course.ply or 1e-4)
    assert np.all(np.abs(np.diff(new.values)) <= allowed + 1e-8)


@pytest.mark.parametrize("span", [9.997, 10.003])
def test_whole_plies_beside_a_row_of_a_rising_table_gain_no_further_ply(span):
    old = Profile("linear", np.array([0.0, 10, 30]), np.array([0.001, 0.0123, 0.03]))
    course = Course(old, ((0, 30),), np.zeros(0), 0.005, SLOPE, 0.005)
    new = course.curve(Profile("linear", np.array([0, span, 30]), np.array([0, 0.02 - old.at(span), 0])), SIDE)
    assert new.values == pytest.approx([0.001, 0.02, 0.03])


def test_plies_are_dropped_one_at_a_time_and_a_layer_keeps_its_ends():
    old = Profile("steps", np.array([0.0, 5, 20]), np.array([0, 0.00094, 0]))
    course = Course(old, ((5, 20),), np.array([5.0, 20]), 0.00047, SLOPE, 1e-4)
    change = Profile("linear", np.array([0, 9.99, 10, 10.01, 30]), np.array([0, 0, 0.0047, 0, 0]))
    new = course.staircase(change, [5, 20], SIDE, exact=False)
    assert new.at([4.99, 5.01, 10, 19.99, 20.01]) == pytest.approx([0, 0.00094, 0.00564, 0.00094, 0])
    assert np.abs(np.diff(new.values[1:-1])) == pytest.approx(0.00047)
    assert np.diff(new.spans).min() >= 0.047
    assert course.room([4, 5.1, 19.9]) == pytest.approx([0, 0.001, 0.001])
