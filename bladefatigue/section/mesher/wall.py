"""The wall at any point of the outline: which way its layers stack, and how much of each there is room for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.section.mesher.contour import Contour
from bladefatigue.section.mesher.layup import Layup
from bladefatigue.section.mesher.spine import Spine

_FILLED_FAN = 0.8  # a fan that is this full all round, beside joined sides, is filled
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Rays:
    """Segments from points of the outline to the spine, and the layers along them."""

    outer: Floats  # (n, 2)
    target: Floats  # (n, 2): on the spine
    reach: Floats  # (n,): the depth of the target below the surface
    mitre: Floats  # (n, 2): a shift per unit of depth, which keeps the thickness on both sides of a corner
    nominal: Floats  # (n, layers): thickness in the layup
    thickness: Floats  # (n, layers): what there is room for
    full: Bools  # (n,): the layers reach the target

    def points(self, depth: Floats, joined: Bools) -> Floats:
        """(n, levels, 2) at the depths (n, levels). The last level is on the spine where `joined`, else short of it."""
        total = depth[:, -1]
        reach = np.where(joined, total, np.maximum(self.reach, total / 0.997))
        fraction = (depth / np.maximum(reach, _TINY)[:, None])[..., None]
        along = fraction * (self.target - self.outer)[:, None]
        return self.outer[:, None] + along + depth[..., None] * (1 - fraction) * self.mitre[:, None]

    @property
    def inner(self) -> Floats:
        return self.points(self.thickness.sum(axis=1, keepdims=True), self.full)[:, 0]


def fitted(own: Floats, opposite: Floats, room: Floats, is_core: Bools) -> Floats:
    """What is left of the stacks `own` (n, layers) when they share `room` with the stacks that face them.

    Both sides' cores are thinned by one factor. Only where no core is left are plies cut, the deepest first.
    """
    both = own + opposite
    core_kept = np.clip((room - both @ ~is_core) / np.maximum(both @ is_core, 1e-30), 0, 1)
    own, opposite = (np.where(is_core, stack * core_kept[:, None], stack) for stack in (own, opposite))
    deepest = np.maximum(room / 2, room - opposite.sum(axis=1))[:, None]
    return np.clip(deepest - (np.cumsum(own, axis=1) - own), 0, own)


@dataclass(frozen=True, eq=False)
class Wall:
    contour: Contour
    spine: Spine
    layup: Layup
    least_gap: float  # of the section's height: two sides that come closer are joined

    def rays(self, arc: Floats) -> Rays:
        outer, nominal = self.contour.point(arc), self.layup.thickness(arc)
        fan, aft = self.spine.in_fan(arc), self.spine.place(arc) > self.spine.y.mean()
        target, thickness, full = self._shared(arc)
        centres, filled = self._fans
        target[fan] = centres[aft[fan].astype(int)]
        reach = self._reach(arc, target)
        thickness[fan] = fitted(nominal[fan], nominal[fan], 2 * reach[fan], self.layup.is_core)
        alone = thickness.sum(axis=1) >= (1 - self.least_gap) * reach
        full[fan] = (alone | filled[aft.astype(int)])[fan]
        nearness, _, mitre = self._near_corner(arc)
        return Rays(outer, target, reach, nearness[:, None] * mitre, nominal, thickness, full)

    def _shared(self, arc: Floats) -> tuple[Floats, Floats, Bools]:
        """The target, the thicknesses and whether they fill the room, where two sides face each other.

        The target gives way to the thicker side, so that no ply is cut while the other side has room to spare.
        """
        across, middle = self.spine.opposite(arc), self.spine.point(self.spine.place(arc))
        reach, reach_across = self._reach(arc, middle), self._reach(across, middle)
        room, is_core = reach + reach_across, self.layup.is_core
        own, opposite = self.layup.thickness(arc), self.layup.thickness(across)
        own, opposite = fitted(own, opposite, room, is_core), fitted(opposite, own, room, is_core)
        gap = np.maximum(room - own.sum(axis=1) - opposite.sum(axis=1), 0)
        shift = np.clip(0, own.sum(axis=1) + gap / 4 - reach, reach_across - opposite.sum(axis=1) - gap / 4)
        direction = _unit(self.contour.point(across) - self.contour.point(arc))
        depth_per_shift = np.vecdot(direction, self.contour.inward(arc) - self.contour.inward(across)) / 2
        target = middle + direction * (shift / np.maximum(depth_per_shift, 0.5))[:, None]
        return target, own, gap <= self.least_gap * room

    def _reach(self, arc: Floats, target: Floats) -> Floats:
        ray = target - self.contour.point(arc)
        nearness, corner_cosine, _ = self._near_corner(arc)
        reach = (1 - nearness) * np.vecdot(ray, self.contour.inward(arc)) + nearness * corner_cosine * np.hypot(*ray.T)
        return np.maximum(reach, 0.05 * np.hypot(*ray.T))

    @cached_property
    def _fans(self) -> tuple[Floats, Bools]:
        """The centre of the fan at the nose and at the tail, and whether each is solid."""
        centres, _, filled = self._shared(self.spine.suction[[0, -1]])
        arc = self.contour.arc[self.spine.in_fan(self.contour.arc)]
        aft = (self.spine.place(arc) > self.spine.y.mean()).astype(int)
        roomy = self.layup.thickness(arc).sum(axis=1) < _FILLED_FAN * self._reach(arc, centres[aft])
        filled[aft[roomy]] = False
        return centres, filled

    @cached_property
    def _corners(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Each corner's arc length, the distance to which it matters, its ray's cosine to the normal and its mitre."""
        contour, length = self.contour, self.contour.length
        arc = contour.arc[contour.is_corner]
        ray = self.spine.point(self.spine.place(arc)) - contour.point(arc)
        before, after = (contour.inward((arc + step * length) % length) for step in (-1e-10, 1e-10))
        cosine = np.maximum(np.vecdot(_unit(ray), before + after) / 2, 0.05)
        bisector = (before + after) / np.maximum(1 + np.vecdot(before, after), 0.2)[:, None]
        spacing = np.diff(arc, append=arc[:1] + length)
        extent = np.min([np.hypot(*ray.T), 4 * self.layup.thickness(arc).sum(axis=1), spacing / 2], axis=0)
        return arc, np.minimum(extent, np.roll(spacing, 1) / 2), cosine, bisector - _unit(ray) / cosine[:, None]

    def _near_corner(self, arc: Floats) -> tuple[Floats, Floats, Floats]:
        """A weight from 1 at the nearest corner to 0 beyond its extent, and that corner's cosine and mitre."""
        corners, extent, cosine, mitre = self._corners
        if not len(corners):
            return np.zeros(len(arc)), np.zeros(len(arc)), np.zeros((len(arc), 2))
        length = self.contour.length
        distance = abs((arc[:, None] - corners + length / 2) % length - length / 2)
        nearest = distance.argmin(axis=1)
        nearness = np.maximum(extent[nearest] - distance.min(axis=1), 0) / np.maximum(extent[nearest], _TINY)
        return nearness, cosine[nearest], mitre[nearest]


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.hypot(*vectors.T), _TINY)[:, None]
