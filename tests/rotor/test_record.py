"""The load time series against statics by hand. The rod has 3 kg/m over 2 m and turns at 25 rad/s."""

import math
import pickle

import numpy as np
import pytest

from bladefatigue import InputError, rainflow
from bladefatigue.rotor import read_rotor, rotor_files, rotor_record, rotor_winds
from tests.rotor.rotors import example, write

THRUST = 0.8 * 0.6 * 10**2 * math.pi * 2**2 / 3
CURVE = {"power_coefficient": [[4, 0.3], [6, 0.5]], "winds": [10]}
TORQUE = 0.4 * 0.6 * 10**3 * math.pi * 2**2 / 25 / 3


def record_of(path, span=0.0, twist=0.0, wind=10.0, parked=False):
    return rotor_record(read_rotor(path), wind, {"cut": (span, twist)}, parked)


def at(record, azimuth):
    return record.loads["cut"][0, :, np.abs(record.azimuth - math.radians(azimuth)).argmin()]


def test_statics_at_the_axis(tmp_path):
    record = record_of(write(tmp_path, performance=CURVE))
    weight, pull, driving = 6 * 9.81, 6 * 1 * 25**2, TORQUE / 1
    flapwise = THRUST * 4 / 3
    assert at(record, 0) == pytest.approx([THRUST, -driving, pull - weight, TORQUE, flapwise, 0])
    assert at(record, 180) == pytest.approx([THRUST, -driving, pull + weight, TORQUE, flapwise, 0])
    # On its way down the blade's weight pulls it forward, towards the leading edge, as the wind does.
    assert at(record, 90) == pytest.approx([THRUST, -driving - weight, pull, TORQUE + weight * 1, flapwise, 0])


def test_statics_halfway_with_the_span_counted_from_the_hub(tmp_path):
    found = at(record_of(write(tmp_path, performance=CURVE, hub_radius=0.25), span=0.75), 90)
    weight, driving = 3 * 9.81, TORQUE / 2
    flapwise = THRUST / 2 * (7 / 3 - 3 / 2)  # the integral of THRUST s/2 (s - 1) ds from 1 to 2
    expected = [THRUST * 3 / 4, -driving - weight, 3 * 1.5 * 25**2, (driving + weight) / 2, flapwise, 0]
    assert found == pytest.approx(expected)


def test_a_feathered_section_takes_the_thrust_towards_its_trailing_edge(tmp_path):
    path = write(tmp_path, performance=CURVE)
    fx, fy, fz, mx, my, _ = at(record_of(path), 90)
    assert at(record_of(path, twist=90), 90) == pytest.approx([-fy, fx, fz, -my, mx, 0])


def test_yaw_swings_the_flapwise_moment_by_the_gyroscopic_peak(tmp_path):
    for yaw in ({"rate": 0.4}, {"rate": 0.4, "amplitude": 25}):
        flapwise = record_of(write(tmp_path, yaw=yaw)).loads["cut"][0, 4]
        assert (flapwise.min(), flapwise.max()) == pytest.approx(THRUST * 4 / 3 + np.array([-160, 160]), rel=2e-3)


@pytest.mark.parametrize("wind", [0.2, 1, 6, 11, 25])
@pytest.mark.parametrize("parked", [False, True])
def test_records_hold_whole_periods(wind, parked):
    record = record_of(example("composite"), wind=wind, parked=parked)
    loads = record.loads["cut"]
    assert loads.shape == (1, 6, len(record.time)) and loads.flags.c_contiguous
    assert loads[0, :, -1] == pytest.approx(loads[0, :, 0], abs=1e-7)
    assert record.duration == record.time[-1]


def test_the_weight_gives_one_cycle_to_a_revolution(tmp_path):
    record = record_of(write(tmp_path))
    cycles = rainflow(record.loads["cut"][0, 3], residue="repeat")
    large = cycles.range > 1
    assert cycles.count[large].sum() / record.duration == pytest.approx(25 / (2 * math.pi))
    assert cycles.range[large] == pytest.approx(2 * 6 * 9.81)


def test_a_swing_damages_as_its_envelope_says(tmp_path):
    """The mean of cos^10 over a swing is 63/256, whichever way the residue is counted."""
    record = record_of(write(tmp_path, yaw={"rate": 0.4, "amplitude": 60}))
    for residue in ("half", "repeat"):
        cycles = rainflow(record.loads["cut"][0, 4], residue=residue)
        rate = (cycles.count * (cycles.range / 320) ** 10).sum() / record.duration
        assert rate == pytest.approx(63 / 256 * 25 / (2 * math.pi), rel=0.01)


def test_a_parked_blade_takes_drag_up_to_what_the_safety_system_allows(tmp_path):
    drag = 2 * 0.6 * 30**2 * 0.1 * 2
    found = at(record_of(write(tmp_path), wind=30, parked=True), 90)
    assert found == pytest.approx([drag, -6 * 9.81, 0, 6 * 9.81, drag * 1, 0])
    held = record_of(write(tmp_path, safety_system=[[8, 0], [10, 30]]), wind=30, parked=True)
    assert at(held, 90)[0] == pytest.approx(0.75 * THRUST)


def test_the_safety_system_holds_speed_and_loads_in_high_winds():
    rated, storm = (record_of(example("virya_3b3"), twist=7, wind=wind) for wind in (9.5, 20))
    assert storm.rotor_speed[0] == pytest.approx(6.8 * 9.5 * math.cos(math.pi / 6) / 1.5)
    assert storm.loads["cut"] == pytest.approx(rated.loads["cut"])


def test_a_stalled_rotor_stands(tmp_path):
    pump = {"curve": [{"speed": 0, "torque": 20}, {"speed": 30, "torque": 20}]}
    path = write(tmp_path, "virya_2_8b4", rated__tip_speed_ratio=None, performance__machine=pump)
    assert record_of(path, wind=7).rotor_speed[0] > 0
    stalled = record_of(path, wind=3)
    assert stalled.rotor_speed[0] == 0
    assert any("stalls" in note.text for note in stalled.notes)


def test_the_notes_say_what_is_left_out_and_doubt_a_twist(tmp_path):
    notes = record_of(write(tmp_path, blade__angle=12)).notes
    warnings = " ".join(note.text for note in notes if note.is_warning)
    for words in ("idealised", "turbulence", "no 'safety_system'", "blade angle there is 12°"):
        assert words in warnings


@pytest.mark.parametrize(
    ("changes", "span", "words"),
    [
        ({}, 2.0, "is not on the blade"),
        ({"yaw": None}, 0, "'yaw' is missing"),
        ({"rated": None}, 0, "nothing gives the rotor's speed"),
        ({"blade__parts": None}, 0, "'blade.parts' is missing"),
        ({"yaw": {"rate": 1e-6, "amplitude": 30}}, 0, "differ in length"),
        ({"performance": CURVE, "rated__tip_speed_ratio": 7}, 0, "outside the curve"),
    ],
)
def test_what_is_unknown_is_refused(tmp_path, changes, span, words):
    with pytest.raises(InputError, match=f"rotor.yaml.*{words}"):
        record_of(write(tmp_path, **changes), span)


def test_a_rotor_travels_to_a_worker():
    rotor = pickle.loads(pickle.dumps(read_rotor(example("composite"))))
    assert rotor_files(rotor) == (example("composite"),)
    assert rotor_winds(rotor) == tuple(range(1, 26))
