"""The solver against closed forms (Timoshenko and Goodier, Theory of Elasticity) and against its own symmetries."""

import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.section.material import elastic_material
from bladefatigue.section.mesh import MeshLayer, reversed_elements
from bladefatigue.section.polygon import mesh_polygon
from bladefatigue.section.solver import solve
from bladefatigue.section.solver.elements import shape_functions
from tests.section.layups import GELCOAT
from validation import section_meshes as meshes
from validation.section_benchmarks import about, difference

STEEL = meshes.isotropic(210e9, 0.3, 7850)
SHEAR_MODULUS = 210e9 / 2.6
PLY = meshes.orthotropic("ply", [40e9, 10e9, 9e9, 4e9, 3.5e9, 3e9, 0.28, 0.3, 0.4])
QUADRILATERAL = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [0, -1], [1, 0], [0, 1], [-1, 0], [0, 0]], dtype=float)
TRIANGLE = np.array([[0, 0], [1, 0], [0, 1], [0, 0], [0.5, 0], [0.5, 0.5], [0, 0.5], [0, 0], [0, 0]])
KINDS = ["T3", "T6", "Q4", "Q8", "Q9"]


def rectangle_torsion(long, short):
    """The torsion constant, and the largest shear stress per unit torque, by Saint-Venant's series."""
    odd = np.arange(1, 40, 2)
    angle = np.minimum(odd * np.pi * long / (2 * short), 300)
    constant = long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * (np.tanh(angle) / odd**5).sum())
    return constant, short * (1 - 8 / np.pi**2 * (1 / (odd**2 * np.cosh(angle))).sum()) / constant


def everywhere(solution, local=(0.2, 0.3)):
    every = np.arange(len(solution.mesh.elements))
    return solution.recover(every, np.tile(local, (len(every), 1)))


@pytest.mark.parametrize("triangle", [False, True])
def test_shape_functions_interpolate_with_any_subset_of_nodes(triangle):
    places = TRIANGLE if triangle else QUADRILATERAL
    for subset in range(8 if triangle else 32):
        used = np.array([1, 1, 1, not triangle, *(subset >> np.arange(5) & 1)], dtype=bool)
        assert shape_functions(np.tile(used, (9, 1)), places)[used, 2] == pytest.approx(np.eye(9)[used])
        here, along_r, along_s = shape_functions(np.tile(used, (3, 1)), [0.2, 0.3] + 1e-7 * np.eye(3, 2, -1))
        assert here[2] @ places == pytest.approx([0.2, 0.3])
        assert here[:2] == pytest.approx((np.array([along_r[2], along_s[2]]) - here[2]) / 1e-7, abs=1e-5)


@pytest.mark.parametrize(("kind", "order"), [("T3", 2), ("Q4", 2), ("T6", 3.5), ("Q8", 3.5), ("Q9", 3.5)])
def test_torsion_converges_at_the_order_of_the_element(kind, order):
    exact = SHEAR_MODULUS * rectangle_torsion(2, 1)[0]
    coarse, fine = (solve(meshes.rectangle(2, 1, STEEL, kind, n)).torsional_stiffness / exact - 1 for n in (8, 16))
    assert np.log2(coarse / fine) > order - 0.15


@pytest.mark.parametrize("model", ["warping", "plane_sections"])
@pytest.mark.parametrize("kind", ["T6", "Q8", "Q9"])
def test_axial_and_bending_stress_are_exact(kind, model):
    solution = solve(meshes.rectangle(0.2, 0.1, STEEL, kind, 3), model)
    xy, stress, strain = everywhere(solution)
    exact = np.zeros((len(xy), 6, 3))
    exact[:, 0] = np.column_stack([np.full(len(xy), 50), xy[:, 1] * 12 / 2e-4, -xy[:, 0] * 12 / 8e-4])
    assert stress[:, :, 2:5] == pytest.approx(exact, abs=1e-6)
    assert strain[:, :3, 2] * 210e9 == pytest.approx(np.tile([50, -15, -15], (len(xy), 1)))
    assert solution.mass_per_length == pytest.approx(157)


@pytest.mark.parametrize("model", ["warping", "plane_sections"])
def test_shear_stress_is_parabolic_without_poisson_effect(model):
    solution = solve(meshes.rectangle(1, 1, meshes.isotropic(2, 0), "Q8", 16), model)
    xy, stress, _ = everywhere(solution, (3**-0.5, 3**-0.5))
    assert stress[:, 3, 0] == pytest.approx(1.5 * (1 - 4 * xy[:, 0] ** 2), abs=1e-6)
    assert stress[:, 4, 1] == pytest.approx(1.5 * (1 - 4 * xy[:, 1] ** 2), abs=1e-6)
    assert solution.stiffness[0, 0] == pytest.approx(5 / 6, rel=1e-4)


def test_plane_sections_keep_the_torsion_and_shear_centre_of_an_open_section():
    mesh = meshes.tube(0.1, 0.01, STEEL, (48, 3), turn=0.5)
    plane, full = solve(mesh, "plane_sections"), solve(mesh)
    assert plane.torsional_stiffness == pytest.approx(full.torsional_stiffness, rel=1e-8)
    assert plane.shear_centre == pytest.approx(full.shear_centre, abs=1e-4)


def test_an_off_axis_bar_is_in_uniaxial_stress():
    cos, sin = np.cos(np.radians(30)), np.sin(np.radians(30))
    solution = solve(meshes.wound(meshes.rectangle(1, 1, PLY, "Q8", 2), 30))
    flexibility = cos**4 / PLY.E1 + sin**4 / PLY.E2 + (1 / PLY.G12 - 2 * PLY.nu12 / PLY.E1) * (sin * cos) ** 2
    assert solution.axial_stiffness == pytest.approx(1 / flexibility)
    assert everywhere(solution)[1][0, :, 2] == pytest.approx([cos**2, sin**2, 0, -sin * cos, 0, 0], abs=1e-10)


