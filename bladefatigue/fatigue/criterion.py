"""A diagram with its safety factors: all that turns a counted cycle into a life."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.common.layout import figure
from bladefatigue.fatigue.diagrams import Diagram
from bladefatigue.fatigue.factors import Factors


def static_exposure(
    lowest: ArrayLike, highest: ArrayLike, factor: float | Floats, tension: float | Floats, compression: float | Floats
) -> Floats:
    """The larger of a history's two extremes, times the factor on the mean, over its strength."""
    return np.abs(np.maximum(factor * np.asarray(highest) / tension, factor * np.asarray(lowest) / -compression))


@dataclass(frozen=True)
class Criterion:
    """Takes unfactored stress (Pa) or strain. With `unsigned_mean`, as for shear, the sign of the mean is dropped."""

    diagram: Diagram
    factors: Factors
    unsigned_mean: bool = False

    def cycles_to_failure(self, amplitude: ArrayLike, mean: ArrayLike) -> Floats:
        """N of each cycle: 0 on static failure, infinite without amplitude, and NaN for NaN."""
        amplitudes, means = np.broadcast_arrays(np.asarray(amplitude, float), self._factored_mean(mean))
        with np.errstate(all="ignore"):
            cycles = self.diagram.cycles_to_failure(self.factors.amplitude * amplitudes, means)
        cycles = np.where(self._fails(means), 0.0, np.where(amplitudes == 0, np.inf, cycles))
        return np.where(np.isnan(amplitudes) | np.isnan(means), np.nan, cycles)

    def amplitude_at(self, cycles: ArrayLike, mean: ArrayLike) -> Floats:
        """The unfactored amplitude that lasts so many cycles at this unfactored mean; 0 beyond the strengths."""
        lives, means = np.broadcast_arrays(np.asarray(cycles, float), self._factored_mean(mean))
        with np.errstate(all="ignore"):
            return np.where(self._fails(means), 0.0, self.diagram.amplitude_at(lives, means) / self.factors.amplitude)

    @property
    def static_limits(self) -> tuple[float, float, float]:
        """The factor on the mean, and the strengths above and below zero; NaN where there are none."""
        tension, compression = self.diagram.tension or math.nan, self.diagram.compression or math.nan
        return self.factors.mean, tension, tension if self.unsigned_mean else compression

    def exposure(self, lowest: ArrayLike, highest: ArrayLike) -> Floats:
        return static_exposure(lowest, highest, *self.static_limits)

    def worked(self, amplitude: float, mean: float, unit: Literal["stress", "strain"]) -> list[str]:
        """One cycle's N step by step, with enough digits to check it by hand."""

        def show(value: float) -> str:
            return f"{value / 1e6 + 0.0:.6g} MPa" if unit == "stress" else f"{value * 100 + 0.0:.6g} %"

        factored_amplitude, factored_mean = self.factors.amplitude * amplitude, float(self._factored_mean(mean))
        written_mean = f"|{show(mean)}|" if self.unsigned_mean else show(mean)
        lines = [
            f"factored amplitude = {self.factors.amplitude:.6g} × {show(amplitude)} = {show(factored_amplitude)}",
            f"factored mean = {self.factors.mean:.6g} × {written_mean} = {show(factored_mean)}",
        ]
        if self._fails(np.array(factored_mean)):
            strength = self.diagram.tension if factored_mean > 0 else self.diagram.compression
            return [*lines, f"the factored mean reaches the strength of {show(strength or 0)}: static failure, N = 0"]
        *steps, formula = self.diagram.worked(factored_amplitude, factored_mean, show)
        return [*lines, *steps, f"{formula} = {figure(float(self.cycles_to_failure(amplitude, mean)), 5)}"]

    def _factored_mean(self, mean: ArrayLike) -> Floats:
        factored = self.factors.mean * np.asarray(mean, float)
        return np.abs(factored) if self.unsigned_mean else factored

    def _fails(self, factored_mean: Floats) -> Bools:
        tension, compression = self.diagram.tension, self.diagram.compression
        if tension is None or compression is None:
            return np.zeros(np.shape(factored_mean), bool)
        return (factored_mean >= tension) | (factored_mean <= -compression)
