"""Reweighting against full reruns and hand calculations."""

import csv
import json
import math

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bladefatigue
from bladefatigue import InputError
from bladefatigue.lifetime import miner_sum
from bladefatigue.review import reweight
from bladefatigue.review import site_table as sites
from tests.full_job import FORMULA, run_full
from tests.jobs import save, tube_job

CALM = {"limits": [0, 8, 16, 22], "shares": [0.5, 0.4, 0.1]}


def write_calm(path):
    path.write_text("low,high,share\n0,8,0.5\n8,16,0.4\n16,22,0.1\n")
    return path


def assert_same(ours, rerun):
    for name, section in rerun.sections.items():
        np.testing.assert_allclose(ours.sections[name].damage, section.damage, rtol=1e-12)
    columns = ["life_years", "damage", "life_low_years", "life_high_years"]
    np.testing.assert_allclose(ours.summary()[columns], rerun.summary()[columns], rtol=1e-12)
    assert set(ours.run.settings) == set(rerun.run.settings)
    assert set(ours.run.notes) >= {note for note in rerun.run.notes if "finer mesh" not in note.text}
    assert len([note for note in ours.run.notes if note.text.startswith("No file covers")]) == 1


@pytest.mark.parametrize(
    ("site", "job"),
    [
        ({"mean_speed": 7.3, "shape": 2.4}, {"wind": {"mean_speed": 7.3, "shape": 2.4}}),
        ({"wind_class": "III", "design_life_years": 31}, {"wind": {"class": "III"}, "design_life": "31 years"}),
        ({"availability": 0.93}, {"availability": 0.93, "production": 1, "parked": 1}),
    ],
)
def test_equals_a_full_rerun(full, site, job):
    rerun = run_full(full.path.parent, "-".join(site), **job)
    assert not np.allclose(rerun.summary().damage, full.summary().damage, rtol=0.05, atol=0)
    assert_same(full.reweight(**site), rerun)
    assert full.reweight(**site).summary().reserve_factor.isna().all()


def test_the_example_equals_a_full_rerun(example_results, repository, tmp_path):
    text = (repository / "configs" / "nrel5mw.yaml").read_text(encoding="utf-8")
    job = text.replace("class: I}", "mean_speed: 8.2, shape: 1.8}").replace("../", f"{repository.as_posix()}/")
    (tmp_path / "job.yaml").write_text(job, encoding="utf-8")
    stored = bladefatigue.open_results(example_results)
    assert_same(stored.reweight(mean_speed=8.2, shape=1.8), bladefatigue.run(tmp_path / "job.yaml"))


def test_unbounded_damage_in_a_file_that_never_occurs_is_none(broken, tmp_path):
    assert any(np.isinf(section.damage).any() for section in broken.sections.values())
    ours = broken.reweight(histogram=write_calm(tmp_path / "calm.csv"))
    assert all(np.isfinite(section.damage).all() for section in ours.sections.values())
    assert_same(ours, run_full(broken.path.parent, "calm", wind={"histogram": CALM}))


def test_cases_of_one_kind_keep_their_proportions_under_an_availability(full):
    def run(name, low, high, **changes):
        def case(winds, share):
            files = [{"path": f"w{wind}_y8_s2.csv", "wind": wind} for wind in winds]
            return {"kind": "production", "files": files, "share": share}

        cases = {"a": case((5, 10), low[0]), "b": case((5, 10), low[1]), "high": case((15, 20), high)}
        return bladefatigue.run(save(full.path.parent, tube_job(load_cases=cases, **changes), f"{name}.yaml"))

    ours = run("shares", (0.6, 0.2), 0.8).reweight(availability=0.9)
    assert_same(ours, run("available", (0.75, 0.25), 1, availability=0.9))


@given(st.integers(0, 10_000), st.integers(1, 9), st.integers(1, 9))
def test_blocks_add_up_to_the_miner_sum(seed, files, points):
    random = np.random.default_rng(seed)
    table = np.where(random.random((files, points)) < 0.1, np.inf, random.random((files, points)))
    weights = random.random((3, files)) * (random.random((3, files)) < 0.6)
    with pytest.MonkeyPatch.context() as patch, h5py.File("blocks", "w", driver="core", backing_store=False) as file:
        patch.setattr(reweight, "BLOCK_FILES", 4)
        patch.setattr(reweight, "BLOCK_POINTS", 3)
        blocks = [block for _, block in reweight.lifetime_damage(weights, file.create_dataset("table", data=table))]
    np.testing.assert_allclose(np.hstack(blocks), [miner_sum(row, table) for row in weights], rtol=1e-14)


