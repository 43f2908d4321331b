"""Whole blades from the job file to a life."""

import json

import numpy as np
import pytest
import shapely
import yaml

import bladefatigue as bf
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.job.reading import read_job, read_sections
from tests.section.small_windio import DIAMETER, save, structure_of, version_1, version_2
from validation.stations import example_job

# The layup at 10.25 m as Resor 2013 and Castro et al. 2015 tabulate it. The outline is the other example's.
# Layers that only butt stand in another order than in the example, which must not matter.
BY_HAND = """
sections:
  by hand:
    span: 10.25 m
    twist: 13.308
    outline: {outline}
    layup:
      - {{material: gelcoat, thickness: 0.05 mm}}
      - {{material: triax, thickness: 2.82 mm}}
      - {{material: carbon, thickness: 42.3 mm, x_over_c: [0.3342, 0.4658]}}
      - {{material: glass, thickness: 7.05 mm, x_over_c: [0.881, 0.9762]}}
      - {{material: foam, thickness: 90 mm, x_over_c: [0.4658, 0.9762]}}
      - {{material: foam, thickness: 20 mm, x_over_c: [0.0238, 0.3342]}}
      - {{material: triax, thickness: 2.82 mm}}
    webs:
      - x_over_c: 0.3342
        layup: &plies
          - {{material: db, thickness: 4 mm}}
          - {{material: foam, thickness: 50 mm}}
          - {{material: db, thickness: 4 mm}}
      - {{x_over_c: 0.4658, layup: *plies}}
    loads: {{gauge: 4}}
"""


def lives(results):
    table = results.summary()
    return {(row.section, row.material): row.life_years for row in table.itertuples() if not np.isnan(row.life_years)}


def test_the_example_at_10_25_m_agrees_with_the_section_written_by_hand(repository, tmp_path):
    configs = repository / "configs"
    text = (configs / "nrel5mw_blade.yaml").read_text(encoding="utf-8")
    stations = next(line for line in text.splitlines() if line.startswith("  stations:"))
    text = text.replace(stations, "  stations: [10.25 m]").replace("../sample_loads", str(repository / "sample_loads"))
    text = text.replace("materials: nrel5mw.yaml", f"materials: {configs / 'nrel5mw.yaml'}")
    outline = read_yaml(configs / "nrel5mw.yaml")[0]["sections"]["max_chord"]["outline"]
    (tmp_path / "job.yaml").write_text(text + BY_HAND.format(outline=json.dumps(outline)), encoding="utf-8")
    found = lives(bf.run(tmp_path / "job.yaml", output=tmp_path / "results.h5"))
    for material in ("glass", "triax", "db", "carbon"):
        assert found["10.25 m", material] == pytest.approx(found["by hand", material], rel=0.1)


def test_a_station_at_a_gauge_of_the_example_takes_that_gauge():
    job = example_job()
    job["blade"]["stations"] = [0, *(gauge["span"] for gauge in job["load_outputs"]["gauges"])]
    stations = read_job(job).stations.values()
    taken = [[(output.kind, output.number) for output in station.point.outputs] for station in stations]
    assert taken[1:] == [[("gauge", number)] for number in range(1, 10)]
    assert [kind for kind, _ in taken[0]] == ["root"]


def test_the_example_is_resors_blade_at_each_of_his_stations(repository, shared, tmp_path):
    model = json.loads((shared / "public/blades/nrel5mw/snl61p5_layup.json").read_text())["stations"][:-1]
    text = (repository / "configs" / "nrel5mw_blade.yaml").read_text(encoding="utf-8")
    stations = next(line for line in text.splitlines() if line.startswith("  stations:"))
    text = text.replace(stations, f"  stations: {[station['span_m'] for station in model]}")
    text = text.replace("materials: nrel5mw.yaml", f"materials: {repository / 'configs' / 'nrel5mw.yaml'}")
    (tmp_path / "job.yaml").write_text(text, encoding="utf-8")
    for ours, his in zip(read_sections(tmp_path / "job.yaml"), model, strict=True):
        outline = ours.shape.outline
        assert ours.twist == pytest.approx(his["twist_deg"], abs=0.01)
        assert outline.chord == pytest.approx(his["chord_m"], abs=3e-4)
        assert -outline.leading_edge / outline.chord == pytest.approx(his["pitch_axis_over_c"], abs=2e-4)
        ring = shapely.LinearRing((outline.points[:, ::-1] - (outline.leading_edge, 0)) / outline.chord)
        apart = shapely.distance(ring, shapely.points(his["outline_over_c"])).max()
        assert apart < (0.015 if his["airfoil"].startswith("Interp") else 0.002), his["span_m"]
        assert bool(ours.shape.webs) == bool(his["webs"])
        for region in his["regions"]:
            low, high = sorted(np.abs(region["signed_x_over_c"]))
            plies = [thickness for _, thickness in region["plies_outside_in"] if thickness > 0]
            for at in (low + 3e-4, high - 3e-4) if high - low > 1e-3 else ():
                there = [one for one in ours.shape.layers if not one.x_over_c or one.x_over_c[0] < at < one.x_over_c[1]]
                assert [layer.thickness for layer in there] == pytest.approx(plies), (his["span_m"], region["name"])


