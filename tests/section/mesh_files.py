"""Writes a mesh of one orthotropic material as VABS and BECAS input, with node numbers that are out of order."""

import numpy as np

from bladefatigue.section.material import ORTHOTROPIC


def rows(table):
    return "".join(" ".join(f"{value:.15g}" for value in row) + "\n" for row in table)


def _tables(mesh):
    numbers = 3 * np.arange(len(mesh.nodes), 0, -1)
    material = mesh.layers[0].material
    return (
        np.column_stack([numbers, mesh.nodes]),
        np.column_stack([1 + np.arange(len(mesh.elements)), np.where(mesh.elements < 0, 0, numbers[mesh.elements])]),
        [*(getattr(material, key) for key in ORTHOTROPIC), material.density],
    )


def vabs_text(mesh, new_format=True):
    nodes, elements, constants = _tables(mesh)
    angles, layer = np.unique(mesh.fibre_angle, return_inverse=True)
    if new_format:
        layups = rows(zip(elements[:, 0], layer + 1, mesh.plane_angle, strict=True))
        layups += rows([number + 1, 1, angle] for number, angle in enumerate(angles))
    else:
        properties = zip(elements[:, 0], mesh.fibre_angle, mesh.plane_angle, strict=True)
        layups = rows([number, 1, theta, alpha, 540, *[0] * 7] for number, theta, alpha in properties)
    return (
        f"! a test\n{int(new_format)} {len(angles)}\n1 0 0 ! flags\n0 0 0 0\n\n{len(nodes)} {len(elements)} 1\n"
        f"{rows(nodes)}{rows(elements)}{layups}1 1\n{rows(np.split(constants, [3, 6, 9]))}"
    )


def write_becas(mesh, folder):
    nodes, elements, constants = _tables(mesh)
    folder.mkdir(exist_ok=True)
    properties = np.column_stack([elements[:, 0], np.ones(len(elements)), mesh.fibre_angle, mesh.plane_angle])
    tables = {"N2D": nodes, "E2D": elements[:, :9], "EMAT": properties[::-1], "MATPROPS": [constants]}
    for name, table in tables.items():
        (folder / f"{name}.in").write_text(rows(table))
    return folder
