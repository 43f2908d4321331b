"""What the user asks of a new site, checked, and the service and bins that it leads to."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from bladefatigue.common.errors import InputError, Note, Problems, assumption, doubt, warning
from bladefatigue.common.plain import is_frame
from bladefatigue.common.units import YEAR
from bladefatigue.lifetime import (
    MEAN_SPEEDS,
    SHAPES,
    WIND_CLASSES,
    Bin,
    Climate,
    Weibull,
    histogram_from_table,
)
from bladefatigue.lifetime.coverage import MOST_ABOVE
from bladefatigue.results.records import Lifetime

if TYPE_CHECKING:
    import pandas as pd

GivenTable: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"

OUTSIDE_WARNING = 0.10  # share of the time at wind speeds that no bin holds
ABOVE_WARNING = 0.01  # the same above the highest bin, where the wind does most damage per hour
LONGEST_YEARS = 1000.0

_RANGES = {
    "mean_speed": ("mean speed", *MEAN_SPEEDS, "in m/s"),
    "shape": ("shape", *SHAPES, "as the Weibull exponent"),
    "availability": ("availability", 0.0, 1.0, "as a fraction of the time"),
    "design_life_years": ("design life", 1e-6, LONGEST_YEARS, "in years"),
    "years_in_service": ("time in service", 0.0, LONGEST_YEARS, "in years"),
}
_CLIMATES = ("wind_class", "mean_speed", "histogram")


@dataclass(frozen=True)
class Site:
    """What differs from the stored job. None keeps the job's value."""

    wind_class: str | None = None
    mean_speed: float | None = None
    shape: float | None = None
    histogram: "GivenTable | None" = None
    availability: float | None = None
    design_life_years: float | None = None
    years_in_service: float | None = None

    def __post_init__(self) -> None:
        problems = Problems()
        for name, (words, low, high, unit) in _RANGES.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                problems.found.append(f"The {words} is {value:g}. Give a value from {low:g} to {high:g}, {unit}.")
        if self.wind_class is not None and self.wind_class not in WIND_CLASSES:
            problems.found.append(f"There is no wind class '{self.wind_class}'. Give {', '.join(WIND_CLASSES)}.")
        if sum(getattr(self, name) is not None for name in _CLIMATES) > 1:
            problems.found.append("A wind class, a mean speed and a histogram each set the climate. Give only one.")
        if self.histogram is not None and self.shape is not None:
            problems.found.append("A histogram has no shape. Give only one of the two.")
        problems.raise_any()

    def given(self) -> dict[str, object]:
        return {field.name: value for field in fields(self) if (value := getattr(self, field.name)) is not None}

    def over(self, common: "Site") -> "Site":
        """This site, with `common` filling in what it leaves open."""
        own = self.given()
        overruled = (*_CLIMATES, *["shape"] * ("histogram" in own)) if own.keys() & set(_CLIMATES) else ()
        return replace(common, **(dict.fromkeys(overruled) | own))  # type: ignore[arg-type]

    def lifetime(self, stored: Lifetime) -> Lifetime:
        service = replace(
            stored.service,
            climate=self._climate(stored.service.climate),
            design_life=stored.design_life if self.design_life_years is None else self.design_life_years * YEAR,
            availability=stored.availability if self.availability is None else self.availability,
        )
        moved = (service.climate, service.availability) != (stored.service.climate, stored.availability)
        if moved and (case := next((one.case for one in stored.bins if one.hours_per_year is not None), None)):
            raise InputError(
                f"The files of load case {case} are weighted by the hours in their table, which another climate or "
                "availability does not move. Run the job with the hours of the new site, or without hours."
            )
        had_shares = stored.availability is None and self.availability is not None
        return Lifetime.of(service, _shares_within_kinds(stored.bins) if had_shares else stored.bins)

    @cached_property
    def _measured(self) -> tuple[Climate, list[Note]] | None:
        return None if self.histogram is None else histogram_from_table(table_source(self.histogram))

    @property
    def notes(self) -> list[Note]:
        """On the table of the histogram."""
        return self._measured[1] if self._measured else []

    def _climate(self, stored: Climate) -> Climate:
        if self._measured:
            return self._measured[0]
        if self.wind_class is not None:
            return Weibull(WIND_CLASSES[self.wind_class], self.shape or 2.0)
        if isinstance(stored, Weibull):
            return Weibull(self.mean_speed or stored.mean_speed, self.shape or stored.shape)
        if self.mean_speed is not None:
            return Weibull(self.mean_speed, self.shape or 2.0)
        if self.shape is not None:
            raise InputError("The stored climate is a histogram, which has no shape. Give a mean speed as well.")
        return stored


