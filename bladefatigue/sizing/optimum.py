"""The least mass in some layers of one section, by sequential linear programming.

Stress falls as stiffness grows, so the reserve of each zone is nearly linear in the thicknesses. Its slopes come from
one trial for each layer, and every further trial corrects them (Broyden's update).

A search is a generator: it yields the thicknesses that it wants tried, and is sent their reserves. So the searches of
many sections can share one pass over the load files.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from bladefatigue.common.arrays import Floats
from bladefatigue.sizing.profile import SAME, rounded_up
from bladefatigue.sizing.reserves import Reserves, Zone

T = TypeVar("T")
Search = Generator[list[Floats], list[Reserves | None], T]

_TRIALS = 12  # in which one approach must settle
_HOPELESS = 0.25  # of the missing reserve: layers that promise less at their thickest are not tried there
_WORTH_A_TRIAL = 0.01  # of the added mass
_LARGEST_THINNING = 0.3  # to this share of its thickness, in one trial
_SHORTFALL_COST = 1e6  # in the linear programme, where the largest probe's mass costs 1


class Window(NamedTuple):
    """A least reserve from `low` to `high` ends the search, which steers for `aim`."""

    low: float
    aim: float
    high: float

    def times(self, factor: float) -> "Window":
        return Window(*(factor * value for value in self))


@dataclass(frozen=True, eq=False)
class Problem:
    """One entry for each layer. Thickness is in m."""

    start: Floats
    lowest: Floats
    highest: Floats
    plies: tuple[float | None, ...]  # a changed thickness is a whole number of these
    probes: Floats  # the change by which the slopes are found
    masses: Floats  # kg/m for each m of thickness
    window: Window
    refinements: int  # how often the slopes are found again, to trade one layer against another


@dataclass(frozen=True, eq=False)
class Design:
    thickness: Floats
    reserves: Reserves

    @property
    def reserve(self) -> float:
        return min(self.reserves.values())


Slopes = dict[Zone, Floats]


def lightest(problem: Problem, start: Design) -> Search[Design | None]:
    """The lightest design that has the reserve, or None if these layers cannot give it."""
    is_sound = start.reserve >= problem.window.low
    if not len(start.thickness) or (is_sound and np.all(start.thickness <= problem.lowest + SAME)):
        return start if is_sound else None
    slopes = yield from _slopes(problem, start)
    best = yield from _approach(problem, start, slopes)
    if best is None or len(start.thickness) == 1:
        return best
    best = yield from _traded(problem, best, float(problem.masses @ np.abs(best.thickness - start.thickness)))
    return (yield from _trimmed(problem, best, slopes))


def _traded(problem: Problem, best: Design, moved: float) -> Search[Design]:
    """Shifts mass between the layers for as long as new slopes promise a gain. `moved` is the mass changed so far."""
    reach, is_new = moved / 3, True
    for _ in range(problem.refinements if moved else 0):
        if is_new:
            slopes = yield from _slopes(problem, best)
        near = _held_up(problem, best, reach)
        hoped, _ = _programme(near, best, slopes, min(best.reserve, problem.window.aim))
        if problem.masses @ (best.thickness - hoped) < _WORTH_A_TRIAL * moved:
            break
        found = (yield from _approach(near, best, slopes)) or best
        is_new, best = found is not best, found
        reach *= 0.7 if is_new else 0.3
    return best


def _trimmed(problem: Problem, best: Design, slopes: Slopes) -> Search[Design]:
    """Takes off what a design has beyond the window. No layer grows, so this cannot swing between layers."""
    if best.reserve <= problem.window.high or all(problem.plies):
        return best
    return (yield from _approach(replace(problem, highest=best.thickness), best, slopes)) or best


def _held_up(problem: Problem, at: Design, reach: float) -> Problem:
    """The problem in which no layer may lose more than the mass `reach`."""
    return replace(problem, lowest=np.maximum(problem.lowest, at.thickness - reach / problem.masses))


def _slopes(problem: Problem, at: Design) -> Search[Slopes]:
    """Each zone's change of reserve with each thickness. A layer that cannot be made thicker is tried thinner."""
    steps = problem.probes.copy()
    found: dict[int, Reserves | None] = {}
    for _ in range(2):
        waiting = [layer for layer in range(len(steps)) if found.get(layer) is None]
        if waiting:
            trials = yield [at.thickness + np.diag(steps)[layer] for layer in waiting]
            found |= dict(zip(waiting, trials, strict=True))
            refused = [layer for layer in waiting if found[layer] is None]
            steps[refused] = -np.minimum(np.abs(steps), at.thickness / 5)[refused]
    return {
        zone: np.array([(found[layer] or {}).get(zone, reserve) - reserve for layer in range(len(steps))]) / steps
        for zone, reserve in at.reserves.items()
    }


