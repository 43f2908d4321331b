"""Where in a section the damage lies: by element, and by zone of the profile."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.results.groups import assessed_groups, assessed_points, corner_groups, point_groups
from bladefatigue.results.lives import life_years
from bladefatigue.results.records import Section
from bladefatigue.results.structure import SectionMesh

ZONES = ("leading edge", "suction side", "pressure side", "trailing edge")
EDGE_ZONE = 0.12  # of the chord, at either end
STATES = (
    "passes",
    "fails in fatigue",
    "static failure",
    "not assessed",
    "inside a layer, no point",
    "corner detail only",
)
PASSES, FAILS, STATIC_FAILURE, NOT_ASSESSED, NO_POINT, CORNER_ONLY = range(len(STATES))


@dataclass(frozen=True, eq=False)
class Field:
    """The worst assessed point of each element, in any mode. Where there is none, `group` is -1 and the rest NaN."""

    state: Ints  # index into STATES
    group: Ints
    damage: Floats
    life_years: Floats
    exposure: Floats
    corner_life_years: Floats  # the shortest of its points beside a singular corner, which set nothing else here


def fails_statically(section: Section) -> Bools:
    return (section.exposure >= 1) | np.isinf(section.damage)


def corner_lives(section: Section, design_life: float) -> Floats:
    """In years, of each point beside a singular corner; NaN at the others."""
    at_corner = np.isin(point_groups(section), list(corner_groups(section)))
    return np.where(at_corner, life_years(section.damage, section.exposure, design_life), np.nan)


def worst_points(section: Section, labels: Ints) -> Ints:
    """For each distinct label, in rising order, the worst of the assessed points that bear it."""
    order = np.lexsort((-section.damage, ~fails_statically(section), labels))
    order = order[assessed_points(section)[order]]
    return order[np.unique(labels[order], return_index=True)[1]]


def element_field(section: Section, design_life: float) -> Field:
    mesh, points = section.structure.mesh, section.structure.points
    worst = worst_points(section, points.element)
    elements = points.element[worst]
    assessed = {group.material for group in assessed_groups(section).values()}
    state = np.array([NO_POINT if layer.material in assessed else NOT_ASSESSED for layer in mesh.layers])[mesh.layer]
    damage, life, exposure, corner_life = np.full((4, len(state)), np.nan)
    np.fmin.at(corner_life, points.element, corner_lives(section, design_life))
    state[~np.isnan(corner_life)] = CORNER_ONLY
    state[elements] = np.select([fails_statically(section), section.damage > 1], [STATIC_FAILURE, FAILS], PASSES)[worst]
    group = np.full(len(state), -1)
    group[elements] = point_groups(section)[worst]
    damage[elements] = section.damage[worst]
    life[elements] = life_years(section.damage, section.exposure, design_life)[worst]
    np.fmax.at(exposure, points.element, np.where(assessed_points(section), section.exposure, np.nan))
    return Field(state, group, damage, life, exposure, corner_life)


def chord_fractions(mesh: SectionMesh, y: Floats) -> Floats:
    """0 at the leading edge and 1 at the trailing edge."""
    return (y - mesh.nodes[:, 1].min()) / (float(np.ptp(mesh.nodes[:, 1])) or 1.0)


def on_suction_side(mesh: SectionMesh, xy: Floats) -> Bools:
    """The sides meet halfway through the profile's thickness."""
    x, strips = mesh.nodes[:, 0], np.rint(20 * chord_fractions(mesh, mesh.nodes[:, 1])).astype(int)
    lowest, highest = np.full(21, np.inf), np.full(21, -np.inf)
    np.minimum.at(lowest, strips, x)
    np.maximum.at(highest, strips, x)
    filled = np.flatnonzero(lowest <= highest)
    middles = (lowest[filled] + highest[filled]) / 2
    return xy[..., 0] >= np.interp(chord_fractions(mesh, xy[..., 1]), filled / 20, middles)


def zones(mesh: SectionMesh, xy: Floats) -> Ints:
    """The index into ZONES of each place."""
    fraction = chord_fractions(mesh, xy[:, 1])
    return np.select([fraction < EDGE_ZONE, fraction > 1 - EDGE_ZONE, on_suction_side(mesh, xy)], [0, 3, 1], 2)
