"""bladefatigue rotor: the calculation sheet of a small rotor."""

import argparse
from pathlib import Path

from bladefatigue.cli.output import say, say_notes, show, show_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="the rotor file (YAML)")
    parser.add_argument("--plots", metavar="FOLDER", type=Path, help="write the plots there, as PNG files")
    parser.add_argument("--json", action="store_true", help="print the results as JSON, in SI units")


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.rotor import calculate, read_rotor

    sheet = calculate(read_rotor(arguments.file))
    if arguments.plots:
        from bladefatigue.rotor.plots import write_plots

        written = write_plots(sheet, arguments.plots)
        say(f"Wrote {', '.join(map(str, written))}" if written else "No block of this file has a plot.")
    if arguments.json:
        show_json(sheet.json())
    else:
        show(sheet.text())
    say_notes(sheet.notes)
