"""The sizes, colours and labels that the figures share."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from bladefatigue.common.layout import printable

WIDTH = 9.9  # inches, of a figure across the page
FONT_SIZE = 9.0  # points
LEGEND_ROW, SWATCH = 0.2, 0.16  # inches: the height of a legend's row, and the width of its samples
INK, MUTED, RULE, HATCH = "#1d2733", "#566372", "#e3e7ec", "#b4b4b4"
BOND = "#a3249c"

# Okabe and Ito's colours, then some of Tol's: the colour-blind can tell them apart.
SERIES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933", "#882255")

# Widths of letters over the font's size, in DejaVu Sans. That is matplotlib's font, and wider than those of browsers.
_LETTERS = {"ijlIJ'": 0.29, " .,:;/\\|": 0.33, "ftr()[]-!": 0.4, "cszx_": 0.55, "w&#+=<>^~": 0.84, "mMW%@…": 0.99}
_LETTER_WIDTHS = {letter: width for letters, width in _LETTERS.items() for letter in letters}


@lru_cache(maxsize=1024)
def text_width(text: str) -> float:
    """In inches, roughly."""

    def width(letter: str) -> float:
        return 1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.74 if letter.isupper() else 0.635

    return sum(_LETTER_WIDTHS.get(letter) or width(letter) for letter in text) * FONT_SIZE / 72


def short(name: str, length: int = 28) -> str:
    """A user's name as one line that fits a label."""
    line = " ".join(printable(name).split())
    return line if len(line) <= length else f"{line[: length - 1]}…"


def spaced(positions: Sequence[float], sizes: Sequence[float]) -> list[int]:
    """The indices of labels that do not touch, the earlier ones taking precedence."""
    kept: list[int] = []
    for index, (position, size) in enumerate(zip(positions, sizes, strict=True)):
        if all(abs(position - positions[other]) >= (size + sizes[other]) / 2 for other in kept):
            kept.append(index)
    return kept
