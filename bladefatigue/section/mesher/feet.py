"""Web feet: a bond line on the shell's inner surface, and on it the flange that the web stands on."""

from dataclasses import dataclass, replace

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.common.errors import Note, warning
from bladefatigue.section.geometry import Foot, Layer, Web
from bladefatigue.section.mesh import MeshLayer
from bladefatigue.section.mesher import sizing
from bladefatigue.section.mesher.cells import Cells, column_cells, edge_keys
from bladefatigue.section.mesher.errors import MeshError
from bladefatigue.section.mesher.shell import Shell
from bladefatigue.section.mesher.stations import Stations
from bladefatigue.section.mesher.survey import CLOSEST, Survey
from bladefatigue.section.mesher.wall import Wall
from bladefatigue.section.mesher.webs import PlacedWeb

_SIDES = ("suction", "pressure")
_STEEPEST = np.cos(np.radians(60))  # a flange lies on no surface that is turned farther from square to its web
_HEADROOM = 1.25  # the height that two facing feet need, over their thickness
# A foot that has no room for this share of its width, or for this share of the chord, is refused.
_MOST_CUT, _MOST_CUT_OF_CHORD = 0.5, 0.1


@dataclass(frozen=True, eq=False)
class PlacedFoot:
    web: int  # index into the placed webs
    side: int  # 0 on the suction side, 1 on the pressure side
    layers: list[Layer]  # from the shell inward: the bond line, then the flange's plies
    ends: Floats  # (2,): arc lengths, rising
    rise: Floats  # (2,): from the shell towards the other foot, per unit of thickness
    width: float

    @property
    def height(self) -> float:
        """By how much it shortens its web."""
        return float(np.hypot(*self.rise)) * sum(layer.thickness for layer in self.layers)

    @property
    def mesh_layers(self) -> list[tuple[MeshLayer, float]]:
        """Each layer as the mesh names it, and its fibre angle."""
        return [
            (MeshLayer(layer.name, layer.material, "shell", layer.stress_concentration, bond=index == 0), layer.angle)
            for index, layer in enumerate(self.layers)
        ]


def place_feet(
    wall: Wall, survey: Survey, written: tuple[Web, ...], webs: list[PlacedWeb], bond_front: Floats | None
) -> tuple[list[PlacedFoot], list[Note]]:
    """Positions are found as lengths along the inner surface. A foot is cut short where it has no room."""
    path = np.append(0, np.cumsum(np.hypot(*np.diff(survey.inner, axis=0).T) + 1e-12 * np.diff(survey.arc)))
    close = 4 * CLOSEST * wall.contour.length
    faces = [np.interp(np.sort(web.feet[:, [0, -1]], axis=1), survey.arc, path) for web in webs]
    by_name = {web.name: web.feet for web in written}
    wanted: dict[tuple[int, int], tuple[list[Layer], Floats, Floats]] = {}  # by web and side: layers, span and room
    notes = []
    for index, web in enumerate(webs):
        feet = {_SIDES.index(foot.side): foot for foot in by_name[web.name]}
        if not feet:
            continue
        stacks = {side: _stack(foot, web) for side, foot in feet.items()}
        thickness = sum(layer.thickness for stack in stacks.values() for layer in stack)
        spans = {side: _span(wall, survey, path, foot, web, faces[index][side]) for side, foot in feet.items()}
        room = _room(wall, survey, path, web, faces[index], thickness, bond_front)
        if room is None:
            text = f"Web '{web.name}' has no room for its feet, so it ends on the shell itself, with no bond line."
            notes.append(warning(text, "webs without feet"))
            continue
        wanted |= {(index, side): (stacks[side], spans[side], room[side]) for side in feet}

    placed = []
    for (index, side), (stack, span, room) in wanted.items():
        own = faces[index][side]
        ends = span.clip(*room)
        for other in set(range(len(webs))) - {index}:
            theirs = faces[other][side]
            taken = wanted[other, side][1] if (other, side) in wanted else theirs
            if theirs[0] > own[0]:
                ends[1] = min(ends[1], max(taken[0], (own[1] + theirs[0]) / 2) - close)
            else:
                ends[0] = max(ends[0], min(taken[1], (own[0] + theirs[1]) / 2) + close)
        overhangs = (own - ends) * [1, -1] > close / 2
        arc = np.where(overhangs, np.interp(ends, path, survey.arc), np.sort(webs[index].feet[side, [0, -1]]))
        width = float(np.ptp(np.where(overhangs, ends, own)))
        corners = wall.inner(wall.rays(arc))
        notes += _cut_short(webs[index].name, side, width, float(np.ptp(span)), wall.contour.outline.chord, corners)
        chord = corners[1] - corners[0]
        rise = (1 - 2 * side) * webs[index].along * np.hypot(*chord) / abs(chord @ webs[index].aft)
        placed.append(PlacedFoot(index, side, stack, arc, rise, float(np.hypot(*chord))))
    return placed, list(dict.fromkeys(notes))


