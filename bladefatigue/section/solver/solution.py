"""A solved section: its beam properties, and the stress and strain anywhere in it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.solver.elasticity import ply_compliance
from bladefatigue.section.solver.elements import Samples, gauss_samples, samples_at
from bladefatigue.section.solver.incompressible import VolumeFit
from bladefatigue.section.solver.kinematics import strain

SectionModel = Literal["warping", "plane_sections"]


@dataclass(frozen=True, eq=False)
class Solution:
    """Matrices are about the mesh's origin, in the order Fx, Fy, Fz, Mx, My, Mz. Units are the mesh's."""

    mesh: Mesh
    stiffness: Floats  # (6, 6)
    compliance: Floats  # (6, 6)
    mass_matrix: Floats  # (6, 6) per length: momentum per velocity along and about x, y and z
    section_strain: Floats  # (6, 6) per unit load
    warping: Floats  # (nodes, 3, 6) per unit load
    warping_rate: Floats  # (nodes, 3, 6) per unit load: along z
    material: Floats  # (elements, 6, 6): stress per strain in the section's axes, less what `volume_fit` gives
    to_ply_axes: Floats  # (elements, 6, 6): ply stress per stress in the section's axes
    volume_fit: tuple[VolumeFit, Floats] | None  # of nearly incompressible elements, and its coefficients per unit load

    @property
    def mass_per_length(self) -> float:
        return float(self.mass_matrix[0, 0])

    @property
    def mass_centre(self) -> Floats:
        """x and y; NaN if there is no mass."""
        moments = np.array([self.mass_matrix[1, 5], self.mass_matrix[2, 3]])
        return moments / self.mass_per_length if self.mass_per_length else np.full(2, np.nan)

    @property
    def tension_centre(self) -> Floats:
        """Where an axial force causes no curvature."""
        moment_x, moment_y = np.linalg.solve(self.compliance[3:5, 3:5], -self.compliance[3:5, 2])
        return np.array([-moment_y, moment_x])

    @property
    def shear_centre(self) -> Floats:
        """Where a shear force causes no twist."""
        return np.array([-self.compliance[5, 1], self.compliance[5, 0]]) / self.compliance[5, 5]

    @property
    def axial_stiffness(self) -> float:
        """EA: force at the tension centre per strain there, with the other deformations free."""
        x, y = self.tension_centre
        load = np.array([0, 0, 1, y, -x, 0])
        return float(1 / (load @ self.compliance @ load))

    @property
    def torsional_stiffness(self) -> float:
        """GJ: torque per twist rate, with the other deformations free."""
        return float(1 / self.compliance[5, 5])

    @property
    def principal_angle(self) -> float:
        """Degrees from x towards y to the nearest principal axis of bending; 0 if all axes are principal."""
        (about_x, coupled), (_, about_y) = self.compliance[3:5, 3:5]
        if math.hypot(2 * coupled, about_x - about_y) < 1e-6 * (about_x + about_y):
            return 0.0
        return (math.degrees(math.atan2(2 * coupled, about_x - about_y)) / 2 + 45) % 90 - 45

    @property
    def principal_stiffness(self) -> Floats:
        """EI about the principal axes nearest x and y, through the tension centre, with the other deformations free."""
        angle = math.radians(self.principal_angle)
        axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        return 1 / np.diag(axes @ self.compliance[3:5, 3:5] @ axes.T)

    def recover(self, element: Ints, local: Floats) -> tuple[Floats, Floats, Floats]:
        """Position (n, 2), stress and strain (n, 6, 6) at the local coordinates (n, 2) of the elements (n,).

        Stress and strain are indexed [point, ply component 11 22 33 12 13 23, unit load Fx to Mz].
        """
        samples = samples_at(self.mesh, element, np.asarray(local, dtype=float))
        stress = self._ply_stress(element, samples)[:, 0]
        return samples.xy[:, 0], stress, ply_compliance(self.mesh)[self.mesh.layer[element]] @ stress

    def _ply_stress(self, element: Ints, samples: Samples) -> Floats:
        """The stress (n, p, 6, 6) at p samples in each of the elements (n,), indexed as by `recover`."""
        section_axes = strain(samples, self.section_strain, self.warping, self.warping_rate)
        to_ply_axes = self.to_ply_axes[element, None]
        stress = (to_ply_axes @ self.material[element, None]) @ section_axes
        if self.volume_fit:
            fit, coefficients = self.volume_fit
            fitted = fit.stress(coefficients, np.repeat(element, stress.shape[1]), samples.xy.reshape(-1, 2))
            stress += to_ply_axes @ fitted.reshape(stress.shape)
        return stress

    def gauss_stress(self, element: Ints, order: int) -> tuple[Ints, Floats, Floats, Floats]:
        """At `order` squared Gauss points in each element: the element, position, area and ply stress (6, 6)."""
        samples, area = gauss_samples(self.mesh, element, order)
        stress = self._ply_stress(element, samples).reshape(-1, 6, 6)
        return np.repeat(element, order**2), samples.xy.reshape(-1, 2), area.ravel(), stress
