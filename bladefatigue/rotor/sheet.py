"""A calculation sheet: lines that show their formula and its numbers, tables and plots, as text and as JSON."""

import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from bladefatigue.common import layout
from bladefatigue.common.errors import Note

# What an SI value is multiplied by to be shown in a unit. Other units are SI themselves, or degrees.
SHOWN = {"MPa": 1e-6, "GPa": 1e-9, "mm": 1e3, "mm2": 1e6, "mm3": 1e9, "mm4": 1e12, "rpm": 30 / math.pi, "1e5": 1e-5}

_SYMBOL = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_WIDTH = 116
_LABEL_WIDTH = 40


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    unit: str = ""
    decimals: int | None = None  # None: three significant digits


@dataclass(frozen=True)
class Trace:
    """A curve in SI, or dots."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: str = "line"  # or "marked", "dashed", "bold" or "dots"


@dataclass(frozen=True)
class Panel:
    x: tuple[str, str]  # label and unit
    y: tuple[str, str]
    traces: Sequence[Trace]


def _short(value: float, digits: int = 4) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value + 0.0:.{digits}g}")


def _with_unit(value: float, unit: str) -> str:
    shown = value * SHOWN.get(unit, 1.0)
    text = f"{shown:.0f}" if 1e4 <= abs(shown) < 1e6 else _short(shown)
    return f"{text.replace('inf', 'unbounded')} {unit}".rstrip()


def _cell(value: Any, column: Column) -> str:
    if isinstance(value, str):
        return value
    shown = value * SHOWN.get(column.unit, 1.0)
    if math.isinf(shown):
        return "unbounded"
    if column.decimals is None or math.isnan(shown):
        return layout.figure(shown)
    return f"{round(shown, column.decimals) + 0.0:.{column.decimals}f}"


@dataclass
class Chapter:
    """One calculation. Whatever is written with a key also goes into `values`, in SI."""

    title: str
    lines: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    plots: dict[str, Sequence[Panel]] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    symbols: dict[str, float] = field(default_factory=dict)

    def rule(self, label: str, equation: str) -> None:
        self.lines.append(f"  {label:{_LABEL_WIDTH}} {equation}")

    def given(self, label: str, symbol: str, value: float, unit: str = "", key: str | None = None) -> float:
        """A line that states a value, which later formulas may use under its symbol."""
        self.rule(label, f"{symbol} = {_with_unit(value, unit)}")
        return self._keep(symbol, value, key)

    def derive(self, label: str, equation: str, value: float, unit: str = "", key: str | None = None) -> float:
        """A line that shows 'symbol = formula', and below it the formula with its numbers, and the `value`."""
        symbol, formula = equation.split(" = ")
        numbers = _SYMBOL.sub(lambda found: self._number(found[0]), formula)
        self.rule(label, equation)
        self.rule("", f"{' ' * len(symbol)} = {numbers} = {_with_unit(value, unit)}")
        return self._keep(symbol, value, key)

    def _number(self, symbol: str) -> str:
        if symbol not in self.symbols:
            return symbol
        text = _short(self.symbols[symbol])
        return f"({text})" if text.startswith("-") else text

    def _keep(self, symbol: str, value: float, key: str | None) -> float:
        self.symbols[symbol] = value
        if key:
            self.values[key] = value
        return value

    def _space(self) -> None:
        if self.lines and self.lines[-1]:
            self.lines.append("")

    def heading(self, text: str) -> None:
        self._space()
        self.lines.append(f"  -- {text}")

    def say(self, text: str) -> None:
        self.lines += textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="  ")

    def table(self, key: str | None, columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> None:
        header = [f"{column.heading} [{column.unit}]" if column.unit else column.heading for column in columns]
        cells = [[_cell(value, column) for value, column in zip(row, columns, strict=True)] for row in rows]
        self._space()
        self.lines += [*layout.table(header, cells, indent="  ").split("\n"), ""]
        if key:
            self.values[key] = [{c.key: value for c, value in zip(columns, row, strict=True)} for row in rows]

    def include(self, other: "Chapter") -> None:
        """Sets another calculation, with symbols of its own, under a heading."""
        self.heading(other.title)
        self.lines += other.lines
        self.notes += other.notes


@dataclass(frozen=True)
class Sheet:
    name: str
    chapters: Mapping[str, Chapter]

    @property
    def notes(self) -> list[Note]:
        return list(dict.fromkeys(note for chapter in self.chapters.values() for note in chapter.notes))

    def text(self) -> str:
        pages = [
            f"{self.name}\nNumbers enter the formulas in SI units (m, kg, s, N, Pa, rad/s), and angles in degrees."
        ]
        for number, chapter in enumerate(self.chapters.values(), 1):
            title = f"{number}. {chapter.title}"
            pages.append("\n".join([title, "=" * len(title), *chapter.lines]).rstrip())
        return "\n\n".join(pages)

    def json(self) -> dict[str, Any]:
        notes = [{"kind": note.kind, "text": note.text} for note in self.notes]
        return {"name": self.name, **{key: chapter.values for key, chapter in self.chapters.items()}, "notes": notes}
