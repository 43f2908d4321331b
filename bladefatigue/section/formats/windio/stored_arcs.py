"""Whether the arc values that a windIO file stores still fit the rules beside them.

WISDEM obeys the rules, and leaves the stored arcs stale when a rule is edited. Version 1 is placed by its rules. In
version 2 the arcs are the definition, so each is kept if it fits its rule. The choice holds along the whole span, since
a change of source between stations would be a false step in the layup.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from bladefatigue.common.errors import InputError, Note, assumption, doubt, warning
from bladefatigue.section.formats.windio.entry import GRID_TOLERANCE, Curve
from bladefatigue.section.formats.windio.parts import END, MIDDLE, START, Part, Parts, Plane
from bladefatigue.section.formats.windio.placement import WIDTH, OffGrid, Positions, stored_curve
from bladefatigue.section.formats.windio.shape import Shape
from bladefatigue.section.perimeter import Perimeter

Placement = Literal["rules", "arcs"]

# The median and the largest gap along the span that other ways of lofting a blade leave in published files.
_POSITION_FITS = (0.005, 0.015)  # of the perimeter
_WIDTH_FITS = (0.01, 0.03)  # of the width
_MIRRORED = 0.004  # of the perimeter: a smaller shift is not worth a word
_FARTHEST_WEB = 0.75  # of the way from the reference axis to the leading or trailing edge
_ROOT_END, _TIP_START, _VERY_TIP = 0.2, 0.9, 0.98  # of the span


def _slack(fraction: float) -> float:
    """On the largest gap. Lofts differ most where the round root turns into an airfoil, and near the tip WISDEM
    moves what does not fit into the chord."""
    return 2.0 if fraction < _ROOT_END else 3.0 if fraction > _TIP_START else 1.0


@dataclass(frozen=True)
class _Gap:
    """Between the stored values of one quantity of a part and its rule."""

    part: Part
    quantity: str
    is_width: bool
    median: float
    largest: float
    fraction: float  # of the span, where it is largest for its slack
    mirrored: float = 0.0  # if the stored values fit the mirrored outline better: their largest gap on the true one

    @property
    def excess(self) -> float:
        """Above 1, the stored values do not fit the rule."""
        median, largest = _WIDTH_FITS if self.is_width else _POSITION_FITS
        return max(self.median / median, self.largest / largest / _slack(self.fraction))

    def __str__(self) -> str:
        size = f"{self.largest:.0%} in width" if self.is_width else f"{self.largest:.1%} of the perimeter"
        return f"'{self.part.name}' by {size} at {self.fraction:.0%} of the span"


class _Comparison:
    def __init__(self, parts: Parts, shape: Shape) -> None:
        @cache
        def positions(fraction: float) -> tuple[Positions, Positions]:
            """On the outline, and on its mirror image, which is what WISDEM cuts."""
            outline, twist = shape.outline(fraction), shape.twist.at(fraction)
            mirrored = replace(outline, points=outline.points[::-1] * (-1, 1))
            first, second = (Positions(parts, (), fraction, Perimeter(one), twist) for one in (outline, mirrored))
            return first, second

        self.positions = positions

    def gap(self, part: Part, quantity: str, stored: Curve) -> _Gap | None:
        """For the reading of the rule that fits best. None if the two have no station in common."""
        is_width = quantity == WIDTH or part.by_width == (quantity,)
        rule = part.width if is_width else part.plane.offset if part.plane else None
        fractions = np.union1d(stored.grid, rule.curve().grid if rule else [])
        readings: tuple[list[tuple[float, float]], ...] = ([], [])
        for fraction in fractions[(fractions <= _VERY_TIP) | (len(fractions) < 5)].tolist():
            with suppress(OffGrid, InputError):
                for found, value in zip(readings, self._values(part, quantity, fraction), strict=True):
                    scale = self.positions(fraction)[0].width(part) if is_width else 1.0
                    if value is not None and scale > 1e-3 and stored.covers(fraction):
                        found.append((_distance(stored, fraction, value) / scale, fraction))
        gaps = []
        for found in filter(None, readings):
            median = float(np.median([gap for gap, _ in found]))
            gaps.append(_Gap(part, quantity, is_width, median, *max(found, key=lambda one: one[0] / _slack(one[1]))))
        if not gaps:
            return None
        best = min(gaps, key=lambda gap: gap.median + 1e-3 * gap.largest)
        is_mirrored = best is not gaps[0] and part.plane is not None and not is_width
        return replace(best, mirrored=gaps[0].largest) if is_mirrored else best

    def _values(self, part: Part, quantity: str, fraction: float) -> tuple[float | None, float | None]:
        """What the rule gives in two readings."""
        true, mirrored = self.positions(fraction)
        if part.width and not true.width(part):
            raise OffGrid
        if quantity in (START, END) and part.plane and _is_near_an_edge(part.plane, true):
            raise OffGrid
        if quantity == WIDTH:
            return true.width(part), None
        value = true.point(part, quantity)
        if part.by_width != (quantity,):
            return value, mirrored.point(part, quantity)
        # Some tools measure a width from the corner of a flat trailing edge, and not from its middle.
        tie = part.ties.get(START if quantity == END else END)
        from_corner = value + true.perimeter.corner * (1 if quantity == END else -1)
        return value, from_corner if tie and tie.name == "TE" and fraction >= _ROOT_END else None


def _is_near_an_edge(plane: Plane, positions: Positions) -> bool:
    """Whether WISDEM 3 would have moved a web on this plane inward before it stored its arcs."""
    aft = positions.perimeter.points[:, 1]
    offset = plane.sense * plane.offset.curve().at(positions.fraction)
    return not _FARTHEST_WEB * aft.min() <= offset <= _FARTHEST_WEB * aft.max()


def _distance(stored: Curve, fraction: float, value: float) -> float:
    """From the stored value. Between two rows of the table, any value between theirs fits."""
    after = min(int(np.searchsorted(stored.grid, fraction - GRID_TOLERANCE)), len(stored.grid) - 1)
    rows = stored.values[after - (stored.grid[after] > fraction + GRID_TOLERANCE and after > 0) : after + 1]
    value -= round(value - float(rows.mean()))
    return float(max(rows.min() - value, value - rows.max(), 0.0))


def _doubly_given(parts: Iterable[Part]) -> Iterator[tuple[Part, str, Curve]]:
    """Each quantity that has both a rule and stored values. An edge that is tied to another always follows it."""
    for part in parts:
        for quantity in (MIDDLE, WIDTH) if len(part.by_width) == 2 else (START, END, MIDDLE):
            tie = part.ties.get(quantity)
            butts = tie is not None and tie.offset is None and quantity != MIDDLE
            if (
                (quantity == WIDTH or part.has_rule(quantity))
                and not butts
                and (stored := stored_curve(part, quantity))
            ):
                yield part, quantity, stored


def choose_sources(
    parts: Parts, used: Iterable[Part], shape: Shape, placement: Placement | None
) -> tuple[frozenset[tuple[Part, str]], list[Note]]:
    """The quantities that are taken as stored, and a note on those that disagree with their rules."""
    comparison = _Comparison(parts, shape)
    given = list(_doubly_given(used))
    gaps = [gap for one in given if (gap := comparison.gap(*one))]
    stale = [gap for gap in gaps if gap.excess > 1]
    as_stored = {(part, quantity) for part, quantity, _ in given}
    if placement != "arcs":
        as_stored -= {(gap.part, gap.quantity) for gap in stale}
    if by_rules := placement == "rules" or (placement is None and parts.version == 1):
        # The stored edge of a strip that fits its width shows from which point of the trailing edge that is measured.
        as_stored = {(part, quantity) for part, quantity in as_stored if part.by_width == (quantity,)}
    notes = [_stale_note(stale, placement)] if stale else []
    if mirrored := [gap for gap in gaps if gap.excess <= 1 and gap.mirrored > _MIRRORED]:
        notes.append(_mirrored_note(mirrored, by_rules, placement))
    return frozenset(as_stored), notes


def _mirrored_note(gaps: list[_Gap], by_rules: bool, placement: Placement | None) -> Note:
    names = ", ".join(dict.fromkeys(f"'{gap.part.name}'" for gap in gaps))
    used, other = ("rules", "arcs") if by_rules else ("stored arcs", "rules")
    text = (
        f"In the windIO file, the stored arc positions of {names} lie up to {max(gap.mirrored for gap in gaps):.1%} of "
        "the perimeter from where their rules (offsets from the axis) put them, since WISDEM cuts each airfoil's "
        f"mirror image. The {used} are used."
    )
    if placement:
        return assumption(text)
    return warning(
        f"{text} With `placement: {other}` in the job's `blade`, as in the other version of windIO, a cap's life can "
        "differ twofold."
    )


def _stale_note(stale: list[_Gap], placement: Placement | None) -> Note:
    of_part = {gap.part: gap for gap in sorted(stale, key=lambda gap: gap.excess)}  # each part's worst
    worst = sorted(of_part.values(), key=lambda gap: -gap.excess)
    more = f", and {len(worst) - 4} more" if len(worst) > 4 else ""
    text = (
        "In the windIO file, stored arc positions disagree with the widths and offsets beside them: "
        f"{', '.join(map(str, worst[:4]))}{more}."
    )
    if placement:
        used = "stored arcs" if placement == "arcs" else "rules"
        return assumption(f"{text} The {used} are used, as the job's `placement` asks.")
    text += (
        " The rules are used, as in WISDEM. Say which is meant, with `placement: rules` or `placement: arcs` in the "
        "job's `blade`."
    )
    is_large = any(gap.largest > (0.05 if gap.is_width else _POSITION_FITS[1]) for gap in stale)
    return doubt("blade_file", text) if is_large else warning(text)
