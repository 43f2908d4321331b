"""The run checks its own mesh: a hot spot that governs, or comes near the design life, is found again on a finer one.

Only the points round the hot spots are counted, and only in the files that do them most damage. The ratio of the two
meshes' damage in those files stands for the ratio of the lives.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.loaded import LoadedSection, LoadedSections, load_section
from bladefatigue.common.arrays import Bools, Ints
from bladefatigue.common.errors import InputError, Note, assumption, doubt
from bladefatigue.common.layout import figure, some
from bladefatigue.common.units import YEAR
from bladefatigue.job.checked import Job
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.results.groups import assessed_groups, lasts
from bladefatigue.results.records import Section
from bladefatigue.results.structure import Group, Points, Structure
from bladefatigue.section.geometry import Geometry

_STAGE = "Checking the mesh"
_DAMAGE_OF_FILES = 0.7  # the files that are counted do this share of a hot spot's damage
_MOST_FILES = 4  # for each hot spot
_MOST_NODES = 100_000  # of a mesh that is refined: the finer one then takes up to about 5 GB
_HOT = 0.02  # of a group's largest damage: the finer mesh is counted round the points that have more


@dataclass(frozen=True)
class _Bounds:
    confirmed: float  # the factor by which the finer mesh may move a life
    near_life: float  # a life below this many design lives is near it
    near_reserve: float  # so is a reserve factor below this, which a flat S-N curve reaches with a long life


_FIBRE, _MATRIX = _Bounds(1.1, 3.0, 1.1), _Bounds(1.5, 10.0, 1.25)


def _bounds(group: Group) -> _Bounds:
    return _FIBRE if group.mode == "fibre" else _MATRIX


def start_mesh_check(job: Job, sections: Sequence[Section], assessor: Assessor) -> None:
    """Has the finer meshes solved ahead that `check_meshes` is sure to need, whatever the reserve factors will be."""
    is_new = any(assessor.store.find(section.key) is None for section in sections)  # else its notes may be kept
    chosen = _groups_to_check(sections) if is_new and assessor.workers.can_fork else {}
    names = [one.name for one in sections if one.name in chosen and len(one.structure.mesh.nodes) <= _MOST_NODES]
    assessor.solve_ahead([finer(job.sections[name]) for name in names], _STAGE)


def check_meshes(job: Job, sections: Sequence[Section], loaded: LoadedSections, assessor: Assessor) -> list[Note]:
    """A doubt for each hot spot that the finer mesh does not confirm, and a note of those that it does."""
    chosen = _groups_to_check(sections)
    sections = [section for section in sections if section.name in chosen]
    notes = [_too_large(one) for one in sections if len(one.structure.mesh.nodes) > _MOST_NODES]
    sections = [one for one in sections if len(one.structure.mesh.nodes) <= _MOST_NODES]
    solved = assessor.solve([finer(job.sections[section.name]) for section in sections], _STAGE)
    pairs = []
    for section, structure in zip(sections, solved, strict=True):
        if isinstance(structure, InputError):
            text = (
                f"Section {section.name}: its hot spot is not confirmed, since a finer mesh was refused ({structure})"
            )
            notes.append(doubt("mesh", f"{text}. Try another `element_size`."))
        else:
            near = _round_hot_spots(structure, section, chosen[section.name])
            pairs.append((section, load_section(near, loaded[section.name].station, job.materials)))
    files = sorted({n for one, _ in pairs for n in _damaging_files(one, chosen[one.name], loaded[one.name], assessor)})
    assessor.count([fine for _, fine in pairs], files, _STAGE)

    changes: dict[str, float] = {}
    for section, fine in pairs:
        coarse_damage = assessor.total(loaded[section.name], files)[0]
        fine_damage, fine_exposure = assessor.total(fine, files)
        for group, fine_group in zip(chosen[section.name], fine.groups, strict=True):
            breaks = fine_exposure[_slice(fine_group)].max() >= 1
            ratio = np.inf if breaks else fine_damage[_slice(fine_group)].max() / coarse_damage[_slice(group)].max()
            if found := _unconfirmed(job, section, group, float(ratio)):
                notes.append(found)
            else:
                changes[section.name] = max(changes.get(section.name, 0.0), abs(1 / ratio - 1))
    if changes:
        text = f"A finer mesh confirms the hot spots at {some(list(changes))}"
        notes.append(assumption(f"{text}: it moves their lives by {100 * max(changes.values()):.1f} % at most."))
    return notes


def finer(definition: SectionDefinition) -> SectionDefinition:
    """The same section with half the distance between its nodes."""
    from bladefatigue.section.mesher.sizing import chosen_size
    from bladefatigue.section.refine import refined

    if isinstance(definition.shape, Geometry):
        return replace(definition, element_size=chosen_size(definition.shape.outline, definition.element_size)[0] / 2)
    return replace(definition, shape=refined(definition.shape))


def _too_large(section: Section) -> Note:
    return doubt(
        "mesh",
        f"Section {section.name}: its hot spot is not confirmed, since a mesh of over {_MOST_NODES:,} nodes is too "
        "large to refine. Use a coarser mesh, or show that this one is fine enough and accept this doubt.",
    )


def _slice(group: Group) -> slice:
    return slice(group.start, group.stop)


def _reserve(section: Section, group: int) -> float:
    """Infinite while the section has no hot spots yet."""
    return section.hot_spots[group].reserve_factor if section.hot_spots else np.inf


def _groups_to_check(sections: Sequence[Section]) -> dict[str, list[Group]]:
    """By section: the group with the shortest life, and those that last the design life but not by much."""
    candidates = [
        (section, group, float(section.damage[_slice(group)].max()), _reserve(section, number))
        for section in sections
        for number, group in assessed_groups(section).items()
    ]
    # A static failure has no life to confirm, and nor has a group that no cycle damages.
    damages = [np.inf if np.any(one.exposure[_slice(group)] >= 1) else damage for one, group, damage, _ in candidates]
    chosen: dict[str, list[Group]] = {}
    for index, (section, group, damage, reserve) in enumerate(candidates):
        near = damage * _bounds(group).near_life > 1 or reserve < _bounds(group).near_reserve
        if 0 < damages[index] < np.inf and (index == np.argmax(damages) or (near and lasts(section, group))):
            chosen.setdefault(section.name, []).append(group)
    return chosen


def _round_hot_spots(fine: Structure, section: Section, groups: Sequence[Group]) -> Structure:
    """The finer section with these groups alone, each cut down to the points round its hot spots."""
    kept, fine_groups, start = [], [], 0
    for group in groups:
        twin = next(
            one for one in fine.groups if (one.material, one.mode, one.detail) == (group.material, group.mode, False)
        )
        damage = section.damage[_slice(group)]
        hot = _beside(fine.points, twin, section.structure.points, group, damage >= _HOT * damage.max())
        kept.append(hot)
        fine_groups.append(replace(twin, start=start, stop=start + len(hot)))
        start += len(hot)
    rows = np.concatenate(kept)
    points = Points(**{field.name: getattr(fine.points, field.name)[rows] for field in fields(Points)})
    return replace(fine, points=points, groups=tuple(fine_groups))


def _beside(fine: Points, fine_group: Group, coarse: Points, group: Group, hot: Bools) -> Ints:
    """The fine points for which one of the nearest coarse points is hot. On a thin ply these are of both its faces."""
    from scipy.spatial import KDTree

    neighbours = min(4 * len(np.unique(coarse.component[_slice(group)])), len(hot))
    nearest = KDTree(coarse.xy[_slice(group)]).query(fine.xy[_slice(fine_group)], list(range(1, neighbours + 1)))[1]
    beside = hot[nearest].any(axis=1)
    return fine_group.start + np.flatnonzero(beside | ~beside.any())


def _damaging_files(section: Section, groups: Sequence[Group], loaded: LoadedSection, assessor: Assessor) -> set[int]:
    """For each group's worst point, the few files that do most of its damage, and the one with its highest stress."""
    worst = [group.start + int(section.damage[_slice(group)].argmax()) for group in groups]
    rows = np.array([(damage[worst], exposure[worst]) for damage, exposure in assessor.rows(loaded)])
    weighted = assessor.weights[:, None] * np.where(assessor.weights[:, None] > 0, rows[:, 0], 0)
    files: set[int] = set()
    for damage, exposure in zip(weighted.T, np.nan_to_num(rows[:, 1]).T, strict=True):
        order = np.argsort(-damage, kind="stable")
        needed = 1 + int(np.searchsorted(np.cumsum(damage[order]), _DAMAGE_OF_FILES * damage.sum()))
        files |= {*order[: min(needed, _MOST_FILES)].tolist(), int(exposure.argmax())}
    return files


def _unconfirmed(job: Job, section: Section, group: Group, ratio: float) -> Note | None:
    """The doubt, if the finer mesh's damage is `ratio` times this one's: too far from it, or enough to fail."""
    damage, bound = float(section.damage[_slice(group)].max()), _bounds(group).confirmed
    if 1 / bound <= ratio <= bound and not damage <= 1 < damage * ratio:
        return None
    years = job.load_set.service.design_life / YEAR / damage
    if np.isinf(ratio):
        outcome = "there it reaches its strength"
    else:
        outcome = f"there it is about {figure(years / ratio)} years" if ratio else "there it has no damage"
    definition = finer(job.sections[section.name]) if isinstance(job.sections[section.name].shape, Geometry) else None
    cure = (
        f"Set `element_size: {1e3 * definition.element_size:.3g} mm` there, which is that finer mesh."
        if definition and definition.element_size
        else "Give a finer mesh, or for a polygon a smaller `element_size`."
    )
    return doubt(
        "mesh",
        f"Section {section.name}: a finer mesh does not confirm the {group.mode} life of {figure(years)} years in "
        f"{group.material}: {outcome}. {cure}",
    )
