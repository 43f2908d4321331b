"""Shape functions and quadrature of triangles with 3 to 6 nodes and quadrilaterals with 4 to 9.

Every element is treated as having the nine slots of `Mesh.elements`; the function of an unused slot is zero.
Local coordinates span [-1, 1]² in a quadrilateral, and the corners (0, 0), (1, 0), (0, 1) in a triangle.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.section.mesh import Mesh

_SLOT_BITS = 1 << np.arange(9)  # a kind of element is the sum of these over the slots that it uses


def _quadrilateral_basis(r: Floats, s: Floats) -> Floats:
    """Bilinear corner functions, edge bubbles and the centre bubble: (n, [d/dr, d/ds, value], 9)."""

    def along(t: Floats) -> tuple[Floats, Floats]:
        half = np.full_like(t, 0.5)
        return np.stack([(1 - t) / 2, (1 + t) / 2, 1 - t * t], -1), np.stack([-half, half, -2 * t], -1)

    in_r, slope_r = (values[:, [0, 1, 1, 0, 2, 1, 2, 0, 2]] for values in along(r))
    in_s, slope_s = (values[:, [0, 0, 1, 1, 0, 2, 1, 2, 2]] for values in along(s))
    return np.stack([slope_r * in_s, in_r * slope_s, in_r * in_s], 1)


def _triangle_basis(r: Floats, s: Floats) -> Floats:
    """Linear corner functions and edge bubbles: (n, [d/dr, d/ds, value], 9)."""
    t, one, zero = 1 - r - s, np.ones_like(r), np.zeros_like(r)
    rows = [
        [-one, one, zero, zero, 4 * (t - r), 4 * s, -4 * s, zero, zero],
        [-one, zero, one, zero, -4 * r, 4 * r, 4 * (t - s), zero, zero],
        [t, r, s, zero, 4 * t * r, 4 * r * s, 4 * s * t, zero, zero],
    ]
    return np.array(rows).transpose(2, 0, 1)


def shape_functions(used: Bools, local: Floats) -> Floats:
    """(n, [d/dr, d/ds, value], 9) at the points `local` (n, 2) of elements that use the slots `used` (n, 9).

    Each node that is present takes its share from the functions that would not vanish there.
    """
    triangle = ~used[:, 3]
    functions = _quadrilateral_basis(*local.T)
    functions[triangle] = _triangle_basis(*local[triangle].T)
    functions *= used[:, None, :]
    corners, sides, centre = functions[..., :4], functions[..., 4:8], functions[..., 8:]
    sides -= centre / 2 * used[:, None, 4:8]
    previous_sides = np.where(triangle[:, None, None], sides[..., [2, 0, 1, 3]], sides[..., [3, 0, 1, 2]])
    corners -= (sides + previous_sides) / 2 + centre / 4
    return functions


def _square_rule(order: int) -> tuple[Floats, Floats]:
    """Gauss's points and weights in a quadrilateral."""
    points, weights = np.polynomial.legendre.leggauss(order)
    return np.stack(np.meshgrid(points, points), -1).reshape(-1, 2), np.outer(weights, weights).ravel()


def _rule(used: Bools) -> tuple[Floats, Floats]:
    """Points and weights for one kind of element. The triangle's are of degree 2 and 4 (Dunavant 1985)."""
    quadratic = used[4:].any()
    if used[3]:
        return _square_rule(3 if quadratic else 2)
    orbits = {0.445948490915965: 0.223381589678011, 0.091576213509771: 0.109951743655322}
    orbits = orbits if quadratic else {1 / 6: 1 / 3}
    points = np.array([point for a in orbits for point in ((a, a), (1 - 2 * a, a), (a, 1 - 2 * a))])
    return points, np.repeat(list(orbits.values()), 3) / 2


@dataclass(frozen=True, eq=False)
class Samples:
    """The shape functions at p points in each of e elements of k nodes."""

    nodes: Ints  # (e, k): an unused slot repeats the element's first node
    values: Floats  # (e, p, k)
    slopes: Floats  # (e, p, 2, k): d/dx, d/dy
    xy: Floats  # (e, p, 2)
    jacobian: Floats  # (e, p): area per unit of local area


