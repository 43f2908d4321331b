"""A channel by what the user calls it, and its unit as a factor."""

import re
import unicodedata
from collections.abc import Sequence

from bladefatigue.common.errors import InputError, suggest
from bladefatigue.common.units import unit_factor
from bladefatigue.loads.source import Channel

_DOTS = str.maketrans(dict.fromkeys(".⋅∙•×_\u00a0¡¤"))  # ¡¤ is the middle dot of the East Asian code pages
_SPELLINGS = {"m/sec": "m/s", "rad/sec": "rad/s", "deg/sec": "deg/s", "degree": "deg", "1/min": "rpm"}


def factor_of(unit: str, kind: str) -> float | None:
    """As `unit_factor`, for the spellings found in load files."""
    return unit_factor(_SPELLINGS.get(unit.lower(), unit).translate(_DOTS), kind)


def is_invalid(channel: Channel) -> bool:
    """OpenFAST fills a channel that it cannot compute with zeros, and says so only in the unit."""
    return channel.unit.upper() == "INVALID"


def invalid_error(channel: Channel) -> InputError:
    return InputError(
        f"the channel {channel.name} is marked INVALID: the simulation did not compute it and wrote zeros. "
        "Declare the gauge or node in the simulation's input, or use channels of the module that models the blade."
    )


def called(channels: Sequence[Channel], column: int) -> str:
    """A channel's name for messages, with its number where names alone do not tell channels apart."""
    channel = channels[column]
    return f"'{channel.name}' (number {column + 1})" if channel.description else channel.name


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def matches(channels: Sequence[Channel], wanted: str) -> tuple[list[int], int]:
    """The columns that answer to a name, a description or a number, and the sign that gives the quantity named.

    FAST negates a channel whose name was asked for with -, _, m or M in front, and keeps that prefix in the header.
    """
    key = _folded(wanted)
    names = [_folded(channel.name) for channel in channels]
    found = (
        [column for column, channel in enumerate(channels) if channel.name == wanted]
        or [column for column, name in enumerate(names) if name == key]
        or [column for column, c in enumerate(channels) if c.description and _folded(c.description) == key]
        or [column for column, c in enumerate(channels) if key in (f"{names[column]} {u}" for u in _bracketed(c))]
    )
    if found:
        return found, 1
    if re.fullmatch(r"[0-9]{1,9}", key):
        return [int(key) - 1] if 1 <= int(key) <= len(channels) else [], 1
    negated = [prefix + key for prefix in ("-_m" if len(key) > 4 else "-")]
    return [column for column, name in enumerate(names) if name in negated], -1


def _bracketed(channel: Channel) -> tuple[str, str]:
    return f"[{_folded(channel.unit)}]", f"({_folded(channel.unit)})"


def find_channel(channels: Sequence[Channel], wanted: str) -> tuple[int, int]:
    """The column and sign of one channel. The error does not name the file."""
    found, sign = matches(channels, wanted)
    if not found:
        names = (channel.name for channel in channels)
        raise InputError(f"there is no channel '{wanted}'. {suggest(wanted, names)} `bladefatigue inspect` lists them.")
    if len(found) > 1 and (channels[found[0]].description or len({channels[column].name for column in found}) > 1):
        listed = "; ".join(
            f"{column + 1}: {channels[column].description or channels[column].name}" for column in found[:4]
        )
        raise InputError(
            f"{len(found)} channels are called '{wanted}' ({listed}{'; ...' if len(found) > 4 else ''}). "
            "Give the number or the whole description of the one you mean."
        )
    return found[0], sign


def twins(channels: Sequence[Channel], column: int) -> list[int]:
    """Later columns that only their position tells from this one. FAST repeats a channel that is asked for twice."""
    channel = channels[column]
    same = [other for other in range(len(channels)) if channels[other].name == channel.name]
    return [] if channel.description or same[0] != column else same[1:]
