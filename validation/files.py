"""Where other people's files are: load files, blades, models and coupon data that are no part of the repository."""

import os
from pathlib import Path


def shared_folder() -> Path:
    """The folder that BLADEFATIGUE_SHARED names, or else `shared` beside the repository."""
    return Path(os.environ.get("BLADEFATIGUE_SHARED") or Path(__file__).resolve().parents[2] / "shared").absolute()
