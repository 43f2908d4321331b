"""The chapters of the calculation sheet: one for each block of the rotor file that asks for a calculation."""

from collections.abc import Callable
from typing import Any

from bladefatigue.common.errors import Problems
from bladefatigue.rotor.chapters.connection import connection_chapter
from bladefatigue.rotor.chapters.gyroscopic import gyroscopic_chapter
from bladefatigue.rotor.chapters.layout import layout_chapter
from bladefatigue.rotor.chapters.performance import performance_chapter
from bladefatigue.rotor.chapters.pump import pump_chapter
from bladefatigue.rotor.chapters.spots import spots_chapter
from bladefatigue.rotor.chapters.start import start_chapter
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.sheet import Chapter, Sheet

CHAPTERS: dict[str, Callable[[Rotor, Any], Chapter]] = {
    "layout": layout_chapter,
    "start": start_chapter,
    "performance": performance_chapter,
    "connection": connection_chapter,
    "pump": pump_chapter,
    "spots": spots_chapter,
    "gyroscopic": gyroscopic_chapter,
}


def calculate(rotor: Rotor) -> Sheet:
    chapters, problems = {}, Problems()
    for key, write in CHAPTERS.items():
        if block := getattr(rotor, key):
            with problems.gather():
                try:
                    chapters[key] = write(rotor, block)
                except ArithmeticError:
                    raise rotor.place.at(key).error(
                        "a value is too large or too small to calculate with. Check the values and their units."
                    ) from None
    problems.raise_any()
    if not chapters:
        raise rotor.place.error(f"there is nothing to calculate. Add one of these blocks: {', '.join(CHAPTERS)}.")
    return Sheet(rotor.name or rotor.place.file.stem, chapters)
