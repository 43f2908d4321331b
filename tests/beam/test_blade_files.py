"""`section --beamdyn`, `--elastodyn` and `--hawc2`, read back by openfast-io and by our own readers."""

import json

import numpy as np
import pytest
import yaml

from bladefatigue.beam.hawc2 import element_to_section
from bladefatigue.loads.models import read_model
from bladefatigue.loads.models.beamdyn import read_stations
from bladefatigue.loads.models.elastodyn import blade_table
from bladefatigue.loads.models.fast_input import FastInput
from bladefatigue.loads.models.st_file import read_st, stiffness_matrices
from tests.loads.models import small_models as small
from tests.section import small_windio
from validation import beam_files

E, DENSITY = 3e10, 1900
MASS, EI = DENSITY * np.pi / 4 * (2**2 - 1.96**2), E * np.pi / 64 * (2**4 - 1.96**4)
FREQUENCY = 1.8751040687**2 / (2 * np.pi * 40**2) * np.sqrt(EI / MASS)
FEW = ("--at", "0.5")


@pytest.fixture
def tube(tmp_path, monkeypatch):
    """A job whose blade is a uniform tube of 40 m."""
    monkeypatch.chdir(tmp_path)
    blade = {"length": 40, "stations": [0], "outline": {"circle": 2}, "element_size": 0.2}
    job = {"materials": {"glass": {"E": E, "nu": 0.3, "density": DENSITY}}}
    job["blade"] = blade | {"layup": [{"material": "glass", "thickness": 0.02}]}
    (tmp_path / "tube.yaml").write_text(yaml.safe_dump(job))
    return tmp_path / "tube.yaml"


def openfast_io(module, path):
    reader = pytest.importorskip("openfast_io.FAST_reader").InputReader_OpenFAST()
    reader.fst_vt[module] = [{}]
    getattr(reader, f"read_{module}")(path)
    return reader.fst_vt[module][0]


def test_a_tube_has_its_closed_form_mass_and_frequency(tube, cli):
    found = json.loads(cli("section", tube, "--json").out)
    figures = [found["blade"][key] for key in ("mass", "first_moment", "flap_frequency", "edge_frequency")]
    assert figures == pytest.approx([40 * MASS, 800 * MASS, FREQUENCY, FREQUENCY], rel=1e-3)
    diagonal = np.diag(found["sections"]["0 m"]["mass_matrix"])
    assert diagonal == pytest.approx([MASS] * 3 + [DENSITY * EI / E * n for n in (1, 1, 2)], rel=1e-3)
    assert "First flapwise frequency, at rest" in cli("section", tube).out


def test_openfast_io_reads_both_files_with_the_damping_asked_for(tube, cli):
    outcome = cli("section", tube, *FEW, "--beamdyn", "bd.dat", "--elastodyn", "ed.dat", "--damping", "0.5 %")
    assert (outcome.status, "DAMPING" in outcome.err) == (0, False)
    beam = openfast_io("BeamDynBlade", "bd.dat")
    assert beam["radial_stations"].tolist() == [0, 0.5, 1]
    assert beam["beam_stiff"][:, 4, 4] == pytest.approx(EI, rel=1e-3)
    inertia = beam["beam_inertia"]
    assert np.abs(inertia[:, 5, 5] - inertia[:, 3, 3] - inertia[:, 4, 4]).max() < 1e-9
    assert (beam["damp_type"], np.pi * FREQUENCY * beam["mu5"]) == (1, pytest.approx(0.005, rel=1e-3))
    modal = openfast_io("ElastoDynBlade", "ed.dat")
    assert (modal["BldFlDmp1"], modal["BldEdDmp1"], modal["AdjBlMs"]) == (0.5, 0.5, 1)
    assert [modal[key][1] for key in ("BMassDen", "FlpStff", "EdgStff")] == pytest.approx([MASS, EI, EI], rel=1e-3)
    assert [sum(modal[key]) for key in ("BldFl1Sh", "BldFl2Sh", "BldEdgSh")] == pytest.approx([1] * 3, abs=1e-12)


def test_damping_is_never_made_up(tube, cli):
    assert "bd.dat has NO DAMPING" in cli("section", tube, *FEW, "--beamdyn", "bd.dat").err
    assert FastInput(tube.parent / "bd.dat").number("damp_type") == 0
    assert cli("section", tube, "--beamdyn", "bd.dat", "--damping", "0.5").status == 2


def test_a_present_file_keeps_its_damping_and_layout_but_not_its_tuning(tube, cli):
    folder = tube.parent
    model = small.write_openfast(folder, 2, blade=small.elastodyn_blade(pitch_axis=True, adjust=1.05))
    files = ("--beamdyn", "new_bd.dat", "--elastodyn", "new_ed.dat")
    outcome = cli("section", tube, *FEW, *files, "--like", model, "--like", "blade.dat")
    assert "AdjBlMs other than 1" in outcome.err
    assert "differs from the chord's by up to 9°" in outcome.err
    modal = FastInput(folder / "new_ed.dat")
    assert (modal.number("BldEdDmp(1)"), modal.number("AdjBlMs")) == (0.9, 1)
    assert blade_table(modal)["pitchaxis"] == pytest.approx([0.25, 0.35, 0.45])
    assert (folder / "new_bd.dat").read_text().splitlines()[4:10] == small.beamdyn_blade().splitlines()[4:10]


