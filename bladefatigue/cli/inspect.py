"""`bladefatigue inspect`: a load file's channels, and the blade loads recognised in it. A model is passed on."""

import argparse
from pathlib import Path
from typing import Any

from bladefatigue.cli.output import say_notes, show, show_json
from bladefatigue.common.layout import figure, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a load file (FAST, HAWC2, FLEX, Bladed, CSV), or a model (.fst, .htc, ElastoDyn, BeamDyn)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def _channel_table(channels: list[dict[str, Any]]) -> str:
    extra = [key for key in ("missing", "description") if any(channel[key] for channel in channels)]
    rows = [
        [
            *(str(number), channel["name"], channel["unit"]),
            *(figure(channel[key], 4) for key in ("mean", "min", "max")),
            *(str(channel[key]) for key in extra),
        ]
        for number, channel in enumerate(channels, 1)
    ]
    return table(["number", "name", "unit", "mean", "min", "max", *extra], rows)


def _loads_table(items: list[dict[str, Any]]) -> str:
    from bladefatigue.loads.choice import listed

    rows = [
        [
            f"{item['at']} {listed(item['numbers'])}{' m' * (item['at'] == 'position')}",
            listed(item["blades"]),
            " ".join(item["components"]),
            item["source"],
            item["frame"] or "to be stated",
            item["loads"] or "none",
        ]
        for item in items
    ]
    lines = [table(["place", "blades", "components", "source", "frame", "`loads:` in a job"], rows)]
    if not all(item["loads"] for item in items):
        lines.append("none: a life needs both bending moments, Mx and My, in the same axes and with known units.")
    if any("pitch:" in (item["loads"] or "") for item in items):
        lines.append("pitch: no channel is known as that blade's pitch. Put its fixed angle or its channel for 0 deg.")
    if any(item["loads"] and not item["frame"] for item in items):
        lines.append("to be stated: the file does not say how these axes are turned. Check `frame`, and add `twist`.")
    return "\n".join(lines)


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.loads import read_loads
    from bladefatigue.loads.models import is_model
    from bladefatigue.loads.overview import overview

    if is_model(arguments.file):
        from bladefatigue.cli.inspect_model import show_model

        show_model(arguments.file, arguments.json)
        return
    series = read_loads(arguments.file)
    found = overview(series)
    say_notes(series.notes)
    if arguments.json:
        show_json(found)
        return
    channels = found["channels"]
    show(
        f"Format {found['format']}: {len(channels)} channels, "
        f"{found['n_samples']} samples from {found['t_first']:.12g} s to {found['t_last']:.12g} s\n"
    )
    show(_channel_table(channels))
    if found["blade_loads"]:
        show(f"\nBlade loads, with components in bladefatigue's axes\n\n{_loads_table(found['blade_loads'])}")
    else:
        show("\nNo channel is recognised as a blade load. A job can name them one by one: `loads: {channels: ...}`.")
    show()
    for name, number in found["operating"].items():
        channel = f"{channels[number - 1]['name']} (number {number})" if number else "not found"
        show(f"{name.replace('_', ' ').replace('pitch', 'pitch of blade 1').capitalize()}: {channel}")
