"""Which channels give one output's six loads: recognised ones, or those that the job names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from bladefatigue.common.errors import InputError, Note, assumption, doubt, warning
from bladefatigue.loads.catalogue import UNKNOWN_SIGN, Entry, Family, body_pattern
from bladefatigue.loads.lookup import called, factor_of, find_channel, invalid_error, is_invalid, matches
from bladefatigue.loads.operating import find_operating
from bladefatigue.loads.point import BENDING, COMPONENTS, LoadPoint, NamedChannel, Output
from bladefatigue.loads.source import Channel

POSITION_TOLERANCE = 0.0101  # m; HAWC2 prints positions to 0.01 m
_GROUPS = ((0, 1), (2,), (3, 4), (5,))  # components that must share their axes


@dataclass(frozen=True)
class Chosen:
    """The channel of one component."""

    column: int
    factor: float  # to SI, with the sign
    family: Family


Choice = tuple[list[Chosen | None], list[Note]]  # None: taken as zero


def load_factor(channels: Sequence[Channel], column: int, component: int, stated: str | None = None) -> float:
    channel, kind = channels[column], "force" if component < 3 else "moment"
    if is_invalid(channel):
        raise invalid_error(channel)
    if (factor := factor_of(stated or channel.unit, kind)) is None:
        found = f"has the unit '{channel.unit}', which is not a known unit of {kind}" if channel.unit else "has no unit"
        example = f"{COMPONENTS[component]}: {{name: {channel.name}, unit: {'kN' if component < 3 else 'kNm'}}}"
        raise InputError(
            f"the channel {called(channels, column)} {found}. State its unit under `channels` in the section's "
            f"`loads`, as in {example}."
        )
    return factor


def listed(numbers: Iterable[float]) -> str:
    words = [f"{number:g}" for number in sorted(set(numbers))]
    return ", ".join(words if len(words) < 12 else [*words[:3], "...", words[-1]])


def places(entries: Sequence[Entry]) -> str:
    """The places that hold blade loads, in words."""
    parts = ["the root"] if any(entry.kind == "root" for entry in entries) else []
    for kind in ("gauge", "node", "position"):
        if numbers := {entry.number for entry in entries if entry.kind == kind}:
            parts.append(f"{kind}{'s' * (len(numbers) > 1)} {listed(numbers)}{' m' * (kind == 'position')}")
    return "; ".join(parts)


def is_at(entry: Entry, output: Output) -> bool:
    """Whether a channel lies at the output, whichever module wrote it."""
    return entry.kind == output.kind and abs(entry.number - output.number) <= POSITION_TOLERANCE


def entries_at(entries: Sequence[Entry], point: LoadPoint, output: Output) -> tuple[list[Entry], list[Note]]:
    """The recognised channels of every blade at one output."""
    body = body_pattern(point.body)[0] if point.body else ""
    own = [entry for entry in entries if entry.body == body]
    here = [entry for entry in own if is_at(entry, output)]
    if here and output.source and not any(entry.family.source.startswith(output.source) for entry in here):
        raise InputError(
            f"the span of {output} comes from the {output.source} input file, but its channels are "
            f"{here[0].family.source}'s, which has nodes of its own. Give that model under `load_outputs`."
        )
    if here := [entry for entry in here if entry.family.source.startswith(output.source or "")]:
        nearest = min(here, key=lambda entry: abs(entry.number - output.number)).number
        return [entry for entry in here if entry.number == nearest], []
    if output.kind == "root" and (labelled := [e for e in own if e.kind == "node" and "root" in e.label.lower()]):
        node = min(entry.number for entry in labelled)
        return [entry for entry in own if entry.kind == "node" and entry.number == node], [
            doubt(
                "load_channels",
                f"the root is node 1, which the file lacks. Node {node:g} is taken, since its label says 'root', but "
                f"it lies further out, where loads are lower. Write `loads: {{node: {node:g}}}` to confirm it",
            )
        ]
    if own:
        cure = f"It has them at {places(own)}. Choose one of those"
    elif bodies := sorted({entry.body.replace("#", str(entry.blade)) or f"blade{entry.blade}" for entry in entries}):
        cure = f"It has loads of the bodies {', '.join(bodies[:12])}. Give the first blade's as `body`"
    else:
        cure = "No channel is recognised as a blade load, and `bladefatigue inspect` lists them. Name them one by one"
    raise InputError(f"the file has no blade loads at {output}. {cure} in the section's `loads`.")


def _needs_stating(family: Family, output: Output) -> bool:
    """Whether the job must state the channels' frame. A model gives the twist of its own local axes."""
    return bool(family.unknown) and not (output.source and family.frame == "twisted")


def _rank(family: Family, point: LoadPoint, output: Output) -> tuple[bool, ...]:
    """Lower is better. Twisted axes need no assumption if their twist is given, and suit a section that has none."""
    twisted_suits = output.kind != "root" and (output.twist is not None or point.twist == 0)
    return (
        output.frame not in (None, family.frame),
        _needs_stating(family, output),
        family.root_fixed and output.kind != "root",
        family.frame != "twisted" if twisted_suits else family.frame == "twisted",
        family.frame == "coned",
        bool(family.caveat),
        family.root_fixed,
    )


def _allowed(family: Family, output: Output, axial: bool) -> bool:
    """A turn about z leaves Fz and Mz as they are, so these may come from any frame."""
    if _needs_stating(family, output):
        return output.frame is not None and family.frame in (None, output.frame)
    return axial or output.frame in (None, family.frame)


