"""How well the load files stand for the design life: the notes that the bins and the climate alone give."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.common.errors import Note, assumption, doubt, warning
from bladefatigue.common.layout import percent
from bladefatigue.common.units import YEAR
from bladefatigue.lifetime.cases import Bin
from bladefatigue.lifetime.weights import SHARE_SLACK, Cover, Service, cover, operating_range, uncovered

# The topics of every note that depends on the climate, the availability or the design life.
TIME_TOPICS = ("uncovered_time", "stretched_bin", "lost_time", "design_life", "time")

CALM = 4.0  # m/s; in less wind a blade takes next to no damage, so that time needs no file
USUAL_CUT_OUT = 25.0  # m/s, taken where a job states none
MOST_UNCOVERED = 0.15  # share of the design life, calms apart
MOST_ABOVE = 0.03  # share of the design life at wind speeds above the production bins
LONGEST_REACH = 3.0  # m/s from a file's own wind speed
LEAST_FAR_TIME = 0.001  # share of the design life beyond that reach
LEAST_SHARES = 0.9  # what the shares must add up to, at each wind speed of the operating range
LEAST_LOST_TIME = 0.01  # share of the design life
LEAST_PRODUCTION = 0.5  # share of the time in the operating range


def time_notes(bins: Sequence[Bin], service: Service) -> list[Note]:
    """Says how much of the design life no file covers, and where time is lost, stretched or counted twice."""
    notes = list(_short_design_life(service))
    if all(one.kind == "event" for one in bins):
        text = "The job holds only events: production and parked time add no damage. Add those load cases."
        return [*notes, doubt("uncovered_time", text)]
    found = cover(bins, service, [CALM])
    notes += _uncovered_time(bins, service, found)
    if operating_range(bins)[1]:
        notes += [*_time_above(bins, service, found), *_stretched_bins(bins, service)]
        notes += _lost_time(bins, service, found)
    notes += _time_counted_twice(bins, service, found)
    return list(dict.fromkeys(notes))


def _short_design_life(service: Service) -> Iterator[Note]:
    if service.design_life < 0.999 * YEAR:
        yield doubt(
            "design_life",
            f"The design life is only {service.design_life / 86400:.3g} days, so nearly any blade lasts it. "
            "A bare number is in seconds: write it with its unit, such as `design_life: 20 years`.",
        )


def _uncovered_time(bins: Sequence[Bin], service: Service, found: Cover) -> Iterator[Note]:
    share = uncovered(bins, service)
    missing = found.time * (1 - found.fractions.sum(axis=0).clip(max=1))
    calms = float(missing[found.limits[1:] <= CALM].sum())
    text = f"No file covers {percent(share)} of the design life, and that time adds no damage."
    if not any(one.kind == "production" for one in bins):
        yield doubt("uncovered_time", f"{text} No load case is of `kind: production`. Add one.")
    elif share - calms > MOST_UNCOVERED:
        yield doubt("uncovered_time", f"{text} Add wind bins or load cases.")
    else:
        yield assumption(text, "time")


def _time_above(bins: Sequence[Bin], service: Service, found: Cover) -> Iterator[Note]:
    """Production files that end below the cut-out leave out the hours that do most damage."""
    low, high = operating_range(bins)
    if service.availability is not None:
        yield assumption(f"The turbine operates from {low:g} to {high:g} m/s, the span of its production bins.", "time")
    stated = any(one.limits_given for one in bins if one.kind == "production" and one.high == high)
    above = found.limits[:-1] >= high
    if stated or high >= USUAL_CUT_OUT:
        unsimulated = float(found.time[above & (found.fractions.sum(axis=0) == 0)].sum())
        if unsimulated > 2 * MOST_ABOVE:
            yield doubt(
                "uncovered_time",
                f"The turbine stops at {high:g} m/s, and no file covers the {percent(unsimulated)} of the time with "
                "more wind. Add a parked load case for it, or production files if the turbine still runs there.",
            )
    elif (share := float(found.time[above].sum())) > MOST_ABOVE:
        yield doubt(
            "uncovered_time",
            f"The production bins end at {high:g} m/s, and the wind is stronger for {percent(share)} of the time. "
            "Add the files up to the cut-out or, if the turbine stops there, say so with `bin_limits`.",
        )


def _stretched_bins(bins: Sequence[Bin], service: Service) -> Iterator[Note]:
    for one in bins:
        if one.kind != "production" or not one.by_climate or not one.winds:
            continue
        starts = np.array([max(one.low, CALM), *(wind + LONGEST_REACH for wind in one.winds)])
        ends = np.array([*(wind - LONGEST_REACH for wind in one.winds), one.high]).clip(min=0)
        far = float(service.climate.share_between(starts, ends).clip(min=0).sum())
        if far > LEAST_FAR_TIME:
            yield doubt(
                "stretched_bin",
                f"In load case {one.case}, files at {' and '.join(f'{wind:g}' for wind in one.winds)} m/s stand for "
                f"all wind from {one.low:g} to {one.high:g} m/s. For {percent(far)} of the design life the wind is "
                f"over {LONGEST_REACH:g} m/s from theirs. Add the missing files, or correct `bin_limits`.",
            )


def production_fractions(bins: Sequence[Bin], found: Cover) -> tuple[Bools, Floats]:
    """Which stretches lie in the operating range, calms apart, and the part of each that production files have."""
    low, high = operating_range(bins)
    operating = (found.limits[:-1] >= max(low, CALM)) & (found.limits[1:] <= high)
    return operating, found.fractions[[one.kind == "production" for one in bins]].sum(axis=0)


def _lost_time(bins: Sequence[Bin], service: Service, found: Cover) -> Iterator[Note]:
    operating, producing = production_fractions(bins, found)
    if not operating.any() or any(one.hours_per_year is not None for one in bins):
        return
    most = float(producing[operating].max())
    unused = 1 - found.fractions.sum(axis=0) if service.availability is None else np.zeros(len(producing))
    lost = np.maximum(unused, most - producing)
    short = operating & (lost > 1 - LEAST_SHARES + SHARE_SLACK)
    if (share := float(found.time[short] @ lost[short])) > LEAST_LOST_TIME:
        low, high = found.limits[:-1][short][0], found.limits[1:][short][-1]
        yield doubt(
            "lost_time",
            f"Between {low:g} and {high:g} m/s the load cases' bins and shares leave {percent(share)} of the design "
            "life without production files. Let the shares add up to 1 at every wind speed, or give an `availability`.",
        )
    elif most < LEAST_PRODUCTION:
        yield doubt(
            "lost_time",
            f"The turbine produces for only {percent(most)} of the time in its operating range, and stands for the "
            "rest. Check the `availability` or the load cases' shares.",
        )
    elif most < LEAST_SHARES - SHARE_SLACK:
        text = f"The turbine produces for {percent(most)} of the time in its operating range, which lengthens the life."
        yield assumption(text, "time")
    if found.rescaled:
        yield assumption("Beside an availability, the shares of each kind are raised to fill its time.", "time")


def _time_counted_twice(bins: Sequence[Bin], service: Service, found: Cover) -> Iterator[Note]:
    timed = [one for one in bins if one.by_climate]
    for low, high in pairwise(sorted({limit for one in timed for limit in (one.low, one.high)})):
        here = {one.case: one for one in timed if one.low <= low and high <= one.high}.values()
        rivals = [[one for one in here if one.kind == kind] for kind in ("production", "parked")]
        for cases in [list(here)] if service.availability is None else rivals:
            if (total := sum(one.case_share for one in cases)) > 1 + 1e-6:
                names = ", ".join(one.case for one in cases)
                text = f"The shares of the load cases {names} add up to {100 * total:.0f} % where their bins overlap"
                yield warning(f"{text}, so time is counted twice. Give each a `share`.", "time")
    in_hours = sum(one.fixed_share for one in bins)
    if in_hours and (total := in_hours + float(found.time @ found.fractions.sum(axis=0))) > 1.02:
        yield warning(
            f"The files stand for {8760 * total:.5g} hours a year, which has 8760. Check that the table's hours are "
            "those of one year.",
            "time",
        )
