from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.section.geometry import Geometry, Layer, Outline, Web
from bladefatigue.section.mesher import MeshError, check_mesh, default_element_size, mesh_section
from bladefatigue.section.outline import airfoil_outline, circle
from bladefatigue.section.solver import solve
from bladefatigue.section.solver.elements import quadrature
from tests.section.layups import (
    CARBON,
    FOAM,
    GELCOAT,
    GLASS,
    TRIAX,
    airfoil,
    blade_section,
    layer_areas,
    random_section,
    sandwich_web,
)

SKIN = Layer("skin", TRIAX, 0.002)
BOX = airfoil_outline(np.array([(1, 0.2), (0, 0.2), (0, -0.2), (1, -0.2)]), 1.0, 0.5)


def texts(mesh, kind=None):
    return " ".join(note.text for note in mesh.notes if kind in (None, note.kind))


def polygons(mesh):
    """Each element's outline through all its nodes, for shapely to judge."""
    rings = mesh.elements[:, [0, 4, 1, 5, 2, 6, 3, 7]]
    return np.array([shapely.Polygon(mesh.nodes[ring[ring >= 0]]) for ring in rings])


def region(mesh, name):
    return shapely.union_all(polygons(mesh)[np.array([layer.name == name for layer in mesh.layers])[mesh.layer]])


def test_a_tube_has_the_exact_areas_and_stiffness():
    mesh = mesh_section(Geometry(circle(2.0), (Layer("paint", GELCOAT, 1e-4), Layer("wall", GELCOAT, 0.0999))))
    assert layer_areas(mesh) == pytest.approx(
        {"paint": np.pi * (1 - 0.9999**2), "wall": np.pi * (0.9999**2 - 0.81)}, 1e-4
    )
    inertia = np.pi / 4 * (1 - 0.9**4)
    expected = [GELCOAT.E1 * inertia, GELCOAT.E1 * inertia, 2 * GELCOAT.G12 * inertia]
    assert np.diag(solve(mesh).stiffness)[3:] == pytest.approx(expected, rel=1e-4)
    assert not mesh.notes


@pytest.mark.parametrize(
    ("outline", "thickness"),
    [
        (airfoil(), 0.005),
        (airfoil(0.4, 0.15), 0.01),
        (airfoil(0.2, 0.003), 0.005),
        (airfoil(0.1), 0.015),
        (airfoil(0.1), 0.03),
        (BOX, 0.02),
        (circle(1.0), 0.3),
    ],
    ids=["sharp", "flatback", "flat thinner than the wall", "thicker than the nose", "solid", "box", "solid circle"],
)
def test_layers_have_the_areas_of_true_offsets(outline, thickness):
    layers = Layer("outer", TRIAX, thickness), Layer("inner", GLASS, thickness)
    whole = shapely.Polygon(outline.points)
    inside = [whole.buffer(-depth * thickness).area for depth in range(3)]
    expected = {"outer": inside[0] - inside[1], "inner": inside[1] - inside[2]}
    assert layer_areas(mesh_section(Geometry(outline, layers))) == pytest.approx(expected, rel=0.003)


def test_a_coarse_outline_is_smoothed_between_its_points():
    coarse = replace(circle(2.0), points=circle(2.0).points[::30])
    assert layer_areas(mesh_section(Geometry(coarse, (SKIN,))))["skin"] == pytest.approx(
        np.pi * (1 - 0.998**2), rel=2e-4
    )


def test_partial_layers_lie_where_they_are_put_and_keep_their_area():
    layers = (
        SKIN,
        Layer("cap", CARBON, 0.02, x_over_c=(0.3, 0.6), side="suction"),
        Layer("round the tail", GLASS, 0.004, arc=(0.98, 0.03)),
        Layer("lining", TRIAX, 0.001),
    )
    mesh = mesh_section(Geometry(BOX, layers))
    assert layer_areas(mesh)["cap"] == pytest.approx(0.3 * 0.02, rel=0.005)
    assert layer_areas(mesh)["round the tail"] == pytest.approx(0.05 * 2.8 * 0.004, rel=0.03)
    assert region(mesh, "cap").bounds == pytest.approx((0.178, -0.22, 0.198, 0.12), abs=0.001)
    assert region(mesh, "round the tail").centroid.x == pytest.approx(0.014, abs=0.001)
    lining = region(mesh, "lining")
    assert len(lining.interiors) == 1  # unbroken over every step


