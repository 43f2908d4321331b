"""The map of the whole blade, on tubes whose stress is known in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path

import bladefatigue
from bladefatigue import InputError, report
from bladefatigue.report import page
from bladefatigue.report.blade import STRIPS, draw_blade
from bladefatigue.report.chart import Areas
from bladefatigue.report.shades import SHADES
from bladefatigue.report.views import section_views
from bladefatigue.results.records import Planform
from tests.jobs import AREA, DIAMETER, INERTIA, save, tube, tube_job, write_loads

SUCTION, PRESSURE = 0, 1
EXPONENT, ONE_CYCLE = 4, 100e6  # the S-N curve
CYCLES = 1e6  # in the design life
ALLOWED = ONE_CYCLE * CYCLES ** (-1 / EXPONENT)  # the amplitude at which damage is 1
RADIUS = DIAMETER / 2


def run_tubes(folder, walls, **amplitudes):
    """A tube at each span of `walls`, under 100 cycles of these loads."""
    wave = np.append(np.tile([1.0, -1.0], 100), 1.0)
    write_loads(folder / "loads.csv", np.arange(len(wave)), **{name: one * wave for name, one in amplitudes.items()})
    curve = {"diagram": "sn_curve", "amplitude": ONE_CYCLE, "cycles": 1, "m": EXPONENT}
    job = tube_job(
        materials={
            "glass": {
                "E": 30e9,
                "nu": 0.3,
                "density": 1900,
                "fatigue": curve | {"factors": {"mean": 1, "amplitude": 1}},
            }
        },
        sections={f"at {span}": tube(wall) | {"span": span, "element_size": 0.06} for span, wall in walls.items()},
        load_cases={"test": {"kind": "event", "files": "loads.csv", "count_per_year": CYCLES / 100 / 20}},
    )
    return bladefatigue.run(save(folder, job), workers=1)


def shades_at(results, side, points):
    """The uppermost shade at each (span, y), or None where the blade is blank."""
    found = [None] * len(points)
    by_colour = {shade.colour: shade for shade in SHADES}
    for mark in draw_blade(results, section_views(results)).chart.panels[side].marks:
        if isinstance(mark, Areas) and mark.tips is not None:
            for polygon in mark.polygons:
                for index in np.flatnonzero(Path(polygon).contains_points(points)):
                    found[index] = by_colour[mark.colour]
    return found


@pytest.fixture(scope="module")
def edgewise(tmp_path_factory):
    """Of the tubes at 0, 1, 2 and 30 m, that at 1 m has twice the allowed stress at its edges."""
    walls = {0: 0.1, 1: 0.02, 2: 0.1, 30: 0.1}
    return run_tubes(tmp_path_factory.mktemp("edgewise"), walls, Mx=2 * ALLOWED * INERTIA / RADIUS)


@pytest.mark.parametrize("side", [SUCTION, PRESSURE])
def test_the_map_fails_where_the_closed_form_does(edgewise, side):
    y = np.linspace(-0.99, 0.99, 100)
    fails = np.array([shade.fails for shade in shades_at(edgewise, side, np.column_stack([np.full(100, 1.01), y]))])
    assert fails[np.abs(y) > RADIUS / 2 + 0.03].all()
    assert not fails[np.abs(y) < RADIUS / 2 - 0.06 - DIAMETER / STRIPS].any()


def test_a_station_colours_its_surroundings_and_the_rest_stays_blank(edgewise):
    spans = [0.4, 0.6, 1.4, 1.6, 2.9, 3.1, 16, 28.9, 29.1]
    shades = shades_at(edgewise, SUCTION, [(span, 0.9) for span in spans])
    assert [shade and shade.fails for shade in shades] == [False, True, True, False, False, None, None, None, False]


@pytest.mark.parametrize(("step", "expected"), [(0.99, [None, True]), (1.01, [True, None]), (1.3, [True, True])])
def test_a_listed_station_beside_a_step_in_the_layup_colours_its_own_side(edgewise, step, expected):
    planform = Planform(False, np.array([0.0, 30.0]), np.array([[-RADIUS, RADIUS]] * 2), np.array([step]))
    results = replace(edgewise, run=replace(edgewise.run, planform=planform))
    assert [shade and shade.fails for shade in shades_at(results, SUCTION, [(0.7, 0.9), (1.4, 0.9)])] == expected


def test_the_sides_are_told_apart(tmp_path):
    """Positive My stretches the pressure side, where the axial force adds to it."""
    results = run_tubes(tmp_path, {0: 0.02, 1: 0.02}, My=0.7 * ALLOWED * INERTIA / RADIUS, Fz=0.7 * ALLOWED * AREA)
    middle = [(0.01, 0.01)]
    assert [shades_at(results, side, middle)[0].fails for side in (SUCTION, PRESSURE)] == [False, True]
    suction, pressure = ([text.get_text() for text in axes.texts] for axes in report.figure(results, "blade").axes)
    assert suction == ["Suction side"]
    assert (pressure[0], pressure[-1]) == ("Pressure side", f"glass: {20 / 1.4**EXPONENT:.2f} years")


def test_the_outline_is_the_blades_own_and_no_colour_lies_beyond_the_stations(blade_results):
    results = bladefatigue.open_results(blade_results)
    planform, last = results.run.planform, max(one.structure.span for one in results.sections.values())
    assert planform.searched and (planform.span[0], planform.span[-1]) == (0, 61.5)
    for section in results.sections.values():
        y, span = section.structure.mesh.nodes[:, 1], section.structure.span
        assert [np.interp(span, planform.span, edge) for edge in planform.edges.T] == pytest.approx(
            [y.min(), y.max()], abs=0.05
        )
    assert 9 in planform.steps
    inside = [(span, 0.01) for span in np.arange(0.1, last, 0.5)]
    assert None not in shades_at(results, SUCTION, inside)
    assert shades_at(results, SUCTION, [(last + 0.5, 0.01), (60, 0.01)]) == [None, None]


def test_of_many_sections_those_that_govern_or_are_asked_for_are_drawn(cli, edgewise, tmp_path, monkeypatch):
    def drawn(*flags):
        assert cli("report", edgewise.path, "-o", tmp_path / "page.html", *flags).status == 0
        text = (tmp_path / "page.html").read_text(encoding="utf-8")
        assert all(f"Section {name}<" in text for name in edgewise.sections)
        return [number for number in range(1, 5) if f'id="section-{number}-unrolled"' in text]

    assert drawn() == [1, 2, 3, 4]
    monkeypatch.setattr(page, "MOST_DRAWN", 3)
    assert drawn() == [2]
    assert drawn("--section", "at 30") == [2, 4]
    with pytest.raises(InputError, match="no section 'at 31'"):
        report.write_page(edgewise, tmp_path / "page.html", sections=["at 31"])