def table_source(given: GivenTable) -> "Path | pd.DataFrame":
    return given if is_frame(given) else Path(given)


def _shares_within_kinds(bins: Sequence[Bin]) -> tuple[Bin, ...]:
    """Fixed shares rescaled so that the cases of each kind fill that kind's time, in their old proportions.

    Cases that cover different wind speeds do not compete for time, so the shares are added up where they overlap.
    """
    if not any(one.kind == "production" for one in bins):
        raise InputError("An availability needs a production load case, and these results have none. Leave it out.")
    rescaled = list(bins)
    for kind in ("production", "parked"):
        alike = [one for one in bins if one.kind == kind]
        shares = {one.case: one.case_share for one in alike}
        if not any(shares.values()):
            shares = dict.fromkeys(shares, 1.0)
        overlaps = ({one.case: shares[one.case] for one in alike if one.low <= at.low < one.high} for at in alike)
        whole = max((sum(overlap.values()) for overlap in overlaps), default=1.0)
        rescaled = [replace(one, case_share=shares[one.case] / whole) if one.kind == kind else one for one in rescaled]
    return tuple(rescaled)


def outside_bins(lifetime: Lifetime) -> tuple[float, float]:
    """The shares of time at wind speeds that no bin holds: in all, and above the highest bin."""
    spans = np.array([(one.low, one.high) for one in lifetime.bins if one.by_climate]).reshape(-1, 2)
    limits = np.unique([0.0, *spans.ravel(), math.inf])
    held = ((spans[:, :1] <= limits[:-1]) & (limits[1:] <= spans[:, 1:])).any(axis=0)
    pieces = lifetime.service.climate.share_between(limits[:-1], limits[1:])
    return float(pieces[~held].sum()), float(pieces[-1])


def site_notes(lifetime: Lifetime, stored: Lifetime) -> list[Note]:
    """What must be known of a life that was reweighted from `stored` to `lifetime`, beside the notes on time."""
    outside, above = outside_bins(lifetime)
    notes = site_assumptions(lifetime, stored)
    if (outside > OUTSIDE_WARNING or above > ABOVE_WARNING) and any(one.by_climate for one in lifetime.bins):
        text = (
            f"{100 * outside:.1f} % of this climate lies outside the simulated wind bins, {100 * above:.1f} % above "
            "the highest. That time adds no damage, so the life is overstated. Simulate those wind speeds."
        )
        # The job's own climate was judged by the run. A windier one may leave its bins behind.
        windier = above > max(MOST_ABOVE, outside_bins(stored)[1])
        notes.insert(0, doubt("uncovered_time", text) if windier else warning(text, "time"))
    return notes


def site_assumptions(lifetime: Lifetime, stored: Lifetime) -> list[Note]:
    notes = []
    if lifetime.service.climate != stored.service.climate:
        events = ", and events keep their counts per year" * any(one.kind == "event" for one in lifetime.bins)
        notes.append(assumption(f"Turbulence, shear and air density stay as they were simulated{events}.", "time"))
    if stored.availability is None and lifetime.availability is not None:
        notes.append(assumption("The availability takes the place of the load cases' fixed shares."))
    return notes
