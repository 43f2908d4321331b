"""Each shell layer's thickness as a continuous function of arc length.

A layer's edge becomes a ramp centred on that edge. This keeps the layer's area, and lets the layers inside it run on
unbroken, as they do over a chamfered core or a ply drop.
"""

import math
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.common.errors import Note, assumption
from bladefatigue.section.geometry import BOND_NAME, Geometry, Layer
from bladefatigue.section.mesher.contour import Contour
from bladefatigue.section.mesher.errors import MeshError, at

_THINNEST = 1e-6  # of the chord
_SAME_EDGE = 1e-4  # of the perimeter: edges that are closer are one edge
_SHORTEST_RAMP = 5e-4  # of the perimeter
_CHAMFER = 2  # length of a ramp per change in the wall's thickness
_LONGEST_PLY_RAMP = 3  # ply thicknesses: the ramp of a core or a thick cap does not draw out a ply that ends with it
_LIKE_PLIES = 4  # plies that end together count as one stack, but for those that are more than this many times thicker


@dataclass(frozen=True, eq=False)
class Layup:
    layers: tuple[Layer, ...]  # those that have an area, from the outside in
    written_order: Ints  # each one's place among them in the geometry's list
    profiles: tuple[tuple[Floats, Floats], ...]  # arc lengths, and the thickness at each
    knots: Floats  # the ends of all ramps
    notes: tuple[Note, ...]

    @property
    def is_core(self) -> Bools:
        return np.array([layer.material.core for layer in self.layers])

    def thickness(self, arc: Floats) -> Floats:
        """(points, layers)"""
        return np.stack([np.interp(arc, *profile) for profile in self.profiles], -1)


@dataclass
class _Strip:
    """A stretch that one layer covers. It may wrap round the trailing edge."""

    layer: int
    start: float
    width: float
    ramps: tuple[float, float] = (0.0, 0.0)


def thick_enough(layers: tuple[Layer, ...], chord: float) -> tuple[list[Layer], list[Note]]:
    """The layers that have a thickness."""
    for layer in layers:
        if not 0 <= layer.thickness < np.inf:
            raise MeshError(f"layer '{layer.name}' has the thickness {layer.thickness:g}. Give 0 or more.", layer.name)
    notes = [
        assumption(f"Layer '{layer.name}' is left out: it is thinner than a millionth of the chord.")
        for layer in layers
        if 0 < layer.thickness < _THINNEST * chord
    ]
    return [layer for layer in layers if layer.thickness >= _THINNEST * chord], notes


def lay_up(contour: Contour, geometry: Geometry) -> Layup:
    length = contour.length
    layers, notes = thick_enough(geometry.layers, contour.outline.chord)
    _check_plausible(contour, layers)
    written = [_Strip(index, *span) for index, layer in enumerate(layers) for span in _spans(contour, layer)]
    strips = _with_common_edges(written, length)
    if geometry.trailing_edge_bond and strips and (opening := _open_tail(strips, length)):
        first = min(strip.start for strip in strips)
        thickness = sum(layers[strip.layer].thickness for strip in strips if strip.start == first)
        strips.insert(0, _Strip(len(layers), *opening))
        layers.append(Layer(BOND_NAME, geometry.trailing_edge_bond.adhesive, thickness))
        notes.append(assumption("No layer covers the trailing edge, so the adhesive alone closes it."))
    _check_closed(contour, strips)
    present = _stacking_order(strips, layers, length)
    notes += [
        assumption(f"Layer '{layers[index].name}' is left out: it is narrower than {_SAME_EDGE:g} of the perimeter.")
        for index in sorted({strip.layer for strip in written} - set(present))
    ]
    _set_ramps(strips, layers, length, geometry.square_steps)
    profiles = [_profile([s for s in strips if s.layer == index], layers[index], length) for index in present]
    knots = np.unique(np.concatenate([_knots(strip, length) for strip in strips]))
    if len(knots) and not geometry.square_steps:
        notes.append(assumption("Each edge of a layer is a ramp centred on that edge, which keeps the layer's area."))
    written_order = np.argsort(np.argsort(present))
    return Layup(tuple(layers[index] for index in present), written_order, tuple(profiles), knots, tuple(notes))


def _check_plausible(contour: Contour, layers: list[Layer]) -> None:
    height, chord = np.ptp(contour.points, axis=0)
    for layer in layers:
        if layer.thickness > (max(height, chord) if layer.material.core else height):
            raise MeshError(
                f"layer '{layer.name}' is {layer.thickness:.4g} m thick, and the whole section only {height:.4g} m. "
                "Check the unit of its thickness: a bare number is in metres.",
                layer.name,
            )


def _spans(contour: Contour, layer: Layer) -> list[tuple[float, float]]:
    """The start and the width of each stretch that the layer covers."""
    length = contour.length
    if not np.isfinite([*(layer.arc or ()), *(layer.x_over_c or ())]).all():
        raise MeshError(f"layer '{layer.name}' has an edge that is not a finite number. Correct it.", layer.name)
    if layer.arc is not None:
        start, end = layer.arc
        spans = [(start * length, min(end - start + (end < start), 1) * length)]
    else:
        fore, aft = sorted(layer.x_over_c or (0, 1))
        a, b = contour.arc_at(aft, True), contour.arc_at(fore, True)
        c, d = contour.arc_at(fore, False), contour.arc_at(aft, False)
        if layer.side is not None:
            spans = [(a, b - a) if layer.side == "suction" else (c, d - c)]
        elif c - b <= _SAME_EDGE * length:
            spans = [(a, d - a)]
        elif a + length - d <= _SAME_EDGE * length:
            spans = [(c, b + length - c)]
        else:
            spans = [(a, b - a), (c, d - c)]
    return [(start % length, width) for start, width in spans if width > 0]


