"""A solved section joined to its station and its materials' diagrams: all that counting needs of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.execution.keys import fingerprint
from bladefatigue.fatigue import Criterion
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.materials import JobMaterial
from bladefatigue.job.sources import Station
from bladefatigue.results.structure import Group, Structure


@dataclass(frozen=True, eq=False)
class LoadedSection:
    key: str  # of everything that its damage depends on, but for the load files
    station: Station
    unit_response: Floats  # (points, 6)
    groups: tuple[Group, ...]
    criteria: tuple[Criterion, ...]  # one for each group
    unit_strain: Floats  # axial strain per unit load at a few outermost places, for plausibility


LoadedSections = Mapping[str, LoadedSection]


def load_section(structure: Structure, station: Station, materials: Mapping[str, JobMaterial]) -> LoadedSection:
    from bladefatigue.section.solver.kinematics import rigid_motion

    criteria = tuple(
        next(check.criterion for check in materials[group.material].checks if check.mode == group.mode)
        for group in structure.groups
    )
    angles = np.linspace(0, 2 * math.pi, 8, endpoint=False)
    nodes = structure.mesh.nodes
    outermost = nodes[np.argmax(nodes @ np.array([np.cos(angles), np.sin(angles)]), axis=0)]
    unit_strain = rigid_motion(outermost)[:, 2] @ np.linalg.inv(structure.stiffness)
    response = structure.points.unit_response
    key = fingerprint(station, response, [(group.start, group.stop) for group in structure.groups], criteria)
    return LoadedSection(key, station, response, structure.groups, criteria, unit_strain)


def load_sections(job: Job, structures: Mapping[str, Structure]) -> dict[str, LoadedSection]:
    """The job's sections, but for any whose loads the job could not place."""
    return {
        name: load_section(structure, job.stations[name], job.materials)
        for name, structure in structures.items()
        if name in job.stations
    }