def _stack(foot: Foot, web: PlacedWeb) -> list[Layer]:
    """The bond line and the flange. By default the web's plies turn outward: all one way, or half each way."""
    where = f"({foot.side} side)"
    bond_line = Layer(
        f"{web.name} bond line {where}", foot.adhesive, foot.thickness, stress_concentration=foot.stress_concentration
    )
    if not 0 < foot.thickness < np.inf:
        raise MeshError(f"the bond line of web '{web.name}' needs a thickness above 0. Give one.", web.name)
    if foot.flange:
        return [bond_line, replace(foot.flange, name=f"{foot.flange.name or web.name + ' flange'} {where}")]
    share = 0.5 if foot.towards == "both" else 1.0
    plies: dict[Layer, float] = {}
    for layer in [layer for layer in web.layers if not layer.material.core] or web.layers:
        kind = replace(layer, name=f"{web.name} flange {where}", thickness=0.0)
        plies[kind] = plies.get(kind, 0.0) + share * layer.thickness
    return [bond_line, *(replace(kind, thickness=thickness) for kind, thickness in plies.items())]


def _span(wall: Wall, survey: Survey, path: Floats, foot: Foot, web: PlacedWeb, faces: Floats) -> Floats:
    """Where the foot starts and ends along the inner surface, as written. `faces` is where the web does."""
    position = wall.inner(wall.rays(web.feet[_SIDES.index(foot.side)])).mean(axis=0)
    if foot.arc is not None:
        span = np.interp(np.sort(foot.arc) * wall.contour.length, survey.arc, path)
        if span[0] > faces[1] or span[1] < faces[0]:
            problem = f"the foot of web '{web.name}' on the {foot.side} side does not lie under that web."
            raise MeshError(f"{problem} Correct its arc positions.", web.name, position)
        return np.array([min(span[0], faces[0]), max(span[1], faces[1])])
    assert foot.width is not None
    thickness = sum(layer.thickness for layer in web.layers)
    if foot.width < thickness:
        raise MeshError(
            f"the feet of web '{web.name}' are {1e3 * foot.width:.4g} mm wide, less than the web's own "
            f"{1e3 * thickness:.4g} mm. The width includes the web: give more.",
            web.name,
            position,
        )
    return np.asarray(faces + max(foot.width - np.ptp(faces), 0) * np.array([foot.share_beyond - 1, foot.share_beyond]))


