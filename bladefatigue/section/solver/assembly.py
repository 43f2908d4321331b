"""Integrals over the section, for all elements at once. The symbols are those of warping.py."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.section.solver.elasticity import COMPONENT
from bladefatigue.section.solver.elements import Samples
from bladefatigue.section.solver.incompressible import VolumeFit
from bladefatigue.section.solver.kinematics import MOTION_TERMS, linear_terms


@dataclass(frozen=True, eq=False)
class Integrals:
    samples: Samples
    area: Floats  # (e, p)
    material: Floats  # (e, 6, 6): Q, less what acts through `volume_fit`
    node_count: int
    volume_fit: VolumeFit | None

    def weighted_stress(self, strain: Floats) -> Floats:
        """Stress times the area of each integration point, (e, p, 6, cases): what the other methods take."""
        stress = self.material[:, None] @ strain
        stress *= self.area[..., None, None]
        if fit := self.volume_fit:
            stress[fit.elements] += fit.weighted_stress(strain)
        return stress

    def resultants(self, stress: Floats) -> Floats:
        """int (SZ)^t stress: the six section loads, (6, cases)."""
        moments = linear_terms(self.samples.xy).reshape(-1, 3).T @ stress.reshape(self.area.size, -1)
        return MOTION_TERMS.reshape(9, 6).T @ moments.reshape(3, 6, -1)[:, 3:].reshape(9, -1)

    def nodal_forces(self, stress: Floats) -> Floats:
        """int B^t stress, (nodes, 3, cases)."""
        elements, points, _, nodes = self.samples.slopes.shape
        on_planes = stress[:, :, COMPONENT[:2]].reshape(elements, 2 * points, -1)
        return self._gather(self.samples.slopes.reshape(elements, 2 * points, nodes).mT @ on_planes)

    def rigid_terms(self) -> tuple[Floats, Floats]:
        """R (nodes, 3, 6) and A (6, 6): the nodal forces and the loads per section strain, if nothing warps.

        That strain is linear in x and y, so the elements' moments give both, with no stress at any point.
        """
        elements, points, _, nodes = self.samples.slopes.shape
        linear = linear_terms(self.samples.xy)
        weighted = (linear * self.area[..., None]).mT
        # Stress that goes with 1, x and y in each element: (e, 3, 6, section strains).
        stress = self.material[:, None, :, 3:] @ MOTION_TERMS
        if fit := self.volume_fit:  # a linear strain is its own fit, but where the fit is the mean
            change = np.einsum("ki,aic->kac", fit.mode[:, 3:], MOTION_TERMS)
            fitted = fit.in_linear_terms(fit.weights @ linear[fit.elements] @ change)
            stress[fit.elements] += fit.mode[:, None, :, None] * fitted[:, :, None]
        moments = (weighted @ self.samples.slopes.reshape(elements, points, -1)).reshape(elements, 6, nodes)
        forces = self._gather(moments.mT @ stress[:, :, COMPONENT[:2]].reshape(elements, 6, -1))
        loads = (weighted @ linear @ stress[:, :, 3:].reshape(elements, 3, -1)).sum(axis=0)
        return forces, MOTION_TERMS.reshape(9, 6).T @ loads.reshape(9, 6)

    def nodal_tractions(self, stress: Floats) -> Floats:
        """int (SN)^t stress, (nodes, 3, cases)."""
        return self._gather(self.samples.values.mT @ stress[:, :, 3:].reshape(*self.area.shape, -1))

    def _gather(self, by_element: Floats) -> Floats:
        nodes = self.samples.nodes.ravel()
        columns = [np.bincount(nodes, column, self.node_count) for column in by_element.reshape(len(nodes), -1).T]
        return np.stack(columns, -1, dtype=float).reshape(self.node_count, 3, -1)

    @cached_property
    def _moduli(self) -> Floats:
        """(e, 2, 2, 3, 3): the stress on planes x and y per slope along x and y, by the directions of both."""
        return self.material[:, COMPONENT[:2, None, :, None], COMPONENT[None, :2, None, :]]

    def coupled_directions(self) -> list[slice]:
        """The groups of directions x, y and z whose warping acts on one another."""
        return [slice(0, 3)] if self._moduli[..., :2, 2].any() else [slice(0, 2), slice(2, 3)]

    def stiffness_blocks(self, groups: Sequence[slice]) -> Iterator[Floats]:
        """Each element's part of E, (e, nodes, nodes, d, d), for each group of d directions."""
        elements, points, _, nodes = self.samples.slopes.shape
        slopes = self.samples.slopes.reshape(elements, points, 2 * nodes)
        products = (slopes * self.area[..., None]).mT @ slopes
        products = products.reshape(elements, 2, nodes, 2, nodes).swapaxes(2, 3).reshape(elements, 4, -1).mT
        for directions in groups:
            moduli = self._moduli[..., directions, directions]
            blocks = (products @ moduli.reshape(elements, 4, -1)).reshape(elements, nodes, nodes, *moduli.shape[-2:])
            if fit := self.volume_fit:
                mean_slopes = (fit.weights @ slopes[fit.elements]).reshape(-1, 3, 2, nodes)
                fitted = np.einsum("kfan,kad->kfnd", mean_slopes, fit.mode[:, COMPONENT[:2, directions]])
                blocks[fit.elements] += np.einsum("kfnd,kfmc->knmdc", fitted, fitted)
            yield blocks
