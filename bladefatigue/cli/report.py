"""`report`: stored results as one HTML page, or as tables, figures and VTK."""

import argparse
from pathlib import Path

from bladefatigue.cli.output import show, show_json
from bladefatigue.cli.verdict import say_warnings
from bladefatigue.common.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="RESULTS.h5", help="a file that `run` wrote")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PAGE.html", help="where to write the page (default: beside the results)"
    )
    parser.add_argument(
        "--section",
        action="append",
        default=[],
        metavar="NAME",
        help="draw this section too, where the page has too many to draw them all; may be repeated",
    )
    parser.add_argument(
        "--export",
        type=Path,
        metavar="FOLDER",
        help="write CSV tables, the damage field for ParaView and the figures here; no page unless -o is given too",
    )
    parser.add_argument("--figures", choices=["png", "svg", "none"], help="the exported figures' format (default: png)")
    parser.add_argument("--json", action="store_true", help="print the paths of what was written as JSON")


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue import report
    from bladefatigue.report.outputs import check_page
    from bladefatigue.results import read_results

    if arguments.figures and not arguments.export:
        raise InputError("--figures is the format of the exported figures. Give --export FOLDER as well.")
    results = read_results(arguments.results)
    page = arguments.output or (None if arguments.export else arguments.results.with_suffix(".html"))
    if page:
        check_page(results, page)
    elif arguments.section:
        raise InputError("--section names a section to draw in the page; the export has them all. Give -o as well.")
    sections = [results.section(name).name for name in arguments.section]
    say_warnings(results)
    exported, lines = [], []
    if arguments.export:  # first, since it may refuse
        figures = None if arguments.figures == "none" else arguments.figures or "png"
        exported = report.export(results, arguments.export, figures)
        tables = sum(path.suffix == ".csv" for path in exported)
        drawn = f", {len(exported) - tables - 1} figures" if figures else ""
        lines.append(f"Wrote {tables} CSV tables{drawn} and damage.vtu in {arguments.export}.")
    if page:
        report.write_page(results, page, sections=sections)
        lines.append(f"Wrote {page} ({page.stat().st_size / 1e6:.1f} MB). Open it in a browser.")
    if arguments.json:
        show_json({"page": page and str(page), "exported": [str(path) for path in exported]})
    else:
        show("\n".join(lines))
