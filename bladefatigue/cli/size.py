"""`size`: the job with chosen layers as thick as its life needs."""

import argparse
from pathlib import Path

from bladefatigue.cli.output import say, show, show_json
from bladefatigue.cli.progress import showing_progress
from bladefatigue.cli.verdict import NOT_A_PASS, add_strict, doubt_text, exit_status, say_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("job", type=Path, metavar="JOB", help="the job file")
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="LAYER",
        help="a layer whose thickness may change, by its name; may be repeated",
    )
    parser.add_argument(
        "--reserve",
        type=float,
        default=1.0,
        metavar="R",
        help="the multiplier on all loads that every assessed point must bear for the design life (default: 1)",
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="NEW_JOB", help="the job file to write")
    parser.add_argument(
        "--thin", action="store_true", help="also make those layers thinner; buckling and stiffness are not checked"
    )
    parser.add_argument(
        "--taper",
        type=float,
        default=100.0,
        metavar="N",
        help="along a blade, a change of thickness runs out at 1 in N or flatter (default: 100)",
    )
    parser.add_argument("--workers", type=int, metavar="N", help="threads to run on (default: every core)")
    parser.add_argument("--json", action="store_true", help="print the outcome as JSON")
    add_strict(parser, "the new job's verdict is a pass")


def execute(arguments: argparse.Namespace) -> int:
    from bladefatigue.api.sizing import request, size_job
    from bladefatigue.results.verdict import doubts_of, verdict_of
    from bladefatigue.sizing.summary import closing_sentence, summary_text

    wanted = request(arguments.reserve, arguments.thin, arguments.taper)
    with showing_progress() as progress:
        sizing = size_job(arguments.job, arguments.vary, arguments.output, wanted, arguments.workers, progress)
    after = sizing.outcome.after.results
    say_warnings(after, doubts_shown=not arguments.json)
    if arguments.json:
        show_json(sizing.summary())
    else:
        text = summary_text(sizing.outcome, sizing.effects)
        show("\n".join([f"\n{text}", *doubt_text(doubts_of(after)), "", closing_sentence(sizing.outcome)]))
    if not sizing.files:
        say(f"\n{arguments.output} is not written.")
    else:
        say(f"\nWrote {' and '.join(map(str, sizing.files))}. Next: bladefatigue run {arguments.output}")
    return exit_status(arguments, verdict_of(after)) if sizing.reached else NOT_A_PASS
