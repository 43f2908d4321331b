from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.section.formats.foreign import read_mesh
from bladefatigue.section.formats.placement import DIRECTIONS, placed
from bladefatigue.section.material import anisotropic_material
from bladefatigue.section.mesh import MeshLayer, reversed_elements
from bladefatigue.section.solver import solve
from tests.section.mesh_files import rows, vabs_text, write_becas
from tests.section.test_solver import KINDS, PLY, everywhere
from validation import section_meshes as meshes
from validation.section_benchmarks import about, difference


def sample(kind="Q8"):
    mesh = meshes.mapped(lambda u, v: (1 + v) * np.exp(-1j * u), (3, 2), kind, PLY)
    return meshes.wound(mesh, np.resize([30, -10, 0], len(mesh.elements)))


def same_stiffness(mesh, other):
    return difference(solve(mesh).stiffness, solve(other).stiffness) < 1e-10


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("vabs") / "section.sg"

    def call(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_mesh(path)

    return call


@pytest.mark.parametrize("new_format", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_vabs_elements_of_every_kind_either_way_round(read, kind, new_format):
    mesh = sample(kind)
    assert same_stiffness(read(vabs_text(mesh, new_format)), mesh)
    assert same_stiffness(read(vabs_text(replace(mesh, elements=reversed_elements(mesh.elements)), new_format)), mesh)


def test_layers_are_named_by_material_and_angle(read):
    names = [layer.name for layer in read(vabs_text(sample())).layers]
    assert names == ["material 1 at -10°", "material 1 at 0°", "material 1 at 30°"]


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (lambda text: text.replace("\n", "\r\n\r\n"), "utf-16"),
        (lambda text: text.replace(" ", "\t"), "utf-8-sig"),
        (lambda text: text.replace(" ", ","), "utf-8"),
        (lambda text: text.replace("40000000000", "4.0D10").replace("! flags", "Timoshenko, é"), "latin-1"),
        (lambda text: text.replace("1 0 0 !", "1 1 3 !") + "0.02\n1e-6 2e-6 2e-6\n", "utf-8"),
        (lambda text: text + "0 0 0\n1 0 0\n0 1 0\n0 0 1\n", "utf-8"),
    ],
)
def test_vabs_files_as_people_save_them(read, change, encoding):
    assert same_stiffness(read(change(vabs_text(sample())), encoding), sample())


def test_vabs_material_types(read):
    head = vabs_text(sample()).rpartition("\n1 1\n")[0]
    assert read(head + "\n1 0\n70e9 0.25\n2700\n").layers[0].material.G23 == 28e9
    order = [0, 3, 4, 1, 5, 2]  # 11 12 13 22 23 33
    stiffness = np.linalg.inv(PLY.compliance)[np.ix_(order, order)]
    assert same_stiffness(read(head + "\n1 2\n" + rows(stiffness[n, n:] for n in range(6)) + "1\n"), sample())


def test_thermal_constants_between_materials_are_passed_over(read):
    text = vabs_text(sample()).replace("1 0 0 !", "1 0 3 !").replace("29 6 1\n", "29 6 2\n")
    assert same_stiffness(read(text.replace("\n1 1\n", "\n7 0\n70e9 0.3\n2700\n2e-5\n1 1\n")), sample())


def test_what_vabs_would_do_differently_is_named(read):
    (note,) = read(vabs_text(sample()).replace("\n0 0 0 0\n", "\n1 0 0 0\n0.1 0 0\n")).notes
    assert note.kind == "warning"
    assert "taken as straight" in note.text
    text = vabs_text(meshes.rectangle(1, 1, PLY, cells=1), new_format=False)
    mesh = read(text.replace("0 540 0 0", "350 10 20 0"))
    assert mesh.plane_angle % 360 == pytest.approx([5])
    assert "mean" in mesh.notes[0].text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("29 6 1\n", "29 6000000000 1\n", "line 6: the file promises 6000000000 elements"),
        ("29 6 1\n", "30 6 1\n", "line 36: found 10 number.* node row 30 of 30"),
        ("29 6 1\n", "29 6 2\n", "ends before .* material 2 of 2"),
        ("\n87 1 0\n", "\n87 1,5 0\n", "line 7: a number has a comma"),
        ("\n87 1 0\n", "\n87 nan 0\n", "line 7: .* not a finite"),
        ("\n87 1 0\n", "\n84 1 0\n", "line 8: node 84 stands twice"),
        ("\n87 1 0\n", "\n88 1 0\n", "line 36: there is no node 87"),
        ("\n87 1 0\n", "\n87.5 1 0\n", "whole number"),
        ("\n1 1\n", "\n2 1\n", "there is no material 1"),
        ("\n1 1\n", "\n1 5\n", "type is 5"),
        ("0.28 0.3 0.4", "0.28 0.3 1.4", "not positive definite"),
        ("\n0 0 0 0\n", "\n0 1 0 0\n0.9 0.1\n", "oblique"),
        ("! a test", "a test", "line 1: found 'a test'"),
    ],
)
def test_a_faulty_vabs_file_is_refused_with_its_line(read, old, new, words):
    with pytest.raises(InputError, match=words):
        read(vabs_text(sample()).replace(old, new))


