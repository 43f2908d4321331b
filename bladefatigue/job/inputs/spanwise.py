"""Values that change along a blade written in the job: `{linear: {0 m: 5 mm, 30 m: 2 mm}}`, `smooth` or `steps`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator, make_interp_spline

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Problems
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.section.blend import blend

SPAN_TOLERANCE = 1e-6  # m
_RULES = ("linear", "smooth", "steps")
_KINDS = {"thickness": "length", "chord": "length", "circle": "length", "twist": "angle", "angle": "angle"}
_KINDS |= {"x_over_c": "fraction", "pitch_axis": "fraction", "stress_concentration": "number"}


@dataclass(frozen=True)
class SpanTable:
    rule: str
    spans: Floats
    rows: tuple[tuple[Any, Place], ...]
    place: Place

    def _check_covers(self, span: float) -> None:
        end = np.inf if self.rule == "steps" else self.spans[-1]
        if not self.spans[0] - SPAN_TOLERANCE <= span <= end + SPAN_TOLERANCE:
            reach = f"starts at {self.spans[0]:g} m" if span < self.spans[0] else f"ends at {end:g} m"
            raise self.place.error(
                f"the table {reach}, and there is a station at {span:g} m. Extend it; a thickness of 0 ends a layer."
            )

    def at(self, span: float, read: Callable[[Any, Place], Any], hold: bool = False) -> Any:
        """The value at `span`. `read` turns a row into a number or an array. With `hold`, the end rows reach on."""
        problems, values = Problems(), []
        for row in self.rows:
            with problems.gather():
                values.append(read(*row))
        problems.raise_any()
        if not hold:
            self._check_covers(span)
        before = max(int(np.searchsorted(self.spans, span + SPAN_TOLERANCE)) - 1, 0)
        if self.rule == "steps" or span < self.spans[before] + SPAN_TOLERANCE or before == len(values) - 1:
            return values[before]
        if len({np.shape(value) for value in values}) > 1:
            raise self.place.error("the rows differ in length. Give each the same number of values.")
        if self.rule == "smooth" and np.ndim(values[0]) == 2:  # outlines
            return blend(self.spans, np.array(values), span)
        if self.rule == "smooth":
            return PchipInterpolator(self.spans, values)(span).tolist()
        return make_interp_spline(self.spans, values, k=1)(span).tolist()


def as_table(written: Any, place: Place) -> SpanTable | None:
    """The table that stands at `place`, or None for any other value."""
    key = next((key for key in written if str(key).lower() in _RULES), None) if isinstance(written, dict) else None
    if key is None:
        if isinstance(written, dict) and written and all(str(key)[:1].isdigit() for key in written):
            raise place.error("this table must name its rule. Write {linear: {span: value}}, or smooth or steps.")
        return None
    if len(written) > 1:
        raise place.error(f"'{key}' stands beside other keys. Write the table alone, as {{{key}: {{span: value}}}}.")
    rows, place = written[key], place.at(key)
    if not isinstance(rows, dict) or not rows:
        raise place.error(f"found {shown(rows)}. Write rows of 'span: value', such as {{0 m: 5 mm, 30 m: 2 mm}}.")
    spans = np.array([_quantity(span, "length", place.at(span)) for span in rows])
    if len(falls := np.flatnonzero(np.diff(spans) <= SPAN_TOLERANCE)):
        raise place.at(list(rows)[falls[0] + 1]).error("this span is not above the one before. List from root to tip.")
    return SpanTable(key.lower(), spans, tuple((value, place.at(span)) for span, value in rows.items()), place)


def _quantity(written: Any, kind: str, place: Place) -> float:
    if written is None:
        raise place.error("this row has no value. Write 'span: value', and numbers with a decimal point.")
    try:
        value = parse_quantity(written, kind)
    except ValueError as error:
        raise place.error(f"{error}.") from None
    if (value < 0 and kind != "angle") or (value > 1 and kind == "fraction"):
        raise place.error(f"found {shown(written)}. Write a value {'from 0 to 1' if value > 0 else 'of at least 0'}.")
    return value


def _value(table: SpanTable, key: str, span: float, hold: bool) -> Any:
    if key not in _KINDS:
        if table.rule != "steps":
            raise table.place.error(f"'{key}' cannot be interpolated. Use 'steps', or blend outlines under 'shape'.")
        return table.at(span, lambda row, place: row, hold)

    def read(row: Any, place: Place) -> float | list[float]:
        if isinstance(row, list):
            return [_quantity(item, _KINDS[key], place) for item in row]
        return _quantity(row, _KINDS[key], place)

    return table.at(span, read, hold)


def _absent(written: dict[Any, Any], span: float, place: Place) -> bool:
    """Whether this is a layer with no thickness at `span`, or a web with no layer there."""
    for key, value in written.items():
        if str(key).lower() == "thickness":
            return at_span(value, span, place.at(key)) == 0
        if str(key).lower() == "layup" and isinstance(value, list):
            return all(isinstance(ply, dict) and _absent(ply, span, place.at(key, n)) for n, ply in enumerate(value))
    return False


def at_span(written: Any, span: float, place: Place, hold: bool = False) -> Any:
    """A copy of a job's data in which each table has given way to its value at `span`.

    The other tables of a layer or web need not reach a station where it is absent.
    """
    if table := as_table(written, place):
        return _value(table, next(key for key in reversed(place.keys) if isinstance(key, str)).lower(), span, hold)
    if isinstance(written, list):
        return [at_span(item, span, place.at(index), hold) for index, item in enumerate(written)]
    if isinstance(written, dict):
        hold = hold or _absent(written, span, place)
        return {key: at_span(value, span, place.at(key), hold) for key, value in written.items()}
    return written
