"""A section as its designer describes it: the mesher's input. Metres and degrees, in the section frame."""

from dataclasses import dataclass
from typing import Literal

from bladefatigue.common.arrays import Floats
from bladefatigue.section.material import Material


@dataclass(frozen=True, eq=False)
class Outline:
    """The outer surface, from the trailing edge over the suction side (x > 0) and the nose, back to the trailing edge.

    The first and last points are equal on a sharp or round trailing edge, and are the two corners of a flat one.
    The point at a chord fraction c has y = leading_edge + c * chord.
    """

    points: Floats  # (n, 2): x, y
    leading_edge: float
    chord: float


@dataclass(frozen=True)
class Layer:
    """One layer of the shell or of a web.

    It goes all round unless it has `x_over_c` (on both sides, or on `side` alone), `side`, or `arc`. The arc
    fraction runs from 0 at the middle of the trailing edge over the suction side to 1 at the same point; an arc
    whose start is above its end wraps round the trailing edge.
    """

    name: str
    material: Material
    thickness: float
    angle: float = 0.0  # of the fibres, from z towards the wall direction s; the ply normal points outward
    x_over_c: tuple[float, float] | None = None
    side: Literal["suction", "pressure"] | None = None
    arc: tuple[float, float] | None = None
    stress_concentration: float = 1.0


@dataclass(frozen=True)
class Web:
    """A straight web. Its middle meets the outline at chord fractions or at arc fractions (suction, pressure)."""

    name: str
    layers: tuple[Layer, ...]  # from the leading-edge side
    x_over_c: tuple[float, float] | None = None
    arc: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Geometry:
    outline: Outline
    layers: tuple[Layer, ...]  # from the outside in
    webs: tuple[Web, ...] = ()
    square_steps: bool = False  # no chamfers at the layers' edges, as in published meshes that we compare with
