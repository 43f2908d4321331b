import csv
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bladefatigue as bf
from bladefatigue.common.units import YEAR
from bladefatigue.fatigue.equivalent import equivalent_range

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def write_loads(path, step=0.25, unit="kNm", **channels):
    values = np.array(list(channels.values()), float)
    header = ",".join(["Time [s]", *(f"{name} [{unit}]" for name in channels)])
    np.savetxt(path, np.c_[step * np.arange(values.shape[1]), values.T], delimiter=",", header=header, comments="")
    return path


def wave(amplitude, seconds, mean=0.0):
    """One cycle a second."""
    return mean + amplitude * np.cos(np.pi / 2 * np.arange(4 * seconds + 1))


@pytest.fixture
def dels(cli):
    def call(*words):
        outcome = cli("del", *words, "--json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)

    return call


def ranges(rows):
    return [row["range"] for row in rows]


def test_short_term_values_equal_rust_fatigues_on_every_sample_file(dels, repository):
    rustfatigue = pytest.importorskip("rustfatigue")
    paths = sorted((repository / "sample_loads" / "nrel5mw").glob("*.outb"))
    channels = [word for name in ("RootMxb1", "RootMyb1", "Spn1FLzb1") for word in ("--channel", name)]
    rows = dels(*paths, *channels, "--start", 100, "--m", 4, "--m", 10, "--m", 14)["short_term"]
    assert len(rows) == 29 * 3 * 3
    series = {str(path): bf.read_loads(path) for path in paths}
    for row in rows:
        signal = series[row["file"]][row["signal"]][1000:]
        signal = signal[np.r_[True, np.diff(signal) != 0]]  # rust-fatigue misses a peak of two equal samples
        assert row["range"] == pytest.approx(rustfatigue.damage_equiv_load(signal, row["m"], 600), rel=1e-6)
        assert row["equivalent_count"] == pytest.approx(600)


@pytest.mark.parametrize(("residue", "total"), [("half", 2_848_969_501), ("repeat", 3_770_367_275)])
def test_the_astm_example(dels, tmp_path, residue, total):
    found = dels(write_loads(tmp_path / "a.csv", 1, M=ASTM), "--residue", residue, "--frequency", 0.5)
    assert ranges(found["short_term"]) == pytest.approx([(total / 4) ** 0.1], rel=1e-12)


@pytest.fixture
def job(tmp_path):
    """No section. Two seeds of unlike length at 8 m/s, one at 10 m/s, and an event."""
    for name, amplitude, seconds in (("w8_a", 1, 10), ("w8_b", 2, 30), ("w10_a", 3, 20), ("stop", 20, 5)):
        write_loads(tmp_path / f"{name}.csv", M=wave(amplitude, seconds))
    (tmp_path / "job.yaml").write_text(
        "design_life: 25 years\nwind: {class: II}\nload_cases:\n"
        "  run: {kind: production, files: 'w{wind}_{seed}.csv', share: 0.9}\n"
        "  stop: {kind: event, files: stop.csv, count_per_year: 12}\n"
    )
    return tmp_path / "job.yaml"


def hand_counts():
    """Cycles in the design life, by range."""
    above = [math.exp(-math.pi / 4 * (speed / 8.5) ** 2) for speed in (7, 9, 11)]
    low, high = (0.9 * 25 * YEAR * (above[n] - above[n + 1]) for n in (0, 1))
    return {2: low * 10 / 40, 4: low * 30 / 40, 6: high, 40: 25 * 12 * 5}


def test_lifetime_values_equal_a_hand_calculation(dels, job):
    counts = hand_counts()
    damage = sum(count * size**4 for size, count in counts.items())
    (row,) = dels(job, "--m", 4)["lifetime"]
    assert row["equivalent_count"] == pytest.approx(sum(counts.values()), rel=1e-12)
    assert row["range"] == pytest.approx((damage / sum(counts.values())) ** 0.25, rel=1e-12)
    found = dels(job, "--m", 4, "--cycles", "1e7")
    assert ranges(found["lifetime"]) == pytest.approx([(damage / 1e7) ** 0.25], rel=1e-12)
    assert sorted(ranges(found["short_term"])) == pytest.approx(list(counts))


def test_the_markov_matrix_holds_the_lifetime_counts(dels, job, tmp_path):
    dels(job, "--markov", tmp_path / "markov.csv", "--classes", 25)
    with (tmp_path / "markov.csv").open() as file:
        cells = [{key: float(row[key]) for key in list(row)[3:]} for row in csv.DictReader(file)]
    for cell, (size, count) in zip(cells, hand_counts().items(), strict=True):
        assert cell["range_from"] <= size <= cell["range_to"] and cell["mean_from"] <= 0 <= cell["mean_to"]
        assert cell["cycles"] == pytest.approx(count, rel=1e-12)


def test_each_printed_value_has_its_m_its_count_and_the_word_range(cli, job, tmp_path):
    lines = cli("del", job, "--cycles", "1e7", "--short-term", "--csv", tmp_path / "out.csv").out.splitlines()
    headers = [line for line in lines if "equivalent range" in line]
    assert len(headers) == 2 and all(" m " in line and "equivalent count" in line for line in headers)
    signal, m, value, unit, count = lines[lines.index(headers[1]) + 2].split()
    assert (signal, m, unit, count) == ("M", "10", "kNm", "1e7")
    with (tmp_path / "out.csv").open() as file:
        *short_term, lifetime = csv.DictReader(file)
    assert len(short_term) == 4 and float(lifetime["range"]) == pytest.approx(float(value), rel=1e-4)


@pytest.mark.parametrize("mean", [40, -40])
def test_the_goodman_correction_uses_the_size_of_the_mean(dels, tmp_path, mean):
    path = write_loads(tmp_path / "a.csv", M=wave(3, 10, mean))
    assert ranges(dels(path)["short_term"]) == pytest.approx([6])
    assert ranges(dels(path, "--ultimate", 100)["short_term"]) == pytest.approx([10])
    assert ranges(dels(path, "--ultimate", "0.1 MNm", "--fixed-mean", 20)["short_term"]) == pytest.approx([8])
    assert "does next to nothing" in str(dels(path, "--ultimate", 1e5)["notes"])


def test_moments_are_projected_before_they_are_counted(dels, tmp_path):
    path = write_loads(tmp_path / "a.csv", X=wave(3, 10), Y=wave(4, 10))
    rows = dels(path, "--moments", "X", "Y", "--directions", 4)["short_term"]
    assert [row["direction"] for row in rows] == [0, 45, 90, 135]
    assert ranges(rows) == pytest.approx([6, 14 / math.sqrt(2), 8, 2 / math.sqrt(2)])


def test_a_sections_loads_are_in_si_and_in_its_frame(dels, repository):
    job = repository / "configs" / "nrel5mw.yaml"
    rows = dels(job, "--section", "root", "--channel", "RootMyb1", "--directions", 2)["lifetime"]
    found = {(row["signal"], row["direction"]): row["range"] for row in rows}
    assert found["root My", None] == found["root bending", 90] == pytest.approx(1000 * found["RootMyb1", None])


def test_a_flat_channel_has_no_range_and_a_formula_stays_text(dels, tmp_path):
    path = write_loads(tmp_path / "a.csv", **{"flat": np.ones(9), "=SUM": ASTM})
    found = dels(path, "--markov", tmp_path / "markov.csv", "--csv", tmp_path / "out.csv")
    assert ranges(found["short_term"])[0] == 0
    assert all("'=SUM" in (tmp_path / name).read_text() for name in ("markov.csv", "out.csv"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a.csv --channel Mx", "Did you mean"),
        ("a.csv --ultimate 30", "reaches the ultimate load"),
        ("a.csv --ultimate 100kN", "does not fit"),
        ("a.csv --ultimate 100 --ultimate 200", "once for each"),
        ("a.csv --ultimate 100 --fixed-mean 100", "above the size"),
        ("a.csv --fixed-mean 1", "Add --ultimate"),
        ("a.csv --m 0", "from 1 to 100"),
        ("a.csv --start 99", "nothing of the record is left"),
        ("a.csv --section root", "needs a job file"),
        ("a.csv --csv a.csv", "Choose another name"),
        ("a.csv b.csv", "Give files with the same units"),
        ("a.csv job.yaml", "one job alone"),
        ("job.yaml --start 1", "in the job instead"),
        ("job.yaml --section root", "there is no section"),
        ("absent.out", "no such file"),
    ],
)
def test_bad_input_is_refused_with_its_cure(cli, job, monkeypatch, words, message):
    monkeypatch.chdir(job.parent)
    write_loads(job.parent / "a.csv", M=wave(3, 10, 40))
    write_loads(job.parent / "b.csv", unit="Nm", M=wave(3, 10))
    outcome = cli("del", *words.split())
    assert outcome.status == 2 and message in outcome.err


@given(st.lists(st.floats(1e-3, 1e12), min_size=2, max_size=30), st.floats(1, 100), st.integers(1, 29))
def test_equivalent_ranges_combine_without_overflow(sizes, m, cut):
    sizes, ones = np.array(sizes), np.ones(len(sizes))
    parts = [equivalent_range(sizes[part], ones[part], m, 7) for part in (slice(cut), slice(cut, None))]
    whole = equivalent_range(sizes, ones, m, len(sizes))
    assert equivalent_range(np.array(parts), np.full(2, 7.0), m, len(sizes)) == pytest.approx(whole, rel=1e-9)
    assert sizes.min() * (1 - 1e-9) <= whole <= sizes.max() * (1 + 1e-9)
