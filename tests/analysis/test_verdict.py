"""No ordinary mistake turns a failing blade into a pass, and a sound job is a plain pass."""

import copy
import json
import math
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bladefatigue as bf
from tests.jobs import save

LOADS = Path(__file__).parents[2] / "sample_loads" / "nrel5mw"
WINDS = range(3, 26, 2)
FACTORS = {"mean": 2.65, "amplitude": 2.35}
TRIAX = {"E1": 27.7e9, "E2": 13.65e9, "G12": 7.2e9, "nu12": 0.39, "density": 1850, "Xt": 700e6, "Xc": 700e6}


def files(winds=WINDS, case="dlc12"):
    return [{"path": str(LOADS / f"{case}_wsp{wind:02d}_s1.outb"), "wind": wind} for wind in winds]


def production(winds=WINDS, **keys):
    return {"kind": "production", "files": files(winds), "start": 100} | keys


def root_tube(thickness=0.03, **keys):
    """The NREL 5 MW's root as a plain tube, under its own production loads."""
    layup = [{"material": "triax", "thickness": thickness}]
    return {
        "wind": {"class": "I"},
        "materials": {"triax": TRIAX | {"fatigue": {"diagram": "shifted_goodman", "m": 10, "factors": FACTORS}}},
        "sections": {"tube": {"span": 0, "outline": {"circle": 3.4}, "layup": layup, "loads": "root"}},
        "load_cases": {"dlc12": production()},
    } | keys


def open_kinds(results):
    return [doubt.kind for doubt in results.doubts if doubt.accepted is None]


PARKED = {"kind": "parked", "files": files(range(3, 36, 2), "dlc64"), "start": 100}
SOUND = {
    "production alone": {},
    "stated limits": {"load_cases": {"dlc12": production(bin_limits=[3, 25])}},
    "from 5 to 23 m/s": {"load_cases": {"dlc12": production(range(5, 24, 2))}},
    "steps of 4 m/s": {"load_cases": {"dlc12": production(range(5, 26, 4))}},
    "a calm site": {"wind": {"mean_speed": 5.5}, "load_cases": {"dlc12": production(range(5, 26, 2))}},
    "an availability alone": {"availability": 0.95},
    "an availability": {"availability": 0.95, "load_cases": {"dlc12": production(), "dlc64": PARKED}},
    "fixed shares": {"load_cases": {"dlc12": production(share=0.6), "dlc64": PARKED | {"share": 0.4}}},
    "a cut-out at 20 m/s": {"load_cases": {"dlc12": production(range(3, 20, 2), bin_limits=[3, 20])}},
    "a life in seconds": {"design_life": 630720000},
}


@pytest.mark.parametrize("keys", SOUND.values(), ids=SOUND)
def test_a_sound_job_is_a_plain_pass(keys):
    results = bf.run(root_tube(**keys))
    assert (results.verdict, results.doubts, results.warnings) == ("pass", [], [])


DOUBTFUL = {
    "one file": ({"dlc12": production([11])}, {}, "uncovered_time"),
    "nothing above 16 m/s": ({"dlc12": production(range(3, 16, 2))}, {}, "uncovered_time"),
    "parked in place of missing files": (
        {"dlc12": production(range(3, 16, 2)), "dlc64": PARKED},
        {"availability": 1},
        "uncovered_time",
    ),
    "parked alone": ({"dlc64": PARKED}, {}, "uncovered_time"),
    "a stretched last bin": ({"dlc12": production(range(3, 12, 2), bin_limits=[3, 25])}, {}, "stretched_bin"),
    "a stretched first bin": ({"dlc12": production(range(15, 26, 2), bin_limits=[3, 25])}, {}, "stretched_bin"),
    "a gap": ({"dlc12": production([3, 5, 7, 9, 15, 17, 19, 21, 23, 25])}, {}, "missing_runs"),
    "a hole between two cases": ({"a": production(range(3, 16, 2)), "b": production([21, 23, 25])}, {}, "lost_time"),
    "a share that loses time": ({"dlc12": production(share=0.87)}, {}, "lost_time"),
    "swapped shares": ({"dlc12": production(share=0.03), "dlc64": PARKED | {"share": 0.97}}, {}, "lost_time"),
    "days for years": ({"dlc12": production()}, {"design_life": "20 days"}, "design_life"),
    "a bare number of days": ({"dlc12": production()}, {"design_life": 7300}, "design_life"),
    "parked runs as production": ({"dlc12": production(files=files(case="dlc64"))}, {}, "mixed_runs"),
    "ten seconds of each run": ({"dlc12": production(end=110)}, {}, "missing_runs"),
}


