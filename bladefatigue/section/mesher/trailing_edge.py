"""The trailing-edge bond: where its faces meet the shell, and the triangles that fill the cavity between them."""

from dataclasses import dataclass

import numpy as np
import shapely

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import Note, doubt
from bladefatigue.section.geometry import BOND_NAME, TrailingEdgeBond
from bladefatigue.section.mesh import MeshLayer
from bladefatigue.section.mesher import sizing
from bladefatigue.section.mesher.cells import Cells, edge_keys
from bladefatigue.section.mesher.contour import Contour
from bladefatigue.section.mesher.errors import MeshError
from bladefatigue.section.mesher.shell import Shell
from bladefatigue.section.mesher.stations import Stations
from bladefatigue.section.mesher.survey import CLOSEST, Survey
from bladefatigue.section.mesher.wall import Wall
from bladefatigue.section.mesher.webs import PlacedWeb
from bladefatigue.section.triangulation import filled_ring

_LONGEST = 0.5  # of the chord
_ALONG_THE_CHORD = 270.0  # the plane angle of the adhesive, so that 13 is the shear from one side to the other


@dataclass(frozen=True, eq=False)
class PlacedBond:
    """A face is given by the arc lengths at which it meets the suction side and the pressure side."""

    layer: MeshLayer
    front: Floats
    rear: Floats | None  # None where the adhesive reaches the end of the cavity

    @property
    def ends(self) -> Floats:
        return self.front if self.rear is None else np.append(self.front, self.rear)


def check_bond(bond: TrailingEdgeBond, contour: Contour) -> None:
    """Refuses sizes that the section has no room for, whatever its layup."""
    tail, (height, chord) = contour.points[0], np.ptp(contour.points, axis=0)
    cure = "Give less, and check the unit: a bare number is in metres."
    if bond.length is not None and not 0 < bond.length <= _LONGEST * chord:
        problem = f"the {BOND_NAME} is {bond.length:.4g} m long, more than half the chord of {chord:.4g} m."
        raise MeshError(f"{problem} {cure}", BOND_NAME, tail)
    if not 0 <= bond.thickness <= height:
        problem = f"the {BOND_NAME} is {bond.thickness:.4g} m thick, and the whole section only {height:.4g} m."
        raise MeshError(f"{problem} {cure}", BOND_NAME, tail)


def place_bond(
    wall: Wall, survey: Survey, bond: TrailingEdgeBond | None, webs: list[PlacedWeb]
) -> tuple[PlacedBond | None, list[Note]]:
    if bond is None:
        return None, []
    front, rear = (_by_length(wall, survey, bond.length), None) if bond.length else _by_arcs(wall, bond)
    if front is None or not _encloses_a_cavity(wall, survey, front):
        text = f"The {BOND_NAME} is left out, so its adhesive is not assessed: there is no cavity between its ends."
        return None, [doubt("layup", f"{text} Let it reach farther forward.")]
    margin = 2 * CLOSEST * wall.contour.length
    for web in webs:
        if web.feet[0].min() < front[0] + margin or web.feet[1].max() > front[1] - margin:
            raise MeshError(
                f"the {BOND_NAME} reaches web '{web.name}'. Make the bond shorter here, or move the web.",
                BOND_NAME,
                wall.inner(wall.rays(web.feet[:, -1])).mean(axis=0),
            )
    layer = MeshLayer(BOND_NAME, bond.adhesive, stress_concentration=bond.stress_concentration, bond=True)
    return PlacedBond(layer, front, rear), []


def _by_length(wall: Wall, survey: Survey, length: float) -> Floats | None:
    """The face that lies `length` ahead of the aft end of the cavity."""
    gap, y = wall.gap, survey.inner[:, 1]
    hollow = gap.is_open(wall.spine.place(survey.arc))
    if not hollow.any():
        return None
    front = (gap.aft if np.isfinite(gap.aft) else y[hollow].max()) - length
    ahead = np.flatnonzero(y < front)
    if not len(ahead) or ahead[0] == 0 or ahead[-1] == len(y) - 1:
        return None
    brackets = ahead[0] - np.array([0, 1]), ahead[-1] + np.array([0, 1])
    face = np.array([np.interp(front, y[pair], survey.arc[pair]) for pair in brackets])
    return np.append(face[0], wall.spine.opposite(face[:1])) if wall.spine.on_suction(face[0]) else face


def _by_arcs(wall: Wall, bond: TrailingEdgeBond) -> tuple[Floats, Floats | None]:
    """The front and the rear face. A rear face in a blunt tail, or in the solid edge, gives way to a full cavity."""
    assert bond.suction and bond.pressure
    contour, spine = wall.contour, wall.spine
    pressure = [1 - (1 - end) % 1 for end in bond.pressure]  # 0 and 1 are both the trailing edge
    rear, front = np.column_stack([np.sort(np.mod(bond.suction, 1)), np.sort(pressure)[::-1]]) * contour.length
    if not front[0] < contour.arc[contour.nose] < front[1]:
        raise MeshError(
            f"the {BOND_NAME} does not have its suction ends on the suction side and its pressure ends on the "
            "pressure side. Correct its arc positions.",
            BOND_NAME,
            contour.points[0],
        )
    open_behind = not spine.in_fan(rear).any() and wall.gap.is_open(spine.place(rear) + 1e-3 * contour.length).all()
    faces = [_squared(wall, face) for face in (front, rear)]
    return faces[0], faces[1] if open_behind and faces[1][0] < faces[0][0] - CLOSEST * contour.length else None


