"""Notes grouped by kind, so that a finding at many stations or in many files takes a few lines."""

import re
from collections.abc import Iterable, Sequence

from bladefatigue.common.errors import Note

SHOWN_IN_FULL = 2  # findings of one kind
ALWAYS_IN_FULL = ("safety factors", "time")  # topics whose notes each say something else

_WHOSE = re.compile(r"^(Sections?|All sections|Loads of)\b[^:]*: ")
_DETAIL = re.compile(r"'[^']*'|[-+]?\d+(\.\d+)?(e[-+]?\d+)?")


def grouped(notes: Iterable[Note]) -> list[list[Note]]:
    """Notes are alike if they share a topic or, without one, differ only in sections, figures and quoted names."""
    groups: dict[tuple[str, str], list[Note]] = {}
    for note in dict.fromkeys(notes):
        likeness = note.topic or _DETAIL.sub("#", _WHOSE.sub("", note.text))
        groups.setdefault((note.kind, likeness), []).append(note)
    return list(groups.values())


def abridged(texts: Sequence[str]) -> list[str]:
    """The first few texts, and a line that counts the rest."""
    if len(texts) <= SHOWN_IN_FULL + 1:
        return list(texts)
    return [*texts[:SHOWN_IN_FULL], f"And {len(texts) - SHOWN_IN_FULL} more like these, which --json lists."]


def abridged_notes(alike: Sequence[Note]) -> list[str]:
    """The texts of one group, abridged unless each of them must be seen."""
    texts = [note.text for note in alike]
    return texts if alike[0].topic in ALWAYS_IN_FULL else abridged(texts)
