"""What the user asks of a new site, checked, and the service and bins that it leads to."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np

from bladefatigue.common.errors import InputError, Note, Problems, assumption, warning
from bladefatigue.common.units import YEAR
from bladefatigue.lifetime import (
    MEAN_SPEEDS,
    SHAPES,
    WIND_CLASSES,
    Bin,
    Climate,
    Weibull,
    read_histogram,
    time_notes,
)
from bladefatigue.results.records import Lifetime, Run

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
    histogram: str | os.PathLike[str] | None = None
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

    def given(self) -> dict[str, str | float | os.PathLike[str]]:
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
        had_shares = stored.availability is None and self.availability is not None
        return Lifetime.of(service, _shares_within_kinds(stored.bins) if had_shares else stored.bins)

    def _climate(self, stored: Climate) -> Climate:
        if self.histogram is not None:
            return read_histogram(Path(self.histogram))
        if self.wind_class is not None:
            return Weibull(WIND_CLASSES[self.wind_class], self.shape or 2.0)
        if isinstance(stored, Weibull):
            return Weibull(self.mean_speed or stored.mean_speed, self.shape or stored.shape)
        if self.mean_speed is not None:
            return Weibull(self.mean_speed, self.shape or 2.0)
        if self.shape is not None:
            raise InputError("The stored climate is a histogram, which has no shape. Give a mean speed as well.")
        return stored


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
    spans = np.array([(one.low, one.high) for one in lifetime.bins if one.kind != "event"]).reshape(-1, 2)
    limits = np.unique([0.0, *spans.ravel(), math.inf])
    held = ((spans[:, :1] <= limits[:-1]) & (limits[1:] <= spans[:, 1:])).any(axis=0)
    pieces = lifetime.service.climate.share_between(limits[:-1], limits[1:])
    return float(pieces[~held].sum()), float(pieces[-1])


def lasting_notes(run: Run) -> list[Note]:
    """The notes of a run that hold at any site."""
    of_its_site = site_notes(run.lifetime, run.lifetime)
    return [note for note in run.notes if note not in of_its_site]


def site_notes(lifetime: Lifetime, stored: Lifetime) -> list[Note]:
    """What must be known of a life that was reweighted from `stored` to `lifetime`."""
    notes = time_notes(lifetime.bins, lifetime.service)
    outside, above = outside_bins(lifetime)
    if (outside > OUTSIDE_WARNING or above > ABOVE_WARNING) and any(one.kind != "event" for one in lifetime.bins):
        notes.append(
            warning(
                f"{100 * outside:.1f} % of this climate lies outside the simulated wind bins, {100 * above:.1f} % "
                "above the highest. That time adds no damage, so the life is overstated. Simulate those wind speeds."
            )
        )
    return notes + site_assumptions(lifetime, stored)


def site_assumptions(lifetime: Lifetime, stored: Lifetime) -> list[Note]:
    notes = []
    if lifetime.service.climate != stored.service.climate:
        events = ", and events keep their counts per year" * any(one.kind == "event" for one in lifetime.bins)
        notes.append(assumption(f"Turbulence, shear and air density stay as they were simulated{events}."))
    if stored.availability is None and lifetime.availability is not None:
        notes.append(assumption("The availability takes the place of the load cases' fixed shares."))
    return notes
