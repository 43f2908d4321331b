"""The channels that say how the turbine ran: wind, rotor speed, azimuth and pitch."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, warning
from bladefatigue.loads.catalogue import FAST_PREFIX
from bladefatigue.loads.lookup import factor_of
from bladefatigue.loads.source import Channel

STRONGEST_WIND = 120.0  # m/s; a value beyond this is a logger's mark for a missing one


class Scaled(NamedTuple):
    """A column, and the factor that takes it to SI (rad for an angle)."""

    column: int
    factor: float


class _Quantity(NamedTuple):
    """Patterns of names and of HAWC2's descriptions, the best first. # stands for the blade's number."""

    kind: str  # of its unit
    names: tuple[str, ...]
    descriptions: tuple[str, ...]


_QUANTITIES = {
    "wind": _Quantity(
        "speed",
        (
            *("WindHubVelX", "Wind1VelX", "WindVxi", "uWind", "HorWindV", "RtVAvgxh"),
            *("Hub wind speed magnitude", "Nominal wind speed at hub position", "wind[ _]?speed", "wind"),
        ),
        (r"Free wind speed Vy, gl\. coo, of gl\. pos\s+-?0\.0+,", r"Free wind speed (Vy|Abs_vhor), gl\. coo"),
    ),
    "rotor speed": _Quantity(
        "angular speed", ("RotSpeed", "LSSTipV(xa|xs)?", "rotor[ _]?speed"), ("Rotor speed", "shaft_rot angle speed")
    ),
    "azimuth": _Quantity(
        "angle",
        ("Azimuth", "LSSTipP(xa|xs)?", "Rotor azimuth angle"),
        ("shaft_rot angle", r"Azimuth of blade\s+1\b"),
    ),
    "pitch": _Quantity(
        "angle", ("Bld?Pitch#", "PtchPMz[bc]#", "pitch[ _]?#", "Blade # pitch angle"), ("pitch_?# angle",)
    ),
}


def scaled(channel: Channel, column: int, kind: str) -> Scaled | None:
    """None if the channel's unit is not of this kind."""
    factor = factor_of(channel.unit, kind)
    return None if factor is None else Scaled(column, math.radians(factor) if kind == "angle" else factor)


def find_operating(channels: Sequence[Channel], quantity: str, blade: int = 1) -> Scaled | None:
    """The best channel for "wind", "rotor speed", "azimuth" or a blade's "pitch"."""
    kind, names, descriptions = _QUANTITIES[quantity]
    usable = [found for column, channel in enumerate(channels) if (found := scaled(channel, column, kind))]
    for name in names:
        for column, factor in usable:
            if match := re.fullmatch(FAST_PREFIX + name.replace("#", str(blade)), channels[column].name, re.I):
                return Scaled(column, -factor if match["minus"] else factor)
    for description in descriptions:
        for candidate in usable:
            channel = channels[candidate.column]
            if re.match(description.replace("#", str(blade)), channel.description or channel.name, re.I):
                return candidate
    return None


def mean_wind(speeds: Floats | None) -> tuple[float | None, list[Note]]:
    """The mean (m/s) without dropouts, which would put a file into the wrong bin. None if there is no sound value."""
    if speeds is None:
        return None, []
    sound = speeds[np.abs(speeds) <= STRONGEST_WIND]
    text = f"The wind channel has values beyond ±{STRONGEST_WIND:g} m/s, which are left out of its mean."
    return float(sound.mean()) if sound.size else None, [warning(text)] * (sound.size < speeds.size)
