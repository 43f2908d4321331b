"""How often each file occurs in the design life, and the Palmgren-Miner sum."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.units import YEAR
from bladefatigue.lifetime.cases import Bin
from bladefatigue.lifetime.climate import Climate

SHARE_SLACK = 1e-3  # lets thirds be typed as 0.3333


@dataclass(frozen=True)
class Service:
    """Where and how long the blade serves. Without an availability, each load case has its fixed share."""

    design_life: float  # s
    climate: Climate
    availability: float | None = None


def operating_range(bins: Sequence[Bin]) -> tuple[float, float]:
    """The wind speeds that the production bins span."""
    producing = [one for one in bins if one.kind == "production" and one.by_climate]
    return min((one.low for one in producing), default=0.0), max((one.high for one in producing), default=0.0)


@dataclass(frozen=True, eq=False)
class Cover:
    """The wind speeds from 0 up, cut into stretches at every bin limit, and which bins have the time in each."""

    limits: Floats  # (stretches + 1,), m/s; the last is infinite
    time: Floats  # (stretches,): the share of the design life that the wind spends there
    fractions: Floats  # (bins, stretches): the part of that time for which a bin stands
    rescaled: bool  # whether shares were raised to fill the time that an availability gives their kind


def cover(bins: Sequence[Bin], service: Service, cuts: Sequence[float] = ()) -> Cover:
    """`cuts` are further wind speeds at which a stretch is to end."""
    low, high = np.array([(one.low, one.high) for one in bins]).T
    limits = np.unique([0.0, *cuts, *low[low > 0], *high[high > 0], np.inf])
    inside = (low[:, None] <= limits[:-1]) & (limits[1:] <= high[:, None])
    fractions = np.array([one.case_share * one.yaw_share for one in bins])[:, None] * inside
    rescaled = False
    if service.availability is not None:
        first, last = operating_range(bins)
        operating = service.availability * ((first <= limits[:-1]) & (limits[1:] <= last))
        production = np.array([one.kind == "production" for one in bins])
        for kind, time_of_kind in ((production, operating), (~production, 1 - operating)):
            total = fractions[kind].sum(axis=0)
            short = (total > 0) & (total < 1 - 2 * SHARE_SLACK)
            fractions[kind] *= time_of_kind / np.where(short, total, 1.0)
            rescaled |= bool(short.any())
    return Cover(limits, service.climate.share_between(limits[:-1], limits[1:]), fractions, rescaled)


def bin_shares(bins: Sequence[Bin], service: Service) -> Floats:
    """The share of the design life that each bin stands for; 0 for events. The shares are not rescaled to 1.

    With fixed shares it is case share × yaw share × [F(high) - F(low)]. With an availability A, as in MLife,
    production has A of the time, and parked cases have 1 - A inside the operating range and all of it outside.
    The shares then only divide the time of their kind, at each wind speed. Files with hours have those.
    """
    fixed = np.array([one.fixed_share for one in bins])
    if service.availability is not None and any(one.case_share < 1 for one in bins):
        found = cover(bins, service)
        if found.rescaled:
            return found.fractions @ found.time + fixed
    low, high = np.nan_to_num(np.array([(one.low, one.high) for one in bins]).T)
    shares = np.array([one.case_share * one.yaw_share for one in bins])
    wind = service.climate.share_between(low, high)
    if service.availability is None:
        return shares * wind + fixed
    span = operating_range(bins)
    producing = service.availability * service.climate.share_between(np.clip(low, *span), np.clip(high, *span))
    return shares * np.where([one.kind == "production" for one in bins], producing, wind - producing) + fixed


def file_weights(bins: Sequence[Bin], durations: Floats, service: Service) -> Floats:
    """The number of times that each record occurs in the design life.

    Files in one bin share its time by their durations, and the files of an event share its count equally.
    A file with hours of its own has those.
    """
    sizes = np.array([len(one.files) for one in bins])
    members = np.concatenate([one.files for one in bins])
    simulated = np.add.reduceat(durations[members], np.cumsum(sizes) - sizes)
    events = np.array([one.count_per_year for one in bins]) / YEAR / sizes
    weights = np.zeros(len(durations))
    weights[members] = np.repeat(service.design_life * (bin_shares(bins, service) / simulated + events), sizes)
    for one in bins:
        if one.hours_per_year is not None:
            weights[list(one.files)] = (
                service.design_life * one.fixed_share / len(one.files) / durations[list(one.files)]
            )
    return weights


def miner_sum(weights: Floats, damage: Iterable[Floats]) -> Floats:
    """weights @ damage, a file at a time and always in the same order, so that no table need fit in memory."""
    total = np.zeros(1)
    for weight, row in zip(weights, damage, strict=True):
        total = total + (weight * row if weight > 0 else np.zeros(len(row)))  # 0 × inf is no damage
    return total


def uncovered(bins: Sequence[Bin], service: Service) -> float:
    """The share of the design life for which no file stands. Time that is counted twice makes up for none of it."""
    found = cover(bins, service)
    by_climate = float(found.time @ found.fractions.sum(axis=0).clip(max=1))
    return max(0.0, 1 - by_climate - sum(one.fixed_share for one in bins))