def _samples(coordinates: Floats, elements: Ints, functions: Floats) -> Samples:
    nodes = np.where(elements < 0, elements[:, :1], elements)
    origin = coordinates[nodes[:, :1]]  # differences keep the digits of a thin ply far from the origin
    count, points, _, slots = functions.shape
    mapped = (functions.reshape(count, 3 * points, slots) @ (coordinates[nodes] - origin)).reshape(count, points, 3, 2)
    (x_r, y_r), (x_s, y_s) = np.moveaxis(mapped[:, :, :2], (2, 3), (0, 1))
    jacobian = x_r * y_s - x_s * y_r
    with np.errstate(divide="ignore", invalid="ignore"):
        inverse = np.stack([y_s, -y_r, -x_s, x_r], -1) / jacobian[..., None]
        slopes = inverse.reshape(*jacobian.shape, 2, 2) @ functions[:, :, :2]
    return Samples(nodes, functions[:, :, 2], slopes, mapped[:, :, 2] + origin, jacobian)


def samples_at(mesh: Mesh, element: Ints, local: Floats) -> Samples:
    """One point in each of the elements listed."""
    elements = mesh.elements[element]
    # Few of the points differ in their place in the element and in its kind.
    key = local @ [1, 1j] + 4 * ((elements >= 0) @ _SLOT_BITS)
    _, examples, like = np.unique(key, return_index=True, return_inverse=True)
    return _samples(mesh.nodes, elements, shape_functions(elements[examples] >= 0, local[examples])[like, None])


def gauss_samples(mesh: Mesh, element: Ints, order: int) -> tuple[Samples, Floats]:
    """Gauss points, `order` squared in each of the elements listed, and the area (e, p) that each stands for."""
    elements = mesh.elements[element]
    kinds, kind = np.unique((elements >= 0) @ _SLOT_BITS, return_inverse=True)
    functions, weights = np.empty((len(kinds), order**2, 3, 9)), np.empty((len(kinds), order**2))
    for row, one in enumerate(kinds.tolist()):
        functions[row], weights[row] = _gauss_rule(one, order)
    samples = _samples(mesh.nodes, elements, functions[kind])
    return samples, weights[kind] * samples.jacobian


@cache
def _gauss_rule(kind: int, order: int) -> tuple[Floats, Floats]:
    """Shape functions and weights. A triangle is taken as a square with one side shrunk to a point."""
    used = kind & _SLOT_BITS > 0
    local, weights = _square_rule(order)
    if not used[3]:
        r, s = (local.T + 1) / 2
        local, weights = np.column_stack([r * (1 - s), s]), weights * (1 - s) / 4
    return shape_functions(np.tile(used, (len(local), 1)), local), weights


def quadrature(mesh: Mesh) -> tuple[Samples, Floats]:
    """The integration points of every element, and the area (e, p) that each stands for."""
    elements, functions, weights, kind = _rules(mesh)
    samples = _samples(mesh.nodes, elements, functions[kind])
    return samples, weights[kind] * samples.jacobian


def jacobians(mesh: Mesh) -> tuple[Floats, Floats]:
    """The Jacobian and the area (e, p) at the same points, for checks that need no more."""
    elements, functions, weights, kind = _rules(mesh)
    xy = mesh.nodes[np.where(elements < 0, elements[:, :1], elements)] - mesh.nodes[elements[:, :1]]
    jacobian = np.empty((len(elements), weights.shape[1]))
    for index, of_kind in enumerate(functions):
        (x_r, y_r), (x_s, y_s) = np.moveaxis(np.tensordot(xy[kind == index], of_kind[:, :2], (1, 2)), (3, 1), (0, 1))
        jacobian[kind == index] = x_r * y_s - x_s * y_r
    return jacobian, weights[kind] * jacobian


def _rules(mesh: Mesh) -> tuple[Ints, Floats, Floats, Ints]:
    """The elements' nodes in the slots that any uses; the functions and weights of each kind; each element's kind."""
    used = mesh.elements >= 0
    kinds, kind = np.unique(used @ _SLOT_BITS, return_inverse=True)
    functions, weights = _rules_of(tuple(kinds.tolist()))
    slots = used.any(axis=0)
    return mesh.elements[:, slots], np.ascontiguousarray(functions[..., slots]), weights, kind


@cache
def _rules_of(kinds: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Shape functions and weights. A kind with fewer points than the others repeats some, with no weight."""
    used = np.array(kinds)[:, None] & _SLOT_BITS > 0
    rules = [_rule(slots) for slots in used]
    count = max(len(weights) for _, weights in rules)
    functions = [
        shape_functions(np.tile(slots, (count, 1)), np.resize(points, (count, 2)))
        for slots, (points, _) in zip(used, rules, strict=True)
    ]
    return np.array(functions), np.array([np.pad(weights, (0, count - len(weights))) for _, weights in rules])
