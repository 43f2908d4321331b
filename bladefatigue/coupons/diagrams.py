"""The diagram of a laminate's material block, fitted to its coupons. `best` chooses the model as well."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.common.errors import InputError
from bladefatigue.coupons.laminates import Laminate, is_well_determined
from bladefatigue.coupons.table import ray_order
from bladefatigue.fatigue import Curve, StrengthLoss
from bladefatigue.fatigue.diagrams import cycle_of
from bladefatigue.fatigue.fit import EXPONENTS, LEAST_COUPONS, CurveFit, StrengthFit, fit_curve, tolerance_factor
from bladefatigue.fatigue.fit_boerstra import fit_boerstra
from bladefatigue.job.inputs.checks import Mode

Values = Literal["characteristic", "mean"]
Parameters = dict[str, float | list[Curve]]
"""A diagram's keys as a job has them, in SI."""

BEST_LOSS = StrengthLoss(tension=0.25)
"""The damage rule of `best`, calibrated on spectrum tests: see `validation/wisper.py`."""

_COMPRESSION_SHARE = {"mean": 0.8, "characteristic": 0.55}
"""Xc over Xt where Xc was not tested: the median of the public laminates with 0° fibres, and just below their least."""


class Strength(NamedTuple):
    """What is unknown is NaN."""

    mean: float = math.nan
    characteristic: float = math.nan


@dataclass(frozen=True)
class FittedDiagram:
    """What a material block holds. Without `parameters` there is no diagram. `remarks` say what was not tested."""

    name: str
    tension: float  # NaN where unknown
    compression: float
    compression_assumed: bool = False
    parameters: Parameters = field(default_factory=dict)
    strength_loss: StrengthLoss | None = None
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class _Tests:
    """A laminate's fatigue tests, and what has been fitted to them and to its static tests."""

    R: Floats
    peak: Floats
    cycles: Floats
    runout: Bools
    curves: list[CurveFit]
    tension: Strength
    compression: Strength

    def strengths(self, values: Values) -> tuple[float, float]:
        """A characteristic strength that is unknown is left to the job, and the mean one shapes the diagram."""
        if math.isnan(self.tension.mean):
            raise InputError("it needs static tests in tension")
        tension, compression = (
            float(np.fmin(getattr(one, values), one.mean)) for one in (self.tension, self.compression)
        )
        return tension, compression

    def mean_and_amplitude(self) -> Floats:
        return (self.peak[:, None] * np.array([cycle_of(R) for R in self.R]).reshape(-1, 2)).T


def _piecewise_linear(tests: _Tests, values: Values) -> Parameters:
    return {"curves": [getattr(fit, values) for fit in tests.curves]} if tests.curves else {}


def _boerstra(tests: _Tests, values: Values) -> Parameters:
    strengths = tests.strengths("mean"), tests.strengths("characteristic")
    diagram = getattr(fit_boerstra(tests.R, tests.peak, tests.cycles, tests.runout, *strengths), values)
    keys = "amplitude", "cycles", "m", "alpha_tension", "alpha_compression", "D"
    return {key: getattr(diagram, key) for key in keys if getattr(diagram, key) is not None}


def _linear_goodman(tests: _Tests, values: Values) -> Parameters:
    """The curve at R = −1 or, without one, that of all coupons moved to zero mean along the Goodman lines."""
    fit = next((fit for fit in tests.curves if fit.mean.R == -1), None)
    if fit is None:
        mean, amplitude = tests.mean_and_amplitude()
        left = 1 - np.abs(mean) / np.where(mean > 0, *tests.strengths("mean"))
        fit = fit_curve(-1, amplitude[left > 0] / left[left > 0], tests.cycles[left > 0], tests.runout[left > 0])
    return {"curves": [getattr(fit, values)]}


def _shifted_goodman(tests: _Tests, values: Values) -> Parameters:
    """Each failed coupon gives an m. The diagram takes their geometric mean, or their tolerance bound."""
    (mean, amplitude), (tension, compression) = tests.mean_and_amplitude(), tests.strengths(values)
    reserve = np.minimum(tension - mean, compression + mean) / amplitude
    usable = ~tests.runout & (reserve > 1.05) & (tests.cycles > 10)
    if (count := int(usable.sum())) < LEAST_COUPONS:
        raise InputError(f"it needs {LEAST_COUPONS} failed coupons or more below the static strengths")
    log_m = np.log(np.log(tests.cycles[usable]) / np.log(reserve[usable]))
    shift = tolerance_factor(1 / count, count - 1) * log_m.std(ddof=1) if values == "characteristic" else 0.0
    return {"m": float(np.clip(np.exp(log_m.mean() - shift), *EXPONENTS))}


