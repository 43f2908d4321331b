import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.section.material import anisotropic_material, elastic_material

GLASS = {"E1": 41.8e9, "E2": 14e9, "G12": 2.63e9, "nu12": 0.28}


@given(st.floats(-2, 2), st.floats(-0.999, 0.999), st.floats(-3, 1))
def test_assumed_constants_are_stable_whenever_the_given_ones_are(log_ratio, share_of_limit, log_shear):
    ratio = 10**log_ratio
    material, _ = elastic_material(
        "m", 1, E1=ratio * 1e10, E2=1e10, G12=1e10 * 10**log_shear, nu12=share_of_limit * ratio**0.5
    )
    assert np.linalg.eigvalsh(material.compliance)[0] > 0


def test_assumed_constants_make_an_isotropic_ply_isotropic():
    ply, _ = elastic_material("m", 1, E1=2.6e9, E2=2.6e9, G12=1e9, nu12=0.3)
    assert ply.compliance * 1e9 == pytest.approx(elastic_material("m", 1, E=2.6e9, nu=0.3)[0].compliance * 1e9)


@pytest.mark.parametrize("poisson", [0.49, 0.69])
def test_a_biaxial_fabric_is_far_from_incompressible(poisson):
    material, _ = elastic_material("db", 1780, E1=13.6e9, E2=13.3e9, G12=11.8e9, nu12=poisson)
    assert np.linalg.inv(material.compliance)[0, 0] < 2.5 * material.E1
    assert material.G13 < material.G12 / 2


def test_only_what_is_assumed_is_reported():
    material, (note,) = elastic_material("ud", 1920, **GLASS, E3=12e9, nu23=0.4, G13=None)
    assert (material.E3, material.nu23, material.G13) == (12e9, 0.4, 2.63e9)
    assert note.kind == "assumption"
    assert "G13 = 2.63 GPa" in note.text
    assert "E3" not in note.text
    assert elastic_material("steel", 7850, E=210e9, nu=0.3)[1] == []


@pytest.mark.parametrize(
    ("constants", "kinds"),
    [
        ({"E": 3.44e9, "G": 1.38e9}, []),
        ({"E": 3.44e9, "G": 1.1e9}, ["assumption"]),
        ({"E": 3.44e9, "G": 3.44e9}, ["warning"]),
        ({"E": 256e6, "G": 22e6, "core": True}, ["assumption"]),
        ({"E": 4.56e6, "G": 1.52e9, "core": True}, ["warning"]),
    ],
)
def test_a_shear_modulus_that_contradicts_e_and_nu_is_used_and_named(constants, kinds):
    material, notes = elastic_material("m", 1, nu=0.3, **constants)
    assert material.G12 == material.G23 == constants["G"]
    assert [note.kind for note in notes] == kinds


def test_a_core_is_what_says_so_or_else_what_is_soft():
    foam, (note,) = elastic_material("foam", 200, E=256e6, nu=0.3)
    assert foam.core
    assert "below 1 GPa" in note.text
    assert not elastic_material("rubber", 200, False, E=256e6, nu=0.3)[0].core
    assert elastic_material("balsa", 150, True, E=3e9, nu=0.3)[0].core
    assert not elastic_material("gelcoat", 1235, E=3.44e9, nu=0.3)[0].core


@pytest.mark.parametrize(
    ("constants", "words"),
    [
        ({"E": 1e9}, "has no nu"),
        ({"E": 1e9, "nu": 0.5}, "between -1 and 0.5"),
        ({"E": 0, "nu": 0.3}, "above 0"),
        ({"E": 1e9, "nu": float("nan")}, "Poisson"),
        (GLASS | {"E": 1e9}, "E cannot stand beside"),
        (GLASS | {"nu12": 1.8}, "sqrt"),
        (GLASS | {"nu23": 1.2}, "with the assumed E3"),
    ],
)
def test_impossible_constants_are_refused(constants, words):
    with pytest.raises(InputError, match=words):
        elastic_material("m", 1, **constants)


def test_an_anisotropic_material_keeps_every_term_through_a_change_of_units():
    factors = np.random.default_rng(1).normal(size=(6, 6))
    stiffness = factors @ factors.T + np.eye(6)
    material = anisotropic_material("m", 1, stiffness).scaled(1e6)
    assert np.linalg.inv(material.compliance) == pytest.approx(1e6 * stiffness)
    with pytest.raises(InputError, match="not positive definite"):
        anisotropic_material("m", 1, -stiffness)
