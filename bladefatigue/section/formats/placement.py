"""A mesh from another program, carried into the section frame."""

from dataclasses import replace
from typing import Literal

import numpy as np

from bladefatigue.section.material import AnisotropicMaterial
from bladefatigue.section.mesh import Mesh, reversed_elements

Direction = Literal["suction_side", "pressure_side", "trailing_edge", "leading_edge"]

DIRECTIONS = {"suction_side": (1, 0), "pressure_side": (-1, 0), "trailing_edge": (0, 1), "leading_edge": (0, -1)}


def placed(mesh: Mesh, x_axis: Direction, y_axis: Direction, origin: tuple[float, float], length_unit: float) -> Mesh:
    """The mesh in metres, with x to the suction side and y to the trailing edge.

    `x_axis` and `y_axis` say where the mesh's own axes point, `origin` is the pitch axis in its own coordinates, and
    `length_unit` is in metres. Axes that look mirrored have their z towards the root: the beam is then turned end for
    end, not mirrored, so a helix of fibres keeps its hand.
    """
    axes = np.array([DIRECTIONS[x_axis], DIRECTIONS[y_axis]], dtype=float)
    alpha = np.radians(mesh.plane_angle)
    normal = np.column_stack([-np.sin(alpha), np.cos(alpha)]) @ axes
    mesh = replace(
        mesh,
        nodes=(mesh.nodes - origin) @ axes * length_unit,
        plane_angle=np.degrees(np.arctan2(-normal[:, 0], normal[:, 1])),
    )
    if np.linalg.det(axes) > 0:
        return mesh
    # The ply axes 1 and 2 are now both reversed, which only a material without symmetry can tell.
    unsymmetric = np.array([isinstance(layer.material, AnisotropicMaterial) for layer in mesh.layers])
    return replace(
        mesh, elements=reversed_elements(mesh.elements), fibre_angle=mesh.fibre_angle + 180 * unsymmetric[mesh.layer]
    )
