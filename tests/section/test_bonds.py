from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue.section.geometry import Foot, Geometry, Layer, TrailingEdgeBond
from bladefatigue.section.mesher import MeshError, mesh_section
from bladefatigue.section.outline import circle
from bladefatigue.section.solver import solve
from tests.section.layups import (
    ADHESIVE,
    FOAM,
    TRIAX,
    airfoil,
    blade_section,
    bonded,
    layer_areas,
    random_bonded_section,
    sandwich_web,
)
from tests.section.test_mesher import BOX, SKIN, polygons, region, texts
from validation.section_bonds import comparisons

BOND = "trailing-edge bond"
WEBBED = Geometry(BOX, (SKIN,), (sandwich_web("web", (0.5, 0.5)),))


def cells(mesh):
    """The number of closed cells."""
    return len(shapely.union_all(polygons(mesh)).interiors)


def test_a_bond_has_the_stress_of_the_closed_forms():
    for name, ours, closed_form in comparisons():
        assert ours == pytest.approx(closed_form, rel=0.01), name


def test_the_trailing_edge_bond_fills_the_cavity_over_its_length():
    mesh = mesh_section(Geometry(BOX, (SKIN,), trailing_edge_bond=TrailingEdgeBond(ADHESIVE, 0.1)))
    assert region(mesh, BOND).bounds == pytest.approx((-0.198, 0.398, 0.198, 0.498), abs=2e-4)
    assert layer_areas(mesh)[BOND] == pytest.approx(0.396 * 0.1, rel=0.002)
    assert [layer.bond for layer in mesh.layers] == [False, True]


def test_in_a_round_root_the_bond_is_a_segment():
    mesh = mesh_section(
        Geometry(circle(2.0), (replace(SKIN, thickness=0.1),), (), False, TrailingEdgeBond(ADHESIVE, 0.2))
    )
    half_angle = np.arccos(0.7 / 0.9)
    assert layer_areas(mesh)[BOND] == pytest.approx(0.81 * (half_angle - np.sin(2 * half_angle) / 2), rel=0.001)


def test_a_bond_between_arcs_leaves_the_cavity_behind_it_open():
    bond = TrailingEdgeBond(ADHESIVE, suction=(0.03, 0.06), pressure=(0.97, 0.94))
    mesh = mesh_section(Geometry(airfoil(), (SKIN,), trailing_edge_bond=bond))
    assert cells(mesh) == 2
    assert np.ptp(region(mesh, BOND).bounds[1::2]) == pytest.approx(0.03 * 2.1, rel=0.1)


def test_a_bond_whose_ends_lie_on_a_flat_is_a_doubt():
    bond = TrailingEdgeBond(ADHESIVE, suction=(0, 0.02), pressure=(0.98, 1))
    assert "no cavity" in texts(mesh_section(Geometry(BOX, (SKIN,), trailing_edge_bond=bond)), "doubt")


def test_the_adhesive_may_be_all_that_closes_the_edge():
    open_shell = Geometry(airfoil(0.24, 0.02), (replace(SKIN, arc=(0.01, 0.99)),))
    mesh = mesh_section(replace(open_shell, trailing_edge_bond=TrailingEdgeBond(ADHESIVE, 0.05)))
    assert cells(mesh) == 1
    assert shapely.bounds(region(mesh, BOND))[3] == pytest.approx(0.65)


def test_laminates_give_way_to_the_least_thickness_of_a_bond():
    mesh = mesh_section(bonded(replace(blade_section(), webs=()), 0.08, 0, 0, least=0.003))
    assert region(mesh, BOND).intersection(shapely.LineString([(-1, 0.6), (1, 0.6)])).length == pytest.approx(
        0.003, 0.05
    )


def test_touching_sides_are_joined_unless_the_section_has_a_bond_or_says_otherwise():
    layers = SKIN, Layer("core", FOAM, 0.25, x_over_c=(0.3, 0.7)), SKIN
    plain, bond = Geometry(BOX, layers), TrailingEdgeBond(ADHESIVE, 0.02)
    assert cells(mesh_section(plain)) == 2
    assert cells(mesh_section(replace(plain, trailing_edge_bond=bond))) == 1
    assert cells(mesh_section(replace(plain, trailing_edge_bond=bond, touching_sides="joined"))) == 2
    apart = mesh_section(replace(plain, touching_sides="apart"))
    assert cells(apart) == 1
    assert "are not joined" in texts(apart)


