"""Real files of other programs, against the values that other readers give."""

import json

import numpy as np
import pytest

from bladefatigue.common.errors import InputError
from bladefatigue.loads import LoadPoint, Output, read_loads, read_record, source_files
from bladefatigue.loads.catalogue import catalogue
from bladefatigue.loads.formats.hawc2 import _channels
from bladefatigue.loads.recipe import make_recipe

FORCES = ("Fx", "Fy", "Fz")


@pytest.fixture(scope="module")
def public(shared):
    return shared / "public" / "loads"


def test_inspect_gives_the_expected_values_of_every_file(public, cli):
    expected = json.loads((public / "expected.json").read_text())["files"]
    assert len(expected) >= 28
    for name, wanted in expected.items():
        outcome = cli("inspect", public / name, "--json")
        assert outcome.status == 0, outcome.err
        found = json.loads(outcome.out)
        assert found["format"] == wanted["format"], name
        assert (found["n_samples"], len(found["channels"])) == (wanted["n_samples"], wanted["n_channels"]), name
        # The reader that gave the FLEX times works in single precision.
        assert [found["t_first"], found["t_last"]] == pytest.approx([wanted["t_first"], wanted["t_last"]], rel=1e-7), (
            name
        )
        for channel in wanted["channels"]:
            ours = found["channels"][channel["index"] - 1]
            assert (ours["name"], ours["unit"]) == (channel["name"], channel["unit"]), name
            tolerance = 1e-6 * max(abs(channel["min"]), abs(channel["max"]))
            for key in ("mean", "min", "max"):
                assert ours[key] == pytest.approx(channel[key], abs=tolerance, rel=0), (name, channel["name"])
        assert cli("inspect", public / name).status == 0


def test_text_and_binary_of_one_run_agree(public):
    text, binary = (read_loads(public / "pcrunch" / f"AOC_WSt.{suffix}") for suffix in ("out", "outb"))
    assert text.channels == binary.channels
    np.testing.assert_allclose(text.values, binary.values, rtol=5.1e-4, atol=1e-12)


def test_coned_channels_turned_by_the_pitch_equal_the_pitched_ones(public):
    path = public / "pcrunch/DLC1p1/DLC1.1_0_NREL5MW_OC3_spar_4.outb"
    points = {frame: LoadPoint((Output(frame=frame),), twist=13.3, blades=None) for frame in ("pitched", "coned")}
    record = read_record(path, points)
    assert record.loads["coned"].shape == (3, 6, 801)
    assert "RootMxc1" in record.taken["coned"] and "likewise for blade 2 and 3" in record.taken["coned"]
    np.testing.assert_allclose(record.loads["coned"], record.loads["pitched"], atol=300, rtol=0)  # 16-bit packing


def test_hawc2_moments_come_in_our_axes_from_both_formats(public):
    folder = public / "hawc2_matlab_tools"
    point = {"a": LoadPoint((Output("node", 3),), zero=FORCES)}
    sel, hdf5 = (
        read_record(folder / name, point, production=True)
        for name in ("dtu_10mw_rwt_wsp8.sel", "dtu_10mw_rwt_wsp8_gtsdf.hdf5")
    )
    assert sel.loads["a"][0, 3:5].mean(axis=1) == pytest.approx([2205e3, 15707e3], abs=1e3)
    np.testing.assert_allclose(sel.loads["a"], hdf5.loads["a"], atol=400, rtol=0)
    np.testing.assert_allclose(sel.time, hdf5.time, atol=1e-9)
    assert sel.mean_wind == pytest.approx(8, abs=0.1)
    assert np.diff(np.unwrap(sel.azimuth)).mean() / 0.01 == pytest.approx(sel.rotor_speed.mean(), rel=1e-2)
    assert [note for note in sel.notes if note.is_warning] == []


def test_a_hawc2_node_that_is_only_labelled_root_is_taken_with_a_doubt(public):
    record = read_record(public / "hawc2_matlab_tools/dtu_10mw_rwt_wsp8.dat", {"a": LoadPoint(zero=FORCES)})
    assert any(note.kind == "doubt" and "Node 3 is taken" in note.text for note in record.notes)


