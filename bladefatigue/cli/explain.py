"""`explain`: from a hot spot to its wind bins, files, loads and cycles."""

import argparse
import math
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import show, show_json
from bladefatigue.cli.spots import add_spot_arguments, spot_choice
from bladefatigue.cli.verdict import say_warnings
from bladefatigue.common.errors import InputError
from bladefatigue.common.layout import figure, percent, table
from bladefatigue.common.units import YEAR

if TYPE_CHECKING:
    from bladefatigue.review.explain import Spot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="RESULTS.h5", help="a file that `run` wrote")
    parser.add_argument("--top", type=int, default=5, metavar="N", help="bins, files and cycles to list (default: 5)")
    parser.add_argument("--json", action="store_true", help="print JSON, in SI")
    add_spot_arguments(parser, "which one to explain")


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.results import read_results
    from bladefatigue.review.explain import all_spots, governing_spot

    if arguments.top < 1:
        raise InputError(f"--top is {arguments.top}. Give 1 or more.")
    results = read_results(arguments.results)
    spot = governing_spot(all_spots(results), *spot_choice(arguments))
    say_warnings(results)
    if arguments.json:
        show_json(_data(spot, arguments.top))
    else:
        show("\n\n".join(filter(None, [part(spot, arguments.top) for part in _PARTS])))


def _data(spot: "Spot", top: int) -> dict[str, Any]:
    return {
        "hot_spot": asdict(spot.life) | {"component": spot.component, "quantity": spot.group.quantity},
        "bins": [asdict(one) for one in spot.bins],
        "files": [asdict(one) for one in spot.files[:top]],
        "loads": [asdict(one) for one in spot.loads],
        "cycles": [asdict(one) for one in spot.worst_cycles(top)],
        "worked": spot.worked,
    }


def _block(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return f"{title}\n{table(header, rows, indent='  ')}"


def _some(shown: int, whole: int, what: str) -> str:
    return what.capitalize() if shown >= whole else f"The {shown} most damaging of {whole} {what}"


def _heading(spot: "Spot", top: int) -> str:
    from bladefatigue.results.wording import interval, result_word, years

    life, design_life = spot.life, spot.results.run.lifetime.design_life / YEAR
    scatter = "" if math.isnan(life.life_low_years) else f" (95 % interval from seed scatter: {interval(life)})"
    lines = [
        f"Hot spot of {life.material} in section {life.section}, {life.span:g} m from the root",
        f"{life.mode.capitalize()} {spot.group.quantity} (ply component {spot.component}) in {spot.place}",
        f"{result_word(life).upper()}: life {years(life.life_years)} years{scatter}; damage {years(life.damage)} in "
        f"{design_life:.4g} years; reserve factor {years(life.reserve_factor)}; "
        f"static exposure {figure(life.static_exposure, 2)}",
        spot.static_remark,
    ]
    return "\n  ".join(filter(None, lines))


def _bins(spot: "Spot", top: int) -> str:
    from bladefatigue.results.wording import years

    cases = ", ".join(f"{case} {percent(share)}" for case, share in spot.case_shares.items())
    rows = [
        [one.case, one.label, str(one.files), percent(one.time_share), years(one.damage), percent(one.damage_share)]
        for one in sorted(spot.bins, key=lambda one: -one.damage)[:top]
    ]
    title = f"Damage by load case: {cases}\n\n{_some(top, len(spot.bins), 'bins')}"
    return _block(title, ["Load case", "Bin", "Files", "Time", "Damage", "Share"], rows)


def _files(spot: "Spot", top: int) -> str:
    from bladefatigue.results.wording import years

    rows = [
        [
            one.file,
            one.case,
            figure(one.weight, 5),
            years(one.damage_once),
            years(one.damage),
            percent(one.damage_share),
        ]
        for one in spot.files[:top]
    ]
    header = ["File", "Load case", "Occurrences", "Damage of one", "Damage", "Share"]
    return _block(_some(top, len(spot.files), "files"), header, rows)


def _loads(spot: "Spot", top: int) -> str:
    from bladefatigue.results.wording import SHOWN_UNITS

    scale, unit = SHOWN_UNITS[spot.group.quantity]
    rows = [
        [
            one.load,
            figure(1e6 * scale * one.unit_response, 5),
            f"{unit} per MN{' m' * ('M' in one.load)}",
            percent(one.range_share),
        ]
        for one in spot.loads
    ]
    title = "Loads in the section frame, with any load factor and stress concentration"
    return _block(title, ["Load", spot.group.quantity.capitalize(), "Unit", "Share of the damaging ranges"], rows)


def _cycles(spot: "Spot", top: int) -> str:
    from bladefatigue.results.wording import SHOWN_UNITS, years

    scale, unit = SHOWN_UNITS[spot.group.quantity]
    rows = [
        [
            one.file,
            *(figure(scale * value, 4) for value in (one.amplitude, one.mean)),
            f"{one.count:.3g}",
            *map(years, (one.allowed, one.damage)),
        ]
        for one in spot.worst_cycles(top)
    ]
    if not rows:
        return "The loads make no cycle here."
    header = ["File", f"Amplitude, {unit}", f"Mean, {unit}", "Count", "N", "Damage"]
    return _block("The most damaging cycles, before safety factors", header, rows)


def _worked(spot: "Spot", top: int) -> str:
    return "\n  ".join(["The first of them, worked through", *spot.worked]) if spot.worked else ""


_PARTS = (_heading, _bins, _files, _loads, _cycles, _worked)
