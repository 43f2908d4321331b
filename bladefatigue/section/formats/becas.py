"""A BECAS input folder: N2D.in, E2D.in, EMAT.in and MATPROPS.in, in the files' own axes and units."""

from pathlib import Path

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.errors import InputError
from bladefatigue.common.text import unreadable
from bladefatigue.section.formats.numbered import (
    MOST_MATERIALS,
    MOST_NODES,
    material_name,
    numbered_mesh,
    rows_by_element,
)
from bladefatigue.section.formats.rows import Block, Rows
from bladefatigue.section.material import ORTHOTROPIC, Material, elastic_material
from bladefatigue.section.mesh import Mesh

BECAS_FILES = ("N2D.in", "E2D.in", "EMAT.in", "MATPROPS.in")


def read_becas(folder: Path) -> Mesh:
    node_rows, element_rows, property_rows, material_rows = (
        Rows(path, f"a BECAS {name}") for path, name in zip(_files(folder), BECAS_FILES, strict=True)
    )
    nodes = node_rows.rest("node", MOST_NODES, 3)
    elements = element_rows.rest("element", limits.MESH_ELEMENTS, 5, 9)
    properties = property_rows.rest("element", limits.MESH_ELEMENTS, 4)
    constants = material_rows.rest("material", MOST_MATERIALS, 10)

    numbers = np.arange(1.0, len(constants.lines) + 1)[:, None]
    material = Block(constants.path, "material", numbers, constants.lines).find(properties.labels(1), properties)
    rows = rows_by_element(elements, properties)
    slots = np.pad(elements.labels(slice(1, 9)), ((0, 0), (0, 1)))
    six_nodes = (slots[:, :6] != 0).all(axis=1) & (slots[:, 6:] == 0).all(axis=1)
    slots[six_nodes] = slots[six_nodes][:, [0, 1, 2, 8, 3, 4, 5, 8, 8]]  # a quadratic triangle
    materials = [_material(constants, row) for row in range(len(numbers))]
    fibre_angle, plane_angle = properties.values[rows, 2:].T
    return numbered_mesh(nodes, elements, slots, materials, material[rows], fibre_angle, plane_angle)


def _files(folder: Path) -> list[Path]:
    try:
        present = {entry.name.lower(): entry for entry in sorted(folder.iterdir())}
    except OSError as error:
        raise unreadable(folder, error) from None
    if missing := [name for name in BECAS_FILES if name.lower() not in present]:
        raise InputError(
            f"{folder}: this folder has no {', '.join(missing)}. Give a BECAS folder with {', '.join(BECAS_FILES)}."
        )
    return [folder / name if (folder / name).exists() else present[name.lower()] for name in BECAS_FILES]


def _material(constants: Block, row: int) -> Material:
    *elastic, density = constants.values[row]
    try:
        return elastic_material(material_name(row + 1), density, False, **dict(zip(ORTHOTROPIC, elastic, strict=True)))[
            0
        ]
    except InputError as error:
        raise constants.error(row, str(error)) from None
