"""HAWC2's input files."""

import math

import numpy as np
import pytest

from bladefatigue import InputError
from bladefatigue.job.inputs.blade import windio_blade
from bladefatigue.loads.models import read_model
from bladefatigue.loads.models.st_file import bending_stiffness, read_st
from tests.loads.models import small_models as small

KINK = math.hypot(10, 0.5)


def test_the_blade_is_found_through_links_copies_and_further_files(tmp_path):
    model = read_model(small.write_hawc2(tmp_path))
    assert (model.code, model.body, model.output_start) == ("HAWC2", "wing1", 50)
    assert (model.length, model.hub_radius, model.cone, model.tilt) == pytest.approx((KINK + 30, 2, 2.5, 5))
    assert [output.kind for output in model.outputs] == ["node"] * 3  # what a controller asks for is in no load file
    assert [(output.span, output.twist) for output in model.outputs[:2]] == [(0, 10), (pytest.approx(KINK), 0)]
    blade = model.properties
    assert (blade.spans[-1], blade.flap_stiffness[0], blade.edge_stiffness[0]) == pytest.approx((KINK + 30, 6e9, 8e9))
    assert [file.name for file in model.files] == ["run.htc", "bodies.htc", "blade.st"]


def test_each_output_has_its_own_centre_twist_and_sign(tmp_path):
    outputs = """mbdy forcemomentvec_interp wing1 c2def local_aero 20 1 # one;
        mbdy forcemomentvec_interp wing1 default local_element 30 -1;
        mbdy momentvec wing1 2 1 local;"""
    model = read_model(small.write_hawc2(tmp_path, outputs))
    _, node, _, half_chord, elastic = model.outputs
    assert [(one.twist, one.sign) for one in (node, half_chord, elastic)] == [(-2, 1), (0, 1), (-2, -1)]
    assert model.reference_point(half_chord, 20, (0, 0.4)) == (0, 0.4)
    assert model.reference_point(half_chord, 20, None) == (0, 0.5)
    assert model.reference_point(elastic, 30, (0, 0.4)) == pytest.approx((0.05, 0.1))
    assert model.notes == ()


def test_even_nodes(tmp_path):
    bodies = small.BODIES.replace("node_distribution c2_def", "node_distribution uniform 5")
    model = read_model(small.write_hawc2(tmp_path, bodies=bodies))
    assert [output.span for output in model.outputs] == pytest.approx(np.linspace(0, KINK + 30, 5))


@pytest.mark.parametrize(
    ("outputs", "kind"),
    [("mbdy momentvec wing1 2 1 wing1;", "assumption"), ("mbdy momentvec wing1 2 1 local;", "doubt")],
)
def test_without_the_st_file_only_element_axes_are_in_doubt(outputs, kind, tmp_path):
    path = small.write_hawc2(tmp_path, outputs)
    (tmp_path / "data/blade.st").unlink()
    model = read_model(path)
    assert (model.properties, [note.kind for note in model.notes]) == (None, [kind])


def test_one_position_about_two_centres_is_a_doubt(tmp_path):
    outputs = "".join(f"mbdy forcemomentvec_interp wing1 {centre} wing1 20 1;\n" for centre in ("c2def", "default"))
    assert [note.topic for note in read_model(small.write_hawc2(tmp_path, outputs)).notes] == ["load_channels"]


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("htc/dlc12/run.htc", "data/bodies", "data/other", "continues in ./data/other.htc"),
        ("data/bodies.htc", "nsec 3", "nsec 4", r"line \d+: nsec is 4"),
        ("data/bodies.htc", "-0.5 0.0 10.0", "-0,5 0,0 10,0", "decimal points"),
        ("data/bodies.htc", "set 1 2", "set 2 1", "no set 2 1"),
        ("data/bodies.htc", "exit;", "continue_in_file data/bodies.htc;", "without end"),
        ("data/blade.st", " 0.05", "", "18 numbers"),
    ],
)
def test_bad_files_are_named(name, old, new, cause, tmp_path):
    path = small.write_hawc2(tmp_path)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_model(path)


def test_the_iea_22_mw_asks_for_loads_at_its_nodes_about_the_half_chord(shared):
    model = read_model(shared / "public/models/iea22_hawc2/htc/iea_22mw_rwt_steps.htc")
    nodes, positions = ([one for one in model.outputs if one.kind == kind] for kind in ("node", "position"))
    assert [one.span for one in positions] == pytest.approx([one.span for one in nodes], abs=1e-4)
    blade, _ = windio_blade(shared / "public/blades/windio_v2/IEA-22-280-RWT.yaml")
    for position in positions[2:-1:6]:
        section = blade.cut(position.span)
        half_chord = section.shape.outline.leading_edge + section.shape.outline.chord / 2
        assert position.twist == pytest.approx(section.twist, abs=0.05)
        assert model.reference_point(position, position.span, None) == pytest.approx((0, half_chord), abs=0.01)


def test_both_forms_of_the_iea_15_mw_st_file_agree(shared):
    folder = shared / "public/models/iea15_hawc2/IEA-15-240-RWT"
    full, classic = (read_st(folder / f"IEA_15MW_RWT_Blade_st_{form}.st") for form in ("FPM", "noFPM"))
    np.testing.assert_allclose(bending_stiffness(full), bending_stiffness(classic), rtol=1e-3)
