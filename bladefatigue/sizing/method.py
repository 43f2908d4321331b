"""Sizing, from a job to the job that lasts.

1. Run the job, and find the sections that are short of the asked reserve.
2. At each, find the least mass in the varied layers that gives it (`sections.py`, `optimum.py`).
3. Along a blade, join those thicknesses into tables that can be built (`span.py`, `profile.py`).
4. Write the new job, and run it in full. Wherever it is still short, go back to 2.

So whatever is said of the new job comes from a run of its own text.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.method import Analysis
from bladefatigue.common.errors import InputError
from bladefatigue.job.checked import Job
from bladefatigue.results.verdict import all_points_last
from bladefatigue.sizing.advice import Shortfall, shortfalls
from bladefatigue.sizing.layers import JobLayer, Profiles, job_layers, named_layers
from bladefatigue.sizing.layout import Layout
from bladefatigue.sizing.reserves import ReserveFinder, section_reserves, standing_files
from bladefatigue.sizing.sections import Request

_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class SizedJob:
    request: Request
    before: Analysis
    after: Analysis
    profiles: Profiles  # of the layers that have changed
    shortfalls: list[Shortfall]  # the worst places that are still short of the reserve

    @property
    def reached(self) -> bool:
        """Whether the full run gives every assessed point the asked reserve."""
        has_reserve = min(section_reserves(self.after.results).values()) >= self.request.reserve
        return has_reserve and (self.request.reserve < 1 or all_points_last(self.after.results))


def varied_layers(job: Job, names: Sequence[str], request: Request) -> list[JobLayer]:
    """The layers that `names` mean. Raises InputError if the job cannot be sized so."""
    layers = named_layers(job_layers(job), names, job)
    if request.thin and job.blade and not job.blade.auto and any(layer.section is None for layer in layers):
        raise InputError(
            f"{job.label}: thinning would change the blade between its listed stations, where nothing is assessed. "
            "Write `stations: auto`."
        )
    return layers


def size_layers(
    before: Analysis,
    assessor: Assessor,
    layers: Sequence[JobLayer],
    request: Request,
    run_with: Callable[[Profiles], Analysis],
) -> SizedJob:
    """`before` is the job's run, made with `assessor`. `run_with` runs the job that has these new thicknesses."""
    layout = Layout(before.job, layers, request)
    after: Analysis = before
    profiles: Profiles = {}
    for number in range(_ROUNDS):
        finder = ReserveFinder(assessor, *standing_files(after.results, request.reserve), request.reserve)
        if not layout.size(finder, after, number) or not (found := layout.profiles()):
            break
        after, profiles = run_with(found), found
    return SizedJob(request, before, after, profiles, shortfalls(after, layout, finder))
