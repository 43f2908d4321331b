"""Outline and layup to a mesh; a mesh to 6×6 stiffness and ply stress per unit load.

The names are imported on first use, so that the solver and the materials load without the mesher's libraries.
"""

from importlib import import_module
from typing import Any

_NAMES = {
    "formats.airfoil": ("read_airfoil",),
    "formats.foreign": ("read_mesh",),
    "formats.windio": ("WindioBlade", "is_windio", "read_windio"),
    "geometry": ("Geometry", "Layer", "Outline", "Web"),
    "material": ("Material", "elastic_material"),
    "mesh": ("Mesh", "MeshLayer"),
    "mesher": ("MeshError", "check_mesh", "default_element_size", "mesh_section"),
    "outline": ("airfoil_outline", "circle", "cst_coordinates"),
    "points": ("Points", "assessment_points", "unroll"),
    "polygon": ("mesh_polygon",),
    "solver": ("SectionModel", "Solution", "solve"),
}
__all__ = [name for names in _NAMES.values() for name in names]


def __getattr__(name: str) -> Any:
    for module, names in _NAMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
