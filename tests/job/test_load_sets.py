"""A load case's files, and the outputs of an ElastoDyn model."""

import shutil

import numpy as np
import pytest

from bladefatigue.common.errors import InputError
from bladefatigue.common.schema import validate
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.load_files import FilesInput, find_files
from bladefatigue.job.inputs.load_outputs import OutputsInput, resolve_outputs
from bladefatigue.job.inputs.load_points import resolve_load_point
from bladefatigue.loads import read_record
from tests.loads.writers import write_table


@pytest.fixture
def find(tmp_path):
    """Makes empty files of the given names, and gives (name, wind, yaw, seed) of those that the job finds."""

    def call(written, *names, start=None):
        for name in names:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).touch()
        place = Place(tmp_path / "job.yaml", ("files",))
        files, call.notes = find_files(validate(FilesInput, written, place), place, start)
        return [(file.path.name, file.wind, file.yaw, file.seed) for file in files]

    return call


def test_labels_from_the_file_name(find):
    names = ["Été 1/wsp10_wdir350_s3001.sel", "Été 1/WSP08p5_wdirm8_sA.SEL", "Été 1/wsp9.5_wdir000_s2.sel"]
    others = ["Été 1/wsp10_wdir350_s3001.dat", "Été 1/._wsp10_wdir0_s1.sel", "Été 1/wspXX_wdir0_s1.sel"]
    assert find("été 1\\wsp{wind}_wdir{yaw}_s{seed}.*", *names, *others) == [
        ("WSP08p5_wdirm8_sA.SEL", 8.5, -8, "A"),
        ("wsp9.5_wdir000_s2.sel", 9.5, 0, "2"),
        ("wsp10_wdir350_s3001.sel", 10, -10, "3001"),
    ]


def test_fields_in_folders_and_after_a_star(find, tmp_path):
    names = ["a/12/x/run_12.0.out", "a/12/x/run_14.out", "a/4/run4.out"]
    assert [row[:2] for row in find("a/{wind}/**/*{wind}.out", *names)] == [("run4.out", 4), ("run_12.0.out", 12)]
    assert find(f"{tmp_path}/a/[0-9]/run?.out") == [("run4.out", None, None, None)]
    assert find("a/4/*{yaw}.out") == [("run4.out", None, 4, None)]


def test_a_list(find):
    written = [{"path": "b [1].out", "wind": "36 km/h", "seed": 7}, {"path": "a*.out", "wind": 4, "yaw": 8}]
    assert find(written, "b [1].out", "a1.out", "a2.out") == [
        ("a1.out", 4, 8, None),
        ("a2.out", 4, 8, None),
        ("b [1].out", 10, None, "7"),
    ]


def test_a_table_of_cases(find, tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "set/cases.csv").write_text("My runs\n\nPath;Wind;Yaw\nres\\b.out;10,5;0\nres/a.out;4;-8\n", "utf-16")
    found = find({"table": "set/cases.csv"}, "set/res/a.out", "set/res/b.out")
    assert found == [("a.out", 4, -8, None), ("b.out", 10.5, 0, None)]
    (tmp_path / "set/cases.csv").write_text("path,wind\nres/a.out,4\nres/c.out,6\n")
    with pytest.raises(InputError, match=r"cases\.csv, line 3: there is no file 'res/c\.out'"):
        find({"table": "set/cases.csv"})
    (tmp_path / "set/cases.csv").write_text("path,wind,yaw error\nres/a.out,4,8\n")
    with pytest.raises(InputError, match="'yaw error' is not read"):
        find({"table": "set/cases.csv"})


def test_a_weis_case_matrix(find, shared):
    found = find({"matrix": str(shared / "public/loads/pcrunch/DLC1p1/case_matrix_DLC1.1_0.yaml")})
    assert [(name[-6:], wind) for name, wind, *_ in found] == [("0.outb", 14), ("2.outb", 18), ("4.outb", 22)]
    assert "NREL5MW_OC3_spar_1, NREL5MW_OC3_spar_3" in find.notes[0].text


def test_a_matrix_tells_run_1_from_run_11(find, tmp_path):
    text = "[InflowWind, HWindSpeed]: ['4', '6']\n[ElastoDyn, NacYaw]: ['0', '-8']\nCase_Name: [a_1, a_11]\n"
    (tmp_path / "matrix.yaml").write_text(text)
    found = find({"matrix": "matrix.yaml"}, "DLC_a_1.out", "DLC_a_1.outb", "DLC_a_11.out")
    assert found == [("DLC_a_1.outb", 4, 0, None), ("DLC_a_11.out", 6, -8, None)]