def _squared(wall: Wall, face: Floats) -> Floats:
    """Between sides that face each other, the face straight across at the mean place of its two ends."""
    if wall.spine.in_fan(face).any():
        return face
    suction = np.array([(face[0] + wall.spine.opposite(face)[1]) / 2])
    return np.append(suction, wall.spine.opposite(suction))


def _encloses_a_cavity(wall: Wall, survey: Survey, front: Floats) -> bool:
    ends = wall.inner(wall.rays(front))
    behind = survey.inner[((survey.arc < front[0]) | (survey.arc > front[1])) & ~survey.rays.full]
    across = (ends[0] - ends[1]) @ [1, 1j]
    depth = (((behind - ends[1]) @ [1, 1j]) * np.exp(-1j * np.angle(across))).imag
    return bool(wall.gap.is_open(wall.spine.place(front)).all() and (depth > 4 * CLOSEST * wall.contour.length).any())


def bond_cells(
    bond: PlacedBond, wall: Wall, shell: Shell, stations: Stations, nodes: Floats, element_size: float, layer: int
) -> tuple[Floats, Cells]:
    """`nodes` with the bond's own added, and its triangles."""
    first, last = stations.nearest(bond.front)
    if bond.rear is None:
        joined = np.flatnonzero(shell.joined)
        start = joined[joined <= first].max(initial=0)
        stop = joined[joined >= last].min(initial=len(stations.arc)) - 1
    else:
        start, stop = stations.nearest(bond.rear)
    suction, pressure = np.arange(start, first + 1), np.arange(last, stop + 1)
    default = sizing.default_element_size(wall.contour.outline)

    ring = list(shell.inner[suction])
    for face, following in ((bond.front, shell.inner[pressure]), (bond.rear, [])):
        if face is not None:
            begin, end = nodes[ring[-1]], nodes[following[0] if len(following) else ring[0]]
            levels = sizing.levels_across(float(np.hypot(*(end - begin))), element_size, default)[1:-1]
            ring += [*range(len(nodes), len(nodes) + len(levels)), *following]
            nodes = np.vstack([nodes, begin + levels[:, None] * (end - begin)])
    if not shapely.Polygon(nodes[ring]).is_valid:
        raise MeshError(
            f"the front of the {BOND_NAME} cuts through the laminates. Move its ends so that they face each other.",
            BOND_NAME,
            nodes[shell.inner[first]],
        )
    inside, triangles = filled_ring(nodes[ring], sizing.THICKEST_ROW * element_size)
    triangles = np.append(ring, len(nodes) + np.arange(len(inside))).astype(np.int64)[triangles]
    nodes = np.vstack([nodes, inside])

    # Along the shell, each triangle takes the place of the nearest column.
    columns = np.append(suction[:-1], np.arange(last, stop + (bond.rear is None)))
    middles = (nodes[shell.inner] + nodes[np.roll(shell.inner, -1)])[columns] / 2
    column = columns[np.linalg.norm(nodes[triangles].mean(axis=1)[:, None] - middles, axis=2).argmin(axis=1)]
    along = np.append(stations.arc, wall.contour.length)[column[:, None] + [0, 1]]
    curved, bulge = _curved_diagonals(nodes, triangles, shell)
    cells = Cells(triangles[:, [0, 1, 2, 2]], np.full(len(triangles), layer), along, curved, bulge, _ALONG_THE_CHORD)
    return nodes, cells


def _curved_diagonals(nodes: Floats, triangles: Ints, shell: Shell) -> tuple[Ints, Floats]:
    """The diagonals of a thin bond line, and their bulges: they curve as its two faces do, or its triangles fold."""
    following = np.roll(triangles, -1, axis=1)
    sides = edge_keys(triangles, following)
    inner_edges = edge_keys(shell.inner, np.roll(shell.inner, -1))
    on_shell = sides[..., None] == inner_edges
    face_bulge = on_shell.any(axis=1) @ shell.inner_bulge
    longest = np.linalg.norm(nodes[following] - nodes[triangles], axis=2).argmax(axis=1)
    diagonal, faced = sides[np.arange(len(sides)), longest], on_shell.any(axis=(1, 2))
    keys, index, count = np.unique(diagonal[faced], return_inverse=True, return_counts=True)
    bulge = np.zeros((len(keys), 2))
    np.add.at(bulge, index, face_bulge[faced] / 2)
    return keys[count == 2], bulge[count == 2]
