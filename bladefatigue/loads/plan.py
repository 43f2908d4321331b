"""What to read from files that share a header. It is worked out once, since a load set repeats one header."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from bladefatigue.common.errors import InputError, Note
from bladefatigue.common.layout import some
from bladefatigue.loads.catalogue import catalogue
from bladefatigue.loads.lookup import find_channel, invalid_error, is_invalid, twins
from bladefatigue.loads.operating import Scaled, find_operating
from bladefatigue.loads.point import LoadPoint
from bladefatigue.loads.recipe import Recipe, make_recipe
from bladefatigue.loads.source import Channel


@dataclass(frozen=True)
class Plan:
    rows: dict[int, int]  # each column to read, in rising order, and its row among the values read
    needed: tuple[int, ...]  # the columns in which damage stops the run
    load_columns: tuple[int, ...]
    bending_columns: tuple[int, ...]  # those of Mx and My, but for the outer ends of interpolations
    outer_columns: frozenset[int]  # those that serve only as the outer end of an interpolation
    unread: tuple[str, ...]  # the channels that are neither read nor known as blade loads
    twins: tuple[tuple[int, int], ...]  # columns of one name, which must agree
    recipes: dict[str, Recipe]
    extras: dict[str, Scaled]
    operating: dict[str, Scaled]
    notes: tuple[Note, ...]


def sections(names: Iterable[str]) -> str:
    listed = list(dict.fromkeys(names))
    return f"section{'s' * (len(listed) > 1)} {some(listed, 'sections')}"


def by_section(notes: Iterable[tuple[str, Note]]) -> list[Note]:
    """Clauses about single sections as sentences, each once with all the sections that it concerns."""
    names: dict[Note, list[str]] = {}
    for name, note in notes:
        names.setdefault(note, []).append(name)
    return [note.reworded(f"Loads of {sections(listed)}: {note.text}.") for note, listed in names.items()]


@lru_cache(maxsize=64)
def make_plan(channels: tuple[Channel, ...], points: tuple[tuple[str, LoadPoint], ...], extra: tuple[str, ...]) -> Plan:
    """Errors do not name the file."""
    entries = catalogue(channels) if points else []
    recipes, extras = {}, {}
    faults: dict[str, list[str]] = {}
    for name, point in points:
        try:
            recipes[name] = make_recipe(channels, entries, point)
        except InputError as error:
            faults.setdefault(str(error), []).append(name)
    problems = [f"for {sections(names)}, {fault}" for fault, names in faults.items()]
    for name in extra:
        try:
            column, sign = find_channel(channels, name)
            if is_invalid(channels[column]):
                raise invalid_error(channels[column])
            extras[name] = Scaled(column, sign)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    terms = [term for recipe in recipes.values() for blade in recipe.blades for term in blade]
    loads = {column for term in terms for column in term.columns if column}
    pitches = {pitch.column for term in terms for _, pitch in term.pitches}
    needed = sorted(loads | pitches | {found.column for found in extras.values()})
    pairs = tuple((column, twin) for column in needed for twin in twins(channels, column))
    operating = {
        q: found for q in ("wind", "rotor speed", "azimuth", "pitch") if (found := find_operating(channels, q))
    }
    columns = sorted({0, *needed, *(twin for _, twin in pairs), *(found.column for found in operating.values())})
    notes = by_section((name, note) for name, recipe in recipes.items() for note in recipe.notes)
    rows = {column: row for row, column in enumerate(columns)}
    inner = [blade[0] for recipe in recipes.values() for blade in recipe.blades]
    bending = {column for term in inner for column in term.columns[3:5] if column}
    outer = frozenset(loads.difference(*(term.columns for term in inner)))
    known = {*columns, *(entry.column for entry in entries)}
    unread = tuple(channel.name for column, channel in enumerate(channels) if column not in known)
    return Plan(
        rows,
        tuple(needed),
        tuple(sorted(loads)),
        tuple(sorted(bending)),
        outer,
        unread,
        pairs,
        recipes,
        extras,
        operating,
        tuple(notes),
    )
