"""Channels of every family to the section frame, with the twist applied exactly once."""

import pickle

import numpy as np
import pytest

from bladefatigue.common.errors import InputError
from bladefatigue.common.schema import validate
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.load_outputs import OutputsInput, resolve_outputs
from bladefatigue.job.inputs.load_points import LoadsInput, resolve_load_point
from bladefatigue.loads import read_loads, read_record
from tests.loads import writers
from tests.loads.writers import assert_same_loads, blade_loads, fast_channels, hawc2_channels, seen_from

TIME, PITCH, LOADS = blade_loads(80)  # in pitched axes
TWIST, STRUCTURAL = 13.0, 10.0
IN_SECTION = seen_from(LOADS, TWIST)
CONED = seen_from(LOADS, -PITCH)
PITCH_CHANNEL = ("BldPitch1", "deg", PITCH)
SI = {"scale": 1e3, "units": ("N", "N-m")}


@pytest.fixture
def read(tmp_path):
    """The record of one section, 'a', from channels (or a file) and what the job says."""

    def call(channels, loads="root", twist=TWIST, span=0.0, outputs=None, **options):
        place = Place(tmp_path / "job.yaml")
        known = resolve_outputs(outputs and validate(OutputsInput, outputs, place), place)
        point = resolve_load_point(loads and validate(LoadsInput, loads, place), known, span, twist, place)
        assert pickle.loads(pickle.dumps(point)) == point
        if not isinstance(channels, list):
            path = channels
        elif len(channels[0]) == 4:
            path = writers.write_sel(tmp_path / "run.sel", TIME, channels)
        else:
            path = writers.write_outb(tmp_path / "run.outb", TIME, channels)
        return read_record(path, {"a": point}, **options)

    return call


def warnings(record):
    return " ".join(note.text for note in record.notes if note.is_warning)


def test_the_sense_of_the_turn_on_published_figures(read):
    """OpenFAST's own coned and pitched moments at a pitch of 6.4502°, from a run in NREL's pCrunch test data."""
    ones = np.ones(len(TIME))
    channels = [("RootMxc1", "kN-m", 1247.18 * ones), ("RootMyc1", "kN-m", 6619.26 * ones)]
    record = read([*channels, ("BldPitch1", "deg", 6.4502 * ones)], {"zero": "Fx Fy Fz Mz"}, twist=0)
    assert record.loads["a"][0, 3:5, 0] == pytest.approx([495.67e3, 6717.38e3], rel=1e-3)


