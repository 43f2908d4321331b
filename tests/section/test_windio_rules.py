"""What WISDEM makes of a windIO file: its rules against its stored arcs, its rotor's diameter, its materials."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.section.formats.windio import read_windio
from tests.section.small_windio import (
    LENGTH,
    PERIMETER,
    TWIST,
    anchor,
    curve,
    layer_of,
    save,
    structure_of,
    version_1,
    version_2,
)

MIDDLE = 0.25 - TWIST / 360
TUBE = [0.0, 0.5]  # the grid over which the small blade is round
BOTH_EDGES = ["start_nd_arc", "end_nd_arc"]


def plane(side, offset, rotation=0.0, **keys):
    kind = {"anchor_curve": "reference_axis", "anchors_nd_grid": [0, 1], "rotation": rotation}
    return {"side": side, "plane_type1": kind, "offset": curve(offset, grid=TUBE)} | keys


def width(metres, defines=BOTH_EDGES):
    return curve(metres, grid=TUBE) | {"defines": defines}


def anchor_of(data, name):
    return next(one for one in structure_of(data)["anchors"] if one["name"] == name)


def ruled_cap(version, metres=0.6, offset=0.0):
    """Its stored arcs are those of a width of 0.6 m with no offset."""
    data = version()
    stored = {
        key: curve(MIDDLE + sign * 0.3 / PERIMETER, grid=TUBE) for key, sign in zip(BOTH_EDGES, (-1, 1), strict=True)
    }
    if version is version_1:
        layer_of(data, "cap").update(stored, width=curve(metres, grid=TUBE), offset_y_pa=curve(offset, grid=TUBE))
    else:
        cut = plane("suction", offset, defines=["midpoint_nd_arc"])
        anchor_of(data, "cap").update(stored, width=width(metres), plane_intersection=cut)
    return data


@pytest.fixture
def opened(tmp_path):
    def call(data, placement=None, fraction=0.2):
        blade = read_windio(save(data, tmp_path), placement)
        geometry = blade.station(fraction, blade.elastic_materials()[0]).geometry
        return blade, geometry, {part.name: part.arc for part in (*geometry.layers, *geometry.webs)}

    return call


@pytest.mark.parametrize("version", [version_1, version_2])
@settings(max_examples=8)
@given(metres=st.floats(0.2, 0.58), offset=st.floats(0.06, 0.9))
def test_an_edited_rule_is_obeyed_and_the_neighbours_follow(opened, version, metres, offset):
    blade, _, arcs = opened(ruled_cap(version, metres, offset))
    middle = MIDDLE - np.arcsin(offset / 1.5) / (2 * np.pi)
    assert arcs["cap"] == pytest.approx(middle + np.array([-0.5, 0.5]) * metres / PERIMETER, abs=2e-4)
    assert arcs["core"][1] == arcs["cap"][0]
    assert "'cap' by" in blade.notes[0].text


@pytest.mark.parametrize("version", [version_1, version_2])
def test_the_job_chooses_between_a_rule_and_stale_arcs(opened, version):
    assert not opened(ruled_cap(version))[0].notes
    for placement, kind, metres in ((None, "doubt", 0.4), ("rules", "assumption", 0.4), ("arcs", "assumption", 0.6)):
        blade, _, arcs = opened(ruled_cap(version, 0.4), placement)
        assert np.ptp(arcs["cap"]) * PERIMETER == pytest.approx(metres, rel=1e-3)
        assert [note.kind for note in blade.notes] == [kind]
        assert "'cap' by 50% in width" in blade.notes[0].text


def test_a_rule_edited_between_the_stored_rows_is_seen(opened):
    data = ruled_cap(version_2)
    anchor_of(data, "cap")["width"].update(curve(0.6, 0.6, 0.45, 0.6, 0.6, grid=[0, 0.1, 0.2, 0.3, 0.5]))
    assert np.ptp(opened(data)[2]["cap"]) * PERIMETER == pytest.approx(0.45, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"start_nd_arc": curve(0.3), "width": width(0.1 * PERIMETER, ["end_nd_arc"])}, (0.3, 0.4)),
        ({"midpoint_nd_arc": anchor("LE", "start"), "width": width(0.1 * PERIMETER)}, (0.45, 0.55)),
        (  # with the dummy that windIO's converter leaves
            {
                "start_nd_arc": curve(0),
                "end_nd_arc": anchor("TE", "end"),
                "width": width(0.1 * PERIMETER, "start_nd_arc"),
            },
            (0.9, 1.0),
        ),
        (
            {"plane_intersection": plane("pressure", 0.75, TWIST, defines="midpoint_nd_arc")}
            | {"width": width(0.1 * PERIMETER), "start_nd_arc": curve(0), "end_nd_arc": curve(1)},
            (0.75 + 1 / 12 - 0.05, 0.75 + 1 / 12 + 0.05),
        ),
        ({"plane_intersection": plane("both", 0.0)}, (MIDDLE, MIDDLE + 0.5)),
        (
            {"offset_arc": curve(0.1 * PERIMETER) | anchor("cap", "midpoint") | {"defines": "start_nd_arc"}}
            | {"offset_nd_arc": curve(-0.1) | anchor("TE", "end") | {"defines": "end_nd_arc"}},
            (MIDDLE + 0.1, 0.9),
        ),
    ],
)
def test_version_2_rules(opened, keys, expected):
    data = version_2()
    structure_of(data)["anchors"].append({"name": "new"} | keys)
    edges = {"start_nd_arc": anchor("new", "start"), "end_nd_arc": anchor("new", "end")}
    structure_of(data)["layers"].append({"name": "new", "material": "glass", "thickness": curve(0.001)} | edges)
    blade, _, arcs = opened(data)
    assert arcs["new"] == pytest.approx(expected, abs=1e-4)
    assert not blade.notes


@pytest.mark.parametrize(("version", "cone"), [(version_1, np.radians(4)), (version_2, 4)])
@pytest.mark.parametrize(("factor", "length"), [(1.2, 1.2 * LENGTH), (0.9, 0.9 * LENGTH), (1.008, LENGTH), (0, LENGTH)])
def test_the_axis_is_scaled_to_the_rotors_diameter(opened, version, cone, factor, length):
    data = version()
    data["components"]["hub"] = {"diameter": 4, "cone_angle": float(cone)}
    data["assembly"] = {"rotor_diameter": float(factor * 2 * (LENGTH + 2) * np.cos(np.radians(4)))}
    blade = opened(data)[0]
    assert blade.shape.length == pytest.approx(length)
    assert ["scaled from 40 m" in note.text for note in blade.notes] == [True] * (length != LENGTH)


def with_materials(tmp_path, glass=(), foam=()):
    data = version_2()
    data["materials"][0].update(glass)
    data["materials"][1].update(foam)
    return read_windio(save(data, tmp_path))


def test_a_list_of_one_is_a_number(tmp_path):
    foam = with_materials(tmp_path, foam={"E": [1e8], "nu": [0.3], "G": [4e7], "rho": [130], "m": [12]}).materials[
        "foam"
    ]
    assert foam == {"E": 1e8, "nu": 0.3, "G": 4e7, "density": 130, "m": 12}


@pytest.mark.parametrize(
    ("keys", "m", "curves"),
    [
        ({"R": [10, -1], "m": [25, 14]}, 14, ((10, 25, None), (-1, 14, None))),
        ({"R": [-1, 0.1], "m": [14, 9], "A": [5e8, 3e8]}, 14, ((-1, 14, 5e8), (0.1, 9, 3e8))),
        ({"R": [10, 0.1], "m": [25, 9], "A": 0}, 9, ((10, 25, None), (0.1, 9, None))),
        ({"m": [5, 3]}, 3, None),
    ],
)
def test_the_exponent_is_that_of_reversed_loading(tmp_path, keys, m, curves):
    glass = with_materials(tmp_path, glass=keys).materials["glass"]
    assert (glass["m"], glass.get("curves")) == (m, curves)


def test_poisson_ratios_that_only_a_thin_wall_can_have_are_solved_and_named(tmp_path):
    blade = with_materials(tmp_path, glass={"E": [1.4e10] * 3, "nu": [0.533] * 3}, foam={"nu": 0.5})
    materials, _ = blade.elastic_materials()
    assert (materials["glass"].nu12, materials["foam"].nu12) == (0.533, 0.49)
    assert ["nu13 = 0.533" in note.text for note in blade.material_notes(materials)] == [True, False]
    assert len(blade.material_notes(materials | {"foam": materials["glass"]})) == 1  # overridden


def test_all_faulty_materials_are_named_at_once(tmp_path):
    with pytest.raises(InputError, match=r"(?s)'glass': nu12 is 3.*'foam': nu is 0.7"):
        with_materials(tmp_path, glass={"nu": [3, 0.3, 0.3]}, foam={"nu": 0.7}).elastic_materials()


def test_bonds_come_from_the_files_keys(opened):
    data = version_2()
    data["materials"].append({"name": "glue", "rho": 1100, "E": 4e6, "nu": 0.3})
    ends = {"name": "ends", "start_nd_arc": curve(0.02, grid=TUBE), "end_nd_arc": curve(0.98, grid=TUBE)}
    foot = {"name": "foot", "start_nd_arc": curve(MIDDLE - 0.01), "end_nd_arc": curve(MIDDLE)}
    structure_of(data)["anchors"] += [ends, foot]
    corners = {
        "ss_start": ("TE", "start"),
        "ss_end": ("ends", "start"),
        "ps_start": ("TE", "end"),
        "ps_end": ("ends", "end"),
    }
    structure_of(data)["trailing_edge_adhesive"] = {"material": "glue"} | {
        f"anchor_{key}": anchor(*corner) for key, corner in corners.items()
    }
    flange = {"type": "L", "side": "both", "bondline": {"material": "glue", "thickness": curve(0.004)}}
    structure_of(data)["webs"][0]["flanges"] = [
        flange | {"start_nd_arc": anchor("foot", "start"), "end_nd_arc": anchor("foot", "end")}
    ]
    blade, geometry, _ = opened(data)
    bond, (suction, pressure) = geometry.trailing_edge_bond, geometry.webs[0].feet
    assert (bond.adhesive.name, bond.suction, bond.pressure) == ("glue", (0, 0.02), (0.98, 1))
    assert (suction.thickness, *suction.arc) == pytest.approx((0.004, MIDDLE - 0.01, MIDDLE))
    assert (pressure.side, pressure.arc) == ("pressure", pytest.approx((MIDDLE + 0.5, MIDDLE + 0.51)))  # aft, too
    assert opened(data, fraction=0.6)[1].trailing_edge_bond is None
    assert [note.topic for note in blade.material_notes(blade.elastic_materials()[0])] == ["material_values"]
