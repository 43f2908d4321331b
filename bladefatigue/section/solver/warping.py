"""The central solution of a prismatic anisotropic beam, by finite elements over its section.

Giavotto et al., "Anisotropic beam theory and applications", Computers & Structures 16 (1983), the theory of BECAS.
With the strain of kinematics.py and the material Q, the warping u and the section strains psi under the loads f obey

    E u' + R psi' = 0            E u + R psi = int (SN)^t stress' - int B^t Q S N u'
    R^t u' + A psi' = f'         R^t u + A psi = f - int (SZ)^t Q S N u'

where E = int B^t Q B, R = int B^t Q S Z, A = int (SZ)^t Q S Z and stress' = Q (S Z psi' + B u'). Only E is assembled.
Holding six warping values takes out the rigid motions and makes it positive definite; psi follows from the 6×6 Schur
complement. The compliance is twice the strain energy of the unit loads.
"""

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.common.errors import InputError
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.solver.assembly import Integrals
from bladefatigue.section.solver.elasticity import beam_stiffness, solid_stiffness, stress_rotation
from bladefatigue.section.solver.elements import quadrature
from bladefatigue.section.solver.equations import factorise
from bladefatigue.section.solver.incompressible import split_stiffness
from bladefatigue.section.solver.kinematics import MOTION_TERMS, linear_terms, strain
from bladefatigue.section.solver.solution import SectionModel, Solution

# f' under unit Fx and Fy, the only loads that change along the beam: My' = -Fx and Mx' = Fy.
_LOAD_RATE = np.array([[0, 0, 0, 0, -1.0, 0], [0, 0, 0, 1.0, 0, 0]]).T
_UNSOLVABLE = (
    "the section's equations cannot be solved accurately. Check that its parts are joined along edges, "
    "and that all moduli and lengths are in the same units."
)


def solve(mesh: Mesh, model: SectionModel = "warping") -> Solution:
    """The section's response to the six unit loads.

    With "plane_sections" the axial strain is linear over the section and each material is in uniaxial stress;
    only the shear stress, which equilibrium then fixes, needs a warping, and that along z alone.
    """
    samples, area = quadrature(mesh)
    if (folded := np.flatnonzero(~(samples.jacobian > 0).all(axis=1))).size:
        x, y = samples.xy[folded[0]].mean(axis=0)
        raise InputError(f"the element at x = {x:.6g}, y = {y:.6g} is inverted or has no area. Correct the mesh there.")
    material = solid_stiffness(mesh) if model == "warping" else beam_stiffness(mesh)
    material, fit = split_stiffness(mesh, material, samples, area) if model == "warping" else (material, None)
    integrals = Integrals(samples, area, material, len(mesh.nodes), fit)
    section_strain, warping, warping_rate = _unit_load_fields(integrals, _free_values(mesh, material, model))

    unit_strain = strain(samples, section_strain, warping, warping_rate)
    unit_stress = integrals.weighted_stress(unit_strain)
    compliance = unit_strain.reshape(-1, 6).T @ unit_stress.reshape(-1, 6)
    compliance = (compliance + compliance.T) / 2
    _check_equilibrium(integrals.resultants(unit_stress), compliance)
    stiffness = _inverse(compliance)

    mass = area * np.array([layer.material.density for layer in mesh.layers])[mesh.layer, None]
    return Solution(
        mesh=mesh,
        stiffness=(stiffness + stiffness.T) / 2,
        compliance=compliance,
        mass_matrix=_mass_matrix(mass.ravel(), samples.xy.reshape(-1, 2)),
        section_strain=section_strain,
        warping=warping,
        warping_rate=warping_rate,
        material=material,
        to_ply_axes=stress_rotation(mesh),
        volume_fit=(fit, fit.coefficients(unit_strain)) if fit else None,
    )


def _mass_matrix(mass: Floats, xy: Floats) -> Floats:
    """int rho Z^t Z dA about the origin, from the mass per length (n,) at the points (n, 2). Warping has no inertia."""
    terms = linear_terms(xy)
    matrix = np.einsum("ab,aki,bkj->ij", terms.T @ (mass[:, None] * terms), MOTION_TERMS, MOTION_TERMS)
    return np.asarray((matrix + matrix.T) / 2)


def _unit_load_fields(integrals: Integrals, free: Bools) -> tuple[Floats, Floats, Floats]:
    """psi, u and u' under each unit load."""
    samples = integrals.samples
    try:
        warping_under = factorise(integrals, free)
        coupling, rigid_stiffness = integrals.rigid_terms()  # R and A
        relief = warping_under(coupling)  # E^-1 R
        flexibility = _inverse(rigid_stiffness - np.tensordot(coupling, relief, ((0, 1), (0, 1))))
    except np.linalg.LinAlgError:
        raise InputError(_UNSOLVABLE) from None

    section_strain_rate = flexibility @ _LOAD_RATE
    warping_rate = -relief @ section_strain_rate
    stress_rate = integrals.weighted_stress(strain(samples, section_strain_rate, warping_rate))
    stress_of_rate = integrals.weighted_stress(strain(samples, np.zeros((6, 2)), None, warping_rate))
    forces = integrals.nodal_tractions(stress_rate) - integrals.nodal_forces(stress_of_rate)

    loads = np.eye(6)
    loads[:, :2] -= integrals.resultants(stress_of_rate) + np.tensordot(relief, forces, ((0, 1), (0, 1)))
    section_strain = flexibility @ loads
    warping = -relief @ section_strain
    warping[..., :2] += warping_under(forces)
    return section_strain, warping, np.pad(warping_rate, ((0, 0), (0, 0), (0, 4)))


def _free_values(mesh: Mesh, material: Floats, model: SectionModel) -> Bools:
    """The warping values to solve for, (nodes, 3).

    Those held are at three nodes far apart, in stiff material so that the section does not hang on a soft coat.
    """
    free = np.zeros((len(mesh.nodes), 3), dtype=bool)
    free[mesh.elements[mesh.elements >= 0], 0 if model == "warping" else 2 :] = True
    shear = material[:, 3, 3] + material[:, 4, 4]
    stiff = np.unique(mesh.elements[shear >= 0.01 * shear.max(), :3])
    xy = mesh.nodes[stiff]
    first = np.argmax(np.hypot(*(xy - xy.mean(axis=0)).T))
    x, y = (xy - xy[first]).T
    second = np.argmax(np.hypot(x, y))
    third = np.argmax(np.abs(x * y[second] - y * x[second]))
    free[stiff[first]] = False
    free[stiff[second], int(abs(x[second]) > abs(y[second]))] = False
    free[stiff[[second, third]], 2] = False
    return free


def _inverse(matrix: Floats) -> Floats:
    """Scaled first, because forces and moments differ by many orders."""
    if not (np.diag(matrix) > 0).all():
        raise InputError(_UNSOLVABLE)
    scale = np.sqrt(np.diag(matrix))
    return np.linalg.inv(matrix / np.outer(scale, scale)) / np.outer(scale, scale)


def _check_equilibrium(resultants: Floats, compliance: Floats) -> None:
    """The stresses of each unit load must add up to that load, or round-off has taken over."""
    scale = np.sqrt(np.abs(np.diag(compliance)))
    if not (np.abs(resultants - np.eye(6)) * scale[:, None] <= 1e-3 * scale).all():
        raise InputError(_UNSOLVABLE)
