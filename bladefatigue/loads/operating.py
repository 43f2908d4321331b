"""The channels that say how the turbine ran: wind, rotor speed, azimuth and pitch."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from bladefatigue.loads.catalogue import FAST_PREFIX
from bladefatigue.loads.lookup import factor_of
from bladefatigue.loads.source import Channel


class Scaled(NamedTuple):
    """A column, and the factor that takes it to SI (rad for an angle)."""

    column: int
    factor: float


# For each quantity: its kind of unit, then names and HAWC2 descriptions, the best first.
_QUANTITIES = {
    "wind": (
        "speed",
        "windhubvelx|wind1velx|windvxi|uwind|horwindv|rtvavgxh|wind[ _]?speed|wind|wsp|hub wind speed magnitude"
        "|nominal wind speed at hub position",
        r"free wind speed vy, gl\. coo, of gl\. pos\s+-?0\.0+,.*|free wind speed (?:vy|abs_vhor), gl\. coo.*",
    ),
    "rotor speed": (
        "angular speed",
        "rotspeed|lsstipvxa|lsstipvxs|lsstipv|rotor[ _]?speed",
        "rotor speed.*|shaft_rot angle speed.*",
    ),
    "azimuth": (
        "angle",
        "azimuth|lsstippxa|lsstippxs|lsstipp|rotor azimuth angle",
        r"shaft_rot angle(?! speed).*|azimuth of blade\s+1\b.*",
    ),
    "pitch": (
        "angle",
        "bldpitch#|blpitch#|ptchpmzc#|ptchpmzb#|pitch[ _]?#|blade # pitch angle",
        "pitch_?# angle(?! speed).*",
    ),
}


def scaled(channel: Channel, column: int, kind: str) -> Scaled | None:
    """None if the channel's unit is not of this kind."""
    factor = factor_of(channel.unit, kind)
    return None if factor is None else Scaled(column, math.radians(factor) if kind == "angle" else factor)


def find_operating(channels: Sequence[Channel], quantity: str, blade: int = 1) -> Scaled | None:
    """The best channel for "wind", "rotor speed", "azimuth" or a blade's "pitch"."""
    kind, names, descriptions = (text.replace("#", str(blade)) for text in _QUANTITIES[quantity])
    usable = [found for column, channel in enumerate(channels) if (found := scaled(channel, column, kind))]
    for name in names.split("|"):
        for column, factor in usable:
            if found := re.fullmatch(FAST_PREFIX + name, channels[column].name, re.I):
                return Scaled(column, -factor if found["minus"] else factor)
    for description in re.split(r"(?<=\*)\|", descriptions):
        for candidate in usable:
            if re.fullmatch(description, channels[candidate.column].description, re.I):
                return candidate
    return None
