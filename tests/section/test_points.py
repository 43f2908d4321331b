from dataclasses import replace

import numpy as np
import pytest

from bladefatigue.common.errors import InputError
from bladefatigue.section.corners import corner_distance, find_corners
from bladefatigue.section.edges import element_edges
from bladefatigue.section.geometry import Geometry, Layer, Web
from bladefatigue.section.mesher import default_element_size, mesh_section
from bladefatigue.section.outline import circle
from bladefatigue.section.points import assessment_points, unroll
from bladefatigue.section.solver import solve
from bladefatigue.section.solver.kinematics import rigid_motion
from tests.section.layups import BIAX, GELCOAT, TRIAX, airfoil, blade_section

STIFF = replace(
    GELCOAT, name="stiff", **{key: 5 * getattr(GELCOAT, key) for key in ("E1", "E2", "E3", "G12", "G13", "G23")}
)
TUBE = Geometry(circle(2.0), (Layer("outer", GELCOAT, 0.05), Layer("inner", STIFF, 0.05)))


def solved(geometry, factor=1.0):
    mesh = mesh_section(geometry, factor * default_element_size(geometry.outline))
    return mesh, solve(mesh)


@pytest.fixture(scope="module")
def blade():
    return solved(blade_section())


def test_both_faces_of_each_layer_have_their_own_exact_stress():
    points = assessment_points(*solved(TUBE))
    radius = np.hypot(*points.xy.T).round(3)
    assert set(zip(points.layer, radius, strict=True)) == {(0, 1), (0, 0.95), (1, 0.95), (1, 0.9)}
    moduli = np.array([GELCOAT.E1, STIFF.E1])
    bending = np.pi / 4 * moduli @ [1 - 0.95**4, 0.95**4 - 0.9**4]
    assert points.strain[:, 0, 3] * bending == pytest.approx(points.xy[:, 1], abs=5e-4)
    assert points.stress[:, 0, 3] * bending / moduli[points.layer] == pytest.approx(points.xy[:, 1], abs=5e-4)
    assert not points.notes
    assert not points.near_corner.any()


def test_a_stress_concentration_scales_its_layer_alone():
    plain = assessment_points(*solved(TUBE))
    raised = assessment_points(
        *solved(replace(TUBE, layers=(TUBE.layers[0], replace(TUBE.layers[1], stress_concentration=1.5))))
    )
    factor = np.array([1, 1.5])[plain.layer, None, None]
    assert np.allclose(raised.stress, factor * plain.stress, rtol=1e-12, atol=0)
    assert np.allclose(raised.strain, factor * plain.strain, rtol=1e-9, atol=1e-22)


def test_every_layer_has_points_and_none_twice(blade):
    mesh, _ = blade
    points = assessment_points(*blade)
    assert set(points.layer) == set(range(len(mesh.layers)))
    assert (mesh.layer[points.element] == points.layer).all()
    assert len(np.unique(np.column_stack([points.xy.round(7), points.layer]), axis=0)) == len(points.xy) < 4000
    assert np.isfinite(points.stress).all()
    assert "corner_radius = 5 mm" in points.notes[0].text


@pytest.mark.parametrize("trailing_edge", [0, 0.005])
def test_the_corner_rule_does_not_hide_the_trailing_edge(trailing_edge):
    mesh, solution = solved(blade_section(trailing_edge))
    points = assessment_points(mesh, solution, 0.03)
    skin = np.flatnonzero(points.layer == 1)
    worst = skin[points.stress[skin, 0, 3].argmax()]
    assert points.near_corner[worst]
    assert points.xy[worst, 1] == pytest.approx(0.65, abs=0.001)
    strain = rigid_motion(points.xy[[worst]])[0, 2] @ solution.compliance[:, 3]
    assert points.stress[worst, 0, 3] / (TRIAX.E1 * strain) == pytest.approx(1, abs=0.01)


def test_the_rule_keeps_axial_strain_and_leaves_other_points_alone():
    geometry = blade_section()
    mesh, solution = solved(replace(geometry, layers=tuple(replace(layer, angle=30) for layer in geometry.layers)))
    raw, ruled = assessment_points(mesh, solution, 0), assessment_points(mesh, solution)
    assert (raw.stress[~ruled.near_corner] == ruled.stress[~ruled.near_corner]).all()
    assert "depends on the element size" in raw.notes[0].text
    shell = raw.layer < 7
    along_z = np.array([0.75, 0.25, 0, -np.sqrt(3) / 4, 0, 0])
    assert np.allclose(along_z @ ruled.strain[shell], along_z @ raw.strain[shell], rtol=1e-8, atol=1e-18)