@pytest.mark.parametrize(("cases", "keys", "kind"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_time_that_the_files_do_not_stand_for_is_a_doubt_that_a_job_can_accept(cases, keys, kind):
    job = root_tube(load_cases=cases, **keys)
    results = bf.run(job)
    assert results.verdict == "incomplete" and kind in open_kinds(results)
    answered = bf.run(job | {"accept": dict.fromkeys(open_kinds(results), "known")})
    assert (answered.verdict, answered.life_years) == ("pass", results.life_years)


def test_beside_an_availability_shares_lose_no_time():
    whole = bf.run(root_tube(availability=1, load_cases={"all": production(range(5, 24, 2))}))
    cases = {"low": production(range(5, 14, 2), share=0.8), "high": production(range(15, 24, 2), share=0.8)}
    assert bf.run(root_tube(availability=1, load_cases=cases)).life_years == pytest.approx(whole.life_years, rel=1e-12)


def test_hours_weight_each_file_and_no_climate_moves_them():
    table = pd.DataFrame(files([7, 13, 19])).assign(hours_per_year=[1000, 1000, 6000])
    results = bf.run(root_tube(load_cases={"dlc12": production(files={"table": table})}))
    assert results.files().weight.tolist() == pytest.approx([20 * 6000, 20 * 6000, 20 * 36000])
    assert results.verdict == "pass"
    assert results.reweight(design_life_years=40).life_years == pytest.approx(results.life_years)
    with pytest.raises(bf.InputError, match="weighted by the hours"):
        results.reweight(mean_speed=7)
    few = bf.run(root_tube(load_cases={"dlc12": production(files={"table": table.assign(hours_per_year=1000)})}))
    assert open_kinds(few) == ["uncovered_time"]


def in_shear(strength, zero):
    shear = {"factors": FACTORS, "shear": {"diagram": "shifted_goodman", "m": 10}}
    job = root_tube(materials={"triax": TRIAX | {"S": strength, "fatigue": shear}})
    job["sections"]["tube"]["loads"] = {"at": "root", "zero": zero}
    return job


def test_a_mode_whose_loads_are_zeroed_is_not_assessed(tmp_path, cli):
    done = cli("run", save(tmp_path, in_shear(12e6, ["Fx", "Fy", "Mz"])), "--json")
    data = json.loads(done.out)
    assert (data["verdict"], data["doubts"][0]["kind"]) == ("incomplete", "zeroed_loads")
    assert data["sections"]["tube"]["materials"] == {}
    assert "shear" in [one["mode"] for one in data["sections"]["tube"]["not_assessed"]]
    path = tmp_path / "job.h5"
    assert "INCOMPLETE: nothing could be assessed" in cli("summary", path).out
    assert [cli(*words).status for words in (["compare", path, path], ["reweight", path, "--shape", 3])] == [0, 0]
    assert "nothing could be assessed" in cli("explain", path).err
    assert math.isnan(bf.open_results(path).life_years) and bf.open_results(path).summary().empty


def test_a_mode_that_fails_without_its_main_loads_still_fails():
    assert bf.run(in_shear(0.5e6, ["Fx", "Fy"])).verdict == "fail"


def test_fibre_stress_in_a_tube_needs_only_the_bending_moments():
    job = root_tube()
    job["sections"]["tube"]["loads"] = {"at": "root", "zero": ["Fx", "Fy", "Fz", "Mz"]}
    assert bf.run(job).verdict == "pass"


def test_a_pull_alone_keeps_its_life_and_never_passes():
    job = root_tube()
    job["sections"]["tube"]["loads"] = {"at": "root", "zero": ["Fx", "Fy", "Mx", "My", "Mz"]}
    results = bf.run(job | {"accept": {"zeroed_bending": "a pull test", "zeroed_loads": "likewise"}})
    assert results.life_years > 1e9 and (results.verdict, open_kinds(results)) == ("incomplete", ["zeroed_bending"])


def test_nothing_assessed_is_no_pass_even_where_the_cause_is_accepted():
    assert bf.run(in_shear(12e6, ["Fx", "Fy", "Mz"]) | {"accept": {"zeroed_loads": "known"}}).verdict == "incomplete"


def test_every_command_tells_the_verdict(tmp_path, cli):
    job = root_tube(load_cases={"dlc12": production([11])})
    doubtful, sound = save(tmp_path, job, "doubtful.yaml"), save(tmp_path, root_tube(), "sound.yaml")
    assert [cli("run", sound, "--strict").status, cli("check", sound, "--strict").status] == [0, 0]
    assert [cli("run", doubtful).status, cli("run", doubtful, "--strict").status] == [0, 3]
    assert cli("run", sound, "--strict", "--set", "load_factor=3", "-o", tmp_path / "failing.h5").status == 3
    stored = tmp_path / "doubtful.h5"
    for words in (["check", doubtful], ["summary", stored], ["reweight", stored, "--wind-class", "II"]):
        done = cli(*words, "--json", "--strict")
        data = json.loads(done.out)
        assert done.status == 3 and "86.7 %" in done.err + cli(*words[:2]).err + cli("summary", stored).out
        assert [(one["kind"], one["accepted"]) for one in data["doubts"]] == [("uncovered_time", None)]
        assert words[0] == "check" or (data["verdict"], data["passes"]) == ("incomplete", True)
    assert "PASS" not in cli("summary", stored).out
    compared = json.loads(cli("compare", stored, tmp_path / "sound.h5", "--json").out)
    assert (compared["verdict_first"], compared["verdict_second"]) == ("incomplete", "pass")
    assert (
        bf.open_results(stored).reweight_sites(pd.DataFrame({"site": ["a"], "shape": [2]})).verdict[0] == "incomplete"
    )
    with h5py.File(stored) as file:
        assert file["verdict"][()] == b"incomplete"

    save(tmp_path, job | {"accept": {"uncovered_time": "A look at rated wind alone"}}, "doubtful.yaml")
    done = cli("run", doubtful, "--strict")
    assert (done.status, "warning" in done.err) == (0, False)
    assert "Accepted: A look at rated wind alone" in cli("summary", stored).out


def test_a_windier_site_leaves_the_bins_behind():
    results = bf.run(root_tube(wind={"class": "III"}, load_cases={"dlc12": production(range(3, 20, 2))}))
    assert results.verdict == "pass"
    assert open_kinds(results.reweight(mean_speed=12)) == ["uncovered_time"]
    assert results.reweight(mean_speed=12).reweight(wind_class="III").verdict == "pass"
    assert open_kinds(results.reweight(design_life_years=0.01)) == ["design_life"]


def test_like_findings_at_many_sections_take_a_few_lines(tmp_path, cli):
    job = root_tube(load_cases={"dlc12": production([11])})
    tube = job["sections"].pop("tube") | {"element_size": 0.5}
    for number in range(12):
        job["sections"][f"s{number}"] = tube | {"loads": {"at": "root", "zero": ["My"]}, "twist": number}
    done = cli("run", save(tmp_path, job))
    assert len([line for line in done.err.splitlines() if line.startswith("warning")]) <= 8
    assert "s11" in cli("summary", tmp_path / "job.h5", "--full").out


@pytest.mark.parametrize(
    ("job", "verdict", "years", "kind"),
    [
        ("end_bin/job", "incomplete", 31.3, "stretched_bin"),
        ("end_bin/control", "fail", 14.3, None),
        ("one_file/job", "incomplete", None, "uncovered_time"),
        ("split_shares/job", "pass", 52.6, None),
        ("table_hours/job", "pass", 74956, None),
        ("zero_shear/job", "incomplete", None, "zeroed_loads"),
        ("zero_shear/control", "fail", 0.0347, None),
    ],
)
def test_the_shared_cases(shared, job, verdict, years, kind):
    results = bf.run(shared / "cases" / f"{job}.yaml", changes={})
    assert (results.verdict, open_kinds(results)) == (verdict, [kind] if kind else [])
    assert years is None or results.life_years == pytest.approx(years, rel=0.003)


def test_the_shared_cases_that_are_refused_or_accepted(shared):
    with pytest.raises(bf.InputError, match="bare number is in seconds"):
        bf.run(shared / "cases/bare_life/job.yaml", changes={})
    job = shared / "cases/downwind/job.yaml"
    assert "load_sign" in open_kinds(bf.run(job, changes={}))
    answered = bf.run(job, changes={"accept.load_sign": "a downwind rotor"})
    assert "load_sign" not in open_kinds(answered) and not any("My is negative" in text for text in answered.warnings)


# Ways to spoil a job whose loads are DataFrames. Each takes the job and a random generator.


def entries(job):
    return [entry for case in job["load_cases"].values() for entry in case["files"]]


def keep_files(job, wanted):
    for name, case in list(job["load_cases"].items()):
        case["files"] = [entry for entry in case["files"] if wanted(entry["wind"])] or case["files"][:1]
        job["load_cases"][name] = case


def change_frames(job, change):
    for entry in entries(job):
        entry["data"] = change(entry["data"].copy())


def lose_the_highest_winds(job, random):
    top = random.choice(WINDS[3:-1])
    keep_files(job, lambda wind: wind <= top)


def lose_the_lowest_winds(job, random):
    bottom = random.choice(WINDS[1:-2])
    keep_files(job, lambda wind: wind >= bottom)


def lose_a_middle_wind(job, random):
    lost = random.choice(WINDS[1:-1])
    keep_files(job, lambda wind: wind != lost)


def state_the_limits(job, random):
    lose_the_highest_winds(job, random)
    next(iter(job["load_cases"].values()))["bin_limits"] = [2, 26]


def give_a_share(job, random):
    next(iter(job["load_cases"].values()))["share"] = random.uniform(0.3, 0.98)


def split_with_shares(job, random):
    case = job["load_cases"].pop("dlc12", None)
    if case and len(case["files"]) > 3:
        halves = case["files"][: len(case["files"]) // 2], case["files"][len(case["files"]) // 2 :]
        case.pop("bin_limits", None)
        job["load_cases"] |= {f"part {n}": case | {"files": half, "share": 0.8} for n, half in enumerate(halves)}
        job["availability"] = 1
    elif case:
        job["load_cases"]["dlc12"] = case


def mistype_the_life(job, random):
    job["design_life"] = random.choice(["20 h", "20 days", "175200", "7300", "240", "20"])


def give_time_in_milliseconds(job, random):
    change_frames(job, lambda frame: frame.assign(Time=1000 * frame["Time"]))


def give_time_in_samples(job, random):
    change_frames(job, lambda frame: frame.assign(Time=10 * frame["Time"]))


def zero_the_bending(job, random):
    zero = [["Mx", "My"], ["My"], ["Mx"], ["Mx", "My", "Mz"]][random.integers(4)]
    job["sections"]["tube"]["loads"] = {"at": "root", "zero": zero}


def lose_a_factor_of_1000(job, random):
    change_frames(job, lambda frame: frame.rename(columns=lambda name: name.replace("[kN", "[N")))


def lose_a_channel(job, random):
    name = random.choice(["RootMxb1", "RootMyb1"])
    change_frames(job, lambda frame: frame.assign(**{column: 0.0 for column in frame if column.startswith(name)}))


def take_parked_runs(job, random):
    for entry in entries(job):
        entry["data"] = FRAMES["dlc64", entry["wind"]]


def add_dropouts(job, random):
    def dropout(frame):
        frame.iloc[random.integers(len(frame)), [name.startswith("RootMy") for name in frame].index(True)] = -9999
        return frame

    change_frames(job, dropout)


SPOILERS = [
    *(lose_the_highest_winds, lose_the_lowest_winds, lose_a_middle_wind, state_the_limits, give_a_share),
    *(split_with_shares, mistype_the_life, give_time_in_milliseconds, give_time_in_samples, zero_the_bending),
    *(lose_a_factor_of_1000, lose_a_channel, take_parked_runs, add_dropouts),
]
FRAMES = {}


@pytest.fixture(scope="module")
def just_failing():
    """A sound job whose damage is 1.02. Its time has no unit, as in many tables."""
    for case in ("dlc12", "dlc64"):
        for wind in WINDS:
            series = bf.read_loads(LOADS / f"{case}_wsp{wind:02d}_s1.outb")
            columns = {f"{one.name} [{one.unit}]": series[one.name] for one in series.channels[1:]}
            FRAMES[case, wind] = pd.DataFrame({"Time": series.time, **columns})[series.time >= 100]
    given_files = [{"data": FRAMES["dlc12", wind], "wind": wind} for wind in WINDS]
    job = root_tube(0.0135, load_cases={"dlc12": {"kind": "production", "files": given_files}})
    job["sections"]["tube"]["element_size"] = 0.3
    job["design_life"] = f"{1.02 * bf.run(job).life_years} years"
    results = bf.run(job)
    assert (results.verdict, results.doubts) == ("fail", [])
    return job


def assert_no_pass(job, spoilers, seed):
    job, random = copy.deepcopy(job), np.random.default_rng(seed)
    for spoil in spoilers:
        spoil(job, random)
    try:
        results = bf.run(job)
    except bf.InputError:
        return
    assert results.verdict != "pass", results


@pytest.mark.parametrize("spoil", SPOILERS)
@settings(max_examples=6)
@given(seed=st.integers(0, 1000))
def test_no_mistake_lets_a_failing_blade_pass(just_failing, spoil, seed):
    assert_no_pass(just_failing, [spoil], seed)


@settings(max_examples=120)
@given(st.lists(st.sampled_from(SPOILERS), min_size=2, max_size=2, unique=True), st.integers(0, 1000))
def test_no_pair_of_mistakes_does(just_failing, spoilers, seed):
    assert_no_pass(just_failing, spoilers, seed)
