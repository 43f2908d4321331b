"""Rough stresses in a section with no mesh, some fifty times as fast as solving it. They only guide searches.

The shell and the webs are membranes of classical laminate theory with no force round the section. Axial strain is
plane. The shear flow of the closed cells comes from one-dimensional elements for the warping w along the walls:
shear strain = dw/ds + twist rate × lever arm, in balance with the change of axial force along the beam.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.section.geometry import Geometry, Layer, Web
from bladefatigue.section.material import Material
from bladefatigue.section.perimeter import Perimeter

_SHELL_PANELS = 96
_WEB_PANELS = 4
_NARROWEST = 1e-4  # of the perimeter
_IN_PLANE = [0, 1, 3]  # 11, 22 and 12 among the six ply components


@dataclass(frozen=True, eq=False)
class RoughStress:
    """By material: stress (points, 6, 6), indexed as in `Points`. Stress through the thickness is zero."""

    stress: dict[Material, Floats]
    is_crowded: bool  # the walls are open, or so thick or so close that a mesh may be refused


@dataclass(frozen=True, eq=False)
class _Strip:
    """One layer over some panels of the walls."""

    layer: Layer
    panels: Ints
    face: Floats  # (panels, 2 ends, xy): where its stress is taken
    middle: Floats  # likewise, of its mid-surface
    length: Floats  # (panels,)


@lru_cache(maxsize=256)
def _ply(material: Material, angle: float) -> tuple[Floats, Floats]:
    """Ply stress 11, 22, 12, and wall stress zz, ss, zs, each per wall strain zz, ss, zs."""
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    turn = np.array(
        [[cos**2, sin**2, cos * sin], [sin**2, cos**2, -cos * sin], [-2 * cos * sin, 2 * cos * sin, cos**2 - sin**2]]
    )
    own = np.linalg.inv(material.compliance[np.ix_(_IN_PLANE, _IN_PLANE)]) @ turn
    return own, turn.T @ own


def _arcs_at(geometry: Geometry, perimeter: Perimeter, x_over_c: float) -> tuple[float, float]:
    """The arc fractions of a chord fraction, on the suction and the pressure side."""
    ends = (perimeter.nose, perimeter.nose) if x_over_c < 0.5 else (0.0, 1.0)
    offset = geometry.outline.leading_edge + x_over_c * geometry.outline.chord
    return (perimeter.cut(offset, 0.0) if 0 < x_over_c < 1 else None) or ends


def _stretches(geometry: Geometry, perimeter: Perimeter, layer: Layer) -> list[tuple[float, float]]:
    if layer.arc:
        start, end = layer.arc
        return [(start, end)] if start <= end else [(start, 1.0), (0.0, end)]
    fore, aft = (_arcs_at(geometry, perimeter, edge) for edge in sorted(layer.x_over_c or (0, 1)))
    sides = {"suction": (aft[0], fore[0]), "pressure": (fore[1], aft[1])}
    return [sides[layer.side]] if layer.side else list(sides.values())


def _web_ends(geometry: Geometry, perimeter: Perimeter, web: Web) -> tuple[float, float]:
    if web.x_over_c is None:
        return web.arc or (0.25, 0.75)
    return _arcs_at(geometry, perimeter, web.x_over_c[0])[0], _arcs_at(geometry, perimeter, web.x_over_c[1])[1]


class _Walls:
    """The section as straight panels between nodes. The shell's come first, from the trailing edge."""

    def __init__(self, geometry: Geometry) -> None:
        perimeter = Perimeter(geometry.outline)
        stretches = [_stretches(geometry, perimeter, layer) for layer in geometry.layers]
        web_ends = [_web_ends(geometry, perimeter, web) for web in geometry.webs]
        edges = [edge for pairs in (*stretches, web_ends) for pair in pairs for edge in pair]
        arc = np.unique([*np.linspace(0, 1, _SHELL_PANELS + 1), perimeter.corner, 1 - perimeter.corner, *edges])
        arc = arc[np.append(True, np.diff(arc) > _NARROWEST)]
        centre, count = (arc[:-1] + arc[1:]) / 2, len(arc) - 1
        covers = np.array(
            [np.any([(low < centre) & (centre < high) for low, high in own], axis=0) for own in stretches]
        )
        thickness = covers * np.array([[layer.thickness] for layer in geometry.layers])

        outer = perimeter.point(arc)
        ends = np.stack([outer[:-1], outer[1:]], axis=1)
        inward = _normals(perimeter, arc, ends)
        depth = np.vstack([np.zeros(count), np.cumsum(thickness, axis=0)])
        room = _half_height(perimeter, ends.mean(axis=1), centre, geometry.outline.chord)
        depth *= np.minimum(1, room / np.maximum(depth[-1], 1e-12))
        self.strips = []
        for index, layer in enumerate(geometry.layers):
            panels = np.flatnonzero(covers[index])
            face, back = (ends[panels] + inward[panels] * depth[index + n, panels, None, None] for n in (0, 1))
            self.strips.append(_strip(layer, panels, face, (face + back) / 2))
        self.nodes = np.column_stack([np.arange(count), (np.arange(count) + 1) % count])
        self.points = (ends + inward * depth[-1, :, None, None] / 2).mean(axis=1)  # of the panels' middles
        self.node_points = (self.points + np.roll(self.points, 1, axis=0)) / 2
        self.is_crowded = bool(not covers.any(axis=0).all() or thickness.sum(axis=0).max() > np.ptp(outer[:, 0]) / 3)

        self.web_panels: list[Ints] = []
        inner = (ends + inward * depth[-1, :, None, None])[:, 0]
        feet = [[int(np.abs(arc[:-1] - end).argmin()) for end in pair] for pair in web_ends]
        for web, nodes in zip(geometry.webs, feet, strict=True):
            self._add_web(web, nodes, inner[nodes])
        gaps = np.diff(np.sort(np.reshape(web_ends, (-1, 2)), axis=0), axis=0) * perimeter.length
        widest = max((sum(layer.thickness for layer in web.layers) for web in geometry.webs), default=0.0)
        bond = geometry.trailing_edge_bond
        long_bond = bond is not None and (bond.length or 0) > 0.4 * geometry.outline.chord
        self.is_crowded |= long_bond or bool((gaps < 2 * widest).any())

    def _add_web(self, web: Web, feet: list[int], ends: Floats) -> None:
        """Its new nodes follow those that there are."""
        line = np.linspace(ends[0], ends[1], _WEB_PANELS + 1)
        numbers = [feet[0], *range(len(self.node_points), len(self.node_points) + _WEB_PANELS - 1), feet[1]]
        panels = len(self.nodes) + np.arange(_WEB_PANELS)
        self.nodes = np.vstack([self.nodes, np.column_stack([numbers[:-1], numbers[1:]])])
        self.node_points = np.vstack([self.node_points, line[1:-1]])
        self.web_panels.append(panels)
        faces = np.cumsum([0, *(layer.thickness for layer in web.layers)])
        for layer, aft in zip(web.layers, (faces[:-1] + faces[1:] - faces[-1]) / 2, strict=True):
            middle = np.stack([line[:-1], line[1:]], axis=1) + np.array([0, aft])
            self.strips.append(_strip(layer, panels, middle, middle))