def test_hawc2_local_axes_must_be_stated(public):
    path = public / "hawc2_matlab_tools/dtu_10mw_rwt_wsp8.sel"
    with pytest.raises(InputError, match="must be stated"):
        read_record(path, {"a": LoadPoint((Output("node", 13),), zero=FORCES)})
    record = read_record(path, {"a": LoadPoint((Output("node", 13, frame="twisted"),), twist=8, zero=FORCES)})
    np.testing.assert_array_equal(record.loads["a"][0, 4], -1e3 * read_loads(path)[35])


def test_packed_hawc2_time_is_rebuilt(public):
    series = read_loads(public / "wetb/test_bearing_damage.sel")
    assert (np.diff(series["Time"]) == 0).any()
    np.testing.assert_allclose(np.diff(series.time), 0.02, rtol=1e-9)
    assert [path.suffix for path in source_files(series.path)] == [".sel", ".dat"]


def test_rounded_fast_time_is_evened(public):
    np.testing.assert_allclose(np.diff(read_loads(public / "wetb/DTU10MW.out").time), 0.0125, rtol=1e-3)


@pytest.mark.parametrize("name", ["Bladed_out_binary.%41", "Bladed_out_ascii.$41"])
def test_bladed_stations(public, name):
    path = public / "openfast_toolbox/bladed" / name
    record = read_record(path, {"root": LoadPoint(), "mid": LoadPoint((Output("position", 20.2),))}, production=True)
    series = read_loads(path)
    np.testing.assert_array_equal(record.loads["root"][0], series.values[[5, 6, 8, 1, 2, 4]])
    np.testing.assert_array_equal(record.loads["mid"][0], series.values[[13, 14, 16, 9, 10, 12]])
    assert [note for note in record.notes if note.is_warning] == []


def test_a_name_with_a_minus_gives_the_stored_or_the_plain_quantity(public):
    series = read_loads(public / "fast/v8/Test19.outb")
    np.testing.assert_array_equal(series["reactmyss"], -series["-ReactMYss"])


def test_a_header_without_its_data_is_refused(public):
    with pytest.raises(InputError, match=r"hawc2bin_chantest_2\.dat.*missing"):
        read_loads(public / "wetb/sel_only/hawc2bin_chantest_2.sel")


def test_real_hawc2_headers_with_forces_and_hub_axes(public):
    def recognised(name):
        lines = (public / "wetb/sel_only" / name).read_text("latin-1").splitlines()
        channels = _channels(tuple(lines[12 : 12 + int(lines[8].split()[1])]))
        return channels, catalogue(channels)

    along = make_recipe(*recognised("hawc2ascii_chantest_1.sel"), LoadPoint((Output("node", 7),), blades=(2,)))
    assert along.taken.count("channel") == 6 and along.taken.count("-channel") == 2
    hub = make_recipe(*recognised("hawc2bin_chantest_2.sel"), LoadPoint((Output(frame="coned"),), zero=FORCES))
    assert "HAWC2 coo: hub, coned, turned by channel" in hub.taken


def test_beamdyn_local_and_root_axes_agree_once_the_twist_is_applied(shared):
    """The simulator wrote both frames, so this tests the sense of the twist against a source that is not ours."""
    path = shared / "loads/beamdyn/dlc12_wsp13_s5.outb"
    points = {
        "local": LoadPoint((Output("node", 1, frame="twisted", twist=13.308),), twist=4.0),
        "fixed": LoadPoint((Output("node", 1, frame="pitched"),), twist=4.0),
        "root": LoadPoint(twist=4.0),
    }
    record = read_record(path, points, start=5)
    assert "B1N001_MxL" in record.taken["local"] and "B1RootMxr" in record.taken["root"]
    local, fixed, root = (record.loads[name][0, 3:5] for name in points)
    assert np.abs(local - fixed).max() < 1e-3 * np.abs(fixed).max()
    assert np.abs(root - fixed).max() < 0.03 * np.abs(fixed).max()  # the reaction and the first node's elastic load


def test_elastodyn_twisted_and_untwisted_nodal_channels(public):
    path = public / "openfast_toolbox/fastout_allnodes.outb"
    point = LoadPoint((Output("node", 4),), twist=10, zero=(*FORCES, "Mz"))
    assert "B1N004MLxNT" in read_record(path, {"a": point}).taken["a"]