@settings(max_examples=300)
@given(st.data(), st.booleans())
def test_a_damaged_vabs_file_is_solved_or_refused(read, data, new_format):
    words = vabs_text(sample(), new_format).replace("\n", " \n ").split(" ")
    place = data.draw(st.integers(0, len(words) - 1))
    words[place] = data.draw(st.sampled_from(["", "0", "-1", "3", "1e308", "1e-308", "1e18", "0.5", "x", "\0", "\n"]))
    with suppress(InputError):
        assert np.linalg.eigvalsh(solve(read(" ".join(words))).stiffness)[0] > 0
    with pytest.raises(InputError):
        read(" ".join(words[: min(place, len(words) - 8)]))


@pytest.mark.parametrize("kind", ["Q4", "Q8"])
def test_becas_folder(tmp_path, kind):
    folder = write_becas(sample(kind), tmp_path / "becas")
    (folder / "EMAT.in").rename(folder / "emat.IN")
    assert same_stiffness(read_mesh(folder), sample(kind))
    assert same_stiffness(read_mesh(folder / "N2D.in"), sample(kind))


@pytest.mark.parametrize(
    "slots", [[0, 1, 2, 4, 5, 6, 8, 8, 8], [0, 1, 2, 2, 4, 5, 2, 6, 8], [0, 0, 1, 2, 0, 4, 5, 6, 8]]
)
def test_becas_triangles_of_six_nodes_or_collapsed(tmp_path, slots):
    mesh = sample("T6")
    assert same_stiffness(read_mesh(write_becas(replace(mesh, elements=mesh.elements[:, slots]), tmp_path)), mesh)


def test_unmerged_nodes_are_a_warning(read):
    ring = meshes.tube(1, 0.1, PLY, (12, 1))
    assert not read(vabs_text(ring)).notes
    (note,) = read(vabs_text(slit(ring))).notes
    assert note.kind == "warning"
    assert "3 time(s)" in note.text


def slit(ring):
    elements = ring.elements.copy()
    elements[0, [0, 7, 3]] = len(ring.nodes) + np.arange(3)
    return replace(ring, nodes=np.vstack([ring.nodes, ring.nodes[ring.elements[0, [0, 7, 3]]]]), elements=elements)


def test_faulty_becas_folders(tmp_path, monkeypatch):
    mesh = sample()
    with pytest.raises(InputError, match=r"has no N2D\.in"):
        read_mesh(tmp_path)
    with pytest.raises(InputError, match="not near the middle"):
        read_mesh(write_becas(replace(mesh, elements=mesh.elements[:, [0, 1, 2, 3, 5, 6, 7, 4, 8]]), tmp_path))
    properties = write_becas(mesh, tmp_path) / "EMAT.in"
    properties.write_text(properties.read_text().partition("\n")[2])
    with pytest.raises(InputError, match=r"E2D\.in, line 6: there is no element 6 in EMAT\.in"):
        read_mesh(tmp_path)
    connectivity = write_becas(mesh, tmp_path) / "E2D.in"
    connectivity.write_text(connectivity.read_text().rsplit(" ", 4)[0])
    with pytest.raises(InputError, match="line 6: found 5 number"):
        read_mesh(tmp_path)
    write_becas(mesh, tmp_path)
    monkeypatch.setattr("bladefatigue.common.limits.MESH_ELEMENTS", 5)
    with pytest.raises(InputError, match="limit of 5 element rows"):
        read_mesh(tmp_path)


@pytest.mark.parametrize(
    ("x_axis", "y_axis"), [(x, y) for x in DIRECTIONS for y in DIRECTIONS if not np.dot(DIRECTIONS[x], DIRECTIONS[y])]
)
def test_placing_a_mesh_is_a_rigid_turn_of_the_beam(x_axis, y_axis):
    factors = np.random.default_rng(2).normal(size=(6, 6))
    material = anisotropic_material("general", 1, factors @ factors.T + np.eye(6))
    mesh = sample()
    mesh = replace(mesh, layers=(*mesh.layers, MeshLayer("general", material.scaled(1e9))), layer=np.arange(6) % 2)
    x, y = np.array([*DIRECTIONS[x_axis], 0]), np.array([*DIRECTIONS[y_axis], 0])
    turn = np.kron(np.eye(2), np.column_stack([x, y, np.cross(x, y)]))
    before, after = solve(mesh), solve(placed(mesh, x_axis, y_axis, (0.3, -0.2), 1))
    assert difference(after.stiffness, turn @ about(before.stiffness, [0.3, -0.2]) @ turn.T) < 1e-10
    torque = np.array([0, 0, 0, 0, 0, 1])
    assert everywhere(after, (0, 0))[1][:, 0] @ torque == pytest.approx(everywhere(before, (0, 0))[1][:, 0] @ torque)
