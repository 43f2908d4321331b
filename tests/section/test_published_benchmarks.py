"""The ten published benchmarks. Each case, with its source and tolerance, is in validation/section_benchmarks.py."""

import pytest

from bladefatigue.section.formats.foreign import read_mesh
from bladefatigue.section.solver import solve
from validation import section_meshes as meshes
from validation.section_benchmarks import BENCHMARKS, mh104


@pytest.mark.parametrize("benchmark", BENCHMARKS, ids=lambda case: f"{case.number}: {case.case} [{case.source}]")
def test_benchmark_holds(benchmark, request):
    folder = request.getfixturevalue("shared") if benchmark.needs_files else None
    assert benchmark.error(folder) <= benchmark.tolerance


def test_half_tube_centres_of_blasques_2012():
    solution = solve(meshes.tube(0.1, 0.01, meshes.isotropic(100, 0.2), (48, 3), turn=0.5))
    assert solution.tension_centre == pytest.approx([-0.06051, 0], rel=3e-3, abs=1e-9)
    assert solution.shear_centre == pytest.approx([-0.1206, 0], rel=3e-3, abs=1e-9)


def test_thick_tube_mass_of_chen_2010_and_closed_form_torsion():
    solution = solve(meshes.tube(0.3, 0.2, meshes.isotropic(73e9, 0.33, 2800), (64, 8)))
    assert solution.mass_per_length == pytest.approx(703.7, rel=1e-3)
    assert solution.torsional_stiffness == pytest.approx(3.449e8, rel=1e-3)


@pytest.mark.parametrize(("name", "mass"), [("cas1.sg", 0.08538), ("cs_box_t_vabs41.sg", 0.00486666)])
def test_mass_of_the_vabs_outputs(shared, name, mass):
    assert solve(read_mesh(shared / "public/blades/vabs" / name)).mass_per_length == pytest.approx(mass, rel=1e-6)


def test_mh104_mass_and_centres_of_chen_2010(shared):
    """The two published results differ by 0.01 m in the shear centre, on a chord of 1.9 m."""
    solution = solve(mh104(shared))
    assert solution.mass_per_length == pytest.approx(258.053, rel=0.02)
    assert solution.mass_centre == pytest.approx([0.2778, 0.02743], abs=0.01)
    assert solution.tension_centre == pytest.approx([0.233, 0.029], abs=0.01)
    assert solution.shear_centre == pytest.approx([0.031, 0.04], abs=0.02)
