"""A section as its designer describes it: the mesher's input. Metres and degrees, in the section frame."""

from dataclasses import dataclass
from typing import Literal

from bladefatigue.common.arrays import Floats
from bladefatigue.section.material import Material

BOND_NAME = "trailing-edge bond"  # of its layer in the mesh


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
class Foot:
    """One end of a web: a flange, and the bond line between it and the shell.

    It is `width` wide and reaches `towards` one edge (an L) or both (a T), or else it lies between two arc fractions.
    """

    side: Literal["suction", "pressure"]
    adhesive: Material
    thickness: float  # of the bond line
    width: float | None = None
    arc: tuple[float, float] | None = None
    towards: Literal["both", "leading_edge", "trailing_edge"] = "both"
    flange: Layer | None = None  # by default the web's own plies, turned outward
    stress_concentration: float = 1.0  # of the adhesive

    @property
    def share_beyond(self) -> float:
        """How much of its width lies beyond its web, going round the outline: forward on the suction side."""
        return 0.5 if self.towards == "both" else float((self.towards == "leading_edge") == (self.side == "suction"))


@dataclass(frozen=True)
class TrailingEdgeBond:
    """Adhesive that fills the cavity in the trailing edge.

    It reaches `length` forward from the aft end of the cavity, or else it lies between arc fractions on each side.
    """

    adhesive: Material
    length: float | None = None
    suction: tuple[float, float] | None = None  # arc fractions of its two ends, in either order
    pressure: tuple[float, float] | None = None
    thickness: float = 0.0  # the least: where the laminates would come closer, they give way
    stress_concentration: float = 1.0


@dataclass(frozen=True)
class Web:
    """A straight web. Its middle meets the outline at chord fractions or at arc fractions (suction, pressure)."""

    name: str
    layers: tuple[Layer, ...]  # from the leading-edge side
    x_over_c: tuple[float, float] | None = None
    arc: tuple[float, float] | None = None
    feet: tuple[Foot, ...] = ()  # at most one for each side; without one, the web ends on the shell itself


@dataclass(frozen=True, eq=False)
class Geometry:
    outline: Outline
    layers: tuple[Layer, ...]  # from the outside in
    webs: tuple[Web, ...] = ()
    square_steps: bool = False  # no chamfers at the layers' edges, as in published meshes that we compare with
    trailing_edge_bond: TrailingEdgeBond | None = None
    touching_sides: Literal["joined", "apart"] | None = None  # by default apart if there is any bond

    @property
    def joins_touching_sides(self) -> bool:
        """Whether the two sides are one body wherever their laminates meet."""
        if self.touching_sides:
            return self.touching_sides == "joined"
        return self.trailing_edge_bond is None and not any(web.feet for web in self.webs)

    @property
    def adhesives(self) -> list[Material]:
        """The materials of the bonds."""
        bonds = [self.trailing_edge_bond, *(foot for web in self.webs for foot in web.feet)]
        return list(dict.fromkeys(bond.adhesive for bond in bonds if bond))

    @property
    def materials(self) -> list[Material]:
        """Every material of the shell, the webs, their flanges and the bonds."""
        flanges = [foot.flange for web in self.webs for foot in web.feet if foot.flange]
        layers = [*self.layers, *(layer for web in self.webs for layer in web.layers), *flanges]
        return list(dict.fromkeys([*(layer.material for layer in layers), *self.adhesives]))