def test_the_core_is_thinned_before_any_ply():
    geometry = blade_section()
    mesh = mesh_section(geometry)
    without_core = replace(geometry, layers=tuple(one for one in geometry.layers if one.name != "aft core"))
    assert layer_areas(mesh)["strip"] == pytest.approx(layer_areas(mesh_section(without_core))["strip"], rel=0.005)
    assert "% of 'aft core' (x/c 0.9" in texts(mesh)
    assert "bonded" in texts(mesh)
    assert "strip" not in texts(mesh)
    assert not texts(mesh, "warning")


def test_the_reported_loss_is_what_is_missing():
    mesh = mesh_section(Geometry(BOX, (SKIN, Layer("core", FOAM, 0.25, x_over_c=(0.3, 0.7)), SKIN)))
    lost = float(texts(mesh).partition("removed ")[2].partition(" %")[0]) / 100
    assert layer_areas(mesh)["core"] == pytest.approx((1 - lost) * 2 * 0.25 * 0.4, rel=0.02)


def test_a_ply_keeps_its_thickness_beyond_the_middle_if_the_other_side_has_room():
    mesh = mesh_section(Geometry(airfoil(0.1), (SKIN, Layer("cap", CARBON, 0.07, x_over_c=(0.2, 0.5), side="suction"))))
    assert "'cap'" not in texts(mesh)
    assert region(mesh, "cap").intersection(shapely.LineString([(-1, 0), (1, 0)])).length == pytest.approx(0.07, 0.01)


def test_losing_much_of_the_plies_is_a_warning():
    mesh = mesh_section(Geometry(airfoil(0.1), (SKIN, Layer("cap", CARBON, 0.07, x_over_c=(0.2, 0.5)))))
    assert "% of 'cap'" in texts(mesh, "warning")


def test_the_flat_has_its_laminate_and_closes_the_cell():
    mesh = mesh_section(Geometry(BOX, (SKIN,)))
    bredt = 4 * (0.998 * 0.398) ** 2 * TRIAX.G12 * 0.002 / (2 * (0.998 + 0.398))
    assert solve(mesh).torsional_stiffness == pytest.approx(bredt, rel=0.003)


def test_fibres_at_an_angle_run_from_z_towards_the_wall_direction():
    mesh = mesh_section(Geometry(BOX, (replace(SKIN, angle=20),), (sandwich_web("web", (0.5, 0.5)),)))
    x, y = quadrature(mesh)[0].xy.mean(axis=1).T
    shell, middle = mesh.layer == 0, abs(y) < 0.4
    assert mesh.plane_angle[shell & middle & (x > 0)] == pytest.approx(270)
    assert mesh.plane_angle[shell & middle & (x < 0)] == pytest.approx(90)
    assert mesh.plane_angle[~shell] == pytest.approx(180)
    assert (mesh.fibre_angle == 20 * shell).all()


def test_a_slanted_web_has_its_thickness_and_shares_the_shells_nodes():
    mesh = mesh_section(Geometry(BOX, (SKIN,), (sandwich_web("web", (0.3, 0.6)),)))
    height = 0.396 * 0.5 / 0.4
    areas = layer_areas(mesh)
    assert [areas[f"web {name}"] / height for name in ("fore", "core", "aft")] == pytest.approx(
        [0.002, 0.01, 0.002], 1e-4
    )
    assert region(mesh, "web fore").centroid.y < region(mesh, "web aft").centroid.y
    assert len(shapely.union_all(polygons(mesh)).interiors) == 2
    assert [layer.part for layer in mesh.layers] == ["shell", "web", "web", "web"]


def test_overlapping_webs_are_set_side_by_side():
    mesh = mesh_section(Geometry(BOX, (SKIN,), (sandwich_web("a", (0.5, 0.5)), sandwich_web("b", (0.505, 0.505)))))
    assert "Web 'a' overlaps" in texts(mesh, "warning")
    assert layer_areas(mesh)["a core"] == pytest.approx(layer_areas(mesh)["b core"])


def test_a_web_between_bonded_sides_is_left_out_with_a_warning():
    mesh = mesh_section(replace(blade_section(), webs=(sandwich_web("tail web", (0.93, 0.93)),)))
    assert "'tail web' is left out" in texts(mesh, "warning")


