"""Bad input, and the remarks that travel with a result."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Literal, TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Bad input. Each of its `problems` names the file, the place and the cure."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class Problems:
    """Gathers the errors of independent steps, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    @contextmanager
    def gather(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.found.extend(error.problems)

    def sift(self, outcomes: Iterable[T | InputError]) -> list[T]:
        """The outcomes that are no errors. The errors are gathered."""
        outcomes = list(outcomes)
        self.found += [problem for one in outcomes if isinstance(one, InputError) for problem in one.problems]
        return [one for one in outcomes if not isinstance(one, InputError)]

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*dict.fromkeys(self.found))


@dataclass(frozen=True)
class Note:
    """A finding that travels with a result.

    A doubt could make the true life much shorter than the one computed, and keeps the verdict from a pass. A warning
    says that the input may be wrong in a way that cannot do that. An assumption says what was taken.
    """

    kind: Literal["doubt", "warning", "assumption"]
    text: str
    topic: str = ""  # notes with one topic are shown together; a doubt's topic is its kind, a key of DOUBTS

    @property
    def is_warning(self) -> bool:
        """True for doubts too."""
        return self.kind != "assumption"

    def reworded(self, text: str) -> "Note":
        return replace(self, text=text)


def doubt(kind: str, text: str) -> Note:
    """`kind` is a key of `doubts.DOUBTS`. The text names the cause, its size where that can be told, and the cure."""
    return Note("doubt", text, kind)


def warning(text: str, topic: str = "") -> Note:
    return Note("warning", text, topic)


def assumption(text: str, topic: str = "") -> Note:
    return Note("assumption", text, topic)


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them when none is near."""
    by_lower = {choice.lower(): choice for choice in choices}
    if near := get_close_matches(word.lower(), by_lower, n=1, cutoff=0.5):
        return f"Did you mean '{by_lower[near[0]]}'?"
    names = list(by_lower.values())
    if not names:
        return "There are none to choose from."
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."
