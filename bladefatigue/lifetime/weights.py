"""How often each file occurs in the design life, and the Palmgren-Miner sum."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, assumption, warning
from bladefatigue.common.units import YEAR
from bladefatigue.lifetime.cases import Bin
from bladefatigue.lifetime.climate import Climate

UNCOVERED_WARNING = 0.25  # share of the time


@dataclass(frozen=True)
class Service:
    """Where and how long the blade serves. Without an availability, each load case has its fixed share."""

    design_life: float  # s
    climate: Climate
    availability: float | None = None


def operating_range(bins: Sequence[Bin]) -> tuple[float, float]:
    """The wind speeds that the production bins span."""
    producing = [one for one in bins if one.kind == "production"]
    return min((one.low for one in producing), default=0.0), max((one.high for one in producing), default=0.0)


def bin_shares(bins: Sequence[Bin], service: Service) -> Floats:
    """The share of the design life that each bin stands for; 0 for events. The shares are not rescaled to 1.

    With fixed shares it is case share × yaw share × [F(high) - F(low)]. With an availability A, as in MLife,
    production has A of the time, and parked cases have 1 - A inside the operating range and all of it outside.
    """
    low, high = np.nan_to_num(np.array([(one.low, one.high) for one in bins]).T)
    shares = np.array([one.case_share * one.yaw_share for one in bins])
    wind = service.climate.share_between(low, high)
    if service.availability is None:
        return shares * wind
    span = operating_range(bins)
    producing = service.availability * service.climate.share_between(np.clip(low, *span), np.clip(high, *span))
    return shares * np.where([one.kind == "production" for one in bins], producing, wind - producing)


def file_weights(bins: Sequence[Bin], durations: Floats, service: Service) -> Floats:
    """The number of times that each record occurs in the design life.

    Files in one bin share its time by their durations, and the files of an event share its count equally.
    """
    sizes = np.array([len(one.files) for one in bins])
    members = np.concatenate([one.files for one in bins])
    simulated = np.add.reduceat(durations[members], np.cumsum(sizes) - sizes)
    events = np.array([one.count_per_year for one in bins]) / YEAR / sizes
    weights = np.zeros(len(durations))
    weights[members] = np.repeat(service.design_life * (bin_shares(bins, service) / simulated + events), sizes)
    return weights


def miner_sum(weights: Floats, damage: Iterable[Floats]) -> Floats:
    """weights @ damage, a file at a time and always in the same order, so that no table need fit in memory."""
    total = np.zeros(1)
    for weight, row in zip(weights, damage, strict=True):
        total = total + (weight * row if weight > 0 else np.zeros(len(row)))  # 0 × inf is no damage
    return total


def uncovered(bins: Sequence[Bin], service: Service) -> float:
    """The share of the design life for which no file stands. Time that is counted twice makes up for none of it."""
    limits = np.unique([limit for one in bins if one.kind != "event" for limit in (one.low, one.high)])
    low, high = np.array([(one.low, one.high) for one in bins]).T
    pieces = service.climate.share_between(limits[:-1], limits[1:])
    inside = (low[:, None] <= limits[:-1]) & (limits[1:] <= high[:, None])
    shares = np.array([one.case_share * one.yaw_share for one in bins])[:, None] * inside
    if service.availability is not None:
        first, last = operating_range(bins)
        producing = service.availability * ((first <= limits[:-1]) & (limits[1:] <= last))
        shares = shares * np.where(
            np.array([one.kind == "production" for one in bins])[:, None], producing, 1 - producing
        )
    return max(0.0, 1 - float(pieces @ shares.sum(axis=0).clip(max=1)))


def time_notes(bins: Sequence[Bin], service: Service) -> list[Note]:
    """Says how much of the design life no file covers, and where time is counted twice."""
    timed = [one for one in bins if one.kind != "event"]
    if not timed:
        return [warning("The job holds only events: production and parked time add no damage.")]
    share = uncovered(bins, service)
    text = f"No file covers {100 * share:.1f} % of the design life, and that time adds no damage."
    notes = [warning(f"{text} Add wind bins or load cases.") if share > UNCOVERED_WARNING else assumption(text)]
    by_availability = service.availability is not None
    if by_availability:
        low, high = operating_range(bins)
        notes.append(assumption(f"The turbine operates from {low:g} to {high:g} m/s, the span of its production bins."))
    for low, high in pairwise(sorted({limit for one in timed for limit in (one.low, one.high)})):
        here = {one.case: one for one in timed if one.low <= low and high <= one.high}.values()
        rivals = [[one for one in here if one.kind == kind] for kind in ("production", "parked")]
        for cases in rivals if by_availability else [list(here)]:
            if (total := sum(one.case_share for one in cases)) > 1 + 1e-6:
                names = ", ".join(one.case for one in cases)
                text = f"The shares of the load cases {names} add up to {100 * total:.0f} % where their bins overlap"
                notes.append(warning(f"{text}, so time is counted twice. Give each a `share`."))
    return list(dict.fromkeys(notes))
