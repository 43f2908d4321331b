"""`del`: damage-equivalent loads and Markov matrices."""

import argparse
from collections.abc import Callable
from glob import glob
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import say, say_notes, show, show_json
from bladefatigue.cli.progress import showing_progress
from bladefatigue.common.csvout import write_csv
from bladefatigue.common.errors import InputError
from bladefatigue.common.files import check_output, first_bytes
from bladefatigue.common.layout import figure, table
from bladefatigue.common.units import YEAR
from bladefatigue.equivalent.options import USUAL_EXPONENT, checked_option

if TYPE_CHECKING:
    from bladefatigue.equivalent.campaign import Campaign, Equivalents

Row = dict[str, Any]
_MARKOV_HEADER = ("signal", "direction", "unit", "range_from", "range_to", "mean_from", "mean_to", "cycles")
_HEADINGS = {"direction": "direction (deg)", "range": "equivalent range", "wind": "wind (m/s)"}


def _option(name: str) -> Callable[[str], float]:
    def read(typed: str) -> float:
        try:
            return checked_option(name, typed)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error).removeprefix(f"{name}: ").rstrip(".")) from None

    return read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources", nargs="+", type=Path, metavar="SOURCE", help="load files, or one job file (.yaml) for lifetime loads"
    )
    add = parser.add_argument_group("what to count (default: a job's sections, or else every channel)").add_argument
    add("--channel", action="append", default=[], metavar="NAME", help="a channel; may be repeated")
    add("--moments", action="append", default=[], nargs=2, metavar=("MX", "MY"), help="two channels, by direction")
    add("--section", action="append", default=[], metavar="NAME", help="a section's six loads and bending by direction")
    add("--directions", type=_option("directions"), default=12, metavar="N", help="over 180° (default: 12)")

    add = parser.add_argument_group("the equivalent load").add_argument
    add("--m", action="append", type=_option("m"), help="the S-N exponent; may be repeated (default: 10)")
    add(
        "--frequency",
        type=_option("frequency"),
        default=1.0,
        metavar="HZ",
        help="equivalent cycles for each second of record (default: 1)",
    )
    add("--cycles", type=_option("cycles"), metavar="N", help="a fixed lifetime equivalent count, such as 1e7")
    add("--ultimate", action="append", default=[], metavar="LOAD", help="turns on the Goodman correction")
    add("--fixed-mean", action="append", default=[], metavar="LOAD", help="the mean that it corrects to (default: 0)")

    add = parser.add_argument_group("for load files (a job has its own settings)").add_argument
    add("--start", type=_option("start"), metavar="TIME", help="leave out the time before this")
    add("--end", type=_option("end"), metavar="TIME", help="leave out the time after this")
    add("--residue", choices=("half", "repeat"), help="how cycles that never close count (default: half)")

    add = parser.add_argument_group("output").add_argument
    add("--short-term", action="store_true", help="with a job, also print the values of each file")
    add("--csv", type=Path, metavar="FILE", help="write every value as CSV")
    add("--markov", type=Path, metavar="FILE", help="write the Markov matrices (cycles by range and mean) as CSV")
    add("--classes", type=_option("classes"), default=64, metavar="N", help="a side (default: 64)")
    add("--json", action="store_true", help="print JSON")


def _campaign(arguments: argparse.Namespace) -> "Campaign":
    from bladefatigue.equivalent.campaign import open_campaign
    from bladefatigue.equivalent.signals import Selection

    selection = Selection(
        channels=tuple(arguments.channel),
        pairs=tuple((first, second) for first, second in arguments.moments),
        sections=tuple(arguments.section),
        directions=arguments.directions,
        ultimates=tuple(arguments.ultimate),
        fixed_means=tuple(arguments.fixed_mean),
    )
    # The Windows shell leaves patterns to the program.
    paths = [Path(name) for p in arguments.sources for name in ([p] if p.exists() else sorted(glob(str(p))) or [p])]
    return open_campaign(paths, selection, arguments.start, arguments.end, arguments.residue)


