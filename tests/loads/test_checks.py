"""Loads that cannot be right are doubts, and real loads are not."""

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.common.schema import validate
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.load_outputs import resolve_outputs
from bladefatigue.job.inputs.load_points import LoadsInput, resolve_load_point
from bladefatigue.loads import LoadPoint, LoadTable, Output, Sampling, read_loads, read_record, resample
from bladefatigue.loads.overview import overview
from tests.loads import writers
from tests.loads.writers import blade_loads, fast_channels

ROOT = {"root": LoadPoint()}
TIME, FLAP, EDGE = "Time [s]", "RootMyb1 [kN-m]", "RootMxb1 [kN-m]"
SPEED, AZIMUTH = "RotSpeed [rpm]", "Azimuth [deg]"


@pytest.fixture(scope="module")
def run(repository):
    """Ten minutes of the NREL 5 MW in production."""
    return read_loads(repository / "sample_loads/nrel5mw_span/dlc12_wsp13_s2.outb").to_frame()


def doubts_of(record):
    return {note.topic: note.text for note in record.notes if note.kind == "doubt"}


def doubts(frame, production=True):
    return doubts_of(read_record(LoadTable("run", frame), ROOT, production=production))


@pytest.mark.parametrize(
    ("factor", "without"),
    [
        *((factor, []) for factor in (1 / 60, 0.5, 1.5, 2, 10, 1000)),
        *((factor, [AZIMUTH]) for factor in (1.6, 2, 10, 1000)),
        *((factor, [SPEED]) for factor in (1 / 86400, 10, 60, 1000)),
        *((factor, [SPEED, AZIMUTH]) for factor in (1 / 86400, 10, 60, 1000)),
    ],
)
def test_a_time_axis_in_the_wrong_unit(factor, without, run):
    frame = run.drop(columns=without)
    assert doubts(frame) == {}
    assert list(doubts(frame.assign(**{TIME: frame[TIME] * factor}))) == ["time_axis"]


def test_a_parked_run_in_milliseconds(repository):
    frame = read_loads(repository / "sample_loads/nrel5mw/dlc64_wsp25_s1.outb").to_frame().iloc[1000:]
    assert doubts(frame, production=False) == {}
    assert list(doubts(frame.assign(**{TIME: frame[TIME] * 1000}), production=False)) == ["time_axis"]


@pytest.mark.parametrize("every", [10, 28])
def test_coarse_samples_are_named_as_that_and_not_as_a_wrong_time(every, run):
    assert list(doubts(run.iloc[::every])) == ["thinned_loads"]


def test_thinning_by_the_job(run):
    record = read_record(LoadTable("run", run), ROOT)
    for sampling in (Sampling(revolution=True), Sampling(step=1.0), Sampling(points_per_revolution=8)):
        assert list(doubts_of(resample(record, sampling, ""))) == ["thinned_loads"]
    assert doubts_of(resample(record, Sampling(points_per_revolution=36), "")) == {}


def test_a_long_gap(run):
    assert "gaps are 50 %" in doubts(run.assign(**{TIME: run[TIME] + 600 * (run[TIME] > 400)}))["time_axis"]
    assert doubts(run.drop(index=range(3000, 3050))) == {}


@given(
    column=st.sampled_from([FLAP, EDGE, "RootFzb1 [kN]"]),
    value=st.sampled_from([-9999.0, 32767.0, 1e6]),
    starts=st.lists(st.integers(0, 6000), min_size=1, max_size=30),
    length=st.integers(1, 40),
)
def test_any_dropout_is_a_spike(column, value, starts, length, run):
    values = run[column].to_numpy().copy()
    for start in starts:
        values[start : start + length] = value
    assert column.split()[0] in doubts(run.assign(**{column: values}))["spike"]


def test_a_dropout_to_zero_within_the_range(run):
    frame = run.copy()
    frame.loc[frame[EDGE].idxmax(), EDGE] = 0.0
    assert "RootMxb1 jumps" in doubts(frame)["spike"]


def test_a_dropout_of_the_wind_does_not_move_its_mean(run):
    frame = run.copy()
    frame.loc[100, "Wind1VelX [m/s]"] = -9999
    record = read_record(LoadTable("run", frame), ROOT)
    assert record.mean_wind == pytest.approx(run["Wind1VelX [m/s]"].mean(), abs=0.01)
    assert any(note.is_warning and "left out of its mean" in note.text for note in record.notes)


def test_a_sensor_that_sticks(run):
    frame = run.copy()
    frame.loc[4000:, FLAP] = frame.loc[4000, FLAP]
    assert "RootMyb1" in doubts(frame)["flat_channel"]
    assert list(doubts(run.assign(**{EDGE: 0.0}))) == ["flat_channel"]
    assert doubts(run.assign(**{"RootMzb1 [kN-m]": 0.0})) == {}