def _sn_curve(tests: _Tests, values: Values) -> Parameters:
    """One curve through the amplitudes of all coupons, whatever their means."""
    curve = getattr(fit_curve(-1, tests.mean_and_amplitude()[1], tests.cycles, tests.runout), values)
    return {"amplitude": curve.A * 1e6 ** (-1 / curve.m), "cycles": 1e6, "m": curve.m}


_FITS: dict[str, Callable[[_Tests, Values], Parameters]] = {
    "piecewise_linear": _piecewise_linear,
    "boerstra": _boerstra,
    "linear_goodman": _linear_goodman,
    "shifted_goodman": _shifted_goodman,
    "sn_curve": _sn_curve,
}
DIAGRAMS = ("best", *_FITS)


def fit_diagram(laminate: Laminate, name: str | None, mode: Mode, values: Values) -> FittedDiagram:
    """The diagram of that name. Without a name it is the curves as they are, and no strength is assumed.

    A diagram that these coupons cannot give falls back on the curves, and a remark says why.
    """
    tests, remarks, assumed = _tests(laminate, mode), [], False
    if name is not None and math.isfinite(tests.tension.mean):
        assumed = math.isnan(getattr(tests.compression, values)) and math.isfinite(getattr(tests.tension, values))
        tests = replace(tests, compression=_with_assumed_compression(tests))
    loss = BEST_LOSS if name == "best" else None
    if name is not None and len(tests.R):
        remarks += _untested(tests.R[~tests.runout], mode)
    if name == "best":
        firm = [fit for fit in tests.curves if is_well_determined(fit)]
        name = "piecewise_linear" if _spans_the_diagram(firm) else "boerstra"
        tests = replace(tests, curves=firm) if name == "piecewise_linear" else tests
    name = name or "piecewise_linear"
    try:
        parameters = _FITS[name](tests, values) if len(tests.R) else {}
    except InputError as error:
        remarks.append(f"the diagram {name} cannot be fitted: {error}.")
        name, parameters = "piecewise_linear", _piecewise_linear(tests, values)
    strengths = getattr(tests.tension, values), getattr(tests.compression, values)
    return FittedDiagram(name, *strengths, assumed, parameters, loss, tuple(remarks))


def _tests(laminate: Laminate, mode: Mode) -> _Tests:
    """In shear the sign does not matter: R lies from −1 to 1, and the lower strength holds on both sides."""

    def strength(fit: StrengthFit | None) -> Strength:
        return Strength(fit.mean, fit.characteristic) if fit else Strength()

    tension, compression = strength(laminate.tension), strength(laminate.compression)
    if mode == "shear":
        tension = compression = Strength(*np.fmin(tension, compression).tolist())
    limit = 1 if mode == "shear" else math.inf
    rows = [(c.R, c.peak, c.cycles, c.runout) for c in laminate.coupons if c.R is not None and abs(c.R) <= limit]
    R, peak, cycles, runout = np.array(rows, float).reshape(-1, 4).T
    curves = [fit for fit in laminate.curves if abs(fit.mean.R) <= limit]
    return _Tests(R, peak, cycles, runout > 0, curves, tension, compression)


def _with_assumed_compression(tests: _Tests) -> Strength:
    """The compressive strength, with a share of the tensile one where it is unknown."""
    mean, characteristic = tests.compression
    if math.isnan(mean):
        cycle_mean, amplitude = tests.mean_and_amplitude()
        borne = float(np.max(amplitude - cycle_mean, initial=0.0))  # by a fatigue coupon, so the strength lies above
        mean = max(_COMPRESSION_SHARE["mean"] * tests.tension.mean, 1.05 * borne)
    if math.isnan(characteristic):
        share = _COMPRESSION_SHARE["characteristic"]
        characteristic = float(
            np.minimum(share * tests.tension.characteristic, share / _COMPRESSION_SHARE["mean"] * mean)
        )
    return Strength(mean, characteristic)


def _spans_the_diagram(curves: list[CurveFit]) -> bool:
    """Whether there is a curve in tension, one under reversed load and one in compression.

    Straight lines between such curves follow the coupons more closely than Boerstra's smooth diagram. With fewer, a
    line would have to bridge a wide gap to a static strength.
    """
    rays = [ray_order(fit.mean.R) for fit in curves]
    return any(ray >= 0 for ray in rays) and any(ray <= -2 for ray in rays) and any(-2 < ray < 0 for ray in rays)


def _untested(R: Floats, mode: Mode) -> list[str]:
    """A remark for each side of the diagram on which no coupon failed."""
    means = [cycle_of(one)[0] for one in R.tolist()]
    lacking = ["tensile mean (such as R = 0.1)"] if not any(mean > 0 for mean in means) else []
    if mode != "shear" and not any(mean < 0 for mean in means):
        lacking.append("compressive mean (such as R = 10)")
    return [f"no coupon failed under a {side}, so the diagram is not verified there." for side in lacking]
