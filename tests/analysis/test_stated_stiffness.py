"""A stated stiffness is compared about its own centres."""

import numpy as np
import pytest

from bladefatigue.analysis.stated_stiffness import own_stiffness, stiffness_mismatch

OWN = np.diag([3e8, 4e8, 5e9, 4e9, 1e9, 2e8])


def about_another_point(matrix, x, y, degrees):
    shift, angle = np.eye(6), np.radians(degrees)
    shift[3, 2], shift[4, 2], shift[5, 0], shift[5, 1] = y, -x, -y, x
    turn = np.kron(np.eye(2), [[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
    return turn @ shift @ matrix @ shift.T @ turn.T


def test_the_reference_point_and_axes_do_not_matter():
    moved = about_another_point(OWN, 0.1, 0.7, 12)
    assert moved[3, 3] > 1.5 * OWN[3, 3]
    assert own_stiffness(moved) == pytest.approx([5e9, 4e9, 1e9, 2e8])
    assert not stiffness_mismatch(moved, OWN)


def test_a_real_gap_is_named_and_a_missing_term_is_not():
    (note,) = stiffness_mismatch(OWN, np.diag([0, 0, 0, 4e9, 2e9, 0.0]))
    assert "(flapwise -50 %)" in note.text
