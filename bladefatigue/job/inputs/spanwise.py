"""Values that change along a blade written in the job: `{linear: {0 m: 5 mm, 30 m: 2 mm}}`, `smooth` or `steps`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Problems
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.section.blend import blend

SPAN_TOLERANCE = 1e-6  # m
NO_LENGTH = "this blade has no `length` to take a share of. Give the span in m, or add that key."
_RULES = ("linear", "smooth", "steps")
# The keys whose values can be interpolated, each with its kind of quantity.
_KINDS = dict.fromkeys(("thickness", "chord", "circle", "length", "width"), "length")
_KINDS |= {"twist": "angle", "angle": "angle", "x_over_c": "fraction", "pitch_axis": "fraction"}
_KINDS |= {"stress_concentration": "number"}

RowReader = Callable[[Any, Place], Any]


@dataclass(frozen=True, eq=False)
class SpanTable:
    rule: str
    spans: Floats
    values: tuple[Any, ...]
    place: Place

    @property
    def end(self) -> float:
        """The outermost span for which the table has a value."""
        return np.inf if self.rule == "steps" else float(self.spans[-1])

    @cached_property
    def _pchip(self) -> PchipInterpolator:
        return PchipInterpolator(self.spans, self.values)

    def at(self, span: float, hold: bool = False) -> Any:
        """The value at `span`. With `hold`, the first and last rows also hold beyond the table's ends."""
        if not hold and not self.spans[0] - SPAN_TOLERANCE <= span <= self.end + SPAN_TOLERANCE:
            reach = f"starts at {self.spans[0]:g} m" if span < self.spans[0] else f"ends at {self.end:g} m"
            raise self.place.error(
                f"the table {reach}, and there is a station at {span:g} m. Extend it; a thickness of 0 ends a layer."
            )
        before = max(int(np.searchsorted(self.spans, span + SPAN_TOLERANCE)) - 1, 0)
        if self.rule == "steps" or span < self.spans[before] + SPAN_TOLERANCE or before == len(self.values) - 1:
            return self.values[before]
        if self.rule == "smooth":
            is_outline = np.ndim(self.values[0]) == 2
            return blend(self.spans, np.array(self.values), span) if is_outline else self._pchip(span).tolist()
        inner, outer = np.array(self.values[before : before + 2])
        share = (span - self.spans[before]) / (self.spans[before + 1] - self.spans[before])
        value = inner + share * (outer - inner)
        return value if value.ndim == 2 else value.tolist()


def key_named(written: Any, *names: str) -> Any:
    """The key of a mapping that is one of `names` in any letter case, or None."""
    return next((key for key in written if str(key).lower() in names), None) if isinstance(written, dict) else None


def read_table(written: Any, place: Place, read_row: RowReader, length: float | None) -> SpanTable | None:
    """The table that stands at `place`, or None for any other value. Spans in % are shares of `length`."""
    key = key_named(written, *_RULES)
    if key is None:
        if isinstance(written, dict) and written and all(str(key)[:1].isdigit() for key in written):
            raise place.error("this table must name its rule. Write {linear: {span: value}}, or smooth or steps.")
        return None
    if len(written) > 1:
        raise place.error(f"'{key}' stands beside other keys. Write the table alone, as {{{key}: {{span: value}}}}.")
    rows, place = written[key], place.at(key)
    if not isinstance(rows, dict) or not rows:
        raise place.error(f"found {shown(rows)}. Write rows of 'span: value', such as {{0 m: 5 mm, 30 m: 2 mm}}.")
    spans = np.array([_row_span(span, length, place.at(span)) for span in rows])
    if len(falls := np.flatnonzero(np.diff(spans) <= SPAN_TOLERANCE)):
        raise place.at(list(rows)[falls[0] + 1]).error("this span is not above the one before. List from root to tip.")
    problems, values = Problems(), []
    for span, row in rows.items():
        with problems.gather():
            values.append(read_row(row, place.at(span)))
    problems.raise_any()
    if key.lower() != "steps" and len({np.shape(value) for value in values}) > 1:
        raise place.error("the rows differ in length. Give each the same number of values.")
    return SpanTable(key.lower(), spans, tuple(values), place)