def test_empty_layers_change_nothing():
    geometry = blade_section()
    empty = Layer("thin", GLASS, 0.0), Layer("narrow", GLASS, 0.01, arc=(0.3, 0.3))
    webs = (*geometry.webs, Web("none", empty[:1], (0.7, 0.7)))
    assert (
        mesh_section(Geometry(geometry.outline, geometry.layers + empty, webs)).nodes == mesh_section(geometry).nodes
    ).all()


@pytest.mark.parametrize("apart", [1e-12, -1e-6, 1e-5])
def test_nearly_equal_edges_leave_no_sliver_and_no_gap(apart):
    def meshed(edge):
        return mesh_section(Geometry(airfoil(), (replace(SKIN, arc=(0, 0.3)), replace(SKIN, arc=(edge, 1)))))

    assert meshed(0.3 + apart).nodes == pytest.approx(meshed(0.3).nodes, abs=1e-9)


def test_the_order_of_layers_that_only_butt_does_not_matter():
    geometry = blade_section()
    listed_otherwise = replace(geometry, layers=tuple(geometry.layers[i] for i in (0, 1, 4, 3, 5, 2, 6)))
    mesh = mesh_section(listed_otherwise)
    assert mesh.nodes == pytest.approx(mesh_section(geometry).nodes)
    assert [layer.name for layer in mesh.layers[:7]] == [layer.name for layer in listed_otherwise.layers]


def test_where_whole_stacks_butt_skin_meets_skin():
    def stack(core, **place):
        return (
            Layer("outer", TRIAX, 0.002, **place),
            Layer("core", FOAM, core, **place),
            Layer("inner", TRIAX, 0.002, **place),
        )

    mesh = mesh_section(Geometry(BOX, stack(0.01, x_over_c=(0, 0.5)) + stack(0.03, x_over_c=(0.5, 1))))
    assert [len(region(mesh, name).interiors) for name in ("outer", "core", "inner")] == [1, 1, 1]


def test_halving_the_size_refines_everywhere_and_keeps_the_stiffness():
    geometry = blade_section()
    coarse, fine = (mesh_section(geometry, factor * default_element_size(geometry.outline)) for factor in (1, 0.5))
    assert 1.8 < len(fine.elements) / len(coarse.elements) < 4
    assert np.diag(solve(fine).stiffness) == pytest.approx(np.diag(solve(coarse).stiffness), rel=0.003)


@given(st.integers(0, 10**6), st.sampled_from([1, 1, 4]))
def test_random_airfoils_and_layups_mesh(seed, coarseness):
    geometry = random_section(seed)
    try:
        mesh = mesh_section(geometry, coarseness * default_element_size(geometry.outline))
    except MeshError as error:  # a web may have been put into a thick nose
        assert "does not fit inside the shell" in str(error)
        mesh = mesh_section(replace(geometry, webs=()))
    parts = polygons(mesh)
    whole = shapely.union_all(shapely.make_valid(parts))
    assert whole.area == pytest.approx(shapely.area(parts).sum(), rel=1e-6)
    assert len([part for part in shapely.get_parts(whole) if part.area > 0]) == 1
    assert shapely.Polygon(geometry.outline.points).buffer(0.01 * geometry.outline.chord).contains(whole)
    assert (mesh.elements[:, 4:7] >= 0).all()


FIGURE_OF_EIGHT = airfoil_outline(np.array([(1, -0.02), (0.4, 0.1), (0, 0), (0.4, -0.1), (1, 0.02)]), 1.0, 0)
FINNED = Outline(np.array([(0.1, 1), (0.02, 0.999), (0.1, 0.5), (0, 0), (-0.1, 0.5), (-0.02, 1)]), 0.0, 1.0)
CROSSING = sandwich_web("a", (0.35, 0.6)), sandwich_web("b", (0.6, 0.3))


