"""Meshing and solving a section: the time at the default size, and how it grows with the number of elements."""

from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.common import REPOSITORY, best_times, print_table
from bladefatigue.common.layout import figure
from bladefatigue.job.reading import read_sections
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.mesher import default_element_size, mesh_section
from bladefatigue.section.points import assessment_points
from bladefatigue.section.solver import solve


def _size_for(geometry: Geometry, elements: int) -> float:
    size = default_element_size(geometry.outline)
    while (count := len(mesh_section(geometry, size).elements)) < elements:
        size *= min(0.98, (count / elements) ** 0.5)
    return size


def _rows(name: str, geometry: Geometry) -> list[list[object]]:
    sizes = [None, _size_for(geometry, 10 * len(mesh_section(geometry).elements))]
    meshes = [mesh_section(geometry, size) for size in sizes]
    solutions = [solve(mesh) for mesh in meshes]
    np.testing.assert_allclose(*(solution.stiffness.diagonal()[2:] for solution in solutions), rtol=0.02)
    works = {}
    for index, (size, mesh, solution) in enumerate(zip(sizes, meshes, solutions, strict=True)):
        works[f"mesh {index}"] = partial(mesh_section, geometry, size)
        works[f"solve {index}"] = partial(solve, mesh)
        works[f"points {index}"] = partial(assessment_points, mesh, solution)
    seconds = np.reshape(list(best_times(works).values()), (2, 3))
    return [
        [
            name,
            len(mesh.elements),
            3 * len(mesh.nodes),
            *(figure(value, 2) for value in (*stages, stages.sum())),
            f"{len(mesh.elements) / len(meshes[0].elements):.1f}",
            f"{stages.sum() / seconds[0].sum():.1f}",
        ]
        for mesh, stages in zip(meshes, seconds, strict=True)
    ]


def main() -> None:
    geometry = read_sections(REPOSITORY / "configs" / "nrel5mw.yaml")[-1].shape
    assert isinstance(geometry, Geometry)
    off_axis = replace(geometry, layers=tuple(replace(layer, angle=20.0) for layer in geometry.layers))
    print_table(
        "The NREL 5 MW section at 10.25 m, at the default element size and with ten times the elements",
        ["Fibres", "Elements", "Unknowns", "Mesh, s", "Solve, s", "Points, s", "All, s", "Elements, ×", "Time, ×"],
        _rows("along the span", geometry) + _rows("at 20°", off_axis),
    )
