"""`check`: everything short of counting."""

import argparse
import math
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import show, show_json
from bladefatigue.cli.progress import showing_progress
from bladefatigue.cli.verdict import (
    add_job,
    add_strict,
    doubt_data,
    doubt_text,
    exit_status,
    job_document,
    say_unanswered,
)
from bladefatigue.common.findings import abridged_notes, grouped
from bladefatigue.common.layout import figure, table
from bladefatigue.common.units import YEAR

if TYPE_CHECKING:
    from bladefatigue.analysis.check import JobCheck
    from bladefatigue.results.verdict import Doubt

_CRITERIA = ["Material", "Mode", "In", "Diagram", "Damage rule", "Factor on mean", "On amplitude"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_job(parser)
    add_strict(parser, "no doubt is open")
    parser.add_argument("--json", action="store_true", help="print JSON")


def execute(arguments: argparse.Namespace) -> int:
    from bladefatigue.api.running import check
    from bladefatigue.results.verdict import doubts_in, unanswered, verdict_from

    with showing_progress() as progress:
        checked = check(job_document(arguments), progress)
    doubts = doubts_in(checked.notes, checked.job.settings.accept)
    warnings = unanswered(checked.notes, checked.job.settings.accept)
    data = _data(checked) | {"warnings": [note.text for note in warnings], "doubts": doubt_data(doubts)}
    if arguments.json:
        show_json(data)
    else:
        show(_text(checked, data, doubts))
    say_unanswered(warnings, doubts_shown=not arguments.json)
    return exit_status(arguments, verdict_from(True, doubts))


def _data(checked: "JobCheck") -> dict[str, Any]:
    from bladefatigue.lifetime import bin_shares

    load_set = checked.job.load_set
    return {
        "name": checked.job.name,
        "sections": {
            name: {
                "span": structure.span,
                "elements": len(structure.mesh.elements),
                "points": len(set(structure.points.place.tolist())),
                "loads": list(dict.fromkeys(found.taken[name] for found in checked.findings)),
            }
            for name, structure in checked.structures.items()
        },
        "bins": [
            {"case": one.case, "low": one.low, "high": one.high, "yaw": one.yaw, "share": share, "files": one.files}
            for one, share in zip(load_set.bins, bin_shares(load_set.bins, load_set.service), strict=True)
        ],
        "files": [
            {
                "path": source.name,
                "case": source.case,
                "wind": source.wind,
                "duration": found.duration,
                "weight": weight,
            }
            for source, found, weight in zip(load_set.sources, checked.findings, checked.weights, strict=True)
        ],
        "assumptions": [note.text for note in checked.notes if note.kind == "assumption"],
    }


def _bin_row(one: dict[str, Any], files: list[dict[str, Any]]) -> list[str]:
    members = [files[number] for number in one["files"]]
    wind = ("by hours" if one["share"] else "event") if math.isnan(one["low"]) else f"{one['low']:g} to {one['high']:g}"
    return [
        one["case"],
        wind + ("" if math.isnan(one["yaw"]) else f", yaw {one['yaw']:g}°"),
        str(len(members)),
        f"{sum(member['duration'] for member in members):.5g}",
        figure(100 * one["share"]) if one["share"] else "-",
        figure(members[0]["weight"], 4),
    ]


def _text(checked: "JobCheck", data: dict[str, Any], doubts: list["Doubt"]) -> str:
    service, materials = checked.job.load_set.service, checked.job.materials
    sections = [
        [name, f"{one['span']:g}", str(one["elements"]), str(one["points"]), " | ".join(one["loads"])]
        for name, one in data["sections"].items()
    ]
    criteria = [
        [
            name,
            check.mode,
            check.quantity,
            *(str(material.settings[f"{check.mode}.{key}"]) for key in ("diagram", "damage_rule")),
            f"{check.criterion.factors.mean:.6g}",
            f"{check.criterion.factors.amplitude:.6g}",
        ]
        for name, material in materials.items()
        for check in material.checks
    ]
    bins = [_bin_row(one, data["files"]) for one in data["bins"]]
    counts = {
        "open doubt": sum(doubt.accepted is None for doubt in doubts),
        "warning": sum(note.kind == "warning" for note in checked.notes),
    }
    findings = " and ".join(f"{count} {what}{'s' * (count > 1)}" for what, count in counts.items() if count)
    assumptions = grouped(note for note in checked.notes if note.kind == "assumption")
    return "\n".join(
        [
            f"\n{data['name']}\n",
            table(["Section", "Span, m", "Elements", "Points", "Loads"], sections) + "\n",
            table(_CRITERIA, criteria) + "\n",
            *(f"Source of {name}: {one.source or 'none given'}" for name, one in materials.items() if one.checks),
            "",
            f"{service.design_life / YEAR:.4g} years in {service.climate}\n",
            table(["Load case", "Wind, m/s", "Files", "Simulated, s", "Share of life, %", "Weight of a file"], bins),
            "\nAssumptions",
            *(f"- {text}" for alike in assumptions for text in abridged_notes(alike)),
            *doubt_text(doubts),
            f"\nThe job can run{f', with {findings}' if findings else ''}.",
        ]
    )
