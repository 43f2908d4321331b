"""Constant-life diagrams with a closed form for the life N.

A diagram takes stress (Pa) or strain alike, after the safety factors. Strengths are positive. N is 0 on static failure.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.fatigue.factors import check_positive

Show = Callable[[float], str]
"""Writes a stress or a strain with its unit."""


def cycle_of(R: float) -> tuple[float, float]:
    """The mean and the amplitude of a cycle with this R and a peak absolute value of 1."""
    if abs(R) <= 1:
        return (1 + R) / 2, (1 - R) / 2
    return -(1 + 1 / R) / 2, (1 - 1 / R) / 2


@dataclass(frozen=True)
class Curve:
    """An S-N curve S = A·N^(−1/m) at one ratio R = minimum/maximum. S is the cycle's peak absolute value."""

    R: float
    A: float
    m: float

    def __post_init__(self) -> None:
        check_positive(A=self.A, m=self.m)
        if self.R == 1 or np.isnan(self.R):
            raise InputError(f"An S-N curve cannot have R = {self.R:g}: such a load has no amplitude.")

    @property
    def direction(self) -> tuple[float, float]:
        return cycle_of(self.R)


class PowerLaw(NamedTuple):
    """The form in which the kernel takes a closed-form diagram.

    With allowed = min(right − right_slope·mean, left + left_slope·mean) and ratio = amplitude/allowed,
    1/N = ratio^m / cycles, with `m_below` in place of m where the ratio is below 1. Either both slopes are 0, or the
    two lines reach 0 at the diagram's strengths.
    """

    right: float
    right_slope: float
    left: float
    left_slope: float
    m: float
    m_below: float
    cycles: float = 1.0

    def allowed(self, mean: Floats) -> Floats:
        return np.minimum(self.right - self.right_slope * mean, self.left + self.left_slope * mean)


class Diagram(ABC):
    """What every diagram offers. `tension` and `compression` are the static strengths, or None where unknown."""

    tension: float | None
    compression: float | None

    @abstractmethod
    def cycles_to_failure(self, amplitude: Floats, mean: Floats) -> Floats:
        """N, for means between the strengths."""

    @abstractmethod
    def amplitude_at(self, cycles: Floats, mean: Floats) -> Floats:
        """The amplitude that lasts so many cycles, for means between the strengths."""

    @abstractmethod
    def worked(self, amplitude: float, mean: float, show: Show) -> list[str]:
        """The steps to N for a mean between the strengths. The last line is the formula for N, without its value."""


class PowerLawDiagram(Diagram):
    """A diagram whose life is a power of the amplitude."""

    @property
    @abstractmethod
    def law(self) -> PowerLaw: ...

    def cycles_to_failure(self, amplitude: Floats, mean: Floats) -> Floats:
        law = self.law
        reserve = np.maximum(law.allowed(mean), 0.0) / amplitude
        return law.cycles * reserve ** np.where(reserve > 1, law.m_below, law.m)

    def amplitude_at(self, cycles: Floats, mean: Floats) -> Floats:
        law = self.law
        return law.allowed(mean) * (law.cycles / cycles) ** (1 / np.where(cycles > law.cycles, law.m_below, law.m))


@dataclass(frozen=True)
class ShiftedGoodman(PowerLawDiagram):
    """N = [min(Xt − mean, Xc + mean) / amplitude]^m: the GL 2010 diagram, Eq. 1 of Castro et al. 2015."""

    tension: float
    compression: float
    m: float

    def __post_init__(self) -> None:
        check_positive(tension=self.tension, compression=self.compression, m=self.m)

    @property
    def law(self) -> PowerLaw:
        return PowerLaw(self.tension, 1.0, self.compression, 1.0, self.m, self.m)

    def worked(self, amplitude: float, mean: float, show: Show) -> list[str]:
        right, left = self.tension - mean, self.compression + mean
        return [
            f"Shifted Goodman diagram: Xt = {show(self.tension)}, Xc = {show(self.compression)}, m = {self.m:g}",
            f"margin = min(Xt - mean, Xc + mean) = min({show(right)}, {show(left)}) = {show(min(right, left))}",
            f"N = (margin / amplitude)^m = ({show(min(right, left))} / {show(amplitude)})^{self.m:g}",
        ]


@dataclass(frozen=True)
class LinearGoodman(PowerLawDiagram):
    """N = [A·(1 − |mean|/X) / amplitude]^m from the curve at R = −1; X is the strength on the mean's side."""

    tension: float
    compression: float
    curve: Curve

    def __post_init__(self) -> None:
        check_positive(tension=self.tension, compression=self.compression)
        if self.curve.R != -1:
            raise InputError(
                f"The linear Goodman diagram needs the S-N curve at R = -1, not at R = {self.curve.R:g}. "
                "The piecewise-linear diagram takes curves at any R."
            )

    @property
    def law(self) -> PowerLaw:
        A, m = self.curve.A, self.curve.m
        return PowerLaw(A, A / self.tension, A, A / self.compression, m, m)

    def worked(self, amplitude: float, mean: float, show: Show) -> list[str]:
        name, strength = ("Xt", self.tension) if mean >= 0 else ("Xc", self.compression)
        A, m = self.curve.A, self.curve.m
        allowed = A * (1 - abs(mean) / strength)
        return [
            f"Linear Goodman diagram: {name} = {show(strength)}; at R = -1, A = {show(A)} and m = {m:g}",
            f"margin = A × (1 - |mean| / {name}) = {show(A)} × (1 - {show(abs(mean))} / {show(strength)})"
            f" = {show(allowed)}",
            f"N = (margin / amplitude)^m = ({show(allowed)} / {show(amplitude)})^{m:g}",
        ]


@dataclass(frozen=True)
class PlainCurve(PowerLawDiagram):
    """An S-N curve of slope m through `amplitude` at `cycles`, with slope `m_after_knee` beyond `knee_cycles`.

    The mean has no effect on life. The strengths, if given, serve only the static check.
    """

    amplitude: float
    cycles: float
    m: float
    knee_cycles: float | None = None
    m_after_knee: float | None = None
    tension: float | None = None
    compression: float | None = None

    def __post_init__(self) -> None:
        check_positive(**vars(self))
        if (self.knee_cycles is None) != (self.m_after_knee is None):
            raise InputError("A knee needs both knee_cycles and m_after_knee.")
        if self.knee_cycles is not None and self.knee_cycles < self.cycles:
            raise InputError(
                f"The curve's point at {self.cycles:g} cycles lies beyond its knee at {self.knee_cycles:g}. "
                "Give a point at or before the knee."
            )
        if (self.tension is None) != (self.compression is None):
            raise InputError("Give the strength both in tension and in compression, or neither.")

    @property
    def law(self) -> PowerLaw:
        knee_cycles = self.knee_cycles or self.cycles
        knee = self.amplitude * (self.cycles / knee_cycles) ** (1 / self.m)
        return PowerLaw(knee, 0.0, knee, 0.0, self.m, self.m_after_knee or self.m, knee_cycles)

    def worked(self, amplitude: float, mean: float, show: Show) -> list[str]:
        law = self.law
        lines = [
            f"S-N curve: amplitude {show(self.amplitude)} at {self.cycles:g} cycles, m = {self.m:g}; "
            "the mean has no effect"
        ]
        if self.knee_cycles is not None:
            lines.append(f"knee: amplitude {show(law.right)} at {law.cycles:g} cycles, then m = {law.m_below:g}")
        m = law.m_below if amplitude < law.right else law.m
        return [*lines, f"N = {law.cycles:g} × ({show(law.right)} / {show(amplitude)})^{m:g}"]
