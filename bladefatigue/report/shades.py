"""The colour of damage. It is the same in every section, and a state that has no life has a name and no such colour."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Ints
from bladefatigue.results.places import FAILS, NO_POINT, NOT_ASSESSED, PASSES, STATES, STATIC_FAILURE, Field


@dataclass(frozen=True)
class Shade:
    label: str
    colour: str
    state: int
    above: float = -np.inf  # the damage at which it starts
    hatch: str = ""


# In the order of drawing, so that the worst lies on top. Blue against orange, with steps in lightness.
SHADES = (
    Shade(STATES[NOT_ASSESSED], "#ececec", NOT_ASSESSED, hatch="/////"),
    Shade(STATES[NO_POINT], "#a8a29a", NO_POINT),
    Shade("Damage below 1e-6", "#bcdcf0", PASSES),
    Shade("1e-6 to 0.001", "#74add8", PASSES, 1e-6),
    Shade("0.001 to 0.1", "#2f6fb0", PASSES, 1e-3),
    Shade("0.1 to 1", "#f5c445", PASSES, 0.1),
    Shade("1 to 10: fails", "#dd5a12", FAILS),
    Shade("above 10: fails", "#94141e", FAILS, 10.0),
    Shade(STATES[STATIC_FAILURE], "#000000", STATIC_FAILURE),
)


def shade_numbers(field: Field) -> Ints:
    """The index into SHADES of each element."""
    numbers = np.zeros(len(field.state), np.int64)
    for number, shade in enumerate(SHADES):
        numbers[(field.state == shade.state) & ~(field.damage <= shade.above)] = number
    return numbers
