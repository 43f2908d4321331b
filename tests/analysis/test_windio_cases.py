"""Edits of published blades that once gave a plausible wrong life, and every published file as it is."""

import json

import pytest
import yaml

import bladefatigue as bf
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.job.inputs.blade import windio_blade
from bladefatigue.section.perimeter import Perimeter
from tests.section.small_windio import structure_of

NREL = "windio_v2/nrel5mw.yaml"


@pytest.fixture
def carbon(shared, tmp_path):
    """The life of a published blade's carbon under the NREL 5 MW's loads at 30.75 m, and the notes on its arcs."""

    def run(file, edit=None, span="30.75 m", fatigue=None, **keys):
        path = shared / "public/blades" / file
        if edit:
            edit(data := read_yaml(path)[0])
            (path := tmp_path / "blade.yaml").write_text(yaml.dump(data, Dumper=yaml.CSafeDumper))
        diagram = {"diagram": "shifted_goodman", "factors": {"mean": 2.65, "amplitude": 1.96}}
        files = str(shared / "loads/nrel5mw_span/dlc12_wsp{wind}_s{seed}.outb")
        job = {"wind": {"class": "I"}, "load_cases": {"dlc12": {"kind": "production", "files": files}}}
        job["materials"] = {"CarbonUD": {"fatigue": diagram | ({"m": 14} if fatigue is None else fatigue)}}
        job["blade"] = {"windio": str(path), "stations": [{"span": span, "loads": {"gauge": 7}}], **keys}
        results = bf.run(job)
        return results.summary().life_years.min(), [note for note in results.run.notes if "stored arc" in note.text]

    return run


def narrower_caps(data):
    for anchor in structure_of(data)["anchors"]:
        if "Cap" in anchor["name"]:
            anchor["width"]["values"] = [0.78 * width for width in anchor["width"]["values"]]


def spar_further_aft(data):
    for anchor in structure_of(data)["anchors"]:
        if plane := anchor.get("plane_intersection"):
            plane["offset"]["values"] = [offset + 0.4 for offset in plane["offset"]["values"]]


def two_curves(data):
    next(one for one in data["materials"] if one["name"] == "CarbonUD").update(R=[10, -1], m=[25, 14])


@pytest.mark.parametrize(("edit", "years"), [(narrower_caps, 2.0e6), (spar_further_aft, 1.6e6)])
def test_an_edited_rule_moves_the_life(carbon, edit, years):
    """The expected values are rough: they hang on which side's loft a plane is taken to cut."""
    life, notes = carbon(NREL, edit)
    assert life == pytest.approx(years, rel=0.2)
    assert [note.topic for note in notes if note.kind == "doubt"] == ["blade_file"]


def test_the_job_can_keep_the_stored_arcs(carbon):
    life, notes = carbon(NREL, narrower_caps, placement="arcs")
    assert life == pytest.approx(3.94e7, rel=0.03)
    assert not any(note.is_warning for note in notes)


def test_the_exponent_is_the_one_at_reversed_loading(carbon):
    assert carbon(NREL, two_curves, fatigue={})[0] == pytest.approx(3.94e7, rel=0.03)


def test_both_versions_of_the_iea_15_mw_name_why_they_differ_and_agree_once_the_job_chooses(carbon):
    def both(**keys):
        return [carbon(f"windio_v{version}/IEA-15-240-RWT.yaml", span="36 %", **keys) for version in (1, 2)]

    for _, (note,) in both():
        assert (note.kind, "mirror image" in note.text) == ("warning", True)
    for placement in ("rules", "arcs"):
        (first, _), (second, _) = both(placement=placement)
        assert first == pytest.approx(second, rel=0.1)


def test_a_rescaled_blade_has_wisdems_length(shared):
    blade, notes = windio_blade(shared / "public/blades/wisdem4/IEA15MW_scaled.yaml")
    assert blade.length == pytest.approx(136, abs=0.5)
    assert "scaled from 117.15 m" in notes[0].text


def test_strips_with_dummy_arcs_are_placed_by_their_widths(shared):
    path = shared / "public/blades/wisdem4/BAR_USC.yaml"
    width = next(a for a in structure_of(read_yaml(path)[0])["anchors"] if a["name"] == "TE_reinf_ss")["width"]
    blade = windio_blade(path)[0]
    geometry = blade.cut(width["grid"][10] * blade.length).shape
    strip = next(layer for layer in geometry.layers if layer.name == "TE_reinf_ss")
    assert strip.arc[1] * Perimeter(geometry.outline).length == pytest.approx(width["values"][10])


def test_every_published_file_opens_and_solves(shared, cli):
    files = sorted(shared.glob("public/blades/wi*/*.yaml"))
    assert len(files) >= 8
    for path in files:
        outcome = cli("section", path, "--at", "0.3", "--json")
        assert outcome.status == 0, outcome.err
        assert json.loads(outcome.out)["sections"]["30 %"]["mass_per_length"] > 100
        if path.name.startswith("IEA-10"):
            assert all(f"Material '{name}'" in outcome.err for name in ("paint", "biax", "balsa"))
