"""From load files to life: one set of loads gives one life, however it is stored."""

import json

import numpy as np
import pytest

from bladefatigue.loads import read_loads
from tests.loads import writers
from tests.loads.writers import COMPONENTS, FORMATS, blade_loads, fast_channels, hawc2_channels, seen_from

TIME, PITCH, LOADS = blade_loads(600)
GOODMAN = {"diagram": "shifted_goodman", "m": 10, "factors": {"mean": 1.5, "amplitude": 1.5}}
ELASTIC = {"E": "30 GPa", "nu": 0.3, "density": 1900}
MATERIALS = {
    "glass": {**ELASTIC, "Xt": "700 MPa", "Xc": "450 MPa", "fatigue": GOODMAN},
    "sheared": {**ELASTIC, "S": "40 MPa", "fatigue": {"shear": GOODMAN}},  # it feels the shear forces and the torsion
}
TUBE = {"outline": {"circle": "5.38 m"}, "layup": [{"material": "glass", "thickness": "60 mm"}]}
LOPSIDED = {
    "twist": 13,
    "outline": {"cst": {"suction": [0.5, 0.55, 0.4], "pressure": [-0.4, -0.5, -0.2]}, "chord": 3, "pitch_axis": 0.3},
    "layup": [
        {"material": "glass", "thickness": "25 mm"},
        {"material": "sheared", "thickness": "5 mm", "x_over_c": [0.1, 0.7]},
        {"name": "cap", "material": "glass", "thickness": "30 mm", "x_over_c": [0.2, 0.45], "side": "suction"},
    ],
    "element_size": "0.25 m",
}


def job_file(folder, path, sections, **case):
    job = {
        "design_life": "20 years",
        "wind": {"class": "I"},
        "materials": MATERIALS,
        "sections": {name: {"span": 0, **section} for name, section in sections.items()},
        "load_cases": {"dlc12": {"kind": "production", "files": [{"path": str(path), "wind": 8}], **case}},
    }
    (folder / "job.yaml").write_text(json.dumps(job))
    return folder / "job.yaml"


@pytest.fixture
def lives(tmp_path, cli):
    def call(path, loads="root", section=LOPSIDED):
        """Each material's life for one `loads`, or a row of them for each of a list."""
        ways = loads if isinstance(loads, list) else [loads]
        job = job_file(tmp_path, path, {f"s{n}": {**section, "loads": way} for n, way in enumerate(ways)})
        outcome = cli("run", job, "-o", tmp_path / "results.h5", "--workers", 1, "--json")
        assert outcome.status == 0, outcome.err
        sections = json.loads(outcome.out)["sections"]
        found = np.array([[m["life_years"] for m in sections[f"s{n}"]["materials"].values()] for n in range(len(ways))])
        assert (found > 0).all()
        return found if isinstance(loads, list) else found[0]

    return call


def test_every_format_gives_the_same_life(lives, tmp_path):
    """Text and binary, FAST's and HAWC2's axes, kN and N."""
    exact = lives(FORMATS["fast_binary_id3"](tmp_path, TIME, LOADS))
    for name, write in FORMATS.items():
        assert lives(write(tmp_path, TIME, LOADS)) == pytest.approx(exact, rel=0.005), name


def test_every_frame_gives_the_same_life(lives, tmp_path):
    channels = [
        *fast_channels(LOADS),
        *fast_channels(seen_from(LOADS, -PITCH), "Root{load}{axis}c1"),
        *fast_channels(seen_from(LOADS, 13), "Spn1{load}L{axis}b1"),
        *fast_channels(seen_from(LOADS, 10), "B1N002_{load}{axis}L", 1e3, ("N", "N-m")),
        ("BldPitch1", "deg", PITCH),
    ]
    ways = ["root", {"at": "root", "frame": "coned"}, {"gauge": 1}, {"node": 2, "twist": 10}]
    pitched, *others = lives(writers.write_outb(tmp_path / "run.outb", TIME, channels), ways)
    np.testing.assert_allclose(others, [pitched] * 3, rtol=0.005)


def test_the_section_catches_each_wrong_sign_swapped_axis_and_twist(lives, tmp_path):
    """So the agreement in the two tests above is no accident of symmetry."""

    def named(order=COMPONENTS, negated=None, **keys):
        signs = [-1 if name == negated else 1 for name in COMPONENTS]
        channels = {c: {"name": f"Root{o}b1", "sign": s} for c, o, s in zip(COMPONENTS, order, signs, strict=True)}
        return {"channels": channels, "frame": "pitched"} | keys

    wrong = {f"-{name}": named(negated=name) for name in COMPONENTS}
    wrong["Fx and Fy swapped"] = named(("Fy", "Fx", "Fz", "Mx", "My", "Mz"))
    wrong["Mx and My swapped"] = named(("Fx", "Fy", "Fz", "My", "Mx", "Mz"))
    wrong["no twist"] = named(frame="twisted")
    wrong["twist twice"] = named(frame="twisted", twist=-13)
    wrong["twist reversed"] = named(frame="twisted", twist=26)
    path = FORMATS["fast_binary_id3"](tmp_path, TIME, LOADS)
    right, by_name, *found = lives(path, ["root", named(), *wrong.values()])
    np.testing.assert_array_equal(by_name, right)
    assert [name for name, life in zip(wrong, found, strict=True) if np.abs(life / right - 1).max() < 0.02] == []


