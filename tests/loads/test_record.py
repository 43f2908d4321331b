"""The window, the warnings and the resampling of a record."""

import numpy as np
import pytest

from bladefatigue.common.errors import InputError
from bladefatigue.loads import LoadPoint, Output, Record, Sampling, read_record, resample
from tests.loads import writers
from tests.loads.writers import blade_loads, fast_channels, hawc2_channels

TIME, PITCH, LOADS = blade_loads()
ROOT = {"root": LoadPoint()}


def warnings(record):
    return " ".join(note.text for note in record.notes if note.is_warning)


def record_of(tmp_path, loads, time=TIME, **options):
    return read_record(writers.write_table(tmp_path / "run.csv", time, fast_channels(loads)), ROOT, **options)


def test_start_and_end_are_both_included(tmp_path):
    record = record_of(tmp_path, LOADS, start=110, end=120, channels=["rootmyb1"])
    assert (len(record.time), record.duration) == (101, pytest.approx(10))
    assert record.channels["rootmyb1"][0] == "kN-m"
    np.testing.assert_allclose(record.channels["rootmyb1"][1], LOADS[4, 100:201], rtol=1e-8)
    assert "stops before `end: 200 s`" in warnings(record_of(tmp_path, LOADS, end=200))
    with pytest.raises(InputError, match=r"run\.csv.*`start: 140 s`.*to 139\.9 s"):
        record_of(tmp_path, LOADS, start=140)


@pytest.mark.parametrize(
    "write",
    [
        lambda to, loads: writers.write_outb(to / "run.outb", TIME, fast_channels(loads), 3),
        lambda to, loads: writers.write_outb(to / "run.outb", TIME, fast_channels(loads), 4),
        lambda to, loads: writers.write_gtsdf(to / "run.hdf5", TIME, hawc2_channels(loads)),
        lambda to, loads: writers.write_bladed(to / "run.%41", TIME, loads),
    ],
)
def test_nan_in_a_binary_file_stops_only_a_job_that_uses_it(write, tmp_path):
    loads = LOADS.copy()
    loads[2, 7] = np.nan
    path = write(tmp_path, loads)
    with pytest.raises(InputError, match=r"run\..*Fz.* no usable value"):
        read_record(path, ROOT)
    assert np.isfinite(read_record(path, {"root": LoadPoint(zero=("Fz",))}).loads["root"]).all()


def test_a_damaged_wind_channel_is_unknown_and_stops_nothing(tmp_path):
    path = writers.write_out(tmp_path / "run.out", TIME, [*fast_channels(LOADS), ("Wind1VelX", "m/s", PITCH * np.nan)])
    assert read_record(path, ROOT).mean_wind is None


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda loads: loads * np.array([1, 1, 1, 1, -1, 1])[:, None], "My is negative"),
        (lambda loads: loads * np.array([1, 1, -1, 1, 1, 1])[:, None], "Fz is compressive"),
        (lambda loads: loads[[0, 1, 2, 4, 3, 5]], "swapped"),
    ],
)
def test_wrong_signs_are_warned_of_in_production(change, expected, tmp_path):
    assert expected in warnings(record_of(tmp_path, change(LOADS), production=True))
    assert warnings(record_of(tmp_path, change(LOADS))) == ""


def test_a_flat_channel_a_transient_and_a_gap_are_warned_of(tmp_path):
    assert "RootMxb1. A flat" in warnings(record_of(tmp_path, LOADS * np.array([1, 1, 1, 0, 1, 1])[:, None]))
    assert "gap" in warnings(record_of(tmp_path, LOADS, TIME + 60 * (TIME > 120)))
    time = TIME - TIME[0]
    ringing = LOADS * (1 + 2 * np.exp(-time) * np.cos(6 * time))
    assert "start-up" in warnings(record_of(tmp_path, ringing, time))
    assert warnings(record_of(tmp_path, ringing, time, start=10)) == warnings(record_of(tmp_path, LOADS, time)) == ""


def test_the_sample_loads_warn_only_while_their_start_up_is_left_in(repository):
    points = ROOT | {"gauge": LoadPoint((Output("gauge", 1),), span=10.25, twist=13.3)}
    paths = sorted((repository / "sample_loads/nrel5mw").glob("*.outb"))
    assert len(paths) == 29
    for path in paths:
        production = "dlc12" in path.name
        record = read_record(path, points, start=100, production=production)
        assert (warnings(record), record.duration) == ("", pytest.approx(600))
        assert not production or "start-up" in warnings(read_record(path, points))


def turning(speed=1.3, **channels):
    """A rotor that speeds up, under a load that is the sine of its angle."""
    time = np.arange(0, 100, 0.01)
    angle = speed * (time + 0.002 * time**2)
    known = {"azimuth": angle % (2 * np.pi), "rotor_speed": speed * (1 + 0.004 * time)} | channels
    return Record(time, time[-1], {"a": np.tile(np.sin(angle), (1, 6, 1))}, {"x": ("m", time)}, **known)


@pytest.mark.parametrize("record", [turning(), turning(-1.3), turning(azimuth=None)])
def test_one_revolution_of_thirty_points(record):
    piece = resample(record, Sampling(revolution=True, points_per_revolution=30), "file")
    assert piece.loads["a"].shape == (1, 6, 31) and piece.loads["a"].flags.c_contiguous
    np.testing.assert_allclose(np.diff(1.3 * (piece.time + 0.002 * piece.time**2)), 2 * np.pi / 30, rtol=1e-5)
    assert np.mean(piece.loads["a"][0, 0, :-1] ** 2) == pytest.approx(0.5, rel=1e-4)
    assert piece.duration == piece.time[-1] - piece.time[0]
    np.testing.assert_allclose(piece.channels["x"][1], piece.time)


def test_the_pick_is_repeatable_and_differs_by_seed_and_file():
    def first(seed, key):
        return resample(turning(), Sampling(revolution=True, seed=seed), key).time[0]

    assert first(1, "a") == first(1, "a")
    assert len({first(1, "a"), first(2, "a"), first(1, "b")}) == 3
    picks = [first(seed, "a") for seed in range(100)]
    assert min(picks) < 10 and max(picks) > 85


def test_the_whole_record_by_revolution_or_by_step():
    record = turning()
    assert resample(record, Sampling(), "") is record
    by_revolution = resample(record, Sampling(points_per_revolution=30), "")
    assert len(by_revolution.time) == int(1.3 * (99.99 + 0.002 * 99.99**2) / (2 * np.pi) * 30) + 1
    by_step = resample(record, Sampling(step=0.5), "")
    np.testing.assert_allclose(by_step.loads["a"], record.loads["a"][..., ::50], atol=1e-12)
    assert by_step.duration == 99.5
    with pytest.raises(InputError, match="`step`"):
        resample(record, Sampling(step=200), "")


def test_an_idling_rotor_is_left_whole_and_an_unknown_one_is_refused():
    idling = resample(turning(0.01), Sampling(revolution=True, points_per_revolution=30), "")
    assert len(idling.time) == 10_000 and "idles" in idling.notes[0].text
    with pytest.raises(InputError, match="azimuth or rotor speed"):
        resample(turning(azimuth=None, rotor_speed=None), Sampling(revolution=True), "")
