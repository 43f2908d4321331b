"""The method, from a checked job to its results."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bladefatigue.analysis.assessor import SOLVING, Assessor
from bladefatigue.analysis.cross_checks import cross_checks
from bladefatigue.analysis.loaded import LoadedSection, LoadedSections, load_sections
from bladefatigue.analysis.mesh_check import check_meshes, start_mesh_check
from bladefatigue.analysis.notes import in_order, input_notes
from bladefatigue.analysis.outcome import assemble_results
from bladefatigue.analysis.reserve import with_hot_spots
from bladefatigue.analysis.stations import choose_stations
from bladefatigue.analysis.zeroed import without_unloaded_modes
from bladefatigue.common.errors import InputError, Note
from bladefatigue.execution.keys import fingerprint
from bladefatigue.job.checked import Job, used_materials
from bladefatigue.results import ResultData
from bladefatigue.results.records import Section
from bladefatigue.results.structure import Structure


@dataclass(frozen=True, eq=False)
class Analysis:
    job: Job  # with the stations that were chosen
    loaded: Mapping[str, LoadedSection]
    results: ResultData  # its tables are read from the assessor's store


def check_now(results: ResultData, assessor: Assessor, check: Callable[[], list[Note]]) -> ResultData:
    """The results with the notes of `check` added."""
    return replace(results, run=replace(results.run, notes=in_order([*results.run.notes, *check()])))


def analyse(job: Job, assessor: Assessor, checked: Callable[..., ResultData] = check_now) -> Analysis:
    """The life of every ply of the job's sections, and the doubts about it. `checked` may put off the mesh check."""
    job = choose_stations(job, assessor)  # where to cut the blade
    if assessor.solve_ahead(list(job.sections.values()), SOLVING):
        assessor.prepare_counting(used_materials(job.materials, job.sections.values()))
    structures = assessor.solve_job(job)  # the stress per unit load at every point
    loaded = load_sections(job, structures)  # joined to their loads and their materials' diagrams
    findings = assessor.count_all(loaded)  # rainflow counting: the damage of each file at each point
    sections = [sum_damage(name, structures[name], loaded[name], assessor) for name in structures]
    sections = without_unloaded_modes(job, sections)
    start_mesh_check(job, sections, assessor)
    sections = with_hot_spots(sections, loaded, assessor)  # reserve factors, and the cycles behind them
    notes = [*input_notes(job, structures, assessor.sources, findings), *cross_checks(job, structures, assessor)]
    results = assemble_results(job, sections, loaded, findings, notes, assessor)
    return Analysis(job, loaded, checked(results, assessor, lambda: _mesh_notes(job, sections, loaded, assessor)))


def _mesh_notes(job: Job, sections: Sequence[Section], loaded: LoadedSections, assessor: Assessor) -> list[Note]:
    """What a finer mesh says of the hot spots that matter."""
    inputs = "mesh check", [(one.name, one.key, one.structure.key, one.unloaded) for one in sections]
    return assessor.remember_notes(inputs, lambda: check_meshes(job, sections, loaded, assessor))


def sum_damage(name: str, structure: Structure, loaded: LoadedSection, assessor: Assessor) -> Section:
    """The section with the damage sum over the design life at each point, but no hot spots yet."""
    damage, exposure = assessor.total(loaded)
    if np.isnan(damage).any():
        raise InputError(f"Section {name}: the damage is not a number. Check the magnitudes of loads and materials.")
    key = fingerprint(loaded.key, [source.key for source in assessor.sources], assessor.weights)
    return Section(name, key, (), structure, (), damage, exposure)
