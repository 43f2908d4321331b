"""A solved section as a results file holds it. Like those of `records.py`, these classes are the file's layout."""

from dataclasses import dataclass

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.common.errors import Note
from bladefatigue.results.fields import RESPONSE, unit


@dataclass(frozen=True)
class Layer:
    name: str
    material: str
    part: str  # "shell", or the name of a web
    bond: bool = False  # the adhesive of a trailing-edge bond or under a web's foot


@dataclass(frozen=True, eq=False)
class SectionMesh:
    layers: tuple[Layer, ...]
    nodes: Floats = unit("m")  # (n, 2): x, y
    elements: Ints = unit("node index")  # (e, 9): corners, mid-sides, centre; -1 where unused
    layer: Ints = unit("index into layers")
    fibre_angle: Floats = unit("deg")
    plane_angle: Floats = unit("deg")
    unrolled: Floats = unit("m")  # (e, 2): where each element starts and ends along its part


@dataclass(frozen=True)
class Group:
    """The points from `start` up to `stop`: one material, assessed in one mode on one diagram.

    A group with `detail` holds the points beside singular corners, in a mode other than `fibre`. It sets no life: it
    stands beside the group of the same material and mode that holds the other points, which always exists.
    """

    material: str
    mode: str  # fibre, transverse or shear
    quantity: str  # stress or strain
    start: int
    stop: int
    detail: bool = False


@dataclass(frozen=True, eq=False)
class Points:
    """One entry per column of the damage tables: a place, and the ply component that is counted there."""

    xy: Floats = unit("m")
    place: Ints = unit("number of the place")  # columns at one place of one layer share it
    element: Ints = unit("index into mesh/elements")
    layer: Ints = unit("index into mesh/layers")
    near_corner: Bools = unit("true where stress is averaged round a singular corner")
    component: Ints = unit("index into 11, 22, 33, 12, 13, 23")
    unit_response: Floats = unit(f"{RESPONSE}; per N and N m")  # (p, 6), with load and concentration factors


@dataclass(frozen=True)
class Omission:
    """A material, or one of its modes, that carries load but has no life."""

    material: str
    mode: str
    reason: str


@dataclass(frozen=True, eq=False)
class Structure:
    """A solved section: everything that does not depend on the loads."""

    key: str  # of the input that it was made from
    mesh: SectionMesh
    points: Points
    groups: tuple[Group, ...]
    not_assessed: tuple[Omission, ...]
    notes: tuple[Note, ...]
    span: float = unit("m")
    twist: float = unit("deg")
    mass_per_length: float = unit("kg/m")
    stiffness: Floats = unit("N, N m, N m2")  # (6, 6), ordered Fx, Fy, Fz, Mx, My, Mz
    tension_centre: Floats = unit("m")
    shear_centre: Floats = unit("m")
    mass_matrix: Floats | None = unit("kg/m, kg, kg m", default=None)  # (6, 6), in the axes of `stiffness`