@pytest.mark.parametrize("stored", ["full", "broken"])
def test_a_table_of_sites_equals_one_site_at_a_time(stored, request, tmp_path, monkeypatch):
    results = request.getfixturevalue(stored)
    monkeypatch.setattr(sites, "BLOCK_SITES", 3)
    monkeypatch.setattr(reweight, "BLOCK_POINTS", 50)
    (tmp_path / "sites.csv").write_text(
        "Site;Mean speed;Shape;Wind class;Histogram;Availability;Design life years\n"
        "A;6,5;1,8;;;;\nB;;;ii;;0,9;\nC;;;;calm.csv;;25\nD;12;;;;1;30\n"
    )
    each = [
        {"mean_speed": 6.5, "shape": 1.8},
        {"wind_class": "II", "availability": 0.9},
        {"histogram": write_calm(tmp_path / "calm.csv"), "design_life_years": 25},
        {"mean_speed": 12, "availability": 1, "design_life_years": 30},
    ]
    for row, site in zip(results.reweight_sites(tmp_path / "sites.csv").itertuples(), each, strict=True):
        summary = results.reweight(**site).summary()
        worst = summary.sort_values(["life_years", "static_exposure"], ascending=[True, False]).iloc[0]
        assert (row.life_years, row.damage) == pytest.approx((worst.life_years, summary.damage.max()), rel=1e-12, abs=0)
        assert (row.section, row.material, row.mode) == (worst.section, worst.material, worst["mode"])
        assert (row.passes, row.static_failure) == (stored == "full", stored == "broken")


def test_the_climate_outside_the_bins_is_measured_and_warned_of(cli, example_results):
    def rayleigh_above(speed, mean):
        return math.exp(-math.pi / 4 * (speed / mean) ** 2)

    for mean, warns in ((8, False), (4, True), (17, True)):  # the example's bins reach from 2 to 36 m/s
        outside = 1 - rayleigh_above(2, mean) + rayleigh_above(36, mean)
        done = cli("reweight", example_results, "--mean-speed", mean)
        assert done.status == 0
        assert (f"warning: {100 * outside:.1f} % of this climate lies outside" in done.err) == warns
        assert ("outside" in done.err) == warns


def test_the_life_that_remains(cli, example_results):
    before = example_results.read_bytes()
    data = json.loads(cli("reweight", example_results, "--wind-class", "III", "--years-in-service", 5, "--json").out)
    life = min(section["life_years"] for section in data["sections"].values())
    assert data["remaining_years"] == pytest.approx(life - 5)
    assert "the life is used up" in cli("reweight", example_results, "--years-in-service", 900).out
    assert example_results.read_bytes() == before


def test_flags_fill_the_blanks_and_the_lives_are_written_as_text(cli, full, tmp_path):
    (tmp_path / "sites.csv").write_text(f"site,wind_class,years_in_service,latitude\n{FORMULA},III,,55\nB,,3,56\n")
    flags = ["--sites", tmp_path / "sites.csv", "--mean-speed", 22, "--years-in-service", 7]
    done = cli("reweight", full.path, *flags, "-o", tmp_path / "lives.csv")
    first, second = csv.DictReader((tmp_path / "lives.csv").read_text(encoding="utf-8").splitlines())
    assert (first["site"], first["mean_speed"], first["years_in_service"]) == (f"'{FORMULA}", "7.5", "7.0")
    assert (second["mean_speed"], second["years_in_service"]) == ("22.0", "3.0")
    assert "not used: latitude" in done.err
    assert "warning: site B:" in done.err
    assert "INCOMPLETE (uncovered_time)" in cli("reweight", full.path, *flags).out
    assert len(json.loads(cli("reweight", full.path, *flags, "--json").out)["sites"]) == 2


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("site,mean_speed,availabilty\nA,8,0.9", "Call it 'availability'"),
        ("site,Mean wind (m/s),shape\nA,8,2", "Call it 'mean_speed'"),
        ("site,wind speed,shape\nA,8,2", "Call it 'mean_speed'"),
        ("site,A,k,years_in_service\nA,8,2,3", "column 'A'"),
        ("site,x\nA,8", "no column says how the sites differ"),
        ("name,mean_speed\nA,8", "lacks the column 'site'"),
        ("site,mean_speed\nA,8\nB,", "line 3: A row needs"),
        ("site,mean_speed\nA,eight", "line 2, column 'mean_speed'"),
        ("site,availability\nA,95", "line 2: The availability is 95"),
        ("site,mean_speed,wind_class\nA,8,I", "Give only one"),
        ("site,wind_class\nA,IV", "no wind class 'IV'"),
        ("site,histogram\nA,none.csv", "no such file"),
    ],
)
def test_a_bad_table_is_refused(full, tmp_path, table, message):
    (tmp_path / "sites.csv").write_text(table)
    with pytest.raises(InputError, match=message):
        full.reweight_sites(tmp_path / "sites.csv")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "Nothing is changed"),
        (["--mean-speed", "nan"], "The mean speed is nan"),
        (["--shape", "0"], "The shape is 0"),
        (["--availability", "most"], "Write a number"),
        (["--design-life-years", "0"], "The design life is 0"),
        (["--years-in-service", "-1"], "The time in service is -1"),
        (["--mean-speed", "8", "-o", "lives.csv"], "Give --sites as well"),
        (["--sites", "sites.csv", "-o", "sites.csv"], "would replace an input"),
        (["--sites", "sites.csv", "-o", "job.h5"], "must end in .csv"),
    ],
)
def test_bad_flags_are_refused(cli, full, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text("site,mean_speed\nA,8")
    done = cli("reweight", full.path, *flags)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
