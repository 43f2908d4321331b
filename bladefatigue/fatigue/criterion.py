"""A diagram with its safety factors and its damage rule: all that turns counted cycles into damage."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.layout import figure
from bladefatigue.fatigue.diagrams import Diagram
from bladefatigue.fatigue.factors import Factors
from bladefatigue.fatigue.strength_loss import StrengthLoss


def static_exposure(
    lowest: ArrayLike,
    highest: ArrayLike,
    residual: float | Floats,
    factor: float | Floats,
    tension: float | Floats,
    compression: float | Floats,
) -> Floats:
    """The larger of a history's two extremes, times the factor on the mean, over its strength."""
    highest, lowest = np.asarray(highest) + residual, np.asarray(lowest) + residual
    return np.abs(np.maximum(factor * highest / tension, factor * lowest / -compression))


@dataclass(frozen=True)
class Criterion:
    """Takes the unfactored stress (Pa) or strain that the loads cause.

    With `unsigned_mean`, as for shear, the sign of the mean is dropped. `residual` is a stress that is there without
    load, such as that from cure; it adds to every mean. Without `strength_loss` the damage rule is Palmgren-Miner's.
    """

    diagram: Diagram
    factors: Factors
    unsigned_mean: bool = False
    strength_loss: StrengthLoss | None = None
    residual: float = 0.0

    def __post_init__(self) -> None:
        if self.strength_loss and self.diagram.tension is None:
            raise InputError("strength loss needs the static strengths. Add them, or remove `strength_loss`.")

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
    def static_limits(self) -> tuple[float, float, float, float]:
        """The residual stress, the factor on the mean, and the strengths above and below zero (NaN if unknown)."""
        tension, compression = self.diagram.tension or math.nan, self.diagram.compression or math.nan
        return self.residual, self.factors.mean, tension, tension if self.unsigned_mean else compression

    def exposure(self, lowest: ArrayLike, highest: ArrayLike) -> Floats:
        return static_exposure(lowest, highest, *self.static_limits)

    def peaks(self, lowest: ArrayLike, highest: ArrayLike) -> Floats:
        """The exposure in tension and in compression, along a last axis; negative on a side that is not reached.

        Where the sign does not matter, all counts as tension.
        """
        residual, factor, tension, compression = self.static_limits
        above, below = np.asarray(highest) + residual, -(np.asarray(lowest) + residual)
        if self.unsigned_mean:
            above, below = np.maximum(above, below), np.zeros_like(below)
        return np.stack([factor * above / tension, factor * below / compression], axis=-1)

    def scaled_peaks(self, peaks: Floats, multiplier: float) -> Floats:
        """`peaks` with all loads multiplied. The residual stress stays as it is."""
        unloaded = self.peaks(0.0, 0.0)
        return unloaded + multiplier * (peaks - unloaded)

    def sums(self, amplitude: Floats, mean: Floats, count: Floats) -> tuple[float, float]:
        """Σ count/N and 0 or, with strength loss, the sums of wear·count/N in tension and in compression."""
        with np.errstate(divide="ignore", over="ignore"):
            damage = count / self.cycles_to_failure(amplitude, mean)
            if self.strength_loss is None or np.isinf(damage).any():
                return float(damage.sum()), 0.0
            tension, compression = damage @ self.strength_loss.wear(self.peaks(mean - amplitude, mean + amplitude))
        return float(tension), float(compression)

    @property
    def entries(self) -> int:
        """The number of entries that counting gives each point: one, or with strength loss one for each side."""
        return 2 if self.strength_loss else 1

    def finished(self, damage: Floats, exposure: Floats, largest_peaks: Floats | None = None) -> tuple[Floats, Floats]:
        """Each point's damage and exposure, from the entries that counting one record gave.

        Only strength loss has anything to finish. `largest_peaks` (points, 2) are those of all the records that the
        ply has to bear; without them this record stands alone.
        """
        if self.strength_loss is None:
            return damage, exposure
        own = np.asarray(exposure, float).reshape(-1, 2)
        top = own if largest_peaks is None else np.maximum(own, largest_peaks)
        by_side = self.strength_loss.damage_by_side(damage.reshape(-1, 2), top)
        return np.maximum(*by_side.T), np.abs(np.maximum(*own.T))

    def cycle_weights(self, amplitude: Floats, mean: Floats, count: Floats, largest_peaks: Floats) -> Floats:
        """With strength loss, what each count/N of one record is multiplied by to give its part of the damage."""
        assert self.strength_loss
        side = np.argmax(self.strength_loss.damage_by_side(np.array(self.sums(amplitude, mean, count)), largest_peaks))
        peaks = self.peaks(mean - amplitude, mean + amplitude)
        weights = self.strength_loss.damage_by_side(self.strength_loss.wear(peaks), largest_peaks)[:, side]
        return np.where(peaks.max(axis=1) >= 1, math.inf, weights)

    def worked_loss(self, amplitude: float, mean: float, largest_peaks: Floats, allowed: float) -> list[str]:
        """The lines that follow `worked` with strength loss: from the diagram's N to the number `allowed`."""
        assert self.strength_loss
        cycles, peaks = float(self.cycles_to_failure(amplitude, mean)), self.peaks(mean - amplitude, mean + amplitude)
        if peaks.max() >= 1:
            return [f"the peak times {self.factors.mean:.6g} is {peaks.max():.4g} times the strength: static failure"]
        if not 0 < allowed < math.inf or largest_peaks.max() >= 1:
            return []
        weights = self.strength_loss.damage_by_side(self.strength_loss.wear(peaks), largest_peaks)
        side = int(np.argmin(np.abs(weights - cycles / allowed)))
        name, exponent = list(vars(self.strength_loss).items())[side]
        if exponent == math.inf:
            return [f"{name} governs in this file, and loses no strength: N stays as it is"]
        return [
            f"Strength loss in {name}, C = {exponent:g}: times {self.factors.mean:.6g} and over the strength, "
            f"this cycle's peak is {peaks[side]:.5g}, and the largest of all files {largest_peaks[side]:.5g}",
            f"weight = ((1 - {peaks[side]:.5g}) / (1 - {largest_peaks[side]:.5g}))^(1/{exponent:g})"
            f" = {weights[side]:.5g}",
            f"N with strength loss = {figure(cycles, 5)} / {weights[side]:.5g} = {figure(allowed, 5)}",
        ]

    def worked(self, amplitude: float, mean: float, unit: Literal["stress", "strain"]) -> list[str]:
        """One cycle's N step by step, with enough digits to check it by hand."""

        def show(value: float) -> str:
            return f"{value / 1e6 + 0.0:.6g} MPa" if unit == "stress" else f"{value * 100 + 0.0:.6g} %"

        factored_amplitude, factored_mean = self.factors.amplitude * amplitude, float(self._factored_mean(mean))
        written_mean = f"({show(mean)} + residual {show(self.residual)})" if self.residual else show(mean)
        written_mean = f"|{written_mean}|" if self.unsigned_mean else written_mean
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
        factored = self.factors.mean * (np.asarray(mean, float) + self.residual)
        return np.abs(factored) if self.unsigned_mean else factored

    def _fails(self, factored_mean: Floats) -> Bools:
        tension, compression = self.diagram.tension, self.diagram.compression
        if tension is None or compression is None:
            return np.zeros(np.shape(factored_mean), bool)
        return (factored_mean >= tension) | (factored_mean <= -compression)
