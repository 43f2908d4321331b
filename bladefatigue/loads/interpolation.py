"""The loads at a span between two outputs."""

import numpy as np

from bladefatigue.common.arrays import Floats

MISFIT = 0.25  # of the shear force: how far the moments' mean slope may lie outside the shear forces at the two ends
FIT_SAMPLES = 200  # about this many samples are enough to tell


def _slopes(loads: Floats) -> Floats:
    """dMx/dz and dMy/dz, from the equilibrium of a slice of the beam: Fy and -Fx."""
    return np.array([loads[1], -loads[0]])


def shear_fits(ends: Floats, length: float) -> bool:
    """Whether the shear forces account for the change of the moments over `length` (m).

    `ends` is (2, 6, samples): the inner and the outer loads in the same axes. They do not fit if a span, a unit or a
    sign is wrong.
    """
    inner, outer = ends[:, :, :: max(1, ends.shape[2] // FIT_SAMPLES)]
    first, last, mean = _slopes(inner), _slopes(outer), (outer[3:5] - inner[3:5]) / length
    allowed = np.linalg.norm(first - last) / 2 + MISFIT * np.linalg.norm(first + last) / 2
    return bool(np.linalg.norm(mean - (first + last) / 2) <= allowed)


def weights(share: float, length: float, cubic: bool) -> Floats:
    """The (6, 12) matrix that takes the inner and outer loads to those at `share` of the way from one to the other.

    With `cubic`, Mx and My follow Hermite's cubic, whose slopes at the ends are the shear forces. All else is linear.
    """
    inner, outer = (1 - share) * np.eye(6), share * np.eye(6)
    if cubic:
        rise = share**2 * (3 - 2 * share)
        inner[3, 3] = inner[4, 4] = 1 - rise
        outer[3, 3] = outer[4, 4] = rise
        inner[3:5] += length * share * (1 - share) ** 2 * _slopes(np.eye(6))
        outer[3:5] -= length * share**2 * (1 - share) * _slopes(np.eye(6))
    return np.hstack([inner, outer])