def test_the_files_own_mean_wind(find, tmp_path):
    time = np.arange(10.0)
    for name, speed in (("a", 7.3), ("b", 10.6)):
        channels = [("wind", "m/s", np.where(time < 5, 0, speed)), ("mast", "km/h", 3.6 * speed + 0 * time)]
        write_table(tmp_path / f"{name}.csv", time, channels)
    own = {"path": "*.csv", "wind": "mean"}
    assert [row[1] for row in find(own, start=5)] == [7, 11]
    assert "own mean wind" in find.notes[0].text
    assert [row[1] for row in find(own | {"bins": [4, 8, 10], "wind_channel": "mast"})] == [8, 10]
    with pytest.raises(InputError, match=r"b\.csv: its mean wind of 10\.60 m/s lies in no bin"):
        find(own | {"bins": [6, 8]}, start=5)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("w{wind}.outb", r"no file matches.*holds w4\.out"),
        ("w{wnd}.out", "Did you mean 'wind'"),
        ("w5.out", "does not exist"),
        (".", "is a folder"),
        (["w4.out", "*.out"], r"w4\.out is matched twice"),
        ({"path": "w{wind}.out", "wind": 5}, "gives the wind already"),
        ({"path": "w4.out", "bins": [1, 2]}, "go with `wind: mean`"),
        ([{"path": "w4.out", "wind": -1}], r"files\[1\]\.wind"),
        ([], "empty"),
        ({"matrix": "w4.out"}, "empty"),
    ],
)
def test_bad_sets_are_named(written, cause, find):
    with pytest.raises(InputError, match=cause):
        find(written, "w4.out")


ELASTODYN = """------- ELASTODYN INPUT FILE -------
A test. TipRad is given below.
         63   TipRad      - The distance from the rotor apex to the blade tip (meters)
        1.5   HubRad      - The distance from the rotor apex to the blade root (meters)
         21   BldNodes    - Number of blade nodes (per blade) used for analysis (-)
"..\\Data\\My Blade.dat"    BldFile(1)  - Name of file containing properties for blade 1
          9   NBlGages    - Number of blade nodes that have strain gages for output [0 to 9] (-)
   1, 2, 3,  4, 6 8, 11, 14, 18    BldGagNd    - List of blade nodes that have strain gages [1 to BldNodes]
"""


def outputs_of(tmp_path, shared, text, **keys):
    for folder in ("data", "model"):
        (tmp_path / folder).mkdir(exist_ok=True)
    shutil.copyfile(shared / "public/blades/nrel5mw/NRELOffshrBsline5MW_Blade.dat", tmp_path / "data/my blade.dat")
    (tmp_path / "model/ED.dat").write_text(text)
    place = Place(tmp_path / "job.yaml")
    return resolve_outputs(validate(OutputsInput, {"elastodyn": "model/ED.dat"} | keys, place), place)


def test_elastodyn_gives_the_spans_and_twists_of_the_sample_gauges(tmp_path, shared):
    gauges = outputs_of(tmp_path, shared, ELASTODYN).by_span[1:]
    spans = [1.464, 4.393, 7.321, 10.25, 16.107, 21.964, 30.75, 39.536, 51.25]
    twists = [13.308, 13.308, 13.308, 13.302, 10.818, 9.176, 6.549, 4.022, 1.526]
    assert [gauge.span for gauge in gauges] == pytest.approx(spans, abs=6e-4)
    assert [gauge.twist for gauge in gauges] == pytest.approx(twists, abs=6e-4)
    nodes = outputs_of(tmp_path, shared, ELASTODYN, use="nodes").by_span[1:]
    assert (len(nodes), nodes[3].kind, nodes[3].span) == (21, "node", pytest.approx(10.25))


def test_elastodyn_spans_are_not_used_for_beamdyn_nodes(tmp_path, shared):
    outputs = outputs_of(tmp_path, shared, ELASTODYN, use="nodes")
    point = resolve_load_point(None, outputs, 10.25, 13.3, outputs.place)
    with pytest.raises(InputError, match="BeamDyn's, which has nodes of its own"):
        read_record(shared / "loads/beamdyn/dlc12_wsp13_s5.outb", {"a": point})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1.5 ", "1,5 ", "HubRad reads '1,5'"),
        ("BldNodes    -", "Nodes -", "no line for BldNodes"),
        (", 18", ", 22", "from 1 to 21"),
        (", 18", "", "BldGagNd reads"),
        ("My Blade", "Other", "no such file"),
    ],
)
def test_a_bad_elastodyn_file_is_named(old, new, cause, tmp_path, shared):
    with pytest.raises(InputError, match=cause):
        outputs_of(tmp_path, shared, ELASTODYN.replace(old, new))
