"""Where in a section the damage lies: by element, and by zone of the profile."""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.results.groups import assessed_groups, assessed_points, point_groups
from bladefatigue.results.lives import life_years
from bladefatigue.results.records import Section
from bladefatigue.results.structure import SectionMesh

ZONES = ("leading edge", "suction side", "pressure side", "trailing edge")
EDGE_ZONE = 0.12  # of the chord, at either end
STATES = ("passes", "fails in fatigue", "static failure", "not assessed", "inside a layer, no point")
PASSES, FAILS, STATIC_FAILURE, NOT_ASSESSED, NO_POINT = range(len(STATES))


@dataclass(frozen=True, eq=False)
class Field:
    """The worst point of each element, in any mode. Where an element has no point, `group` is -1 and the rest NaN."""

    state: Ints  # index into STATES
    group: Ints
    damage: Floats
    life_years: Floats
    exposure: Floats


def fails_statically(section: Section) -> Bools:
    return (section.exposure >= 1) | np.isinf(section.damage)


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
    state[elements] = np.select([fails_statically(section), section.damage > 1], [STATIC_FAILURE, FAILS], PASSES)[worst]
    group = np.full(len(state), -1)
    group[elements] = point_groups(section)[worst]
    damage, life, exposure = np.full((3, len(state)), np.nan)
    damage[elements] = section.damage[worst]
    life[elements] = life_years(section.damage, section.exposure, design_life)[worst]
    np.fmax.at(exposure, points.element, np.where(assessed_points(section), section.exposure, np.nan))
    return Field(state, group, damage, life, exposure)


def zones(mesh: SectionMesh, xy: Floats) -> Ints:
    """The index into ZONES of each place. The sides meet halfway through the profile's thickness."""
    x, y = mesh.nodes.T
    chord = float(np.ptp(y)) or 1.0
    strips = np.rint(20 * (y - y.min()) / chord)
    filled = np.unique(strips)
    middles = [(x[strips == strip].min() + x[strips == strip].max()) / 2 for strip in filled]
    fraction = (xy[:, 1] - y.min()) / chord
    on_suction_side = xy[:, 0] >= np.interp(fraction, filled / 20, middles)
    return np.select([fraction < EDGE_ZONE, fraction > 1 - EDGE_ZONE, on_suction_side], [0, 3, 1], 2)