def _lacking(missing: list[int], families: list[Family], point: LoadPoint, output: Output, blade: int) -> InputError:
    names = [COMPONENTS[component] for component in missing]
    expected = [families[0].pattern.format(load=n[0], axis=n[1], blade=blade, number=int(output.number)) for n in names]
    sought = f" (no channel {', '.join(expected)})" if families[0].pattern else ""
    zero = ", ".join(name for name in COMPONENTS if name in names or name in point.zero)
    cure = f", or write `zero: [{zero}]` in the section's `loads` to leave them out."
    if set(names) & set(BENDING):
        cure = ": no life can be told without both bending moments."
    return InputError(
        f"blade {blade} lacks {', '.join(names)} at {output}{sought}. Add them to the simulation's output{cure}"
    )


def _frame_error(families: list[Family], output: Output, blade: int) -> InputError:
    if not families:
        return InputError(f"the file has no loads of blade {blade} at {output}. Set `blades` to one that it has.")
    if output.frame is None:
        family = families[0]
        other = "" if family.frame else ", or `frame: pitched`"
        return InputError(
            f"the frame of the channels at {output} ({family.source}) must be stated: {family.unknown}. In the "
            f"section's `loads` write `frame: twisted`, with their `twist`{other}."
        )
    held = " and ".join(sorted({family.frame for family in families if family.frame}))
    return InputError(
        f"the job asks for `frame: {output.frame}`, but the channels of blade {blade} at {output} are {held}. "
        "Change or remove `frame`."
    )


def choose_recognised(
    channels: Sequence[Channel], here: Sequence[Entry], point: LoadPoint, output: Output, blade: int
) -> Choice:
    """The best complete channels of each group, from those at the output."""
    held: dict[Family, dict[int, Entry]] = {}
    for entry in sorted((e for e in here if e.blade == blade), key=lambda e: is_invalid(channels[e.column])):
        held.setdefault(entry.family, {}).setdefault(entry.component, entry)
    ranked = sorted(held, key=lambda family: _rank(family, point, output))
    framed = [family for family in ranked if _allowed(family, output, axial=False)]
    if not framed:
        raise _frame_error(ranked, output, blade)
    chosen: list[Chosen | None] = [None] * 6
    missing, used = [], []
    for group in _GROUPS:
        needed = [component for component in group if COMPONENTS[component] not in point.zero]
        options = [family for family in ranked if _allowed(family, output, axial=len(group) == 1)]
        options += [family for family in ranked if not _needs_stating(family, output)]  # if that frame lacks the group

        def faults(family: Family, needed: list[int] = needed) -> tuple[int, int]:
            found = [held[family][component] for component in needed if component in held[family]]
            return len(needed) - len(found), sum(is_invalid(channels[entry.column]) for entry in found)

        family = min(options, key=faults)
        for component in needed:
            if found := held[family].get(component):
                factor = found.sign * load_factor(channels, found.column, component)
                chosen[component] = Chosen(found.column, factor, replace(family, frame=family.frame or output.frame))
                used.append(family)
            else:
                missing.append(component)
    if unstated := [f for f in ranked if _needs_stating(f, output) and not output.frame and set(missing) & {*held[f]}]:
        raise _frame_error(unstated, output, blade)
    if missing:
        raise _lacking(missing, sorted(framed, key=lambda family: -len(held[family])), point, output, blade)
    caveats = [family.caveat for family in used if family.caveat]
    notes = [assumption(caveat) for caveat in caveats if not (caveat == UNKNOWN_SIGN and output.source)]
    present = {entry.component for f in framed for entry in held[f].values() if not is_invalid(channels[entry.column])}
    if dropped := [name for name in point.zero if COMPONENTS.index(name) in present]:
        notes.append(warning(f"the file holds {', '.join(dropped)}, but `zero` leaves that out"))
    return chosen, notes


def for_blade(named: NamedChannel, blade: int) -> str:
    return named.name.replace("{blade}", str(blade))


def named_blades(channels: Sequence[Channel], output: Output) -> list[int]:
    """The blades for which the file holds a named channel."""
    given = [named for named in output.channels if named and "{blade}" in named.name]
    return [blade for blade in range(1, 10) if any(matches(channels, for_blade(n, blade))[0] for n in given)] or [1]


def choose_named(channels: Sequence[Channel], entries: Sequence[Entry], output: Output, blade: int) -> Choice:
    """The job's word holds, with a note wherever the file says otherwise."""
    chosen: list[Chosen | None] = [None] * 6
    notes = []
    known = {entry.column: entry for entry in entries}
    for component, named in enumerate(output.channels):
        if named is None:
            continue
        column, sign = find_channel(channels, for_blade(named, blade))
        sign *= named.sign
        factor, name = load_factor(channels, column, component, named.unit), called(channels, column)
        chosen[component] = Chosen(column, sign * factor, Family("named", output.frame))
        if factor_of(channels[column].unit, "force" if component < 3 else "moment") not in (None, factor):
            text = f"the job gives {name} in {named.unit}, but the file says {channels[column].unit}"
            notes.append(doubt("load_channels", f"{text}. Remove the `unit`, unless the file is wrong"))
        if entry := known.get(column):
            if (entry.component, entry.sign) != (component, sign):
                usual, used = f"{'-' * (entry.sign < 0)}{COMPONENTS[entry.component]}", COMPONENTS[component]
                text = f"{name} is {usual} in our axes, but is used as {'-' * (sign < 0)}{used}"
                swapped = doubt("load_channels", f"{text}. Check the names under `channels`")
                notes.append(swapped if entry.component != component else warning(text))
            if component not in (2, 5) and entry.family.frame not in (None, output.frame):
                text = f"{name} is in {entry.family.frame} axes, but the job says {output.frame}"
                by_pitch = "coned" in (entry.family.frame, output.frame) and find_operating(channels, "pitch", blade)
                notes.append(doubt("load_channels", f"{text}. Correct `frame`") if by_pitch else warning(text))
    return chosen, notes
