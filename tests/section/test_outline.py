import numpy as np
import pytest
import shapely

from bladefatigue.common.errors import InputError
from bladefatigue.job.reading import read_sections
from bladefatigue.section.formats.airfoil import read_airfoil
from bladefatigue.section.outline import airfoil_outline, circle, cst_coordinates
from validation.cst import cst_error, fit_cst

DU40 = ["airfoils_aerodyn/DU40_A17_coords.txt", "airfoils_numad/DU99-W-405.txt"]


def test_equal_cst_coefficients_give_the_class_function():
    x, y = cst_coordinates([0.3] * 5, [-0.2] * 3, 0.01).T
    upper = np.arange(len(x)) <= x.argmin()
    assert y == pytest.approx(np.where(upper, 0.3, -0.2) * np.sqrt(x) * (1 - x) + np.where(upper, 0.005, -0.005) * x)


@pytest.mark.parametrize(
    ("pressure", "words"), [([0.2, 0.2], "check the signs"), ([], "from 1 to"), ([np.nan], "finite")]
)
def test_bad_cst_coefficients_are_refused(pressure, words):
    with pytest.raises(InputError, match=words):
        cst_coordinates([0.2, 0.2], pressure)


def test_outlines_start_at_the_tail_and_pass_the_suction_side_first():
    shape = cst_coordinates([0.3], [-0.1], 0.01)
    for listed in (shape, shape[::-1], np.vstack([(1, 0), shape, (1, 0)])):
        outline = airfoil_outline(listed, 2.0, 0.25)
        assert outline.points[[0, -1]] == pytest.approx(np.array([(0.01, 1.5), (-0.01, 1.5)]))
        assert outline.points[:, 0].max() > -2 * outline.points[:, 0].min()
        assert outline.points[:, 1].min() == outline.leading_edge == -0.5
    assert circle(2).points[[0, 180, 360]] == pytest.approx(np.array([(0, 1), (1, 0), (0, -1)]))


def test_a_fit_recovers_the_coefficients():
    given = [0.2, 0.3, 0.1], [-0.2, -0.1, 0.05], 0.004
    assert fit_cst(cst_coordinates(*given), 3) == given
    assert cst_error(cst_coordinates(*given) + np.array([0, 0.001]), *given) == pytest.approx(0.001, rel=0.01)


@pytest.mark.parametrize("name", DU40)
def test_the_example_is_within_a_thousandth_of_the_chord_of_the_published_du40(name, shared, repository):
    published = airfoil_outline(read_airfoil(shared / "public/blades/nrel5mw" / name), 4.557, 0.4)
    example = read_sections(repository / "configs/nrel5mw.yaml")[1].shape.outline
    assert shapely.distance(shapely.LineString(example.points), shapely.points(published.points)).max() < 0.001 * 4.557