def test_stress_at_a_web_foot_grows_without_the_rule_and_settles_with_it(blade):
    def peak(section, radius):
        points = assessment_points(*section, radius)
        return abs(points.stress[points.layer == 7, 3, 0]).max()  # shear in a web's face under Fx

    fine = solved(blade_section(), 0.35)
    assert peak(fine, 0) / peak(blade, 0) > 1.05
    assert peak(fine, None) / peak(blade, None) == pytest.approx(1, abs=0.01)


def test_the_tip_of_a_narrow_gap_is_a_singular_corner_and_a_convex_tip_is_not():
    mesh = mesh_section(Geometry(airfoil(0.12), (Layer("skin", TRIAX, 0.002),)))
    (corner,) = find_corners(mesh, element_edges(mesh), mesh.layer).singular
    assert 0.6 < corner[1] < 0.64


def test_a_negative_radius_is_refused(blade):
    with pytest.raises(InputError, match="corner_radius"):
        assessment_points(*blade, -1.0)


def test_unrolled_positions_are_arc_length_from_the_trailing_edge():
    mesh = mesh_section(TUBE)
    x, y = mesh.nodes[mesh.elements[:, :4]].mean(axis=1).T
    for along in (unroll(mesh), unroll(replace(mesh, along=None))):
        assert along.mean(axis=1) == pytest.approx(np.arctan2(x, y) % (2 * np.pi), abs=0.005)
        assert along[:, 1] - along[:, 0] == pytest.approx(2 * np.pi / 100, rel=0.12)


def test_a_web_unrolls_along_its_height(blade):
    mesh, _ = blade
    in_web = mesh.layer == 8
    assert unroll(mesh)[in_web].min() == 0
    assert unroll(mesh)[in_web].max() == pytest.approx(np.ptp(mesh.nodes[mesh.elements[in_web, :4], 0]), rel=0.03)


def test_shear_away_from_corners_hangs_neither_on_the_radius_nor_on_the_mesh(blade):
    def peak(section, radius=None):
        points = assessment_points(*section, radius)
        return abs(points.stress[(points.layer == 6) & ~points.detail, 3, 5]).max()  # in the inner skin under Mz

    assert peak(blade, 0) == peak(blade) == peak(blade, 0.02)
    assert peak(solved(blade_section(), 0.5)) == pytest.approx(peak(blade), rel=0.01)


def test_the_rim_of_each_corner_zone_has_points(blade):
    mesh, _ = blade
    points = assessment_points(*blade)
    distance = corner_distance(find_corners(mesh, element_edges(mesh), mesh.layer).singular, points.xy)
    assert distance[points.on_rim] == pytest.approx(0.01, rel=0.02)
    assert points.on_rim.sum() > 50
    assert (points.detail == (distance < 0.01) & ~points.on_rim).all()


def test_a_nearly_incompressible_web_does_not_lock():
    """It cannot contract at its feet."""
    moduli = dict.fromkeys(("E1", "E2", "E3"), 13.9e9) | dict.fromkeys(("G12", "G13", "G23"), 11.5e9)
    fabric = replace(BIAX, **moduli, nu12=0.49, nu13=0.49, nu23=0.49)
    geometry = Geometry(
        airfoil(), (Layer("skin", TRIAX, 0.006),), (Web("w", (Layer("w", fabric, 0.001),), (0.3, 0.3)),)
    )

    def peak(factor):
        points = assessment_points(*solved(geometry, factor))
        return abs(points.stress[points.layer == 1, 0, 4]).max()

    assert peak(1) == pytest.approx(peak(0.25), rel=0.005)


def test_points_in_chosen_materials_are_those_that_they_have_among_all(blade):
    mesh, solution = blade
    name = mesh.layers[-1].material.name
    every, chosen = assessment_points(mesh, solution), assessment_points(mesh, solution, materials=[name])
    own = np.array([layer.material.name == name for layer in mesh.layers])[every.layer]
    assert 0 < own.sum() < len(own) and chosen.near_corner.any()
    for field in ("xy", "element", "near_corner", "detail", "on_rim"):
        assert np.array_equal(getattr(chosen, field), getattr(every, field)[own])
    assert chosen.stress == pytest.approx(every.stress[own], rel=1e-9, abs=1e-9 * abs(every.stress).max())
    assert not len(assessment_points(mesh, solution, materials=[]).xy)
