"""From a file's header and a load point to the arithmetic that gives the section's loads."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption, warning
from bladefatigue.loads.catalogue import Entry, Family
from bladefatigue.loads.choice import Chosen, choose_named, choose_recognised, entries_at, for_blade, named_blades
from bladefatigue.loads.frames import turn
from bladefatigue.loads.lookup import called, find_channel, invalid_error, is_invalid
from bladefatigue.loads.operating import Scaled, find_operating, scaled
from bladefatigue.loads.point import LoadPoint, Output
from bladefatigue.loads.source import Channel

LARGE_TURN = 5.0  # deg between a section and twisted axes; structural and chord twist differ by less as a rule


@dataclass(frozen=True, eq=False)
class Term:
    """One output's share of one blade's loads."""

    columns: tuple[int, ...]  # of the six components; 0, with the factor 0, for one that is taken as zero
    matrix: Floats  # (6, 6): to SI, with the signs, the fixed turn about z and the weight of an interpolation
    pitches: tuple[tuple[int, Scaled], ...]  # the x component of a pair that is still coned, and its pitch channel


@dataclass(frozen=True)
class Recipe:
    blades: tuple[tuple[Term, ...], ...]  # a blade's loads are the sum of its terms
    offset: tuple[float, float]
    taken: str
    notes: tuple[Note, ...]  # clauses, to follow the section's name


def _pitch(channels: Sequence[Channel], point: LoadPoint, blade: int) -> Scaled:
    if point.pitch is None:
        if found := find_operating(channels, "pitch", blade):
            return found
        raise InputError(
            f"coned channels need the pitch angle of blade {blade}, and the file has no channel known as that "
            f"(BldPitch{blade}, in deg or rad). Name one as `pitch` in the section's `loads`, or use pitched channels."
        )
    column, sign = find_channel(channels, for_blade(point.pitch, blade))
    channel = channels[column]
    if is_invalid(channel):
        raise invalid_error(channel)
    if not (found := scaled(channel._replace(unit=point.pitch.unit or channel.unit), column, "angle")):
        raise InputError(
            f"the pitch channel {called(channels, column)} has the unit '{channel.unit}'. "
            f"State deg or rad, as in pitch: {{name: {channel.name}, unit: deg}}."
        )
    return Scaled(column, found.factor * sign * point.pitch.sign)


def _turn(chosen: Chosen, point: LoadPoint, output: Output) -> tuple[float, list[Note]]:
    """The fixed angle (deg) from the channel's axes to the section's: the twist that is not in the loads yet."""
    if chosen.family.frame != "twisted":
        notes = []
        if point.twist == 0 and point.span > 0:
            notes.append(assumption("no `twist` is given, so the chord is taken to lie along the root's y axis"))
        if chosen.family.root_fixed and output.kind != "root" and point.span > 0:
            notes.append(assumption("the channels' axes are fixed at the root, so local deflection is left out"))
        return point.twist, notes
    if output.twist is None:
        text = "the channels' axes are twisted by an angle that is not given. They are taken to be the section's axes"
        return 0.0, [assumption(f"{text}, so no twist is applied")]
    angle = point.twist - output.twist
    if abs(angle) > (LARGE_TURN if point.twist else 0.5):
        return angle, [
            warning(
                f"the axes of {output} are twisted by {output.twist:g}° and the section by {point.twist:g}°, so the "
                f"loads are turned by {angle:.4g}°. Check the section's `twist`, which is positive towards feather"
            )
        ]
    return angle, []


def _source_notes(family: Family, point: LoadPoint, output: Output) -> list[Note]:
    notes = []
    if family.source not in ("ElastoDyn", "named") and output.kind != "root" and not any(point.offset):
        notes.append("no `offset` is given, so the model's beam axis is taken to be the pitch axis")
    if family.source.startswith("HAWC2") and family.frame == "coned" and point.pitch is None:
        notes.append("the pitch bearing's angle is taken to be positive towards feather")
    return [assumption(note) for note in notes]


def _short_name(channels: Sequence[Channel], column: int) -> str:
    return f"channel {column + 1}" if channels[column].description else channels[column].name


def _term(
    channels: Sequence[Channel], chosen: list[Chosen | None], point: LoadPoint, output: Output, blade: int
) -> tuple[Term, str, list[Note]]:
    matrix = np.diag([c.factor * output.weight if c else 0.0 for c in chosen])
    pitches, words, notes = [], [], []
    for x in (0, 3):
        if first := chosen[x] or chosen[x + 1]:
            angle, more = _turn(first, point, output)
            pitch = _pitch(channels, point, blade) if first.family.frame == "coned" else None
            by = [_short_name(channels, pitch.column)] if pitch else []
            by += [f"{angle:.5g}°"] if angle else []
            matrix[x], matrix[x + 1] = turn(matrix[x], matrix[x + 1], math.radians(angle))
            pitches += [(x, pitch)] if pitch else []
            how = f"turned by {' and '.join(by)}" if by else "not turned"
            words.append(f"{first.family.source}, {first.family.frame}, {how}")
            notes += [*more, *_source_notes(first.family, point, output)]
    names = ", ".join(f"{'-' * (c.factor < 0)}{_short_name(channels, c.column)}" if c else "0" for c in chosen)
    columns = tuple(c.column if c else 0 for c in chosen)
    return Term(columns, matrix, tuple(pitches)), f"{names} ({'; '.join(dict.fromkeys(words)) or 'along z'})", notes


def _point_notes(point: LoadPoint) -> list[Note]:
    notes = []
    first = point.outputs[0]
    if point.zero:
        notes.append(assumption(f"{', '.join(point.zero)} {'are' if len(point.zero) > 1 else 'is'} taken as zero"))
    if len(point.outputs) > 1:
        ends = " and ".join(f"{output} at {output.span:g} m" for output in point.outputs)
        notes.append(assumption(f"the loads at {point.span:g} m are interpolated linearly between {ends}"))
    elif first.span is not None and abs(first.span - point.span) > max(0.02 * point.span, 0.02):
        notes.append(warning(f"the span is {point.span:g} m, but the loads are those at {first.span:g} m"))
    if any(point.offset) and "Fz" in point.zero:
        notes.append(warning("`offset` cannot correct the bending moments while Fz is taken as zero"))
    return notes


def make_recipe(channels: Sequence[Channel], entries: Sequence[Entry], point: LoadPoint) -> Recipe:
    """Errors name neither the file nor the section."""
    notes = _point_notes(point)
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
            parts.append((term, f"{output.weight:.3f} of {words}" if len(point.outputs) > 1 else words))
            notes += more + turning
        terms.append(tuple(term for term, _ in parts))
        lines.append(" + ".join(words for _, words in parts))
    taken = lines[0]
    if len({re.sub("[0-9]+", "", line) for line in lines}) > 1:
        taken = "; ".join(f"blade {blade}: {line}" for blade, line in zip(blades, lines, strict=True))
    elif len(blades) > 1:
        taken += f"; likewise for blade {' and '.join(map(str, blades[1:]))}"
    if any(point.offset):
        taken += f"; moved to the pitch axis from x = {point.offset[0]:g} m, y = {point.offset[1]:g} m"
    return Recipe(tuple(terms), point.offset, taken, tuple(dict.fromkeys(notes)))
