"""Whether the little time that sound-looking bins leave out could use up a blade's margin.

The hours just below the cut-out are few, but do the most damage. So where a blade barely lasts, even one missing
wind bin decides the verdict. The missing damage is bounded from the damage per hour of the nearest bins.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, doubt
from bladefatigue.lifetime.cases import LONE_BIN_WIDTH, Bin
from bladefatigue.lifetime.coverage import CALM, USUAL_CUT_OUT, production_fractions
from bladefatigue.lifetime.weights import SHARE_SLACK, Service, bin_shares, cover

# Damage per hour is taken to grow as this power of the wind speed: stress ranges follow the turbulence, which grows
# as about V^0.8 near the cut-out in the IEC normal turbulence model, and damage goes with their tenth power.
GROWTH = 8.0


@dataclass(frozen=True, eq=False)
class _Shortfall:
    what: str  # the time that is left out, and its cure
    damage: Floats  # at each point: the most that it is taken to add


def margin_notes(bins: Sequence[Bin], service: Service, weighted_damage: Floats) -> list[Note]:
    """A doubt if a point that lasts might not with the missing time. `weighted_damage` is [file, point]."""
    damage = weighted_damage.sum(axis=0)
    if not damage.size or not damage.max() <= 1:
        return []
    shortfalls = list(_shortfalls(bins, service, weighted_damage))
    total = damage + sum(one.damage for one in shortfalls)
    point = int(np.argmax(total))
    if total[point] <= 1:
        return []
    largest = max(shortfalls, key=lambda one: one.damage[point])
    text = f"The margin is thin: a damage of {damage[point]:.2f} could exceed 1 with the time {largest.what}"
    return [doubt("uncovered_time", text)]


def _shortfalls(bins: Sequence[Bin], service: Service, weighted_damage: Floats) -> Iterator[_Shortfall]:
    shares = bin_shares(bins, service)
    by_wind: dict[float, list[int]] = {}
    for number, one in enumerate(bins):
        if one.kind == "production" and one.by_climate and one.winds and shares[number] > 0:
            by_wind.setdefault(one.winds[-1], []).append(number)
    if not by_wind:
        return
    winds = sorted(by_wind)
    files = {wind: [file for number in by_wind[wind] for file in bins[number].files] for wind in winds}
    damage = {wind: weighted_damage[files[wind]].sum(axis=0) for wind in winds}
    rate = {wind: damage[wind] / shares[by_wind[wind]].sum() for wind in winds}  # if all the life were spent there
    found = cover(bins, service, [CALM])
    operating, producing = production_fractions(bins, found)
    fraction = producing.max()

    top, bottom = bins[by_wind[winds[-1]][0]], bins[by_wind[winds[0]][0]]
    half_step = max(winds[-1] - top.low, 0.0) if len(winds) > 1 else LONE_BIN_WIDTH / 2
    simulated = min(winds[-1] + half_step, top.high)
    cut_out = top.high if top.limits_given or winds[-1] >= USUAL_CUT_OUT - 1 else USUAL_CUT_OUT + 1
    if cut_out > simulated and winds[-1] > 0:
        edges = np.linspace(simulated, cut_out, 9)
        time, speeds = fraction * service.climate.share_between(edges[:-1], edges[1:]), (edges[:-1] + edges[1:]) / 2
        bounds = [rate[wind] * (time @ (speeds / wind) ** GROWTH) for wind in winds[-2:] if wind > 0]
        counted = rate[winds[-1]] * time[speeds < top.high].sum()
        cure = "Add the files up to the cut-out" + ", or state it with `bin_limits`" * (not top.limits_given)
        yield _Shortfall(
            f"above {simulated:g} m/s, for which no production file was simulated. {cure}.",
            np.max(bounds, axis=0) - counted,
        )

    cut_in = CALM - 2  # the lowest bin of a usual set, about 3 m/s, starts here
    if not bottom.limits_given and bottom.low > cut_in + 1:
        time = fraction * service.climate.share_between(np.array([cut_in]), np.array([bottom.low]))
        cure = "Add the files down to the cut-in, or state it with `bin_limits`."
        yield _Shortfall(f"below {bottom.low:g} m/s, which has no production file. {cure}", rate[winds[0]] * time)

    unused = (1 - found.fractions.sum(axis=0))[operating]
    if service.availability is None and unused.size and unused.max() > 2 * SHARE_SLACK:
        cure = "Let them add up to 1, or give an `availability`."
        more = unused.max() / max(producing[operating][unused.argmax()], SHARE_SLACK)
        yield _Shortfall(f"that the load cases' shares leave unused. {cure}", more * sum(damage.values()))
