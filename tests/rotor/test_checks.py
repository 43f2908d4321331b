"""The hand checks beyond the published examples, against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.rotor import read_rotor
from bladefatigue.rotor.chapters.blade_root import root_stress_range
from bladefatigue.rotor.mass import outboard
from bladefatigue.rotor.shapes import Shape
from tests.rotor.rotors import ROD, results, write

BAR = {"force_range": "10 kN", "section": {"area": "500 mm2"}}  # 20 MPa
FALLING = {"torque_coefficient": [[0, 0.2], [4, 0]], "winds": [5]}
UNIT_TORQUE = 0.6 * 5**2 * math.pi * 2**3


def spot(folder, base=ROD, **keys):
    found = results(write(folder, base, spots={"it": keys}))
    return found["spots"]["ranking"][0], " ".join(note["text"] for note in found["notes"])


def working_point(folder, *points, curve=FALLING, **machine):
    path = write(folder, performance=curve | {"machine": {"curve": list(points), **machine}})
    return results(path)["performance"]["working_points"][0]


def test_a_lift_coefficient_gives_the_chord(tmp_path):
    stations = {"A": {"radius": 1.5, "lift_coefficient": 0.43}}
    path = write(
        tmp_path, {"radius": 1.5, "blades": 3}, layout={"tip_speed_ratio": 6.5, "wind": 5, "stations": stations}
    )
    assert results(path)["layout"]["stations"][0]["chord"] == pytest.approx(0.15, rel=0.01)  # KD 484, station A


def test_working_point_with_a_geared_pump(tmp_path):
    point = working_point(
        tmp_path, {"speed": 0, "torque": 8}, {"speed": 40, "torque": 8}, gear_ratio=2.5, gear_efficiency=0.8
    )
    ratio = 4 * (1 - 25 / (0.2 * UNIT_TORQUE))
    assert (point["tip_speed_ratio"], point["torque"], point["power"]) == pytest.approx((ratio, 25, 25 * ratio * 2.5))
    assert math.isnan(point["electrical_power"])


def test_working_point_with_a_generator(tmp_path):
    """P = 40 (w - 2) meets P = 0.2 Q (1 - w/10) w, at the upper root."""
    point = working_point(
        tmp_path, {"speed": 2, "power": 0, "electrical_power": 0}, {"speed": 12, "power": 400, "electrical_power": 300}
    )
    speed = np.roots([-0.02 * UNIT_TORQUE, 0.2 * UNIT_TORQUE - 40, 80]).max()
    assert (point["rotor_speed"], point["electrical_power"]) == pytest.approx((speed, 30 * (speed - 2)))


def test_of_two_crossings_the_stable_one_is_taken(tmp_path):
    humped = {"torque_coefficient": [[0, 0], [2, 0.2], [4, 0]], "winds": [5]}
    pump = [{"speed": speed, "torque": 0.1 * UNIT_TORQUE} for speed in (0, 20)]
    assert working_point(tmp_path, *pump, curve=humped)["tip_speed_ratio"] == pytest.approx(3)


@pytest.mark.parametrize(
    ("speeds", "torque", "state"),
    [
        ((0, 20), 100, "stalled"),
        ((0, 3), 10, "off the curve"),
        ((9, 20), 50, "off the curve"),
        ((50, 90), 5, "off the curve"),
    ],
)
def test_no_working_point_is_a_named_state(tmp_path, speeds, torque, state):
    point = working_point(tmp_path, *({"speed": speed, "torque": torque} for speed in speeds))
    assert point["state"] == state
    assert math.isnan(point["power"])


def test_a_rigid_blade_fails_the_2_8b4(tmp_path):
    found = results(write(tmp_path, "virya_2_8b4", connection__gyroscopic=None))["connection"]
    assert found["gyroscopic_moment"] == pytest.approx(2 * 3.88 * 17.8 * 0.3, rel=2e-3)
    assert not found["passes"]


def test_the_thrust_acts_at_the_centre_of_its_trapezium(tmp_path):
    found = results(write(tmp_path, "virya_3b3", connection__thrust_radius=None))["connection"]
    centre = 0.45 + 1.05 * (0.45 + 2 * 1.5) / (3 * (0.45 + 1.5))
    assert found["thrust_moment"] / found["thrust"] == pytest.approx(centre - 0.035)


@given(st.floats(0.67, 1.33), st.floats(0.1, 50))
def test_a_weighed_part_keeps_its_mass_and_centre(tmp_path_factory, centre, mass):
    part = {"between": [0, 2], "mass": mass, "centre": centre}
    blade = outboard(read_rotor(write(tmp_path_factory.mktemp("part"), blade__parts={"part": part})), 0.0)
    assert (blade.mass, blade.first_moment) == pytest.approx((mass, mass * centre))
    assert (blade.masses > 0).all()


@given(st.floats(1, 500), st.floats(1, 500), st.floats(0, 500), st.booleans())
def test_the_root_stress_range_is_the_worst_over_fibres_and_azimuths(weight, thrust, gyroscopic, round_):
    shape = Shape(diameter=0.05) if round_ else Shape(width=0.06, thickness=0.02)
    azimuth, around = np.linspace(0, 2 * np.pi, 361)[:, None], np.linspace(0, 2 * np.pi, 361)
    x, y = (
        (0.025 * np.cos(around), 0.025 * np.sin(around))
        if round_
        else (np.array([0.01, 0.01]), np.array([0.03, -0.03]))
    )
    flap, edge = x / shape.properties().flap_inertia, y / shape.properties().edge_inertia
    calm = gyroscopic * np.cos(azimuth) * flap + weight * np.sin(azimuth) * edge
    expected = np.ptp(np.vstack([calm, calm + thrust * flap]), axis=0).max()
    assert root_stress_range(shape, weight, thrust, gyroscopic) == pytest.approx(expected, rel=1e-3)


def test_a_heavy_tip_is_not_taken_for_an_even_rod(tmp_path):
    base = ROD | {"yaw": {"rate": 0.4}, "blade": {"parts": {"weight": {"between": [1.9, 2], "mass": 1}}}}
    found, _ = spot(tmp_path, base, load="blade", section={"diameter": 0.02}, admissible_range=1e8)
    assert found["gyroscopic_moment"] == pytest.approx(2 * 1.95**2 * 25 * 0.4, rel=1e-3)


@pytest.mark.parametrize(
    ("detail", "lowest"), [("plain", 90), ("weld", 30), ("cut_thread", 30), ("notch", 40), ("rolled_thread", 40)]
)
def test_the_table_gives_the_low_end_of_each_band(tmp_path, detail, lowest):
    found, notes = spot(tmp_path, **BAR, detail=detail)
    assert found["margin"] == pytest.approx(lowest / 20)
    assert "The lowest is taken" in notes


def test_stress_raiser_and_surface_factor(tmp_path):
    found, _ = spot(tmp_path, **BAR, detail="plain", stress_raiser="Hole", surface_factor=0.5)
    assert (found["stress_range"], found["margin"], found["passes"]) == (
        pytest.approx(60e6),
        pytest.approx(0.75),
        False,
    )
    assert "counts it again" in spot(tmp_path, **BAR, detail="weld", stress_raiser=2)[1]


def test_a_large_rough_part_without_its_factors_is_warned_of(tmp_path):
    found, notes = spot(tmp_path, moment_range=100, section={"diameter": "50 mm"}, detail="plain")
    assert found["stress_range"] == pytest.approx(100 / (math.pi * 0.05**3 / 32))
    assert "'size_factor'" in notes and "'surface_factor'" in notes


def test_miners_sum_sets_the_margin_when_it_is_the_lower(tmp_path):
    levels = [
        {"stress_range": 20e6, "cycles": 1e6},
        {"stress_range": 40e6, "cycles": 7.5e5},
        {"stress_range": 0, "cycles": 9},
    ]
    spectrum = {"reference_cycles": 1e6, "m": 3, "levels": levels}
    found, _ = spot(tmp_path, **BAR, admissible_range=40e6, stress_raiser=2, spectrum=spectrum)
    assert found["damage"] == pytest.approx(1 + 0.75 * 8)
    assert found["margin"] == pytest.approx(7 ** (-1 / 3))


def test_a_spectrum_of_pump_speeds(tmp_path):
    levels = [{"speed": "30 rpm", "time": "1000 h"}, {"speed": "60 rpm", "time": "100 h"}]
    keys = {"load": "pump_rod", "section": {"area": "202 mm2"}, "admissible_range": "40 MPa"}
    found, _ = spot(tmp_path, "windpump", **keys, spectrum={"reference_cycles": 2e6, "m": 3, "levels": levels})
    slow, fast = 2 * (2345 + 1018) / 202, 2 * (2345 + 4 * 1018) / 202
    assert found["damage"] == pytest.approx((1.8e6 * (slow / 40) ** 3 + 3.6e5 * (fast / 40) ** 3) / 2e6, rel=5e-3)


def test_a_spectrum_of_winds(tmp_path):
    """At half the wind the thrust is a quarter, and the rotor's speed and the gyroscopic moment are halved."""
    keys = {"load": "blade", "section": {"diameter": 0.0603, "wall": 0.00365}, "admissible_range": "108 MPa"}
    spectrum = {"reference_cycles": 1e7, "m": 5, "levels": [{"wind": 4.5, "time": 1000}]}
    (level,) = spot(tmp_path, "windpump", **keys, spectrum=spectrum)[0]["spectrum"]
    assert level["cycles"] == pytest.approx(500)
    assert level["stress_range"] == pytest.approx(
        root_stress_range(Shape(**keys["section"]), 199, 145.1 / 4, 266.6 / 2), rel=1e-3
    )


def test_a_rated_wind_below_the_highest_load_is_warned_of(tmp_path):
    notes = results(write(tmp_path, "virya_3b3", rated__wind=7))["notes"]
    assert any("miss the highest load" in note["text"] for note in notes)
