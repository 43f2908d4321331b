"""`compare`: two stored results side by side."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from bladefatigue.cli.output import say, show, show_json
from bladefatigue.cli.spots import add_spot_arguments, spot_choice
from bladefatigue.common.errors import InputError
from bladefatigue.common.layout import table

if TYPE_CHECKING:
    from bladefatigue.results import Results
    from bladefatigue.review.compare import BinMoves, Difference, LifePair, Move


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", type=Path, metavar="FIRST.h5", help="a file that `run` wrote")
    parser.add_argument("second", type=Path, metavar="SECOND.h5", help="another")
    parser.add_argument("--top", type=int, default=8, metavar="N", help="bins, places and files to list (default: 8)")
    parser.add_argument("--json", action="store_true", help="print JSON, with every difference")
    add_spot_arguments(parser, "the one whose bins are compared")


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.results import open_results
    from bladefatigue.review import compare

    if (top := arguments.top) < 1:
        raise InputError(f"--top is {top}. Give 1 or more.")
    first, second = open_results(arguments.first), open_results(arguments.second)
    lives, settings = compare.life_pairs(first, second), compare.setting_differences(first, second)
    files, places = compare.file_differences(first, second), compare.place_moves(first, second)
    bins = compare.bin_moves(first, second, *spot_choice(arguments))
    for text in dict.fromkeys([*first.warnings, *second.warnings]):
        holders = [side for side, results in (("first", first), ("second", second)) if text in results.warnings]
        say(f"warning ({' and '.join(holders)}): {text}")
    if arguments.json:
        differences = {"settings": settings, "files": files, "bins": bins, "places": places}
        rows = {name: list(map(asdict, found)) for name, found in differences.items()}  # type: ignore[call-overload]
        show_json({"lives": list(map(compare.pair_row, lives)), **rows})
        return
    parts = [
        f"First:  {_outcome(arguments.first, first)}\nSecond: {_outcome(arguments.second, second)}",
        _lives(lives),
        _differences("Setting", settings, len(settings), "; bare numbers are in SI"),
        _differences("Load file", files, top),
        *(_bins(moves, top) for moves in bins),
        _moves("Places, by the worst damage in each", ["Section", "Layer", "Zone"], places, top),
    ]
    show("\n\n".join(parts))


def _outcome(path: Path, results: "Results") -> str:
    from bladefatigue.results.lives import all_lives, governing
    from bladefatigue.results.wording import finding, verdict

    lives = all_lives(results)
    return f"{path}. {verdict(governing(lives)).upper()}: {finding(lives)}."


def _lives(pairs: Sequence["LifePair"]) -> str:
    from bladefatigue.results.wording import verdict, years

    rows = []
    for pair in pairs:
        both = (pair.first, pair.second)
        rows.append(
            [
                pair.section,
                pair.material,
                *(years(life.life_years) if life else "-" for life in both),
                years(pair.life_ratio),
                *(years(life.reserve_factor) if life else "-" for life in both),
                " -> ".join(dict.fromkeys(verdict(life) if life else "not assessed" for life in both)),
            ]
        )
    header = ["Section", "Material", "First life", "Second life", "Ratio", "First reserve", "Second reserve", "Result"]
    return f"Lives in years, and reserve factors\n{table(header, rows, indent='  ')}"


def _listed(title: str, header: Sequence[str], rows: Sequence[Sequence[str]], top: int) -> str:
    more = f"\n  and {len(rows) - top} more, which --top lists" if len(rows) > top else ""
    return f"{title}\n{table(header, rows[:top], indent='  ')}{more}"


def _differences(what: str, differences: Sequence["Difference"], top: int, remark: str = "") -> str:
    if not differences:
        return f"The {what.lower()}s are the same."
    rows = [[one.name, one.first or "-", one.second or "-"] for one in differences]
    return _listed(f"{what}s that differ{remark}", [what, "First", "Second"], rows, top)


def _bins(moves: "BinMoves", top: int) -> str:
    title = f"Bins, at the hot spot of {moves.material} ({moves.mode}) in section {moves.section}"
    return _moves(title, ["Load case", "Bin"], moves.moves, top)


def _moves(title: str, header: Sequence[str], moves: Sequence["Move"], top: int) -> str:
    from bladefatigue.results.wording import years

    if not moves:
        return f"{title}: no damage moved."
    rows = [
        [
            *move.where,
            *("static failure" if damage == float("inf") else years(damage) for damage in (move.first, move.second)),
        ]
        for move in moves
    ]
    return _listed(f"{title}; the largest change first", [*header, "First damage", "Second damage"], rows, top)
