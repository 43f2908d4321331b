"""The sections of the published benchmarks, with x and y as their sources have them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.formats.placement import placed
from bladefatigue.section.geometry import Geometry, Layer, Web
from bladefatigue.section.material import ORTHOTROPIC, Material, elastic_material
from bladefatigue.section.mesh import Mesh, MeshLayer
from bladefatigue.section.mesher import mesh_section
from bladefatigue.section.outline import airfoil_outline

Stacks = list[list[tuple[Material, float, float]]]  # of each segment: material, thickness, angle

_PAST_THE_STEP = 0.002  # of the chord
# Steps along and across a cell of 2 by 2, for each slot of an element.
_SLOTS = np.array([[0, 0], [2, 0], [2, 2], [0, 2], [1, 0], [2, 1], [1, 2], [0, 1], [1, 1]])
_TRIANGLES = [[0, 1, 2, -1, 4, 5, 8, -1, -1], [0, 2, 3, -1, 8, 6, 7, -1, -1]]


def isotropic(modulus: float, poisson: float, density: float = 1.0) -> Material:
    return elastic_material(f"E {modulus:g}", density, False, E=modulus, nu=poisson)[0]


def orthotropic(name: str, constants: Sequence[float], density: float = 1.0, core: bool = False) -> Material:
    return elastic_material(name, density, core, **dict(zip(ORTHOTROPIC, constants, strict=True)))[0]


def mapped(shape: Callable[[Floats, Floats], Floats], cells: tuple[int, int], kind: str, material: Material) -> Mesh:
    """The unit square carried to `shape(u, v)` = x + iy, in T3, T6, Q4, Q8 or Q9. Ply planes lie along u."""
    u, v = np.meshgrid(*(np.linspace(0, 1, 2 * count + 1) for count in cells), indexing="ij")
    points = shape(u, v)
    if np.allclose(points[0], points[-1]):
        number = np.arange(u.size).reshape(u.shape) % u[1:].size
    else:
        number = np.arange(u.size).reshape(u.shape)
    along, across = (index.reshape(-1, 1) for index in np.indices(cells))
    elements = number[2 * along + _SLOTS[:, 0], 2 * across + _SLOTS[:, 1]]
    plane_angle = np.angle(points.ravel()[elements[:, 1]] - points.ravel()[elements[:, 0]], deg=True)
    if kind[0] == "T":
        elements = np.pad(elements, ((0, 0), (0, 1)), constant_values=-1)[:, _TRIANGLES].reshape(-1, 9)
        plane_angle = plane_angle.repeat(2)
    elements[:, {"T3": 3, "T6": 7, "Q4": 4, "Q8": 8, "Q9": 9}[kind] :] = -1
    used = np.unique(elements[elements >= 0])
    return Mesh(
        nodes=np.column_stack([points.real.ravel(), points.imag.ravel()])[used],
        elements=np.where(elements < 0, -1, np.searchsorted(used, elements)),
        layer=np.zeros(len(elements), dtype=np.int64),
        layers=(MeshLayer(material.name, material),),
        fibre_angle=np.zeros(len(elements)),
        plane_angle=plane_angle,
    )


def centres(mesh: Mesh) -> Floats:
    """Of a mesh of quadrilaterals."""
    return mesh.nodes[mesh.elements[:, :4]].mean(axis=1)


def rectangle(width: float, height: float, material: Material, kind: str = "Q4", cells: int = 10) -> Mesh:
    return mapped(lambda u, v: width * (u - 0.5) + 1j * height * (v - 0.5), (cells, cells), kind, material)


def wound(mesh: Mesh, angle: float | Floats) -> Mesh:
    return replace(mesh, fibre_angle=mesh.fibre_angle + angle)


def two_material_square(left: Material, right: Material) -> Mesh:
    mesh = rectangle(0.1, 0.1, left)
    layers = (*mesh.layers, MeshLayer(right.name, right))
    return replace(mesh, layers=layers, layer=(centres(mesh)[:, 0] > 0).astype(np.int64))


def tube(radius: float, wall: float, material: Material, cells: tuple[int, int], turn: float = 1.0) -> Mesh:
    """`turn` of a whole tube, clockwise from the bottom, so that half of one lies at x < 0."""

    def shape(u: Floats, v: Floats) -> Floats:
        return (radius - wall * (1 - v)) * np.exp(-1j * np.pi * (0.5 + 2 * turn * u))

    return mapped(shape, cells, "Q8", material)


def pipe(material: Material) -> Mesh:
    """Flats at 0° outside and 90° inside, joined by half rings at -45° and 45°. The top flat is the first quarter."""

    def shape(u: Floats, v: Floats) -> Floats:
        radius, half_turns = 0.3 + 0.2 * v, np.floor(2 * u)
        along = 4 * u - 2 * half_turns
        half = 2 * np.minimum(along, 1) - 1 + 1j * radius * np.exp(-1j * np.pi * np.maximum(along - 1, 0))
        return half * (-1) ** half_turns

    mesh = mapped(shape, (164, 8), "Q8", material)
    x, y = np.abs(centres(mesh).T)
    outer = np.hypot(np.maximum(x - 1, 0), y) > 0.4
    return wound(mesh, np.where(x < 1, np.where(outer, 0, 90), np.where(outer, -45, 45)))


def box(material: Material, angle: float) -> Mesh:
    """0.953 by 0.530 with a wall of 0.030, mitred at the corners."""

    def shape(u: Floats, v: Floats) -> Floats:
        x, y = (np.interp(4 * u, range(5), signs) for signs in ([-1, 1, 1, -1, -1], [1, 1, -1, -1, 1]))
        return x * (0.953 / 2 - 0.03 * (1 - v)) + 1j * y * (0.53 / 2 - 0.03 * (1 - v))

    return wound(mapped(shape, (120, 6), "Q8", material), angle)


def mh104(outline_over_c: Floats, square_steps: bool) -> Mesh:
    """Through the mesher, then turned to x towards the trailing edge and y towards the suction side.

    With `square_steps` the segments butt and the balsa keeps its thickness into the trailing edge, as the section is
    defined. Without, the mesher treats it as it does a job's: steps are chamfered and the core is thinned first.
    """
    chord, ply, balsa_thickness = 1.9, 0.53e-3, 3.125e-3
    ud = orthotropic("UD", [37e9, 9e9, 9e9, *[4e9] * 3, *[0.28] * 3], 1860)
    db = orthotropic("DB", [*[10.3e9] * 3, *[8e9] * 3, *[0.3] * 3], 1830)
    gelcoat = orthotropic("gelcoat", [*[10] * 3, *[1] * 3, *[0.3] * 3], 1830)
    balsa = orthotropic("balsa", [*[1e7] * 3, *[2e5] * 3, *[0.3] * 3], 128, core=not square_steps)
    segments = [
        [(db, 18 * ply, 20)],
        [(db, 33 * ply, 20)],
        [(db, 17 * ply, 20), (ud, 38 * ply, 30), (balsa, balsa_thickness, 0), (ud, 37 * ply, 30), (db, 16 * ply, 20)],
        [(db, 17 * ply, 20), (balsa, balsa_thickness, 0), (db, 16 * ply, 0)],
    ]
    limits = {"suction": [0, 0.00405, 0.11474, 0.53662, 1], "pressure": [0, 0.00682, 0.12696, 0.54295, 1]}
    layers = [Layer("gelcoat", gelcoat, 0.381e-3), Layer("nexus", replace(db, name="nexus", density=1664), 0.51e-3)]
    layers += (_butted if square_steps else _stacked)(segments, limits)
    stack = (Layer("front", ud, 38 * ply), Layer("core", balsa, balsa_thickness), Layer("back", ud, 38 * ply))
    middles = [aft_face - (38 * ply + balsa_thickness / 2) / chord for aft_face in (0.161, 0.511)]
    webs = tuple(Web(f"web {index + 1}", stack, (middle, middle)) for index, middle in enumerate(middles))
    geometry = Geometry(airfoil_outline(outline_over_c, chord, 0.25), tuple(layers), webs, square_steps=square_steps)
    return placed(mesh_section(geometry), "trailing_edge", "suction_side", (0, 0), 1)


def _stacked(segments: Stacks, limits: dict[str, list[float]]) -> list[Layer]:
    return [
        Layer(f"{side} {index + 1}.{position + 1}", material, thickness, angle, (at[index], at[index + 1]), side)
        for side, at in limits.items()
        for index, stack in enumerate(segments)
        for position, (material, thickness, angle) in enumerate(stack)
    ]


def _butted(segments: Stacks, limits: dict[str, list[float]]) -> list[Layer]:
    """The same stacks cut at common depths, so that at a square step each ply meets what lies beside it.

    The thickest segment's balsa lies deeper than its neighbours reach, so the plies inside it hang on it alone. It
    runs on just past the step, where those plies would otherwise share a node with the rest.
    """
    bottoms = [np.cumsum([thickness for _, thickness, _ in stack]).round(9) for stack in segments]
    layers = []
    for top, bottom in pairwise(np.unique(np.concatenate([[0], *bottoms]))):
        reaching = [index for index, own in enumerate(bottoms) if own[-1] >= bottom]
        for index, (side, at) in product(reaching, limits.items()):
            material, _, angle = segments[index][np.searchsorted(bottoms[index], bottom)]
            beyond = _PAST_THE_STEP if material.name == "balsa" and len(reaching) == 1 else 0
            name = f"{material.name} of {side} segment {index + 1}, {1e3 * top:.1f} mm deep"
            layers.append(
                Layer(name, material, bottom - top, angle, (at[index] - beyond, at[index + 1] + beyond), side)
            )
    return layers