def test_a_real_run_gives_the_same_life_pitched_and_coned(lives, shared):
    path = shared / "public/loads/pcrunch/DLC1p1/DLC1.1_0_NREL5MW_OC3_spar_2.outb"
    pitched, coned = lives(path, ["root", {"at": "root", "frame": "coned"}])
    assert coned == pytest.approx(pitched, rel=0.005)


def test_a_real_run_gives_the_same_life_as_text_and_binary(lives, shared):
    tube = {"outline": {"circle": "0.2 m"}, "layup": [{"material": "glass", "thickness": "5 mm"}]}
    loads = {"at": "root", "blades": 3, "zero": ["Fz", "Mz"]}
    text, binary = (lives(shared / f"public/loads/pcrunch/AOC_WSt.{suffix}", loads, tube) for suffix in ("out", "outb"))
    assert text == pytest.approx(binary, rel=0.005)


def test_a_real_hawc2_run_through_a_tube_as_sel_and_gtsdf(lives, shared):
    folder, loads = shared / "public/loads/hawc2_matlab_tools", {"node": 3, "zero": ["Fx", "Fy", "Fz"]}
    sel = lives(folder / "dtu_10mw_rwt_wsp8.sel", loads, TUBE)
    assert lives(folder / "dtu_10mw_rwt_wsp8_gtsdf.hdf5", loads, TUBE) == pytest.approx(sel, rel=0.005)


def test_a_sample_run_gives_the_same_life_in_hawc2_axes(lives, repository, tmp_path):
    path = repository / "sample_loads/nrel5mw_span/dlc12_wsp13_s2.outb"
    series = read_loads(path)
    channels = hawc2_channels(np.array([series[f"Root{name}b1"] for name in COMPONENTS]))
    assert lives(writers.write_sel(tmp_path / "run.sel", series.time, channels)) == pytest.approx(
        lives(path), rel=0.005
    )


def damaged_file(folder, damage, name):
    """A text file with the root loads and a spare channel, damaged in the channel `name`, which comes last."""
    channels = sorted([*fast_channels(LOADS), ("TwrBsMyt", "kN-m", LOADS[4])], key=lambda channel: channel[0] == name)
    unit = {"INVALID": "INVALID", "unknown unit": "kN?"}.get(damage, "kN-m")
    channels[-1:] = [] if damage == "missing" else [(name, unit, LOADS[4] * (damage != "INVALID"))]
    path = writers.write_out(folder / "run.out", TIME, channels)
    ending = {"cut": "4.2", "asterisks": "*" * 10 + "\n", "NaN": "NaN\n"}.get(damage)
    if ending:
        path.write_text(path.read_text()[:-11] + ending)
    return path


@pytest.mark.parametrize("damage", ["cut", "asterisks", "NaN", "INVALID", "missing", "unknown unit"])
def test_damage_exits_2_only_where_the_channel_is_used(damage, tmp_path, cli):
    job, results = job_file(tmp_path, "run.out", {"root": {**LOPSIDED, "loads": "root"}}), tmp_path / "results.h5"
    damaged_file(tmp_path, damage, "TwrBsMyt")
    assert cli("run", job, "-o", results).status == 0
    earlier = results.read_bytes()
    damaged_file(tmp_path, damage, "RootMyb1")
    for outcome in (cli("check", job), cli("run", job, "-o", results)):
        assert outcome.status == 2
        assert "run.out" in outcome.err and "RootMyb1" in outcome.err
    assert results.read_bytes() == earlier


@pytest.mark.parametrize("name", ["fast_text", "fast_binary_id4", "hawc2_binary", "gtsdf"])
def test_a_start_past_the_end_and_a_cut_file_exit_2(name, tmp_path, cli):
    path, sections = FORMATS[name](tmp_path, TIME, LOADS), {"root": {**LOPSIDED, "loads": "root"}}
    outcome = cli("run", job_file(tmp_path, path, sections, start="10 min"), "-o", tmp_path / "results.h5")
    assert outcome.status == 2 and path.name in outcome.err and "`start: 600 s`" in outcome.err
    path.write_bytes(path.read_bytes()[:-30])
    outcome = cli("run", job_file(tmp_path, path, sections), "-o", tmp_path / "results.h5")
    assert outcome.status == 2 and path.name in outcome.err and "is cut" in outcome.err
    assert not (tmp_path / "results.h5").exists()
