"""A VABS input file, old or new format (Yu, VABS Manual for Users, 2011), with x = x2 and y = x3 in its own units."""

from pathlib import Path

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import InputError, Note, assumption, warning
from bladefatigue.section.formats.numbered import (
    MOST_MATERIALS,
    MOST_NODES,
    material_name,
    numbered_mesh,
    rows_by_element,
)
from bladefatigue.section.formats.rows import Block, Rows
from bladefatigue.section.material import ORTHOTROPIC, Material, anisotropic_material, elastic_material
from bladefatigue.section.mesh import Mesh

_SAME_THROUGHOUT = 540  # as the second of an element's nodal angles
_CONSTANTS = {0: 2, 1: 9, 2: 21}  # of an isotropic, an orthotropic and an anisotropic material
_PLY_ORDER = [0, 3, 5, 1, 2, 4]  # where 11 22 33 12 13 23 stand in VABS's order, 11 12 13 22 23 33


def read_vabs(path: Path) -> Mesh:
    rows = Rows(path, "a VABS input file")
    format_flag, layer_count = rows.take("the format flag and the number of layers", 2)
    if format_flag == 1:
        _count(rows, layer_count, "layers", limits.MESH_ELEMENTS)
    _, damping, thermal = rows.take("the model, damping and thermal flags", 3)
    notes = _beam_shape(rows)
    counts = rows.take("the numbers of nodes, elements and materials", 3)
    node_count = _count(rows, counts[0], "nodes", MOST_NODES)
    element_count = _count(rows, counts[1], "elements", limits.MESH_ELEMENTS)
    material_count = _count(rows, counts[2], "materials", MOST_MATERIALS)

    nodes = rows.block("node", node_count, 3)
    elements = rows.block("element", element_count, 10)
    slots = elements.labels(slice(1, 10))
    if format_flag == 1:
        properties = rows.block("element layer", element_count, 3)
        layups = rows.block("layer", int(layer_count), 3, 4 if damping else 3)
        own = rows_by_element(elements, properties)
        layup = layups.find(properties.labels(1), properties)[own]
        plane_angle = properties.values[own, 2]
    else:
        layups = rows.block("element material", element_count, 12)
        layup = rows_by_element(elements, layups)
        plane_angle = _mean_plane_angle(layups.values[layup, 3:], slots, notes)
    numbers, materials = _materials(rows, material_count, more_values=bool(damping or thermal))
    material = numbers.find(layups.labels(1), layups)[layup]
    return numbered_mesh(nodes, elements, slots, materials, material, layups.values[layup, 2], plane_angle, notes)


def _count(rows: Rows, value: float, what: str, limit: int) -> int:
    if value != int(value) or value < 1:
        raise rows.error(f"the number of {what} is {value:g}. Write a whole number above 0.")
    if value > limit:
        raise rows.error(f"the file promises {value:.0f} {what}, and the limit is {limit}. Use a coarser mesh.")
    return int(value)


def _beam_shape(rows: Rows) -> list[Note]:
    curved, oblique, _, _ = rows.take("the curvature, oblique, trapeze and Vlasov flags", 4)
    notes = []
    if curved and any(rows.take("the initial twist and curvatures", 3)):
        notes.append(warning("The mesh's initial twist and curvature are ignored: the beam is taken as straight."))
    if oblique and rows.take("the direction cosines of an oblique section", 2) != [1, 0]:
        raise rows.error("the section is oblique to the beam's axis. Give a section normal to the axis.")
    return notes


def _mean_plane_angle(nodal: Floats, slots: Ints, notes: list[Note]) -> Floats:
    """One theta1 for each element, from the old format's nine."""
    counted = (slots != 0) & (nodal[:, 1:2] != _SAME_THROUGHOUT)
    turns = np.where(counted, (nodal - nodal[:, :1] + 180) % 360 - 180, 0)
    if turns.any():
        notes.append(assumption("The ply-plane angle varies within elements of the mesh: took each element's mean."))
    return nodal[:, 0] + turns.sum(axis=1) / np.maximum(counted.sum(axis=1), 1)


def _materials(rows: Rows, count: int, more_values: bool) -> tuple[Block, list[Material]]:
    """Damping and thermal expansion may follow a material's density, and are passed over."""
    numbers, lines, materials = [], [], []
    for index in range(count):
        what = f"the number and type of material {index + 1} of {count}"
        head = rows.take(what, *((1, 6) if more_values and index else (2, 2)))
        while more_values and index and not (len(head) == 2 and head[0].is_integer() and head[0] >= 1):
            head = rows.take(what, 1, 6)
        number, kind = head
        if kind not in _CONSTANTS:
            raise rows.error(f"the material's type is {kind:g}. Write 0 (isotropic), 1 (orthotropic) or 2 (general).")
        numbers.append([number])
        lines.append(rows.line)
        wanted = _CONSTANTS[int(kind)] + 1
        values: list[float] = []
        while len(values) < wanted:
            most = wanted - len(values) + (7 if more_values else 0)
            values += rows.take(f"the constants and density of material {number:g}", 1, most)
        try:
            materials.append(_material(material_name(int(number)), values[: wanted - 1], values[wanted - 1]))
        except InputError as error:
            raise InputError(f"{rows.path}, line {lines[-1]}: {error}") from None
    return Block(rows.path, "material", np.array(numbers), np.array(lines)), materials


def _material(name: str, constants: list[float], density: float) -> Material:
    if len(constants) == _CONSTANTS[2]:
        stiffness = np.zeros((6, 6))
        stiffness[np.triu_indices(6)] = constants
        stiffness += np.triu(stiffness, 1).T
        return anisotropic_material(name, density, stiffness[np.ix_(_PLY_ORDER, _PLY_ORDER)])
    keys = ORTHOTROPIC if len(constants) == _CONSTANTS[1] else ("E", "nu")
    return elastic_material(name, density, False, **dict(zip(keys, constants, strict=True)))[0]
