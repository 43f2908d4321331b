"""The sparse equations E u = forces: the elements' stiffness is added up, factorised, and solved for the warping."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.section.solver.assembly import Integrals


def factorise(integrals: Integrals, free: Bools) -> Callable[[Floats], Floats]:
    """E^-1, from nodal forces to warping, both (nodes, 3, cases). The values that are not `free` (nodes, 3) stay zero.

    Without fibres at an angle, warping in and out of the plane are uncoupled, and each is solved on its own.
    """
    groups = [directions for directions in integrals.coupled_directions() if free[:, directions].any()]
    factors = [_decompose(matrix) for matrix in _matrices(integrals, free, groups)]

    def warping_under(forces: Floats) -> Floats:
        warping = np.zeros_like(forces)
        for directions, factor in zip(groups, factors, strict=True):
            own = (forces[:, directions] * free[:, directions, None]).reshape(factor.shape[0], -1)
            if (loaded := own.any(axis=0)).any():
                warping[:, directions, loaded] = factor.solve(own[:, loaded]).reshape(len(free), -1, loaded.sum())
        return warping

    return warping_under


def _matrices(integrals: Integrals, free: Bools, groups: Sequence[slice]) -> list[Any]:
    """E for each group of directions. A value that is held has the equation u = 0."""
    from scipy.sparse import bsr_array

    count = len(free)
    row, column, adding = _node_pairs(integrals.samples.nodes, count)
    pattern = column.astype(np.int32), row.searchsorted(np.arange(count + 1)).astype(np.int32)
    matrices = []
    for directions, blocks in zip(groups, integrals.stiffness_blocks(groups), strict=True):
        own, size = free[:, directions], blocks.shape[-1]
        entries = (adding @ blocks.reshape(-1, size * size)).reshape(-1, size, size)
        held = own.sum(axis=1) < size
        cut = np.flatnonzero(held[row] | held[column])
        entries[cut] *= own[row[cut], :, None] & own[column[cut], None]
        entries[(row == column) & held[row]] += np.eye(size) * ~own[held, None]
        matrices.append(bsr_array((entries, *pattern), (size * count, size * count)).tocsr().T)  # E is symmetric
    return matrices


def _node_pairs(nodes: Ints, count: int) -> tuple[Ints, Ints, Any]:
    """The pairs of nodes that share an element, in order, and the matrix that adds up the elements' blocks for each.

    Each of the `count` nodes is paired with itself, even if no element has it.
    """
    from scipy.sparse import csr_array

    in_elements = (nodes[:, :, None] * count + nodes[:, None]).ravel()
    pairs = np.append(in_elements, np.arange(count) * (count + 1))
    order = np.argsort(pairs, kind="stable")  # the fastest kind for numbers that are nearly in order
    starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    is_block = order < len(in_elements)
    adding = (is_block.astype(float), order * is_block, np.append(starts, len(pairs)))
    row, column = np.divmod(pairs[order[starts]], count)
    return row, column, csr_array(adding, (len(starts), len(in_elements)))


def _decompose(matrix: Any) -> Any:
    from scipy.sparse.linalg import splu

    try:
        # Positive definite, so no pivoting; narrow panels suit the small fronts of thin walls.
        symmetric = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
        return splu(matrix, panel_size=2, relax=2, **symmetric)
    except RuntimeError as error:
        if "singular" in str(error):
            raise np.linalg.LinAlgError from None
        raise MemoryError(f"out of memory for a section with {matrix.shape[0]:,} equations") from None
