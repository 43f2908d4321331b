"""Coupons sorted by material and layup, and the curves and strengths of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.errors import InputError, Note, suggest, warning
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


def _chosen(coupons: Sequence[Coupon], key: str, wanted: str | None) -> Sequence[Coupon]:
    """By the whole name, in any letter case, or else by a part of it."""
    if wanted is None:
        return coupons
    names = [name for name in dict.fromkeys(getattr(coupon, key) for coupon in coupons) if name]
    fitting = [name for name in names if name.casefold() == wanted.casefold()]
    fitting = fitting or [name for name in names if wanted.casefold() in name.casefold()]
    if not fitting:
        raise InputError(f"no coupon has the {key} '{wanted}'. {suggest(wanted, names)}")
    return [coupon for coupon in coupons if getattr(coupon, key) in fitting]


def fit_laminates(
    coupons: Sequence[Coupon], material: str | None = None, layup: str | None = None, use_runouts: bool = True
) -> tuple[list[Laminate], list[Note]]:
    """Errors do not name the table."""
    groups: dict[tuple[str, str], list[Coupon]] = {}
    for coupon in _chosen(_chosen(coupons, "material", material), "layup", layup):
        group = groups.setdefault((coupon.material, coupon.layup), [])
        if use_runouts or not coupon.runout:
            group.append(coupon)
    laminates, notes = [], []
    for key, group in groups.items():
        curves, remarks = _curves(group)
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


def _curves(coupons: list[Coupon]) -> tuple[list[CurveFit], list[str]]:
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
            remarks.append(f"no curve at R = {R:g}: {error}.")
            continue
        curves.append(fit)
        if fit.failures < _FEW_FAILURES:
            remarks.append(f"the curve at R = {R:g} rests on only {fit.failures} failures. Test more coupons.")
        elif fit.m_error > _LOOSE_SLOPE * fit.mean.m:
            remarks.append(
                f"at R = {R:g}, m = {fit.mean.m:.3g} has a standard error of {fit.m_error:.2g}. "
                "Test more coupons, over a wider range of loads, before relying on it."
            )
    return curves, remarks
