"""Outputs from a model, the loads between them, and the point and sense in which a code gives them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.common.schema import validate
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.load_outputs import OutputsInput, resolve_outputs
from bladefatigue.job.inputs.load_points import LoadsInput, resolve_load_point
from bladefatigue.loads import LoadPoint, LoadTable, NamedChannel, Output, interpolation, read_loads, read_record
from bladefatigue.loads.models import read_model
from bladefatigue.section.geometry import Geometry, Outline
from tests.loads import writers
from tests.loads.writers import assert_same_loads, blade_loads, fast_channels, hawc2_channels, seen_from
from validation.interpolation import RUNS, range_errors

TIME, _, LOADS = blade_loads(80)
AIRFOIL = Geometry(Outline(np.zeros((3, 2)), leading_edge=-1.5, chord=4.0), ())


def outputs_of(path, sample, **keys):
    place = Place(path.parent / "job.yaml")
    return resolve_outputs(validate(OutputsInput, {"model": path.name} | keys, place), place, sample)


def point_of(written, twist=0.0, shape=None):
    place = Place.of_mapping("job")
    return resolve_load_point(
        validate(LoadsInput, written, place), resolve_outputs(None, place), 0.0, twist, place, shape
    )


@given(st.floats(0, 1), st.floats(0.5, 20), st.lists(st.floats(0.1, 5), min_size=4, max_size=4))
def test_the_cubic_is_exact_under_a_load_that_changes_linearly(share, length, line_loads):
    def loads(z):
        """A cantilever with its tip at 30 m, under a + b (30 - z) along x and c + d (30 - z) along y."""
        (a, b, c, d), rest = line_loads, 30 - z
        fx, fy = (p * rest + q * rest**2 / 2 for p, q in ((a, b), (c, d)))
        my, mx = (p * rest**2 / 2 + q * rest**3 / 6 for p, q in ((a, b), (-c, -d)))
        return np.array([[fx], [fy], [0], [mx], [my], [0]])

    ends = np.array([loads(5), loads(5 + length)])
    found = interpolation.weights(share, length, cubic=True) @ ends.reshape(12, 1)
    np.testing.assert_allclose(found[3:5], loads(5 + share * length)[3:5], rtol=1e-9)
    assert interpolation.shear_fits(ends, length)
    assert not interpolation.shear_fits(ends * np.array([-1, -1, 1, 1, 1, 1])[:, None], length)


def test_the_cubic_recovers_nodes_that_are_left_out(shared):
    cubic, linear = range_errors(shared / RUNS["ElastoDyn"][-1], every=6)
    assert np.abs(cubic).max() < 0.004 and linear.max() > 0.1


@pytest.mark.parametrize(("folder", "nodes", "reach"), [("iea15", 50, 115.83), ("iea15_beamdyn", 51, 117.15)])
def test_the_outputs_that_the_files_hold_serve(folder, nodes, reach, shared):
    run = shared / "loads" / folder / "dlc12_wsp13_s1.outb"
    outputs = outputs_of(run.with_suffix(".fst"), run)
    assert [one.number for one in outputs.by_span if one.kind == "node"] == list(range(1, nodes + 1))
    assert (outputs.innermost, outputs.reach) == (0, pytest.approx(reach, abs=0.01))
    spans = np.linspace(0, outputs.reach - 0.5, 100)
    points = {f"{s:g}": resolve_load_point(None, outputs, s, outputs.model.twist_at(s), outputs.place) for s in spans}
    assert [note.text for note in read_record(run, points, production=True).notes if note.is_warning] == []


def test_files_that_hold_some_of_the_models_outputs(shared):
    run = shared / "loads/iea15/dlc12_wsp13_s1.outb"
    frame = read_loads(run).to_frame()
    outputs = outputs_of(run.with_suffix(".fst"), LoadTable("a", frame.filter(regex="Time|B1N0[123]0")))
    assert [one.number for one in outputs.by_span] == [10, 20, 30]
    with pytest.raises(InputError, match="inboard of the innermost load output, node 10"):
        resolve_load_point(None, outputs, 5.0, 0.0, outputs.place)
    outputs = outputs_of(run.with_suffix(".fst"), LoadTable("a", frame.filter(regex="Time|Root")))
    with pytest.raises(InputError, match="at none of ElastoDyn's outputs"):
        resolve_load_point(None, outputs, 5.0, 0.0, outputs.place)


def test_a_hawc2_model_gives_the_frame_and_the_origin_of_its_loads(shared, tmp_path):
    model = shared / "public/models/iea15_hawc2/IEA-15-240-RWT-Onshore/htc/IEA_15MW_RWT_Onshore.htc"
    node = next(one for one in read_model(model).outputs if (one.kind, one.number) == ("node", 10))
    channels = hawc2_channels(seen_from(LOADS, node.twist), axes="local", at="nodenr:  10", label="root")
    run = writers.write_sel(tmp_path / "run.sel", TIME, channels)
    outputs = outputs_of(model, run)
    assert outputs.innermost == outputs.reach == node.span  # its label does not make it the root
    point = resolve_load_point(None, outputs, node.span, 13.0, outputs.place, AIRFOIL)
    assert -1.5 < point.offset[1] < 0.5  # the elastic centre lies ahead of the half chord
    expected = seen_from(LOADS, 13.0)
    expected[3:] += np.cross([*point.offset, 0], expected[:3], axis=0)
    assert_same_loads(read_record(run, {"a": point}).loads["a"][0], expected)


def test_bladeds_aerodynamic_axes_are_at_the_quarter_chord(tmp_path):
    about_quarter = LOADS.copy()  # the same loads about (0, -0.5)
    about_quarter[3] += 0.5 * LOADS[2]
    about_quarter[5] -= 0.5 * LOADS[0]
    path = writers.write_bladed(tmp_path / "run.%41", TIME, about_quarter, axes="Aerodynamic axes")
    point = point_of({"position": 0, "frame": "twisted"}, shape=AIRFOIL)
    assert_same_loads(read_record(path, {"a": point}).loads["a"][0], LOADS)
    meshed = read_record(path, {"a": replace(point, quarter_chord=None)})
    assert [note.topic for note in meshed.notes if note.kind == "doubt"] == ["load_channels"]


def test_an_anticlockwise_rotor_is_mirrored_before_it_is_turned(tmp_path):
    mirror = np.diag([1, -1, 1])
    mirrored = np.vstack([mirror @ LOADS[:3], -mirror @ LOADS[3:]])  # a moment is an axial vector
    path = writers.write_sel(tmp_path / "run.sel", TIME, hawc2_channels(mirrored))
    point = point_of({"at": "root", "rotation": "Counter-clockwise"}, twist=13.0)
    assert_same_loads(read_record(path, {"a": point}).loads["a"][0], seen_from(LOADS, 13.0))


@pytest.mark.parametrize(("written", "degrees"), [("8 deg", 8), ("-0.1 rad", -5.7296), (0, 0), (2.5, 2.5)])
def test_a_fixed_pitch(written, degrees, tmp_path):
    channels = fast_channels(seen_from(LOADS, -degrees), "Root{load}{axis}c1")
    record = read_record(writers.write_outb(tmp_path / "a.outb", TIME, channels), {"a": point_of({"pitch": written})})
    assert_same_loads(record.loads["a"][0], LOADS)
    assert point_of({"pitch": 8}).pitch == NamedChannel("8")


def test_beamdyns_other_name_for_root_axes(tmp_path):
    path = writers.write_outb(tmp_path / "a.outb", TIME, fast_channels(LOADS, "B1N004_{load}{axis}b"))
    point = LoadPoint((Output("node", 4),), twist=13.0)
    assert_same_loads(read_record(path, {"a": point}).loads["a"][0], seen_from(LOADS, 13.0))
