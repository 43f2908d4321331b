"""The job's `blade:` block, as far as the sections that it gives."""

import numpy as np
import pytest

from bladefatigue.common.errors import InputError
from bladefatigue.common.schema import validate
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.job.inputs.blade import BladeInput, open_blade
from bladefatigue.job.section_source import open_source
from bladefatigue.section.material import elastic_material
from tests.section.small_windio import LENGTH, TWIST, curve, save, structure_of, version_1, version_2

MATERIALS = {
    name: elastic_material(name, 1000, E=modulus, nu=0.3)[0] for name, modulus in (("glass", 3e10), ("foam", 1e8))
}
WRITTEN = """\
stations: [0 m, 5 m, {span: 15 m, name: middle, element_size: 5 cm, loads: {gauge: 2}}, 20 m]
twist: {linear: {0 m: 12, 20 m: -2}}
outline:
  chord: {linear: {0 m: 2 m, 10 m: 3 m, 20 m: 100 cm}}
  pitch_axis: {steps: {0: 0.5, 10: 30 %}}
  shape:
    linear:
      0 m: circle
      10 m: {cst: {suction: [0.4], pressure: [-0.4]}}
      20 m: {cst: {suction: [0.2], pressure: [-0.2]}}
layup:
  - {name: skin, material: glass, thickness: {smooth: {0: 30 mm, 10: 10 mm, 20: 10 mm}}}
  - name: cap
    material: {steps: {0: glass, 18: foam}}
    thickness: {steps: {0 m: 0, 5 m: 20 mm}}
    x_over_c: [&fore {linear: {5 m: 0.3, 20 m: 0.15}}, 0.6]
webs:
  - x_over_c: *fore
    layup: [{material: glass, thickness: {steps: {0: 0, 5: 4 mm, 20: 0}}}]
"""


@pytest.fixture
def opened(tmp_path):
    def call(text):
        save(version_2(), tmp_path)
        (tmp_path / "job.yaml").write_text(text)
        data, place = read_yaml(tmp_path / "job.yaml")
        return open_blade(validate(BladeInput, data, place), place)

    return call


def test_tables_give_each_station_its_values(opened):
    root, five, (middle, loads, place), tip = opened(WRITTEN).sections(MATERIALS)
    assert [root[0].name, five[0].name, middle.name] == ["0 m", "5 m", "middle"]
    assert (middle.span, middle.twist, middle.element_size) == pytest.approx((15, 1.5, 0.05))
    assert loads is not None and root[1] is None
    assert "stations[3]" in str(place)
    assert (middle.shape.outline.chord, middle.shape.outline.leading_edge) == pytest.approx((2, -0.6))
    skin, cap = middle.shape.layers
    assert (skin.thickness, cap.thickness, *cap.x_over_c) == pytest.approx((0.01, 0.02, 0.2, 0.6))
    assert middle.shape.webs[0].x_over_c == pytest.approx((0.2, 0.2))
    assert [len(s[0].shape.layers) for s in (root, five)] == [1, 2]
    assert [len(s[0].shape.webs) for s in (root, five, tip)] == [0, 1, 0]
    assert tip[0].shape.layers[1].material.name == "foam"


def test_shapes_are_blended(opened):
    root, _, middle, _ = (section.shape.outline for section, *_ in opened(WRITTEN).sections(MATERIALS))
    assert np.hypot(*root.points.T) == pytest.approx(1, abs=1e-6)
    # One CST coefficient A gives the thickness 2 A sqrt(x) (1 - x), which peaks at x = 1/3.
    assert np.ptp(middle.points[:, 0]) == pytest.approx(2 * 0.6 * 2 / 3**1.5, rel=1e-3)


def test_a_smooth_blend_of_round_flat_and_sharp_tails_has_no_kink(opened):
    text = WRITTEN.replace("    linear:\n", "    smooth:\n").replace("[-0.4]}", "[-0.4], trailing_edge: 0.01}")
    suction_side = opened(text).sections(MATERIALS)[2][0].shape.outline.points[:300]
    assert np.abs(np.diff(np.arctan2(*-np.diff(suction_side, axis=0).T))).max() < np.radians(1)


def test_an_outline_in_the_words_of_a_section_may_hold_tables(opened):
    text = "stations: [5]\noutline: {circle: {linear: {0: 2, 10: 1}}}\nlayup: [{material: glass, thickness: 5 mm}]"
    ((section, *_),) = opened(text).sections(MATERIALS)
    assert section.shape.outline.chord == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("20 m]", "21 m]", r"line 2 \(twist.linear\): the table ends at 20 m, and there is a station at 21 m"),
        ("20 m]", "50 %]", "Give the span in m"),
        ("20 m]", "5 m]", "two stations called '5 m'"),
        ("20 m]", "-1]", "at least 0"),
        ("10 m: 3 m", "30 m: 3 m", "line 4.*not above the one before"),
        ("10 m: 3 m", "10 m: 3,5", "line 4"),
        ("10 m: 3 m", "10 m: -3 m", "at least 0"),
        ("10 m: 3 m", "10 m: 3 kg", "the unit 'kg' does not fit"),
        ("{steps: {0: glass", "{linear: {0: glass", "'material' cannot be interpolated"),
        ("0 m: circle", "0 m: {circle: 2 m}", "line 8.*the bare word circle"),
        ("name: cap", "nmae: cap", r"line 13 \(layup\[2\].nmae\).*Did you mean 'name'"),
        ("{5 m: 0.3, 20 m: 0.15}", "{6 m: 0.3, 20 m: 0.15}", "starts at 6 m, and there is a station at 5 m"),
        ("{linear: {0 m: 12, 20 m: -2}}", "{0 m: 12, 20 m: -2}", "name its rule"),
        ("twist:", "windio: blade.yaml\ntwist:", "takes its outline from there"),
    ],
)
def test_a_mistake_in_a_written_blade_is_named_with_its_line(opened, old, new, message):
    assert old in WRITTEN
    with pytest.raises(InputError, match=message):
        opened(WRITTEN.replace(old, new)).sections(MATERIALS)


