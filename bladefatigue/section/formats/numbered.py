"""What VABS and BECAS files share: numbered nodes, elements and materials, to be made into a Mesh."""

from collections.abc import Sequence

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import Note, warning
from bladefatigue.section.formats.rows import Block
from bladefatigue.section.material import Material
from bladefatigue.section.mesh import Mesh, MeshLayer, reversed_elements

MOST_NODES = 5 * limits.MESH_ELEMENTS
MOST_MATERIALS = 10_000


def material_name(number: int | str) -> str:
    return f"material {number}"


def rows_by_element(elements: Block, properties: Block) -> Ints:
    """The row of `properties` that belongs to each element. Each must have exactly one."""
    elements.find(properties.labels(0), properties)
    return properties.find(elements.labels(0), elements)


def numbered_mesh(
    nodes: Block,
    elements: Block,
    slots: Ints,
    materials: Sequence[Material],
    material: Ints,
    fibre_angle: Floats,
    plane_angle: Floats,
    notes: Sequence[Note] = (),
) -> Mesh:
    """`slots` (e, 9) holds node numbers as `Mesh.elements` orders them, with 0 for none.

    Corners may run either way round, and a quadrilateral with a repeated corner is a triangle. The elements of one
    material and fibre angle make a layer. Nodes and materials that no element uses are dropped.
    """
    if (lacking := np.flatnonzero((slots[:, :3] == 0).any(axis=1))).size:
        raise elements.error(lacking[0], "this element has fewer than three corners. Give its node numbers.")
    if (huge := np.flatnonzero((np.abs(nodes.values[:, 1:]) > 1e12).any(axis=1))).size:
        raise nodes.error(huge[0], "this node is absurdly far from the origin. Correct its coordinates.")
    rows = nodes.find(np.where(slots == 0, slots[:, :1], slots), elements)
    connectivity = _uncollapsed(np.where(slots == 0, -1, rows))
    xy = nodes.values[:, 1:3]
    corners = xy[np.where(connectivity[:, :4] < 0, connectivity[:, :1], connectivity[:, :4])]
    (x1, y1), (x2, y2) = (corners[:, 2] - corners[:, 0]).T, (corners[:, 3] - corners[:, 1]).T
    _check_elements(xy, connectivity, x1 * y2 - x2 * y1, elements)
    connectivity = np.where((x1 * y2 < x2 * y1)[:, None], reversed_elements(connectivity), connectivity)

    used = np.unique(connectivity[connectivity >= 0])
    whole_degrees = np.rint(90 - (90 - fibre_angle) % 180).astype(np.int64)
    kinds, layer = np.unique(np.column_stack([material, whole_degrees]), axis=0, return_inverse=True)
    return Mesh(
        nodes=xy[used],
        elements=np.where(connectivity < 0, -1, np.searchsorted(used, connectivity)),
        layer=layer.ravel(),
        layers=tuple(MeshLayer(f"{materials[index].name} at {angle}°", materials[index]) for index, angle in kinds),
        fibre_angle=fibre_angle,
        plane_angle=plane_angle,
        notes=(*notes, *_unmerged(nodes, used)),
    )


def _unmerged(nodes: Block, used: Ints) -> list[Note]:
    """Two nodes in one place leave a slit, which opens a cell and takes away its torsional stiffness."""
    xy = nodes.values[used, 1:3]
    _, first, count = np.unique(np.rint(xy / (1e-9 * np.ptp(xy))), axis=0, return_index=True, return_counts=True)
    if not (doubled := used[first[count > 1]]).size:
        return []
    return [
        warning(
            f"The mesh has two nodes in one place {len(doubled)} time(s), and is slit there. "
            f"One is node {nodes.values[doubled[0], 0]:.0f}. Merge them unless that is meant.",
            "slit mesh",
        )
    ]


def _uncollapsed(connectivity: Ints) -> Ints:
    connectivity = connectivity.copy()
    for edge in range(4):
        collapsed = (connectivity[:, edge] == connectivity[:, (edge + 1) % 4]) & (connectivity[:, 3] >= 0)
        kept = (edge + np.arange(1, 4)) % 4
        triangles = np.full((collapsed.sum(), 9), -1)
        triangles[:, :3], triangles[:, 4:7] = connectivity[collapsed][:, kept], connectivity[collapsed][:, 4 + kept]
        connectivity[collapsed] = triangles
    return connectivity


def _check_elements(xy: Floats, connectivity: Ints, twice_area: Floats, elements: Block) -> None:
    if (flat := np.flatnonzero(twice_area == 0)).size:
        raise elements.error(flat[0], "this element has no area. List its corners in order round it.")
    triangle = connectivity[:, 3] < 0
    start = xy[connectivity[:, :4]]
    end = xy[np.where(triangle[:, None], connectivity[:, [1, 2, 0, 3]], connectivity[:, [1, 2, 3, 0]])]
    offset = np.linalg.norm(xy[connectivity[:, 4:8]] - (start + end) / 2, axis=2)
    astray = (connectivity[:, 4:8] >= 0) & (offset >= 0.45 * np.linalg.norm(end - start, axis=2))
    if (wrong := np.flatnonzero(astray.any(axis=1) | (triangle & (connectivity[:, 7:] >= 0).any(axis=1)))).size:
        raise elements.error(
            wrong[0],
            "a mid-side node of this element is not near the middle of its edge. "
            "List the corners first, then the mid-side nodes, starting between the first two corners.",
        )
