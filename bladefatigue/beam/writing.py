"""What the writers of the aeroelastic codes' blade files share."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from bladefatigue.common.errors import Note
from bladefatigue.loads.models.fast_input import name_pattern

MARK = "Written by bladefatigue"  # near the top of each file


@dataclass(frozen=True)
class Request:
    """What a layup cannot tell."""

    source: str  # the name of the blade's file
    damping: float | None = None  # the share of critical damping in the first modes
    like: Path | None = None  # the user's present blade file for the same code

    @property
    def title(self) -> str:
        """One line, without the characters that mark a set in HAWC2's file."""
        name = "".join(c if c.isascii() and c.isprintable() and c not in "#$@" else "_" for c in self.source)
        return f"{MARK} from {name}"


@dataclass(frozen=True)
class BladeFile:
    text: str
    notes: tuple[Note, ...]


def row(values: Iterable[float]) -> str:
    """With every digit, so that reading gives the same numbers back."""
    return " ".join(f"{value + 0.0:23.16e}" for value in values)


def rule(title: str) -> str:
    """A line between the parts of an OpenFAST input file."""
    return f"{'-' * 22} {title} ".ljust(80, "-")


def setting(value: object, name: str, description: str) -> str:
    return f"{value!s:<24} {name:<13} - {description}"


def change(lines: list[str], name: str, value: float) -> None:
    """Gives a setting of an OpenFAST input file another value, and leaves the rest of its line."""
    for index, line in enumerate(lines):
        words = line.split(maxsplit=1)
        if len(words) == 2 and re.match(rf"{name_pattern(name)}(\s|$)", words[1], re.I):
            lines[index] = f"{value!s:<24} {words[1]}"
