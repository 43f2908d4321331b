"""Each element's material in the section's axes.

Components are xx yy xy xz yz zz in the section and 11 22 33 12 13 23 in the ply, with engineering shear strains.
"""

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.mesh import Mesh

COMPONENT = np.array([[0, 2, 3], [2, 1, 4], [3, 4, 5]])  # where each entry of the tensor stands in the section's order

_SECTION_PAIRS = np.array([[0, 1, 0, 0, 1, 2], [0, 1, 1, 2, 2, 2]])
_PLY_PAIRS = np.array([[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]])


def _pair_products(mesh: Mesh) -> Floats:
    """e_i[a] e_j[b] + e_i[b] e_j[a] for each ply pair ij and section pair ab, with e_i the ply's axes: (e, 6, 6)."""
    theta, alpha = np.radians(mesh.fibre_angle), np.radians(mesh.plane_angle)
    cos_t, sin_t, cos_a, sin_a = np.cos(theta), np.sin(theta), np.cos(alpha), np.sin(alpha)
    axes = np.array(
        [
            [sin_t * cos_a, sin_t * sin_a, cos_t],
            [cos_t * cos_a, cos_t * sin_a, -sin_t],
            [-sin_a, cos_a, np.zeros_like(alpha)],
        ]
    )
    (i, j), (a, b) = _PLY_PAIRS[:, :, None], _SECTION_PAIRS[:, None, :]
    return np.ascontiguousarray((axes[i, a] * axes[j, b] + axes[i, b] * axes[j, a]).transpose(2, 0, 1))


def strain_rotation(mesh: Mesh) -> Floats:
    """Ply strain per section strain, (e, 6, 6)."""
    return _pair_products(mesh) * np.where(_PLY_PAIRS[0] == _PLY_PAIRS[1], 0.5, 1.0)[:, None]


def stress_rotation(mesh: Mesh) -> Floats:
    """Ply stress per section stress, (e, 6, 6)."""
    return _pair_products(mesh) * np.where(_SECTION_PAIRS[0] == _SECTION_PAIRS[1], 0.5, 1.0)


def ply_compliance(mesh: Mesh) -> Floats:
    """Of each layer in its own axes, (layers, 6, 6)."""
    return np.array([layer.material.compliance for layer in mesh.layers])


def solid_stiffness(mesh: Mesh) -> Floats:
    """Section stress per section strain of the three-dimensional material, (e, 6, 6)."""
    rotation = strain_rotation(mesh)
    return rotation.mT @ np.linalg.inv(ply_compliance(mesh))[mesh.layer] @ rotation


def beam_stiffness(mesh: Mesh) -> Floats:
    """The same as engineering beam theory has it: no stress in the section's plane, and shear apart from stretch."""
    rotation = stress_rotation(mesh)
    compliance = rotation.mT @ ply_compliance(mesh)[mesh.layer] @ rotation
    stiffness = np.zeros_like(compliance)
    stiffness[:, 3:5, 3:5] = np.linalg.inv(compliance[:, 3:5, 3:5])
    stiffness[:, 5, 5] = 1 / compliance[:, 5, 5]
    return stiffness
