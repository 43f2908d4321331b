"""Everything short of counting. A run does the same, but reads the files as it counts them."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from bladefatigue.analysis.file_checks import Remarks, remark_on, set_notes
from bladefatigue.analysis.structure import Target, make_target, solve_structure, structure_key
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, Problems
from bladefatigue.execution.pool import Progress, Shared, Stages, open_pool
from bladefatigue.job.reading import Job, draft_job
from bladefatigue.job.sources import Source, Station
from bladefatigue.results.structure import Structure

T = TypeVar("T")


@dataclass(frozen=True)
class Checked:
    plan: Job
    structures: dict[str, Structure]
    remarks: list[Remarks]
    weights: Floats
    notes: tuple[Note, ...]


def _attempt(function: Callable[..., T], *arguments: Any) -> T | InputError:
    try:
        return function(*arguments)
    except InputError as error:
        return error


def attempt_all(
    stages: Stages, stage: str, function: Callable[..., T], arguments: list[tuple[Any, ...]], problems: Problems
) -> list[T | None]:
    """Tries every task. One that meets bad input gives None, and adds to `problems`."""
    outcomes = stages.map(stage, _attempt, [(function, *each) for each in arguments])
    problems.found += [
        problem for outcome in outcomes if isinstance(outcome, InputError) for problem in outcome.problems
    ]
    return [None if isinstance(outcome, InputError) else outcome for outcome in outcomes]


def solve_all(stages: Stages, plan: Job, known: Sequence[Structure], problems: Problems) -> dict[str, Structure]:
    """The plan's sections, but for those that are refused. Those among `known` are not solved again."""
    solved: dict[str, Structure | None] = {structure.key: structure for structure in known}
    inputs = {name: (one, plan.materials, plan.settings.load_factor) for name, one in plan.sections.items()}
    keys = {name: structure_key(*each) for name, each in inputs.items()}
    missing = [name for name, key in keys.items() if key not in solved]
    refusals = Problems()
    new = attempt_all(stages, "Solving sections", solve_structure, [inputs[name] for name in missing], refusals)
    problems.found += [f"{plan.path}: {problem}" for problem in refusals.found]
    solved.update(zip((keys[name] for name in missing), new, strict=True))
    return {name: structure for name, key in keys.items() if (structure := solved[key])}


def make_targets(plan: Job, structures: Mapping[str, Structure]) -> dict[str, Target]:
    return {
        name: make_target(structure, plan.stations[name], plan.materials)
        for name, structure in structures.items()
        if name in plan.stations
    }


def all_notes(
    plan: Job, structures: Mapping[str, Structure], sources: Sequence[Source], remarks: Sequence[Remarks]
) -> tuple[Note, ...]:
    """Every warning, then every assumption. What holds for several sections is said once."""
    notes = list(plan.notes)
    sections: dict[Note, list[str]] = {}
    for name, structure in structures.items():
        for note in dict.fromkeys(structure.notes):
            sections.setdefault(note, []).append(name)
    for note, names in sections.items():
        whose = f"Section {names[0]}" if len(names) == 1 else f"Sections {', '.join(names)}"
        notes.append(note.reworded(f"{'All sections' if 1 < len(names) == len(structures) else whose}: {note.text}"))
    notes += set_notes(sources, remarks)
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: not note.is_warning))


def _look(
    source: Source, stations: Mapping[str, Station], targets: Shared[Mapping[str, Target]]
) -> tuple[Source, Remarks]:
    source = source.identified()
    return source, remark_on(source.read(stations), targets.get(), source.kind)


def check_job(job: str | os.PathLike[str], progress: Progress) -> Checked:
    """Reads every file and solves every section. Raises one InputError with all the problems found."""
    problems = Problems()
    plan = draft_job(Path(job), problems)
    with open_pool(None, None) as pool:
        stages = Stages(pool, progress)
        structures = solve_all(stages, plan, [], problems)
        targets = pool.share(make_targets(plan, structures))
        arguments = [(source, plan.stations, targets) for source in plan.load_set.sources]
        looks = [look for look in attempt_all(stages, "Reading load files", _look, arguments, problems) if look]
    problems.raise_any()
    sources, remarks = [source for source, _ in looks], [remark for _, remark in looks]
    weights = plan.load_set.weights(np.array([remark.duration for remark in remarks]))
    return Checked(plan, structures, remarks, weights, all_notes(plan, structures, sources, remarks))
