"""Numbers and tables as plain text."""

import math
import re
from collections.abc import Sequence

_NUMERIC = re.compile(r"[-+<>]?\s?\.?\d|-$|$|inf|unbounded")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Text from a user's file, without the control characters that would steer a terminal."""
    return _CONTROL.sub(" ", text)


def figure(value: float, digits: int = 3) -> str:
    """A number to `digits` significant digits: 13.6, 1050, 1.31e8. NaN, which means unknown, is a dash."""
    if math.isnan(value):
        return "-"
    if value == 0 or math.isinf(value):
        return f"{value + 0.0:g}"
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    if -3 <= int(power) < 5:
        return f"{value:.{max(0, digits - 1 - int(power))}f}"
    return f"{mantissa}e{int(power)}"


def percent(share: float) -> str:
    return "-" if math.isnan(share) else f"{100 * share:z.1f} %"


def table(header: Sequence[str], rows: Sequence[Sequence[str]], indent: str = "") -> str:
    """Aligned columns under a rule. Columns of numbers are set flush right."""
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    right = [all(_NUMERIC.match(cell) for cell in column[1:]) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(
        indent + "  ".join(c.rjust(w) if r else c.ljust(w) for c, w, r in zip(row, widths, right, strict=True)).rstrip()
        for row in cells
    )


def some(names: Sequence[str], kind: str = "") -> str:
    """A few of the names, for a message. `kind` is what they are called, in the plural."""
    if len(names) <= 4:
        return ", ".join(names)
    return f"{', '.join(names[:3])} and {len(names) - 3} more {kind}".rstrip()
