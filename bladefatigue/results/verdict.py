"""The verdict: pass, fail or incomplete, and the doubts that it rests on."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from bladefatigue.common.errors import Note
from bladefatigue.results.data import ResultData
from bladefatigue.results.groups import assessed_groups, lasts
from bladefatigue.results.records import Run

Verdict = Literal["pass", "fail", "incomplete"]


class Doubt(NamedTuple):
    """All findings of one kind that could make the true life much shorter than the one computed."""

    kind: str
    text: str  # one line for each finding
    accepted: str | None  # the job's reason; None while the doubt is open


def accepted_kinds(run: Run) -> dict[str, str]:
    return {one.name: one.value for one in run.accepted}


def doubts_in(notes: Iterable[Note], accepted: Mapping[str, str]) -> list[Doubt]:
    """One for each kind among the notes, the open ones first."""
    texts: dict[str, list[str]] = {}
    for note in notes:
        if note.kind == "doubt":
            texts.setdefault(note.topic, []).append(note.text)
    doubts = [Doubt(kind, "\n".join(lines), accepted.get(kind)) for kind, lines in texts.items()]
    return sorted(doubts, key=lambda doubt: doubt.accepted is not None)


def doubts_of(results: ResultData) -> list[Doubt]:
    return doubts_in(results.run.notes, accepted_kinds(results.run))


def unanswered(notes: Iterable[Note], accepted: Mapping[str, str]) -> list[Note]:
    """The warnings, and the doubts that are open."""
    return [note for note in notes if note.kind == "warning" or (note.kind == "doubt" and note.topic not in accepted)]


def warnings_of(results: ResultData) -> list[Note]:
    return unanswered(results.run.notes, accepted_kinds(results.run))


def all_points_last(results: ResultData) -> bool:
    """Whether every assessed point lasts the design life, whatever the doubts."""
    return all(lasts(one, group) for one in results.sections.values() for group in assessed_groups(one).values())


def verdict_from(passes: bool, doubts: Iterable[Doubt]) -> Verdict:
    if not passes:
        return "fail"
    return "incomplete" if any(doubt.accepted is None for doubt in doubts) else "pass"


def verdict_of(results: ResultData) -> Verdict:
    """Results in which nothing could be assessed are incomplete, even if the job accepts the cause."""
    if not any(map(assessed_groups, results.sections.values())):
        return "incomplete"
    return verdict_from(all_points_last(results), doubts_of(results))
