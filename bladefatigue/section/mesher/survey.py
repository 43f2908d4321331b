"""A fine pass round the wall, which finds where the two sides touch and where a layer starts to give way."""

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

    coarse = wall.rays(arc)
    found, touching = _changes(wall, coarse)
    cuts, edges = found[~touching], found[touching]
    edges = np.sort(np.append(edges, ends[coarse.tight[np.searchsorted(arc, ends)] & spine.on_suction(ends)]))
    brief = np.flatnonzero(edges[2::2] - edges[1:-1:2] < 4 * CLOSEST * wall.contour.length)
    joints = np.delete(edges, np.append(2 * brief + 1, 2 * brief + 2)).reshape(-1, 2)
    gap_ends = np.array([end for end in (wall.gap.fore, wall.gap.aft) if spine.y[0] < end < spine.y[-1]])
    gap_ends = np.interp(gap_ends, spine.y, spine.suction)
    cuts = np.concatenate([gap_ends, cuts])
    added = np.setdiff1d(np.concatenate([cuts, edges, spine.opposite(np.append(edges, gap_ends))]), arc)
    rays = _merged(coarse, wall.rays(added))
    return Survey(rays.arc, rays, wall.inner(rays), np.append(knots, cuts), joints)


def _merged(first: Rays, second: Rays) -> Rays:
    order = np.argsort(np.append(first.arc, second.arc))
    return Rays(
        *(np.concatenate(pair)[order] for pair in zip(vars(first).values(), vars(second).values(), strict=True))
    )


def _states(wall: Wall, rays: Rays) -> Bools:
    """(n, states): whether each layer is cut, whether it is gone, whether a fan is full, and last, sides touch."""
    cut = rays.thickness < (1 - 1e-9) * rays.nominal
    gone = cut & (rays.thickness <= 1e-9 * rays.nominal)
    return np.column_stack([cut, gone, rays.full & wall.spine.in_fan(rays.arc), rays.tight])


def _changes(wall: Wall, rays: Rays) -> tuple[Floats, Bools]:
    """Where a state changes between neighbouring rays, just on the side where it holds, and if it is that of touching.

    Touching is looked for on the suction side only.
    """
    arc, coarse = rays.arc, _states(wall, rays)
    differs, on_suction = coarse[1:] != coarse[:-1], wall.spine.on_suction(arc)
    differs[:, -1] &= on_suction[1:] & on_suction[:-1]
    index, column = np.nonzero(differs)
    low, high, before = arc[index], arc[index + 1], coarse[index, column]
    rows = np.arange(len(index))
    for _ in range(5 if len(index) else 0):
        trial = np.linspace(low, high, 9, axis=1)
        states = _states(wall, wall.rays(trial[:, 1:-1].ravel())).reshape(len(index), 7, -1)[rows, :, column]
        first = np.column_stack([states != before[:, None], np.ones_like(before)]).argmax(axis=1)
        low, high = trial[rows, first], trial[rows, first + 1]
    return np.where(before, low, high), column == coarse.shape[1] - 1
