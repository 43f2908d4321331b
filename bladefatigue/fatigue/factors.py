"""Partial safety factors on the mean and on the amplitude of a cycle."""

import math
from dataclasses import dataclass

from bladefatigue.common.errors import InputError

GAMMA_M0 = 1.35


def check_positive(**values: float | None) -> None:
    """Refuses any of the named values that is given and is not a finite number above zero."""
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"{name} must be a finite number above zero, not {value:g}.")


@dataclass(frozen=True)
class Factors:
    """A cycle's mean and amplitude are multiplied by these before they enter the diagram."""

    mean: float
    amplitude: float

    def __post_init__(self) -> None:
        check_positive(**{"The factor on the mean": self.mean, "The factor on the amplitude": self.amplitude})


def gl_factors(
    *,
    C2b: float,
    C3b: float,
    C4b: float,
    C5b: float,
    gamma_Ma: float | None = None,
    C1a: float | None = None,
    C2a: float | None = None,
    C3a: float | None = None,
    C4a: float | None = None,
    gamma_M0: float = GAMMA_M0,
) -> Factors:
    """The GL 2010 factors as they enter Eq. 1 of Castro et al. 2015.

    On the mean: γMa, either given whole or as γM0·C1a·C2a·C3a·C4a. On the amplitude: γMb/C1b = γM0·C2b·C3b·C4b·C5b.
    C1b = N^(1/m) is the S-N curve itself, which the diagram holds.
    """
    static = {"C1a": C1a, "C2a": C2a, "C3a": C3a, "C4a": C4a}
    check_positive(gamma_M0=gamma_M0, gamma_Ma=gamma_Ma, C2b=C2b, C3b=C3b, C4b=C4b, C5b=C5b, **static)
    given = {name: value for name, value in static.items() if value is not None}
    if gamma_Ma is None:
        if missing := [name for name in static if name not in given]:
            raise InputError(f"Give gamma_Ma, or all of C1a, C2a, C3a and C4a (missing: {', '.join(missing)}).")
        gamma_Ma = gamma_M0 * math.prod(given.values())
    elif given:
        raise InputError(f"gamma_Ma already includes {', '.join(given)}. Give either gamma_Ma or C1a to C4a.")
    return Factors(mean=gamma_Ma, amplitude=gamma_M0 * C2b * C3b * C4b * C5b)
