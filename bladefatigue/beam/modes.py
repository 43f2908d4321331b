"""Natural modes of a blade that is clamped at its root and does not turn, by the Rayleigh-Ritz method.

The beam is straight and has no shear deformation, and its flap, edge and torsion modes are not coupled.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre
from scipy.linalg import eigh

from bladefatigue.common.arrays import Floats
from bladefatigue.loads.models.blade_model import Properties

_TERMS = 30  # of the series for a frequency
_PIECES = 100  # in which the span is integrated, beside the stations
ELASTODYN_POWERS = range(2, 7)


@dataclass(frozen=True)
class Frequencies:
    """Of the first modes, in Hz."""

    flap: float
    edge: float


def _modes(
    spans: Floats, inertia: Floats, stiffness: Floats, order: int, terms: int
) -> tuple[Floats, list[Legendre], Floats]:
    """Frequencies (Hz), the series' terms, and each mode's weights as a column.

    `order` is the derivative that strains the beam: 2 for bending, 1 for torsion. That derivative of each term is a
    Legendre polynomial in the fraction of the span.
    """
    length = spans[-1] - spans[0]
    stations = (spans - spans[0]) / length
    edges = np.unique(np.concatenate([stations, np.linspace(0, 1, _PIECES + 1)]))
    points, weights = legendre.leggauss(4)
    x = (edges[:-1, None] + np.outer(np.diff(edges), (points + 1) / 2)).ravel()
    dx = np.outer(np.diff(edges), weights / 2).ravel()
    strains = [Legendre.basis(degree, domain=[0, 1]) for degree in range(terms)]
    shapes = [strain.integ(order, lbnd=0) for strain in strains]

    def matrix(functions: list[Legendre], per_length: Floats) -> Floats:
        values = np.array([function(x) for function in functions])
        return np.asarray(values * (np.interp(x, stations, per_length) * dx) @ values.T)

    flexibilities, vectors = eigh(matrix(shapes, inertia), matrix(strains, stiffness) / length ** (2 * order))
    lowest = [-1, -2]
    return 1 / (2 * np.pi * np.sqrt(flexibilities[lowest])), shapes, vectors[:, lowest]


def bending_frequencies(spans: Floats, mass: Floats, stiffness: Floats) -> Floats:
    """The first two, in Hz, from kg/m and N m²."""
    return _modes(spans, mass, stiffness, 2, _TERMS)[0]


def torsion_frequency(spans: Floats, polar_inertia: Floats, stiffness: Floats) -> float:
    """The first, in Hz, from kg m and N m²."""
    return float(_modes(spans, polar_inertia, stiffness, 1, _TERMS)[0][0])


def first_frequencies(blade: Properties) -> Frequencies:
    flap, edge = (
        bending_frequencies(blade.spans, blade.mass, k)[0] for k in (blade.flap_stiffness, blade.edge_stiffness)
    )
    return Frequencies(float(flap), float(edge))


def mode_shapes(spans: Floats, mass: Floats, stiffness: Floats) -> Floats:
    """The first two bending modes (2, 5) as ElastoDyn takes them: coefficients of x² to x⁶, which sum to 1."""
    _, terms, vectors = _modes(spans, mass, stiffness, 2, len(ELASTODYN_POWERS))
    in_powers = np.zeros((len(terms), ELASTODYN_POWERS.stop))
    for row, term in zip(in_powers, terms, strict=True):
        coefficients = term.convert(kind=Polynomial).coef
        row[: len(coefficients)] = coefficients
    shapes = vectors.T @ in_powers[:, ELASTODYN_POWERS.start :]
    return np.asarray(shapes / shapes.sum(axis=1, keepdims=True))
