"""What the report may write over: its own earlier output, and never an input of the job."""

import csv
from collections.abc import Sequence
from pathlib import Path

from bladefatigue.common.errors import InputError
from bladefatigue.common.files import check_output, first_bytes
from bladefatigue.results import ResultData

# An export of release 1 lacks these columns.
_LATER_COLUMNS = {"corner_life_years", "assessed", "bond", "topic"}


def job_inputs(results: ResultData) -> list[Path]:
    """The files that the job read. Results of format 1 name only the job and its load files."""
    run = results.run
    folder = (results.path.parent if results.path else Path()) / run.job_folder
    return [folder / name for name in dict.fromkeys((run.job_file, *run.files.path, *run.inputs))]


def check_page(results: ResultData, path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: the page's name must end in .html. Choose another.")
    check_output(path, job_inputs(results))


def check_table(path: Path, columns: Sequence[str]) -> None:
    """Refuses to replace a file that does not start with the header of this table."""
    start = first_bytes(path, 10_000).decode("utf-8-sig", "replace") if path.is_file() else ""
    header = next(csv.reader(start.replace("\0", " ").splitlines()[:1]), [])
    found, wanted = ([name for name in names if name not in _LATER_COLUMNS] for names in (header, columns))
    if start and found != wanted:
        raise InputError(
            f"{path}: the export would replace this file, which is no table of an earlier export. Nothing was written. "
            "Choose another folder."
        )
