"""A solved section beside the stiffness that its blade file states."""

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, warning

# The factor either way within which sound models of one blade agree, in the order of `own_stiffness`.
_AGREEMENT = {"axial": 1.2, "edgewise": 1.3, "flapwise": 1.2, "torsional": 2.0}


def own_stiffness(matrix: Floats) -> Floats:
    """EA, the principal EI nearest edgewise and flapwise about the tension centre, and GJ about the shear centre.

    These do not depend on the point or the axes that a 6×6 matrix refers to. A file that states a diagonal alone
    means them. A term that the file leaves at zero is zero.
    """
    given = np.flatnonzero(matrix.diagonal() > 0)
    compliance = np.zeros((6, 6))
    scale = np.outer(*[matrix.diagonal()[given] ** -0.5] * 2)
    compliance[np.ix_(given, given)] = scale * np.linalg.pinv(scale * matrix[np.ix_(given, given)])
    bending, axes = np.linalg.eigh(compliance[3:5, 3:5])
    edgewise = int(np.argmax(np.abs(axes[0])))
    terms = np.array([1.0, bending[edgewise], bending[1 - edgewise], compliance[5, 5]])
    return np.divide([matrix[2, 2], 1, 1, 1], terms, out=np.zeros(4), where=terms > 0)


def stiffness_mismatch(solved: Floats, stated: Floats | None) -> list[Note]:
    """A warning if the two 6×6 matrices cannot be those of one blade."""
    if stated is None:
        return []
    gaps = [
        f"{name} {100 * (ours / theirs - 1):+.0f} %"
        for (name, factor), ours, theirs in zip(_AGREEMENT.items(), *map(own_stiffness, (solved, stated)), strict=True)
        if theirs > 0 and not 1 / factor <= ours / theirs <= factor
    ]
    text = (
        f"The layup's stiffness is far from the one that the blade file states ({', '.join(gaps)}). "
        "Loads simulated with the stated stiffness may belong to another blade."
    )
    return [warning(text, "stated stiffness")] if gaps else []
