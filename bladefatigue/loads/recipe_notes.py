"""What is assumed or doubtful in taking a section's loads from given channels. Each note follows the section's name."""

import re
from collections.abc import Sequence

from bladefatigue.common.errors import Note, assumption, doubt, warning
from bladefatigue.loads.catalogue import Family
from bladefatigue.loads.lookup import called
from bladefatigue.loads.point import BENDING, LoadPoint, NamedChannel, Output
from bladefatigue.loads.source import Channel

LARGE_TURN = 5.0  # deg between a section and twisted axes; structural and chord twist differ by less as a rule
SAME_SPAN = 0.02  # of the span, and at least this many metres


def point_notes(point: LoadPoint) -> list[Note]:
    """On what the job says, whatever the file holds."""
    notes = []
    first = point.outputs[0]
    if bending := [name for name in point.zero if name in BENDING]:
        text = f"`zero` leaves out {' and '.join(bending)}, and bending does nearly all of a blade's fatigue damage"
        notes.append(doubt("zeroed_bending", f"{text}. Give both moments their channels: `accept` cannot answer this"))
    if point.zero:
        notes.append(assumption(f"{', '.join(point.zero)} {'are' if len(point.zero) > 1 else 'is'} taken as zero"))
    if point.is_cubic:
        text = "they are interpolated between two outputs, the moments by a cubic whose slopes are the shear forces"
        notes.append(assumption(text))
    elif len(point.outputs) > 1:
        text = "they are interpolated linearly between two outputs, which overstates the moments. With Fx and Fy"
        notes.append(assumption(f"{text} they would follow a cubic"))
    elif first.span is not None and abs(first.span - point.span) > SAME_SPAN * max(point.span, 1):
        text = f"the span is {point.span:g} m, but the loads are those at {first.span:g} m"
        lower = doubt("load_channels", f"{text}, which are lower. Leave the choice of the output to the span")
        notes.append(lower if first.span > point.span else warning(text))
    if point.anticlockwise:
        text = "the rotor turns anticlockwise, so the file's y axis is taken to point to the leading edge"
        notes.append(assumption(f"{text}, and Fy, Mx and Mz change sign"))
    return notes


def _twist_notes(family: Family, point: LoadPoint, output: Output) -> list[Note]:
    if family.frame != "twisted":
        untwisted = point.twist == 0 and point.span > 0
        return [assumption("no `twist` is given, so the chord is taken to lie along the root's y axis")] * untwisted
    if output.twist is None:
        text = "the channels' axes are twisted by an angle that is not given. They are taken to be the section's axes"
        return [assumption(f"{text}, so no twist is applied")]
    angle = point.twist - output.twist
    if abs(angle) <= (LARGE_TURN if point.twist else 0.5):
        return []
    text = (
        f"the axes of {output} are twisted by {output.twist:g}° and the section by {point.twist:g}°, so the "
        f"loads are turned by {angle:.4g}°. Check the section's `twist`, which is positive towards feather"
    )
    wrong_sign = abs(point.twist + output.twist) < abs(angle) / 4
    return [doubt("load_channels", text) if wrong_sign else warning(text, "twist of the loads")]


def axes_notes(family: Family, point: LoadPoint, output: Output) -> list[Note]:
    """On the axes of one output's forces or moments."""
    texts = []
    if family.root_fixed and output.kind != "root" and point.span > 0:
        texts.append("the channels' axes are fixed at the root, so local deflection is left out")
    if family.source.startswith("HAWC2") and family.frame == "coned" and point.pitch is None:
        texts.append("the pitch bearing's angle is taken to be positive towards feather")
    if family.turns_either_way and point.anticlockwise is None:
        texts.append("the rotor is taken to turn clockwise, seen from upwind. If not, give `rotation: anticlockwise`")
    return [*_twist_notes(family, point, output), *map(assumption, texts)]


def origin_notes(family: Family, point: LoadPoint, output: Output) -> list[Note]:
    """On the point that one output's moments are about, where neither the job nor a model gives it."""
    if point.offset is not None:
        return []
    if family.about_quarter_chord:
        text = "Bladed's aerodynamic axes have their origin at the quarter chord"
        if point.quarter_chord is None:
            return [doubt("load_channels", f"{text}, which a mesh file does not give. Give it as `offset`")]
        return [assumption(f"{text}, so the moments are moved from there")]
    own_axis = family.source not in ("ElastoDyn", "named") and output.kind != "root"
    return [assumption("no `offset` is given, so the model's beam axis is taken to be the pitch axis")] * own_axis


def pitch_notes(channels: Sequence[Channel], column: int, named: NamedChannel) -> list[Note]:
    """A bare number is a channel's, but may have been meant as a fixed angle."""
    channel = channels[column]
    if not named.name.isdigit() or re.search("pi?tch", f"{channel.name} {channel.description}", re.I):
        return []
    text = (
        f"`pitch: {named.name}` takes channel {named.name}, {called(channels, column)}, which is no pitch channel by "
        f"its name. For a fixed pitch write `pitch: {named.name} deg`; for that channel, give its name"
    )
    return [doubt("load_channels", text)]
