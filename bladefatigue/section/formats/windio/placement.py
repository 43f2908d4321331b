"""Where a windIO layer or web lies round the outline at one station, as two arc fractions."""

from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from bladefatigue.section.formats.windio.entry import Curve
from bladefatigue.section.formats.windio.parts import END, MIDDLE, START, Part, Parts, Plane, Tie
from bladefatigue.section.perimeter import Perimeter

WIDTH = "width"  # of a part that lies about its middle. With the three handles, it is a "quantity" of a part
_LONGEST_CHAIN = 50


class OffGrid(Exception):
    """A position is not given at this fraction of the span."""


def stored_curve(part: Part, quantity: str) -> Curve | None:
    """The stored values of a handle, or the width as a fraction of the perimeter."""
    if quantity in (START, END) or not (START in part.stored and END in part.stored):
        return part.stored.get(quantity)
    start, end = part.stored[START], part.stored[END]
    if quantity == MIDDLE and MIDDLE in part.stored and not part.has_rule(MIDDLE):
        return part.stored[MIDDLE]
    width = end.sample(start.grid) - start.values
    width = np.where(width < -0.5, width + 1, width)  # round the trailing edge
    return Curve(start.grid, width if quantity == WIDTH else start.values + width / 2)


@dataclass(frozen=True)
class Positions:
    """A position follows its rule, unless it has none or is among `as_stored`.

    With `hold`, tables hold their end values and widths are zero beyond their grids. That is how a layer finds a
    neighbour that has ended. Without it, OffGrid is raised there.
    """

    parts: Parts
    as_stored: Container[tuple[Part, str]]
    fraction: float
    perimeter: Perimeter
    twist: float  # degrees

    def edges(self, part: Part) -> tuple[float, float]:
        return self.point(part, START), self.point(part, END)

    def point(self, part: Part, handle: str, hold: bool = False, chain: tuple[str, ...] = ()) -> float:
        link = f"{part.name}.{handle}"
        if chain.count(link) > 1 or len(chain) > _LONGEST_CHAIN:  # a layer and its anchor may share a name
            names = ", ".join(dict.fromkeys(chain))
            raise part.entry.error(f"these references never reach a value: {names}. Give one of them values.")
        chain = (*chain, link)
        if handle in part.by_width:
            return self._by_width(part, handle, hold, chain)
        if not part.has_rule(handle) or (part, handle) in self.as_stored:
            if part.plane and handle in part.plane.sides:
                self._at(part.plane.offset.curve(), hold)  # the part ends with its plane
            return self._stored(part, handle, hold, chain)
        if part.plane and handle in part.plane.sides:
            return self._on_plane(part.plane, handle, hold)
        return self.tied(part.ties[handle], handle, hold, chain)

    def width(self, part: Part, hold: bool = False) -> float:
        """By the rule, as a fraction of the perimeter."""
        assert part.width is not None
        curve = part.width.curve()
        return max(curve.or_zero(self.fraction) if hold else self._at(curve, False), 0.0) / self.perimeter.length

    def tied(self, tie: Tie, handle: str, hold: bool = False, chain: tuple[str, ...] = ()) -> float:
        """The position that `tie` gives to a `handle`."""
        offset = self._at(tie.offset.curve(), hold) if tie.offset else 0.0
        offset /= self.perimeter.length if tie.offset_in_metres else 1.0
        if tie.is_landmark:
            return self._landmark(tie) + offset
        other = self.parts.of(self.parts.named[tie.name])
        if not (other.has(tie.handle) or (tie.handle == MIDDLE and other.has(START) and other.has(END))):
            raise tie.entry.error(f"the anchor '{tie.name}' has no {tie.handle}. Give it grid and values, or a rule.")
        is_neighbour = tie.handle != handle and (self.parts.version == 1 or other.width is not None)
        try:
            arc = self.point(other, tie.handle, hold or is_neighbour, chain) + offset
        except OffGrid:
            if tie.name != "LE":
                raise
            return self.perimeter.nose + offset
        return arc % 1 if is_neighbour and not 0 <= arc <= 1 else arc

    def _landmark(self, tie: Tie) -> float:
        corner = self.perimeter.corner
        return {"TE": float(tie.handle == END), "LE": self.perimeter.nose, "TE_SS": corner, "TE_PS": 1 - corner}[
            tie.name
        ]

    def _at(self, curve: Curve, hold: bool) -> float:
        if not (hold or curve.covers(self.fraction)):
            raise OffGrid
        return curve.at(self.fraction)

    def _stored(self, part: Part, handle: str, hold: bool, chain: tuple[str, ...]) -> float:
        if (
            handle == MIDDLE
            and START in part.stored
            and END in part.stored
            and (part.has_rule(MIDDLE) or MIDDLE not in part.stored)
        ):
            start, end = (self._at(part.stored[edge], hold) for edge in (START, END))
        elif handle == MIDDLE and MIDDLE not in part.stored and len(part.by_width) < 2:
            start, end = (self.point(part, edge, hold, chain) for edge in (START, END))
        elif handle in part.stored:
            return self._at(part.stored[handle], hold)
        else:
            raise part.entry.error(f"the key '{handle}' is missing. Add it.")
        return (start + end + (end - start < -0.5)) / 2

    def _by_width(self, part: Part, handle: str, hold: bool, chain: tuple[str, ...]) -> float:
        sense, other = (-1, END) if handle == START else (1, START)
        width = self.width(part, hold)
        if len(part.by_width) == 2:
            if (part, WIDTH) in self.as_stored and width:
                width = self._at(part.stored[END], hold) - self._at(part.stored[START], hold)
                width += width < -0.5
            return self.point(part, MIDDLE, hold, chain) + sense * width / 2
        if (part, handle) in self.as_stored and width:
            return self._at(part.stored[handle], hold)
        if not part.has(other) and part.has(MIDDLE):
            return self.point(part, MIDDLE, hold, chain) + sense * width / 2
        return self.point(part, other, hold, chain) + sense * width

    def _on_plane(self, plane: Plane, handle: str, hold: bool) -> float:
        rotation = plane.rotation.at(self.fraction) - plane.flat * np.radians(self.twist)
        offset = plane.sense * self._at(plane.offset.curve(), hold)
        if arcs := self.perimeter.cut(offset, rotation):
            return arcs[plane.sides[handle] == "pressure"]
        raise plane.offset.error(
            f"at {self.fraction:.4g} of the span, an offset of {offset:.3g} m lies outside the section. "
            "Reduce it, or end its grid further inboard."
        )