def test_a_windio_blade_is_cut_in_the_jobs_materials(opened):
    blade = opened(
        "windio: blade.yaml\nstations: [10 m, 50 %]\nmodel: plane_sections\nstress_concentration: {wall: 1.3}"
    )
    assert blade.materials["glass"]["Xt"] == 6e8
    first, second = (section for section, *_ in blade.sections(MATERIALS))
    assert (first.name, second.name, first.model) == ("10 m", "50 %", "plane_sections")
    assert (first.span, second.span, first.twist) == pytest.approx((10, LENGTH / 2, TWIST))
    assert first.shape.layers[0].material is MATERIALS["glass"]
    assert [first.shape.layers[0].stress_concentration, first.shape.webs[0].layers[0].stress_concentration] == [1, 1.3]


def test_fractions_written_as_metres_are_warned_about(opened):
    assert "write 30 %" in opened("windio: blade.yaml\nstations: [0, 0.3, 0.6]").notes[0].text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("windio: blade.yaml\nstations: [41 m]", "beyond the tip of this blade of 40 m"),
        ("windio: blade.yaml\nstations: [4]\nstress_concentration: {wal: 2}", "line 3.*Did you mean 'wall'"),
        ("windio: job.yaml\nstations: [4]", "not a windIO turbine file"),
        ("windio: other.yaml\nstations: [4]", "no such file"),
        ("stations: [4]", "the blade is missing"),
    ],
)
def test_a_mistake_in_a_windio_job_is_named(opened, text, message):
    with pytest.raises(InputError, match=message):
        opened(text).sections(MATERIALS)


def test_sections_without_a_job(tmp_path):
    path = save(version_2(), tmp_path)
    assert [section.name for section in open_source(path, [0, 0.3, 0.3]).sections] == ["0 %", "30 %"]
    with pytest.raises(InputError, match="not a fraction of the span"):
        open_source(path, [30])


def test_a_written_blade_knows_its_steps_and_layers(opened):
    blade = opened(WRITTEN).blade(MATERIALS)
    assert (blade.length, blade.reach, blade.steps) == (None, (0, 20), (5, 10, 18))
    assert [(layer.name, layer.web, layer.materials) for layer in blade.layers] == [
        ("skin", None, ("glass",)),
        ("cap", None, ("glass", "foam")),
        ("glass", "web 1", ("glass",)),
    ]
    assert blade.cut(4.9990001).name == "4.999 m"
    assert blade.axis([7]).tolist() == [[0, 0, 7]]
    assert blade.edges([15]).tolist() == [pytest.approx([-0.6, 1.4])]


def test_a_length_lets_spans_be_shares(opened):
    text = WRITTEN.replace("20 m]", "90 %]").replace("10 m: 3 m", "50 %: 3 m") + "length: 20 m"
    sections = [section for section, *_ in opened(text).sections(MATERIALS)]
    assert (sections[3].span, sections[2].shape.outline.chord) == pytest.approx((18, 2))


def test_auto_must_know_where_a_written_blade_ends(opened):
    text = "stations: Auto\noutline: {circle: 2}\nlayup: [{material: glass, thickness: 5 mm}]\n"
    with pytest.raises(InputError, match="Add its `length`"):
        opened(text)
    assert opened(text + "length: 9").blade(MATERIALS).auto


BOND = "trailing_edge_bond: {material: foam, thickness: 0, length: {steps: {0: 0, 12: 0.2 m}}}\n"
FEET = "{material: foam, thickness: 4 mm, width: {linear: {0: 0.3, 40: 0.1}}}"


@pytest.mark.parametrize(
    "text",
    [
        WRITTEN + f"    feet: {FEET}\n{BOND}",
        f"windio: blade.yaml\nstations: [5, 15]\n{BOND}web_feet: {FEET}",
        f"windio: blade.yaml\nstations: [5, 15]\n{BOND}web_feet: {{spar: {FEET.replace('40:', '100 %:')}}}",
    ],
)
def test_bonds_change_along_the_span(opened, text):
    blade = opened(text).blade(MATERIALS)
    inner, outer = (blade.cut(span).shape for span in (5, 15))
    assert (inner.trailing_edge_bond, outer.trailing_edge_bond.length) == (None, 0.2)
    assert [foot.width for foot in outer.webs[0].feet] == pytest.approx([0.225, 0.225])
    assert 12 in blade.steps


def test_a_jobs_bond_may_be_of_a_material_that_no_layer_of_the_file_uses(opened):
    assert "steel" in opened("windio: blade.yaml\nstations: [5]\n" + BOND.replace("foam", "Steel")).materials


def test_one_station_that_cannot_be_cut_does_not_hide_the_others(tmp_path):
    data = version_1()
    structure_of(data)["webs"][0]["offset_y_pa"] = curve(0, 0, 4)
    first, last = open_source(save(data, tmp_path), [0.2, 0.9]).sections
    assert first.shape.webs
    assert (last.name, last.span) == ("90 %", pytest.approx(36))
    assert "lies outside the section" in last.error
