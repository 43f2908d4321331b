"""The compiled loop that takes chosen columns out of delimited text."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from bladefatigue.common.arrays import Floats, Ints

Bytes = NDArray[np.uint8]

TAB, LF, CR, SPACE, QUOTE, HASH, PLUS, COMMA, MINUS, POINT, ZERO = b'\t\n\r "#+,-.0'
_POWERS = np.array([float(f"1e{power}") for power in range(309)])

# Where in `marks` the scan leaves what it saw of decimal marks: offsets into the text, or -1.
FIRST_POINT, FIRST_COMMA, SURE_COMMA = 0, 1, 2


@njit(cache=True, nogil=True, inline="always")
def _number(text: Bytes, start: int, end: int, marks: Ints) -> float:
    """The number in text[start:end], or NaN. Exact for up to 15 digits and powers of ten up to 22, else within 2 ulp.

    Fortran's forms are taken too: D for E, and 1.234-105 for 1.234e-105.
    """
    at = start + (text[start] == MINUS or text[start] == PLUS)
    first, mantissa, power, mark = at, 0, 0, -1
    while at < end:
        digit = int(text[at]) - ZERO
        if 0 <= digit <= 9:
            if mantissa < 100_000_000_000_000_000:
                mantissa = mantissa * 10 + digit
                power -= mark >= 0
            else:
                power += mark < 0
        elif mark < 0 and (text[at] == POINT or text[at] == COMMA):
            mark = at
        else:
            break
        at += 1
    if at - first == (mark >= 0):
        return np.nan
    if at < end:
        letter = text[at] | 32
        if letter == 101 or letter == 100:
            at += 1
        elif not (mark >= 0 and end - at == 4 and (text[at] == MINUS or text[at] == PLUS)):
            return np.nan
        negative = at < end and text[at] == MINUS
        at += at < end and (negative or text[at] == PLUS)
        if not 0 < end - at <= 4:
            return np.nan
        exponent = 0
        for index in range(at, end):
            digit = int(text[index]) - ZERO
            if not 0 <= digit <= 9:
                return np.nan
            exponent = exponent * 10 + digit
        power += -exponent if negative else exponent
    if mark >= 0:
        kind = FIRST_POINT if text[mark] == POINT else FIRST_COMMA
        if marks[kind] < 0:
            marks[kind] = start
        if kind == FIRST_COMMA and (end - mark != 4 or at != end or not 1 <= mark - first <= 3 or text[first] == ZERO):
            marks[SURE_COMMA] = start  # it cannot be a thousands separator
    value = float(mantissa)
    if power < 0:
        value = value / _POWERS[-power] if power >= -308 else value / 1e308 / _POWERS[min(-power - 308, 308)]
    elif mantissa:
        value = value * _POWERS[power] if power <= 308 else np.inf
    return -value if text[start] == MINUS else value


@njit(cache=True, nogil=True, inline="always")
def _field(text: Bytes, at: int, delimiter: int) -> tuple[int, int, int]:
    """The start and end of the field at `at` without blanks and quotes, and where its delimiter or line end is."""
    size = len(text)
    while at < size and (text[at] == SPACE or (text[at] == TAB and delimiter != TAB)):
        at += 1
    start, closed = at, -1
    if at < size and text[at] == QUOTE:
        closed = at + 1
        while closed < size and text[closed] != QUOTE and text[closed] != LF and text[closed] != CR:
            closed += 1
        at = closed
    other = TAB if delimiter == SPACE else delimiter
    while at < size and text[at] != delimiter and text[at] != other and text[at] != LF and text[at] != CR:
        at += 1
    end = at
    while end > start and (text[end - 1] == SPACE or text[end - 1] == TAB):
        end -= 1
    if closed == end - 1 > start and text[closed] == QUOTE:
        start, end = start + 1, closed
        while start < end and text[start] == SPACE:
            start += 1
        while end > start and text[end - 1] == SPACE:
            end -= 1
    return start, end, at


@njit(cache=True, nogil=True)
def scan(
    text: Bytes, at: int, delimiter: int, slots: Ints, timed: bool, values: Floats, starts: Ints, marks: Ints
) -> tuple[int, int]:
    """Read rows of len(slots) fields from the offset `at`. Field i goes to values[slots[i]], unless that is -1.

    Empty rows and # comments are passed over, and each row's offset goes to `starts`. Gives the number of rows and the
    offset of the stop: the end, or the first row with another number of fields or, if `timed`, no number in slot 0.
    """
    size, width, row = len(text), len(slots), 0
    while at < size and row < len(starts):
        line, fields, filled = at, 0, 0
        if text[at] == HASH and at + 1 < size and text[at + 1] == SPACE:
            while at < size and text[at] != LF and text[at] != CR:
                at += 1
            at += 1
            continue
        while True:
            start, end, at = _field(text, at, delimiter)
            if fields < width and slots[fields] >= 0:
                values[slots[fields], row] = _number(text, start, end, marks) if end > start else np.nan
            fields += end > start or delimiter != SPACE
            if end > start:
                filled = fields
            at += 1
            if at > size or text[at - 1] == LF or text[at - 1] == CR:
                break
        if filled and not (text[line] == HASH and filled < width):  # a full row that starts with #N/A is no comment
            if fields < width or filled > width or (timed and np.isnan(values[0, row])):
                return row, line
            starts[row] = line
            row += 1
    return row, min(at, size)
