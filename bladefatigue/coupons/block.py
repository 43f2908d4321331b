"""Fitted values as the YAML of a job's material."""

import json
import math
import re
from typing import Literal

from bladefatigue.coupons.laminates import Laminate
from bladefatigue.coupons.table import SHOWN_UNIT
from bladefatigue.job.inputs.checks import STRENGTH_KEYS, Mode
from bladefatigue.job.inputs.strengths import Quantity

Values = Literal["characteristic", "mean"]


def material_block(laminate: Laminate, quantity: Quantity, mode: Mode, values: Values) -> str:
    """Indented to stand under `materials:`. What coupons cannot give is left as a comment, for a job to insist on."""
    scale, unit = SHOWN_UNIT[quantity]
    name = laminate.name if re.fullmatch(r"[A-Za-z][\w-]*", laminate.name) else _quoted(laminate.name)
    kind = "95 % survival at 95 % confidence" if values == "characteristic" else "mean values, not for design"
    lines = [f"{name}:  # {kind}", "  # Add the elastic constants and the density."]

    strengths: dict[str, list[float]] = {key: [] for key in STRENGTH_KEYS[mode]}
    for key, fit in zip(STRENGTH_KEYS[mode], (laminate.tension, laminate.compression), strict=True):
        if fit and not math.isnan(getattr(fit, values)):
            strengths[key].append(getattr(fit, values))
    for key, known in strengths.items():
        lines.append(f"  {key}: {min(known) / scale:.5g} {unit}" if known else f"  # Add {key}: too few static tests.")

    curves = [getattr(fit, values) for fit in laminate.curves if mode != "shear" or abs(fit.mean.R) <= 1]
    if curves:
        diagram = ["diagram: piecewise_linear", *(["quantity: strain"] if quantity == "strain" else []), "curves:"]
        diagram += [f"  - {{R: {curve.R:g}, A: {curve.A / scale:.5g} {unit}, m: {curve.m:.5g}}}" for curve in curves]
        if mode != "fibre":
            diagram = [f"{mode}:", *(f"  {line}" for line in diagram)]
        lines += ["  fatigue:", "    # Add the safety factors: `gl` or `factors`.", *(f"    {x}" for x in diagram)]
    return "".join(f"  {line}\n" for line in lines)


def _quoted(name: str) -> str:
    return json.dumps("".join(letter if letter.isprintable() else " " for letter in name), ensure_ascii=False)
