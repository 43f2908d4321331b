"""Where a windIO layer or web lies round the outline, as two arc fractions.

Version 1 gives rules, often beside the values that some tool once computed from them; the rule counts, as in WISDEM.
Version 2 gives the values, in anchors.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from bladefatigue.section.formats.windio.entry import Entry
from bladefatigue.section.geometry import Outline

START, END, MIDDLE = "start_nd_arc", "end_nd_arc", "midpoint_nd_arc"
_LONGEST_CHAIN = 50


class OffGrid(Exception):
    """A position is not given at this fraction of the span."""


class Perimeter:
    """The outline by arc fraction: 0 at the middle of the trailing edge, over the suction side, to 1."""

    def __init__(self, outline: Outline) -> None:
        middle = (outline.points[0] + outline.points[-1]) / 2
        self.points = np.vstack([middle, outline.points, middle])
        distance = np.r_[0, np.cumsum(np.hypot(*np.diff(self.points, axis=0).T))]
        self.length = float(distance[-1])
        self.arc = distance / self.length
        self.nose = float(self.arc[np.argmin(self.points[:, 1])])
        self.corner = float(self.arc[1])  # of a flat trailing edge, on the suction side

    def cut(self, offset: float, rotation: float) -> tuple[float, float] | None:
        """Where a plane meets the suction and the pressure side, or None if it misses the outline.

        The plane lies `offset` (m) aft of the reference axis. Its normal is turned from the chord towards the
        suction side by `rotation` (rad), which is minus the twist for a plane that is flat along the blade.
        """
        aft = self.points @ np.array([np.sin(rotation), np.cos(rotation)]) - offset
        before = np.flatnonzero((aft[:-1] > 0) != (aft[1:] > 0))
        if len(before) < 2:
            return None
        arcs = self.arc[before] + np.diff(self.arc)[before] * aft[before] / (aft[before] - aft[before + 1])
        return float(arcs[0]), float(arcs[-1])


@dataclass(frozen=True)
class Site:
    """One station, as far as positions depend on it."""

    fraction: float
    perimeter: Perimeter
    twist: float  # degrees

    def value(self, entry: Entry, hold: bool = False) -> float:
        curve = entry.curve()
        if not (hold or curve.covers(self.fraction)):
            raise OffGrid
        return curve.at(self.fraction)

    def arc(self, entry: Entry, hold: bool = False) -> float:
        value = self.value(entry, hold)
        if not -1 <= value <= 2:
            raise entry.error(f"found the arc position {value:g}. Write a fraction of the perimeter, from 0 to 1.")
        return value


def _follow(chain: tuple[str, ...], link: str, entry: Entry) -> tuple[str, ...]:
    if link in chain or len(chain) > _LONGEST_CHAIN:
        raise entry.error(
            f"these references never reach a value: {', '.join((*chain, link))}. Give one of them values."
        )
    return (*chain, link)


@dataclass(frozen=True)
class Rules:
    """Version 1. A neighbour is placed even where it is absent, with no width outside its own grid."""

    site: Site
    layers: Mapping[str, Entry]

    def web(self, web: Entry) -> tuple[float, float]:
        if "offset_y_pa" in web and ("rotation" in web or START not in web):
            return self._cut(web, hold=False)
        self._refuse_bare_plane(web)
        return self.site.arc(web[START]), self.site.arc(web[END])

    def layer(self, layer: Entry) -> tuple[float, float]:
        return self._edge(layer, START, ()), self._edge(layer, END, ())

    def _refuse_bare_plane(self, entry: Entry) -> None:
        if "offset_plane" in entry and not (START in entry and END in entry):
            raise entry["offset_plane"].error(f"offset_plane is not evaluated. Add {START} and {END} with values.")

    def _cut(self, entry: Entry, hold: bool) -> tuple[float, float]:
        rotation = 0.0
        if fixed := entry.find("rotation", "fixed"):
            fixed.choice(["twist"], "rotation rule")
            rotation = -np.radians(self.site.twist)
        elif "rotation" in entry:
            rotation = self.site.value(entry["rotation"], hold)
        offset = self.site.value(entry["offset_y_pa"], hold)
        if arcs := self.site.perimeter.cut(offset, rotation):
            return arcs
        raise entry["offset_y_pa"].error(
            f"at {self.site.fraction:.4g} of the span, an offset of {offset:.3g} m lies outside the section. "
            "Reduce it, or end its grid further inboard."
        )

    def _edge(self, layer: Entry, key: str, chain: tuple[str, ...]) -> float:
        hold = bool(chain)
        chain = _follow(chain, f"{layer['name'].text()}.{key}", layer)
        self._refuse_bare_plane(layer)
        other, sense = (END, -1) if key == START else (START, 1)
        if "width" in layer:
            curve = layer["width"].curve()
            width = curve.or_zero(self.site.fraction) if hold else self.site.value(layer["width"])
            reach = sense * max(width, 0.0) / self.site.perimeter.length
            if (middle := self._middle(layer, chain, hold)) is not None:
                return middle + reach / 2
            tied = {edge: layer.find(edge, "fixed") is not None for edge in (START, END)}
            if other in layer and (key not in layer or (tied[other] and not tied[key])):
                return self._point(layer, other, chain, hold) + reach
        if key in layer:
            return self._point(layer, key, chain, hold)
        if any(word in layer for word in (other, MIDDLE, "width", "offset_y_pa")):
            raise layer.error(
                "these keys do not place the layer. Give both edges; or a width with one edge, with "
                f"{MIDDLE}, or with side and offset_y_pa."
            )
        nose = self.site.perimeter.nose
        edges = ((0.0, nose), (nose, 1.0))[self._side(layer)] if "side" in layer else (0.0, 1.0)
        return edges[key == END]

    def _side(self, layer: Entry) -> bool:
        """False for the suction side, True for the pressure side."""
        return layer["side"].choice(["suction", "pressure"], "side") == "pressure"

    def _middle(self, layer: Entry, chain: tuple[str, ...], hold: bool) -> float | None:
        has_edges = START in layer and END in layer
        if "offset_y_pa" in layer and "side" in layer and ("rotation" in layer or not has_edges):
            return self._cut(layer, hold)[self._side(layer)]
        if MIDDLE in layer and ("fixed" in layer[MIDDLE] or not has_edges):
            return self._point(layer, MIDDLE, chain, hold)
        return None

    def _point(self, layer: Entry, key: str, chain: tuple[str, ...], hold: bool) -> float:
        fixed = layer[key].find("fixed")
        if fixed is None:
            return self.site.arc(layer[key], hold)
        target = fixed.choice(dict.fromkeys(["TE", "LE", *(self.layers if key != MIDDLE else ())]), "edge or layer")
        if target in ("TE", "LE"):
            return self.site.perimeter.nose if target == "LE" else float(key == END)
        edge = self._edge(self.layers[target], END if key == START else START, chain)
        return edge if 0 <= edge <= 1 else edge % 1


@dataclass(frozen=True)
class Anchors:
    """Version 2. The keys that record how an anchor's values were made are not evaluated."""

    site: Site
    anchors: Mapping[str, Entry]

    def web(self, web: Entry) -> tuple[float, float]:
        return self._point(web[START], ()), self._point(web[END], ())

    def layer(self, layer: Entry) -> tuple[float, float]:
        return self.web(layer)

    def stated_width(self, layer: Entry) -> Entry | None:
        """The `width` of an anchor that the layer spans from edge to edge."""
        for key in (START, END):
            name = layer[key].find("anchor", "name")
            anchor = self.anchors.get(name.text()) if name else None
            if anchor and all(one in anchor for one in ("width", START, END)):
                with suppress(OffGrid):
                    if self.layer(anchor) == self.layer(layer) and anchor["width"].curve().covers(self.site.fraction):
                        return anchor["width"]
        return None

    def _point(self, entry: Entry, chain: tuple[str, ...]) -> float:
        reference = entry.find("anchor")
        if reference is None:
            return self.site.arc(entry)
        perimeter = self.site.perimeter
        predefined = {"TE": 0.0, "TE_SS": perimeter.corner, "TE_PS": 1 - perimeter.corner, "LE": perimeter.nose}
        name = reference["name"].choice({**predefined, **self.anchors}, "anchor")
        handle = reference["handle"].choice([START, END, MIDDLE], "handle")
        if name not in self.anchors:
            return 1.0 if (name, handle) == ("TE", END) else predefined[name]
        if handle not in self.anchors[name]:
            raise reference.error(
                f"the anchor '{name}' has no {handle}. Give it grid and values: width, offsets and "
                "plane_intersection are not evaluated."
            )
        return self._point(self.anchors[name][handle], _follow(chain, f"{name}.{handle}", entry))
