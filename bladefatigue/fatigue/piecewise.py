"""The piecewise-linear constant-life diagram, from S-N curves at several R."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import InputError
from bladefatigue.fatigue.diagrams import Curve, Diagram, Show
from bladefatigue.fatigue.factors import check_positive

_LOG_LIFE_LIMIT = 750.0  # e to this power overflows, and to its negative underflows
_BISECTIONS = 62


class Rays(NamedTuple):
    """The diagram's rays, from the tension axis round to the compression axis.

    On a ray, the cycle of life N has the peak absolute value S = min(A·N^(−1/m), cap) and lies at S·(mean, amplitude).
    The two axes are rays whose A is infinite, so that S is always the static strength.
    """

    mean: Floats
    amplitude: Floats
    A: Floats
    m: Floats
    cap: Floats

    def peak(self, ray: Ints | int, log_cycles: Floats | float) -> Floats:
        return np.minimum(np.exp(np.log(self.A[ray]) - log_cycles / self.m[ray]), self.cap[ray])

    def before(self, amplitude: Floats, mean: Floats) -> Ints:
        """The ray just before each cycle."""
        ray = np.zeros(np.shape(amplitude), np.int64)
        for inner in range(1, len(self.mean) - 1):
            ray += amplitude * self.mean[inner] > mean * self.amplitude[inner]
        return ray

    def split(self, ray: Ints, amplitude: Floats, mean: Floats) -> tuple[Floats, Floats]:
        """The parts p and q in cycle = p·(this ray) + q·(the next ray)."""
        after = ray + 1
        cross = self.mean[ray] * self.amplitude[after] - self.amplitude[ray] * self.mean[after]
        p = (mean * self.amplitude[after] - amplitude * self.mean[after]) / cross
        q = (amplitude * self.mean[ray] - mean * self.amplitude[ray]) / cross
        return p, q


@dataclass(frozen=True)
class PiecewiseLinear(Diagram):
    """The line of life N runs straight from (−Xc, 0) through each curve's point at N to (Xt, 0).

    A fitted curve often passes the static strength at low N, so each is capped where its cycle's maximum reaches Xt or
    its minimum −Xc. A cycle on or beyond the line through the capped points is a static failure.
    """

    tension: float
    compression: float
    curves: tuple[Curve, ...]

    def __post_init__(self) -> None:
        check_positive(tension=self.tension, compression=self.compression)
        ordered = tuple(sorted(self.curves, key=lambda curve: math.atan2(*reversed(curve.direction))))
        object.__setattr__(self, "curves", ordered)
        if not ordered:
            raise InputError("The piecewise-linear diagram needs at least one S-N curve.")
        for curve, following in pairwise(ordered):
            if math.dist(curve.direction, following.direction) < 1e-6:
                raise InputError(f"Two S-N curves have R = {curve.R:g}. Keep one curve for each R.")

    @property
    def rays(self) -> Rays:
        rows = [(1.0, 0.0, math.inf, 1.0, self.tension)]
        for curve in self.curves:
            mean, amplitude = curve.direction
            exposure = max((mean + amplitude) / self.tension, (amplitude - mean) / self.compression)
            rows.append((mean, amplitude, curve.A, curve.m, 1 / exposure))
        rows.append((-1.0, 0.0, math.inf, 1.0, self.compression))
        return Rays(*np.array(rows, dtype=np.float64).T)

    def cycles_to_failure(self, amplitude: Floats, mean: Floats) -> Floats:
        """Solves p/S_i(N) + q/S_i+1(N) = 1, which puts the cycle on the line between two rays, by bisection in ln N."""
        rays = self.rays
        ray = rays.before(amplitude, mean)
        p, q = rays.split(ray, amplitude, mean)
        log_cycles, step = np.zeros(ray.shape), _LOG_LIFE_LIMIT
        for _ in range(_BISECTIONS):
            step /= 2
            usage = p / rays.peak(ray, log_cycles) + q / rays.peak(ray + 1, log_cycles)
            log_cycles = log_cycles + np.where(usage >= 1, -step, step)
        return np.where(p / rays.cap[ray] + q / rays.cap[ray + 1] >= 1, 0.0, np.exp(log_cycles))

    def amplitude_at(self, cycles: Floats, mean: Floats) -> Floats:
        """The least amplitude at which a cycle with this mean reaches the line of that life."""
        rays = self.rays
        peaks = [rays.peak(ray, np.log(cycles)) for ray in range(len(rays.mean))]
        corners = [(peak * x, peak * y) for peak, x, y in zip(peaks, rays.mean, rays.amplitude, strict=True)]
        lowest = np.full(np.shape(mean), np.inf)
        for (x0, y0), (x1, y1) in pairwise(corners):
            along = (mean - x0) / (x1 - x0)
            lowest = np.where((along >= 0) & (along <= 1), np.minimum(lowest, y0 + along * (y1 - y0)), lowest)
        return lowest

    def worked(self, amplitude: float, mean: float, show: Show) -> list[str]:
        rays = self.rays
        first = rays.before(np.array(amplitude), np.array(mean))
        p, q = rays.split(first, np.array(amplitude), np.array(mean))
        cycles = float(self.cycles_to_failure(np.array(amplitude), np.array(mean)))
        log_cycles = math.log(cycles) if cycles else -math.inf
        lines = ["Piecewise-linear diagram: the cycle lies on the straight line between two points of equal life"]
        terms = []
        for ray, part in ((int(first), float(p)), (int(first) + 1, float(q))):
            peak = float(rays.peak(ray, log_cycles))
            if not 0 < ray <= len(self.curves):
                source = f"static strength {'Xc' if ray else 'Xt'}: S"
            elif peak == rays.cap[ray]:
                source = f"R = {self.curves[ray - 1].R:g}, capped at the static strength: S"
            else:
                curve = self.curves[ray - 1]
                source = f"R = {curve.R:g}: S = {show(curve.A)} × N^(-1/{curve.m:g})"
            point = f"mean {show(peak * rays.mean[ray])} and amplitude {show(peak * rays.amplitude[ray])}"
            lines.append(f"{source} = {show(peak)}, at {point}")
            terms.append(part / peak)
        mix = f"cycle = {terms[0]:.5g} × first point + {terms[1]:.5g} × second point"
        return [*lines, mix, "N, at which these two shares sum to 1," if cycles else "the shares exceed 1, so N"]
