"""The five published windIO files, read unedited."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bladefatigue.section.formats.windio import read_windio
from bladefatigue.section.formats.windio.parts import END, START
from bladefatigue.section.perimeter import Perimeter
from validation.windio import BLADES, FILES, IEA_15, IEA_22, TARGETS, sweep

pytestmark = pytest.mark.usefixtures("shared")


@cache
def opened(file):
    return read_windio(BLADES / file)


def station(file, fraction):
    return opened(file).station(fraction, opened(file).elastic_materials()[0])


@pytest.mark.parametrize("name", ["nrel5mw.yaml", "IEA-15-240-RWT.yaml"])
@pytest.mark.parametrize("fraction", [0.25, 0.7])
def test_version_1_rules_land_on_the_values_in_the_version_2_copy(name, fraction):
    """WISDEM computed the values, on a mirrored outline (see the next test), which moves them by up to 1.2 % of arc."""
    first, second = (station(f"windio_v{version}/{name}", fraction) for version in (1, 2))
    assert first.twist == pytest.approx(second.twist)
    assert first.geometry.outline.points == pytest.approx(second.geometry.outline.points, abs=0.02)
    ours, theirs = (
        {part.name: part.arc or (0, 1) for part in (*s.geometry.layers, *s.geometry.webs)} for s in (first, second)
    )
    assert len(ours.keys() & theirs.keys()) >= 12
    for part in ours.keys() & theirs.keys():
        assert ours[part] == pytest.approx(theirs[part], abs=0.012), part


@pytest.mark.parametrize(
    ("file", "fraction", "offset"), [("windio_v2/nrel5mw.yaml", 21 / 29, -0.3), (IEA_15, 15 / 49, -0.35)]
)
def test_wisdems_web_positions_are_ours_on_the_mirrored_outline(file, fraction, offset):
    section = station(file, fraction)
    outline = section.geometry.outline
    mirrored = Perimeter(replace(outline, points=outline.points[::-1] * (-1, 1)))
    assert mirrored.cut(offset, -np.radians(section.twist)) == pytest.approx(section.geometry.webs[0].arc, abs=5e-4)


@pytest.mark.parametrize("fraction", [0.06, 0.1, 0.2, 0.4])
def test_flatback_outlines_put_the_webs_on_the_planes_that_made_them(fraction):
    """DTU's arc values come from planes that cut DTU's own surface, so they check ours."""
    section, anchors = station(IEA_22, fraction), opened(IEA_22).structure.entry.named("anchors")
    for name in ("web0", "web1", "web2"):
        offset = anchors[name]["plane_intersection"]["offset"].curve().at(fraction)
        stored = [anchors[name][key].curve().at(fraction) for key in (START, END)]
        cut = Perimeter(section.geometry.outline).cut(offset, -np.radians(section.twist))
        assert cut == pytest.approx(stored, abs=0.003)


def test_published_stiffness_equals_the_beamdyn_file():
    numbers = (BLADES / "windio_v1/IEA-15-240-RWT_BeamDyn_blade.dat").read_text().split("\n", 10)[10].split()
    row = np.array(numbers[: 73 * 26], dtype=float).reshape(26, 73)[9]
    for file in ("windio_v1/IEA-15-240-RWT.yaml", IEA_15):
        section = station(file, row[0])
        assert section.published_stiffness == pytest.approx(row[1:37].reshape(6, 6), rel=1e-6, abs=10)
        assert section.published_mass == pytest.approx(row[37])


def test_the_known_faults_of_the_files_are_named():
    assert "no laminate covers the arc from 0.000 to 0.010" in station(IEA_15, 0.9).notes[0].text
    nrel = opened("windio_v1/nrel5mw.yaml")
    assert any("E3 of 'glassTri' equals G12" in note.text for note in nrel.material_notes(nrel.elastic_materials()[0]))
    assert not opened(IEA_15).materials["CarbonUD"].keys() & {"Yt", "Yc", "S"}


@pytest.mark.parametrize(
    ("file", "fractions"),
    list(zip(FILES, [(0.04, 0.98), (0.0, 0.2), (0.1, 0.98), (0.06, 0.5), (0.06, 0.98)], strict=True)),
)
def test_each_file_meshes_and_solves(file, fractions):
    """`python -m validation windio` does 50 stations of each."""
    assert tuple(sweep(file, fractions)) == fractions


def test_iea_22_mw_agrees_with_becas():
    stations = sweep(IEA_22, [0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9])
    assert len(stations) == 7
    assert np.all(np.median([np.abs(one.difference) for one in stations.values()], axis=0) < TARGETS)
