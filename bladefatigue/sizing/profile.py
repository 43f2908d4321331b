"""A layer's thickness along the span, and how a change at some spans becomes a table that can be built.

Spans and thicknesses are in m.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.job.inputs.spanwise import SPAN_TOLERANCE

Rule = Literal["steps", "linear", "smooth"]
SAME = 1e-8  # m: thicknesses this close are one
_TALLEST_FREE_STEP = 1e-3  # m, of a staircase whose ply thickness is not known
_MOST_TREADS = 1500
_SMOOTHINGS = 30
_FREE_STEPS = 5  # in which such a staircase climbs to its largest change, if that is small
_SMOOTH_ERROR = 1e-3  # of the thickness: how far new rows may bend a smooth table where nothing was to change


@dataclass(frozen=True, eq=False)
class Profile:
    """A table of thickness by span. Its first and last rows hold beyond its ends."""

    rule: Rule
    spans: Floats
    values: Floats

    @classmethod
    def constant(cls, thickness: float) -> "Profile":
        return cls("steps", np.zeros(1), np.array([thickness]))

    def at(self, spans: ArrayLike) -> Floats:
        """As a job reads it: a span within the tolerance of a row has that row's value."""
        within = np.clip(spans, self.spans[0], self.spans[-1])
        row = np.searchsorted(self.spans, within + SPAN_TOLERANCE) - 1
        if self.rule == "steps" or len(self.spans) == 1:
            return np.asarray(self.values[row])
        between = np.interp(within, self.spans, self.values) if self.rule == "linear" else self._pchip(within)
        return np.where(within < self.spans[row] + SPAN_TOLERANCE, self.values[row], between)

    @cached_property
    def _pchip(self) -> PchipInterpolator:
        return PchipInterpolator(self.spans, self.values)


def rounded_up(thickness: float, ply: float | None) -> float:
    """To whole plies or, without a ply thickness, by at most a third of a per cent to a number with few digits."""
    step = ply or 10.0 ** math.floor(math.log10(thickness / 300))
    return round(step * math.ceil(thickness / step - 1e-6), 12)


