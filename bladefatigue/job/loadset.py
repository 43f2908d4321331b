"""A job's load cases as a list of records, sorted into wind bins."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, Problems, warning
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.load_cases import SHARE_SLACK, LoadCaseInput
from bladefatigue.job.inputs.load_files import find_files
from bladefatigue.job.inputs.settings import JobInput
from bladefatigue.job.sources import Source
from bladefatigue.lifetime import Bin, Service, Simulation, file_weights, sort_into_bins, time_notes


@dataclass(frozen=True)
class LoadSet:
    service: Service
    sources: tuple[Source, ...]
    bins: tuple[Bin, ...]
    notes: tuple[Note, ...]

    def weights(self, durations: Floats) -> Floats:
        """The number of times that each record occurs in the design life."""
        return file_weights(self.bins, durations, self.service)


def resolve_load_set(
    job: JobInput, service: Service, cases: Mapping[str, LoadCaseInput], place: Place, problems: Problems
) -> LoadSet:
    """The load set, as far as it can be made. What stands in its way is added to `problems`."""
    sources: list[Source] = []
    bins: list[Bin] = []
    notes: list[Note] = []
    for name, case in cases.items():
        here = place.at("load_cases", name)
        with problems.gather():
            found, found_notes = _sources(name, case, job, here)
            simulations = [Simulation(len(sources) + n, s.name, s.wind, s.yaw) for n, s in enumerate(found)]
            sources += found
            try:
                case_bins, bin_notes = sort_into_bins(case.resolve(name), simulations)
            except InputError as error:
                raise InputError(*(f"{here}: {problem}" for problem in error.problems)) from None
            bins += case_bins
            notes += [*found_notes, *bin_notes]
    if not problems.found:
        with problems.gather():
            _check_shares(bins, service, place)
        with problems.gather():
            if not np.any(file_weights(bins, np.ones(len(sources)), service) > 0):
                raise place.at("load_cases").error("no file has any weight. Check the shares, counts and wind climate.")
        notes += [*_matched_twice(sources), *time_notes(bins, service)]
    return LoadSet(service, tuple(sources), tuple(bins), tuple(notes))


def _sources(name: str, case: LoadCaseInput, job: JobInput, place: Place) -> tuple[list[Source], list[Note]]:
    def source(path: Path, wind: float | None, yaw: float | None = None, seed: str | None = None) -> Source:
        is_rotor = case.rotor is not None
        sampling = job.sampling.resolve()
        if case.kind == "event":  # its weight is a count, so a shorter record would simply lose damage
            sampling = replace(sampling, revolution=False)
        settings = (case.start, case.end, sampling, job.counting.resolve(periodic=is_rotor), is_rotor)
        return Source(path, _relative(path, place.file.parent), name, case.kind, wind, yaw, seed, *settings)

    if case.files is not None:
        files, notes = find_files(case.files, place.at("files"), case.start, case.end)
        if case.kind != "event" and all(file.wind is None for file in files):
            files, notes = find_files(case.files.with_mean_wind(), place.at("files"), case.start, case.end)
        return [source(file.path, file.wind, file.yaw, file.seed) for file in files], notes
    from bladefatigue.rotor import read_rotor, rotor_winds

    path = place.path(case.rotor or "")
    rotor = read_rotor(path)
    return [source(path, wind) for wind in sorted(set(case.winds or rotor_winds(rotor)))], []


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def _check_shares(bins: list[Bin], service: Service, place: Place) -> None:
    if service.availability is None:
        return
    for kind in ("production", "parked"):
        shares = {one.case: one.case_share for one in bins if one.kind == kind}
        if kind == "production" and not shares:
            raise place.at("availability").error("an availability needs a load case of `kind: production`. Add one.")
        if shares and sum(shares.values()) < 1 - SHARE_SLACK:
            raise place.at("availability").error(
                f"an availability takes the place of fixed shares, but the {kind} cases have a `share` of "
                f"{sum(shares.values()):g} in all. Remove the shares, or let them add up to 1 among those cases."
            )


def _matched_twice(sources: list[Source]) -> list[Note]:
    cases: dict[Path, dict[str, str]] = {}
    for source in sources:
        if not source.is_rotor:
            cases.setdefault(source.path.resolve(), {})[source.case] = source.name
    twice: dict[str, list[str]] = {}
    for names in cases.values():
        if len(names) > 1:
            twice.setdefault(" and ".join(names), []).append(next(iter(names.values())))
    return [
        warning(f"{some_files(names)}: matched twice, by the load cases {both}. Narrow the patterns if not meant.")
        for both, names in twice.items()
    ]


def some_files(names: list[str]) -> str:
    """A few names for a message."""
    return ", ".join(names) if len(names) <= 4 else f"{', '.join(names[:3])} and {len(names) - 3} more files"
