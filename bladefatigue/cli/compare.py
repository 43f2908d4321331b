"""`compare`: two stored results side by side."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from bladefatigue.cli.output import say_notes, show, show_json
from bladefatigue.cli.spots import add_spot_arguments, spot_choice
from bladefatigue.cli.verdict import doubt_data
from bladefatigue.common.errors import InputError, Note
from bladefatigue.common.layout import table

if TYPE_CHECKING:
    from bladefatigue.results import ResultData
    from bladefatigue.review.compare import BinMoves, Difference, LifePair, Move


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", type=Path, metavar="FIRST.h5", help="a file that `run` wrote")
    parser.add_argument("second", type=Path, metavar="SECOND.h5", help="another")
    parser.add_argument("--top", type=int, default=8, metavar="N", help="bins, places and files to list (default: 8)")
    parser.add_argument("--json", action="store_true", help="print JSON, with every difference")
    add_spot_arguments(parser, "the one whose bins are compared")


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.results import read_results
    from bladefatigue.results.verdict import doubts_of, verdict_of, warnings_of
    from bladefatigue.review import compare

    if (top := arguments.top) < 1:
        raise InputError(f"--top is {top}. Give 1 or more.")
    first, second = read_results(arguments.first), read_results(arguments.second)
    lives, settings = compare.life_pairs(first, second), compare.setting_differences(first, second)
    files, places = compare.file_differences(first, second), compare.place_moves(first, second)
    bins = compare.bin_moves(first, second, *spot_choice(arguments))
    both = {"first": first, "second": second}
    warned = {side: warnings_of(results) for side, results in both.items()}
    sides: dict[str, list[Note]] = {}
    for note in dict.fromkeys([*warned["first"], *warned["second"]]):
        sides.setdefault(" and ".join(side for side in both if note in warned[side]), []).append(note)
    for holders, notes in sides.items():
        say_notes(notes, f" ({holders})")
    if arguments.json:
        differences = {"settings": settings, "files": files, "bins": bins, "places": places}
        rows = {name: list(map(asdict, found)) for name, found in differences.items()}  # type: ignore[call-overload]
        verdicts = {f"verdict_{side}": verdict_of(results) for side, results in both.items()}
        doubts = {f"doubts_{side}": doubt_data(doubts_of(results)) for side, results in both.items()}
        show_json({**verdicts, **doubts, "lives": list(map(compare.pair_row, lives)), **rows})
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


def _outcome(path: Path, results: "ResultData") -> str:
    from bladefatigue.results.lives import all_lives
    from bladefatigue.results.wording import verdict_sentence

    return f"{path}. {verdict_sentence(results, all_lives(results))}"


def _lives(pairs: Sequence["LifePair"]) -> str:
    from bladefatigue.results.wording import result_word, years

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
                " -> ".join(dict.fromkeys(result_word(life) if life else "not assessed" for life in both)),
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
