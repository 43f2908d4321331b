"""Coupons sorted by material and layup, and the curves and strengths of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.errors import InputError, Note, warning
from bladefatigue.coupons.table import Coupon, ray_order
from bladefatigue.fatigue.fit import LEAST_COUPONS, CurveFit, StrengthFit, fit_curve, fit_strength

_FEW_FAILURES = 6
_LOOSE_SLOPE = 0.25  # the standard error of m over m, above which a curve gets a warning


@dataclass(frozen=True)
class Laminate:
    material: str
    layup: str
    coupons: tuple[Coupon, ...]  # those that were used
    curves: tuple[CurveFit, ...]  # from tension to compression
    tension: StrengthFit | None
    compression: StrengthFit | None

    @property
    def name(self) -> str:
        return _name(self.material, self.layup)


def _name(material: str, layup: str) -> str:
    return f"{material} {layup}".strip() or "laminate"


def is_well_determined(fit: CurveFit) -> bool:
    return fit.failures >= _FEW_FAILURES and fit.m_error <= _LOOSE_SLOPE * fit.mean.m


def fit_laminates(
    coupons: Sequence[Coupon], use_runouts: bool = True, any_ratio: bool = False
) -> tuple[list[Laminate], list[Note]]:
    """The curves and strengths of each material and layup. Errors do not name the table.

    With `any_ratio` the diagram to come takes coupons that share no R, so an R without a curve needs no warning.
    """
    groups: dict[tuple[str, str], list[Coupon]] = {}
    for coupon in coupons:
        group = groups.setdefault((coupon.material, coupon.layup), [])
        if use_runouts or not coupon.runout:
            group.append(coupon)
    laminates, notes = [], []
    for key, group in groups.items():
        curves, remarks = _curves(group, any_ratio)
        strengths = []
        for sign, side in ((1, "tension"), (-1, "compression")):
            values = [sign * coupon.peak for coupon in group if coupon.R is None and sign * coupon.peak > 0]
            strength = fit_strength(np.array(values)) if values else None
            strengths.append(strength)
            if strength and math.isnan(strength.characteristic):
                remarks.append(
                    f"the static tests in {side} give no characteristic strength, which needs {LEAST_COUPONS} "
                    "or more with moderate scatter."
                )
        laminates.append(Laminate(*key, tuple(group), tuple(curves), *strengths))
        notes += [warning(f"{_name(*key)}: {remark}") for remark in remarks]
    if not any(one.curves or one.tension or one.compression for one in laminates):
        raise InputError(*[f"{note.text} Add coupons." for note in notes[:10]] or ["no coupon failed. Add some."])
    return laminates, notes


def _curves(coupons: list[Coupon], any_ratio: bool) -> tuple[list[CurveFit], list[str]]:
    by_ratio: dict[float, list[Coupon]] = {}
    for coupon in coupons:
        if coupon.R is not None:
            by_ratio.setdefault(coupon.R, []).append(coupon)
    curves, remarks = [], []
    for R in sorted(by_ratio, key=ray_order, reverse=True):
        peak, cycles, runout = np.array([(coupon.peak, coupon.cycles, coupon.runout) for coupon in by_ratio[R]]).T
        try:
            fit = fit_curve(R, peak, cycles, runout > 0)
        except InputError as error:
            if not any_ratio or len(peak) >= _FEW_FAILURES:
                remarks.append(f"no curve at R = {R:g}: {error}.")
            continue
        curves.append(fit)
        if fit.failures < _FEW_FAILURES:
            remarks.append(f"the curve at R = {R:g} rests on only {fit.failures} failures. Test more coupons.")
        elif not is_well_determined(fit):
            remarks.append(
                f"at R = {R:g}, m = {fit.mean.m:.3g} has a standard error of {fit.m_error:.2g}. "
                "Test more coupons, over a wider range of loads, before relying on it."
            )
    return curves, remarks
