import numpy as np
import pytest

from bladefatigue.section.mesher import check_mesh
from bladefatigue.section.refine import refined
from bladefatigue.section.solver import solve
from tests.section.test_joints import tee
from tests.section.test_solver import KINDS
from validation import section_meshes as meshes

SQUARE_TORSION = 0.140577  # J over the side to the fourth (Saint-Venant's series)


@pytest.mark.parametrize("kind", KINDS)
def test_a_refined_mesh_is_the_same_body_and_nearer_the_exact_stiffness(kind):
    coarse = meshes.rectangle(1, 1, meshes.isotropic(2.5, 0.25, 1), kind, 4)
    fine = refined(coarse)
    check_mesh(fine)
    assert len(np.unique(fine.nodes.round(9), axis=0)) == len(fine.nodes)
    before, after = solve(coarse), solve(fine)
    assert after.mass_matrix == pytest.approx(before.mass_matrix, abs=1e-12)
    assert 0 < after.torsional_stiffness - SQUARE_TORSION < 0.2 * (before.torsional_stiffness - SQUARE_TORSION)


def test_a_joint_of_three_elements_stays_one():
    (note,) = check_mesh(refined(refined(tee())), allow_joints=True)
    assert "overlap by 0.33 %" in note.text
