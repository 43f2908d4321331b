"""The inertial loads against point masses that are moved through space, and the study's conclusions (a) to (g)."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from bladefatigue.rotor import dynamics, read_rotor
from bladefatigue.rotor.mass import Outboard, outboard
from bladefatigue.rotor.shapes import Shape
from bladefatigue.rotor.sweeps import AZIMUTHS, case_at
from tests.rotor.rotors import example, results, write

CUT, WIDTH, THICKNESS = 0.4, 0.3, 0.08
RADII, MASSES, ANGLES = np.array([0.5, 1.1, 1.9]), np.array([3.0, 2.0, 0.7]), np.array([35.0, 14.0, -3.0])


def point_masses():
    """Four to a slice, at the corners of a rectangle whose trailing edge is turned downwind."""
    corners = [(across, along, 0) for across in (-THICKNESS / 2, THICKNESS / 2) for along in (-WIDTH / 2, WIDTH / 2)]
    turned = [Rotation.from_euler("z", -angle, degrees=True).apply(corners) for angle in ANGLES]
    points = [points + np.array([0, 0, radius]) for points, radius in zip(turned, RADII, strict=True)]
    return np.concatenate(points), np.repeat(MASSES / 4, 4)


def derivative(function, time, step=1e-3):
    values = [function(time + k * step) for k in (-2, -1, 1, 2)]
    return (values[0] - 8 * values[1] + 8 * values[2] - values[3]) / (12 * step)


@given(
    speed=st.floats(0, 20),
    amplitude=st.floats(0.05, 1.5),
    frequency=st.floats(0.1, 8),
    time=st.floats(0, 10),
    twist=st.floats(-40, 40),
)
def test_loads_equal_the_numerical_derivative_of_momentum(speed, amplitude, frequency, time, twist):
    points, masses = point_masses()

    def attitude(t):  # the earth's z is up; the head yaws about it, and the rotor turns about the head's x
        return Rotation.from_euler("ZX", [amplitude * math.sin(frequency * t), speed * t])

    def momenta(t):
        each = masses[:, None] * derivative(lambda t: attitude(t).apply(points), t)
        return np.array([each.sum(axis=0), np.cross(attitude(t).apply(points), each).sum(axis=0)])

    force, moment = -derivative(momenta, time)
    moment -= np.cross(attitude(time).apply([0, 0, CUT]), force)
    section = attitude(time) * Rotation.from_euler("z", -twist, degrees=True)
    expected = section.inv().apply([force, moment]).ravel()

    blade = Outboard(CUT, RADII, MASSES, np.full(3, WIDTH**2 / 4), np.full(3, THICKNESS**2 / 4), ANGLES)
    yawing = dynamics.yaw_motion(amplitude * frequency, frequency, np.array([frequency * time]))
    found = dynamics.in_section_axes(dynamics.inertial_loads(blade, np.array([speed * time]), speed, *yawing), twist)
    assert found[:, 0] == pytest.approx(expected, rel=1e-5, abs=1e-6 * (1 + np.abs(expected).max()))


def test_steady_yaw_peaks_at_two_i_omega_omega_with_the_blade_vertical(tmp_path):
    found = results(write(tmp_path, yaw={"rate": 0.4}, gyroscopic={"radius": 0}))["gyroscopic"]
    peak = 2 * (3 * 2**3 / 3) * 25 * 0.4
    flapwise = {row["azimuth_deg"]: row["flapwise_moment"] for row in found["revolution"]}
    assert (found["vertical_moment"], found["peak_flapwise_moment"]) == pytest.approx((peak, peak))
    assert [flapwise[azimuth] for azimuth in (0, 90, 180, 270)] == pytest.approx([-peak, 0, peak, 0])
    assert math.isnan(found["peak_stress"])


def test_the_sheets_formulas_for_a_slender_blade(tmp_path):
    blade = outboard(read_rotor(write(tmp_path)), 0.5)
    inertia = 3 * ((2**3 - 0.5**3) / 3 - 0.5 * (2**2 - 0.5**2) / 2)
    azimuth = np.linspace(0, 6, 13)
    loads = dynamics.gyroscopic_loads(blade, azimuth, 25, np.full(13, 0.7), np.full(13, 1.3))
    assert loads[3] == pytest.approx(inertia * 0.7**2 * np.sin(azimuth) * np.cos(azimuth))
    assert loads[4] == pytest.approx(-inertia * (2 * 25 * 0.7 * np.cos(azimuth) + 1.3 * np.sin(azimuth)))
    assert loads[5] == pytest.approx(0)


def test_stress_in_a_turned_strip_by_hand(tmp_path):
    strip = {"between": [0, 2], "section": {"width": 0.1, "thickness": 0.02}, "density": 1500}  # 3 kg/m
    path = write(tmp_path, blade__parts={"strip": strip}, blade__angle=30, yaw={"rate": 0.4}, gyroscopic={"radius": 0})
    upright = results(path)["gyroscopic"]["revolution"][0]
    expected = 160 * (math.cos(math.pi / 6) / (0.1 * 0.02**2 / 6) + 0.5 / (0.02 * 0.1**2 / 6))
    assert upright["stress"] == pytest.approx(expected, rel=1e-3)


def test_the_solid_airfoil_is_the_naca_thickness_form():
    x = np.linspace(0, 1, 20001) ** 2
    height = 2 * 10 * 0.12 * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    y = 2 * x
    area = np.trapezoid(height, y)
    centroid = np.trapezoid(height * y, y) / area
    flap, edge = np.trapezoid(height**3 / 12, y), np.trapezoid(height * (y - centroid) ** 2, y)
    found = Shape(thickness_ratio=0.12).properties(chord=2.0)
    expected = (area, flap / 0.12, edge / (2 - centroid))
    assert (found.area, found.flap_modulus, found.edge_modulus) == pytest.approx(expected, rel=2e-4)


def test_a_redesigned_blade_equals_the_same_blade_written_out(tmp_path):
    """Twice the radius with 4 blades in place of 3: chords 1.5 times as wide, at the same angles."""
    rotor = read_rotor(example("gyroscopic"))
    base = case_at(rotor, 0.632, 10, rotor.yaw)
    made_over = base.redesigned(replace(base.design.sized_for(4 * base.design.power, 10), blades=4))
    blade = {
        "chord": [[1.264, 0.498], [6.324, 0.24]],
        "angle": [[1.264, 12], [6.324, 1]],
        "parts": {"blade": {"between": [1.264, 6.324], "section": {"thickness_ratio": 0.12}, "density": 600}},
    }
    larger = read_rotor(write(tmp_path, "gyroscopic", radius=6.324, blades=4, blade=blade))
    assert made_over.envelope() == pytest.approx(case_at(larger, 1.264, 10, larger.yaw).envelope())


@pytest.fixture(scope="module")
def sweeps():
    return results(example("gyroscopic"))["gyroscopic"]["sweeps"]


def stresses(sweep):
    return np.array([point["stress"] for point in sweep["points"]])


@pytest.mark.parametrize("key", ["yaw_amplitude_deg", "yaw_rate", "rotor_speed"])
def test_a_holds_stress_is_proportional_to_the_motion(sweeps, key):
    ratios = stresses(sweeps[key]) / [point["value"] for point in sweeps[key]["points"]]
    assert ratios == pytest.approx(ratios[0], rel=0.005)


def test_b_holds_stress_falls_from_hub_to_tip(sweeps):
    along = stresses(sweeps["radius"])
    assert (np.diff(along) < 0).all()
    assert along[-1] < 0.06 * along[0]


def test_c_holds_for_steady_yaw_and_nearly_for_a_swing():
    rotor = read_rotor(example("gyroscopic"))
    swinging = case_at(rotor, 0.632, 10, rotor.yaw)
    steady, swung = replace(swinging, yaw_frequency=0.0).envelope()[3], swinging.envelope()[3]
    horizontal = AZIMUTHS == 90
    assert AZIMUTHS[steady.argmax()] % 180 == AZIMUTHS[swung.argmax()] % 180 == 0
    assert steady[horizontal] == 0
    assert swung[horizontal] / swung.max() == pytest.approx(
        swinging.yaw_frequency / (2 * swinging.rotor_speed), rel=0.01
    )


def test_d_holds_stress_grows_nearly_as_the_cube_of_the_tip_speed_ratio(sweeps):
    assert (np.diff(stresses(sweeps["tip_speed_ratio"])) > 0).all()
    assert 2.85 < sweeps["tip_speed_ratio"]["exponent"] < 3


@pytest.mark.parametrize(("key", "exponent"), [("power", 0.5), ("design_wind", -0.5), ("blades", 1)])
def test_e_f_g_follow_the_law_of_similar_blades(sweeps, key, exponent):
    """Stress goes as B sqrt(P / V): (f) and (g) hold, and (e) holds in direction but is not linear."""
    assert sweeps[key]["exponent"] == pytest.approx(exponent, abs=0.005)