def test_sides_that_are_apart_still_close_a_sharp_trailing_edge():
    joined = Geometry(airfoil(), (SKIN,))
    apart = replace(joined, touching_sides="apart")
    assert solve(mesh_section(apart)).torsional_stiffness == pytest.approx(
        solve(mesh_section(joined)).torsional_stiffness, rel=0.002
    )


@pytest.mark.parametrize(
    ("towards", "fore", "aft", "flange"),
    [("both", -0.04, 0.04, 0.002), ("leading_edge", -0.073, 0.007, 0.004), ("trailing_edge", -0.007, 0.073, 0.004)],
)
def test_a_web_stands_on_its_flanges_and_they_on_their_bond_lines(towards, fore, aft, flange):
    mesh = mesh_section(bonded(WEBBED, 0, 0.08, 0.003, towards))
    assert region(mesh, "web bond line (suction side)").bounds == pytest.approx((0.195, fore, 0.198, aft), abs=1e-5)
    assert region(mesh, "web flange (pressure side)").bounds == pytest.approx(
        (-0.195, fore, flange - 0.195, aft), abs=1e-5
    )
    assert region(mesh, "web core").bounds[2] == pytest.approx(0.195 - flange)
    assert cells(mesh) == 2


def test_a_foot_between_arcs_with_its_own_flange_on_one_side():
    foot = Foot("suction", ADHESIVE, 0.003, arc=(0.68 / 2.8, 0.76 / 2.8), flange=Layer("", TRIAX, 0.005))
    mesh = mesh_section(replace(WEBBED, webs=(replace(WEBBED.webs[0], feet=(foot,)),)))
    assert region(mesh, "web flange (suction side)").bounds == pytest.approx((0.19, -0.06, 0.195, 0.02), abs=1e-5)
    assert region(mesh, "web core").bounds[0] == pytest.approx(-0.198)


def test_neighbouring_feet_share_the_room_between_their_webs():
    webs = sandwich_web("a", (0.47, 0.47)), sandwich_web("b", (0.53, 0.53))
    mesh = mesh_section(bonded(replace(WEBBED, webs=webs), 0, 0.08, 0.003))
    assert "is cut short" in texts(mesh, "warning")
    assert -0.002 < region(mesh, "a bond line (suction side)").bounds[3] < 0


def test_a_web_too_low_for_its_feet_stands_on_the_shell_with_a_warning():
    mesh = mesh_section(bonded(Geometry(airfoil(0.12), (SKIN,), (sandwich_web("web", (0.85, 0.85)),)), 0, 0.03, 0.012))
    assert "no room for its feet" in texts(mesh, "warning")
    assert cells(mesh) == 2


@pytest.mark.parametrize(
    ("geometry", "words", "layer"),
    [
        (bonded(WEBBED, 150, 0.08, 0.003), "more than half the chord", BOND),
        (bonded(WEBBED, 0.1, 0.08, 0.003, least=3), "3 m thick", BOND),
        (bonded(WEBBED, 0.495, 0.08, 0.003), "reaches web 'web'", BOND),
        (bonded(WEBBED, 0, 0.01, 0.003), "less than the web's own", "web"),
        (bonded(WEBBED, 0, 80, 0.003), "has room for only", "web"),
        (bonded(WEBBED, 0, 0.08, 3), "together 6.004 m thick", "web"),
    ],
)
def test_impossible_bonds_are_refused_with_their_place(geometry, words, layer):
    with pytest.raises(MeshError, match=words) as refusal:
        mesh_section(geometry)
    assert refusal.value.layer == layer
    assert refusal.value.position is not None


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_random_sections_with_bonds_mesh(seed):
    geometry = random_bonded_section(seed)
    try:
        mesh = mesh_section(geometry)
    except MeshError as error:  # a web may have been put into a thick nose, or into the bond
        assert "web '" in str(error)
        mesh = mesh_section(replace(geometry, webs=()))
    parts = polygons(mesh)
    assert shapely.union_all(shapely.make_valid(parts)).area == pytest.approx(shapely.area(parts).sum(), rel=1e-6)
    assert (BOND in layer_areas(mesh)) == (geometry.trailing_edge_bond is not None)
