"""The values of a windIO file, each with its place for messages."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, suggest
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place, read_yaml

GRID_TOLERANCE = 1e-6  # of the span: grids are written with round-off
_LARGEST = 1e30  # far above any stiffness, and safe to square


@dataclass(frozen=True, eq=False)
class Curve:
    """A quantity along the span, interpolated by PCHIP as windIO recommends."""

    grid: Floats
    values: Floats

    def covers(self, fraction: float) -> bool:
        return bool(self.grid[0] - GRID_TOLERANCE <= fraction <= self.grid[-1] + GRID_TOLERANCE)

    @cached_property
    def _pchip(self) -> PchipInterpolator:
        return PchipInterpolator(self.grid, self.values)

    def sample(self, fractions: float | Floats) -> Floats:
        """The values, of any shape, held beyond the ends of the grid."""
        return np.asarray(self._pchip(np.clip(fractions, self.grid[0], self.grid[-1])))

    def at(self, fraction: float) -> float:
        return float(self.sample(fraction))

    def or_zero(self, fraction: float) -> float:
        return self.at(fraction) if self.covers(fraction) else 0.0


@dataclass(frozen=True, eq=False)
class Entry:
    """One value of the file. Keys are taken in any letter case, and a key with no value counts as absent."""

    value: Any
    place: Place
    # A blade is cut hundreds of times, so what has been read is kept.
    _children: dict[str | int, "Entry"] = field(default_factory=dict, repr=False)
    _curves: dict[float, Curve] = field(default_factory=dict, repr=False)

    def error(self, message: str) -> InputError:
        return self.place.error(message)

    def _child(self, key: str | int) -> "Entry":
        if key not in self._children:
            value, place = self.value[key], self.place.at(key)
            if isinstance(value, str) and value.lower().endswith((".yaml", ".yml")) and key != "name":  # !include
                value, place = read_yaml(place.path(value))
            if not isinstance(value, dict | list):
                return Entry(value, place)
            self._children[key] = Entry(value, place)
        return self._children[key]

    @cached_property
    def _keys(self) -> dict[str, str]:
        if not isinstance(self.value, dict):
            raise self.error(f"found {shown(self.value)}. Write a mapping of keys and values.")
        return {str(key).lower(): key for key, value in self.value.items() if value is not None}

    def __contains__(self, key: str) -> bool:
        return key.lower() in self._keys

    def __getitem__(self, key: str) -> "Entry":
        if key not in self:
            raise self.error(f"the key '{key}' is missing. Add it.")
        return self._child(self._keys[key.lower()])

    def find(self, *path: str) -> "Entry | None":
        if not path:
            return self
        return self[path[0]].find(*path[1:]) if path[0] in self else None

    def other_keys(self, known: Iterable[str]) -> list[str]:
        return [str(key) for lower, key in self._keys.items() if lower not in known]

    def items(self) -> list["Entry"]:
        if not isinstance(self.value, list):
            raise self.error(f"found {shown(self.value)}. Write a list.")
        return [self._child(index) for index in range(len(self.value))]

    def named(self, key: str) -> dict[str, "Entry"]:
        """The items of the list under `key`, by their names. No list is an empty one."""
        found: dict[str, Entry] = {}
        for item in self[key].items() if key in self else []:
            name = item["name"].text()
            if name in found:
                raise item.error(f"the name '{name}' stands twice in '{key}'. Rename one.")
            found[name] = item
        return found

    def text(self) -> str:
        if isinstance(self.value, dict | list) or self.value is None:
            raise self.error(f"found {shown(self.value)}. Write a name.")
        return str(self.value).strip()

    def choice(self, names: Iterable[str], what: str) -> str:
        """The one of `names` that stands here."""
        names, written = list(names), self.text()
        alike = [name for name in names if name == written] or [n for n in names if n.lower() == written.lower()]
        if len(alike) != 1:
            raise self.error(f"there is no {what} '{written}'. {suggest(written, names)}")
        return alike[0]

    def number(self) -> float:
        if isinstance(self.value, list) and len(self.value) == 1:
            return self.items()[0].number()
        try:
            number = parse_quantity(self.value, "number")
        except ValueError as error:
            raise self.error(f"{error}.") from None
        if abs(number) > _LARGEST:
            raise self.error(f"{number:g} is too large for any quantity of a blade. Correct it.")
        return number

    def numbers(self, count: int | None = None) -> Floats:
        numbers = np.array([item.number() for item in self.items()])
        if count is not None and len(numbers) != count:
            raise self.error(f"found {len(numbers)} numbers where {count} belong. Correct the list.")
        return numbers

    def curves(self) -> Iterator[Curve]:
        """Every table of one number against the span that stands anywhere below this entry."""
        if isinstance(self.value, list):
            for item in self.items():
                yield from item.curves()
        elif isinstance(self.value, dict) and "grid" in self and "values" in self:
            with suppress(InputError):  # a faulty table is refused where it is used
                yield self.curve()
        elif isinstance(self.value, dict):
            for key in self._keys:
                yield from self[key].curves() if isinstance(self.value[self._keys[key]], dict | list) else ()

    def grid(self) -> Floats:
        return rising_fractions(self["grid"].numbers(), self["grid"])

    def curve(self, scale: float = 1.0) -> Curve:
        if scale not in self._curves:
            grid = self.grid()
            self._curves[scale] = Curve(grid, scale * self["values"].numbers(len(grid)))
        return self._curves[scale]

    def whole_curve(self, scale: float = 1.0) -> Curve:
        """A curve that must reach from the root to the tip."""
        curve = self.curve(scale)
        if curve.grid[0] > 1e-3 or curve.grid[-1] < 1 - 1e-3:
            raise self["grid"].error(f"the grid runs from {curve.grid[0]:g} to {curve.grid[-1]:g}. Run it from 0 to 1.")
        return curve


def rising_fractions(grid: Floats, entry: Entry) -> Floats:
    if len(grid) < 2 or np.any(np.diff(grid) < 1e-12) or grid[0] < -GRID_TOLERANCE or grid[-1] > 1 + GRID_TOLERANCE:
        raise entry.error("write two or more fractions of the span, from 0 to 1, each above the one before.")
    return grid
