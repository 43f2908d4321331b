"""Where a section's loads come from."""

from dataclasses import dataclass
from typing import Literal

COMPONENTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
BENDING = ("Mx", "My")

Frame = Literal["coned", "pitched", "twisted"]
Kind = Literal["root", "gauge", "node", "position", "channels"]


@dataclass(frozen=True)
class NamedChannel:
    """A channel by its name, description or number. `{blade}` in the name stands for the blade's number."""

    name: str
    unit: str | None = None  # None: the file's
    sign: int = 1


@dataclass(frozen=True)
class Output:
    """One place along the blade where the file holds loads."""

    kind: Kind = "root"
    number: float = 0  # of the gauge or node; for a position, metres from the root
    span: float | None = None  # m, where the job gives it
    twist: float | None = None  # deg, of twisted axes; None: taken to be the section's
    frame: Frame | None = None  # None: the one in the file that needs the fewest assumptions
    channels: tuple[NamedChannel | None, ...] = ()  # for the kind "channels", in the order of COMPONENTS
    source: str | None = None  # the module whose input gave the span, and whose channels it therefore fits
    sign: int = 1  # the factor with which the model writes these loads

    def __str__(self) -> str:
        words = {"root": "the root", "channels": "the named channels", "position": f"position {self.number:g} m"}
        return words.get(self.kind, f"{self.kind} {self.number:g}")


@dataclass(frozen=True)
class LoadPoint:
    """All that is needed to get one section's six loads from a file. The default is the root of blade 1."""

    outputs: tuple[Output, ...] = (Output(),)  # one, or two to interpolate between
    span: float = 0.0  # m, of the section
    twist: float = 0.0  # deg towards feather, of the axes in which the section is drawn
    blades: tuple[int, ...] | None = (1,)  # None: all that the file holds
    zero: tuple[str, ...] = ()  # components taken as zero, before any turning
    offset: tuple[float, float] | None = None  # m: the loads' reference point in the section frame, if it is given
    quarter_chord: tuple[float, float] | None = None  # m, likewise; None for a section without a chord
    body: str | None = None  # the HAWC2 body of blade 1, if it is not called blade1
    pitch: NamedChannel | float | None = None  # for coned channels: a channel, or fixed in deg. None: the blade's own
    anticlockwise: bool | None = None  # the rotor, seen from upwind; None: not stated, and taken as clockwise

    @property
    def is_cubic(self) -> bool:
        """Whether the point lies between two outputs, and has the shear forces that give the moments' slopes."""
        return len(self.outputs) > 1 and not {"Fx", "Fy", *BENDING} & set(self.zero)