def _room(
    wall: Wall, survey: Survey, path: Floats, web: PlacedWeb, faces: Floats, thickness: float, bond_front: Floats | None
) -> Floats | None:
    """(2 sides, 2): how far feet that are together this thick can reach. None if they do not fit under the web."""
    height = float(np.ptp(wall.contour.points[:, 0]))
    if thickness > height:
        raise MeshError(
            f"the feet of web '{web.name}' are together {thickness:.4g} m thick, and the whole section only "
            f"{height:.4g} m. Give thinner ones, and check the unit: a bare number is in metres.",
            web.name,
            wall.inner(wall.rays(web.feet[0])).mean(axis=0),
        )
    offset, level = survey.inner @ web.aft, survey.inner @ web.along
    free = ~survey.rays.tight
    if bond_front is not None:
        margin = 4 * CLOSEST * wall.contour.length
        free &= (survey.arc > bond_front[0] + margin) & (survey.arc < bond_front[1] - margin)
    short = np.diff(path) < 1e-2 * CLOSEST * wall.contour.length
    stretches = []
    for side, sense in enumerate((-1, 1)):
        flat = (sense * np.diff(offset) > _STEEPEST * np.diff(path)) | short
        stretches.append(_stretch(path, free & np.append(flat, True) & np.append(True, flat), faces[side]))
    suction, pressure = stretches[0][::-1], stretches[1]
    if not (len(suction) and len(pressure)):
        return None
    room = []
    for own, other, own_faces in ((suction, pressure, faces[0]), (pressure, suction, faces[1])):
        clear = np.zeros(len(path), dtype=bool)
        clear[own] = abs(np.interp(offset[own], offset[other], level[other]) - level[own]) > _HEADROOM * thickness
        if not len(stretch := _stretch(path, clear, own_faces)):
            return None
        room.append(path[stretch[[0, -1]]])
    return np.array(room)


def _stretch(path: Floats, good: Bools, faces: Floats) -> Ints:
    """The indices of the run of `good` points that holds a web's faces. Empty if there is none."""
    before, after = np.flatnonzero(~good & (path < faces[1])), np.flatnonzero(~good & (path > faces[0]))
    run = np.arange(before.max(initial=-1) + 1, after.min(initial=len(path)))
    return run if len(run) and path[run[0]] <= faces[0] and path[run[-1]] >= faces[1] else run[:0]


def _cut_short(web: str, side: int, width: float, written: float, chord: float, corners: Floats) -> list[Note]:
    if written - width > min(_MOST_CUT * written, _MOST_CUT_OF_CHORD * chord):
        raise MeshError(
            f"the foot of web '{web}' on the {_SIDES[side]} side has room for only {1e3 * width:.4g} mm of its width, "
            "between its neighbours and the edges of the section. Make it narrower here, and check the unit: a bare "
            "number is in metres.",
            web,
            corners.mean(axis=0),
        )
    if width > 0.98 * written:
        return []
    text = (
        f"The foot of web '{web}' on the {_SIDES[side]} side has room for {1e3 * width:.4g} mm of its "
        f"{1e3 * written:.4g} mm, and is cut short."
    )
    return [warning(text, "web feet cut short")]


def foot_cells(
    foot: PlacedFoot, shell: Shell, stations: Stations, nodes: Floats, element_size: float, first_layer: int
) -> tuple[Floats, Cells, Ints]:
    """`nodes` with the foot's own added, its cells, and the node on the inside of the wall at every station."""
    first, last = stations.nearest(foot.ends)
    under = np.arange(first, last + 1)
    faces = np.cumsum([0, *(layer.thickness for layer in foot.layers)])
    depth = sizing.subdivided(faces, np.diff(faces) / (sizing.AT_FEATURE * element_size))
    added = nodes[shell.inner[under], None] + depth[1:, None] * foot.rise
    node = np.column_stack([shell.inner[under], len(nodes) + np.arange(added.size // 2).reshape(added.shape[:2])])
    layer = first_layer + np.searchsorted(faces, (depth[1:] + depth[:-1]) / 2) - 1
    cells = column_cells(node[:-1], node[1:], layer, stations.arc[under])
    curved = edge_keys(node[:-1, 1:], node[1:, 1:])
    bulge = np.repeat(shell.inner_bulge[under[:-1]], curved.shape[1], axis=0)
    inner = shell.inner.copy()
    inner[under] = node[:, -1]
    return np.vstack([nodes, added.reshape(-1, 2)]), replace(cells, curved=curved.ravel(), bulge=bulge), inner
