"""The damage field as a VTK XML unstructured grid (.vtu), which ParaView opens."""

import base64
from pathlib import Path
from typing import Any

import numpy as np

from bladefatigue.common.arrays import Ints
from bladefatigue.common.files import replacing
from bladefatigue.results import ResultData
from bladefatigue.results.places import element_field

# VTK's cell type for each set of used slots in a row of `elements`, which holds its nodes in VTK's order.
_CELL_TYPES = {
    (0, 1, 2): 5,  # triangle
    (0, 1, 2, 3): 9,  # quadrilateral
    (0, 1, 2, 4, 5, 6): 22,  # quadratic triangle
    (0, 1, 2, 3, 4, 5, 6, 7): 23,  # quadratic quadrilateral
    (0, 1, 2, 3, 4, 5, 6, 7, 8): 28,  # biquadratic quadrilateral
}
_KINDS = {"Float64": "<f8", "Int64": "<i8", "Int32": "<i4", "UInt8": "u1"}


def _cells(elements: Ints) -> tuple[Ints, Ints]:
    """Each element's type and nodes. One that has only some of its mid-side nodes goes without them."""
    types, nodes = np.zeros(len(elements), np.int64), np.full_like(elements, -1)
    for slots, cell_type in _CELL_TYPES.items():
        fits = (elements[:, slots] >= 0).all(axis=1) & ((elements[:, 3] >= 0) == (3 in slots))
        types[fits] = cell_type
        nodes[fits] = np.where(np.isin(np.arange(9), slots), elements[fits], -1)
    return types, nodes


def _array(name: str, kind: str, values: Any, components: int = 1) -> str:
    """In binary, since VTK's text has no agreed spelling of NaN and infinity: a byte count, then the bytes."""
    data = np.ascontiguousarray(values, _KINDS[kind]).tobytes()
    text = base64.b64encode(len(data).to_bytes(8, "little") + data).decode()
    return (
        f'<DataArray Name="{name}" type="{kind}" NumberOfComponents="{components}" format="binary">{text}</DataArray>'
    )


def write_vtk(results: ResultData, path: Path) -> None:
    """Every section in its own frame, at z = span, with the worst point of each element as cell data."""
    sections = list(results.sections.values())
    meshes = [section.structure.mesh for section in sections]
    fields = [element_field(section, results.run.lifetime.design_life) for section in sections]
    points = np.vstack([np.insert(one.structure.mesh.nodes, 2, one.structure.span, axis=1) for one in sections])
    firsts = np.cumsum([0, *(len(mesh.nodes) for mesh in meshes)])
    types, nodes = _cells(
        np.vstack([np.where(mesh.elements < 0, -1, mesh.elements + firsts[n]) for n, mesh in enumerate(meshes)])
    )
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
        f'<UnstructuredGrid><Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(types)}">',
        f"<Points>{_array('points', 'Float64', points, 3)}</Points>",
        "<Cells>",
        _array("connectivity", "Int64", nodes[nodes >= 0]),
        _array("offsets", "Int64", np.cumsum((nodes >= 0).sum(axis=1))),
        _array("types", "UInt8", types),
        "</Cells>",
        '<CellData Scalars="damage">',
        _array("damage", "Float64", np.concatenate([field.damage for field in fields])),
        _array("life_years", "Float64", np.concatenate([field.life_years for field in fields])),
        _array("static_exposure", "Float64", np.concatenate([field.exposure for field in fields])),
        _array("state", "Int32", np.concatenate([field.state for field in fields])),
        _array("section_number", "Int32", np.repeat(range(len(meshes)), [len(mesh.layer) for mesh in meshes])),
        _array("layer_number", "Int32", np.concatenate([mesh.layer for mesh in meshes])),
        _array("corner_life_years", "Float64", np.concatenate([field.corner_life_years for field in fields])),
        "</CellData>",
        "</Piece></UnstructuredGrid></VTKFile>\n",
    ]
    with replacing(path) as draft:
        draft.write_text("\n".join(lines), encoding="ascii")
