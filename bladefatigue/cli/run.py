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
    from bladefatigue.api.rerun import default_output, unchanged_results
    from bladefatigue.results.verdict import verdict_of

    document, output = job_document(arguments), arguments.output or default_output(arguments.job)
    plain = not arguments.scheduler and (arguments.workers is None or arguments.workers > 0)
    results, counted = unchanged_results(document, output) if plain else None, 0
    if results is None:
        from bladefatigue.api.running import run_job  # slow to import

        with showing_progress() as progress:
            outcome = run_job(document, output, arguments.workers, arguments.scheduler, progress)
        results, counted = outcome.results, outcome.counted
    rows = len(results.run.files.path) * len(results.sections)
    say(f"Counted {counted} of {rows} pairs of file and section; reused {rows - counted}.")
    show_summary(results, arguments)
    say(f"\nStored in {output}. For the full picture: bladefatigue report {output}")
    return exit_status(arguments, verdict_of(results))