def _approach(problem: Problem, at: Design, slopes: Slopes) -> Search[Design | None]:
    """Follows the linear programme from `at` until it settles. Returns the lightest sound design that it met."""
    window, tried, shortfalls, reach = problem.window, [at], 0, math.inf
    for count in range(_TRIALS):
        thickness, promised = _next_trial(_held_up(problem, at, reach), at, slopes, tried, count)
        if promised < window.low * (1 - 5e-3):
            shortfalls += 1
            if shortfalls > 2 or promised - at.reserve < _HOPELESS * (window.low - at.reserve):
                break
        if _among(thickness, tried):
            break
        [reserves] = yield [thickness]
        if reserves is None:  # it cannot be built, so the bounds close in
            middle = (thickness + at.thickness) / 2
            lowest = np.where(thickness < at.thickness, middle, problem.lowest)
            problem = replace(
                problem, lowest=lowest, highest=np.where(thickness > at.thickness, middle, problem.highest)
            )
            continue
        tried.append(new := Design(thickness, reserves))
        is_held_back = np.any(thickness <= 1.01 * _LARGEST_THINNING * at.thickness)
        moves = problem.masses * (thickness - at.thickness)
        if moves.min() < 0 < moves.max():  # one layer was traded for another, which must not swing back and forth
            reach = -moves.min() / 2
        at, slopes = new, _updated(slopes, at, new, problem.probes)
        if window.low <= at.reserve <= window.high and not is_held_back:
            break
    sound = (design for design in tried if design.reserve >= window.low)
    return min(sound, key=lambda design: problem.masses @ design.thickness, default=None)


def _next_trial(problem: Problem, at: Design, slopes: Slopes, tried: list[Design], count: int) -> tuple[Floats, float]:
    """Whole plies that only just miss by the slopes are worth a trial. A search that drags on aims higher."""
    low, aim, _ = problem.window
    aims = (0.997 * low, low, aim) if all(problem.plies) else (aim * (1 + 0.003 * max(count - 4, 0)),)
    for wanted in aims:
        thickness, promised = _programme(problem, at, slopes, wanted)
        if not _among(thickness, [design for design in tried if design.reserve < low]):
            break
    return thickness, promised


def _among(thickness: Floats, designs: list[Design]) -> bool:
    return any(np.abs(thickness - design.thickness).max() < SAME for design in designs)


def _updated(slopes: Slopes, before: Design, after: Design, probes: Floats) -> Slopes:
    """The least change of the slopes that explains a trial. A very short step tells more of the mesh than of them."""
    step = after.thickness - before.thickness
    length = float(np.sum((step / probes) ** 2))
    fallback = slopes[min(before.reserves, key=before.reserves.__getitem__)]
    updated = {}
    for zone, reserve in after.reserves.items():
        updated[zone] = slope = slopes.get(zone, fallback)
        if zone in before.reserves and length > 0.1**2:
            updated[zone] = slope + (reserve - before.reserves[zone] - slope @ step) * step / probes**2 / length
    return updated


def _programme(problem: Problem, at: Design, slopes: Slopes, aim: float) -> tuple[Floats, float]:
    """The lightest thicknesses that have the reserve `aim` by these slopes, and the reserve that they promise.

    That is less than `aim` where no thickness within the bounds has it.
    """
    lowest = np.maximum(problem.lowest, _LARGEST_THINNING * at.thickness)
    count, unit, costs = len(lowest), problem.probes, problem.masses * problem.probes
    # The unknowns: each thickness in probes, each layer's plies, whether each leaves its start, and the shortfall.
    gains = np.array([slopes[zone] for zone in at.reserves]) * unit
    needs = aim - np.array(list(at.reserves.values())) + gains @ (at.thickness / unit)
    by_zone = np.hstack([gains, np.zeros((len(gains), 2 * count)), np.ones((len(gains), 1))])
    solution = milp(
        np.concatenate([costs / costs.max(), np.zeros(2 * count), [_SHORTFALL_COST]]),
        constraints=[LinearConstraint(by_zone, needs), *_whole_plies(problem)],
        integrality=np.repeat([0, 1, 1, 0], [count, count, count, 1]),
        bounds=Bounds(
            np.concatenate([lowest / unit, np.zeros(2 * count + 1)]),
            np.concatenate([np.maximum(problem.highest, lowest) / unit, np.repeat([np.inf, 1], count), [np.inf]]),
        ),
    )
    if solution.x is None:
        return at.thickness, at.reserve
    thickness = map(_buildable, solution.x[:count] * unit, problem.start, problem.plies)
    return np.array(list(thickness)), aim - float(solution.x[-1])


def _whole_plies(problem: Problem) -> Iterator[LinearConstraint]:
    """A layer of plies either keeps its start, which need not be whole, or leaves it for a whole number of them.

    So thickness / ply = plies + (1 - leaves) × start / ply, where plies is 0 unless `leaves` is 1.
    """
    count = len(problem.start)
    for layer, ply in enumerate(problem.plies):
        if ply:
            start, most = problem.start[layer] / ply, math.floor(problem.highest[layer] / ply + 1e-6)
            rows = np.zeros((2, 3 * count + 1))
            rows[:, layer : 3 * count : count] = [[problem.probes[layer] / ply, -1, start], [0, 1, -most]]
            yield LinearConstraint(rows, [start, -np.inf], [start, 0])


def _buildable(thickness: float, start: float, ply: float | None) -> float:
    """The programme's thickness without its round-off."""
    if abs(thickness / start - 1) < 5e-4:
        return start
    return rounded_up(ply * round(thickness / ply) if ply else thickness * (1 - 1e-6), ply)
