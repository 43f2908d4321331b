"""Life along the span, by material."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from bladefatigue.common.units import YEAR
from bladefatigue.report.chart import Areas, Axis, Box, Chart, Label, Line, Mark, Markers, Panel, rectangle
from bladefatigue.report.style import INK, RULE, SERIES, WIDTH, short, spaced, text_width
from bladefatigue.results import ResultData
from bladefatigue.results.lives import Life

DECADES = 8  # shown above the design life, or above the shortest life if that is longer
EXTREME = 1e100  # years; the scale stays within this and its inverse
MANY_SECTIONS = 30  # more than these get small markers
_MARKERS = "osD^v<>x"
_BOX = Box(1.15, 0.5, WIDTH - 1.35, 2.7)


@dataclass(frozen=True)
class _Scale:
    """Lives from 10^low to 10^high years. Static failure has a row below them, and longer lives one above."""

    low: int
    high: int
    step: int

    @classmethod
    def of(cls, lives: Sequence[Life], design_life: float) -> "_Scale":
        known = [years for life in lives for years in (life.life_years, life.life_low_years) if 0 < years < EXTREME]
        ceiling = max(design_life, min(known, default=0.0)) * 10.0**DECADES
        powers = np.log10([design_life, *(max(years, 1 / EXTREME) for years in known if years <= ceiling)])
        low, high = math.floor(powers.min() - 0.2), math.ceil(powers.max() + 0.1)
        step = math.ceil((high - low) / 9)
        return cls(low, high + (low - high) % step, step)

    @property
    def gap(self) -> float:
        return 10.0 ** ((self.high - self.low) / 8)

    def height(self, years: float) -> float:
        shortest, longest = 10.0**self.low, 10.0**self.high
        return shortest / self.gap if not years else longest * self.gap if years > longest else max(years, shortest)

    def ticks(self, lives: Sequence[Life]) -> dict[float, str]:
        powers = range(self.low, self.high + 1, self.step)
        ticks = {10.0**power: f"{10.0**power:g}" if -3 < power < 4 else f"1e{power}" for power in powers}
        beyond = (life.life_years for life in lives if not 0 < life.life_years <= 10.0**self.high)
        return ticks | {self.height(years): "longer" if years else "static failure" for years in beyond}


def draw_span(results: ResultData, lives: Sequence[Life]) -> Chart:
    """`lives` has one for each section and material."""
    lives = sorted(lives, key=lambda life: life.span)
    design_life = results.run.lifetime.design_life / YEAR
    scale = _Scale.of(lives, design_life)
    ticks = scale.ticks(lives)
    spans = [section.structure.span for section in results.sections.values()]
    margin = 0.06 * (max(spans) - min(spans)) or 1.0
    across = Axis("Distance from the root (m)", min(spans) - margin, max(spans) + margin)
    up = Axis("Life (years)", min(ticks) / scale.gap**0.4, max(ticks) * scale.gap**0.4, ticks, log=True)
    too_short = Areas(np.array([rectangle(across.start, across.end, up.start, design_life)]), "#fbeee6")
    limit = Line([across.start, across.end], [design_life] * 2, INK, 1.0, dashed=True)
    panel = Panel(_BOX, across, up, [too_short, *_section_names(across, up, lives), limit], look="grid")
    legend: list[tuple[str, Mark]] = []
    size = 7.0 if len(spans) <= MANY_SECTIONS else 3.5
    materials = dict.fromkeys(life.material for life in lives)
    for material, colour, shape in zip(materials, cycle(SERIES), cycle(_MARKERS)):
        own = [life for life in lives if life.material == material]
        heights = [scale.height(life.life_years) for life in own]
        markers = Markers([life.span for life in own], heights, colour, size, size / 4.7, shape)
        panel.marks.extend([Line(markers.x, heights, colour, 0.9, 0.6), _intervals(own, heights, colour), markers])
        legend.append((short(material), markers))
    if not lives:
        panel.marks.append(Label(np.mean(spans).item(), design_life, "Nothing could be assessed", lift=0.2))
    return Chart(WIDTH, 0.75 + _BOX.height, [panel], [*legend, (f"design life, {design_life:.4g} years", limit)])


def _intervals(lives: Sequence[Life], heights: Sequence[float], colour: str) -> Line:
    """A bar for the 95 % interval of each life that lies on the scale."""
    shown = [life for life, height in zip(lives, heights, strict=True) if height == life.life_years]
    ends = np.clip([(life.life_low_years, life.life_high_years, math.nan) for life in shown], 1 / EXTREME, EXTREME)
    return Line(np.repeat([life.span for life in shown], 3), ends.ravel(), colour, 2.0, 0.6)


def _section_names(across: Axis, up: Axis, lives: Sequence[Life]) -> Iterator[Mark]:
    """As many names as fit, those of the shortest lives first, each above a line."""
    spans = {life.section: life.span for life in sorted(lives, key=lambda life: life.rank)}
    labels, places = [short(name, 16) for name in spans], list(spans.values())
    per_inch = (across.end - across.start) / _BOX.width
    sizes = [per_inch * (text_width(label) + 0.1) for label in labels]
    centres = np.minimum(places, across.end + 0.17 * per_inch - np.array(sizes) / 2).tolist()
    for index in spaced(centres, sizes):
        yield Line([places[index]] * 2, [up.start, up.end], RULE, 0.6)
        yield Label(centres[index], up.end, labels[index], lift=0.11)
