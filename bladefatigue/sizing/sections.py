"""Sizing single sections, many side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

import numpy as np

from bladefatigue.beam.estimate import estimate_section
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.section.geometry import Geometry
from bladefatigue.sizing.layers import JobLayer, with_thickness
from bladefatigue.sizing.optimum import Design, Problem, Search, Window, lightest
from bladefatigue.sizing.reserves import ReserveFinder, Reserves

THICKEST = 0.2  # of a section's depth: the most that is added to one layer
THINNEST = 1e-4  # m: the least that thinning leaves of a layer whose ply thickness is not known
_EXACT = Window(1.0003, 1.003, 1.008)  # times the asked reserve
_REFINEMENTS = 5
_PROBE_THICKNESS = 0.15  # of the layer's; a probe is at least this, and adds at least
_PROBE_MASS = 0.01  # of the section's mass


@dataclass(frozen=True)
class Request:
    reserve: float
    thin: bool
    slope: float  # the steepest run-out, as thickness over length


class Freedom(NamedTuple):
    """How a layer may change in one section. Thickness is in m."""

    start: float
    lowest: float
    highest: float
    ply: float | None
    ends_near: bool = False  # the layer ends so near that there is little room to run out an addition

    def from_now(self, now: float) -> "Freedom":
        """The same from another start, below which the layer may not go."""
        return self._replace(start=now, lowest=now, highest=max(now, self.highest))


@dataclass(frozen=True, eq=False)
class Task:
    """A section to size."""

    section: SectionDefinition  # as the job has it
    layers: Mapping[JobLayer, Freedom]
    window: Window
    refinements: int = 0
    known: float | None = None  # the least reserve that a full run found at the start
    is_second_look: bool = False  # whether the start was sized already


@dataclass(frozen=True, eq=False)
class Sized:
    reserve: float  # the least, at the start
    thickness: dict[JobLayer, float]
    is_cured: bool  # if not, `thickness` cures as many materials as it can
    added_mass: float  # kg/m


def exact_task(section: SectionDefinition, layers: Mapping[JobLayer, Freedom], reserve: float) -> Task:
    """For a section that will be assessed just as it is sized."""
    return Task(section, layers, _EXACT.times(reserve), _REFINEMENTS)


def freedom(layer: JobLayer, section: SectionDefinition, thin: bool, room: float = np.inf) -> Freedom | None:
    """None if the section does not have the layer. `room` limits what may be added."""
    if not (found := layer.found_in(section)):
        return None
    assert isinstance(section.shape, Geometry)
    old, depth = found[0].thickness, float(np.ptp(section.shape.outline.points[:, 0]))
    lowest = min(old, layer.ply or THINNEST) if thin else old
    return Freedom(old, lowest, old + min(THICKEST * depth, room), layer.ply, room < min(THICKEST * depth, 3 * old))


def size_sections(finder: ReserveFinder, tasks: Sequence[Task]) -> list[Sized | None]:
    """None for a section that is refused as it starts."""
    searches = [_search(task) for task in tasks]
    asked = {number: next(search) for number, search in enumerate(searches)}
    sized: dict[int, Sized | None] = {}
    while asked:
        trials = [_trial(tasks[number], thickness) for number, own in asked.items() for thickness in own]
        found = iter(finder.reserves(trials))
        for number, own in list(asked.items()):
            try:
                asked[number] = searches[number].send([next(found) for _ in own])
            except StopIteration as end:
                sized[number] = end.value
                del asked[number]
    return [sized[number] for number in range(len(tasks))]


def _trial(task: Task, thickness: Floats) -> SectionDefinition:
    return with_thickness(task.section, dict(zip(task.layers, thickness, strict=True))) if task.layers else task.section


def _search(task: Task) -> Search[Sized | None]:
    start = np.array([one.start for one in task.layers.values()])
    [reserves] = yield [start]
    if not reserves:
        return None
    first = Design(start, reserves)
    window = task.window
    if task.known and (task.is_second_look or first.reserve >= window.low > task.known):
        # This makes up for what the few files miss. Far from the asked reserve, they would miss something else.
        window = window.times(first.reserve / task.known)
    best, is_cured, added = first, True, 0.0
    if first.reserve < window.low or any(one.lowest < one.start for one in task.layers.values()):
        problem = _problem(replace(task, window=window), start)
        found = yield from lightest(problem, first)
        best, is_cured = found or (yield from _partly(problem, first)), found is not None
        added = float(problem.masses @ (best.thickness - start))
    return Sized(first.reserve, dict(zip(task.layers, best.thickness.tolist(), strict=True)), is_cured, added)


def _partly(problem: Problem, first: Design) -> Search[Design]:
    """For a section that cannot be cured: the design that cures those of its materials and modes that can be."""
    short = sorted({zone[:2] for zone, reserve in first.reserves.items() if reserve < problem.window.low})
    problem = replace(problem, lowest=problem.start, refinements=0)
    best, given_up = first, set(short)
    for check in short:
        if len(given_up) > 1 and (found := (yield from _without(given_up - {check}, problem, first))):
            best, given_up = found, given_up - {check}
    return best


def _without(checks: set[tuple[str, str]], problem: Problem, first: Design) -> Search[Design | None]:
    """`lightest`, blind to these materials and modes."""

    def seen(reserves: Reserves) -> Reserves:
        return {zone: reserve for zone, reserve in reserves.items() if zone[:2] not in checks}

    search = lightest(problem, Design(first.thickness, seen(first.reserves)))
    try:
        asked = next(search)
        while True:
            asked = search.send([one and seen(one) for one in (yield asked)])
    except StopIteration as end:
        return cast(Design | None, end.value)


def _problem(task: Task, start: Floats) -> Problem:
    lowest, highest = (np.array([getattr(one, key) for one in task.layers.values()]) for key in ("lowest", "highest"))
    whole, masses = _masses(task, start)
    probes = np.maximum(_PROBE_THICKNESS * start, np.minimum(_PROBE_MASS * whole / masses, 3 * start))
    plies = tuple(one.ply for one in task.layers.values())
    return Problem(start, lowest, highest, plies, probes, masses, task.window, task.refinements)


def _masses(task: Task, start: Floats) -> tuple[float, Floats]:
    """The section's mass per length, and what each layer adds to it for each m of thickness."""

    def mass(thickness: Floats) -> float:
        shape = _trial(task, thickness).shape
        assert isinstance(shape, Geometry)
        return estimate_section(shape).mass

    if not len(start):
        return 0.0, start
    try:
        whole = mass(start)
        masses = np.array([(whole - mass(start - step)) / step.max() for step in np.diag(0.01 * start)])
    except InputError:
        return 1.0, np.ones(len(start))
    return whole, np.maximum(masses, 1e-3 * masses.max() or 1.0)  # even a layer of no density is not free
