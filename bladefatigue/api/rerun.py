"""The short cut of a rerun: results whose job and inputs are unchanged are simply opened."""

from pathlib import Path

from bladefatigue.common.errors import InputError
from bladefatigue.common.inputs import noting_inputs
from bladefatigue.execution.journal import journal_path
from bladefatigue.execution.keys import fingerprint
from bladefatigue.execution.snapshot import snapshot_holds
from bladefatigue.job.document import JobDocument
from bladefatigue.results import ResultData, hdf, read_results
from bladefatigue.results.stored import check_tables, reading


def default_output(job: Path) -> Path:
    return job.with_suffix(".h5")


def job_key(document: JobDocument) -> str:
    return fingerprint(document.place.file.name, document.text, document.change_texts)


def unchanged_results(document: JobDocument, output: Path) -> ResultData | None:
    """The results in `output` if a run of the job would give just those again, and otherwise None."""
    if not output.is_file() or journal_path(output).exists():
        return None
    try:
        with noting_inputs(alone=True):  # a run may go on to replace the output
            with reading(output) as file:
                snapshot = hdf.read_value(file["reuse"], "snapshot", str | None)
            if not snapshot_holds(snapshot or "", job_key(document), document.place.file.parent):
                return None
            results = read_results(output)
            check_tables(results)
    except InputError:
        return None
    same_folder = (output.parent / results.run.job_folder).resolve() == document.place.file.parent.resolve()
    return results if same_folder else None
