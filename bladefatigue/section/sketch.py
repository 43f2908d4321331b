"""A layup as it is written, without the mesher's care: what can still be drawn of a section that it refuses."""

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.geometry import BOND_NAME, Foot, Geometry

_SAMPLES = 1500


def sketch(geometry: Geometry) -> list[tuple[str, Floats]]:
    """Named lines (n, 2): each layer's inner face, with NaN where it is absent, each web's middle, and the bonds."""
    outline = geometry.outline
    tail = (outline.points[0] + outline.points[-1]) / 2
    loop = np.vstack([tail, outline.points, tail]) @ np.array([1, 1j])
    length = np.append(0, np.cumsum(np.abs(np.diff(loop))))
    arc = np.linspace(0, 1, _SAMPLES)
    surface = np.interp(arc * length[-1], length, loop)
    inward = -1j * np.exp(1j * np.angle(np.gradient(surface)))
    x_over_c = (surface.imag - outline.leading_edge) / outline.chord
    suction = arc <= arc[np.argmin(x_over_c)]

    lines = []
    depth = np.zeros(_SAMPLES)
    for layer in geometry.layers:
        covered = suction == (layer.side == "suction") if layer.side else np.full(_SAMPLES, True)
        if layer.x_over_c:
            covered &= (min(layer.x_over_c) <= x_over_c) & (x_over_c <= max(layer.x_over_c))
        if layer.arc:
            start, end = layer.arc
            covered &= (arc - start) % 1 <= end - start + (end < start)
        depth += min(layer.thickness, outline.chord) * covered
        lines.append((layer.name, np.where(covered, surface + depth * inward, np.nan)))
    inside = surface + depth * inward
    for web in geometry.webs:
        if web.arc:
            ends = np.sort(web.arc)
        else:
            gaps = np.where([suction, ~suction], np.abs(x_over_c - np.array(web.x_over_c)[:, None]), np.inf)
            ends = arc[gaps.argmin(axis=1)]
        lines.append((web.name, np.interp(ends, arc, surface)))
        for foot in web.feet:
            start, end = _foot_arc(foot, ends[int(foot.side == "pressure")], length[-1])
            bond_line = inside + min(foot.thickness, outline.chord) * inward
            lines.append((web.name, np.where((start <= arc) & (arc <= end), bond_line, np.nan)))
    if bond := geometry.trailing_edge_bond:
        if bond.suction and bond.pressure:
            filled = (arc <= max(bond.suction)) | (arc >= min(bond.pressure))
        else:
            filled = surface.imag >= tail[1] - depth[0] - (bond.length or 0)
        ring = inside[filled]
        lines.append((BOND_NAME, np.append(ring, ring[:1])))
    return [(name, np.column_stack([line.real, line.imag])) for name, line in lines]


def _foot_arc(foot: Foot, web: float, perimeter: float) -> tuple[float, float]:
    """The arc fractions between which a foot lies, if its web ends at the arc fraction `web`."""
    if foot.arc:
        return min(foot.arc), max(foot.arc)
    width = (foot.width or 0) / perimeter
    return web - (1 - foot.share_beyond) * width, web + foot.share_beyond * width
