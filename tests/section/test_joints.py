"""Meshes in which a web shares a through-thickness edge of the shell, as DTU's preprocessor for BECAS writes them."""

from dataclasses import replace

import numpy as np
import pytest

from bladefatigue.section.mesh import Mesh, MeshLayer
from bladefatigue.section.mesher import MeshError, check_mesh
from bladefatigue.section.points import assessment_points, unroll
from bladefatigue.section.solver import solve
from tests.section.layups import GELCOAT

COUNT = 40  # elements along the flange, and along the web


def tee(thickness=0.02):
    """A flange from x = -1 to 1 and a web from y = 0 to 1, with the edge between nodes 0 and 1 in three elements."""
    half, along = thickness / 2, np.linspace(0, 1, COUNT + 1)[1:]
    nodes, elements = [(0, -half), (0, half)], []
    for direction in (1, -1, 1j):
        before = [0, 1] if direction != -1 else [1, 0]
        for distance in along:
            nodes += [(point.real, point.imag) for point in direction * (distance + np.array([-1j, 1j]) * half)]
            elements.append([before[0], len(nodes) - 2, len(nodes) - 1, before[1], *[-1] * 5])
            before = [len(nodes) - 2, len(nodes) - 1]
    nodes[:2] = (half, -half), (-half, half)
    zeros = np.zeros(len(elements))
    layers = (MeshLayer("all", GELCOAT),)
    return Mesh(np.array(nodes), np.array(elements), zeros.astype(int), layers, zeros, np.repeat([0.0, 0, 90], COUNT))


def test_a_joint_is_accepted_from_other_tools_alone_and_its_overlap_is_told():
    (note,) = check_mesh(tee(), allow_joints=True)
    assert "in 1 place(s)" in note.text
    assert "overlap by 0.33 %" in note.text  # half a square of the thickness
    with pytest.raises(MeshError, match="overlaps"):
        check_mesh(tee())


def test_stress_is_that_of_a_tee_and_the_joint_is_a_detail():
    mesh = tee()
    points = assessment_points(mesh, solve(mesh))
    at_joint = points.element % COUNT == 0
    assert points.detail[at_joint].all()
    assert not points.detail[points.element % COUNT > 2].any()
    inertia = 0.02 / 3 - 0.06 * (1 / 6) ** 2
    assert points.stress[:, 0, 3] * inertia == pytest.approx(points.xy[:, 1] - 1 / 6, abs=0.01)
    assert np.isfinite(unroll(mesh)).all()


def test_an_element_that_is_listed_twice_is_no_joint():
    mesh = tee()
    twice = np.append(np.arange(3 * COUNT), 5)
    by_element = {name: getattr(mesh, name)[twice] for name in ("elements", "layer", "fibre_angle", "plane_angle")}
    with pytest.raises(MeshError, match="overlaps another element"):
        check_mesh(replace(mesh, **by_element), allow_joints=True)


def test_an_overlap_away_from_the_joints_is_still_refused():
    mesh = tee()
    nodes = mesh.nodes.copy()
    nodes[-2:] = (0.5, -0.02), (0.52, -0.01)  # the web's last element reaches back through the flange
    nodes[-4:-2] = (0.2, 0.9), (0.21, 0.92)
    nodes[-6:-4] = (0.02, 0.94), (0, 0.96)
    with pytest.raises(MeshError, match="overlaps other material"):
        check_mesh(replace(mesh, nodes=nodes), allow_joints=True)
