"""Delimited text as people save it: any delimiter, a title above the header, empty rows, names with units."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

DELIMITERS = ("\t", ";", ",", "|", " ")  # the last stands for any run of blanks
HEADER_ROWS = 200  # a header is looked for this far down

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?", re.ASCII)
_WORD = re.compile(r'^#\s+\S+|"[^"]*"|\([^()]*\)(?!\S)|\[[^\[\]]*\](?!\S)|\S+')
_NAME_AND_UNIT = re.compile(r"(.*?\S)[ _]?(\([^()]*\)|\[[^\[\]]*\])")

Row = tuple[int, list[str]]  # the line in the file, and the cells


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell.replace("−", "-")) is not None


def bare_unit(unit: str) -> str:
    """The unit without the brackets round it."""
    return unit[1:].removesuffix(")" if unit[0] == "(" else "]").strip() if unit.startswith(("(", "[")) else unit


def name_and_unit(heading: str) -> tuple[str, str]:
    """The two parts of `flap [kNm]` or `flap (kNm)`. The unit is empty if the heading has none."""
    found = _NAME_AND_UNIT.fullmatch(heading) if len(heading) < 500 else None
    return (found[1].rstrip("_ "), bare_unit(found[2])) if found else (heading, "")


def units_joined(words: list[str]) -> list[str]:
    """The headings of a row that was split at blanks, where a unit in brackets belongs to the name before it."""
    headings = words[:1]
    for word in words[1:]:
        if word.startswith(("(", "[")):
            headings[-1] += word
        else:
            headings.append(word)
    return headings


def column_key(name: str) -> str:
    """What is left of a column's name without letter case, and with any run of blanks, _ or - as one blank."""
    return re.sub(r"[\s_-]+", " ", name).strip("#?: ").casefold()


def filled_row(cells: Sequence[str]) -> list[str]:
    """The cells stripped of blanks, without the empty ones at the end."""
    row = [cell.strip() for cell in cells]
    while row and not row[-1]:
        row.pop()
    return row


def split_row(line: str, delimiter: str) -> list[str]:
    """The cells of one line. A line that cannot be split has none."""
    try:
        return next(split_rows(line, delimiter), (0, []))[1]
    except csv.Error:
        return []


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold anything. Raises csv.Error."""
    lines = io.StringIO(text)
    if delimiter == " ":
        rows: Iterator[Row] = ((n, [w.strip('"') for w in _WORD.findall(line)]) for n, line in enumerate(lines, 1))
    else:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        rows = ((reader.line_num, cells) for cells in reader)
    return ((line, row) for line, cells in rows if (row := filled_row(cells)))


def best_header(rows: Sequence[Row], required: Sequence[str]) -> tuple[tuple[int, ...], int] | None:
    """The line of the row that looks most like a header, after a score that is higher the more it does.

    The score starts with the number of `required` columns that the row names.
    """
    wanted, best = {column_key(name) for name in required}, None
    for index, (line, cells) in enumerate(rows[:HEADER_ROWS]):
        if is_number(next(filter(None, cells))):
            continue
        below = [row for _, row in rows[index + 1 : index + 21] if not row[0].startswith("#")]
        fits = bool(below) and sum(len(row) <= len(cells) for row in below) > 0.8 * len(below)
        numeric = bool(below) and any(map(is_number, below[0]))
        named = len(wanted & {column_key(name) for cell in cells for name in (cell, name_and_unit(cell)[0])})
        score = (named, not any(map(is_number, cells)), fits and numeric, fits, len(cells) > 1)
        if best is None or score > best[0]:
            best = (score, line)
    return best
