"""A section's mass per length from its layup alone, in a few milliseconds and without a mesh."""

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.geometry import Geometry, TrailingEdgeBond, Web
from bladefatigue.section.mesher.contour import Contour, trace
from bladefatigue.section.mesher.layup import Layup, lay_up

_STRIPS = 200  # round the outline, beside those that the layers' edges make


def layup_mass(geometry: Geometry) -> float:
    """In kg/m. On published blades it is within about 3 % of the meshed section's. Raises InputError for a bad layup.

    The shell is cut into strips. A layer's strip shortens with its depth where the wall curves, and ends where it
    would meet the other side.
    """
    contour = trace(geometry.outline)
    layup = lay_up(contour, geometry)
    edges = np.unique(np.concatenate([np.linspace(0, contour.length, _STRIPS + 1), layup.knots % contour.length]))
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    turns = np.diff(np.interp(edges, contour.arc, np.cumsum(np.where(contour.is_corner, 0, contour.turn))))
    room = _half_height(contour, middles)
    thickness = _fitted(layup, middles, room)
    depth = np.cumsum(thickness, axis=1) - thickness / 2
    areas = thickness * np.maximum(widths[:, None] - turns[:, None] * depth, 0)
    mass = areas.sum(axis=0) @ [layer.material.density for layer in layup.layers]
    if bond := geometry.trailing_edge_bond:
        cavity = np.maximum(room - thickness.sum(axis=1), 0) * np.abs(np.diff(contour.point(edges)[:, 1]))
        mass += bond.adhesive.density * cavity[_bonded(contour, bond, middles, cavity)].sum()
    return float(mass + sum(_web_mass(contour, layup, web) for web in geometry.webs))


def _half_height(contour: Contour, arcs: Floats) -> Floats:
    """Half the distance between the two sides, at the chordwise place of each arc length."""
    y = contour.point(arcs)[:, 1]
    suction, pressure = (contour.point(np.interp(y, *contour.side(side)))[:, 0] for side in (True, False))
    return np.asarray(np.abs(suction - pressure) / 2)


def _fitted(layup: Layup, arcs: Floats, room: Floats) -> Floats:
    """Each layer's thickness (strips, layers). Where the wall has no room, cores give way first."""
    thickness = layup.thickness(arcs)
    plies, cores = thickness * ~layup.is_core, thickness * layup.is_core

    def within(part: Floats, space: Floats) -> Floats:
        return np.asarray(part * np.clip(space / np.maximum(part.sum(axis=1), 1e-12), 0, 1)[:, None])

    return within(plies, room) + within(cores, room - plies.sum(axis=1))


def _bonded(contour: Contour, bond: TrailingEdgeBond, arcs: Floats, cavity: Floats) -> np.ndarray:
    """Which strips the trailing edge's adhesive lies on."""
    if bond.suction and bond.pressure:
        share = arcs / contour.length
        return np.any([(min(ends) <= share) & (share <= max(ends)) for ends in (bond.suction, bond.pressure)], axis=0)
    y = contour.point(arcs)[:, 1]
    return np.asarray(y >= y[cavity > 0].max(initial=y.min()) - (bond.length or 0.0))


def _web_mass(contour: Contour, layup: Layup, web: Web) -> float:
    if web.arc:
        ends = np.array(web.arc) * contour.length
    else:
        ends = np.array([contour.arc_at(at, side) for at, side in zip(web.x_over_c or (), (True, False), strict=True)])
    height = np.linalg.norm(np.subtract(*contour.point(ends))) - layup.thickness(ends).sum()
    mass = max(height, 0.0) * sum(layer.thickness * layer.material.density for layer in web.layers)
    plies = sum(layer.thickness * layer.material.density for layer in web.layers if not layer.material.core)
    for foot in web.feet:
        width = abs(foot.arc[1] - foot.arc[0]) * contour.length if foot.arc else foot.width or 0.0
        flange = foot.flange.thickness * foot.flange.material.density if foot.flange else plies / 2
        mass += width * (foot.thickness * foot.adhesive.density + flange)
    return float(mass)
