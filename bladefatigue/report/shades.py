"""The colour of damage. It is the same in every figure, and a state that has no life has a name and no such colour."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.report.chart import Areas, Mark
from bladefatigue.results.places import (
    CORNER_ONLY,
    FAILS,
    NO_POINT,
    NOT_ASSESSED,
    PASSES,
    STATES,
    STATIC_FAILURE,
    Field,
)


@dataclass(frozen=True)
class Shade:
    colour: str
    state: int
    above: float = 0.0  # the damage at which it starts
    up_to: float = math.inf

    @property
    def on_scale(self) -> bool:
        return self.state in (PASSES, FAILS)

    @property
    def fails(self) -> bool:
        return self.state in (FAILS, STATIC_FAILURE)

    def areas(self, polygons: Floats, edge: float = 0.0, tips: Ints | None = None) -> Areas:
        hatched = self.state == NOT_ASSESSED
        return Areas(polygons, self.colour, 0.0 if hatched else edge, hatched, tips)

    def label(self, design_years: float | None) -> str:
        """In terms of damage, or of life if the design life is given."""
        if not self.on_scale:
            return STATES[self.state]
        if design_years is None:
            low, high = _number(self.above), _number(self.up_to)
            text = f"Damage below {high}" if not self.above else f"above {low}" if high == "inf" else f"{low} to {high}"
        elif not self.above:
            text = f"Life in years: over {_number(design_years / self.up_to)}"
        else:
            low, high = _number(design_years / self.up_to), _number(design_years / self.above)
            text = f"under {high}" if self.up_to == math.inf else f"{low} to {high}"
        return text + ": fails" * self.fails


def _number(value: float) -> str:
    return f"{value:.4g}".replace("e+0", "e").replace("e-0", "e-").replace("e+", "e")


# In the order of drawing, so that the worst lies on top. Blue against orange, with steps in lightness.
SHADES = (
    Shade("#ececec", NOT_ASSESSED),
    Shade("#a8a29a", NO_POINT),
    Shade("#6f6a62", CORNER_ONLY),
    Shade("#bcdcf0", PASSES, 0.0, 1e-6),
    Shade("#74add8", PASSES, 1e-6, 1e-3),
    Shade("#2f6fb0", PASSES, 1e-3, 0.1),
    Shade("#f5c445", PASSES, 0.1, 1.0),
    Shade("#dd5a12", FAILS, 1.0, 10.0),
    Shade("#94141e", FAILS, 10.0),
    Shade("#000000", STATIC_FAILURE),
)


def shade_numbers(field: Field) -> Ints:
    """The index into SHADES of each element."""
    numbers = np.zeros(len(field.state), np.int64)
    for number, shade in enumerate(SHADES):
        numbers[(field.state == shade.state) & ((field.damage > shade.above) | (not shade.above))] = number
    return numbers


def worst_last(field: Field) -> Ints:
    """The numbers of the elements, by their shade and then by their damage."""
    return np.lexsort((np.nan_to_num(field.damage), shade_numbers(field)))


def shade_legend(present: Collection[int], design_years: float | None = None) -> list[tuple[str, Mark]]:
    """Every colour of the scale, and those of the other states whose numbers are `present`."""
    shown = [shade for number, shade in enumerate(SHADES) if shade.on_scale or number in present]
    shown.sort(key=lambda shade: not (shade.on_scale or shade.fails))
    return [(shade.label(design_years), shade.areas(np.zeros((0, 4, 2)))) for shade in shown]
