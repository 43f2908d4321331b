"""The job's `sections:` block, and the `section` command."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from bladefatigue.analysis.solve import solve_section, solve_stiffness
from bladefatigue.common.errors import InputError
from bladefatigue.job.reading import read_sections
from bladefatigue.section.sketch import sketch
from tests.section.mesh_files import vabs_text, write_becas
from validation import section_meshes as meshes

HEAD = """\
materials:
  steel: {E: 200 GPa, nu: 0.25, density: 8000}
  glass: {E1: 28 GPa, E2: 14 GPa, G12: 7 GPa, nu12: 0.39, density: 1850}
  foam: {E: 256 MPa, nu: 0.3, density: 200}
sections:
"""
TUBE = "  tube: {span: 0, outline: {circle: 200 mm}, layup: [{material: steel, thickness: 10 mm}]}\n"
AIRFOIL = """\
  mid:
    span: 10 m
    twist: 5
    outline: {cst: {suction: [0.3, 0.3], pressure: [-0.3, -0.2], trailing_edge: 0.01}, chord: 2 m, pitch_axis: 0.4}
    layup:
      - {material: glass, thickness: 3 mm}
      - {name: cap, material: glass, thickness: 20 mm, x_over_c: [0.3, 0.5], side: suction, angle: 10}
      - {material: foam, thickness: 0}
      - {material: glass, thickness: 3 mm}
    webs:
      - x_over_c: 0.4
        layup: [{material: glass, thickness: 4 mm}]
"""
MESH = """\
  bar:
    span: 1 m
    mesh:
      file: bar.sg
      x_axis: leading_edge
      y_axis: suction_side
      origin: [10, 5]
      length_unit: mm
      modulus_unit: MPa
      materials: {1: steel}
