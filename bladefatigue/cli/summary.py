"""`summary`: the life table of stored results."""

import argparse
import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import say, say_notes, show, show_json
from bladefatigue.common.layout import figure, table
from bladefatigue.common.units import YEAR

if TYPE_CHECKING:
    from bladefatigue.results import Results
    from bladefatigue.results.lives import Life
    from bladefatigue.results.records import Section


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="RESULTS.h5", help="a file that `run` wrote")
    parser.add_argument("--json", action="store_true", help="print JSON")


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.results import open_results

    show_summary(open_results(arguments.results), arguments.json)


def show_summary(results: "Results", as_json: bool) -> None:
    notes = results.run.notes
    say_notes(note for note in notes if note.is_warning)
    if as_json:
        show_json(summary_data(results))
        return
    if count := sum(note.kind == "assumption" for note in notes):
        say(f"{count} assumptions are stored with the results; `check` and `report` list them.")
    show(summary_text(results))


def summary_data(results: "Results") -> dict[str, Any]:
    from bladefatigue.results.lives import all_lives, uncovered_share

    return {
        "name": results.run.name,
        "design_life_years": results.run.lifetime.design_life / YEAR,
        "passes": all(life.passes for life in all_lives(results)),
        "uncovered_share": uncovered_share(results),
        "sections": {name: _section_data(results, section) for name, section in results.sections.items()},
        "warnings": [note.text for note in results.run.notes if note.is_warning],
        "assumptions": [note.text for note in results.run.notes if note.kind == "assumption"],
    }


def _section_data(results: "Results", section: "Section") -> dict[str, Any]:
    from bladefatigue.results.lives import governing, mode_lives

    by_material: dict[str, list[Life]] = {}
    for life in mode_lives(results, section):
        by_material.setdefault(life.material, []).append(life)
    return {
        "span": section.structure.span,
        "points": len(set(section.structure.points.place.tolist())),
        **_life_data(governing([governing(lives) for lives in by_material.values()])),
        "materials": {
            material: _life_data(governing(lives)) | {"modes": {life.mode: _life_data(life) for life in lives}}
            for material, lives in by_material.items()
        },
        "not_assessed": [asdict(omission) for omission in section.structure.not_assessed],
        "loads": section.loads,
    }


def _life_data(life: "Life") -> dict[str, Any]:
    data = {name: value for name, value in asdict(life).items() if name not in ("section", "span", "point")}
    hot_spot = {name: data.pop(name) for name in ("x", "y", "material", "layer", "part", "mode")}
    return data | {"hot_spot": hot_spot}


def summary_text(results: "Results") -> str:
    from bladefatigue.results.lives import all_lives, governing, uncovered_share
    from bladefatigue.results.wording import finding, interval, layer_name, omissions, scatter_remark, verdict, years

    lives, lifetime = all_lives(results), results.run.lifetime
    scatter = any(not math.isnan(life.life_low_years) for life in lives)
    header = ["Section", "Material", "Life, years", *["95 % interval"] * scatter, "Damage", "Reserve", "Static"]
    rows = [
        [
            life.section,
            life.material,
            years(life.life_years),
            *[interval(life)] * scatter,
            figure(life.damage),
            years(life.reserve_factor),
            figure(life.static_exposure, 2),
            verdict(life),
            life.mode,
            f"{layer_name(life.layer, life.part)} ({life.x:.3f}, {life.y:.3f})",
        ]
        for life in lives
    ]
    design_life, records = f"{lifetime.design_life / YEAR:.4g} years", len(results.run.files.path)
    return "\n".join(
        [
            f"\n{results.run.name}",
            f"{design_life} in {lifetime.service.climate}; {records} record{'s' * (records > 1)}; "
            f"no file covers {100 * uncovered_share(results):.1f} % of the time\n",
            table([*header, "Result", "Mode", "Hot spot: layer (x, y in m)"], rows),
            "\nReserve: the multiplier on all loads at which damage is 1. "
            "Static: largest factored stress over strength.",
            *filter(None, [scatter_remark(lives), omissions(results)]),
            f"\n{verdict(governing(lives)).upper()}: {finding(lives)}; the design life is {design_life}.",
        ]
    )
