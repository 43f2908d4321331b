"""What a load file holds, and what is understood of it."""

from collections import defaultdict
from typing import Any

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.loads.catalogue import Family, catalogue
from bladefatigue.loads.lookup import factor_of, is_invalid
from bladefatigue.loads.operating import find_operating
from bladefatigue.loads.point import COMPONENTS
from bladefatigue.loads.series import LoadSeries
from bladefatigue.loads.source import Channel
from bladefatigue.loads.suggestion import suggested_loads

_ORDER = ("root", "gauge", "node", "position")


def _channel(channel: Channel, values: Floats) -> dict[str, Any]:
    finite = values[np.isfinite(values)]
    with np.errstate(all="ignore"):
        figures = (finite.mean(), finite.min(), finite.max()) if finite.size else (np.nan,) * 3
    statistics = dict(zip(("mean", "min", "max"), map(float, figures), strict=True))
    return {**channel._asdict(), **statistics, "missing": values.size - finite.size}


def _blade_loads(channels: tuple[Channel, ...]) -> list[dict[str, Any]]:
    """One item for each set of places and blades that hold the same components in the same axes."""
    held: dict[tuple[str, str, Family, float, int], set[int]] = defaultdict(set)
    entries = [entry for entry in catalogue(channels) if not is_invalid(channels[entry.column])]
    for entry in entries:
        held[entry.kind, entry.body, entry.family, entry.number, entry.blade].add(entry.component)
    for kind, body, family, number, blade in list(held):  # Fz and Mz serve every frame of their source
        for other in {key[2] for key in held if key[2].source == family.source} if kind != "gauge" else ():
            held[kind, body, family, number, blade] |= held.get((kind, body, other, number, blade), set()) & {2, 5}
    blades = defaultdict(list)
    for (kind, body, family, number, blade), components in held.items():
        blades[kind, body, family, tuple(sorted(components)), number].append(blade)
    numbers = defaultdict(list)
    for (kind, body, family, found, number), which in blades.items():
        numbers[kind, body, family, found, tuple(sorted(which))].append(number)
    items = [
        {
            "at": kind,
            "numbers": sorted(at) if kind != "root" else [],
            "body": body.replace("#", str(which[0])) or None,
            "blades": which,
            "components": [COMPONENTS[component] for component in found],
            "source": family.source,
            "frame": None if family.unknown else family.frame,
        }
        for (kind, body, family, found, which), at in numbers.items()
    ]
    items = list({str(item): item for item in items}.values())
    usual = [item for item in items if item["body"] is None]
    items = sorted(usual or items, key=lambda item: _ORDER.index(str(item["at"])))
    return [item | {"loads": suggested_loads(channels, entries, item, items)} for item in items]


def overview(series: LoadSeries) -> dict[str, Any]:
    """Plain data about a file that was read whole. Statistics are in the file's units, over its finite values."""
    channels = series.channels
    quantities = {name: find_operating(channels, name) for name in ("wind", "rotor speed", "azimuth", "pitch")}
    seconds = factor_of(channels[0].unit, "time") or 1.0
    return {
        "format": series.format,
        "n_samples": len(series.time),
        "t_first": float(series.values[0, 0]) * seconds,
        "t_last": float(series.values[0, -1]) * seconds,
        "channels": [_channel(channel, values) for channel, values in zip(channels, series.values, strict=True)],
        "blade_loads": _blade_loads(channels),
        "operating": {
            name.replace(" ", "_"): found.column + 1 if found else None for name, found in quantities.items()
        },
    }
