"""`summary`: the life table of stored results."""

import argparse
import math
from collections.abc import Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import say, show, show_json
from bladefatigue.cli.verdict import add_strict, doubt_data, doubt_text, exit_status, say_warnings
from bladefatigue.common.layout import figure, table
from bladefatigue.common.units import YEAR

if TYPE_CHECKING:
    from bladefatigue.results import ResultData
    from bladefatigue.results.lives import Life
    from bladefatigue.results.records import Section

MOST_SECTIONS = 4  # with more, the table shows each material's worst


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="RESULTS.h5", help="a file that `run` wrote")
    add_summary_arguments(parser)


def add_summary_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the verdict and every life as JSON")
    parser.add_argument(
        "--full", action="store_true", help=f"list every section, also where there are more than {MOST_SECTIONS}"
    )
    add_strict(parser)


def execute(arguments: argparse.Namespace) -> int:
    from bladefatigue.results import read_results
    from bladefatigue.results.verdict import verdict_of

    results = read_results(arguments.results)
    show_summary(results, arguments)
    return exit_status(arguments, verdict_of(results))


def show_summary(results: "ResultData", arguments: argparse.Namespace) -> None:
    say_warnings(results, doubts_shown=not arguments.json)
    if arguments.json:
        show_json(summary_data(results))
        return
    if count := sum(note.kind == "assumption" for note in results.run.notes):
        say(f"{count} assumptions are stored with the results; `check` and `report` list them.")
    show(summary_text(results, arguments.full))


def summary_data(results: "ResultData") -> dict[str, Any]:
    from bladefatigue.results.lives import uncovered_share
    from bladefatigue.results.verdict import all_points_last, doubts_of, verdict_of, warnings_of

    return {
        "name": results.run.name,
        "design_life_years": results.run.lifetime.design_life / YEAR,
        "passes": all_points_last(results),
        "verdict": verdict_of(results),
        "doubts": doubt_data(doubts_of(results)),
        "examined_for_doubts": results.run.examined,
        "uncovered_share": uncovered_share(results),
        "sections": {name: _section_data(results, section) for name, section in results.sections.items()},
        "warnings": [note.text for note in warnings_of(results)],
        "assumptions": [note.text for note in results.run.notes if note.kind == "assumption"],
    }


def _section_data(results: "ResultData", section: "Section") -> dict[str, Any]:
    from bladefatigue.results.groups import omissions_of
    from bladefatigue.results.lives import governing, mode_lives

    by_material: dict[str, list[Life]] = {}
    for life in mode_lives(results, section):
        by_material.setdefault(life.material, []).append(life)
    return {
        "span": section.structure.span,
        "points": len(set(section.structure.points.place.tolist())),
        **_life_data(governing([governing(lives) for lives in by_material.values()]) if by_material else None),
        "materials": {
            material: _life_data(governing(lives)) | {"modes": {life.mode: _life_data(life) for life in lives}}
            for material, lives in by_material.items()
        },
        "not_assessed": [asdict(omission) for omission in omissions_of(section)],
        "loads": section.loads,
    }


def _life_data(life: "Life | None") -> dict[str, Any]:
    """All null for a section in which nothing could be assessed."""
    from bladefatigue.results.lives import Life

    values = asdict(life) if life else {field.name: None for field in fields(Life)}
    data = {name: value for name, value in values.items() if name not in ("section", "span", "point")}
    hot_spot = {name: data.pop(name) for name in ("x", "y", "material", "layer", "part", "mode")}
    return data | {"hot_spot": hot_spot}


def summary_text(results: "ResultData", full: bool) -> str:
    from bladefatigue.results.lives import all_lives, uncovered_share
    from bladefatigue.results.verdict import doubts_of
    from bladefatigue.results.wording import omissions, scatter_remark, verdict_sentence
    from bladefatigue.review.stretches import along_span

    lives, lifetime, records = all_lives(results), results.run.lifetime, len(results.run.files.path)
    lines = [
        f"\n{results.run.name}",
        *(f"With {change.name} = {change.value}" for change in results.run.changes),
        f"{lifetime.design_life / YEAR:.4g} years in {lifetime.service.climate}; "
        f"{records} record{'s' * (records > 1)}; no file covers {100 * uncovered_share(results):.1f} % of the time\n",
    ]
    if lives and len(results.sections) > MOST_SECTIONS and not full:
        materials = along_span(lives)
        lines.append(f"Each material at the worst of {len(results.sections)} sections; --full lists them all")
        lines.append(_life_table([one.worst for one in materials], [one.failing_text for one in materials]))
    elif lives:
        lines.append(_life_table(lives, []))
    return "\n".join(
        [
            *lines,
            *filter(None, [scatter_remark(lives), omissions(results)]),
            *doubt_text(doubts_of(results)),
            f"\n{verdict_sentence(results, lives)}",
        ]
    )


def _life_table(lives: Sequence["Life"], failing: Sequence[str]) -> str:
    """With its legend. The columns that no life fills are left out."""
    from bladefatigue.results.wording import interval, layer_name, result_word, years

    corners = any(not math.isnan(life.corner_life_years) for life in lives)
    scatter = any(not math.isnan(life.life_low_years) for life in lives)
    columns = {
        "Section": [life.section for life in lives],
        "Material": [life.material for life in lives],
        "Life, years": [years(life.life_years) for life in lives],
        "95 % interval": [interval(life) for life in lives if scatter],
        "At corners": [years(life.corner_life_years) for life in lives if corners],
        "Damage": [figure(life.damage) for life in lives],
        "Reserve": [years(life.reserve_factor) for life in lives],
        "Static": [figure(life.static_exposure, 2) for life in lives],
        "Result": [result_word(life) for life in lives],
        "Mode": [life.mode for life in lives],
        "Hot spot: layer (x, y in m)": [
            f"{layer_name(one.layer, one.part)} ({one.x:.3f}, {one.y:.3f})" for one in lives
        ],
        "Fails at": list(failing) if any(failing) else [],
    }
    filled = {name: cells for name, cells in columns.items() if cells}
    legend = "Reserve: the multiplier on all loads at which damage is 1. Static: largest factored stress over strength."
    if any(failing):
        legend += "\nFails at: the stations that fail. The stretch goes on for some way towards the next that lasts."
    if corners:
        legend += "\nAt corners: the life beside singular corners, a detail that this model cannot predict."
    return f"{table(list(filled), list(zip(*filled.values(), strict=True)))}\n\n{legend}"