def _with_common_edges(strips: list[_Strip], length: float) -> list[_Strip]:
    """Moves nearly equal edges onto one another, so that they leave neither a sliver nor a gap."""
    common = [0.0]

    def snapped(edge: float) -> float:
        offsets = (np.array(common) - edge + length / 2) % length - length / 2
        if abs(offsets).min() > _SAME_EDGE * length:
            common.append(edge % length)
            return edge
        return edge + float(offsets[abs(offsets).argmin()])

    edges = [(strip.layer, snapped(strip.start), snapped(strip.start + strip.width)) for strip in strips]
    least = _SAME_EDGE * length / 2
    return [
        _Strip(layer, start % length, end - start if end - start < length - least else length)
        for layer, start, end in edges
        if end - start > least
    ]


def _stacking_order(strips: list[_Strip], layers: list[Layer], length: float) -> list[int]:
    """The layers from the outside in, whatever the order in which those that only butt are listed.

    They are sorted by their relative depth in the wall, so that where two whole stacks butt, skin meets skin and core
    meets core. Of two at the same depth, the stiffer is outside in their scarf.
    """
    starts, widths, owner = (np.array([getattr(s, name) for s in strips]) for name in ("start", "width", "layer"))
    starts_within = (starts[:, None] - starts + _SAME_EDGE * length / 4) % length < widths
    first, second = np.nonzero((starts_within | starts_within.T) & (owner[:, None] < owner))
    pairs = sorted(set(zip(owner[first].tolist(), owner[second].tolist(), strict=True)))
    above, below = [1e-9 * length] * len(layers), [1e-9 * length] * len(layers)
    for outer, inner in pairs:
        above[inner] = max(above[inner], above[outer] + layers[outer].thickness)
    for outer, inner in reversed(pairs):
        below[outer] = max(below[outer], below[inner] + layers[inner].thickness)
    return sorted(
        set(owner.tolist()),
        key=lambda i: (round(math.log(above[i] / below[i]), 9), -layers[i].material.E1, layers[i].name),
    )


def _open_tail(strips: list[_Strip], length: float) -> tuple[float, float] | None:
    """The start and the width of a stretch round the trailing edge that no layer covers, if it is short."""
    first, last = min(strip.start for strip in strips), max(strip.start + strip.width for strip in strips)
    width = first + length - last
    return (last % length, width) if last <= length * (1 + _SAME_EDGE) and _SAME_EDGE < width / length < 0.25 else None


def _check_closed(contour: Contour, strips: list[_Strip]) -> None:
    length = contour.length
    starts, widths = np.array([(strip.start, strip.width) for strip in strips]).reshape(-1, 2).T
    probes = np.append(starts + widths, 0) + _SAME_EDGE * length / 4
    covered = ((probes[:, None] - starts) % length <= widths).any(axis=1)
    if not covered.all():
        arc = probes[~covered][0] % length
        side = "suction" if arc < contour.arc[contour.nose] else "pressure"
        raise MeshError(
            f"no layer covers the {side} side {at(contour.point(arc))} (x/c = {contour.x_over_c(arc):.4f}), so the "
            "shell is open. Add a layer there, or describe an open section as a polygon.",
            position=contour.point(arc),
        )


def _set_ramps(strips: list[_Strip], layers: list[Layer], length: float, square: bool) -> None:
    """Layers that butt share a ramp, a scarf as long as they are thick; a step in the wall is chamfered."""
    partial = [strip for strip in strips if strip.width < length]
    thickness = np.array([layers[strip.layer].thickness for strip in partial])
    plies = thickness * [not layers[strip.layer].material.core for strip in partial]
    edges = np.array([(strip.start, strip.start + strip.width) for strip in partial]).reshape(-1, 2).T

    def ramp(edge: float, layer: Layer) -> float:
        meeting = abs((edges - edge + length / 2) % length - length / 2) < _SAME_EDGE * length / 4
        starting, ending = meeting @ thickness
        shared = max(_CHAMFER * abs(starting - ending), min(starting, ending))
        stack = (meeting @ np.where(plies <= _LIKE_PLIES * layer.thickness, plies, 0)).max()
        own = shared if layer.material.core else min(shared, _LONGEST_PLY_RAMP * stack)
        return float(np.clip(0 if square else own, _SHORTEST_RAMP * length, length / 8))

    for strip in partial:
        first, second = (ramp(edge, layers[strip.layer]) for edge in (strip.start, strip.start + strip.width))
        overlapping = (first + second) / 2 > min(strip.width, length - strip.width)
        strip.ramps = (max(first, second),) * 2 if overlapping else (first, second)


def _knots(strip: _Strip, length: float) -> Floats:
    if strip.width == length:
        return np.empty(0)
    edges = np.array([strip.start, strip.start + strip.width])
    return np.append(edges - np.divide(strip.ramps, 2), edges + np.divide(strip.ramps, 2)) % length


def _profile(strips: list[_Strip], layer: Layer, length: float) -> tuple[Floats, Floats]:
    arc = np.unique(np.concatenate([[0, length], *(_knots(strip, length) for strip in strips)]))
    if strips[0].width == length:
        return arc, np.full(len(arc), layer.thickness)
    cover = np.zeros(len(arc))
    for strip in strips:
        beyond = arc - strip.start + length * np.arange(-1, 3)[:, None]
        rise, fall = beyond / strip.ramps[0], (beyond - strip.width) / strip.ramps[1]
        cover += (np.clip(rise, -0.5, 0.5) - np.clip(fall, -0.5, 0.5)).sum(axis=0)
    return arc, layer.thickness * cover.round(9)