def test_the_written_blade_of_the_manual_solves(repository, tmp_path, cli):
    block = (repository / "docs" / "blades.md").read_text(encoding="utf-8").split("```yaml")[-1].split("```")[0]
    (tmp_path / "job.yaml").write_text(f"materials: {repository / 'configs' / 'nrel5mw.yaml'}{block}", encoding="utf-8")
    outcome = cli("section", tmp_path / "job.yaml", "--json")
    assert outcome.status == 0, outcome.err
    root = json.loads(outcome.out)["sections"]["0 %"]
    assert root["mass_per_length"] == pytest.approx(1850 * np.pi * 1.17 * 0.03, rel=1e-3)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_windio_jobs_of_the_manual_are_checked(repository, tmp_path, cli, number):
    blocks = (repository / "docs" / "blades.md").read_text(encoding="utf-8").split("```yaml")
    job = example_job("dlc12_wsp11_s2.outb")
    job["load_cases"]["dlc12"]["files"] = [{"path": job["load_cases"]["dlc12"]["files"], "wind": 11}]
    job["materials"] = {"glass": {"fatigue": {"diagram": "shifted_goodman", "factors": {"mean": 2, "amplitude": 2}}}}
    job |= yaml.safe_load(blocks[number].split("```")[0])
    job["blade"]["element_size"] = 0.4
    save(version_2(), tmp_path).rename(tmp_path / "turbine.yaml")
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(job, sort_keys=False), encoding="utf-8")
    outcome = cli("check", tmp_path / "job.yaml")
    assert outcome.status == 0, outcome.err
    assert "cannot be assessed" not in outcome.err


def windio_job(folder, repository, data, glass=""):
    save(data, folder)
    (folder / "job.yaml").write_text(
        f"""
wind: {{class: I}}
materials:
  glass: {{{glass}fatigue: {{diagram: shifted_goodman, factors: {{mean: 2, amplitude: 2}}}}}}
blade:
  windio: blade.yaml
  stations: [{{span: 0 m, name: root, loads: root}}, 15 %]
load_outputs: {{gauges: [1.464, 4.393, 7.321]}}
load_cases:
  power: {{kind: production, files: '{repository}/sample_loads/nrel5mw_span/dlc12_wsp{{wind}}_s2.outb'}}
""",
        encoding="utf-8",
    )
    return folder / "job.yaml"


def test_a_windio_tube_has_the_life_of_the_same_tube_written_by_hand(repository, tmp_path, cli):
    data = version_2()
    structure_of(data).update(layers=structure_of(data)["layers"][:1], webs=[])
    job = windio_job(tmp_path, repository, data, glass="Xc: 450 MPa, ")
    by_hand = f"{{span: 0, twist: 10, outline: {{circle: {DIAMETER}}}, layup: [{{material: glass, thickness: 30 mm}}]}}"
    job.write_text(job.read_text(encoding="utf-8") + f"sections: {{tube: {by_hand}}}\n", encoding="utf-8")
    outcome = cli("run", job, "-o", tmp_path / "results.h5", "--json")
    assert outcome.status == 0, outcome.err
    sections = json.loads(outcome.out)["sections"]
    assert sections["root"]["life_years"] == pytest.approx(sections["tube"]["life_years"], rel=0.01)
    assert sections["15 %"]["span"] == pytest.approx(6)
    assert sections["15 %"]["life_years"] > sections["root"]["life_years"]
    said = "\n".join(note.text for note in bf.open_results(tmp_path / "results.h5").run.notes)
    assert "interpolat" in said
    assert "took Xt = 600 MPa from the blade file" in said


def test_a_strength_of_zero_is_unknown_and_a_low_one_is_warned_about(repository, tmp_path, cli):
    data = version_1()
    data["materials"][0].update(Xt=[5e7, 0, 0], Xc=[0, 0, 0])
    outcome = cli("check", windio_job(tmp_path, repository, data))
    assert outcome.status == 2
    assert "needs the strength Xc" in outcome.err
    outcome = cli("check", windio_job(tmp_path, repository, data, glass="Xc: 450 MPa, "))
    assert "Xt = 50 MPa from the blade file means failure at 0.17% strain" in outcome.err


def test_a_published_windio_file_runs_to_a_life(repository, shared, tmp_path):
    """Another layup than Resor's, but the same root: triax of 57 mm, on a circle 4.6 % larger."""
    (tmp_path / "job.yaml").write_text(
        f"""
wind: {{class: I}}
materials:
  glassTri:
    Xt: 700 MPa
    Xc: 700 MPa
    fatigue: {{diagram: shifted_goodman, gl: {{gamma_Ma: 2.65, C2b: 1.1, C3b: 1.2, C4b: 1.1, C5b: 1.2}}}}
blade:
  windio: '{shared}/public/blades/windio_v1/nrel5mw.yaml'
  stations: [{{span: 0, name: root, loads: root}}, {{span: 10.25 m, loads: {{gauge: 1}}}}]
load_cases:
  dlc12: {{kind: production, files: '{repository}/sample_loads/nrel5mw/dlc12_wsp{{wind}}_s1.outb', start: 100 s}}
""",
        encoding="utf-8",
    )
    found = lives(bf.run(tmp_path / "job.yaml", output=tmp_path / "results.h5"))
    # Resor's root lives 7.9e7 years by plane sections. Life goes with the diameter to the power 2 m = 20.
    assert 0.5 < found["root", "glassTri"] / (7.9e7 * (3.542 / 3.386) ** 20) < 2
    assert 0 < found["10.25 m", "glassTri"] < found["root", "glassTri"]