@dataclass(frozen=True, eq=False)
class Course:
    """Where a layer of a blade lies, and the rules by which its thickness may change along the span."""

    old: Profile
    stretches: tuple[tuple[float, float], ...]  # from where to where the blade has the layer
    ends: Floats  # those ends of the stretches that lie inside the blade
    ply: float | None
    slope: float  # the steepest run-out, as thickness over length
    least: float  # the thinnest that thinning may make it

    def room(self, spans: ArrayLike) -> Floats:
        """The most that can be added at these spans and still run out before the layer ends."""
        spans = np.asarray(spans, float)
        room = self.slope * np.abs(spans[..., None] - self.ends).min(axis=-1, initial=np.inf)
        return np.where(self.has(spans), room, 0.0)

    def has(self, spans: Floats) -> Bools:
        return np.any([(first - 1e-9 <= spans) & (spans <= last + 1e-9) for first, last in self.stretches], axis=0)

    def wanted(self, change: Profile, spans: Floats, slope: float | None = None) -> Floats:
        """The thickness at `spans` once `change` is added and has run out at the slope.

        A run-out lies on the old laminate, and ends early where that rises to meet it. So no step of the old table
        gets taller.
        """
        sources = np.union1d(spans, change.spans)
        sources = sources[self.has(sources)]
        old, under = self.old.at(spans), self.old.at(sources)
        added = np.minimum(change.at(sources), self.room(sources))
        run_outs = np.minimum(under + added, old[:, None] + added) - (slope or self.slope) * np.abs(
            spans[:, None] - sources
        )
        new = np.clip(run_outs.max(axis=1, initial=0), np.minimum(old, self.least), old + self.room(spans))
        return np.where(self.has(spans), new, old)

    def staircase(self, change: Profile, steps: Sequence[float], side: float, exact: bool) -> Profile:
        """A `steps` table that is nowhere thinner than wanted, and drops about one ply at a time.

        `steps` are the spans at which the blade's section jumps, and `change` has rows `side` to either side of them.
        With `exact`, the thickness at each row of `change` is the one that it asks for.
        """
        rise = self.ply or _short(min(np.abs(change.values).max() / _FREE_STEPS, _TALLEST_FREE_STEP))
        first = max(self.stretches[0][0], self.old.spans[0])
        last = min(self.stretches[-1][1], change.spans[-1] + 2 * (change.values.max() + rise) / self.slope)
        tread = side * math.ceil(max(rise / self.slope, (last - first) / _MOST_TREADS) / side - 1e-6)
        slope = min(self.slope, rise / tread) if tread < 2 * rise / self.slope else self.slope
        fixed = np.array([first, *self.old.spans, *steps])
        even = np.round(tread * np.arange(math.ceil(first / tread), math.ceil(last / tread)), 6)
        starts = np.union1d(fixed, even[np.abs(even[:, None] - fixed).min(axis=1) > min(tread / 2, 2 * side)])
        starts = starts[(np.diff(starts, prepend=-1) > 2 * SPAN_TOLERANCE) & (starts >= self.old.spans[0])]
        stops = np.append(starts[1:], max(last, starts[-1] + side))
        inset = np.minimum(side, (stops - starts) / 2)
        needed = np.maximum(*np.split(self.wanted(change, np.concatenate([starts + inset, stops - inset]), slope), 2))
        at_rows = self.wanted(change, change.spans, slope)
        treads = np.searchsorted(starts, change.spans + SPAN_TOLERANCE) - 1
        if exact:
            needed[treads[treads >= 0]] = 0
        np.maximum.at(needed, treads[treads >= 0], at_rows[treads >= 0])
        old = self.old.at(starts)
        new = np.array([rounded_up(value, rise) for value in needed])
        if self.ply is None:  # no higher than the thickness asked for nearby, so that the least reserve is as asked
            padded = np.pad(at_rows, 1)
            asked = at_rows if exact else at_rows[(at_rows >= padded[:-2]) & (at_rows >= padded[2:])]
            levels = np.array([*sorted(rounded_up(value, None) for value in asked if value > 0), np.inf])
            new = np.minimum(new, levels[np.searchsorted(levels, needed - SAME)])
        new = _changed_only(old, needed, new)
        kept = (np.abs(np.diff(new, prepend=-1)) > SAME) | (np.isin(starts, self.old.spans) & (new == old))
        return Profile("steps", starts[kept], new[kept])

    def curve(self, change: Profile, side: float) -> Profile:
        """A table by the old one's rule, with rows added where the thickness changes and where the change ends."""
        nearest = self.old.spans[np.abs(change.spans[:, None] - self.old.spans).argmin(axis=1)]
        moved = np.where(np.abs(nearest - change.spans) < 0.6 * side, nearest, change.spans)
        # A change beside an old row moves onto it with its whole thickness, or rounding would add a ply.
        added = change.values + (self.old.at(change.spans) - self.old.at(moved)) * (change.values != 0)
        added = np.where(added * change.values > 0, added, change.values)
        spans = np.unique(moved)
        change = Profile("linear", spans, np.array([added[moved == span].max() for span in spans]))
        extra = np.union1d(spans, np.round(self.ends, 6))
        extra = extra[(self.old.spans[0] < extra) & (extra < self.old.spans[-1])]
        extra = extra[np.abs(extra[:, None] - self.old.spans).min(axis=1, initial=np.inf) > side / 10]
        rows = np.union1d(self.old.spans, extra[np.diff(extra, prepend=-1) > side / 10])
        differs = np.abs(self._rounded(change, rows) - self.old.at(rows)) > SAME
        rows = rows[np.isin(rows, self.old.spans) | np.convolve(differs, np.ones(3))[1:-1].astype(bool)]
        for _ in range(_SMOOTHINGS):
            table = Profile(self.old.rule, rows, self._rounded(change, rows))
            if self.old.rule == "linear" or not len(strays := self._strays(table, side)):
                break
            rows = np.union1d(rows, strays)
        return table

    def _rounded(self, change: Profile, spans: Floats) -> Floats:
        needed = self.wanted(change, spans)
        new = np.array([rounded_up(value, self.ply) if value > 0 else 0.0 for value in needed])
        return _changed_only(self.old.at(spans), needed, new)

    def _strays(self, table: Profile, side: float) -> Floats:
        """The middle of each interval of a smooth table that leaves the old curve in a way that its rows do not."""
        inner = table.spans[:-1, None] + np.diff(table.spans)[:, None] * np.linspace(0, 1, 101)
        error = (table.at(inner) - self.old.at(inner)) / np.maximum(self.old.at(inner), 2e-3)
        moved = table.values - self.old.at(table.spans)
        thinned, thickened = (np.maximum(sign * moved[:-1], sign * moved[1:]) > SAME for sign in (-1, 1))
        error = np.maximum(-error * ~thinned[:, None], error * ~(thickened | thinned)[:, None])
        strays = (error.max(axis=1) > _SMOOTH_ERROR) & (np.diff(table.spans) > 5 * side)
        return np.round(inner[strays, 50], 4)


def _changed_only(old: Floats, needed: Floats, rounded: Floats) -> Floats:
    """The rounded thickness where a change is needed. Rounding never turns thinning into thickening."""
    return np.where(needed > old + SAME, rounded, np.where(needed < old - SAME, np.minimum(rounded, old), old))


def _short(value: float) -> float:
    """The next number up that starts with 1, 2 or 5 and has no other digit."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(round(digit * power, 12) for digit in (1, 2, 5, 10) if digit * power >= value * (1 - 1e-9))
