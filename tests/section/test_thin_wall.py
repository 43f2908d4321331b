"""The rough model that guides searches, against closed forms and the solver."""

from dataclasses import replace

import numpy as np
import pytest

from bladefatigue.analysis.solve import solve_section
from bladefatigue.job.reading import read_sections
from bladefatigue.section.geometry import Geometry, Layer, Web
from bladefatigue.section.material import elastic_material
from bladefatigue.section.outline import circle
from bladefatigue.section.thin_wall import rough_stress

STEEL = elastic_material("steel", 7800, E=2e11, nu=0.3)[0]
RADIUS, WALL = 1.0, 0.004
TUBE = Geometry(circle(2 * RADIUS + WALL), (Layer("wall", STEEL, WALL),))


def test_a_tube_meets_its_closed_forms():
    stress = np.abs(rough_stress(TUBE).stress[STEEL]).max(axis=0)
    area, section_modulus = 2 * np.pi * RADIUS * WALL, np.pi * RADIUS**2 * WALL
    assert stress[0, 2:5] == pytest.approx([1 / area, 1 / section_modulus, 1 / section_modulus], rel=0.005)
    assert stress[3, [0, 1, 5]] == pytest.approx([2 / area, 2 / area, 0.5 / section_modulus], rel=0.005)


def test_the_example_section_is_near_the_solvers(repository):
    section = next(one for one in read_sections(repository / "configs/nrel5mw.yaml") if one.name == "max_chord")
    solved, rough = solve_section(section), rough_stress(section.shape)
    names = np.array([layer.material.name for layer in solved.mesh.layers])[solved.points.layer]
    for material, stress in rough.stress.items():
        if material.E1 > 5e9:
            exact = np.abs(solved.points.stress[names == material.name, 0, 3:5]).max(axis=0)
            assert np.abs(stress[:, 0, 3:5]).max(axis=0) == pytest.approx(exact, rel=0.06), material.name
    assert not rough.is_crowded


@pytest.mark.parametrize(
    "change",
    [
        {"layers": (Layer("wall", STEEL, 0.9),)},
        {"layers": (Layer("wall", STEEL, WALL, side="suction"),)},
        {"webs": tuple(Web(str(at), (Layer("web", STEEL, 0.05),), (at, at)) for at in (0.5, 0.51))},
    ],
)
def test_a_layup_that_a_mesher_may_refuse_is_flagged(change):
    assert rough_stress(replace(TUBE, **change)).is_crowded
