"""Airfoil coordinate files in the Selig, Lednicer and AeroDyn layouts."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.layout import printable
from bladefatigue.common.text import read_text
from bladefatigue.section.outline import selig_order

_MOST_BYTES = 5_000_000
_FEWEST_POINTS = 5
_SLACK = 0.02  # of the chord: how far the nose and the tail may lie from x/c = 0 and 1
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?")
_COORDINATE = re.compile(r"(^|[\s,;])-?(0[.,]\d+|1[.,]0+|0)($|[\s,;])")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|(REF|VALUE|NUM|DIV/0)!|NAME\?)")  # not a comment
_NUM_COORDS = re.compile(r"""^["']?([^\s,;]+?)["']?[\s,;]+["']?NumCoords\b""", re.IGNORECASE)


class _Line(NamedTuple):
    number: int
    text: str
    values: list[float] | None  # None where the line holds anything but numbers


def read_airfoil(path: Path) -> Floats:
    """x/c and y/c, (n, 2), from the trailing edge over the suction side (the upper one) and back."""
    content = _SPREADSHEET_ERROR.sub("error", read_text(Path(path), _MOST_BYTES))
    texts = [re.split("[!#]", line)[0].strip() for line in content.split("\n")]
    lines = [_Line(number, text, _values(text)) for number, text in enumerate(texts, 1) if text.strip(",;\t \"'")]
    counted = next((index for index, line in enumerate(lines) if _NUM_COORDS.match(line.text)), None)
    points = _plain_points(path, lines) if counted is None else _aerodyn_points(path, lines[counted:])
    if any(line.text.lower().startswith("</coords>") for line in lines):  # NuMAD's loops close by themselves
        points = np.vstack([points, points[:1]])
    return _checked_loop(path, points)


def _values(text: str) -> list[float] | None:
    """A comma is a decimal mark where the cells are told apart by something else."""
    text = text.replace("\u2212", "-")
    cells = [cell.strip("\"'") for cell in re.split(r"""[\s;]+|(?<=["']),(?=["'])""", text.strip(",; \t"))]
    if len(cells) < 2 or any(cell.endswith(",") or cell.count(",") + cell.count(".") > 1 for cell in cells):
        cells = [cell.strip("\"'") for cell in re.split(r"[\s,;]+", text)]
    cells = [cell.replace(",", ".") for cell in cells if cell]
    if not all(_NUMBER.fullmatch(cell) for cell in cells):
        return None
    return [float(cell.lower().replace("d", "e")) for cell in cells]


def _pairs(path: Path, lines: list[_Line]) -> Floats:
    for line in lines:
        if line.values is None or len(line.values) != 2 or not np.isfinite(line.values).all():
            raise InputError(
                f"{path}, line {line.number}: expected the two numbers x/c and y/c, "
                f"found '{printable(line.text[:60])}'. Correct the line or remove it."
            )
    return np.array([line.values for line in lines], dtype=float).reshape(-1, 2)


def _aerodyn_points(path: Path, lines: list[_Line]) -> Floats:
    """`lines` start at NumCoords, which also counts the reference point that precedes the shape."""
    word = _NUM_COORDS.findall(lines[0].text)[0]
    place = f"{path}, line {lines[0].number}"
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", word):
        raise InputError(
            f"{place}: NumCoords is {printable(word[:80])}, so this file holds no coordinates. "
            "Give the file that does (AeroDyn's are named *_coords.txt)."
        )
    rows, count = lines[1:], int(word)
    more = len(rows) > count and rows[count].values is not None
    if len(rows) < count or more:
        raise InputError(
            f"{place}: NumCoords is {count}, but {'more' if more else f'only {len(rows)}'} rows follow. "
            "It counts the reference point and the shape; check it, and that the file is whole."
        )
    return _pairs(path, rows[:count])[1:]


def _plain_points(path: Path, lines: list[_Line]) -> Floats:
    """The rows from the first pair of numbers to the last. Text may stand above and below."""
    paired = [index for index, line in enumerate(lines) if line.values and len(line.values) == 2]
    if not paired:
        raise InputError(
            f"{path}: found no line of two numbers. An airfoil file lists x/c and y/c alone, one point to a line, "
            "in the Selig, Lednicer or AeroDyn layout."
        )
    first, last = paired[0], paired[-1]
    points = _pairs(path, lines[first : last + 1])
    # A point at the trailing edge may be missing because its line is damaged, and looks like text.
    if points[0, 0] != points[-1, 0] and points[0, 0] < 2:
        beside = lines[max(first - 1, 0) : first] + lines[last + 1 : last + 2]
        _pairs(path, [line for line in beside if _COORDINATE.search(line.text)])
    counts = points[0]
    if counts.min() < 2 or (counts % 1).any():
        return points
    if counts.sum() != len(points) - 1:
        raise InputError(
            f"{path}, line {lines[first].number}: this reads as Lednicer's counts of {counts[0]:g} and "
            f"{counts[1]:g} points, but {len(points) - 1} follow. Correct the counts, and check that the file is whole."
        )
    return points[1:]


def _checked_loop(path: Path, points: Floats) -> Floats:
    if len(points) < _FEWEST_POINTS:
        raise InputError(f"{path}: found {len(points)} points. An outline needs at least {_FEWEST_POINTS}.")
    x = points[:, 0]
    if abs(x.min()) > _SLACK or abs(x.max() - 1) > _SLACK or abs(points[:, 1]).max() > 2:
        raise InputError(
            f"{path}: the first column runs from {x.min():g} to {x.max():g} and the second from "
            f"{points[:, 1].min():g} to {points[:, 1].max():g}. Give x/c (0 to 1), then y/c: divide both by the chord."
        )
    points = _from_trailing_edge(points)
    x = points[:, 0]
    nose = int(x.argmin())
    turns_back = max(
        (x - np.minimum.accumulate(x))[: nose + 1].max(), (np.maximum.accumulate(x[nose:]) - x[nose:]).max()
    )
    if min(x[0], x[-1]) < 1 - _SLACK or turns_back > _SLACK:
        raise InputError(
            f"{path}: the points do not go once round the airfoil (they start at x/c = {x[0]:g} and end at "
            f"{x[-1]:g}). List them from the trailing edge round the nose and back, and check that the file is whole."
        )
    return selig_order(points)


def _from_trailing_edge(points: Floats) -> Floats:
    """Joins two sides that are listed the same way, as Lednicer's are, and turns a loop that starts at the nose."""
    x = points[:, 0]
    if len(jumps := np.flatnonzero(abs(np.diff(x)) > 1 - 2 * _SLACK)) == 1:
        first, second = np.split(points, jumps + 1)
        return np.vstack([first[::-1], second] if x[0] < 0.5 else [first, second[::-1]])
    if max(x[0], x[-1]) < _SLACK:
        return np.vstack([points[x.argmax() :], points[: x.argmax() + 1]])
    return points