def _check_outputs(arguments: argparse.Namespace, campaign: "Campaign") -> None:
    taken = {path.resolve() for path in (*arguments.sources, *(Path(str(source.path)) for source in campaign.sources))}
    for path, opening in ((arguments.csv, "period,file,"), (arguments.markov, ",".join(_MARKOV_HEADER))):
        if path is None:
            continue
        if path.resolve() in taken:
            raise InputError(f"{path}: this command already reads or writes that file. Choose another name.")
        taken.add(path.resolve())
        check_output(path)
        if path.exists() and first_bytes(path, len(opening)) != opening.encode() and _holds_loads(path):
            raise InputError(
                f"{path}: this looks like a load file, and the output would replace it. Put the name of a new file "
                "after the flag, before any pattern."
            )


def _holds_loads(path: Path) -> bool:
    from bladefatigue.loads.formats import open_file

    try:
        return len(open_file(path).channels) > 1
    except InputError:
        return path.suffix.lower() not in (".csv", ".txt") and path.stat().st_size > 0


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.equivalent.campaign import equivalent_loads, markov_cells
    from bladefatigue.equivalent.rows import one_table, rows_by_period
    from bladefatigue.execution.opening import open_workers

    campaign = _campaign(arguments)
    _check_outputs(arguments, campaign)
    exponents = list(dict.fromkeys(arguments.m or [USUAL_EXPONENT]))
    with showing_progress() as progress, open_workers(progress=progress) as workers:
        found = equivalent_loads(workers, campaign, exponents, arguments.frequency, arguments.cycles)
        if arguments.markov:
            cells = markov_cells(workers, found, arguments.classes)
            rows = ((signal.name, signal.direction, signal.unit, *cell) for signal, cell in cells)
            write_csv(arguments.markov, _MARKOV_HEADER, rows)
    say_notes(found.notes)
    periods = rows_by_period(found)
    if arguments.csv:
        write_csv(arguments.csv, *one_table(periods))
    if arguments.json:
        notes = [{"kind": "warning" if note.is_warning else note.kind, "text": note.text} for note in found.notes]
        show_json({"design_life": campaign.design_life, **periods, "notes": notes})
    else:
        short_term, overall = periods.values()
        _show(found, short_term, overall, arguments)
    for path in filter(None, (arguments.csv, arguments.markov)):
        say(f"Wrote {path}.")


def _show(found: "Equivalents", short_term: list[Row], overall: list[Row], arguments: argparse.Namespace) -> None:
    life, sources = found.campaign.design_life, found.campaign.sources
    covered = float(found.weights @ found.durations)
    if life is None or arguments.short_term:
        show(f"Short-term damage-equivalent loads\n{_table(short_term)}\n")
    if life is not None:
        records = f"{len(sources)} record(s) stand for {figure(covered / YEAR, 4)} of {life / YEAR:g} years"
        show(f"Lifetime damage-equivalent loads: {records}\n{_table(overall)}\n")
    elif len(sources) > 1 or arguments.cycles:
        show(f"All files combined: {covered:g} s, not weighted by a wind climate\n{_table(overall)}\n")
    rules = {"half": "as half cycles", "repeat": "as if the record repeats"}
    residue = " or ".join(dict.fromkeys(rules[source.counting.residue] for source in sources))
    show(f"A range is peak to valley, twice the amplitude. The residue counts {residue}.")
    show("Ranges are Goodman-corrected to the fixed mean." if arguments.ultimate else "No Goodman correction.")
    if any(signal.direction is not None for signal in found.signals):
        show("At direction θ the moment is Mx·cos θ + My·sin θ.")


def _table(rows: list[Row]) -> str:
    def cell(key: str, value: Any) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        return figure(value, 5) if key == "range" else f"{value:.6g}".replace("e+0", "e").replace("e+", "e")

    keys = [key for key in rows[0] if key not in ("duration", "weight") and any(row[key] is not None for row in rows)]
    header = [_HEADINGS.get(key, key.replace("_", " ")) for key in keys]
    return table(header, [[cell(key, row[key]) for key in keys] for row in rows])
