"""Webs: straight bands whose layers end on the shell's inner surface and share its nodes there."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import Note, warning
from bladefatigue.section.geometry import Layer, Web
from bladefatigue.section.mesher import sizing
from bladefatigue.section.mesher.cells import Cells, column_cells
from bladefatigue.section.mesher.contour import Contour
from bladefatigue.section.mesher.errors import MeshError, at
from bladefatigue.section.mesher.layup import thick_enough
from bladefatigue.section.mesher.survey import CLOSEST, Survey
from bladefatigue.section.mesher.wall import Wall


@dataclass(frozen=True, eq=False)
class _Band:
    name: str
    layers: list[Layer]
    ends: Floats  # (2, 2): where its middle meets the suction side and the pressure side

    @property
    def faces(self) -> Floats:
        """The distance of each layer's faces aft of the middle."""
        depth = np.cumsum([0, *(layer.thickness for layer in self.layers)])
        return depth - depth[-1] / 2

    @property
    def along(self) -> Floats:
        return (self.ends[1] - self.ends[0]) / np.hypot(*(self.ends[1] - self.ends[0]))

    @property
    def aft(self) -> Floats:
        return self.along[::-1] * [1, -1]


@dataclass(frozen=True, eq=False)
class PlacedWeb:
    name: str
    layers: list[Layer]
    feet: Floats  # (2, rows + 1): the stations of its lines on the suction side and on the pressure side
    layer_of_row: Ints
    heights: Floats  # of the nodes along a line, from 0 to 1
    areas: Floats  # of its layers, as thickness times height
    along: Floats  # (2,): its direction, from the suction side to the pressure side
    aft: Floats  # (2,): its normal


def place_webs(wall: Wall, survey: Survey, webs: tuple[Web, ...], size: float) -> tuple[list[PlacedWeb], list[Note]]:
    bands, notes = [], []
    for web in webs:
        layers, too_thin = thick_enough(web.layers, wall.contour.outline.chord)
        notes += too_thin
        if layers:
            bands.append(_Band(web.name, layers, _ends(wall.contour, web)))
    bands, moved = _side_by_side(bands, 10 * CLOSEST * wall.contour.length)
    placed = []
    for band in bands:
        if web_in_place := _place(wall, survey, band, size):
            placed.append(web_in_place)
        else:
            notes.append(_left_out(wall, survey, band))
    return placed, notes + moved


