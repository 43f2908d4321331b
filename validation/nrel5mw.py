"""The lives of configs/nrel5mw.yaml beside an independent plane-sections calculation, and how the mesh moves them."""

from dataclasses import replace

import numpy as np

from benchmarks.common import REPOSITORY, print_table
from bladefatigue.analysis.solve import SolvedSection, solve_section
from bladefatigue.common.arrays import Floats
from bladefatigue.common.layout import figure
from bladefatigue.job.reading import read_job
from bladefatigue.section.geometry import Geometry
from bladefatigue.section.mesher import default_element_size
from bladefatigue.section.solver import SectionModel
from bladefatigue.section.solver.kinematics import rigid_motion
from validation.castro import COLUMNS, Case

JOB = REPOSITORY / "configs" / "nrel5mw.yaml"

# From a separate calculation on the same loads: thin strips along the outline, stress = E1 × the axial strain of
# plane sections, counted with the `rainflow` package. In the order of COLUMNS; hot spots are given to 10 mm.
REFERENCE_YEARS = np.array([1.314e8, 13.6, 780, 27.6, 1050])
REFERENCE_SPOTS = np.array([(1.40, -0.95), (0.05, 2.62), (0.00, 2.73), (-0.92, -0.33), (0.85, -0.30)])

Sections = dict[str, SolvedSection]


class Study:
    def __init__(self) -> None:
        self.plan, self.case = read_job(JOB), Case(JOB)

    def solved(self, size: float = 1.0, model: SectionModel = "warping", radius: float | None = None) -> Sections:
        """`size` multiplies the default element size."""
        sections = {}
        for name, definition in self.plan.sections.items():
            assert isinstance(definition.shape, Geometry)
            element_size = size * default_element_size(definition.shape.outline)
            sections[name] = solve_section(
                replace(definition, element_size=element_size, model=model, corner_radius=radius)
            )
        return sections

    def lives(self, sections: Sections) -> tuple[Floats, Floats]:
        """Each column's life in years, and its hot spot."""
        xy, stress = zip(*(_points(sections[name], material) for name, material in COLUMNS), strict=True)
        damage = self._damage([unit_stress[:, 0] for unit_stress in stress])
        return self.case.lives(damage), np.array([at[one.argmax()] for at, one in zip(xy, damage, strict=True)])

    def lives_at_reference_spots(self, sections: Sections) -> Floats:
        """With the reference's stress, E1 × axial strain, at the reference's hot spots, but our stiffness."""
        stress = [
            self.plan.materials[material].elastic.E1
            * rigid_motion(spot[None])[:, 2]
            @ sections[name].solution.compliance
            for (name, material), spot in zip(COLUMNS, REFERENCE_SPOTS, strict=True)
        ]
        return self.case.lives(self._damage(stress))

    def largest_variation(self, sections: Sections, component: int) -> Floats:
        """Each column's largest standard deviation of one ply stress, in MPa, in the production run at 13 m/s."""
        record = self.case.records[[source.wind for source in self.case.sources].index(13)]
        return np.array(
            [
                (_points(sections[name], material)[1][:, component] @ record.loads[name][0]).std(axis=1).max() / 1e6
                for name, material in COLUMNS
            ]
        )

    def _damage(self, unit_stress: list[Floats]) -> list[Floats]:
        return self.case.damage(
            [
                (name, np.ascontiguousarray(stress), self.plan.materials[material].checks[0].criterion)
                for (name, material), stress in zip(COLUMNS, unit_stress, strict=True)
            ]
        )


def _points(section: SolvedSection, material: str) -> tuple[Floats, Floats]:
    its = np.array([layer.material.name == material for layer in section.mesh.layers])[section.points.layer]
    return section.points.xy[its], section.points.stress[its]


def _row(label: str, values: Floats) -> list[str]:
    return [label, *(figure(value) for value in values)]


def _spots(label: str, spots: Floats, digits: int) -> list[str]:
    return [label, *(f"{x:.{digits}f}, {y:.{digits}f}" for x, y in spots)]


def main() -> None:
    study, header = Study(), ["", *COLUMNS.values()]
    sizes = {"default": 1.0, "halved": 0.5, "quartered": 0.25}
    meshes = {label: study.solved(size) for label, size in sizes.items()}
    plane = study.solved(model="plane_sections")
    years, spots = study.lives(meshes["default"])
    print_table(
        "NREL 5 MW: life in years against the independent calculation",
        header,
        [
            _row("Reference", REFERENCE_YEARS),
            _row("Plane sections, at the reference's hot spot", study.lives_at_reference_spots(plane)),
            _row("Plane sections, at our hot spot", study.lives(plane)[0]),
            _row("Warping (the default)", years),
            _row("Warping / reference", years / REFERENCE_YEARS),
            _spots("Reference's hot spot, x, y in m", REFERENCE_SPOTS, 2),
            _spots("Our hot spot", spots, 3),
        ],
    )
    radius = meshes["default"]["max_chord"].points.corner_radius
    rows = [
        _row(f"Size {label}, {len(one['max_chord'].mesh.elements)} elements", study.lives(one)[0])
        for label, one in meshes.items()
    ]
    rows += [
        _row(f"corner_radius {1e3 * r:.0f} mm", study.lives(study.solved(radius=r))[0])
        for r in (radius / 2, radius * 2)
    ]
    raw = {label: study.solved(size, radius=0) for label, size in sizes.items()}
    rows += [_row(f"corner_radius 0, size {label}", study.lives(one)[0]) for label, one in raw.items()]
    print_table("NREL 5 MW: life in years against element size and corner radius", header, rows)
    print_table(
        "NREL 5 MW: the other ply stresses against element size (largest standard deviation at 13 m/s, MPa)",
        header,
        [
            _row(f"{name}, size {label}", study.largest_variation(one, component))
            for name, component in (("Transverse", 1), ("Shear", 3))
            for label, one in meshes.items()
        ],
    )