def _strip(layer: Layer, panels: Ints, face: Floats, middle: Floats) -> _Strip:
    return _Strip(layer, panels, face, middle, np.linalg.norm(middle[:, 1] - middle[:, 0], axis=1))


def _normals(perimeter: Perimeter, arc: Floats, ends: Floats) -> Floats:
    """(panels, 2 ends, xy): the inward normal of the outline at each panel's ends, or its own beside a corner."""
    reach = 0.5 / _SHELL_PANELS
    at_node = perimeter.point((arc + reach) % 1) - perimeter.point((arc - reach) % 1)
    own = ends[:, 1:] - ends[:, :1]
    own, tangent = (v / np.maximum(np.linalg.norm(v, axis=-1, keepdims=True), 1e-30) for v in (own, at_node))
    tangent = np.stack([tangent[:-1], tangent[1:]], axis=1)
    tangent = np.where((np.vecdot(tangent, own) > 0.95)[..., None], tangent, own)
    return np.asarray(tangent[..., ::-1] * (1, -1))


def _half_height(perimeter: Perimeter, points: Floats, arc: Floats, chord: float) -> Floats:
    """How deep each panel's wall can be before it meets the other side's. Only a thin tail sets a limit."""
    nose = int(np.searchsorted(perimeter.arc, perimeter.nose))
    sides = (perimeter.points[nose:0:-1], perimeter.points[nose:-1])
    upper, lower = (np.interp(points[:, 1], np.maximum.accumulate(side[:, 1]), side[:, 0]) for side in sides)
    height = np.ptp(perimeter.points[:, 0])
    in_thin_tail = (np.abs(arc - 0.5) > 0.25) & (height < 0.7 * chord)
    return np.where(in_thin_tail, np.abs(upper - lower), height) / 2


def _plane(xy: Floats) -> Floats:
    """The axial strain at points per unit of the strain and the curvatures that go with Fz, Mx and My."""
    return np.stack([np.ones(xy.shape[:-1]), xy[..., 1], -xy[..., 0]], axis=-1)


