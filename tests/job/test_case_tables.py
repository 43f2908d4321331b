"""Tables of cases with hours or probabilities, and WEIS's case matrices."""

import pandas as pd
import pytest

from bladefatigue.common.errors import InputError
from bladefatigue.common.schema import validate
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.load_files import FilesInput, find_files


@pytest.fixture
def find(tmp_path):
    """Makes empty files of the given names, and gives the files and the doubts' kinds."""

    def call(written, *names):
        for name in names:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).touch()
        place = Place(tmp_path / "job.yaml", ("files",))
        files, call.notes = find_files(validate(FilesInput, written, place), place, life_years=25)
        return files, [note.topic for note in call.notes if note.kind == "doubt"]

    return call


RUNS = ["a.out", "b.out", "c.out"]


@pytest.mark.parametrize(
    ("heading", "cells", "hours"),
    [
        ("hours_per_year", [1000, 1000, 6000], [1000, 1000, 6000]),
        ("Hours [h/yr]", [1000, 0, 6000], [1000, 0, 6000]),
        ("hours", [1000, 1000, 6000], [1000, 1000, 6000]),
        ("hours", [25000, 50000, 100000], [1000, 2000, 4000]),
        ("hours per life", [25, 50, 100], [1, 2, 4]),
        ("hours_per_year", [4000, 4000, 4000], [2000, 2000, 4000]),  # each seed repeats its bin's hours
        ("Probability", [0.25, 0.25, 0.5], [2190, 2190, 4380]),
        ("probability", [0.5, 0.5, 0.5], [2190, 2190, 4380]),
        ("probability", [25, 25, 50], [2190, 2190, 4380]),
        ("probability [%]", [0.25, 0.25, 0.5], [21.9, 21.9, 43.8]),
        ("share", ["25%", "25 %", "50%"], [2190, 2190, 4380]),
    ],
)
def test_hours_and_probabilities(heading, cells, hours, find):
    files, doubts = find({"table": pd.DataFrame({"path": RUNS, "wind [m/s]": [8, 8, 12], heading: cells})}, *RUNS)
    assert ([file.hours for file in files], doubts) == (pytest.approx(hours), [])
    assert "is taken as" in find.notes[0].text


@pytest.mark.parametrize(
    "columns",
    [
        {"weight": [1, 2, 3]},
        {"hours": [1, "n/a", 3]},
        {"WSP_dist": [25, 25, 50]},
        {"hours_per_year": [9000, 8000, 7000]},
        {"hours": [1, 2, 3], "probability": [0.1, 0.2, 0.3]},
    ],
)
def test_a_weight_that_cannot_be_read_is_a_doubt(columns, find):
    assert find({"table": pd.DataFrame({"path": RUNS} | columns)}, *RUNS)[1] == ["unread_column"]


def test_any_other_column_is_named(find):
    assert find({"table": pd.DataFrame({"path": RUNS, "remark": "new"})}, *RUNS)[1] == []
    assert "not used: remark" in find.notes[0].text


def test_hours_for_only_some_files_are_not_used(find):
    files, doubts = find([{"table": pd.DataFrame({"path": RUNS[:2], "hours": 10})}, "c.out"], *RUNS)
    assert ({file.hours for file in files}, doubts) == ({None}, ["unread_column"])


def test_frames_of_loads_are_called_by_their_keys(find):
    frame = pd.DataFrame({"time": [0, 1], "wind [m/s]": [7, 9]})
    files, _ = find([{"data": frame, "wind": 13}, {"data": frame, "wind": "mean"}])
    assert [(str(file.path), file.wind) for file in files] == [("files[2].data", 8), ("files[1].data", 13)]
    with pytest.raises(InputError, match=r"files\.data.*takes a pandas DataFrame"):
        find({"data": "a.csv"})


COMBINED = """case_name: {A: DLC1.2_0_job_0, B: DLC1.2_0_job_1, C: DLC6.4_1_job_0}
DLC: {A: '1.2', B: '1.2', C: '6.4'}
[InflowWind, HWindSpeed]: {A: 6.0, B: 10.0, C: 30.0}
[ElastoDyn, NacYaw]: {A: .nan, B: .nan, C: 8.0}
[TurbSim, RandSeed1]: {A: 11, B: 12, C: .nan}
"""
RESULTS = [f"openfast_runs/rank_0/DLC{run}.outb" for run in ("1.2_0_job_0", "1.2_0_job_1", "6.4_1_job_0")]


def test_the_combined_matrix_above_its_runs(find, tmp_path):
    (tmp_path / "case_matrix_combined.yaml").write_text(COMBINED)
    matrix = {"matrix": "case_matrix_combined.yaml"}
    files, doubts = find(matrix | {"dlc": "DLC 1.2"}, *RESULTS)
    assert ([(f.wind, f.yaw, f.seed) for f in files], doubts) == ([(6, 0, "11"), (10, 0, "12")], [])
    assert [(f.wind, f.yaw, f.seed) for f in find(matrix | {"dlc": 6.4})[0]] == [(30, 8, None)]
    assert find(matrix)[1] == ["mixed_runs"] and find(matrix | {"dlc": [1.2, 6.4]})[1] == []
    with pytest.raises(InputError, match=r"no runs of DLC 1\.3\. Choose from: 1\.2, 6\.4"):
        find(matrix | {"dlc": 1.3})
    (tmp_path / RESULTS[1]).unlink()
    assert find(matrix | {"dlc": 1.2})[1] == ["missing_runs"]


def test_one_dlc_that_stands_twice_in_weis(find, tmp_path):
    (tmp_path / "case_matrix_DLC1.1_1.yaml").write_text("[InflowWind, HWindSpeed]: ['8']\nCase_Name: [job_0]\n")
    files, _ = find({"matrix": "case_matrix_DLC1.1_1.yaml"}, "DLC1.1_0_job_0.outb", "DLC1.1_1_job_0.outb.gz")
    assert [file.path.name for file in files] == ["DLC1.1_1_job_0.outb.gz"]


def test_labels_of_weis_before_it_split_its_matrix(find, tmp_path):
    text = (
        "[DLC, Label]: ['1.1', '6.4']\n[DLC, MeanWS]: ['8', '30']\n[DLC, WindSeed]: ['7', '9']\nCase_Name: [a_0, a_1]\n"
    )
    (tmp_path / "case_matrix.yaml").write_text(text)
    files, _ = find({"matrix": "case_matrix.yaml", "dlc": "6.4"}, "a_0.outb", "a_1.outb")
    assert [(file.path.name, file.wind, file.seed) for file in files] == [("a_1.outb", 30, "9")]
