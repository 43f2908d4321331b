"""A meshed section: the solver's input."""

from dataclasses import dataclass, field

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import Note
from bladefatigue.section.material import Material


@dataclass(frozen=True)
class MeshLayer:
    name: str
    material: Material
    part: str = "shell"  # or the name of a web
    stress_concentration: float = 1.0
    bond: bool = False  # the adhesive of a trailing-edge bond or under a web's foot


@dataclass(frozen=True, eq=False)
class Mesh:
    """Quadrilaterals and triangles, each of one layer.

    A row of `elements` has four corners, counter-clockwise, then the mid-side nodes of the edges 0-1, 1-2, 2-3
    and 3-0, then a centre node. An unused slot holds -1. A triangle has -1 in slot 3, and the mid-side nodes of its
    edges 0-1, 1-2 and 2-0 in slots 4 to 6.
    """

    nodes: Floats  # (n, 2): x, y
    elements: Ints  # (e, 9)
    layer: Ints  # (e,): index into `layers`
    layers: tuple[MeshLayer, ...]
    fibre_angle: Floats  # (e,) degrees: theta, from z towards the wall direction s
    plane_angle: Floats  # (e,) degrees: alpha, with s = (cos alpha, sin alpha) and the normal (-sin alpha, cos alpha)
    notes: tuple[Note, ...] = ()
    along: Floats | None = None  # (e, 2): where each element starts and ends along its part, if our mesher made it
    # (m, 2): places that count as singular corners, whatever the elements there look like
    details: Floats = field(default_factory=lambda: np.empty((0, 2)))


def reversed_elements(elements: Ints) -> Ints:
    """The same elements with their nodes running the other way round."""
    as_triangles, as_quadrilaterals = elements[:, [0, 2, 1, 3, 6, 5, 4, 7, 8]], elements[:, [0, 3, 2, 1, 7, 6, 5, 4, 8]]
    return np.where(elements[:, 3:4] < 0, as_triangles, as_quadrilaterals)
