"""Nearly incompressible materials, whose elements would lock if their volume were held at every integration point.

The part of the stiffness that resists a change of volume acts on that change's best linear fit over the element, or on
its mean in a triangle or a linear element. This is the B-bar method of Hughes (1980), carried over to any anisotropy:
the "change of volume" is the material's stiffest mode of strain. The change that uniaxial stress along the beam brings
is left out of the fit, so that stretching and bending stay exact.
"""

from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.solver.elasticity import ply_compliance, strain_rotation
from bladefatigue.section.solver.elements import Samples
from bladefatigue.section.solver.kinematics import linear_terms

# Of a material's largest modulus: the stiffness of a mode beyond this is fitted. If isotropic, that is for nu > 0.4.
_STIFFEST = 5.0


@dataclass(frozen=True, eq=False)
class VolumeFit:
    """For the k elements concerned. `mode` @ strain is the change of volume times the root of its stiffness."""

    elements: Ints  # (k,), rising
    mode: Floats  # (k, 6), in the section's axes
    centre: Floats  # (k, 2)
    basis: Floats  # (k, 3, 3): from 1, x, y about the centre to functions that are orthonormal over the element
    weights: Floats  # (k, 3, p): those functions at the integration points, times their areas

    def coefficients(self, strain: Floats) -> Floats:
        """(k, 3, cases): the fit of the change of volume, from the strain (e, p, 6, cases) of all elements."""
        return self.weights @ np.einsum("ki,kpic->kpc", self.mode, strain[self.elements])

    def weighted_stress(self, strain: Floats) -> Floats:
        """(k, p, 6, cases): the fitted part of the stress at the integration points, times their areas."""
        return self.mode[:, None, :, None] * (self.weights.mT @ self.coefficients(strain))[:, :, None]

    def in_linear_terms(self, coefficients: Floats) -> Floats:
        """(k, 3, cases): the same fit as the factors on 1, x and y."""
        terms = self.basis @ coefficients
        terms[:, :1] -= self.centre[:, None] @ terms[:, 1:]
        return terms

    def stress(self, coefficients: Floats, element: Ints, xy: Floats) -> Floats:
        """(n, 6, cases): the fitted part of the stress at points of any elements; 0 in those not concerned."""
        stress = np.zeros((len(element), 6, coefficients.shape[-1]))
        concerned = np.isin(element, self.elements)
        row = np.searchsorted(self.elements, element[concerned])
        functions = linear_terms(xy[concerned] - self.centre[row])[:, None] @ self.basis[row]
        stress[concerned] = self.mode[row, :, None] * (functions @ coefficients[row])
        return stress


def split_stiffness(mesh: Mesh, material: Floats, samples: Samples, area: Floats) -> tuple[Floats, VolumeFit | None]:
    """The elements' stiffness (e, 6, 6) less the part that is fitted, and that part. None if no material needs it."""
    compliance = ply_compliance(mesh)
    softness, modes = np.linalg.eigh(compliance[:, :3, :3])
    unsymmetric = compliance[:, :3, 3:].any(axis=(1, 2))
    largest_modulus = 1 / compliance[:, range(3), range(3)].min(axis=1)
    excess = np.where(unsymmetric, 0, 1 / softness[:, 0] - _STIFFEST * largest_modulus * (1 + 1e-9))
    # The strain of a three-node triangle is its own mean already.
    elements = np.flatnonzero((excess[mesh.layer] > 0) & (mesh.elements[:, 3:] >= 0).any(axis=1))
    if not len(elements):
        return material, None
    in_ply = modes[:, :, 0] * np.sqrt(np.maximum(excess, 0))[:, None]
    mode = np.einsum("ki,kij->kj", in_ply[mesh.layer[elements]], strain_rotation(mesh)[elements, :3])
    uniaxial = np.linalg.inv(material[elements])[:, 5]
    mode[:, 5] -= np.vecdot(mode, uniaxial) / uniaxial[:, 5]
    rest = material.copy()
    rest[elements] -= mode[:, :, None] * mode[:, None]

    area, xy = area[elements], samples.xy[elements]
    centre = (area[:, None] @ xy)[:, 0] / area.sum(axis=1)[:, None]
    linear = linear_terms(xy - centre[:, None])
    basis = np.linalg.inv(np.linalg.qr(np.sqrt(area)[..., None] * linear, mode="r"))
    basis[(mesh.elements[elements, :8] < 0).any(axis=1), :, 1:] = 0
    return rest, VolumeFit(elements, mode, centre, basis, (area[..., None] * (linear @ basis)).mT)
