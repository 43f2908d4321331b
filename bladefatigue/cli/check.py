"""`check`: everything short of counting."""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import say_notes, show, show_json
from bladefatigue.cli.progress import showing_progress
from bladefatigue.common.layout import figure, table
from bladefatigue.common.units import YEAR

if TYPE_CHECKING:
    from bladefatigue.analysis.check import Checked


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("job", type=Path, metavar="JOB", help="the job file")
    parser.add_argument("--json", action="store_true", help="print JSON")


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.analysis.check import check_job

    with showing_progress() as progress:
        checked = check_job(arguments.job, progress)
    data = _data(checked)
    if arguments.json:
        show_json(data)
    else:
        show(_text(checked, data))
    say_notes(note for note in checked.notes if note.is_warning)


def _data(checked: "Checked") -> dict[str, Any]:
    from bladefatigue.lifetime import bin_shares

    load_set = checked.plan.load_set
    return {
        "name": checked.plan.name,
        "sections": {
            name: {
                "span": structure.span,
                "elements": len(structure.mesh.elements),
                "points": len(set(structure.points.place.tolist())),
                "loads": list(dict.fromkeys(remark.taken[name] for remark in checked.remarks)),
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
                "duration": remark.duration,
                "weight": weight,
            }
            for source, remark, weight in zip(load_set.sources, checked.remarks, checked.weights, strict=True)
        ],
        "warnings": [note.text for note in checked.notes if note.is_warning],
        "assumptions": [note.text for note in checked.notes if note.kind == "assumption"],
    }


def _bin_row(one: dict[str, Any], files: list[dict[str, Any]]) -> list[str]:
    members = [files[number] for number in one["files"]]
    wind = "event" if math.isnan(one["low"]) else f"{one['low']:g} to {one['high']:g}"
    return [
        one["case"],
        wind + ("" if math.isnan(one["yaw"]) else f", yaw {one['yaw']:g}°"),
        str(len(members)),
        f"{sum(member['duration'] for member in members):.5g}",
        figure(100 * one["share"]) if one["share"] else "-",
        figure(members[0]["weight"], 4),
    ]


def _text(checked: "Checked", data: dict[str, Any]) -> str:
    service, materials = checked.plan.load_set.service, checked.plan.materials
    sections = [
        [name, f"{one['span']:g}", str(one["elements"]), str(one["points"]), " | ".join(one["loads"])]
        for name, one in data["sections"].items()
    ]
    criteria = [
        [
            name,
            check.mode,
            check.quantity,
            f"{check.criterion.factors.mean:.6g}",
            f"{check.criterion.factors.amplitude:.6g}",
        ]
        for name, material in materials.items()
        for check in material.checks
    ]
    bins = [_bin_row(one, data["files"]) for one in data["bins"]]
    warnings = len(data["warnings"])
    return "\n".join(
        [
            f"\n{data['name']}\n",
            table(["Section", "Span, m", "Elements", "Points", "Loads"], sections) + "\n",
            table(["Material", "Mode", "Assessed in", "Factor on mean", "Factor on amplitude"], criteria) + "\n",
            f"{service.design_life / YEAR:.4g} years in {service.climate}\n",
            table(["Load case", "Wind, m/s", "Files", "Simulated, s", "Share of life, %", "Weight of a file"], bins),
            "\nAssumptions",
            *(f"- {text}" for text in data["assumptions"]),
            f"\nThe job can run{f', with {warnings} warning' + 's' * (warnings > 1) if warnings else ''}.",
        ]
    )
