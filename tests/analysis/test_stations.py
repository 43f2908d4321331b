"""`stations: auto` from the job to the verdict."""

import json

import pytest
import yaml

import bladefatigue as bf
from bladefatigue.common.errors import InputError
from bladefatigue.job.reading import read_job
from validation.stations import example_job, random_job, scan, shortest_lives, with_auto_stations

GAUGES = [1.464, 4.393, 7.321, 10.25]


def tube(thickness, gauges=GAUGES, length=10.25, **keys):
    """A tube on the NREL 5 MW's inner gauges. A wall of 40 mm lasts far beyond the design life, one of 10 mm not."""
    job = example_job("dlc12_wsp{wind}_s2.outb")
    job["materials"] = {name: job["materials"][name] for name in ("triax", "foam")}
    job["load_outputs"]["gauges"] = gauges
    layup = [{"name": "wall", "material": "triax", "thickness": thickness}]
    job["blade"] = {
        "length": length,
        "stations": "auto",
        "outline": {"circle": 3.4},
        "layup": layup,
        "element_size": 0.4,
    }
    job["blade"] |= keys
    return job


def doubts(results):
    kinds = ("listed_stations", "unassessed_span")
    return [(note.topic, note.text) for note in results.run.notes if note.topic in kinds]


def test_the_example_finds_the_end_of_the_root_build_up(blade_results):
    results = bf.open_results(blade_results)
    worst = results.summary().sort_values("life_years").iloc[0]
    assert (worst.section, worst.material, worst.life_years) == ("9.01 m", "glass", pytest.approx(3.9, rel=0.03))
    assert "8.99 m" in results.sections  # it lasts, and shows where the failing stretch starts
    assert len(results.sections) <= 16
    assert not doubts(results)
    assert any("covers 0 to 51.25 m of the blade's 61.5 m" in note.text for note in results.run.notes)


def test_a_random_layup_is_within_5_per_cent_of_a_scan():
    """`python -m validation stations` does whole blades."""
    written = random_job(0, length=4.393)
    written["blade"] |= {"length": 4.393, "element_size": 0.5, "webs": None}
    job = with_auto_stations(read_job(written))
    found = shortest_lives(job, list(job.sections.values()))
    for material, (life, _) in scan(job, 4.39).items():
        assert found[material][0] < 1.05 * life, material


def test_a_weak_stretch_of_5_mm_is_found_where_a_list_has_a_doubt():
    notched = {"steps": {0: "40 mm", 6.2: "10 mm", 6.205: "40 mm"}}
    results = bf.run(tube(notched))
    assert results.verdict == "fail"
    assert 6.2 < results.sections[results.summary().sort_values("life_years").section.iloc[0]].structure.span < 6.205
    listed = bf.run(tube(notched, stations=[0, 6, 7]))
    assert listed.verdict == "incomplete"
    assert [kind for kind, _ in doubts(listed)] == ["listed_stations"]


@pytest.mark.parametrize(
    ("thickness", "length", "words"),
    [
        ("40 mm", 12, None),
        ({"steps": {0: "40 mm", 10.5: "2 mm"}}, 13, "from 10.25 to 13 m, beyond the outermost load output. A rough"),
        ("40 mm", 20, "from 10.25 to 20 m, beyond"),
    ],
)
def test_a_stretch_with_no_loads_is_a_doubt_where_it_could_matter(thickness, length, words):
    found = doubts(bf.run(tube(thickness, length=length)))
    assert [words in text for _, text in found] == ([True] if words else [])


def test_a_stretch_that_cannot_be_meshed_does_not_hide_the_others(tmp_path, cli):
    job = tube({"steps": {0: "40 mm", 3: "40 m", 4: "40 mm", 8: "10 mm", 8.3: "40 mm"}})
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(job))
    report = json.loads(cli("run", tmp_path / "job.yaml", "--json").out)
    assert report["verdict"] == "fail"
    (text,) = (one["text"] for one in report["doubts"] if one["kind"] == "unassessed_span")
    assert "from 3.001 to 3.999 m" in text
    assert "Check the unit of its thickness" in text
    again = cli("run", tmp_path / "job.yaml")
    assert "Finding stations" not in again.err
    assert cli("check", tmp_path / "job.yaml").status == 0


def test_stations_with_nothing_to_assess_are_passed_over():
    job = tube({"steps": {0: 0, 5: "40 mm", 7: 0}})
    job["blade"]["layup"].append({"material": "foam", "thickness": "50 mm"})
    results = bf.run(job)
    assert all(5 < section.structure.span < 7 for section in results.sections.values())
    assert not doubts(results)
    job["blade"]["layup"].pop(0)
    with pytest.raises(InputError, match="the blade has nothing to assess"):
        bf.run(job)


def test_the_jobs_own_sections_stay_beside_the_stations():
    job = tube("40 mm")
    job["sections"] = {"0 m": {"span": 4.393, "outline": {"circle": 3}, "layup": job["blade"]["layup"]}}
    sections = bf.run(job).sections
    assert (sections["0 m"].structure.span, sections["0 m (blade)"].structure.span) == (4.393, 0)