@pytest.mark.parametrize("name", ["run.outb", "run.sel", "run.int"])
def test_a_start_up_spike_leaves_too_few_levels(name, tmp_path):
    time, _, loads = blade_loads()
    write, channels = {
        "run.outb": (writers.write_outb, fast_channels),
        "run.sel": (writers.write_sel, writers.hawc2_channels),
        "run.int": (writers.write_flex, writers.hawc2_channels),
    }[name]
    assert doubts_of(read_record(write(tmp_path / name, time, channels(loads)), ROOT, start=101)) == {}
    loads[4, 2] = 1e7
    assert list(doubts_of(read_record(write(tmp_path / name, time, channels(loads)), ROOT, start=101))) == [
        "coarse_packing"
    ]


@pytest.mark.parametrize(
    ("writer", "is_old"),
    [
        ("FAST (v8.16.00a-bjj, 27-Jul-2016)", True),
        ("OpenFAST (v1.0.0), compiled as a 64-bit application", True),
        ("OpenFAST, compiled as a 64-bit application using double precision at commit v1.0.0-450-g6bd2e0a4", True),
        ("OpenFAST, compiled as a 64-bit application using double precision at commit v2.3.0", False),
        ("OpenFAST, compiled at commit -128-NOTFOUND linked with MoorDyn (v1.01.02F, 8-Apr-2016)", False),
    ],
)
def test_beamdyn_before_openfast_2(writer, is_old, tmp_path):
    time, _, loads = blade_loads()
    channels = [*fast_channels(loads, "B1N1{load}{axis}l"), *fast_channels(loads, "B1Root{load}{axis}r")]
    path = writers.write_out(tmp_path / "run.out", time, channels)
    path.write_text(path.read_text().replace("OpenFAST", writer))
    assert ("old_beamdyn" in doubts_of(read_record(path, {"a": LoadPoint((Output("gauge", 1),))}))) == is_old
    assert doubts_of(read_record(path, ROOT)) == {}


def test_zeroed_bending_is_a_doubt_and_never_advised(run):
    assert "zeroed_bending" in doubts_of(read_record(LoadTable("run", run), {"a": LoadPoint(zero=("Mx",))}))
    with pytest.raises(InputError, match="lacks Fx, Mx") as caught:
        read_record(LoadTable("run", run.drop(columns=[EDGE, "RootFxb1 [kN]"])), ROOT)
    assert "zero" not in str(caught.value)


def test_mirrored_bladed_loads(shared):
    frame = read_loads(shared / "public/loads/openfast_toolbox/bladed/Bladed_out_binary.%41").to_frame()
    mirrored = pd.DataFrame({n: -v if any(f" {c} " in n for c in ("Fy", "Mx", "Mz")) else v for n, v in frame.items()})
    real, wrong = (read_record(LoadTable("run", one), ROOT, production=True) for one in (frame, mirrored))
    assert doubts_of(real) == {} and "rotation: anticlockwise" in doubts_of(wrong)["load_sign"]
    cap = {"cap": LoadPoint((Output("position", 20.2),), span=20.2, twist=10.0)}
    assert "load_sign" in doubts_of(read_record(LoadTable("run", mirrored), cap, production=True))
    cured = read_record(LoadTable("run", mirrored), {"root": LoadPoint(anticlockwise=True)}, production=True)
    assert doubts_of(cured) == {}
    np.testing.assert_array_equal(cured.loads["root"], real.loads["root"])


def suggested_points(path):
    """Each `loads:` line that `inspect` offers, at each of its places. A place's number stands for its span."""
    place = Place(path)
    for item in overview(read_loads(path))["blade_loads"]:
        for number in (item["numbers"] or [0]) if item["loads"] else []:
            written = yaml.safe_load(item["loads"])
            given = validate(LoadsInput, written | {item["at"]: number} if number else written, place)
            yield resolve_load_point(given, resolve_outputs(None, place), number, 0.0, place)


def test_every_suggested_line_runs_and_no_real_file_draws_an_untrue_doubt(shared):
    paths = [
        path
        for path in sorted([*(shared / "public/loads").rglob("*"), *(shared / "loads").rglob("*")])
        if path.suffix in (".out", ".outb", ".sel", ".hdf5", ".int", ".%41")
        and not {"sel_only", "5MW_Land_AeroMap.outb"} & set(path.parts)
    ]
    assert len(paths) > 70
    found = {}
    for path in paths:
        points = {str(number): point for number, point in enumerate(suggested_points(path))}
        assert not any({"Mx", "My"} & set(point.zero) for point in points.values())
        for kind, text in doubts_of(read_record(path, points, production="dlc64" not in path.name)).items():
            found[path.stem, kind] = text
    # The AOC 15/50 is a coned downwind rotor, whose mean flap moment really is negative.
    assert set(found) == {("AOC_WSt", "load_sign"), ("AOC_YFree_WTurb", "load_sign")}
    assert all("My is negative" in text for text in found.values())
