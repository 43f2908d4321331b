"""The wall at any point of the outline: which way its layers stack, and how much of each there is room for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.section.mesher.contour import Contour
from bladefatigue.section.mesher.gap import Gap
from bladefatigue.section.mesher.layup import Layup
from bladefatigue.section.mesher.spine import Spine

_LEAST_GAP = 0.01  # of the section's height: two sides that come closer touch
_FILLED_FAN = 0.8  # a fan that is this full all round, beside joined sides, is filled
_NORMAL = 0.9995  # the cosine of a ray that counts as normal to the surface
_FRACTIONS = np.linspace(0, 1, 17) ** 2  # of a ray that leans, at which its depth is measured
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Rays:
    """Segments from points of the outline to the spine, and the layers along them."""

    arc: Floats  # (n,)
    outer: Floats  # (n, 2)
    target: Floats  # (n, 2): on the spine
    reach: Floats  # (n,): the depth of the target below the surface
    nominal: Floats  # (n, layers): thickness in the layup
    thickness: Floats  # (n, layers): what there is room for
    tight: Bools  # (n,): the layers take all the room there is
    full: Bools  # (n,): they reach the target, and are joined there to those of the other side

    @property
    def length(self) -> Floats:
        return np.hypot(*(self.target - self.outer).T)


def fitted(stacks: Floats, room: Floats, is_core: Bools) -> Floats:
    """What is left of two facing stacks (2, n, layers) that share the depth `room` (n,).

    Both sides' cores are thinned by one factor. Only where no core is left are plies cut, the deepest first.
    """
    both = stacks.sum(axis=0)
    core_kept = np.clip((room - both @ ~is_core) / np.maximum(both @ is_core, 1e-30), 0, 1)
    stacks = np.where(is_core, stacks * core_kept[:, None], stacks)
    deepest = np.maximum(room / 2, room - stacks[::-1].sum(axis=2))[..., None]
    return np.clip(deepest - (np.cumsum(stacks, axis=2) - stacks), 0, stacks)


def fitted_alone(stack: Floats, reach: Floats, is_core: Bools) -> Floats:
    return fitted(np.array([stack, stack]), 2 * reach, is_core)[0]


@dataclass(frozen=True, eq=False)
class Wall:
    contour: Contour
    spine: Spine
    layup: Layup
    gap: Gap
    sharing: float  # how far the spine gives way to the thicker side: 1 as far as needed, 0 not at all

    def rays(self, arc: Floats) -> Rays:
        outer, nominal = self.contour.point(arc), self.layup.thickness(arc)
        target, reach, thickness, tight = self._shared(arc)
        fan, place = self.spine.in_fan(arc), self.spine.place(arc)
        if fan.any():
            centres, distances, filled = self._fans
            end = self._end(arc[fan])
            target[fan] = centres[end]
            reach[fan] = self.contour.depth_at_end(arc[fan], centres[end] - outer[fan], distances[:, end])
            room = reach[fan] - self.gap.width(place[fan], 2 * reach[fan]) / 2
            thickness[fan] = fitted_alone(nominal[fan], room, self.layup.is_core)
            tight[fan] = filled[end] | (thickness[fan].sum(axis=1) >= room - _LEAST_GAP * reach[fan])
        return Rays(arc, outer, target, reach, nominal, thickness, tight, tight & ~self.gap.is_open(place))

    def points(self, rays: Rays, depth: Floats, joined: Bools) -> Floats:
        """(n, levels, 2): the points of the rays at the depths (n, levels) below the surface.

        The last level is on the spine where `joined`, and short of it elsewhere.
        """
        total = depth[:, -1]
        reach = np.where(joined, total, np.maximum(rays.reach, total / 0.997))
        fraction = depth / np.maximum(reach, _TINY)[:, None]
        ray = rays.target - rays.outer
        leaning = np.flatnonzero(rays.reach < _NORMAL * rays.length)
        if len(leaning):
            arc, reach = rays.arc[leaning], rays.reach[leaning]
            fraction[leaning] = self._along_leaning(arc, ray[leaning], reach, fraction[leaning])
        return rays.outer[:, None] + fraction[..., None] * ray[:, None]

    def inner(self, rays: Rays) -> Floats:
        """(n, 2): the inner surface."""
        return self.points(rays, rays.thickness.sum(axis=1, keepdims=True), rays.full)[:, 0]

    def _along_leaning(self, arc: Floats, ray: Floats, reach: Floats, share: Floats) -> Floats:
        """The fraction of each ray at which it has gained shares (n, levels) of its reach."""
        table = np.tile(_FRACTIONS, (len(arc), 1))
        # Depth grows at least in proportion along the rays of a convex section, so the far parts need no measuring.
        row, column = np.nonzero(np.append(0, _FRACTIONS[:-1]) < 2 * share[:, -1:])
        table[row, column] = self.contour.depth(arc[row], ray[row], _FRACTIONS[column]) / reach[row]
        table = np.minimum(np.maximum.accumulate(table, axis=1), 0.99 + 0.01 * _FRACTIONS) + 1e-9 * _FRACTIONS
        table[:, 0], table[:, -1] = 0, 1
        below = (table[:, None, 1:-1] < share[..., None]).sum(axis=2)
        low, high = np.take_along_axis(table, below, 1), np.take_along_axis(table, below + 1, 1)
        return _FRACTIONS[below] + (share - low) / (high - low) * np.diff(_FRACTIONS)[below]

    def _shared(self, arc: Floats) -> tuple[Floats, Floats, Floats, Bools]:
        """The target, its depth, the thicknesses and whether they fill the room, where two sides face each other.

        The target gives way to the thicker side, so that no ply is cut while the other side has room to spare.
        """
        spine, is_core = self.spine, self.layup.is_core
        sides, place = np.array([arc, spine.opposite(arc)]), spine.place(arc)
        nominal, reach, target = self.layup.thickness(sides), spine.reach(sides), spine.point(place)
        gap = self.gap.width(place, reach.sum(axis=0))
        stacks = fitted(nominal, reach.sum(axis=0) - gap, is_core)
        slack = reach - stacks.sum(axis=2)
        spare = np.maximum(slack.sum(axis=0), 0) / 4
        shift = self.sharing * np.clip(0, spare - slack[0], slack[1] - spare)
        moved = (abs(shift) > 1e-9 * self.contour.length) & ~spine.in_fan(arc)
        if moved.any():
            target[moved, 0] -= (np.where(spine.on_pressure(arc), -shift, shift) * spine.stretch(place))[moved]
            for side, depth in zip(sides[:, moved], reach, strict=True):
                depth[moved] = self.contour.depth(side, target[moved] - self.contour.point(side))
            stacks = fitted(nominal, reach.sum(axis=0) - gap, is_core)
        if self.sharing < 1:
            stacks = np.array([fitted_alone(*side, is_core) for side in zip(stacks, reach - gap / 2, strict=True)])
        return target, reach[0], stacks[0], stacks.sum(axis=(0, 2)) >= (1 - _LEAST_GAP) * reach.sum(axis=0) - gap

    def _end(self, arc: Floats) -> Ints:
        """0 in the fan at the nose, 1 in that at the tail."""
        return ((arc < self.spine.suction[-1]) | (arc > self.spine.pressure[-1])).astype(int)

    @cached_property
    def _fans(self) -> tuple[Floats, Floats, Bools]:
        """Of the fans at nose and tail: their centres, how far those are from each side, and which are solid."""
        centres, filled = self.spine.point(self.spine.y[[0, 0]]), np.zeros(2, dtype=bool)
        if len(self.spine.y) > 1:
            centres, _, _, filled = self._shared(self.spine.suction[[0, -1]])
        distances = np.array([self.contour.nearest(centres, suction)[0] for suction in (True, False)])
        arc = self.contour.arc[self.spine.in_fan(self.contour.arc)]
        end = self._end(arc)
        reach = self.contour.depth_at_end(arc, centres[end] - self.contour.point(arc), distances[:, end])
        filled[end[self.layup.thickness(arc).sum(axis=1) < _FILLED_FAN * reach]] = False
        return centres, distances, filled & ~self.gap.is_open(self.spine.y[[0, -1]])
