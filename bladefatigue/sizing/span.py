"""Sizing a blade along its span."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from bladefatigue.analysis.stations import extent
from bladefatigue.analysis.stations_search import first_spans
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
        self.uncured: dict[float, Task] = {}
        self._refused: set[float] = set()
        self._courses: dict[JobLayer, Course] = {}
        first, last = self.blade.reach
        self._side = 0.01 if min(last, 1e3) >= 15 else 0.001
        if not self.blade.auto:
            self._listed = {job.sections[name].span: job.sections[name] for name in self.blade.listed}
            self._loaded, self._spans = math.inf, sorted({first, *self._listed, *[last] * math.isfinite(last)})
        else:
            self._listed = {}
            self._loaded, tip = extent(job, self.blade)
            self._spans = self._auto_spans(tip)

    def _auto_spans(self, tip: float) -> list[float]:
        """Of the spans that `stations: auto` looks at, those beside steps and enough of the others."""
        (first, last), steps = self.blade.reach, np.array(self.blade.steps)
        seen = first_spans(first, last, self.blade.steps, self.blade.kinks, tip)
        spans = [first, last, *(span for span in seen if np.abs(steps - span).min(initial=tip) < 2 * self._side)]
        spans += [self._loaded] * (first < self._loaded < last)
        for span in seen:
            if min(abs(span - other) for other in spans) > 0.7 * tip / _INTERVALS:
                spans.append(span)
        return sorted(set(spans))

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
        waiting = {*reserves, *(self._spans if is_first and self.request.thin and self.blade.auto else ())}
        while waiting:
            tasks = {}
            for span in sorted(span for span in waiting if span <= self._loaded):
                try:
                    tasks[span] = replace(self._next_task(span, now), known=reserves.get(span))
                except InputError:
                    self._refused.add(span)
            found = dict(zip(tasks, size_sections(finder, list(tasks.values())), strict=True))
            for span, sized in found.items():
                self._keep(span, tasks[span], sized)
            near = [span for span, one in found.items() if one and one.reserve < NEAR * self.request.reserve]
            waiting = {other for span in near if self.blade.auto for other in self._beside(span)}
            waiting -= {*self.changes, *self._refused}

    def _next_task(self, span: float, now: Mapping[JobLayer, Profile]) -> Task:
        task = self.task(span, self.layers)
        if not now:
            return task
        thickness = {
            layer: float(now[layer].at(span)) if layer in now else one.start for layer, one in task.layers.items()
        }
        return replace(task, layers={layer: one.from_now(thickness[layer]) for layer, one in task.layers.items()})

    def _keep(self, span: float, task: Task, sized: Sized | None) -> None:
        if sized is None:
            self._refused.add(span)
            return
        if sized.thickness is None and sized.reserve < self.request.reserve:
            self.uncured[span] = task
        thickness = sized.thickness or {layer: one.start for layer, one in task.layers.items()}
        self.changes[span] = {
            layer: new - layer.found_in(task.section)[0].thickness for layer, new in thickness.items()
        }
        self._spans = sorted({*self._spans, span})

    def _beside(self, span: float) -> list[float]:
        spans = [other for other in self._spans if other not in self._refused]
        return [other for other in spans if other < span][-1:] + [other for other in spans if other > span][:1]

    def is_incurable(self, span: float) -> bool:
        """Whether this span, or a sized one next to it, cannot be cured."""
        return any(one in self.uncured for one in ([span] if span in self.changes else self._beside(span)))

    def profiles(self) -> dict[JobLayer, Profile]:
        """Of the layers that have changed."""
        spans, profiles = np.array([span for span in self._spans if span not in self._refused]), {}
        for layer in self.layers:
            change = Profile(
                "linear", spans, np.array([self.changes.get(s, {}).get(layer, 0.0) for s in spans.tolist()])
            )
            if np.abs(change.values).max(initial=0) > SAME:
                course = self.course(layer)
                if course.old.rule == "steps":
                    change = self._run_out(change)
                    profiles[layer] = course.staircase(change, self.blade.steps, self._side, not self.blade.auto)
                else:
                    profiles[layer] = course.curve(self._run_out(change), self._side)
        return profiles

    def _run_out(self, change: Profile) -> Profile:
        """A blade with no known tip may have a change at its last span."""
        if math.isfinite(self.blade.reach[1]) or change.values[-1] <= 0:
            return change
        end = change.spans[-1] + max(change.values[-1] / self.request.slope, self._side)
        return Profile("linear", np.append(change.spans, end), np.append(change.values, 0.0))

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