TWISTED = seen_from(LOADS, STRUCTURAL)
HAWC2_PITCH = ("bea2 angle", "rad", np.radians(PITCH), "pitch1 angle")
FAMILIES = {
    "pitched": (fast_channels(LOADS), "root"),
    "coned": ([*fast_channels(CONED, "Root{load}{axis}c1"), PITCH_CHANNEL], "root"),
    "forces coned, moments pitched": (
        [*fast_channels(CONED, "Root{load}{axis}c1")[:3], *fast_channels(LOADS)[3:], PITCH_CHANNEL],
        "root",
    ),
    "aliases": (
        [
            *fast_channels(LOADS)[:3],
            *[(n, "kNm", v) for n, v in zip(["RootMEdg1", "RootMFlp1", "RootMzc1"], LOADS[3:], strict=True)],
        ],
        "root",
    ),
    "coned aliases": (
        [
            *fast_channels(LOADS)[:3],
            *[(n, "kN*m", v) for n, v in zip(["RootMIP1", "RootMOoP1", "RootMzb1"], CONED[3:], strict=True)],
            ("-PtchPMzc1", "deg", -PITCH),
        ],
        "root",
    ),
    **{f"prefix {p}": (fast_channels(-LOADS, p + "ROOT{load}{axis}B1"), "root") for p in "-_mM"},
    "first rotor": (fast_channels(LOADS, "R1Root{load}{axis}b1"), "root"),
    "gauge": (fast_channels(TWISTED, "Spn3{load}L{axis}b1"), {"gauge": 3, "twist": STRUCTURAL}),
    "gauge along the chord": (fast_channels(IN_SECTION, "Spn3{load}L{axis}b1"), {"gauge": 3}),
    "node": (fast_channels(TWISTED, "B1N004{load}L{axis}"), {"node": 4, "twist": STRUCTURAL}),
    "node alias": (fast_channels(TWISTED, "B1N004{load}{axis}"), {"node": 4, "twist": STRUCTURAL}),
    "node NT": (fast_channels(LOADS, "B1N004{load}L{axis}NT"), {"node": 4}),
    "node NT cut short": (fast_channels(LOADS, "B1N004{load}L{axis}N"), {"node": 4}),
    "node NT alias": (fast_channels(LOADS, "B1N004{load}{axis}L"), {"node": 4}),
    "BeamDyn root": (fast_channels(LOADS, "B1Root{load}{axis}r", **SI), "root"),
    "BeamDyn gauge": (fast_channels(TWISTED, "B1N2{load}{axis}l", **SI), {"gauge": 2, "twist": STRUCTURAL}),
    "BeamDyn node": (fast_channels(TWISTED, "B1N004_{load}{axis}L", **SI), {"node": 4, "twist": STRUCTURAL}),
    "BeamDyn node in root axes": (fast_channels(LOADS, "B1N004_{load}{axis}r", **SI), {"node": 4}),
    "HAWC2 blade": (hawc2_channels(LOADS), "root"),
    "HAWC2 hub": ([*hawc2_channels(CONED, "hub1", "hub1", "nodenr:   2"), HAWC2_PITCH], "root"),
    "HAWC2 local": (hawc2_channels(TWISTED, axes="local", at="nodenr:  13"), {"node": 13, "twist": STRUCTURAL}),
    "HAWC2 position": (
        hawc2_channels(IN_SECTION, axes="local_aero", at="s=  11.87[m] s/S=   0.95", label="center:default"),
        {"position": "11.874 m", "frame": "twisted"},
    ),
    "HAWC2 body": (hawc2_channels(LOADS, "wing1", "wing1"), {"at": "root", "body": "wing1", "frame": "pitched"}),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_gives_the_loads_in_the_section_frame(family, read):
    record = read(*FAMILIES[family], span=11.874 * (family == "HAWC2 position"), production=True)
    assert_same_loads(record.loads["a"][0], IN_SECTION)
    assert warnings(record) == ""


def test_a_gauge_is_not_turned_with_or_without_a_twist_and_says_so(read):
    for twist in (0, TWIST):
        record = read(fast_channels(LOADS, "Spn1{load}L{axis}b1"), {"gauge": 1}, twist, span=10)
        assert_same_loads(record.loads["a"][0], LOADS)
        assert [note.kind for note in record.notes if "no twist is applied" in note.text] == ["assumption"]


def test_a_section_without_twist_on_a_gauge_of_known_twist_is_warned_of(read):
    outputs = {"gauges": [{"span": 10, "twist": TWIST}]}
    record = read(fast_channels(IN_SECTION, "Spn1{load}L{axis}b1"), {"gauge": 1}, 0, 20, outputs)
    assert_same_loads(record.loads["a"][0], LOADS)
    assert "turned by -13°" in warnings(record) and "at 10 m" in warnings(record)


def test_the_frame_with_the_fewest_assumptions_is_preferred(read):
    root = [*fast_channels(2 * CONED, "Root{load}{axis}c1"), *fast_channels(LOADS), PITCH_CHANNEL]
    assert_same_loads(read(root).loads["a"][0], IN_SECTION)
    assert_same_loads(read(root, {"at": "root", "frame": "coned"}).loads["a"][0], 2 * IN_SECTION)
    node = [*fast_channels(TWISTED, "B1N004{load}L{axis}"), *fast_channels(LOADS, "B1N004{load}L{axis}NT")]
    assert "NT" in read(node, {"node": 4}).taken["a"]
    assert "NT" not in read(node, {"node": 4}, twist=0).taken["a"]
    assert "NT" not in read(node, {"node": 4, "twist": STRUCTURAL}).taken["a"]


def test_invalid_elastodyn_channels_give_way_to_beamdyn(read):
    invalid = fast_channels(0 * LOADS, units=("INVALID", "INVALID"))
    assert_same_loads(read([*invalid, *FAMILIES["BeamDyn root"][0]]).loads["a"][0], IN_SECTION)
    with pytest.raises(InputError, match=r"run\.outb: for section a, the channel RootFxb1 is marked INVALID"):
        read(invalid)


def test_all_blades_each_with_its_own_pitch(read):
    channels, expected = [], []
    for blade in (1, 2, 3):
        _, pitch, loads = blade_loads(80, phase=2.1 * blade)
        channels += fast_channels(seen_from(loads, -pitch), f"Root{{load}}{{axis}}c{blade}")
        channels.append((f"BldPitch{blade}", "deg", pitch))
        expected.append(seen_from(loads, TWIST))
    assert_same_loads(read(channels, {"blades": "all"}).loads["a"], np.array(expected))
    assert_same_loads(read(channels, "root", outputs={"blades": 3}).loads["a"], np.array(expected[2:]))
    with pytest.raises(InputError, match="pitch angle of blade 3"):
        read(channels[:-1], {"blades": "all"})
    with pytest.raises(InputError, match="blade 3 lacks Mz"):
        read([*channels[:-2], channels[-1]], {"blades": "all"})
    assert "blade 1 only" in warnings(read(channels[:7], {"blades": "all"}))


def test_an_offset_adds_the_moment_of_the_forces(read):
    expected = IN_SECTION.copy()
    expected[3:] += np.cross([0.3, -0.8, 0], IN_SECTION[:3].T).T
    assert_same_loads(read(fast_channels(LOADS), {"offset": ["30 cm", -0.8]}).loads["a"][0], expected)


def test_missing_components_run_once_named_as_zero(read):
    moments = fast_channels(LOADS)[3:5]
    with pytest.raises(InputError, match=r"RootFxb1, RootFyb1, RootFzb1, RootMzb1.*zero: \[Fx, Fy, Fz, Mz\]"):
        read(moments)
    record = read(moments, {"zero": ["fx", "Fy", "Fz", "MZ"]})
    assert_same_loads(record.loads["a"][0], IN_SECTION * np.array([0, 0, 0, 1, 1, 0])[:, None])
    assert "Fx, Fy, Fz, Mz are taken as zero" in record.notes[0].text
    assert "holds Fz" in warnings(read(fast_channels(LOADS), {"zero": "Fz"}))


def test_named_channels_with_unit_sign_and_frame(read, tmp_path):
    channels = [("edge 1", "", -CONED[3] / 1e3), ("flap 1", "kNm", CONED[4]), ("angle", "", np.radians(PITCH))]
    loads = {
        "channels": {"Mx": {"name": "Edge {blade}", "unit": "MNm", "sign": -1}, "my": 3},
        "frame": "coned",
        "pitch": {"name": "angle", "unit": "rad"},
        "zero": ["Fx", "Fy", "Fz", "Mz"],
    }
    record = read(writers.write_table(tmp_path / "measured.csv", TIME, channels), loads)
    assert_same_loads(record.loads["a"][0, 3:5], IN_SECTION[3:5])
    assert record.taken["a"] == "0, 0, 0, -edge 1, flap 1, 0 (named, coned, turned by angle and 13°)"


def test_named_channels_that_contradict_the_file_are_warned_of(read):
    named = {"channels": {"Mx": "Mx coo: blade1", "My": {"name": "My coo: blade1", "unit": "Nm"}}}
    text = warnings(read(hawc2_channels(LOADS), named | {"frame": "twisted", "zero": "Fx Fy Fz Mz"}))
    assert "is -My in our axes" in text and "is in pitched axes" in text and "the file says kNm" in text


def test_sections_by_span_interpolate_in_common_axes(read):
    channels = [
        *fast_channels(LOADS),
        *fast_channels(seen_from(0.8 * LOADS, 12), "Spn1{load}L{axis}b1"),
        *fast_channels(seen_from(0.4 * LOADS, 4), "Spn2{load}L{axis}b1"),
    ]
    outputs = {"gauges": {"1": {"span": 10, "twist": 12}, "2": {"span": "30 m", "twist": 4}}}
    for span in (0, 4, 10, 10.001, 15, 30):
        record = read(channels, None, 8, span, outputs)
        assert_same_loads(record.loads["a"][0], (1 - span / 50) * seen_from(LOADS, 8))
        assert any("interpolated" in note.text for note in record.notes) == (span in (4, 15))
    with pytest.raises(InputError, match="not extrapolated"):
        read(channels, None, 8, 31, outputs)
    with pytest.raises(InputError, match="nothing says which channels"):
        read(channels, None, 8, 10)


@pytest.mark.parametrize(
    ("channels", "loads", "cause"),
    [
        (fast_channels(LOADS), {"gauge": 2}, "no blade loads at gauge 2. It has them at the root"),
        (fast_channels(LOADS), {"at": "root", "frame": "coned"}, "frame: coned.*are pitched"),
        (fast_channels(LOADS), {"blades": 2}, "no loads of blade 2"),
        (fast_channels(LOADS, units=("kN", "kN?")), "root", r"RootMxb1 has the unit 'kN\?'"),
        (fast_channels(LOADS, units=("kN", "kN")), "root", "not a known unit of moment"),
        (fast_channels(LOADS, "B1N004{load}{axis}", units=("N/m", "N-m/m")), {"node": 4}, "No channel is recognised"),
        (hawc2_channels(LOADS, axes="global"), "root", "No channel is recognised"),
        (hawc2_channels(LOADS, axes="local"), "root", "must be stated"),
        (hawc2_channels(LOADS, axes="local"), {"frame": "pitched"}, "are twisted"),
        (hawc2_channels(LOADS, "wing1", "wing1"), "root", "bodies wing1"),
        (hawc2_channels(LOADS, "wing1", "wing1"), {"body": "wing1"}, "must be stated"),
        (hawc2_channels(LOADS, at="nodenr:   3", label="tip"), "root", "It has them at node 3"),
        ([], "tip", "Write root"),
        ([], {"gauge": 1, "node": 2}, "Keep one"),
        ([], {"zero": ["Mxy"]}, "not a load component"),
        ([], {"zero": "Fx Fy Fz Mx My Mz"}, "leaves no load"),
        ([], {"blades": [1, 1]}, "different ones"),
        ([], {"at": "root", "frame": "pitched", "twist": 3}, "does not fit here"),
        ([], {"channels": {"Mx": "a"}}, "need their frame"),
        ([], {"channels": {"Mx": "a"}, "frame": "pitched"}, "no channel is named for My"),
        ([], {"channels": {"Mx": "a", "My": "b"}, "frame": "pitched"}, r"zero: \[Fx, Fy, Fz, Mz\]"),
        ([], {"channels": {"Mx": {"name": "a", "unit": "kN"}}, "frame": "pitched", "zero": "Fx Fy Fz My Mz"}, "'kN'"),
    ],
)
def test_what_cannot_be_known_is_refused(channels, loads, cause, read):
    with pytest.raises(InputError, match=cause):
        read(channels, loads)


def test_bladed_axes_other_than_the_roots_must_be_stated(read, tmp_path):
    path = writers.write_bladed(tmp_path / "run.%41", TIME, 2 * TWISTED, axes="Principal axes")
    with pytest.raises(InputError, match="must be stated"):
        read(path, {"position": 20})
    outputs = {"positions": [{"span": 20, "twist": STRUCTURAL}], "frame": "twisted"}
    assert_same_loads(read(path, None, span=20, outputs=outputs).loads["a"][0], IN_SECTION)


def test_names_that_are_not_unique(tmp_path):
    channels = [*hawc2_channels(LOADS), *hawc2_channels(LOADS / 2, at="nodenr:   5")]
    series = read_loads(writers.write_sel(tmp_path / "run.sel", TIME, channels))
    with pytest.raises(InputError, match="2 channels are called"):
        series["Fz coo: blade1"]
    np.testing.assert_array_equal(series["force fz Mbdy:blade1 nodenr: 5 coo: blade1 root"], series[10])
