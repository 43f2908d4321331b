"""Mass integrals, modes and the estimate without a mesh, against closed forms and published blades."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.analysis.solve import solve_stiffness
from bladefatigue.beam.estimate import estimate_section
from bladefatigue.beam.mass import MassDistribution, spans_along
from bladefatigue.beam.modes import bending_frequencies, mode_shapes, torsion_frequency
from bladefatigue.beam.stations import TOLERANCE, needed_stations
from bladefatigue.job.inputs.blade import windio_blade
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.loads.models.blade_model import Properties
from bladefatigue.loads.models.elastodyn import blade_table
from bladefatigue.loads.models.fast_input import FastInput
from bladefatigue.section.geometry import Geometry, Layer
from bladefatigue.section.material import elastic_material
from bladefatigue.section.outline import circle

ROOTS = np.array([1.8751040687, 4.6940911330])  # of cos(x) cosh(x) = -1
X = np.linspace(0, 1, 101)
POWERS = X ** np.arange(2, 7)[:, None]
sizes = st.floats(0.1, 1000)


@given(sizes, sizes, sizes)
def test_a_uniform_beam_has_the_closed_form_frequencies(length, mass, stiffness):
    spans, ones = np.array([0, 0.3, 1]) * length, np.ones(3)
    bending = ROOTS**2 / (2 * np.pi * length**2) * np.sqrt(stiffness / mass)
    assert bending_frequencies(spans, mass * ones, stiffness * ones) == pytest.approx(bending, rel=1e-8)
    torsion = np.sqrt(stiffness / mass) / (4 * length)
    assert torsion_frequency(spans, mass * ones, stiffness * ones) == pytest.approx(torsion, rel=1e-8)


def test_a_uniform_beam_has_the_closed_form_shapes():
    shapes = mode_shapes(np.array([0, 50.0]), np.full(2, 300.0), np.full(2, 1e9))
    for coefficients, root, tolerance in zip(shapes, ROOTS, (1e-5, 2e-3), strict=True):
        ratio = (np.cosh(root) + np.cos(root)) / (np.sinh(root) + np.sin(root))
        exact = np.cosh(root * X) - np.cos(root * X) - ratio * (np.sinh(root * X) - np.sin(root * X))
        assert coefficients @ POWERS == pytest.approx(exact / exact[-1], abs=tolerance)


def test_jonkmans_properties_give_his_shapes(shared):
    file = FastInput(shared / "public/blades/nrel5mw/NRELOffshrBsline5MW_Blade.dat")
    table = blade_table(file)
    flap, edge = (mode_shapes(61.5 * table["blfract"], table["bmassden"], table[k]) for k in ("flpstff", "edgstff"))
    for name, ours in zip(("BldFl1Sh", "BldFl2Sh", "BldEdgSh"), (*flap, edge[0]), strict=True):
        his = [file.number(f"{name}({power})") for power in range(2, 7)]
        assert ours @ POWERS == pytest.approx(his @ POWERS, abs=0.012)


@given(st.lists(st.floats(0.01, 0.99), max_size=5), st.floats(0, 1))
def test_the_moments_of_a_wedge_are_exact_wherever_its_stations_lie(stations, cut):
    spans = np.unique([0, 1, *stations])
    wedge, rest = MassDistribution(spans, 1 - spans), 1 - cut
    assert [wedge.moment(order, cut) for order in range(3)] == pytest.approx([rest**2 / 2, rest**3 / 6, rest**4 / 12])


@given(st.lists(st.floats(1, 39), min_size=1, max_size=3, unique_by=round))
def test_the_chosen_stations_follow_steps_and_curves(steps):
    spans = spans_along(0, 40, 200, steps)
    values = np.exp(-spans / 10) * 0.8 ** np.searchsorted(np.sort(steps), spans)
    chosen = needed_stations(Properties(spans, values, values, values))
    assert len(chosen) < 35
    assert np.interp(spans, spans[chosen], values[chosen]) == pytest.approx(values, rel=TOLERANCE)


def test_the_estimate_of_a_tube():
    steel = elastic_material("steel", 7800, None, E=2e11, nu=0.3)[0]
    inertia = np.pi / 64 * (2**4 - 1.8**4)
    expected = (7800 * np.pi / 4 * (2**2 - 1.8**2), 2e11 * inertia, 2e11 * inertia)
    assert estimate_section(Geometry(circle(2), (Layer("wall", steel, 0.1),))) == pytest.approx(expected, rel=3e-3)


def test_the_estimate_of_angled_plies_follows_the_solver():
    glass = elastic_material("glass", 1900, None, E1=4e10, E2=1e10, G12=4e9, nu12=0.3)[0]
    tube = Geometry(circle(2), tuple(Layer(f"ply {angle}", glass, 0.005, angle) for angle in (30, -30)))
    solution, _ = solve_stiffness(SectionDefinition("tube", 0, 0, tube, element_size=0.2))
    assert estimate_section(tube).flap_stiffness == pytest.approx(solution.principal_stiffness[1], rel=0.01)


@pytest.mark.parametrize("span", [20, 80])
def test_the_estimate_of_a_bonded_blade_follows_the_solver(span, shared):
    section = windio_blade(shared / "public/blades/windio_v2/IEA-22-280-RWT.yaml")[0].cut(span)
    solution, _ = solve_stiffness(replace(section, element_size=0.3))
    mass, flap, edge = estimate_section(section.shape)
    assert (mass, flap) == pytest.approx((solution.mass_per_length, solution.principal_stiffness[1]), rel=0.01)
    assert edge == pytest.approx(solution.principal_stiffness[0], rel=0.04)