"""
POLYGON = "  strip: {span: 0, polygon: {material: steel, points: [[0, 0], [10 mm, 0], [10 mm, 4 cm], [0, 4 cm]]}}\n"
BAR = meshes.rectangle(100, 20, meshes.isotropic(200e3, 0.25, 8e-9), "Q8", 4)


@pytest.fixture
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    Path("bar.sg").write_text(vabs_text(BAR))

    def write(sections):
        Path("job.yaml").write_text(HEAD + sections)
        return Path("job.yaml")

    return write


def printed(cli, *words):
    outcome = cli("section", *words, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)["sections"]


def test_a_tube_has_the_closed_form_properties(cli, job):
    tube = printed(cli, job(TUBE))["tube"]
    area, inertia = np.pi * (0.1**2 - 0.09**2), np.pi / 4 * (0.1**4 - 0.09**4)
    assert np.diag(tube["stiffness"])[2:] == pytest.approx(
        200e9 * np.array([area, inertia, inertia, 0.8 * inertia]), 1e-3
    )
    assert tube["mass_per_length"] == pytest.approx(8000 * area, rel=1e-3)
    assert [tube["span"], *tube["tension_centre"], *tube["shear_centre"]] == pytest.approx([0] * 5, abs=1e-5)
    assert not list(Path().glob("*.png"))


def test_the_layup_becomes_named_layers(job):
    (section,) = read_sections(job(AIRFOIL))
    assert [layer.name for layer in section.shape.layers] == ["glass (layer 1)", "cap", "glass (layer 4)"]
    cap = section.shape.layers[1]
    assert (cap.thickness, cap.angle, cap.x_over_c, cap.side) == (0.02, 10, (0.3, 0.5), "suction")
    assert [(web.name, web.x_over_c) for web in section.shape.webs] == [("web 1", (0.4, 0.4))]
    assert (section.span, section.twist) == (10, 5)


def test_the_two_models_agree_on_fibres_along_the_span(cli, job):
    path = job(AIRFOIL.replace(", angle: 10", ""))
    full, plane = printed(cli, path)["mid"], printed(cli, path, "--model", "plane_sections")["mid"]
    assert np.diag(plane["stiffness"])[2:] == pytest.approx(np.diag(full["stiffness"])[2:], rel=0.01)
    assert plane == printed(cli, job(AIRFOIL.replace(", angle: 10", "") + "    model: plane_sections\n"))["mid"] != full


def test_element_size_is_obeyed(cli, job):
    coarse, fine = (printed(cli, job(f"{AIRFOIL}    element_size: {size}\n"))["mid"] for size in ("8 cm", "2 cm"))
    assert fine["elements"] > 1.5 * coarse["elements"]


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (TUBE, "10 mm", "10 mm, stress_concentration: 1.5"),
        (POLYGON, "steel", "steel, stress_concentration: 1.5"),
        (MESH, "steel", "{material: steel, stress_concentration: 1.5}"),
    ],
)
def test_a_stress_concentration_scales_the_stress(job, text, old, new):
    plain, raised = (solve_section(read_sections(job(t))[0]).points for t in (text, text.replace(old, new)))
    assert raised.stress == pytest.approx(1.5 * plain.stress)


def test_the_corner_radius_reaches_the_points(job):
    (section,) = read_sections(job(AIRFOIL + "    corner_radius: 7 mm\n"))
    assert solve_section(section).points.corner_radius == 0.007


def test_assumed_constants_are_reported_once(cli, job):
    outcome = cli("section", job(AIRFOIL + TUBE), "--json")
    assert outcome.err.count("assumption: Material 'glass': through the thickness, took E3 = 14 GPa") == 1


def test_a_foreign_mesh_is_carried_into_the_section_frame(cli, job):
    bar = printed(cli, job(MESH))["bar"]
    assert bar["tension_centre"] == pytest.approx([-0.005, 0.01])
    assert bar["principal_stiffness"] == pytest.approx(200e9 * 0.002 * np.array([0.1, 0.02]) ** 2 / 12)
    assert bar["mass_per_length"] == pytest.approx(16)
    assert solve_section(read_sections(job(MESH))[0]).mesh.layers[0].material.name == "steel"


def test_a_mesh_on_its_own_keeps_its_axes_and_units(cli, job):
    for source in ("bar.sg", write_becas(BAR, Path("bar"))):
        bar = printed(cli, source)["bar"]
        assert bar["span"] is None
        assert np.diag(bar["stiffness"])[2:5] == pytest.approx(200e3 * 2000 * np.array([1, 400 / 12, 10_000 / 12]))


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (TUBE, "steel", "stel", r"line 6 .*layup\[1\].material.* Did you mean 'steel'"),
        (TUBE, "circle: 200 mm", "circle: 1, airfoil: a.dat", "circle and airfoil together"),
        (TUBE, "circle: 200 mm", "airfoil: a.dat", "needs chord and pitch_axis"),
        (TUBE, "circle: 200 mm", "airfoil: a.dat, chord: 1, pitch_axis: 0.3", "line 6 .*a.dat: there is no such file"),
        (TUBE, "10 mm", "0", "no layer has any thickness"),
        (TUBE, "outline: {circle: 200 mm}, ", "", "Give one of the keys outline, mesh, polygon"),
        (AIRFOIL, "[0.3, 0.5]", "[0.5, 0.3]", "line 12 .* larger value"),
        (AIRFOIL, "x_over_c: 0.4", "x_over_c: 40", r"line 16 .*x_over_c\): .*at most 1"),
        (MESH, "      origin: [10, 5]\n", "", "'origin' is missing"),
        (MESH, "suction_side", "trailing_edge", "parallel"),
        (MESH, "MPa", "Pa", "Check modulus_unit"),
        (MESH, "mm", "m", "Check length_unit"),
        (MESH, "mm", "furlong", "Write one of m, cm"),
        (MESH, "1: steel", "2: steel", "material 1 .* is not listed"),
        (MESH, "span: 1 m", "span: 1 m\n    element_size: 1", "has no element_size"),
        (POLYGON, "4 cm", "40", "Write the unit"),
    ],
)
def test_a_faulty_section_is_refused_with_its_place(cli, job, text, old, new, words):
    outcome = cli("section", job(text.replace(old, new)))
    assert outcome.status == 2
    assert re.search(words, outcome.err), outcome.err
    assert outcome.err.count("error:") == 1


def test_a_refused_layup_is_named_and_drawn(cli, job):
    crossing = "      - {name: $wall^$, x_over_c: [0.35, 0.6], layup: [{material: glass, thickness: 4 mm}]}\n"
    outcome = cli("section", job(AIRFOIL + crossing))
    assert outcome.status == 2
    assert "section 'mid' at 10 m" in outcome.err
    assert "$wall^" in outcome.err
    assert Path(outcome.err.split("See the picture ")[1].strip()).read_bytes().startswith(b"\x89PNG")


def test_a_mesh_joined_at_one_node_is_refused(cli, job):
    mesh = meshes.rectangle(1, 1, BAR.layers[0].material, cells=2)
    hinged = {name: getattr(mesh, name)[[0, 3]] for name in ("elements", "layer", "fibre_angle", "plane_angle")}
    Path("hinged.sg").write_text(vabs_text(replace(mesh, **hinged)))
    assert cli("section", "hinged.sg").status == 2


def test_a_stiffness_far_from_the_stated_one_is_a_warning(job):
    (tube,) = read_sections(job(TUBE))
    stiffness = solve_stiffness(tube)[0].stiffness
    assert not [
        n for n in solve_stiffness(replace(tube, reference_stiffness=1.1 * stiffness))[1] if n.kind == "warning"
    ]
    note = solve_stiffness(replace(tube, reference_stiffness=1.6 * stiffness * np.eye(6)))[1][-1]
    assert note.kind == "warning"
    assert re.search("'tube'.*axial -3[78] %", note.text)
    assert "torsional" not in note.text


def test_the_command_prints_and_draws(cli, job):
    path = job(TUBE.replace("tube:", "$a^b^c$:") + POLYGON)
    outcome = cli("section", path)
    assert outcome.status == 0
    assert re.search(r"Mass per length +3.200 +kg/m", outcome.out)
    assert re.search(r"Shear centre x, y +0.005000, 0.020000 +m", outcome.out)
    assert Path("job-mesh.png").stat().st_size > 10_000
    assert cli("section", "bar.sg", "--json", "-o", "bar.svg").status == 0
    assert "material 1" in Path("bar.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["job.yaml", "--at", "0.3"], "whole blade"),
        (["job.yaml", "--at", "30"], "from 0 to 1"),
        (["job.yaml", "-o", "job.yaml"], "must end in .png"),
        (["job.yaml", "-o", "absent/a.png"], "does not exist"),
        (["absent.sg"], "no such file"),
        (["."], "BECAS folder"),
    ],
)
def test_bad_arguments(cli, job, words, message):
    job(TUBE)
    outcome = cli("section", *words)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_windio_stations_stand_beside_the_values_in_the_file(cli, job, shared):
    path = shared / "public/blades/windio_v2/IEA-22-280-RWT.yaml"
    sections = printed(cli, path, "--at", "0.3", "--at", "60 %")
    assert len(sections) == 2
    for section in sections.values():
        assert section["stiffness"][2][2] == pytest.approx(section["stated_stiffness"][2][2], rel=0.05)
    assert re.search(r"K33, axial \(N\) +\S+ +\S+ +[-+]\d\.\d %", cli("section", path, "--at", "0.3").out)


def test_the_sketch_of_a_layup_has_its_layers_and_webs_in_place(job):
    lines = dict(sketch(read_sections(job(AIRFOIL))[0].shape))
    x, y = lines["cap"][~np.isnan(lines["cap"][:, 0])].T
    assert (y.min(), y.max()) == pytest.approx((-0.2, 0.2), abs=0.01)
    assert x.max() == pytest.approx(2 * 0.3 * (1 / 3) ** 0.5 * 2 / 3 + 0.01 / 3 - 0.023, abs=1e-3)
    assert lines["web 1"] == pytest.approx(np.array([[0.232, 0], [-0.201, 0]]), abs=3e-3)


def test_an_absurd_thickness_can_still_be_drawn(cli, job):
    assert "See the picture" in cli("section", job(TUBE.replace("10 mm", "1e308"))).err


BONDS = """\
        feet: {material: steel, width: 60 mm, thickness: 2 mm, flange: {material: glass, thickness: 3 mm}}
    trailing_edge_bond: {material: steel, length: 100 mm, stress_concentration: 1.2}
"""


def test_bonds_reach_the_mesh(job):
    (section,) = read_sections(job(AIRFOIL + BONDS))
    assert [material.name for material in section.adhesives] == ["steel"]
    bonds = {layer.name: layer.stress_concentration for layer in solve_section(section).mesh.layers if layer.bond}
    assert bonds == {
        "web 1 bond line (suction side)": 1,
        "web 1 bond line (pressure side)": 1,
        "trailing-edge bond": 1.2,
    }


def test_bonds_of_no_size_are_left_out(job):
    (section,) = read_sections(job(AIRFOIL + BONDS.replace("60 mm", "0").replace("100 mm", "0")))
    assert not section.adhesives
    assert section.shape.joins_touching_sides


def test_an_impossible_bond_is_refused_with_a_picture(job):
    (section,) = read_sections(job(AIRFOIL + BONDS.replace("100 mm", "100")))
    with pytest.raises(InputError, match="100 m long") as refusal:
        solve_stiffness(section)
    assert Path(str(refusal.value).partition("See the picture ")[2]).stat().st_size > 10_000
