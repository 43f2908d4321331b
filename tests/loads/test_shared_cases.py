"""The load and table cases that release 1 got wrong, through the whole run."""

import pytest

import bladefatigue as bf
from bladefatigue.common.errors import InputError

FEW_FILES = {"uncovered_time", "stretched_bin"}  # most cases have one file only


@pytest.fixture(scope="module")
def run(shared):
    def call(name, **changes):
        dotted = {key.replace("__", "."): value for key, value in changes.items()}
        return bf.run(shared / "cases" / f"{name}.yaml", changes=dotted)

    return call


def doubts(results):
    return {doubt.kind: doubt.text for doubt in results.doubts if doubt.kind not in FEW_FILES}


def life(years):
    return pytest.approx(years, rel=0.01)


def test_time_in_milliseconds(run):
    results = run("time_in_ms/job")
    assert results.verdict != "pass" and "1000 times" in doubts(results)["time_axis"]
    cured = run("time_in_ms/job", load_cases__dlc12__files__time_channel={"name": "Time", "unit": "ms"})
    assert (cured.verdict, cured.life_years, doubts(cured)) == ("fail", life(11.0), {})


def test_a_time_stamp_beside_the_time(run):
    results = run("measured/timestamp")
    assert (results.life_years, doubts(results)) == (life(4.68e5), {})
    in_days = run("measured/timestamp", load_cases__dlc12__files__time_channel={"name": "Timestamp", "unit": "days"})
    assert in_days.life_years == life(4.68e5)
    assert "time_axis" in doubts(run("measured/timestamp", load_cases__dlc12__files__time_channel="Timestamp"))


def test_a_dropout(run):
    assert "-9999" in doubts(run("measured/dropout"))["spike"]


def test_dates_and_a_loggers_table(run):
    first_minute = run("measured/control", load_cases__dlc12__end="59.9 s").life_years
    for results in (run("measured/dates"), run("measured/dates", load_cases__dlc12__files__path="logger.dat")):
        assert (results.life_years, doubts(results)) == (pytest.approx(first_minute), {})


def test_a_unit_for_the_wind(run):
    with pytest.raises(InputError, match=r"has no unit.*wind_channel: \{name: uWind_80m, unit: m/s\}"):
        run("measured/wind_unit")
    results = run("measured/wind_unit", load_cases__dlc12__files__wind_channel={"name": "uWind_80m", "unit": "m/s"})
    assert results.life_years == life(4.68e5)


def test_coarse_packing(run):
    assert list(doubts(run("coarse_packing/job"))) == ["coarse_packing"]
    assert doubts(run("coarse_packing/control")) == {}


def test_hours_in_a_table_of_cases(run):
    assert run("table_hours/job").life_years == life(74956)


def test_hawc2_forces_and_moments_in_two_frames(run):
    results = run("hawc2_two_frames/job")
    assert (results.verdict, results.life_years) == ("fail", pytest.approx(16.5, rel=0.02))
    zeroed = run("hawc2_two_frames/advice")
    assert zeroed.verdict != "pass" and "zeroed_bending" in doubts(zeroed)
    with pytest.raises(InputError, match="write `frame: twisted`") as caught:
        run("hawc2_two_frames/job", sections__tube__loads={"node": 10})
    assert "zero" not in str(caught.value)


def test_a_fixed_pitch(run):
    results = run("fixed_pitch/job")
    assert results.life_years == life(9.16e5) and "load_channels" not in doubts(results)
    assert "Azimuth" in doubts(run("fixed_pitch/number"))["load_channels"]


@pytest.mark.parametrize("name", ["job", "combined", "control"])
def test_a_weis_folder_with_two_dlcs(name, run):
    results = run(f"weis_two_dlcs/{name}")
    assert (results.life_years, doubts(results)) == (life(6.29e7), {})


def test_a_weis_matrix_does_not_take_another_dlcs_results(run):
    with pytest.raises(InputError, match="belong to another DLC"):
        run("weis_wrong_dlc/job")


def test_one_weis_matrix_for_all_dlcs(run):
    assert "5 of DLC 1.2, 3 of DLC 6.4" in doubts(run("weis_one_matrix/job"))["mixed_runs"]
    picked = run("weis_one_matrix/job", load_cases__dlc12__files__dlc=1.2)
    assert (picked.life_years, doubts(picked)) == (life(6.29e7), {})


def test_a_map_of_steady_states_is_no_damaged_file(shared):
    with pytest.raises(InputError, match="no time series") as caught:
        bf.read_loads(shared / "public/loads/r_test/5MW_Land_AeroMap.outb")
    assert "damaged" not in str(caught.value)
