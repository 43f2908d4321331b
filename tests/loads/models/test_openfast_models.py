"""OpenFAST's input files, against its own summaries and against closed forms."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue import InputError
from bladefatigue.beam.mass import MassDistribution
from bladefatigue.loads.models import is_model, read_model
from tests.loads.models import small_models as small


def places(model, kind):
    return np.array([(output.span, output.twist) for output in model.outputs if output.kind == kind])


@pytest.mark.parametrize("name", ["iea15_gauss", "iea15_refine1", "iea15_trapezoidal"])
def test_beamdyn_outputs_lie_where_its_summary_says(name, shared, cli):
    folder = shared / "loads/beamdyn_places" / name
    expected = json.loads((folder / "expected.json").read_text())
    found = json.loads(cli("inspect", folder / f"{name}.fst", "--json").out)
    assert found["blade_length"] == pytest.approx(expected["blade_length_m"], abs=0.003)
    assert found["positions"] == []
    for kind in ("gauge", "node"):
        ours = [(one["number"], one["span"], one["twist"]) for one in found[f"{kind}s"]]
        theirs = [(one[kind], one["span_m"], one["twist_deg"]) for one in expected[f"{kind}s"]]
        np.testing.assert_allclose(ours, theirs, atol=0.001)


def test_the_four_descriptions_of_the_iea_15_mw_are_one_blade(shared):
    paths = (
        "loads/iea15/dlc12_wsp13_s1.fst",
        "loads/iea15/dlc12_wsp13_s1_ElastoDyn.dat",
        "loads/iea15_beamdyn/dlc12_wsp13_s1.fst",
        "public/models/iea15_hawc2/IEA-15-240-RWT-Onshore/htc/IEA_15MW_RWT_Onshore.htc",
    )
    models = [read_model(shared / path) for path in paths]
    assert [model.code for model in models] == ["ElastoDyn", "ElastoDyn", "BeamDyn", "HAWC2"]

    def at_mid_span(blade):
        return [np.interp(58.5, blade.spans, k) for k in (blade.flap_stiffness, blade.edge_stiffness)]

    for model in models:
        blade = model.properties
        assert (model.length, model.hub_radius, model.cone, model.tilt) == pytest.approx((117.1, 3.97, 4, 6), rel=1e-3)
        assert MassDistribution.of(blade).mass == pytest.approx(67.7e3, rel=0.015)
        assert model.twist_at(58.5) == pytest.approx(1.75, abs=0.07)
        # The published HAWC2 and BeamDyn files hold the same sections. ElastoDyn's table is about a tenth stiffer.
        tolerance = 0.12 if model.code == "ElastoDyn" else 0.005
        assert at_mid_span(blade) == pytest.approx(at_mid_span(models[2].properties), rel=tolerance)


def test_other_published_models(shared):
    older = read_model(shared / "public/models/iea10_openfast/IEA-10.0-198-RWT.fst")
    assert (older.code, older.length) == ("ElastoDyn", pytest.approx(96.755))
    beam = read_model(shared / "public/models/iea22_openfast/IEA-22-280-RWT-Monopile/IEA-22-280-RWT-Monopile.fst")
    assert (beam.code, beam.length) == ("BeamDyn", pytest.approx(138.2, abs=0.01))


@pytest.mark.parametrize("pitch_axis", [False, True])
def test_elastodyn_in_either_layout(pitch_axis, tmp_path):
    model = read_model(small.write_openfast(tmp_path, blade=small.elastodyn_blade(pitch_axis=pitch_axis, adjust=1.1)))
    assert places(model, "gauge") == pytest.approx(np.array([(10, 7.5), (30, 2.5)]))
    assert places(model, "node")[:, 0] == pytest.approx(np.arange(2, 40, 4))
    assert (model.hub_radius, model.cone, model.tilt, model.output_start) == (2, 3, 5, 30)
    assert MassDistribution.of(model.properties).mass == pytest.approx(1.1 * 500 * 40)
    assert [file.name for file in model.files] == ["model.fst", "ed.dat", "blade.dat"]


@given(st.lists(st.integers(1, 99), unique=True, max_size=6), st.integers(1, 4))
def test_trapezoidal_nodes_cut_each_interval_evenly(tmp_path, percents, refine):
    fractions = [0, *sorted(percent / 100 for percent in percents), 1]
    path = small.write_openfast(tmp_path, 2, bd=small.beamdyn(refine=refine), beam_blade=small.beamdyn_blade(fractions))
    spans, twists = places(read_model(path), "node").T
    assert spans[::refine] == pytest.approx(40 * np.array(fractions))
    assert np.diff(spans) == pytest.approx(np.repeat(40 * np.diff(fractions) / refine, refine))
    assert twists == pytest.approx(10 - spans / 4)


def test_gaussian_nodes_of_two_members_need_no_other_file(tmp_path):
    path = small.write_openfast(tmp_path, 2, bd=small.beamdyn(((0, 5, 10), (10, 20, 40)), quadrature=1, order=3))
    for name in ("ed.dat", "beam_blade.dat"):
        (tmp_path / name).unlink()
    model = read_model(path)
    lobatto = (1 + np.array([-(5**-0.5), 5**-0.5, 1])) / 2
    assert places(model, "node")[:, 0] == pytest.approx([0, *10 * lobatto, *10 + 30 * lobatto])
    assert (model.properties, model.hub_radius) == (None, None)
    assert "beam_blade.dat is absent" in model.notes[0].text


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_files_as_editors_save_them(encoding, tmp_path):
    path = small.write_openfast(tmp_path, 2)
    expected = read_model(path).outputs
    for file in tmp_path.iterdir():
        file.write_text(file.read_text().replace("A test", "Blätter").replace("   ", "\t"), encoding, newline="\r\n")
    assert is_model(tmp_path / "bd.dat")
    assert read_model(path).outputs == expected


@pytest.mark.parametrize(
    ("module", "name", "old", "new", "cause"),
    [
        (1, "model.fst", "1   CompElast", "3   CompElast", "rigid rotor"),
        (1, "model.fst", '"ed.dat"   EDFile', "63   TipRad", "FAST 7"),
        (1, "model.fst", "ed.dat", "other.dat", "EDFile names .*other.dat"),
        (1, "ed.dat", "42.0", "1.0", "TipRad is not above HubRad"),
        (1, "blade.dat", "10.0 500.0", "10,0 500,0", "row 1 of the table"),
        (1, "blade.dat", "1.0  0.0", "0.9  0.0", "BlFract does not rise"),
        (2, "bd.dat", "beam_blade", "other", "needed for the places"),
        (2, "bd.dat", "3   kp_total", "4   kp_total", "key points"),
        (2, "bd.dat", "2, 3   OutNd", "7   OutNd", "from 1 to 3"),
        (2, "beam_blade.dat", "3   station_total", "4   station_total", "ends within station 4"),
    ],
)
def test_bad_files_are_named(module, name, old, new, cause, tmp_path):
    path = small.write_openfast(tmp_path, module)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_model(path)


def test_a_blade_file_is_no_model_and_a_mirrored_rotor_is_a_doubt(tmp_path, cli):
    path = small.write_openfast(tmp_path)
    assert "ElastoDyn's blade file" in cli("inspect", tmp_path / "blade.dat").err
    path.write_text(path.read_text() + "True   MirrorRotor - reversed\n")
    assert [(note.kind, note.topic) for note in read_model(path).notes] == [("doubt", "load_channels")]


def test_no_load_file_is_taken_for_a_model(shared):
    files = [path for path in (shared / "public/loads").rglob("*") if path.suffix not in (".fst", ".htc")]
    assert len(files) > 20
    assert [path for path in files if is_model(path)] == []
