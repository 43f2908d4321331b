"""`bladefatigue inspect`: a load file's channels, and the blade loads recognised in it."""

import argparse
from pathlib import Path
from typing import Any

from bladefatigue.cli.output import say_notes, show, show_json
from bladefatigue.common.layout import figure, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a FAST, HAWC2, FLEX or Bladed file, or a CSV table")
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


def _loads_row(item: dict[str, Any], items: list[dict[str, Any]]) -> list[str]:
    from bladefatigue.loads import COMPONENTS
    from bladefatigue.loads.choice import listed

    kind, numbers = item["at"], item["numbers"]
    keys = [f"{kind}: {numbers[0]:g}" if numbers else "at: root"]
    keys += [f"body: {item['body']}"] if item["body"] else []
    keys += [f"blades: {item['blades'][0]}"] if 1 not in item["blades"] else []
    frames = {other["frame"] for other in items if other["at"] == kind and other["numbers"][:1] == numbers[:1]}
    keys += [f"frame: {item['frame'] or '...'}"] if len(frames) > 1 or not item["frame"] else []
    lacking = [name for name in COMPONENTS if name not in item["components"]]
    keys += [f"zero: [{', '.join(lacking)}]"] if lacking else []
    return [
        f"{kind} {listed(numbers)}{' m' * (kind == 'position')}",
        listed(item["blades"]),
        " ".join(item["components"]),
        item["source"],
        item["frame"] or "to be stated",
        "root" if keys == ["at: root"] else f"{{{', '.join(keys)}}}",
    ]


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.loads import read_loads
    from bladefatigue.loads.overview import overview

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
        header = ["place", "blades", "components", "source", "frame", "`loads:` in a job"]
        rows = [_loads_row(item, found["blade_loads"]) for item in found["blade_loads"]]
        show(f"\nBlade loads, with components in bladefatigue's axes\n\n{table(header, rows)}")
    else:
        show("\nNo channel is recognised as a blade load. A job can name them one by one: `loads: {channels: ...}`.")
    show()
    for name, number in found["operating"].items():
        channel = f"{channels[number - 1]['name']} (number {number})" if number else "not found"
        show(f"{name.replace('_', ' ').replace('pitch', 'pitch of blade 1').capitalize()}: {channel}")
