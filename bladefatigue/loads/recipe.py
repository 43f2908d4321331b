"""From a file's header and a load point to the arithmetic that gives the section's loads."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, warning
from bladefatigue.loads.catalogue import Entry, Family
from bladefatigue.loads.choice import Chosen, choose_named, choose_recognised, entries_at, for_blade, named_blades
from bladefatigue.loads.frames import MIRROR, turn
from bladefatigue.loads.lookup import called, find_channel, invalid_error, is_invalid
from bladefatigue.loads.operating import Scaled, find_operating, scaled
from bladefatigue.loads.point import LoadPoint, NamedChannel, Output
from bladefatigue.loads.recipe_notes import axes_notes, origin_notes, pitch_notes, point_notes
from bladefatigue.loads.source import Channel


@dataclass(frozen=True, eq=False)
class Term:
    """One blade's loads at one output, in the section's axes."""

    columns: tuple[int, ...]  # of the six components; 0, with the factor 0, for one that is taken as zero
    matrix: Floats  # (6, 6): to SI, with the signs and the fixed turn about z
    pitches: tuple[tuple[int, Scaled], ...]  # the x component of a pair that is still coned, and its pitch channel
    family: Family | None  # of the bending moments


@dataclass(frozen=True)
class Recipe:
    blades: tuple[tuple[Term, ...], ...]  # for each blade, a term for each of the point's outputs
    offset: tuple[float, float]  # m: the point that the moments are about, in the section frame
    taken: str
    notes: tuple[Note, ...]  # clauses, to follow the section's name


def _pitch(channels: Sequence[Channel], named: NamedChannel | None, blade: int) -> tuple[Scaled, list[Note]]:
    if named is None:
        if found := find_operating(channels, "pitch", blade):
            return found, []
        raise InputError(
            f"coned channels need the pitch angle of blade {blade}, and the file has no channel known as that "
            f"(BldPitch{blade}, in deg or rad). Name one as `pitch` in the section's `loads`, or give a fixed angle, "
            "as in `pitch: 2 deg`, or use pitched channels."
        )
    fixed = f" For a fixed pitch write `pitch: {named.name} deg`." * named.name.isdigit()
    try:
        column, sign = find_channel(channels, for_blade(named, blade))
    except InputError as error:
        raise InputError(f"{error}{fixed}") from None
    channel = channels[column]
    if is_invalid(channel):
        raise invalid_error(channel)
    if not (found := scaled(channel._replace(unit=named.unit or channel.unit), column, "angle")):
        raise InputError(
            f"the pitch channel {called(channels, column)} has the unit '{channel.unit}'. "
            f"State deg or rad, as in pitch: {{name: {channel.name}, unit: deg}}.{fixed}"
        )
    return Scaled(column, found.factor * sign * named.sign), pitch_notes(channels, column, named)


def _fixed_turn(family: Family, point: LoadPoint, output: Output) -> float:
    """The angle (deg) from the channels' axes to the section's, but for a pitch that changes."""
    if family.frame == "twisted":
        return 0.0 if output.twist is None else point.twist - output.twist
    return point.twist + (point.pitch if family.frame == "coned" and isinstance(point.pitch, float) else 0.0)


def _short_name(channels: Sequence[Channel], column: int) -> str:
    return f"channel {column + 1}" if channels[column].description else channels[column].name


def _term(
    channels: Sequence[Channel], chosen: list[Chosen | None], point: LoadPoint, output: Output, blade: int
) -> tuple[Term, str, list[Note]]:
    """The term, the channels and their turning in words, and the notes."""
    factors = np.array([c.factor * output.sign if c else 0.0 for c in chosen]) * (MIRROR if point.anticlockwise else 1)
    matrix = np.diag(factors)
    pitches, words, notes = [], [], []
    for x in (0, 3):  # the shear forces, then the bending moments
        if not (first := chosen[x] or chosen[x + 1]):
            continue
        angle = _fixed_turn(first.family, point, output)
        matrix[x], matrix[x + 1] = turn(matrix[x], matrix[x + 1], math.radians(angle))
        by = [f"{angle:.5g}°"] if angle else []
        if first.family.frame == "coned" and not isinstance(point.pitch, float):
            pitch, more = _pitch(channels, point.pitch, blade)
            pitches.append((x, pitch))
            by.insert(0, _short_name(channels, pitch.column))
            notes += more
        how = f"turned by {' and '.join(by)}" if by else "not turned"
        words.append(f"{first.family.source}, {first.family.frame}, {how}")
        notes += axes_notes(first.family, point, output)
    if moment := chosen[3] or chosen[4]:
        notes += origin_notes(moment.family, point, output)
    columns = tuple(c.column if c else 0 for c in chosen)
    names = (
        f"{'-' * bool(f < 0)}{_short_name(channels, c)}" if f else "0" for c, f in zip(columns, factors, strict=True)
    )
    term = Term(columns, matrix, tuple(pitches), moment.family if moment else None)
    return term, f"{', '.join(names)} ({'; '.join(dict.fromkeys(words)) or 'along z'})", notes


def _offset(point: LoadPoint, terms: Sequence[Term]) -> tuple[float, float]:
    if point.offset is None and any(term.family and term.family.about_quarter_chord for term in terms):
        return point.quarter_chord or (0.0, 0.0)
    return point.offset or (0.0, 0.0)


def _taken(blades: Sequence[int], lines: list[str], offset: tuple[float, float]) -> str:
    """The channels of all blades in one line. `lines` has those of each."""
    taken = lines[0]
    if len({re.sub("[0-9]+", "", line) for line in lines}) > 1:
        taken = "; ".join(f"blade {blade}: {line}" for blade, line in zip(blades, lines, strict=True))
    elif len(blades) > 1:
        taken += f"; likewise for blade {' and '.join(map(str, blades[1:]))}"
    if any(offset):
        taken += f"; moved to the pitch axis from x = {offset[0]:.4g} m, y = {offset[1]:.4g} m"
    return taken


def make_recipe(channels: Sequence[Channel], entries: Sequence[Entry], point: LoadPoint) -> Recipe:
    """Errors name neither the file nor the section."""
    notes = point_notes(point)
    found: list[list[Entry]] = []
    for output in point.outputs:
        here, more = ([], []) if output.kind == "channels" else entries_at(entries, point, output)
        found.append(here)
        notes += more
    held = [{entry.blade for entry in here if not is_invalid(channels[entry.column])} for here in found]
    if point.outputs[0].kind == "channels":
        held = [set(named_blades(channels, point.outputs[0]))]
    blades = point.blades or sorted(set.intersection(*held)) or [1]
    if point.blades is None and len(blades) == 1:
        notes.append(warning(f"`blades: all` finds blade {blades[0]} only"))
    terms, lines = [], []
    for blade in blades:
        parts = []
        for output, here in zip(point.outputs, found, strict=True):
            if output.kind == "channels":
                chosen, more = choose_named(channels, entries, output, blade)
            else:
                chosen, more = choose_recognised(channels, here, point, output, blade)
            term, words, turning = _term(channels, chosen, point, output, blade)
            parts.append((term, f"{words} at {output.span:g} m" if len(point.outputs) > 1 else words))
            notes += more + turning
        terms.append(tuple(term for term, _ in parts))
        lines.append("between " * (len(parts) > 1) + " and ".join(words for _, words in parts))
    offset = _offset(point, terms[0])
    if any(offset) and "Fz" in point.zero:
        notes.append(warning("`offset` cannot correct the bending moments while Fz is taken as zero"))
    return Recipe(tuple(terms), offset, _taken(blades, lines, offset), tuple(dict.fromkeys(notes)))
