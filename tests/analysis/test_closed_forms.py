"""Whole jobs against hand calculations."""

import json
import math

import numpy as np
import pytest

import bladefatigue as bf
from bladefatigue.fatigue.reserve import ReserveSearch
from tests.jobs import AREA, DIAMETER, INERTIA, campaign, run, save, tube_job, write_gusts, write_loads

TIME = np.arange(2001) / 20  # 100 s
SINE = np.cos(2 * np.pi * TIME)  # 100 whole cycles, sampled at their peaks
BIN_9_TO_11 = math.exp(-math.pi / 4 * 0.9**2) - math.exp(-math.pi / 4 * 1.1**2)
CYCLES = 20 * 365 * 86400 * BIN_9_TO_11


def bending(moment):
    return moment * DIAMETER / 2 / INERTIA


def test_a_tube_under_a_sine(tmp_path):
    write_loads(tmp_path / "w10_s1.csv", TIME, My=2e6 * SINE, Fz=-3e6)
    row = bf.run(save(tmp_path, tube_job())).summary().iloc[0]
    mean, amplitude = -3e6 / AREA, bending(2e6)
    allowed = ((500e6 + 1.5 * mean) / (2 * amplitude)) ** 10
    assert row.damage == pytest.approx(CYCLES / allowed, rel=0.005)
    assert row.life_years == pytest.approx(20 / row.damage)
    assert (abs(row.x), row.y) == pytest.approx((1, 0), abs=0.03)
    assert row.static_exposure == pytest.approx(1.5 * (amplitude - mean) / 500e6, rel=1e-3)
    # Damage is 1 where (500 MPa + 1.5 s mean) / (2 s amplitude) = cycles^(1/10).
    assert row.reserve_factor == pytest.approx(500e6 / (2 * amplitude * CYCLES**0.1 - 1.5 * mean), rel=5e-4)
    assert row.passes and not row.static_failure


def test_events_and_the_load_factor(tmp_path):
    write_loads(tmp_path / "stop.csv", TIME, Fz=5e6 * SINE)
    cases = {"stop": {"kind": "event", "files": "stop.csv", "count_per_year": 50}}
    row = bf.run(save(tmp_path, tube_job(load_cases=cases, load_factor=1.35))).summary().iloc[0]
    assert row.damage == pytest.approx(20 * 50 * 100 * (2 * 1.35 * 5e6 / AREA / 500e6) ** 10, rel=1e-3)


def test_an_event_is_not_cut_to_one_revolution(tmp_path):
    write_loads(tmp_path / "stop.csv", TIME, Fz=5e6 * SINE)
    header, *rows = (tmp_path / "stop.csv").read_text().splitlines()
    (tmp_path / "stop.csv").write_text("\n".join([f"{header},RotSpeed [rpm]", *(f"{row},12" for row in rows), ""]))
    cases = {"stop": {"kind": "event", "files": "stop.csv", "count_per_year": 50}}
    row = bf.run(save(tmp_path, tube_job(load_cases=cases, sampling={"revolution": True}))).summary().iloc[0]
    assert row.damage == pytest.approx(20 * 50 * 100 * (2 * 5e6 / AREA / 500e6) ** 10, rel=1e-3)


def test_a_histogram_from_a_table_and_an_availability(tmp_path):
    write_loads(tmp_path / "w10_s1.csv", TIME, Fz=5e6 * SINE)
    (tmp_path / "site.csv").write_text("low;high;share\n0;9;0,5\n9;11;0,3\n11;30;0,2\n")
    results = bf.run(save(tmp_path, tube_job(wind={"histogram": "site.csv"}, availability=0.9)))
    assert results.run.files.weight == pytest.approx([20 * 365 * 86400 * 0.3 * 0.9 / 100])


@pytest.mark.parametrize(
    "loads", [{"Fz": 7e7 + 1e5 * SINE}, {"Fz": 7e7}, {"Fz": 4.5e7 * SINE}], ids=["mean", "flat", "peak"]
)
def test_static_failure_is_a_named_state(tmp_path, cli, loads):
    write_loads(tmp_path / "w10_s1.csv", TIME, **loads)
    done = cli("run", save(tmp_path, tube_job()), "--json")
    section = json.loads(done.out)["sections"]["root"]
    assert (done.status, section["static_failure"], section["life_years"], section["passes"]) == (0, True, 0, False)
    assert "STATIC FAILURE" in cli("summary", tmp_path / "job.h5").out


def test_no_cycles_is_an_unbounded_life(tmp_path, cli):
    write_loads(tmp_path / "w10_s1.csv", TIME, Fz=1e6)
    done = cli("run", save(tmp_path, tube_job()), "--json")
    section = json.loads(done.out, parse_constant=pytest.fail)["sections"]["root"]
    assert (section["life_years"], section["damage"], section["reserve_factor"]) == (None, 0, None)
    assert "unbounded" in cli("summary", tmp_path / "job.h5").out


def test_fatpack_gives_the_life_of_the_kernel(tmp_path):
    write_gusts(tmp_path / "w10_s1.csv", 1)
    ours = bf.run(save(tmp_path, tube_job())).summary()
    theirs = bf.run(save(tmp_path, tube_job(counting={"counter": "fatpack"}))).summary()
    assert theirs.damage[0] == pytest.approx(ours.damage[0], rel=1e-9)


def test_the_stored_cycles_make_up_the_hot_spot(tmp_path):
    write_gusts(tmp_path / "w10_s1.csv", 1)
    write_gusts(tmp_path / "w12_s1.csv", 2)
    section = bf.run(save(tmp_path, tube_job())).sections["root"]
    (spot,) = section.hot_spots
    assert spot.cycles.damage.sum() == pytest.approx(section.damage.max(), rel=1e-9)
    assert spot.range_shares.sum() == pytest.approx(1)


@pytest.mark.parametrize("scale", [0.01, 0.5, 3, 12])
def test_loads_times_the_reserve_factor_give_damage_1(tmp_path, scale):
    """The mean is far from the diagram's peak, so the hot spot moves as the loads grow. At 12 it fails statically."""
    job = campaign(tmp_path, load_factor=scale)
    for row in bf.run(job).summary().itertuples():
        again = bf.run(campaign(tmp_path, load_factor=scale * row.reserve_factor), tmp_path / "again.h5").summary()
        assert again.damage[row.Index] == pytest.approx(1, rel=0.005)


@pytest.mark.parametrize(
    ("damage_at", "factor"),
    [
        (lambda s: (s / 40) ** 3, 40),
        (lambda s: np.where(s < 2, 1e-20 * (s / np.abs(2 - s)) ** 10, np.inf), 200 / 101),
        (lambda s: np.where(s < 0.3, 1e-6 * s, np.inf), 0.3),
        (lambda s: 0 * s, math.inf),
        (lambda s: np.inf * s, 0),
    ],
    ids=["power", "pole", "jump", "nothing", "always"],
)
def test_the_search_ends_at_the_root(damage_at, factor):
    search = ReserveSearch.near(1.0)
    for _ in range(100):
        if search.factor is None:
            search = search.advance(damage_at(search.multipliers)[:, None])
    assert search.factor == pytest.approx(factor, rel=2e-5)


def test_seeds_give_an_interval_round_the_life(tmp_path):
    row = run(campaign(tmp_path, seeds=4)).results.summary().iloc[0]
    assert row.life_low_years < row.life_years < row.life_high_years
    assert row.scatter_share == pytest.approx(1)
