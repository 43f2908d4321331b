"""The strain of a section that moves as a rigid body and warps: S Z psi + B u + S N u'.

The last axis of every array counts load cases. The warping u and its rate u' along the beam are (nodes, 3, cases),
and the section strains psi are (6, cases), work-conjugate to Fx, Fy, Fz, Mx, My, Mz.
"""

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.solver.elasticity import COMPONENT
from bladefatigue.section.solver.elements import Samples


def rigid_motion(xy: Floats) -> Floats:
    """Z: the displacement (..., 3, 6) of points per translation and rotation of the section."""
    x, y = xy[..., 0], xy[..., 1]
    motion = np.zeros((*x.shape, 3, 6))
    motion[..., :3] = np.eye(3)
    motion[..., 0, 5], motion[..., 1, 5], motion[..., 2, 3], motion[..., 2, 4] = -y, x, y, -x
    return motion


# Z is linear in the position: (3, 3, 6), its parts that go with 1, x and y.
MOTION_TERMS = rigid_motion(np.eye(3)[:, 1:]) - rigid_motion(np.zeros(2)) * np.array([0, 1, 1])[:, None, None]


def linear_terms(xy: Floats) -> Floats:
    """1, x and y of points (..., 2), along the last axis."""
    return np.concatenate([np.ones_like(xy[..., :1]), xy], axis=-1)


def strain(
    samples: Samples, section_strain: Floats, warping: Floats | None = None, warping_rate: Floats | None = None
) -> Floats:
    """(e, p, 6, cases) in the order xx yy xy xz yz zz. A field that is None is zero."""
    elements, points, nodes = samples.values.shape
    cases = section_strain.shape[1]
    terms = np.pad(MOTION_TERMS @ section_strain, ((0, 0), (3, 0), (0, 0))).reshape(3, -1)
    total = linear_terms(samples.xy).reshape(-1, 3) @ terms
    slopes = samples.slopes.reshape(elements, 2 * points, nodes)
    # One product for all cases puts each derivative in its place much faster than copying slices does.
    for field, functions, components in (
        (warping, slopes, COMPONENT[:2]),
        (warping_rate, samples.values, COMPONENT[2]),
    ):
        if field is not None:
            derivatives = functions @ field.reshape(-1, 3 * cases)[samples.nodes]
            total += derivatives.reshape(len(total), components.size * cases) @ np.kron(
                np.eye(6)[components.ravel()], np.eye(cases)
            )
    return total.reshape(elements, points, 6, cases)
