"""Paths as results and messages give them."""

import os
from pathlib import Path


def relative_path(path: Path, folder: Path) -> str:
    """The path from `folder`, with forward slashes."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()
