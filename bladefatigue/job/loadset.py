"""A job's load cases as a list of records, sorted into wind bins."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, Problems, doubt, warning
from bladefatigue.common.layout import some
from bladefatigue.common.paths import relative_path
from bladefatigue.common.units import YEAR
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.load_cases import SHARE_SLACK, LoadCaseInput
from bladefatigue.job.inputs.load_files import CaseFile, find_files
from bladefatigue.job.inputs.settings import JobInput
from bladefatigue.job.sources import Source
from bladefatigue.lifetime import Bin, Service, Simulation, file_weights, sort_into_bins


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
            simulations = [Simulation(len(sources) + n, s.name, s.wind, s.yaw, s.hours) for n, s in enumerate(found)]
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
        notes += _matched_twice(sources)
    return LoadSet(service, tuple(sources), tuple(bins), tuple(notes))


def _sources(name: str, case: LoadCaseInput, job: JobInput, place: Place) -> tuple[list[Source], list[Note]]:
    is_rotor = case.rotor is not None
    sampling = job.sampling.resolve()
    if case.kind == "event":  # its weight is a count, so a shorter record would simply lose damage
        sampling = replace(sampling, revolution=False)
    files, notes = _rotor_files(case, place) if is_rotor else _load_files(case, job.design_life / YEAR, place)
    return [
        Source(
            path=file.path,
            name=relative_path(file.path, place.file.parent) if isinstance(file.path, Path) else file.path.name,
            case=name,
            kind=case.kind,
            wind=file.wind,
            yaw=file.yaw,
            seed=file.seed,
            start=case.start,
            end=case.end,
            sampling=sampling,
            counting=job.counting.resolve(periodic=is_rotor),
            is_rotor=is_rotor,
            hours=file.hours,
            time_channel=file.time_channel,
        )
        for file in files
    ], notes


def _load_files(case: LoadCaseInput, life_years: float, place: Place) -> tuple[list[CaseFile], list[Note]]:
    """Where nothing gives the files' wind speeds or hours, each file's own mean wind is taken."""
    assert case.files is not None
    files, notes = find_files(case.files, place.at("files"), case.start, case.end, life_years)
    if case.kind != "event" and all(file.wind is None and file.hours is None for file in files):
        return find_files(case.files.with_mean_wind(), place.at("files"), case.start, case.end, life_years)
    return files, notes


def _rotor_files(case: LoadCaseInput, place: Place) -> tuple[list[CaseFile], list[Note]]:
    from bladefatigue.rotor import read_rotor, rotor_winds

    path = place.path(case.rotor or "")
    rotor = read_rotor(path)
    return [CaseFile(path, wind) for wind in sorted(set(case.winds or rotor_winds(rotor)))], []


def _check_shares(bins: list[Bin], service: Service, place: Place) -> None:
    if service.availability is None:
        return
    for kind in ("production", "parked"):
        shares = {one.case: one.case_share for one in bins if one.kind == kind and one.by_climate}
        if kind == "production" and not any(one.kind == kind for one in bins):
            raise place.at("availability").error("an availability needs a load case of `kind: production`. Add one.")
        if shares and sum(shares.values()) < 1 - SHARE_SLACK:
            raise place.at("availability").error(
                f"an availability takes the place of fixed shares, but the {kind} cases have a `share` of "
                f"{sum(shares.values()):g} in all. Remove the shares, or let them add up to 1 among those cases."
            )


def _matched_twice(sources: list[Source]) -> list[Note]:
    """A parked run that also counts as production waters production down. Any other overlap adds damage."""
    cases: dict[Path, dict[str, Source]] = {}
    for source in sources:
        if not source.is_rotor and isinstance(source.path, Path):
            cases.setdefault(source.path.resolve(), {})[source.case] = source
    twice: dict[tuple[str, bool], list[str]] = {}
    for by_case in cases.values():
        if len(by_case) > 1:
            mixed = {"production", "parked"} <= {source.kind for source in by_case.values()}
            twice.setdefault((" and ".join(by_case), mixed), []).append(next(iter(by_case.values())).name)
    notes = []
    for (both, mixed), names in twice.items():
        text = f"{some(names, 'files')}: matched twice, by the load cases {both}. Narrow the patterns if not meant."
        notes.append(doubt("mixed_runs", text) if mixed else warning(text))
    return notes
