"""An outline, layers and webs to a checked mesh of quadratic elements. docs/meshing.md describes the method."""

from bladefatigue.section.mesher.build import mesh_section
from bladefatigue.section.mesher.check import check_mesh
from bladefatigue.section.mesher.errors import MeshError
from bladefatigue.section.mesher.sizing import default_element_size

__all__ = ["MeshError", "check_mesh", "default_element_size", "mesh_section"]
