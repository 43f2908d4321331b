"""The windIO reader on a small blade of our own, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.section.blend import at_arc_fractions
from bladefatigue.section.formats.windio import is_windio, read_windio
from tests.section.small_windio import (
    LENGTH,
    PERIMETER,
    TWIST,
    anchor,
    blade_of,
    coordinates,
    curve,
    layer_of,
    save,
    station,
    structure_of,
    version_1,
    version_2,
)

BOTH = pytest.mark.parametrize("version", [version_1, version_2])
CAP_MIDDLE = 0.25 - TWIST / 360


@pytest.fixture
def cut(tmp_path):
    return lambda data, fraction=0.2: station(save(data, tmp_path), fraction)


def arcs(section):
    return {layer.name: layer.arc for layer in section.geometry.layers}


def said(notes):
    return "\n".join(note.text for note in notes)


def with_layer(data, **keys):
    structure_of(data)["layers"].append({"name": "new", "material": "glass", "thickness": curve(0.001)} | keys)
    return data


@BOTH
def test_both_versions_give_the_tube_by_hand(cut, version):
    section = cut(version())
    half_cap, strip = 0.3 / PERIMETER, 0.3 / PERIMETER
    assert section.twist == pytest.approx(TWIST)
    assert np.hypot(*section.geometry.outline.points.T) == pytest.approx(1.5, abs=3e-4)
    assert section.geometry.outline.points[50, 0] > 0
    assert list(arcs(section)) == ["skin", "cap", "strip", "core"]
    assert arcs(section)["skin"] is None
    assert arcs(section)["cap"] == pytest.approx((CAP_MIDDLE - half_cap, CAP_MIDDLE + half_cap), abs=1e-4)
    assert arcs(section)["core"] == pytest.approx((strip, CAP_MIDDLE - half_cap), abs=1e-4)
    (web,) = section.geometry.webs
    assert web.arc == pytest.approx((CAP_MIDDLE, CAP_MIDDLE + 0.5), abs=1e-4)
    assert [layer.thickness for layer in web.layers] == [0.01]
    assert not section.notes


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"start_nd_arc": curve(0.1), "end_nd_arc": curve(0.7)}, (0.1, 0.7)),
        ({"start_nd_arc": curve(0.9), "end_nd_arc": curve(0.1)}, (0.9, 0.1)),
        ({"start_nd_arc": curve(0.3), "width": curve(0.1 * PERIMETER)}, (0.3, 0.4)),
        ({"end_nd_arc": {"fixed": "TE"}, "width": curve(0.1 * PERIMETER)}, (0.9, 1.0)),
        ({"midpoint_nd_arc": curve(0.6), "width": curve(0.1 * PERIMETER)}, (0.55, 0.65)),
        ({"midpoint_nd_arc": {"fixed": "LE"} | curve(0), "width": curve(0.1 * PERIMETER)}, (0.45, 0.55)),
        ({"midpoint_nd_arc": {"fixed": "TE"}, "width": curve(0.1 * PERIMETER)}, (0.95, 0.05)),
        ({"start_nd_arc": {"fixed": "LE"}, "end_nd_arc": {"fixed": "TE"}}, (0.5, 1.0)),
        ({"side": "pressure"}, (0.5, 1.0)),
        (  # half the radius aft of the centre is 30 degrees round
            {"side": "pressure", "offset_y_pa": curve(0.75), "rotation": curve(0), "width": curve(0.1 * PERIMETER)},
            (0.75 + 1 / 12 - 0.05, 0.75 + 1 / 12 + 0.05),
        ),
        (
            {"side": "suction", "offset_y_pa": curve(0), "width": curve(0.1 * PERIMETER)}
            | {"rotation": curve(-np.radians(TWIST))},
            (CAP_MIDDLE - 0.05, CAP_MIDDLE + 0.05),
        ),
        (  # WISDEM's sign; above, the one in which it saves a flat plane
            {"side": "suction", "offset_y_pa": curve(0), "width": curve(0.1 * PERIMETER)}
            | {"rotation": curve(np.radians(36))},
            (0.1, 0.2),
        ),
        (
            {"side": "suction", "width": curve(0.1 * PERIMETER), "offset_plane": {"offset": curve(0.75)}},
            (CAP_MIDDLE + 1 / 12 - 0.05, CAP_MIDDLE + 1 / 12 + 0.05),
        ),
        ({"offset_plane": {}, "width": curve(1), "start_nd_arc": curve(0.2), "end_nd_arc": curve(0.3)}, (0.2, 0.3)),
    ],
)
def test_version_1_placement_rules(cut, keys, expected):
    assert arcs(cut(with_layer(version_1(), **keys)))["new"] == pytest.approx(expected, abs=1e-4)


def test_a_layer_butts_against_one_that_wraps_round_the_tail(cut):
    data = with_layer(version_1(), start_nd_arc={"fixed": "LE"}, end_nd_arc={"fixed": "strip"})
    strip = layer_of(data, "strip")
    strip["midpoint_nd_arc"] = strip.pop("start_nd_arc")
    assert arcs(cut(data))["new"] == pytest.approx((0.5, 1 - 0.15 / PERIMETER))


def test_predefined_anchors_are_the_corners_of_a_flat_trailing_edge(cut):
    data = with_layer(version_2(), start_nd_arc=anchor("TE_PS", "start"), end_nd_arc=anchor("TE_SS", "start"))
    section = cut(data, 1.0)
    points = section.geometry.outline.points
    flat = np.linalg.norm(points[0] - points[-1])
    half = flat / 2 / (flat + np.hypot(*np.diff(points, axis=0).T).sum())
    assert flat == pytest.approx(3 * 0.021 * 0.3, rel=1e-3)
    assert arcs(section)["new"] == pytest.approx((1 - half, half))


@BOTH
def test_a_layer_is_absent_outside_its_grid_and_its_neighbour_stays(cut, version):
    data = version()
    layer_of(data, "cap")["thickness"] = curve(0.02, grid=[0.1, 0.3])
    layer_of(data, "wall")["thickness"] = curve(0.01, 0, 0, grid=[0, 0.35, 1])
    assert "cap" in arcs(cut(data, 0.3))
    beyond = cut(data, 0.4)
    assert list(arcs(beyond)) == ["skin", "strip", "core"]
    assert not beyond.geometry.webs


def test_span_limits_of_version_2(cut):
    data = version_2()
    layer_of(data, "cap")["start_nd_grid"] = 0.3
    structure_of(data)["webs"][0]["end_nd_grid"] = 0.1
    section = cut(data)
    assert "cap" not in arcs(section)
    assert not section.geometry.webs


def test_layers_without_width_or_position_are_left_out(cut):
    data = with_layer(version_1(), start_nd_arc=curve(0.31), end_nd_arc=curve(0.3))
    layer_of(data, "strip")["width"] = curve(0)
    structure_of(data)["webs"][0]["offset_y_pa"] = curve(0, grid=[0.5, 1])
    section = cut(data)
    assert list(arcs(section)) == ["skin", "cap", "core"]
    assert arcs(section)["core"][0] == 0
    assert "'new' ends at 0.3000, before its start" in said(section.notes)
    assert "'spar' has a thickness here" in said(section.notes)


def test_a_gap_in_the_laminate_is_named(cut):
    data = version_1()
    layer_of(data, "skin").update(start_nd_arc=curve(0), end_nd_arc=curve(0.98))
    assert "no laminate covers the arc from 0.980 to 1.000" in said(cut(data).notes)


@pytest.mark.parametrize(("version", "angle"), [(version_1, np.radians(20)), (version_2, 20)])
def test_fibres_turn_towards_the_nose_on_both_sides(cut, version, angle):
    data = version()
    layer_of(data, "skin")["fiber_orientation"] = curve(angle)
    suction, pressure, *_ = cut(data).geometry.layers
    # The wall direction s is the outward normal turned by -90 degrees: -y, towards the nose, where the normal is +x.
    assert (suction.angle, *suction.arc) == pytest.approx((20, 0, 0.5))
    assert (pressure.angle, *pressure.arc) == pytest.approx((-20, 0.5, 1))


def test_ply_counts_and_bare_exponents(tmp_path):
    data = version_1()
    data["materials"][0]["ply_t"] = "PLY"
    skin = layer_of(data, "skin")
    skin["n_plies"] = curve(40)
    del skin["thickness"]
    path = save(data, tmp_path)
    path.write_text(path.read_text().replace("PLY", "5e-04"))
    assert station(path, 0.2).geometry.layers[0].thickness == pytest.approx(0.02)


def test_offsets_move_the_outline(cut):
    data = version_2()
    blade_of(data)["outer_shape"].update(section_offset_y=curve(1.0), section_offset_x=curve(0.25))
    outline = cut(data).geometry.outline
    assert outline.leading_edge == -1
    assert outline.points.min(axis=0) == pytest.approx((-1.25, -1), abs=1e-3)


def test_span_is_measured_along_the_curved_axis(tmp_path):
    data = version_2()
    blade_of(data)["reference_axis"]["x"] = curve(0, -30)
    assert read_windio(save(data, tmp_path)).shape.length == pytest.approx(np.hypot(30, LENGTH))


def test_rthick_counts_before_the_airfoil_positions(cut):
    data = version_2()
    blade_of(data)["outer_shape"]["rthick"] = curve(1, 0.3, 0.2)
    assert np.ptp(cut(data, 0.5).geometry.outline.points[:, 0]) == pytest.approx(0.9, rel=2e-3)
    assert "rthick is 0.2" in said(cut(data, 1).notes)


def test_two_airfoils_of_one_thickness_go_by_position(cut):
    data = version_2()
    data["airfoils"].append({"name": "raised", "rthick": 0.3, "coordinates": coordinates(0.3)})
    raised = data["airfoils"][-1]["coordinates"]
    raised["y"] = [y + 0.1 for y in raised["y"]]
    blade_of(data)["outer_shape"]["airfoils"][1]["name"] = "raised"
    assert [cut(data, at).geometry.outline.points[360, 0] for at in (0.5, 1)] == pytest.approx([0.3, 0], abs=1e-6)


def test_the_sense_and_the_closing_points_of_an_airfoil_do_not_matter():
    xy = np.column_stack(list(coordinates(0.3).values()))
    xy[:, 1] += 0.1 * xy[:, 0] * (1 - xy[:, 0])
    closed = np.vstack([[1, 0], xy[:20], xy[19:], [1, 0]])
    assert at_arc_fractions(closed[::-1]) == pytest.approx(at_arc_fractions(xy))


def test_materials_leave_out_what_is_unknown_or_unused(tmp_path):
    materials = read_windio(save(version_2(), tmp_path)).materials
    assert materials["foam"] == {"density": 130, "E": 1.3e8, "nu": 0.3}
    assert materials.keys() == {"glass", "foam"}
    assert materials["glass"] == {
        **{"density": 1900, "E1": 3e10, "E2": 1.4e10, "E3": 1.2e10, "G12": 7e9, "G13": 4e9, "G23": 3.5e9},
        **{"nu12": 0.4, "nu13": 0.3, "nu23": 0.35, "Xt": 6e8, "Yt": 8e7, "Xc": 5e8, "m": 10},
    }


def test_features_that_are_not_modelled_are_named(tmp_path):
    data = version_2()
    structure_of(data).update(heating={"material": "foam"}, joint={"position": 0.7})
    structure_of(data)["webs"][0]["holes"] = [{"size": 0.1}]
    layer_of(data, "cap")["fibre_orientation"] = curve(5)
    found = read_windio(save(data, tmp_path)).notes
    (misspelt,) = (note for note in found if note.kind == "doubt")
    assert misspelt.text.endswith("Did you mean 'fiber_orientation'?")
    notes = said(found)
    for name in ("'heating'", "'holes'", "'fibre_orientation'", "the joint at 0.7"):
        assert f"{name} is not modelled" in notes or f"{name} of the span is not modelled" in notes


def test_a_second_description_of_the_shape_is_named(tmp_path):
    first, second = version_1(), version_2()
    structure_of(first)["reference_axis"] = {"x": curve(0, -1), "y": curve(0), "z": curve(0, LENGTH)}
    blade_of(second)["outer_shape"]["surface"] = {"grid": [0, 1]}
    assert "this axis differs" in said(read_windio(save(first, tmp_path)).notes)
    assert "the lofted surface is not used" in said(read_windio(save(second, tmp_path)).notes)


def test_published_stiffness_is_turned_from_its_own_twist_to_the_chord(cut):
    data = version_1()
    row = np.diag([1.0, 2, 3, 40, 10, 6])[np.triu_indices(6)].tolist()
    matrix = {"grid": [0, 0.5], "values": [row, row]}
    blade_of(data)["elastic_properties_mb"] = {"six_x_six": {"twist": curve(0), "stiff_matrix": matrix}}
    stiffness = cut(data).published_stiffness
    # The untwisted x axis is the normal to the rotor plane, and the flat web of this blade runs along it.
    along_web = np.array([np.cos(np.radians(TWIST)), np.sin(np.radians(TWIST))])
    assert stiffness[3:5, 3:5] @ along_web == pytest.approx(40 * along_web)
    assert cut(data, 0.6).published_stiffness is None


def test_included_files_are_followed(tmp_path):
    data = version_2()
    (tmp_path / "parts").mkdir()
    save(data.pop("materials"), tmp_path / "parts")
    path = save(data, tmp_path)
    path.write_text(path.read_text() + "materials: !include parts/blade.yaml\n")
    assert read_windio(path).materials["foam"]["density"] == 130


def test_a_job_is_not_a_windio_file():
    assert is_windio(version_1())
    assert not is_windio({"blade": {"windio": "blade.yaml"}, "materials": {}})


@pytest.mark.parametrize(
    ("version", "keys", "message"),
    [
        (version_1, {"material": "glas"}, r"line \d+ \(.*layers\[6\].material\).*Did you mean 'glass'"),
        (version_1, {"name": "cap"}, "'cap' stands twice"),
        (version_1, {"web": "rib"}, "there is no web 'rib'"),
        (version_1, {"thickness": curve(-0.01)}, "negative"),
        (version_1, {"thickness": {"grid": [0, 0.5, 1], "values": [1, 2]}}, "2 numbers where 3 belong"),
        (version_1, {"thickness": curve(0.01, grid=[0, 40])}, "fractions of the span"),
        (version_1, {"width": curve(1)}, "do not place the layer"),
        (version_1, {"start_nd_arc": {"fixed": "new"}, "end_nd_arc": {"fixed": "new"}}, "never reach a value"),
        (version_1, {"side": "suction", "width": curve(1), "offset_y_pa": curve(2)}, "outside the section"),
        (version_1, {"offset_plane": {}, "width": curve(1)}, "do not place the layer"),
        (version_2, {"start_nd_arc": anchor("nose", "start")}, "there is no anchor 'nose'"),
        (version_2, {"start_nd_arc": anchor("cap", "start")}, "'end_nd_arc' is missing"),
        (version_2, {"thickness": {"grid": [[0, 1], [0, 1]], "values": [[1, 2], [1, 2]]}}, "varies round the section"),
        (version_2, {"web": "spar", "start_nd_arc": curve(0), "end_nd_arc": curve(0.5)}, "part of a web's height"),
    ],
)
def test_bad_layers_are_refused_with_their_place(cut, version, keys, message):
    with pytest.raises(InputError, match=f"blade.yaml.*{message}"):
        cut(with_layer(version(), **keys))


def test_degrees_in_a_version_1_file_are_refused(cut):
    data = version_1()
    blade_of(data)["outer_shape_bem"]["twist"] = curve(13.3)
    with pytest.raises(InputError, match="radians in a version 1 file"):
        cut(data)


def _slots(value):
    """Every (container, key) of nested data, with two items standing for a long list."""
    keys = value if isinstance(value, dict) else range(len(value) if len(value) < 9 else 2)
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from _slots(value[key])


JUNK = st.sampled_from(["drop", None, "text", "a.yaml", 0, -1, 1e300, 1e-300, float("nan"), True, [], {}, [1], [[1]]])


@BOTH
@settings(max_examples=60)
@given(slot=st.integers(0, 10_000), junk=JUNK)
def test_a_damaged_file_gives_a_section_or_our_own_error(tmp_path, version, slot, junk):
    data = version()
    slots = list(_slots(data))
    container, key = slots[slot % len(slots)]
    if junk == "drop":
        del container[key]
    else:
        container[key] = junk
    try:
        section = station(save(data, tmp_path), 0.7)
    except InputError as error:
        assert ".yaml" in str(error)
    else:
        assert np.isfinite(section.geometry.outline.points).all()
