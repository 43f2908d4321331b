"""`run`: the main job."""

import argparse
from pathlib import Path

from bladefatigue.cli.output import say
from bladefatigue.cli.progress import showing_progress
from bladefatigue.cli.summary import add_summary_arguments, show_summary
from bladefatigue.cli.verdict import add_job, exit_status, job_document


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_job(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="RESULTS.h5",
        help="where to store the results (default: beside the job); work already stored there is reused",
    )
    parser.add_argument("--workers", type=int, metavar="N", help="threads to run on (default: every core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this dask.distributed scheduler instead")
    add_summary_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    from bladefatigue.api.running import default_output, run_job

    output = arguments.output or default_output(arguments.job)
    with showing_progress() as progress:
        outcome = run_job(job_document(arguments), output, arguments.workers, arguments.scheduler, progress)
    rows = len(outcome.results.run.files.path) * len(outcome.results.sections)
    say(f"Counted {outcome.counted} of {rows} pairs of file and section; reused {rows - outcome.counted}.")
    show_summary(outcome.results, arguments)
    say(f"\nStored in {output}. For the full picture: bladefatigue report {output}")
    return exit_status(arguments, outcome.results.verdict)