def test_our_readers_find_one_blade_in_all_four_files(tmp_path, cli):
    """The blade has a cap on one side, so its centres lie off both axes and its principal axes are turned."""
    source = small_windio.save(small_windio.version_2(), tmp_path)
    htc = small.write_hawc2(tmp_path / "h", bodies=small.BODIES.replace("set 1 2", "set 1 1"))
    new = {name: tmp_path / name for name in ("bd", "ed", "full", "classic")}
    files = ("--beamdyn", new["bd"], "--elastodyn", new["ed"], "--hawc2", new["full"])
    sections = json.loads(cli("section", source, "--at", "0.9", *files, "--json").out)["sections"]
    assert cli("section", source, "--at", "0.9", "--hawc2", new["classic"], "--like", htc).status == 0
    section, texts = sections["90 %"], {name: path.read_text() for name, path in new.items()}
    models = [read_model(small.write_openfast(tmp_path, n, blade=texts["ed"], beam_blade=texts["bd"])) for n in (1, 2)]
    for form in ("full", "classic"):
        (tmp_path / "h/data/blade.st").write_text(texts[form])
        models.append(read_model(htc))
    for blade in (model.properties for model in models):
        found = [blade.mass[1], blade.edge_stiffness[1], blade.flap_stiffness[1]]
        assert found == pytest.approx([section["mass_per_length"], *section["principal_stiffness"]], rel=2e-3)
    assert abs(section["principal_angle"]) > 0.1
    assert models[0].twist_at(36) == pytest.approx(small_windio.TWIST - section["principal_angle"], abs=0.01)
    classic = read_st(new["classic"])
    assert (classic["y_sh"][1], -classic["x_sh"][1]) == pytest.approx(section["shear_centre"], abs=2e-3)


def test_the_published_hawc2_file_maps_onto_the_published_beamdyn_file(shared):
    table, beam = read_st(beam_files.HAWC2), read_stations(FastInput(beam_files.BEAMDYN))
    blade = beam_files.windio_blade(beam_files.BLADE)[0]
    for row in (30, 50, 70):
        fraction = table["r"][row] / table["r"][-1]
        outline = blade.cut(fraction * blade.length).shape.outline
        centre = table["y_e"][row], outline.leading_edge + outline.chord / 2 - table["x_e"][row]
        turn = element_to_section(centre, table["pitch"][row])
        expected = np.apply_along_axis(
            lambda terms, at=fraction: np.interp(at, beam.fractions, terms), 0, beam.stiffness
        )
        scale = np.sqrt(np.outer(*[expected.diagonal()] * 2))
        assert turn @ stiffness_matrices(table)[row] @ turn.T / scale == pytest.approx(expected / scale, abs=0.03)


def test_the_iea_22_mw_lies_beside_its_published_files_with_every_sign(shared):
    for terms in beam_files.compared([0.3, 0.6]).values():
        for term in terms:
            agreeing, signed = term.signs
            assert (term.name, agreeing) == (term.name, signed)
            assert term.differences.max() < 0.03, term.name


@pytest.mark.parametrize("name", ["tube.yaml", "blade.dat", "model.fst"])
def test_no_file_of_the_users_is_replaced(name, tube, cli):
    small.write_openfast(tube.parent)
    before = (tube.parent / name).read_bytes()
    assert cli("section", tube, *FEW, "--elastodyn", name).status == 2
    assert (tube.parent / name).read_bytes() == before


def test_our_own_file_is_replaced_unless_it_is_an_input(tube, cli):
    words = ("section", tube, *FEW, "--elastodyn", "ed.dat")
    assert [cli(*words).status, cli(*words).status, cli(*words, "--like", "ed.dat").status] == [0, 0, 2]
    small.write_openfast(tube.parent, blade=(tube.parent / "ed.dat").read_text())
    tube.write_text(tube.read_text() + "load_outputs: {model: model.fst}\n")
    assert "an input of this command or its job" in cli("section", tube, *FEW, "--elastodyn", "blade.dat").err


def test_a_blade_with_no_known_tip_gets_no_file(tube, cli):
    tube.write_text(tube.read_text().replace("  length: 40\n", ""))
    assert "Give `length`" in cli("section", tube, "--hawc2", "blade.st").err
    assert not (tube.parent / "blade.st").exists()


def test_a_failing_station_does_not_hide_the_others(tmp_path, cli):
    data = small_windio.version_2()
    small_windio.blade_of(data)["outer_shape"]["chord"] = small_windio.curve(3, 3, 0, grid=[0, 0.97, 1])
    source = small_windio.save(data, tmp_path)
    outcome = cli("section", source, "--at", "1", "--at", "0", "--json")
    tip, root = json.loads(outcome.out)["sections"].values()
    assert (outcome.status, "no chord" in tip["error"], "stiffness" in root) == (2, True, True)
    outcome = cli("section", source, *FEW, "--hawc2", tmp_path / "blade.st")
    assert (outcome.status, "stands in for that at 40 m" in outcome.err) == (0, True)
    assert "these 3 stations miss the blade's mass" in outcome.err
