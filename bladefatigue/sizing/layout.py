"""The new thicknesses of a whole job: in each of its `sections` on its own, and along its blade."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bladefatigue.analysis.method import Analysis
from bladefatigue.job.checked import Job
from bladefatigue.sizing.layers import JobLayer, Profiles
from bladefatigue.sizing.profile import SAME, Profile
from bladefatigue.sizing.reserves import ReserveFinder, section_reserves
from bladefatigue.sizing.sections import Request, Task, exact_task, freedom, size_sections
from bladefatigue.sizing.span import NEAR, BladeLayout

_AMPLE = 1.012  # times the asked reserve


def blade_span(job: Job, name: str) -> float | None:
    """The span of the section of this name if it is a station of the job's blade."""
    return job.sections[name].span if job.blade and name in job.blade.listed else None


class Layout:
    def __init__(self, job: Job, layers: Sequence[JobLayer], request: Request) -> None:
        self.job, self.layers, self.request = job, layers, request
        self.blade = BladeLayout(job, layers, request) if job.blade else None
        self._thickness: dict[JobLayer, float] = {}  # in the job's `sections`
        self._uncured: set[str] = set()

    def task(self, run: Analysis, name: str, layers: Sequence[JobLayer]) -> Task:
        """That of sizing these layers, from their old thickness, where the section `name` of a run lies."""
        if self.blade and (span := blade_span(run.job, name)) is not None:
            return self.blade.task(span, layers)
        section = self.job.sections[name]
        free = {layer: freedom(layer, section, self.request.thin) for layer in layers if layer.section == name}
        return exact_task(section, {layer: one for layer, one in free.items() if one}, self.request.reserve)

    def size(self, finder: ReserveFinder, run: Analysis, looks: int) -> bool:
        """Sizes wherever `run`, that of the present layout, calls for it. False if there is nothing left to try.

        `looks` counts the earlier calls.
        """
        is_first = looks == 0
        asked, thinning = self.request.reserve, is_first and self.request.thin
        reserves = section_reserves(run.results)
        spans = {name: span for name in reserves if (span := blade_span(run.job, name)) is not None}
        own = {
            name: reserve
            for name, reserve in reserves.items()
            if name not in spans
            and name not in self._uncured
            and (thinning or reserve < asked or (looks == 1 and self._is_oversized(name, reserve)))
        }
        self._size_sections(finder, run, own, is_first)
        if self.blade is None or not self.blade.layers:
            return bool(own)
        short = {span: reserves[name] for name, span in spans.items() if reserves[name] < asked}
        short = {span: reserve for span, reserve in short.items() if not self.blade.is_incurable(span)}
        if is_first and short and self.blade.blade.auto:  # a worse span may lie beside one that only just lasts
            short = {span: reserves[name] for name, span in spans.items() if reserves[name] < NEAR * asked}
        if short or thinning:
            self.blade.size(finder, short, is_first)
        return bool(own or short or thinning)

    def _is_oversized(self, name: str, reserve: float) -> bool:
        """Whether a section has more reserve than asked, although a layer that is free of ply steps was thickened."""
        free = ((layer, new) for layer, new in self._thickness.items() if layer.section == name and not layer.ply)
        return reserve > _AMPLE * self.request.reserve and any(new > one.thickness.values[0] for one, new in free)

    def _size_sections(self, finder: ReserveFinder, run: Analysis, known: Mapping[str, float], is_first: bool) -> None:
        tasks = []
        for name, reserve in known.items():
            task = replace(self.task(run, name, self.layers), known=reserve)
            now = {
                layer: one._replace(start=self._thickness.get(layer, one.start)) for layer, one in task.layers.items()
            }
            if reserve < self.request.reserve:
                now = {layer: one.from_now(one.start) for layer, one in now.items()}
            tasks.append(task if is_first else replace(task, layers=now, is_second_look=True))
        for name, sized in zip(known, size_sections(finder, tasks), strict=True):
            self._thickness |= sized.thickness if sized else {}
            if not (sized and sized.is_cured):
                self._uncured.add(name)

    def profiles(self) -> Profiles:
        """Of the layers that have changed."""
        changed = {
            layer: Profile.constant(new)
            for layer, new in self._thickness.items()
            if abs(new - layer.thickness.values[0]) > SAME
        }
        return changed | (self.blade.profiles() if self.blade else {})
