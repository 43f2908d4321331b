"""The elastic constants of a material in its own axes: 1 along the fibres, 2 across them, 3 through the thickness."""

from dataclasses import dataclass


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
