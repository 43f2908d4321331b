"""Which of a section's groups of points give it its life, and the worst point of each."""

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.results.records import Section
from bladefatigue.results.structure import Group, Omission


def _loaded_groups(section: Section) -> dict[int, Group]:
    unloaded = {(one.material, one.mode) for one in section.unloaded}
    return {
        n: group for n, group in enumerate(section.structure.groups) if (group.material, group.mode) not in unloaded
    }


def assessed_groups(section: Section) -> dict[int, Group]:
    """The groups that count for lives and the verdict, by their number in the section."""
    return {number: group for number, group in _loaded_groups(section).items() if not group.detail}


def corner_groups(section: Section) -> dict[int, Group]:
    """The groups of points beside singular corners, whose lives are shown as a detail."""
    return {number: group for number, group in _loaded_groups(section).items() if group.detail}


def omissions_of(section: Section) -> tuple[Omission, ...]:
    """Each material and mode that carries load but has no life."""
    return (*section.structure.not_assessed, *section.unloaded)


def point_groups(section: Section) -> Ints:
    """The number of each point's group."""
    groups = section.structure.groups
    return np.repeat(np.arange(len(groups)), [group.stop - group.start for group in groups])


def assessed_points(section: Section) -> Bools:
    return np.isin(point_groups(section), list(assessed_groups(section)))


def worst_point(damage: Floats, exposure: Floats, group: Group) -> int:
    """The group's most exposed point if that fails statically, and otherwise its most damaged."""
    inside = slice(group.start, group.stop)
    ranking = np.nan_to_num(exposure[inside]) if np.any(exposure[inside] >= 1) else damage[inside]
    return group.start + int(np.argmax(ranking))


def lasts(section: Section, group: Group) -> bool:
    """Whether all the group's points last the design life, and none reaches a strength."""
    inside = slice(group.start, group.stop)
    return bool(section.damage[inside].max() <= 1 and not section.exposure[inside].max() >= 1)
