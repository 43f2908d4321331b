"""What the commands that give a verdict share: its doubts as text and JSON, `--strict` and `--set`."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import one_stream, say, say_notes
from bladefatigue.common.errors import Note

if TYPE_CHECKING:
    from bladefatigue.job.document import JobDocument
    from bladefatigue.results import ResultData
    from bladefatigue.results.verdict import Doubt

NOT_A_PASS = 3  # the exit status that --strict gives


def add_strict(parser: argparse.ArgumentParser, condition: str = "the verdict is a pass") -> None:
    parser.add_argument("--strict", action="store_true", help=f"exit with status {NOT_A_PASS} unless {condition}")


def exit_status(arguments: argparse.Namespace, *verdicts: str) -> int:
    return NOT_A_PASS if arguments.strict and any(verdict != "pass" for verdict in verdicts) else 0


def add_job(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("job", type=Path, metavar="JOB", help="the job file")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change one value, such as 'sections.root.layup.triax.thickness=60 mm'; may be repeated",
    )


def job_document(arguments: argparse.Namespace) -> "JobDocument":
    from bladefatigue.job.changes import parse_change
    from bladefatigue.job.document import open_document

    return open_document(arguments.job).with_changes(dict(map(parse_change, arguments.set)))


def doubt_data(doubts: Sequence["Doubt"]) -> list[dict[str, Any]]:
    return [doubt._asdict() for doubt in doubts]


def doubt_text(doubts: Sequence["Doubt"]) -> list[str]:
    """The lines that list the doubts under a heading; none without doubts."""
    from bladefatigue.results.wording import doubt_lines

    lines = []
    for is_open, heading in ((False, "Accepted doubts"), (True, "Open doubts")):
        if own := [doubt for doubt in doubts if (doubt.accepted is None) == is_open]:
            lines += [f"\n{heading}", *("- " + "\n  ".join(doubt_lines(doubt)) for doubt in own)]
    if any(doubt.accepted is None for doubt in doubts):
        lines.append('Mend the input, or answer a doubt in the job with `accept: {KIND: "your reason"}`.')
    return lines


def say_unanswered(notes: Sequence[Note], doubts_shown: bool) -> None:
    """Warnings and open doubts on standard error. Doubts that the same screen shows anyway are not said twice."""
    skipped = doubts_shown and one_stream()
    say_notes(note for note in notes if not (skipped and note.kind == "doubt"))


def say_warnings(results: "ResultData", doubts_shown: bool = False) -> None:
    from bladefatigue.results.verdict import warnings_of
    from bladefatigue.results.wording import NOT_EXAMINED

    say_unanswered(warnings_of(results), doubts_shown)
    if not (doubts_shown or results.run.examined):
        say(NOT_EXAMINED)