@pytest.mark.parametrize(
    ("geometry", "words", "layer", "position"),
    [
        (Geometry(FIGURE_OF_EIGHT, (SKIN,)), "crosses", None, (0, 0.9)),
        (Geometry(FINNED, (SKIN,)), "doubles back", None, (0.1, 1)),
        (Geometry(BOX, (replace(SKIN, x_over_c=(0, 0.7)),)), "shell is open", None, (-0.2, 0.2)),
        (Geometry(BOX, ()), "no layer", None, (0, 0.5)),
        (Geometry(BOX, (replace(SKIN, thickness=2.0),)), "unit", "skin", None),
        (Geometry(BOX, (replace(SKIN, thickness=-1.0),)), "0 or more", "skin", None),
        (Geometry(BOX, (SKIN,), CROSSING), "cross", "a", (0.2, -0.15)),
        (Geometry(BOX, (SKIN,), (sandwich_web("a", (0.005, 0.005)),)), "does not fit", "a", (0, -0.495)),
        (Geometry(BOX, (SKIN,), (Web("a", (SKIN,), arc=(0.1, 0.2)),)), "both ends on one side", "a", (0.2, 0.42)),
    ],
)
def test_refusals_name_the_layer_and_the_place(geometry, words, layer, position):
    with pytest.raises(MeshError, match=words) as refusal:
        mesh_section(geometry)
    assert refusal.value.layer == layer
    assert refusal.value.position == (position and pytest.approx(position, abs=0.01))


@pytest.mark.parametrize("size", [1e-12, 1e-4, 3e-4])
def test_too_many_elements_are_refused(size):
    with pytest.raises(MeshError, match="limit is 200,000"):
        mesh_section(blade_section(), size)


def test_a_size_in_the_wrong_unit_is_a_warning():
    assert "Check its unit" in texts(mesh_section(blade_section(), 20.0), "warning")


def test_the_check_finds_inverted_loose_and_overlapping_elements():
    mesh = mesh_section(Geometry(BOX, (SKIN,), (sandwich_web("web", (0.5, 0.5)),)))
    inverted = mesh.elements.copy()
    inverted[-1] = inverted[-1, [0, 3, 2, 1, 7, 6, 5, 4, 8]]
    with pytest.raises(MeshError, match=r"'web aft'.*inverted"):
        check_mesh(replace(mesh, elements=inverted))

    own_nodes = np.where(
        (mesh.layer[:, None] > 0) & (mesh.elements >= 0), mesh.elements + len(mesh.nodes), mesh.elements
    )
    loose = replace(mesh, nodes=np.vstack([mesh.nodes, mesh.nodes]), elements=own_nodes)
    with pytest.raises(MeshError, match="2 pieces"):
        check_mesh(loose)

    # The web stays joined on the suction side, and is stretched through the pressure side.
    on_pressure_side = (mesh.elements >= 0) & (mesh.nodes[mesh.elements, 0] < 0)
    stretched = np.vstack([mesh.nodes, mesh.nodes * [1.2, 1]])
    with pytest.raises(MeshError, match="overlaps") as refusal:
        check_mesh(replace(mesh, nodes=stretched, elements=np.where(on_pressure_side, own_nodes, mesh.elements)))
    assert refusal.value.position == pytest.approx((-0.199, 0), abs=0.01)


def test_a_mesh_that_loses_material_is_refused(monkeypatch):
    monkeypatch.setattr(
        "bladefatigue.section.mesher.shell._without_remnants", lambda *given: 0.95 * given[-1].thickness
    )
    with pytest.raises(MeshError, match=r"material 'triax' has .* in the mesh but"):
        mesh_section(Geometry(airfoil(0.3, 0.05), (SKIN,)))


def test_a_thin_ply_ends_at_its_own_edge_beside_a_thick_cap():
    cap, cover = Layer("cap", CARBON, 0.05, x_over_c=(0.3, 0.6)), Layer("cover", TRIAX, 0.001, x_over_c=(0.3, 0.6))
    mesh = mesh_section(Geometry(BOX, (SKIN, cap, cover)))
    assert region(mesh, "cap").bounds[3] == pytest.approx(0.15, abs=0.002)
    assert region(mesh, "cover").bounds[3] == pytest.approx(0.1015, abs=0.001)


def test_a_stack_of_thin_plies_ends_in_one_chamfer():
    plies = tuple(Layer(f"ply {number}", GLASS, 0.002, x_over_c=(0.3, 0.6)) for number in range(10))
    assert region(mesh_section(Geometry(BOX, (SKIN, *plies))), "ply 0").bounds[3] == pytest.approx(0.12, abs=0.001)