def web_cells(web: PlacedWeb, nodes: Floats, foot_nodes: Ints, first_layer: int) -> tuple[Floats, Cells]:
    """`nodes` with the web's own added, and its cells. Its wall direction is from the suction to the pressure side."""
    suction, pressure = nodes[foot_nodes]
    added = suction + web.heights[1:-1, None, None] * (pressure - suction)
    between = len(nodes) + np.arange(added.size // 2).reshape(added.shape[:2])
    node = np.vstack([foot_nodes[0], between, foot_nodes[1]])
    along = web.heights * np.hypot(*(pressure - suction).T).mean()
    return np.vstack([nodes, added.reshape(-1, 2)]), column_cells(
        node[:-1], node[1:], first_layer + web.layer_of_row, along
    )


def _ends(contour: Contour, web: Web) -> Floats:
    fractions = web.arc or web.x_over_c
    if fractions is None or not all(0 < fraction < 1 for fraction in fractions):
        raise MeshError(f"web '{web.name}' needs a position between 0 and 1 on each side. Correct it.", web.name)
    if web.arc:
        arc = np.sort(fractions) * contour.length
    else:
        arc = np.array([contour.arc_at(fractions[0], True), contour.arc_at(fractions[1], False)])
    ends = contour.point(arc)
    if not arc[0] < contour.arc[contour.nose] < arc[1]:
        raise MeshError(
            f"web '{web.name}' has both ends on one side. Put one on the suction and one on the pressure side.",
            web.name,
            ends[0],
        )
    return ends


def _side_by_side(bands: list[_Band], gap: float) -> tuple[list[_Band], list[Note]]:
    """Moves webs that overlap, as they do where a layup for a shell model lets two webs start from one line."""
    moved = [replace(band, ends=band.ends.copy()) for band in bands]
    ordered = sorted(moved, key=lambda band: band.ends[:, 1].sum())
    for _ in range(10 * len(bands)):
        for fore, aft in pairwise(ordered):
            normal, touching = (fore.aft + aft.aft) / 2, fore.faces[-1] + aft.faces[-1]
            apart = (aft.ends - fore.ends) @ normal
            if apart.min() < -touching:
                where = aft.ends[apart.argmin()]
                raise MeshError(f"the webs '{fore.name}' and '{aft.name}' cross. Move one of them.", aft.name, where)
            push = np.outer(np.where(apart < touching + gap / 2, touching + gap - apart, 0) / 2, normal)
            fore.ends[:] -= push
            aft.ends[:] += push
    shifts = [np.hypot(*(new.ends - old.ends).T).max() for new, old in zip(moved, bands, strict=True)]
    return moved, [
        warning(
            f"Web '{band.name}' overlaps or touches another and was moved by {1e3 * shift:.3g} mm to stand beside it.",
            "webs moved",
        )
        for band, shift in zip(bands, shifts, strict=True)
        if shift > 0
    ]


def _place(wall: Wall, survey: Survey, band: _Band, element_size: float) -> PlacedWeb | None:
    """None if the web does not stand in one open cell over its whole thickness."""
    faces, contour = band.faces, wall.contour
    if (found := _feet(wall, survey, band, faces, corrections=0)) is None:
        return None
    feet, heights = found

    # Whatever shapes the shell under one foot gets a line of its own, which runs on to the other foot.
    kinks = np.append(contour.arc[contour.is_corner], survey.kinks)
    kinks = kinks[((kinks[:, None] > feet.min(axis=1)) & (kinks[:, None] < feet.max(axis=1))).any(axis=1)]
    lines = faces
    for offset in np.interp(kinks, survey.arc, (survey.inner - band.ends[0]) @ band.aft):
        if faces[0] < offset < faces[-1] and abs(lines - offset).min() > CLOSEST * contour.length:
            lines = np.sort(np.append(lines, offset))
    rows = np.diff(lines) / (3 * sizing.AT_FEATURE * element_size)

    levels = sizing.levels_across(float(heights.mean()), element_size, sizing.default_element_size(contour.outline))
    sizing.check_count(sizing.whole(rows).sum() * (len(levels) - 1), element_size)
    lines = sizing.subdivided(lines, rows)
    if (found := _feet(wall, survey, band, lines, corrections=2)) is None:
        return None
    feet, heights = found
    layer_of_row = np.searchsorted(faces, (lines[1:] + lines[:-1]) / 2) - 1
    areas = np.bincount(layer_of_row, np.diff(lines) * (heights[1:] + heights[:-1]) / 2).astype(float)
    return PlacedWeb(band.name, band.layers, feet, layer_of_row, levels, areas, band.along, band.aft)


def _feet(wall: Wall, survey: Survey, band: _Band, lines: Floats, corrections: int) -> tuple[Floats, Floats] | None:
    """The stations (2, lines) between which lines parallel to the web cross the open inside, and their lengths.

    They are interpolated in the survey, then corrected by false position.
    """
    offsets = (survey.inner - band.ends[0]) @ band.aft
    feet = np.empty((2, len(lines)))
    for index, line in enumerate(lines):
        before = np.flatnonzero(np.diff(offsets > line))
        if len(before) < 2 or len(before) % 2:
            return None
        height = (survey.inner[before] - band.ends[0]) @ band.along
        order = np.argsort(height)
        widest = np.diff(height[order])[::2].argmax()
        feet[:, index] = before[order[2 * widest : 2 * widest + 2]]
    brackets = feet.astype(int).ravel()
    if any(survey.rays.tight[foot.min() : foot.max() + 2].any() for foot in brackets.reshape(2, -1)):
        return None
    each_line, point = np.tile(lines, 2), np.arange(len(brackets))
    arcs, inner = survey.arc[[brackets, brackets + 1]], survey.inner[[brackets, brackets + 1]]
    for remaining in range(corrections, -1, -1):
        low, high = (inner - band.ends[0]) @ band.aft - each_line
        share = low / np.where(low == high, 1, low - high)
        feet, ends = arcs[0] + share * (arcs[1] - arcs[0]), inner[0] + share[:, None] * (inner[1] - inner[0])
        if remaining:
            ends = wall.inner(wall.rays(feet))
            replaced = (((ends - band.ends[0]) @ band.aft > each_line) != (low > 0)).astype(int)
            arcs[replaced, point], inner[replaced, point] = feet, ends
    suction, pressure = feet = feet.reshape(2, -1)
    in_order = (np.diff(suction) < 0).all() and (np.diff(pressure) > 0).all() and suction[0] < pressure[0]
    return (feet, np.hypot(*(ends[len(lines) :] - ends[: len(lines)]).T)) if in_order else None


def _left_out(wall: Wall, survey: Survey, band: _Band) -> Note:
    """A web is not missed where the shell's two sides touch. Anywhere else it is an error."""
    middle = band.ends.mean(axis=0)
    bonded = (survey.rays.target[survey.rays.tight] - middle) @ band.aft
    hollow = (survey.inner[~survey.rays.tight] - middle) @ band.aft
    solid = not ((hollow < band.faces[-1]).any() and (hollow > band.faces[0]).any())
    if solid or (abs(bonded) <= band.faces[-1] + wall.contour.length / 500).any():
        return warning(
            f"Web '{band.name}' is left out: the laminates of the two sides meet where it would stand.", "webs left out"
        )
    raise MeshError(
        f"web '{band.name}', {2e3 * band.faces[-1]:.3g} mm thick {at(middle)}, does not fit inside the shell. "
        "Move it away from the edge of the section, make it thinner or slant it less.",
        band.name,
        middle,
    )
