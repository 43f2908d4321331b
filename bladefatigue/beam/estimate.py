"""A section's mass and bending stiffness from its layup alone, in a few milliseconds and without a mesh.

The walls are cut into strips, and plane sections stay plane.
"""

import math
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.loads.models.blade_model import flap_and_edge
from bladefatigue.section.geometry import Geometry, Layer, TrailingEdgeBond, Web
from bladefatigue.section.mesher.contour import Contour, trace
from bladefatigue.section.mesher.layup import Layup, lay_up

_SHELL_STRIPS = 200  # round the outline, beside those that the layers' edges make
_WEB_STRIPS = 20


class Estimate(NamedTuple):
    mass: float  # kg/m
    flap_stiffness: float  # N m², about the principal axes through the tension centre
    edge_stiffness: float


class _Strips(NamedTuple):
    """Pieces of one layer."""

    layer: Layer
    areas: Floats
    centres: Floats  # (pieces, 2)


def estimate_section(geometry: Geometry) -> Estimate:
    """Raises InputError for a layup that cannot be built."""
    contour = trace(geometry.outline)
    layup = lay_up(contour, geometry)
    strips = _shell(contour, layup, geometry.trailing_edge_bond)
    strips += [part for web in geometry.webs for part in _web(contour, layup, web)]
    mass = sum(part.areas.sum() * part.layer.material.density for part in strips)
    axial = np.concatenate([part.areas * _axial_modulus(part.layer) for part in strips])
    centres = np.concatenate([part.centres for part in strips])
    x, y = (centres - axial @ centres / axial.sum()).T
    levers = np.array([y, -x])  # of the moments about x and y
    return Estimate(float(mass), *map(float, flap_and_edge(levers * axial @ levers.T)))


def _axial_modulus(layer: Layer) -> float:
    """Along the span, of a ply in a balanced laminate: free to contract sideways, but not to shear."""
    in_plane = np.ix_([0, 1, 3], [0, 1, 3])
    cos, sin = math.cos(math.radians(layer.angle)), math.sin(math.radians(layer.angle))
    to_ply = np.array([[cos**2, sin**2], [sin**2, cos**2], [-2 * cos * sin, 2 * cos * sin]])
    (along, coupled), (_, across) = to_ply.T @ np.linalg.inv(layer.material.compliance[in_plane]) @ to_ply
    return float(along - coupled**2 / across)


def _shell(contour: Contour, layup: Layup, bond: TrailingEdgeBond | None) -> list[_Strips]:
    """A strip narrows with its depth where the wall curves, and ends where it would meet the other side."""
    edges = np.unique(np.concatenate([np.linspace(0, contour.length, _SHELL_STRIPS + 1), layup.knots % contour.length]))
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    surface, steps = contour.point(middles), np.diff(contour.point(edges), axis=0)
    inward = np.column_stack([steps[:, 1], -steps[:, 0]]) / np.maximum(widths, 1e-12)[:, None]
    turns = np.diff(np.interp(edges, contour.arc, np.cumsum(np.where(contour.is_corner, 0, contour.turn))))
    sides = [contour.point(np.interp(surface[:, 1], *contour.side(side))) for side in (True, False)]
    half_height, along_chord = np.abs(sides[0] - sides[1])[:, 0] / 2, np.abs(steps[:, 1])
    faces_the_other_side = along_chord > 0.3 * widths  # as the nose and a flat trailing edge do not
    room = np.divide(half_height * widths, along_chord, out=np.full(len(widths), np.inf), where=faces_the_other_side)
    thickness = _fitted(layup, middles, room)
    depth = np.cumsum(thickness, axis=1) - thickness / 2
    areas = thickness * np.maximum(widths[:, None] - turns[:, None] * depth, 0)
    strips = [_Strips(layer, areas[:, n], surface + depth[:, [n]] * inward) for n, layer in enumerate(layup.layers)]
    if bond:
        cavity = np.maximum(half_height * along_chord - thickness.sum(axis=1) * widths, 0)
        cavity *= _bonded(contour, bond, middles, cavity)
        strips.append(_Strips(Layer("bond", bond.adhesive, 0.0), cavity, (sides[0] + sides[1]) / 2))
    return strips


def _fitted(layup: Layup, arcs: Floats, room: Floats) -> Floats:
    """Each layer's thickness (strips, layers). Where the wall has no room, cores give way first."""
    thickness = layup.thickness(arcs)
    plies, cores = thickness * ~layup.is_core, thickness * layup.is_core

    def within(part: Floats, space: Floats) -> Floats:
        return np.asarray(part * np.clip(space / np.maximum(part.sum(axis=1), 1e-12), 0, 1)[:, None])

    return within(plies, room) + within(cores, room - plies.sum(axis=1))


def _bonded(contour: Contour, bond: TrailingEdgeBond, arcs: Floats, cavity: Floats) -> Bools:
    """Which strips the trailing edge's adhesive lies on."""
    if bond.suction and bond.pressure:
        share = arcs / contour.length
        within = [(min(ends) <= share) & (share <= max(ends)) for ends in (bond.suction, bond.pressure)]
        return np.asarray(within[0] | within[1])
    y = contour.point(arcs)[:, 1]
    return np.asarray(y >= y[cavity > 0].max(initial=y.min()) - (bond.length or 0.0))


def _web(contour: Contour, layup: Layup, web: Web) -> list[_Strips]:
    """The web from the inside of one wall to that of the other, with its feet at its two ends."""
    if web.arc:
        arcs = np.array(web.arc) * contour.length
    else:
        arcs = np.array([contour.arc_at(at, side) for at, side in zip(web.x_over_c or (), (True, False), strict=True)])
    (start, end), walls = contour.point(arcs), layup.thickness(arcs).sum(axis=1)
    distance = max(float(np.linalg.norm(end - start)), 1e-12)
    height, direction = max(distance - walls.sum(), 0.0), (end - start) / distance
    centres = start + np.outer(walls[0] + height * (np.arange(_WEB_STRIPS) + 0.5) / _WEB_STRIPS, direction)
    strips = [
        _Strips(layer, np.full(_WEB_STRIPS, layer.thickness * height / _WEB_STRIPS), centres) for layer in web.layers
    ]
    for foot in web.feet:
        width = abs(foot.arc[1] - foot.arc[0]) * contour.length if foot.arc else foot.width or 0.0
        place = centres[[0 if foot.side == "suction" else -1]]
        turned_out = [(layer, width / 2) for layer in web.layers if not layer.material.core]
        flange = [(foot.flange, width)] if foot.flange else turned_out
        for layer, reach in (*flange, (Layer("bond", foot.adhesive, foot.thickness), width)):
            strips.append(_Strips(layer, np.array([layer.thickness * reach]), place))
    return strips
