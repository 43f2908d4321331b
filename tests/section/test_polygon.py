import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.section.mesh import MeshLayer
from bladefatigue.section.mesher import check_mesh
from bladefatigue.section.points import assessment_points
from bladefatigue.section.polygon import mesh_polygon
from bladefatigue.section.solver import solve
from bladefatigue.section.solver.elements import quadrature
from tests.section.test_solver import SHEAR_MODULUS, STEEL, rectangle_torsion

LAYER = MeshLayer("steel", STEEL)


def corners(width, height):
    return np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [width / 2, height / 2]


@pytest.mark.parametrize(("thickness", "width"), [(0.05, 0.05), (0.008, 0.04), (0.003, 0.156), (0.001, 0.5)])
def test_a_strip_has_the_surface_stresses_of_the_closed_forms(thickness, width):
    mesh = mesh_polygon(corners(thickness, width), [], LAYER)
    solution = solve(mesh)
    peak = np.abs(assessment_points(mesh, solution).stress).max(axis=0)
    constant, shear = rectangle_torsion(width, thickness)
    assert solution.torsional_stiffness == pytest.approx(SHEAR_MODULUS * constant, rel=1e-3)
    assert peak[0, 2:5] == pytest.approx(np.array([1, 6 / width, 6 / thickness]) / (thickness * width), rel=1e-5)
    assert peak[3, 5] == pytest.approx(shear, rel=0.01)


def test_the_points_of_a_strip_reach_its_corners_where_both_moments_add():
    mesh = mesh_polygon(corners(0.008, 0.04), [], LAYER)
    stress = assessment_points(mesh, solve(mesh)).stress[:, 0, 3:5]
    assert (stress @ [0.04, 0.008]).max() == pytest.approx(12 / (0.008 * 0.04), rel=1e-3)


def test_a_thin_channel_has_its_shear_centre_outside_the_web():
    flange, half_height, half_wall = 0.05, 0.05, 0.00025
    x = [flange, -half_wall, -half_wall, flange, flange, half_wall, half_wall, flange]
    y = np.array([1, 1, -1, -1, -1, -1, 1, 1]) * half_height + np.array([1, 1, -1, -1, 1, 1, -1, -1]) * half_wall
    solution = solve(mesh_polygon(np.column_stack([x, y]), [], LAYER))
    assert solution.shear_centre == pytest.approx([-3 * flange**2 / (6 * flange + 2 * half_height), 0], abs=3e-5)


def test_a_thin_box_has_the_torsion_of_bredt():
    solution = solve(mesh_polygon(corners(0.101, 0.101), [corners(0.099, 0.099)], LAYER))
    assert solution.torsional_stiffness == pytest.approx(SHEAR_MODULUS * 0.1**3 * 0.001, rel=0.01)


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.integers(4, 30), st.floats(0.02, 1))
def test_any_star_is_filled_exactly(seed, count, squash):
    random = np.random.default_rng(seed)
    star = random.uniform(0.05, 1, count) * np.exp(2j * np.pi * (np.arange(count) + random.random(count) * 0.9) / count)
    points = np.column_stack([star.real, squash * star.imag])
    mesh = mesh_polygon(points, [], LAYER, 0.1)
    check_mesh(mesh)
    assert quadrature(mesh)[1].sum() == pytest.approx(shapely.Polygon(points).area, rel=1e-10)


@pytest.mark.parametrize(
    ("points", "holes", "size", "words"),
    [
        (corners(1, 1)[[0, 2, 1, 3]], [], None, "self-intersection"),
        (corners(1, 1), [corners(2, 2)], None, "not a simple shape"),
        (np.zeros((3, 2)), [], None, "not a simple shape"),
        (corners(1, 1), [], 1e-300, "limit of 200000 elements"),
        (corners(1, 1e-200), [], None, "no area"),
        (corners(1, 1e-9), [], None, "all but touches"),
    ],
)
def test_what_cannot_be_meshed_is_refused(points, holes, size, words):
    with pytest.raises(InputError, match=words):
        mesh_polygon(points, holes, LAYER, size)


def test_an_element_size_larger_than_the_polygon_still_fills_it():
    assert quadrature(mesh_polygon(corners(2, 1), [], LAYER, 1e300))[1].sum() == pytest.approx(2)
