"""The error for a section that cannot be meshed."""

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError


class MeshError(InputError):
    """Says what is wrong and the cure. `layer` (or web) and `position` (x, y) are for the picture, where known."""

    def __init__(
        self, problem: str, layer: str | None = None, position: Floats | tuple[float, float] | None = None
    ) -> None:
        super().__init__(problem)
        self.layer = layer
        self.position = None if position is None else (float(position[0]), float(position[1]))


def at(position: Floats) -> str:
    return f"at x = {position[0]:.4g}, y = {position[1]:.4g}"
