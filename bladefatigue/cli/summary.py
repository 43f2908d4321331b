"""`summary`: the life table of stored results."""

import argparse
import math
from collections.abc import Sequence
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
    say_notes(note for note in notes if note.kind == "warning")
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
        "warnings": [note.text for note in results.run.notes if note.kind == "warning"],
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


def years(life: float) -> str:
    return "unbounded" if life == math.inf else figure(life)


def verdict(life: "Life") -> str:
    return "STATIC FAILURE" if life.static_failure else "pass" if life.passes else "FAIL"


def summary_text(results: "Results") -> str:
    from bladefatigue.results.lives import all_lives, governing, uncovered_share

    lives, lifetime = all_lives(results), results.run.lifetime
    scatter = any(not math.isnan(life.life_low_years) for life in lives)
    header = ["Section", "Material", "Life, years", *["95 % interval"] * scatter, "Damage", "Reserve", "Static"]
    rows = [
        [
            life.section,
            life.material,
            years(life.life_years),
            *[_interval(life)] * scatter,
            figure(life.damage),
            years(life.reserve_factor),
            figure(life.static_exposure, 2),
            verdict(life),
            life.mode,
            f"{life.layer}{'' if life.part == 'shell' else f' of {life.part}'} ({life.x:.3f}, {life.y:.3f})",
        ]
        for life in lives
    ]
    worst = governing(lives)
    design_life = f"{lifetime.design_life / YEAR:.4g} years"
    finding = (
        "breaks at its largest factored stress" if worst.static_failure else f"lasts {years(worst.life_years)} years"
    )
    ending = f"{worst.material} in section {worst.section} {finding}" if worst.damage else "no cycle does any damage"
    return "\n".join(
        [
            f"\n{results.run.name}",
            f"{design_life} in {lifetime.service.climate}; {len(results.run.files.path)} records; "
            f"no file covers {100 * uncovered_share(results):.1f} % of the time\n",
            table([*header, "Result", "Mode", "Hot spot: layer (x, y in m)"], rows),
            "\nReserve: the multiplier on all loads at which damage is 1. Static: largest factored stress over strength.",
            *_scatter_lines(lives),
            *_omission_lines(results),
            f"\n{verdict(worst).upper()}: {ending}; the design life is {design_life}.",
        ]
    )


def _interval(life: "Life") -> str:
    return (
        "-" if math.isnan(life.life_low_years) else f"{figure(life.life_low_years)} to {figure(life.life_high_years)}"
    )


def _scatter_lines(lives: Sequence["Life"]) -> list[str]:
    shares = [life.scatter_share for life in lives if not math.isnan(life.life_low_years)]
    if not shares:
        return []
    line = "The interval is that of seed scatter alone."
    if min(shares) < 0.995:
        line += f" It is too narrow: bins with one seed do up to {100 * (1 - min(shares)):.0f} % of the damage."
    return [line]


def _omission_lines(results: "Results") -> list[str]:
    structures = [section.structure for section in results.sections.values()]
    assessed = {group.material for structure in structures for group in structure.groups}
    modes: dict[str, dict[str, None]] = {}
    for omission in (omission for structure in structures for omission in structure.not_assessed):
        modes.setdefault(omission.material, {})[omission.mode] = None
    materials: dict[str, list[str]] = {}
    for material, missing in modes.items():
        what = f"{' and '.join(missing)} stress in " if material in assessed else ""
        materials.setdefault(what, []).append(material)
    parts = [f"{what}{', '.join(names)}" for what, names in materials.items()]
    return [f"Not assessed: {'; '.join(parts)}."] if parts else []
