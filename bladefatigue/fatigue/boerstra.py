"""Boerstra's constant-life diagram, as Vassilopoulos, Manshadi and Keller (Int. J. Fatigue 32, 2010) give it."""

import math
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.fatigue.diagrams import Diagram, Show
from bladefatigue.fatigue.factors import check_positive


@dataclass(frozen=True)
class Boerstra(Diagram):
    """N = cycles·[amplitude·(1 − (|σm|/X)^α) / σa]^m(σm), with the slope m(σm) = m·exp(−σm/D).

    `amplitude` lasts `cycles` at zero mean. X and α are those of the mean's side. Without D the slope is m throughout.
    """

    tension: float
    compression: float
    amplitude: float
    cycles: float
    m: float
    alpha_tension: float
    alpha_compression: float
    D: float | None = None

    def __post_init__(self) -> None:
        check_positive(**vars(self))

    def slope(self, mean: Floats) -> Floats:
        return self.m * np.exp(-mean / (self.D or math.inf))

    def reference_amplitude(self, mean: Floats) -> Floats:
        """The amplitude that lasts `cycles` at this mean."""
        strength = np.where(mean >= 0, self.tension, self.compression)
        alpha = np.where(mean >= 0, self.alpha_tension, self.alpha_compression)
        return self.amplitude * np.maximum(1 - (np.abs(mean) / strength) ** alpha, 0.0)

    def cycles_to_failure(self, amplitude: Floats, mean: Floats) -> Floats:
        return self.cycles * (self.reference_amplitude(mean) / amplitude) ** self.slope(mean)

    def amplitude_at(self, cycles: Floats, mean: Floats) -> Floats:
        return self.reference_amplitude(mean) * (self.cycles / cycles) ** (1 / self.slope(mean))

    def worked(self, amplitude: float, mean: float, show: Show) -> list[str]:
        name, strength, alpha = (
            ("Xt", self.tension, self.alpha_tension) if mean >= 0 else ("Xc", self.compression, self.alpha_compression)
        )
        reference, slope = float(self.reference_amplitude(np.array(mean))), float(self.slope(np.array(mean)))
        steps = f"m × exp(-mean / D) = {self.m:g} × exp({show(-mean)} / {show(self.D)})" if self.D else "m"
        return [
            f"Boerstra's diagram: {show(self.amplitude)} lasts {self.cycles:g} cycles at zero mean; "
            f"{name} = {show(strength)}, alpha = {alpha:g}",
            f"margin = {show(self.amplitude)} × (1 - ({show(abs(mean))} / {show(strength)})^{alpha:g})"
            f" = {show(reference)}",
            f"slope = {steps} = {slope:.6g}",
            f"N = {self.cycles:g} × ({show(reference)} / {show(amplitude)})^{slope:.6g}",
        ]
