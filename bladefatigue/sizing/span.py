"""Sizing a blade along its span."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from bladefatigue.analysis.stations import extent
from bladefatigue.analysis.stations_search import first_spans, rounded
from bladefatigue.common.errors import InputError
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.sizing.layers import JobLayer
from bladefatigue.sizing.optimum import Window
from bladefatigue.sizing.profile import SAME, Course, Profile
from bladefatigue.sizing.reserves import ReserveFinder
from bladefatigue.sizing.sections import THINNEST, Request, Sized, Task, exact_task, freedom, size_sections

# Multiples of the asked reserve. Between the sized spans the thickness is interpolated, which takes a margin.
_ALONG_THE_SPAN = Window(1.004, 1.008, 1.014)
NEAR = 1.08  # times the asked reserve: the spans beside one that has less are looked at too
_INTERVALS = 36  # in which a blade is sized where it has no steps
_HALVINGS = 3  # of those intervals, where the interpolated thickness is short

_Thickness = Callable[[JobLayer, float], float]  # of a layer at a span


class BladeLayout:
    """The thickness of the varied layers along the blade. It is found at some spans, and interpolated between them.

    With `stations: auto` those are both sides of every step and an even grid, as far as the blade is short of reserve
    there. Otherwise they are the listed stations.
    """

    def __init__(self, job: Job, layers: Sequence[JobLayer], request: Request) -> None:
        assert job.blade
        self.job, self.blade, self.request = job, job.blade, request
        self.layers = [layer for layer in layers if layer.section is None]
        self.changes: dict[float, dict[JobLayer, float]] = {}  # m of thickness, by the spans that were sized
        self.uncured: set[float] = set()
        self._refused: set[float] = set()
        self._courses: dict[JobLayer, Course] = {}
        first, last = self.blade.reach
        self._side = 0.01 if self.blade.auto and last >= 15 else 0.001  # m: how far beside a step the blade is cut
        self._listed = {
            job.sections[name].span: job.sections[name] for name in self.blade.listed if not self.blade.auto
        }
        self._loaded, self._tip = extent(job, self.blade) if self.blade.auto else (math.inf, last)
        self._seen = first_spans(first, last, self.blade.steps, self.blade.kinks, self._tip) if self.blade.auto else []
        self._spans = sorted({first, *self._listed, *[last] * math.isfinite(last), *self._auto_spans()})

    def _auto_spans(self) -> list[float]:
        """Of the spans that `stations: auto` looks at, those beside steps and enough of the others."""
        (first, last), steps = self.blade.reach, np.array(self.blade.steps)
        spans = [span for span in self._seen if np.abs(steps - span).min(initial=np.inf) < 2 * self._side]
        spans += [first, *[self._loaded] * (first < self._loaded < last)]
        for span in self._seen:
            if min(abs(span - other) for other in spans) > 0.7 * self._tip / _INTERVALS:
                spans.append(span)
        return spans

    def task(self, span: float, layers: Sequence[JobLayer]) -> Task:
        """Raises InputError where the blade cannot be cut."""
        section, free = self._listed.get(span) or self.blade.cut(span), {}
        for layer in (layer for layer in layers if layer.section is None and layer.found_in(section)):
            course = self.course(layer)
            if one := freedom(layer, section, self.request.thin, float(course.room(span))):
                # A staircase is rounded to plies afterwards, so that each ply can end where it is no longer needed.
                free[layer] = one._replace(ply=None) if self.blade.auto and course.old.rule == "steps" else one
        if self.blade.auto:
            return Task(section, free, _ALONG_THE_SPAN.times(self.request.reserve))
        return exact_task(section, free, self.request.reserve)

    def size(self, finder: ReserveFinder, reserves: Mapping[float, float], is_first: bool) -> None:
        """Sizes the blade at these spans, whose least `reserves` a full run has found, and as far around as it must."""
        now = {} if is_first else self.profiles()

        def present(layer: JobLayer, span: float) -> float:
            return float(now.get(layer, layer.thickness).at(span))

        waiting = {*reserves, *(self._spans if is_first and self.request.thin and self.blade.auto else ())}
        sized: set[float] = set()
        while waiting:
            found = self._size_at(finder, waiting, reserves, None if is_first else present)
            for span, (task, one) in found.items():
                self._keep(span, task, one)
            sized |= set(found)
            near = [span for span, (_, one) in found.items() if one.reserve < NEAR * self.request.reserve]
            waiting = {other for span in near if self.blade.auto for other in self._beside(span)} - set(self.changes)
        for _ in range(_HALVINGS if self.blade.auto else 0):
            sized = self._size_between(finder, sized)

    def _size_between(self, finder: ReserveFinder, sized: set[float]) -> set[float]:
        """Tries the interpolated thickness beside these spans. Returns the spans at which it had to be raised."""
        changes, between = {layer: self._change(layer) for layer in self.layers}, set()
        for inner, outer in pairwise(self._usable()):
            is_changed = any(abs(one) > SAME for s in (inner, outer) for one in self.changes.get(s, {}).values())
            is_new = inner in sized or outer in sized
            if is_changed and is_new and outer - inner > 10 * self._side and not self.uncured & {inner, outer}:
                rows = [span for span in self._seen if inner + self._side < span < outer - self._side]
                between.update(rows or [rounded((inner + outer) / 2, self._tip)])

        def interpolated(layer: JobLayer, span: float) -> float:
            return float(self.course(layer).wanted(changes[layer], np.array([span]))[0])

        found = self._size_at(finder, between, {}, interpolated)
        raised = {span for span, (_, one) in found.items() if not one.is_cured or one.added_mass > 0}
        for span in raised:
            self._keep(span, *found[span])
        return raised

    def _size_at(
        self, finder: ReserveFinder, spans: set[float], known: Mapping[float, float], start: _Thickness | None
    ) -> dict[float, tuple[Task, Sized]]:
        """Those that can be solved. With a `start`, layers may only grow from it."""
        tasks = {}
        for span in sorted(span for span in spans if span <= self._loaded):
            with suppress(InputError):
                task = replace(self.task(span, self.layers), known=known.get(span), is_second_look=bool(start))
                free = {layer: one.from_now(start(layer, span)) if start else one for layer, one in task.layers.items()}
                tasks[span] = replace(task, layers=free)
        outcomes = zip(tasks, size_sections(finder, list(tasks.values())), strict=True)
        found = {span: (tasks[span], sized) for span, sized in outcomes if sized}
        self._refused |= {span for span in spans - set(found) if span <= self._loaded}
        self.changes |= {span: {} for span in spans if span > self._loaded}
        return found

    def _keep(self, span: float, task: Task, sized: Sized) -> None:
        if not sized.is_cured and sized.reserve < self.request.reserve:
            self.uncured.add(span)
        old = {layer: layer.found_in(task.section)[0].thickness for layer in task.layers}
        self.changes[span] = {layer: new - old[layer] for layer, new in sized.thickness.items()}
        self._spans = sorted({*self._spans, span})

    def _usable(self) -> list[float]:
        """A thickening bridges a span that cannot be solved. A thinning stops there."""
        return [span for span in self._spans if self.request.thin or span not in self._refused]

    def _change(self, layer: JobLayer) -> Profile:
        """What is added to a layer along the span. A blade with no known tip gets a span at which that has run out."""
        spans = self._usable()
        values = [self.changes.get(span, {}).get(layer, 0.0) for span in spans]
        if math.isinf(self.blade.reach[1]) and values[-1] > 0:
            spans, values = [*spans, spans[-1] + max(values[-1] / self.request.slope, self._side)], [*values, 0.0]
        return Profile("linear", np.array(spans), np.array(values))

    def _beside(self, span: float) -> list[float]:
        spans = self._usable()
        return [other for other in spans if other < span][-1:] + [other for other in spans if other > span][:1]

    def is_incurable(self, span: float) -> bool:
        """Whether this span, or a sized one next to it, cannot be cured."""
        return any(one in self.uncured for one in ([span] if span in self.changes else self._beside(span)))

    def profiles(self) -> dict[JobLayer, Profile]:
        """Of the layers that have changed."""
        profiles = {}
        for layer in self.layers:
            if np.abs((change := self._change(layer)).values).max() > SAME:
                course = self.course(layer)
                if course.old.rule == "steps":
                    profiles[layer] = course.staircase(change, self.blade.steps, self._side, not self.blade.auto)
                else:
                    profiles[layer] = course.curve(change, self._side)
        return profiles

    def course(self, layer: JobLayer) -> Course:
        if layer not in self._courses:
            first, last = self.blade.reach
            has = groupby(self._segments, lambda segment: bool(layer.found_in(segment[2])))
            runs = [list(run) for is_there, run in has if is_there]
            stretches = tuple((run[0][0], run[-1][1]) for run in runs) or ((first, last),)
            ends = np.array([end for stretch in stretches for end in stretch if first < end < last])
            old = layer.thickness
            if len(old.spans) == 1 and layer.ply is None and math.isfinite(last):
                old = Profile("linear", np.array([first, last]), np.repeat(old.values, 2))
            least = layer.ply or THINNEST
            self._courses[layer] = Course(old, stretches, ends, layer.ply, self.request.slope, least)
        return self._courses[layer]

    @cached_property
    def _segments(self) -> list[tuple[float, float, SectionDefinition]]:
        """The stretches between the blade's steps, each with a section in it."""
        segments = []
        for inner, outer in pairwise([self.blade.reach[0], *self.blade.steps, self.blade.reach[1]]):
            with suppress(InputError):
                segments.append((inner, outer, self.blade.cut(min((inner + outer) / 2, inner + 1e3))))
        return segments
