"""A mesh from another program, told apart by what the path holds."""

import os
from pathlib import Path

from bladefatigue.section.formats.becas import BECAS_FILES, read_becas
from bladefatigue.section.formats.vabs import read_vabs
from bladefatigue.section.mesh import Mesh


def becas_folder(path: Path) -> Path | None:
    """The folder that `path` is, or that it is one of the BECAS files of."""
    if path.name.lower() in map(str.lower, BECAS_FILES):
        return path.parent
    return path if os.path.isdir(path) else None


def read_mesh(path: Path) -> Mesh:
    """A BECAS folder or a VABS file, in its own axes and units."""
    folder = becas_folder(path)
    return read_becas(folder) if folder else read_vabs(path)