def _row_span(written: Any, length: float | None, place: Place) -> float:
    if not str(written).rstrip().endswith("%"):
        return _quantity("length", written, place)
    if length is None:
        raise place.error(NO_LENGTH)
    return length * _quantity("fraction", written, place)


def _quantity(kind: str, written: Any, place: Place) -> float:
    if written is None:
        raise place.error("this row has no value. Write 'span: value', and numbers with a decimal point.")
    try:
        value = parse_quantity(written, kind)
    except ValueError as error:
        raise place.error(f"{error}.") from None
    if (value < 0 and kind != "angle") or (value > 1 and kind == "fraction"):
        raise place.error(f"found {shown(written)}. Write a value {'from 0 to 1' if value > 0 else 'of at least 0'}.")
    return value


def _quantities(kind: str, row: Any, place: Place) -> float | list[float]:
    return [_quantity(kind, item, place) for item in row] if isinstance(row, list) else _quantity(kind, row, place)


def with_tables(written: Any, place: Place, length: float | None) -> Any:
    """A copy of a job's data in which each table is read into a SpanTable."""
    name = next((key for key in reversed(place.keys) if isinstance(key, str)), "").lower()
    if name not in _KINDS and (rule := key_named(written, "linear", "smooth")):
        raise place.at(rule).error(f"'{name}' cannot be interpolated. Use 'steps', or blend outlines under 'shape'.")
    read_row: RowReader = partial(_quantities, _KINDS[name]) if name in _KINDS else lambda row, _: row
    if table := read_table(written, place, read_row, length):
        return table
    if not isinstance(written, list | dict):
        return written
    problems, read = Problems(), {}
    for key, value in enumerate(written) if isinstance(written, list) else written.items():
        with problems.gather():
            read[key] = with_tables(value, place.at(key), length)
    problems.raise_any()
    return list(read.values()) if isinstance(written, list) else read


def tables_in(data: Any) -> Iterator[SpanTable]:
    """All tables in what `with_tables` gave."""
    if isinstance(data, SpanTable):
        yield data
    elif isinstance(data, list | dict):
        for item in data.values() if isinstance(data, dict) else data:
            yield from tables_in(item)


def step_spans(data: Any) -> list[float]:
    """The spans at which a table in `data` jumps, or at which a layer or bond that tapers to nothing ends."""
    spans = []
    for table in tables_in(data):
        is_size = str(table.place.keys[-2]).lower() in ("thickness", "length", "width")
        for (inner, before), (outer, after) in pairwise(zip(table.spans.tolist(), table.values, strict=True)):
            if table.rule == "steps":
                spans += [] if np.array_equal(before, after) else [outer]
            elif is_size and (before == 0) != (after == 0):
                spans.append(outer if before else inner)
    return spans


def kink_spans(data: Any) -> list[float]:
    """The spans of the rows of all tables in `data` that are interpolated."""
    return [span for table in tables_in(data) if table.rule != "steps" for span in table.spans.tolist()]


def material_names(data: Any) -> list[str]:
    """What stands under any key `material` in `data`."""
    if isinstance(data, SpanTable | list):
        return [name for item in (data if isinstance(data, list) else data.values) for name in material_names(item)]
    if not isinstance(data, dict):
        return []
    own = data.get(key_named(data, "material"))
    names = [str(name) for name in (own.values if isinstance(own, SpanTable) else [own]) if name is not None]
    return names + [name for value in data.values() for name in material_names(value)]


def _absent(data: dict[Any, Any], span: float) -> bool:
    """Whether this is a bond with no size at `span`, a layer with no thickness, or a web with no layer there."""
    if key := key_named(data, "length", "width") or key_named(data, "thickness"):
        return bool(at_span(data[key], span) == 0)
    plies = data.get(key_named(data, "layup"))
    return isinstance(plies, list) and all(isinstance(ply, dict) and _absent(ply, span) for ply in plies)


def at_span(data: Any, span: float, hold: bool = False) -> Any:
    """A copy of what `with_tables` gave, with each table's value at `span` in its place.

    The other tables of a layer, web or bond need not reach a station where it is absent.
    """
    if isinstance(data, SpanTable):
        return data.at(span, hold)
    if isinstance(data, list):
        return [at_span(item, span, hold) for item in data]
    if isinstance(data, dict):
        hold = hold or _absent(data, span)
        return {key: at_span(value, span, hold) for key, value in data.items()}
    return data
