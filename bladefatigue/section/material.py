"""The elastic constants of a material in its own axes: 1 along the fibres, 2 across them, 3 through the thickness."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption, warning

CORE_MODULUS = 1e9  # Pa: a material whose in-plane moduli are below this is a core, unless it says otherwise
RESIN_POISSON = 0.3  # of the resin, which governs a laminate's behaviour through the thickness
ORTHOTROPIC = ("E1", "E2", "E3", "G12", "G13", "G23", "nu12", "nu13", "nu23")

_IN_PLANE = ("E1", "E2", "G12", "nu12")
_THROUGH_THICKNESS = ("E3", "G13", "G23", "nu13", "nu23")
_FORMS = "Give E and nu (G is optional), or E1, E2, G12 and nu12 (E3, G13, G23, nu13 and nu23 are optional)."


@dataclass(frozen=True)
class Material:
    """Moduli in Pa, density in kg/m3. nu_ij is the contraction along j under stress along i."""

    name: str
    E1: float
    E2: float
    E3: float
    G12: float
    G13: float
    G23: float
    nu12: float
    nu13: float
    nu23: float
    density: float
    core: bool = False  # a sandwich core, which the mesher thins first where the laminates do not fit

    @property
    def compliance(self) -> Floats:
        """Strain per unit stress, (6, 6) in the order 11 22 33 12 13 23, with engineering shears."""
        matrix = np.diag(1 / np.array([self.E1, self.E2, self.E3, self.G12, self.G13, self.G23]))
        matrix[0, 1] = matrix[1, 0] = -self.nu12 / self.E1
        matrix[0, 2] = matrix[2, 0] = -self.nu13 / self.E1
        matrix[1, 2] = matrix[2, 1] = -self.nu23 / self.E2
        return matrix

    def scaled(self, factor: float) -> Self:
        """With every modulus multiplied by `factor`, for a change of units."""
        return replace(self, **{key: getattr(self, key) * factor for key in ORTHOTROPIC[:6]})


@dataclass(frozen=True)
class AnisotropicMaterial(Material):
    """A material with no planes of symmetry, as a VABS file may hold."""

    coupling: tuple[float, ...] = ()  # the compliance less that of the nine engineering constants, row by row

    @property
    def compliance(self) -> Floats:
        return super().compliance + np.reshape(self.coupling, (6, 6))

    def scaled(self, factor: float) -> Self:
        return replace(super().scaled(factor), coupling=tuple(term / factor for term in self.coupling))


def anisotropic_material(name: str, density: float, stiffness: Floats) -> AnisotropicMaterial:
    """From a symmetric stiffness (6, 6) in the order of `Material.compliance`."""
    eigenvalues = np.linalg.eigvalsh(stiffness)
    if not eigenvalues[0] > max(1e-14 * eigenvalues[-1], 1e-30):
        raise InputError(f"material '{name}': its stiffness matrix is not positive definite. Correct its terms.")
    compliance = np.linalg.inv(stiffness)
    moduli = 1 / np.diag(compliance)
    poisson = -compliance[[0, 0, 1], [1, 2, 2]] * moduli[[0, 0, 1]]
    nearest, _ = elastic_material(name, density, False, **dict(zip(ORTHOTROPIC, [*moduli, *poisson], strict=True)))
    return AnisotropicMaterial(**vars(nearest), coupling=tuple((compliance - nearest.compliance).ravel().tolist()))


def elastic_material(
    name: str, density: float, core: bool | None = None, **constants: float | None
) -> tuple[Material, list[Note]]:
    """A checked material, and what was assumed for it.

    The constants are E, nu and optionally G, or E1, E2, G12, nu12 and optionally E3, G13, G23, nu13 and nu23.
    One that is None counts as not given. Errors name the material but no file: the caller knows the place.
    """
    given = {key: float(value) for key, value in constants.items() if value is not None}
    isotropic = not given.keys() & {*_IN_PLANE, *_THROUGH_THICKNESS}
    _check_given(name, density, given, isotropic)
    assumed = {} if isotropic else _through_thickness(given)
    complete = _isotropic(given) if isotropic else given | assumed
    soft = max(complete["E1"], complete["E2"]) < CORE_MODULUS
    material = Material(name, density=float(density), core=soft if core is None else core, **complete)
    _check_stable(material, isotropic, assumed)

    notes = _shear_modulus_notes(material) if isotropic else []
    if assumed:
        notes.append(assumption(f"Material '{name}': through the thickness, took {_listed(assumed)}."))
    if soft and core is None:
        notes.append(
            assumption(f"Material '{name}': taken as a core, since its modulus is below {_modulus(CORE_MODULUS)}.")
        )
    return material, notes


def _isotropic(given: dict[str, float]) -> dict[str, float]:
    shear = given.get("G", _isotropic_shear(given["E"], given["nu"]))
    return (
        dict.fromkeys(("E1", "E2", "E3"), given["E"])
        | dict.fromkeys(("G12", "G13", "G23"), shear)
        | dict.fromkeys(("nu12", "nu13", "nu23"), given["nu"])
    )


def _isotropic_shear(modulus: float, poisson: float) -> float:
    return modulus / (2 * (1 + poisson))


def _through_thickness(given: dict[str, float]) -> dict[str, float]:
    """Values for the through-thickness constants that are not given.

    No fibres run through the thickness, so a ply thins as its resin would: strain 33 = -k (strain 11 + strain 22),
    with k = nu / (1 - nu) of the resin. With E3 the smaller in-plane modulus, this is positive definite whenever the
    in-plane constants are, because 4 k^2 < 1. The usual nu13 = nu23 = nu12 is singular for biaxial fabrics.
    The shear moduli are G12, capped at an isotropic solid's, since the G12 of a fabric comes from its fibres.
    """
    thinning = RESIN_POISSON / (1 - RESIN_POISSON)
    normal = given.get("E3", min(given["E1"], given["E2"]))
    defaults = {
        "E3": normal,
        "G13": min(given["G12"], _isotropic_shear(math.sqrt(given["E1"] * normal), RESIN_POISSON)),
        "G23": min(given["G12"], _isotropic_shear(math.sqrt(given["E2"] * normal), RESIN_POISSON)),
        "nu13": thinning * (1 - given["nu12"]),
        "nu23": thinning * (1 - given["nu12"] * given["E2"] / given["E1"]),
    }
    return {key: value for key, value in defaults.items() if key not in given}


def _check_given(name: str, density: float, given: dict[str, float], isotropic: bool) -> None:
    required, optional = (("E", "nu"), ("G",)) if isotropic else (_IN_PLANE, _THROUGH_THICKNESS)
    if extra := [key for key in given if key not in (*required, *optional)]:
        raise InputError(f"material '{name}': {', '.join(extra)} cannot stand beside the other constants. {_FORMS}")
    if missing := [key for key in required if key not in given]:
        raise InputError(f"material '{name}' has no {', '.join(missing)}. {_FORMS}")
    for key, value in given.items():
        if not key.startswith("nu") and not 1e-30 < value < 1e30:
            raise InputError(f"material '{name}': {key} is {value:g}. Give a finite modulus above 0.")
        if key.startswith("nu") and not abs(value) < 1e3:
            raise InputError(f"material '{name}': {key} is {value:g}. Give a Poisson's ratio, such as 0.3.")
    if not 0 <= density < math.inf:
        raise InputError(f"material '{name}': the density is {density:g}. Give a finite value of at least 0.")
    if isotropic and not -1 < given["nu"] < 0.5:
        raise InputError(
            f"material '{name}': nu is {given['nu']:g}, but an isotropic material has nu between -1 and 0.5. "
            "Correct it, or describe a fabric with E1, E2, G12 and nu12."
        )


def _check_stable(material: Material, isotropic: bool, assumed: dict[str, float]) -> None:
    """Refuses constants under which some strain would release energy, or cost next to none."""
    limit = math.sqrt(material.E1 / material.E2)
    if abs(material.nu12) >= limit:
        raise InputError(
            f"material '{material.name}': nu12 is {material.nu12:g}, but no stable material exceeds "
            f"sqrt(E1 / E2) = {limit:.3g}. Check that E1 is along the fibres and nu12 is the contraction across them."
        )
    normal = material.compliance[:3, :3]
    scale = np.sqrt(np.diag(normal))
    if np.linalg.eigvalsh(normal / np.outer(scale, scale))[0] > 1e-9:
        return
    taken = f" (with the assumed {_listed(assumed)})" if assumed else ""
    cure = "Lower nu." if isotropic else "Lower nu13 and nu23, or leave out E3, nu13 and nu23 to have them assumed."
    raise InputError(
        f"material '{material.name}': the elastic constants{taken} are not positive definite, "
        f"so no stable material has them. {cure}"
    )


def _shear_modulus_notes(material: Material) -> list[Note]:
    """Cores are measured in shear and seldom obey the isotropic relation; in a solid a wide gap is a likely slip."""
    implied = _isotropic_shear(material.E1, material.nu12)
    gap = max(material.G12 / implied, implied / material.G12)
    if gap < 1.05:
        return []
    text = (
        f"Material '{material.name}': G = {_modulus(material.G12)} is used as given, "
        f"although E and nu imply {_modulus(implied)}."
    )
    return [warning(f"{text} Check E and G.") if gap > (10 if material.core else 1.5) else assumption(text)]


def _modulus(pascals: float) -> str:
    factor, unit = (1e9, "GPa") if pascals >= 1e9 else (1e6, "MPa") if pascals >= 1e5 else (1, "Pa")
    return f"{pascals / factor:.4g} {unit}"


def _listed(constants: dict[str, float]) -> str:
    return ", ".join(
        f"{key} = {f'{value:.3g}' if key.startswith('nu') else _modulus(value)}" for key, value in constants.items()
    )