def _shear_strain(walls: _Walls, stiffness: Floats, force_gradient: Floats) -> Floats:
    """(panels, 6 loads), from each panel's shear stiffness G t and the change of its axial force along the beam."""
    start, end = walls.node_points[walls.nodes.T]
    length = np.maximum(np.linalg.norm(end - start, axis=1), 1e-9)
    count, rows = len(walls.node_points), np.arange(len(length))
    strain = np.zeros((len(length), count + 1))  # per unit warping of each node, and per unit twist rate
    strain[rows, walls.nodes[:, 0]], strain[rows, walls.nodes[:, 1]] = -1 / length, 1 / length
    strain[:, -1] = (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]) / length
    loads = np.zeros((count + 1, 6))
    for nodes in walls.nodes.T:
        np.add.at(loads, nodes, force_gradient / 2)
    loads[-1, 5] = 1
    weight = np.maximum(stiffness, 1e-6 * stiffness.max()) * length
    free = strain[:, 1:]  # the first node is held
    return np.asarray(free @ np.linalg.solve(free.T @ (weight[:, None] * free), loads[1:]))


def rough_stress(geometry: Geometry) -> RoughStress:
    walls = _Walls(geometry)
    laminate = np.zeros((len(walls.nodes), 3, 3))
    for strip in walls.strips:
        laminate[strip.panels] += strip.layer.thickness * _ply(strip.layer.material, strip.layer.angle)[1]
    hoop = -laminate[:, 1] / np.maximum(laminate[:, 1, 1:2], 1e-30)  # strain round the section, per zz and zs strain

    beam, moments = np.zeros((3, 3)), np.zeros((len(walls.nodes), 3))
    for strip in walls.strips:
        wall = _ply(strip.layer.material, strip.layer.angle)[1]
        axial = (wall[0, 0] + wall[0, 1] * hoop[strip.panels, 0]) * strip.layer.thickness * strip.length
        first, last = _plane(strip.middle).transpose(1, 0, 2)
        mean, change = (first + last) / 2, last - first
        beam += (axial * mean.T) @ mean + (axial * change.T) @ change / 12
        moments[strip.panels] += axial[:, None] * mean
    curvature = np.zeros((3, 6))
    curvature[:, 2:5] = np.linalg.pinv(beam, hermitian=True)
    gradient = np.zeros((3, 6))
    gradient[:, 0], gradient[:, 1] = -curvature[:, 4], curvature[:, 3]  # dMy/dz = -Fx and dMx/dz = Fy
    shear = _shear_strain(walls, laminate[:, 2, 2], moments @ gradient)

    found: dict[Material, list[Floats]] = {}

    def add(layer: Layer, panels: Ints, points: Floats, shear: Floats) -> None:
        axial = _plane(points) @ curvature
        across = hoop[panels, 0, None] * axial + hoop[panels, 2, None] * shear
        stress = np.zeros((len(points), 6, 6))
        stress[:, _IN_PLANE] = _ply(layer.material, layer.angle)[0] @ np.stack([axial, across, shear], axis=1)
        stress[:, 4] = stress[:, 5] = stress[:, 3]  # shear out of the plane rises and falls with that in it
        found.setdefault(layer.material, []).append(layer.stress_concentration * stress)

    for strip in walls.strips:
        panels = np.repeat(strip.panels, 2)
        add(strip.layer, panels, strip.face.reshape(-1, 2), shear[panels])
    flow = laminate[:, 2, 2, None] * shear
    for layer, panel, width in _bonds(geometry, walls):
        panels = np.array([panel])
        strain = flow[panels] / (width * layer.material.G12) if width else shear[panels]
        add(layer, panels, walls.node_points[walls.nodes[panels]].mean(axis=1), strain)
    stress = {material: np.concatenate(parts) for material, parts in found.items()}
    return RoughStress({material: rows for material, rows in stress.items() if len(rows)}, walls.is_crowded)


def _bonds(geometry: Geometry, walls: _Walls) -> list[tuple[Layer, int, float | None]]:
    """Each adhesive and flange as a layer, with a panel beside it and the width that passes on its shear flow."""
    perimeter = Perimeter(geometry.outline).length
    found: list[tuple[Layer, int, float | None]] = []
    if bond := geometry.trailing_edge_bond:
        layer = Layer("", bond.adhesive, 0.0, stress_concentration=bond.stress_concentration)
        length = bond.length or perimeter * float(np.ptp(bond.suction or (0, 0.01)))
        found += [(layer, panel, length) for panel in (0, len(walls.points) - 1)]
    for web, panels in zip(geometry.webs, walls.web_panels, strict=True):
        for foot in web.feet:
            panel = int(panels[0 if foot.side == "suction" else -1])
            layer = Layer("", foot.adhesive, 0.0, stress_concentration=foot.stress_concentration)
            found.append((layer, panel, foot.width or perimeter * float(np.ptp(foot.arc or (0, 0.01)))))
            found += [(foot.flange, panel, None)] if foot.flange else []
    return found
