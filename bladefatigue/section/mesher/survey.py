"""A fine pass round the wall, which finds where the two sides touch and where a layer starts to give way."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.section.mesher.wall import Rays, Wall

CLOSEST = 1e-4  # of the perimeter: the least distance between two columns' edges, unless the geometry forces less


@dataclass(frozen=True, eq=False)
class Survey:
    arc: Floats  # from 0 to the perimeter
    rays: Rays
    inner: Floats  # (n, 2): the inner surface
    kinks: Floats  # where a layer's thickness changes its slope
    joints: Floats  # (n, 2): stretches of the suction side that touch the pressure side


def survey_wall(wall: Wall) -> Survey:
    spine, knots = wall.spine, wall.layup.knots
    ends = spine.suction[[-1, 0]]
    arc = np.unique(np.concatenate([wall.contour.arc, knots, spine.opposite(knots), ends, spine.pressure[[0, -1]]]))

    def cut_state(arc: Floats) -> Bools:
        rays = wall.rays(arc)
        cut = rays.thickness < (1 - 1e-9) * rays.nominal
        return np.column_stack([cut, cut & (rays.thickness <= 1e-9 * rays.nominal), rays.full & spine.in_fan(arc)])

    cuts = changes(cut_state, arc)
    suction = arc[spine.on_suction(arc)]
    edges = changes(lambda arc: wall.rays(arc).tight[:, None], suction)
    ends = ends[wall.rays(ends).tight & spine.on_suction(ends)]
    edges = np.sort(np.append(edges, ends))
    brief = np.flatnonzero(edges[2::2] - edges[1:-1:2] < 4 * CLOSEST * wall.contour.length)
    joints = np.delete(edges, np.append(2 * brief + 1, 2 * brief + 2)).reshape(-1, 2)
    gap_ends = np.array([end for end in (wall.gap.fore, wall.gap.aft) if spine.y[0] < end < spine.y[-1]])
    gap_ends = np.interp(gap_ends, spine.y, spine.suction)
    cuts = np.concatenate([gap_ends, cuts])
    arc = np.unique(np.concatenate([arc, cuts, edges, spine.opposite(np.append(edges, gap_ends))]))
    rays = wall.rays(arc)
    return Survey(arc, rays, wall.inner(rays), np.append(knots, cuts), joints)


def changes(state: Callable[[Floats], Bools], arc: Floats) -> Floats:
    """Where any column of `state` changes between neighbours in `arc`, just on the side where it is true."""
    coarse = state(arc)
    index, column = np.nonzero(coarse[1:] != coarse[:-1])
    low, high, before = arc[index], arc[index + 1], coarse[index, column]
    rows = np.arange(len(index))
    for _ in range(5 if len(index) else 0):
        trial = np.linspace(low, high, 17, axis=1)
        changed = state(trial.ravel()).reshape(len(index), 17, -1)[rows, :, column] != before[:, None]
        first = np.maximum(changed.argmax(axis=1), 1)
        low, high = trial[rows, first - 1], trial[rows, first]
    return np.where(before, low, high)