@settings(max_examples=20)
@given(st.sampled_from(KINDS), st.floats(-44, 44), st.floats(-3, 3), st.floats(-3, 3), st.integers(0, 99))
def test_moving_a_section_moves_its_properties(kind, degrees, x, y, seed):
    mesh = meshes.rectangle(2, 1, PLY, kind, 3)
    mesh = meshes.wound(mesh, np.random.default_rng(seed).uniform(-90, 90, len(mesh.elements)))
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    before = solve(mesh)
    after = solve(replace(mesh, nodes=mesh.nodes @ turn[:2, :2].T + [x, y], plane_angle=mesh.plane_angle + degrees))

    both = np.kron(np.eye(2), turn)
    assert difference(about(after.stiffness, [x, y]), both @ before.stiffness @ both.T) < 1e-9
    for name in ("tension_centre", "shear_centre", "mass_centre"):
        assert getattr(after, name) == pytest.approx(turn[:2, :2] @ getattr(before, name) + [x, y], abs=1e-9)
    assert after.axial_stiffness == pytest.approx(before.axial_stiffness)
    assert everywhere(after)[1][..., 5] == pytest.approx(everywhere(before)[1][..., 5], abs=1e-8)


def test_principal_axes_of_a_turned_rectangle():
    mesh = meshes.mapped(lambda u, v: (2 * u + 1j * v) * np.exp(1j * np.radians(20)), (2, 2), "Q8", STEEL)
    solution = solve(mesh)
    assert solution.principal_angle == pytest.approx(20)
    assert solution.principal_stiffness == pytest.approx(210e9 * np.array([2, 8]) / 12)
    assert solve(meshes.tube(1, 0.1, STEEL, (24, 1))).principal_angle == 0


def test_triangles_and_quadrilaterals_share_a_mesh():
    mesh = meshes.rectangle(2, 1, STEEL, "Q9", 8)
    halves = np.pad(mesh.elements[:20], ((0, 0), (0, 1)), constant_values=-1)
    halves = halves[:, [[0, 1, 2, -1, 4, 5, 8, -1, -1], [0, 2, 3, -1, 8, 6, 7, -1, -1]]].reshape(-1, 9)
    zeros = np.zeros(84)
    elements = np.concatenate([halves, mesh.elements[20:]])
    mixed = replace(mesh, elements=elements, layer=zeros.astype(int), fibre_angle=zeros, plane_angle=zeros)
    assert difference(solve(mixed).stiffness, solve(mesh).stiffness) < 1e-3


def test_a_coat_with_next_to_no_stiffness_changes_nothing():
    coated = solve(meshes.two_material_square(STEEL, meshes.isotropic(10, 0.3)))
    bare = meshes.mapped(lambda u, v: 0.05 * (u - 1) + 0.1j * (v - 0.5), (5, 10), "Q4", STEEL)
    assert difference(coated.stiffness, solve(bare).stiffness) < 1e-7


def test_results_repeat_bit_for_bit_and_can_be_pickled():
    mesh = meshes.box(PLY, 20)
    assert np.array_equal(everywhere(solve(mesh))[1], everywhere(pickle.loads(pickle.dumps(solve(mesh))))[1])


def test_inverted_and_loose_elements_are_refused():
    mesh = meshes.rectangle(1, 1, STEEL, cells=3)
    with pytest.raises(InputError, match="inverted"):
        solve(replace(mesh, elements=reversed_elements(mesh.elements)))
    apart = {name: getattr(mesh, name)[[0, 8]] for name in ("elements", "layer", "fibre_angle", "plane_angle")}
    with pytest.raises(InputError, match="joined along edges"):
        solve(replace(mesh, **apart))


def test_the_solver_loads_without_heavy_libraries():
    script = "import sys; from bladefatigue.section.solver import solve; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"scipy", "shapely", "numba", "matplotlib"} & set(loaded)


def test_the_mass_matrix_of_an_offset_rectangle_is_its_closed_form():
    width, height, x, y, density = 0.2, 0.5, 0.3, -0.7, 1235
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [width / 2, height / 2] + [x, y]
    solution = solve(mesh_polygon(corners, [], MeshLayer("block", GELCOAT), 0.1))
    mass = density * width * height
    about_x, about_y = y**2 + height**2 / 12, x**2 + width**2 / 12
    expected = [
        [1, 0, 0, 0, 0, -y],
        [0, 1, 0, 0, 0, x],
        [0, 0, 1, y, -x, 0],
        [0, 0, y, about_x, -x * y, 0],
        [0, 0, -x, -x * y, about_y, 0],
        [-y, x, 0, 0, 0, about_x + about_y],
    ]
    assert solution.mass_matrix == pytest.approx(mass * np.array(expected), rel=1e-12)
    assert solution.mass_centre == pytest.approx([x, y])


@pytest.mark.parametrize("nu", [0.49, 0.4999])
def test_a_nearly_incompressible_bar_bends_exactly(nu):
    rubber = elastic_material("rubber", 1000, E=1e9, nu=nu)[0]
    corners = np.array([[-1, -2], [1, -2], [1, 2], [-1, 2]]) / 10
    solution = solve(mesh_polygon(corners, [], MeshLayer("bar", rubber), 0.1))
    elements = np.arange(len(solution.mesh.elements))
    xy, stress, _ = solution.recover(elements, np.full((len(elements), 2), 0.1))
    assert solution.volume_fit
    assert stress[:, 0, 3] * 0.2 * 0.4**3 / 12 == pytest.approx(xy[:, 1], abs=1e-8)
